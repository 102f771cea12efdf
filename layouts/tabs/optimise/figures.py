"""Two members' risks against each other, and their weighted risk against what the first keeps.

A point that can be adopted carries the number that names it as its `customdata`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pool_model.language.messages import Message, tr
from pool_model.optimisation.frontier import Point, Points
from pool_model.reporting import charts
from pool_model.reporting.charts import Figure, plain
from pool_model.support.arrays import Floats
from pool_model.support.limits import RISK_FLOOR

# A narrow range needs more digits than a risk usually shows.
_NARROW = {"rangemode": "nonnegative", "tickformat": ".6~p"}
_OTHERS = "#8792a3"
_MARKS = {
    "alone": ("square", charts.ALONE, 9),
    "current": ("diamond-open", charts.COLOURS[0], 15),
    "best": ("star", charts.FUND, 11),
    # In the outlook, green would say that the rule is safe.
    "best_drawn": ("star", charts.ALONE, 11),
}


def short(name: str, most: int = 26) -> str:
    """A name with its middle cut out if it is long. Long names often differ only at the end."""
    return name if len(name) <= most else f"{name[: most - 8]}…{name[-7:]}"


def mark(kind: str, name: str, at: Floats | Sequence[float], key: float | None = None) -> Any:
    """One rule on a chart: "alone", the "current" one, or the "best"."""
    symbol, colour, size = _MARKS[kind]
    outline = {"width": 2, "color": colour}
    marker = {"symbol": symbol, "color": colour, "size": size, "line": outline}
    dot = {"mode": "markers", "marker": marker, "cliponaxis": False}
    trace = charts.line(short(name), at[:1], at[1:], colour) | dot
    return trace if key is None else trace | {"customdata": [key]}


def star(name: str, at: Floats | Sequence[float], key: float, time: str) -> Any:
    """The best rule. `time` is what the outlook's risks cover, and is empty for ruin ever."""
    return mark("best_drawn" if time else "best", name, at, key)


def rules(name: str, points: Floats, keys: Floats, efficient: bool = True) -> Any:
    """A curve of rules to choose from."""
    colour, width, size = (charts.POOLED, 4, 7) if efficient else (_OTHERS, 1.5, 4)
    more = {"mode": "lines+markers", "marker": {"size": size}, "customdata": keys.tolist()}
    return charts.line(name, points[:, 0], points[:, 1], colour, width, **more)


def _chart(
    traces: list[Any], x: dict[str, Any], y: dict[str, Any], revision: str, **layout: Any
) -> Figure:
    hover = "%{x:.3~p}, %{y:.3~p}<extra>%{fullData.name}</extra>"
    # Risks too small to compute would get ticks of fifty digits.
    traces = [
        trace
        | {"hovertemplate": hover}
        | {side: [0 if value < RISK_FLOOR else value for value in trace[side]] for side in "xy"}
        for trace in traces
    ]
    return charts.figure(traces, x, y, hovermode="closest", uirevision=revision, **layout)


def pairs_chart(names: Sequence[str], traces: list[Any], time: str = "", **layout: Any) -> Figure:
    title = Message("Risk within {time}: {member}") if time else Message("Risk of ruin: {member}")
    titles = (title(member=plain(short(name)), time=plain(time)) for name in names)
    x, y = (charts.risk_axis(title, **_NARROW) for title in titles)
    return _chart(traces, x, y, plain("/".join(names)), showlegend=True, **layout)


def frontier_chart(
    names: Sequence[str], time: str, frontier: Points, best: Point, *marks: Any
) -> Figure:
    """Every attainable pair of risks, with the efficient part marked."""
    kept, risks, good = frontier.kept_shares, frontier.risks, frontier.efficient
    traces = [rules(tr("Attainable"), risks, kept, False)]
    traces += [rules(tr("Efficient"), risks[good], kept[good]), *marks]
    traces.append(star(tr("Best"), best.risks, best.kept, time))
    # The curve runs from the lower left to the upper right, which leaves this corner free.
    corner = {"x": 1, "xanchor": "right", "y": 0, "yanchor": "bottom"}
    return pairs_chart(names, traces, time, legend=corner | {"bgcolor": "rgba(255,255,255,0.7)"})


def objective_chart(first: str, time: str, frontier: Points, weight: float, best: Point) -> Figure:
    """The weighted risk against what the first member keeps, with its lowest point."""
    kept = frontier.kept_shares
    points = np.column_stack([kept, frontier.objective(weight)])
    lowest = star(tr("Best"), [best.kept, best.weighted(weight)], best.kept, time)
    traces = [rules(tr("Weighted risk"), points, kept, False), lowest]
    title = tr("Share of their own claim kept by {member}", member=plain(short(first)))
    x = charts.axis(title, tickformat=".3~p")
    return _chart(traces, x, charts.risk_axis(tr("Weighted risk"), **_NARROW), plain(first))
