"""The Over time tab: whether the money lasts, and when ruin comes.

This is its fixed frame. `outlook.py`, `risk.py`, `history.py`, `many.py` and `review/` each
fill one view. `controls.py` has their controls, and `plan.py` those of the plan.
"""

from dash import html
from dash.development.base_component import Component

from layouts.components.channels import channel_stores
from layouts.components.markup import data
from layouts.components.sheet import sheet_place
from layouts.tabs import Tab
from layouts.tabs.over_time import ids, review
from pool_model.language.messages import Message, tr
from pool_model.reporting.outlook import QUESTION
from pool_model.reporting.terms import LEFT_OUT

_VIEWS = {
    ids.OUTLOOK: QUESTION,
    ids.RISK: Message("Risk against time"),
    ids.HISTORY: Message("One history"),
    ids.MANY: Message("Many histories"),
    ids.REVIEW: Message("Review a year"),
}


def _link(view: str, label: str) -> Component:
    address = f"?tab={ids.TAB}&view={view.removeprefix('time_')}"
    return html.A(label, href=address, className="button pill", **data(data_go=ids.TAB))


def _plan() -> Component:
    grid = sheet_place("plan-grid", headerHeight=24)
    years = html.Div([html.Div(grid, className="sheet"), html.Div(id=ids.PLAN_NOTES)])
    body = html.Div([years, html.Div(id=ids.PLAN_REMEDIES)], className="plan-body")
    return html.Details([html.Summary(id=ids.PLAN_SUMMARY), body], id="plan")


def _view(view: str, label: str) -> Component:
    exact = tr("This view takes your figures as exact, and income as a steady stream.")
    is_exact = view in (ids.RISK, ids.HISTORY, ids.MANY)
    return html.Section(
        [
            *(review.opening() if view == ids.REVIEW else []),
            html.Div(id=ids.tools(view), className="row"),
            *([_plan()] if view == ids.OUTLOOK else []),
            *([html.P(LEFT_OUT(), className="if-plan warn")] if is_exact else []),
            html.Div(id=ids.progress(view), className="row time-progress", **data(data_part=view)),
            html.Div(id=ids.body(view), className="time-body"),
            *([html.Small(exact)] if is_exact else []),
        ],
        id=view,
        className="card time-view",
        **data(aria_label=label),
    )


def _content() -> Component:
    links = [_link(view, label()) for view, label in _VIEWS.items()]
    return html.Div(
        [
            html.Div(html.Div(id=ids.CONTROLS, className="row"), className="card"),
            html.Nav(links, id="time-views", className="row", **data(aria_label=tr("Over time"))),
            *(_view(view, label()) for view, label in _VIEWS.items()),
            review.statement_dialog(),
            *channel_stores(*ids.CHANNELS, ids.STATEMENT),
        ],
        id=ids.TAB,
        className="stack",
    )


TAB = Tab(ids.TAB, Message("Over time"), 2, _content)
