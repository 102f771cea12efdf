"""Whether members with equal claim rates but unlike claim shapes can share safely.

With b the mean of a claim Y: if b(i) ≤ b(j) but Y(j)/b(j) is not below Y(i)/b(i) in convex order,
then some admissible rule breaks the stop-loss order for i. This is proposition 4.1 of Denuit,
Flores-Contró and Robert (2026).
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from pool_model.evaluation.proof.stop_loss import compare
from pool_model.scenario.pool import Pool
from pool_model.support.limits import HOLDS


@dataclass(frozen=True)
class ShapePair:
    """Two members with one claim rate: the one with the `smaller` mean claim, and the `larger`.

    The outcome is "ordered" if the larger's claims, over their mean, are the less spread.
    """

    smaller: int
    larger: int
    outcome: Literal["ordered", "not_ordered", "undecided"]


def diagnose_shapes(pool: Pool, only: int | None = None) -> list[ShapePair]:
    """Tests the members who have one claim rate but unlike shapes, or just the pairs with `only`.

    The order is transitive, so it is enough to test neighbours by mean claim.
    """
    pool, by_rate = pool.retaining(0), defaultdict(list)
    for member in pool.mean_claim.argsort(kind="stable").tolist():
        if pool.claim_rate[member]:
            by_rate[f"{pool.claim_rate[member]:.9g}"].append(member)
    pairs = []
    for members in by_rate.values():
        for i, j in pairwise(members):
            if only in (None, i, j) and pool.shape_gaps[i, j] > HOLDS:
                pairs.append(_pair(pool, i, j))
                if pool.mean_claim[j] <= pool.mean_claim[i] * (1 + HOLDS):
                    pairs.append(_pair(pool, j, i))
    return pairs


def _pair(pool: Pool, smaller: int, larger: int) -> ShapePair:
    outcome = compare(pool.relative_claim(larger), pool.relative_claim(smaller)).outcome
    if outcome == "undecided":
        return ShapePair(smaller, larger, outcome)
    return ShapePair(smaller, larger, "ordered" if outcome == "holds" else "not_ordered")
