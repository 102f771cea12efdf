"""What the commands share: their notes, the rule that `--rule` names, and the option at fault."""

from collections.abc import Iterator
from contextlib import contextmanager

import click

from pool_model.errors import InputError, Problem, quote
from pool_model.scenario import Rule, Scenario
from pool_model.schema import suggest
from pool_model.text_report import printable


def say(*lines: str) -> None:
    """Notes go to standard error, so that the result can be sent to a file."""
    click.echo("\n".join(map(printable, lines)), err=True)


def rule_named(scenario: Scenario, name: str) -> Rule:
    for rule in scenario.rules:
        if rule.name.strip() == name.strip():
            return rule
    hint = suggest(name, [rule.name for rule in scenario.rules])
    raise InputError(Problem(f"the pool has no rule {quote(name)}. {hint}", "--rule"))


@contextmanager
def naming(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(Problem(str(error), place)) from None
