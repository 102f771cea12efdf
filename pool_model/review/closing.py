"""What each member has left once a period is settled, by the pool's own figures.

    closing = reserve + net income − what the member bears of the claims

Income is as the outlook has it: dues, subsidies, grants and costs, and the plan's levy and
reinsurance. Calls and rises in dues are left out, since only the books show whether they were made.
"""

from typing import NamedTuple

import numpy as np

from pool_model.outlooks.answer import is_one_pot
from pool_model.outlooks.projection import Projection
from pool_model.review.settlement import Settlement
from pool_model.support.arrays import Floats


class Closing(NamedTuple):
    """For each whole row, what it has `left`, or else by how much it is `short`, in whole coins."""

    left: Floats
    short: Floats


def closing(settlement: Settlement, households: int | None = None) -> Closing:
    """`households` is how many paid dues, if not as many as the pool or its plan has."""
    ledger, scenario = settlement.ledger, settlement.ledger.scenario
    if households:
        scenario = scenario.replace(plan=scenario.plan.replace(households=[households]))
    projection = Projection(scenario, ledger.periods)
    pool, plan, covered = projection.pool, scenario.plan, projection.calendar.covered
    borne = np.array([float(line.share) for line in settlement.members])
    by_household, time = pool.count / pool.count.sum(), covered * projection.growth
    dues = pool.count * pool.contribution * float(time @ projection.dues_index) + plan.levy * borne
    given = pool.count * pool.subsidy * time.sum() + by_household * (covered @ projection.grants)
    income = pool.terms.net_income(dues, given) - by_household * (covered @ projection.fixed_costs)
    if plan.stop_loss and (expected := float(covered @ projection.expected_claims)):
        # The periods are taken together, which is exact for one.
        repaid = max(borne.sum() - plan.stop_loss.above * expected, 0)
        pays = pool.under(settlement.rule).payments(settlement.shares)
        income += (repaid - plan.stop_loss.price * expected) * pays / pays.sum()
    balances = pool.count * pool.reserve + income - borne
    if is_one_pot(scenario, scenario.rules.index(settlement.rule)) and balances.min() < 0:
        # All the money is in one box, so the others have already covered a row's debt.
        total = float(balances.sum())
        weights = np.maximum(balances, 0) if total > 0 else by_household
        balances = total * weights / weights.sum()
    balances = balances.round(settlement.decimals)
    return Closing(np.maximum(balances, 0), np.maximum(-balances, 0))
