"""Exact risks, conditions and proofs under a rule that shares only the part above an amount."""

import json
import math

import numpy as np
import pytest

import pool_model as pm
from pool_model.evaluation.result import Evaluation
from pool_model.scenario.pool import Pool
from pool_model.support.checkpoint import Checkpoint
from tests.pools.outlooks import noise, pool
from tests.pools.reference import reference_data, reference_scenario
from tests.pools.retained import plain_deepest_falls, plain_risk, plain_stop_loss, random_pool

# None is the fair rule. With no own share a claim has an atom at the retention, and else a bend.
OWN_SHARES = [None, 0, 0.3, 1e-3, 1e-7]


def with_retention(scenario, amount):
    return scenario.replace(rules=[rule.replace(retention=amount) for rule in scenario.rules])


def exponentials(*means, **settings):
    return pool(*({"severity": {"family": "exponential", "mean": m}} for m in means), **settings)


def test_the_reference_case_matches():
    expected = reference_data("layer-three", "expected")
    found = pm.evaluate(reference_scenario("layer-three"), expected["reserves"]).to_dict()
    for ours, theirs in zip([found, *found["rules"]], [expected, *expected["rules"]], strict=True):
        for account, values in zip(ours["members"], theirs["members"], strict=True):
            assert max(account["error"]) <= 1e-6
            gap = np.abs(np.subtract(account["ruin"], values["ruin"]))
            assert np.all(gap <= np.add(account["error"], 3e-8))
    assert [rule["retention"] for rule in found["rules"]] == [2500, 1000]
    assert json.loads(json.dumps(found, allow_nan=False)) == found


@pytest.mark.parametrize("seed", range(40))
def test_the_risk_ever_is_within_its_error_of_a_fine_grid(seed):
    own = OWN_SHARES[seed % 5]
    scenario, rule = random_pool(seed, own, loading=1.5), int(own is not None)
    found = Evaluation(scenario).pooled(rule, 0)
    bend = scenario.rules[rule].retention / scenario.members[0].count
    reserves, risks = plain_risk(scenario, rule, 0, 3 * bend + 4 * found.curve.unit, 2**16)
    ours, error = found.curve.estimate(reserves[::16])
    if found.certain:
        assert risks[0] >= 1
    else:
        assert np.all(np.abs(ours - risks[::16]) <= error + 2e-8)
    assert error.max() <= 1e-6


@pytest.mark.parametrize("seed", range(10))
def test_the_risk_within_a_horizon_agrees_with_a_plain_simulation(seed):
    own = OWN_SHARES[seed % 5]
    scenario, rule = random_pool(seed, own), int(own is not None)
    falls = plain_deepest_falls(scenario, rule, 0, 2, 60_000)
    reserves = np.linspace(0, np.quantile(falls, 0.99), 9)
    risks, errors = Evaluation(scenario, 2).pooled(rule, 0).curve.estimate(reserves)
    drawn = (falls > reserves[:, None]).mean(axis=1)
    assert np.all(np.abs(risks - drawn) <= noise(risks, len(falls)) + errors)
    assert errors.max() <= 1e-4


@pytest.mark.parametrize("seed", [20, 186, 276, 7])
def test_a_tiny_own_share_is_within_the_error_figures_of_none(seed):
    """It crowds claims into a sliver past the retention, which is a kink that is not listed."""
    pools = [random_pool(seed, own) for own in (0, 1e-8)]
    bend = pools[0].rules[1].retention / pools[0].members[0].count
    reserves = np.linspace(0, 3 * bend, 6001)
    (none, _), (tiny, error) = (
        Evaluation(s, 0.5).pooled(1, 0).curve.estimate(reserves) for s in pools
    )
    assert np.all(np.abs(none - tiny) <= error)
    assert error.max() <= 1e-4


def test_with_no_income_only_a_claim_that_costs_something_ruins():
    sizes = {"family": "pareto", "mean": 2, "shape": 3, "deductible": 4}
    scenario = pool({"severity": sizes, "contribution": 0, "reserve": 0})
    # One claim in eight passes the deductible.
    assert Evaluation(scenario, 1).alone[0].at_reserve == pytest.approx(-math.expm1(-3 / 8))


@pytest.mark.parametrize("seed", range(12))
def test_a_retention_of_nearly_nothing_is_the_rule_without_one(seed):
    scenario, reserves = with_retention(random_pool(seed), 0), np.array([0, 0.5, 3])
    assert "retention" not in json.dumps(scenario.to_dict())
    plain, nearly = Evaluation(scenario), Evaluation(with_retention(scenario, 1e-9))
    for rule in range(2):
        assert nearly.matrices[rule] == pytest.approx(plain.matrices[rule], abs=1e-8)
        ours, theirs = (each.pooled(rule, 0).curve.risk(reserves) for each in (nearly, plain))
        assert ours == pytest.approx(theirs, abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_a_retention_at_or_above_every_ceiling_is_staying_apart(seed):
    scenario = random_pool(seed, baseline="group", common_shock=None)
    members = [row.replace(severity=row.severity.replace(limit=5)) for row in scenario.members]
    found = Evaluation(with_retention(scenario.replace(members=members), 5 + seed % 2))
    assert np.array_equal(found.matrices[0], np.eye(len(members)))
    for rule in range(2):
        assert (found.pools[rule].part_shared, found.pools[rule].claims_shared) == (0, 0)
        assert {row.verdict.basis for row in found.rule(rule).members} == {"same_account"}
        assert found.checks(rule)["capacity"].status == "holds"


@pytest.mark.parametrize("seed", range(20))
def test_every_claim_is_paid_in_full(seed):
    found, rng = Evaluation(random_pool(seed, OWN_SHARES[seed % 5])), np.random.default_rng(seed)
    for under, matrix in zip(found.pools, found.matrices, strict=True):
        outgo = under.count * [under.pooled(*row).outgo for row in enumerate(matrix)]
        assert outgo == pytest.approx(under.payments(matrix), rel=1e-9)
        assert outgo.sum() == pytest.approx(under.fund().outgo, rel=1e-9)
        rows, amounts = rng.integers(under.size, size=50), rng.exponential(under.retention, 50)
        paid = under.count @ [stake.paid(rows, amounts) for stake in under.stakes(matrix)]
        assert paid == pytest.approx(amounts, rel=1e-12)


def test_no_proof_is_false():
    amounts, proved, refuted = np.append(0, np.geomspace(1e-3, 1e8, 1500)), 0, 0
    for seed in range(40):
        scenario = random_pool(seed, OWN_SHARES[seed % 5])
        found = Evaluation(scenario)
        for rule, row in np.ndindex(2, 2):
            member = found.member(rule, row)
            assert member.verdict.basis != "theorem"
            alone = member.alone.account.stop_loss(amounts)
            room = alone * (1 + 1e-6) + 1e-14 * (amounts < 100) + 1e-250
            is_ordered = (plain_stop_loss(scenario, rule, row, amounts) <= room).all()
            if member.verdict.kind == "guaranteed":
                assert is_ordered
                risks = (
                    side.curve.risk(amounts[:800:40]) for side in (member.pooled, member.alone)
                )
                assert np.subtract(*risks).max() <= 1e-6
                proved += 1
            refuted += not is_ordered
    assert min(proved, refuted) > 30


def test_meeting_every_condition_proves_nothing_by_itself():
    """The claims have one shape, but their parts above the retention do not."""
    rows = [
        {"claim_rate": rate, "severity": {"family": "discrete", "values": [size, 9 * size]}}
        for rate, size in [(3, 1), (1, 5)]
    ]
    rules = [{"name": "Above", "kind": "mean_proportional", "retention": 1}]
    found = Evaluation(pool(*rows, rules=rules))
    assert {check.status for check in found.checks(0).values()} == {"holds"}
    assert found.member(0, 0).verdict.kind == "mixed"


def test_the_conditions_are_on_what_is_shared():
    # An exponential claim passes d with the chance exp(-d/mean), and then by its mean.
    matrix = [[0.5, 0.3], [0.5, 0.7]]
    rules = [{"name": "Typed", "kind": "matrix", "matrix": matrix, "retention": 4}]
    found = Evaluation(exponentials(2, 8, rules=rules))
    under, checks, chance = found.pools[0], found.checks(0), np.exp([-2, -0.5])
    shared = 3 * chance * [2, 8]
    assert under.shared_losses == pytest.approx(shared)
    assert under.claims_shared == pytest.approx(3 * chance.sum())
    assert under.part_shared == pytest.approx(shared.sum() / 30)
    assert checks["capacity"].required == pytest.approx(np.array([[1, 0.25], [4, 1]]))
    assert checks["capacity"].places() == [(0, 1)]
    assert checks["fairness"].actual == pytest.approx([6, 24] - shared + np.dot(matrix, shared))


def test_a_member_with_no_large_claim_has_room_for_no_share():
    rows = [{"severity": {"family": "constant", "mean": mean}} for mean in (2, 9)]
    rules = [
        {"name": name, "kind": name, "retention": 4} for name in ("uniform", "mean_proportional")
    ]
    found = Evaluation(pool(*rows, rules=rules))
    assert found.checks(0)["capacity"].places() == [(0, 1)]
    assert found.matrices[1].tolist() == [[0, 0], [1, 1]]
    assert "None of their own claims is large enough" in repr(pm.evaluate(found.scenario))


def test_the_adjustment_coefficient_solves_lundbergs_equation():
    rules = [{"name": "Equal", "kind": "uniform", "retention": 3}]
    found = Evaluation(exponentials(2, 2, rules=rules)).pooled(0, 0)
    r, above = found.adjustment_coefficient, math.exp(-1.5)
    own = math.expm1(3 * (r - 0.5)) / (2 * r - 1) + above * math.exp(3 * r) / (1 - r)
    other = 1 - above + above / (1 - r)
    assert 3 * (own + other - 2) == pytest.approx(found.account.income * r, rel=1e-9)


def test_rules_that_differ_only_in_their_retention_share_no_saved_result():
    rules = [{"name": str(d), "kind": "uniform", "retention": d} for d in (0, 1, 4)]
    together = Evaluation(exponentials(2, 2, rules=rules), checkpoint=Checkpoint())
    risks = [together.member_summary(rule, 0).pooled.at_reserve for rule in range(3)]
    apart = [Evaluation(exponentials(2, 2, rules=[rule])).pooled(0, 0).at_reserve for rule in rules]
    assert risks == apart == sorted(set(risks))


def test_a_pool_under_a_retention_keeps_its_accounts_alone_and_its_fund():
    whole = Pool(random_pool(3))
    under = whole.retaining(1.5)
    assert under.retaining(0) is whole
    assert under.alone(1).same_as(whole.alone(1))
    assert under.fund().same_as(whole.fund())
