"""Whether some admissible rule is better for everyone than a given one."""

from dataclasses import replace

import numpy as np

from pool_model.optimisation.descent import DescentState, LocalSearch, carry_on
from pool_model.optimisation.goal import Assessment, Goal, Scorer
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.limits import RISK_FLOOR

# Relative changes of risk: one that counts as a gain, and one that is only the engine's error.
_GAIN, _NOISE = 1e-3, 1e-6


class DominanceSearch:
    """Raises the least relative improvement on the `risks` of a rule, admissible or not."""

    def __init__(self, pool: Pool, goal: Goal, risks: Floats) -> None:
        self._risks = risks
        self._scorer = Scorer(pool, replace(goal, objective="maximin-relative"), self._risks)
        self._local_search = LocalSearch(self._scorer, 1e-5)

    def advance(self, descent: DescentState, seconds: float) -> DescentState:
        """Carry on from a descent. One that starts at a winner stays there."""
        if not descent.steps and self.wins(descent):
            return DescentState(matrix=descent.matrix, done=True)
        return carry_on(self._local_search.step, descent, seconds)

    def assess(self, descent: DescentState) -> Assessment:
        return self._local_search.assess(descent.matrix)

    def least_gain(self, descent: DescentState) -> float:
        """The smallest part by which a risk falls, of those that a rule can lower."""
        helpable = self._scorer.helpable
        ratios = self.assess(descent).risks[helpable] / self._risks[helpable]
        return 1 - float(ratios.max()) if helpable.any() else 0.0

    def wins(self, descent: DescentState) -> bool:
        """Whether nobody's risk is higher, and every risk that a rule can lower is lower."""
        found = self.assess(descent)
        no_higher = found.risks <= np.maximum(self._risks * (1 + _NOISE), RISK_FLOOR)
        return not found.harm and bool(no_higher.all()) and self.least_gain(descent) > _GAIN
