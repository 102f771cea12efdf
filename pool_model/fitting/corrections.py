"""Corrects a list of claims with what a treasurer knows, so that it speaks of the next period.

Amounts go to the prices of the middle of the period after the records, and are then cut at the
ceiling: each becomes what the same claim would be paid next. A day of the records counts as
exposure by its households, as a share of the last period's, times the share of its claims that
have had time to come in.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from pool_model.claims.claim_list import SMALLEST_CLAIM, Claims
from pool_model.claims.time_observed import (
    DAYS_IN_MONTH,
    MONTHS_IN,
    Period,
    month_numbers,
    months_in,
    months_observed,
    widened,
)
from pool_model.fitting.delay import Delays, estimate_delays
from pool_model.language import phrases
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.records import Number, Positive, Record, Text, Whole
from pool_model.support.arrays import Floats, Indices
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_AMOUNT, MAX_HOUSEHOLDS, MAX_NOTE

MOST_PERIODS = 1200
# The bounds on a rise in prices, for one period.
FALL, RISE = -0.5, 1.0
COVER_KNOWN = Message("cannot be used, as the table already shows who was covered, and when")
_MOST_MONTHS = 3600
# Exact days run from the first claim to the last, so the periods are seldom quite whole.
_SLACK = 0.2
_Factor = Annotated[Number, Field(gt=1e-30, le=1e30)]
_Count = Annotated[Whole, Field(ge=0, le=10**7)]


class Answers(Record):
    """What the user has said of the records.

    Attributes:
        inflation: The rise in prices in one `period`.
        membership: The scheme's households in each `period`, oldest first.
        reported: Whether to allow for the claims that have not come in yet.
        ceiling: The most that was paid on one claim.
        months: The time observed.
    """

    inflation: Annotated[Number, Field(ge=FALL, le=RISE)] | None = None
    membership: Annotated[
        tuple[Annotated[Whole, Field(ge=1, le=MAX_HOUSEHOLDS)], ...], Field(max_length=MOST_PERIODS)
    ] = ()
    reported: bool = False
    ceiling: Positive | None = None
    period: Period = "year"
    months: _Factor = 12.0

    @property
    def given(self) -> list[str]:
        """The keywords of the questions that are answered."""
        others = (key for key in ("membership", "reported", "ceiling") if getattr(self, key))
        return [*["inflation"] * (self.inflation is not None), *others]


NO_ANSWERS = Answers()


class Correction(Record):
    """What the answers did.

    Attributes:
        answers: All that were given.
        faults: Why an answer could not be used, by its keyword.
        effects: For each answer that was used, the factor on the next period's claims.
        delay: The mean days that a claim takes to come in.
        above_ceiling: How many recorded amounts are above the ceiling.
    """

    answers: Answers = NO_ANSWERS
    faults: Annotated[
        dict[Text, Annotated[str, Field(max_length=MAX_NOTE)]], Field(max_length=4)
    ] = Field(default_factory=dict)
    effects: Annotated[dict[Text, _Factor], Field(max_length=4)] = Field(default_factory=dict)
    delay: Annotated[Number, Field(ge=0, le=1e6)] = 0.0
    above_ceiling: _Count = 0

    @property
    def ceiling(self) -> float | None:
        return self.answers.ceiling if "ceiling" in self.effects else None

    @property
    def inflation(self) -> float:
        return (self.answers.inflation or 0.0) if "inflation" in self.effects else 0.0

    @property
    def households(self) -> int | None:
        """The scheme's households in the last period, if they are told."""
        return self.answers.membership[-1] if "membership" in self.effects else None

    @property
    def exposure(self) -> float:
        """What the time observed is worth, as a share, at the last period's size."""
        return 1 / (self.effects.get("membership", 1) * self.effects.get("reported", 1))


@dataclass(frozen=True)
class Corrected:
    """The claims at the next period's prices, and the `days` observed with their `weights`."""

    claims: Claims
    correction: Correction
    days: Indices
    weights: Floats


def correct(claims: Claims, answers: Answers, skipped: Sequence[tuple[int, int]] = ()) -> Corrected:
    """Applies every answer that can be used, and records why each other one cannot.

    The days in the `skipped` spans are no exposure. Some other day must have a claim.
    """
    faults, effects, delays = dict[str, str](), dict[str, float](), None
    if answers.reported:
        try:
            delays = estimate_delays(_listed_whole(claims, skipped))
        except InputError as error:
            faults["reported"] = str(error)
    days = days_observed(claims, answers.months, delays)
    counted = np.ones(len(days), bool)
    for first, end in skipped:
        counted &= (days < first) | (days >= end)
    weights = counted.astype(float)
    if answers.membership:
        try:
            weights = weights * _sizes(claims, answers, days)
            effects["membership"] = float(counted.sum() / weights.sum())
        except InputError as error:
            faults["membership"] = str(error)
    if delays:
        seen = weights * delays.come_in(days)
        if seen.sum() < 0.1 * weights.sum():
            faults["reported"] = tr("by its dates, nine claims in ten have not come in yet")
        else:
            effects["reported"], weights = float(weights.sum() / seen.sum()), seen
    amount = claims.amount
    if answers.inflation is not None:
        restated = amount * _price_factors(claims, answers, days, weights)
        amount = restated.clip(SMALLEST_CLAIM, MAX_AMOUNT)
        effects["inflation"] = float(amount.sum() / claims.amount.sum())
    above = 0
    if answers.ceiling:
        most = answers.ceiling * (1 if claims.count is None else claims.count)
        above = int((claims.amount > most * (1 + 1e-9)).sum())
        if 2 * above > len(amount):
            cause = tr(
                "is below {above} of the {count} amounts; give the most that was paid on one claim",
                above=above,
                count=len(amount),
            )
            faults["ceiling"], above = cause, 0
        else:
            # A claim that met the ceiling would meet it again, even if prices fall.
            cut = np.where(claims.amount >= most * (1 - 1e-9), most, np.minimum(amount, most))
            effects["ceiling"], amount = float(cut.sum() / amount.sum()), cut
    correction = Correction(
        answers=answers,
        faults=faults,
        effects=effects,
        delay=delays.mean_days if delays else 0.0,
        above_ceiling=above,
    )
    return Corrected(replace(claims, amount=amount), correction, days, weights)


def _listed_whole(claims: Claims, skipped: Sequence[tuple[int, int]]) -> Claims:
    """A list of what came in during one period has only the slow claims of earlier days."""
    if not skipped or claims.day is None or claims.reported is None:
        return claims
    opened = np.nanmin(np.append(claims.reported, max(end for _, end in skipped)))
    return claims.only(~(claims.day < opened - 1))


def is_dated(claims: Claims) -> bool:
    return claims.day is not None and months_observed(claims) is not None


def days_observed(claims: Claims, months: float, delays: Delays | None = None) -> Indices:
    """Each day of the records. Those of undated claims are counted from 0."""
    months = min(months, _MOST_MONTHS)
    if claims.span is None or not is_dated(claims):
        return np.arange(max(round(months * DAYS_IN_MONTH), 1))
    first, end = widened(claims.span, months)
    if delays and month_numbers(np.array([first - 1]))[0] == month_numbers(np.array([first]))[0]:
        # The time without claims is at the end, where they have not come in yet.
        later = min(claims.span[0] - first, max(delays.closed + 1 - end, 0))
        first, end = first + later, end + later
    return np.arange(first, end)


def periods_covered(span: tuple[int, int] | None, months: float, period: str) -> list[int]:
    """The lengths that a list with a number for each period may have, the likeliest first."""
    periods = months / MONTHS_IN[period]
    whole = max(math.ceil(periods - _SLACK), 1)
    if span is None:
        return [whole, math.ceil(periods)]
    first, last = month_numbers(np.array([span[0], span[1] - 1])) // MONTHS_IN[period]
    return [whole, int(last - first + 1)]


def _sizes(claims: Claims, answers: Answers, days: Indices) -> Floats:
    """By day, the households as a share of the last period's."""
    if claims.growth is not None:
        raise InputError(COVER_KNOWN())
    told, period = np.array(answers.membership, float), answers.period
    span = (int(days[0]), int(days[-1]) + 1) if is_dated(claims) else None
    whole, touched = periods_covered(span, answers.months, period)
    by_year = periods_covered(span, answers.months, "year")
    # Few schemes know their size month by month, so a number for each year will do.
    if len(told) not in (whole, touched) and len(told) in by_year and len(told) > 1:
        period, (whole, touched) = "year", by_year
    if len(told) not in (whole, touched):
        cause = tr_plural(
            "the records cover {time}, so it needs {count} number, and has {found}",
            "the records cover {time}, so it needs {count} numbers, oldest first, and has {found}",
            whole,
            time=phrases.periods(answers.months / MONTHS_IN[period], period, 2),
            found=len(told),
        )
        raise InputError(cause)
    if span and len(told) == touched:
        index = month_numbers(days) // MONTHS_IN[period]
        return np.asarray(told[index - index[0]] / told[-1])
    months = months_in(span) if span else answers.months
    index = (np.arange(len(days)) * months / len(days) / MONTHS_IN[period]).astype(np.intp)
    return np.asarray(told[index.clip(max=len(told) - 1)] / told[-1])


def _price_factors(claims: Claims, answers: Answers, days: Indices, weights: Floats) -> Floats:
    """For each claim, prices in the middle of the next period over those when it arose."""
    length = MONTHS_IN[answers.period] * DAYS_IN_MONTH

    def factor(day: Floats) -> Floats:
        periods = (days[-1] + 1 - day) / length + 0.5
        return np.asarray(np.exp((periods * math.log1p(answers.inflation or 0)).clip(-30, 30)))

    undated = 1 / np.average(1 / factor(days.astype(float) + 0.5), weights=weights)
    if claims.day is None or not is_dated(claims):
        return np.full(len(claims.amount), undated)
    middle = claims.day + max(MONTHS_IN.get(claims.precision, 0) * DAYS_IN_MONTH, 1) / 2
    return np.where(np.isnan(middle), undated, factor(middle))
