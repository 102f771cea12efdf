"""Finds a table's header: one row, or two, below any titles."""

import re
import statistics
from collections.abc import Sequence
from itertools import pairwise

from pool_model.fitting.dates import date_readings, period_in
from pool_model.formats.headings import naming_rank, read_heading
from pool_model.formats.tables import Cell, cell_text, match_key
from pool_model.language.parsing import readings

# Joins the two rows of a heading, as in "Amount: Paid".
BETWEEN_ROWS = ": "
_THOUSANDS = re.compile(r"\D*000\D*")
_TOPICS = (
    ("claim", "claims", "amount", "paid", "approved", "asked", "cost", "value", "total", "mean"),
    ("date", "period"),
    ("status",),
)


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(readings(cell))


def is_value(cell: Cell) -> bool:
    return is_number(cell) or bool(date_readings(cell))


def _topics(cells: Sequence[Cell]) -> int:
    """How many of member, amount, date and status these headings speak of."""
    headings = [read_heading(cell) for cell in cells if isinstance(cell, str)]
    found = sum(any(heading.has(*ideas) for heading in headings) for ideas in _TOPICS)
    return found + any(map(naming_rank, headings))


def _values(cells: Sequence[Cell]) -> int:
    """How many cells are numbers or dates. A run of years or months is headings, not values."""
    values = [c for c in cells if is_value(c) and not _THOUSANDS.fullmatch(cell_text(c))]
    periods = [period_in(cell) for cell in values]
    days = [period[0] for period in periods if period]
    steps = {round((later - day).days / 30.4) for day, later in pairwise(days)}
    runs = len(days) == len(values) > 1 and len(steps) == 1 and abs(steps.pop()) in {1, 3, 6, 12}
    # Two exact days a month apart are more likely a claim's own.
    exact = any(re.search(r"\d\D+\d+\D+\d", cell_text(cell)) for cell in values)
    return 0 if runs and len(days) > 1 + exact else len(values)


def find_header(rows: Sequence[list[Cell]], named: Sequence[str] = ()) -> int | None:
    """The header's index among the rows, or None. `named` are columns known to be in it."""
    filled = [[cell for cell in row if cell_text(cell)] for row in rows[:100]]
    wanted = set() if any(map(is_number, named)) else set(map(match_key, named))
    typical = statistics.median_high(map(len, filled))
    best, best_score, data_rows = None, (False, 0, 0), 0
    for index, cells in enumerate(filled[:50]):
        if len(cells) < 2:
            continue
        if len(wanted) > 1 and wanted <= set(map(match_key, cells)):
            return index
        values = any(map(is_value, cells)) if data_rows else _values(cells)
        topics = 0 if values and data_rows else _topics(cells)
        wide = len(cells) >= 0.6 * typical
        if values and not (topics >= 3 and 2 * values < len(cells)):
            data_rows += wide
        elif topics >= 2 or (wide and data_rows < 3 and not _among_data(filled, index)):
            score = (wide and not values, topics, len(cells) if not data_rows else 0)
            if score > best_score:
                best, best_score = index, score
            if values:
                data_rows += 1
    return best


def _among_data(rows: Sequence[list[Cell]], index: int) -> bool:
    """Whether a row above has its numbers where most rows have theirs."""
    patterns = [tuple(map(is_number, row[:20])) for row in rows[: index + 10]]
    usual = statistics.mode([pattern for pattern in reversed(patterns) if any(pattern)] or [()])
    return usual in patterns[:index]


def header_rows(rows: Sequence[list[Cell]], index: int, look_above: bool = True) -> range:
    """The header at this index, with the row below or above if the two belong together."""
    for top in (index, index - 1)[: 1 + look_above]:
        if 0 <= top < len(rows) - 2 and _is_pair(*rows[top : top + 22]):
            return range(top, top + 2)
    return range(index, index + 1)


def _is_pair(upper: list[Cell], lower: list[Cell], *below: list[Cell]) -> bool:
    """Whether the lower row divides a heading of the upper one, or gives its units."""
    above, under = ([cell_text(cell) for cell in row] for row in (upper, lower))
    if _values(list(filter(None, above))) or _values(list(filter(None, under))):
        return False
    over_numbers = any(
        text and text != above[i] and any(is_number(row[i]) for row in below)
        for i, text in enumerate(under)
    )
    # A title starts in the first column and ends before the table does.
    spans = any(a and b in {"", a} for a, b in zip(above, under, strict=True))
    first = next(i for i, text in enumerate(under) if text)
    inset = not any(above[: first + 1]) and not any(read_heading(a).rest for a in above)
    repeats = len(set(filter(None, under))) < sum(map(bool, under))
    return over_numbers and (inset or repeats or (spans and sum(map(bool, above)) > 1))


def headings_of(rows: Sequence[list[Cell]]) -> list[str]:
    """One heading for each column. An upper heading reaches right, over the lower ones."""
    texts = [[" ".join(cell_text(cell).split()) for cell in row] for row in rows]
    found, reaching = [], ""
    for upper, lower in zip(texts[0], texts[-1], strict=True):
        reaching = upper or (reaching if lower else "")
        found.append(BETWEEN_ROWS.join(dict.fromkeys(filter(None, (reaching, lower))))[:100])
        if lower in {"", upper}:
            reaching = ""
    return found
