"""A result's charts side by side, as one plotly figure. Importing this imports plotly."""

import math
from collections.abc import Iterable

from plotly.graph_objects import Figure
from plotly.subplots import make_subplots

from pool_model.api.arguments import position_of
from pool_model.evaluation.result import Evaluation
from pool_model.reporting import charts
from pool_model.reporting.ruin_chart import Sampled, fund_chart, member_chart, member_reserves
from pool_model.reporting.verdicts import rank
from pool_model.scenario.model import Member, Rule

_MOST_DRAWN, _ACROSS, _HEIGHT = 9, 2, 280


def result_figure(
    result: Evaluation, rule: str | Rule | None, members: Iterable[str | Member] | None, log: bool
) -> Figure:
    """See `Result.plot`."""
    scenario = result.scenario
    shown = 0 if rule is None else position_of(rule, scenario.rules, "rule")
    if members is None:
        worst = sorted(
            range(result.pool.size), key=lambda row: rank(result.member_summary(shown, row))
        )
        rows = sorted(worst[:_MOST_DRAWN])
    else:
        is_one = isinstance(members, str | Member) or not isinstance(members, Iterable)
        names = [members] if is_one else members
        rows = list(dict.fromkeys(position_of(one, scenario.members, "members") for one in names))
    panels = [_panel(result, shown, row, log) for row in rows] + [
        fund_chart(scenario, result.fund, log)
    ]
    titles = [*(scenario.members[row].name for row in rows), result.fund.name]
    down = math.ceil(len(panels) / _ACROSS)
    figure = make_subplots(
        down, _ACROSS, subplot_titles=list(map(charts.plain, titles)), vertical_spacing=0.3 / down
    )
    for number, panel in enumerate(panels):
        place = {"row": number // _ACROSS + 1, "col": number % _ACROSS + 1}
        for trace in panel["data"]:
            # Each curve has one entry in the legend, which switches it in every panel.
            key = {"legendgroup": trace["name"], "showlegend": not number and "text" in trace}
            figure.add_trace(trace | key, **place)
        figure.update_xaxes(panel["layout"]["xaxis"], **place)
        figure.update_yaxes(panel["layout"]["yaxis"], **place)
    return figure.update_layout(
        template="plotly_white", height=_HEIGHT * down + 100, hovermode="x unified"
    )


def _panel(result: Evaluation, shown: int, row: int, log: bool) -> charts.Figure:
    rules, member = result.scenario.rules, result.member(shown, row)
    reserves = member_reserves(member.alone, member.pooled, member.verdict.crossings, log)
    others = [
        Sampled.of(rule.name, result.pooled(index, row), reserves)
        for index, rule in enumerate(rules)
        if index != shown
    ]
    pooled = rules[shown].name, member.pooled
    return member_chart(
        result.scenario, member.alone, pooled, others, member.verdict.crossings, log
    )
