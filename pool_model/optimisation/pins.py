"""What pins leave open: the range of a cell, and which pins conflict when nothing is left.

A pin is a share that the user holds fixed. A range is two linear programmes over the `Polytope`. A
conflict is a set of pins that no admissible matrix keeps. It must hold a pin of every correction
set (pins whose release lets the others hold), so the smallest is looked for among the hitting sets
of those. That duality is from Reiter (1987), A theory of diagnosis from first principles.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from pool_model.language import phrases
from pool_model.language.messages import Message, tr
from pool_model.optimisation.capacity import cannot_be_fair, cannot_carry
from pool_model.optimisation.polytope import Cell, Pins, Polytope, circles, pins_of, shock_note
from pool_model.optimisation.solvers import UNSOLVED, LinearProgramme
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.errors import InputError

_MAX_NAMED = 6
# Linear programmes spent on making a conflict smaller, times the cells of the matrix.
_EFFORT, _MAX_TRIES = 400_000, 400


class Range(NamedTuple):
    low: float
    high: float


class PinConflict(InputError):
    """No admissible matrix keeps all of `cells`. It would help to give `cell` the share `nearest`.

    `enough` tells whether that one change lets every pin hold, those outside `cells` too.
    """

    def __init__(
        self, message: str, cells: tuple[Cell, ...], cell: Cell, nearest: float, enough: bool
    ) -> None:
        super().__init__(message)
        self.cells, self.cell, self.nearest, self.enough = cells, cell, nearest, enough


def cell_range(
    pool: Pool,
    matrix: Floats,
    pins: Iterable[Sequence[int]],
    cell: Sequence[int],
    unproved: bool = False,
) -> Range:
    """The least and the most share the cell can take, given the other pins. Raises PinConflict."""
    (cell,) = pins_of(matrix, [cell])
    others = Polytope(pool, _without(pins_of(matrix, pins), cell), unproved)
    room = _range(others, cell)
    if room is None and not others.holds(matrix):
        raise conflict(others)
    # Pins that hold only thanks to the conditions' tolerance leave the solver no room at all.
    return room or Range(float(matrix[cell]), float(matrix[cell]))


def conflict(polytope: Polytope) -> InputError:
    """The error for pins that could not be kept. The latest pin is the first asked to move."""
    pool, pins = polytope.pool, polytope.pins
    if unfair := cannot_be_fair(pool):
        return InputError(unfair)
    if not polytope.unproved and (overloaded := cannot_carry(pool)):
        return InputError(overloaded)
    cells = polytope.too_high[-1:] or _ConflictSearch(polytope).smallest()
    among = {cell: pins[cell] for cell in cells}
    tries = [(cell, pins) for cell in cells[::-1][:3]] + [(cell, among) for cell in cells[-1:]]
    for cell, kept in tries:
        if room := _range(Polytope(pool, _without(kept, cell), polytope.unproved), cell):
            nearest = min(max(pins[cell], room.low), room.high)
            message = _describe(polytope, among, cell, _typeable(nearest, room), kept is pins)
            return PinConflict(message, tuple(cells), cell, nearest, kept is pins)
    return InputError(UNSOLVED())


def _without(pins: Pins, cell: Cell) -> Pins:
    return {other: share for other, share in pins.items() if other != cell}


def _range(polytope: Polytope, cell: Cell) -> Range | None:
    """The least and the most share that the cell has in the polytope, or None if it is empty."""
    pool = polytope.pool
    if polytope.is_plainly_empty:
        return None
    index, linear, ends = cell[0] * pool.size + cell[1], LinearProgramme(polytope.equations), []
    for sign in (1, -1):
        cost = sign * np.eye(1, pool.size**2, index)[0]
        point = linear.minimise(cost, polytope.low, polytope.high)
        if point is None:
            return None
        share = float(point[index] * polytope.most[index]) if point[index] > 1e-13 else 0.0
        ends.append(round(share, 10) if abs(round(share, 10) - share) < 1e-13 * share else share)
    return Range(min(ends), max(ends))


class _ConflictSearch:
    """Looks for the fewest pins that cannot hold together. Pins are known by their position."""

    def __init__(self, polytope: Polytope) -> None:
        # Each pin gets two more variables, which move it up and down at a cost.
        self._polytope, columns = polytope, polytope.equations[:, polytope.pinned]
        equations = sparse.hstack([polytope.equations, columns, -columns])
        self._linear = LinearProgramme(sparse.csc_array(equations))
        self._tries = min(_EFFORT // len(polytope.most), _MAX_TRIES)
        self._corrections: list[frozenset[int]] = []

    def smallest(self) -> list[Cell]:
        """The smallest conflict found within the allowed effort, or [] if all pins can hold."""
        conflicting: frozenset[int] = frozenset()
        while (correction := self._correction_set(conflicting)) is not None:
            if not correction:
                return []
            # One pin at a time gives a smaller conflict; all that are left gives one at once.
            conflicting |= (
                correction if self._tries > 0 else frozenset(range(len(self._polytope.pins)))
            )
        for pin in sorted(conflicting):
            if self._tries > 0 and self._correction_set(conflicting - {pin}) is None:
                conflicting -= {pin}
        while self._tries > 0 and (fewer := self._hitting_set(len(conflicting) - 1)):
            if self._correction_set(fewer) is None:
                conflicting = fewer
        return [cell for pin, cell in enumerate(self._polytope.pins) if pin in conflicting]

    def _correction_set(self, held: frozenset[int]) -> frozenset[int] | None:
        """Pins outside `held` whose release lets all others hold. None if `held` conflict."""
        self._tries -= 1
        polytope, cells = self._polytope, len(self._polytope.most)
        at = polytope.low[polytope.pinned]
        room = np.array([1 - at, at])
        room[:, list(held)] = 0
        high = np.append(polytope.high, room)
        low = np.append(polytope.low, 0 * room)
        point = self._linear.minimise(np.repeat([0.0, 1.0], [cells, room.size]), low, high)
        if point is None:
            return None
        moved = frozenset(np.flatnonzero(point[cells:].reshape(2, -1).sum(axis=0) > 1e-13).tolist())
        self._corrections.append(moved)
        return moved

    def _hitting_set(self, most: int) -> frozenset[int] | None:
        """At most so many pins with one from each correction set, if a short search finds them."""
        stack: list[frozenset[int]] = [frozenset()]
        for _ in range(2000):
            if not stack:
                break
            chosen = stack.pop()
            missed = [correction for correction in self._corrections if not correction & chosen]
            if not missed:
                return chosen
            if len(chosen) < most:
                shortest = min(missed, key=len)
                stack += [chosen | {pin} for pin in sorted(shortest)]
        return None


def _typeable(nearest: float, room: Range) -> str:
    """The share in few digits, rounded into the range so that typing it works."""
    for digits in range(4, 13):
        scale = 10.0 ** (digits - 1 - math.floor(math.log10(nearest or 1)))
        below = math.floor(nearest * scale * (1 + 1e-14))
        for short in (below / scale, (below + 1) / scale):
            if room.low * (1 - 1e-13) <= short <= room.high * (1 + 1e-13):
                return phrases.share(short, digits)
    return phrases.share(nearest, 12)


def _describe(polytope: Polytope, pins: Pins, moved: Cell, nearest: str, enough: bool) -> str:
    """The message that names conflicting pins, and the `nearest` share for the `moved` one."""
    pool = polytope.pool

    def named(cell: Cell) -> str:
        payer, claimant = (pool.scenario.members[side].name for side in cell)
        places = {"payer": payer, "claimant": claimant, "share": phrases.share(pins[cell], 10)}
        if cell[0] == cell[1]:
            # Translators: the name of a pin, as a noun phrase.
            return tr("{payer} paying {share} of their own claim", **places)
        # Translators: the name of a pin, as a noun phrase.
        return tr("{payer} paying {share} of a claim from {claimant}", **places)

    lead = Message("These {count} pins cannot hold together: {pins}.")
    if len(pins) == 1:
        lead = Message("This pin cannot hold: {pin}. The nearest share that works is {share}.")
    elif len(pins) > _MAX_NAMED:
        lead = Message("These {count} pins cannot hold together: {pins}; and {more} more.")
    listed = "; ".join(named(cell) for cell in list(pins)[-_MAX_NAMED:])
    change = {"pin": named(moved), "share": nearest}
    said = [lead(pins=listed, count=len(pins), more=len(pins) - _MAX_NAMED, **change)]
    if len(pins) > 1:
        advice = Message("Unpin one, or change {pin} to {share}, the nearest share that works.")
        said.append(advice(**change))
    if any((payer in c) != (claimant in c) for payer, claimant in pins for c in circles(pool)):
        said.append(shock_note(pool, polytope.unproved))
    if not enough:
        said.append(tr("Other pins conflict as well."))
    return " ".join(filter(None, said))
