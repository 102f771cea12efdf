"""Signs that the past in a list of claims is no guide to next year.

A few hundred claims cannot measure a drift to a useful point, so these only raise questions, which
`corrections.py` takes the answers to. The levels of the tests are set so that steady records raise
one in under a tenth of all fits; benchmarks/calibration.py checks that.
"""

import math
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.special import bdtr, chdtrc, stdtr, stdtrit

from pool_model.claims.claim_list import Claims
from pool_model.claims.time_observed import MONTHS_IN, Period, month_numbers, months_in
from pool_model.fitting.corrections import Answers, correct, is_dated
from pool_model.records import Amount, Number, Record, Share, Whole
from pool_model.support.arrays import Floats, Indices

_Rate = Annotated[Number, Field(ge=-1, le=1e6)]
_Count = Annotated[Whole, Field(ge=0, le=10**12)]
_LEAST_CLAIMS, _MOST_BARS = 20, 40
# One-sided chances. A rise that is missed costs more than a fall.
_PRICES_RISE, _PRICES_FALL, _CLAIMS_GROW, _CLAIMS_FALL = 0.025, 0.001, 0.004, 0.001
# A thin last year may also be a good one.
_THIN_QUARTER, _THIN_YEAR = 0.02, 0.002
# A smaller change in a year is not worth a question.
_LEAST_CHANGE = 0.02
_KNOWN = 1e6  # degrees of freedom


class Trend(Record):
    """A change in a year, with its 95% interval, and whether it is more than chance explains."""

    change: _Rate
    low: _Rate
    high: _Rate
    is_clear: bool


class Bar(Record):
    """One period's claims. `month` is its first, counted from 1970. It may be only partly seen."""

    month: Annotated[Whole, Field(ge=-900, le=2800)]
    claims: _Count
    mean: Amount
    is_whole: bool


class Drift(Record):
    """What the records suggest.

    Attributes:
        prices, growth: The trends in amounts and in the number of claims, if they can be measured.
        thin_end: If the last months have too few claims, their share of the usual number.
        unreported: The factor on the claims that a column of report dates would bring.
        pile, piled: An amount that looks like a ceiling, and how many claims are for it.
        bars: The claims in each `period`, for a chart.
    """

    prices: Trend | None = None
    growth: Trend | None = None
    thin_end: Share | None = None
    unreported: Annotated[Number, Field(ge=0, le=100)] | None = None
    pile: Amount | None = None
    piled: _Count = 0
    period: Period = "year"
    bars: Annotated[tuple[Bar, ...], Field(max_length=_MOST_BARS)] = ()


def find_drift(claims: Claims) -> Drift:
    """Runs every test that the list allows."""
    pile, piled = _pile(claims)
    if claims.day is None or claims.span is None or not is_dated(claims):
        return Drift(pile=pile, piled=piled)
    unreported = None
    if claims.reported is not None:
        answers = Answers(reported=True, months=months_in(claims.span))
        unreported = correct(claims, answers).correction.effects.get("reported")
    dated = claims.only(~np.isnan(claims.day))
    day = claims.day[~np.isnan(claims.day)].astype(np.intp)
    count = np.ones(len(day)) if dated.count is None else dated.count.astype(float)
    period, bars = _bars(dated, day, count, claims.span)
    prices = growth = thin_end = None
    if count.sum() >= _LEAST_CLAIMS:
        prices = _price_trend(dated, day, count)
        # A table that shows its exposure is corrected for it already.
        if claims.growth is None:
            step = MONTHS_IN.get(claims.precision, 0)
            growth = _growth(day, count, claims.span, step)
            thin_end = _thin_end(day, count, claims.span, step)
    return Drift(
        prices=prices,
        growth=growth,
        thin_end=thin_end,
        unreported=unreported,
        pile=pile,
        piled=piled,
        period=period,
        bars=bars,
    )


def _trend(slope: float, error: float, freedom: float, rise: float, fall: float) -> Trend:
    """From the slope of a logarithm by the year, and its standard error."""
    reach = error * float(stdtrit(freedom, 0.975))
    change, low, high = (math.expm1(min(slope + side * reach, 13)) for side in (0, -1, 1))
    chance = stdtr(freedom, -abs(slope) / max(error, 1e-12))
    is_clear = chance < (rise if slope > 0 else fall) and abs(change) >= _LEAST_CHANGE
    return Trend(change=change, low=low, high=high, is_clear=bool(is_clear))


def _price_trend(claims: Claims, day: Indices, count: Floats) -> Trend | None:
    """The regression of the amounts' logarithms on time, within each member."""

    def centred(values: Floats) -> Floats:
        weight = np.maximum(np.bincount(claims.member, count), 1)
        return values - (np.bincount(claims.member, count * values) / weight)[claims.member]

    years, logs = centred((day - day.min()) / 365.25), centred(np.log(claims.amount / count))
    spread, freedom = float(count @ years**2), len(day) - len(np.unique(claims.member)) - 1
    if freedom < 2 or spread < 0.01 * count.sum():
        return None
    slope = float(count @ (years * logs)) / spread
    error = math.sqrt(float(count @ (logs - slope * years) ** 2) / freedom / spread)
    return _trend(slope, error, freedom, _PRICES_RISE, _PRICES_FALL)


def _in_parts(day: Indices, count: Floats, span: tuple[int, int], step: int, months: int) -> Floats:
    """The claims in each whole stretch of so many months, counted back from the end."""
    parts = months_in(span) / months
    whole = math.floor(parts + (1e-6 if step else 0.2))
    length = (span[1] - span[0]) / max(parts, whole)
    back = ((span[1] - day - 0.5 - 15 * step) / length).astype(np.intp).clip(min=0)
    return np.asarray(np.bincount(back, count, whole), float)[:whole][::-1]


def _dispersion(counts: Floats, expected: Floats, freedom: int) -> tuple[float, float]:
    """How many times Poisson's the variance is, and how well that is known, as degrees of freedom.

    It is at least 1, and is taken as known unless the counts contradict Poisson's.
    """
    squares = float(((counts - expected) ** 2 / np.maximum(expected, 1)).sum())
    if freedom < 1:
        return 1.0, _KNOWN
    return max(squares / freedom, 1), freedom if chdtrc(freedom, squares) < 0.15 else _KNOWN


def _growth(day: Indices, count: Floats, span: tuple[int, int], step: int) -> Trend | None:
    """The straight line through each year's claims. Whole years leave the seasons out of it."""
    months = 12 if months_in(span) > 21.6 else max(step, 1)
    counts = _in_parts(day, count, span, step, months)
    if len(counts) < (2 if months == 12 else 4) or not counts.any():
        return None
    years = (np.arange(len(counts)) - (len(counts) - 1) / 2) * months / 12
    mean, slope = float(counts.mean()), float(years @ counts / (years @ years))
    # Growth may also compound, and the bend of that is no scatter.
    compounded = np.exp(
        np.polyfit(years, np.log(counts + 0.5), 1, w=np.sqrt(counts + 0.5))[0] * years
    )
    curves = mean + slope * years, compounded * mean / compounded.mean()
    dispersion, freedom = min(_dispersion(counts, curve, len(counts) - 2) for curve in curves)
    error = math.sqrt(dispersion * mean / float(years @ years))
    return _trend(slope / mean, error / mean, freedom, _CLAIMS_GROW, _CLAIMS_FALL)


def _thin_end(day: Indices, count: Floats, span: tuple[int, int], step: int) -> float | None:
    """The last quarter's claims as a share of the usual, if too few even for the season."""
    counts = _in_parts(day, count, span, step, max(step, 3))
    last, before = float(counts[-1:].sum()), counts[-4 if step < 12 else 0 : -1]
    if len(before) < 2 or not before.any() or (share := last / float(before.mean())) > 0.7:
        return None
    if step == 12:
        dispersion, freedom = _dispersion(before, before * 0 + before.mean(), len(before) - 1)
        error = math.sqrt(dispersion * (1 + 1 / len(before)) / before.mean())
        return share if stdtr(freedom, (share - 1) / error) < _THIN_YEAR else None
    if bdtr(last, int(last + before.sum()), 1 / (1 + len(before))) > _THIN_QUARTER:
        return None
    years = counts[len(counts) % 4 : -4].reshape(-1, 4).sum(axis=0)
    is_season = years.any() and share * years[:3].mean() > 0.7 * years[3]
    return None if is_season else share


def _pile(claims: Claims) -> tuple[float | None, int]:
    """An amount that many claims have and hardly any pass, among amounts that otherwise vary."""
    single = claims.amount if claims.count is None else claims.amount[claims.count == 1]
    values, counts = np.unique(single, return_counts=True)
    above = counts[::-1].cumsum()[::-1] - counts
    near_top = np.flatnonzero(10 * above <= counts)
    if len(values) < 10 or counts[at := int(near_top[counts[near_top].argmax()])] < 3:
        return None, 0
    # Round amounts tie by chance, but then the next ones down do too.
    below = counts[max(at - 5, 0) : at]
    if at < 9 or counts[at] <= 2 * below.mean() + 3 * math.sqrt(below.mean() - 1):
        return None, 0
    return float(values[at]), int(counts[at])


def _bars(
    claims: Claims, day: Indices, count: Floats, span: tuple[int, int]
) -> tuple[Period, tuple[Bar, ...]]:
    months, step = months_in(span), MONTHS_IN.get(claims.precision, 0)
    period: Period = "month"
    if months > 12 or step > 1:
        period = "year" if months > 42 or step > 3 else "quarter"
    length, days = MONTHS_IN[period], np.arange(*span)
    first = int(month_numbers(days[:1])[0]) // length
    seen = np.bincount(month_numbers(days) // length - first)
    index = (month_numbers(day) // length - first).clip(0, len(seen) - 1)
    numbers, totals = (np.bincount(index, each, len(seen)) for each in (count, claims.amount))
    bars = (
        Bar(
            month=(first + at) * length,
            claims=int(numbers[at]),
            mean=float(totals[at] / max(numbers[at], 1)),
            is_whole=bool(seen[at] >= 24 * length),
        )
        for at in range(len(seen))[-_MOST_BARS:]
    )
    return period, tuple(bars)
