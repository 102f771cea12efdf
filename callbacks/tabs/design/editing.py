"""Applies edits to the draft and answers with the conditions. It never computes a curve."""

from dataclasses import replace
from typing import Annotated, Any

from dash import Dash
from pydantic import BaseModel, Field

from callbacks.channel import MOST_SECONDS, serve
from callbacks.replies import EditReply, RepairPlace
from callbacks.tabs.design.repair import PREVIEWED
from layouts import ids
from layouts.tabs.design import ids as places
from layouts.tabs.design import repair
from layouts.tabs.design.conditions import conditions, fault_boxes, fault_targets, matrix_tools
from layouts.tabs.design.fields import bad_entries
from layouts.tabs.design.matrix import matrix_sheet, rule_pills
from layouts.tabs.design.members import members_head, members_sheet, total_reserve
from layouts.tabs.design.outlook import measures
from layouts.tabs.design.settings import comparison, notes, settings
from layouts.tabs.design.sharing import sharing
from layouts.tabs.over_time import plan
from pool_model.editing.draft import Draft
from pool_model.editing.entries import take_entries
from pool_model.editing.operations import MOST_OPERATIONS, apply
from pool_model.evaluation.conditions import check_conditions
from pool_model.examples import FIRST_EXAMPLE, page_example
from pool_model.language import Message
from pool_model.optimisation.polytope import is_admissible
from pool_model.support.clock import OutOfTime, deadline, now

_SECONDS = 1.0
# Short of the request's own deadline, so that the edits before and after it are still made.
_MOST_FOR_ONE = MOST_SECONDS * 2 // 3
_TOO_LONG = Message(
    "That edit took over {seconds} seconds, which is the limit, and was not made. Paste "
    "less at once, remove some pins, or discard the entries that cannot be used."
)


class _EditRequest(BaseModel):
    draft: Any = None
    ops: Annotated[list[Any], Field(max_length=MOST_OPERATIONS)]


def register(app: Dash) -> None:
    serve(app, ids.EDIT, answer)


def answer(data: object) -> EditReply:
    request, end = _EditRequest.model_validate(data), now() + _SECONDS
    is_new = request.draft is None
    before = Draft(page_example(FIRST_EXAMPLE)) if is_new else Draft.from_dict(request.draft)
    draft, applied = replace(before, bare_shares={}) if request.ops else take_entries(before), 0
    # The browser sends again what is left over.
    while applied < len(request.ops) and (not applied or now() < end):
        draft, applied = _applied(draft, request.ops[applied]), applied + 1
    matrix = draft.pool.matrix(draft.scenario.rules[draft.rule])
    checks = check_conditions(draft.pool, matrix)
    stored, targets = draft.to_dict(), fault_targets(draft, checks)
    worst, other_faults = fault_boxes(draft, checks)
    return {
        "draft": stored,
        "applied": applied,
        "changed": stored != request.draft,
        "notices": [notice._asdict() for notice in draft.notices],
        "held_back": draft.held_back,
        "reasons": {key: str(reason) for key, reason in draft.reasons.items()},
        "members": members_sheet(draft),
        "matrix": matrix_sheet(draft, matrix, checks),
        "plan": plan.sheet(draft),
        "faults": targets,
        "repair": None if is_admissible(draft.pool, matrix) else _repair(draft),
        "panels": {
            places.MEMBERS_HEAD: members_head(draft),
            places.TOTAL_RESERVE: total_reserve(draft),
            places.SETTINGS: settings(draft),
            places.RULES: rule_pills(draft),
            places.SHARING: sharing(draft),
            places.MEASURES: measures(draft),
            places.NOTES: notes(draft),
            places.STATES: conditions(draft, matrix, checks, worst),
            places.FAULTS: other_faults,
            places.MATRIX_TOOLS: matrix_tools(draft, len(targets)),
            places.ENTRIES: bad_entries(draft),
            places.HORIZON: comparison(draft),
        },
    }


def _repair(draft: Draft) -> RepairPlace:
    automatic = draft.pool.size <= PREVIEWED
    return {"automatic": automatic, "nodes": repair.working() if automatic else repair.on_request()}


def _applied(draft: Draft, operation: object) -> Draft:
    try:
        with deadline(_MOST_FOR_ONE):
            return apply(draft, operation)
    except OutOfTime:
        return take_entries(draft).noticed(_TOO_LONG(seconds=_MOST_FOR_ONE), bad=True)
