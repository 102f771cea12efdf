"""A horizon through `evaluate` and the command line."""

import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from pool_model import InputError, evaluate, load_scenario
from pool_model.cli import main
from pool_model.evaluation.result import Evaluation
from pool_model.language import phrases
from pool_model.reporting import terms
from pool_model.ruin.finite import FiniteSolver
from tests.ruin import exact_horizon
from tests.ruin.exact_horizon import scenario_of

REFERENCE = Path(__file__).parents[1] / "reference"
PAIR = str(REFERENCE / "two-members.scenario.json")
EXPONENTIAL = {"family": "exponential", "mean": 1}


def accounts(result):
    pooled = [member for rule in result["rules"] for member in rule["members"]]
    return [result["fund"], *result["members"], *pooled]


@pytest.mark.parametrize("name", ["horizon-exponential", "horizon-underfunded"])
def test_reference(name):
    expected = json.loads((REFERENCE / f"{name}.expected.json").read_text())
    scenario = load_scenario(REFERENCE / f"{name}.scenario.json")
    result = evaluate(scenario, expected["reserves"], expected["horizon"]).to_dict()
    assert result["horizon"] == expected["horizon"]
    for found, wanted in zip(accounts(result), accounts(expected), strict=True):
        assert np.all(np.abs(np.subtract(found["ruin"], wanted["ruin"])) <= found["error"])
        assert max(found["error"]) <= 1e-4


def test_nothing_is_proved_and_pooling_hurts_with_no_reserve():
    scenario = load_scenario(REFERENCE / "exponential.scenario.json")
    assert {m.verdict.kind for m in Evaluation(scenario).rule(0).members} == {"guaranteed"}
    for member in Evaluation(scenario, 2).rule(0).members:
        assert (member.verdict.kind, member.verdict.basis) == ("mixed", "curves")
        (crossing,) = member.verdict.crossings
        assert member.alone.curve.at(crossing) == pytest.approx(member.pooled.curve.at(crossing))
        assert not member.verdict.safer_first


def test_what_holds_only_for_ruin_ever_is_left_out():
    result = evaluate(load_scenario(PAIR), horizon=3).to_dict()
    json.dumps(result, allow_nan=False)
    for account in accounts(result):
        assert account["method"] == account["why_no_adjustment"] == "finite_horizon"
        assert account["closed_form"] is account["lundberg_bound"] is None
    with pytest.raises(InputError, match=r"^bracket: .*horizon"):
        evaluate(load_scenario(PAIR), horizon=3, bracket=True)


@pytest.mark.parametrize(("target", "within"), [(0.05, 1e-4), (1e-4, 2e-3), (1e-8, 0.05)])
def test_a_losing_account_has_a_reserve_that_is_enough(target, within):
    scenario = scenario_of((1, EXPONENTIAL, {"contribution": 0.9}), target_risk=target)
    needed = Evaluation(scenario, 10).alone[0].reserve_needed
    assert exact_horizon.exponential_claims(1, 0.9, needed, 10) == pytest.approx(target, rel=within)


def test_with_no_income_the_reserve_needed_is_a_whole_number_of_claims():
    scenario = scenario_of((1, {"family": "constant", "mean": 10}, {"contribution": 0}))
    alone = Evaluation(scenario, 2).alone[0]
    assert alone.reserve_needed == pytest.approx(50, rel=1e-4)
    assert alone.curve.at(alone.reserve_needed) <= 0.05


def test_no_claims_no_risk():
    alone = Evaluation(scenario_of((0, EXPONENTIAL, {})), 5).alone[0]
    assert (terms.own_risk(alone), alone.reserve_needed) == ("0%", 0)


def test_a_tiny_risk_is_not_said_more_exactly_than_it_is_known():
    alone = Evaluation(scenario_of((1, EXPONENTIAL, {"reserve": 25})), 1).alone[0]
    assert terms.own_risk(alone) == "under 0.01%"


@settings(max_examples=6)
@given(st.floats(-6, 9), st.floats(-3, 3), st.floats(0, 3))
def test_units_of_money_and_time_do_not_matter(money, time, covered):
    def risk(unit, rate):
        severity = {"family": "lognormal", "mean": unit, "cv": 2}
        other = {"reserve": 2 * unit, "contribution": round(covered, 3) * rate * unit}
        return Evaluation(scenario_of((rate, severity, other)), 3 / rate).alone[0].at_reserve

    assert risk(10**money, 10**time) == pytest.approx(risk(1, 1), abs=1e-5)


@pytest.mark.parametrize(
    "horizon", [0, -1, 10_001, 1e-9, np.nan, np.inf, "soon", "", True, [1], 10**400]
)
def test_a_bad_horizon_is_refused_by_name(horizon):
    with pytest.raises(InputError, match=r"^horizon: must be .*(at most 10,000|a millionth)"):
        evaluate(load_scenario(PAIR), horizon=horizon)


def test_command_line():
    def run(*arguments):
        return CliRunner().invoke(main, ["evaluate", PAIR, *arguments])

    text = run("--horizon", "2,5", "--reserves", "0,1,900").output
    assert phrases.when(2.5) in text
    assert terms.NO_PROOF_WITHIN_HORIZON() in " ".join(text.split())
    assert phrases.risk(0, horizon=2.5) in text
    printed = json.loads(run("--horizon", "2.5", "--json").output)
    assert printed == evaluate(load_scenario(PAIR), horizon=2.5).to_dict()
    refused = run("--horizon", "-3")
    assert refused.exit_code == 2
    assert "horizon: " in refused.output


@pytest.mark.parametrize(
    ("horizon", "period", "said"),
    [
        (None, "year", "ever"),
        (1, "year", "within 1 year"),
        (2.5, "", "within 2.5 periods"),
    ],
)
def test_a_horizon_in_words(horizon, period, said):
    assert phrases.when(horizon, period) == said


def test_one_members_verdict_solves_only_that_members_accounts(monkeypatch):
    solved, solve = [], FiniteSolver.curve
    monkeypatch.setattr(FiniteSolver, "curve", lambda *call: solved.append(call) or solve(*call))
    scenario = scenario_of(*((rate, EXPONENTIAL, {}) for rate in range(1, 21)))
    Evaluation(scenario, 5).rule(0, [7])
    assert len(solved) == 2
