"""What must hold for any pool, tried on seeded random pools of all families."""

import numpy as np
import pytest

from pool_model import evaluate
from pool_model.evaluation.result import Evaluation
from pool_model.scenario.validation import validate
from tests.pools.small import claims, data, member, random_pool

RESERVES = np.array([0, 0.01, 0.7, 3, 20, 150])


def accounts(result):
    return [result["fund"], *result["members"], *result["rules"][0]["members"]]


def run(scenario, reserves=RESERVES):
    return evaluate(validate(scenario), reserves).to_dict()


def assert_same(first, second, unit=1):
    gap = np.abs(np.subtract(first["ruin"], second["ruin"]))
    assert np.all(gap <= np.add(first["error"], second["error"]))
    assert first["at_reserve"] == pytest.approx(second["at_reserve"], abs=1e-6)
    needed = second["reserve_needed"]
    assert first["reserve_needed"] == (needed and pytest.approx(needed / unit, rel=1e-4))
    assert first.get("verdict") == second.get("verdict")
    assert first.get("basis") == second.get("basis")
    crossings = [u / unit for u in second.get("crossings", [])]
    assert first.get("crossings", []) == pytest.approx(crossings, rel=1e-3)


def signs(found):
    """At reserves over many sizes: 1 where the pool is safer beyond doubt, and -1 if riskier."""
    reserves = np.geomspace(1e-4, 1e12, 1500)
    (before, error), (after, more) = (
        r.curve.estimate(reserves) for r in (found.alone, found.pooled)
    )
    clear = (np.abs(before - after) > 3 * (error + more) + 1e-8 * before) & (before + after > 1e-9)
    return reserves, np.sign(before - after) * clear


@pytest.mark.parametrize("seed", range(30))
def test_the_theorem_on_admissible_pools(seed):
    rule = Evaluation(validate(random_pool(seed, one_shape=True))).rule(0)
    assert {check.status for check in rule.checks.values()} == {"holds"}
    for found in rule.members:
        assert (found.verdict.kind, found.verdict.basis) == ("guaranteed", "theorem")
        assert set(signs(found)[1]) == {0, 1}


@pytest.mark.parametrize("seed", range(100, 160))
def test_no_verdict_is_contradicted_by_the_curves(seed):
    for found in Evaluation(validate(random_pool(seed))).rule(0).members:
        reserves, sign = signs(found)
        verdict = found.verdict
        first = {"guaranteed": 1, "better": 1, "worse": -1}.get(verdict.kind)
        first = first or (1 if verdict.safer_first else -1)
        said = first * (-1) ** np.searchsorted(verdict.crossings, reserves)
        assert np.all((sign == 0) | (sign == said))


@pytest.mark.parametrize("seed", range(200, 240))
def test_curves_fall_within_the_bracket_and_under_lundberg(seed):
    study = Evaluation(validate(random_pool(seed)))
    for result in study.fund, study.pooled(0, 0):
        if result.curve.flat:
            continue
        far = result.curve.reach(1e-10)
        reserves = np.geomspace(1e-5 * result.curve.unit, far, 2000)
        risk, error = result.curve.estimate(reserves)
        assert error.max() <= 1e-6
        assert np.all((error <= 0.01 * risk) | (risk < 1e-9))
        assert np.all(np.diff(risk) <= 0)
        assert result.curve.at(0) == pytest.approx(result.account.outgo / result.account.income)
        if result.adjustment_coefficient:
            assert np.all(risk <= result.lundberg_bound(reserves))
        some = np.linspace(0.15, 1, 30) * (result.reserve_needed or far)
        lower, upper = result.bracket(some)
        assert np.all((lower <= result.curve.risk(some)) & (result.curve.risk(some) <= upper))


@pytest.mark.parametrize("seed", range(300, 308))
def test_the_identity_rule_is_everyone_alone(seed):
    scenario = random_pool(seed)
    scenario["members"] = [row | {"count": 1} for row in scenario["members"]]
    scenario["rules"][0]["matrix"] = np.eye(len(scenario["members"])).tolist()
    result = run(scenario)
    for alone, pooled in zip(result["members"], result["rules"][0]["members"], strict=True):
        assert (pooled["ruin"], pooled["verdict"]) == (alone["ruin"], "unchanged")


@pytest.mark.parametrize("seed", range(400, 408))
def test_the_unit_of_money_changes_nothing(seed):
    expected = accounts(run(random_pool(seed)))
    for unit in 0.01, 1e9:
        scaled = accounts(run(random_pool(seed, unit=unit), RESERVES * unit))
        for first, second in zip(expected, scaled, strict=True):
            assert_same(first, second, unit)


@pytest.mark.parametrize("seed", range(500, 508))
def test_the_order_of_members_changes_nothing(seed):
    scenario = random_pool(seed)
    forward = run(scenario)
    scenario["members"].reverse()
    scenario["rules"][0]["matrix"] = np.flip(scenario["rules"][0]["matrix"]).tolist()
    backward = run(scenario)
    backward["members"].reverse()
    backward["rules"][0]["members"].reverse()
    for first, second in zip(accounts(forward), accounts(backward), strict=True):
        assert_same(first, second)


@pytest.mark.parametrize("seed", range(600, 608))
def test_a_group_of_k_is_k_rows(seed):
    scenario = random_pool(seed)
    counts = np.array([3, 1, 2][: len(scenario["members"])])
    for row, count in zip(scenario["members"], counts.tolist(), strict=True):
        row["count"] = count
    scenario["loading"] = 200  # the new counts leave the matrix unfair
    scenario["target_risk"] = 1e-4
    grouped = run(scenario)
    group = np.repeat(np.arange(len(counts)), counts)
    matrix = np.array(scenario["rules"][0]["matrix"]) / counts[:, None]
    scenario["rules"][0]["matrix"] = matrix[np.ix_(group, group)].tolist()
    scenario["members"] = [
        scenario["members"][g] | {"name": str(i), "count": 1} for i, g in enumerate(group)
    ]
    single = run(scenario)
    assert_same(grouped["fund"], single["fund"])
    for g, found in zip(group, single["rules"][0]["members"], strict=True):
        assert_same(grouped["rules"][0]["members"][g], found)


@pytest.mark.parametrize("severity", [claims("lognormal", cv=2), claims("constant")], ids=str)
def test_a_million_households_are_one_household_on_a_smaller_scale(severity):
    result = run(data(member(severity, count=10**6)), [2e-6, 2])
    (alone,), (pooled,) = result["members"], result["rules"][0]["members"]
    assert pooled["ruin"][0] == pytest.approx(alone["ruin"][1], abs=1e-9)
