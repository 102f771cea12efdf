"""The premises of proposition 3.8 of Denuit, Flores-Contró and Robert (2026), shocks included.

If a member's row is fair to own claims, is within capacity, keeps its shock exposure and shares
only claims of the member's own shape, then their risk of ruin is no higher pooled than alone, at
every reserve. The proof works row by row, so one member's fault does not void another's guarantee.

It says nothing under a retention, as the excesses of one scale family are no longer one.
"""

from dataclasses import dataclass

import numpy as np

from pool_model.evaluation.conditions import Check
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.limits import HOLDS


@dataclass(frozen=True)
class Premises:
    """What the theorem asks of one member's row. The lists name claimants."""

    fair: bool
    keeps_exposure: bool
    over_capacity: list[int]
    other_shapes: list[int]
    has_retention: bool = False

    @property
    def hold(self) -> bool:
        unmet = self.over_capacity or self.other_shapes or self.has_retention
        return self.fair and self.keeps_exposure and not unmet


def premises(pool: Pool, matrix: Floats, checks: dict[str, Check], member: int) -> Premises:
    """Which premises a member's row meets. `checks` must hold capacity, and own-claims fairness."""
    shared = (matrix[member] > 0) & (pool.shared_losses > 0)
    shock = checks.get("shock_exposure")
    return Premises(
        fair=bool(checks["fairness"].gap[member] <= HOLDS),
        keeps_exposure=shock is None or bool(shock.gap[member] <= HOLDS),
        over_capacity=np.flatnonzero(shared & (checks["capacity"].gap[member] > HOLDS)).tolist(),
        other_shapes=np.flatnonzero(shared & (pool.shape_gaps[member] > HOLDS)).tolist(),
        has_retention=pool.retention > 0,
    )
