"""The verdicts and the curves of the Design tab.

Each is tagged with a digest of what it depends on. The browser hands back those that it shows, so
an edit to one cell costs one account. A large pool is done over several short requests.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Annotated, Any

import numpy as np
from dash import Dash
from pydantic import BaseModel, Field

from callbacks.channel import Reply, serve
from layouts import ids
from layouts.components.markup import Node
from layouts.tabs.design import ids as places
from layouts.tabs.design import results
from pool_model.editing.draft import Draft
from pool_model.evaluation.accounts import MemberResult
from pool_model.evaluation.result import Evaluation
from pool_model.evaluation.unpaid import flattered
from pool_model.records import Number, Share, Text
from pool_model.reporting.charts import Figure
from pool_model.reporting.ruin_chart import Sampled, fund_chart, member_chart, member_reserves
from pool_model.reporting.standing import Standing
from pool_model.reporting.warnings import warnings
from pool_model.support.clock import Paused, pause_unless, timer
from pool_model.support.limits import MAX_MEMBERS, MAX_RULES

_SECONDS = 0.7
_POINTS = Field(max_length=1000)


class _Sketch(BaseModel):
    """A chart part done: its reserves, and for some other rules the risks and whether flat."""

    digest: Text
    reserves: Annotated[list[Annotated[Number, Field(ge=0, le=1e300)]], _POINTS]
    others: Annotated[
        list[tuple[Annotated[list[Share], _POINTS], bool]], Field(max_length=MAX_RULES)
    ] = []


class _Request(BaseModel):
    draft: Any
    log: bool = False
    sort: results.Sort | None = None
    chosen: Annotated[list[Text], Field(max_length=MAX_MEMBERS)] | None = None
    standings: Annotated[dict[Text, Standing], Field(max_length=MAX_MEMBERS)] = {}
    # For each chart on the page: its digest, and the note in its caption.
    charts: Annotated[dict[Text, Text], Field(max_length=results.MOST_DRAWN + 1)] = {}
    sketch: _Sketch | None = None


def register(app: Dash) -> None:
    serve(app, ids.RESULTS, answer)


def answer(data: object) -> Reply:
    return _Job(_Request.model_validate(data)).reply()


class _Job:
    def __init__(self, request: _Request) -> None:
        self.request, self.draft = request, Draft.from_dict(request.draft)
        self.scenario = scenario = self.draft.scenario
        self.study = Evaluation(scenario, self.draft.horizon)
        self.matrices = [self.study.pool.matrix(rule) for rule in scenario.rules]
        pool = scenario.model_dump_json(exclude={"rules", "title"})
        self._pool = hashlib.sha256(f"{pool} {self.draft.horizon}".encode())
        self._has_time = timer(_SECONDS)
        self._sketch = request.sketch
        self._members: dict[int, MemberResult] = {}

    def reply(self) -> Reply:
        standings, size = self._standings(), self.study.pool.size
        known = {digest: member.model_dump() for digest, member in standings.items()}
        if len(standings) < size:
            panels = {places.ANSWER: results.under_way(len(standings), size)}
            memo = {"standings": known, "charts": self.request.charts}
            return {"more": True, "memo": memo, "panels": panels}
        members, rule = list(standings.values()), self.draft.rule
        drawn = self._drawn(members)
        frames, charts = self._charts(drawn)
        cautions = warnings(self.study.pool, self.matrices[rule])
        names = [members[index].name for index in drawn]
        more = len(frames) <= len(drawn)
        sketch = self._sketch.model_dump() if more and self._sketch else None
        return {
            "more": more,
            "memo": {"standings": known, "charts": charts, "sketch": sketch},
            "panels": {
                places.ANSWER: results.answer(
                    self.scenario, self.draft.horizon, cautions, members, names, self.request.sort
                ),
                places.LEGEND: results.legend(self.scenario, rule, self.request.log),
                places.CHARTS: results.chart_area(frames),
            },
        }

    def _digest(self, *parts: object) -> str:
        digest = self._pool.copy()
        digest.update(repr(parts).encode())
        return digest.hexdigest()[:20]

    def _member(self, index: int) -> MemberResult:
        if index not in self._members:
            (self._members[index],) = self.study.rule(self.draft.rule, [index]).members
        return self._members[index]

    def _standings(self) -> dict[str, Standing]:
        found, matrix = {}, self.matrices[self.draft.rule]
        for index, too_good in enumerate(flattered(self.study.pool, matrix).tolist()):
            digest = self._digest(index, matrix[index].tobytes(), too_good)
            if digest in self.request.standings:
                found[digest] = self.request.standings[digest]
            elif self._has_time():
                found[digest] = Standing.of(self._member(index))
        return found

    def _drawn(self, members: list[Standing]) -> list[int]:
        everyone = range(len(members))
        if len(members) <= results.ALL_DRAWN:
            return list(everyone)
        if (chosen := self.request.chosen) is not None:
            return [i for i in everyone if members[i].name in chosen][: results.MOST_DRAWN]
        return sorted(sorted(everyone, key=lambda i: members[i].rank)[: results.FIRST_DRAWN])

    def _charts(self, drawn: list[int]) -> tuple[list[Node], dict[str, str]]:
        log, rules = self.request.log, [rule.name for rule in self.scenario.rules]
        wanted: list[tuple[str, str, str, Callable[[], tuple[Figure, str]]]] = []
        for index in drawn:
            rows = [matrix[index].tobytes() for matrix in self.matrices]
            digest = self._digest(index, rows, rules, self.draft.rule, log)
            name = self.scenario.members[index].name
            draw = partial(self._member_chart, index, digest)
            wanted.append((name, f"member {index}", digest, draw))
        wanted.append(("Whole fund", "fund", self._digest(log), self._fund_chart))
        frames, shown = [], {}
        for name, key, digest, chart in wanted:
            if digest in self.request.charts:
                shown[digest] = self.request.charts[digest]
                frames.append(results.chart_frame(name, True, key, shown[digest]))
                continue
            with suppress(Paused):
                figure, shown[digest] = chart()
                frames.append(results.chart_frame(name, figure, key, shown[digest]))
        return frames, shown

    def _member_chart(self, index: int, digest: str) -> tuple[Figure, str]:
        """It may pause between two rules, since one account can take many seconds."""
        log, rules = self.request.log, dict(enumerate(r.name for r in self.scenario.rules))
        shown = rules.pop(self.draft.rule)
        if not self._sketch or self._sketch.digest != digest:
            pause_unless(self._has_time)
            member = self._member(index)
            points = member_reserves(member.alone, member.pooled, member.verdict.crossings, log)
            self._sketch = _Sketch(digest=digest, reserves=points.tolist())
        reserves, done = np.array(self._sketch.reserves), self._sketch.others
        for rule in list(rules)[len(done) :]:
            pause_unless(self._has_time)
            curve = self.study.pooled(rule, index).curve
            done.append((curve.risk(reserves).tolist(), curve.flat))
        if index not in self._members:
            pause_unless(self._has_time)
        member, self._sketch = self._member(index), None
        others = [
            Sampled(name, reserves, np.array(risks), flat)
            for name, (risks, flat) in zip(rules.values(), done, strict=False)
        ]
        pooled, crossings = (shown, member.pooled), member.verdict.crossings
        return member_chart(self.scenario, member.alone, pooled, others, crossings, log), ""

    def _fund_chart(self) -> tuple[Figure, str]:
        pause_unless(self._has_time)
        fund = self.study.fund
        note = results.fund_note(self.scenario, fund)
        return fund_chart(self.scenario, fund, self.request.log), note
