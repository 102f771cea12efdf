"""What the commands share: their notes, and naming the option at fault."""

from collections.abc import Iterator
from contextlib import contextmanager

import click

from pool_model.errors import InputError, Problem
from pool_model.text_report import printable


def say(*lines: str) -> None:
    """Notes go to standard error, so that the result can be sent to a file."""
    click.echo("\n".join(map(printable, lines)), err=True)


@contextmanager
def naming(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(Problem(str(error), place)) from None
