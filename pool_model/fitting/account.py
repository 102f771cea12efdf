"""The account of a table's rows: the user's choices, what became of each row, and what is asked."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from pool_model.fitting.cells import Ambiguity, EncodedColumn
from pool_model.fitting.dates import months_observed
from pool_model.fitting.membership import Membership
from pool_model.fitting.records import Claims
from pool_model.fitting.table import ClaimsTable
from pool_model.support.arrays import Flags, Indices

Found = TypeVar("Found")


@dataclass(frozen=True)
class Choices:
    """How to read a table: a column index for each role in use, and the user's answers.

    `keep` lists the only statuses that count, and `statuses` says of some whether they do. Any
    other counts or not by what it means. `answers` has those to the other questions, by topic. With
    `assume`, a doubt about rows takes its first answer, and is a warning.
    """

    columns: dict[str, int]
    keep: tuple[str, ...] | None = None
    statuses: Mapping[str, bool] = field(default_factory=dict)
    decimal: str | None = None
    date_order: str | None = None
    drop_repeats: bool = False
    across: tuple[int, ...] = ()
    answers: Mapping[str, str | None] = field(default_factory=dict)
    assume: bool = False


@dataclass(frozen=True)
class RowGroup:
    """Rows that share a fault, with the cell at fault in each, if there is one."""

    lines: Indices
    rows: Indices | None = None
    column: EncodedColumn | None = None

    def listed(self) -> Iterator[tuple[int, str]]:
        """Each line, and its cell."""
        for index, line in enumerate(self.lines.tolist()):
            if self.column is None or self.rows is None:
                yield line, ""
            else:
                yield line, self.column.text(self.rows[index])


@dataclass(frozen=True)
class Reading:
    """`claims` is None while a question is open, or if no row is a claim.

    `left_out` lists the rows by reason, and `used` counts the rest. `repeats` and `undated` are
    among those used. `done` says how the table was read, where that was not row by row.
    `households` counts those that claimed, where a column names them and `membership` is unknown.
    """

    table: ClaimsTable
    claims: Claims | None
    questions: list[Ambiguity]
    assumed: list[Ambiguity]
    done: list[str]
    used: int
    left_out: list[tuple[str, RowGroup]]
    repeats: RowGroup
    undated: RowGroup
    statuses: dict[str, int]
    skipped: list[str]
    currencies: list[str]
    joined: list[list[str]] = field(default_factory=list)
    households: list[int] | None = None
    membership: Membership | None = None

    @property
    def members(self) -> int:
        """How many there are, with those that had no claim."""
        claimed = self.claims.names if self.claims else ()
        return max(len(claimed), len(self.membership.members) if self.membership else 0)

    @property
    def months(self) -> float | None:
        """The time observed, if the table tells."""
        dated = self.claims and months_observed(self.claims)
        return dated or (self.membership.months if self.membership else None)


class RowAccount:
    """The rows that are still in use, as the steps of a reading leave others out."""

    def __init__(self, table: ClaimsTable, choices: Choices, done: list[str]) -> None:
        self.table, self.choices, self.done = table, choices, done
        self.columns = {
            role: EncodedColumn(table.columns[index], table.lines)
            for role, index in choices.columns.items()
        }
        self.used, self.refunds = np.ones(len(table.lines), bool), np.zeros(len(table.lines), bool)
        self.repeat_of = EncodedColumn(table.repeat_of.astype(float).tolist(), table.lines)
        self.questions: list[Ambiguity] = []
        self.assumed: list[Ambiguity] = []
        self._left_out: list[tuple[str, Flags, EncodedColumn | None]] = []

    def label(self, role: str) -> str:
        """A column's heading as the file has it, or else its letter."""
        index = self.choices.columns[role]
        return self.table.headers[index] or self.table.labels[index]

    def leave_out(self, reason: str, rows: Flags, column: EncodedColumn | None = None) -> None:
        if (rows := rows & self.used).any():
            self._left_out.append((reason, rows, column))
            self.used = self.used & ~rows

    def answered(self, found: Found, question: Ambiguity | None) -> Found:
        """What a column was read as, having noted the question that it raised."""
        self.questions += [question] if question else []
        return found

    def ask(self, topic: str, row: int, cell: str, ways: dict[str, str]) -> str | None:
        """The user's answer, or None. The first of the `ways` is the one that may be assumed."""
        answer = self.choices.answers.get(topic)
        answer, asked = (answer if answer in ways else None), self.questions
        if answer is None and self.choices.assume:
            answer, asked = next(iter(ways)), self.assumed
        asked.append(Ambiguity(topic, int(self.table.lines[row]), cell, ways, answer))
        return answer

    def _group(self, flags: Flags, column: EncodedColumn | None) -> RowGroup:
        # An unfolded table has several rows for one line.
        rows = np.flatnonzero(flags)
        lines, first = np.unique(self.table.lines[rows], return_index=True)
        return RowGroup(lines, rows[first], column)

    def reading(
        self, statuses: dict[str, int], skipped: list[str], currencies: list[str], undated: Flags
    ) -> Reading:
        table = self.table
        groups = [("title", RowGroup(table.title_lines)), ("blank", RowGroup(table.blank_lines))]
        told = used = np.unique(table.lines[self.used])
        for reason, rows, column in self._left_out:
            if self.choices.across and reason in {"no_amount", "zero"}:
                rows = rows & ~np.isin(table.lines, told)
                told = np.append(told, table.lines[rows])
            groups.append((reason, self._group(rows, column)))
        return Reading(
            table=table,
            claims=None,
            questions=self.questions,
            assumed=self.assumed,
            done=self.done,
            used=len(used),
            left_out=[(reason, group) for reason, group in groups if len(group.lines)],
            repeats=self._group(self.used & (table.repeat_of > 0), self.repeat_of),
            undated=self._group(self.used & undated, self.columns.get("date")),
            statuses=statuses,
            skipped=skipped,
            currencies=currencies,
        )
