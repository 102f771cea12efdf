"""Puts some of the user's pools side by side, over as many short requests as that takes."""

from collections.abc import Iterator
from functools import reduce
from typing import Annotated, Any

from dash import Dash
from pydantic import BaseModel, Field

from callbacks.channel import listen, serve
from callbacks.http.turns import others_are_at_work
from callbacks.replies import CompareReply
from layouts.top_bar import compare
from pool_model.editing.draft import Draft
from pool_model.editing.operations import apply
from pool_model.examples import FIRST_EXAMPLE, page_example
from pool_model.language import tr
from pool_model.language.phrases import joined
from pool_model.options.figures import LETTERS, Unfinished, naming_option, weigh
from pool_model.reporting.options.sheet import option_sheet
from pool_model.support.checkpoint import Checkpoint, Saved

# Large pools are slow to send and to read again, so each request does more for them.
_SECONDS, _SECONDS_A_MEMBER = 0.6, 0.003
_MOST_UNANSWERED = 200


class _KeptPool(BaseModel):
    """A pool as the browser keeps it: a draft, and any edits that were never answered."""

    draft: Any = None
    ops: Annotated[list[Any], Field(max_length=_MOST_UNANSWERED)] = []

    def edited(self) -> Draft:
        is_new = self.draft is None and self.ops
        first = Draft(page_example(FIRST_EXAMPLE)) if is_new else Draft.from_dict(self.draft)
        return reduce(apply, self.ops, first)


class _CompareRequest(BaseModel):
    pools: Annotated[list[_KeptPool], Field(min_length=2, max_length=compare.MOST_OPTIONS)]
    checkpoint: Saved = {}


def register(app: Dash) -> None:
    listen(app, "compare", compare.SETTINGS, at_start=True)
    serve(app, compare.CHANNEL, answer)


def answer(data: object) -> CompareReply:
    request, drafts = _CompareRequest.model_validate(data), {}
    for letter, kept in zip(LETTERS, request.pools, strict=False):
        with naming_option(letter):
            drafts[letter] = kept.edited()
    members = sum(len(draft.scenario.members) for draft in drafts.values())
    seconds = 0 if others_are_at_work() else _SECONDS + members * _SECONDS_A_MEMBER
    checkpoint = Checkpoint(request.checkpoint, seconds)
    try:
        weighing = weigh([draft.saved() for draft in drafts.values()], checkpoint=checkpoint)
    except Unfinished as unfinished:
        panels = {compare.SHEET: compare.working(unfinished.progress)}
        return {"checkpoint": checkpoint.saved(), "panels": panels}
    sheet = option_sheet(weighing)
    sheet = sheet._replace(cautions=[*_stand_ins(drafts), *sheet.cautions])
    return {"panels": {compare.SHEET: compare.sheet_body(sheet)}}


def _stand_ins(drafts: dict[str, Draft]) -> Iterator[str]:
    """Where a figure is not the user's own."""
    if letters := [letter for letter, draft in drafts.items() if draft.entries]:
        yield tr(
            "Some entries in {options} cannot be used, so the last good values stand in for them.",
            options=joined(letters),
        )
    if letters := [letter for letter, draft in drafts.items() if draft.filled]:
        yield tr("Some figures in {options} are made up.", options=joined(letters))
