"""The chosen cell of the matrix: its range, and whether what is being typed is too high."""

from typing import Annotated, Any

from dash import Dash
from pydantic import BaseModel, Field

from callbacks.channel import serve
from callbacks.replies import PanelsReply, TypingReply
from layouts import ids
from layouts.tabs.design import ids as places
from layouts.tabs.design.matrix import cell_tools
from pool_model.editing.draft import Draft, Index, Typed
from pool_model.evaluation.conditions import status_of
from pool_model.language.parsing import parse_share
from pool_model.optimisation.pins import Range, cell_range
from pool_model.support.errors import InputError


class _CellRequest(BaseModel):
    draft: Any = None
    at: tuple[Index, Index] | None = None


class _TypingRequest(BaseModel):
    text: Typed
    ceiling: Annotated[float, Field(ge=0)]


def register(app: Dash) -> None:
    serve(app, ids.CELL, _tools)
    serve(app, ids.TYPING, _is_over)


def _tools(data: object) -> PanelsReply:
    request = _CellRequest.model_validate(data)
    if request.at is None or max(request.at) >= (draft := Draft.from_dict(request.draft)).pool.size:
        return {"panels": {places.CELL_TOOLS: []}}
    rule = draft.scenario.rules[draft.rule]
    matrix = draft.pool.matrix(rule)
    room: Range | str
    try:
        room = cell_range(draft.pool, matrix, rule.pinned, request.at)
    except InputError as error:
        room = str(error)
    return {"panels": {places.CELL_TOOLS: cell_tools(draft, request.at, matrix[request.at], room)}}


def _is_over(data: object) -> TypingReply:
    request = _TypingRequest.model_validate(data)
    # A member whose claims never pass the retention has no capacity at all.
    part = parse_share(request.text) / max(request.ceiling, 1e-200)
    return {"over": status_of(part - 1) == "violated"}
