"""Lesson 10: the same money buys more safety if it is shared in the large claims."""

import numpy as np

from layouts.tabs.learn import figures, pools
from layouts.tabs.learn.lesson import Control, Lesson, LessonChart, LessonView
from pool_model.evaluation.result import Evaluation
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount, share
from pool_model.reporting import charts
from pool_model.reporting.sharing_chart import part_axis
from pool_model.reporting.terms import own_risk, reserve_needed
from pool_model.scenario.pool import Pool
from pool_model.scenario.sharing import borne
from pool_model.support.arrays import Floats

_RETENTIONS = (10_000, 20_000, 35_000, 50_000, 70_000, 100_000, 150_000, 250_000, 500_000)
_USUAL = 100_000
_SMALLEST = 0
# The pool's two rules, each with its line.
_LINES = (
    (Message("A part of every claim"), charts.COLOURS[0], "dash"),
    (Message("The large claims"), charts.POOLED, "solid"),
)


def _own_payments(pool: Pool, rule: int, claims: Floats) -> list[float]:
    """What the smallest mutual pays of each of these claims of its own."""
    chosen, whose = pool.scenario.rules[rule], np.array([_SMALLEST])
    matrix = pool.matrix(chosen)
    return [borne(matrix, chosen.retention, whose, one).item(_SMALLEST) for one in claims[:, None]]


def _part_shared(result: Evaluation) -> float:
    return result.pool.under(result.scenario.rules[1]).part_shared


def _ceiling(pool: Pool) -> float:
    return pool.scenario.members[_SMALLEST].severity.limit or 0


def _keys() -> list[tuple[str, str, str]]:
    return [(name(), colour, "thick" if dash == "solid" else dash) for name, colour, dash in _LINES]


def _payment_chart(pool: Pool, retention: float) -> LessonChart:
    top = _ceiling(pool)
    claims = np.union1d(np.linspace(0, top, 41), [retention])
    traces = [
        charts.line(name(), claims, _own_payments(pool, rule, claims), colour, 3, dash=dash)
        | {"hovertemplate": "%{y:,.0f}"}
        for rule, (name, colour, dash) in enumerate(_LINES)
    ]
    x = charts.axis(tr("Size of the claim"), hoverformat=",.0f")
    figure = charts.figure(traces, x, charts.axis(tr("It pays"), range=[0, top]))
    return LessonChart(tr("What it pays of a claim of its own"), figure, _keys())


def _risk_chart(now: Evaluation) -> LessonChart:
    """Both rules' risks by the money shared. They meet where all is shared, and where none is."""
    results = [Evaluation(pools.federation(retention)) for retention in (0, *_RETENTIONS)]
    parts, alone = [*map(_part_shared, results), 0], now.member_alone(_SMALLEST).at_reserve
    traces = []
    for rule, (name, colour, dash) in enumerate(_LINES):
        risks = [*(result.pooled(rule, _SMALLEST).at_reserve for result in results), alone]
        traces += [
            charts.line(name(), parts, risks, colour, 3, dash=dash, hovertemplate="%{y:.1%}"),
            figures.dot([_part_shared(now)], [now.pooled(rule, _SMALLEST).at_reserve], colour),
        ]
    figure = charts.figure(traces, part_axis(), charts.risk_axis())
    return LessonChart(tr("Its risk of ruin"), figure, _keys())


class LargeClaims(Lesson):
    title, short = Message("Keep the small claims, share the large"), Message("Large claims")
    question = Message("Both rules move the same money. Why is one so much safer?")
    controls = (Control(Message("Each keeps its claims up to"), _RETENTIONS, _USUAL),)

    def story(self) -> list[str]:
        pool = Pool(pools.federation(_USUAL))
        return [
            tr(
                "Eight mutuals form a union. A claim costs about {mean} on average, but can reach "
                "{most}. Each mutual wants to keep as much of its money as it can.",
                mean=amount(pool.mean_claim[_SMALLEST], 2, up=True),
                most=amount(_ceiling(pool)),
            ),
            tr(
                "They can share a part of every claim. Or each keeps its claims up to an amount, "
                "the retention, and they share only what is above it. Watch the smallest mutual."
            ),
        ]

    def view(self, retention: float) -> LessonView:
        result = Evaluation(pools.federation(retention))
        headline = tr(
            "Both rules share {part} of the money. The smallest mutual's risk is {every} with a "
            "part of every claim, and {large} with the large claims.",
            part=share(_part_shared(result), 2),
            every=own_risk(result.pooled(0, _SMALLEST)),
            large=own_risk(result.pooled(1, _SMALLEST)),
        )
        shown = [_payment_chart(result.pool, retention), _risk_chart(result)]
        return LessonView(result.scenario, headline, shown, rule=1)

    def answer(self) -> str:
        result = Evaluation(pools.federation(_USUAL))
        pool, largest = result.pool, np.array([_ceiling(result.pool)])
        every, large = (
            amount(float(f"{_own_payments(pool, rule, largest)[0]:.3g}")) for rule in (0, 1)
        )
        return tr(
            "Small claims even out by themselves. The danger is the rare large one. Of a claim of "
            "{most}, the mutual pays {every} if it shares {part}, but only {large} if it shares "
            "what is above {retention}. So a household needs a reserve of {low}, not {high}.",
            most=amount(largest[0]),
            every=every,
            large=large,
            part=share(_part_shared(result), 2),
            retention=amount(_USUAL),
            low=reserve_needed(result.pooled(1, _SMALLEST)),
            high=reserve_needed(result.pooled(0, _SMALLEST)),
        )
