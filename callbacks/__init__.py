"""The server's side of the page. A callback checks its request, calls the model, and hands the
result to a layout.

Start with `channel.py`, then one tab in `tabs/`. Any module here with `register(app)` is found by
itself.
"""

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
