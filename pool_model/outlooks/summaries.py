"""The outlook in the form of the exact results, so that one table and one chart show either."""

from functools import cached_property

import numpy as np

from pool_model.evaluation.summary import SIMULATED, AccountSummary, MemberSummary, Samples
from pool_model.language import tr
from pool_model.outlooks.answer import Answer
from pool_model.outlooks.figures import AccountOutlook, OutlookFigures
from pool_model.simulation.estimates import clear_change
from pool_model.support.arrays import Floats
from pool_model.support.rounding import round_up


class OutlookSummaries:
    """A `Measure`, from figures that were found with the members."""

    def __init__(self, figures: OutlookFigures) -> None:
        self.figures, self.scenario, self.pool = figures, figures.scenario, figures.pool
        self.answers = [Answer(figures, rule) for rule in range(len(self.scenario.rules))]

    def fund_summary(self) -> AccountSummary:
        income, outgo = float(self.pool.count @ self.pool.income), float(self.pool.all_losses.sum())
        return self._summary(tr("Whole fund"), self.figures.fund, income, outgo)

    def summaries(self, rule: int) -> list[MemberSummary]:
        return [self.member_summary(rule, member) for member in range(self.pool.size)]

    def member_summary(self, rule: int, member: int) -> MemberSummary:
        pool, answer, name = self.pool, self.answers[rule], self.scenario.members[member].name
        alone, pooled, income = (
            self._alone[member],
            answer.members[member],
            pool.income.item(member),
        )
        change = clear_change(alone.risk, pooled.risk)
        return MemberSummary(
            alone=self._summary(name, alone, income, pool.expected.item(member)),
            pooled=self._summary(name, pooled, income, answer.paid.item(member)),
            gain_sign=1 if change < 0 else -1 if change else 0,
            flattered=answer.leaves_claims_unpaid,
            kind="better" if change < 0 else "worse" if change else "unchanged",
            basis="curves",
            crossings=(),
            safer_first=change < 0,
        )

    def samples(self, rule: int | None, member: int | None, reserves: Floats) -> Samples:
        """Risks at these reserves. A rule of None means alone, and a member of None the fund."""
        if member is None:
            curve = self.figures.fund_curve()
        elif rule is None:
            curve = self.figures.curve(None, member)
        else:
            curve = self.answers[rule].curve(member)
        return Samples(tuple(np.interp(reserves, *curve).tolist()), 0, False)

    @cached_property
    def _alone(self) -> list[AccountOutlook]:
        return self.figures.members()

    def _summary(
        self, name: str, account: AccountOutlook, income: float, outgo: float
    ) -> AccountSummary:
        needed = account.reserve_needed and round_up(account.reserve_needed)
        # The least stretch of reserves that is worth drawing.
        least = max(outgo / 50, 1e-100) if outgo or account.reserve else 1.0
        return AccountSummary(
            name=name,
            reserve=account.reserve,
            horizon=self.figures.horizon,
            at_reserve=account.risk.value,
            exact=False,
            certain=False,
            method=SIMULATED,
            reserve_advised=needed,
            contribution=account.contribution,
            income=income,
            outgo=outgo,
            mean_payment=least,
            span=max(1.15 * account.reserve, 1.1 * (needed or 0), 3 * least),
            target_risk=self.scenario.target_risk,
        )
