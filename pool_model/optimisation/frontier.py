"""Every admissible rule of two members. They lie on a line, set by what the first one keeps.

See Denuit, Flores-Contró and Robert (2026), section 5.2.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from pool_model.optimisation.goal import own_risks, pooled_curves
from pool_model.optimisation.pins import cell_range
from pool_model.optimisation.repair import repair
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Flags, Floats

_POINTS = 41


@dataclass(frozen=True)
class Point:
    """A rule for two members. `kept` is the share that the first keeps of their claim."""

    kept: float
    matrix: Floats
    risks: Floats

    def weighted(self, weight: float) -> float:
        """The weighted risk, with this weight on the first member."""
        return float(self.risks @ [weight, 1 - weight])


class Points:
    """Some rules of two members, in order, with their risks in any one measure.

    `risks` has both members' risks at each of the `kept_shares`, and `efficient` marks those that
    no other rule beats.
    """

    def __init__(self, points: Sequence[Point]) -> None:
        self._keep(points)

    def _keep(self, points: Sequence[Point]) -> None:
        self.points = points
        self.kept_shares: Floats = np.array([point.kept for point in points])
        self.risks: Floats = np.array([point.risks for point in points])
        self.efficient = efficient(self.risks)

    def objective(self, weight: float) -> Floats:
        """The weighted risk under each rule, with this weight on the first member."""
        return np.array([point.weighted(weight) for point in self.points])

    def best(self, weight: float) -> Point:
        """The rule with the least weighted risk."""
        return self.points[int(self.objective(weight).argmin())]


class Frontier(Points):
    """The risks of ruin ever under every admissible rule.

    The first member may keep from `low` to `high` of their own claim.
    """

    def __init__(self, pool: Pool, unproved: bool = False) -> None:
        if pool.size != 2:
            raise ValueError("A frontier is for a pool of two members")
        self._pool = pool
        self.low, self.high = cell_range(pool, np.eye(2), [], (0, 0), unproved)
        self._lowest, self._highest = (
            repair(pool, np.diag([kept, 1]), [(0, 0)], unproved) for kept in (self.low, self.high)
        )
        grid = np.linspace(self.low, self.high, _POINTS if self.high > self.low else 1)
        super().__init__([self.at(kept) for kept in grid.tolist()])
        # The efficient part ends at the best rule for each member.
        distinct = {round(p.kept, 7): p for p in [self.best(1), self.best(0), *self.points]}
        self._keep([distinct[kept] for kept in sorted(distinct)])

    def at(self, kept: float) -> Point:
        """The admissible rule in which the first member keeps this share of their own claim."""
        kept = min(max(kept, self.low), self.high)
        part = (self.high - kept) / (self.high - self.low or 1)
        matrix = self._highest + part * (self._lowest - self._highest)
        return Point(kept, matrix, own_risks(self._pool, pooled_curves(self._pool, matrix)))

    def best(self, weight: float) -> Point:
        """The rule with the least weighted risk, which may lie between two points."""
        index = int(self.objective(weight).argmin())
        near = self.kept_shares[max(index - 1, 0) : index + 2]
        refined = minimize_scalar(
            lambda kept: self.at(float(kept)).weighted(weight),
            bounds=(near[0], near[-1]),
            method="bounded",
            options={"xatol": 1e-6, "maxiter": 16},
        )
        return min(self.points[index], self.at(float(refined.x)), key=lambda p: p.weighted(weight))


def efficient(risks: Floats) -> Flags:
    """For each row of risks, whether no other row is as low throughout and lower somewhere."""
    lead = risks[:, None] - risks[None, :]
    return np.asarray(~np.any((lead.min(axis=2) >= 0) & (lead.max(axis=2) > 0), axis=1))
