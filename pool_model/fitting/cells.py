"""Whole columns read as names, amounts or dates. Each distinct cell is read once."""

import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from pool_model.fitting.dates import ParsedDate, column_readings, day_in_words
from pool_model.formats.tables import Cell, cell_text, match_key
from pool_model.language.messages import tr
from pool_model.language.parsing import readings
from pool_model.language.phrases import local
from pool_model.language.units import CURRENCY
from pool_model.support.arrays import Flags, Floats, Indices
from pool_model.support.clock import check_deadline
from pool_model.support.limits import MAX_TEXT

Value = TypeVar("Value", bound=Hashable)
_CURRENCY = re.compile(rf"(?<![^\W\d]){CURRENCY}(?![^\W\d])")
_DITTO = re.compile(r"""["”“〃»„]|''|’’|,,|-? ?do\.? ?-?|(?i:ditto|[ií]dem|[ií]d\.|as above)""")
_ONES = str.maketrans("23456789", "11111111")
_NOT_DIGITS = re.compile("[^0-9]+")
# No exponent, and no character that the parser would turn into a digit.
_PLAIN = re.compile(r"(?!.*[eE][-+]?\d)[ -~\xa0\u202f£¥’\u20a0-\u20bf]*")
_WITH_UNIT = re.compile(r"([^\W\d]{1,10}\.?)\s?-?\d[-\d.,\s]*|-?\d[\d.,\s]*([^\W\d]{1,10}\.?)")
# After a number these multiply it, so they cannot be dropped.
_SCALES = re.compile("[kKmM]|mn|bn|mil|million|thousand|lakh|crore|rb|jt")
_NOTHING = {"", "-", "–", "—"}


@dataclass(frozen=True)
class Ambiguity:
    """A cell with several meanings that its table does not settle, so the user must be asked.

    `topic` is the option that answers it. `choices` words each answer's meaning.
    """

    topic: str
    line: int
    cell: str
    choices: dict[str, str]
    answer: str | None


def is_ditto(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 12 and bool(_DITTO.fullmatch(cell.strip()))


class EncodedColumn:
    """A column as its distinct cells, and for each row an index into them.

    A ditto mark stands for the cell above it.
    """

    def __init__(self, cells: Sequence[Cell], lines: Indices) -> None:
        index = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
        self.distinct = list(index)
        self.codes: Indices = np.fromiter(map(index.__getitem__, cells), np.intp, len(cells))
        self.lines = lines
        # Amounts and dates, which are most of the cells, are neither blank nor a ditto mark.
        marks = {c: at for c, at in index.items() if isinstance(c, str) and not c[:1].isdigit()}
        self._blank = np.zeros(len(index), bool)
        self._blank[[at for cell, at in marks.items() if cell.strip() in _NOTHING]] = True
        if any(map(is_ditto, marks)):
            self.fill_down(self.where(is_ditto), ~self.blank())

    def fill_down(self, gaps: Flags, rows: Flags) -> None:
        """Among these rows, each gap takes the cell of the last row above that is none."""
        above = np.maximum.accumulate(np.where(rows & ~gaps, np.arange(len(rows)), -1))
        self.codes = np.where(gaps & rows & (above >= 0), self.codes[above], self.codes)

    def text(self, row: int) -> str:
        return cell_text(self.distinct[self.codes[row]])

    def where(self, test: Callable[[Cell], object]) -> Flags:
        return np.array([bool(test(cell)) for cell in self.distinct])[self.codes]

    def blank(self) -> Flags:
        return self._blank[self.codes]

    def names(self, rows: Flags) -> tuple[list[str], Indices, list[list[str]]]:
        """The sorted names in these rows, each row's name, and the spellings that were joined."""
        uses = np.bincount(self.codes[rows], minlength=len(self.distinct))
        spellings: dict[str, Counter[str]] = {}
        keys = {}
        for code in np.flatnonzero(uses).tolist():
            text = " ".join(cell_text(self.distinct[code]).split())[:MAX_TEXT].strip()
            keys[code] = match_key(text)
            spellings.setdefault(keys[code], Counter())[text] += int(uses[code])
        place = {key: index for index, key in enumerate(sorted(spellings, key=_natural_order))}
        index = np.zeros(len(self.distinct), np.intp)
        index[list(keys)] = [place[key] for key in keys.values()]
        ranked = [
            sorted(spellings[key], key=lambda s: (-spellings[key][s], s.isupper(), s.islower()))
            for key in place
        ]
        joined = [each for each in ranked if len(each) > 1]
        return [each[0] for each in ranked], index[self.codes[rows]], joined

    def amounts(self, mark: str | None) -> tuple[Floats, Ambiguity | None]:
        """Each row's amount, NaN where it has none."""
        found = list(amount_readings(without_common_unit(self.distinct)))
        values, question = self._choose_convention("decimal", found, mark, _amount_in_words)
        return np.array(values, float)[self.codes], question

    def dates(self, order: str | None) -> tuple[list[ParsedDate | None], Ambiguity | None]:
        """The date of each distinct cell."""
        found = column_readings(self.distinct)
        return self._choose_convention("date_order", found, order, lambda w: day_in_words(w.first))

    def currencies(self, rows: Flags) -> list[str]:
        """The signs, codes and words beside the amounts in these rows, most used first."""
        cells = [self.distinct[code] for code in np.unique(self.codes[rows]).tolist()]
        layouts = Counter(cell.translate(_ONES) for cell in cells if isinstance(cell, str))
        signs: Counter[str] = Counter()
        for layout, uses in layouts.most_common(2000):
            if readings(layout):
                signs.update(dict.fromkeys(_CURRENCY.findall(layout)[:1], uses))
            elif found := _WITH_UNIT.fullmatch(layout.strip()):
                signs[found[1] or found[2]] += uses
        return [sign for sign, _ in signs.most_common()]

    def _choose_convention(
        self,
        topic: str,
        found: Sequence[Mapping[str, Value]],
        answer: str | None,
        say: Callable[[Value], str],
    ) -> tuple[list[Value | None], Ambiguity | None]:
        """One reading of each cell. A convention is settled if no other reads the whole column."""
        kinds = {tuple(each) for each in found if each}
        known = list(dict.fromkeys(way for kind in sorted(kinds) for way in kind))
        ways = [way for way in known if all(way in kind for kind in kinds)] or known
        question, convention = None, ways[0] if ways else ""
        for code, each in enumerate(found if len(ways) > 1 else ()):
            if len({each[way] for way in ways if way in each}) > 1:
                row = int(np.argmax(self.codes == code))
                choices = {way: say(each[way]) for way in ways if way in each}
                answer = answer if answer in choices else None
                question = Ambiguity(topic, int(self.lines[row]), self.text(row), choices, answer)
                convention = answer or convention
                break
        chosen = [
            each[convention] if convention in each else next(iter(each.values()), None)
            for each in found
        ]
        return chosen, question


def without_common_unit(cells: Sequence[Cell]) -> Sequence[Cell]:
    """Drops a word for money, such as “birr”, that the parser lacks but most amounts here have."""
    texts = [cell_text(cell) for cell in cells[:: len(cells) // 200 + 1]]
    texts = [text for text in texts if re.search(r"\d", text)]
    units = Counter(
        (found[1] or found[2])
        for text in texts
        if not readings(text) and (found := _WITH_UNIT.fullmatch(text))
        if not _SCALES.fullmatch(found[2] or "")
    )
    unit = next((unit for unit, uses in units.items() if uses > len(texts) / 2), None)
    return [_without(unit, c) if isinstance(c, str) else c for c in cells] if unit else cells


def _without(unit: str, cell: str) -> str:
    found = _WITH_UNIT.fullmatch(cell.strip())
    return cell.replace(unit, "") if found and unit in found.groups() else cell


def amount_readings(cells: Iterable[Cell]) -> Iterator[dict[str, float]]:
    """`readings` of each cell, quickly: 1,234.50 and 9,876.20 share a layout, parsed once."""
    layouts: dict[str, dict[str, tuple[str, str]] | None] = {}
    for cell in cells:
        check_deadline()
        if not isinstance(cell, str):
            yield {".": cell, ",": cell}
            continue
        if (layout := cell.translate(_ONES)) not in layouts:
            layouts[layout] = _signs_and_exponents(layout)
        if (ways := layouts[layout]) is None:
            yield readings(cell)
        else:
            digits = _NOT_DIGITS.sub("", cell)
            yield {mark: float(sign + digits + power) for mark, (sign, power) in ways.items()}


def _signs_and_exponents(layout: str) -> dict[str, tuple[str, str]] | None:
    """What to put around a cell's digits under each mark, or None if that is not all it takes."""
    digits = _NOT_DIGITS.sub("", layout[:200])
    if "1" not in digits or not _PLAIN.fullmatch(layout):
        return None
    return {
        mark: ("-" * (value < 0), f"e{round(math.log10(abs(value) / int(digits)))}")
        for mark, value in readings(layout).items()
    }


def _amount_in_words(value: float) -> str:
    number = local(f"{value:.12g}")
    if abs(value) >= 1000:
        return tr("{number} (a whole number)", number=number)
    return tr("{number} (with decimals)", number=number)


def _natural_order(key: str) -> list[str]:
    """Puts member 2 before member 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", key)]
