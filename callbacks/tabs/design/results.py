"""The verdicts and the curves of the Design tab.

Each verdict and chart is a step of a checkpoint. The browser hands back those that it shows, so an
edit to one cell costs one account, and a large pool is done over several short requests.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Annotated, Any

import numpy as np
from dash import Dash
from pydantic import BaseModel, Field, TypeAdapter

from callbacks.channel import serve
from callbacks.replies import Panels, ResultsReply
from layouts import ids
from layouts.components.markup import Node
from layouts.tabs.design import ids as places
from layouts.tabs.design import results
from pool_model.editing.draft import Draft
from pool_model.evaluation.result import Evaluation
from pool_model.evaluation.summary import MemberSummary
from pool_model.language import tr
from pool_model.records import Text
from pool_model.reporting.charts import Figure
from pool_model.reporting.ruin_chart import Sampled, fund_chart, member_chart, member_reserves
from pool_model.reporting.verdicts import rank
from pool_model.reporting.warnings import warnings
from pool_model.support.checkpoint import Checkpoint, Paused, Saved
from pool_model.support.limits import MAX_MEMBERS

_SECONDS = 0.7
_CAPTION: TypeAdapter[str] = TypeAdapter(Text)


class _ResultsRequest(BaseModel):
    """`chosen` names the members to draw, in a pool too large to draw them all."""

    draft: Any
    log: bool = False
    sort: results.Sort | None = None
    chosen: Annotated[list[Text], Field(max_length=MAX_MEMBERS)] | None = None
    checkpoint: Saved = {}


def register(app: Dash) -> None:
    serve(app, ids.RESULTS, answer)


def answer(data: object) -> ResultsReply:
    request = _ResultsRequest.model_validate(data)
    draft, checkpoint = Draft.from_dict(request.draft), Checkpoint(request.checkpoint, _SECONDS)
    result = Evaluation(draft.scenario, draft.horizon, checkpoint)
    members, size = result.summaries(draft.rule), result.pool.size
    if len(members) < size:
        panels: Panels = {places.ANSWER: results.under_way(len(members), size)}
        return {"more": True, "checkpoint": checkpoint.saved(), "panels": panels}
    drawn = _drawn(members, request.chosen)
    frames = _charts(result, draft.rule, members, drawn, request.log)
    cautions = warnings(result.pool, result.matrices[draft.rule])
    panels = {
        places.ANSWER: results.answer(draft.scenario, cautions, members, drawn, request.sort),
        places.LEGEND: results.legend(draft.scenario, draft.rule, request.log),
        places.CHARTS: results.chart_area(frames),
    }
    return {"more": len(frames) <= len(drawn), "checkpoint": checkpoint.saved(), "panels": panels}


def _drawn(members: list[MemberSummary], chosen: list[str] | None) -> list[int]:
    """The members who get a chart: all of a few, else those chosen, else the worst off."""
    everyone = range(len(members))
    if len(members) <= results.ALL_DRAWN:
        return list(everyone)
    if chosen is not None:
        return [i for i in everyone if members[i].name in chosen][: results.MOST_DRAWN]
    return sorted(sorted(everyone, key=lambda i: rank(members[i]))[: results.FIRST_DRAWN])


def _charts(
    result: Evaluation, rule: int, members: list[MemberSummary], drawn: list[int], log: bool
) -> list[Node]:
    """The frames that there is time for. A finished step means that the page has that chart."""
    frames, figures = [], dict[str, Figure]()

    def frame(name: str, key: str, inputs: object, draw: Callable[[], tuple[Figure, str]]) -> None:
        def new_caption() -> str:
            figures[key], caption = draw()
            return caption

        with suppress(Paused):
            caption = result.checkpoint.step(
                _CAPTION, (result.subject, key, inputs, log), new_caption
            )
            frames.append(results.chart_frame(name, figures.get(key, True), key, caption))

    for index in drawn:
        rows = [
            (r.name, m[index].tobytes())
            for r, m in zip(result.scenario.rules, result.matrices, strict=True)
        ]
        draw = partial(_member_chart, result, rule, index, members[index], log)
        frame(members[index].name, f"member-{index}", (rule, rows), draw)
    frame(tr("Whole fund"), "fund", None, partial(_fund_chart, result, log))
    return frames


def _member_chart(
    result: Evaluation, rule: int, index: int, summary: MemberSummary, log: bool
) -> tuple[Figure, str]:
    """It may pause between two rules, since one account can take many seconds."""
    rules, crossings = result.scenario.rules, [reserve for reserve, _ in summary.crossings]
    reserves, others = member_reserves(summary.alone, summary.pooled, crossings, log), []
    for other in (number for number in range(len(rules)) if number != rule):
        found = result.samples(other, index, reserves)
        others.append(Sampled(rules[other].name, reserves, np.array(found.risks), found.exact))
    result.checkpoint.pause_if_due()
    shown = rules[rule].name, result.pooled(rule, index)
    return member_chart(
        result.scenario, result.member_alone(index), shown, others, crossings, log
    ), ""


def _fund_chart(result: Evaluation, log: bool) -> tuple[Figure, str]:
    scenario, fund = result.scenario, result.fund
    return fund_chart(scenario, fund, log), results.fund_note(scenario, fund)
