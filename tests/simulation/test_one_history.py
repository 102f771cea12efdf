import numpy as np
import pytest

from pool_model import InputError
from pool_model.simulation.history import draw_history, follow
from pool_model.simulation.walk import Payments, SurplusPaths, Timeline, running_total
from tests.pools.reference import reference_scenario
from tests.pools.simulated import EXPONENTIAL, member, pool_and_matrix, scenario

SHOCK = {"rate": 0.5, "severity": EXPONENTIAL | {"mean": 7}}


def draw(found, horizon=20, seed=1, members=None):
    return draw_history(np.random.default_rng(seed), *pool_and_matrix(found), horizon, members)


def test_an_account_worked_by_hand():
    pool, _ = pool_and_matrix(scenario(member(reserve=2, contribution=1)))
    track = follow(pool, 0, np.array([1.0, 2, 6]), np.array([3.0, 2.5, 1]), 8)
    assert track.before.tolist() == [3, 1, 2.5]
    assert track.after.tolist() == [0, -1.5, 1.5]
    assert (track.ruin, track.lowest, track.final) == (1, -1.5, 3.5)


def test_many_histories_worked_by_hand():
    # History 0 is ruined twice; 1 has no claim; 2 ends in the red; 3 is never ruined.
    clock = np.array([0.1, 0.2, 0.3, 0.7, 2.9, 3.5])
    paths = SurplusPaths(
        Payments(Timeline(clock, 10), np.array([6.0, 5, 1, 8, 30, 14])), 2, 1, part=0.5
    )
    ruins = paths.ruins(4)
    assert paths.ruined.tolist() == [0, 2]
    assert ruins.time == pytest.approx([2, 9])
    assert ruins.shortfall == pytest.approx([1.5, 4])
    assert ruins.before == pytest.approx([1, 11])
    assert ruins.in_red == pytest.approx([1 + 1 + 1, 1])
    assert paths.ruins(2).time == pytest.approx([2])
    assert paths.paid_in(4, 1).tolist() == [10, 0, 15, 7]


@pytest.mark.parametrize("count", [0, 1, 2, 7, 1000])
def test_a_running_total_stands_still_where_nothing_is_paid(count):
    paid = np.maximum(np.random.default_rng(count).normal(size=count), 0)
    total = running_total(paid)
    assert total == pytest.approx(np.append(0, np.cumsum(paid)), rel=1e-13)
    assert np.array_equal(np.diff(total) == 0, paid == 0)


@pytest.mark.parametrize("marks", [0, 3, 500])
def test_payments_are_counted_before_each_mark(marks):
    clock, step = np.sort(np.random.default_rng(1).uniform(0, 10, 300)), 9 / max(marks, 1)
    expected = [(clock < step * mark).sum() for mark in range(marks + 1)]
    assert Timeline(clock, 1).count_by(marks, step).tolist() == expected


def test_a_balance_of_exactly_zero_is_not_ruin():
    pool, _ = pool_and_matrix(scenario(member(reserve=0.3, contribution=0)))
    clock, paid = np.arange(1, 5) / 10, np.full(4, 0.1)
    assert follow(pool, 0, clock, paid, 1).ruin == 3
    assert SurplusPaths(Payments(Timeline(clock, 1), paid), 0.3, 0).ruins(1).time == pytest.approx(
        [0.4]
    )


def test_alone_and_pooled_meet_the_same_claims():
    found = reference_scenario("exponential")
    history = draw(found)
    for row, shares in enumerate(found.rules[-1].matrix):
        assert history.alone[row].paid == pytest.approx(history.size * (history.source == row))
        assert history.pooled[row].paid == pytest.approx(
            history.size * np.array(shares)[history.source]
        )
    assert sum(t.after for t in history.pooled) == pytest.approx(
        sum(t.after for t in history.alone)
    )


def test_groups_and_shocks_are_paid_in_full():
    rows = member(count=4, shock_exposure=2), member(count=10, shock_exposure=0.5)
    history = draw(scenario(*rows, common_shock=SHOCK), horizon=2000)
    assert 4 * history.pooled[0].paid + 10 * history.pooled[1].paid == pytest.approx(history.size)
    shock = history.source == 2
    assert history.size[shock].mean() == pytest.approx(4 * 2 + 10 * 0.5, rel=0.1)
    assert history.alone[0].paid[shock] == pytest.approx(history.size[shock] * 2 / 13)
    assert np.count_nonzero(history.alone[1].paid[~shock]) == pytest.approx(2000, rel=0.1)


def test_a_seed_keeps_its_claims_under_another_rule_and_reserve():
    first = draw(scenario(member(count=3), member()))
    second = draw(
        scenario(member(count=3, reserve=9), member(), matrix=[[1, 0], [0, 1]]), 20, 1, [0]
    )
    assert np.array_equal(first.time, second.time)
    assert np.array_equal(first.alone[0].paid, second.alone[0].paid)
    assert first.time[0] != draw(scenario(member(count=3), member()), seed=2).time[0]


def test_thinning_keeps_ruin_and_the_lowest_balance():
    history = draw(scenario(member(count=500, reserve=0), member(count=500, reserve=0)))
    thin = history.thinned(400)
    assert len(thin.time) <= 404 < thin.total == len(history.time)
    for whole, part in zip(history.alone + history.pooled, thin.alone + thin.pooled, strict=True):
        assert (part.lowest, part.final) == (whole.lowest, whole.final)
        assert whole.ruin is None or thin.time[part.ruin] == history.time[whole.ruin]
    assert any(track.ruin is not None for track in thin.pooled)


def test_a_pool_without_claims():
    history = draw(scenario(member(claim_rate=0, contribution=1)))
    assert (history.total, history.alone[0].final, history.pooled[0].ruin) == (0, 22, None)


def test_too_long_a_history_is_refused_with_a_horizon_that_fits():
    found = scenario(member(count=1_000_000, claim_rate=3))
    with pytest.raises(InputError, match=r"15,000,000\b.*\b0\.66\b"):
        draw(found, horizon=5)
