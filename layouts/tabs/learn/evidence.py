"""Lesson 9: few claims leave the figures in doubt, and the doubt is itself a risk."""

import math

from scipy.special import gammaincinv

from layouts.tabs.learn.lesson import Control, Lesson, LessonChart, LessonView
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount, share
from pool_model.reporting import charts
from pool_model.reporting.outlook import chance
from pool_model.scenario.defaults import new_rule
from pool_model.scenario.model import Scenario
from pool_model.scenario.validation import validate
from pool_model.simulation.outlook.figures import OutlookFigures, fund_outlook

_SEEN = (10, 20, 40, 80, 160, 400, 1000)
_RATE, _FEW = 20, 40


def _scheme(seen: float) -> Scenario:
    """Its reserve is safe if its figures are exact."""
    sizes = {"family": "gamma", "mean": 1000, "cv": 1}
    member = {"name": tr("Burial society"), "count": 100, "claim_rate": _RATE / 100}
    return validate(
        {
            "format_version": 2,
            "period": "year",
            "loading": 0.25,
            "baseline": "group",
            "periods_seen": seen / _RATE,
            "members": [member | {"severity": sizes, "reserve": 140, "claims_seen": int(seen)}],
            "rules": [new_rule()],
        }
    )


def _outlook(seen: float) -> OutlookFigures:
    return fund_outlook(_scheme(seen), None)


def _story() -> list[str]:
    return [
        tr(
            "A society has had {rate} claims a year, and has set its contributions and its "
            "reserve from that. The earlier lessons would call it safe.",
            rate=_RATE,
        ),
        tr(
            "But those years may have been lucky. If the true rate is higher, the contributions "
            "are too low, and they stay too low every year."
        ),
    ]


def _bars(
    labels: list[str], values: list[float], texts: list[str], mark: float, y: charts.Figure
) -> charts.Figure:
    """Bars that change colour above a dotted line."""
    colours = [charts.COLOURS[0] if value > mark else charts.POOLED for value in values]
    bars: charts.Figure = {"type": "bar", "x": labels, "y": charts.rounded(values), "text": texts}
    bars |= {"marker": {"color": colours}, "textposition": "outside", "hoverinfo": "skip"}
    line = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": mark, "y1": mark}
    dotted = line | {"line": {"color": charts.INK, "width": 2, "dash": "dot"}}
    return charts.figure([bars], charts.axis(""), y, shapes=[dotted])


def _view(seen: float) -> LessonView:
    figures = _outlook(seen)
    scenario, [(_, exact), (_, honest)] = figures.plan.scenario, figures.ladder
    low, high = (_RATE * float(gammaincinv(seen + 0.5, level)) / seen for level in (0.05, 0.95))
    rates = _bars(
        [tr("If they were unlucky"), tr("As recorded"), tr("If they were lucky")],
        [low, _RATE, high],
        [amount(rate, 2) for rate in (low, _RATE, high)],
        _RATE * (1 + scenario.loading),
        charts.axis(tr("Claims a year"), range=[0, 2 * _RATE]),
    )
    risks = _bars(
        [tr("If the figures are exact"), tr("As the records stand")],
        [exact.value, honest.value],
        [chance(exact), chance(honest)],
        scenario.target_risk,
        charts.risk_axis(range=[0, 0.5]),
    )
    paid_for, acceptable = tr("What the contributions pay for"), tr("Acceptable risk")
    headline = tr(
        "With {count} claims seen, the risk within five years is {honest}, not {exact}.",
        count=int(seen),
        honest=chance(honest),
        exact=chance(exact),
    )
    shown = [
        LessonChart(tr("What the true rate could be"), rates, [(paid_for, charts.INK, "dot")]),
        LessonChart(tr("Risk that the fund runs out"), risks, [(acceptable, charts.INK, "dot")]),
    ]
    return LessonView(scenario, headline, shown)


def _answer() -> str:
    figures = _outlook(_FEW)
    return tr(
        "No. Forty claims fix the rate only to about {error}, and the mean claim no better. That "
        "can use up the whole safety loading. For a risk of {target} the society needs a reserve "
        "of {needed}, not {held}. As its records grow, it can hold less.",
        error=share(1 / math.sqrt(_FEW), 2),
        target=share(figures.plan.scenario.target_risk),
        needed=amount(figures.fund.reserve_needed or 0, 2, up=True),
        held=amount(figures.fund.reserve),
    )


FEW_CLAIMS = Lesson(
    Message("Forty claims do not prove a fund safe"),
    Message("Few claims"),
    _story,
    (Control(Message("Claims seen"), _SEEN, _FEW),),
    _view,
    Message("The books show forty claims and a surplus. Is the fund safe?"),
    _answer,
    None,
)
