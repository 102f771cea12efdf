"""The options of a fit: their values, how typed ones are read, and how an error names one."""

import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self, cast, get_args

from pool_model.claims.amount_units import SCALES
from pool_model.claims.conventions import DECIMAL_MARKS
from pool_model.claims.decisions import KEYWORDS, NONE, Decision
from pool_model.claims.exposure import EXPOSURE_UNITS
from pool_model.claims.late_members import START_WAYS
from pool_model.claims.row_kinds import ROW_WAYS
from pool_model.claims.time_observed import MONTHS_IN, Period
from pool_model.claims.versions import VERSION_WAYS
from pool_model.fitting.corrections import FALL, MOST_PERIODS, RISE, Answers
from pool_model.fitting.result import FAMILIES
from pool_model.language.messages import Message, tr
from pool_model.language.parsing import parse_number, parse_share, split_rate
from pool_model.language.phrases import amount, quote, share
from pool_model.language.units import PERIODS_IN_YEAR, period_named
from pool_model.review.ledger import member_rows
from pool_model.scenario.model import Scenario
from pool_model.scenario.settings import SETTINGS, Baseline
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_AMOUNT, MAX_HOUSEHOLDS
from pool_model.tables.dates import ORDERS
from pool_model.tables.sheet import match_key

# The options that override one kind of decision each, with the values that they take.
ANSWERS = {
    "decimal": (*DECIMAL_MARKS, *DECIMAL_MARKS.values()),
    "date_order": ORDERS,
    "amount_is": ("total", "average", "single"),
    "blank_names": ("above", "skip"),
    "sign": ("positive", "negative"),
    "scale": SCALES,
    "versions": tuple(VERSION_WAYS),
    "totals": ("skip", "count"),
    "reversals": ("cancel", "ignore"),
    "exposure_unit": tuple(EXPOSURE_UNITS),
    "covered_from": tuple(START_WAYS),
}
CHOICES = ANSWERS | {
    "period": tuple(MONTHS_IN),
    "family": (*FAMILIES, "discrete"),
    "baseline": get_args(Baseline),
    "rows": tuple(ROW_WAYS),
}
# The options that bear on which claims a table holds, and not on what is fitted to them.
READING_KEYWORDS = (
    *(keyword for keyword in KEYWORDS.values() if keyword != "reported"),
    *ANSWERS,
    *("periods", "period", "keep", "drop_repeats", "sheet", "encoding", "across", "header_row"),
    *("rows", "join"),
)
_PERIODS = (0.001, 100_000)
_OUT_OF_RANGE = Message("{value} is not from {least} to {most}")
_BETWEEN_NUMBERS = (r"\s*[;\t\n]\s*", r", +", r" +")
_NOT_HOUSEHOLDS = Message("{value} is not a whole number from 1 to {most}")


@dataclass(frozen=True)
class FitOptions:
    """The keywords of `pool_model.fit`, which describes them. Their types are already checked.

    `columns` has the name that was given for each role, and `answers` those of the `ANSWERS`.
    """

    columns: Mapping[str, str]
    answers: Mapping[str, str | None]
    period: Period = "year"
    separate_shapes: bool = False
    drop_repeats: bool = False
    baseline: Baseline = "household"
    periods: float | None = None
    family: str | None = None
    keep: tuple[str, ...] = ()
    households: Mapping[str, int] | None = None
    no_claims: tuple[str, ...] = ()
    bands: int | None = None
    sheet: str | None = None
    encoding: str | None = None
    across: tuple[str, ...] = ()
    header_row: int | None = None
    rows: Mapping[str, str] | None = None
    join: Mapping[str, str] | None = None
    inflation: float | None = None
    membership: tuple[int, ...] | None = None
    ceiling: float | None = None
    credibility: bool = False
    update: Scenario | None = None
    against: Scenario | None = None

    @property
    def to_members(self) -> dict[str, str]:
        """The names that are joined to a member of the pool to update, or to settle `against`.

        The reader joins only names that are both in the file, and a member may have had no claim.
        """
        pool, join = self.update or self.against, self.join or {}
        rows = member_rows(pool, list(join.values()), {}) if pool else [-1] * len(join)
        return {name: to for (name, to), row in zip(join.items(), rows, strict=True) if row >= 0}

    @property
    def needs_dates(self) -> bool:
        """Whether the dates matter even where the time observed is given."""
        told = self.inflation is not None or self.membership or self.update or self.against
        return bool(told or self.uses_reported)

    @property
    def uses_reported(self) -> bool:
        return match_key(self.columns.get("reported", NONE)) != NONE

    @property
    def unit(self) -> Period:
        """What `periods`, `inflation` and `membership` count in."""
        return period_of(self.update, self.period)

    def told(self, months: float) -> Answers:
        """What these options say of records that cover so many months."""
        return Answers(
            inflation=self.inflation,
            membership=self.membership or (),
            reported=self.uses_reported,
            ceiling=self.ceiling,
            period=self.unit,
            months=months,
        )

    @classmethod
    def of(cls, **given: Any) -> Self:
        """From one flat keyword for each option, as the command has them."""
        columns = {r: name for r, k in KEYWORDS.items() if (name := given.pop(k, None)) is not None}
        answers = {topic: given.pop(topic, None) for topic in ANSWERS}
        return cls(columns, answers, **given)


@dataclass(frozen=True)
class OptionNames:
    """How errors name an option: as a Python keyword, or as one of the command's `flags`."""

    flags: bool = False

    def place(self, keyword: str) -> str:
        return "--" + keyword.replace("_", "-") if self.flags else keyword

    def usage(self, keyword: str, value: str | int | None = None) -> str:
        """The option as the user would type it."""
        if self.flags:
            return self.place(keyword) if value is None else f"{self.place(keyword)} {value}"
        return f"{keyword}={'…' if value is None else repr(value)}"

    def choosing(self, decision: Decision, way: str) -> str:
        """The option that takes this way in a decision, as the user would type it."""
        keyword, subject = decision.option, decision.subject
        if keyword == "drop_repeats":
            return self.place(keyword) if self.flags else f"{keyword}={True}"
        if not self.flags:
            value = way if subject is None else {subject: way}
            return f"{keyword}={way if keyword == 'scale' else repr(value)}"
        return self.usage(keyword, _for_shell(way if subject is None else f"{subject}={way}"))

    @contextmanager
    def blame(self, keyword: str) -> Iterator[None]:
        """Errors inside name this option as their place, unless their path names another."""
        try:
            yield
        except InputError as error:
            [problem, *_] = error.problems
            keyword = str(problem.path[0]) if problem.path else keyword
            raise InputError(Problem(str(error), self.place(keyword), (keyword,))) from None


def _for_shell(text: str) -> str:
    """Quoted where a shell needs it. Double quotes work on Windows too, so they are preferred."""
    if re.fullmatch(r"[\w.=/-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'


def parse_periods(text: str) -> float:
    periods = parse_number(text, "," if "." not in text else None)
    if not _PERIODS[0] <= periods <= _PERIODS[1]:
        least, most = map(amount, _PERIODS)
        raise InputError(_OUT_OF_RANGE(value=quote(text), least=least, most=most))
    return periods


def parse_households(text: str) -> int:
    # Households are whole, so a mark in 1.200 or 1,200 can only group thousands.
    number = parse_number(text, "," if "." in text else ".")
    if not (number.is_integer() and 1 <= number <= MAX_HOUSEHOLDS):
        raise InputError(_NOT_HOUSEHOLDS(value=quote(text), most=MAX_HOUSEHOLDS))
    return int(number)


def parse_inflation(text: str, period: str, per: str | None = None) -> float:
    """The rise in prices in one `period`, from "8%", "0.08" or "8%/year".

    With `per`, that is the period which is meant unless the text names one, and a bare number
    is read as in the page's field for the cost trend.
    """
    number, named = split_rate(text.replace("%", " ", 1))
    rise = parse_share(number, percent="%" in text)
    if abs(rise) >= (SETTINGS["cost_trend"].percent_from if per else 1):
        rise = parse_share(number, percent=True)
    length = PERIODS_IN_YEAR[named or per or period] / PERIODS_IN_YEAR[period]
    if length != 1 and -1 < rise < 100:
        rise = float(f"{(1 + rise) ** length - 1:.12g}")
    return checked_inflation(rise, text)


def checked_inflation(rise: float, given: object) -> float:
    if not FALL <= rise <= RISE:
        cause = tr(
            "{value} is not a change in prices from {least} to {most} a period; 0.08 is 8%",
            value=quote(given),
            least=share(FALL),
            most=share(RISE),
        )
        raise InputError(cause)
    return rise


def parse_membership(text: str) -> tuple[int, ...]:
    """Households in each period, as in "300,400,500" or "1,200; 1,500".

    A bare comma parts numbers only if nothing else does, and so does a space.
    """
    text = text.strip().strip(",;")
    gaps = next((each for each in _BETWEEN_NUMBERS if re.search(each, text)), ",")
    return checked_membership(list(map(parse_households, re.split(gaps, text))))


def checked_membership(sizes: list[int]) -> tuple[int, ...]:
    if not 1 <= len(sizes) <= MOST_PERIODS:
        cause = tr("must have from 1 to {most} numbers, one for each period", most=MOST_PERIODS)
        raise InputError(cause)
    return tuple(sizes)


def parse_ceiling(text: str) -> float:
    ceiling = parse_number(text)
    if not 0.01 <= ceiling <= MAX_AMOUNT:
        least, most = amount(0.01), amount(MAX_AMOUNT)
        raise InputError(_OUT_OF_RANGE(value=quote(text), least=least, most=most))
    return ceiling


def period_of(update: object, period: str) -> Period:
    """The unit of time of a fit. A pool to be updated has its own, if a fit can use that."""
    own = period_named(update.period) if isinstance(update, Scenario) else None
    return cast(Period, own if own in MONTHS_IN else period)
