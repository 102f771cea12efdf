"""`pool-model settle`."""

import json
from typing import Any

import click
from click.core import ParameterSource

from pool_model.api.settle import Asked, statement_of
from pool_model.cli._claims_options import fit_options, option, read_aloud, reading_options
from pool_model.cli._shared import chosen_rule, load_aloud, rule_option, say, scenario_command
from pool_model.language.messages import ENGLISH, available_languages, use_language


@scenario_command("settle", "Settle a period's claims: who owes whom.")
@click.argument("claims", metavar="CLAIMS")
@rule_option
@option("--year", "YEAR", "Settle only this calendar year.", type=int)
@option("--start", "DATE", "Or else the first day, as 2025-07-01.")
@option("--end", "DATE", "The last day.")
@option("--currency", "CODE", "What the amounts are in, whatever the file says.")
@option("--output", "FILE", "Also write a page to print (.html) or a workbook (.xlsx).")
@click.option("--language", type=click.Choice(available_languages()), default=ENGLISH)
@click.option("--json", "as_json", is_flag=True, help="Print the statement as JSON.")
@reading_options
def command(
    path: str,
    claims: str,
    name: str | None,
    output: str | None,
    language: str,
    as_json: bool,
    **given: Any,
) -> None:
    """Give what each member paid out, what it bears, and the transfers that settle it.

    CLAIMS is read as by `fit`, and all of it is settled unless a period is chosen. --periods
    counts the pool's own periods, unless --period is given. --join NAME=MEMBER gives a name's
    claims to a member.
    """
    scenario = load_aloud(path)
    rule = chosen_rule(scenario, name)
    origin = click.get_current_context().get_parameter_source("period")
    period = None if origin is ParameterSource.DEFAULT else given["period"]
    own = [given.pop(keyword) for keyword in ("year", "start", "end", "currency")]
    steps = read_aloud(claims, fit_options(**given, against=scenario))
    with use_language(language):
        statement = statement_of(scenario, rule, steps, Asked(period, *own))
        if output:
            statement.save(output)
        if as_json and statement.notes:
            say(*(f"Note: {note}" for note in statement.notes))
        click.echo(json.dumps(statement.to_dict(), allow_nan=False) if as_json else repr(statement))
