"""The frame of the dialogs that the top bar and its menus open."""

from dash import html
from dash.development.base_component import Component

from layouts.components.markup import data


def dialog(name: str, title: str, close: str, body: Component, *tools: Component) -> Component:
    """Its id is `name` and "-dialog". The `tools` stand before its `close` button."""
    head = [html.H2(title, id=f"{name}-title"), *tools, html.Button(close, **data(data_shut=""))]
    return html.Dialog(
        [html.Div(head, className="card-head"), body],
        id=f"{name}-dialog",
        className="files",
        **data(aria_labelledby=f"{name}-title"),
    )
