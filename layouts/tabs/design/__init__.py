"""The Design tab: its fixed frame. The other modules here fill it from the scenario."""

import json

from dash import html
from dash.development.base_component import Component
from dash_ag_grid import AgGrid

from layouts.components.markup import data
from layouts.tabs import Tab
from layouts.tabs.design import ids

_GRID = {
    "suppressHeaderFocus": True,
    "suppressRowHoverHighlight": True,
    "suppressNoRowsOverlay": True,
    "suppressAnimationFrame": True,
    "animateRows": False,
    "loading": False,
    "rowBuffer": 3,
}
_KEYS = (
    "Type, or paste from a spreadsheet. Shift and the arrows choose a block. Esc leaves the grid."
)


def _grid(name: str, **options: object) -> Component:
    grid: Component = AgGrid(id=name, dashGridOptions=_GRID | options, style={"height": None})
    return grid


def _copy(sheet: str) -> Component:
    label = f"Copy the {sheet} for a spreadsheet"
    return html.Button("Copy", title=_KEYS, **data(data_copy=sheet, aria_label=label))


def _members() -> Component:
    add = html.Button("+ Add member", **data(data_op=json.dumps({"op": "add_member"})))
    invitations = [
        html.P("Change any number and watch the risks.", className="invitation if-example"),
        html.P("Type, or paste from a spreadsheet.", className="invitation if-blank"),
    ]
    return html.Div(
        [
            html.Div(
                [html.H2("Members"), *invitations, _copy("members"), add], className="card-head"
            ),
            _grid("members-grid", rowHeight=28, headerHeight=34),
            html.Div(id=ids.SETTINGS, className="row"),
            html.Div(id=ids.FUNDING, className="row"),
        ],
        className="card",
    )


def _matrix() -> Component:
    split = html.Button("Split a claim", **data(data_dialog=json.dumps({"kind": "split"})))
    enlarge = html.Button("Enlarge", id="enlarge", **data(aria_pressed="false"))
    return html.Div(
        [
            html.Div(
                [html.H2("Who pays what"), split, _copy("matrix"), enlarge], className="card-head"
            ),
            html.Div(id=ids.RULES, className="row"),
            _grid("matrix-grid", rowHeight=34, headerHeight=36, pinnedBottomRowData=[{}]),
            html.Div(id=ids.CELL_TOOLS, className="row"),
            html.Div(
                [html.Div(id=name) for name in (ids.STATES, ids.REPAIR, ids.FAULTS)],
                id=ids.CONDITIONS,
                tabIndex=-1,
            ),
        ],
        className="card",
    )


def _results() -> Component:
    view = [
        html.Div(id=ids.LEGEND, className="row legend"),
        html.Div(id=ids.HORIZON, className="row"),
    ]
    return html.Div(
        [
            html.P("Working…", className="working", role="status"),
            html.P("Out of date: these are the last good results.", className="banner out-of-date"),
            html.Div(id=ids.ANSWER),
            html.Div(view, className="row spread"),
            html.Div(id=ids.CHARTS),
        ],
        id=ids.RESULTS,
        tabIndex=-1,
        className="card",
    )


def _dialog() -> Component:
    head = [html.H2(id=ids.DIALOG_TITLE), html.Button("Done", id="dialog-close")]
    return html.Dialog(
        [html.Div(head, className="card-head"), html.Div(id=ids.DIALOG_BODY)],
        id="dialog",
        **data(aria_labelledby=ids.DIALOG_TITLE),
    )


def _content() -> Component:
    entries = html.Div(id=ids.ENTRIES, role="alert")
    # Where the answer stands below the sheets, `assets/results.js` repeats its lead above them.
    onward = html.Button("See each member's risk ↓", id="to-results", className="link")
    lead = html.Div([html.Div(id="lead"), onward], className="card lead")
    editing = html.Div([lead, _members(), _matrix()], className="stack")
    return html.Div(
        [
            editing,
            html.Div([entries, html.Div(id=ids.NOTES), _results()], className="answers"),
            _dialog(),
        ],
        className="design",
    )


TAB = Tab("design", "Design", 0, _content, follows_work=False)
