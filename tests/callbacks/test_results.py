"""The Design tab's answer: its figures, its sentences, and what it reuses between requests."""

import json
from pathlib import Path

import plotly.graph_objects as go
import pytest
from plotly.offline import get_plotlyjs_version

from benchmarks.common import dense_pool
from callbacks.tabs.design import results
from layouts.tabs.design.why import why
from pool_model.editing.draft import Draft
from pool_model.editing.operations import apply
from pool_model.evaluation.result import Evaluation
from pool_model.examples import LIFELIKE, example_names, load_example
from pool_model.reporting import verdicts
from pool_model.reporting.comparison import alike
from pool_model.scenario.validation import validate
from tests.pools.reference import reference_data

ROOT = Path(__file__).parent.parent.parent


def figures(node):
    if not isinstance(node, list):
        return []
    own = [node[1]["figure"]] if len(node) > 1 and "figure" in list(node[1])[:1] else []
    return own + [figure for child in node for figure in figures(child)]


def finished(draft, **options):
    """The replies to a request, asked again for as long as there is more."""
    replies = [results.answer({"draft": draft.to_dict()} | options)]
    while replies[-1]["more"]:
        options |= {"checkpoint": replies[-1]["checkpoint"], "refining": True}
        replies.append(results.answer({"draft": draft.to_dict()} | options))
    return replies


def drawn(replies):
    found = [f for reply in replies for f in figures(reply["panels"].get("charts"))]
    return [figure for figure in found if figure is not True]


def headline(name, rule=0):
    scenario = load_example(name)
    return verdicts.headline(Evaluation(scenario).summaries(rule), scenario)


@pytest.mark.parametrize("name", sorted(set(example_names()) - {"levy-society"}))
def test_every_example_gives_figures_that_plotly_accepts(name, stopped_clock):
    scenario = load_example(name)
    found = drawn(
        finished(
            Draft(scenario, theory=True), fund=True, scales=["fitted", "even", "log"][len(name) % 3]
        )
    )
    found += figures(why(Evaluation(scenario), 0, 0, False)[1])
    unlike = len(alike(Evaluation(scenario).summaries(0)))
    # Of more than four, only the two worst off have a chart at first.
    assert len(found) == (unlike if unlike <= 4 else 2) + 2
    for figure in found:
        go.Figure(json.loads(json.dumps(figure, allow_nan=False)))


@pytest.mark.parametrize("name", ["exponential", "unlike-shapes", "capacity-one", "lognormal"])
def test_the_examples_dots_are_the_reference_risks(name, stopped_clock):
    expected = reference_data(name, "expected")
    charts = drawn(finished(Draft(load_example(name), theory=True)))
    members = zip(expected["members"], expected["rules"][0]["members"], strict=True)
    for figure, (alone, pooled) in zip(charts, members, strict=False):
        dots = figure["data"][-1]["y"]
        own = expected["reserves"].index(figure["data"][-1]["x"][0])
        assert dots == pytest.approx([alone["ruin"][own], pooled["ruin"][own]], rel=1e-4)


def test_the_shipped_plotly_js_is_the_version_that_plotly_describes():
    with (ROOT / "assets" / "vendor" / "plotly-basic.min.js").open() as script:
        assert f"v{get_plotlyjs_version()}\n" in script.read(200)


def test_headlines():
    assert headline("exponential") == "All 3 members are safer in this pool."
    assert headline("capacity-two").endswith("Worse off: Herders and Traders.")
    assert headline("funeral-society").endswith("safer in this pool than as single households.")
    assert headline("drought").endswith("safer than with their own fund.")


def typed(**texts):
    draft = Draft(load_example("exponential"), theory=True)
    for key, text in texts.items():
        draft = apply(draft, {"op": "type", "key": key, "text": text})
    return draft


def test_the_headline_agrees_with_the_verdicts_where_a_reserve_shows_no_gain():
    def said(*rows):
        return str(finished(typed(**{f"members/{row}/reserve": "0" for row in rows}))[-1]["panels"])

    nobody = said(0, 1, 2)
    assert "Herders, Farmers and Traders would be safer pooled if they held a reserve" in nobody
    assert nobody.count("▼ The same with no reserve") == 3
    assert "Safer at every reserve" not in nobody
    assert "2 of 3 members are safer in this pool. Herders would be safer pooled if" in said(0)


def test_certain_ruin_is_not_put_down_to_the_theorem():
    scenario = typed(loading="0").scenario
    first = str(why(Evaluation(scenario), 0, 0, False)[1][0])
    assert "pays out at least as much as reaches their account" in first


def test_one_edited_cell_redraws_one_chart_and_gives_what_a_fresh_request_gives(stopped_clock):
    draft = Draft(load_example("unlike-shapes"), rule=1, theory=True)
    checkpoint = finished(draft)[-1]["checkpoint"]
    for key, text, redrawn in [
        ("rules/1/matrix/1/1", "0.5", 1),
        ("loading", "30%", 3),
        ("horizon", "2", 3),
    ]:
        draft = apply(draft, {"op": "type", "key": key, "text": text})
        again, fresh = finished(draft, checkpoint=checkpoint), finished(draft)
        assert len(drawn(again)) == redrawn
        for panel in ("answer", "comparison"):
            assert again[-1]["panels"][panel] == fresh[-1]["panels"][panel]
        checkpoint = again[-1]["checkpoint"]


def test_a_request_out_of_time_still_gets_further(stopped_clock):
    draft = Draft(validate(dense_pool(6)), theory=True)
    whole = finished(draft)[-1]
    stopped_clock.tick = 60
    replies = finished(draft)
    # Each member, and two charts of two curves. The last member shares a request with a curve.
    assert 6 + 2 * 2 - 1 <= len(replies) <= 6 + 2 * 3
    _, (tag, bar) = replies[0]["panels"]["answer"]
    assert (tag, bar["value"], bar["max"]) == ("progress", 1, 6)
    assert replies[-1]["panels"]["answer"] == whole["panels"]["answer"]


@pytest.mark.parametrize("name", LIFELIKE)
def test_the_outlook_comes_rough_and_then_final_with_nothing_between(name, stopped_clock):
    draft = Draft(load_example(name))
    whole = finished(draft)[-1]
    stopped_clock.tick = 60
    rough, *between, final = finished(draft)
    assert "outlook rough" in str(rough["panels"])
    assert [reply["panels"] for reply in between] == [{}] * len(between)
    assert final["panels"] == whole["panels"]
    assert len(drawn([rough])) == len(drawn([final])) > 0
    for figure in drawn([rough, final]):
        go.Figure(json.loads(json.dumps(figure, allow_nan=False)))


def test_on_a_busy_server_a_refinement_gives_way_but_not_for_ever(monkeypatch):
    monkeypatch.setattr("callbacks.tabs.design.outlook.others_are_at_work", lambda: True)
    request = {"draft": Draft(load_example("health-mutual")).to_dict()}
    rough = results.answer(request)
    assert drawn([rough])
    request |= {"checkpoint": rough["checkpoint"], "refining": True}
    assert "checkpoint" not in results.answer(request)
    assert results.answer(request | {"waits": 3})["checkpoint"] != rough["checkpoint"]
