"""Simulation and the deterministic method share no code but the scenario, and must agree."""

import numpy as np
import pytest

from pool_model.evaluation.result import Evaluation
from pool_model.simulation.tally import ALONE, POOLED
from tests.pools.simulated import SEVERITIES, covers, member, scenario, simulate

HORIZON = 4
CASES = [(name, shocks) for name in SEVERITIES for shocks in (False, True)]


def pool_of(name, shocks):
    """A group, one household, and one whose contribution is short, under an uneven rule."""
    sizes = SEVERITIES[name]
    rows = [
        member(severity=sizes, count=3, claim_rate=0.5, reserve=2.3, shock_exposure=1),
        member(severity=sizes, reserve=0),
        member(contribution=0.8, reserve=3.1, shock_exposure=0.5),
    ]
    shock = {"common_shock": {"rate": 0.4, "severity": sizes}} if shocks else {}
    return scenario(*rows, matrix=[[0.7, 0.4, 0.2], [0.2, 0.6, 0.3], [0.1, 0, 0.5]], **shock)


@pytest.fixture(scope="module")
def compared():
    """For each case, the simulated and the computed risk of every account."""
    found = {}
    for seed, case in enumerate(CASES):
        plan, tally = simulate(pool_of(*case), HORIZON, 60_000, seed, watched=())
        study = Evaluation(pool_of(*case), HORIZON)
        found[case] = [
            (plan.risk(tally, side, row), result.at_reserve)
            for row in range(3)
            for side, result in [(ALONE, study.alone[row]), (POOLED, study.pooled(0, row))]
        ]
    return found


@pytest.mark.parametrize(("name", "shocks"), CASES)
def test_every_account_agrees(compared, name, shocks):
    for estimate, computed in compared[name, shocks]:
        assert covers(estimate, computed)
        assert estimate.high - estimate.low < 0.01


@pytest.mark.parametrize(
    "matrix",
    [None, [[1, 0, 0], [0, 1, 0], [0, 0, 1]], [[0.6, 0.9, 0.3], [0.2, 0.3, 0.1], [0, 0, 0]]],
    ids=["all rows alike", "own claims only", "two alike and one that pays nothing"],
)
def test_rows_that_share_their_sums_or_skip_claims_agree(matrix):
    rows = member(count=3, claim_rate=0.5), member(reserve=1), member(claim_rate=2, reserve=3)
    found = scenario(*rows, matrix=matrix)
    (plan, tally), study = simulate(found, HORIZON, 40_000, watched=()), Evaluation(found, HORIZON)
    for row in range(3):
        assert covers(plan.risk(tally, POOLED, row), study.pooled(0, row).at_reserve)


def test_about_19_in_20_lie_inside_the_interval_as_shown(compared):
    inside = [e.low <= computed <= e.high for case in compared.values() for e, computed in case]
    assert np.mean(inside) >= 0.9
