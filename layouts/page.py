"""The frame: the top bar, the tabs, the notices and the Stores that they share."""

from dash import dcc, html
from dash.development.base_component import Component

from layouts import ids, tabs, top_bar
from layouts.components.channels import channel_stores
from layouts.components.markup import data
from layouts.discovery import found_in
from layouts.tabs import Tab
from pool_model.examples import FIRST_EXAMPLE, example_names, load_example, new_pool
from pool_model.reporting.charts import CONFIG
from pool_model.reporting.terms import UNTITLED

# What the scripts say by themselves, for they must say it without the server.
_WORDS = {
    "untitled": UNTITLED,
    "close": "Close",
    "forget": "Remove from this browser",
    "confirm_forget": "Remove this pool from the browser for good?",
    "failed": "The server could not answer that. Your work is safe; try again.",
    "too_large": "That is too large for the server to take. Your work is safe.",
    "storage_full": (
        "This browser has no room to keep your work. Save it as a file, or remove older pools "
        "from the menu at the top."
    ),
    "copied": "Copied. Paste it into a spreadsheet.",
    "rearranging": "That edit was not made, for the rows are about to change. Try it again.",
    "ceiling": "max",
    "pinned": "pinned",
}
_OFFLINE = "Offline: the server cannot be reached. Your edits are kept here and will catch up."
_UNSETTLED = "Some entries on the Design tab cannot be used. This tab takes the last good values."


def page() -> Component:
    found: list[Tab] = sorted(found_in(tabs, "TAB"), key=lambda tab: tab.order)
    settings = {"first_example": FIRST_EXAMPLE, "new_pool": new_pool(), "chart": CONFIG}
    return html.Div(
        [
            _top_bar(found),
            html.Main(
                [
                    html.P(_OFFLINE, id="offline", className="banner", role="alert", hidden=True),
                    *(_section(tab) for tab in found),
                    html.Div(id="notices", role="status"),
                ]
            ),
            dcc.Store(id=ids.WORDS, data=_WORDS | settings),
            dcc.Store(id=ids.COMMAND),
            dcc.Store(id=ids.NOTICE),
            *channel_stores(*ids.CHANNELS),
        ]
    )


def _section(tab: Tab) -> Component:
    warning = [html.P(_UNSETTLED, className="banner if-unsettled")] if tab.follows_work else []
    return html.Section(
        [*warning, tab.content()],
        className="tab-content",
        tabIndex=-1,
        **data(data_tab=tab.key, aria_label=tab.label),
    )


def _top_bar(found: list[Tab]) -> Component:
    links = [html.A(t.label, href=f"?tab={t.key}", **data(data_go=t.key)) for t in found]
    steps = [
        html.Button(sign, id=name.lower(), title=f"{name} ({keys})", **data(aria_label=name))
        for sign, name, keys in (("↶", "Undo", "Ctrl+Z"), ("↷", "Redo", "Ctrl+Y"))
    ]
    more = [control for controls in found_in(top_bar, "actions") for control in controls()]
    return html.Header(
        [
            html.H1("Pool Designer"),
            html.Nav(links, **data(aria_label="Tabs")),
            html.Div([_pools(), *steps, *more], className="actions"),
        ],
        className="top-bar",
    )


def _pools() -> Component:
    titles = {name: load_example(name).title for name in example_names()}
    # The first example and the lifelike ones lead, before those that make a point of the paper.
    order = sorted(titles, key=lambda n: (n != FIRST_EXAMPLE, "paper" in titles[n], titles[n]))
    examples = [html.Button(titles[name], **data(data_example=name)) for name in order]
    hint = html.Small("To type or paste your own members")
    return html.Details(
        [
            html.Summary(html.Span(id="pool-title"), title="Your pools, and examples"),
            html.Div(
                [
                    html.Button(["+ New pool", hint], id="new-pool"),
                    html.H2("Your pools, kept in this browser", className="if-recent"),
                    html.Div(id="recent"),
                    html.H2("Examples"),
                    *examples,
                ],
                className="menu-items",
            ),
        ],
        id="pools",
        className="menu",
    )
