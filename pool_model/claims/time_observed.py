"""The time that dated claims cover, by the calendar. A day is a number: days since 1970."""

import calendar
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Literal, get_args

import numpy as np
from babel.dates import format_date, format_skeleton

from pool_model.claims.claim_list import Claims
from pool_model.language.messages import current_language
from pool_model.language.units import PERIODS_IN_YEAR
from pool_model.support.arrays import Floats, Indices
from pool_model.tables.dates import ParsedDate, Precision, month_steps

# The periods that a fit can be made in.
Period = Literal["year", "quarter", "month"]
MONTHS_IN: dict[str, int] = {period: 12 // PERIODS_IN_YEAR[period] for period in get_args(Period)}
DAYS_IN_MONTH = 365.25 / 12
_PERIOD_OF_MONTHS: dict[int, Period] = {MONTHS_IN[period]: period for period in get_args(Period)}
_EPOCH = date(1970, 1, 1)


def day_number(day: date) -> int:
    return (day - _EPOCH).days


def from_day_number(number: float) -> date:
    return _EPOCH + timedelta(int(number))


def month_numbers(days: Indices) -> Indices:
    """The month of each day, counted from January 1970."""
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.intp)


def day_in_words(day: date, precision: Precision = "day") -> str:
    """A date in the reader's language, such as "3 April 2025", or just its month or year."""
    locale = current_language().locale
    if precision == "day":
        return format_date(day, "long", locale)
    return format_skeleton("y" if precision == "year" else "yMMMM", day, locale=locale)


def span_covered(
    dates: Sequence[ParsedDate], claims: int, periods: bool = False
) -> tuple[tuple[int, int], Precision]:
    """The first day and the day after the last, and how exact the dates are.

    Bare years and months count whole. `claims` is the number of rows that have these dates. In a
    table of `periods`, evenly spaced days each stand for a month, a quarter or a year.
    """
    days = sorted({when.first for when in dates if when.precision == "day"})
    steps = month_steps(days)
    whole: Precision | None = _PERIOD_OF_MONTHS.get(min(steps, default=0))
    if periods and whole and all(day.day == 1 or (day + timedelta(1)).day == 1 for day in days):
        # The last day of a period gives the first of the next.
        back = 0 if days[0].day == 1 else -MONTHS_IN[whole]
        dates = [ParsedDate(_later(day + timedelta(day.day > 1), back), whole) for day in days]
    # A spreadsheet turns "March 2024" into 1 March 2024.
    if claims >= 6 and len(dates) > 1 and all(w.first.day == 1 for w in dates):
        whole = "year" if all(w.first.month == 1 for w in dates) else "month"
        dates = [ParsedDate(w.first, whole) if w.precision == "day" else w for w in dates]
    span = day_number(min(when.first for when in dates)), day_number(max(map(_end, dates)))
    return span, min((when.precision for when in dates), key=lambda p: MONTHS_IN.get(p, 0))


def _end(when: ParsedDate) -> date:
    """The day after this day, month, quarter or year."""
    if when.precision == "day":
        return when.first + timedelta(1)
    return _later(when.first, MONTHS_IN[when.precision])


def _later(first: date, months: int) -> date:
    years, month = divmod(first.month - 1 + months, 12)
    return date(first.year + years, month + 1, 1)


def months_in(span: tuple[int, int]) -> float:
    """The calendar months in a span, so that a leap year too has 12."""
    first, end = (
        12 * day.year + day.month + (day.day - 1) / calendar.monthrange(day.year, day.month)[1]
        for day in map(from_day_number, span)
    )
    return round(end - first, 9)


def periods_in(span: tuple[int, int], period: str) -> float:
    """The length of a span in any period of `PERIODS_IN_YEAR`.

    Months, and their multiples and halves, go by the calendar. Weeks and the like go by days.
    """
    in_year = PERIODS_IN_YEAR[period]
    if 12 % in_year == 0 or in_year % 12 == 0:
        return months_in(span) / (12 / in_year)
    return (span[1] - span[0]) / (PERIODS_IN_YEAR["day"] // in_year)


def months_observed(claims: Claims) -> float | None:
    """The months that the claims cover. None without dates, or with one, as of an export."""
    return months_in(claims.span) if claims.span and claims.span[1] - claims.span[0] > 1 else None


def widened(span: tuple[int, int], months: float) -> tuple[int, int]:
    """A span of so many months around a shorter one. One that is long enough stays as it is.

    Records are mostly kept by the calendar, so whole years, quarters or months are taken if they
    fit. Otherwise nothing tells where the time without claims lay, and half goes to each side.
    """
    first, last = from_day_number(span[0]), from_day_number(span[1] - 1)
    for step in MONTHS_IN.values():
        start, final = (date(d.year, d.month - (d.month - 1) % step, 1) for d in (first, last))
        whole = day_number(start), day_number(_later(final, step))
        if abs(months_in(whole) - months) < 1e-3:
            return whole
    extra = max(round((months - months_in(span)) * DAYS_IN_MONTH), 0)
    return span[0] - extra // 2, span[1] + extra - extra // 2


def longest_gap(day: Floats) -> tuple[int, int] | None:
    """The days on either side of a gap too long to be chance, as from a mistyped year, if any."""
    known = day[~np.isnan(day)]
    days = np.unique(known).astype(int)
    if len(days) < 3:
        return None
    gaps = np.diff(days)
    at = int(gaps.argmax())
    share = gaps[at] / (days[-1] - days[0])
    unlikely = len(known) * (1 - share) ** (len(known) - 2) < 0.001
    if unlikely and share > 0.1 and gaps[at] > 1.9 * np.sort(gaps)[-2]:
        return int(days[at]), int(days[at + 1])
    return None


def without_strays(day: Floats, span: tuple[int, int]) -> tuple[int, int]:
    """The span, less a few dates that lie far from all the others, as from a mistyped year."""
    if (gap := longest_gap(day)) is None:
        return span
    before, after = int((day <= gap[0]).sum()), int((day >= gap[1]).sum())
    if min(before, after) > max(2, 0.01 * (before + after)):
        return span
    return (gap[1], span[1]) if before < after else (span[0], gap[0] + 1)
