"""Who supports whom. Flat dues make some members pay for others, which a scheme may well want."""

import numpy as np

from pool_model.language import tr
from pool_model.language.phrases import amount, listed, money, period_word
from pool_model.optimisation.polytope import circles
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.limits import NEARLY

# Contributions within this part of a member's expected claims were merely rounded.
_OUT_OF_LINE = 0.02


def passed_on(pool: Pool, matrix: Floats) -> Floats:
    """What each row pays in a period beyond its own losses. It is negative for one supported.

    An amount as small as rounding counts as none.
    """
    extra = pool.payments(matrix) - pool.all_losses
    return np.where(np.abs(extra) > NEARLY * pool.all_losses, extra, 0)


def support(pool: Pool, matrix: Floats) -> str:
    """Under fairness to contributions, who supports whom by this rule. It may be empty."""
    is_meant = pool.scenario.fair_to == "contributions"
    if not is_meant or not (flows := _flows(pool, passed_on(pool, matrix))):
        return ""
    return tr("By this rule, support of {sum} a {period} goes from {givers} to {takers}.", **flows)


def offer(pool: Pool) -> str:
    """Why fairness to contributions would suit this pool better, or nothing if it would not."""
    # A pot that takes in too little would ruin everyone.
    takes_too_little = pool.count @ pool.income <= pool.all_losses.sum()
    if takes_too_little or pool.scenario.fair_to == "contributions":
        return ""
    extra = passed_on(pool.retaining(0), pool.common_pot())
    # With a thin margin, even a small gap leaves a member short of their own claims.
    out_of_line = (np.abs(extra) > _OUT_OF_LINE * pool.all_losses) | (pool.income < pool.expected)
    if out_of_line.any() and (flows := _flows(pool, extra)):
        return tr(
            "Contributions are not in line with expected claims. In a common pot, support of "
            "{sum} a {period} goes from {givers} to {takers}.",
            **flows,
        )
    if len(circles(pool.retaining(0))) > 1:
        return tr(
            "Shocks hit the members unequally, so a rule that is fair to own claims must keep some "
            "of them apart. In a common pot, all can share."
        )
    return ""


def member_support(pool: Pool, matrix: Floats, member: int) -> str:
    """What one member passes on to the others, or gets from them. It may be empty."""
    scenario = pool.scenario
    if scenario.fair_to != "contributions" or not (extra := float(passed_on(pool, matrix)[member])):
        return ""
    size = {"sum": money(_rounded(abs(extra)), scenario), "period": period_word(scenario.period)}
    if extra < 0:
        return tr("Others support them with {sum} a {period} in all.", **size)
    return tr("They pass on {sum} a {period} in all, and so can be worse off than alone.", **size)


def _flows(pool: Pool, extra: Floats) -> dict[str, str]:
    """The places of a sentence on who supports whom, largest amounts first; none if nobody does."""
    scenario = pool.scenario

    def side(amounts: Floats) -> str:
        rows: list[int] = np.argsort(-amounts, kind="stable")[: (amounts > 0).sum()].tolist()
        sums = {scenario.members[row].name: amount(_rounded(amounts[row])) for row in rows}
        return listed([f"{name} ({sums[name]})" if len(rows) > 1 else name for name in sums])

    if not (extra > 0).any() or not (extra < 0).any():
        return {}
    total, period = money(_rounded(extra[extra > 0].sum()), scenario), period_word(scenario.period)
    return {"givers": side(extra), "takers": side(-extra), "sum": total, "period": period}


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
