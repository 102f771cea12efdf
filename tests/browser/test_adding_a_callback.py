"""A Dash developer can add ordinary callbacks to the app, and the request guard lets them pass."""

import threading

import pytest
from dash import ALL, MATCH, Input, Output, State, dcc, html, set_props
from playwright.sync_api import expect
from werkzeug.serving import make_server

from app import create_app


@pytest.fixture
def address():
    dashboard = create_app()
    page = dashboard.layout
    added = [
        *(html.Button(name, id=name) for name in ("add", "other")),
        *(dcc.Store(id={"number": n}, data=n) for n in (2, 3)),
        *(html.P(id={"square": n}) for n in (2, 3)),
        *(dcc.Store(id={"square": n, "of": "this"}, data=n) for n in (2, 3)),
        dcc.Store(id="unit", data="goats"),
        *(html.P(id=name) for name in ("sum", "clicks", "aside")),
    ]
    dashboard.layout = lambda: html.Div([html.Div(added, id="added"), page()])

    @dashboard.callback(
        Output("sum", "children"),
        Output("clicks", "children"),
        Input("add", "n_clicks"),
        Input({"number": ALL}, "data"),
        State("unit", "data"),
    )
    def several(clicks, numbers, unit):
        return f"{sum(numbers)} {unit}", f"{clicks or 0} clicks"

    @dashboard.callback(
        Output({"square": MATCH}, "children"), Input({"square": MATCH, "of": "this"}, "data")
    )
    def matched(number):
        return number**2

    again = Output("sum", "children", allow_duplicate=True)
    clicked = Input("other", "n_clicks")
    dashboard.callback(again, clicked, prevent_initial_call=True)(lambda _: "cleared")
    dashboard.callback(clicked, prevent_initial_call=True)(
        lambda _: set_props("aside", {"children": "no output"})
    )
    server = make_server("127.0.0.1", 0, dashboard.server, threaded=True)
    threading.Thread(target=server.serve_forever).start()
    yield f"http://127.0.0.1:{server.port}"
    server.shutdown()


def test_callbacks_with_state_patterns_and_any_number_of_outputs(address, context):
    page = context.new_page()
    page.goto(address)
    said = page.locator("#added p")
    expect(said).to_have_text(["4", "9", "5 goats", "0 clicks", ""])
    page.locator("#add").dispatch_event("click")
    expect(page.locator("#clicks")).to_have_text("1 clicks")
    page.locator("#other").dispatch_event("click")
    expect(said).to_have_text(["4", "9", "cleared", "1 clicks", "no output"])
