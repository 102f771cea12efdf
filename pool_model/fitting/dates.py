"""Dates as people write them, and the time that a column of them covers."""

import calendar
import re
import unicodedata
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from babel.dates import format_date, format_skeleton

from pool_model.fitting.records import Claims, Precision
from pool_model.formats.tables import Cell, cell_text
from pool_model.language.messages import current_language
from pool_model.language.units import plain_words
from pool_model.support.arrays import Floats
from pool_model.support.clock import check_deadline

ORDERS = ("dmy", "mdy", "ymd")
Period = Literal["year", "quarter", "month"]
MONTHS_IN = {"year": 12, "quarter": 3, "month": 1}
_PRECISIONS: dict[int, Precision] = {12: "year", 3: "quarter", 1: "month"}
_MARKS_AND_CONTROLS = {"Mn", "Cf"}  # untranslated: Unicode categories
_EPOCH = date(1970, 1, 1)
_EXCEL_EPOCH = date(1899, 12, 30)
# How each month begins in English, French, Spanish, Portuguese, German, Dutch, Italian,
# Indonesian and Swahili, without accents.
_MONTH_STEMS = (
    "jan|ene|gen,feb|fev,mar(?!tes|di)|maa|mrt|mrz|mach,apr|avr|abr,may|mai|mei|mag,jun|juin|giu,"
    "jul|juil|lug,aug|aou|ago|agu,sep|set,oct|okt|out|ott,nov,dec|dez|dic|des"
)
_MONTHS = list(map(re.compile, _MONTH_STEMS.split(",")))
TIME_OF_DAY = re.compile(
    r"(?:\b(?:[aà]|at|a las?) )?(?:t|\b)\d{1,2}"
    r"(?:(?::| ?h ?)\d\d(?::\d\d(?:[.,]\d+)?)?|\s?h\b|(?=\s?[ap]\.?\s?m\b))"
    r"\s?(?:[ap]\.?\s?m\b\.?|(?:h(?:rs?|s|oras)?|mi?n)\b\.?)?"
    r" ?(?:z|utc|gmt)? ?(?:[-+]\d\d:?(?:\d\d)?)?"
)
# A month or a quarter that comes without its year is put in this one.
NO_YEAR = 1901
_MONTH_NAME = re.compile(
    r"jan(v|uary|vier)?|ene(ro)?|feb(r|ruary|rero)?|fev(r|rier)?|mar(s|ch|zo)?|apr(il)?|avr(il)?|"
    r"abr(il)?|ma[yi]|mayo|jun[e]?|junio|juin|july?|julio|juil(l|let)?|aug(ust)?|aout?|ago(sto)?|"
    r"sep(t|tember|tembre|tiembre)?|set(iembre)?|oct(ober|obre|ubre)?|nov(ember|embre|iembre)?|"
    r"dec(ember|embre)?|dic(iembre)?"
)
_QUARTER = re.compile(r"(\d{4})\W*[qt]([1-4])|[qt]([1-4])\W*(\d{4})")
_YEARS = re.compile(r"(?:fy ?)?(\d{4})(?: ?[-/–] ?(\d\d|\d{4}))?")
_PLAIN_DAY = re.compile(r"([0-9]{1,4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,4})")
_NUMERIC = re.compile(r"\d+(?:(?: ?[-/.–年月] ?| )\d+){1,2}[.日月]?")


class ParsedDate(NamedTuple):
    """A day, or a whole month, quarter or year by its first day."""

    first: date
    precision: Precision = "day"


def date_readings(cell: Cell) -> dict[str, ParsedDate]:
    """What a cell means, for each order of day, month and year under which it is a date."""
    check_deadline()
    if plain := _PLAIN_DAY.fullmatch(text := cell_text(cell)):
        return _day_readings(*plain.groups())
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", text.lower())
    if len(text) > 60:
        return {}
    if not text.isascii():
        text = "".join(
            str(unicodedata.decimal(letter, letter))
            for letter in unicodedata.normalize("NFKD", text)
            if unicodedata.category(letter) not in _MARKS_AND_CONTROLS
        )
    text = TIME_OF_DAY.sub(" ", text).strip(" ,'-")
    text = re.sub(r"^(?:le|el|on) |(?<=[-/.]\d{4}) \d?\d\.\d\d$", "", text)
    if _NUMERIC.fullmatch(text) and len(parts := re.findall(r"\d+", text)) == 3:
        return _day_readings(*parts)
    when = _one_reading(text)
    return dict.fromkeys(ORDERS, when) if when else {}


def _day_readings(a: str, b: str, c: str) -> dict[str, ParsedDate]:
    if len(a) == 4 and (when := _date(a, b, c)):
        return dict.fromkeys(ORDERS, when)
    found = {"dmy": _date(c, b, a), "mdy": _date(c, a, b), "ymd": _date(a, b, c)}
    return {order: when for order, when in found.items() if when and len(a) <= 2}


def _one_reading(text: str) -> ParsedDate | None:
    parts = re.findall(r"\d+", text)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        # A spreadsheet's day number, shown without its format: 1954 to 2064.
        days = int(parts[0])
        return ParsedDate(_EXCEL_EPOCH + timedelta(days)) if 20_000 <= days <= 60_000 else None
    if re.fullmatch(r"\d{6}(\d\d)?|\d{8}t?\d{6}z?", text):
        return _date(text[:4], text[4:6], text[6:8] or None)
    if quarter := _QUARTER.fullmatch(text):
        when = _date(quarter[1] or quarter[4], 3 * int(quarter[2] or quarter[3]) - 2)
        return when and ParsedDate(when.first, "quarter")
    if (year := _year(text)) and (len(parts) == 1 or not 1 <= int(parts[1]) <= 12):
        return year
    if _NUMERIC.fullmatch(text):
        if len(parts[0]) == 4:
            return _date(*parts) if len(parts[1]) == 2 or "." not in text else None
        return _date(parts[1], parts[0]) if len(parts[1]) == 4 else None
    words = re.findall(r"[a-z]{3,}", text)
    months = [i + 1 for word in words for i, stem in enumerate(_MONTHS) if stem.match(word)]
    if not months or len(words) > 3 or len(parts) not in {1, 2}:
        return None
    if len(parts) == 2 and len(parts[0]) != 4:
        parts.reverse()
    # "Mar 3" has no year, and "3 Mar" is no month of 2003.
    if len(parts) == 1 and len(parts[0]) == 2 and not re.fullmatch(r"[a-z.]+[-/']\d\d", text):
        return None
    return _date(parts[0], months[-1], *parts[1:])


def _year(text: str) -> ParsedDate | None:
    """A bare year, or a financial one such as 2019/20."""
    found = _YEARS.fullmatch(text)
    if not found or (found[2] and not str(int(found[1]) + 1).endswith(found[2])):
        return None
    when = _date(found[1], 1)
    return when and ParsedDate(when.first, "year")


def _date(year: str, month: str | int, day: str | None = None) -> ParsedDate | None:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < 70 else 1900
    if not 1900 <= number < 2199 or len(day or "") > 2 or len(str(month)) > 2:
        return None
    try:
        return ParsedDate(date(number, int(month), int(day or 1)), "day" if day else "month")
    except ValueError:
        return None


def period_in(cell: Cell) -> ParsedDate | None:
    """The period that a heading or a sheet's name gives, as in "Paid 2024", "janv." or "Q1"."""
    text = cell_text(cell)[:60]
    words = plain_words(text)
    months = [word for word in words.split() if _MONTH_NAME.fullmatch(word)]
    quarter = re.search(r"\b(?:[qt]|quarter|trim\w*) ([1-4])\b", words)
    year = re.search(r"\b(19[5-9]\d|20\d\d)\b", words)
    if found := date_readings(text) if not text.isdigit() or year else {}:
        # Over columns of months, 01/02/2024 is the first of February.
        whole = min(found.values(), key=lambda when: when.first.day)
        return whole if months or not re.search("[a-z]{3}", words) else year and _year(year[1])
    if len(months) == 1 or quarter:
        part = f"q{quarter[1]}" if quarter else months[0]
        return _one_reading(f"{part} {year[1] if year else NO_YEAR}")
    return year and _year(year[1])


def period_text(period: ParsedDate) -> str:
    """A cell that reads as this period."""
    day, precision = period
    rest = {"year": "", "quarter": f" q{day.month // 3 + 1}"}.get(precision, f"-{day:%m-%d}")
    return f"{day.year}{rest}"


def column_readings(texts: list[str]) -> list[dict[str, ParsedDate]]:
    """The readings of a column's distinct texts, less those that the others rule out."""
    found = [date_readings(text) for text in texts]
    # 2010-11 is a financial year, not a November, if all the column is like it.
    dated = [text for text, each in zip(texts, found, strict=True) if each]
    if len(dated) > 1 and all(map(_year, dated)):
        years = map(_year, texts)
        return [dict.fromkeys(ORDERS, year) if year else {} for year in years]
    # 15/03/24 might be in 2015. That counts only if it brings the dates much closer together.
    short = [each for each in found if "ymd" in each and len(set(each.values())) > 1]
    if short:
        first = [each["ymd"].first.year for each in short]
        last = [next(iter(each.values())).first.year for each in short]
        if 2 * np.ptp(first) + 2 >= np.ptp(last):
            for each in short:
                del each["ymd"]
    return found


def day_number(day: date) -> int:
    return (day - _EPOCH).days


def from_day_number(number: float) -> date:
    return _EPOCH + timedelta(int(number))


def day_in_words(day: date, precision: Precision = "day") -> str:
    """Such as "3 April 2025", or just its month or year."""
    locale = current_language().locale
    if precision == "day":
        return format_date(day, "long", locale)
    return format_skeleton("y" if precision == "year" else "yMMMM", day, locale=locale)


def span_covered(
    dates: Sequence[ParsedDate], claims: int, periods: bool = False
) -> tuple[tuple[int, int], Precision]:
    """The first day and the day after the last, counting bare years and months whole.

    In a table of `periods`, evenly spaced days stand each for a month, a quarter or a year.
    """
    days = sorted({when.first for when in dates if when.precision == "day"})
    steps = {round((later - day).days / 30.4) for day, later in pairwise(days)}
    whole: Precision | None = _PRECISIONS.get(min(steps, default=0))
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


def months_observed(claims: Claims) -> float | None:
    """None without dates, or if all are the same day, which is likely the day of the export."""
    return months_in(claims.span) if claims.span and claims.span[1] - claims.span[0] > 1 else None


def longest_gap(day: Floats) -> tuple[int, int] | None:
    """The claims on either side of a gap too long to be chance, as from a mistyped year."""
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
