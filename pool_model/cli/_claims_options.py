"""The flags that say how a list of claims is read, and the report on how it was."""

from collections.abc import Callable
from typing import Any

import click

from pool_model.claims.decisions import KEYWORDS, NONE, Decision
from pool_model.cli._shared import naming, say
from pool_model.language import phrases
from pool_model.language.phrases import quote
from pool_model.pipeline.options import (
    CHOICES,
    FitOptions,
    OptionNames,
    parse_households,
    parse_periods,
)
from pool_model.pipeline.steps import FitPipeline, open_claims
from pool_model.reporting import reading_notes
from pool_model.support.errors import InputError

_Decorator = Callable[[Callable[..., None]], Callable[..., None]]


def option(flag: str, metavar: str, help: str, **more: Any) -> _Decorator:
    return click.option(flag, metavar=metavar, help=help, **more)


def several(flag: str, metavar: str, help: str) -> _Decorator:
    return option(flag, metavar, f"{help} Repeatable.", multiple=True)


def choice(flag: str, help: str, **more: Any) -> _Decorator:
    known = click.Choice(CHOICES[flag[2:].replace("-", "_")], case_sensitive=flag != "--family")
    return click.option(flag, type=known, help=help, show_default=True, **more)


_READING = (
    option("--member", "COLUMN", "Who claimed. Guessed if not given."),
    option("--amount", "COLUMN", "What was paid. Guessed if not given."),
    option("--date", "COLUMN", "When. Guessed unless --periods is given."),
    option("--periods", "N", "How many periods were observed. Overrides the dates."),
    choice("--period", "The unit of time.", default="year"),
    option("--status", "COLUMN", "The column that --keep filters on."),
    several("--keep", "VALUE", "A status that counts."),
    click.option("--drop-repeats", is_flag=True, help="Leave out rows that repeat an earlier one."),
    option("--household-column", "COLUMN", "Count each member's households here."),
    option("--sheet", "NAME", "One sheet of a workbook, in place of all like ones."),
    option("--encoding", "NAME", "A text file's code page, such as cp1250."),
    choice("--decimal", "Settles 1,234.", metavar="point|comma"),
    choice("--date-order", "Settles 03/04/2025."),
    option("--kind", "COLUMN", "A second such column, as in a cash book."),
    option("--count", "COLUMN", "The number of claims in each row."),
    option("--exposure", "COLUMN", "Each row's years of cover, or its households."),
    option("--claim-column", "COLUMN", "Lines with one number here are one claim."),
    option("--currency-column", "COLUMN", "Each row's currency."),
    several("--across", "COLUMN", "One of several columns of amounts, by period, member or cover."),
    option("--header-row", "N", "The line of the header, or 0 for none.", type=int),
    choice("--amount-is", "Settles what the amount in a row of several claims is."),
    choice("--blank-names", "Settles rows with no name."),
    choice("--sign", "Settles which amounts are claims."),
    choice("--scale", "What the amounts are multiplied by."),
    several("--rows", "VALUE=WAY", "Rows with this status or these words: claim, skip or refund."),
    several("--join", "NAME=OTHER", "Two names that are one member. NAME=none keeps it apart."),
    option("--month-column", "COLUMN", "The month or quarter, where the dates are years."),
    option("--version-column", "COLUMN", "Sets apart the revisions or valuations of a claim."),
    choice("--versions", "Settles how such rows go together."),
    option("--joined-column", "COLUMN", "Since when each member was covered."),
    option("--left-column", "COLUMN", "Until when each member was covered."),
    choice("--covered-from", "Settles the time of members whose claims all come late."),
    option("--balance-column", "COLUMN", "A statement's running balance."),
    choice("--exposure-unit", "What --exposure counts."),
    choice("--totals", "Rows that look like totals."),
    choice("--reversals", "Whether a negative amount cancels an equal payment."),
)


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command these flags. It passes their values to `fit_options`."""
    for flag in reversed(_READING):
        command = flag(command)
    return command


def fit_options(periods: str | None, **given: Any) -> FitOptions:
    """The options that the flags give, as click hands them over."""
    with naming("--periods"):
        observed = None if periods is None else parse_periods(periods)
    for keyword, (example, parse) in _PAIRS.items():
        if keyword in given:
            given[keyword] = _pairs(keyword, given[keyword], example, parse)
    return FitOptions.of(periods=observed, **given)


def _row_way(text: str) -> str:
    if text.lower() not in CHOICES["rows"]:
        raise InputError(f"must end in {phrases.joined(CHOICES['rows'], 'or')}")
    return text.lower()


# The options that take NAME=VALUE, each with an example and the reader of its value.
_PAIRS: dict[str, tuple[str, Callable[[str], object]]] = {
    "households": ("a name and a number, as in Farmers=40", parse_households),
    "rows": ("a status and what to do, as in Failed=skip", _row_way),
    "join": ("two names, as in Thies=Thiès", str),
}


def _pairs(
    keyword: str, pairs: tuple[str, ...], example: str, parse: Callable[[str], object]
) -> dict[str, object]:
    values = {}
    for pair in pairs:
        name, sign, value = pair.rpartition("=")
        with naming(f"--{keyword} {quote(pair)}"):
            # A blank is a status too.
            if not (name or (sign and keyword == "rows")):
                raise InputError(f"write {example}")
            values[name] = parse(value)
    return values


def read_aloud(path: str, options: FitOptions) -> FitPipeline:
    """Opens and reads the claims, and says how."""
    steps = open_claims(path, options, OptionNames(flags=True), click.open_file)
    if steps.sheet_notes:
        say(" ".join([*steps.sheet_notes, "--sheet chooses one."]))
    if steps.code_page:
        say(f"Read as {steps.code_page}, a guess. If names look wrong, give --encoding.")
    _say_columns(steps)
    _say_reading(steps)
    return steps


def _say_columns(steps: FitPipeline) -> None:
    named = steps.options.columns
    said = (
        f"{role} {quote(steps.table.labels[index])}{'' if role in named else ' (guessed)'}"
        for role, index in steps.layout.columns.items()
        if role in KEYWORDS and (role != "reported" or role in named)
    )
    if steps.layout.columns:
        say(f"Columns: {', '.join(said)}.")


def _say_reading(steps: FitPipeline) -> None:
    """The reconciliation, and what was decided. Both are short, however long the file is."""
    reading = steps.reading
    if reading.claims is None:
        listed = reading_notes.left_out(reading)[:10]
        say(*(f"  line {reading.table.line_name(line)}: {why}" for line, why in listed))
    account = steps.reconciliation
    say(reading_notes.rows_used(reading), *str(account).split("\n"))
    joins = list(filter(reading_notes.is_respelling, account.decisions))
    others = [each for each in account.decisions if not reading_notes.is_respelling(each)]
    decisions, more = reading_notes.worth_saying(others)
    settled = [f"  {_told(each, steps.names)}" for each in decisions if each.basis != "guess"]
    if joins:
        apart = steps.names.choosing(joins[0], NONE)
        settled.append(f"  {reading_notes.names_joined(joins)} To keep one apart: {apart}")
    if settled:
        say("How it was read", *settled, f"  And {more:,} more like these." if more else "")


def _told(decision: Decision, names: OptionNames) -> str:
    """A decision with its grounds, and the options that would change it."""
    others = [names.choosing(decision, way) for way in decision.ways if way != decision.answer]
    if decision.option == "drop_repeats" and decision.basis == "user":
        others = []
    elif not others:
        others = [names.usage("count" if decision.answer == "single" else decision.option)]
    change = f"To change it: {' or '.join(others)}" if others else ""
    said = reading_notes.outcome(decision), reading_notes.grounds(decision), change
    return " ".join(filter(None, said))


def reading_warnings(steps: FitPipeline) -> list[str]:
    """What casts doubt on how the table was read, with each guess and how to change it."""
    decisions, _ = reading_notes.worth_saying(steps.reconciliation.decisions)
    return [
        *reading_notes.reading_warnings(steps.reading),
        *(_told(each, steps.names) for each in decisions if each.basis == "guess"),
    ]
