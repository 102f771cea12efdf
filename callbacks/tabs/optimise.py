"""The Optimise tab. Each request takes the search a little further, and says where it stands."""

from contextlib import suppress
from typing import Annotated, Any, Literal

from dash import Dash
from pydantic import BaseModel, Field

from callbacks.channel import adopt, notify, serve
from callbacks.replies import OptimiseReply
from layouts.components.markup import Node
from layouts.tabs.optimise import aim, ids, result, trade_off
from pool_model.editing.draft import Draft, Index
from pool_model.language.typed import as_meant
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.frontier import Frontier
from pool_model.optimisation.goal import (
    STALE,
    Goal,
    Objective,
    alone_curves,
    check_size,
    checked_weights,
    own_risks,
    pooled_curves,
    read_weight,
)
from pool_model.optimisation.outcome import SearchOutcome, outcome
from pool_model.optimisation.polytope import Pins, pins_of
from pool_model.optimisation.session import SearchProgress, SearchSession
from pool_model.optimisation.starting import with_rule, without_rule
from pool_model.optimisation.wording import RULE_NAMES, WINNER_NAME, rule_name
from pool_model.records import Text
from pool_model.support.arrays import Floats
from pool_model.support.checkpoint import Checkpoint, Saved
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_MEMBERS

_SECONDS = 0.35


class _OptimiseRequest(BaseModel):
    draft: dict[str, Any]
    objective: Objective
    weights: Annotated[list[tuple[Text, Text]], Field(max_length=5 * MAX_MEMBERS)]
    protect: bool
    keep_pins: bool
    unproved: bool = False
    pair: tuple[Index, Index] | None = None
    checkpoint: Saved | None = None
    stopped: bool
    action: Literal["start", "step", "show", "best", "winner", "point", "harmful_point"]
    point: Annotated[float, Field(ge=0, le=1)] = 0


def register(app: Dash) -> None:
    serve(app, ids.CHANNEL, answer)


def answer(data: object) -> OptimiseReply:
    return _Answer(_OptimiseRequest.model_validate(data)).reply()


class _Answer:
    """The work of one request."""

    def __init__(self, request: _OptimiseRequest) -> None:
        self.request, self.draft = request, Draft.from_dict(request.draft)
        self.scenario = self.draft.scenario
        self.pool, self.rule = self.draft.pool, self.scenario.rules[self.draft.rule]
        self.current = self.pool.matrix(self.rule)
        typed = dict(request.weights)
        self.texts = [typed.get(member.name, "1") for member in self.scenario.members]
        fits = request.pair and max(request.pair) < self.pool.size and len(set(request.pair)) == 2
        self.pair = request.pair if fits else None

    def reply(self) -> OptimiseReply:
        request, found, problem = self.request, None, None
        checkpoint, shown = self._checkpoint(), result.invitation()
        try:
            check_size(self.pool)
            session = self._session()
            if job := session.advance(checkpoint, begin=request.action == "start"):
                found, self.pair = (job, outcome(session, job)), session.pair
                shown = result.result(found[1], job, self.rule, self.draft.horizon)
            else:
                shown = result.standing(session, self.rule)
        except InputError as error:
            problem = str(error)
        asking = [] if request.action in {"start", "step", "show"} else self._adopt(found)
        job = found[0] if found else None
        panels = {
            ids.AIM: self._aim(),
            ids.RUN: aim.run(job, request.stopped, problem),
            ids.RESULT: shown,
        }
        # A question stays while the search goes on.
        if request.action != "step":
            panels[ids.CONFIRM] = asking
        # Two members' figure owes nothing to the search.
        if self.pool.size != 2 or request.action != "step":
            panels[ids.TRADE_OFF] = self._trade_off(found)
        more = bool(job and not job.done and not request.stopped)
        return {
            "panels": panels,
            "checkpoint": checkpoint.saved() if job else {},
            "pair": self.pair,
            "more": more,
        }

    def _weights(self) -> list[float]:
        members = self.scenario.members
        texts = map(as_meant, self.texts)
        return [read_weight(text, m.name) for text, m in zip(texts, members, strict=True)]

    def _session(self) -> SearchSession:
        request = self.request
        weights = self._weights() if request.objective == "weighted" else None
        checked_weights(weights, self.pool)
        pins = pins_of(self.current, self.rule.pinned if request.keep_pins else ())
        goal = Goal(request.objective, weights, request.protect, pins, request.unproved)
        return SearchSession(
            self.pool, goal, self.current, (self.pair or "riskiest") if self.pool.size > 2 else None
        )

    def _checkpoint(self) -> Checkpoint:
        """A large pool shows its first rule at once. A small one is done at once."""
        action, is_small = self.request.action, self.pool.size <= 5
        works = action == "step" or (action == "start" and is_small)
        return Checkpoint(
            None if action == "start" else self.request.checkpoint, _SECONDS if works else None
        )

    def _aim(self) -> list[Node]:
        request, weights = self.request, None
        if request.objective == "weighted" and self.pool.size > 1:
            weights = aim.weight_fields(self.scenario, self.texts, [*map(_is_faulty, self.texts)])
        options = aim.options(self.rule, request.protect, request.keep_pins, request.unproved)
        return aim.aim(self.scenario, weights, *options)

    def _trade_off(self, found: tuple[SearchProgress, SearchOutcome] | None) -> list[Node]:
        pool = self.pool
        if pool.size != 2:
            return trade_off.of_many(self.pair, self.rule, *found) if found and self.pair else []
        weight = 0.5
        with suppress(InputError):
            weight = float(checked_weights(self._weights(), pool)[0])
        curves = pooled_curves(pool, self.current), alone_curves(pool)
        now, alone = (own_risks(pool, each) for each in curves)
        try:
            frontier = Frontier(pool, self.request.unproved)
        except InputError as error:
            return trade_off.no_rule(str(error))
        return trade_off.of_two(self.scenario, frontier, weight, self.rule, now, alone)

    def _adopt(self, found: tuple[SearchProgress, SearchOutcome] | None) -> list[Node]:
        """Add the chosen rule to the pool, or give the question that must be answered first."""
        request = self.request
        name, matrix, pins = self._chosen(found)
        # The best rule's consequences are on show already. A point's are not.
        if request.action == "point":
            consequences = Consequences.of(self.pool, self.current, matrix)
            if consequences.harmed.any():
                return result.confirmation(consequences, self.rule, request.point)
        _add(self.draft, rule_name(name, request.unproved), matrix, pins, "point" in request.action)
        return []

    def _chosen(
        self, found: tuple[SearchProgress, SearchOutcome] | None
    ) -> tuple[str, Floats, Pins]:
        action, point = self.request.action, self.request.point
        is_point = action in {"point", "harmful_point"}
        if is_point and self.pool.size == 2:
            frontier = Frontier(self.pool, self.request.unproved)
            return trade_off.RULE_NAME(), frontier.at(point).matrix, {}
        if not found:
            raise InputError(STALE())
        job, best = found
        pins = best.scorer.goal.pins
        if action == "best":
            return RULE_NAMES[self.request.objective](), best.best.matrix, pins
        if action == "winner" and best.winner:
            return WINNER_NAME(), best.winner.matrix, pins
        if is_point and self.pair and job.trace and job.trace.options:
            # A point is known by the first member's risk, which holds while more are found.
            shown = {option.risks[0]: option.matrix for option in job.trace.options}
            shown[float(best.best.risks[self.pair[0]])] = job.search.best
            matrix = best.scorer.checked(shown[min(shown, key=lambda risk: abs(risk - point))])
            return trade_off.RULE_NAME(), matrix, pins
        raise InputError(STALE())


def _is_faulty(text: str) -> bool:
    try:
        read_weight(text, "")
    except InputError:
        return True
    return False


def _add(draft: Draft, name: str, matrix: Floats, pins: Pins, is_point: bool) -> None:
    """Add a rule. Trying one point after another reuses one rule, and stays on this tab."""
    scenario = draft.scenario
    if replaced := is_point and scenario.rules[draft.rule].name.startswith(name):
        scenario = without_rule(scenario, draft.rule)
    scenario = with_rule(scenario, name, matrix, pins)
    adopt(
        scenario, len(scenario.rules) - 1, tab=None if is_point else "design", horizon=draft.horizon
    )
    notify(result.added(scenario.rules[-1].name, replaced))
