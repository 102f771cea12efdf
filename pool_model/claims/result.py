"""The result of reading a table: its claims, what was decided, and what became of each row."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import repeat

import numpy as np

from pool_model.claims.claim_list import Claims
from pool_model.claims.decisions import Decision
from pool_model.claims.membership import Membership
from pool_model.claims.table import ClaimsTable
from pool_model.claims.time_observed import months_observed
from pool_model.support.arrays import Floats, Indices
from pool_model.tables.dates import Precision

CellOf = Callable[[int], str]


@dataclass(frozen=True)
class RowGroup:
    """Lines of the file that share a fate, such as being left out for one reason.

    `rows` has each line's row in the table, and `cell` gives the text at fault in such a row.
    `money` is the sum of their amounts.
    """

    lines: Indices
    rows: Iterable[int] = ()
    cell: CellOf | None = None
    money: float = 0.0

    def listed(self) -> Iterator[tuple[int, str]]:
        """Each line, with the text at fault or ""."""
        cells = map(self.cell, self.rows) if self.cell else repeat("")
        return zip(self.lines.tolist(), cells, strict=False)


_NO_ROWS = RowGroup(np.zeros(0, np.intp))


@dataclass
class Reading:
    """The claims in a table, and all that was decided to get them.

    Attributes:
        table: The table that was read, made long if it was wide.
        claims: None while a question is open, or if no row is a claim.
        decisions: What was decided, and what is still to be, in the order of the steps.
        used: The lines that count, with their amounts as the file has them.
        left_out: The other lines, by reason.
        repeats: The lines that count though they repeat an earlier one.
        undated: The lines that count though their date cannot be read.
        unlike: The lines whose amount or date is written by another convention than the rest.
        claim_lines, claim_days: Each claim's first line, and its day or NaN.
        shown_span: The span and precision of those days, if they did not give the time observed.
        currencies: The signs and codes beside the amounts, most used first.
        households: How many of each member's households claimed, if a column names them and
            `membership` is unknown.
        membership: Who was covered, if the table shows it.
        months_covered: The time observed of each member who joined late.
    """

    table: ClaimsTable
    claims: Claims | None = None
    decisions: list[Decision] = field(default_factory=list)
    used: RowGroup = _NO_ROWS
    left_out: list[tuple[str, RowGroup]] = field(default_factory=list)
    repeats: RowGroup = _NO_ROWS
    undated: RowGroup = _NO_ROWS
    unlike: list[RowGroup] = field(default_factory=list)
    claim_lines: Indices = field(default_factory=lambda: np.zeros(0, np.intp))
    claim_days: Floats = field(default_factory=lambda: np.zeros(0))
    shown_span: tuple[tuple[int, int], Precision] | None = None
    currencies: list[str] = field(default_factory=list)
    households: list[int] | None = None
    membership: Membership | None = None
    months_covered: dict[str, float] = field(default_factory=dict)

    @property
    def questions(self) -> list[Decision]:
        """The decisions that wait for the user."""
        return [each for each in self.decisions if each.answer is None]

    @property
    def dated_claims(self) -> Claims | None:
        """The claims with their dates, even where the time observed was given in their place."""
        if self.claims is None or self.shown_span is None:
            return self.claims
        span, precision = self.shown_span
        days = self.claim_days.clip(span[0], span[1] - 1)
        return replace(self.claims, day=days, span=span, precision=precision)

    @property
    def members(self) -> int:
        """The number of members, with those that had no claim."""
        claimed = self.claims.names if self.claims else ()
        return max(len(claimed), len(self.membership.members) if self.membership else 0)

    @property
    def months(self) -> float | None:
        """The time observed, if the table tells."""
        dated = self.claims and months_observed(self.claims)
        return dated or (self.membership.months if self.membership else None)
