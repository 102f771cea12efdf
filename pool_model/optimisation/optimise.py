"""The search for the best admissible rule: a descent from each of a few starts.

The objectives are not quite convex, so the result is the best found. The same steps are taken
however the search is cut into calls, which makes it repeatable.
"""

from collections.abc import Callable
from typing import Annotated

import numpy as np
from pydantic import Field

from pool_model.evaluation.conditions import full_allocation, total_fairness
from pool_model.optimisation.descent import DescentState, LocalSearch, Matrix
from pool_model.optimisation.goal import Assessment, Goal, Scorer
from pool_model.optimisation.repair import repair
from pool_model.optimisation.starting import everyone_alone
from pool_model.records import Number, Record, Whole
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats

# Starts seldom disagree, so a pool of more than _FEW members makes do with one less.
_STARTS, _FEW = 3, 15
_TOLERANCE = 1e-8


class SearchState(Record):
    """A search so far: the `best` matrix, and the `descent` from start number `start`.

    `bar` is the `Scorer.shortfall` of the best rule known at the outset, which no result may
    exceed.
    """

    best: Matrix
    bar: Number | None
    start: Annotated[Whole, Field(ge=0, le=_STARTS)] = 0
    descent: DescentState

    @property
    def starts(self) -> int:
        return _STARTS - (len(self.best) > _FEW)

    @property
    def done(self) -> bool:
        return self.start >= self.starts

    @property
    def progress(self) -> float:
        """A guess from 0 to 1 that never falls."""
        return min((self.start + self.descent.progress) / self.starts, 1)


def pinned_start(scorer: Scorer, matrix: Floats) -> Floats:
    """The admissible matrix with the goal's pins nearest to this one. Raises PinConflict."""
    matrix = matrix.copy()
    for cell, share in scorer.goal.pins.items():
        matrix[cell] = share
    return repair(scorer.pool, matrix, scorer.goal.pins, scorer.goal.unproved)


class Optimiser:
    """Call `run`; or `begin`, then `step` until the state is done, and read `best`."""

    def __init__(self, pool: Pool, goal: Goal) -> None:
        self.pool, self.scorer = pool, Scorer(pool, goal)
        self._local_search = LocalSearch(self.scorer, _TOLERANCE)

    def begin(self) -> SearchState:
        """Start from the best of the scenario's rules and the repaired even sharing."""
        pool, local_search = self.pool, self._local_search
        known = [pinned_start(self.scorer, self._sharing(0))]
        for matrix in map(pool.matrix, pool.scenario.rules):
            checks = full_allocation(matrix), total_fairness(pool, matrix)
            if self.scorer.allows(matrix):
                known.append(matrix)
            elif self.scorer.goal.unproved and not any(check.violated.any() for check in checks):
                known.append(pinned_start(self.scorer, matrix))
        if self.scorer.goal.protects:
            # If it is fair and no pin moves it, this harms nobody, so protection is met at once.
            known.append(pinned_start(self.scorer, everyone_alone(pool)))
        best = min(
            map(local_search.assess, known), key=lambda one: (one.harm, self._shortfall(one))
        )
        bar = None if best.harm else self._shortfall(best)
        return SearchState(best=best.matrix.tolist(), bar=bar, descent=DescentState.at(best.matrix))

    def run(self, on_step: Callable[[SearchState], None] = lambda _: None) -> Assessment:
        """The whole search in one call, which gives the best rule found."""
        search = self.begin()
        while not search.done:
            on_step(search := self.step(search))
        return self.best(search)

    def best(self, search: SearchState) -> Assessment:
        return self._local_search.assess(search.best)

    def _shortfall(self, found: Assessment) -> float:
        return self.scorer.shortfall(found.value)

    def step(self, search: SearchState) -> SearchState:
        """One move of the present descent, or the start of the next."""
        descent = self._local_search.step(search.descent)
        now, best, start = self._local_search.assess(descent.matrix), search.best, search.start
        clears = search.bar is None or self._shortfall(now) <= search.bar
        if clears and now.beats(self.best(search)):
            best = descent.matrix
        if descent.done and (start := start + 1) < search.starts:
            descent = DescentState.at(pinned_start(self.scorer, self._other_start(start)))
        return SearchState(best=best, bar=search.bar, start=start, descent=descent)

    def _other_start(self, number: int) -> Floats:
        """Far from the first start on either side: keeping most, and keeping least."""
        if number == 1:
            return self._sharing(0.7)
        return self._sharing(0) * (1 - np.eye(self.pool.size))

    def _sharing(self, kept: float) -> Floats:
        """Each keeps this part of their own claims, and all share the rest by their fair parts."""
        due = self.pool.fair_payments if self.scorer.polytope.shares_shocks else self.pool.losses
        due = due if due.any() else self.pool.count
        shared = (due / due.sum())[:, None]
        return np.asarray(np.minimum(kept * everyone_alone(self.pool) + (1 - kept) * shared, 1))
