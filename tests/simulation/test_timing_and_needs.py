import math

import pytest

from pool_model import InputError
from pool_model.evaluation.result import Evaluation
from pool_model.simulation.needs import NeedSearch, loading_for_all, start_up_for_all
from pool_model.simulation.tally import ALONE, POOLED
from pool_model.simulation.timing import find_timing
from tests.pools.reference import reference_scenario
from tests.pools.simulated import covers, member, pool_and_matrix, scenario, simulate
from tests.support.test_checkpoint import in_requests


def timing(found, horizon, row=0):
    pool, matrix = pool_and_matrix(found)
    return find_timing(pool.alone(row), pool.pooled(row, matrix[row]), pool.reserve[row], horizon)


def needs(found, horizon=None):
    pool, matrix = pool_and_matrix(found)

    def need(row, account):
        own = pool.alone(row).outgo
        return NeedSearch(account, pool.reserve[row], own, found.target_risk, horizon).need()

    alone = [need(row, pool.alone(row)) for row in range(pool.size)]
    return alone, [need(row, pool.pooled(row, matrix[row])) for row in range(pool.size)]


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


def test_a_search_that_is_paused_after_every_trial_ends_the_same():
    account = pool_and_matrix(THIN)[0].alone(0)
    need, _, requests = in_requests(
        lambda steps: NeedSearch(account, 0.1, 1, 0.05, None, steps).need()
    )
    assert requests > 3
    assert need == needs(THIN)[0][0]


def test_other_outcomes():
    ample = timing(scenario(member(reserve=5), member(count=4)), 5)
    assert (ample.outcome, ample.turn) == ("safer", None)
    harmed = timing(reference_scenario("capacity-one"), 5, row=2)
    assert (harmed.outcome, harmed.later) == ("worse", None)
    assert timing(scenario(member()), 5).outcome == "same"
    assert timing(scenario(member(claim_rate=0)), 5).safe == (True, True)


def test_needs_match_the_closed_form_of_exponential_claims():
    def risk(loading, reserve, mean):
        return math.exp(-loading * reserve / (1 + loading) / mean) / (1 + loading)

    found = scenario(member(count=4))
    for (need,), mean in zip(needs(found), (1, 1 / 4), strict=True):
        assert 0.05 * 0.999 < risk(need.loading, 2, mean) <= 0.05
        assert need.income == pytest.approx(1 + need.loading)
        assert risk(0.25, 2 + need.start_up, mean) == pytest.approx(0.05)
        assert start_up_for_all(found, [need]) == 4 * need.start_up


@pytest.mark.parametrize("target", [0.05, 1e-9])
def test_with_no_reserve_the_loading_is_the_odds_against_ruin(target):
    (need,), _ = needs(scenario(member(reserve=0), target_risk=target))
    assert need.loading == pytest.approx(1 / target - 1, rel=1e-3)


def test_either_remedy_brings_the_simulated_risk_within_a_horizon_to_the_target():
    sizes = {"family": "lognormal", "mean": 2, "cv": 1.5}
    _, (need,) = needs(scenario(member(count=3, severity=sizes)), 5)
    for mended in [
        scenario(member(count=3, severity=sizes), loading=need.loading),
        scenario(member(count=3, severity=sizes, reserve=2 + need.start_up)),
    ]:
        plan, tally = simulate(mended, 5, 100_000, watched=())
        assert covers(plan.risk(tally, POOLED, 0), 0.05)


def test_an_ample_reserve_needs_nothing_within_a_horizon_but_some_loading_for_ever():
    found = scenario(member(reserve=100))
    (soon,), _ = needs(found, 5)
    (ever,), _ = needs(found)
    assert (soon.loading, soon.start_up, ever.start_up) == (0, 0, 0)
    assert 0.03 < ever.loading < 0.031


def test_no_sum_saves_an_account_that_loses_money():
    found = scenario(member(contribution=0.9))
    alone, _ = needs(found)
    assert start_up_for_all(found, alone) is None
    assert needs(found, 5)[0][0].start_up > 0


def test_no_loading_serves_a_payer_without_claims():
    alone, pooled = needs(scenario(member(claim_rate=0), member(), matrix=[[0, 0.5], [1, 0.5]]))
    assert (alone[0].income, loading_for_all(alone)) == (0, alone[1].loading)
    assert pooled[0].income > 0.5
    assert loading_for_all(pooled) is None


def test_a_target_finer_than_the_method_is_refused_within_a_horizon():
    with pytest.raises(InputError, match="ask about ruin ever"):
        needs(scenario(member(), target_risk=1e-6), 5)
