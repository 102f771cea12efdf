"""`pool-model repair`."""

import click

from pool_model.cli._shared import rule_named, say, say_consequences
from pool_model.formats.scenario_file import load_scenario, write_scenario
from pool_model.language import phrases
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.polytope import shock_note
from pool_model.optimisation.repair import moved_cells, repair
from pool_model.optimisation.starting import check_room, with_rule
from pool_model.scenario.pool import Pool


@click.command("repair", short_help="Make a rule meet the conditions, with the smallest change.")
@click.argument("path", metavar="SCENARIO")
@click.option("--rule", "name", metavar="NAME", required=True, help="The rule to repair.")
def command(path: str, name: str) -> None:
    """Print the scenario file with one more rule: the nearest admissible one, pins kept."""
    scenario = load_scenario(path)
    rule, pool = rule_named(scenario, name), Pool(scenario)
    check_room(scenario)
    before = pool.matrix(rule)
    after = repair(pool, before, rule.pinned)
    note = "The rule is admissible already, so no share moved."
    if moved := moved_cells(before, after):
        largest = phrases.amount(100 * float(abs(after - before).max()))
        note = f"Moved {len(moved)} of {after.size} shares, by at most {largest} percentage points."
    say(f"{note} {shock_note(pool) if moved else ''}".strip())
    if moved:
        say_consequences(Consequences.of(pool, before, after), rule)
    repaired = with_rule(scenario, f"{rule.name}, repaired", after, rule.pinned)
    click.echo(write_scenario(repaired), nl=False)
