"""Charts of one history: an account's balance, each jump marked by whose claim it was."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from layouts.components.markup import Child, Node, el
from layouts.components.parts import captioned_chart, legend
from layouts.tabs.over_time import parts
from pool_model.reporting import charts
from pool_model.reporting.charts import Figure
from pool_model.scenario.model import Scenario
from pool_model.simulation.history import History, Track
from pool_model.support.arrays import Flags, Floats

MOST_DRAWN = 600
_MOST_BOLD = 120  # with more claims than this, bold jumps would hide the line
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "star")
_SIGNS = dict(zip((*_SYMBOLS, "circle-open", "square-open"), "●■◆▲▼★○□", strict=True))
_DASHES = ("solid", "dot", "dashdot")
_DAY_MS = 86_400_000


class _Source(NamedTuple):
    name: str
    claims: Flags
    colour: str
    dash: str
    symbol: str


def _sources(scenario: Scenario, history: History) -> Iterator[_Source]:
    for place, row in enumerate(history.members):
        style = charts.COLOURS[place], _DASHES[place % len(_DASHES)], _SYMBOLS[place]
        yield _Source(scenario.members[row].name, history.source == row, *style)
    shocks = history.source == len(scenario.members)
    others = ~np.isin(history.source, history.members) & ~shocks
    if others.any():
        yield _Source("Other members", others, "#8792a3", "solid", "circle-open")
    if shocks.any():
        yield _Source("Common shock", shocks, charts.INK, "solid", "square-open")


def _jumps(source: _Source, x: Floats, track: Track) -> dict[str, Any]:
    own, count = source.claims & (track.paid > 0), np.count_nonzero(track.paid)
    bold = count <= _MOST_BOLD
    y = np.column_stack([track.before[own], track.after[own], np.full(own.sum(), np.nan)])
    marker = {
        "symbol": source.symbol,
        "size": [0, 7 if count <= _MOST_BOLD / 3 else 4, 0] * len(y),
        "opacity": 1,
        "line": {"width": 0},
    }
    trace = charts.line(
        source.name,
        np.repeat(x[own], 3),
        y.ravel(),
        source.colour,
        2.5 if bold else 1,
        dash=source.dash,
    )
    trace["hovertemplate"] = "Balance %{y:,.4~r}<extra>Claim from %{fullData.name}</extra>"
    return trace | ({"mode": "lines+markers", "marker": marker} if bold else {})


def path_chart(
    scenario: Scenario,
    history: History,
    place: int,
    side: int,
    span: tuple[int, int] | None = None,
) -> Figure:
    """The account of history.members[place], alone (side 0) or pooled.

    With `span`, the first day and the day after the last, time is shown as dates. In each trace x
    ascends, which lets the player cut it off at any moment.
    """
    both = history.alone[place], history.pooled[place]
    track = both[side]
    start, end = (span[0] * _DAY_MS, span[1] * _DAY_MS) if span else (0, history.horizon)
    x = start + history.time * ((end - start) / history.horizon)
    # Each jump has its own colour, so the line is drawn only between the claims.
    moved = (track.paid > 0) | (len(x) < history.total)
    gaps = np.full(moved.sum(), np.nan) if len(x) == history.total else track.after[moved]
    steps = np.column_stack([track.before[moved], gaps, track.after[moved]]).ravel()
    times, balances = [start, *np.repeat(x[moved], 3), end], [track.reserve, *steps, track.final]
    traces = [
        charts.line("Balance", times, balances, parts.SIDE_COLOURS[side], 1.5, hoverinfo="skip"),
        *(_jumps(source, x, track) for source in _sources(scenario, history)),
    ]
    if track.ruin is not None:
        at = [track.ruin]
        cross = {
            "symbol": "x",
            "size": 13,
            "color": charts.HARM,
            "line": {"color": "white", "width": 1},
        }
        label = {
            "text": ["Ruin"],
            "textposition": "middle left",
            "textfont": {"color": charts.HARM},
        }
        mark = charts.line("Ruin", x[at], track.after[at], charts.HARM) | label
        traces.append(
            mark
            | {"mode": "markers+text", "marker": cross, "hoverinfo": "skip", "cliponaxis": False}
        )
    ranges = [(each.lowest, each.highest) for each in both]
    title = "Date" if span else parts.in_periods("Time", scenario)
    time = charts.axis(title, type="date" if span else "linear", range=[start, end], showgrid=False)
    return parts.balance_figure(scenario, traces, time, ranges, side, hovermode="closest")


def side_by_side(
    scenario: Scenario,
    history: History,
    note: Callable[[int, int], Child],
    span: tuple[int, int] | None = None,
) -> list[Node]:
    """A row for each member followed. `note` gives the caption for a place and a side."""
    drawn = []
    for place, row in enumerate(history.members):
        for side, word in enumerate(parts.SIDES):
            name, how = scenario.members[row].name, f", {word.lower()}"
            figure = path_chart(scenario, history, place, side, span)
            if place + 1 < len(history.members):
                # The charts stand one above another, so the last row names the axis for all.
                figure["layout"]["xaxis"]["title"]["text"] = ""
                figure["layout"]["margin"]["b"] = 18
            caption = [el("strong", el("bdi", name, title=name), how), note(place, side)]
            drawn.append(captioned_chart(caption, f"{name}{how}: balance over time", figure))
    keys = [
        (f"{_SIGNS[each.symbol]} {each.name}", each.colour, f"{each.dash} thick")
        for each in _sources(scenario, history)
    ]
    return [
        legend(keys, el("span", "Each drop is a claim from")),
        el("div", *drawn, cls="chart-grid time-paths"),
    ]
