"""The review's test of luck: its expectations, its ranges and its false alarms."""

import numpy as np
import pytest
from scipy import stats

from pool_model.review.expected import Expectation, review
from tests.pools.simulated import member
from tests.review.ledgers import ledger_of
from tests.review.plain_years import WORLDS, alarms, plain_years, rows, world

YEARS = 4000


@pytest.mark.parametrize("name", [name for name in WORLDS if name != "200 rows"])
def test_a_right_pool_raises_a_false_alarm_in_at_most_one_year_of_twenty(name):
    pool = WORLDS[name]
    numbers, amounts = plain_years(np.random.default_rng(1), pool, YEARS)
    # Three standard errors. Far fewer alarms would mean ranges too wide to find anything.
    assert all(0.015 < rate < 0.05 + 0.0104 for rate in alarms(pool, numbers, amounts))
    expectation = Expectation(pool, 1)
    for drawn, expected in (numbers, expectation.number), (amounts, expectation.amount):
        error = drawn.std(axis=1) / YEARS**0.5
        assert (abs(drawn.mean(axis=1) - expected) < 4 * error).all()


def test_rates_that_are_half_as_high_again_are_found():
    truth = world(*rows(3, 100, claim_rate=0.45))
    fund, _ = alarms(world(*rows(3, 100)), *plain_years(np.random.default_rng(1), truth, 500))
    assert fund > 0.95


@pytest.mark.parametrize(
    ("row", "settings", "law"),
    [
        ({}, {}, stats.poisson(100)),
        ({}, {"guess_error": 0.2}, stats.nbinom(25, 25 / 125)),
        ({"claims_seen": 50}, {"guess_error": 0.9}, stats.nbinom(50.5, 50 / 150)),
    ],
)
def test_the_range_of_the_number_is_that_of_its_law(row, settings, law):
    pool = world(member(name="Herders", count=100, **row), **settings)
    found = review(ledger_of([(0, 1, day) for day in range(130)], pool=pool))
    assert found.fund.number[:2] == (130, pytest.approx(100))
    assert found.fund.number[2:] == pytest.approx(law.ppf([0.0125, 0.9875]), abs=2)
    assert found.fund.number.side == (not settings)
    assert found.has_doubts == bool(settings)


def test_the_swings_of_months_average_out_over_a_year():
    pool = world(member(count=100), period="month", period_swing=0.3)
    numbers, _ = Expectation(pool, 12).draws()
    assert numbers.var() == pytest.approx(1200 + 12 * 30**2, rel=0.05)


def test_the_plans_households_and_rising_costs_are_expected():
    pool = world(member(count=100), plan={"households": [200, 300]}, cost_trend=0.1)
    found = Expectation(pool, 1.5)
    assert (found.number.item(), found.amount.item()) == pytest.approx((350, 200 + 150 * 1.1))
