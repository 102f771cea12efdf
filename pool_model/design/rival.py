"""Whether some admissible rule is better for everyone than a given one."""

from dataclasses import replace

import numpy as np

from pool_model.arrays import Floats
from pool_model.design.descent import Descent, Walker, carry_on
from pool_model.design.goal import Assessment, Goal, Judge
from pool_model.limits import RISK_FLOOR
from pool_model.pool import Pool

# Relative changes of risk: one that counts as a gain, and one that is only the engine's error.
_GAIN, _NOISE = 1e-3, 1e-6


class Rival:
    """Raises the least relative improvement on the `risks` of a rule, admissible or not."""

    def __init__(self, pool: Pool, goal: Goal, risks: Floats) -> None:
        self._risks = risks
        self._judge = Judge(pool, replace(goal, objective="maximin-relative"), self._risks)
        self._walker = Walker(self._judge, 1e-5)

    def advance(self, descent: Descent, seconds: float) -> Descent:
        """Carry on from a descent. One that starts at a winner stays there."""
        if not descent.steps and self.wins(descent):
            return Descent(matrix=descent.matrix, done=True)
        return carry_on(self._walker.step, descent, seconds)

    def standing(self, descent: Descent) -> Assessment:
        return self._walker.standing(descent.matrix)

    def least_gain(self, descent: Descent) -> float:
        """The smallest part by which a risk falls, of those that a rule can lower."""
        helpable = self._judge.helpable
        ratios = self.standing(descent).risks[helpable] / self._risks[helpable]
        return 1 - float(ratios.max()) if helpable.any() else 0.0

    def wins(self, descent: Descent) -> bool:
        """Whether nobody's risk is higher, and every risk that a rule can lower is lower."""
        found = self.standing(descent)
        no_higher = found.risks <= np.maximum(self._risks * (1 + _NOISE), RISK_FLOOR)
        return not found.harm and bool(no_higher.all()) and self.least_gain(descent) > _GAIN
