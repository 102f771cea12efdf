"""What the commands share: their notes, the rule that `--rule` names, and the option at fault."""

from collections.abc import Iterator
from contextlib import contextmanager

import click

from pool_model.language.phrases import quote
from pool_model.optimisation.consequences import Consequences
from pool_model.records import suggest
from pool_model.reporting.solidarity import offer
from pool_model.reporting.terminal import printable
from pool_model.scenario.model import Rule, Scenario
from pool_model.support.errors import InputError, Problem


def say(*lines: str) -> None:
    """Notes go to standard error, so that the result can be sent to a file."""
    click.echo("\n".join(map(printable, lines)), err=True)


def rule_named(scenario: Scenario, name: str) -> Rule:
    for rule in scenario.rules:
        if rule.name.strip() == name.strip():
            return rule
    hint = suggest(name, [rule.name for rule in scenario.rules])
    raise InputError(Problem(f"the pool has no rule {quote(name)}. {hint}", "--rule"))


def say_consequences(found: Consequences, rule: Rule) -> None:
    """Names every member whom a new rule harms, against the rule that it would replace."""
    against = f"Against the rule {quote(rule.name)}"
    if harms := found.harms():
        say(f"Warning: this does harm. {against}:", *(f"  {harm}" for harm in harms))
    if summary := found.summary():
        say(summary if harms else f"{against}: {summary[0].lower()}{summary[1:]}")
    if harms and (offered := offer(found.pool)):
        say(f'{offered} For that, set "fair_to" to "contributions" in the file.')


@contextmanager
def naming(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(Problem(str(error), place)) from None
