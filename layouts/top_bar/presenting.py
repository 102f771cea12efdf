"""The way out of presentation mode, which shows on every tab while the mode is on."""

from dash import html
from dash.development.base_component import Component

from pool_model.language.messages import tr


def actions() -> list[Component]:
    return [html.Button(tr("Leave presentation"), id="leave-presenting")]
