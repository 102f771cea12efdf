"""How little the members can share, in words for the page and the command line."""

import numpy as np

from pool_model.evaluation.conditions import total_fairness
from pool_model.evaluation.unpaid import short_claimants
from pool_model.language import Message, tr
from pool_model.language.phrases import money, negligible, periods, risk, share
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.least_sharing import Finding, SharingOutcome, Trial
from pool_model.optimisation.polytope import is_admissible
from pool_model.optimisation.retentions import APART
from pool_model.outlooks.projection import horizon_of
from pool_model.reporting.effects import OutlookConsequences, starts_losing
from pool_model.reporting.retention import shared_figures
from pool_model.reporting.terms import drawn_risk, left_out
from pool_model.scenario.model import Scenario

AIM_NAME = Message("How little can we share?")
# By the finding, and whether the best is to share all, some or none of each claim.
_HEADLINES: dict[tuple[Finding, str], Message] = {
    ("apart", "none"): Message("You need share nothing: every member is safe apart."),
    ("safe", "some"): Message("It is enough to share the part of each claim above {amount}."),
    ("safe", "all"): Message("Only sharing all of each claim is safe."),
}
_NOT_SAFE: dict[Finding, Message] = {
    "close": Message("No retention is clearly safe."),
    "none": Message("No retention is safe."),
}
_BEST = {
    "all": Message("The best is to share all of each claim."),
    "some": Message("The best is to share the part above {amount}."),
    "none": Message("The best is to stay apart."),
}


def risk_text(found: SharingOutcome, value: float, brief: bool = False) -> str:
    """A risk as the Design tab writes it in the same measure."""
    target = found.pool.scenario.target_risk
    if found.now.histories:
        return drawn_risk(value, target, brief)
    return risk(value, value == 1 and not found.horizon, found.horizon, negligible(target), brief)


def time_covered(found: SharingOutcome) -> str:
    """Empty for ruin ever."""
    scenario = found.pool.scenario
    horizon = horizon_of(scenario) if found.now.histories else found.horizon
    return periods(horizon, scenario.period) if horizon else ""


def retention_text(trial: Trial, scenario: Scenario) -> str:
    """For a table: what a member keeps of each claim."""
    if trial.retention == APART:
        return tr("Whole claim")
    return money(trial.retention, scenario, 12)


def headline(found: SharingOutcome) -> str:
    retention, finding = found.best.retention, found.finding
    extent = {0: "all", APART: "none"}.get(retention, "some")
    amount = retention_text(found.best, found.pool.scenario)
    if finding in _NOT_SAFE:
        return f"{_NOT_SAFE[finding]()} {_BEST[extent](amount=amount)}"
    return _HEADLINES[finding, extent](amount=amount)


def details(found: SharingOutcome) -> str:
    """How much is then shared, and who is most at risk."""
    best, scenario = found.best, found.pool.scenario
    places = {
        "risk": risk_text(found, best.highest),
        "name": scenario.members[int(best.risks.argmax())].name,
        "target": share(scenario.target_risk),
        "time": (time := time_covered(found)),
    }
    said = Message("The highest risk of ruin ever is then {risk}, for {name}.")(**places)
    if time:
        said = tr("The highest risk within {time} is then {risk}, for {name}.", **places)
    if not 0 < best.retention < APART:
        return said
    return f"{shared_figures(found.pool.retaining(best.retention))} {said}"


def consequences(found: SharingOutcome) -> Consequences:
    """What taking the rule found in place of the present one would do."""
    present, rule, now = found.rules.present, found.rule, found.now
    old, new = found.pool.under(present), found.pool.under(rule)
    sides = np.array(now.alone), np.array(now.risks), found.best.risks
    short = short_claimants(old, old.matrix(present))
    if not now.histories:
        return Consequences(old, *sides, short)
    losing = starts_losing(old, old.matrix(present), new, new.matrix(rule))
    return OutlookConsequences(old, *sides, short, now.histories, losing)


def notes(found: SharingOutcome) -> list[str]:
    """What the result rests on, and what it does not promise."""
    pool, rules, best, said = found.pool.under(found.rule), found.rules, found.best, []
    target = pool.scenario.target_risk
    matrix = pool.matrix(found.rule)
    if (
        best.retention != APART
        and not rules.keep_shares
        and total_fairness(pool, matrix).holds.all()
    ):
        said.append(tr("Each member pays their fair part of what is shared."))
    if not is_admissible(pool, matrix):
        said.append(
            tr(
                "The rule does not meet every condition, so Design will mark it. Its risks are as "
                "given here, and a repair would change them."
            )
        )
    lower = [trial for trial in found.trials if trial.retention < best.retention]
    if found.finding == "safe" and any(trial.highest > target for trial in lower):
        said.append(
            tr("Sharing more is not always safer here: some lower retentions are not safe.")
        )
    if found.now.histories and found.finding == "safe":
        said.append(
            tr(
                "A retention counts as safe only if the luck of the draw could not take it above "
                "{target}.",
                target=share(target),
            )
        )
    if not found.now.histories:
        said += [tr("These risks take your figures as exact."), left_out(pool.scenario)]
    return [note for note in said if note]
