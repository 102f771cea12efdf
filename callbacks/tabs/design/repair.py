"""What Repair would do to each member. A large pool is done over several short requests."""

from typing import Annotated, Any

import numpy as np
from dash import Dash
from pydantic import BaseModel, Field

from callbacks.channel import Reply, serve
from layouts import ids
from layouts.tabs.design import ids as places
from layouts.tabs.design import repair as panel
from pool_model.editing.draft import Draft
from pool_model.evaluation.conditions import full_allocation
from pool_model.evaluation.unpaid import rounding_error
from pool_model.optimisation.consequences import Consequences, member_risks
from pool_model.optimisation.polytope import shock_note
from pool_model.optimisation.repair import repair
from pool_model.records import Share
from pool_model.reporting.solidarity import offer
from pool_model.support.clock import timer
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_MEMBERS

_SECONDS = 0.5


class _Request(BaseModel):
    """`risks` holds the members done so far: each one's risk alone, now, and after the repair."""

    draft: Any
    risks: Annotated[list[tuple[Share, Share, Share]], Field(max_length=MAX_MEMBERS)] = []


def register(app: Dash) -> None:
    serve(app, ids.REPAIR, answer)


def answer(data: object) -> Reply:
    request = _Request.model_validate(data)
    draft = Draft.from_dict(request.draft)
    pool, rule = draft.pool, draft.scenario.rules[draft.rule]
    now = pool.matrix(rule)
    try:
        after = repair(pool, now, rule.pinned)
    except InputError as error:
        return {"panels": {places.REPAIR: panel.impossible(str(error))}}
    risks, has_time = [list(row) for row in request.risks[: pool.size]], timer(_SECONDS)
    pending = member_risks(pool, now, after, len(risks))
    while len(risks) < pool.size and has_time():
        risks.append(next(pending))
    if len(risks) < pool.size:
        return {"risks": risks, "panels": {places.REPAIR: panel.working(len(risks), pool.size)}}
    found = Consequences(pool, *np.array(risks).T)
    # Paying claims in full is worth a higher risk; a proof alone is not.
    worthwhile = not found.only_costs or full_allocation(now).status != "holds"
    is_main = worthwhile and not offer(pool) and not rounding_error(pool, now)
    shown = panel.preview(found, shock_note(pool), draft.horizon is not None, is_main)
    return {"panels": {places.REPAIR: shown}}
