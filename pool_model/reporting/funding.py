"""Whether the money that comes in covers the claims: a manager's figures, and certain ruin."""

import numpy as np

from pool_model.language.phrases import amount, apart, listed, money, period_word, periods, share
from pool_model.ruin import CERTAIN_LOAD
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.limits import HOLDS

_MONTHS_IN = {"year": 12, "half-year": 6, "quarter": 3, "month": 1, "week": 12 * 7 / 365.25}
_TO_BE_SAFE = "It takes more than that to be safe."


def claims_ratio(pool: Pool) -> float | None:
    """Expected claims over the contributions that are collected, or None if there are none."""
    collected = float(pool.count @ pool.contribution) * pool.scenario.collection_rate
    return float(pool.all_losses.sum()) / collected if collected else None


def reserve_cover(pool: Pool) -> float | None:
    """For how many periods all reserves would pay the expected claims. None without claims."""
    losses = float(pool.all_losses.sum())
    return float(pool.count @ pool.reserve) / losses if losses else None


def key_figures(pool: Pool) -> str:
    """The two figures that a manager reports, as sentences."""
    ratio, cover, period = claims_ratio(pool), reserve_cover(pool), pool.scenario.period
    if cover is None:
        return ""
    months = _MONTHS_IN.get(period.strip().lower().removesuffix("s"))
    length = periods(cover * months, "month", 2) if months else periods(cover, period, 2)
    which = "contributions" if pool.scenario.collection_rate == 1 else "what is collected"
    taken = "" if ratio is None else f"Claims take {share(ratio, 2)} of {which}. "
    return f"{taken}Reserves hold {length} of claims."


def deductions(scenario: Scenario) -> str:
    """What is lost on the way to the accounts, as in "running costs of 20%". It may be empty."""
    costs = [f"running costs of {share(scenario.expenses)}"] * bool(scenario.expenses)
    unpaid = f"the {share(1 - scenario.collection_rate)} that is not collected"
    return listed(costs + [unpaid] * (scenario.collection_rate < 1))


def certain_ruin(pool: Pool, matrix: Floats) -> list[str]:
    """Who pays out at least what reaches their account, why, and a change that would end that."""
    paid = matrix @ pool.all_losses / pool.count
    ruined = (paid > 0) & (paid >= CERTAIN_LOAD * pool.income)
    losses, income = float(pool.all_losses.sum()), float(pool.count @ pool.income)
    fund_fails = losses > 0 and losses >= CERTAIN_LOAD * income
    found = [_fund_ruin(pool, losses, income)] if fund_fails else []
    # In one pot every account is the fund in small, and the fund's remedy is theirs.
    like_fund = np.allclose(matrix, pool.common_pot(), rtol=HOLDS, atol=0)
    like_fund |= not pool.typed.any() and np.allclose(paid, pool.expected, rtol=HOLDS, atol=0)
    if ruined.any() and not (fund_fails and like_fund):
        worst = int(np.where(ruined, paid / np.maximum(pool.income, 1e-100), 0).argmax())
        names = pool.names(ruined)
        whose = "each household"
        if len(names) > 1:
            whose = f"a household of {pool.scenario.members[worst].name}"
        balance = _balance(
            pool.scenario, whose, pool.contribution[worst], pool.income[worst], paid[worst]
        )
        remedy = _member_remedy(pool, worst, paid, fund_fails)
        found.append(f"Ruin is certain in the end for {listed(names)}: {balance} {remedy}")
    return found


def _balance(scenario: Scenario, who: str, asked: float, income: float, outgo: float) -> str:
    digits, period = apart(income, outgo), period_word(scenario.period)
    net, out = money(income, scenario, digits), money(outgo, scenario, digits)
    if lost := deductions(scenario):
        return (
            f"{who} is asked for {money(asked, scenario)} a {period}, has {net} after {lost}, "
            f"and pays out {out} on average. No reserve makes up for that."
        )
    verb = "pays in" if asked == income else "takes in, with the subsidy,"
    return (
        f"{who} {verb} {net} a {period} and pays out {out} on average. "
        "No reserve makes up for that."
    )


def _fund_ruin(pool: Pool, losses: float, income: float) -> str:
    scenario, asked = pool.scenario, float(pool.count @ pool.contribution)
    lead = "Ruin is certain in the end for the whole fund, under any rule: "
    lead += _balance(scenario, "it", asked, income, losses)
    if not pool.typed.any():
        return f"{lead} Set a safety loading above 0%."
    # Priced contributions stay as they are, so the typed ones must close the whole gap.
    gap = max(losses - income, 0) / (1 - scenario.expenses) / scenario.collection_rate
    each = gap / float(pool.count @ pool.typed)
    which = "every contribution" if pool.typed.all() else "every typed contribution"
    if gap <= HOLDS * asked:
        return f"{lead} Raise {which}: today they only break even."
    step = f"{money(each, scenario, up=True)} a {period_word(scenario.period)}"
    return f"{lead} To break even, add {step} to {which}. {_TO_BE_SAFE}"


def _member_remedy(pool: Pool, member: int, paid: Floats, fund_fails: bool) -> str:
    scenario = pool.scenario
    # A loading multiplies a household's own expected claims, and leaves a typed sum alone.
    if pool.typed[member] or not pool.expected[member]:
        needed = money(float(pool.contribution_for(paid)[member]), scenario, up=True)
        more = f"a contribution above {needed}"
    else:
        loading = max(float(paid[member] / pool.expected[member]) - 1, 0)
        more = f"a safety loading above {amount(round(100 * loading, 9), up=True)}%"
    if fund_fails:
        return f"Under this rule they need {more} just to break even."
    return f"Share through a common pot, or they need {more} just to break even."
