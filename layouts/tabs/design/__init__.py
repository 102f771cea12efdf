"""The Design tab, where the user edits members and a rule and sees each member's risk.

This is its fixed frame. `members.py` and `matrix.py` fill the two sheets. `outlook.py` gives the
answer, or `results.py` while the theory is on show.
"""

import json

from dash import html
from dash.development.base_component import Component

from layouts.components.markup import data
from layouts.components.sheet import sheet_place
from layouts.tabs import Tab
from layouts.tabs.design import ids
from pool_model.language.messages import Message, tr

_KEYS = Message(
    "Type, or paste from a spreadsheet. Shift and the arrows choose a block. Esc leaves the grid."
)


def _copy(sheet: str, label: str) -> Component:
    return html.Button(tr("Copy"), title=_KEYS(), **data(data_copy=sheet, aria_label=label))


def _head(title: str, *tools: Component) -> Component:
    return html.Div([html.H2(title), *tools], className="card-head")


def _members() -> Component:
    add = html.Button(tr("+ Add member"), **data(data_op=json.dumps({"op": "add_member"})))
    copy = _copy("members", tr("Copy the members for a spreadsheet"))
    blank = html.P(tr("Type, or paste from a spreadsheet."), className="invitation if-blank")
    sides = {"first": tr("← Claims"), "last": tr("Reserve, contribution, ceiling →")}
    ends = [html.Button(sides[end], className="link", **data(data_end=end)) for end in sides]
    return html.Div(
        [
            _head(tr("Members"), blank, html.Div(id=ids.MEMBERS_HEAD), copy, add),
            html.Div(sheet_place("members-grid", headerHeight=32), className="sheet"),
            html.Div(ends, className="row spread ends"),
            html.Div(id=ids.TOTAL_RESERVE, className="row"),
            html.Div(id=ids.SETTINGS, className="row"),
        ],
        className="card",
    )


def _matrix() -> Component:
    split = html.Button(tr("Split a claim"), **data(data_dialog=json.dumps({"kind": "split"})))
    copy = _copy("matrix", tr("Copy the matrix for a spreadsheet"))
    enlarge = html.Button(tr("Enlarge"), id="enlarge", **data(aria_pressed="false"))
    about = tr("The whole table in small, with shares over capacity in red. Click to go there.")
    overview = html.Div(
        [html.Canvas(), html.I()], id="overview", title=about, role="img", **data(aria_label=about)
    )
    grid = sheet_place("matrix-grid", headerHeight=38)
    conditions = [html.Div(id=name) for name in (ids.STATES, ids.REPAIR, ids.FAULTS)]
    return html.Div(
        [
            _head(tr("Who pays what"), html.Div(id=ids.RULES, className="row")),
            html.Div(id=ids.SHARING, className="row"),
            html.Div([grid, overview], className="sheet"),
            html.Div(id=ids.CELL_TOOLS, className="row"),
            html.Div(conditions, id=ids.CONDITIONS, tabIndex=-1),
            html.Div([split, copy, enlarge, html.Div(id=ids.MATRIX_TOOLS)], className="row tools"),
        ],
        id="who-pays",
        className="card",
    )


def _results() -> Component:
    return html.Div(
        [
            html.P(tr("Working…"), className="working", role="status"),
            html.P(
                tr("Out of date: these are the last good results."), className="banner out-of-date"
            ),
            html.Div(id=ids.MEASURES, className="row"),
            html.Div(id=ids.OUTLOOK),
            html.Div(id=ids.NOTES),
            html.Div(id=ids.ANSWER),
            html.Div(id=ids.HORIZON, className="row"),
            html.Div(id=ids.COMPARISON),
            html.Div(id=ids.CHARTS),
            html.Div(id=ids.LEGEND, className="row legend"),
        ],
        id=ids.RESULTS,
        tabIndex=-1,
        className="card",
    )


def _dialog() -> Component:
    head = [html.H2(id=ids.DIALOG_TITLE), html.Button(tr("Done"), id="dialog-close")]
    parts = [html.Div(head, className="card-head"), html.Div(id=ids.DIALOG_BODY)]
    return html.Dialog(parts, id="dialog", **data(aria_labelledby=ids.DIALOG_TITLE))


def _content() -> Component:
    entries = html.Div(id=ids.ENTRIES, role="alert")
    # On a narrow screen the answer is below the sheets, so a script repeats its start above them.
    onward = html.Button(tr("See more ↓"), id="to-results", className="link")
    lead = html.Div([html.Div(id="lead"), onward], className="card lead")
    editing = html.Div([lead, _members(), _matrix()], className="stack")
    answers = html.Div([entries, _results()], className="answers")
    return html.Div([editing, answers, _dialog()], className="design")


TAB = Tab("design", Message("Design"), 0, _content, follows_work=False)
