"""The top bar's Open, Save, Share and Report, their dialogs, and what they say."""

from dash import dcc, html
from dash.development.base_component import Component

from layouts.components.channels import channel_stores
from layouts.components.markup import Node, button, data, el, sentences
from layouts.top_bar.dialog import dialog
from pool_model.formats.link import LONGEST, SAFE_LENGTH
from pool_model.formats.table_file import FILE_TOO_LARGE, Opened
from pool_model.language.messages import Message, current_language, language_names, tr
from pool_model.language.phrases import quote
from pool_model.language.retelling import retold_names
from pool_model.scenario.model import Scenario
from pool_model.severity.bounded import Discrete
from pool_model.support.limits import MAX_FILE_BYTES

# Channels of assets/core/files.js.
OPEN, SAVE, SHARE = CHANNELS = ("open", "save", "share")
SETTINGS = "files-settings"
SHARE_BODY, MAPPING_BODY = "share-body", "mapping-body"

_KINDS = ".json,.xlsx,.xls,.ods,.csv,.tsv,.txt"
_SAVED = {
    "scenario": (Message("Scenario file"), Message("Small, exact, and opens here again (JSON)")),
    "workbook": (
        Message("Workbook"),
        Message("Edit it in a spreadsheet, and open it here again (XLSX)"),
    ),
    "curves": (Message("Curves"), Message("The risk of ruin at each reserve, as a table (CSV)")),
}
LINK_OPENED = Message(
    "Opened the pool in the link. It is your own copy, and your other pools are kept."
)
_MAY_BE_CUT = Message(
    "This link is too long to be safe. It has {length} characters, and some mail and chat "
    "programs cut a link at about {safe}. The file always arrives whole."
)
_ONLY_LOCAL = Message(
    "Pool Designer is running on your own computer, so the link opens only for people who run it "
    "on theirs."
)
_PRINT_ONLY = "allow-same-origin allow-modals"  # untranslated: a frame that runs no script


def _script_words() -> dict[str, str]:
    return {
        "too_large": FILE_TOO_LARGE(),
        "unreadable": tr("That file could not be read. Close it in other programs, and try again."),
        "unchanged": tr("Your work is as it was."),
        "unsettled": tr("Some entries cannot be used, so the last good values stand in for them."),
        "made_up": tr("The figures in italics are made up, and this copy does not mark them."),
        "copied": tr("✓ Copied"),
        "copy_by_hand": tr("Press Ctrl+C to copy"),
        "opening": tr("Opening…"),
        "saving": tr("Working out the results…"),
    }


def actions() -> list[Component]:
    after = data(data_after_edits="")
    choices = [
        html.Button([label(), html.Small(hint())], **data(data_save=kind), **after)
        for kind, (label, hint) in _SAVED.items()
    ]
    settings = {"words": _script_words(), "kinds": _KINDS, "largest": MAX_FILE_BYTES}
    menu = [html.Summary(tr("Save")), html.Div(choices, className="menu-items")]
    opens = tr("Open a scenario file, a workbook, a table of members, a matrix or past claims")
    reports = tr("A report on the rule on show, to print or hand round")
    share, mapping = (html.Div(id=name, className="stack") for name in (SHARE_BODY, MAPPING_BODY))
    return [
        html.Button(tr("Open"), id="open", title=opens),
        html.Details(menu, id="save", className="menu"),
        html.Button(tr("Share"), id="share", title=tr("Make a link that holds this pool"), **after),
        html.Button(tr("Report"), title=reports, **data(data_save="report"), **after),
        dialog("share", tr("Share this pool"), tr("Done"), share),
        dialog("mapping", tr("What does each column hold?"), tr("Cancel"), mapping),
        dialog(
            "report",
            tr("Report"),
            tr("Done"),
            html.Iframe(title=tr("Report"), sandbox=_PRINT_ONLY),
            _report_languages(),
            html.Button(tr("Print"), id="report-print", className="primary"),
            html.Button(tr("Save as a file"), id="report-save"),
        ),
        dialog("busy", "", tr("Cancel"), html.Progress(**data(aria_labelledby="busy-title"))),
        dcc.Store(id=SETTINGS, data=settings),
        *channel_stores(*CHANNELS),
    ]


def _report_languages() -> Component:
    """The menu of the report's language. The page's own comes first, and so is the one chosen."""
    names, own = language_names(), current_language().code
    codes = dict.fromkeys([own, *names])
    options = [html.Option(names[code], value=code, lang=code) for code in codes]
    return html.Select(options, id="report-language", **data(aria_label=tr("Language")))


def opened_notice(opened: Opened, name: str) -> str:
    file, rule = quote(name), quote(retold_names(opened.scenario.rules)[-1])
    first = {
        "scenario": tr("Opened {file}.", file=file),
        "members": tr("Opened the members in {file} as a new pool, with your settings.", file=file),
        "matrix": tr("Added the matrix as the rule {rule}.", rule=rule),
    }
    return "\n".join([first[opened.kind], *opened.notes])


def share_body(scenario: Scenario, link: str, local: bool) -> list[Node]:
    """The link, and what its sender should know. `local` is for a server on their own computer."""
    save = button(tr("Save the file instead"), data_save="scenario", data_shut=True)
    if len(link) > LONGEST:
        text = tr(
            "This pool is too large for a link: it would have {length} characters. Send its file.",
            length=len(link),
        )
        return [el("p", text, cls="callout warn"), el("div", save)]
    field = el(
        "input", id="share-link", readonly=True, value=link, aria_label=tr("Link"), cls="grow"
    )
    copy = button(tr("Copy link"), id="share-copy", cls="primary", aria_live="polite")
    warnings = [_MAY_BE_CUT(length=len(link), safe=SAFE_LENGTH)] if len(link) > SAFE_LENGTH else []
    warnings += [_ONLY_LOCAL()] if local else []
    privacy = sentences(
        tr(
            "The link itself holds the pool as it is now; the server keeps nothing. Whoever has "
            "it gets their own copy, with every name and number."
        ),
        tr("That includes each listed claim amount.") if _lists_amounts(scenario) else None,
    )
    return [
        el("div", field, copy, cls="row"),
        el("p", privacy),
        *(el("p", text, cls="callout warn") for text in warnings),
        *([el("div", save)] if warnings else []),
    ]


def _lists_amounts(scenario: Scenario) -> bool:
    sizes = [member.severity for member in scenario.members]
    parts = (part for one in sizes for part in getattr(one, "components", [one]))
    return any(isinstance(part, Discrete) for part in parts)
