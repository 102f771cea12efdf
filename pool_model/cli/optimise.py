"""`pool-model optimise`."""

from typing import Literal

import click

from pool_model.api import rules
from pool_model.cli._shared import load_aloud, naming, print_new_rule, say, scenario_command
from pool_model.language.parsing import parse_number
from pool_model.language.phrases import share
from pool_model.language.retelling import retold_name
from pool_model.optimisation.consequences import higher
from pool_model.optimisation.goal import Goal, Objective
from pool_model.optimisation.least_sharing import LEAST_SHARING, SharingOutcome
from pool_model.reporting import search_sharing, search_words
from pool_model.support.clock import now

_QUIET_SECONDS = 2
_AIMS = " ".join(f"{key}: {name.english}." for key, name in search_words.RULE_NAMES.items())
_AIMS = f"The aim. {_AIMS} {LEAST_SHARING}: The highest retention at which every member is safe."


@scenario_command("optimise", "Search for the best rule.")
@click.option(
    "--objective", type=click.Choice(rules.AIMS), default="weighted", show_default=True, help=_AIMS
)
@click.option("--weights", metavar="1,2,1", help="One for each member. Equal if left out.")
@click.option(
    "--rule",
    "name",
    metavar="NAME",
    help="Keep this rule's pins and retention, and compare with it. By default, the last rule "
    "that has pins, or else the first.",
)
@click.option(
    "--nobody-worse-off",
    is_flag=True,
    help="Leave nobody worse off than alone, at their own reserve.",
)
@click.option(
    "--unproved",
    is_flag=True,
    help="Search beyond the theorem: only fully paid, fair in total, and no harm at own reserves.",
)
@click.option(
    "--measure",
    type=click.Choice(rules.MEASURES),
    help="For least-sharing: the risk that counts. By default that saved on show, or the outlook.",
)
@click.option(
    "--keep-shares",
    is_flag=True,
    help="For least-sharing: keep the rule's shares. Otherwise each member pays their fair part.",
)
def command(
    path: str,
    objective: Objective | Literal["least-sharing"],
    weights: str | None,
    name: str | None,
    nobody_worse_off: bool,
    unproved: bool,
    measure: str | None,
    keep_shares: bool,
) -> None:
    """Print the scenario file with one more rule: the best one found."""
    scenario, said_at = load_aloud(path), now()
    for_shares = {
        "--weights": weights is not None,
        "--nobody-worse-off": nobody_worse_off,
        "--unproved": unproved,
    }
    rules.check_options(
        objective, for_shares, {"--measure": bool(measure), "--keep-shares": keep_shares}
    )
    rule = rules.starting_rule(scenario, name, "--rule")
    if rule.pinned:
        say(f"Keeping the pins of “{retold_name(rule.name)}”.")

    def show_progress(progress: float) -> None:
        nonlocal said_at
        if now() - said_at > _QUIET_SECONDS and progress < 1:
            said_at = now()
            say(f"{progress:4.0%}")

    if objective == LEAST_SHARING:
        _print_least_sharing(
            rules.least_sharing(scenario, rule, measure, keep_shares, show_progress)
        )
        return

    with naming("Weights"):
        numbers = None if weights is None else [parse_number(text) for text in weights.split(",")]
    goal = Goal(objective, numbers, nobody_worse_off, unproved=unproved)
    found = rules.optimised(scenario, rule, goal, lambda search: show_progress(search.progress))
    say(*found.remarks)
    risks = found.consequences
    sides = [search_words.risks(side, scenario.target_risk) for side in (risks.alone, risks.after)]
    worse = higher(risks.after, risks.alone)
    for member, alone, pooled, is_worse in zip(scenario.members, *sides, worse, strict=True):
        say(f"  {member.name}: {alone} alone, {pooled} pooled{' (worse off)' if is_worse else ''}")
    print_new_rule(found)


def _print_least_sharing(found: SharingOutcome) -> None:
    new = rules.with_least_sharing(found)
    say(*new.remarks, f"{'Retention':>22}{'Shared':>10}{'Highest risk':>15}")
    for trial in found.trials:
        kept = search_sharing.retention_text(trial, new.scenario)
        risk = search_sharing.risk_text(found, trial.highest, brief=True)
        say(f"{kept:>22}{share(trial.part, 2):>10}{risk:>15}{'  <- best' * (trial is found.best)}")
    print_new_rule(new)
