"""The `pool-model` command. Each module in this package holds one subcommand, `command`.

Start with `evaluate.py`. The commands are thin shells over `api/`.
"""

import io
import pkgutil
import sys
from importlib import import_module
from typing import Any

import click

from pool_model import __version__
from pool_model.cli._shared import say
from pool_model.support.errors import InputError


class _Commands(click.Group):
    """Bad input ends any command with its message and exit code 2."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_"]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        # Imported on demand, so that no command waits for another's libraries.
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            say(*f"Error: {error}".split("\n"))
            ctx.exit(2)


@click.group(cls=_Commands)
@click.version_option(__version__, prog_name="pool-model")
def main() -> None:
    """Risk of ruin for the members of a pool that splits its claims by a matrix."""
    # Windows would write a redirected result in a code page that lacks most names.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
