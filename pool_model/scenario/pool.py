"""A scenario as arrays, and the accounts and matrices that follow from it."""

from copy import copy
from functools import cached_property

import numpy as np

from pool_model.scenario.account import Account, SeverityTable
from pool_model.scenario.income import IncomeTerms
from pool_model.scenario.model import Rule, Scenario
from pool_model.scenario.sharing import Stake
from pool_model.severity.base import Piece
from pool_model.severity.layers import excess, kept_with_share
from pool_model.severity.likeness import shape_gaps
from pool_model.support.arrays import Flags, Floats


class Pool:
    """Per member row: count k, claim rate λ, mean claim b, reserve κ and shock exposure e.

    `Pool(scenario)` shares all of each claim. `under` and `retaining` give the same members with a
    retention, which the figures of what is shared, the caps and `pooled` then follow.
    """

    def __init__(self, scenario: Scenario) -> None:
        members, shock = scenario.members, scenario.common_shock
        self.scenario = scenario
        self.size = len(members)
        self.count: Floats = np.array([float(member.count) for member in members])
        self.claim_rate: Floats = np.array([member.claim_rate for member in members])
        self.mean_claim: Floats = np.array([member.severity.claim_mean for member in members])
        self.reserve: Floats = np.array([member.reserve for member in members])
        self.exposure: Floats = np.array([m.shock_exposure if shock else 0.0 for m in members])
        self.shock_rate = shock.rate if shock else 0.0
        self.subsidy: Floats = np.array([member.subsidy for member in members])
        # What a whole row claims in a period.
        self.losses: Floats = self.count * self.claim_rate * self.mean_claim
        # What one household loses in a period, shocks included.
        self.expected: Floats = self.claim_rate * self.mean_claim + self.shock_rate * self.exposure
        self.all_losses: Floats = self.losses + self.count * self.shock_rate * self.exposure
        self.typed: Flags = np.array([member.contribution is not None for member in members])
        self.terms = IncomeTerms(scenario.collection_rate, scenario.expenses)
        priced = self.contribution_for((1 + scenario.loading) * self.expected)
        # What a household is asked to pay, and what then reaches its account.
        self.contribution: Floats = np.where(
            self.typed, [member.contribution or 0.0 for member in members], priced
        )
        self.income: Floats = self.terms.net_income(self.contribution, self.subsidy)
        self.retention = 0.0
        # The pool without a retention, if this is not it. It keeps what all of them have in common.
        self._whole: Pool | None = None
        self._retaining: dict[float, Pool] = {}

    def retaining(self, amount: float) -> "Pool":
        """The same members, of whom each row keeps its claims up to this amount."""
        if amount == self.retention:
            return self
        if self._whole:
            return self._whole.retaining(amount)
        if amount not in self._retaining:
            pool = self._retaining[amount] = copy(self)
            for name, member in vars(Pool).items():
                if isinstance(member, cached_property):
                    vars(pool).pop(name, None)
            pool.retention, pool._whole = float(amount), self
        return self._retaining[amount]

    def under(self, rule: Rule) -> "Pool":
        """The same members with the rule's retention."""
        return self.retaining(rule.retention)

    def names(self, members: Flags) -> list[str]:
        return [self.scenario.members[row].name for row in np.flatnonzero(members)]

    def contribution_for(self, income: Floats) -> Floats:
        """What to ask of each row's households, for this net income to reach their accounts."""
        return np.asarray(np.maximum(self.terms.contribution_for(income, self.subsidy), 0))

    @cached_property
    def income_shares(self) -> Floats:
        """Each row's part of all net income. With no income at all, households count alike."""
        weights = self.count * self.income if self.income.any() else self.count
        return np.asarray(weights / weights.sum())

    @cached_property
    def fair_payments(self) -> Floats:
        """What each row pays in a period under a fair rule, shocks included."""
        if self.scenario.fair_to == "own_claims":
            return self.all_losses
        return self.income_shares * float(self.all_losses.sum())

    @cached_property
    def _excesses(self) -> list[list[Piece]]:
        """For each row, the part of a claim that is shared."""
        severities = [member.severity for member in self.scenario.members]
        if not self.retention:
            return [list(severity.pieces) for severity in severities]
        return [excess(severity, self.retention) for severity in severities]

    @cached_property
    def shared_of_claim(self) -> Floats:
        """What is shared of one claim on average, counting those of which nothing is."""
        if not self.retention:
            return self.mean_claim
        means = [sum(p.weight * p.scale * p.form.mean for p in row) for row in self._excesses]
        return np.minimum(means, self.mean_claim)

    @cached_property
    def chance_shared(self) -> Floats:
        """The chance that a row's claim passes the retention. Without one, every claim counts."""
        if not self.retention:
            return np.ones(self.size)
        return np.array(
            [sum(p.weight * p.form.above_zero for p in row) for row in self._excesses], float
        )

    @cached_property
    def mean_shared(self) -> Floats:
        """z in the conditions: what is shared of a claim that passes the retention, or else 0."""
        return self.shared_of_claim / np.maximum(self.chance_shared, 1e-300)

    @cached_property
    def shared_losses(self) -> Floats:
        """m in the conditions: what is shared of a whole row's claims in a period."""
        return self.count * self.claim_rate * self.shared_of_claim

    @cached_property
    def all_shared(self) -> Floats:
        """All that the shares split of a row's losses in a period, shocks included."""
        return self.shared_losses + self.count * self.shock_rate * self.exposure

    @cached_property
    def kept_losses(self) -> Floats:
        """What a whole row pays of its own claims in a period, below the retention."""
        return self.losses - self.shared_losses

    @cached_property
    def fair_shared(self) -> Floats:
        """What each row pays of `all_shared` under a fair rule. Below 0, it keeps too much."""
        if self.scenario.fair_to == "own_claims":
            return self.all_shared
        return self.fair_payments - self.kept_losses

    @property
    def part_shared(self) -> float:
        """The part of all money claimed, shocks included, that the shares split."""
        total = float(self.all_losses.sum())
        return float(self.all_shared.sum()) / total if total else float(not self.retention)

    @property
    def claims_shared(self) -> float:
        """How many claims in a period pass the retention, in the whole pool."""
        return float(self.count * self.claim_rate @ self.chance_shared)

    def payments(self, matrix: Floats) -> Floats:
        """What each whole row pays in a period under these shares: kept, shared and shocks."""
        return np.asarray(self.kept_losses + matrix @ self.all_shared)

    def stake(self, member: int, shares: Floats) -> Stake:
        """What one household pays of each claim, if its row pays these shares."""
        return Stake.of(member, shares, self.count, self.count * self.exposure, self.retention)

    def stakes(self, matrix: Floats) -> list[Stake]:
        return [self.stake(member, shares) for member, shares in enumerate(matrix)]

    @cached_property
    def baseline_households(self) -> Floats:
        """For each row, how many households split a claim when the member is "alone"."""
        return self.count if self.scenario.baseline == "group" else np.ones(self.size)

    @cached_property
    def capacity(self) -> Floats:
        """The most that each row may pay of one `mean_shared`: what it would pay of its own."""
        return self.count / self.baseline_households * self.mean_shared

    @cached_property
    def share_caps(self) -> Floats:
        """The largest share of each cell that is within capacity. It may pass 1.

        It is 1 for a claimant of whose claims nothing is shared.
        """
        shared = self.mean_shared > 0
        caps = np.outer(self.capacity, 1 / np.where(shared, self.mean_shared, 1))
        return np.where(shared, caps, 1.0)

    @cached_property
    def shape_gaps(self) -> Floats:
        if self._whole:
            return self._whole.shape_gaps
        return shape_gaps([member.severity for member in self.scenario.members])

    def matrix(self, rule: Rule) -> Floats:
        """The rule's shares: row = payer, column = claimant."""
        if rule.matrix is not None:
            return np.array(rule.matrix)
        if rule.kind == "contribution_proportional":
            return self.common_pot()
        weights = self.count
        if rule.kind == "mean_proportional":
            if (shared := self.under(rule).shared_losses).any():
                weights = shared
            elif rule.retention:
                return np.eye(self.size)
        return np.outer(weights / weights.sum(), np.ones(self.size))

    def common_pot(self) -> Floats:
        """The matrix of one pot: every claim is split in proportion to net income."""
        return np.outer(self.income_shares, np.ones(self.size))

    def alone(self, member: int) -> Account:
        """One household outside the pool: by itself, or in its group's own fund."""
        pool, own = self.retaining(0), self._only(member)
        if self.baseline_households[member] > 1:
            return pool.pooled(member, own)
        streams = pool._streams(self.claim_rate, own, self.exposure[member])
        return pool._shared.account(self.income.item(member), *streams)

    def relative_claim(self, member: int) -> Account:
        """An account with one claim of Y / b a period, to compare the shapes of claim sizes.

        Under a retention it is the part shared of a claim that passes it, over its mean z.
        """
        own = self._only(member) * (self.mean_shared > 0)
        rates = own / (self.chance_shared[member] or 1)
        factors = own / (self.mean_shared[member] or 1)
        return self._shared.account(1, *self._streams(rates, factors, 0))

    def relative_shock(self) -> Account:
        """The common shock's size, of mean 1, once a period. The pool must have shocks."""
        shock, only = self.scenario.common_shock, np.eye(1, self.size + 1, self.size).ravel()
        assert shock is not None
        return self._shared.account(1, only, only / shock.severity.claim_mean)

    def pooled(self, member: int, shares: Floats) -> Account:
        """One household of a row that pays these shares, split equally inside the row."""
        stake, claims, table = (
            self.stake(member, shares),
            self.count * self.claim_rate,
            self._shared,
        )
        rates, factors = self._streams(claims, stake.factors[:-1], stake.factors[-1])
        if self.retention:
            # The part that the row keeps of a claim and its share of the rest are one payment.
            severity, factors[member] = self.scenario.members[member].severity, 0
            own = kept_with_share(severity, self.retention, float(shares[member]))
            table = table.with_one_more(own)
            rates, factors = np.append(rates, claims[member]), np.append(factors, stake.own)
        return table.account(self.income.item(member), rates, factors)

    def fund(self) -> Account:
        """All incomes against all claims."""
        rates, shock = self.count * self.claim_rate, float(self.count @ self.exposure)
        streams = self._streams(rates, np.ones(self.size), shock)
        return self.retaining(0)._shared.account(float(self.count @ self.income), *streams)

    def _only(self, member: int) -> Floats:
        return np.eye(1, self.size, member).ravel()

    @cached_property
    def _shared(self) -> SeverityTable:
        """What the shares split: of each row's claims, and then of the shock."""
        shock = self.scenario.common_shock
        return SeverityTable([*self._excesses, shock.severity] if shock else self._excesses)

    def _streams(self, rates: Floats, factors: Floats, shock: float) -> tuple[Floats, Floats]:
        """The rates and factors for `_shared`, from those of the rows and the loss in a shock."""
        if self.scenario.common_shock:
            rates = np.append(rates, self.shock_rate)
            factors = np.append(factors, shock / self.scenario.common_shock.severity.claim_mean)
        return rates, factors
