"""Follows one account through many histories at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pool_model.arrays import Floats, Indices

# A balance of exactly zero is not ruin, though sums of payments may round it to just below.
ROUNDING = 1e-9


def _starts(history: Indices) -> Indices:
    """Where each run of equal numbers begins."""
    new = np.ones(len(history), dtype=bool)
    np.not_equal(history[1:], history[:-1], out=new[1:])
    return np.flatnonzero(new)


class Timeline:
    """When payments fall due, on a clock whose whole part numbers the history."""

    def __init__(self, clock: Floats, horizon: float) -> None:
        self.clock = clock
        whole = np.floor(clock)
        self.history = whole.astype(np.intp)
        self.time = (clock - whole) * horizon
        self._horizon, self._starts = horizon, _starts(self.history)
        # For each payment, the first one of its history.
        self.first = np.zeros(len(clock), dtype=np.intp)
        self.first[self._starts] = self._starts
        np.maximum.accumulate(self.first, out=self.first)
        self._counted: dict[tuple[int, float], Indices] = {}

    @cached_property
    def until(self) -> Floats:
        """For each payment, the time of the next, or the end of its history."""
        times = np.append(self.time[1:], self._horizon)
        times[self._starts - 1] = self._horizon
        return times

    def count_by(self, marks: int, step: float) -> Indices:
        """How many payments there are before each of the clock's first marks, `step` apart."""
        if (marks, step) not in self._counted:
            self._counted[marks, step] = np.searchsorted(self.clock, step * np.arange(marks + 1))
        return self._counted[marks, step]


@dataclass(frozen=True)
class Ruins:
    """One entry for each history in which the account is ruined."""

    time: Floats
    shortfall: Floats
    before: Floats
    in_red: Floats


class Walk:
    """An account's balance after each payment, and the histories in which it is `ruined`.

    A ruined account runs on, and may recover.
    """

    def __init__(self, line: Timeline, paid: Floats, reserve: float, income: float) -> None:
        self._line, self._paid, self._income = line, paid, income
        self._total = np.empty(len(paid) + 1)
        self._total[0] = 0
        np.cumsum(paid, out=self._total[1:])
        self._reserve = reserve
        # Payments less contributions, since the start of each history.
        self._loss = self._total[1:] - self._total.take(line.first)
        self._loss -= income * line.time
        self._red = np.flatnonzero(self._loss > (1 + ROUNDING) * reserve)
        self._red_history = line.history.take(self._red)
        self._starts = _starts(self._red_history)
        self.ruined: Indices = self._red_history.take(self._starts)

    def ruins(self, histories: int) -> Ruins:
        """The ruins in so many of the first histories."""
        red = self._red[: np.searchsorted(self._red_history, histories)]
        starts = self._starts[: np.searchsorted(self.ruined, histories)]
        debt, time = self._loss.take(red) - self._reserve, self._line.time.take(red)
        spells = self._line.until.take(red) - time
        if self._income:
            spells = np.minimum(spells, debt / self._income)
        first, shortfall = red.take(starts), debt.take(starts)
        before = np.maximum(self._paid.take(first) - shortfall, 0)
        in_red = np.add.reduceat(spells, starts)
        return Ruins(time.take(starts), shortfall, before, in_red)

    def paid_in(self, stretches: int, step: float) -> Floats:
        """What was paid in each of the clock's first stretches of length `step`."""
        return np.diff(self._total.take(self._line.count_by(stretches, step)))
