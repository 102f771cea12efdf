"""The answer: the headline, the table of verdicts, the legend and the frames of the charts."""

from collections.abc import Callable, Sequence
from typing import Any, Literal

from layouts.components.markup import Node, button, el
from layouts.components.parts import captioned_chart, legend_key, pair, table
from pool_model.evaluation.accounts import AccountResult
from pool_model.language.phrases import share
from pool_model.reporting import charts, sentences
from pool_model.reporting.charts import Figure
from pool_model.reporting.ruin_chart import other_style
from pool_model.reporting.standing import Standing
from pool_model.reporting.terms import NO_PROOF_WITHIN_HORIZON, own_risk, reserve_needed
from pool_model.scenario.model import Scenario

ALL_DRAWN, FIRST_DRAWN, MOST_DRAWN = 5, 3, 9
Column = Literal["name", "risk", "needed", "verdict"]
Sort = tuple[Column, bool]
_ORDERS: dict[Column, Callable[[Standing], Any]] = {
    "name": lambda member: member.name.casefold(),
    "risk": lambda member: -member.risks[1],
    "needed": lambda member: (member.needed is not None, -(member.needed or 0)),
    "verdict": lambda member: member.rank,
}
_RISK = "The chance that a household's balance falls below zero, from its own reserve (ψ)"
_NEEDED = "The least reserve that brings a household's risk of ruin down to the acceptable risk"


def answer(
    scenario: Scenario,
    horizon: float | None,
    warnings: Sequence[str],
    standings: Sequence[Standing],
    drawn: Sequence[str],
    sort: Sort | None,
) -> list[Node]:
    headline = sentences.within(horizon, scenario) + sentences.headline(standings, scenario)
    return [
        el("h2", headline, id="headline", aria_live="polite"),
        *(el("p", warning, cls="callout bad") for warning in warnings),
        _table(scenario, standings, drawn, sort),
        *([el("small", NO_PROOF_WITHIN_HORIZON)] if horizon is not None else []),
    ]


def under_way(done: int, total: int) -> list[Node]:
    bar = el("progress", max=total, value=done, aria_label="Members done")
    return [el("h2", f"Working: {done} of {total} members done.", id="headline"), bar]


def _table(
    scenario: Scenario, standings: Sequence[Standing], drawn: Sequence[str], sort: Sort | None
) -> Node:
    many = len(standings) > ALL_DRAWN
    sort = sort or (("verdict", False) if many else None)
    rows = list(enumerate(standings))
    if sort:
        order = _ORDERS[sort[0]]
        rows.sort(key=lambda row: order(row[1]), reverse=sort[1])
    titles: dict[Column, tuple[str, str | None]] = {
        "name": ("Member", "Tick a member to draw their chart" if many else None),
        "risk": ("Risk of ruin, alone → pooled", _RISK),
        "needed": (f"Reserve for {share(scenario.target_risk)} risk", _NEEDED),
        "verdict": ("Verdict", None),
    }
    heads = [_head(column, *title, sort) for column, title in titles.items()]
    body = [_row(index, member, drawn if many else None) for index, member in rows]
    return el("div", table(heads, body, id="verdicts"), cls="scroll" if many else None)


def _head(column: Column, title: str, tip: str | None, sort: Sort | None) -> Node:
    here = sort is not None and sort[0] == column
    turned = here and sort is not None and sort[1]
    return el(
        "th",
        button(title, cls="quiet", title=tip, data_set={"sort": [column, here and not turned]}),
        scope="col",
        cls="number" if column in ("risk", "needed") else None,
        aria_sort=("descending" if turned else "ascending") if here else None,
    )


def _row(index: int, member: Standing, drawn: Sequence[str] | None) -> Node:
    name = el("bdi", member.name, title=member.name)
    if drawn is not None:
        ticked = member.name in drawn
        full = not ticked and len(drawn) >= MOST_DRAWN
        box = el("input", type="checkbox", checked=ticked, disabled=full, data_chart=member.name)
        name = el("label", box, name)
    pairs = [
        el("td", pair(*said), cls="number") for said in (member.said_risks, member.said_needed)
    ]
    why = button(
        "Why?",
        cls="link",
        aria_label=f"Why? {member.name}",
        data_dialog={"kind": "why", "member": index},
    )
    verdict = el("span", f"{sentences.SIGNS[member.tone]} {member.verdict}", cls=member.tone)
    return el("tr", el("th", name, scope="row"), *pairs, el("td", verdict, " ", why), key=index)


def legend(scenario: Scenario, rule: int, log: bool) -> list[Node]:
    others = [other.name for index, other in enumerate(scenario.rules) if index != rule]
    lines = [
        ("Alone", charts.ALONE, "dash"),
        (scenario.rules[rule].name, charts.POOLED, "solid thick"),
        *((name, *other_style(position)) for position, name in enumerate(others)),
    ]
    scale = el("label", el("input", type="checkbox", id="log-scale", checked=log), "Log scale")
    return [*(legend_key(*line) for line in lines), scale]


def chart_frame(name: str, figure: Figure | Literal[True], key: str, note: str = "") -> Node:
    """A figure of True is one that the page has drawn already."""
    subject = "risk of ruin by starting reserve"
    title = f"{name}: {subject}"
    download = button(
        "PNG",
        cls="link",
        aria_label=f"PNG of the chart for {name}",
        data_png=True,
        data_name=name,
        data_title=charts.plain(f"{name[:40]}…: {subject}" if len(name) > 41 else title),
    )
    return captioned_chart([el("bdi", name), el("small", note), download], title, figure, key)


def fund_note(scenario: Scenario, fund: AccountResult) -> str:
    target = share(scenario.target_risk)
    return f"risk {own_risk(fund)}; reserve for {target}: {reserve_needed(fund)}"


def chart_area(frames: Sequence[Node]) -> list[Node]:
    note = "Dots: own reserve. Shaded: safer than alone. Hatched: worse. "
    zoom = el("span", "Drag to zoom; double-click to go back.", cls="if-mouse")
    return [el("div", *frames, cls="chart-grid"), el("small", note, zoom)]
