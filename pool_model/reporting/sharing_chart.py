"""The chart of the highest risk against the part of the claims that is shared."""

from pool_model.language import tr
from pool_model.language.phrases import share
from pool_model.optimisation.least_sharing import SharingOutcome, Trial
from pool_model.optimisation.retentions import APART, retention_name
from pool_model.reporting import charts
from pool_model.reporting.charts import Figure, plain
from pool_model.reporting.search_sharing import risk_text, time_covered


def part_axis() -> Figure:
    title = tr("Part of the money that is shared")
    return charts.axis(title, tickformat=".0%", range=[-0.02, 1.02], showgrid=False)


def acceptable_line(target: float) -> Figure:
    """The parts of a layout that mark the acceptable risk."""
    text = plain(tr("acceptable: {risk}", risk=share(target)))
    label = {"text": text, "xref": "paper", "x": 1, "xanchor": "right", "y": target}
    label |= {"yanchor": "bottom", "showarrow": False, "font": {"color": charts.ACCEPTABLE}}
    line = charts.guide("y", target, color=charts.ACCEPTABLE, width=1.5, dash="dot")
    return {"shapes": [line], "annotations": [label]}


def sharing_chart(found: SharingOutcome) -> Figure:
    """Every retention tried is a point, and the best is marked and named."""
    trials, best, target = found.trials, found.best, found.pool.scenario.target_risk

    def named(trial: Trial, between: str = " · ") -> str:
        name = tr("Staying apart") if trial.retention == APART else retention_name(trial.retention)
        return plain(name) + between + plain(risk_text(found, trial.highest))

    parts, risks = [trial.part for trial in trials], [trial.highest for trial in trials]
    points = {"mode": "lines+markers", "marker": {"size": 6}, "cliponaxis": False}
    points |= {"text": list(map(named, trials)), "hovertemplate": "%{text}<extra></extra>"}
    curve = charts.line(tr("Highest risk"), parts, risks, charts.POOLED, 2.5) | points
    ring = {"size": 15, "symbol": "circle-open", "line": {"width": 3}}
    chosen = charts.line(tr("Best found"), [best.part], [best.highest], charts.INK)
    chosen |= {"mode": "markers", "marker": ring, "hoverinfo": "skip", "cliponaxis": False}
    time = time_covered(found)
    title = tr("Highest risk within {time}", time=time) if time else tr("Highest risk of ruin ever")
    y = charts.risk_axis(plain(title), range=[0, 1.2 * max(*risks, 1.2 * target)])
    marks = acceptable_line(target)
    side = "left" if best.part < 0.4 else "center" if best.part < 0.75 else "right"
    label = {"text": named(best, "<br>"), "x": best.part, "y": best.highest, "bgcolor": "white"}
    label |= {"ax": {"left": 10, "center": 30, "right": -10}[side], "ay": -44, "xanchor": side}
    marks["annotations"].append(
        label | {"standoff": 9, "arrowwidth": 1, "font": {"color": charts.INK}}
    )
    return charts.figure([curve, chosen], part_axis(), y, hovermode="closest", **marks)
