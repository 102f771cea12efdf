"""The Over time tab. Long work hands the browser a `memo` of what is done, and asks for `more`."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from typing import Annotated, Any

import numpy as np
from dash import Dash
from pydantic import BaseModel, Field

from callbacks.channel import Reply, listen, serve
from layouts.tabs.data.ids import CLAIMS
from layouts.tabs.over_time import controls, history, ids, many, needs, parts, replay, risk
from layouts.tabs.over_time.paths import MOST_DRAWN
from pool_model.editing.draft import Draft, Typed
from pool_model.fitting.records import claims_from_dict
from pool_model.records import Number, Text
from pool_model.reporting.warnings import warnings
from pool_model.ruin.finite import checked_horizon
from pool_model.scenario.pool import Pool
from pool_model.simulation import replay as replaying
from pool_model.simulation.bounds import MAX_WATCHED, checked_seed
from pool_model.simulation.history import draw_history
from pool_model.simulation.many import Simulation
from pool_model.simulation.needs import Need, NeedSearch
from pool_model.simulation.tally import Tally
from pool_model.simulation.timing import Solved, Timing, Trail, find_timing
from pool_model.support.arrays import Floats
from pool_model.support.clock import Paused, timer
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_MEMBERS

_SECONDS = 0.5
_USUAL_HORIZON = 5
_FIRST_SHOWN = 3


class _RiskMemo(BaseModel):
    findings: Annotated[dict[int, risk.TimingSummary], Field(max_length=MAX_MEMBERS)] = {}
    drawn: Annotated[set[int], Field(max_length=MAX_WATCHED)] = set()
    solved: Solved = {}


class _NeedsMemo(BaseModel):
    """Each member's need alone and then pooled, and the trials of the search under way."""

    found: Annotated[list[Need], Field(max_length=2 * MAX_MEMBERS)] = []
    tried: Annotated[list[tuple[Number, Number]], Field(max_length=200)] = []


class _Request(BaseModel):
    """`horizon` and `seed` are as typed. A request that is `stopped` only draws what is done."""

    sent: Any = Field(alias="draft")
    horizon: Typed | None = None
    chosen: Annotated[list[Text], Field(max_length=MAX_MEMBERS)] = []
    seed: Typed = "1"
    histories: int = 10_000
    focus: Text | None = None
    ever: bool = False
    claims: Any = None
    memo: Any = None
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

    @property
    def typed_horizon(self) -> str:
        usual = self.draft.horizon or _USUAL_HORIZON
        return f"{usual:.12g}" if self.horizon is None else self.horizon

    @cached_property
    def periods(self) -> float:
        return checked_horizon(self.typed_horizon)

    @cached_property
    def shown(self) -> list[int]:
        members = self.draft.scenario.members
        if len(members) <= MAX_WATCHED:
            return list(range(len(members)))
        chosen = [row for row, member in enumerate(members) if member.name in self.chosen]
        return chosen[:MAX_WATCHED] or list(range(_FIRST_SHOWN))


def _setup(ask: _Request) -> Reply:
    scenario, faults = ask.draft.scenario, {}
    typed = [("horizon", checked_horizon, ask.typed_horizon), ("seed", checked_seed, ask.seed)]
    for name, check, text in typed:
        try:
            check(text)
        except InputError as error:
            faults[name] = f"{name} {error.problems[0].cause}"
    panels = {
        ids.CONTROLS: controls.top(scenario, ask.draft.rule, ask.typed_horizon, ask.shown, faults),
        ids.FAULT: controls.fault(faults.values()),
        ids.tools(ids.HISTORY): controls.history_tools(ask.seed, faults),
        ids.tools(ids.MANY): controls.many_tools(ask.histories, ask.seed, faults),
    }
    if "horizon" not in faults:
        panels[ids.tools(ids.NEEDS)] = controls.needs_tools(scenario, ask.periods, ask.ever)
    return {"ready": not faults, "panels": panels}


def _risk(ask: _Request) -> Reply:
    pool, scenario = ask.pool, ask.draft.scenario
    memo = _RiskMemo.model_validate(ask.memo or {})
    findings = {row: memo.findings[row] for row in range(pool.size) if row in memo.findings}
    timings: dict[int, Timing | None] = {
        r: None for r in ask.shown if r in memo.drawn and r in findings
    }
    undrawn = [row for row in ask.shown if row not in timings]
    others = [row for row in range(pool.size) if row not in findings and row not in ask.shown]
    trail = Trail(memo.solved, timer(_SECONDS))
    with suppress(Paused):
        for row in undrawn if ask.stopped else undrawn + others:
            accounts = pool.alone(row), pool.pooled(row, ask.matrix[row])
            timing = find_timing(*accounts, float(pool.reserve[row]), ask.periods, trail)
            findings[row] = risk.TimingSummary.of(timing)
            if row in ask.shown:
                timings[row] = timing
            trail.taken.clear()
    memo = _RiskMemo(findings=findings, drawn=set(timings), solved=trail.taken)
    cautions = warnings(pool, ask.matrix)
    return {
        "more": len(findings) < pool.size or len(timings) < len(ask.shown),
        "memo": memo.model_dump(mode="json"),
        "panels": {
            ids.ANSWER: risk.answer(scenario, ask.periods, findings, cautions),
            ids.progress(ids.RISK): parts.progress(len(findings), pool.size, "members"),
            ids.body(ids.RISK): risk.view(scenario, ask.periods, findings, timings),
        },
    }


def _history(ask: _Request) -> Reply:
    rng, scenario = np.random.default_rng(checked_seed(ask.seed)), ask.draft.scenario
    drawn = draw_history(rng, ask.pool, ask.matrix, ask.periods, ask.shown).thinned(MOST_DRAWN)
    panels = {ids.body(ids.HISTORY): history.view(scenario, drawn)}
    return {"script": history.script(scenario, drawn), "panels": panels}


def _many(ask: _Request) -> Reply:
    plan = Simulation(ask.pool, ask.matrix, ask.periods, ask.histories, ask.shown)
    tally = Tally.unpack(ask.memo, ask.pool.size, len(ask.shown)) if ask.memo else plan.empty()
    if not ask.stopped or not tally.histories:
        tally = plan.advance(tally, checked_seed(ask.seed))
    members = ask.draft.scenario.members
    focus = next((row for row in ask.shown if members[row].name == ask.focus), ask.shown[0])
    return {
        "more": tally.histories < plan.histories,
        "memo": tally.pack(),
        "panels": {
            ids.progress(ids.MANY): parts.progress(tally.histories, plan.histories, "histories"),
            ids.body(ids.MANY): many.view(plan, tally, ask.histories, focus),
        },
    }


def _needs(ask: _Request) -> Reply:
    pool, scenario, has_time = ask.pool, ask.draft.scenario, timer(_SECONDS)
    horizon, memo = None if ask.ever else ask.periods, _NeedsMemo.model_validate(ask.memo or {})
    found, tried = memo.found[: 2 * pool.size], dict(memo.tried)
    while len(found) < 2 * pool.size:
        row, pooled = divmod(len(found), 2)
        alone, reserve = pool.alone(row), float(pool.reserve[row])
        account = pool.pooled(row, ask.matrix[row]) if pooled else alone
        # A loading starts from a member's own claims. Flat dues need only cover what they pay.
        least = account.outgo if pool.typed.any() else alone.outgo
        search = NeedSearch(account, reserve, least, scenario.target_risk, horizon, tried, has_time)
        if (need := search.need()) is None:
            break
        found, tried = [*found, need], {}
    return {
        "more": len(found) < 2 * pool.size,
        "memo": _NeedsMemo(found=found, tried=list(tried.items())).model_dump(mode="json"),
        "panels": {
            ids.progress(ids.NEEDS): parts.progress(len(found) // 2, pool.size, "members"),
            ids.body(ids.NEEDS): needs.view(pool, horizon, found),
        },
    }


def _replay(ask: _Request) -> Reply:
    if ask.claims is None:
        return {"panels": {ids.body(ids.REPLAY): replay.invitation()}}
    claims = claims_from_dict(ask.claims)
    found = replaying.replay(ask.pool, ask.matrix, claims, ask.shown)
    return {
        "panels": {ids.body(ids.REPLAY): replay.view(ask.draft.scenario, found, claims.precision)}
    }


_VIEWS: dict[str, Callable[[_Request], Reply]] = {
    ids.RISK: _risk,
    ids.HISTORY: _history,
    ids.MANY: _many,
    ids.NEEDS: _needs,
    ids.REPLAY: _replay,
}


def answer(channel: str, data: object) -> Reply:
    """A view that cannot be given says why in its own place, where it stays until it is mended."""
    ask = _Request.model_validate(data)
    if channel == ids.SETUP:
        return _setup(ask)
    try:
        return _VIEWS[channel](ask)
    except InputError as error:
        return {"panels": {ids.progress(channel): [], ids.body(channel): parts.refusal(str(error))}}


def register(app: Dash) -> None:
    for channel in ids.CHANNELS:
        serve(app, channel, partial(answer, channel))
    listen(app, "timeClaims", CLAIMS)
