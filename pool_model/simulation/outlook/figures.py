"""The outlook's results, read from the histories run so far."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pool_model.scenario.model import Scenario
from pool_model.simulation.estimates import Estimate, proportion
from pool_model.simulation.outlook.doubts import Doubt
from pool_model.simulation.outlook.plan import OutlookPlan, quick_histories, usual_horizon
from pool_model.simulation.outlook.tally import OutlookTally
from pool_model.support.arrays import Floats
from pool_model.support.checkpoint import Checkpoint, Packed

# With fewer failures than this allowed for, not even a run without any shows that a need is met.
_FEWEST_FAILURES = 3


@dataclass(frozen=True)
class AccountOutlook:
    """One account as it stands, and the least reserve or contribution that would make it safe.

    Amounts are for one household, or in all for the fund. The needs are None if the acceptable
    risk is too small to be told from so few histories.
    """

    risk: Estimate
    reserve: float
    contribution: float
    reserve_needed: float | None
    contribution_needed: float | None


@dataclass(frozen=True)
class OutlookFigures:
    plan: OutlookPlan
    tally: OutlookTally

    @property
    def is_complete(self) -> bool:
        return self.tally.histories >= self.plan.histories

    @cached_property
    def ladder(self) -> list[tuple[Doubt | None, Estimate]]:
        """The fund's risk as typed, and then with each doubt added in turn."""
        rungs = zip([None, *self.plan.doubts.active], self.tally.ruined.tolist(), strict=False)
        return [(doubt, proportion(count, self.tally.histories)) for doubt, count in rungs]

    @cached_property
    def fund(self) -> AccountOutlook:
        pool = self.plan.pool
        sums = pool.count @ np.column_stack([pool.reserve, pool.contribution, pool.subsidy])
        return self._account(self.ladder[-1][1], self.tally.fund, *sums.tolist())

    def members(self, rule: int | None = None) -> list[AccountOutlook]:
        """Each member under a rule, or else alone."""
        pool, tally = self.plan.pool, self.tally
        first = pool.size * (0 if rule is None else rule + 1)
        ruined = tally.ruined[len(self.ladder) + first :].tolist()
        rows = np.column_stack([pool.reserve, pool.contribution, pool.subsidy]).tolist()
        return [
            self._account(
                proportion(ruined[row], tally.histories), tally.members[:, first + row], *own
            )
            for row, own in enumerate(rows)
        ]

    @property
    def bearable_claims(self) -> float | None:
        """The largest multiple of every claim's amount at which the fund is safe."""
        if (place := self._place) is None:
            return None
        return 1 / strain if (strain := float(self.tally.fund[2, place])) else math.inf

    @property
    def fan(self) -> tuple[Floats, Floats]:
        """Times from 0, and at each of FAN_LEVELS the fund's balance then."""
        calendar = self.plan.calendar
        times = np.minimum(calendar.received[self.plan.fan_parts], calendar.horizon)
        levels = self.tally.balances / self.tally.histories
        return np.append(0, times), np.insert(levels, 0, self.fund.reserve, axis=1)

    @property
    def _place(self) -> int | None:
        """How many of the histories so far may fail."""
        allowed = math.floor(self.plan.scenario.target_risk * self.tally.histories + 1e-9)
        return allowed if allowed >= _FEWEST_FAILURES else None

    def _account(
        self, risk: Estimate, largest: Floats, reserve: float, contribution: float, subsidy: float
    ) -> AccountOutlook:
        if (place := self._place) is None:
            return AccountOutlook(risk, reserve, contribution, None, None)
        scenario, (reserve_needed, income) = self.plan.scenario, largest[:2, place].tolist()
        asked = (income / (1 - scenario.expenses) - subsidy) / scenario.collection_rate
        return AccountOutlook(risk, reserve, contribution, reserve_needed, max(asked, 0.0))


def advanced(plan: OutlookPlan, checkpoint: Checkpoint, stopped: bool = False) -> OutlookFigures:
    """The figures after as many more batches as the checkpoint has time for."""
    empty = plan.empty()
    kind = Packed(empty.unpack, OutlookTally.pack)
    subject = plan.scenario.model_dump_json(exclude=None if plan.accounts else {"rules"})
    inputs = subject, plan.calendar.horizon, plan.histories, plan.seed, plan.accounts
    wanted = 1 if stopped else plan.histories
    tally = checkpoint.repeat(kind, inputs, empty, plan.advance, lambda t: t.histories >= wanted)
    return OutlookFigures(plan, tally)


def fund_outlook(
    scenario: Scenario, horizon: float | None, checkpoint: Checkpoint | None = None
) -> OutlookFigures:
    """The fund's figures as the page, the report and the workbook all give them."""
    horizon = horizon or usual_horizon(scenario)
    plan = OutlookPlan(scenario, horizon, quick_histories(scenario, horizon), fund_only=True)
    return advanced(plan, checkpoint or Checkpoint())
