"""A scenario as arrays, and the accounts and matrices that follow from it."""

from functools import cached_property

import numpy as np

from pool_model.account import Account, Catalogue
from pool_model.arrays import Floats
from pool_model.scenario import Rule, Scenario
from pool_model.severity.likeness import shape_gaps


class Pool:
    """Per member row: count k, claim rate λ, mean claim b, reserve κ and shock exposure e."""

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
        # m in the conditions: what a whole row claims in a period.
        self.losses: Floats = self.count * self.claim_rate * self.mean_claim
        expected = self.claim_rate * self.mean_claim + self.shock_rate * self.exposure
        self.income: Floats = np.array(
            [
                (1 + scenario.loading) * own if member.contribution is None else member.contribution
                for member, own in zip(members, expected, strict=True)
            ]
        )

    @cached_property
    def ceilings(self) -> Floats:
        """The largest share of each cell that is within capacity. It may pass 1."""
        return np.outer(self.count * self.mean_claim, 1 / self.mean_claim)

    @cached_property
    def shape_gaps(self) -> Floats:
        return shape_gaps([member.severity for member in self.scenario.members])

    def matrix(self, rule: Rule) -> Floats:
        """The rule's shares: row = payer, column = claimant."""
        if rule.matrix is not None:
            return np.array(rule.matrix)
        by_losses = rule.kind == "mean_proportional" and self.losses.any()
        weights = self.losses if by_losses else self.count
        return np.outer(weights / weights.sum(), np.ones(self.size))

    def alone(self, member: int) -> Account:
        """One household on its own."""
        own = self._only(member)
        return self._account(self.income[member], self.claim_rate, own, self.exposure[member])

    def relative_claim(self, member: int) -> Account:
        """Y / b once a period. Its π is the stop-loss transform of the member's shape."""
        own = self._only(member)
        return self._account(1, own, own / self.mean_claim, 0)

    def pooled(self, member: int, shares: Floats) -> Account:
        """One household of a row that pays these shares, split equally inside the row."""
        factors = shares / self.count[member]
        shock = factors @ (self.count * self.exposure)
        return self._account(self.income[member], self.count * self.claim_rate, factors, shock)

    def fund(self) -> Account:
        """All incomes against all claims."""
        rates, shock = self.count * self.claim_rate, float(self.count @ self.exposure)
        return self._account(float(self.count @ self.income), rates, np.ones(self.size), shock)

    def _only(self, member: int) -> Floats:
        return np.eye(1, self.size, member).ravel()

    @cached_property
    def _catalogue(self) -> Catalogue:
        shock = self.scenario.common_shock
        severities = [member.severity for member in self.scenario.members]
        return Catalogue([*severities, shock.severity] if shock else severities)

    def _account(self, income: float, rates: Floats, factors: Floats, shock: float) -> Account:
        if self.scenario.common_shock:
            rates = np.append(rates, self.shock_rate)
            factors = np.append(factors, shock / self.scenario.common_shock.severity.claim_mean)
        return self._catalogue.account(float(income), rates, factors)
