"""The options of a fit, and how an error names one."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from pool_model.scenario.model import Baseline
from pool_model.support.errors import InputError, Problem

DECIMAL_MARKS = {"point": ".", "comma": ","}
# The option that names the column for each role.
KEYWORDS = {
    role: role for role in ("member", "amount", "date", "status", "kind", "count", "exposure")
}
KEYWORDS |= {role: f"{role}_column" for role in ("household", "claim", "currency")}
# The options that answer a question about the rows, with their values.
ANSWERS = {
    "amount_is": ("total", "average", "single"),
    "blank_names": ("above", "skip"),
    "sign": ("positive", "negative"),
}


@dataclass(frozen=True)
class FitOptions:
    """The keywords of `pool_model.fit`, which describes them. Their types are already checked."""

    member: str | None
    amount: str | None
    date: str | None
    periods: float | None
    period: str
    family: str | None
    separate_shapes: bool
    status: str | None
    keep: tuple[str, ...]
    drop_repeats: bool
    households: Mapping[str, int]
    household_column: str | None
    no_claims: tuple[str, ...]
    bands: int | None
    sheet: str | None
    encoding: str | None
    decimal: str | None
    date_order: str | None
    baseline: Baseline
    kind: str | None
    count: str | None
    exposure: str | None
    claim_column: str | None
    currency_column: str | None
    across: tuple[str, ...]
    header_row: int | None
    amount_is: str | None
    blank_names: str | None
    sign: str | None

    @property
    def named_columns(self) -> dict[str, str]:
        """The name that was given for each role."""
        names = {role: getattr(self, keyword) for role, keyword in KEYWORDS.items()}
        return {role: name for role, name in names.items() if name is not None}


class OptionNames:
    """How errors name an option: here as a Python keyword. The command has flags instead."""

    def place(self, keyword: str) -> str:
        return keyword

    def usage(self, keyword: str, value: str | int | None = None) -> str:
        """The option as the user would type it."""
        return f"{keyword}={'…' if value is None else repr(value)}"

    @contextmanager
    def blame(self, keyword: str) -> Iterator[None]:
        """Errors inside name this option as their place, unless their path names another."""
        try:
            yield
        except InputError as error:
            [problem, *_] = error.problems
            keyword = str(problem.path[0]) if problem.path else keyword
            raise InputError(Problem(str(error), self.place(keyword), (keyword,))) from None
