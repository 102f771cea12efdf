"""`pool-model fit`."""

from collections import defaultdict
from pathlib import Path
from typing import get_args

import click

from pool_model.cli._shared import naming, say
from pool_model.fitting import notes
from pool_model.fitting.bands import in_bands
from pool_model.fitting.columns import find_column
from pool_model.fitting.dates import MONTHS_IN, ORDERS, months_observed
from pool_model.fitting.estimates import RateEstimate, estimate, parse_households, parse_periods
from pool_model.fitting.fit import FAMILIES, Fit, fit_claims
from pool_model.fitting.reading import Choices, Reading, read_claims
from pool_model.fitting.records import Claims
from pool_model.fitting.starting import claim_sizes, starting_scenario
from pool_model.fitting.table import Table, choose_sheet, claims_table, grouping_columns
from pool_model.formats.scenario_file import write_scenario
from pool_model.formats.tables import MAX_TABLE_BYTES, match_key, read_tables
from pool_model.language import phrases
from pool_model.language.phrases import quote
from pool_model.scenario.model import Baseline
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_MEMBERS

_MARKS = {"point": ".", "comma": ","}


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
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
@click.option("--encoding", metavar="NAME", help="A text file's code page, such as cp1250.")
@click.option(
    "--decimal",
    type=click.Choice([*_MARKS, *_MARKS.values()]),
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
def command(
    path: str,
    member: str | None,
    amount: str | None,
    date: str | None,
    periods: str | None,
    period: str,
    family: str | None,
    separate_shapes: bool,
    status: str | None,
    keep: tuple[str, ...],
    drop_repeats: bool,
    households: tuple[str, ...],
    household_column: str | None,
    no_claims: tuple[str, ...],
    bands: int | None,
    sheet: str | None,
    encoding: str | None,
    decimal: str | None,
    date_order: str | None,
    baseline: Baseline,
) -> None:
    """Fit claim rates and sizes to a list of past claims, and print its scenario file.

    CLAIMS is a CSV, TSV, XLSX, XLS or ODS file with one row for each claim, or - for standard
    input. A COLUMN is a header, a letter or a number.
    """
    with naming("--periods"):
        observed = None if periods is None else parse_periods(periods)
    counts = _households(households)
    roles = {
        "member": member,
        "amount": amount,
        "date": date,
        "status": status,
        "household": household_column,
    }
    named = {role: name for role, name in roles.items() if name is not None}
    table = _open(path, sheet, encoding, list(named.values()))
    columns = _columns(table, named, needs_date=observed is None, needs_status=bool(keep))
    mark = decimal and _MARKS.get(decimal, decimal)
    choices = Choices(columns, keep or None, (), mark, date_order, drop_repeats)
    reading = read_claims(table, choices)
    claims, counted = _account_for(reading, keep), reading.households
    if bands is not None:
        claims, counted = in_bands(claims, bands, counted)
    elif len(claims.names) > MAX_MEMBERS:
        others = [
            quote(table.headers[i]) for i in grouping_columns(table) if i not in columns.values()
        ]
        raise InputError(
            f"There are {len(claims.names):,} members; the limit is {MAX_MEMBERS}. Join them with "
            "--bands 5, or group them by another column with --member"
            + (f", such as {', '.join(others[:5])}." if others else ".")
        )
    doubts = [notes.COUNTED if bands is None else notes.BANDED] if counted else []
    for doubt in doubts:
        say(f"Warning: {doubt}")
    observed = _observed(claims, observed, period)
    fit = fit_claims(claims, counted)
    estimates = estimate(fit, observed, counts, no_claims)
    family = "empirical" if family == "discrete" else family or fit.suggested
    sizes = claim_sizes(fit, estimates, family, separate_shapes, claims)
    _describe(fit, estimates, family, separate_shapes, period)
    title = "" if path == "-" else Path(path).stem.encode("utf-8", "replace").decode()
    doubts = [
        *notes.fit_warnings(fit, estimates, family, separate_shapes),
        *doubts,
        *notes.reading_warnings(reading),
    ]
    currency = "".join(reading.currencies[:1])
    scenario = starting_scenario(fit, estimates, sizes, title, currency, period, baseline, doubts)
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


def _open(path: str, name: str | None, encoding: str | None, named: list[str]) -> Table:
    try:
        with click.open_file(path, "rb") as file:
            content = file.read(MAX_TABLE_BYTES + 1)
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", path)) from error
    sheets = read_tables(content, encoding)
    sheet = choose_sheet(sheets, name, named)
    if len(sheets) > 1 and name is None:
        others = phrases.some([quote(other.name) for other in sheets if other is not sheet])
        say(f"Reading the sheet {quote(sheet.name)}, not {others}; --sheet chooses.")
    if sheet.code_page:
        say(f"Read as {sheet.code_page}, a guess. If names look wrong, give --encoding.")
    return claims_table(sheet, named)


def _columns(
    table: Table, named: dict[str, str], needs_date: bool, needs_status: bool
) -> dict[str, int]:
    given = {}
    for role, name in named.items():
        with naming("--household-column" if role == "household" else f"--{role}"):
            given[role] = find_column(table.headers, name)
    columns = table.guess(given)
    if not needs_date and "date" not in given:
        columns.pop("date", None)
    for role in ["member", "amount", *["status"] * needs_status]:
        if role not in columns:
            listed = ", ".join(map(quote, table.headers[:40]))
            raise InputError(f"Name the {role} column with --{role}. The columns are {listed}.")
    said = (
        f"{role} {quote(table.headers[index])}{'' if role in given else ' (guessed)'}"
        for role, index in columns.items()
    )
    say(f"Columns: {', '.join(said)}.")
    return columns


def _account_for(reading: Reading, keep: tuple[str, ...]) -> Claims:
    """Says what became of every row. Raises InputError unless there are claims to fit."""
    words = {mark: word for word, mark in _MARKS.items()}
    problems = [
        f"{question}. Settle it with "
        + " or ".join(
            f"--{question.topic.replace('_', '-')} {words.get(way, way)} for {meaning}"
            for way, meaning in question.choices.items()
        )
        + "."
        for question in reading.questions
        if question.answer is None
    ]
    problems += [
        f"--keep: no row has {quote(value)}. There are {', '.join(map(quote, reading.statuses))}."
        for value in keep
        if match_key(value) not in map(match_key, reading.statuses)
    ]
    if problems:
        raise InputError(*problems)
    if reading.claims:
        say(notes.account(reading))
    if listed := _left_out(reading):
        say(*(listed if reading.claims else listed[:10]))
    if reading.claims is None:
        raise InputError(notes.account(reading))
    if len(lines := reading.repeats.lines):
        where = f"line{'s' * (len(lines) > 1)} {phrases.some(list(map(str, lines.tolist())), 20)}"
        say(f"Kept: {notes.repeats(len(lines))} ({where}); --drop-repeats leaves repeats out.")
    for warning in notes.reading_warnings(reading):
        say(f"Warning: {warning}")
    return reading.claims


def _left_out(reading: Reading) -> list[str]:
    """Every line, but each reason only once, so that the warnings after them stay in sight."""
    lines = defaultdict(list)
    for line, why in notes.left_out(reading):
        lines[why].append(str(line))
    return [f"  line{'s' * (len(at) > 1)} {', '.join(at)}: {why}" for why, at in lines.items()]


def _observed(claims: Claims, given: float | None, period: str) -> float:
    if given is not None:
        periods, source = given, "as given"
    elif (months := months_observed(claims)) is None:
        raise InputError(
            "The time that these claims cover is unknown. Name a column of dates with --date, or "
            f"give the number of {period}s with --periods."
        )
    else:
        periods, source = months / MONTHS_IN[period], notes.span_in_words(claims)
    say(f"Observed: {notes.time_in_words(periods, period)} ({source}).")
    return periods


def _describe(
    fit: Fit, estimates: list[RateEstimate], family: str, separate: bool, period: str
) -> None:
    for each in estimates:
        say(
            f"{each.name}: {phrases.counted(each.claims, 'claim')}, "
            f"mean {phrases.amount(each.mean, 6)}; "
            f"{phrases.counted(each.households, 'household')} with {phrases.amount(each.rate)} "
            f"claims a {period} each (95% interval {notes.interval(each)})."
        )
    if fit.families:
        gaps = ", ".join(f"{each.family} {each.behind:,.1f}" for each in fit.families)
        say(f"Families, by AIC above the best: {gaps}.")
    shapes = "each member's own" if separate or family == "empirical" else "one shape for all"
    say(f"Claim sizes: {family}, {shapes}. {notes.shape_verdict(fit, separate)}".strip())
    for warning in notes.member_warnings(fit, estimates) + notes.size_warnings(
        fit, family, separate
    ):
        say(f"Warning: {warning}")
    say(notes.STARTING, notes.privacy(fit, family, len(estimates)))
