"""Turns a sheet into columns, noting first what needs whole rows: repeats and total labels."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pool_model.fitting.columns import find_header, guess_columns, header_rank
from pool_model.formats.cells import column_letters
from pool_model.formats.tables import MAX_ROWS, Cell, Sheet, cell_text, match_key
from pool_model.language.messages import tr
from pool_model.language.phrases import quote, some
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
class ClaimsTable:
    """The rows under the header. `columns` may hold only those in use, by index.

    For each row: its line, the line of an earlier row that it repeats (or 0), whether its first
    cell has a word like “total”, and whether it has more cells than the header.
    """

    headers: tuple[str, ...]
    columns: dict[int, Sequence[Cell]]
    lines: Indices
    repeat_of: Indices
    has_total_word: Flags
    overlong: Flags
    blank_lines: Indices
    title_lines: Indices

    @cached_property
    def labels(self) -> list[str]:
        """The headers as shown. One that is blank or repeated is told apart by its letter."""
        labels = list(self.headers)
        for index, name in enumerate(self.headers):
            letter = column_letters(index)
            if not name:
                labels[index] = tr("Column {letter}", letter=letter)
            elif self.headers.count(name) > 1:
                labels[index] = tr("{name} (column {letter})", name=name, letter=letter)
        return labels

    def guess(self, given: dict[str, int] | None = None) -> dict[str, int]:
        """The column index for each role: those `given`, and the likeliest for the rest."""
        chosen = guess_columns(self.headers, list(self.columns.values()), given)
        guessed = "status" in chosen and "status" not in (given or {})
        if guessed and len(set(self.columns[chosen["status"]])) > MAX_STATUSES:
            del chosen["status"]
        return chosen


def choose_sheet(sheets: Sequence[Sheet], name: str | None, named: Sequence[str] = ()) -> Sheet:
    """The sheet with this name, or else the one that looks most like a list of claims."""
    if name is None:
        return (
            max(sheets, key=lambda sheet: _sheet_score(sheet, named)) if sheets[1:] else sheets[0]
        )
    for sheet in sorted(sheets, key=lambda sheet: sheet.name != name):
        if match_key(sheet.name) == match_key(name) or not sheet.name:
            return sheet
    known = some([quote(sheet.name) for sheet in sheets], 40)
    raise InputError(
        tr("There is no sheet {name}. The sheets are {known}.", name=quote(name), known=known)
    )


def _sheet_score(sheet: Sheet, named: Sequence[str]) -> tuple[int, bool, bool, bool, int]:
    top = [row[:40] for row in sheet.rows[:30]]
    header = find_header(top, named)
    headers = [""] * len(top[0]) if header is None else list(map(cell_text, top[header]))
    roles = guess_columns(headers, list(zip(*top, strict=True)))
    has = len(set(map(match_key, named)) & set(map(match_key, headers)))
    return has, not sheet.hidden, "amount" in roles, "date" in roles, len(sheet.rows)


def claims_table(sheet: Sheet, named: Sequence[str] = ()) -> ClaimsTable:
    """The table under the likeliest header. Columns that the user has `named` help to find it."""
    too_wide = len(sheet.rows[0]) > MAX_COLUMNS
    return table_under(None if too_wide else find_header(sheet.rows, named), sheet)


def table_under(header: int | None, sheet: Sheet) -> ClaimsTable:
    """The table under the row with this index, or the whole sheet if it has no header."""
    if (width := len(sheet.rows[0])) > MAX_COLUMNS:
        raise InputError(
            tr("The table has {count} columns; the limit is {most}.", count=width, most=MAX_COLUMNS)
        )
    start = 0 if header is None else header + 1
    rows, lines = sheet.rows[start:], sheet.lines[start:]
    if not rows:
        raise InputError(tr("The table has a header but no claims. Add one row for each claim."))
    if width < 2:
        raise InputError(
            tr("The table has one column. It needs one for the member and one for the amount.")
        )
    if len(rows) > MAX_ROWS:
        raise InputError(
            tr("The table has {count} rows; the limit is {most}.", count=len(rows), most=MAX_ROWS)
        )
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
    headers = [""] * width if header is None else sheet.rows[header]
    return ClaimsTable(
        headers=tuple(" ".join(cell_text(cell).split())[:100] for cell in headers),
        columns={index: [row[index] for row in rows] for index in range(width)},
        lines=np.array(lines),
        repeat_of=np.where(firsts < lines, firsts, 0),
        has_total_word=np.array([label in totals for label in labels]),
        overlong=np.array(overlong),
        blank_lines=np.array(
            [line for line in sheet.blank_lines if line > sheet.lines[header or 0]], np.intp
        ),
        title_lines=np.array(sheet.lines[: header or 0], np.intp),
    )


def grouping_columns(table: ClaimsTable) -> dict[int, int]:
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
