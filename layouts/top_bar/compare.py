"""Duplicate and Compare in the menu of pools, and the sheet that puts options side by side."""

from dash import dcc, html
from dash.development.base_component import Component

from layouts.components.channels import channel_stores
from layouts.components.markup import Node, data, el
from layouts.top_bar.dialog import dialog
from pool_model.language import tr
from pool_model.reporting.options.sheet import OptionCell, OptionRow, OptionSheet, SheetPart
from pool_model.support.limits import MAX_TEXT

# The channel of assets/core/compare.js, the Store of its settings, and the panel that it paints.
CHANNEL, SETTINGS, SHEET = "compare", "compare-settings", "compare-sheet"
MOST_OPTIONS = 4


def menu_items() -> list[Component]:
    items = {
        "duplicate": (tr("Duplicate this pool"), tr("To try a change, and keep this one")),
        "compare": (tr("Compare options"), tr("Up to four of your pools, side by side")),
    }
    return [
        html.Button([label, html.Small(hint)], id=key, **data(data_after_edits=""))
        for key, (label, hint) in items.items()
    ]


def actions() -> list[Component]:
    """Nothing shows in the top bar itself."""
    words = {
        "copy": tr("Copy of {title}", title="{title}"),
        "numbered_copy": tr("Copy {number} of {title}", number="{number}", title="{title}"),
        "duplicated": tr(
            "You are now in a copy. Change what you want to try, and then choose Compare options "
            "from the same menu. Units lets you rename it."
        ),
        "only_one": tr(
            "You have only this pool. Duplicate it from the menu, change the copy, and come back."
        ),
        "choose": tr("Tick two to four pools."),
        "more_terms": tr("These differ too, and did not fit this page: {terms}", terms="{terms}"),
    }
    settings = {"words": words, "most": MOST_OPTIONS, "longest_title": MAX_TEXT}
    choices = html.Div(
        id="compare-choices", role="group", **data(aria_label=tr("Pools to compare"))
    )
    body = html.Div([choices, html.Div(id=SHEET, **data(aria_live="polite"))], className="stack")
    printer = html.Button(tr("Print"), id="compare-print", className="primary")
    return [
        dialog("compare", tr("Compare options"), tr("Done"), body, printer),
        dcc.Store(id=SETTINGS, data=settings),
        *channel_stores(CHANNEL),
    ]


def working(progress: float) -> list[Node]:
    label = tr("Working out the results…")
    return [el("p", label, cls="muted"), el("progress", value=progress, aria_label=label)]


def sheet_body(sheet: OptionSheet) -> list[Node]:
    heads = [
        el("th", el("b", letter, cls="letter"), " ", el("bdi", title), scope="col")
        for letter, title in sheet.heads
    ]
    groups = [_group(part, len(heads)) for part in sheet.parts]
    head = el("thead", el("tr", el("td"), *heads))
    cautions = [el("p", text) for text in sheet.cautions]
    return [
        el("h3", sheet.headline),
        *(el("p", text) for text in sheet.findings),
        *([el("div", *cautions, cls="callout warn")] if cautions else []),
        el("table", head, *groups, data_options=len(heads)),
        el("p", id="compare-more"),
        el("p", el("small", sheet.basis)),
    ]


def _group(part: SheetPart, options: int) -> Node:
    title = el("th", part.title, scope="rowgroup", colspan=options + 1)
    return el("tbody", el("tr", title), *map(_row, part.rows), cls=part.key)


def _row(row: OptionRow) -> Node:
    label = el("th", row.label, _remark(row.remark), scope="row")
    return el("tr", label, *map(_cell, row.cells), data_row=row.key)


def _cell(cell: OptionCell) -> Node:
    lines = (el("bdi", line) for line in cell.text.split("\n"))
    return el("td", *lines, _remark(cell.remark), cls=cell.tone)


def _remark(text: str) -> Node | None:
    return el("small", text) if text else None
