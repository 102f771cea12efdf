"""Stops at a cell that matters, but holds an error or a formula with no saved result.

Such cells are told by their text, which is all that comes back from the browser.
"""

from collections.abc import Mapping, Sequence

from pool_model.claims.table import ClaimsTable
from pool_model.claims.total_rows import PLAIN
from pool_model.support.errors import InputError, Problem
from pool_model.tables.header import is_number
from pool_model.tables.headings import Heading, read_heading
from pool_model.tables.member_columns import lists_members
from pool_model.tables.sheet import NO_RESULT, ErrorValue, NoResult, cell_place, is_blank, match_key

_ERRORS = ("DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!", "SPILL!", "CALC!")
_UNKNOWN = {NO_RESULT, *(f"#{error}" for error in _ERRORS)}
# An error in one of these is listed or asked about. In any other it would pass for a name.
_TOLD = {"amount", "date", "status", "kind"}
_OTHER_MONEY = ("patient", "deductible", "cover", "limit", "reserve", "dues", "income", "other")


def check_cells(table: ClaimsTable, columns: Mapping[str, int], across: Sequence[int]) -> None:
    """Raises InputError for the first such cell in a column in use, unless it is in a total."""
    used = [*columns.items(), *(("amount", index) for index in across)]
    used = [(role, index) for role, index in used if index in table.columns]
    # A report date that cannot be read only leaves its claim out of the estimate of the delay.
    used = [(role, index) for role, index in used if role != "reported"]
    for role, index in used:
        cells, refused = table.columns[index], {NO_RESULT} if role in _TOLD else _UNKNOWN
        if refused.isdisjoint(cells):
            continue
        # Below the last entry, formulas are sums, or wait for rows that are yet to be typed.
        rows = range(len(cells))
        typed = (r for r in reversed(rows) if any(_is_known(table, i, r) for _, i in used))
        for row in rows[: next(typed, len(rows)) + 1]:
            if cells[row] in refused and table.marks[row] == PLAIN:
                raise _refusal(table, index, row)


def check_columns(table: ClaimsTable, named: Sequence[str]) -> None:
    """Raises InputError for a column that would be used, if most of its values were not unknown.

    Otherwise what was claimed could stand in for what was paid, or a rejected claim could count.
    """
    samples = {i: [c for c in cells[:200] if not is_blank(c)] for i, cells in table.columns.items()}
    lost = [i for i, s in samples.items() if 2 * sum(cell in _UNKNOWN for cell in s) > len(s)]
    top = zip(*(cells[:30] for cells in table.columns.values()), strict=True)
    if not lost or lists_members([table.headers, *top]):
        return
    headings = {index: read_heading(table.headers[index]) for index in samples}
    known = [index for index, sample in samples.items() if sample and index not in lost]
    money = [index for index in known if any(map(is_number, samples[index][:10]))]
    chosen = any(match_key(table.headers[i]) in map(match_key, named) for i in money)
    best = max((_paid_rank(headings[index]) for index in money), default=0)
    for index in lost:
        heading = headings[index]
        counts = heading.has("exposure") or (heading.has("claims") and heading.has("count", "id"))
        sole = all(headings[other].ideas != heading.ideas for other in known)
        if (_paid_rank(heading) > best and not chosen) or (
            sole and (counts or heading.has("status"))
        ):
            row = next(row for row, cell in enumerate(table.columns[index]) if cell in _UNKNOWN)
            raise _refusal(table, index, row)


def _paid_rank(heading: Heading) -> int:
    """How near a heading's money is to what the scheme paid."""
    if heading.has(*_OTHER_MONEY, "date", "period", "id", "rate"):
        return 0
    if heading.has("asked"):
        return 1
    ranks = {"paid": 4, "approved": 3, "amount": 2, "cost": 2, "claim": 2, "total": 2}
    return max((ranks.get(idea, 0) for idea in heading.ideas), default=0)


def _is_known(table: ClaimsTable, index: int, row: int) -> bool:
    cell = table.columns[index][row]
    return not (is_blank(cell) or cell in _UNKNOWN or table.marks[row] != PLAIN)


def _refusal(table: ClaimsTable, index: int, row: int) -> InputError:
    cell, line = table.columns[index][row], int(table.lines[row])
    sheet, before = next((each for each in reversed(table.sheets) if line > each[1]), ("", 0))
    fault = (NoResult("") if cell == NO_RESULT else ErrorValue(cell)).fault
    return InputError(Problem(fault, cell_place(sheet, line - before, index)))
