"""`pool-model fit`: the options of `FitPipeline` as flags, and a report on each of its steps."""

from collections.abc import Callable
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
from pool_model.cli._shared import load_aloud, naming, say
from pool_model.fitting.corrections import Correction
from pool_model.fitting.update import Update
from pool_model.formats.scenario_file import write_scenario
from pool_model.language import phrases
from pool_model.language.units import PERIODS_IN_YEAR
from pool_model.pipeline.options import parse_ceiling, parse_inflation, parse_membership, period_of
from pool_model.pipeline.proposal import Proposal
from pool_model.pipeline.steps import FitPipeline
from pool_model.reporting import drift_notes, fit_notes
from pool_model.scenario.pool import Pool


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
@option("--inflation", "RATE", "The rise in prices in a period, as in 8% or 8%/year.")
@option("--membership", "N,N,…", "The scheme's households in each period, oldest first.")
@option("--reported", "COLUMN", "When each claim came in, to allow for those still to come.")
@option("--ceiling", "X", "The most that was paid on one claim.")
@click.option("--credibility", is_flag=True, help="Weight each member's figures with the pool's.")
@option("--update", "SCENARIO", "Add the claims to this pool, whose terms stay.")
def command(path: str, **given: Any) -> None:
    """Fit claim rates and sizes to a list of past claims, and print its scenario file.

    CLAIMS is a CSV, TSV, XLSX, XLS or ODS file of claims or of their totals, or - for standard
    input. A COLUMN is a header, a letter, a number or none. Where the file does not settle how it
    is to be read, the command stops and names the option.
    """
    options = fit_options(**given | _told(given))
    steps = read_aloud(path, options)
    if options.update:
        _say_update(steps.updated)
        say(*_warned([*steps.updated.notes, *reading_warnings(steps)]))
        click.echo(write_scenario(steps.scenario), nl=False)
        return
    source = "as given" if options.periods else steps.fitted.origin.span or "as the table shows"
    say(f"Observed: {phrases.periods(steps.proposal.periods, options.period, 3)} ({source}).")
    scenario = steps.scenario
    _say_fit(steps.proposal)
    _say_warnings(steps)
    click.echo(write_scenario(scenario), nl=False)


def _told(given: dict[str, Any]) -> dict[str, Any]:
    """The flags that say more than the file does, as values."""
    told: dict[str, object] = {}
    readers: dict[str, Callable[[str], object]] = {
        "update": load_aloud,
        "inflation": lambda text: parse_inflation(
            text, period_of(told.get("update"), given["period"])
        ),
        "membership": parse_membership,
        "ceiling": parse_ceiling,
    }
    for keyword, read in readers.items():
        with naming(f"--{keyword}"):
            told[keyword] = None if given[keyword] is None else read(given[keyword])
    return told


def _warned(warnings: list[str]) -> list[str]:
    return [f"Warning: {warning}" for warning in warnings]


def _plural(count: int, noun: str) -> str:
    return noun if count == 1 else f"{noun}s"


def _say_warnings(steps: FitPipeline) -> None:
    """They come last, where a terminal leaves them in sight."""
    proposal, origin = steps.proposal, steps.proposal.origin
    said = [*origin.warnings, fit_notes.shape_verdict(proposal.fit, proposal.separate_shapes)]
    flags = {
        note: f"{note} The option is --{key}." for key, note in proposal.drift_warnings.items()
    }
    notes = (flags.get(note, note) for note in steps.scenario.notes if note not in said)
    if warnings := [*notes, *reading_warnings(steps)]:
        say(*_warned(warnings))


def _say_fit(proposal: Proposal) -> None:
    fit, family, separate = proposal.fit, proposal.family, proposal.separate_shapes
    for each, weighted in zip(proposal.estimates, proposal.figures, strict=True):
        say(
            f"{each.name}: {each.claims:,} {_plural(each.claims, 'claim')}, "
            f"mean {phrases.amount(each.mean, 6)}; "
            f"{each.households:,} {_plural(each.households, 'household')} with "
            f"{phrases.amount(each.rate)} claims a {proposal.period} each "
            f"(95% interval {fit_notes.interval(each)})."
        )
        if proposal.credibility:
            say(
                f"  Weighted: {phrases.amount(weighted.rate)} claims "
                f"({phrases.share(weighted.rate_credibility, 2)} its own), mean "
                f"{phrases.amount(weighted.mean, 6)} "
                f"({phrases.share(weighted.mean_credibility, 2)} its own)."
            )
    _say_corrections(fit.correction)
    if fit.families:
        gaps = ", ".join(f"{each.family} {each.aic_gap:,.1f}" for each in fit.families)
        say(f"Families, by AIC above the best: {gaps}.")
    shapes = "each member's own" if separate or family == "empirical" else "one shape for all"
    say(f"Claim sizes: {family}, {shapes}. {fit_notes.shape_verdict(fit, separate)}".strip())
    say(proposal.swing_verdict + " The option is --membership." * proposal.may_have_grown)
    say(fit_notes.starting_terms(), fit_notes.privacy(fit, family, len(proposal.estimates)))


def _say_corrections(correction: Correction) -> None:
    period = correction.answers.period
    if correction.inflation and period != "year":
        yearly = (1 + correction.inflation) ** PERIODS_IN_YEAR[period] - 1
        say(
            f"Prices change by {phrases.share(correction.inflation)} a {period}, which is "
            f"{drift_notes.signed(yearly)} a year."
        )
    for keyword, factor in correction.effects.items():
        say(f"--{keyword} moves the next {period}'s claims by {drift_notes.signed(factor - 1)}.")


def _say_update(update: Update) -> None:
    """What moved for each member."""
    old, new = Pool(update.before), Pool(update.scenario)

    def moved(figures: str, row: int) -> str:
        before, after = (phrases.amount(getattr(pool, figures)[row], 4) for pool in (old, new))
        return before if before == after else f"{before} → {after}"

    for row, member in enumerate(update.scenario.members):
        claims = int(update.claims[row])
        say(
            f"{member.name}: {claims:,} {_plural(claims, 'claim')}, where "
            f"{phrases.amount(update.expected[row])} were expected. "
            f"Rate {moved('claim_rate', row)}; mean claim {moved('mean_claim', row)}; "
            f"dues {moved('contribution', row)}."
        )
    _say_corrections(update.correction)
    say("For the dues that the new pool needs, run pool-model outlook on it.")
