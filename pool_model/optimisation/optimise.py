"""The search for the best admissible rule: a descent from each of a few starts.

It minimises the loss of `goal` over the matrices of `polytope`; `descent` has the method and its
source. The objectives are not quite convex, so the result is the best found. The same steps are
taken however the search is cut into calls, which makes it repeatable.
"""

from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from pool_model.evaluation.conditions import full_allocation, total_fairness
from pool_model.language.retelling import retold_names
from pool_model.optimisation.descent import DescentState, LocalSearch, Matrix
from pool_model.optimisation.goal import Assessment, Goal, Scorer
from pool_model.optimisation.repair import repair
from pool_model.records import Number, Record, Whole
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats

# Starts seldom disagree, so a pool of more than _FEW members makes do with one less.
_STARTS, _FEW = 3, 15
_TOLERANCE = 1e-8
_MIN_LEAD = 1e-3  # of the objective: a smaller lead is not worth a second search


class SearchState(Record):
    """A search so far: the `best` matrix, and the `descent` from start number `start`.

    No result may exceed `bar`, the `Scorer.shortfall` of the best rule known at the outset.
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


class Optimiser:
    """Searches for the rule of a pool that best meets a goal. It keeps the pool's retention.

    Call `run`. Or call `begin`, then `step` until the state is done, and read `best`.
    """

    def __init__(self, pool: Pool, goal: Goal) -> None:
        self.pool, self.scorer = pool, Scorer(pool, goal)
        self._local_search = LocalSearch(self.scorer, _TOLERANCE)

    def begin(self) -> SearchState:
        """Start from the best of the scenario's rules and the repaired even sharing."""
        pool, scorer = self.pool, self.scorer
        known = [self._start(0)]
        for matrix in (
            pool.matrix(r) for r in pool.scenario.rules if r.retention == pool.retention
        ):
            checks = full_allocation(matrix), total_fairness(pool, matrix)
            if scorer.allows(matrix):
                known.append(matrix)
            elif scorer.goal.unproved and not any(check.violated.any() for check in checks):
                known.append(self._pinned(matrix))
        if scorer.goal.protects:
            # Everyone alone harms nobody, if it is fair and no pin moves it.
            known.append(self._pinned(np.eye(pool.size)))
        assessed = map(self._local_search.assess, known)
        best = min(assessed, key=lambda one: (one.harm, scorer.shortfall(one.value)))
        bar = None if best.harm else scorer.shortfall(best.value)
        return SearchState(best=best.matrix.tolist(), bar=bar, descent=DescentState.at(best.matrix))

    def run(self, on_step: Callable[[SearchState], None] = lambda _: None) -> Assessment:
        """The whole search in one call, which gives the best rule found."""
        search = self.begin()
        while not search.done:
            on_step(search := self.step(search))
        return self.best(search)

    def best(self, search: SearchState) -> Assessment:
        return self._local_search.assess(search.best)

    def step(self, search: SearchState) -> SearchState:
        """One move of the present descent, or the start of the next."""
        descent = self._local_search.step(search.descent)
        now, best, start = self._local_search.assess(descent.matrix), search.best, search.start
        clears = search.bar is None or self.scorer.shortfall(now.value) <= search.bar
        if clears and now.beats(self.best(search)):
            best = descent.matrix
        if descent.done and (start := start + 1) < search.starts:
            descent = DescentState.at(self._start(start))
        return SearchState(best=best, bar=search.bar, start=start, descent=descent)

    def _start(self, number: int) -> Floats:
        """The matrix from which a descent starts, made admissible.

        In number 0 all share by their fair parts. In 1 each keeps most of their claims, and in 2
        none.
        """
        pool = self.pool
        due = pool.fair_shared.clip(0) if self.scorer.polytope.shares_shocks else pool.shared_losses
        due = due if due.any() else pool.count
        shared, own = (due / due.sum())[:, None], np.eye(self.pool.size)
        kept = 0.7 if number == 1 else 0
        matrix = np.minimum(kept * own + (1 - kept) * shared, 1)
        return self._pinned(matrix * (1 - own) if number == 2 else matrix)

    def _pinned(self, matrix: Floats) -> Floats:
        """The admissible matrix with the goal's pins nearest to this one. Raises PinConflict."""
        matrix, goal = matrix.copy(), self.scorer.goal
        for cell, share in goal.pins.items():
            matrix[cell] = share
        return repair(self.pool, matrix, goal.pins, goal.unproved)


class BetterRule(NamedTuple):
    """A rule's name, its value on the search's objective, and whether it is fair in total."""

    name: str
    value: float
    is_fair: bool


def better_at_hand(scorer: Scorer, best: Assessment) -> BetterRule | None:
    """The best of the pool's rules that pay every claim, harm nobody and beat `best`, if any.

    The theorem's conditions are enough for safety but not needed for it, so a rule that breaks them
    can beat every rule that meets them. One with another retention is no rival to the search.
    """
    pool, better = scorer.pool, None
    to_beat = scorer.shortfall(best.value) - _MIN_LEAD * abs(best.value) - scorer.floor
    for rule, name in zip(pool.scenario.rules, retold_names(pool.scenario.rules), strict=True):
        if rule.retention != pool.retention:
            continue
        matrix = pool.matrix(rule)
        paid = full_allocation(matrix)
        if scorer.allows(matrix) or (~paid.holds & (paid.actual < 1)).any():
            continue
        own = scorer.assess(matrix)
        if scorer.shortfall(own.value) < to_beat and not scorer.harmed(own.risks).any():
            is_fair = not total_fairness(pool, matrix).violated.any()
            better, to_beat = BetterRule(name, own.value, is_fair), scorer.shortfall(own.value)
    return better
