"""Fills the Design tab's dialog."""

from collections.abc import Callable
from typing import Any, Literal

from dash import Dash
from pydantic import BaseModel

from callbacks.channel import serve
from callbacks.replies import PanelsReply
from callbacks.tabs.design.outlook import answer_of
from layouts import ids
from layouts.components.markup import el
from layouts.tabs.design import dialogs, outlook
from layouts.tabs.design import ids as places
from layouts.tabs.design.dialogs import Dialog
from layouts.tabs.design.why import why
from pool_model.editing.draft import Draft, Index, Typed
from pool_model.editing.entries import take_entries
from pool_model.evaluation.result import Evaluation
from pool_model.language import tr
from pool_model.language.parsing import parse_number
from pool_model.language.typed import as_meant, guess_notice, unmistakable
from pool_model.review.split import split_claim
from pool_model.support.checkpoint import Checkpoint, Saved
from pool_model.support.errors import InputError


class _DialogRequest(BaseModel):
    draft: Any
    kind: Literal["units", "costs", "notes", "shock", "rules", "add_rule", "sizes", "split", "why"]
    member: Index = 0
    amount: Typed | None = None
    bracket: bool = False
    # For the outlook's "Why?": the histories that the results on show rest on.
    checkpoint: Saved = {}


def register(app: Dash) -> None:
    serve(app, ids.DIALOG, _answer)


def _answer(data: object) -> PanelsReply:
    request = _DialogRequest.model_validate(data)
    draft = take_entries(Draft.from_dict(request.draft))
    if request.member >= draft.pool.size:
        return {}
    title, body = _dialog(draft, request)
    return {"panels": {places.DIALOG_TITLE: [el("span", title)], places.DIALOG_BODY: body}}


def _dialog(draft: Draft, request: _DialogRequest) -> Dialog:
    if request.kind == "sizes":
        return dialogs.sizes(draft, request.member)
    if request.kind == "split":
        return _split(draft, request.member, request.amount)
    if request.kind == "why" and not draft.theory:
        found = answer_of(draft, Checkpoint(request.checkpoint), stopped=True)
        return outlook.why(found, request.member)
    if request.kind == "why":
        return why(Evaluation(draft.scenario), draft.rule, request.member, request.bracket)
    # Every other kind is the name of a function that needs only the draft.
    build: Callable[[Draft], Dialog] = getattr(dialogs, request.kind)
    return build(draft)


def _split(draft: Draft, claimant: int, typed: str | None) -> Dialog:
    if typed is None:
        # The mean of the claims that are shared, if there are any.
        pool, above = draft.pool, draft.pool.mean_shared[claimant]
        usual = pool.retention + above if above else pool.mean_claim[claimant]
        typed = unmistakable(float(f"{usual:.3g}"))
    matrix = draft.pool.matrix(draft.scenario.rules[draft.rule])
    try:
        found = split_claim(draft.pool, matrix, claimant, parse_number(as_meant(typed)))
    except InputError as error:
        cause = tr("Amount: {cause}.", cause=error.problems[0].cause)
        return dialogs.split(draft, claimant, typed, cause)
    title, body = dialogs.split(draft, claimant, typed, found)
    guess = guess_notice([typed])
    return title, [*body, el("p", guess, cls="callout warn")] if guess else body
