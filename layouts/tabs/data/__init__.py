"""The Data tab: from a list of past claims to a pool. `assets/data.js` drives it."""

from dash import dcc, html
from dash.development.base_component import Component

from layouts.components.channels import channel_stores
from layouts.components.markup import data
from layouts.tabs import Tab
from layouts.tabs.data import ids
from layouts.tabs.data.source import paste_box
from pool_model.formats.tables import MAX_TABLE_BYTES, TOO_LARGE

_WORDS = {
    "most_bytes": MAX_TABLE_BYTES,
    "too_large": TOO_LARGE,
    "unreadable": "The browser could not read that file. Close it in other programs and try again.",
    "too_many_lines": "That is more lines than there are members from here down.",
    "pasted": "Pasted claims",
    "open": "Step 1 of 3: sending and opening the file…",
    "read": "Step 2 of 3: sorting out the rows and fitting…",
    "view": "Step 3 of 3: drawing…",
    "use": "Making the pool…",
    "download": "Preparing the file…",
}
_PRIVACY = (
    "The server reads your claims and keeps no copy and no log of them. This page forgets them "
    "when you close or reload it."
)
_SAMPLE = (
    ("Herders", "9,400", "14 January 2024"),
    ("Farmers", "2,150", "3 February 2024"),
    ("Herders", "12,800", "27 March 2024"),
)
_STEPS = (
    "Open your list, with one row for each claim. Title rows, totals and other columns can stay.",
    "Check the columns that were guessed, and the rows that were left out.",
    "See each member’s claim rate and mean claim, and make them your pool with one click.",
)


def _action(label: str, action: str, style: str = "") -> Component:
    return html.Button(label, className=style, **data(data_claims_do=action))


def _opening() -> Component:
    return html.Div(
        [
            html.H2("Your past claims"),
            html.Div(
                [
                    _action("Choose a claims file", "choose", "first-step"),
                    _action("Paste rows", "paste"),
                    _action("Try made-up claims", "example", "link"),
                ],
                className="row",
            ),
            html.Div(id=ids.SOURCE),
            html.P(
                html.Small("CSV, TSV, XLSX, XLS or ODS. You can also drop the file on this page."),
                className="if-no-claims",
            ),
            html.Div(id="data-paste", hidden=True),
            html.P(id="data-error", className="callout bad", role="alert", hidden=True),
            html.P(html.Small(_PRIVACY)),
        ],
        className="card",
    )


def _welcome() -> Component:
    head = html.Tr([html.Th(name, scope="col") for name in ("Member", "Amount", "Date")])
    return html.Div(
        [
            html.H2("Find each member’s claim rate and claim sizes from a list of past claims."),
            html.Ol([html.Li(step) for step in _STEPS]),
            html.Table(
                [
                    html.Caption("A made-up list"),
                    html.Thead(head),
                    html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in _SAMPLE]),
                ]
            ),
            html.Div(
                [
                    _action("Download an empty template", "template", "link"),
                    _action("Download the made-up claims", "made-up", "link"),
                ],
                className="row",
            ),
        ],
        className="card if-no-claims welcome",
    )


def _content() -> Component:
    progress = html.Div(
        [
            html.Span(role="status"),
            html.Progress(**data(aria_label="Progress")),
            _action("Cancel", "cancel"),
        ],
        id="data-progress",
        className="card row",
        hidden=True,
    )
    left = [
        _opening(),
        *(html.Div(id=panel, className="card") for panel in (ids.COLUMNS, ids.ROWS)),
    ]
    right = [
        html.Div(id=panel, className="card") for panel in (ids.PENDING, ids.MEMBERS, ids.SIZES)
    ]
    return html.Div(
        [
            html.Div(left, className="stack"),
            html.Div([_welcome(), *right], id="data-answer", className="stack", tabIndex=-1),
            progress,
            dcc.Store(id=ids.WORDS, data=_WORDS | {"paste_box": paste_box()}),
            dcc.Store(id=ids.CLAIMS),
            *channel_stores(ids.CHANNEL),
        ],
        id="data-tab",
        className="columns",
    )


TAB = Tab("data", "Data", 3, _content, follows_work=False)
