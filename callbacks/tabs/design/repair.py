"""What Repair would do to each member, in the measure on show, over several short requests."""

from contextlib import suppress
from typing import Any

from dash import Dash
from pydantic import BaseModel

from callbacks.channel import serve
from callbacks.http.turns import others_are_at_work
from callbacks.replies import RepairReply
from layouts import ids
from layouts.tabs.design import ids as places
from layouts.tabs.design import repair as panel
from pool_model.editing.draft import Draft
from pool_model.evaluation.conditions import full_allocation
from pool_model.evaluation.unpaid import rounding_error
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.polytope import shock_note
from pool_model.optimisation.repair import repair
from pool_model.optimisation.rule_outlooks import RuleOutlooks, as_it_works_out, as_rule
from pool_model.reporting.effects import OutlookConsequences
from pool_model.reporting.solidarity import offer
from pool_model.support.checkpoint import Checkpoint, Paused, Saved
from pool_model.support.errors import InputError

_SECONDS = 0.5
# Up to so many members, a repair's consequences are worked out after every edit.
PREVIEWED = 15


class _RepairRequest(BaseModel):
    draft: Any
    checkpoint: Saved = {}


def register(app: Dash) -> None:
    serve(app, ids.REPAIR, answer)


def answer(data: object) -> RepairReply:
    request = _RepairRequest.model_validate(data)
    draft = Draft.from_dict(request.draft)
    pool, rule = draft.pool, draft.scenario.rules[draft.rule]
    now = pool.matrix(rule)
    try:
        after = repair(pool, now, rule.pinned)
    except InputError as error:
        return {"panels": {places.REPAIR: panel.impossible(str(error))}}
    # On a busy server the outlook, which is long work, takes short turns.
    gives_way = not draft.theory and others_are_at_work()
    checkpoint = Checkpoint(request.checkpoint, 0 if gives_way else _SECONDS)
    outlooks = RuleOutlooks(pool, checkpoint)
    found: Consequences | None = None
    try:
        if not draft.theory:
            # Past the outlook's limits the theory stands in, and says so.
            with suppress(InputError):
                sides = outlooks.under(
                    [as_it_works_out(pool, rule), as_rule(after, rule.retention)]
                )
                found = OutlookConsequences.between(pool, (now, after), *sides)
        found = found or Consequences.of(pool, now, after, checkpoint)
    except Paused:
        saved = checkpoint.saved()
        if draft.theory:
            progress = panel.working(len(saved), pool.size)
        elif pool.size > PREVIEWED:
            progress = panel.following(outlooks.progress)
        else:  # The last preview stays, dimmed, so that the page holds still.
            return {"checkpoint": saved, "panels": {}}
        return {"checkpoint": saved, "panels": {places.REPAIR: progress}}
    # Paying claims in full is worth a higher risk; a proof alone is not.
    worthwhile = not found.only_costs or full_allocation(now).status != "holds"
    is_main = worthwhile and not offer(pool) and not rounding_error(pool, now)
    if isinstance(found, OutlookConsequences):
        shown = panel.short_preview(found, shock_note(pool), is_main)
    else:
        shown = panel.preview(
            found, shock_note(pool), draft.within_horizon or not draft.theory, is_main
        )
    return {"panels": {places.REPAIR: shown}}
