"""A block of cells from a spreadsheet, as typed entries."""

import csv
import io
from collections.abc import Sequence

from pool_model.design.polytope import Cell
from pool_model.editing.draft import Draft, key_of
from pool_model.editing.shares import share_key
from pool_model.errors import InputError
from pool_model.limits import MAX_MEMBERS
from pool_model.numbers import decimal_mark, in_percent, is_ambiguous, parse_number, readings

Block = list[list[str]]
# Spreadsheets run a cell that starts with one of these, unless an apostrophe leads it.
_FORMULA = ("'=", "'+", "'-", "'@")


def member_fields(draft: Draft) -> list[str]:
    """The columns of the members table, in order."""
    fields = ["name", "count", "claim_rate", "severity/claim_mean", "severity/family", "reserve"]
    return [*fields, "contribution", *(["shock_exposure"] if draft.scenario.common_shock else [])]


def read_block(text: str) -> Block:
    """Rows of equal length. Spreadsheets put a tab between cells."""
    text = text.strip("\r\n")
    if max(text.count("\n"), text.count("\r")) > MAX_MEMBERS + 1:
        raise InputError(f"The pasted block has more than {MAX_MEMBERS} rows, which is the limit.")
    delimiter = "\t" if "\t" in text or ";" not in text else ";"
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    except csv.Error as error:
        raise InputError("The pasted text is not a block of cells.") from error
    width = max(map(len, rows), default=0)
    if width > MAX_MEMBERS + 1:
        raise InputError(f"The pasted block has {width:,} columns; the limit is {MAX_MEMBERS}.")
    return [row + [""] * (width - len(row)) for row in rows] if width else [[""]]


def share_entries(draft: Draft, at: Cell, block: Block) -> dict[str, str]:
    """A block that has the members' names round it lands by name, wherever it is pasted."""
    names = {member.name.strip(): index for index, member in enumerate(draft.scenario.members)}
    top, side = [cell.strip() for cell in block[0][1:]], [row[0].strip() for row in block[1:]]
    rows: Sequence[int] = range(at[0], at[0] + len(block))
    columns: Sequence[int] = range(at[1], at[1] + len(block[0]))
    named = top and side and all(name in names for name in top + side)
    if named and not readings(block[0][0].strip("% ")):
        rows, columns = [names[name] for name in side], [names[name] for name in top]
        block = [row[1:] for row in block[1:]]
    size = len(names)
    if max(*rows, *columns) >= size:
        raise InputError(
            f"The pasted block has {len(rows)} × {len(columns)} cells, but from this cell there is "
            f"room for {max(size - at[0], 0)} × {max(size - at[1], 0)}. Nothing was changed."
        )
    percent = in_percent(cell for row in block for cell in row)
    return {
        share_key(draft.rule, (row, column)): f"{text}%" if percent and readings(text) else text
        for row, cells in zip(rows, block, strict=True)
        for column, text in zip(columns, cells, strict=True)
    }


def member_rows(draft: Draft, at: Cell, block: Block) -> Block:
    """The block less a heading row, checked to fit the columns."""
    room = max(len(member_fields(draft)) - at[1], 0)
    if len(block[0]) > room:
        raise InputError(
            f"The pasted block has {len(block[0])} columns, but from this cell there is room for "
            f"{room}. Nothing was changed."
        )
    has_numbers = [any(readings(cell) for cell in row) for row in block[:2]]
    return block[1:] if has_numbers == [False, True] and len(block[0]) > 1 else block


def member_entries(draft: Draft, at: Cell, block: Block) -> dict[str, str]:
    mark = decimal_mark(cell for row in block for cell in row)
    entries = {}
    for row, cells in enumerate(block, at[0]):
        for field, text in zip(member_fields(draft)[at[1] :], cells, strict=False):
            if field == "name":
                text = text[1:] if text.startswith(_FORMULA) else text
            elif mark and is_ambiguous(text):
                text = repr(parse_number(text, mark))
            entries[key_of("members", row, field)] = text
    return entries
