"""The conditions of the theorem, as data: where each fails, and by how much."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from pool_model.arrays import Flags, Floats
from pool_model.limits import HOLDS, NEARLY
from pool_model.pool import Pool

Status = Literal["holds", "nearly", "violated"]
Place = tuple[int, ...]


def status_of(gap: float) -> Status:
    # The allowance keeps a typed 99.5% on the near side of the line.
    return "holds" if gap <= HOLDS else "nearly" if gap <= NEARLY * (1 + HOLDS) else "violated"


@dataclass(frozen=True)
class Check:
    """One condition at each of its places: what is found, what is required, and the gap."""

    actual: Floats
    required: Floats
    gap: Floats

    @cached_property
    def status(self) -> Status:
        return status_of(float(self.gap.max()))

    @property
    def holds(self) -> Flags:
        return self.gap <= HOLDS

    @property
    def violated(self) -> Flags:
        return self.gap > NEARLY * (1 + HOLDS)

    def places(self, status: Status = "violated") -> list[Place]:
        """The places that are violated, or that nearly hold, in ascending order."""
        found = self.violated if status == "violated" else ~self.violated & ~self.holds
        return [tuple(place) for place in np.argwhere(found).tolist()]

    def to_dict(self) -> dict[str, Any]:
        return {"status": self.status, "where": [_index(place) for place in self.places()]}

    def findings(self) -> list[dict[str, Any]]:
        """Each place that does not hold exactly, with its sizes."""
        return [
            {
                "where": _index(place),
                "status": status_of(self.gap[place]),
                "actual": float(self.actual[place]),
                "required": float(self.required[place]),
            }
            for place in sorted(self.places() + self.places("nearly"))
        ]


def _index(place: Place) -> int | list[int]:
    return place[0] if len(place) == 1 else list(place)


def _equal(actual: Floats, required: Floats) -> Check:
    return Check(actual, required, np.abs(actual - required) / np.maximum(required, 1e-200))


def common_shape(pool: Pool) -> int:
    """A member with the shape that most rows have. Households, then order, break a tie."""
    same = pool.shape_gaps <= HOLDS
    return int(np.argmax(same.sum(axis=1) + same @ pool.count / (2 * pool.count.sum())))


def check_conditions(pool: Pool, matrix: Floats) -> dict[str, Check]:
    """Every condition for one matrix, by its name in the result."""
    unlike = pool.shape_gaps[common_shape(pool)]
    checks = {
        "full_allocation": _equal(matrix.sum(axis=0), np.ones(pool.size)),
        "fairness": _equal(matrix @ pool.losses, pool.losses),
        "capacity": Check(matrix, pool.ceilings, np.maximum(matrix / pool.ceilings - 1, 0)),
        "scale_family": Check(unlike, np.zeros(pool.size), unlike),
    }
    if pool.scenario.common_shock:
        exposure = pool.count * pool.exposure
        checks["shock_exposure"] = _equal(matrix @ exposure, exposure)
    return checks
