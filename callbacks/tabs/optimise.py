"""The Optimise tab. Each request takes the search a little further, and says where it stands.

The search is in the theory. While the outlook is on show, the rules that it finds are then followed
through the outlook's histories, which have a checkpoint of their own. `least_sharing.py` answers
for the one aim that moves the retention.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from dash import Dash
from pydantic import BaseModel, Field

from callbacks.channel import adopt, notify, serve
from callbacks.replies import OptimiseReply, Panels
from callbacks.tabs import least_sharing
from layouts.components.markup import Node
from layouts.tabs.optimise import aim, ids, outlook, result, trade_off
from layouts.tabs.optimise.trade_off import RiskMeasure
from pool_model.editing.draft import Draft, Index
from pool_model.evaluation.unpaid import left_to_claimants
from pool_model.language import Message
from pool_model.language.retelling import retold_name, retold_names
from pool_model.language.typed import as_meant
from pool_model.optimisation import goal
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.descent import Matrix
from pool_model.optimisation.frontier import Frontier, Points
from pool_model.optimisation.least_sharing import LEAST_SHARING
from pool_model.optimisation.optimise import Optimiser
from pool_model.optimisation.polytope import Pins, pins_of
from pool_model.optimisation.rule_outlooks import RuleOutlooks, as_it_works_out, as_rule
from pool_model.optimisation.session import SearchOutcome, advance
from pool_model.optimisation.starting import with_rule
from pool_model.records import Text
from pool_model.records.checked import unchecked_copy
from pool_model.reporting.effects import OutlookConsequences
from pool_model.reporting.search_outlook import Judged
from pool_model.reporting.search_words import RULE_NAMES, WINNER_NAME, rule_name
from pool_model.scenario.model import Rule
from pool_model.support.arrays import Floats
from pool_model.support.checkpoint import Checkpoint, Paused, Saved
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_MEMBERS

_SECONDS = 0.35
_REPLACED = Message("“{rule}” now has the shares of that point. Undo takes it back.")


class _OptimiseRequest(BaseModel):
    """What the tab's script sends: the pool, the aim, the search so far, and what to do next."""

    draft: dict[str, Any]
    objective: goal.Objective
    weights: Annotated[list[tuple[Text, Text]], Field(max_length=5 * MAX_MEMBERS)]
    by_households: bool = False
    protect: bool
    keep_pins: bool
    unproved: bool = False
    pair: tuple[Index, Index] | None = None
    checkpoint: Saved | None = None
    outlooks: Saved = {}
    stopped: bool
    action: Literal["start", "step", "show", "best", "winner", "point", "harmful_point"]
    point: Annotated[float, Field(ge=0, le=1)] = 0


def register(app: Dash) -> None:
    serve(app, ids.CHANNEL, answer)


def answer(data: object) -> OptimiseReply:
    if isinstance(data, dict) and data.get("objective") == LEAST_SHARING:
        return least_sharing.answer(data)
    return _Answer(_OptimiseRequest.model_validate(data)).reply()


class _Answer:
    """The work of one request."""

    def __init__(self, request: _OptimiseRequest) -> None:
        self.request, self.draft = request, Draft.from_dict(request.draft)
        self.scenario = self.draft.scenario
        rules, index = self.scenario.rules, self.draft.rule
        # This copy is only for showing. What is stored comes from `self.scenario`.
        self.rule = unchecked_copy(rules[index], name=retold_names(rules)[index])
        self.pool = self.draft.pool
        self.current = self.pool.matrix(self.rule)
        typed = dict(request.weights)
        if request.by_households:
            typed = {member.name: str(member.count) for member in self.scenario.members}
        self.unweighted = [m.name for m in self.scenario.members if typed and m.name not in typed]
        self.texts = [typed.get(member.name, "1") for member in self.scenario.members]
        fits = request.pair and max(request.pair) < self.pool.size and len(set(request.pair)) == 2
        self.pair = request.pair if fits else None
        self.by_theory, self.is_following = self.draft.theory, False

    @cached_property
    def followed(self) -> Checkpoint:
        """The outlook's work. It is first used after the search, and its time starts then."""
        return Checkpoint(self.request.outlooks, _SECONDS)

    @cached_property
    def outlooks(self) -> RuleOutlooks:
        return RuleOutlooks(self.pool, self.followed)

    def reply(self) -> OptimiseReply:
        request, action, found, problem = self.request, self.request.action, None, None
        # A large pool shows its first rule at once. A small one is done at once.
        works = not request.stopped and action == "step"
        works |= action == "start" and self.pool.size <= 5
        saved = None if action == "start" else request.checkpoint
        checkpoint, search = Checkpoint(saved, _SECONDS if works else None), None
        try:
            optimiser = Optimiser(self.pool, self._goal())
            now = optimiser.scorer.assess_present(self.current)
            found = advance(optimiser, now, self.pair, checkpoint, begin=action == "start")
            search = optimiser.scorer, now
        except InputError as error:
            problem = str(error)
        stage, progress = (found.stage, found.progress) if found else (None, None)
        panels = {ids.AIM: self._aim(), ids.RUN: aim.run(stage, progress, request.stopped, problem)}
        if not self.by_theory:
            panels |= self._in_outlook(search and search[0], found)
        if self.by_theory:
            panels |= self._in_theory(search, found)
        # A question stays while the search goes on.
        if action != "step":
            panels[ids.CONFIRM] = [] if action in {"start", "show"} else self._adopt(found)
        return {
            "panels": panels,
            "checkpoint": checkpoint.saved() if found else {},
            "outlooks": self.followed.saved(),
            "pair": found.pair if found else self.pair,
            "more": self.is_following or bool(found and found.stage and not request.stopped),
        }

    def _in_theory(
        self, search: tuple[goal.Scorer, goal.Assessment] | None, found: SearchOutcome | None
    ) -> Panels:
        draft, measure = self.draft, RiskMeasure(self.scenario)
        if found:
            horizon = draft.ruin_horizon if draft.theory else draft.horizon
            panels = {ids.RESULT: result.result(found, self.rule, horizon)}
        else:
            shown = result.standing(*search, self.rule) if search else result.invitation()
            panels = {ids.RESULT: shown}
        if self.pool.size != 2:
            panels[ids.TRADE_OFF] = trade_off.of_many(found, self.rule, measure) if found else []
        # Two members' figure owes nothing to the search.
        elif self.request.action != "step":
            panels[ids.TRADE_OFF] = self._frontier()
        return panels

    def _in_outlook(self, scorer: goal.Scorer | None, found: SearchOutcome | None) -> Panels:
        """The panels, as far as their histories are done. Past a limit, the theory stands in."""
        panels: Panels = {ids.RESULT: [], ids.TRADE_OFF: []}
        is_searching = bool(found and found.stage == "search" and not self.request.stopped)
        try:
            with self._as_time_allows():
                if scorer is None:
                    panels[ids.RESULT] = result.invitation()
                elif found is None:
                    [now] = self.outlooks.under([self._present])
                    panels[ids.RESULT] = outlook.standing(Judged(scorer, now), self.rule)
                elif not is_searching:
                    self._add_found(panels, found)
            if self.pool.size == 2:
                with self._as_time_allows():
                    panels[ids.TRADE_OFF] = self._frontier()
        except InputError:
            self.by_theory = True
        waiting = outlook.under_way(is_searching, self.outlooks.progress)
        return panels | {ids.RESULT: panels[ids.RESULT] or waiting}

    def _add_found(self, panels: Panels, found: SearchOutcome) -> None:
        """The best rule's panel comes first, and stays while the other rules are followed."""

        def judged(*rules: Rule) -> list[Judged]:
            return [Judged(found.scorer, each) for each in self.outlooks.under(rules)]

        now, best = judged(self._present, self._as_rule(found.best.matrix))
        winner = at_hand = None
        names = retold_names(self.scenario.rules)
        with self._as_time_allows():
            if found.winner:
                [winner] = judged(self._as_rule(found.winner.matrix))
            if found.better:
                [at_hand] = judged(self.scenario.rules[names.index(found.better.name)])
        panels[ids.RESULT] = outlook.best_found(found, self.rule, now, best, winner, at_hand)
        if found.pair:
            measure, rows = RiskMeasure(self.scenario, now.outlook.histories), list(found.pair)
            shown = np.array([now.risks[rows], best.risks[rows]])
            unknown = replace(found, options=(), stage=found.stage or "trace")
            panels[ids.TRADE_OFF] = trade_off.of_many(unknown, self.rule, measure, shown)
            if self.request.stopped or found.stage != "trace":
                options = judged(*(self._as_rule(option.matrix) for option in found.options))
                shown = np.array([each.risks[rows] for each in (now, best, *options)])
                panels[ids.TRADE_OFF] = trade_off.of_many(found, self.rule, measure, shown)

    @contextmanager
    def _as_time_allows(self) -> Iterator[None]:
        """If the histories inside are not done in time, the page is told to ask again."""
        try:
            yield
        except Paused:
            self.is_following = True

    @cached_property
    def _present(self) -> Rule:
        return as_it_works_out(self.pool, self.rule)

    def _as_rule(self, matrix: Floats | Matrix) -> Rule:
        return as_rule(matrix, self.rule.retention)

    def _weights(self) -> list[float]:
        names = [member.name for member in self.scenario.members]
        return list(map(goal.read_weight, map(as_meant, self.texts), names))

    def _goal(self) -> goal.Goal:
        goal.check_size(self.pool)
        request = self.request
        weights = self._weights() if request.objective == "weighted" else None
        pins = pins_of(self.current, self.rule.pinned if request.keep_pins else ())
        return goal.Goal(request.objective, weights, request.protect, pins, request.unproved)

    def _aim(self) -> list[Node]:
        request, weights = self.request, None
        if request.objective == "weighted" and self.pool.size > 1:
            faulty = [*map(_is_faulty, self.texts)]
            weights = aim.weight_fields(self.scenario, self.texts, faulty, self.unweighted)
        options = aim.options(self.rule, request.protect, request.keep_pins, request.unproved)
        return aim.aim(self.scenario, weights, *options)

    def _frontier(self) -> list[Node]:
        pool, weight = self.pool, 0.5
        with suppress(InputError):
            weight = float(goal.checked_weights(self._weights(), pool)[0])
        try:
            frontier = Frontier(pool, self.request.unproved)
        except InputError as error:
            return trade_off.no_rule(str(error))
        if self.by_theory:
            now = goal.own_risks(pool, goal.pooled_curves(pool, left_to_claimants(self.current)))
            measure, alone = RiskMeasure(self.scenario), goal.alone_risks(pool)
            return trade_off.of_two(measure, frontier, weight, self.rule, now, alone)
        # Each point costs its own histories, so every other one will do.
        points = [*frontier.points[:-1:2], frontier.points[-1]]
        present, *each = self.outlooks.under(
            [self._present, *(self._as_rule(p.matrix) for p in points)]
        )
        drawn = Points([replace(p, risks=own.risks) for p, own in zip(points, each, strict=True)])
        measure = RiskMeasure(self.scenario, present.histories)
        return trade_off.of_two(measure, drawn, weight, self.rule, present.risks, present.alone)

    def _consequences(self, matrix: Floats) -> Consequences:
        if self.by_theory:
            return Consequences.of(self.pool, self.current, matrix)
        try:
            now, after = self.outlooks.under([self._present, self._as_rule(matrix)])
        except Paused:  # A point that is on show has its histories already.
            raise InputError(goal.STALE()) from None
        return OutlookConsequences.between(self.pool, (self.current, matrix), now, after)

    def _adopt(self, found: SearchOutcome | None) -> list[Node]:
        """Add the chosen rule to the pool, or give the question that must be answered first."""
        request, scenario, index = self.request, self.scenario, self.draft.rule
        is_point = request.action in {"point", "harmful_point"}
        name, matrix, pins = self._chosen(found, is_point)
        # The best rule's consequences are on show already. A point's are not.
        if request.action == "point":
            consequences = self._consequences(matrix)
            if consequences.harmed.any():
                return result.confirmation(consequences, self.rule, request.point)
        name, done = rule_name(name, request.unproved), result.ADDED
        # Trying one point after another reuses one rule, and stays on this tab.
        if is_point and retold_name(self.rule.name).startswith(name):
            others = scenario.rules[:index] + scenario.rules[index + 1 :]
            scenario, done = unchecked_copy(scenario, rules=others), _REPLACED
        scenario = with_rule(scenario, name, matrix, pins, self.rule.retention)
        adopt(scenario, len(scenario.rules) - 1, tab=None if is_point else "design")
        notify(done(rule=scenario.rules[-1].name))
        return []

    def _chosen(self, found: SearchOutcome | None, is_point: bool) -> tuple[str, Floats, Pins]:
        action, point = self.request.action, self.request.point
        if is_point and self.pool.size == 2:
            frontier = Frontier(self.pool, self.request.unproved)
            return trade_off.RULE_NAME(), frontier.at(point).matrix, {}
        if not found:
            raise InputError(goal.STALE())
        pins = found.scorer.goal.pins
        if action == "best":
            return RULE_NAMES[self.request.objective](), found.best.matrix, pins
        if action == "winner" and found.winner:
            return WINNER_NAME(), found.winner.matrix, pins
        if is_point and found.pair and found.options:
            # A point is known by the first member's risk, which holds while more are found.
            shown = {option.risks[0]: option.matrix for option in found.options}
            shown[float(found.best.risks[found.pair[0]])] = found.best.matrix.tolist()
            matrix = found.scorer.checked(shown[min(shown, key=lambda risk: abs(risk - point))])
            return trade_off.RULE_NAME(), matrix, pins
        raise InputError(goal.STALE())


def _is_faulty(text: str) -> bool:
    try:
        goal.read_weight(text, "")
    except InputError:
        return True
    return False
