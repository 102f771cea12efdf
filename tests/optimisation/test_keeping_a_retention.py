"""Repair and the search keep a rule's retention, and meet the conditions as they are under it."""

import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.optimize import minimize

import pool_model as pm
from pool_model.evaluation.result import Evaluation
from pool_model.optimisation.goal import OBJECTIVES, Goal, Scorer, own_risks, pooled_curves
from pool_model.optimisation.pins import cell_range
from pool_model.optimisation.repair import repair
from pool_model.optimisation.slopes import risk_slopes
from pool_model.optimisation.starting import keep_and_share, with_rule
from pool_model.scenario.pool import Pool
from pool_model.support.errors import InputError
from tests.pools.retained import plain_stop_loss, random_pool
from tests.pools.search import assert_admissible, optimise, reference_pool

RATES, MEANS, COUNTS = np.array([0.5, 2, 1]), np.array([10, 2, 4]), np.array([2, 3, 1])


def exponential_groups(retention, reserves=(8, 2, 5), **changes):
    members = [
        {"name": f"Group {row}", "count": int(COUNTS[row]), "claim_rate": RATES[row]}
        | {"reserve": reserves[row], "severity": {"family": "exponential", "mean": int(MEANS[row])}}
        for row in range(3)
    ]
    rule = {"name": "Equal", "kind": "uniform", "retention": retention}
    return pm.Scenario(loading=0.3, baseline="group", members=members, rules=[rule], **changes)


def under_first_rule(scenario):
    return Pool(scenario).under(scenario.rules[0])


@pytest.mark.filterwarnings("ignore::pool_model.HarmWarning")
@pytest.mark.parametrize("find", [pm.repair, pm.optimise])
def test_the_new_rule_keeps_the_retention_and_pins_and_meets_the_closed_form_conditions(find):
    scenario = exponential_groups(3)
    pinned = scenario.rules[0].model_copy(update={"pinned": ((2, 2),)})
    rule = find(scenario.replace(rules=[pinned])).rules[-1]
    # Above any amount, an exponential claim has the mean that it had.
    matrix, shared = np.array(rule.matrix), COUNTS * RATES * MEANS * np.exp(-3 / MEANS)
    assert (rule.retention, matrix[2, 2]) == (3, 1 / 6)
    assert matrix.sum(axis=0) == pytest.approx(1)
    assert matrix @ shared == pytest.approx(shared)
    assert np.all(matrix * MEANS <= MEANS[:, None] * (1 + 1e-9))


@pytest.mark.parametrize(
    ("name", "retention", "kept"),
    [
        ("lognormal", 1, 0.3),
        ("discrete", 150, 0.3),
        ("village", 5000, 0.3),
        ("heavy-tails", 2, 0.05),
        ("shock-preserved", 1, 0.3),
        ("exponential", 4, 0.3),  # above some reserves, so that an own claim ruins by itself
    ],
)
def test_slopes_match_differences_of_the_engine(name, retention, kept):
    pool = reference_pool(name).retaining(retention)
    matrix, shared = keep_and_share(pool, kept), pool.shared_losses
    slopes = risk_slopes(pool, [matrix], pooled_curves(pool, matrix), pool.reserve, True)[0]
    pair = np.argsort(-shared)[:2]
    move = np.zeros(matrix.shape)
    move[:, pair] = 1e-3 * matrix[:, pair].min() * pool.all_shared[pair].min()
    move[:, pair] *= [1, -1] / pool.all_shared[pair]
    up, down = (own_risks(pool, pooled_curves(pool, matrix + way * move)) for way in (1, -1))
    assert np.abs(up - down).max() > 1e-9
    assert (slopes * move).sum(axis=1) == pytest.approx((up - down) / 2, rel=5e-3, abs=1e-12)


def test_a_general_solver_does_no_better():
    pool = under_first_rule(exponential_groups(3))
    scorer, start = Scorer(pool, Goal()), repair(pool, keep_and_share(pool, 0.5)).ravel()
    rows = np.vstack([np.kron(np.ones(3), np.eye(3)), np.kron(np.eye(3), pool.shared_losses)])
    ways = null_space(rows)

    def slack(t):
        """A little inside the bounds, so that its differences never need a negative share."""
        return np.append(start + ways @ t, pool.share_caps.ravel() - start - ways @ t) - 1e-5

    other = minimize(
        lambda t: scorer.assess((start + ways @ t).reshape(3, 3).clip(0, 1)).value,
        np.zeros(4),
        method="SLSQP",
        constraints={"type": "ineq", "fun": slack},
        options={"ftol": 1e-9, "eps": 1e-6},
    )
    assert optimise(pool, Goal()).value == pytest.approx(other.fun, rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_any_pool_ends_admissible_and_harmless_and_no_proof_is_false(seed):
    pool = under_first_rule(random_pool(seed))
    best = optimise(pool, Goal(OBJECTIVES[seed % 4], protect=True))
    assert_admissible(pool, best.matrix)
    scenario = with_rule(pool.scenario, "Found", best.matrix, retention=pool.retention)
    amounts = np.geomspace(1e-3, 100, 200)
    for row, member in enumerate(Evaluation(scenario).rule(-1).members):
        assert member.pooled.at_reserve == pytest.approx(best.risks[row], abs=1e-9)
        assert member.pooled.at_reserve <= member.alone.at_reserve * (1 + 1e-6) + 1e-9
        if member.verdict.kind == "guaranteed":
            alone = member.alone.account.stop_loss(amounts)
            assert np.all(plain_stop_loss(scenario, -1, row, amounts) <= alone * (1 + 1e-6) + 1e-12)


def test_a_member_whose_claims_never_pass_the_retention_pays_nothing_of_the_others():
    data = exponential_groups(3).to_dict()
    data["members"][1]["severity"]["limit"] = 2.5
    pool = under_first_rule(pm.load_scenario(data))
    matrix = repair(pool, pool.matrix(pool.scenario.rules[0]))
    assert matrix[1, [0, 2]].tolist() == [0, 0]
    assert cell_range(pool, matrix, [], (1, 0)) == (0, 0)
    assert_admissible(pool, optimise(pool, Goal()).matrix)


def test_a_retention_above_every_claim_leaves_nothing_to_move():
    pool = reference_pool("bounded").retaining(1e9)
    best = optimise(pool, Goal("maximin"))
    assert best.risks == pytest.approx(Scorer(pool, Goal()).alone, abs=1e-7)


@pytest.mark.filterwarnings("ignore::pool_model.HarmWarning")
def test_under_flat_dues_fairness_counts_what_is_kept_and_too_much_kept_is_explained():
    def flat(retention):
        data = exponential_groups(retention, fair_to="contributions").to_dict()
        members = [member | {"contribution": 6} for member in data["members"]]
        return data | {"members": members}

    claims = COUNTS * RATES * MEANS
    shared = claims * np.exp(-1 / MEANS)
    matrix = np.array(pm.optimise(flat(1)).rules[-1].matrix)
    assert claims - shared + matrix @ shared == pytest.approx(claims.sum() * COUNTS / 6)
    for find in (pm.repair, lambda pool: pm.optimise(pool, unproved=True)):
        with pytest.raises(InputError, match=r"kept by Group 0 cost 9\.5 .* only 8\.67"):
            find(flat(30))
