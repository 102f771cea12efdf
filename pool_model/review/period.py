"""The time that a review covers. A span is its first day and the day after its last."""

from collections.abc import Mapping
from datetime import date, datetime

import numpy as np

from pool_model.claims.claim_list import Claims
from pool_model.claims.time_observed import (
    day_number,
    from_day_number,
    months_in,
    months_observed,
    widened,
)
from pool_model.language.messages import tr
from pool_model.language.phrases import quote
from pool_model.support.errors import InputError

Span = tuple[int, int]
# Claims that leave more of a year empty than chance would one time in twenty cover only a part.
_CHANCE = 0.05
_MOST_YEARS = 300
# A year with less than this part of the fullest year's claims has only strays.
_STRAY = 0.1


def parse_day(text: str) -> int:
    """The number of a day that is written as 2025-07-01, with or without a time."""
    try:
        day = datetime.fromisoformat(text.strip()).date()
    except ValueError:
        day = date.min
    if not 1900 <= day.year < 2200:
        raise InputError(tr("{value} is not a date such as 2025-07-01", value=quote(text)))
    return day_number(day)


def calendar_year(year: int) -> Span:
    return day_number(date(year, 1, 1)), day_number(date(year + 1, 1, 1))


def _years_of(span: Span) -> range:
    """The calendar years that a span touches."""
    return range(from_day_number(span[0]).year, from_day_number(span[1] - 1).year + 1)


def observed(claims: Claims, months: float | None = None) -> Span | None:
    """The time that a whole list stands for, or None if its dates do not tell.

    Claims seldom fall on the first and last day of the books. So unless the `months` are known, it
    is the calendar years that the dates touch, if chance explains the gaps at both ends. Else it is
    whole years from the first claim's month, on the same condition, or else just the months.
    """
    if (months or 0) > 12 * _MOST_YEARS:
        raise InputError(tr("The time observed is over {most} years.", most=_MOST_YEARS))
    if claims.span is None or claims.day is None:
        return None
    count = int(np.count_nonzero(~np.isnan(claims.day)))
    # One date for many claims is that of an export.
    if not months_observed(claims) and count > 1:
        return None
    if months:
        return widened(claims.span, months)
    first, last = from_day_number(claims.span[0]), from_day_number(claims.span[1] - 1)
    start = day_number(first.replace(day=1))
    whole_months = start, day_number(date(last.year + last.month // 12, last.month % 12 + 1, 1))
    years = -(-round(months_in(whole_months)) // 12)
    from_month = start, day_number(date(first.year + years, first.month, 1))
    by_calendar = calendar_year(first.year)[0], calendar_year(last.year)[1]
    likely = [by_calendar] if len(_years_of(by_calendar)) == years else []
    for span in [*likely, from_month]:
        # The chance that so many uniform times have a range of no more than this part.
        part = (claims.span[1] - claims.span[0]) / (span[1] - span[0])
        if part ** (count - 1) * (count - (count - 1) * part) >= _CHANCE:
            return span
    return whole_months


def claims_by_year(claims: Claims) -> dict[int, int]:
    """How many dated claims each calendar year has, for those that have any."""
    days = np.empty(0) if claims.day is None else claims.day[~np.isnan(claims.day)]
    years = days.astype("datetime64[D]").astype("datetime64[Y]").astype(int) + 1970
    return dict(zip(*(each.tolist() for each in np.unique(years, return_counts=True)), strict=True))


def latest_year(span: Span, by_year: Mapping[int, int]) -> Span:
    """What a meeting reviews of a list: all of a year or so, or else its last whole year.

    A year with only a stray claim, as from a mistyped date, is passed over.
    """
    if months_in(span) < 18:
        return span
    end, enough = from_day_number(span[1]), _STRAY * max(by_year.values())
    full = [year for year, count in by_year.items() if count >= enough]
    if end.day == 1 and months_in(span) % 12 == 0 and from_day_number(span[1] - 1).year in full:
        return day_number(end.replace(year=end.year - 1)), span[1]
    return calendar_year(max((year for year in full if year < end.year), default=full[-1]))
