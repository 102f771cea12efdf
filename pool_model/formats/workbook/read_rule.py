"""Reads one rule's sheet, whose members may since have been renamed, sorted, added or removed."""

import math
import re
from collections.abc import Collection, Sequence
from itertools import takewhile
from typing import Any

from pool_model.formats.cells import Cells, ImportLog, as_share, some_of
from pool_model.formats.matrix_table import Block, align, note_renamed
from pool_model.formats.workbook import layout
from pool_model.language import Message, tr
from pool_model.language.phrases import quote
from pool_model.scenario.model import Rule
from pool_model.scenario.pool import Pool
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_AMOUNT, MAX_MEMBERS
from pool_model.tables.headings import heading_key
from pool_model.tables.sheet import Cell, NoResult, Percent, as_text, is_blank, match_key

_KINDS = {heading_key(word): kind for kind, label in layout.KINDS.items() for word in (kind, label)}
# Older copies know this kind only by the textbook's term, so that is still what is written.
_KINDS[heading_key("By expected claims")] = "mean_proportional"  # untranslated: as in `layout`
_TOP_ROWS = 20
# A computed rule's shares each refer to one cell. Not every file shows the formula's text.
_OWN_FORMULA = re.compile(r"(\[?\.?\$[A-Z]+\d+\]?)?")


def is_rule_sheet(cells: Cells) -> bool:
    """Whether a sheet holds a rule.

    Its labels tell, and not its name, so that a copy is a new rule.
    """
    labels = {heading_key(row[0]) for row in cells.rows[:_TOP_ROWS]}
    return labels >= set(map(heading_key, (layout.RULE, layout.KIND, layout.CORNER)))


class RuleSheet:
    def __init__(self, cells: Cells, pool: Pool, log: ImportLog) -> None:
        self._cells, self._pool, self._log = cells, pool, log
        self._names = [member.name for member in pool.scenario.members]
        self._top = self._row_of(layout.CORNER)
        self._name = as_text(cells.known(self._row_of(layout.RULE), 1))
        # An empty row or column ends the shares. Should it be filled in, the margin's label does.
        below = range(self._top + 1, min(len(cells.rows), self._top + 2 * MAX_MEMBERS))
        unbroken = takewhile(lambda row: cells.lines[row] - cells.lines[row - 1] == 1, below)
        self._row_labels = self._labels([(row, 0) for row in unbroken], layout.COVERED)
        across = [(self._top, column) for column in range(1, 2 * MAX_MEMBERS)]
        self._column_labels = self._labels(across, layout.PAYS)
        self._rows = align(self._row_labels, self._names)
        self._columns = align(self._column_labels, self._names)
        self._block = Block(
            cells,
            [None if at is None else self._top + 1 + at for at in self._rows],
            [None if at is None else 1 + at for at in self._columns],
        )

    def read(self, index: int) -> dict[str, Any]:
        """The rule as the scenario file holds it, to stand at this index."""
        cells, log = self._cells, self._log
        log.locate(("rules", index), f"{cells.place(self._row_of(layout.RULE), 1)} ({layout.RULE})")
        row = self._row_of(layout.KIND)
        kind = _KINDS.get(heading_key(cells.known(row, 1)))
        if kind is None:
            cause = tr("must be one of {choices}", choices=some_of(layout.KINDS.values()))
            raise InputError(Problem(cause, cells.place(row, 1)))
        rule: dict[str, Any] = {"name": self._name, "kind": kind, "pinned": self._pins()}
        rule["retention"] = retention = self._retention(index)
        path = ("rules", index, "matrix")
        if kind == "matrix":
            self._check_members()
            return rule | {"matrix": self._block.read(log, as_share, path)}
        if not (typed_over := self._typed_over()):
            return rule
        note = tr("A share of {rule} was typed over: it is now your own.", rule=quote(self._name))
        log.notes.append(note)
        note_renamed(self._row_labels, self._names, self._rows, log)
        # The other cells are formulas, which a program that does not calculate leaves unknown.
        typed = self._block.read(log, as_share, path, only=set(typed_over))
        # A retention out of range is refused later, with its cell.
        plain = {"name": kind, "kind": kind, "retention": retention * (0 < retention <= MAX_AMOUNT)}
        computed = self._pool.matrix(Rule.model_validate(plain)).tolist()
        for payer, claimant in typed_over:
            computed[payer][claimant] = typed[payer][claimant]
        return rule | {"kind": "matrix", "matrix": computed}

    def _retention(self, index: int) -> float:
        """It stands above the shares, where no member's name can be taken for its label."""
        cells, label = self._cells, heading_key(layout.RETENTION)
        for row in range(self._top):
            if heading_key(cells.at(row, 0)) == label and not is_blank(cells.known(row, 1)):
                place = f"{cells.place(row, 1)} ({layout.RETENTION})"
                self._log.locate(("rules", index, "retention"), place)
                if isinstance(cell := cells.at(row, 1), Percent) or as_text(cell).endswith("%"):
                    self._log.refuse(tr("must be an amount of each claim, not a share"), place)
                return self._log.value(cells.number, cells, row, 1)
        return 0.0

    def _row_of(self, label: str) -> int:
        keys = [heading_key(row[0]) for row in self._cells.rows[:_TOP_ROWS]]
        return keys.index(heading_key(label))

    def _labels(self, places: Sequence[tuple[int, int]], margin: str) -> list[Cell]:
        line = (self._cells.known(*place) for place in places)
        end = None if margin in self._names else margin
        return list(takewhile(lambda cell: not is_blank(cell) and cell != end, line))

    def _typed_over(self) -> list[tuple[int, int]]:
        """The cells of a computed rule that no longer show their row's share by the rule."""
        heads = self._cells.rows[self._top]
        margin = len(self._column_labels) + 1
        if layout.BY_THE_RULE not in heads[margin:]:
            return []
        source = heads.index(layout.BY_THE_RULE, margin)
        # Where no claim passes the retention, the rule has no shares, and each pays their own.
        rows = (row for row in self._block.rows if row is not None)
        is_apart = all(self._cells.at(row, source) == 0 for row in rows)
        return [
            (payer, claimant)
            for payer, row in enumerate(self._block.rows)
            for claimant, column in enumerate(self._block.columns)
            if row is not None and column is not None
            if _differs(self._cells.at(row, column), self._cells.at(row, source))
            if not (is_apart and payer == claimant and self._cells.at(row, column) == 1)
        ]

    def _check_members(self) -> None:
        """Say what a typed matrix does about members who came, went or changed their name."""
        sides = (self._row_labels, self._rows), (self._column_labels, self._columns)
        for name, row, column in zip(self._names, self._rows, self._columns, strict=True):
            if (row is None) != (column is None):
                cause = tr("the matrix has a row for {name} but no column", name=quote(name))
                if row is None:
                    cause = tr("the matrix has a column for {name} but no row", name=quote(name))
                raise InputError(Problem(cause, self._cells.place(self._top)))
        new = [name for name, at in zip(self._names, self._rows, strict=True) if at is None]
        gone = {
            as_text(label): None
            for labels, found in sides
            for at, label in enumerate(labels)
            if at not in found
        }
        if new and gone:
            cause = tr(
                "the matrix names {labels}, but the members are {names}; "
                "give them the same names on both sheets",
                labels=some_of(gone),
                names=some_of(new),
            )
            raise InputError(Problem(cause, self._cells.place(self._top)))
        for labels, found in sides:
            note_renamed(labels, self._names, found, self._log)
        self._note(Message("{rule} has no shares for {names}, who pay their own claims."), new)
        self._note(Message("{rule} has shares for {names}, no longer members: left out."), gone)

    def _note(self, note: Message, names: Collection[Cell]) -> None:
        """Tell the user about these names, if there are any."""
        if names:
            self._log.notes.append(note(rule=quote(self._name), names=some_of(names)))

    def _pins(self) -> list[list[int]]:
        cells, first = self._cells, self._top + 1 + len(self._row_labels)
        rows = range(first, min(len(cells.rows), first + MAX_MEMBERS**2 + 2 * MAX_MEMBERS))
        # The heading stands below an empty row, which tells it from a member of that name.
        heads = (r for r in rows if cells.lines[r] - cells.lines[r - 1] > 1)
        head = next((row for row in heads if cells.at(row, 0) == layout.PINS), len(cells.rows))
        known: dict[Cell, int] = {}
        for key in (match_key, as_text):
            for member, at in enumerate(self._rows):
                known[key(self._names[member])] = member
                if at is not None:
                    known[key(self._row_labels[at])] = member
        pins, lost = [], []
        for row in range(head + 1, rows.stop):
            pair = [cells.known(row, column) for column in (0, 1)]
            pin = [known.get(as_text(cell), known.get(match_key(cell), -1)) for cell in pair]
            pins += [pin] if min(pin) >= 0 else []
            lost += [cell for cell, member in zip(pair, pin, strict=True) if member < 0]
        note = Message("{rule} has pins for {names}, who are not members: left out.")
        self._note(note, dict.fromkeys(lost))
        return pins


def _differs(cell: Cell, by_the_rule: Cell) -> bool:
    if isinstance(cell, NoResult):
        return not _OWN_FORMULA.fullmatch(cell.formula)
    if isinstance(cell, str) or isinstance(by_the_rule, str):
        return not is_blank(cell) and cell != by_the_rule
    return not math.isclose(cell, by_the_rule, rel_tol=1e-12)
