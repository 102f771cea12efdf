"""The Over time tab: when ruin comes, in simulated histories or in the user's own claims.

This is its fixed frame. `risk.py`, `history.py`, `many.py`, `needs.py` and `replay.py` each fill
one view, and `controls.py` has their controls.
"""

from dash import html
from dash.development.base_component import Component

from layouts.components.channels import channel_stores
from layouts.components.markup import data
from layouts.tabs import Tab
from layouts.tabs.over_time import ids
from pool_model.language.messages import Message, tr

_VIEWS = {
    ids.RISK: Message("Risk against time"),
    ids.HISTORY: Message("One history"),
    ids.MANY: Message("Many histories"),
    ids.NEEDS: Message("What would it take?"),
    ids.REPLAY: Message("Replay your claims"),
}


def _link(view: str, label: str) -> Component:
    address = f"?tab={ids.TAB}&view={view.removeprefix('time_')}"
    return html.A(label, href=address, className="button pill", **data(data_go=ids.TAB))


def _view(view: str, label: str) -> Component:
    return html.Section(
        [
            html.Div(id=ids.tools(view), className="row"),
            # The risks are worked out whichever view shows, so their progress stands at the top.
            *([] if view == ids.RISK else [_progress(view)]),
            html.Div(id=ids.body(view), className="time-body"),
        ],
        id=view,
        className="card time-view",
        **data(aria_label=label),
    )


def _progress(view: str) -> Component:
    return html.Div(id=ids.progress(view), className="row time-progress", **data(data_part=view))


def _content() -> Component:
    answer = [
        html.Div(id=ids.CONTROLS, className="row"),
        html.Div(id=ids.FAULT, role="alert"),
        html.Div(id=ids.ANSWER, className="time-body"),
        _progress(ids.RISK),
    ]
    links = [_link(view, label()) for view, label in _VIEWS.items()]
    return html.Div(
        [
            html.Div(answer, className="card"),
            html.Nav(links, id="time-views", className="row", **data(aria_label=tr("Over time"))),
            *(_view(view, label()) for view, label in _VIEWS.items()),
            *channel_stores(*ids.CHANNELS),
        ],
        id=ids.TAB,
        className="stack",
    )


TAB = Tab(ids.TAB, Message("Over time"), 2, _content)
