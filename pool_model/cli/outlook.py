"""`pool-model outlook`."""

import json

import click

from pool_model.api.outlook import outlook
from pool_model.cli._shared import load_aloud, scenario_command
from pool_model.ruin.finite import checked_horizon
from pool_model.simulation.bounds import checked_histories, checked_seed
from pool_model.simulation.outlook.plan import HISTORIES


@scenario_command("outlook", "Tell whether the money will last.")
@click.option("--horizon", metavar="T", default="5", show_default=True, help="Periods to cover.")
@click.option(
    "--histories", metavar="N", default=str(HISTORIES), show_default=True, help="How many to draw."
)
@click.option(
    "--seed", metavar="S", default="0", show_default=True, help="One seed, one set of figures."
)
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
def command(path: str, horizon: str, histories: str, seed: str, as_json: bool) -> None:
    """Give the risk of running out within a horizon, allowing for doubt about the figures."""
    # The summary has the pool's notes, but the JSON has not.
    pool = load_aloud(path) if as_json else path
    asked = checked_horizon(horizon), checked_histories(histories), checked_seed(seed)
    found = outlook(pool, *asked)
    click.echo(json.dumps(found.to_dict(), allow_nan=False) if as_json else repr(found))
