"""The answer: the headline, the table of verdicts, the legend and the frames of the charts."""

from collections.abc import Callable, Sequence
from typing import Any, Literal

from layouts.components.markup import Node, button, el
from layouts.components.parts import captioned_chart, legend_key, pair, table
from pool_model.evaluation.accounts import AccountResult
from pool_model.evaluation.summary import MemberSummary
from pool_model.language import Message, tr
from pool_model.language.phrases import share
from pool_model.reporting import charts, verdicts
from pool_model.reporting.charts import Figure
from pool_model.reporting.ruin_chart import other_style
from pool_model.reporting.terms import NO_PROOF_WITHIN_HORIZON, own_risk, reserve_needed
from pool_model.scenario.model import Scenario

ALL_DRAWN, FIRST_DRAWN, MOST_DRAWN = 5, 3, 9
Column = Literal["name", "risk", "needed", "verdict"]
# The column that the table is sorted by, and whether in reverse.
Sort = tuple[Column, bool]
_ORDERS: dict[Column, Callable[[MemberSummary], Any]] = {
    "name": lambda member: member.name.casefold(),
    "risk": lambda member: -member.pooled.at_reserve,
    "needed": lambda m: (m.pooled.reserve_advised is not None, -(m.pooled.reserve_advised or 0)),
    "verdict": verdicts.rank,
}
_RISK = Message("The chance that a household's balance falls below zero, from its own reserve (ψ)")
_NEEDED = Message(
    "The least reserve that brings a household's risk of ruin down to the acceptable risk"
)


def answer(
    scenario: Scenario,
    warnings: Sequence[str],
    members: Sequence[MemberSummary],
    drawn: Sequence[int],
    sort: Sort | None,
) -> list[Node]:
    """The headline, what to know before trusting it, and the table."""
    return [
        el("h2", verdicts.headline(members, scenario), id="headline", aria_live="polite"),
        *(el("p", warning, cls="callout bad") for warning in warnings),
        _table(scenario, members, drawn, sort),
        *([el("small", NO_PROOF_WITHIN_HORIZON())] if members[0].alone.horizon else []),
    ]


def under_way(done: int, total: int) -> list[Node]:
    bar = el("progress", max=total, value=done, aria_label=tr("Members done"))
    return [
        el(
            "h2",
            tr("Working: {done} of {total} members done.", done=done, total=total),
            id="headline",
        ),
        bar,
    ]


def _table(
    scenario: Scenario, members: Sequence[MemberSummary], drawn: Sequence[int], sort: Sort | None
) -> Node:
    many = len(members) > ALL_DRAWN
    sort = sort or (("verdict", False) if many else None)
    rows = list(enumerate(members))
    if sort:
        order = _ORDERS[sort[0]]
        rows.sort(key=lambda row: order(row[1]), reverse=sort[1])
    titles: dict[Column, tuple[str, str | None]] = {
        "name": (tr("Member"), tr("Tick a member to draw their chart") if many else None),
        "risk": (tr("Risk of ruin, alone → pooled"), _RISK()),
        "needed": (tr("Reserve for {target} risk", target=share(scenario.target_risk)), _NEEDED()),
        "verdict": (tr("Verdict"), None),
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


def _row(index: int, member: MemberSummary, drawn: Sequence[int] | None) -> Node:
    name = el("bdi", member.name, title=member.name)
    if drawn is not None:
        full = index not in drawn and len(drawn) >= MOST_DRAWN
        box = el(
            "input", type="checkbox", checked=index in drawn, disabled=full, data_chart=member.name
        )
        name = el("label", box, name)
    pairs = [
        el("td", pair(say(member.alone), say(member.pooled)), cls="number")
        for say in (own_risk, reserve_needed)
    ]
    why = button(
        tr("Why?"),
        cls="link",
        aria_label=tr("Why? {name}", name=member.name),
        data_dialog={"kind": "why", "member": index},
    )
    verdict = el("span", verdicts.marked_verdict(member), cls=verdicts.tone(member))
    return el("tr", el("th", name, scope="row"), *pairs, el("td", verdict, " ", why), key=index)


def legend(scenario: Scenario, rule: int, log: bool) -> list[Node]:
    others = [other.name for index, other in enumerate(scenario.rules) if index != rule]
    lines = [
        (tr("Alone"), charts.ALONE, "dash"),
        (scenario.rules[rule].name, charts.POOLED, "thick"),
        *((name, *other_style(position)) for position, name in enumerate(others)),
    ]
    scale = el("label", el("input", type="checkbox", id="log-scale", checked=log), tr("Log scale"))
    return [*(legend_key(*line) for line in lines), scale]


def chart_frame(name: str, figure: Figure | Literal[True], key: str, note: str = "") -> Node:
    """A chart under its caption. A figure of True is one that the page has drawn already."""
    title = Message("{name}: risk of ruin by starting reserve")
    download = button(
        "PNG",
        cls="link",
        aria_label=tr("PNG of the chart for {name}", name=name),
        data_png=True,
        data_name=name,
        data_title=charts.plain(title(name=f"{name[:40]}…" if len(name) > 41 else name)),
    )
    return captioned_chart(
        [el("bdi", name), el("small", note), download], title(name=name), figure, key
    )


def fund_note(scenario: Scenario, fund: AccountResult) -> str:
    figures = {
        "risk": own_risk(fund),
        "target": share(scenario.target_risk),
        "sum": reserve_needed(fund),
    }
    return tr("risk {risk}; reserve for {target}: {sum}", **figures)


def chart_area(frames: Sequence[Node]) -> list[Node]:
    note = tr("Dots: own reserve. Shaded: safer than alone. Hatched: worse.")
    zoom = el("span", tr("Drag to zoom; double-click to go back."), cls="if-mouse")
    return [el("div", *frames, cls="chart-grid"), el("small", note, " ", zoom)]
