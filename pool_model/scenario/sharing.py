"""Who pays what of a claim. Nothing else works this out.

Under a rule with the shares A and a retention d, row j keeps min(Y, d) of each of its own claims Y,
and row i pays Aᵢⱼ (Y - d)+. A common shock has no retention: the shares split all of it. Whatever a
row pays, its households split equally.

A workbook repeats this as formulas, so that its cells follow an edit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from pool_model.support.arrays import Flags, Floats, Indices

_Amounts = TypeVar("_Amounts", float, Floats)


def kept_and_shared(amounts: _Amounts, retention: _Amounts | float) -> tuple[_Amounts, _Amounts]:
    """Of each claim, what the claimant's row keeps, and what the shares split."""
    kept: _Amounts = np.minimum(amounts, retention)
    return kept, amounts - kept


def borne(matrix: Floats, retention: float, claimants: Indices, amounts: Floats) -> Floats:
    """What each whole row pays of all these claims together. `claimants` has each claim's row."""
    kept, shared = (
        np.bincount(claimants, part, len(matrix)) for part in kept_and_shared(amounts, retention)
    )
    return np.asarray(kept + matrix @ shared)


@dataclass(frozen=True, eq=False)
class Stake:
    """What one household of the row `member` pays of the claims from each source.

    The sources are the rows, and then the common shock, whose amounts have a mean of 1. The
    household pays `factors` of what is shared, and `own` of what its row keeps.
    """

    member: int
    own: float
    factors: Floats
    retention: float

    @staticmethod
    def of(member: int, shares: Floats, count: Floats, shock: Floats, retention: float) -> "Stake":
        """`shares` is the member's row of the matrix, and `shock` each row's mean loss in one."""
        factors = shares / count[member]
        return Stake(member, 1 / count[member], np.append(factors, factors @ shock), retention)

    def paid(self, sources: Indices, amounts: Floats) -> Floats:
        """The household's payment for each of these claims."""
        factors = self.factors.take(sources, mode="clip")
        if not self.retention:
            factors *= amounts
            return factors
        kept, shared = kept_and_shared(amounts, self.retention)
        shared = np.where(sources == len(self.factors) - 1, amounts, shared)
        return np.asarray(factors * shared + self.own * kept * (sources == self.member))

    def has_part(self, sources: Indices, amounts: Floats) -> Flags:
        """The claims of which the household may pay something. It pays nothing of the others."""
        is_own_or_shock = (sources == self.member) | (sources == len(self.factors) - 1)
        return np.asarray(is_own_or_shock | (amounts > self.retention))


def paid_of_totals(stakes: Sequence[Stake], claimed: Floats, shared: Floats) -> Floats:
    """Each household's payments, from the totals `claimed` by source and the part of them `shared`.

    Sources, and in the result rows, are the last axis but one. The shock may be left out.
    """
    paid: Floats = np.array([stake.factors[: shared.shape[-2]] for stake in stakes]) @ shared
    if shared is not claimed:
        kept = claimed[..., : len(stakes), :] - shared[..., : len(stakes), :]
        kept *= np.array([[stake.own] for stake in stakes])
        paid += kept
    return paid
