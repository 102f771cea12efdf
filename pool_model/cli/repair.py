"""`pool-model repair`."""

import click

from pool_model.api.arguments import position_of
from pool_model.api.rules import repaired
from pool_model.cli._shared import SCENARIO_HELP, load_aloud, print_new_rule, say


@click.command(
    "repair",
    short_help="Make a rule meet the conditions, with the smallest change.",
    epilog=SCENARIO_HELP,
)
@click.argument("path", metavar="SCENARIO")
@click.option("--rule", "name", metavar="NAME", required=True, help="The rule to repair.")
def command(path: str, name: str) -> None:
    """Print the scenario file with one more rule: the nearest admissible one, pins kept."""
    scenario = load_aloud(path)
    found = repaired(scenario, scenario.rules[position_of(name, scenario.rules, "--rule")])
    say(*found.remarks)
    print_new_rule(found)
