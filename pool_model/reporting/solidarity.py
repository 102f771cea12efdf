"""Who supports whom. Flat dues make some members pay for others, which a scheme may well want."""

import numpy as np

from pool_model.language.phrases import amount, listed, money, period_word
from pool_model.optimisation.polytope import circles
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.limits import NEARLY

# Contributions within this part of a member's expected claims were merely rounded.
_OUT_OF_LINE = 0.02


def passed_on(pool: Pool, matrix: Floats, least: float = NEARLY) -> Floats:
    """What each row pays in a period beyond its own losses. It is negative for one supported.

    An amount under the part `least` of a row's own losses counts as none.
    """
    extra = matrix @ pool.all_losses - pool.all_losses
    return np.where(np.abs(extra) > least * pool.all_losses, extra, 0)


def support(pool: Pool, matrix: Floats) -> str:
    """Under fairness to contributions, who supports whom by this rule. It may be empty."""
    if pool.scenario.fair_to != "contributions":
        return ""
    flows = _flows(pool, passed_on(pool, matrix))
    return flows and f"By this rule, {flows}"


def offer(pool: Pool) -> str:
    """Why fairness to contributions would suit this pool better, or nothing if it would not."""
    if pool.scenario.fair_to == "contributions":
        return ""
    extra = passed_on(pool, pool.common_pot(), NEARLY)
    # With a thin margin, even a small gap leaves a member short of their own claims.
    short = (pool.income < pool.expected) & (pool.count @ pool.income > pool.all_losses.sum())
    telling = (np.abs(extra) > _OUT_OF_LINE * pool.all_losses) | short
    if pool.income.any() and telling.any() and (flows := _flows(pool, extra)):
        return f"Contributions are not in line with expected claims. In a common pot, {flows}"
    if len(circles(pool)) > 1:
        return (
            "Shocks hit the members unequally, so a rule that is fair to own claims must keep some "
            "of them apart. In a common pot, all can share."
        )
    return ""


def _flows(pool: Pool, extra: Floats) -> str:
    """As in "A support B with 900 a year", with the largest amounts first."""
    scenario = pool.scenario

    def side(amounts: Floats) -> str:
        rows: list[int] = [
            row for row in np.argsort(-amounts, kind="stable").tolist() if amounts[row] > 0
        ]
        if len(rows) == 1:
            return scenario.members[rows[0]].name
        return listed([f"{scenario.members[r].name} ({_round(amounts[r])})" for r in rows])

    if not (extra > 0).any() or not (extra < 0).any():
        return ""
    total = money(float(f"{extra[extra > 0].sum():.3g}"), scenario)
    return f"{side(extra)} support {side(-extra)} with {total} a {period_word(scenario.period)}."


def _round(value: float) -> str:
    return amount(float(f"{value:.3g}"))


def member_support(pool: Pool, matrix: Floats, member: int) -> str:
    """What one member passes on to the others, or gets from them. It may be empty."""
    extra, scenario = float(passed_on(pool, matrix)[member]), pool.scenario
    if not extra or scenario.fair_to != "contributions":
        return ""
    size = f"{money(float(f'{abs(extra):.3g}'), scenario)} a {period_word(scenario.period)}"
    if pool.count[member] > 1:
        size += f" ({_round(abs(extra) / pool.count[member])} a household)"
    if extra > 0:
        return f"They pass on {size} to others, and so can be worse off than alone."
    return f"Others support them with {size}."
