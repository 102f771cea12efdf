"""The options of a fit: their values, how typed ones are read, and how an error names one."""

import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self, get_args

from pool_model.claims.amount_units import SCALES
from pool_model.claims.conventions import DECIMAL_MARKS
from pool_model.claims.decisions import KEYWORDS, Decision
from pool_model.claims.exposure import EXPOSURE_UNITS
from pool_model.claims.late_members import START_WAYS
from pool_model.claims.row_kinds import ROW_WAYS
from pool_model.claims.time_observed import MONTHS_IN
from pool_model.claims.versions import VERSION_WAYS
from pool_model.fitting.sizes import FAMILIES
from pool_model.language.messages import Message
from pool_model.language.parsing import parse_number
from pool_model.language.phrases import amount, quote
from pool_model.scenario.settings import Baseline
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_HOUSEHOLDS
from pool_model.tables.dates import ORDERS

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
    *KEYWORDS.values(),
    *ANSWERS,
    *("periods", "period", "keep", "drop_repeats", "sheet", "encoding", "across", "header_row"),
    *("rows", "join"),
)
_PERIODS = (0.001, 100_000)
_NOT_PERIODS = Message("{value} is not from {least} to {most}")
_NOT_HOUSEHOLDS = Message("{value} is not a whole number from 1 to {most}")


@dataclass(frozen=True)
class FitOptions:
    """The keywords of `pool_model.fit`, which describes them. Their types are already checked.

    `columns` has the name that was given for each role, and `answers` those of the `ANSWERS`.
    """

    columns: Mapping[str, str]
    answers: Mapping[str, str | None]
    period: str = "year"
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
        raise InputError(_NOT_PERIODS(value=quote(text), least=least, most=most))
    return periods


def parse_households(text: str) -> int:
    # Households are whole, so a mark in 1.200 or 1,200 can only group thousands.
    number = parse_number(text, "," if "." in text else ".")
    if not (number.is_integer() and 1 <= number <= MAX_HOUSEHOLDS):
        raise InputError(_NOT_HOUSEHOLDS(value=quote(text), most=MAX_HOUSEHOLDS))
    return int(number)
