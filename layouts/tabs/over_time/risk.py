"""Each member's risk against time, and the answer at the top of the tab."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from layouts.components.markup import Node, el
from layouts.components.parts import captioned_chart, legend, pair
from layouts.tabs.over_time import parts
from pool_model.language import phrases
from pool_model.language.phrases import listed, periods, when
from pool_model.records import Amount, Number
from pool_model.reporting import charts
from pool_model.reporting.charts import Figure
from pool_model.reporting.sentences import SIGNS, alone_in_words, are_safer, lowered
from pool_model.scenario.model import Scenario
from pool_model.simulation.timing import Timing

_Chance = Annotated[Number, Field(ge=0, le=1)]
_NAMED = 4
_NOTE = (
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

    def said(self, horizon: float) -> list[str]:
        return [phrases.risk(*side, horizon) for side in zip(self.risks, self.safe, strict=True)]


def _when(found: TimingSummary, scenario: Scenario) -> str:
    turn, later = (periods(time or 0, scenario.period, 2) for time in (found.turn, found.later))
    if found.outcome == "same":
        return "No difference that shows"
    if found.outcome == "safer":
        return f"Pooling pays after {turn}" if found.turn else "Pooling pays from the start"
    worse = f"Worse off after {turn}" if found.turn else "Worse off"
    return f"{worse}; pooling pays only after {later}" if found.later else worse


def _verdict(found: TimingSummary, scenario: Scenario) -> Node:
    tone = {"safer": "good", "worse": "bad", "same": "plain"}[found.outcome]
    return el("span", f"{SIGNS[tone]} {_when(found, scenario)}", cls=tone)


def _worst_first(findings: Mapping[int, TimingSummary]) -> list[int]:
    def rank(row: int) -> tuple[bool, float, float]:
        alone, pooled = findings[row].risks
        worse = findings[row].outcome == "worse"
        return not worse, (alone - pooled) * worse, -pooled

    return sorted(findings, key=rank)


def _headline(scenario: Scenario, horizon: float, findings: Mapping[int, TimingSummary]) -> str:
    safer = sum(found.outcome == "safer" for found in findings.values())
    worse = [row for row in _worst_first(findings) if findings[row].outcome == "worse"]
    if not safer:
        who = "nobody is safer" if worse else "nobody is measurably safer or worse off"
    else:
        who = lowered(are_safer(safer, [member.name for member in scenario.members]))
    length = periods(horizon, scenario.period)
    text = f"Over the next {length}, {who} in this pool than {alone_in_words(scenario)}."
    names = listed([scenario.members[row].name for row in worse])
    return f"{text} Worse off: {names}." if worse else text


def answer(
    scenario: Scenario,
    horizon: float,
    findings: Mapping[int, TimingSummary],
    warnings: Sequence[str],
) -> list[Node]:
    if len(findings) < len(scenario.members):
        return [el("h2", f"Working out each member's risk {when(horizon, scenario.period)}…")]
    few = len(findings) <= _NAMED
    rows = sorted(findings) if few else _worst_first(findings)[:_NAMED]
    each = "; ".join(
        "{}, {} alone and {} pooled".format(
            scenario.members[row].name, *findings[row].said(horizon)
        )
        for row in rows
    )
    return [
        el("h2", _headline(scenario, horizon, findings)),
        el("p", f"Risk of ruin in that time{'' if few else ' for the four worst off'}: {each}."),
        *(el("p", text, cls="callout warn") for text in warnings),
    ]


def risk_chart(scenario: Scenario, timing: Timing) -> Figure:
    horizon, traces = float(timing.times[-1]), []
    for side, risks in enumerate((timing.alone, timing.pooled)):
        said = [phrases.risk(risk, timing.safe[side], horizon) for risk in risks.tolist()]
        traces.append(
            charts.line(
                parts.SIDES[side],
                timing.times,
                risks,
                parts.SIDE_COLOURS[side],
                2 + side,
                dash=("dash", "solid")[side],
                text=said,
                hovertemplate="%{text}",
            )
        )
    marks = []
    if timing.turn:
        place = {"type": "line", "x0": timing.turn, "x1": timing.turn, "y0": 0, "y1": 1}
        marks.append(
            place | {"yref": "paper", "line": {"color": charts.MUTED, "dash": "dot", "width": 1}}
        )
    x = charts.axis(
        parts.in_periods("Time", scenario), range=[0, horizon], showgrid=False, hoverformat=",.3~r"
    )
    top = 1.05 * float(max(timing.alone[-1], timing.pooled[-1], 1e-3))
    y = charts.risk_axis("Risk of ruin by then", range=[0, top])
    return charts.figure(traces, x, y, shapes=marks, uirevision=horizon)


def view(
    scenario: Scenario,
    horizon: float,
    findings: Mapping[int, TimingSummary],
    timings: Mapping[int, Timing | None],
) -> list[Node]:
    """A timing of None stands for a chart that the page has drawn already."""
    names = [member.name for member in scenario.members]
    order = _worst_first(findings) if len(timings) < len(names) else sorted(findings)
    rows = [
        (
            el("bdi", names[row]),
            pair(*findings[row].said(horizon)),
            _verdict(findings[row], scenario),
        )
        for row in order
    ]
    heads = (
        "Member",
        f"Risk of ruin {when(horizon, scenario.period)}, alone → pooled",
        "From when",
    )
    drawn = [
        captioned_chart(
            [el("bdi", names[row]), el("small", _when(findings[row], scenario))],
            f"{names[row]}: risk of ruin against time, alone and pooled",
            risk_chart(scenario, timing) if timing else True,
            key=str(row),
        )
        for row, timing in sorted(timings.items())
    ]
    lines = zip(parts.SIDES, parts.SIDE_COLOURS, ("dash", "thick"), strict=True)
    return [
        parts.named_rows("Risk of each member", heads, rows),
        legend(lines),
        el("div", *drawn, cls="time-charts"),
        el("small", _NOTE),
    ]
