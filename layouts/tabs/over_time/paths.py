"""Charts of one history: an account's balance, each jump marked by whose claim it was."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from layouts.components.markup import Node, el, embed
from layouts.components.parts import captioned_chart, legend
from layouts.tabs.over_time import parts
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import periods
from pool_model.reporting import charts
from pool_model.reporting.charts import Figure
from pool_model.scenario.model import Scenario
from pool_model.simulation.history import History, Track
from pool_model.statement.words import date
from pool_model.support.arrays import Flags, Floats

MOST_DRAWN = 600
_MOST_BOLD = 120  # with more claims than this, bold jumps would hide the line
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "star")
_SIGNS = dict(zip((*_SYMBOLS, "circle-open", "square-open"), "●■◆▲▼★○□", strict=True))
_DASHES = ("solid", "dot", "dashdot")
_LEFT = "middle left"  # untranslated: a plotly setting
_DAY_MS = 86_400_000
# In figures, since plotly names the months only in English.
_DATE_TICKS = [
    {"dtickrange": [None, 27 * _DAY_MS], "value": "%d/%m"},
    {"dtickrange": [27 * _DAY_MS, None], "value": "%m/%Y"},
]
_Span = tuple[int, int] | None  # to show time as dates: the first day, and the day after the last
_CAPTIONS = (
    (Message("{member}, alone"), Message("{member}, alone: balance over time")),
    (Message("{member}, pooled"), Message("{member}, pooled: balance over time")),
)


class _ClaimSource(NamedTuple):
    """The claims that are drawn in one style: a member's, all the others', or common shocks."""

    name: str
    claims: Flags
    colour: str
    dash: str
    symbol: str


def _sources(scenario: Scenario, history: History) -> Iterator[_ClaimSource]:
    for place, row in enumerate(history.members):
        style = charts.COLOURS[place], _DASHES[place % len(_DASHES)], _SYMBOLS[place]
        yield _ClaimSource(scenario.members[row].name, history.source == row, *style)
    shocks = history.source == len(scenario.members)
    others = ~np.isin(history.source, history.members) & ~shocks
    if others.any():
        yield _ClaimSource(tr("Other members"), others, "#8792a3", "solid", "circle-open")
    if shocks.any():
        yield _ClaimSource(tr("Common shock"), shocks, charts.INK, "solid", "square-open")


def _jumps(source: _ClaimSource, x: Floats, track: Track) -> dict[str, Any]:
    own, count = source.claims & (track.paid > 0), np.count_nonzero(track.paid)
    bold = count <= _MOST_BOLD
    y = np.column_stack([track.before[own], track.after[own], np.full(own.sum(), np.nan)])
    sizes = [0, 7 if count <= _MOST_BOLD / 3 else 4, 0] * len(y)
    marker = {"symbol": source.symbol, "size": sizes, "opacity": 1, "line": {"width": 0}}
    times, width = np.repeat(x[own], 3), 2.5 if bold else 1
    trace = charts.line(source.name, times, y.ravel(), source.colour, width, dash=source.dash)
    balance = tr("Balance {amount}", amount="%{y:,.4~r}")
    origin = tr("Claim from {member}", member="%{fullData.name}")
    trace["hovertemplate"] = f"{balance}<extra>{origin}</extra>"
    return trace | ({"mode": "lines+markers", "marker": marker} if bold else {})


def path_chart(
    scenario: Scenario, history: History, place: int, side: int, span: _Span = None
) -> Figure:
    """The account of history.members[place], alone (side 0) or pooled.

    In each trace x ascends, which lets the player cut it off at any moment.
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
    colour = parts.SIDE_COLOURS[side]
    traces = [charts.line(tr("Balance"), times, balances, colour, 1.5, hoverinfo="skip")]
    traces += [_jumps(source, x, track) for source in _sources(scenario, history)]
    if track.ruin is not None:
        at = [track.ruin]
        outline = {"color": "white", "width": 1}
        cross = {"symbol": "x", "size": 13, "color": charts.HARM, "line": outline}
        mark = charts.line(tr("Ruin"), x[at], track.after[at], charts.HARM, text=[tr("Ruin")])
        mark |= {"textposition": _LEFT, "textfont": {"color": charts.HARM}}
        mark |= {"mode": "markers+text", "marker": cross, "hoverinfo": "skip", "cliponaxis": False}
        traces.append(mark)
    ranges = [(each.lowest, each.highest) for each in both]
    title = tr("Date") if span else parts.in_periods(tr("Time"), scenario)
    time = charts.axis(title, type="date" if span else "linear", range=[start, end], showgrid=False)
    if span:
        time["tickformatstops"] = _DATE_TICKS
    return parts.balance_figure(scenario, traces, time, ranges, side, hovermode="closest")


def _ruined(scenario: Scenario, history: History, ruin: int, span: _Span) -> Node:
    """When an account is ruined. The player hides this until then."""
    time = float(history.time[ruin])
    if span:
        day = span[0] + int(time / history.horizon * (span[1] - span[0]))
        return el("small", tr("✕ Ruined on {date}", date=date(day)), cls="bad")
    text = tr("✕ Ruined after {time}", time=periods(time, scenario.period, 3))
    return el("small", text, cls="bad", data_from=charts.rounded([time], 7)[0])


def side_by_side(scenario: Scenario, history: History, span: _Span = None) -> list[Node]:
    """A row for each member followed: alone, and pooled."""
    drawn = []
    for place, row in enumerate(history.members):
        name = scenario.members[row].name
        for side, (title, description) in enumerate(_CAPTIONS):
            figure = path_chart(scenario, history, place, side, span)
            if place + 1 < len(history.members):
                # The charts stand one above another, so the last row names the axis for all.
                figure["layout"]["xaxis"]["title"]["text"] = ""
                figure["layout"]["margin"]["b"] = 18
            caption = el("strong", *embed(title, member=el("bdi", name, title=name)))
            ruin = (history.alone, history.pooled)[side][place].ruin
            note = None if ruin is None else _ruined(scenario, history, ruin, span)
            drawn.append(captioned_chart([caption, note], description(member=name), figure))
    keys = [
        (f"{_SIGNS[each.symbol]} {each.name}", each.colour, f"{each.dash} thick")
        for each in _sources(scenario, history)
    ]
    key = legend(keys, el("span", tr("Each drop is a claim from")))
    return [key, el("div", *drawn, cls="chart-grid time-paths")]
