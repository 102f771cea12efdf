"""Charts of many histories. Whiskers are confidence intervals."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from layouts.tabs.over_time import parts
from pool_model.language.messages import tr
from pool_model.reporting import charts
from pool_model.reporting.charts import Figure, brief
from pool_model.reporting.fan_chart import LEVELS, fan_traces
from pool_model.scenario.model import Scenario
from pool_model.simulation.estimates import Distribution, Estimate
from pool_model.simulation.many import AccountStatistics

_BARS = 6


def _whiskers(estimates: Sequence[Estimate], describe: Callable[[Estimate], str]) -> dict[str, Any]:
    above = charts.rounded((e.high - e.value for e in estimates), 3)
    below = charts.rounded((e.value - e.low for e in estimates), 3)
    bar = {"array": above, "arrayminus": below, "color": charts.INK, "thickness": 1, "width": 2}
    texts = [describe(estimate) for estimate in estimates]
    return {"error_y": bar, "hovertext": texts, "hovertemplate": "%{hovertext}"}


def fans(
    scenario: Scenario, sides: Sequence[AccountStatistics], describe: Callable[[Estimate], str]
) -> list[Figure]:
    """Fan charts of the balance's quantiles over time, alone and pooled."""
    lines = [{at: line for at in LEVELS if (line := side.balance(at))} for side in sides]
    values = [[0, *(point.value for line in side.values() for point in line)] for side in lines]
    ranges = [(min(side), max(side)) for side in values]
    times, figures = [0, *sides[0].times], []
    for side, found in enumerate(lines):
        middles = {level: [point.value for point in line] for level, line in found.items()}
        traces = [
            trace | _whiskers(found[level], describe)
            for level, trace in fan_traces(times, middles, parts.SIDE_COLOURS[side]).items()
        ]
        x = parts.time_axis(scenario, 1.01 * times[-1])
        figures.append(parts.balance_figure(scenario, traces, x, ranges, side))
    return figures


def _cuts(sides: Sequence[Distribution]) -> list[float]:
    """Round ends for bars that hold most of the draws. The last bar takes all the rest."""
    top = sides[0].scale.top
    far = max(side.reach(0.9) for side in sides) or min(top, 1)
    far = top if far > top / 2 else far
    power = 10.0 ** math.floor(math.log10(far / _BARS))
    step = power * next(size for size in (1, 2, 2.5, 5, 10) if size * power * _BARS >= 0.999 * far)
    return [step * bar for bar in range(1, _BARS) if step * bar < min(1.3 * far, 0.999 * top)]


def bars(title: str, sides: Sequence[Distribution], describe: Callable[[Estimate], str]) -> Figure:
    cuts = _cuts(sides)
    labels = [f"{brief(low)}–{brief(high)}" for low, high in pairwise([0, *cuts])]
    labels.append(tr("over {amount}", amount=brief(cuts[-1] if cuts else 0)))
    traces = []
    for side, drawn in enumerate(sides):
        if drawn.size:
            shares = drawn.shares(np.array(cuts))
            pattern = {"shape": "" if side else "/", "bgcolor": "#dfe2e7", "fgcolor": charts.ALONE}
            marker = {"color": parts.SIDE_COLOURS[side], "pattern": pattern}
            heights = charts.rounded(share.value for share in shares)
            bar = {"type": "bar", "name": parts.side_names()[side], "x": labels, "y": heights}
            traces.append(bar | {"marker": marker} | _whiskers(shares, describe))
    x = charts.axis(title, type="category", showgrid=False)
    y = charts.risk_axis(tr("Part of all ruins"))
    return charts.figure(traces, x, y, showlegend=True, uirevision=str(labels))
