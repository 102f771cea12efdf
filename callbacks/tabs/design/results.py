"""The results on the Design tab, in the measure on show. Those of the theory are worked out here.

Each verdict, chart and cell is a step of a checkpoint. The browser hands back those that it shows,
so an edit to one share costs one account, and a large pool is done over several short requests.
The rule on show and its charts come first. The other rules' columns and curves fill in afterwards.
"""

from contextlib import suppress

from dash import Dash
from pydantic import TypeAdapter

from callbacks.channel import serve
from callbacks.replies import Panels, ResultsReply
from callbacks.tabs.design import outlook
from callbacks.tabs.design.shown import ResultsRequest, drawn_members, listed_members
from layouts import ids
from layouts.tabs.design import ids as places
from layouts.tabs.design import results
from layouts.tabs.design.comparison import FIRST_ROWS, comparison
from pool_model.editing.draft import Draft
from pool_model.evaluation.result import Evaluation
from pool_model.language.retelling import retold_names
from pool_model.reporting.comparison import compare, is_complete
from pool_model.reporting.plan import lives_on_plan
from pool_model.reporting.ruin_chart import ruin_chart
from pool_model.reporting.ruin_plot import RuinPlot, plot_of, with_other_rules
from pool_model.reporting.warnings import warnings
from pool_model.support.checkpoint import Checkpoint, Paused

_SECONDS, _FILLING_SECONDS = 0.7, 0.25
# In a larger pool, the other rules are computed only for the rows in sight.
_ALL_COMPARED = 50
_DONE = TypeAdapter(bool)


def register(app: Dash) -> None:
    serve(app, ids.RESULTS, answer)


def answer(data: object) -> ResultsReply:
    request = ResultsRequest.model_validate(data)
    draft = Draft.from_dict(request.draft)
    if not draft.theory:
        return outlook.reply(draft, request)
    if lives_on_plan(draft.pool):
        panels = results.only(places.ANSWER, results.no_theory())
        return {"more": False, "drawn": True, "checkpoint": {}, "panels": panels}
    return _theory(draft, request)


def _theory(draft: Draft, request: ResultsRequest) -> ResultsReply:
    scenario, rule, checkpoint = draft.shown, draft.rule, Checkpoint(request.checkpoint, _SECONDS)
    result = Evaluation(scenario, draft.ruin_horizon, checkpoint)
    members, size = result.summaries(rule), result.pool.size
    panels: Panels = {places.OUTLOOK: []}
    if len(members) < size:
        panels[places.ANSWER] = results.under_way(len(members), size)
        return {"more": True, "drawn": False, "checkpoint": checkpoint.saved(), "panels": panels}
    listed, (ticked, sets) = (
        listed_members(members, request),
        drawn_members(members, request.chosen),
    )
    accounts: list[int | None] = [*(numbers[0] for numbers in sets), *[None] * request.fund]
    plots = {}
    for member in accounts:
        with suppress(Paused):
            plots[member] = plot_of(result, rule, member, request.scales)
    checkpoint.hurry(_FILLING_SECONDS)
    wanted = range(size) if size <= _ALL_COMPARED else listed
    found, frames = compare(result, rule, wanted), []
    others = [other for other in range(len(scenario.rules)) if other != rule]
    for numbers in (numbers for numbers in sets if numbers[0] in plots):
        plot = plots[numbers[0]] = with_other_rules(plots[numbers[0]], result, numbers[0], others)
        inputs = [result.inputs_of(each, numbers[0])[0] for each in (rule, *plot.others)]
        figure = _figure(result, plot, retold_names(scenario.rules)[rule], (inputs, request.scales))
        frames.append(results.member_frame(members, numbers, figure))
    if fund := plots.get(None):
        figure = _figure(result, fund, fund.accounts[0].name, (result.subject, request.scales))
        frames.append(results.fund_frame(fund.accounts[0], figure))
    panels |= {
        places.ANSWER: results.answer(
            scenario, warnings(result.pools[rule], result.matrices[rule]), members
        ),
        places.COMPARISON: comparison(found, listed, ticked, request.sort, scenario.currency),
        places.LEGEND: results.legend(
            scenario, rule, request.scales, request.fund, draft.ruin_horizon
        ),
        places.CHARTS: results.chart_area(frames, len(accounts), min(size, FIRST_ROWS + 1)),
    }
    drawn = len(frames) == len(accounts)
    is_filled = is_complete(row for row in found.rows if row.number in wanted) and all(
        len(plot.others) == len(others) for member, plot in plots.items() if member is not None
    )
    more = not (drawn and is_filled)
    return {"more": more, "drawn": drawn, "checkpoint": checkpoint.saved(), "panels": panels}


def _figure(result: Evaluation, plot: RuinPlot, name: str, inputs: object) -> results.Drawn:
    """One account's chart, or True if the page has it already."""
    names = retold_names(result.scenario.rules)
    key = "chart", inputs, name, [(rule, names[rule]) for rule in plot.others]
    if result.checkpoint.recall(_DONE, key):
        return True
    result.checkpoint.keep(_DONE, key, True)
    return ruin_chart(result.scenario, plot, name)
