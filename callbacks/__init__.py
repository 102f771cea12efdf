"""One module for each concern. Each reads its input, calls the model, and hands on to a layout."""

import sys

from dash import Dash

from callbacks.channel import explain, notify
from layouts.discovery import found_in


def register(app: Dash) -> None:
    for register_module in found_in(sys.modules[__name__], "register"):
        register_module(app)


def on_error(error: Exception) -> None:
    """Any failed callback leaves its outputs as they are, and shows a notice."""
    notify(explain(error), bad=True)
