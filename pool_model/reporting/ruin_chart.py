"""Risk of ruin against the starting reserve: alone, under the rule on show, and under others."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pool_model.evaluation.accounts import AccountResult
from pool_model.evaluation.summary import AccountSummary
from pool_model.language import phrases, tr
from pool_model.reporting import charts
from pool_model.reporting.charts import Figure
from pool_model.scenario.model import Scenario
from pool_model.support.arrays import Floats
from pool_model.support.limits import HORIZON_RISK_FLOOR, RISK_FLOOR

_Account = AccountResult | AccountSummary
Named = tuple[str, AccountResult]
# Closer together near zero, where the curves bend most.
_STEPS = np.linspace(0, 1, 81) ** 1.6


class Sampled(NamedTuple):
    """A curve as plain values. `flat` is whether its risk is exactly 0 or exactly 1."""

    name: str
    reserves: Floats
    risks: Floats
    flat: bool

    @classmethod
    def of(cls, name: str, result: AccountResult, reserves: Floats) -> "Sampled":
        return cls(name, reserves, result.curve.risk(reserves), result.curve.flat)


def other_style(position: int) -> tuple[str, str]:
    """The colour and dash of a rule that is not the one on show."""
    return charts.COLOURS[position], charts.DASHES[position % len(charts.DASHES)]


def member_reserves(
    alone: _Account, pooled: _Account, crossings: Sequence[float], log: bool
) -> Floats:
    """The reserves at which a member's chart reads its curves."""
    # A large pool needs far less reserve than one household, and must not shrink to the axis.
    far = max(pooled.span, min(alone.span, 6 * pooled.span))
    far = max([far, *(1.3 * crossing for crossing in crossings if crossing < 2 * far)])
    return _reserves(far, log, [alone, pooled], crossings)


def member_chart(
    scenario: Scenario,
    alone: AccountResult,
    shown: Named,
    others: Sequence[Sampled] = (),
    crossings: Sequence[float] = (),
    log: bool = False,
) -> Figure:
    """One member's curves, with gain and harm shaded between `alone` and the rule `shown`."""
    pooled, horizon = shown[1], alone.horizon
    reserves = member_reserves(alone, pooled, crossings, log)
    before, after = Sampled.of(tr("Alone"), alone, reserves), Sampled.of(*shown, reserves)
    traces = [
        *_shading(reserves, _risks(before, horizon, log), _risks(after, horizon, log)),
        *(
            _curve(other, horizon, log, *other_style(position), 1.5)
            for position, other in enumerate(others)
        ),
        _curve(before, horizon, log, charts.ALONE, "dash", 2),
        _curve(after, horizon, log, charts.POOLED, "solid", 3),
        _dots([(alone, charts.ALONE), (pooled, charts.POOLED)]),
    ]
    return _chart(scenario, traces, alone, reserves, log)


def fund_chart(scenario: Scenario, fund: AccountResult, log: bool = False) -> Figure:
    reserves = _reserves(fund.span, log, [fund], ())
    curve = _curve(
        Sampled.of(fund.name, fund, reserves), fund.horizon, log, charts.FUND, "solid", 3
    )
    return _chart(scenario, [curve, _dots([(fund, charts.FUND)])], fund, reserves, log)


def _reserves(far: float, log: bool, results: list[_Account], crossings: Sequence[float]) -> Floats:
    # A round end keeps the axis still through small edits, so that the curves are seen to move.
    far *= 3 if log else 1
    power = 10.0 ** math.floor(math.log10(far))
    far = power * next(end for end in (1, 1.5, 2, 3, 4, 5, 6, 8, 10.01) if end * power >= far)
    steep = [result.span * _STEPS[::2] for result in results if result.span < far / 8]
    points = np.concatenate([far * _STEPS, *steep])
    short = [float(f"{point:.3g}") for point in points]
    return np.unique([*short, results[0].reserve, *(c for c in crossings if c < far)])


def _floor(horizon: float | None) -> float:
    """The smallest risk that is computed well enough to draw."""
    return RISK_FLOOR if horizon is None else HORIZON_RISK_FLOOR


def _risks(curve: Sampled, horizon: float | None, log: bool) -> Floats:
    return np.maximum(curve.risks, _floor(horizon) / 10 if log else 0)


def _curve(
    curve: Sampled, horizon: float | None, log: bool, colour: str, dash: str, width: float
) -> dict[str, Any]:
    risks = _risks(curve, horizon, log)
    said = [phrases.risk(risk, curve.flat, horizon) for risk in risks.tolist()]
    hover: dict[str, Any] = {"text": said, "hovertemplate": "%{text}"}
    return charts.line(curve.name, curve.reserves, risks, colour, width, dash=dash, **hover)


def _shading(reserves: Floats, alone: Floats, pooled: Floats) -> list[dict[str, Any]]:
    hatched = {"shape": "/", "fgcolor": charts.HARM, "bgcolor": charts.HARM_FILL, "solidity": 0.08}
    sides: list[tuple[str, Floats, dict[str, Any]]] = [
        (tr("Safer"), np.minimum(alone, pooled), {"fillcolor": charts.GAIN_FILL}),
        (tr("Worse off"), np.maximum(alone, pooled), {"fillpattern": hatched}),
    ]
    outline = np.append(reserves, reserves[::-1])
    return [
        charts.line(name, outline, np.append(alone, edge[::-1]), charts.ALONE, 0, **fill)
        | {"fill": "toself", "hoverinfo": "skip"}
        for name, edge, fill in sides
        if np.abs(edge / np.maximum(alone, 1e-300) - 1).max() > 1e-6
    ]


def _dots(results: list[tuple[AccountResult, str]]) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": tr("Own reserve"),
        "x": [result.reserve for result, _ in results],
        "y": charts.rounded(result.at_reserve for result, _ in results),
        "marker": {"color": [colour for _, colour in results], "size": 9},
        "hoverinfo": "skip",
    }


def _decade(power: int) -> str:
    """The label of the risk 10^-power on a logarithmic axis."""
    if power < 5:
        return phrases.share(10.0**-power)
    return tr("1 in {number}", number=charts.brief(10.0**power))


def _chart(
    scenario: Scenario, traces: list[Any], own: AccountResult, reserves: Floats, log: bool
) -> Figure:
    risks = [risk for trace in traces if "text" in trace for risk in trace["y"]]
    title = tr("Risk of ruin")
    if own.horizon is not None:
        title = tr(
            "Risk within {time}", time=charts.plain(phrases.periods(own.horizon, scenario.period))
        )
    y = charts.risk_axis(title, range=[0, 1.05 * max(*risks, 1e-3)])
    if log:
        depth = math.ceil(-math.log10(min(max(min(risks), _floor(own.horizon)), 0.1)) - 1e-9)
        powers = range(0, depth + 1, 1 + depth // 4)
        ticks, said = [10.0**-power for power in powers], [_decade(power) for power in powers]
        y = charts.axis(title, type="log", range=[-depth, 0.05], tickvals=ticks, ticktext=said)
    x = charts.axis(
        charts.in_money(tr("Starting reserve"), scenario),
        range=[0, float(reserves[-1])],
        showgrid=False,
        hoverformat=",.4~r",
    )
    mark = {"type": "line", "x0": own.reserve, "x1": own.reserve, "yref": "paper", "y0": 0, "y1": 1}
    return charts.figure(
        traces,
        x,
        y,
        shapes=[mark | {"line": {"color": "#9aa3b0", "width": 1}, "layer": "below"}],
        uirevision="log" if log else "linear",
    )
