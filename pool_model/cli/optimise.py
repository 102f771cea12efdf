"""`pool-model optimise`."""

import click

from pool_model.api.arguments import position_of
from pool_model.api.rules import optimised, usual_rule
from pool_model.cli._shared import SCENARIO_HELP, load_aloud, naming, print_new_rule, say
from pool_model.language.parsing import parse_number
from pool_model.optimisation import wording
from pool_model.optimisation.consequences import higher
from pool_model.optimisation.goal import OBJECTIVES, Goal, Objective
from pool_model.optimisation.optimise import SearchState
from pool_model.support.clock import now

_QUIET_SECONDS = 2
_AIMS = "The aim. " + " ".join(
    f"{key}: {name.english}." for key, name in wording.RULE_NAMES.items()
)


@click.command("optimise", short_help="Search for the best rule.", epilog=SCENARIO_HELP)
@click.argument("path", metavar="SCENARIO")
@click.option(
    "--objective", type=click.Choice(OBJECTIVES), default="weighted", show_default=True, help=_AIMS
)
@click.option("--weights", metavar="1,2,1", help="One for each member. Equal if left out.")
@click.option(
    "--rule",
    "name",
    metavar="NAME",
    help="Keep this rule's pins, and compare with it. By default, the last rule that has pins, "
    "or else the first.",
)
@click.option(
    "--nobody-worse-off",
    "protect",
    is_flag=True,
    help="Leave nobody worse off than alone, at their own reserve.",
)
@click.option(
    "--unproved",
    is_flag=True,
    help="Search beyond the theorem: only fully paid, fair in total, and no harm at own reserves.",
)
def command(
    path: str,
    objective: Objective,
    weights: str | None,
    name: str | None,
    protect: bool,
    unproved: bool,
) -> None:
    """Print the scenario file with one more rule: the best admissible one found."""
    scenario, said_at = load_aloud(path), now()
    rule = (
        usual_rule(scenario)
        if name is None
        else scenario.rules[position_of(name, scenario.rules, "--rule")]
    )
    if rule.pinned:
        say(f"Keeping the pins of “{rule.name}”.")

    def show_progress(search: SearchState) -> None:
        nonlocal said_at
        if now() - said_at > _QUIET_SECONDS and not search.done:
            said_at = now()
            say(f"{search.progress:4.0%}")

    found = optimised(
        scenario,
        rule,
        Goal(objective, _numbers(weights), protect, unproved=unproved),
        show_progress,
    )
    say(*found.remarks)
    risks = found.consequences
    sides = (
        wording.risks(risks.alone, risks.pool.scenario.target_risk),
        wording.risks(risks.after, risks.pool.scenario.target_risk),
        higher(risks.after, risks.alone),
    )
    for member, alone, pooled, is_worse in zip(scenario.members, *sides, strict=True):
        say(f"  {member.name}: {alone} alone, {pooled} pooled{' (worse off)' if is_worse else ''}")
    print_new_rule(found)


def _numbers(weights: str | None) -> list[float] | None:
    with naming("Weights"):
        return None if weights is None else [parse_number(text) for text in weights.split(",")]
