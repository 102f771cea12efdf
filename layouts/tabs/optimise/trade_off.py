"""The trade-off between two members: a chart whose points are rules to adopt."""

from collections.abc import Sequence

import numpy as np

from layouts.components.markup import Node, button, el, embed, sentences
from layouts.components.parts import chart, member_options
from layouts.tabs.optimise import figures
from layouts.tabs.optimise.figures import mark, short
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import risk, share
from pool_model.optimisation.frontier import Frontier
from pool_model.optimisation.outcome import SearchOutcome
from pool_model.optimisation.session import SearchProgress
from pool_model.reporting.charts import Figure
from pool_model.scenario.model import Rule, Scenario
from pool_model.support.arrays import Floats

RULE_NAME = Message("From the trade-off")
_BEST = Message("At these weights it is best that {member} keep {share} of their own claim.")
_AGREED = Message("These two do not compete: one rule is the best for both.")
_EFFICIENT = Message(
    "From {low} to {high} a rule is efficient: one member can gain only if the other loses."
)
_TRADED = Message("Each point is an admissible rule in which one can gain only if the other loses.")


def _chart(figure: Figure, label: str) -> Node:
    return chart(figure, label, key=label)


def _both(names: Sequence[str], risks: Floats | Sequence[float]) -> str:
    return ", ".join(f"{short(n)} {risk(r, r == 1)}" for n, r in zip(names, risks, strict=True))


def _chooser(points: dict[float, str]) -> Node:
    """A menu of the chart's points, for those who use the keyboard."""
    listed = [el("option", text, value=repr(key)) for key, text in points.items()]
    return el(
        "div",
        el("label", tr("Click a point, or choose one"), el("select", *listed, id="optimise-point")),
        button(tr("Use this rule"), data_adopt="point"),
        cls="row",
        key="chooser",
    )


def no_rule(why: str) -> list[Node]:
    return [el("h2", tr("No admissible rule for these two members")), el("p", why)]


def of_two(
    scenario: Scenario, frontier: Frontier, weight: float, rule: Rule, now: Floats, alone: Floats
) -> list[Node]:
    """The figure of section 5.2 in Denuit, Flores-Contró and Robert (2026)."""
    names, best = [member.name for member in scenario.members], frontier.best(weight)
    marks = mark("alone", tr("Alone"), alone), mark("current", rule.name, now)
    efficient = frontier.retentions[frontier.efficient]
    first, second = map(short, names)
    low, high = share(efficient[0]), share(efficient[-1])
    unlike_search = rule.pinned or np.any(best.risks > alone * (1 + 1e-6))
    summary = sentences(
        _BEST(member=first, share=share(best.retention)),
        _AGREED() if low == high else _EFFICIENT(low=low, high=high),
        tr("Unlike the search, this figure heeds no pins and protects nobody.")
        if unlike_search
        else None,
    )
    slider = el(
        "input",
        type="range",
        id="optimise-weight",
        min=0,
        max=100,
        value=round(100 * weight),
        data_names=names,
        aria_label=tr("Weight on {member}", member=first),
        aria_valuetext=share(weight),
    )
    weights = [f"{first} {share(weight)}", f"{second} {share(1 - weight)}"]
    pairs = figures.frontier_chart(names, frontier, best, *marks)
    objective = figures.objective_chart(names[0], frontier, weight, best)
    points = {best.retention: tr("Best at these weights: {risks}", risks=_both(names, best.risks))}
    for point in frontier.points:
        text = tr(
            "Keep {share}: {risks}", share=share(point.retention), risks=_both(names, point.risks)
        )
        points.setdefault(point.retention, text)
    return [
        el("h2", tr("Every admissible rule for these two members")),
        el("p", summary),
        el("div", tr("Weights"), slider, el("span", ", ".join(weights)), cls="row", key="weight"),
        el(
            "div",
            _chart(pairs, tr("The pairs of risks that a rule can give")),
            _chart(objective, tr("The weighted risk, by the share kept")),
            cls="halves",
            key="charts",
        ),
        _chooser(points),
    ]


def of_many(
    scenario: Scenario,
    pair: tuple[int, int],
    rule: Rule,
    found: tuple[SearchProgress, SearchOutcome] | None,
) -> list[Node]:
    def picker(side: int, label: str) -> Node:
        return el(
            "select", *member_options(scenario), value=pair[side], data_side=side, aria_label=label
        )

    title = el("h2", tr("What one member's safety costs another"))
    first, second = picker(0, tr("First member")), picker(1, tr("Second member"))
    pickers = embed(Message("{first} and {second}"), first=first, second=second)
    head = el("div", title, *pickers, cls="card-head", key="head")
    if not (found and found[0].trace and found[0].trace.options):
        return [head, el("p", tr("The trade-off is drawn after the search."), cls="muted")]
    options, outcome, rows = found[0].trace.options, found[1], list(pair)
    names = [scenario.members[row].name for row in rows]
    risks, best = np.array([option.risks for option in options]), outcome.best.risks[rows]
    traces = [
        figures.rules(tr("Efficient for these two"), risks, risks[:, 0]),
        mark("current", rule.name, outcome.risks_before[rows]),
        mark("best", tr("Best found"), best, float(best[0])),
    ]
    others = tr("The others count for nothing here, and may be harmed.")
    if outcome.scorer.goal.protects:
        others = tr("The others count for nothing here, and end no worse off than alone.")
    agreed = found[0].done and len({_both(names, pair) for pair in risks}) == 1
    summary = sentences(_AGREED() if agreed else _TRADED(), others)
    return [
        head,
        el("p", summary),
        _chart(figures.pairs_chart(names, traces), tr("The two members' risks under each rule")),
        _chooser({option.risks[0]: _both(names, option.risks) for option in options}),
    ]
