"""Whose risk is the answer. That depends on the rule.

Under a common pot, and in a pool of one row, all the money is in one box: the answer is the fund's
risk, and it is every member's too. Under any other rule, and under any retention, each row has its
own account, and the scheme is safe only if every one of them is.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pool_model.evaluation.unpaid import short_claimants
from pool_model.outlooks.curves import RiskCurve
from pool_model.outlooks.figures import AccountOutlook, OutlookFigures
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool
from pool_model.simulation.estimates import Estimate
from pool_model.support.arrays import Floats


def is_one_pot(scenario: Scenario, rule: int) -> bool:
    own = scenario.rules[rule]
    is_pot = own.kind == "contribution_proportional" and not own.retention
    return is_pot or len(scenario.members) == 1


def is_own_fund(scenario: Scenario) -> bool:
    """Whether the pool is one row that would be just the same alone, so that none can gain."""
    [first, *others] = scenario.members
    return not others and (scenario.baseline == "group" or first.count == 1)


@dataclass(frozen=True)
class Answer:
    """The outlook under one rule. The `figures` must have been found with the members."""

    figures: OutlookFigures
    rule: int

    @property
    def is_one_pot(self) -> bool:
        return is_one_pot(self.figures.scenario, self.rule)

    @property
    def pool(self) -> Pool:
        """The members, with the rule's retention."""
        return self.figures.pool.under(self.figures.scenario.rules[self.rule])

    @cached_property
    def paid(self) -> Floats:
        """What a household of each row is expected to pay in a period."""
        return np.asarray(self.pool.payments(self.matrix) / self.pool.count)

    @cached_property
    def matrix(self) -> Floats:
        return self.figures.pool.matrix(self.figures.scenario.rules[self.rule])

    @cached_property
    def leaves_claims_unpaid(self) -> bool:
        """If so, the accounts look safer than they are."""
        return not self.is_one_pot and bool(short_claimants(self.pool, self.matrix).any())

    @cached_property
    def members(self) -> list[AccountOutlook]:
        """One household of each row. In one pot it has the fund's risk, and part of its needs."""
        own, pool, fund = self.figures.members(self.rule), self.figures.pool, self.figures.fund
        if not self.is_one_pot:
            return own
        reserves = _shared(pool, pool.reserve, fund.reserve_needed)
        dues = _shared(pool, pool.contribution, fund.contribution_needed)
        return [
            replace(
                each,
                risk=fund.risk,
                reserve_needed=reserve,
                contribution_needed=due,
                call_needed=fund.call_needed,
            )
            for each, reserve, due in zip(own, reserves, dues, strict=True)
        ]

    def curve(self, member: int) -> RiskCurve:
        """A member's risk by the reserve of one of its households."""
        if not self.is_one_pot:
            return self.figures.curve(self.rule, member)
        pool, (reserves, risks) = self.figures.pool, self.figures.fund_curve()
        more = (reserves - self.figures.fund.reserve) * _parts(pool, pool.reserve)[member]
        return RiskCurve(pool.reserve[member] + more, risks)

    @cached_property
    def worst(self) -> int | None:
        """The row with the highest risk, or None where the answer is the fund's."""
        if self.is_one_pot:
            return None
        return int(np.argmax([account.risk.value for account in self.members]))

    @property
    def account(self) -> AccountOutlook:
        """The account whose risk is the answer."""
        return self.figures.fund if self.worst is None else self.members[self.worst]

    @property
    def any_ruined(self) -> Estimate:
        return self.figures.fund.risk if self.is_one_pot else self.figures.any_ruined(self.rule)

    @cached_property
    def too_risky(self) -> list[int]:
        """The rows that are above the acceptable risk, the worst first."""
        risks, target = [a.risk.value for a in self.members], self.figures.scenario.target_risk
        return sorted((row for row, r in enumerate(risks) if r > target), key=lambda n: -risks[n])

    @property
    def is_safe(self) -> bool:
        return not (self.too_risky or self.leaves_claims_unpaid)


def _parts(pool: Pool, held: Floats) -> Floats:
    """One household's part of a change in the fund's total: as it holds today, or else equal."""
    weights = held if held.all() else np.ones(pool.size)
    return np.asarray(weights / (pool.count @ weights))


def _shared(pool: Pool, held: Floats, total: float | None) -> list[float | None]:
    """What each row's households would hold, for the fund to have this total."""
    if total is None:
        return [None] * pool.size
    shared = held + (total - pool.count @ held) * _parts(pool, held)
    return [*np.maximum(shared, 0).tolist()]
