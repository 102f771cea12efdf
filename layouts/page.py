"""The frame: the top bar, the tabs, the notices and the Stores that they share."""

from dash import dcc, html
from dash.development.base_component import Component

from layouts import ids, tabs, top_bar
from layouts.components.channels import channel_stores
from layouts.components.markup import data
from layouts.discovery import found_in
from layouts.tabs import Tab
from layouts.top_bar import compare
from pool_model.examples import EXAMPLE_TITLES, FIRST_EXAMPLE, LIFELIKE
from pool_model.language.messages import current_language, tr
from pool_model.reporting.charts import CONFIG
from pool_model.reporting.terms import UNTITLED


def _script_words() -> dict[str, str]:
    """The texts that the scripts show without asking the server. They fill in the places."""
    return {
        "untitled": UNTITLED(),
        "close": tr("Close"),
        "forget": tr("Remove from this browser: {title}", title="{title}"),
        "confirm_forget": tr("Remove this pool from the browser for good?"),
        "failed": tr("The server could not answer that. Your work is safe; try again."),
        "too_large": tr("That is too large for the server to take. Your work is safe."),
        # Translators: this and the next stand under a pool's name in the menu.
        "not_kept": tr("No room to keep it"),
        "in_no_file": tr("changes not saved to a file"),
        "switching": tr(
            "That edit was not made, for another pool is about to open. Wait for it, or press "
            "Undo to stay with this one."
        ),
        "not_made": tr("That edit was not made, for the pool changed meanwhile. Try it again."),
        "copied": tr("Copied. Paste it into a spreadsheet."),
        "rearranging": tr(
            "That edit was not made, for the rows are about to change. Try it again."
        ),
        # Translators: short for "maximum". It stands in a narrow cell.
        "ceiling": tr("max {share}", share="{share}"),
        "pinned": tr("pinned"),
        "page_title": tr("{title} – Pool Designer", title="{title}"),
        # Translators: the file name of a chart that has no title.
        "chart_file": tr("chart"),
        "scroll_sideways": tr("Scroll sideways for more →"),
        # Translators: it stands above a member's name, in a column's heading.
        "claim_from": tr("claim from"),
        "working": tr("Working…"),
        "out_of_date": tr("Out of date"),
    }


def script_numbers() -> dict[str, str]:
    """The marks with which the scripts write and read numbers, so that they do as Python does."""
    language = current_language()
    marks, (before, after) = language.number_marks, language.percent_signs
    decimal, group = marks[ord(".")], marks[ord(",")]
    return {"decimal": decimal, "group": group, "before_percent": before, "after_percent": after}


def page() -> Component:
    """The whole layout, in the current language."""
    found: list[Tab] = sorted(found_in(tabs, "TAB"), key=lambda tab: tab.order)
    settings = {"first_example": FIRST_EXAMPLE, "chart": CONFIG, "numbers": script_numbers()}
    main = html.Main([_banners(), *map(_section, found), html.Div(id="notices", role="status")])
    words = dcc.Store(id=ids.WORDS, data=_script_words() | settings)
    stores = [words, dcc.Store(id=ids.COMMAND), dcc.Store(id=ids.NOTICE)]
    return html.Div([_top_bar(found), main, *stores, *channel_stores(*ids.CHANNELS)])


def _banners() -> Component:
    """Each is shown by a script, for as long as it holds."""
    texts = {
        "offline": tr(
            "Offline: the server cannot be reached. Your edits are kept here and will catch up."
        ),
        "server-busy": tr("The server is busy. Your edits are kept here and will catch up."),
        "storage-full": tr(
            "This browser has no room to keep your work. Save it as a file, or remove older pools "
            "from the menu at the top."
        ),
    }
    banners = [
        html.P(text, id=key, className="banner", role="alert", hidden=True)
        for key, text in texts.items()
    ]
    return html.Div(banners, id="banners")


def _section(tab: Tab) -> Component:
    text = tr("Some entries on the Design tab cannot be used. This tab takes the last good values.")
    warning = [html.P(text, className="banner if-unsettled")] if tab.follows_work else []
    names = data(data_tab=tab.key, aria_label=tab.label())
    return html.Section([*warning, tab.content()], className="tab-content", tabIndex=-1, **names)


def _top_bar(found: list[Tab]) -> Component:
    links = [html.A(t.label(), href=f"?tab={t.key}", **data(data_go=t.key)) for t in found]
    steps = [
        html.Button(sign, id=key, title=hint, **data(aria_label=name))
        for key, sign, name, hint in (
            ("undo", "↶", tr("Undo"), tr("Undo (Ctrl+Z)")),
            ("redo", "↷", tr("Redo"), tr("Redo (Ctrl+Y)")),
        )
    ]
    more = [control for controls in found_in(top_bar, "actions") for control in controls()]
    title = html.H1("Pool Designer")  # untranslated: the product's name
    menu = html.Nav(links, **data(aria_label=tr("Tabs")))
    actions = html.Div([_pools(), *steps, *more], className="actions")
    return html.Header([title, menu, actions], className="top-bar")


def _pools() -> Component:
    titles = {name: title() for name, title in EXAMPLE_TITLES.items()}
    order = sorted(titles, key=lambda n: (n != FIRST_EXAMPLE, n not in LIFELIKE, titles[n]))
    examples = [html.Button(titles[name], **data(data_example=name)) for name in order]
    hint = html.Small(tr("To type or paste your own members"))
    summary = html.Summary(html.Span(id="pool-title"), title=tr("Your pools, and examples"))
    items = [
        html.Button([tr("+ New pool"), hint], id="new-pool"),
        *compare.menu_items(),
        html.H2(tr("Your pools, kept in this browser"), className="if-recent"),
        html.Div(id="recent"),
        html.H2(tr("Examples")),
        *examples,
    ]
    menu = html.Div(items, className="menu-items")
    return html.Details([summary, menu], id="pools", className="menu")
