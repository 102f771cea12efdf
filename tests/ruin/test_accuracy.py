"""The promised accuracy, against exact values: 1e-6, 1% down to 1e-9, and an honest error."""

import numpy as np
import pytest
from scipy.optimize import brentq

from pool_model.ruin import renewal
from pool_model.ruin.curve import Curve
from pool_model.ruin.octaves import OctaveSolution, solve_octaves
from pool_model.ruin.renewal import GridSolution
from tests.pools.small import claims, fund, member, study
from tests.ruin import exact


def check(curve, reserves, truth):
    risk, error = curve.estimate(np.array(reserves, dtype=float))
    assert np.all(np.abs(risk - truth) <= error + 1e-15)
    assert error.max() <= 1e-6
    shown = truth >= 1e-9
    assert risk[shown] == pytest.approx(truth[shown], rel=0.01, abs=0)


@pytest.mark.parametrize("loading", [0.01, 0.1, 0.4, 3, 73, 100, 211])
@pytest.mark.parametrize("amount", [0.01, 1e9])
def test_constant_claims_at_and_near_their_kinks(loading, amount):
    steps = np.add.outer([1, 2, 3], [-0.01, -1e-4, -1e-9, 0, 1e-9, 1e-4, 0.003, 0.3]).ravel()
    steps = np.append(steps, [0, 1e-5, 5e-4, 0.5, 4.5, 7, 11, 30])
    curve = fund(member(claims("constant", amount)), loading=loading).curve
    check(curve, amount * steps, exact.constant_claims(1 / (1 + loading), steps))


@pytest.mark.parametrize("loading", [0.02, 0.1, 0.4])
def test_far_past_the_largest_payment_the_risk_is_cramers_exponential(loading):
    # For claims of 1, exp(R) - 1 = (1 + loading)R, and the constant is loading / (exp(R) - c).
    root = brentq(lambda r: np.expm1(r) / r - 1 - loading, 1e-3, 3, xtol=1e-15)
    constant = loading / (np.exp(root) - 1 - loading)
    curve = fund(member(claims("constant")), loading=loading).curve
    reserves = np.linspace(15, 25 / root, 200)
    check(curve, reserves, constant * np.exp(-root * reserves))
    assert curve.reserve_for(1e-8) == pytest.approx(np.log(constant / 1e-8) / root, rel=1e-6)


def test_a_range_without_a_fixed_amount_is_not_spoilt_by_wrap_around(monkeypatch):
    # 1,024 cells fill a transform exactly, which leaves no room for the stencil's four.
    monkeypatch.setattr(renewal, "_RANGE", 1024)
    monkeypatch.setattr(renewal, "_BUDGET", 4096)
    account = fund(member(claims("pareto", shape=1.5)), loading=0.03).account
    reserves = np.geomspace(1, 3000, 12)
    truth = exact.by_inversion([(1, 1, exact.pareto(1, 1.5))], 0.03, reserves)
    check(Curve(GridSolution(account), 1), reserves, truth)


@pytest.mark.parametrize("rate", [0, 0.1, 0.18, 0.64, 0.8])
def test_a_thin_loading_does_not_gather_quadrature_error(rate):
    # Claims of next to nothing leave ψ as it is, but move its kink to another place in a cell.
    rows = member(claims("constant")), member(claims("constant", 1e-12), rate)
    reserves = [50, 100, 146]
    check(fund(*rows, loading=0.01).curve, reserves, exact.constant_claims(1 / 1.01, reserves))


@pytest.mark.parametrize("solve", [solve_octaves, GridSolution])
@pytest.mark.parametrize("loading", [0.01, 0.4, 30])
@pytest.mark.parametrize("means", [[1], [0.5, 1, 2], [1e-6, 1], [1e-3, 1, 1e3]], ids=str)
def test_both_solvers_agree_with_the_closed_form_all_the_way_down(solve, loading, means):
    rows = [member(claims("exponential", mean), mean**-0.8) for mean in means]
    result = fund(*rows, loading=loading)
    assert result.curve.method == "closed_form"
    unit = result.account.mean_payment
    curve = Curve(solve(result.account.in_units_of(unit)), unit)
    reserves = np.geomspace(1e-6 * unit, result.curve.reach(1e-14), 3000)
    check(curve, reserves, result.curve.risk(reserves))


@pytest.mark.parametrize("solve", [solve_octaves, GridSolution])
@pytest.mark.parametrize("loading", [1e-10, 1e-7, 1e-4])
def test_below_the_promised_loading_the_error_figure_still_covers(solve, loading):
    account = fund(member(claims("exponential")), loading=loading).account
    reserves = np.geomspace(1e-3, 30 / loading, 500)
    truth = np.exp(-loading / (1 + loading) * reserves) / (1 + loading)
    risk, error = (solve(account) or GridSolution(account)).estimate(reserves)
    assert np.all(np.abs(risk - truth) <= error)


@pytest.mark.parametrize("loading", [0.01, 2])
@pytest.mark.parametrize("cv", [0.75, 3, 30])
def test_gamma_claims_from_zero_to_one_in_a_billion(loading, cv):
    curve = fund(member(claims("gamma", cv=cv)), loading=loading).curve
    reserves = [1e-4, 0.01, 1, *map(curve.reserve_for, [0.3, 0.01, 1e-5, 1.1e-9])]
    check(curve, reserves, exact.by_inversion([(1, 1, exact.gamma(1, cv))], loading, reserves))


@pytest.mark.parametrize(("shape", "loading"), [(1.7, 0.01), (2.5, 0.4)])
def test_pareto_claims_far_into_the_tail(shape, loading):
    curve = fund(member(claims("pareto", shape=shape)), loading=loading).curve
    reserves = list(map(curve.reserve_for, [1e-4, 1.1e-9]))
    check(curve, reserves, exact.by_inversion([(1, 1, exact.pareto(1, shape))], loading, reserves))


def test_a_share_of_a_millionth():
    rows = member(claims("gamma", cv=2)), member(claims("gamma", 5, cv=0.8), 1e5)
    found = study(*rows, matrix=[[0.5, 1e-6], [0.5, 1 - 1e-6]]).pooled(0, 0)
    streams = [(1, 0.5, exact.gamma(0.5, 2)), (1e5, 5e-6, exact.gamma(5e-6, 0.8))]
    reserves = [1e-6, 1e-5, 1e-4, 0.01, 1, 20, 100]
    check(found.curve, reserves, exact.by_inversion(streams, 0.4, reserves))


@pytest.mark.parametrize("loading", [0.02, 0.4])
@pytest.mark.parametrize("small_rate", [1e3, 1e5, 1e7])
def test_tiny_constant_claims_beside_a_large_one_keep_their_boundary_layer(loading, small_rate):
    small, large = 0.35, 47_866
    rows = member(claims("constant", small), small_rate), member(claims("constant", large))
    reserves = [50, 1e4, large - 1, large + 50, 1.1 * large, 2 * large + 50, 2.5 * large]
    streams = [(small_rate, small, exact.constant(small))]
    truth = exact.by_inversion(streams, loading, reserves, capped=(1, None, large))
    check(fund(*rows, loading=loading).curve, reserves, truth)


@pytest.mark.parametrize("loading", [0.05, 0.4])
def test_a_million_households_with_a_constant_shock(loading):
    row = member(claims("exponential"), count=10**6, shock_exposure=3)
    shock = {"rate": 0.2, "severity": claims("constant")}
    curve = study(row, common_shock=shock, loading=loading).pooled(0, 0).curve
    reserves = [1e-6, 1e-5, 1, 3 - 1e-6, 3, 3 + 1e-6, 3 + 1e-5, 3.001, 4, 6.00001, 8]
    streams = [(1e6, 1e-6, exact.gamma(1e-6))]
    check(curve, reserves, exact.by_inversion(streams, loading, reserves, capped=(0.2, None, 3)))


def test_when_the_work_allowed_runs_out_the_error_figure_says_so(monkeypatch):
    monkeypatch.setattr(renewal, "_BUDGET", 0)
    curve = fund(member(claims("exponential"), 1e4), member(claims("constant", 3e4), 0.2)).curve
    reserves = np.array([3e4, 30_003, 4e4])
    truth = exact.by_inversion([(1e4, 1, exact.gamma(1))], 0.4, reserves, (0.2, None, 3e4))
    risk, error = curve.estimate(reserves)
    assert np.abs(risk - truth).max() > 1e-6
    assert np.all(np.abs(risk - truth) <= error)


def test_a_million_households_beside_one_large_claim_with_a_limit():
    many = member(claims("gamma", cv=1.5), count=10**6 - 1)
    curve = fund(many, member(claims("exponential", 1e6, limit=1.3e6))).curve
    reserves = [1, 10, 1e5, 1.3e6 - 1, 1.3e6 + 1, 1.3e6 + 30, 1.5e6, 3e6]
    streams = [(10**6 - 1, 1, exact.gamma(1, 1.5))]
    check(curve, reserves, exact.by_inversion(streams, 0.4, reserves, capped=(1, 1e6, 1.3e6)))


@pytest.mark.parametrize("rate", [1e-2, 1e-5, 1e-6, 1e-7])
@pytest.mark.parametrize("amount", [4.001, 4.1, 5.7, 7.97])
def test_a_faint_kink_is_not_overlooked(rate, amount):
    curve = fund(member(claims("exponential")), member(claims("constant", amount), rate)).curve
    reserves = amount * np.array([0.99, 1, 1.01])
    truth = exact.by_inversion([(1, 1, exact.gamma(1))], 0.4, reserves, (rate, None, amount))
    check(curve, reserves, truth)


def test_many_limits_in_one_account_stay_within_the_bracket():
    rows = [member(claims("gamma", 1 + i / 3, cv=1.2, limit=3 + i)) for i in range(12)]
    result = fund(*rows)
    reserves = np.array([2.0, 3, 7.5, 14, 30])
    lower, upper = result.bracket(reserves)
    risk = result.curve.risk(reserves)
    assert np.all((lower <= risk) & (risk <= upper))
    assert risk == pytest.approx((lower + upper) / 2, abs=2e-5)


@pytest.mark.parametrize("family", ["gamma", "lognormal", "weibull"])
@pytest.mark.parametrize("cv", [0.4, 1.3, 10])
def test_smooth_claims_take_the_quick_solver_and_the_other_agrees(family, cv):
    account = fund(member(claims(family, cv=cv))).account
    quick = solve_octaves(account)
    assert isinstance(quick, OctaveSolution)
    reserves = np.geomspace(1e-5, quick.reach(1e-10, 1e30), 1000)
    (first, first_error), (second, error) = (
        s.estimate(reserves) for s in (quick, GridSolution(account))
    )
    assert np.all(np.abs(first - second) <= first_error + error)


@pytest.mark.parametrize("severity", [claims("pareto", shape=1.1), claims("constant")], ids=str)
def test_a_value_does_not_depend_on_what_was_asked_before(severity):
    reserves = np.geomspace(0.01, 1e40, 50)
    at_once = fund(member(severity)).curve.risk(reserves)
    curve = fund(member(severity)).curve
    assert [curve.at(u) for u in reserves] == pytest.approx(at_once, rel=1e-12, abs=1e-11)
