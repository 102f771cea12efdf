"""The Data tab: from a list of past claims to a pool.

This module is the empty tab, which the replies of `callbacks/tabs/data.py` fill. Start with
`source.py`, `rows.py` and `columns.py`, which draw the file's panels, and `decisions.py`, which
draws the reader's questions and choices in them. `fitted.py` and `chart.py` draw the fit, and
`drift.py` asks what makes next year differ.
"""

from datetime import date

from dash import dcc, html
from dash.development.base_component import Component

from layouts.components.channels import channel_stores
from layouts.components.markup import data
from layouts.tabs import Tab
from layouts.tabs.data import ids
from layouts.tabs.data.source import paste_box
from pool_model.claims.time_observed import day_in_words
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount
from pool_model.tables.read import MAX_TABLE_BYTES, TOO_LARGE


def _script_words() -> dict[str, object]:
    """What the tab's script needs from Python, mostly its messages."""
    return {
        "most_bytes": MAX_TABLE_BYTES,
        "too_large": TOO_LARGE(),
        "unreadable": tr(
            "The browser could not read that file. Close it in other programs and try again."
        ),
        "too_many_lines": tr("That is more lines than there are members from here down."),
        "kept": tr(
            "The time, households and currency that you typed are kept. Check that they still hold."
        ),
        "cleared": tr("These are other claims, so what you typed for the last ones was cleared."),
        "choose_two": tr("Choose two different members."),
        "pasted": tr("Pasted claims"),
        "open": tr("Step 1 of 3: sending and opening the file…"),
        "read": tr("Step 2 of 3: sorting out the rows and fitting…"),
        "view": tr("Step 3 of 3: drawing…"),
        "use": tr("Making the pool…"),
        "download": tr("Preparing the file…"),
        "paste_box": paste_box(),
    }


def _action(label: str, action: str, style: str = "") -> Component:
    return html.Button(label, className=style, **data(data_claims_do=action))


def _opening() -> Component:
    privacy = tr(
        "The server reads your claims and keeps no copy and no log of them. This page forgets them "
        "when you close or reload it."
    )
    formats = tr("CSV, TSV, XLSX, XLS or ODS. You can also drop the file on this page.")
    ways = [
        _action(tr("Choose a claims file"), "choose", "first-step"),
        _action(tr("Paste rows"), "paste"),
        _action(tr("Try made-up claims"), "example", "link"),
    ]
    # It shows when the names are those of the open pool: see assets/tabs/over_time/review.js.
    review = html.A(
        tr("These are your pool’s members. Review the year →"),
        href="?tab=over-time&view=review",
        **data(data_go="over-time"),
    )
    parts = [
        html.H2(tr("Your past claims")),
        html.Div(ways, className="row"),
        html.Div(id=ids.SOURCE),
        html.P(review, id="data-review", hidden=True),
        html.P(html.Small(formats), className="if-no-claims"),
        html.Div(id="data-paste", hidden=True),
        html.P(id="data-error", className="callout bad", role="alert", hidden=True),
        html.P(html.Small(privacy)),
    ]
    return html.Div(parts, className="card")


def _welcome() -> Component:
    steps = (
        tr(
            "Open your records as they are: a list of claims, a cash book, or totals with the "
            "number of claims."
        ),
        tr("Check the columns that were guessed, and the rows that were left out."),
        tr("See each member’s claim rate and mean claim, and make them your pool with one click."),
    )
    head = [html.Th(name, scope="col") for name in (tr("Member"), tr("Amount"), tr("Date"))]
    sample = (
        (tr("Herders"), amount(9400), day_in_words(date(2024, 1, 14))),
        (tr("Farmers"), amount(2150), day_in_words(date(2024, 2, 3))),
        (tr("Herders"), amount(12800), day_in_words(date(2024, 3, 27))),
    )
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in sample])
    downloads = [
        _action(tr("Download an empty template"), "template", "link"),
        _action(tr("Download the made-up claims"), "made-up", "link"),
    ]
    parts = [
        html.H2(tr("Find each member’s claim rate and claim sizes from a list of past claims.")),
        html.Ol([html.Li(step) for step in steps]),
        html.Table([html.Caption(tr("A made-up list")), html.Thead(html.Tr(head)), body]),
        html.Div(downloads, className="row"),
    ]
    return html.Div(parts, className="card if-no-claims welcome")


def _cards(*panels: str) -> list[Component]:
    return [html.Div(id=panel, className="card") for panel in panels]


def _content() -> Component:
    bar = html.Progress(**data(aria_label=tr("Progress")))
    progress = [html.Span(role="status"), bar, _action(tr("Cancel"), "cancel")]
    answer = [_welcome(), *_cards(ids.PENDING, ids.MEMBERS, ids.DRIFT, ids.SIZES)]
    parts = [
        html.Div([_opening(), *_cards(ids.ROWS, ids.COLUMNS)], className="stack"),
        html.Div(answer, id="data-answer", className="stack", tabIndex=-1),
        html.Div(progress, id="data-progress", className="card row", hidden=True),
        dcc.Store(id=ids.WORDS, data=_script_words()),
        dcc.Store(id=ids.CLAIMS),
        *channel_stores(ids.CHANNEL),
    ]
    return html.Div(parts, id="data-tab", className="columns")


TAB = Tab("data", Message("Data"), 3, _content, follows_work=False)
