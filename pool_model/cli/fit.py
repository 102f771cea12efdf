"""`pool-model fit`: the options of `FitPipeline` as flags, and a report on each of its steps."""

from collections import defaultdict
from typing import Any, get_args

import click

from pool_model.cli._shared import naming, say
from pool_model.fitting import notes
from pool_model.fitting.account import Reading
from pool_model.fitting.dates import MONTHS_IN, ORDERS
from pool_model.fitting.estimates import parse_households, parse_periods
from pool_model.fitting.fit import FAMILIES
from pool_model.fitting.options import ANSWERS, DECIMAL_MARKS, FitOptions, OptionNames
from pool_model.fitting.pipeline import FitPipeline, open_claims
from pool_model.formats.scenario_file import write_scenario
from pool_model.language import phrases
from pool_model.language.phrases import quote
from pool_model.scenario.model import Baseline
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_NOTE


class _FlagNames(OptionNames):
    def place(self, keyword: str) -> str:
        return "--" + keyword.replace("_", "-")

    def usage(self, keyword: str, value: str | int | None = None) -> str:
        return self.place(keyword) if value is None else f"{self.place(keyword)} {value}"


@click.command("fit", short_help="Make a pool from a list of past claims.")
@click.argument("path", metavar="CLAIMS")
@click.option("--member", metavar="COLUMN", help="Who claimed. Guessed if not given.")
@click.option("--amount", metavar="COLUMN", help="What was paid. Guessed if not given.")
@click.option("--date", metavar="COLUMN", help="When. Guessed unless --periods is given.")
@click.option("--periods", metavar="N", help="How many periods were observed. Overrides the dates.")
@click.option(
    "--period",
    type=click.Choice(list(MONTHS_IN)),
    default="year",
    show_default=True,
    help="The unit of time.",
)
@click.option(
    "--family",
    type=click.Choice([*FAMILIES, "discrete"], case_sensitive=False),
    help="Claim sizes. Chosen by the fit if not given; discrete means empirical.",
)
@click.option("--separate-shapes", is_flag=True, help="Fit each member's own shape.")
@click.option("--status", metavar="COLUMN", help="The column that --keep filters on.")
@click.option("--keep", metavar="VALUE", multiple=True, help="A status that counts. Repeatable.")
@click.option("--drop-repeats", is_flag=True, help="Leave out rows that repeat an earlier one.")
@click.option(
    "--households", metavar="NAME=N", multiple=True, help="A member's households. Repeatable."
)
@click.option("--household-column", metavar="COLUMN", help="Count each member's households here.")
@click.option(
    "--no-claims", metavar="NAME", multiple=True, help="Add a member who had no claim. Repeatable."
)
@click.option(
    "--bands", metavar="N", type=int, help="Join the members into bands of expected loss."
)
@click.option("--sheet", metavar="NAME", help="One sheet of a workbook, in place of all like ones.")
@click.option("--encoding", metavar="NAME", help="A text file's code page, such as cp1250.")
@click.option(
    "--decimal",
    type=click.Choice([*DECIMAL_MARKS, *DECIMAL_MARKS.values()]),
    metavar="point|comma",
    help="Settles 1,234.",
)
@click.option("--date-order", type=click.Choice(ORDERS), help="Settles 03/04/2025.")
@click.option(
    "--baseline",
    type=click.Choice(get_args(Baseline)),
    default="household",
    show_default=True,
    help="What “alone” means: one household, or each group's own fund.",
)
@click.option("--kind", metavar="COLUMN", help="A second such column, as in a cash book.")
@click.option("--count", metavar="COLUMN", help="The number of claims in each row.")
@click.option("--exposure", metavar="COLUMN", help="Each row's years of cover, or its households.")
@click.option("--claim-column", metavar="COLUMN", help="Lines with one number here are one claim.")
@click.option("--currency-column", metavar="COLUMN", help="Each row's currency.")
@click.option(
    "--across",
    metavar="COLUMN",
    multiple=True,
    help="One of several columns of amounts, by period, member or cover. Repeatable.",
)
@click.option("--header-row", metavar="N", type=int, help="The line of the header, or 0 for none.")
@click.option(
    "--amount-is",
    type=click.Choice(ANSWERS["amount_is"]),
    help="Settles what the amount in a row of several claims is.",
)
@click.option(
    "--blank-names", type=click.Choice(ANSWERS["blank_names"]), help="Settles rows with no name."
)
@click.option(
    "--sign", type=click.Choice(ANSWERS["sign"]), help="Settles which amounts are claims."
)
def command(path: str, periods: str | None, households: tuple[str, ...], **given: Any) -> None:
    """Fit claim rates and sizes to a list of past claims, and print its scenario file.

    CLAIMS is a CSV, TSV, XLSX, XLS or ODS file of claims or of their totals, or - for standard
    input. A COLUMN is a header, a letter, a number or none. Where the file does not settle how it
    is to be read, the command stops and names the option.
    """
    with naming("--periods"):
        observed = None if periods is None else parse_periods(periods)
    options = FitOptions(periods=observed, households=_households(households), **given)
    steps = open_claims(path, options, _FlagNames(), click.open_file)
    if steps.sheet_notes:
        say(" ".join([*steps.sheet_notes, "--sheet chooses one."]))
    if steps.code_page:
        say(f"Read as {steps.code_page}, a guess. If names look wrong, give --encoding.")
    _say_columns(steps)
    _say_rows(steps.reading)
    _warn(steps.household_warnings)
    source = "as given" if observed else notes.span_in_words(steps.claims) or "as the table shows"
    say(f"Observed: {phrases.periods(steps.periods, options.period, 3)} ({source}).")
    scenario = steps.scenario
    _say_fit(steps)
    click.echo(write_scenario(scenario), nl=False)


def _households(pairs: tuple[str, ...]) -> dict[str, int]:
    counts = {}
    for pair in pairs:
        name, _, count = pair.rpartition("=")
        with naming(f"--households {quote(pair)}"):
            if not name:
                raise InputError("write a name and a number, as in Farmers=40")
            counts[name] = parse_households(count)
    return counts


def _plural(count: int, noun: str) -> str:
    return noun if count == 1 else f"{noun}s"


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")


def _say_columns(steps: FitPipeline) -> None:
    named = steps.options.named_columns
    said = (
        f"{role} {quote(steps.table.labels[index])}{'' if role in named else ' (guessed)'}"
        for role, index in steps.layout.columns.items()
    )
    if steps.layout.columns:
        say(f"Columns: {', '.join(said)}.")


def _say_rows(reading: Reading) -> None:
    """Every line left out, but each reason only once, so that the warnings stay in sight."""
    lines = defaultdict(list)
    for line, why in notes.left_out(reading):
        lines[why].append(reading.table.line_name(line))
    listed = [f"  {_plural(len(at), 'line')} {', '.join(at)}: {why}" for why, at in lines.items()]
    if reading.claims is None:
        if listed:
            say(*listed[:10])
        return
    say(notes.rows_used(reading), *listed, *notes.how_read(reading))
    if repeats := list(map(reading.table.line_name, reading.repeats.lines.tolist())):
        rows = "row repeats" if len(repeats) == 1 else "rows repeat"
        say(
            f"Kept: {len(repeats):,} {rows} an earlier row exactly "
            f"({_plural(len(repeats), 'line')} {phrases.some(repeats, 20)}); "
            "--drop-repeats leaves repeats out."
        )
    _warn(notes.reading_warnings(reading))


def _say_fit(steps: FitPipeline) -> None:
    fit, family, separate = steps.fit, steps.family, steps.options.separate_shapes
    for each in steps.estimates:
        say(
            f"{each.name}: {each.claims:,} {_plural(each.claims, 'claim')}, "
            f"mean {phrases.amount(each.mean, 6)}; "
            f"{each.households:,} {_plural(each.households, 'household')} with "
            f"{phrases.amount(each.rate)} claims a {steps.options.period} each "
            f"(95% interval {notes.interval(each)})."
        )
    if fit.families:
        gaps = ", ".join(f"{each.family} {each.aic_gap:,.1f}" for each in fit.families)
        say(f"Families, by AIC above the best: {gaps}.")
    shapes = "each member's own" if separate or family == "empirical" else "one shape for all"
    say(f"Claim sizes: {family}, {shapes}. {notes.shape_verdict(fit, separate)}".strip())
    say(notes.swing_verdict(fit, steps.options.period))
    # The rest of the pool's notes, which were not said above.
    said = [
        *steps.household_warnings,
        *steps.sheet_notes,
        *notes.how_read(steps.reading),
        *notes.reading_warnings(steps.reading),
        notes.shape_verdict(fit, separate),
    ]
    said = [text[:MAX_NOTE] for text in said]
    _warn([note for note in steps.scenario.notes if note not in said])
    say(notes.starting_terms(), notes.privacy(fit, family, len(steps.estimates)))
