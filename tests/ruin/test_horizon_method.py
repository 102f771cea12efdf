"""The finite-time method against exact answers. Its error figure must cover the true error."""

import numpy as np
import pytest
from scipy import stats

from pool_model.ruin import Solver
from pool_model.ruin.finite import FiniteSolver, risk_over_time
from pool_model.scenario.pool import Pool
from tests.ruin import exact_horizon
from tests.ruin.exact_horizon import account_of, assert_covered, scenario_of

EXPONENTIAL = {"family": "exponential", "mean": 1}
UNIT = {"family": "constant", "mean": 1}
FAMILIES = {
    "gamma": {"family": "gamma", "mean": 1, "cv": 3},
    "lognormal": {"family": "lognormal", "mean": 1, "cv": 2},
    "weibull": {"family": "weibull", "mean": 1, "cv": 0.4},
    "pareto": {"family": "pareto", "mean": 1, "shape": 1.3},
    "uniform": {"family": "uniform", "low": 0.5, "high": 1.5},
    "triangular": {"family": "triangular", "low": 0, "mode": 0.2, "high": 3},
    "discrete": {"family": "discrete", "values": [0.3, 0.7, 2.2]},
    "layer": {"family": "lognormal", "mean": 2, "cv": 1, "deductible": 0.5, "limit": 2.5},
    "mixture": {
        "family": "mixture",
        "weights": [0.9, 0.1],
        "components": [{"family": "exponential", "mean": 0.001}, {"family": "constant", "mean": 9}],
    },
}


@pytest.mark.parametrize("income", [1.4, 1, 0.6])
@pytest.mark.parametrize("horizon", [1e-4, 2, 300])
def test_exponential_claims(income, horizon):
    reserves = np.append(0, np.geomspace(1e-3, 30, 15))
    found = FiniteSolver(horizon).curve(account_of(1, EXPONENTIAL, income)).estimate(reserves)
    assert_covered(
        found, [exact_horizon.exponential_claims(1, income, u, horizon) for u in reserves]
    )
    assert found[1].max() < 1e-4


def test_a_wavy_curve_is_not_taken_for_straight_below_its_first_range():
    """Within so short a time only the first claim counts. These meet the chord at a quarter."""
    parts = [{"family": "uniform", "low": low, "high": low + 0.1} for low in (0.05, 0.4, 0.6, 0.8)]
    parts.append({"family": "uniform", "low": 2.8, "high": 3})
    severity = {"family": "mixture", "weights": [0.2] * 5, "components": parts}
    risk = FiniteSolver(0.01).curve(account_of(1, severity, 0)).risk(np.array([0.04, 0.16]))
    assert risk == pytest.approx(-np.expm1([-0.01, -0.008]), abs=2e-5)


def test_risk_against_time_just_as_a_large_losing_pool_runs_out():
    claims, times = 1e10, np.array([0.5, 1])
    found = risk_over_time(account_of(claims, EXPONENTIAL, claims / 2), claims / 2 + 1e5, times)
    truth = exact_horizon.brownian(claims / 2, 2 * claims, claims / 2 + 1e5, times)
    assert_covered(found, truth, slack=2e-5)


@pytest.mark.parametrize("covered", [1.00001, 1, 0.9999, 0.5, 0])
def test_ten_billion_claims_are_brownian_motion(covered):
    claims = 1e10
    lost, spread = claims * (1 - covered), np.sqrt(2 * claims)
    reserves = np.maximum(max(lost, 0) + spread * np.linspace(-4, 4, 17), 1e4)
    found = (
        FiniteSolver(1).curve(account_of(claims, EXPONENTIAL, covered * claims)).estimate(reserves)
    )
    # The limit itself is off by about one claim in the spread.
    assert_covered(found, exact_horizon.brownian(lost, 2 * claims, reserves, 1), slack=2 / spread)


@pytest.mark.parametrize("covered", [1e-9, 1e-4])
def test_a_huge_pool_with_a_tiny_income(covered):
    claims = 1e8
    lost, spread = claims * (1 - covered), np.sqrt(claims)
    reserves = np.floor(lost + spread * np.linspace(-4, 4, 9)) + 0.5
    found = FiniteSolver(1).curve(account_of(claims, UNIT, covered * claims)).estimate(reserves)
    assert_covered(found, stats.poisson.sf(reserves + covered * claims, claims))
    assert found[1].max() < 1e-4


def test_a_million_households_feel_only_the_shocks():
    """Their own claims become a steady cost, which leaves the shocks against the rest of income."""
    member = (2, FAMILIES["lognormal"], {"count": 1_000_000, "shock_exposure": 1})
    pool = Pool(scenario_of(member, common_shock={"rate": 0.5, "severity": UNIT}))
    reserves = np.array([0.25, 0.7, 1.3, 2.7])
    risk = FiniteSolver(3).curve(pool.pooled(0, np.ones(1))).risk(reserves)
    steady = [exact_horizon.unit_claims(0.5, 1.4 * 2.5 - 2, u, 3) for u in reserves]
    assert risk == pytest.approx(steady, abs=2e-5)


def test_no_income_is_the_tail_of_total_claims():
    reserves, counts = np.append(0, np.geomspace(1e-9, 60, 20)), np.arange(1, 60)[:, None]
    tails = stats.poisson.pmf(counts, 4) * stats.gamma.sf(reserves, counts / 9, scale=9)
    found = FiniteSolver(2).curve(account_of(2, FAMILIES["gamma"], 0)).estimate(reserves)
    assert_covered(found, tails.sum(axis=0))


def test_gamma_claims_agree_with_seals_formula():
    reserves = np.array([0, 0.4, 2, 7])
    severity = {"family": "gamma", "mean": 1, "cv": 0.5}
    found = FiniteSolver(3).curve(account_of(2, severity, 1.7)).estimate(reserves)
    assert_covered(found, [exact_horizon.gamma_claims(6, 1, 0.5, 5.1, u) for u in reserves])


@pytest.mark.parametrize("name", ["lognormal", "pareto"])
def test_heavy_tails_agree_with_a_simulation(name):
    rng, size = np.random.default_rng(1), (200_000, 22)
    sigma = np.sqrt(np.log(5))
    claims = (
        rng.lognormal(-(sigma**2) / 2, sigma, size)
        if name == "lognormal"
        else 0.3 * rng.pareto(1.3, size)
    )
    times = rng.exponential(1, size).cumsum(axis=1)
    falls = ((claims.cumsum(axis=1) - 1.2 * times) * (times <= 4)).max(axis=1)
    reserves = np.array([0, 1, 5, 50])
    risk = FiniteSolver(4).curve(account_of(1, FAMILIES[name], 1.2)).risk(reserves)
    seen = (falls[:, None] > reserves).mean(axis=0)
    assert np.all(np.abs(seen - risk) < 4 * np.sqrt(risk * (1 - risk) / size[0]))


@pytest.mark.parametrize("name", FAMILIES)
def test_risk_rises_with_the_horizon_to_the_risk_ever(name):
    account = Pool(scenario_of((50, FAMILIES[name], {}))).alone(0)
    reserves = np.append(0, np.geomspace(0.01, 100, 40))
    ever = Solver().curve(account).risk(reserves)
    before = np.zeros(len(reserves))
    for horizon in (0.01, 0.1, 10_000):
        risk, error = FiniteSolver(horizon).curve(account).estimate(reserves)
        assert np.all((before <= risk + error) & (risk <= ever + error))
        assert np.all(np.diff(risk) <= 1e-6)
        assert error.max() <= 1e-4
        before = risk
    # Claims without a variance still ruin some accounts after half a million of them.
    assert_covered((risk, error), ever, slack=0.05 if name == "pareto" else 0)


@pytest.mark.parametrize(("income", "reserve"), [(1.4, 0), (1.4, 3), (0.6, 8), (1.4, 1e-20)])
def test_risk_against_time(income, reserve):
    times = np.linspace(0, 30, 41)
    found = risk_over_time(account_of(1, EXPONENTIAL, income), reserve, times)
    truth = [exact_horizon.exponential_claims(1, income, reserve, t) if t else 0 for t in times]
    assert_covered(found, truth)


@pytest.mark.parametrize(("income", "reserve"), [(1.4, 2), (0.3, 2.5), (0, 3), (0, 0)])
def test_risk_against_time_with_claims_of_one_amount(income, reserve):
    times = np.linspace(0, 6, 25)
    found = risk_over_time(account_of(1, UNIT, income), reserve, times)
    assert_covered(found, [exact_horizon.unit_claims(1, income, reserve, t) for t in times])


def test_the_ripple_of_many_fixed_shocks_in_a_large_losing_pool():
    member = (2, EXPONENTIAL, {"count": 100_000, "shock_exposure": 10, "contribution": 5})
    pool = Pool(scenario_of(member, common_shock={"rate": 1, "severity": UNIT}))
    # Between the corners, which the households' own claims round off.
    reserves = np.array([1402.5, 1405, 1407.5])
    found = FiniteSolver(200).curve(pool.pooled(0, np.ones(1))).estimate(reserves)
    assert_covered(found, [exact_horizon.unit_claims(1, 0.3, u / 10, 200) for u in reserves])


def test_no_reserve_is_exact_even_where_the_curve_falls_at_once():
    severity = {"family": "gamma", "mean": 1, "cv": 30}
    found = FiniteSolver(2).curve(account_of(1, severity, 0)).estimate(np.zeros(1))
    assert found[1] < 1e-4
    assert_covered(found, 1 - np.exp(-2))


@pytest.mark.parametrize("covered", [0.82, 0.9])
def test_a_large_pool_that_loses_a_little_is_solved_from_where_ruin_is_sure(covered):
    claims = 25_000
    curve = FiniteSolver(1).curve(account_of(claims, UNIT, covered * claims))
    risk, error = curve.estimate(np.linspace(0, claims / 4, 20_000))
    assert (risk[0], risk[-1]) == pytest.approx((1, 0), abs=1e-4)
    assert error.max() < 1e-4
