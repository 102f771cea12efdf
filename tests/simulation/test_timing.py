import pytest

from pool_model.evaluation.result import Evaluation
from pool_model.simulation.tally import ALONE, POOLED
from pool_model.simulation.timing import find_timing
from tests.pools.reference import reference_scenario
from tests.pools.simulated import member, pool_and_matrix, scenario, simulate


def timing(found, horizon, row=0):
    pool, matrix = pool_and_matrix(found)
    return find_timing(pool.alone(row), pool.pooled(row, matrix[row]), pool.reserve[row], horizon)


THIN = scenario(member(reserve=0.1), member(count=4))


def test_with_little_reserve_pooling_pays_only_after_a_time():
    found = timing(THIN, 20)
    assert (found.outcome, found.later) == ("safer", None)
    for factor, sign in [(0.95, 1), (1.05, -1)]:
        study = Evaluation(THIN, factor * found.turn)
        assert sign * (study.pooled(0, 0).at_reserve - study.alone[0].at_reserve) > 0
    plan, tally = simulate(THIN, found.turn / 4, 50_000)
    assert plan.risk(tally, POOLED, 0).low > plan.risk(tally, ALONE, 0).high


def test_a_turn_beyond_the_horizon_is_found_too():
    turn = timing(THIN, 20).turn
    early = timing(THIN, turn / 4)
    assert (early.outcome, early.turn) == ("worse", None)
    assert early.later == pytest.approx(turn, rel=0.03)


def test_a_long_horizon_does_not_hide_an_early_turn():
    assert timing(THIN, 10_000).turn == pytest.approx(timing(THIN, 20).turn, rel=0.01)


def test_other_outcomes():
    ample = timing(scenario(member(reserve=5), member(count=4)), 5)
    assert (ample.outcome, ample.turn) == ("safer", None)
    harmed = timing(reference_scenario("capacity-one"), 5, row=2)
    assert (harmed.outcome, harmed.later) == ("worse", None)
    assert timing(scenario(member()), 5).outcome == "same"
    assert timing(scenario(member(claim_rate=0)), 5).safe == (True, True)
