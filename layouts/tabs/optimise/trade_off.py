"""The trade-off between two members: a chart whose points are rules to adopt."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from layouts.components.markup import Node, button, el, embed, sentences
from layouts.components.parts import chart, member_options
from layouts.tabs.optimise import figures
from layouts.tabs.optimise.figures import mark, short
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import periods, risk, share
from pool_model.optimisation.frontier import Points
from pool_model.optimisation.rule_outlooks import clearly_higher
from pool_model.optimisation.session import SearchOutcome
from pool_model.outlooks.projection import horizon_of
from pool_model.reporting.terms import drawn_risk
from pool_model.scenario.model import Rule, Scenario
from pool_model.support.arrays import Flags, Floats

RULE_NAME = Message("From the trade-off")
_BEST = Message("At these weights it is best that {member} keep {share} of their own claim.")
_AGREED = Message("These two do not compete: one rule is the best for both.")
_EFFICIENT = Message(
    "From {low} to {high} a rule is efficient: one member can gain only if the other loses."
)
_TRADED = Message(
    "Lowering the risk for {first} from {high} to {low} raises it for {second} from {rises_from} "
    "to {rises_to}."
)
_NO_TRADE = Message("Next to nothing: one rule is about the best for both of these two.")
# A change counts if it is this part of the risk, and of the acceptable risk.
_LEAST_PART = 0.02


@dataclass(frozen=True)
class RiskMeasure:
    """How to read a chart's risks: as the outlook's, from so many `histories`, or as ruin ever."""

    scenario: Scenario
    histories: int | None = None

    @property
    def time(self) -> str:
        return periods(horizon_of(self.scenario), self.scenario.period) if self.histories else ""

    def text(self, value: float) -> str:
        if self.histories:
            return drawn_risk(value, self.scenario.target_risk)
        return risk(value, value == 1)

    def both(self, names: Sequence[str], risks: Floats | Sequence[float]) -> str:
        return ", ".join(f"{short(n)} {self.text(r)}" for n, r in zip(names, risks, strict=True))

    def higher(self, risks: Floats, than: Floats) -> Flags:
        if self.histories:
            return clearly_higher(risks, than, self.histories)
        return risks > than * (1 + 1e-6)


def _chooser(points: dict[float, str]) -> Node:
    """A menu of the chart's points, for those who use the keyboard."""
    listed = [el("option", text, value=repr(key)) for key, text in points.items()]
    menu = el("select", *listed, id="optimise-point")
    use = button(tr("Use this rule"), data_adopt="point")
    label = el("label", tr("Click a point, or choose one"), menu)
    return el("div", label, use, cls="row", key="chooser")


def no_rule(why: str) -> list[Node]:
    return [el("h2", tr("No admissible rule for these two members")), el("p", why)]


def of_two(
    measure: RiskMeasure, frontier: Points, weight: float, rule: Rule, now: Floats, alone: Floats
) -> list[Node]:
    """The trade-off in a pool of two: every admissible rule, and the best for these weights.

    It is the figure of section 5.2 in Denuit, Flores-Contró and Robert (2026).
    """
    names, best = [member.name for member in measure.scenario.members], frontier.best(weight)
    title = el("h2", tr("Every admissible rule for these two members"))
    lowest, highest = frontier.risks.min(axis=0), frontier.risks.max(axis=0)
    if measure.histories and not measure.higher(highest, lowest).any():
        alike = tr("Within {time}, they all give much the same risks.", time=measure.time)
        return [title, el("p", alike, cls="muted")]
    marks = mark("alone", tr("Alone"), alone), mark("current", rule.name, now)
    efficient = frontier.kept_shares[frontier.efficient]
    first, second = map(short, names)
    low, high = share(efficient[0]), share(efficient[-1])
    said = [_BEST(member=first, share=share(best.kept))]
    said.append(_AGREED() if low == high else _EFFICIENT(low=low, high=high))
    if rule.pinned or measure.higher(best.risks, alone).any():
        said.append(tr("Unlike the search, this figure heeds no pins and protects nobody."))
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
    pairs = figures.frontier_chart(names, measure.time, frontier, best, *marks)
    objective = figures.objective_chart(names[0], measure.time, frontier, weight, best)
    drawn = [
        chart(pairs, tr("The pairs of risks that a rule can give"), key="pairs"),
        chart(objective, tr("The weighted risk, by the share kept"), key="objective"),
    ]
    points = {
        best.kept: tr("Best at these weights: {risks}", risks=measure.both(names, best.risks))
    }
    for point in frontier.points:
        risks = measure.both(names, point.risks)
        text = tr("Keep {share}: {risks}", share=share(point.kept), risks=risks)
        points.setdefault(point.kept, text)
    return [
        title,
        el("p", sentences(*said)),
        el("div", tr("Weights"), slider, el("span", ", ".join(weights)), cls="row", key="weight"),
        el("div", *drawn, cls="halves", key="charts"),
        _chooser(points),
    ]


def of_many(
    found: SearchOutcome, rule: Rule, measure: RiskMeasure, shown: Floats | None = None
) -> list[Node]:
    """A chart if the chosen two have something to trade, and else a sentence.

    For the outlook, `shown` has the two's risks now, under the best rule, and under each option.
    A point is always known by the first one's risk in the theory.
    """
    if not found.pair or found.stage == "search":
        return []
    scenario, rows = found.scorer.pool.scenario, list(found.pair)
    first, second = (
        el("select", *member_options(scenario), value=rows[side], data_side=side, aria_label=label)
        for side, label in enumerate([tr("First member"), tr("Second member")])
    )
    title = el("h2", tr("What one member's safety costs another"))
    pickers = embed(Message("{first} and {second}"), first=first, second=second)
    head = el("div", title, *pickers, cls="card-head", key="head")
    theory = np.array(
        [found.now.risks[rows], found.best.risks[rows], *(each.risks for each in found.options)]
    )
    shown = theory if shown is None else shown
    now, best, risks, keys = shown[0], shown[1], shown[2:], theory[2:, 0]
    if not _is_worth_drawing(risks, measure):
        return [head, el("p", tr("Not yet known.") if found.stage else _NO_TRADE(), cls="muted")]
    names = [scenario.members[row].name for row in rows]
    star = figures.star(tr("Best found"), best, theory.item(1, 0), measure.time)
    marks = mark("current", rule.name, now), star
    # A rule far from the curve would shrink it to a speck.
    middle, reach = (risks[0] + risks[-1]) / 2, 1.5 * np.ptp(risks, axis=0)
    curve = tr("Rules found") if measure.histories else tr("Efficient for these two")
    traces = [figures.rules(curve, risks, keys)]
    traces += compress(marks, (np.abs([now, best] - middle) <= reach).all(axis=1))
    (low, rises_to), (high, rises_from) = (
        map(measure.text, end) for end in risks[[0, -1]].tolist()
    )
    ends = {"high": high, "low": low, "rises_from": rises_from, "rises_to": rises_to}
    traded = _TRADED(first=short(names[0]), second=short(names[1]), **ends)
    others = tr("The chart leaves the other members out, and its rules may harm them.")
    # The search protects them in the theory only.
    if found.scorer.goal.protects and not measure.histories:
        others = tr("The other members may lose too, but end no worse off than alone.")
    label = tr("The two members' risks under each rule")
    drawn = chart(figures.pairs_chart(names, traces, measure.time), label, key=label)
    points = {key: measure.both(names, at) for key, at in zip(keys.tolist(), risks, strict=True)}
    return [head, el("p", el("strong", traded), " ", others), drawn, _chooser(points)]


def _is_worth_drawing(risks: Floats, measure: RiskMeasure) -> bool:
    """Whether both members' risks differ along the curve by enough to decide on."""
    least = _LEAST_PART * risks.max(axis=0, initial=measure.scenario.target_risk)
    if not (len(risks) and (np.ptp(risks, axis=0) > least).all()):
        return False
    # From one end to the other, the first one's risk must rise and the second's fall.
    ends = risks[[0, -1]]
    return not measure.histories or bool(
        measure.higher(ends[[1, 0], [0, 1]], ends[[0, 1], [0, 1]]).all()
    )
