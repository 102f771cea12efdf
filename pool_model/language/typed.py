"""Numbers that are typed on the page, where 7,500 and 7.500 depend on the reader's language.

What is typed is rewritten at once, so that it means the same in every language from then on.
`parsing.py` therefore never needs to know who is reading.
"""

import re
from collections.abc import Iterable

from pool_model.language.messages import ENGLISH, current_language, tr
from pool_model.language.parsing import decimal_mark, is_ambiguous, readings, split_rate
from pool_model.language.phrases import local, quote

_SIGNS = re.compile("([*×x/=])")
_FIRST_CELL = re.compile(r"^[\t;= ]*([^\t;=\r\n]*)", re.MULTILINE)
_LONGEST = 100


def reader_mark() -> str:
    """The decimal mark of the current language."""
    return current_language().number_marks[ord(".")]


def unmistakable(value: float) -> str:
    """A number with every digit. A fourth decimal keeps 1,125 from being read as thousands."""
    text = local(repr(value).removesuffix(".0"))
    return f"{text}0" if is_ambiguous(text) else text


def _pieces(text: str) -> list[str]:
    """The numbers of a text such as "1,500*12 a month", and all that stands between and after."""
    if len(text) > _LONGEST:
        return [text]
    numbers = split_rate(text)[0]
    return [*_SIGNS.split(numbers), text[len(numbers) :]]


def as_meant(text: str, mark: str | None = None) -> str:
    """The text with each number of two meanings settled by a decimal mark, or by the reader's."""
    mark = mark or reader_mark()
    return "".join(unmistakable(readings(p)[mark]) if is_ambiguous(p) else p for p in _pieces(text))


def list_as_meant(text: str, mark: str) -> tuple[str, str | None]:
    """As `as_meant` and `guess_notice`, for the amount that starts each line of a list."""
    amounts = _FIRST_CELL.findall(text)
    shown = decimal_mark(amounts)
    meant = _FIRST_CELL.sub(lambda cell: as_meant(cell[0], shown or mark), text)
    return meant, None if shown else guess_notice(amounts, mark)


def guess_notice(texts: Iterable[str], mark: str | None = None) -> str | None:
    """How the first number with two meanings was read. Only a point in English is no guess."""
    mark = mark or reader_mark()
    english = mark == "." and current_language().code == ENGLISH
    for piece in (p for text in texts if "," in text or not english for p in _pieces(text)):
        if is_ambiguous(piece):
            found = readings(piece)
            return tr(
                "{text} was read as {number}. If you meant {other}, type that.",
                text=quote(piece.strip()),
                number=unmistakable(found.pop(mark)),
                other=unmistakable(*found.values()),
            )
    return None
