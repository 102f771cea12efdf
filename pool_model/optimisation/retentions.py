"""The retentions that a committee would agree on, and the rule that goes with each."""

import math
from dataclasses import dataclass

import numpy as np

from pool_model.evaluation.unpaid import short_claimants
from pool_model.language.messages import tr
from pool_model.language.phrases import amount, quote, share
from pool_model.language.retelling import retold_name
from pool_model.optimisation.polytope import pins_of
from pool_model.optimisation.repair import moved_cells, repair
from pool_model.optimisation.rule_outlooks import as_rule
from pool_model.records.checked import unchecked_copy
from pool_model.scenario.defaults import alone_rule_name, new_rule
from pool_model.scenario.model import Rule
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_AMOUNT

# Stands for the retention of members who share nothing, not even shocks.
APART = math.inf
# A retention that leaves less than this part of the claims to share is as good as staying apart.
_LEAST_PART = 1e-6


def retention_name(retention: float) -> str:
    """The name of a rule that is known by its retention."""
    if not retention:
        return tr("Share all of each claim")
    return tr("Share above {amount}", amount=amount(retention, 12))


def part_name(part: float) -> str:
    """The name of a rule that shares this part of every claim."""
    # Translators: a rule under which members share this part of every claim.
    return tr("Share {share}", share=share(part, 2))


def parts_above(pool: Pool, retentions: Floats) -> Floats:
    """The part of the members' claims, without shocks, that lies above each retention."""
    whole = pool.retaining(0)
    above = np.zeros(len(retentions))
    for row in np.flatnonzero(pool.losses).tolist():
        relative = retentions / pool.mean_claim[row]
        above += pool.losses[row] * whole.relative_claim(row).stop_loss(relative)
    return above / (pool.losses.sum() or 1)


def round_retentions(pool: Pool) -> Floats:
    """The amounts of two digits, rising from one that keeps next to nothing to the largest claims.

    There are none where nobody claims.
    """
    if not pool.losses.any():
        return np.zeros(0)
    least = pool.losses.sum() / (pool.count @ pool.claim_rate) / 100
    powers = range(math.floor(math.log10(least)) - 1, round(math.log10(MAX_AMOUNT)) - 1)
    tops = np.array([float(f"1e{power + 2}") for power in powers])
    powers = powers[: np.count_nonzero(parts_above(pool, tops) > _LEAST_PART) + 1]
    amounts = np.array([float(f"{digits}e{p}") for p in powers for digits in range(10, 100)])
    return np.asarray(amounts[(amounts >= least) & (parts_above(pool, amounts) > _LEAST_PART)])


def starting_retention(pool: Pool) -> float:
    """A round amount above which about a third of the claims lie. It is 0 if nobody claims."""
    if not len(amounts := round_retentions(pool)):
        return 0.0
    nearest = amounts[np.abs(parts_above(pool, amounts) - 1 / 3).argmin()]
    rounder = np.array([float(f"{nearest:.1g}")])
    return float(rounder[0] if 0.2 < parts_above(pool, rounder)[0] < 0.5 else nearest)


@dataclass(frozen=True)
class RulesByRetention:
    """A rule for every retention, to take the place of the `present` one.

    Each member pays their fair part of what is shared, as nearly as the present pins allow if those
    are kept. With `keep_shares`, the present rule stays as it is but for its retention.
    """

    pool: Pool
    present: Rule
    keep_shares: bool = False
    keep_pins: bool = True

    def __post_init__(self) -> None:
        if self.pool.size == 1:
            raise InputError(tr("A pool of one member has nobody to share with."))
        if self.keep_shares and short_claimants(self.pool, self.pool.matrix(self.present)).any():
            cause = tr(
                "The shares of {rule} leave claims partly unpaid, so they would only look safe. "
                "Repair them first.",
                rule=quote(retold_name(self.present.name)),
            )
            raise InputError(cause)

    @property
    def inputs(self) -> object:
        """What the rules depend on besides the members, for a checkpoint."""
        matrix, present = self.pool.matrix(self.present), self.present
        if not self.keep_shares:
            return pins_of(matrix, present.pinned if self.keep_pins else ())
        return matrix.tobytes() if present.matrix or present.pinned else present.kind

    def at(self, retention: float) -> Rule:
        """Raises InputError if the pins cannot hold under this retention."""
        if retention == APART:
            alone = as_rule(np.eye(self.pool.size), 0.0)
            return unchecked_copy(alone, name=alone_rule_name(self.pool.scenario))
        pool, present = self.pool.retaining(retention), self.present
        pinned = present.pinned if self.keep_pins or self.keep_shares else ()
        rule = present if self.keep_shares else _fair_rule(pool)
        if pinned and self.keep_shares:
            rule = as_rule(pool.matrix(present), retention)
        elif pinned:
            matrix = pool.matrix(rule)
            for cell, held in pins_of(pool.matrix(present), pinned).items():
                matrix[cell] = held
            rule = as_rule(repair(pool, matrix, pinned), retention)
        name = retention_name(retention)
        return unchecked_copy(rule, name=name, retention=retention, pinned=pinned)


def _fair_rule(pool: Pool) -> Rule:
    """Everything above the retention is split by fair parts. Whoever keeps too much pays none.

    It is a rule that follows the members, where one has these shares.
    """
    due = pool.fair_shared.clip(0)
    if not due.any():
        return as_rule(np.eye(pool.size), pool.retention)
    matrix = np.outer(due / due.sum(), np.ones(pool.size))
    is_pot = pool.scenario.fair_to == "contributions" and not pool.retention
    kind = "contribution_proportional" if is_pot else "mean_proportional"
    computed = Rule(**new_rule(kind), retention=pool.retention)
    is_same = not moved_cells(matrix, pool.matrix(computed))
    return computed if is_same else as_rule(matrix, pool.retention)
