"""A comparison as plain text, for the command line."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from pool_model.reporting.options.sheet import OptionRow, OptionSheet
from pool_model.reporting.terminal import printable

_WIDTH, _LABEL, _NARROWEST, _WIDEST = 100, 28, 16, 34


def options_text(sheet: OptionSheet) -> str:
    column = min(max((_WIDTH - _LABEL) // len(sheet.heads) - 2, _NARROWEST), _WIDEST)
    letters = [letter for letter, _ in sheet.heads]
    lines = [f"{letter}  {title}" for letter, title in sheet.heads]
    for paragraph in [sheet.headline, *sheet.findings, *sheet.cautions]:
        lines += ["", *textwrap.wrap(paragraph, _WIDTH)]
    for _, title, rows in sheet.parts:
        lines += ["", *_side_by_side([title, *letters], column)]
        lines += [line for row in rows for line in _side_by_side(_texts(row), column)]
    lines += ["", *textwrap.wrap(sheet.basis, _WIDTH)]
    return "\n".join(map(printable, lines))


def _texts(row: OptionRow) -> list[str]:
    cells = [(row.label, row.remark), *((cell.text, cell.remark) for cell in row.cells)]
    return [f"{text}\n({remark})" if remark else text for text, remark in cells]


def _side_by_side(texts: Sequence[str], column: int) -> Iterator[str]:
    """A label and its cells, each wrapped in its own column."""
    widths = [_LABEL, *[column] * (len(texts) - 1)]
    wrapped = [
        [line for part in text.split("\n") for line in textwrap.wrap(part, width)]
        for text, width in zip(texts, widths, strict=True)
    ]
    for line in zip_longest(*wrapped, fillvalue=""):
        yield "  ".join(map(str.ljust, line, widths)).rstrip()
