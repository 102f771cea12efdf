"""The top bar's Open, Save, Share and Report, their dialogs, and what they say."""

from dash import dcc, html
from dash.development.base_component import Component

from layouts.components.channels import channel_stores
from layouts.components.markup import Node, button, data, el
from pool_model.formats.link import LONGEST, SAFE_LENGTH
from pool_model.formats.matrix_table import OTHER_TABLES
from pool_model.formats.opening import FILE_TOO_LARGE, MAX_FILE_BYTES, Opened
from pool_model.language.phrases import quote
from pool_model.scenario.model import Scenario
from pool_model.severity.bounded import Discrete

# Channels of assets/files.js.
OPEN, SAVE, SHARE = CHANNELS = ("open", "save", "share")
SETTINGS = "files-settings"
SHARE_BODY = "share-body"

_KINDS = ".json,.xlsx,.xls,.ods,.csv,.tsv,.txt"
_SAVED = {
    "scenario": ("Scenario file", "Small, exact, and opens here again (JSON)"),
    "workbook": ("Workbook", "Edit it in a spreadsheet, and open it here again (XLSX)"),
    "curves": ("Curves", "The risk of ruin at each reserve, as a table (CSV)"),
}
_WORDS = {
    "too_large": FILE_TOO_LARGE(),
    "other_table": OTHER_TABLES(),
    "unreadable": "That file could not be read. Close it in other programs, and try again.",
    "unchanged": "Your work is as it was.",
    "unsettled": "Some entries cannot be used, so the last good values stand in for them.",
    "copied": "✓ Copied",
    "copy_by_hand": "Press Ctrl+C to copy",
    "opening": "Opening…",
    "saving": "Working out the results…",
}
LINK_OPENED = "Opened the pool in the link. It is your own copy, and your other pools are kept."
REPORT_SAVED = "The report is with your downloads. Open it to read it, print it or make a PDF."


def actions() -> list[Component]:
    after = data(data_after_edits="")
    choices = [
        html.Button([label, html.Small(hint)], **data(data_save=kind), **after)
        for kind, (label, hint) in _SAVED.items()
    ]
    return [
        html.Button(
            "Open",
            id="open",
            title="Open a scenario file, a workbook, a table of members or a matrix",
        ),
        html.Details(
            [html.Summary("Save"), html.Div(choices, className="menu-items")],
            id="save",
            className="menu",
        ),
        html.Button("Share", id="share", title="Make a link that holds this pool", **after),
        html.Button(
            "Report",
            title="Download a report on the rule on show, to print or hand round",
            **data(data_save="report"),
            **after,
        ),
        _dialog("share", "Share this pool", "Done", html.Div(id=SHARE_BODY, className="stack")),
        _dialog("busy", "", "Cancel", html.Progress(**data(aria_labelledby="busy-title"))),
        dcc.Store(id=SETTINGS, data={"words": _WORDS, "kinds": _KINDS, "largest": MAX_FILE_BYTES}),
        *channel_stores(*CHANNELS),
    ]


def _dialog(name: str, title: str, close: str, body: Component) -> Component:
    head = [html.H2(title, id=f"{name}-title"), html.Button(close, **data(data_shut=""))]
    return html.Dialog(
        [html.Div(head, className="card-head"), body],
        id=f"{name}-dialog",
        className="files",
        **data(aria_labelledby=f"{name}-title"),
    )


def opened_notice(opened: Opened, name: str) -> str:
    scenario = opened.scenario
    first = {
        "scenario": f"Opened {quote(name)}.",
        "members": f"Opened the members in {quote(name)} as a new pool, with your settings.",
        "matrix": f"Added the matrix as the rule {quote(scenario.rules[-1].name)}.",
    }
    return "\n".join([first[opened.kind], *opened.notes])


def share_body(scenario: Scenario, link: str, local: bool) -> list[Node]:
    """The link, and what its sender should know. `local` is for a server on their own computer."""
    save = button("Save the file instead", data_save="scenario", data_shut=True)
    length = f"{len(link):,} characters"
    if len(link) > LONGEST:
        text = f"This pool is too large for a link: it would have {length}. Send its file."
        return [el("p", text, cls="callout warn"), el("div", save)]
    field = el("input", id="share-link", readonly=True, value=link, aria_label="Link", cls="grow")
    copy = button("Copy link", id="share-copy", cls="primary", aria_live="polite")
    warnings = []
    if len(link) > SAFE_LENGTH:
        warnings.append(
            f"This link is too long to be safe. It has {length}, and some mail and chat programs "
            f"cut a link at about {SAFE_LENGTH:,}. The file always arrives whole."
        )
    if local:
        warnings.append(
            "Pool Designer is running on your own computer, so the link opens only for people "
            "who run it on theirs."
        )
    listed = " That includes each listed claim amount." if _lists_amounts(scenario) else ""
    return [
        el("div", field, copy, cls="row"),
        el(
            "p",
            "The link itself holds the pool as it is now; the server keeps nothing. Whoever has "
            f"it gets their own copy, with every name and number.{listed}",
        ),
        *(el("p", text, cls="callout warn") for text in warnings),
        *([el("div", save)] if warnings else []),
    ]


def _lists_amounts(scenario: Scenario) -> bool:
    sizes = [member.severity for member in scenario.members]
    parts = (part for one in sizes for part in getattr(one, "components", [one]))
    return any(isinstance(part, Discrete) for part in parts)
