"""What one member's safety costs another, traced by searches that weigh only those two."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from pool_model.arrays import Floats
from pool_model.design.descent import Descent, Matrix, Walker, carry_on
from pool_model.design.goal import NEGLIGIBLE, Goal, Judge
from pool_model.errors import InputError
from pool_model.pool import Pool
from pool_model.schema import Record, Share

_SEARCHES, _TOLERANCE = 9, 1e-5
_NEARLY_ALL = 0.999  # with all the weight, an end could needlessly burden the other member


class Option(Record):
    """A rule on the trade-off, and the two members' risks under it."""

    matrix: Matrix
    risks: tuple[Share, Share]


class Trace(Record):
    """The options so far, and the search for the next, which gives the first member `weight`."""

    options: Annotated[tuple[Option, ...], Field(max_length=_SEARCHES)] = ()
    weight: Share = _NEARLY_ALL
    descent: Descent
    done: bool = False

    @property
    def progress(self) -> float:
        return 1 if self.done else (len(self.options) + self.descent.progress) / _SEARCHES


class Tracer:
    """The others count for nothing here, beyond the goal's pins and protection."""

    def __init__(self, pool: Pool, goal: Goal, pair: tuple[int, int]) -> None:
        if pair[0] == pair[1] or not all(member in range(pool.size) for member in pair):
            raise InputError("Choose two different members to compare.")
        self._pool, self._goal, self._pair = pool, goal, list(pair)
        self._walkers: dict[float, Walker] = {}

    def advance(self, trace: Trace, seconds: float) -> Trace:
        return carry_on(self._step, trace, seconds)

    def _walker(self, weight: float) -> Walker:
        if weight not in self._walkers:
            weights = np.zeros(self._pool.size)
            weights[self._pair] = weight, 1 - weight
            goal = replace(self._goal, objective="weighted", weights=weights.tolist())
            self._walkers = {weight: Walker(Judge(self._pool, goal), _TOLERANCE)}
        return self._walkers[weight]

    def _step(self, trace: Trace) -> Trace:
        walker = self._walker(trace.weight)
        descent = walker.step(trace.descent)
        if not descent.done:
            return trace.model_copy(update={"descent": descent})
        first, second = walker.standing(descent.matrix).risks[self._pair].tolist()
        found = (*trace.options, Option(matrix=descent.matrix, risks=(first, second)))
        options = tuple(sorted(found[:_SEARCHES], key=lambda option: option.risks))
        if len(options) == 1:
            start = Descent(matrix=descent.matrix)
            return Trace(options=options, weight=1 - _NEARLY_ALL, descent=start)

        # Next, push out the widest gap, at right angles to it.
        risks: Floats = np.array([option.risks for option in options])
        sides = np.maximum(np.diff(risks, axis=0) * [1, -1], 0)
        spans = np.ptp(risks, axis=0) + 1e-4 * risks.max(axis=0) + NEGLIGIBLE
        widths = (sides / spans).prod(axis=1)
        gap = int(widths.argmax())
        if len(options) == _SEARCHES or widths[gap] < 1e-3:
            return Trace(options=options, descent=descent, done=True)
        ends = [walker.judge.checked(option.matrix) for option in options[gap : gap + 2]]
        weight = float(sides[gap, 1] / sides[gap].sum())
        return Trace(options=options, weight=weight, descent=Descent.at((ends[0] + ends[1]) / 2))
