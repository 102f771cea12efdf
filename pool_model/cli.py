"""The `pool-model` command."""

import io
import json
import sys
from typing import Any

import click

from pool_model.errors import InputError
from pool_model.evaluation import checked_reserves, evaluate
from pool_model.files.scenario_file import load_scenario
from pool_model.study import Study
from pool_model.text_report import text_report


class _Commands(click.Group):
    """Bad input ends any command with its message and exit code 2."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)


@click.group(cls=_Commands)
def main() -> None:
    """Risk of ruin for the members of a pool that splits its claims by a matrix."""
    # Windows would write a redirected result in a code page that lacks most names.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")


@main.command("evaluate")
@click.argument("path", metavar="SCENARIO")
@click.option("--reserves", metavar="0,1,5", help="Reserves at which to give each risk.")
@click.option("--bracket", is_flag=True, help="Add rigorous lower and upper bounds, as a check.")
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
def evaluate_command(path: str, reserves: str | None, bracket: bool, as_json: bool) -> None:
    """Check each rule's conditions, and compare each member's risk alone and pooled."""
    scenario = load_scenario(path)
    asked = None if reserves is None else checked_reserves(reserves.split(","))
    if as_json:
        result = evaluate(scenario, asked, bracket=bracket).to_dict()
        click.echo(json.dumps(result, allow_nan=False))
    else:
        click.echo(text_report(Study(scenario), asked, bracket))
