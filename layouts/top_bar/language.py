"""The language menu."""

from dash import html
from dash.development.base_component import Component

from layouts.components.markup import data
from pool_model.language.messages import current_language, language_names, tr


def actions() -> list[Component]:
    current = current_language().code
    choices = [
        html.Button(
            name, lang=code, **data(data_language=code, aria_current=str(code == current).lower())
        )
        for code, name in language_names().items()
    ]
    note = tr(
        "The translations were made by a language model, and no native speaker has reviewed them "
        "yet."
    )
    summary = html.Summary(current.upper(), title=tr("Language"))
    items = html.Div([html.H2(tr("Language")), *choices, html.Small(note)], className="menu-items")
    return [html.Details([summary, items], id="language", className="menu")]
