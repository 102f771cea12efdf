"""`pool-model compare`."""

import json

import click

from pool_model.api.compare import plain_result, weighing_of
from pool_model.cli._shared import load_aloud
from pool_model.options.figures import LETTERS, naming_option
from pool_model.reporting.options.sheet import option_sheet
from pool_model.reporting.options.text import options_text


@click.command(
    "compare",
    short_help="Put several pools side by side.",
    epilog="Each SCENARIO is a scenario file, a workbook or a table of members.",
)
@click.argument("paths", metavar="SCENARIO SCENARIO...", nargs=-1)
@click.option(
    "--horizon", metavar="T", help="Periods of the first pool. By default the longest horizon."
)
@click.option("--histories", metavar="N", help="How many to draw. By default as many as the page.")
@click.option(
    "--seed", metavar="S", default="0", show_default=True, help="One seed, one set of figures."
)
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
def command(
    paths: tuple[str, ...], horizon: str | None, histories: str | None, seed: str, as_json: bool
) -> None:
    """Give what differs between pools, and each one's risk, price and need of reserves."""
    if not 2 <= len(paths) <= len(LETTERS):
        raise click.UsageError(f"Give from 2 to {len(LETTERS)} scenarios.")
    pools = []
    for letter, path in zip(LETTERS, paths, strict=False):
        with naming_option(letter):
            pools.append(load_aloud(path))
    weighing = weighing_of(pools, horizon, histories, seed)
    if as_json:
        click.echo(json.dumps(plain_result(weighing), allow_nan=False))
    else:
        # Files that were copied and edited have one title, and only their names tell them apart.
        sheet = option_sheet(weighing)
        named = zip(sheet.heads, map(click.format_filename, paths), strict=True)
        heads = [(letter, f"{path}: {title}") for (letter, title), path in named]
        click.echo(options_text(sheet._replace(heads=heads)))
