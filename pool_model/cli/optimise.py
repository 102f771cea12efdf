"""`pool-model optimise`."""

import click

from pool_model.cli._shared import naming, rule_named, say, say_consequences
from pool_model.formats.scenario_file import load_scenario, write_scenario
from pool_model.language.parsing import parse_number
from pool_model.language.phrases import quote
from pool_model.optimisation import wording
from pool_model.optimisation.at_hand import better_at_hand
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.goal import OBJECTIVES, Goal, Objective
from pool_model.optimisation.optimise import Optimiser
from pool_model.optimisation.polytope import pins_of
from pool_model.optimisation.starting import check_room, with_rule
from pool_model.scenario.pool import Pool
from pool_model.support.errors import InputError, Problem

_AIMS = "The aim. " + " ".join(
    f"{key}: {name.english}." for key, name in wording.RULE_NAMES.items()
)


@click.command("optimise", short_help="Search for the best rule.")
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
    scenario = load_scenario(path)
    check_room(scenario)
    if weights is not None and objective != "weighted":
        raise InputError(Problem("belong only to the objective “weighted”", "Weights"))
    pool = Pool(scenario)
    rule = next((rule for rule in reversed(scenario.rules) if rule.pinned), scenario.rules[0])
    rule = rule if name is None else rule_named(scenario, name)
    pins = pins_of(pool.matrix(rule), rule.pinned)
    optimiser = Optimiser(pool, Goal(objective, _numbers(weights), protect, pins, unproved))
    scorer = optimiser.scorer
    if pins:
        say(f"Keeping the pins of {quote(rule.name)}.")

    search = optimiser.begin()
    while not (search := optimiser.advance(search, 2)).done:
        say(f"{search.progress:4.0%}  {wording.achieved(scorer, optimiser.best(search).value)}")
    best = optimiser.best(search)
    if scorer.unprotected(best.risks).any():
        raise InputError(wording.unprotected(scorer, best))
    say(wording.achieved(scorer, best.value), *wording.notes(scorer))
    alone, pooled = (wording.risks(values) for values in (scorer.alone, best.risks))
    for row, harmed in enumerate(scorer.harmed(best.risks)):
        flag = " (worse off)" if harmed else ""
        say(f"  {scenario.members[row].name}: {alone[row]} alone, {pooled[row]} pooled{flag}")
    say_consequences(Consequences.of(pool, pool.matrix(rule), best.matrix), rule)
    if better := better_at_hand(scorer, best):
        say(wording.beaten(scorer, better, on_page=False))
    label = wording.rule_name(wording.RULE_NAMES[objective](), unproved)
    found = with_rule(scenario, label, best.matrix, pins)
    click.echo(write_scenario(found), nl=False)


def _numbers(weights: str | None) -> list[float] | None:
    with naming("Weights"):
        return None if weights is None else [parse_number(text) for text in weights.split(",")]
