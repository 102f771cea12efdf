"""The report's sentences that depend on numbers. Its fixed text stands in the template."""

import math

from pool_model.evaluation.conditions import Check, mendable
from pool_model.evaluation.result import Evaluation
from pool_model.evaluation.summary import SIMULATED, AccountSummary, MemberSummary
from pool_model.language import Message, tr, tr_plural
from pool_model.language.phrases import amount, joined, listed, money, period_word, periods, share
from pool_model.outlooks.figures import AccountOutlook
from pool_model.reporting import funding, outlook, plan
from pool_model.reporting.retention import retention_sentence
from pool_model.reporting.terms import FAMILY_NAMES, condition, own_risk
from pool_model.reporting.verdicts import is_too_risky
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool
from pool_model.severity import Mixture
from pool_model.severity.base import Severity
from pool_model.severity.bounded import Constant, Discrete

_METHODS = {
    "closed_form": Message("Where all of an account's claims are exponential, a formula is exact."),
    "renewal_equation": Message("The renewal equation for the risk of ruin is solved numerically."),
    "finite_horizon": Message("The risk of ruin within the horizon is solved numerically."),
    "certain_ruin": Message("Ruin is certain where payments are on average not below income."),
    "no_claims": Message("An account with nothing to pay is never ruined."),
}
_PARAMETERS = {
    "mean": Message("mean {value}"),
    "cv": Message("spread {value}"),
    "shape": Message("shape {value}"),
    "low": Message("lowest {value}"),
    "mode": Message("likeliest {value}"),
    "high": Message("highest {value}"),
    "deductible": Message("deductible {value}"),
    "limit": Message("limit {value}"),
}


def byline(scenario: Scenario, rule_name: str, today: str) -> str:
    """The line under the title."""
    size = tr_plural("{count} member", "{count} members", len(scenario.members))
    if scenario.has_groups:
        count = sum(member.count for member in scenario.members)
        size += ", " + tr_plural("{count} household", "{count} households", count)
    unit = scenario.currency and tr("amounts in {currency}", currency=scenario.currency)
    parts = [tr("Report on the rule “{name}”", name=rule_name), size, unit]
    return " · ".join(filter(None, [*parts, today.replace(" ", "\xa0")]))


def broken(checks: dict[str, Check], scenario: Scenario) -> str:
    """The names of the conditions that a rule breaks."""
    names = [name for name, check in mendable(checks).items() if check.status == "violated"]
    return ", ".join(f"✕\xa0{condition(name, scenario)}" for name in names) or tr("None")


def risks(member: MemberSummary, scenario: Scenario) -> str:
    """A member's risk alone and pooled, and the reserves that they need."""
    alone, pooled = member.alone, member.pooled
    said = tr(
        "With its reserve of {reserve}, a household's risk of ruin is {pooled} in the pool, "
        "against {alone} alone.",
        reserve=money(alone.reserve, scenario, 6),
        pooled=own_risk(pooled),
        alone=own_risk(alone),
    )
    if alone.reserve_advised is None:
        without = tr("Alone, even a very large reserve would not do.") * (alone.method != SIMULATED)
    else:
        without = tr("Alone, it would need {sum}.", sum=money(alone.reserve_advised, scenario))
    return " ".join([said, _need(pooled, scenario), without])


def dues_needed(account: AccountOutlook, scenario: Scenario) -> str:
    """For an account above the acceptable risk: the contribution that would do for the reserve."""
    if account.risk.value <= scenario.target_risk or not account.contribution_needed:
        return ""
    dues = money(funding.dues_as_shown(account.contribution_needed, scenario), scenario, up=True)
    said = Message("With today’s reserve, a contribution of {sum} a {period} would do instead.")
    return said(sum=dues, period=funding.dues_period(scenario))


def fund(account: AccountSummary, scenario: Scenario) -> str:
    """The whole fund's risk, and the reserve that it needs."""
    said = tr(
        "The whole fund, with all reserves together ({reserve}), has a risk of ruin of {risk}.",
        reserve=money(account.reserve, scenario, 6),
        risk=own_risk(account),
    )
    return f"{said} {_need(account, scenario)}"


def _need(account: AccountSummary, scenario: Scenario) -> str:
    target = share(scenario.target_risk)
    if (needed := account.reserve_advised) is None:
        # In the outlook, it is only that the histories are too few to tell.
        is_known = account.method != SIMULATED
        return tr("No reserve brings that down to {target}.", target=target) * is_known
    if not needed:
        return tr("For a risk of {target}, it needs no reserve.", target=target)
    return tr("For a risk of {target}, it needs {sum}.", target=target, sum=money(needed, scenario))


def above_target(members: list[MemberSummary], scenario: Scenario) -> str:
    """Who is above the acceptable risk in the pool, since safer is not yet safe enough."""
    names = [member.name for member in members if is_too_risky(member)]
    target = share(scenario.target_risk)
    if not names:
        return tr(
            "In the pool, every member is within the acceptable risk of {target}.", target=target
        )
    if len(names) == len(members):
        return tr(
            "In the pool, every member is above the acceptable risk of {target}.", target=target
        )
    return tr(
        "The risk in the pool is above the acceptable risk of {target} for {names}.",
        target=target,
        names=listed(names),
    )


def time_covered(horizon: float | None, scenario: Scenario) -> str:
    if horizon is None:
        return tr("All risks here are of ever being ruined, however long the pool runs.")
    time = periods(horizon, scenario.period)
    return tr("All risks here are of ruin within {time}; over a longer time they grow.", time=time)


def claim_sizes(severity: Severity, mean_shown: bool = False) -> str:
    """A family with its parameters, such as "Gamma, mean 10, spread 1.5, limit 80"."""
    family = FAMILY_NAMES[severity.family]()
    if isinstance(severity, Discrete):
        values, count = severity.values, len(severity.values)
        ends = {"low": amount(min(values), 4), "high": amount(max(values), 4)}
        family = tr_plural(
            "One amount of {low}", "A list of {count} amounts from {low} to {high}", count, **ends
        )
    elif isinstance(severity, Mixture):
        pairs = zip(severity.weights, severity.components, strict=True)
        mixed = [f"{share(weight)} ({claim_sizes(part)})" for weight, part in pairs]
        family = tr("A mixture of {parts}", parts=joined(mixed))
    parts = [family]
    for key, words in _PARAMETERS.items():
        value = getattr(severity, key, None)
        if key == "mean" and mean_shown and not (severity.deductible or severity.limit):
            continue
        if value or (value == 0 and key != "deductible"):
            parts.append(words(value=amount(value, 4)))
    return ", ".join(parts)


def most_paid(severity: Severity) -> str:
    """The scheme's ceiling on a claim, or its fixed benefit."""
    most = _ceiling(severity)
    return tr("no ceiling") if most is None else amount(most, 6)


def _ceiling(severity: Severity) -> float | None:
    # The largest of a list of past amounts is no promise about future ones.
    return severity.claim_mean if isinstance(severity, Constant) else severity.limit


def is_open_ended(pool: Pool) -> bool:
    """Whether some claim has no ceiling."""
    return any(_ceiling(member.severity) is None for member in pool.scenario.members)


def basis(pool: Pool, in_theory: bool) -> str:
    """Where the figures come from, and the few things that would most upset them."""
    scenario = pool.scenario
    said = [outlook.evidence(scenario)]
    if any(member.claims_seen is None for member in scenario.members):
        guessed = tr("Typed claim rates may be {error} off.", error=share(scenario.guess_error))
        exact = tr("Typed claim rates are taken as exact. If they are guesses, the risk is higher.")
        said.append(guessed if scenario.guess_error and not in_theory else exact)
    said += [retention_sentence(pool) * (pool.size > 1), funding.deductions(scenario)]
    said += [] if in_theory else plan.described(pool)
    if pool.subsidy.any():
        total = money(float(pool.count @ pool.subsidy), scenario)
        period = period_word(scenario.period)
        said.append(tr("Subsidies of {sum} a {period} must go on.", sum=total, period=period))
    if not scenario.common_shock:
        said.append(tr("A drought, flood or epidemic that strikes many at once is left out."))
    if is_open_ended(pool):
        said.append(tr("With no ceiling, one claim far larger than expected could empty the fund."))
    return " ".join(filter(None, said))


def method(result: Evaluation, rule: int) -> str:
    """How the risks in this report were found, and their largest error."""
    used, error = {result.fund_summary().method}, result.curve_table(None).alone.error
    for index, member in enumerate(result.summaries(rule)):
        table = result.curve_table(index)
        used |= {member.alone.method, member.pooled.method}
        error = max(error, table.alone.error, table.pooled[rule].error)
    if result.scenario.plan.brings_money:
        used.discard("certain_ruin")
    points = amount(10.0 ** math.ceil(math.log10(max(100 * error, 1e-6))))
    return " ".join(
        [
            tr("The theory’s risks are calculated, not simulated."),
            *(words() for name, words in _METHODS.items() if name in used),
            tr("The error of the calculation is under {points} percentage points.", points=points),
        ]
    )
