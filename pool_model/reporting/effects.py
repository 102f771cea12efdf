"""What a change of rule would do, in the measure of the outlook.

A gain is spoken of only if it is more than the luck of the draw.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from pool_model.evaluation.unpaid import left_to_claimants, short_claimants
from pool_model.language import Message, tr, tr_plural
from pool_model.language.phrases import listed, share
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.rule_outlooks import RuleOutlook, clearly_higher
from pool_model.reporting.terms import drawn_risk
from pool_model.ruin import CERTAIN_LOAD
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Flags, Floats

# By the sign of the change, and whether the risk ends above the acceptable one.
_HIGHEST = {
    (-1, False): Message("The highest risk falls from {now} to {after}."),
    (-1, True): Message("The highest risk falls from {now} to {after}, still above {target}."),
    (0, False): Message("The highest risk hardly moves: {after}."),
    (0, True): Message("The highest risk hardly moves: {after}, still above {target}."),
    (1, False): Message("The highest risk rises from {now} to {after}."),
    (1, True): Message("The highest risk rises from {now} to {after}, above {target}."),
}
_ONE_GAINS = Message(
    "The risk for {name} falls from {now} to {after}, but the highest is {highest}."
)


@dataclass(frozen=True)
class OutlookConsequences(Consequences):
    """The consequences within the horizon, from so many `histories`.

    `starts_losing` marks those whose account would begin to pay out all of its income, which a
    short horizon can hide.
    """

    histories: int
    starts_losing: Flags

    @classmethod
    def between(
        cls, pool: Pool, matrices: tuple[Floats, Floats], now: RuleOutlook, after: RuleOutlook
    ) -> Self:
        """What replacing the first of the `matrices` by the second would do."""
        old, new = matrices
        losing = starts_losing(pool, old, pool, new)
        short = short_claimants(pool, old)
        return cls(pool, now.alone, now.risks, after.risks, short, now.histories, losing)

    def higher(self, risks: Floats, than: Floats) -> Flags:
        return clearly_higher(risks, than, self.histories)

    @property
    def certain(self) -> Flags:
        return np.zeros(self.pool.size, bool)

    @cached_property
    def rises(self) -> Flags:
        """However small a rise is, it counts if it passes the acceptable risk."""
        target = self.pool.scenario.target_risk
        return self.higher(self.after, self.now) | ((self.now <= target) & (target < self.after))

    @cached_property
    def harmed(self) -> Flags:
        return super().harmed | self.starts_losing

    def summary(self) -> str:
        if (self.rises | self.falls).any():
            return super().summary()
        return " ".join(filter(None, [tr("No member’s risk clearly changes."), super().summary()]))

    @cached_property
    def _highest_moves(self) -> int:
        """The sign of the change in the highest risk, if that is clear and shows in its figure."""
        target, now, after = self.pool.scenario.target_risk, self.now.max(), self.after.max()
        rises, falls = self.higher(np.array([after, now]), np.array([now, after]))
        old, new = self._two_risks(now, after)
        return 0 if old == new else int(rises or now <= target < after) - int(falls)

    @property
    def worsens_the_answer(self) -> bool:
        return self._highest_moves > 0 and bool(self.after.max() > self.pool.scenario.target_risk)

    def highest(self) -> str:
        """What becomes of the highest risk, which is the figure of the Design tab's answer."""
        target, after = self.pool.scenario.target_risk, self.after.max()
        (old, new), sign = self._two_risks(self.now.max(), after), self._highest_moves
        if not sign and self.falls.any():
            return _ONE_GAINS(highest=new, **self._largest_change(self.falls))
        return _HIGHEST[sign, bool(after > target)](now=old, after=new, target=share(target))

    @property
    def _tells_who_is_above(self) -> bool:
        return True

    def _two_risks(self, first: float, second: float) -> tuple[str, str]:
        target = self.pool.scenario.target_risk
        return drawn_risk(first, target), drawn_risk(second, target)

    def _harm(self, row: int) -> str:
        if not self.starts_losing[row]:
            return super()._harm(row)
        loses = tr_plural(
            "{names} pays out all of its income or more, so a reserve only puts off ruin.",
            "{names} pay out all of their income or more, so a reserve only puts off ruin.",
            1,
            names=listed([self.pool.scenario.members[row].name]),
        )
        return f"{super()._harm(row)} {loses}" if self.rises[row] else loses


def starts_losing(before: Pool, old: Floats, after: Pool, new: Floats) -> Flags:
    """Who would begin to pay out all of their income. Each pool has its matrix's retention."""
    return _loses(after, new) & ~_loses(before, left_to_claimants(old))


def _loses(pool: Pool, matrix: Floats) -> Flags:
    """Whose account pays out at least what it takes in, with no plan to make up for it."""
    paid = pool.payments(matrix) / pool.count
    loses = (paid > 0) & (paid >= CERTAIN_LOAD * pool.income)
    return np.asarray(loses & (not pool.scenario.plan.brings_money))
