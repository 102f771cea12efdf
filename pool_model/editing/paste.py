"""A block of cells from a spreadsheet, as typed entries."""

import csv
import io
from collections.abc import Sequence
from itertools import zip_longest

from pool_model.editing.draft import Draft, key_of
from pool_model.editing.shares import share_key
from pool_model.formats.cells import is_total
from pool_model.formats.member_table import meaning
from pool_model.formats.tables import match_key
from pool_model.language import tr, tr_plural
from pool_model.language.parsing import (
    decimal_mark,
    in_percent,
    is_ambiguous,
    is_share,
    parse_number,
    readings,
)
from pool_model.language.phrases import quote
from pool_model.optimisation.polytope import Cell
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_MEMBERS

Block = list[list[str]]
# Spreadsheets run a cell that starts with one of these, unless an apostrophe leads it.
_FORMULA = ("'=", "'+", "'-", "'@")


def member_fields(draft: Draft) -> list[str]:
    """The columns of the members table, in order."""
    fields = ["name", "count", "claim_rate", "severity/mean", "severity/family", "reserve"]
    fields += ["contribution"] + ["shock_exposure"] * bool(draft.scenario.common_shock)
    return [*fields, *["subsidy"] * bool(draft.pool.subsidy.any()), "severity/limit"]


def read_block(text: str) -> Block:
    """Rows of equal length. Spreadsheets put a tab between cells."""
    # In a single column an empty line is an empty cell, and keeps its place.
    text = text.strip("\r\n") if "\t" in text else text.removesuffix("\n").removesuffix("\r")
    text += "\n" * text.endswith("\n")
    if max(text.count("\n"), text.count("\r")) > MAX_MEMBERS + 1:
        raise InputError(
            tr(
                "The pasted block has more than {limit} rows, which is the limit.",
                limit=MAX_MEMBERS,
            )
        )
    delimiter = "\t" if "\t" in text or ";" not in text else ";"
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    except csv.Error as error:
        raise InputError(tr("The pasted text is not a block of cells.")) from error
    width = max(map(len, rows), default=0)
    if width > MAX_MEMBERS + 1:
        raise InputError(
            tr(
                "The pasted block has {count} columns; the limit is {limit}.",
                count=width,
                limit=MAX_MEMBERS,
            )
        )
    return [row + [""] * (width - len(row)) for row in rows] if width else [[""]]


def share_entries(draft: Draft, at: Cell, block: Block) -> dict[str, str]:
    """An entry for each pasted share, from `at` on. Members' names as labels override `at`."""
    names = {match_key(member.name): index for index, member in enumerate(draft.scenario.members)}
    exactly = {member.name.strip(): index for index, member in enumerate(draft.scenario.members)}

    def find(label: str) -> int | None:
        return exactly.get(label.strip(), names.get(match_key(label)))

    def are_labels(cells: list[str]) -> bool:
        return any(cell.strip() for cell in cells) and not any(map(is_share, cells))

    def places(labels: list[str], start: int, length: int) -> Sequence[int]:
        found = [index for label in labels if (index := find(label)) is not None]
        if found and len(set(found)) < len(labels):
            odd = next(x for x in labels if find(x) is None or found.count(find(x) or 0) > 1)
            raise InputError(
                tr(
                    "In the pasted block, {name} is not a member or is there twice. "
                    "Nothing was changed.",
                    name=quote(odd),
                )
            )
        return found or range(start, start + length)

    # Members may be called 1, 2, 3: then only the corner tells names from shares.
    edges = [*block[0][1:], *(row[0] for row in block[1:])]
    framed = not is_share(block[0][0]) and all(find(label) is not None for label in edges)
    wide, tall = len(block[0]) > 1, len(block) > 1
    has_shares = any(is_share(cell) for row in block for cell in row)
    down = int(has_shares and tall and wide and (framed or are_labels(block[0])))
    across = int(has_shares and wide and tall and (framed or are_labels([r[0] for r in block])))
    top = block[0][across:] if down else []
    side = [row[0] for row in block[down:]] if across else []
    block = [row[across:] for row in block[down:]]
    rows, columns = places(side, at[0], len(block)), places(top, at[1], len(block[0]))
    size = draft.pool.size
    if max(*rows, *columns) >= size:
        raise InputError(
            tr(
                "The pasted block has {block} cells, but from this cell there is room for {room}. "
                "Nothing was changed.",
                block=f"{len(rows)} × {len(columns)}",
                room=f"{max(size - at[0], 0)} × {max(size - at[1], 0)}",
            )
        )
    percent = in_percent(cell for row in block for cell in row)
    return {
        share_key(draft.rule, (row, column)): f"{text}%" if percent and readings(text) else text
        for row, cells in zip(rows, block, strict=True)
        for column, text in zip(columns, cells, strict=True)
    }


def member_rows(draft: Draft, column: int, block: Block) -> tuple[list[dict[str, str]], list[str]]:
    """Each row's texts by field, and the headings that were not understood.

    Columns with headings are matched by heading. Others fill the table from `column` on.
    """
    fields: Sequence[str | None] = member_fields(draft)[column:]
    width, unread = len(block[0]), []
    if width > 1:
        block = [row for row in block if any(cell.strip() for cell in row)] or block
    readable = [*member_fields(draft), "severity/cv", "subsidy"]
    known = {name.rpartition("/")[2]: name for name in readable}
    meant = [known.get(meaning(c) or "") for c in block[0]]
    numbers = [any(map(readings, row)) for row in block[:2]]
    if numbers[1:] and not numbers[0] and (all(meant) or (numbers[1] and width > 1)):
        # Headings that are mostly unknown, as in another language, stand for the usual columns.
        understood = 2 * sum(map(bool, meant)) >= sum(bool(cell.strip()) for cell in block[0])
        moved = any(name not in (None, there) for name, there in zip_longest(meant, fields))
        if understood or moved:
            fields = [None if name in meant[:i] else name for i, name in enumerate(meant)]
            unread = [c for c, name in zip(block[0], fields, strict=True) if c and not name]
        block = block[1:]
    if width > len(fields):
        raise InputError(
            tr_plural(
                "The pasted block has {count} column, but from this cell there is room for {room}. "
                "Nothing was changed.",
                "The pasted block has {count} columns, but from this cell there is room for "
                "{room}. Nothing was changed.",
                width,
                room=len(fields),
            )
        )
    rows = [{name: c for name, c in zip(fields, row, strict=False) if name} for row in block]
    return rows, unread


def ends_in_total(draft: Draft, rows: list[dict[str, str]]) -> bool:
    name = rows[-1].get("name", "")
    members = {match_key(member.name) for member in draft.scenario.members}
    return len(rows) > 1 and is_total(name) and match_key(name) not in members


def member_entries(first: int, rows: list[dict[str, str]]) -> dict[str, str]:
    mark = decimal_mark(text for row in rows for name, text in row.items() if name != "name")
    entries = {}
    for index, row in enumerate(rows, first):
        # A spread belongs to its family, so it comes last; and some families have none.
        for field in sorted(row, key=lambda name: name == "severity/cv"):
            text = row[field]
            if field == "name":
                text = text[1:] if text.startswith(_FORMULA) else text
            elif mark and is_ambiguous(text):
                text = repr(parse_number(text, mark))
            if text.strip() or field != "severity/cv":
                entries[key_of("members", index, field)] = text
    return entries
