"""`pool-model repair`."""

import click

from pool_model.api.arguments import position_of
from pool_model.api.rules import repaired
from pool_model.cli._shared import load_aloud, print_new_rule, say, scenario_command


@scenario_command("repair", "Make a rule meet the conditions, with the smallest change.")
@click.option("--rule", "name", metavar="NAME", required=True, help="The rule to repair.")
def command(path: str, name: str) -> None:
    """Print the scenario file with one more rule: the nearest admissible one, pins kept."""
    scenario = load_aloud(path)
    found = repaired(scenario, scenario.rules[position_of(name, scenario.rules, "--rule")])
    say(*found.remarks)
    print_new_rule(found)
