"""Whether the money that comes in covers the claims: a manager's figures, and certain ruin."""

import math

import numpy as np

from pool_model.language import Message, tr
from pool_model.language.parsing import per_period
from pool_model.language.phrases import apart, listed, money, period_word, periods, share
from pool_model.language.units import PERIODS_IN_YEAR, period_named
from pool_model.ruin import CERTAIN_LOAD
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.limits import HOLDS
from pool_model.support.rounding import round_up


def dues_period(scenario: Scenario) -> str:
    """The word for the period that advice on dues is by: that of the Contribution column."""
    shown = period_named(scenario.period) and scenario.view.dues_by
    return period_word(shown or scenario.period)


def dues_as_shown(dues: float, scenario: Scenario) -> float:
    """Dues for one of the pool's periods, as those for a `dues_period`."""
    own, shown = period_named(scenario.period), scenario.view.dues_by
    return per_period(float(dues), own, shown) if own and shown else dues


def claims_ratio(pool: Pool) -> float | None:
    """Expected claims over the contributions that are collected, or None if there are none."""
    collected = pool.terms.collected(float(pool.count @ pool.contribution))
    return float(pool.all_losses.sum()) / collected if collected else None


def key_figures(pool: Pool) -> str:
    """The two figures that a manager reports: the claims ratio, and the reserves in months."""
    scenario, ratio, said = pool.scenario, claims_ratio(pool), []
    if not (losses := float(pool.all_losses.sum())):
        return ""
    if scenario.plan.levy:
        ratio = None  # It would leave out the levies.
    if ratio is not None and scenario.collection_rate == 1:
        said.append(tr("Claims take {part} of contributions.", part=share(ratio, 2)))
    elif ratio is not None:
        said.append(tr("Claims take {part} of what is collected.", part=share(ratio, 2)))
    cover = float(pool.count @ pool.reserve) / losses
    time = periods(cover, scenario.period, 2)
    if period := period_named(scenario.period):
        time = _in_months(cover / PERIODS_IN_YEAR[period])
    return " ".join([*said, tr("Reserves hold {time} of claims.", time=time)])


def _in_months(years: float) -> str:
    """Less than a month is told in days."""
    months, days = years * PERIODS_IN_YEAR["month"], years * PERIODS_IN_YEAR["day"]
    return periods(days, "day", 1) if 0 < months < 1 else periods(months, "month", 2)


def deductions(scenario: Scenario) -> str:
    """What is lost on the way to the accounts, as sentences. It may be empty."""
    said = []
    if scenario.collection_rate < 1:
        part = share(scenario.collection_rate)
        said.append(tr("Only {part} of what is due is collected.", part=part))
    if scenario.expenses:
        said.append(tr("Running costs take {part} of all income.", part=share(scenario.expenses)))
    return " ".join(said)


def cash_flow(scenario: Scenario, asked: float, income: float, outgo: float, fund: bool) -> str:
    """What one household, or the whole `fund`, takes in and pays out in a period."""
    asked, income, outgo = (dues_as_shown(value, scenario) for value in (asked, income, outgo))
    digits = apart(income, outgo)
    return _CASH_FLOWS[fund, math.isclose(asked, income)](
        asked=money(asked, scenario),
        income=money(income, scenario, digits),
        outgo=money(outgo, scenario, digits),
        period=dues_period(scenario),
    )


# By whether it is the fund, and whether all that is asked, and no more, reaches the account.
_CASH_FLOWS = {
    (False, True): Message(
        "A household pays in {income} a {period}, and pays out {outgo} on average."
    ),
    (True, True): Message(
        "The pool takes in {income} a {period}, and pays out {outgo} on average."
    ),
    (False, False): Message(
        "A household is asked for {asked} a {period}, has {income} to pay claims with, and pays "
        "out {outgo} on average."
    ),
    (True, False): Message(
        "The pool asks for {asked} a {period}, has {income} to pay claims with, and pays out "
        "{outgo} on average."
    ),
}


def certain_ruin(pool: Pool, matrix: Floats) -> list[str]:
    """Who pays out at least what reaches their account, why, and a change that would end that."""
    scenario, paid = pool.scenario, pool.payments(matrix) / pool.count
    ruined = (paid > 0) & (paid >= CERTAIN_LOAD * pool.income)
    losses, income = float(pool.all_losses.sum()), float(pool.count @ pool.income)
    if ruined.any() and scenario.plan.brings_money:
        return [
            tr(
                "Without the plan, {names} would run out in the end. Go by the outlook.",
                names=listed(pool.names(ruined)),
            )
        ]
    found, causes = [], [deductions(scenario), tr("No reserve makes up for that.")]
    if fund_fails := losses > 0 and losses >= CERTAIN_LOAD * income:
        asked = float(pool.count @ pool.contribution)
        lead = tr("Ruin is certain in the end for the whole fund, under any rule.")
        flow = cash_flow(scenario, asked, income, losses, fund=True)
        found.append([lead, flow, *causes, _fund_remedy(pool, losses - income)])
    # In one pot every account is the fund in small, and the fund's remedy is theirs.
    like_fund = not pool.retention and np.allclose(matrix, pool.common_pot(), rtol=HOLDS, atol=0)
    like_fund |= not pool.typed.any() and np.allclose(paid, pool.expected, rtol=HOLDS, atol=0)
    if ruined.any() and not (fund_fails and like_fund):
        worst = int(np.where(ruined, paid / np.maximum(pool.income, 1e-100), 0).argmax())
        said = [tr("Ruin is certain in the end for {names}.", names=listed(pool.names(ruined)))]
        if ruined.sum() > 1:
            said.append(tr("{name} fall furthest short.", name=scenario.members[worst].name))
        flow = cash_flow(scenario, pool.contribution[worst], pool.income[worst], paid[worst], False)
        said += [flow, *([] if fund_fails else causes), _member_remedy(pool, worst, paid)]
        found.append(said if fund_fails else [*said, tr("A common pot would end it too.")])
    return [" ".join(filter(None, sentences)) for sentences in found]


def _fund_remedy(pool: Pool, shortfall: float) -> str:
    scenario = pool.scenario
    if not pool.typed.any():
        return tr("Set a safety loading above 0%.")
    if shortfall <= HOLDS * float(pool.all_losses.sum()):
        return tr("Raise the typed contributions: today they only break even.")
    # Priced contributions stay as they are, so the typed ones must close the whole gap.
    gap = pool.terms.contribution_for(shortfall)
    return tr(
        "To break even, add {sum} a {period} to every typed contribution. It takes more than that "
        "to be safe.",
        sum=money(dues_as_shown(gap / float(pool.count @ pool.typed), scenario), scenario, up=True),
        period=dues_period(scenario),
    )


def _member_remedy(pool: Pool, member: int, paid: Floats) -> str:
    # A loading multiplies a household's own expected claims, and leaves a typed sum alone.
    if pool.typed[member] or not pool.expected[member]:
        needed = dues_as_shown(float(pool.contribution_for(paid)[member]), pool.scenario)
        return tr(
            "They need a contribution above {sum} a {period} just to break even.",
            sum=money(needed, pool.scenario, up=True),
            period=dues_period(pool.scenario),
        )
    loading = share(round_up(round(max(float(paid[member] / pool.expected[member]) - 1, 0), 11)))
    return tr("They need a safety loading above {loading} just to break even.", loading=loading)
