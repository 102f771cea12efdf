"""`pool-model evaluate`."""

import json

import click

from pool_model.api.evaluate import checked_reserves, evaluate
from pool_model.evaluation.result import Evaluation
from pool_model.formats.scenario_file import load_scenario
from pool_model.reporting.terminal import text_report
from pool_model.ruin.finite import checked_horizon


@click.command("evaluate", short_help="Compare each member's risk of ruin, alone and pooled.")
@click.argument("path", metavar="SCENARIO")
@click.option("--reserves", metavar="0,1,5", help="Reserves at which to give each risk.")
@click.option("--horizon", metavar="T", help="Give the risk of ruin within T periods, not ever.")
@click.option("--bracket", is_flag=True, help="Add rigorous lower and upper bounds, as a check.")
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
def command(
    path: str, reserves: str | None, horizon: str | None, bracket: bool, as_json: bool
) -> None:
    """Check each rule's conditions, and compare each member's risk alone and pooled.

    SCENARIO is a scenario file, as saved from Pool Designer or printed by another command.
    """
    scenario = load_scenario(path)
    asked = None if reserves is None else checked_reserves(reserves.split(","))
    periods = None if horizon is None else checked_horizon(horizon)
    if as_json:
        result = evaluate(scenario, asked, periods, bracket=bracket).to_dict()
        click.echo(json.dumps(result, allow_nan=False))
    else:
        click.echo(text_report(Evaluation(scenario, periods), asked, bracket))
