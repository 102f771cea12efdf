"""The lessons' charts, as far as the other tabs do not have them already."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from layouts.components.markup import Node, el
from layouts.components.parts import side_keys, table
from layouts.tabs.learn.lesson import LessonChart
from layouts.tabs.optimise import figures as trade_off
from pool_model.evaluation.accounts import MemberResult, RuleResult
from pool_model.evaluation.result import Evaluation
from pool_model.language import phrases
from pool_model.language.messages import tr
from pool_model.optimisation.frontier import Frontier, Point
from pool_model.reporting import charts, terms
from pool_model.reporting.ruin_chart import ruin_chart
from pool_model.reporting.ruin_plot import plot_of
from pool_model.reporting.verdicts import marked_verdict, tone
from pool_model.scenario.pool import Pool


def member(result: Evaluation, rule: int = 0, index: int = 0, title: str = "") -> LessonChart:
    """The Design tab's chart of a member. Even scales do not jump while a slider moves."""
    figure = ruin_chart(result.scenario, plot_of(result, rule, index, "even"), tr("Pooled"))
    found = result.member_summary(rule, index)
    note = el("span", marked_verdict(found), cls=tone(found))
    keys = [*side_keys(), (tr("Acceptable"), charts.ACCEPTABLE, "dot")]
    return LessonChart(title or found.name, figure, keys, note)


def shares(pool: Pool, rule: RuleResult, moved: tuple[int, int]) -> Node:
    """The matrix, with the share that the slider moves in a frame, and any over capacity in red."""
    names = [member.name for member in pool.scenario.members]
    over = rule.checks["capacity"].violated

    def cell(payer: int, claimant: int) -> Node:
        at, ceiling = (payer, claimant), pool.share_caps[payer, claimant]
        note = tr("max {share}", share=phrases.share_cap(ceiling)) if ceiling < 1 else None
        kinds = "number" + " over-capacity" * bool(over[at]) + " moved" * (at == moved)
        text = "▲ " * bool(over[at]) + phrases.capped_share(rule.matrix[at], ceiling, 2)
        return el("td", text, el("small", note), cls=kinds)

    heads = [el("th", name, scope="col", cls="number") for name in names]
    rows = [
        el("tr", el("th", name, scope="row"), *(cell(payer, each) for each in range(len(names))))
        for payer, name in enumerate(names)
    ]
    return table([el("th", tr("Paid by")), *heads], rows, tr("Who pays what, of a claim from…"))


def dot(x: Sequence[float], y: Sequence[float], colour: str) -> dict[str, object]:
    marker = {"size": 11, "color": colour}
    more = {"mode": "markers", "marker": marker, "hoverinfo": "skip", "cliponaxis": False}
    return charts.line(tr("Now"), x, y, colour) | more


def _keys(traces: Sequence[Any]) -> list[tuple[str, str, str]]:
    return [(trace["name"], trace["line"]["color"], trace["line"]["dash"]) for trace in traces]


def reserve_by_size(
    sizes: Sequence[float],
    curves: Mapping[str, Sequence[float]],
    now: float,
    top: float,
    result: MemberResult,
) -> LessonChart:
    """The reserve needed against the number of households. The dot is on the last curve."""
    traces = [
        charts.side_line(side, name, sizes, needed, hovertemplate="%{y:.3~r}")
        for side, (name, needed) in enumerate(curves.items(), 2 - len(curves))
    ]
    chosen = list(curves.values())[-1][sizes.index(now)]
    ticks = [size for size in sizes if np.log10(size) % 1 == 0]
    x = charts.axis(tr("Households in the pool"), type="log", tickvals=ticks, tickformat=",d")
    y = charts.axis(tr("Reserve needed by each"), range=[0, 1.05 * top])
    figure = charts.figure([*traces, dot([now], [chosen], charts.POOLED)], x, y)
    alone, pooled = map(terms.reserve_needed, (result.alone, result.pooled))
    title = tr("Reserve for {risk} risk", risk=phrases.share(result.alone.target_risk))
    note = el("span", tr("{alone} alone, {pooled} pooled", alone=alone, pooled=pooled))
    return LessonChart(title, figure, _keys(traces), note)


def payments(rule: RuleResult, top: float) -> LessonChart:
    """What each member claims and what they pay, beside what they pay in."""
    names = [result.alone.name for result in rule.members]
    keys = [(tr("Claims"), "#aab2be", "thick"), (tr("Pays"), charts.POOLED, "thick")]
    outgo = np.array([[m.alone.account.outgo, m.pooled.account.outgo] for m in rule.members])
    labels = {"texttemplate": "%{y}", "textposition": "inside", "textangle": 0}
    bars = [
        {"type": "bar", "name": name, "x": names, "y": charts.rounded(values, 3)}
        | {"marker": {"color": colour}, **labels}
        for (name, colour, _), values in zip(keys, outgo.T, strict=True)
    ]
    incomes = [
        {"type": "line", "x0": place - 0.45, "x1": place + 0.45, "y0": income, "y1": income}
        | {"line": {"color": charts.FUND, "width": 3, "dash": "dot"}}
        for place, income in enumerate(result.alone.account.income for result in rule.members)
    ]
    y = charts.axis(tr("A year, on average"), range=[0, 1.05 * top])
    figure = charts.figure(bars, charts.axis(""), y, shapes=incomes)
    keys.append((tr("Contribution"), charts.FUND, "dot"))
    return LessonChart(tr("Who pays what"), figure, keys)


def both_risks(names: Sequence[str], frontier: Frontier, now: Point) -> LessonChart:
    """Each member's risk against what the first keeps, shaded between their favourite rules."""
    kept, styles = frontier.kept_shares, ((charts.POOLED, "solid"), (charts.COLOURS[0], "dash"))
    traces = [
        charts.line(name, kept, risks, colour, 3, dash=dash, hovertemplate="%{y:.1%}")
        for name, risks, (colour, dash) in zip(names, frontier.risks.T, styles, strict=True)
    ]
    traces += [dot([now.kept], [r], c) for r, (c, _) in zip(now.risks, styles, strict=True)]
    low, *_, high = kept[frontier.efficient].tolist()
    band = {"type": "rect", "x0": low, "x1": high, "yref": "paper", "y0": 0, "y1": 1}
    shape = band | {"fillcolor": charts.GAIN_FILL, "line": {"width": 0}, "layer": "below"}
    title = tr("Share that {member} keep", member=names[0])
    x = charts.axis(title, tickformat=".0%", showgrid=False)
    figure = charts.figure(traces, x, charts.risk_axis(rangemode="normal"), shapes=[shape])
    note = el("span", tr("Shaded: where they disagree"))
    return LessonChart(tr("Each member's risk"), figure, _keys(traces[:2]), note)


def frontier_of(names: Sequence[str], frontier: Frontier, now: Point) -> LessonChart:
    kept, risks, good = frontier.kept_shares, frontier.risks, frontier.efficient
    traces = [
        trade_off.rules(tr("Can be bettered"), risks, kept, False) | {"mode": "lines"},
        trade_off.rules(tr("Efficient"), risks[good], kept[good]) | {"mode": "lines"},
        trade_off.mark("current", tr("This rule"), now.risks),
    ]
    figure = trade_off.pairs_chart(names, traces)
    figure["layout"]["showlegend"] = False
    ends = 0.96 * risks[:, 0].min(), 1.03 * risks[:, 0].max()
    figure["layout"]["xaxis"]["range"] = charts.rounded(ends)
    keys = [(name, colour, "thick") for name, colour, _ in _keys(traces[:2])]
    note = el("span", tr("◇ marks this rule"))
    return LessonChart(tr("One risk against the other"), figure, keys, note)
