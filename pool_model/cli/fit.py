"""`pool-model fit`: the options of `FitPipeline` as flags, and a report on each of its steps."""

from typing import Any

import click

from pool_model.cli._claims_options import (
    choice,
    fit_options,
    option,
    read_aloud,
    reading_options,
    reading_warnings,
    several,
)
from pool_model.cli._shared import say
from pool_model.formats.scenario_file import write_scenario
from pool_model.language import phrases
from pool_model.pipeline.proposal import Proposal
from pool_model.pipeline.steps import FitPipeline
from pool_model.reporting import fit_notes


@click.command("fit", short_help="Make a pool from a list of past claims.")
@click.argument("path", metavar="CLAIMS")
@reading_options
@choice("--family", "Claim sizes. Chosen by the fit if not given; discrete means empirical.")
@click.option("--separate-shapes", is_flag=True, help="Fit each member's own shape.")
@several("--households", "NAME=N", "A member's households.")
@several("--no-claims", "NAME", "Add a member who had no claim.")
@option("--bands", "N", "Join the members into bands of expected loss.", type=int)
@choice(
    "--baseline",
    "What “alone” means: one household, or each group's own fund.",
    default="household",
)
def command(path: str, **given: Any) -> None:
    """Fit claim rates and sizes to a list of past claims, and print its scenario file.

    CLAIMS is a CSV, TSV, XLSX, XLS or ODS file of claims or of their totals, or - for standard
    input. A COLUMN is a header, a letter, a number or none. Where the file does not settle how it
    is to be read, the command stops and names the option.
    """
    options = fit_options(**given)
    steps = read_aloud(path, options)
    source = "as given" if options.periods else steps.fitted.origin.span or "as the table shows"
    say(f"Observed: {phrases.periods(steps.proposal.periods, options.period, 3)} ({source}).")
    scenario = steps.scenario
    _say_fit(steps.proposal)
    _say_warnings(steps)
    click.echo(write_scenario(scenario), nl=False)


def _plural(count: int, noun: str) -> str:
    return noun if count == 1 else f"{noun}s"


def _say_warnings(steps: FitPipeline) -> None:
    """They come last, where a terminal leaves them in sight."""
    proposal, origin = steps.proposal, steps.proposal.origin
    said = [*origin.warnings, fit_notes.shape_verdict(proposal.fit, proposal.separate_shapes)]
    warnings = [
        *(note for note in steps.scenario.notes if note not in said),
        *reading_warnings(steps),
    ]
    if warnings:
        say(*(f"Warning: {warning}" for warning in warnings))


def _say_fit(proposal: Proposal) -> None:
    fit, family, separate = proposal.fit, proposal.family, proposal.separate_shapes
    for each in proposal.estimates:
        say(
            f"{each.name}: {each.claims:,} {_plural(each.claims, 'claim')}, "
            f"mean {phrases.amount(each.mean, 6)}; "
            f"{each.households:,} {_plural(each.households, 'household')} with "
            f"{phrases.amount(each.rate)} claims a {proposal.period} each "
            f"(95% interval {fit_notes.interval(each)})."
        )
    if fit.families:
        gaps = ", ".join(f"{each.family} {each.aic_gap:,.1f}" for each in fit.families)
        say(f"Families, by AIC above the best: {gaps}.")
    shapes = "each member's own" if separate or family == "empirical" else "one shape for all"
    say(f"Claim sizes: {family}, {shapes}. {fit_notes.shape_verdict(fit, separate)}".strip())
    say(fit_notes.swing_verdict(fit, proposal.period))
    say(fit_notes.starting_terms(), fit_notes.privacy(fit, family, len(proposal.estimates)))
