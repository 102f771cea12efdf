"""How little can we share? The answer is the highest safe round figure, and Design agrees."""

import json
import math

import numpy as np
import plotly.graph_objects as go
import pytest
from click.testing import CliRunner

import pool_model as pm
from callbacks.tabs import least_sharing as tab
from callbacks.tabs.design.outlook import answer_of
from pool_model.api.rules import least_sharing, with_least_sharing
from pool_model.cli.optimise import command
from pool_model.editing.draft import Draft
from pool_model.evaluation.result import Evaluation
from pool_model.optimisation.goal import STALE
from pool_model.optimisation.measures import Standing, TheoryMeasure
from pool_model.optimisation.retentions import APART, parts_above, round_retentions
from pool_model.reporting import answer, search_sharing
from pool_model.scenario.pool import Pool
from pool_model.support.checkpoint import Checkpoint
from pool_model.support.errors import InputError
from tests.callbacks.test_optimise import ask, figures_in, finished, said
from tests.pools.retained import plain_risk

AIM = {"objective": "least-sharing"}


def union(means=(10, 10, 10), reserves=(9, 9, 9), counts=(5, 10, 20), **changes):
    members = [
        {"name": f"Group {row + 1}", "count": count, "claim_rate": 1, "reserve": reserve}
        | {"severity": {"family": "exponential", "mean": mean}}
        for row, (mean, reserve, count) in enumerate(zip(means, reserves, counts, strict=True))
    ]
    data = {"format_version": 3, "period": "year", "loading": 0.3, "baseline": "group"}
    rules = [{"name": "Ours", "kind": "mean_proportional"}]
    return pm.load_scenario(data | {"members": members, "rules": rules} | changes)


def search(scenario, measure="theory", keep_shares=False):
    return least_sharing(scenario, scenario.rules[0], measure, keep_shares)


def highest_risk(scenario, retention):
    rules = [{"name": "Tried", "kind": "mean_proportional", "retention": retention}]
    result = Evaluation(scenario.replace(rules=rules))
    return max(result.pooled(0, row).at_reserve for row in range(len(scenario.members)))


def test_the_round_figures_have_two_digits_and_cover_the_claims():
    pool = Pool(union())
    amounts = round_retentions(pool)
    assert all(float(f"{amount:.2g}") == amount for amount in amounts)
    assert parts_above(pool, amounts) == pytest.approx(np.exp(-amounts / 10))
    assert (amounts[0], amounts[-1]) == (0.1, 130)


def test_in_the_theory_it_is_safe_by_a_plain_solution_and_no_higher_figure_is():
    scenario = union()
    found = pm.optimise(scenario, "least-sharing", measure="theory")
    rule = found.rules[-1]
    assert (rule.kind, rule.name) == ("mean_proportional", f"Share above {rule.retention:g}")
    assert max(plain_risk(found, 1, row, 9, 2**12)[1][-1] for row in range(3)) <= 0.05
    amounts = round_retentions(Pool(scenario))
    assert min(highest_risk(scenario, d) for d in amounts[amounts > rule.retention][:30]) > 0.05


def test_it_is_found_where_sharing_everything_is_not_safe_and_nor_is_staying_apart():
    # The second group's claims are small, and whole claims of the others would overwhelm it.
    scenario = union((10, 3, 10), (20, 0.5, 20), (5, 60, 5))
    assert min(highest_risk(scenario, 0), highest_risk(scenario, 1e4)) > 0.05
    found = search(scenario)
    amounts = round_retentions(found.pool)
    following = amounts[amounts > found.best.retention][0]
    assert highest_risk(scenario, found.best.retention) <= 0.05 < highest_risk(scenario, following)
    assert "not always safer" in " ".join(search_sharing.notes(found))


@pytest.mark.parametrize("also_safe_below", [0, 2])
def test_a_safe_window_between_two_points_of_the_scan_is_found(monkeypatch, also_safe_below):
    def standing(_, rule):
        d = 1e9 if rule.matrix else rule.retention
        risk = 0.01 if d < also_safe_below else min(0.048 + 0.003 * abs(d - 17), 0.3)
        return Standing((0.3,) * 3, (risk,) * 3, 0)

    monkeypatch.setattr(TheoryMeasure, "_standing", standing)
    assert search(union()).best.retention == 17


def test_in_the_outlook_design_gives_the_same_risks_and_calls_them_safe():
    found = search(union(reserves=(7, 7, 7)), "outlook")
    assert 0 < found.best.retention < APART
    shown = answer_of(Draft(with_least_sharing(found).scenario, rule=1), Checkpoint())
    assert [account.risk.value for account in shown.members] == found.best.risks.tolist()
    assert answer.state(shown) == "safe"
    amounts, above = round_retentions(found.pool), found.trials[found.trials.index(found.best) + 1]
    assert above.retention == amounts[amounts > found.best.retention][0]
    assert above.bound > 0.05


def test_the_saved_view_chooses_the_measure():
    within = union(view={"theory": True, "within_horizon": True}, horizon=1)
    found = search(within, None)
    result = Evaluation(with_least_sharing(found).scenario, 1)
    assert found.best.highest == max(result.pooled(1, row).at_reserve for row in range(3)) <= 0.05
    assert found.best.retention > search(union()).best.retention


def test_if_staying_apart_is_safe_it_says_so():
    found = search(union(reserves=(40, 40, 40)))
    assert "share nothing" in search_sharing.headline(found)
    assert (found.rule.matrix, found.rule.retention) == (tuple(map(tuple, np.eye(3))), 0)


def test_if_none_is_safe_it_warns_and_gives_the_best():
    with pytest.warns(pm.HarmWarning, match="No retention is safe. The best is to share all"):
        rule = pm.optimise(union(reserves=(1, 1, 1)), "least-sharing", measure="theory").rules[-1]
    assert (rule.kind, rule.retention) == ("mean_proportional", 0)
    unlike = union((10, 3, 10), (20, 0.5, 20), (5, 60, 5), target_risk=0.03)
    found = search(unlike)
    assert found.finding == "none"
    assert 0 < found.best.retention < APART
    assert found.best.highest <= 1.02 * min(
        highest_risk(unlike, d) for d in np.geomspace(0.1, 9, 15)
    )


def test_pins_or_all_the_shares_can_be_kept():
    matrix = [[0.5, 0.1, 0], [0.2, 0.5, 0.2], [0.3, 0.4, 0.8]]
    scenario = union(
        rules=[{"name": "Ours", "kind": "matrix", "matrix": matrix, "pinned": [[0, 2]]}]
    )
    pinned = search(scenario).rule
    assert (pinned.matrix[0][2], pinned.pinned) == (0, ((0, 2),))
    assert np.array(pinned.matrix) @ [5, 10, 20] == pytest.approx([5, 10, 20])
    assert search(scenario, keep_shares=True).rule.matrix == scenario.rules[0].matrix


def test_under_flat_dues_each_pays_in_all_by_their_contributions():
    data = union(means=(8, 10, 12), fair_to="contributions").to_dict()
    data["members"] = [member | {"contribution": 14} for member in data["members"]]
    rule = search(pm.load_scenario(data)).rule
    means, counts = np.array([8, 10, 12]), np.array([5, 10, 20])
    shared = counts * means * np.exp(-rule.retention / means)
    paid = counts * means - shared + np.array(rule.matrix) @ shared
    assert rule.retention > 0
    assert paid == pytest.approx(counts / 35 * (counts @ means))


@pytest.mark.parametrize(
    ("scenario", "arguments", "words"),
    [
        (union(), AIM | {"weights": [1, 1, 1]}, "weights: does not go with"),
        (union(), AIM | {"unproved": True}, "unproved: does not go with"),
        (union(), {"keep_shares": True}, "keep_shares: does not go with"),
        (union(), AIM | {"measure": "ever"}, "measure: must be “outlook” or “theory”"),
        (union((1,), (1,), (1,)), AIM, "nobody to share with"),
        (
            union(rules=[{"name": "Short", "kind": "matrix", "matrix": [[0.2] * 3] * 3}]),
            AIM | {"keep_shares": True},
            "leave claims partly unpaid",
        ),
        (
            union(
                rules=[
                    {"name": "Odd", "kind": "matrix", "matrix": [[0.9] * 3] * 3, "pinned": [[0, 2]]}
                ]
            ),
            AIM | {"measure": "theory"},
            "This pin cannot hold",
        ),
    ],
)
def test_what_cannot_be_searched_is_explained(scenario, arguments, words):
    with pytest.raises(InputError, match=words):
        pm.optimise(scenario, **arguments)


def test_the_command_prints_the_rule_and_what_was_tried(tmp_path):
    pm.save_scenario(union(), path := tmp_path / "union.json")
    run = CliRunner().invoke(
        command, [str(path), "--objective", "least-sharing", "--measure", "theory"]
    )
    best = search(union()).best
    assert json.loads(run.stdout)["rules"][-1]["retention"] == best.retention
    [line] = [line for line in run.stderr.splitlines() if line.endswith("<- best")]
    assert line.split()[:2] == [f"{best.retention:g}", f"{math.exp(-best.retention / 10):.0%}"]


@pytest.fixture
def adopted(monkeypatch):
    scenarios = []
    monkeypatch.setattr(tab, "adopt", lambda scenario, *_, **__: scenarios.append(scenario))
    monkeypatch.setattr(tab, "notify", lambda text: None)
    return scenarios


def test_the_page_finds_the_same_one_step_a_request_and_ends_with_its_pool(adopted, monkeypatch):
    data = union().to_dict()
    data["members"][0]["name"] = "<b>%{x}"
    assert not ask(data, "show", **AIM)["checkpoint"]
    monkeypatch.setattr(tab, "_SECONDS", 0)
    first = ask(data, **AIM)
    assert first["more"]
    assert not ask(data, "show", first["checkpoint"], stopped=True, **AIM)["more"]
    reply = finished(data, **AIM)
    [figure] = figures_in(reply["panels"]["optimise-result"])
    assert go.Figure(figure).data[1].y[0] <= 0.05
    ask(data, "best", reply["checkpoint"], **AIM)
    assert adopted[0].rules[-1] == search(union()).rule
    assert "It is enough" in said(ask(data | {"title": "New"}, "show", reply["checkpoint"], **AIM))
    for changed, theory in ((data | {"loading": 0.2}, True), (data, False)):
        with pytest.raises(InputError, match=STALE()):
            ask(changed, "best", reply["checkpoint"], theory=theory, **AIM)


def test_damaged_steps_are_done_again():
    data = union().to_dict()
    reply = finished(data, **AIM)
    damaged = {key: [0.0] if isinstance(v, list) else v for key, v in reply["checkpoint"].items()}
    again = ask(data, "step", damaged, **AIM)
    while again["more"]:
        again = ask(data, "step", again["checkpoint"], **AIM)
    assert said(again) == said(reply)


def test_the_page_does_not_offer_the_present_rule_again_and_names_one_that_does_better():
    words = said(finished(union(reserves=(1, 1, 1)).to_dict(), **AIM))
    assert "That is what “Ours” does already" in words
    assert "data-adopt" not in words
    # The first group has next to no reserve, and pays much less than its fair part.
    rules = [{"name": "Kind", "kind": "matrix", "matrix": [[0] * 3, [1 / 3] * 3, [2 / 3] * 3]}]
    data = union(reserves=(0.1, 20, 20), rules=rules).to_dict()
    assert "“Kind” does better as it is" in said(finished(data, **AIM))
    assert "does better" not in said(finished(data, keep_shares=True, **AIM))
