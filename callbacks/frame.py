"""Starts the page's scripts, and passes them what other callbacks ask of the frame."""

from dash import Dash

from callbacks.channel import listen
from layouts import ids


def register(app: Dash) -> None:
    listen(app, "start", ids.WORDS, at_start=True)
    listen(app, "command", ids.COMMAND)
    listen(app, "notice", ids.NOTICE)
