"""The report's charts, as inline SVG. They hold numbers only: users' text stands beside them."""

# untranslated: the strings here are SVG

from dataclasses import dataclass

import numpy as np
from markupsafe import Markup, escape

from pool_model.evaluation.summary import AccountSummary, CurveTable
from pool_model.language import phrases, tr
from pool_model.reporting import charts
from pool_model.support.arrays import Floats
from pool_model.support.rounding import round_step

_WIDTH, _HEIGHT = 340, 168
_LEFT, _RIGHT, _TOP, _BOTTOM = 50, 318, 8, 150


@dataclass(frozen=True)
class _Frame:
    """Axes from zero to round ends."""

    x_ticks: Floats
    y_ticks: Floats

    def x(self, reserve: float) -> float:
        return round(float(_LEFT + (_RIGHT - _LEFT) * reserve / self.x_ticks[-1]), 1)

    def y(self, risk: float) -> float:
        return round(float(_BOTTOM - (_BOTTOM - _TOP) * risk / self.y_ticks[-1]), 1)

    def points(self, reserves: Floats, risks: Floats) -> str:
        return " ".join(
            f"{self.x(u):g},{self.y(r):g}" for u, r in zip(reserves, risks, strict=True)
        )


def curves(table: CurveTable, accounts: list[AccountSummary], rule: int | None) -> Markup:
    """Risk of ruin by starting reserve: of a member alone and under a rule, or of the fund."""
    kinds = ["fund"] if rule is None else ["alone", "pooled"]
    samples = [table.alone] if rule is None else [table.alone, table.pooled[rule]]
    spans = [0 if account.exact else account.span for account in accounts]
    # A large pool needs far less reserve than one household, and must not shrink to the axis.
    far, last = max(spans[-1], min(spans[0], 6 * spans[-1])), table.reserves[-1]
    highest = max(max(each.risks) for each in samples)
    frame = _Frame(_ticks(min(far or last, last), 5), _ticks(max(highest, 1e-3), 4))
    end = min(frame.x_ticks[-1], last)
    reserves = np.array([*(reserve for reserve in table.reserves if reserve < end), end])
    risks = [np.interp(reserves, table.reserves, each.risks) for each in samples]

    parts = _axes(frame)
    if rule is not None:
        outline = np.append(reserves, reserves[::-1])
        for side, edge in (("gain", np.min(risks, axis=0)), ("harm", np.max(risks, axis=0))):
            if np.abs(edge - risks[0]).max() > 1e-6:
                points = frame.points(outline, np.append(risks[0], edge[::-1]))
                parts.append(f'<polygon class="{side}" points="{points}"/>')
    own = frame.x(accounts[0].reserve)
    parts.append(f'<path class="own" d="M{own:g} {_TOP}V{_BOTTOM}"/>')
    for account, kind, values in zip(accounts, kinds, risks, strict=True):
        parts.append(f'<polyline class="{kind}" points="{frame.points(reserves, values)}"/>')
        height = frame.y(account.at_reserve)
        parts.append(f'<circle class="{kind}" cx="{own:g}" cy="{height:g}" r="3"/>')
    label = tr("{name}: risk of ruin by starting reserve", name=accounts[0].name)
    return Markup('<svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg>').format(
        _WIDTH, _HEIGHT, label, Markup("".join(parts))
    )


def bars(alone: float, pooled: float, highest: float) -> Markup:
    """Two risks side by side, for the table that gives them in figures."""
    before, after = (f"{max(100 * risk / max(highest, 1e-9), 0.6):.1f}" for risk in (alone, pooled))
    return Markup(
        '<svg class="bars" viewBox="0 0 100 12" preserveAspectRatio="none" aria-hidden="true">'
        f'<rect width="{before}" height="5" fill="#aab2bd"/>'
        f'<rect y="7" width="{after}" height="5" fill="{charts.POOLED}"/></svg>'
    )


def _ticks(end: float, most: int) -> Floats:
    step = round_step(max(end, 1e-200) / most)
    return step * np.arange(np.ceil(end / step - 1e-9) + 1, dtype=float)


def _axes(frame: _Frame) -> list[str]:
    title = escape(tr("Risk of ruin"))
    parts = [f'<text transform="translate(9 {(_TOP + _BOTTOM) / 2:g}) rotate(-90)">{title}</text>']
    for risk in frame.y_ticks.tolist():
        y = frame.y(risk)
        parts.append(f'<path class="{"grid" if risk else "axis"}" d="M{_LEFT} {y:g}H{_RIGHT}"/>')
        parts.append(f'<text class="y" x="{_LEFT - 4}" y="{y + 3:g}">{phrases.share(risk)}</text>')
    for reserve in frame.x_ticks.tolist():
        x = frame.x(reserve)
        parts.append(f'<path class="axis" d="M{x:g} {_BOTTOM}v3"/>')
        label = charts.brief(reserve, frame.x_ticks[-1])
        parts.append(f'<text x="{x:g}" y="{_BOTTOM + 14}">{label}</text>')
    return parts
