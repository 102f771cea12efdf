"""The conditions under which pooling is proved safe: where a rule fails each, and by how much.

With Aᵢⱼ the share that i pays of j's claims, and mⱼ what is shared of them in a period: full
allocation is ΣᵢAᵢⱼ = 1, fairness ΣⱼAᵢⱼmⱼ = mᵢ, and capacity Aᵢⱼ ≤ the cell's cap in
`Pool.share_caps`. They are from section 3 of Denuit, Flores-Contró and Robert (2026).
docs/reference/method.md adds groups, flat dues and retentions.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Flags, Floats
from pool_model.support.limits import HOLDS, NEARLY

Status = Literal["holds", "nearly", "violated"]
Place = tuple[int, ...]


def status_of(gap: float) -> Status:
    # The allowance keeps a typed 99.5% on the near side of the line.
    return "holds" if gap <= HOLDS else "nearly" if gap <= NEARLY * (1 + HOLDS) else "violated"


@dataclass(frozen=True)
class Check:
    """One condition of a rule, with an entry for each row, column or cell that it applies to.

    `actual` is what the rule gives, `required` what the condition asks, and `gap` the relative
    amount by which it fails.
    """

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
        chosen = self.violated if status == "violated" else ~self.violated & ~self.holds
        return [tuple(place) for place in np.argwhere(chosen).tolist()]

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


def own_claims_checks(pool: Pool, matrix: Floats) -> dict[str, Check]:
    """Whether each row pays just what it loses. The theorem asks this, whatever counts as fair."""
    checks = {"fairness": _equal(pool.kept_losses + matrix @ pool.shared_losses, pool.losses)}
    if pool.scenario.common_shock:
        exposure = pool.count * pool.exposure
        checks["shock_exposure"] = _equal(matrix @ exposure, exposure)
    return checks


def total_fairness(pool: Pool, matrix: Floats) -> Check:
    """Whether each row's expected payments, claims and shocks together, are its fair part."""
    return _equal(pool.payments(matrix), pool.fair_payments)


def full_allocation(matrix: Floats) -> Check:
    """Whether the shares of each claim add up to 1."""
    return _equal(matrix.sum(axis=0), np.ones(len(matrix)))


def check_conditions(pool: Pool, matrix: Floats) -> dict[str, Check]:
    """Every condition for one matrix, by its name in the result."""
    unlike = pool.shape_gaps[common_shape(pool)]
    if pool.scenario.fair_to == "own_claims":
        fair = own_claims_checks(pool, matrix)
    else:
        fair = {"fairness": total_fairness(pool, matrix)}
    over_cap = matrix / np.maximum(pool.share_caps, 1e-200) - 1
    return {
        "full_allocation": full_allocation(matrix),
        "fairness": fair.pop("fairness"),
        "capacity": Check(matrix, pool.share_caps, np.maximum(over_cap, 0)),
        "scale_family": Check(unlike, np.zeros(pool.size), unlike),
    } | fair


def mendable(checks: dict[str, Check]) -> dict[str, Check]:
    """The conditions that depend on the shares. Unlike claim shapes are no rule's fault."""
    return {name: check for name, check in checks.items() if name != "scale_family"}
