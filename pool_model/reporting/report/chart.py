"""The report's charts, as inline SVG. They hold numbers only: users' text stands beside them."""

# untranslated: the strings here are SVG

import numpy as np
from markupsafe import Markup, escape

from pool_model.language import tr
from pool_model.reporting.comparison import DotScale
from pool_model.reporting.ruin_plot import RuinPlot
from pool_model.support.arrays import Floats

_DOTS = '<svg class="dots" viewBox="-8 0 120 14" aria-hidden="true">'
_WIDTH, _HEIGHT = 340, 168
_LEFT, _RIGHT, _TOP, _BOTTOM = 50, 318, 8, 150


def curves(plot: RuinPlot) -> Markup:
    """The Design tab's chart: of a member alone and under a rule, or of the fund."""

    def x(reserves: Floats | float) -> Floats:
        return np.asarray(_LEFT + (_RIGHT - _LEFT) * plot.x.place(reserves)).round(1)

    def y(risks: Floats | float) -> Floats:
        return np.round(_BOTTOM - (_BOTTOM - _TOP) * np.clip(plot.y.place(risks), 0, 1), 1)

    def shape(tag: str, kind: str, reserves: Floats, risks: Floats) -> str:
        points = " ".join(map("{:g},{:g}".format, x(reserves), y(risks)))
        return f'<{tag} class="{kind}" points="{points}"/>'

    title = escape(tr("Risk of ruin (log)") if plot.y.log else tr("Risk of ruin"))
    parts = [f'<text transform="translate(9 {(_TOP + _BOTTOM) / 2:g}) rotate(-90)">{title}</text>']
    parts += [shape("polygon", "gain" if safer else "harm", *area) for safer, *area in plot.areas()]
    for number, (risk, text) in enumerate(plot.y_ticks):
        kind = "grid" if number else "acceptable"
        parts.append(f'<path class="{kind}" d="M{_LEFT} {y(risk):g}H{_RIGHT}"/>')
        parts.append(f'<text class="y" x="{_LEFT - 4}" y="{y(risk) + 3:g}">{text}</text>')
    parts.append(f'<path class="axis" d="M{_LEFT} {_BOTTOM}H{_RIGHT}"/>')
    for reserve, text in plot.x_ticks:
        parts.append(f'<path class="axis" d="M{x(reserve):g} {_BOTTOM}v3"/>')
        parts.append(f'<text x="{x(reserve):g}" y="{_BOTTOM + 14}">{text}</text>')
    kinds, own = ["alone", "pooled"][-len(plot.accounts) :], x(plot.accounts[0].reserve)
    for kind, risks in zip(kinds, plot.risks, strict=True):
        inside = (plot.y.low <= risks) & (risks <= plot.y.high)
        parts.append(shape("polyline", kind, plot.reserves[inside], risks[inside]))
    for kind, risk, label in zip(kinds, plot.points, plot.labels, strict=True):
        side, right, down = ("end", -4, 11) if label.under else ("start", 4, -4)
        parts.append(f'<circle class="{kind}" cx="{own:g}" cy="{y(risk):g}" r="3"/>')
        parts.append(
            f'<text class="own" style="text-anchor:{side};fill:var(--{kind})" x="{own + right:g}" '
            f'y="{y(label.at) + down:g}">{escape(label.text)}</text>'
        )
    name = tr("{name}: risk of ruin by starting reserve", name=plot.accounts[0].name)
    return Markup('<svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg>').format(
        _WIDTH, _HEIGHT, name, Markup("".join(parts))
    )


def dots(scale: DotScale, alone: float, pooled: float) -> Markup:
    """Two risks on one line, with the acceptable risk, for the table that gives them in figures."""
    start, end, target = map(scale.place, (alone, pooled, scale.target))
    return Markup(
        f'{_DOTS}<path class="target" d="M{target} 0v14"/><path class="axis" d="M{start} 7H{end}"/>'
        f'<circle class="open" cx="{start}" cy="7" r="3.2"/>'
        f'<circle class="pooled" cx="{end}" cy="7" r="2.8"/></svg>'
    )


def dot_axis(scale: DotScale) -> Markup:
    ticks = (Markup('<text x="{}" y="11">{}</text>').format(*tick) for tick in scale.ticks)
    return Markup(_DOTS + "{}</svg>").format(Markup().join(ticks))
