"""Each member's risk against time, and the answer at the top of the tab."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from layouts.components.markup import Node, el, sentences
from layouts.components.parts import captioned_chart, legend, pair
from layouts.tabs.over_time import parts
from pool_model.language import phrases
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import listed, periods
from pool_model.records import Amount, Number
from pool_model.reporting import charts
from pool_model.reporting.charts import Figure
from pool_model.reporting.terms import alone_means
from pool_model.reporting.verdicts import SIGNS
from pool_model.scenario.model import Scenario
from pool_model.simulation.timing import Timing

_Chance = Annotated[Number, Field(ge=0, le=1)]
_NAMED = 4
_NOTE = Message(
    "Calculated, not simulated. A member who pays into others' claims can be ruined before having "
    "any of their own, so with little reserve pooling can hurt at first."
)


class TimingSummary(BaseModel):
    """A `Timing` without its curves, to travel through the browser. `safe`: nothing to pay."""

    risks: tuple[_Chance, _Chance]
    safe: tuple[bool, bool]
    outcome: Literal["safer", "worse", "same"]
    turn: Amount | None
    later: Amount | None

    @classmethod
    def of(cls, timing: Timing) -> "TimingSummary":
        return cls(
            risks=(float(timing.alone[-1]), float(timing.pooled[-1])),
            safe=timing.safe,
            outcome=timing.outcome,
            turn=timing.turn,
            later=timing.later,
        )

    def risk_texts(self, horizon: float) -> list[str]:
        return [phrases.risk(*side, horizon) for side in zip(self.risks, self.safe, strict=True)]


def _when(found: TimingSummary, scenario: Scenario) -> str:
    turn, later = (periods(time or 0, scenario.period, 2) for time in (found.turn, found.later))
    if found.outcome == "same":
        return tr("No difference that shows")
    if found.outcome == "safer":
        return (
            tr("Pooling pays after {time}", time=turn)
            if found.turn
            else tr("Pooling pays from the start")
        )
    if found.later and found.turn:
        return tr("Worse off after {time}; pooling pays only after {later}", time=turn, later=later)
    if found.later:
        return tr("Worse off; pooling pays only after {later}", later=later)
    return tr("Worse off after {time}", time=turn) if found.turn else tr("Worse off")


def _verdict(found: TimingSummary, scenario: Scenario) -> Node:
    tone = {"safer": "good", "worse": "bad", "same": "plain"}[found.outcome]
    colour = "warn" if tone != "bad" and found.risks[1] > scenario.target_risk else tone
    return el("span", f"{SIGNS[tone]} {_when(found, scenario)}", cls=colour)


def _worst_first(findings: Mapping[int, TimingSummary]) -> list[int]:
    def rank(row: int) -> tuple[bool, float, float]:
        alone, pooled = findings[row].risks
        worse = findings[row].outcome == "worse"
        return not worse, (alone - pooled) * worse, -pooled

    return sorted(findings, key=rank)


def _how_many_safer(names: Sequence[str], safer: int, time: str) -> str:
    if safer < len(names):
        return tr_plural(
            "Over the next {time}, {count} of {total} members is safer in this pool than alone.",
            "Over the next {time}, {count} of {total} members are safer in this pool than alone.",
            safer,
            time=time,
            total=len(names),
        )
    if safer == 1:
        text = Message(
            "Over the next {time}, households of {member} are safer in this pool than alone."
        )
    elif safer == 2:
        text = Message("Over the next {time}, both members are safer in this pool than alone.")
    else:
        text = Message(
            "Over the next {time}, all {count} members are safer in this pool than alone."
        )
    return text(time=time, member=names[0], count=safer)


def _headline(scenario: Scenario, time: str, findings: Mapping[int, TimingSummary]) -> str:
    names = [member.name for member in scenario.members]
    worse = [names[row] for row in _worst_first(findings) if findings[row].outcome == "worse"]
    if safer := sum(found.outcome == "safer" for found in findings.values()):
        text = _how_many_safer(names, safer, time)
    elif worse:
        text = tr("Over the next {time}, nobody is safer in this pool than alone.", time=time)
    else:
        text = tr(
            "Over the next {time}, nobody is measurably safer or worse off in this pool than "
            "alone.",
            time=time,
        )
    losers = tr("Worse off: {names}.", names=listed(worse)) if worse else None
    return sentences(text, losers, alone_means(scenario))


def answer(
    scenario: Scenario,
    horizon: float,
    findings: Mapping[int, TimingSummary],
    warnings: Sequence[str],
) -> list[Node]:
    time = periods(horizon, scenario.period)
    if len(findings) < len(scenario.members):
        return [el("h2", tr("Working out each member's risk within {time}…", time=time))]
    few = len(findings) <= _NAMED
    rows = sorted(findings) if few else _worst_first(findings)[:_NAMED]
    each = []
    for row in rows:
        name, (alone, pooled) = scenario.members[row].name, findings[row].risk_texts(horizon)
        each.append(
            tr(
                "{member}, {alone} alone and {pooled} pooled",
                member=name,
                alone=alone,
                pooled=pooled,
            )
        )
    risks = Message("Risk of ruin in that time for the four worst off: {risks}.")
    if few:
        risks = Message("Risk of ruin in that time: {risks}.")
    return [
        el("h2", _headline(scenario, time, findings)),
        el("p", risks(risks="; ".join(each))),
        *(el("p", text, cls="callout warn") for text in warnings),
    ]


def risk_chart(scenario: Scenario, timing: Timing) -> Figure:
    horizon, traces = float(timing.times[-1]), []
    for side, risks in enumerate((timing.alone, timing.pooled)):
        texts = [phrases.risk(risk, timing.safe[side], horizon) for risk in risks.tolist()]
        name, colour = parts.side_names()[side], parts.SIDE_COLOURS[side]
        line = charts.line(
            name, timing.times, risks, colour, 2 + side, dash=("dash", "solid")[side]
        )
        traces.append(line | {"text": texts, "hovertemplate": "%{text}"})
    marks = []
    if timing.turn:
        place = {"type": "line", "x0": timing.turn, "x1": timing.turn, "y0": 0, "y1": 1}
        marks.append(
            place | {"yref": "paper", "line": {"color": charts.MUTED, "dash": "dot", "width": 1}}
        )
    x = charts.axis(
        parts.in_periods(tr("Time"), scenario),
        range=[0, horizon],
        showgrid=False,
        hoverformat=",.3~r",
    )
    top = 1.05 * float(max(timing.alone[-1], timing.pooled[-1], 1e-3))
    y = charts.risk_axis(tr("Risk of ruin by then"), range=[0, top])
    return charts.figure(traces, x, y, shapes=marks, uirevision=horizon)


def view(
    scenario: Scenario,
    horizon: float,
    findings: Mapping[int, TimingSummary],
    timings: Mapping[int, Timing | None],
) -> list[Node]:
    """A timing of None keeps the chart that the page already shows."""
    names = [member.name for member in scenario.members]
    order = _worst_first(findings) if len(timings) < len(names) else sorted(findings)
    rows = [
        (
            el("bdi", names[row]),
            pair(*findings[row].risk_texts(horizon)),
            _verdict(findings[row], scenario),
        )
        for row in order
    ]
    heads = (
        tr("Member"),
        tr("Risk of ruin within {time}, alone → pooled", time=periods(horizon, scenario.period)),
        tr("From when"),
    )
    drawn = [
        captioned_chart(
            [el("bdi", names[row]), el("small", _when(findings[row], scenario))],
            tr("{member}: risk of ruin against time, alone and pooled", member=names[row]),
            risk_chart(scenario, timing) if timing else True,
            key=str(row),
        )
        for row, timing in sorted(timings.items())
    ]
    lines = zip(parts.side_names(), parts.SIDE_COLOURS, ("dash", "thick"), strict=True)
    return [
        parts.named_rows(tr("Risk of each member"), heads, rows),
        legend(lines),
        el("div", *drawn, cls="time-charts"),
        el("small", _NOTE()),
    ]
