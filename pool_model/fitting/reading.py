"""Sorts a table's rows into claims and rows left out, so that each is accounted for."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from pool_model.fitting.cells import Ambiguity, EncodedColumn
from pool_model.fitting.dates import day_number, span_covered
from pool_model.fitting.records import CLAIMS_LOST, SMALLEST_CLAIM, Claims
from pool_model.fitting.table import MAX_STATUSES, TOTAL_WORD, ClaimsTable
from pool_model.formats.tables import Cell, cell_text, match_key
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import quote
from pool_model.support.arrays import Flags, Floats, Indices
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_AMOUNT

_NOT_CHOSEN = {
    "member": Message("Choose the column that holds the member."),
    "amount": Message("Choose the column that holds the amount."),
}
_ALSO_THE_AMOUNT = {
    "member": Message("The column {name} cannot be both the member and the amount."),
    "date": Message("The column {name} cannot be both the date and the amount."),
}


@dataclass(frozen=True)
class Choices:
    """How to read a table: a column index for each role in use, and the user's answers.

    `keep` lists the statuses that count, or is None for all but those in `skip`.
    """

    columns: dict[str, int]
    keep: tuple[str, ...] | None = None
    skip: tuple[str, ...] = ()
    decimal: str | None = None
    date_order: str | None = None
    drop_repeats: bool = False


@dataclass(frozen=True)
class RowGroup:
    """Rows that share a fault, with the column that holds the cells at fault, if one does."""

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

    `left_out` is keyed by reason. `repeats` and `undated` are among the claims used. `households`
    counts each member's distinct households, where a column names them.
    """

    claims: Claims | None
    questions: list[Ambiguity]
    left_out: dict[str, RowGroup]
    repeats: RowGroup
    undated: RowGroup
    statuses: dict[str, int]
    statuses_used: list[str]
    currencies: list[str]
    joined: list[list[str]] = field(default_factory=list)
    households: list[int] | None = None


def read_claims(table: ClaimsTable, choices: Choices) -> Reading:
    """Each row is used, or left out for the first reason that applies to it."""
    columns = _columns(table, choices)
    member, paid, status = columns["member"], columns["amount"], columns.get("status")
    amount, amount_question = paid.amounts(choices.decimal)
    dates, date_question = (
        columns["date"].dates(choices.date_order) if "date" in columns else ([], None)
    )
    day = np.full(len(amount), np.nan)
    if dates:
        day = np.array([when and day_number(when.first) for when in dates], float)
        day = day[columns["date"].codes]

    used, left_out = np.ones(len(amount), bool), {}

    def among_used(flags: Flags, column: EncodedColumn | None) -> RowGroup:
        rows = np.flatnonzero(flags & used)
        return RowGroup(table.lines[rows], rows, column)

    def leave_out(reason: str, flags: Flags, column: EncodedColumn | None = None) -> None:
        left_out[reason] = among_used(flags, column)
        used[flags] = False

    left_out["title"], left_out["blank"] = RowGroup(table.title_lines), RowGroup(table.blank_lines)
    leave_out("total", _totals(table, member, amount, day), paid)
    leave_out("overlong", table.overlong)
    statuses: dict[str, int] = {}
    if status:
        statuses, unwanted = _filter(status, used, choices)
        leave_out("status", unwanted, status)
    leave_out("no_member", member.where(lambda cell: not match_key(cell).strip("-–—")))
    leave_out("no_amount", paid.blank())
    leave_out("unreadable", ~(amount <= MAX_AMOUNT), paid)
    leave_out("negative", amount < 0, paid)
    leave_out("zero", amount < SMALLEST_CLAIM)
    repeat_of = EncodedColumn(table.repeat_of.astype(float).tolist(), table.lines)
    if choices.drop_repeats:
        leave_out("repeat", table.repeat_of > 0, repeat_of)

    reading = Reading(
        claims=None,
        questions=[question for question in (amount_question, date_question) if question],
        left_out={reason: rows for reason, rows in left_out.items() if len(rows.lines)},
        repeats=among_used(table.repeat_of > 0, repeat_of),
        undated=among_used(np.isnan(day) & bool(dates), columns.get("date")),
        statuses=statuses,
        statuses_used=status.names(used)[0] if status else [],
        currencies=paid.currencies(table.headers[choices.columns["amount"]]),
    )
    if not used.any() or any(question.answer is None for question in reading.questions):
        return reading
    names, index, joined = member.names(used)
    claims = Claims(tuple(names), index, amount[used])
    if (dated := used & ~np.isnan(day)).any():
        seen = {dates[code] for code in np.unique(columns["date"].codes[dated]).tolist()}
        span, precision = span_covered(list(filter(None, seen)), int(dated.sum()))
        claims = replace(claims, day=day[used], span=span, precision=precision)
    households = None
    if "household" in columns:
        pairs = np.unique(index * len(used) + columns["household"].names(used)[1])
        households = np.bincount(pairs // len(used)).tolist()
    return replace(reading, claims=claims, joined=joined, households=households)


def _columns(table: ClaimsTable, choices: Choices) -> dict[str, EncodedColumn]:
    for role, cause in _NOT_CHOSEN.items():
        if role not in choices.columns:
            raise InputError(cause())
    if not set(choices.columns.values()) <= set(table.columns):
        raise InputError(CLAIMS_LOST())
    amount = choices.columns["amount"]
    for role, cause in _ALSO_THE_AMOUNT.items():
        if choices.columns.get(role) == amount:
            raise InputError(cause(name=quote(table.labels[amount])))
    return {
        role: EncodedColumn(table.columns[i], table.lines) for role, i in choices.columns.items()
    }


def _filter(status: EncodedColumn, used: Flags, choices: Choices) -> tuple[dict[str, int], Flags]:
    """How many rows have each status, and which rows have one that is not kept."""
    names, index, _ = status.names(used)
    if len(names) > MAX_STATUSES:
        cause = tr(
            "The column to filter on has {count} different values; the limit is {most}. "
            "Choose a column such as a status, or none.",
            count=len(names),
            most=MAX_STATUSES,
        )
        raise InputError(Problem(cause, path=("status",)))
    kept = set(map(match_key, names if choices.keep is None else choices.keep))
    kept -= set(map(match_key, choices.skip))
    unwanted = np.zeros(len(used), bool)
    unwanted[used] = np.array([match_key(name) not in kept for name in names], bool)[index]
    return dict(zip(names, np.bincount(index).tolist(), strict=True)), unwanted


def _totals(table: ClaimsTable, member: EncodedColumn, amount: Floats, day: Floats) -> Flags:
    """Rows that add others up. A word alone is not enough: a member may be “Total Care”."""
    keys = set(map(match_key, member.distinct))

    def is_label(cell: Cell) -> bool:
        rest, words = TOTAL_WORD.subn("", cell_text(cell))
        rest = match_key(rest).strip(":.*-=()")
        return bool(words) and (not rest or rest in keys)

    labels, nameless = member.where(is_label), member.blank()
    # The other words are names too: Suma is a person, and Jumla a district.
    totals = labels & member.where(lambda cell: "total" in cell_text(cell).lower())
    worded = table.has_total_word | member.where(lambda cell: TOTAL_WORD.search(cell_text(cell)))
    lone = np.bincount(member.codes)[member.codes] == 1
    undated = np.isnan(day)
    totals |= worded & (nameless | (undated & ~undated.all() & (lone | labels)))
    totals[-1] |= labels[-1] and lone[-1] and undated[-1]
    suspects = totals | worded | nameless
    suspects[-1] |= len(amount) > 5 and lone[-1] and undated[-1]
    sums = np.cumsum(np.where(suspects | ~(np.abs(amount) <= MAX_AMOUNT), 0, amount))
    since, last = 0.0, -1
    for row in np.flatnonzero(suspects).tolist():
        close = min(abs(amount[row] - sums[row]), abs(amount[row] - sums[row] + since)) < 0.011
        if totals[row] or (
            close
            and amount[row] > 0
            and (row - last > 2 or not worded[row] or (labels[row] and undated[row]))
        ):
            totals[row], since, last = True, sums[row], row
    return totals
