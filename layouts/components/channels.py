"""A channel is a pair of Stores through which a script asks the server: see `assets/channel.js`."""

from dash import dcc
from dash.development.base_component import Component

from layouts import ids


def channel_stores(*channels: str) -> list[Component]:
    return [dcc.Store(id=end(name)) for name in channels for end in (ids.request, ids.reply)]
