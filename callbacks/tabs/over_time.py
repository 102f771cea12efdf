"""The Over time tab. Long work hands the browser its checkpoint, and asks for `more`."""

from contextlib import suppress
from functools import cached_property, partial
from typing import Annotated, Any

import numpy as np
from dash import Dash
from pydantic import BaseModel, Field, TypeAdapter

from callbacks.channel import serve
from callbacks.replies import OverTimeReply
from callbacks.tabs.design.outlook import answer_of
from layouts.components.markup import Node
from layouts.tabs.over_time import controls, history, ids, many, outlook, parts, plan, risk
from layouts.tabs.over_time.paths import MOST_DRAWN
from pool_model.editing.draft import Draft, Typed
from pool_model.editing.entries import take_entries
from pool_model.language.typed import as_meant
from pool_model.records import Text
from pool_model.reporting.warnings import warnings
from pool_model.scenario.pool import Pool
from pool_model.simulation.bounds import checked_seed
from pool_model.simulation.history import draw_history
from pool_model.simulation.many import Simulation
from pool_model.simulation.tally import Tally
from pool_model.simulation.timing import TimingSummary, find_timing
from pool_model.support.arrays import Floats
from pool_model.support.checkpoint import Checkpoint, Packed, Paused, Saved, digest
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_MEMBERS

_SECONDS = 0.5
_TIMING = TypeAdapter(TimingSummary)


class _OverTimeRequest(BaseModel):
    """`seed` is as typed. A request that is `stopped` only draws what is done."""

    sent: Any = Field(alias="draft")
    chosen: Annotated[list[Text], Field(max_length=MAX_MEMBERS)] = []
    seed: Typed = "1"
    histories: int = 10_000
    focus: Text | None = None
    checkpoint: Saved | None = None
    stopped: bool = False

    @cached_property
    def draft(self) -> Draft:
        return Draft.from_dict(self.sent)

    @property
    def pool(self) -> Pool:
        return self.draft.pool

    @cached_property
    def matrix(self) -> Floats:
        return self.pool.matrix(self.draft.scenario.rules[self.draft.rule])

    @cached_property
    def subject(self) -> str:
        """A digest of the pool, with its horizon, and of the rule."""
        members = self.draft.scenario.model_dump_json(exclude={"rules"})
        return digest(members, self.matrix.tobytes(), self.pool.retention)

    @cached_property
    def shown(self) -> list[int]:
        return controls.charted(self.draft.scenario, self.chosen)


def _setup(ask: _OverTimeRequest) -> OverTimeReply:
    draft, fault = take_entries(ask.draft), None
    try:
        checked_seed(as_meant(ask.seed))
    except InputError as error:
        fault = error.problems[0].cause
    panels = {
        ids.CONTROLS: controls.top(draft, ask.shown),
        ids.tools(ids.OUTLOOK): outlook.assumptions(draft),
        ids.PLAN_SUMMARY: plan.summary(draft),
        ids.PLAN_NOTES: plan.under_sheet(draft),
        ids.PLAN_REMEDIES: plan.remedies(draft),
        ids.tools(ids.HISTORY): controls.history_tools(ask.seed, fault),
        ids.tools(ids.MANY): controls.many_tools(ask.histories, ask.seed, fault),
    }
    return {"panels": panels}


def _so_far(
    view: str, body: list[Node], progress: list[Node], checkpoint: Checkpoint, more: bool
) -> OverTimeReply:
    panels = {ids.progress(view): progress, ids.body(view): body}
    return {"more": more, "checkpoint": checkpoint.saved(), "panels": panels}


def _risk(ask: _OverTimeRequest) -> OverTimeReply:
    pool, scenario, checkpoint = ask.pool, ask.draft.scenario, Checkpoint(ask.checkpoint, _SECONDS)
    findings, charted = {}, []

    def solve(row: int) -> TimingSummary:
        accounts = pool.alone(row), pool.pooled(row, ask.matrix[row])
        return find_timing(*accounts, float(pool.reserve[row]), ask.draft.horizon, checkpoint)

    for row in dict.fromkeys([*ask.shown, *range(pool.size)]):
        found = checkpoint.recall(_TIMING, (ask.subject, row))
        with suppress(Paused):
            if row in ask.shown:
                # Once this step is finished, the page has the member's chart.
                found = checkpoint.step(_TIMING, (ask.subject, row, "chart"), partial(solve, row))
                checkpoint.keep(_TIMING, (ask.subject, row), found)
                charted.append(row)
            elif not ask.stopped:
                found = checkpoint.step(_TIMING, (ask.subject, row), partial(solve, row))
        if found:
            findings[row] = found
    body = risk.answer(scenario, ask.draft.horizon, findings, warnings(pool, ask.matrix))
    body += risk.view(scenario, ask.draft.horizon, findings, charted)
    progress = parts.progress(len(findings), pool.size, "members")
    return _so_far(ids.RISK, body, progress, checkpoint, bool(progress) or charted != ask.shown)


def _history(ask: _OverTimeRequest) -> OverTimeReply:
    rng, scenario = np.random.default_rng(checked_seed(as_meant(ask.seed))), ask.draft.scenario
    drawn = draw_history(rng, ask.pool, ask.matrix, ask.draft.horizon, ask.shown).thinned(
        MOST_DRAWN
    )
    panels = {ids.body(ids.HISTORY): history.view(scenario, drawn)}
    return {"script": history.script(scenario, drawn), "panels": panels}


def _many(ask: _OverTimeRequest) -> OverTimeReply:
    run = Simulation(ask.pool, ask.matrix, ask.draft.horizon, ask.histories, ask.shown)
    # A batch is about half a second's work, so each request does one.
    checkpoint, seed = Checkpoint(ask.checkpoint, 0), checked_seed(as_meant(ask.seed))
    empty = run.empty()
    tally = checkpoint.repeat(
        Packed(empty.unpack, Tally.pack),
        (ask.subject, ask.shown, seed),
        empty,
        lambda tally: run.advance(tally, seed),
        lambda tally: tally.histories >= (1 if ask.stopped else run.histories),
    )
    members = ask.draft.scenario.members
    focus = next((row for row in ask.shown if members[row].name == ask.focus), ask.shown[0])
    body = many.view(run, tally, ask.histories, focus)
    progress = parts.progress(tally.histories, run.histories, "histories")
    return _so_far(ids.MANY, body, progress, checkpoint, bool(progress))


def _outlook(ask: _OverTimeRequest) -> OverTimeReply:
    checkpoint = Checkpoint(ask.checkpoint, _SECONDS)
    found = answer_of(ask.draft, checkpoint, ask.stopped)
    figures, body = found.figures, outlook.view(ask.draft, found)
    progress = parts.progress(figures.histories, figures.histories_wanted, "histories")
    return _so_far(ids.OUTLOOK, body, progress, checkpoint, not figures.is_complete)


_VIEWS = {
    ids.OUTLOOK: _outlook,
    ids.RISK: _risk,
    ids.HISTORY: _history,
    ids.MANY: _many,
}


def answer(channel: str, data: object) -> OverTimeReply:
    """A view that cannot be given says why in its own place, where it stays until it is mended."""
    ask = _OverTimeRequest.model_validate(data)
    if channel == ids.SETUP:
        return _setup(ask)
    try:
        return _VIEWS[channel](ask)
    except InputError as error:
        return {"panels": {ids.progress(channel): [], ids.body(channel): parts.refusal(str(error))}}


def register(app: Dash) -> None:
    for channel in (ids.SETUP, *_VIEWS):
        serve(app, channel, partial(answer, channel))
