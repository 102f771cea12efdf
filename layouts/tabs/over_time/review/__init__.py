"""Review a year: a list of claims against the open pool, in three steps.

This is the view's fixed frame. `controls.py` has the period, the steps and what is pointed out.
`happened.py` with `replay.py`, `settle.py` and `next_year.py` each fill one step.
"""

from dash import html
from dash.development.base_component import Component

from layouts.components.markup import data
from pool_model.language.messages import tr
from pool_model.statement.words import TITLE

_PRINT_ONLY = "allow-same-origin allow-modals"  # untranslated: a frame that runs no script


def opening() -> list[Component]:
    """The file is opened by the Data tab's script, which tells this view how far it has got."""
    invitation = [
        html.H2(tr("What happened, who owes whom, and what next?")),
        html.P(
            tr(
                "Open the year’s claims: a list with a member, an amount and a date for each. "
                "They are matched to this pool’s members by name, and the pool stays as it is."
            )
        ),
    ]
    check = html.A(tr("See how it was read"), href="?tab=data", **data(data_go="data"))
    file = [
        html.Button(tr("Choose a claims file"), **data(data_claims_do="choose")),
        html.Bdi(id="review-name"),
        check,
        html.Span(id="review-progress", role="status"),
    ]
    return [
        html.Div(invitation, id="review-invitation"),
        html.Div(file, id="review-file", className="row"),
        html.P(id="review-error", className="callout bad", role="alert"),
        html.Div(id="review-questions"),
    ]


def statement_dialog() -> Component:
    head = [
        html.H2(TITLE(), id="statement-title"),
        html.Button(tr("Print"), id="statement-print", className="primary"),
        html.Button(tr("Save as a file"), id="statement-save"),
        html.Button(tr("Done"), **data(data_shut="")),
    ]
    return html.Dialog(
        [html.Div(head, className="card-head"), html.Iframe(title=TITLE(), sandbox=_PRINT_ONLY)],
        id="statement-dialog",
        className="files",
        **data(aria_labelledby="statement-title"),
    )
