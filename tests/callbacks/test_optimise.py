"""The Optimise tab's requests, without a browser."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest

from callbacks.tabs import optimise
from pool_model.editing.draft import Draft
from pool_model.optimisation.goal import STALE, own_risks, pooled_curves
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate
from pool_model.support.errors import InputError
from tests.pools.reference import reference_data
from tests.pools.search import assert_admissible

AIM = {"objective": "weighted", "weights": [], "protect": True, "keep_pins": True, "pair": [0, 1]}


def ask(data, action="start", checkpoint=None, rule=0, theory=True, **changes):
    draft = Draft(validate(data), rule=rule, theory=theory).to_dict()
    request = (
        AIM
        | {"draft": draft, "action": action, "checkpoint": checkpoint, "stopped": False}
        | changes
    )
    return json.loads(json.dumps(optimise.answer(request), allow_nan=False))


def finished(data, **changes):
    reply = ask(data, **changes)
    while reply["more"]:
        reply = ask(data, "step", reply["checkpoint"], **changes)
    return ask(data, "show", reply["checkpoint"], **changes) if reply["checkpoint"] else reply


def said(reply):
    return json.dumps(reply["panels"], ensure_ascii=False)


def figures_in(node):
    if isinstance(node, dict) and "figure" in node:
        yield node["figure"]
    elif isinstance(node, list):
        for part in node:
            yield from figures_in(part)


@pytest.fixture
def adopted(monkeypatch):
    scenarios = []
    monkeypatch.setattr(optimise, "adopt", lambda scenario, *_, **__: scenarios.append(scenario))
    monkeypatch.setattr(optimise, "notify", lambda text: None)
    return scenarios


@pytest.mark.parametrize(("name", "charts"), [("two-members", 2), ("exponential", 1)])
def test_figures_are_valid_and_keep_names_as_text(name, charts):
    data = reference_data(name)
    data["members"][0]["name"] = data["rules"][0]["name"] = "<b>%{x}"
    figures = list(figures_in(finished(data, pair=None)["panels"]["optimise-trade-off"]))
    assert len(figures) == charts
    for figure in figures:
        assert go.Figure(figure).data
        assert "<b>" not in json.dumps(figure)


def test_a_rule_better_for_everyone_is_offered_when_the_best_is_not_one(adopted):
    data = reference_data("exponential")
    data["rules"] = [data["rules"][1]]
    aim = {"weights": [["Member 1", "0"], ["Member 2", "0"]]}
    reply = finished(data, **aim)
    assert '"data-adopt": "winner"' in said(reply)
    ask(data, "winner", reply["checkpoint"], **aim)
    pool = Pool(adopted[0])
    old, new = (own_risks(pool, pooled_curves(pool, pool.matrix(r))) for r in pool.scenario.rules)
    assert np.all(new < old)


def test_pins_are_kept_on_request_and_a_search_ends_with_its_pool(adopted):
    data = reference_data("exponential")
    data["rules"][1]["pinned"] = [[0, 0]]
    checkpoint = ask(data, rule=1)["checkpoint"]
    ask(data, "best", checkpoint, rule=1)
    rule = adopted[0].rules[-1]
    assert (rule.matrix[0][0], rule.pinned) == (0.8, ((0, 0),))
    assert_admissible(Pool(adopted[0]), np.array(rule.matrix))
    assert ask(data | {"title": "Renamed"}, "show", checkpoint, rule=1)["checkpoint"] == checkpoint
    assert ask(data, "show", checkpoint, rule=1, keep_pins=False)["checkpoint"] == {}
    with pytest.raises(InputError, match=STALE()):
        ask(data | {"loading": 0.2}, "best", checkpoint, rule=1)


@pytest.mark.parametrize("best", [[[0.1, 0.5], [0.5, 0.5]], [[0.5] * 51] * 51, "x"])
def test_a_damaged_search_is_never_adopted(best, adopted):
    data = reference_data("two-members")
    checkpoint = ask(data)["checkpoint"]
    (search,) = (step for step in checkpoint.values() if "best" in step)
    search["best"] = best
    assert not ask(data, "show", checkpoint)["checkpoint"]
    with pytest.raises(InputError, match=STALE()):
        ask(data, "best", checkpoint)
    assert not adopted


@pytest.mark.parametrize(
    ("change", "objective", "words"),
    [
        ({"claim_rate": 0}, "maximin", "No admissible rule changes the risk for Member 1"),
        ({"reserve": 0}, "maximin-relative", "Every risk that can fall"),
        ({"reserve": 1e9}, "maximin-relative", "under 0.01%"),
        ({"contribution": 0}, "weighted", "100%"),
        ({"contribution": 0}, "least-reserve", "No reserve brings “Member 1” down"),
    ],
)
@pytest.mark.parametrize("name", ["two-members", "capacity-one"])
def test_members_at_the_edges_are_explained(name, change, objective, words):
    data = reference_data(name)
    data["members"][0] |= change
    assert words in said(finished(data, objective=objective))


@pytest.mark.parametrize(("size", "words"), [(1, "Nothing found"), (51, "up to 50 members")])
def test_the_smallest_and_too_large_a_pool(size, words):
    data = reference_data("two-members")
    data["members"] = [data["members"][0] | {"name": str(number)} for number in range(size)]
    assert words in said(finished(data))


def test_before_a_search_the_present_rule_is_judged():
    words = said(ask(reference_data("capacity-one"), "show"))
    assert all(part in words for part in ("21.4%", "37.8%", '{"class": "bad"}'))


def test_the_trade_off_is_between_those_most_at_risk_and_fills_its_chart():
    reply = finished(reference_data("exponential"), pair=None)
    assert reply["pair"] == [0, 2]
    (figure,) = figures_in(reply["panels"]["optimise-trade-off"])
    for side in "xy":
        everything = [value for trace in figure["data"] for value in trace[side]]
        assert np.ptp(figure["data"][0][side]) >= np.ptp(everything) / 3


def test_a_damaged_point_of_the_trade_off_ends_the_search_with_a_message():
    data = reference_data("exponential")
    checkpoint = finished(data)["checkpoint"]
    (trace,) = (step for step in checkpoint.values() if "options" in step)
    trace["options"][0]["matrix"] = [[]]
    assert STALE() in said(ask(data, "show", checkpoint, theory=False))
