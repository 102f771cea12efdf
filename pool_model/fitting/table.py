"""A sheet of claims as named columns, with what can only be seen from whole rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pool_model.fitting.columns import find_header, guess_columns, header_rank
from pool_model.formats.cells import column_letters
from pool_model.formats.tables import MAX_ROWS, Cell, Sheet, cell_text, match_key
from pool_model.language.phrases import quote
from pool_model.support.arrays import Flags, Indices
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_MEMBERS

MAX_COLUMNS = 500
MAX_STATUSES = 30
TOTAL_WORD = re.compile(
    r"\b(?:(?:grand|sub|sous)[- ]?)?(?:totale?s?|totaal|totaux|sum|summe|somme|suma|soma|gesamt"
    r"(?:summe|ergebnis)?|jumla|jumlah|итого|всего|المجموع|الإجمالي|合计|合計|average)"
    r"(?: g[eé]n[eé]ral| geral| kuu)?\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Table:
    """The rows under the header. `columns` may hold only those in use, by index.

    For each row: its line, the line of an earlier row that it repeats (or 0), whether its first
    cell has a word like “total”, and whether it has more cells than the header.
    """

    headers: tuple[str, ...]
    columns: dict[int, Sequence[Cell]]
    lines: Indices
    twins: Indices
    labelled: Flags
    overlong: Flags
    blank_lines: Indices
    title_lines: Indices

    def guess(self, given: dict[str, int] | None = None) -> dict[str, int]:
        chosen = guess_columns(self.headers, list(self.columns.values()), given)
        guessed = "status" in chosen and "status" not in (given or {})
        if guessed and len(set(self.columns[chosen["status"]])) > MAX_STATUSES:
            del chosen["status"]
        return chosen


def choose_sheet(sheets: Sequence[Sheet], name: str | None, named: Sequence[str] = ()) -> Sheet:
    """The sheet with this name, or else the one that looks most like a list of claims."""
    if name is None:
        return max(sheets, key=lambda sheet: _promise(sheet, named)) if sheets[1:] else sheets[0]
    for sheet in sorted(sheets, key=lambda sheet: sheet.name != name):
        if match_key(sheet.name) == match_key(name) or not sheet.name:
            return sheet
    listed = ", ".join(quote(sheet.name) for sheet in sheets[:40])
    raise InputError(f"There is no sheet {quote(name)}. The sheets are {listed}.")


def _promise(sheet: Sheet, named: Sequence[str]) -> tuple[int, bool, bool, bool, int]:
    top = [row[:40] for row in sheet.rows[:30]]
    header = find_header(top, named)
    headers = [""] * len(top[0]) if header is None else list(map(cell_text, top[header]))
    roles = guess_columns(headers, list(zip(*top, strict=True)))
    has = len(set(map(match_key, named)) & set(map(match_key, headers)))
    return has, not sheet.hidden, "amount" in roles, "date" in roles, len(sheet.rows)


def claims_table(sheet: Sheet, named: Sequence[str] = ()) -> Table:
    """`named` are columns that the user has named, which helps to find the header."""
    if (width := len(sheet.rows[0])) > MAX_COLUMNS:
        raise InputError(f"The table has {width:,} columns; the limit is {MAX_COLUMNS}.")
    header = find_header(sheet.rows, named)
    start = 0 if header is None else header + 1
    rows, lines = sheet.rows[start:], sheet.lines[start:]
    if not rows:
        raise InputError("The table has a header but no claims. Add one row for each claim.")
    if width < 2:
        raise InputError(
            "The table has one column. It needs one for the member and one for the amount."
        )
    if len(rows) > MAX_ROWS:
        raise InputError(f"The table has {len(rows):,} rows; the limit is {MAX_ROWS:,}.")
    widths = sheet.widths[start:]
    usual = Counter(widths).most_common(1)[0][0] if header is None else sheet.widths[header]
    overlong = [
        size > usual and any(map(cell_text, row[usual:]))
        for size, row in zip(widths, rows, strict=True)
    ]
    first_line: dict[tuple[Cell, ...], int] = {}
    firsts = np.array(list(map(first_line.setdefault, map(tuple, rows), lines)))
    del first_line
    labels = [row[0] or next(filter(None, row), "") for row in rows]
    totals = {cell for cell in set(labels) if isinstance(cell, str) and TOTAL_WORD.search(cell)}
    return Table(
        headers=_headers([""] * width if header is None else sheet.rows[header]),
        columns={index: [row[index] for row in rows] for index in range(width)},
        lines=np.array(lines),
        twins=np.where(firsts < lines, firsts, 0),
        labelled=np.array([label in totals for label in labels]),
        overlong=np.array(overlong),
        blank_lines=np.array(
            [line for line in sheet.blank_lines if line > sheet.lines[header or 0]], np.intp
        ),
        title_lines=np.array(sheet.lines[: header or 0], np.intp),
    )


def _headers(cells: Sequence[Cell]) -> tuple[str, ...]:
    names = [" ".join(cell_text(cell).split())[:100] for cell in cells]
    uses = Counter(names)
    return tuple(
        f"Column {column_letters(i)}"
        if not name
        else f"{name} (column {column_letters(i)})"
        if uses[name] > 1
        else name
        for i, name in enumerate(names)
    )


def grouping_columns(table: Table) -> dict[int, int]:
    """Columns that could group the members, each with its number of values, likeliest first."""
    found = {}
    for index, cells in table.columns.items():
        if (
            len(set(cells[:2000])) <= 2 * MAX_MEMBERS
            and len(values := set(cells)) <= 2 * MAX_MEMBERS
        ):
            size = len(set(map(match_key, values)) - {""})
            if 1 < size <= MAX_MEMBERS:
                found[index] = size
    ranked = sorted(
        found,
        key=lambda i: (
            -header_rank(table.headers[i], "member"),
            cell_text(table.columns[i][0]).isdigit(),
        ),
    )
    return {index: found[index] for index in ranked}
