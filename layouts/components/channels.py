"""A channel is a pair of Stores: a script writes a request to one, and the server replies."""

from dash import dcc
from dash.development.base_component import Component

from layouts import ids


def channel_stores(*channels: str) -> list[Component]:
    return [dcc.Store(id=end(name)) for name in channels for end in (ids.request, ids.reply)]
