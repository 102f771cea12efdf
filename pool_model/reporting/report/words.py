"""The report's sentences that depend on numbers. Its fixed text stands in the template."""

import math

from pool_model.evaluation.conditions import Check, mendable
from pool_model.evaluation.summary import Finding, Findings, Outlook
from pool_model.language.phrases import amount, counted, listed, money, period_word, share
from pool_model.reporting.standing import Standing
from pool_model.reporting.terms import condition
from pool_model.scenario.model import Scenario
from pool_model.severity import Mixture
from pool_model.severity.base import Severity
from pool_model.severity.bounded import Discrete

_METHODS = {
    "closed_form": "an exact formula, where all of an account's claims are exponential",
    "renewal_equation": "a numerical solution of the renewal equation for the risk of ruin",
    "finite_horizon": "a numerical solution for the risk of ruin within the horizon",
    "certain_ruin": "the fact that ruin is certain where payments are on average not below income",
    "no_claims": "the fact that an account with nothing to pay is never ruined",
}
_PARAMETERS = {
    "mean": "mean",
    "cv": "spread",
    "shape": "shape",
    "low": "lowest",
    "mode": "likeliest",
    "high": "highest",
    "deductible": "deductible",
    "limit": "limit",
}


def broken(checks: dict[str, Check], scenario: Scenario) -> str:
    names = [
        f"✕\xa0{condition(name, scenario)}"
        for name, check in mendable(checks).items()
        if check.status == "violated"
    ]
    return ", ".join(names) or "None"


def highest_risk(standings: list[Standing]) -> str:
    return max(standings, key=lambda member: member.risks[1]).said_risks[1]


def risks(found: Finding, rule: int, scenario: Scenario, when: str) -> str:
    alone, pooled = found.alone, found.pooled[rule]
    return (
        f"With its reserve of {money(found.reserve, scenario, 6)}, a household's risk of ruin"
        f"{when} is {pooled.said_risk} in the pool, against {alone.said_risk} alone."
    )


def needs(found: Finding, rule: int, scenario: Scenario) -> str:
    alone, pooled, target = found.alone, found.pooled[rule], share(scenario.target_risk)
    if pooled.needed is None and alone.needed is None:
        return f"No reserve brings that down to {target}."
    return (
        f"For a risk of {target}, {_needed(pooled, scenario)} in the pool; "
        f"alone, {_needed(alone, scenario)}."
    )


def pays_in(outlook: Outlook, scenario: Scenario, who: str = "A household") -> str:
    asked = f"{money(outlook.contribution, scenario)} a {period_word(scenario.period)}"
    if math.isclose(outlook.contribution, outlook.income):
        return f"{who} pays in {asked}, and pays out {amount(outlook.outgo)} on average."
    return (
        f"{who} is asked for {asked}, has {amount(outlook.income)} to pay claims with, and pays "
        f"out {amount(outlook.outgo)} on average."
    )


def fund(found: Finding, scenario: Scenario, when: str) -> str:
    return (
        f"The whole fund, with all reserves together ({money(found.reserve, scenario, 6)}), has a "
        f"risk of ruin of {found.alone.said_risk}{when}. For a risk of "
        f"{share(scenario.target_risk)}, {_needed(found.alone, scenario)}."
    )


def above_target(findings: Findings, rule: int) -> str:
    """Safer than alone is not yet safe enough."""
    scenario = findings.scenario
    pairs = zip(scenario.members, findings.members, strict=True)
    names = [m.name for m, found in pairs if found.pooled[rule].risk > scenario.target_risk]
    target = f"the acceptable risk of {share(scenario.target_risk)}"
    if not names:
        return f"In the pool, every member is within {target}."
    who = "every member" if len(names) == len(scenario.members) else listed(names)
    return f"With the reserves as they stand, the risk in the pool is above {target} for {who}."


def _needed(outlook: Outlook, scenario: Scenario) -> str:
    if outlook.needed is None:
        return "no reserve is enough"
    if not outlook.needed:
        return "it needs no reserve"
    return f"it needs {f'{scenario.currency} {outlook.said_needed}'.strip()}"


def claim_sizes(severity: Severity, mean_shown: bool = False) -> str:
    """A family with its parameters, such as "gamma, mean 10, spread 1.5, limit 80"."""
    parts = [severity.family]
    if isinstance(severity, Discrete):
        values = severity.values
        low, high = amount(min(values), 4), amount(max(values), 4)
        parts = [f"a list of {counted(len(values), 'amount')} from {low} to {high}"]
    elif isinstance(severity, Mixture):
        pairs = zip(severity.weights, severity.components, strict=True)
        mixed = [f"{share(weight)} ({claim_sizes(part)})" for weight, part in pairs]
        parts = [f"a mixture of {listed(mixed, len(mixed))}"]
    for key, word in _PARAMETERS.items():
        value = getattr(severity, key, None)
        if key == "mean" and mean_shown and not (severity.deductible or severity.limit):
            continue
        if value or (value == 0 and key != "deductible"):
            parts.append(f"{word} {amount(value, 4)}")
    return ", ".join(parts)


def method(findings: Findings, rule: int) -> str:
    """How the risks in this report were found, and their largest error."""
    used = [findings.fund.alone]
    used += [outlook for found in findings.members for outlook in (found.alone, found.pooled[rule])]
    names = {outlook.method for outlook in used}
    ways = "; and from ".join(words for name, words in _METHODS.items() if name in names)
    points = 10.0 ** math.ceil(math.log10(max(100 * max(o.error for o in used), 1e-6)))
    return (
        f"The risks are calculated, not simulated. They come from {ways}. "
        f"The error of the calculation is under {amount(points)} percentage points."
    )
