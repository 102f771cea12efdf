"""The steps, corners and ripples that claims of fixed or nearly fixed amounts put in the curve."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import factorial

from pool_model.ruin.finite import FiniteSolver, risk_over_time
from tests.ruin import exact_horizon
from tests.ruin.exact_horizon import account_of, assert_covered, fund_of

UNIT = {"family": "constant", "mean": 1}


@pytest.mark.parametrize(
    ("income", "horizon"),
    [
        (5, 8),
        (1.4, 0.01),
        (1.4, 5),
        (1.4, 40),
        (1, 1),
        (0.7, 40),
        (0.7, 180),
        (0.05, 5),
        (0, 5),
        (0, 400),
    ],
)
def test_claims_of_one_amount_at_and_between_the_corners(income, horizon):
    lost = max(0, horizon * (1 - income)) // 1
    corners = np.arange(1, 7) - income * horizon % 1
    reserves = np.concatenate([np.arange(0, 6, 0.5), corners, lost + np.arange(0, 1, 0.2), [25]])
    found = FiniteSolver(horizon).curve(account_of(1, UNIT, income)).estimate(reserves)
    assert_covered(found, [exact_horizon.unit_claims(1, income, u, horizon) for u in reserves])


@pytest.mark.parametrize(
    ("income", "horizon"), [(1e-5, 0.01), (1e-6, 5), (1e-12, 5), (0.015, 5), (1e-3, 70)]
)
def test_hardly_any_income_makes_ramps_that_are_nearly_steps(income, horizon):
    earned = income * horizon * (income > 1e-9)
    reserves = int(horizon) + 1 - earned * np.array([-0.5, 0, 0.3, 0.9, 0.99, 1, 1.5])
    account = account_of(1, UNIT, income)
    found = FiniteSolver(horizon).curve(account).estimate(reserves)
    assert_covered(found, [exact_horizon.unit_claims(1, income, u, horizon) for u in reserves])
    assert found[1].max() < 1e-4


def test_the_ramp_below_a_limit():
    """One claim ruins if it comes before the limit is earned, and two if they pass it together."""
    severity = {"family": "uniform", "low": 0, "high": 2, "limit": 1}
    shares = np.array([0, 0.2, 0.7, 1])
    found = FiniteSolver(1).curve(account_of(2, severity, 1e-6)).estimate(1 - 1e-6 * shares)
    below = sum(1 / factorial(n) ** 2 for n in range(12))
    assert_covered(found, 1 - np.exp(-2) * (below + 1 - shares))
    assert found[1].max() < 1e-4


@pytest.mark.parametrize(
    ("rates", "income"), [([100], 90), ([300], 300), ([2, 0, 1, 3], 22), ([3, 2], 0.1)]
)
def test_whole_amounts_in_an_account_that_loses_or_breaks_even(rates, income):
    values, chances = list(range(1, len(rates) + 1)), [rate / sum(rates) for rate in rates]
    severity = {"family": "discrete", "values": values, "probabilities": chances}
    reserves = np.arange(60)
    found = FiniteSolver(1).curve(account_of(sum(rates), severity, income)).estimate(reserves * 1.0)
    assert_covered(found, exact_horizon.whole_claims(rates, income, reserves))
    assert found[1].max() < 1e-4


@pytest.mark.parametrize(("values", "other_rate"), [([1], 0.5), ([2, 3], 2)])
def test_a_few_small_claims_beside_many_fixed_ones_round_off_each_step(values, other_rate):
    small = {"family": "exponential", "mean": 0.1}
    account = fund_of(0, (100, {"family": "discrete", "values": values}), (other_rate, small))
    reserves = 100 * np.mean(values) + np.array([0.1, 0.4, 0.9])
    totals, counts = np.arange(400), np.arange(1, 25)[:, None, None]
    chances = -np.diff(
        exact_horizon.whole_claims(np.bincount(values)[1:] * 100 / len(values), 0, totals)
    )
    left = reserves[:, None] - totals[1:]
    paid = stats.poisson.pmf(counts, other_rate) * stats.gamma.cdf(left, counts, scale=0.1)
    truth = 1 - (paid.sum(axis=0) + np.exp(-other_rate) * (left > 0)) @ chances
    assert_covered(FiniteSolver(1).curve(account).estimate(reserves), truth)


@pytest.mark.parametrize(
    ("units", "rate", "mean", "cv", "income", "reserves"),
    [
        pytest.param(2, 1.5, 1e-3, 1, 2e-3, [0.9975, 0.999, 1, 1.0004, 2.002], id="tiny claims"),
        pytest.param(2, 1.5, 1e-3, 1, 0, [1, 1.00001, 1.0005, 3.002], id="and no income"),
        pytest.param(30, 3, 0.01, 0.7, 0.3, [28.7001, 28.72, 28.9, 29.01], id="a low income"),
        pytest.param(6.5, 125, 0.0016, 1, 0, [0.1, 0.2, 1.19, 6.21], id="steady claims"),
        pytest.param(0.5, 900, 1e-4, 1, 0.01, [0.07, 0.08, 1.081], id="mostly steady claims"),
        pytest.param(0.1, 29, 0.046, 0.04, 0, [1.2, 1.215, 1.23, 1.61], id="nearly one amount"),
        pytest.param(2.9, 50, 0.6434, 0.02, 0, [33, 33.1, 33.2, 33.3], id="only an overtone"),
        pytest.param(0, 6.7, 1, 0.007, 0.53, [5.46, 6.467, 6.48, 8.474], id="a narrow peak"),
        pytest.param(3.5, 11, 0.003, 0.01, 1e-3, [3.029, 3.032, 3.0335], id="a ripple on a step"),
    ],
)
def test_claims_of_one_amount_among_others(units, rate, mean, cv, income, reserves):
    account = fund_of(income, (units, UNIT), (rate, {"family": "gamma", "mean": mean, "cv": cv}))
    found = FiniteSolver(1).curve(account).estimate(np.array(reserves))
    assert_covered(
        found, [exact_horizon.gamma_claims(rate, mean, cv, income, u, units) for u in reserves]
    )
    assert found[1].max() < 1e-4


def test_risk_against_time_with_tiny_claims_and_hardly_any_income():
    account = fund_of(2e-3, (2, UNIT), (1.5, {"family": "exponential", "mean": 1e-3}))
    times = np.linspace(0.1, 2, 12)
    truth = [exact_horizon.gamma_claims(1.5 * t, 1e-3, 1, 2e-3 * t, 1.999, 2 * t) for t in times]
    assert_covered(risk_over_time(account, 1.999, times), truth)


@pytest.mark.parametrize(
    ("streams", "income", "reserves"),
    [
        ({1: 7, 400: 3}, 2, [398, 400, 403, 805, 1210]),
        ({1: 30, 300: 0.7}, 240, [0, 85, 92, 150, 390, 399]),
        ({1: 2500}, 2450, [0, 20, 50, 51, 130]),
    ],
)
def test_vastly_unlike_or_very_many_whole_amounts(streams, income, reserves):
    rates = np.bincount(list(streams), list(streams.values()))[1:]
    account = fund_of(income, *((rate, UNIT | {"mean": size}) for size, rate in streams.items()))
    found = FiniteSolver(1).curve(account).estimate(np.array(reserves, float))
    assert_covered(found, exact_horizon.whole_claims(rates, income, np.array(reserves)))
    assert found[1].max() < 1e-4


def test_amounts_without_a_common_measure_and_no_income():
    sizes, rates = np.array([np.e, np.pi / 5, 6e-4]), np.array([400, 0.9, 7])
    counts = np.meshgrid(np.arange(280, 540), np.arange(12), np.arange(32))
    totals = np.tensordot(sizes, counts, 1)
    chances = np.prod([stats.poisson.pmf(*pair) for pair in zip(counts, rates, strict=True)], 0)
    reserves = 400 * np.e + np.array([-1e-3, 0.0021, 0.0045, 0.1, 0.633])
    streams = [(rate, UNIT | {"mean": size}) for size, rate in zip(sizes, rates, strict=True)]
    found = FiniteSolver(1).curve(fund_of(0, *streams)).estimate(reserves)
    assert_covered(found, [chances[totals > u].sum() for u in reserves])
    assert found[1].max() < 1e-4


def test_kinks_past_the_horizon_do_not_echo_at_the_end_of_a_range():
    values = [1, 1, 2, 2, 5, 5, 6, 6, 8, 10, 11, 14, 14, 15, 17, 20, 21, 24, 25, 29]
    account, reserves = (
        account_of(4.11, {"family": "discrete", "values": values}, 38),
        np.arange(99),
    )
    found = FiniteSolver(1).curve(account).estimate(reserves * 1.0)
    assert_covered(
        found, exact_horizon.whole_claims(np.bincount(values)[1:] * 4.11 / 20, 38, reserves)
    )


def narrow(half_width, parts):
    ends = {"low": 1 - half_width, "high": 1 + half_width}
    return ends | ({"family": "uniform"} if parts == 1 else {"family": "triangular", "mode": 1})


@pytest.mark.parametrize(
    ("rate", "half_width", "parts", "income", "units"),
    [
        (1, 1e-6, 1, 0, 0),
        (1, 1e-2, 1, 0, 0),
        (3, 1e-3, 2, 0, 0),
        (2, 1e-3, 1, 2e-3, 0),
        (2, 1e-5, 2, 0.08, 0),
        (1.5, 1e-4, 1, 1e-4, 0.8),
        (20, 1e-4, 1, 0.01, 0),
        (4, 1e-4, 1, 1.3, 0),
    ],
)
def test_claims_of_nearly_one_amount_on_and_beside_their_steps(
    rate, half_width, parts, income, units
):
    account = fund_of(income, (rate, narrow(half_width, parts)), (units, UNIT | {"mean": 0.7}))
    steps = np.array([[1], [int(rate) + 1 + 0.7 * bool(units)]])
    places = np.append(half_width * np.array([-1, -0.3, 0, 0.9, 1.5]) - income, [0, half_width / 2])
    reserves = np.maximum(steps + places, 0.5).ravel()
    curve = FiniteSolver(1).curve(account)
    truth = [
        exact_horizon.narrow_claims(rate, half_width, parts, income, u, units) for u in reserves
    ]
    assert_covered(curve.estimate(reserves), truth)
    assert curve.estimate(np.linspace(0, 3 * rate + 5, 5000))[1].max() < 1e-4


def test_two_kinds_of_nearly_fixed_claims_with_no_income():
    """The reserves lie on the step of one claim of each, whose scatter is a trapezium."""
    lopsided = {"family": "triangular", "low": 2.3, "mode": 2.3, "high": 2.3003}
    account = fund_of(0, (1, narrow(1e-3, 1)), (0.5, lopsided))
    reserves = np.array([2.3001, 3.2992, 3.3001, 3.3011])
    scatter = 2.3003 - 3e-4 * np.sqrt((np.arange(10**5) + 0.5) / 10**5)
    both = np.clip((reserves[:, None] - scatter - 0.999) / 2e-3, 0, 1).mean(axis=1)
    alone = (scatter <= reserves[:, None]).mean(axis=1)
    truth = 1 - np.exp(-1.5) * (2.5 + (reserves > 3.1) / 6 + (alone + both) / 2)
    assert_covered(FiniteSolver(1).curve(account).estimate(reserves), truth)


def test_risk_against_time_on_the_step_of_a_nearly_fixed_claim():
    times = np.array([0.5, 1, 2])
    found = risk_over_time(account_of(1, narrow(1e-4, 1), 1e-4), 1, times)
    assert_covered(found, [exact_horizon.narrow_claims(t, 1e-4, 1, 1e-4 * t, 1) for t in times])


@pytest.mark.parametrize(("parts", "limit"), [(1, 1.0002), (2, 0.9997), (2, 1.0004)])
def test_a_limit_that_cuts_a_narrow_range(parts, limit):
    """With no income, the risk is the chance that the claims' sum passes the reserve."""
    law = stats.uniform(0.999, 0.002) if parts == 1 else stats.triang(0.5, 0.999, 0.002)
    claim = np.minimum(law.ppf((np.arange(10**5) + 0.5) / 10**5), limit)
    reserves = np.array([0.9995, limit - 1e-5, limit + 1e-5, 1.9987, 1.9993, 2 * limit - 1e-5])

    def below(x):
        return np.where(x < limit, law.cdf(x), 1)

    two = below(reserves[:, None] - claim).mean(axis=1)
    truth = 1 - np.exp(-1) * (1 + below(reserves) + two / 2)
    account = account_of(1, narrow(1e-3, parts) | {"limit": limit}, 0)
    found = FiniteSolver(1).curve(account).estimate(reserves)
    assert_covered(found, truth)
    assert found[1].max() < 1e-4
