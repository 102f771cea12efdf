"""The Optimise tab under the aim "How little can we share?". It searches in the measure on show."""

from typing import Any, Literal

from pydantic import BaseModel, TypeAdapter

from callbacks.channel import adopt, notify
from callbacks.replies import OptimiseReply
from layouts.tabs.optimise import aim, ids, result, sharing
from pool_model.editing.draft import Draft
from pool_model.language.retelling import retold_names
from pool_model.optimisation.goal import STALE
from pool_model.optimisation.least_sharing import SharingOutcome, SharingSearch
from pool_model.optimisation.retentions import RulesByRetention
from pool_model.optimisation.starting import with_last_rule
from pool_model.records.checked import unchecked_copy
from pool_model.support.checkpoint import Checkpoint, Saved
from pool_model.support.errors import InputError

_SECONDS = 0.5
_BEGUN = TypeAdapter(bool)


class _SharingRequest(BaseModel):
    """The part of the tab's request that this aim reads."""

    draft: dict[str, Any]
    keep_pins: bool
    keep_shares: bool = False
    checkpoint: Saved | None = None
    stopped: bool
    action: Literal["start", "step", "show", "best", "winner", "point", "harmful_point"]


def answer(data: object) -> OptimiseReply:
    request = _SharingRequest.model_validate(data)
    draft, action = Draft.from_dict(request.draft), request.action
    scenario, stored = draft.scenario, draft.scenario.rules[draft.rule]
    shown = unchecked_copy(stored, name=retold_names(scenario.rules)[draft.rule])
    works = action in {"start", "step"} and not request.stopped
    checkpoint = Checkpoint(request.checkpoint, _SECONDS if works else None)
    found, problem, progress = None, None, None
    try:
        rules = RulesByRetention(draft.pool, stored, request.keep_shares, request.keep_pins)
        search = SharingSearch(rules, draft.theory, draft.ruin_horizon, checkpoint)
        # A search ends with its members, and is not begun again unasked.
        if action == "start" or checkpoint.recall(_BEGUN, search.subject):
            checkpoint.keep(_BEGUN, search.subject, True)
            found = search.advance()
            progress = found.progress if found else search.progress
    except InputError as error:
        problem = str(error)
    if action not in {"start", "step", "show"}:
        _adopt(draft, found if action == "best" else None)
    is_unfinished = progress is not None and progress < 1
    waiting = sharing.under_way(request.stopped) if is_unfinished else sharing.invitation()
    options = aim.sharing_options(shown, request.keep_shares, request.keep_pins)
    return {
        "panels": {
            ids.AIM: aim.aim(scenario, None, *options),
            ids.RUN: aim.run(
                "search" if is_unfinished else None, progress, request.stopped, problem
            ),
            ids.RESULT: sharing.answer(found, shown) if found else waiting,
            ids.TRADE_OFF: sharing.members(found, shown) if found else [],
            ids.CONFIRM: [],
        },
        "checkpoint": {} if progress is None else checkpoint.saved(),
        "outlooks": {},
        "pair": None,
        "more": is_unfinished and not request.stopped,
    }


def _adopt(draft: Draft, found: SharingOutcome | None) -> None:
    if found is None:
        raise InputError(STALE())
    scenario = with_last_rule(draft.scenario, found.rule)
    adopt(scenario, len(scenario.rules) - 1, tab="design")
    notify(result.ADDED(rule=scenario.rules[-1].name))
