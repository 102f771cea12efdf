"""Whether a rule that the pool already has does better than a search, and harms nobody.

The theorem's conditions are enough for safety but not needed for it, so a rule that breaks them
can beat every rule that meets them.
"""

from contextlib import suppress
from dataclasses import dataclass

from pool_model.evaluation.conditions import full_allocation, total_fairness
from pool_model.optimisation.goal import Assessment, Scorer
from pool_model.support.errors import InputError
from pool_model.support.limits import RISK_FLOOR

# A lead of less than this part of the objective is not worth a second search.
_MIN_LEAD = 1e-3


@dataclass(frozen=True)
class BetterRule:
    """A rule's name, its value on the search's objective, and whether it is fair in total."""

    name: str
    value: float
    is_fair: bool


def better_at_hand(scorer: Scorer, best: Assessment) -> BetterRule | None:
    """The best of the pool's rules that pay every claim, harm nobody and beat `best`, if any."""
    pool, found = scorer.pool, None
    floor = 0 if scorer.by_reserve else RISK_FLOOR
    to_beat = scorer.shortfall(best.value) - _MIN_LEAD * abs(best.value) - floor
    for rule in pool.scenario.rules:
        matrix = pool.matrix(rule)
        paid = full_allocation(matrix)
        if scorer.allows(matrix) or (~paid.holds & (paid.actual < 1)).any():
            continue
        # A rule under which no reserve is enough has no value on the aim of least reserve.
        with suppress(InputError):
            own = scorer.assess(matrix)
            if scorer.shortfall(own.value) < to_beat and not scorer.harmed(own.risks).any():
                is_fair = not total_fairness(pool, matrix).violated.any()
                found, to_beat = (
                    BetterRule(rule.name, own.value, is_fair),
                    scorer.shortfall(own.value),
                )
    return found
