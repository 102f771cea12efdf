"""Each doubt against its formula in docs/reference/outlook.md, for the fund and for a member."""

import numpy as np
import pytest
from scipy import stats

import pool_model as pm
from pool_model.outlooks.draws import ClaimDraws
from pool_model.outlooks.draws.doubts import Factors
from pool_model.outlooks.draws.luck import Luck, Use
from pool_model.outlooks.draws.sizes import ListedSizes
from pool_model.outlooks.draws.totals import TotalsSampler
from pool_model.outlooks.projection import Calendar, Projection
from tests.pools.outlooks import fund, noise, pool, sizes

HISTORIES = 200_000
LUCK = Luck(0, np.arange(HISTORIES))
FIXED = {"severity": sizes("constant")}


def factors(scenario, periods=1):
    """The factors with every doubt: on rates by source, history and period, and on sizes."""
    doubts = ClaimDraws(Projection(scenario, periods)).doubts
    rate, size = doubts.draw(LUCK, periods)[-1]
    return Factors(np.moveaxis(rate, 0, -1), size)


def test_a_guess_error_is_on_guessed_rows_and_shocks_alone_and_lasts():
    shock = {"rate": 1, "severity": sizes("constant")}
    rows = {"shock_exposure": 1}, FIXED | {"claims_seen": 10**10}
    (guessed, fitted, shocks), _ = factors(pool(*rows, guess_error=0.3, common_shock=shock), 2)
    assert (guessed.mean(), guessed.std()) == pytest.approx((1, 0.3), rel=1e-3)
    assert np.array_equal(guessed[:, 0], guessed[:, 1])
    assert np.array_equal(guessed, shocks)
    assert fitted == pytest.approx(1, abs=1e-3)


def test_a_swing_is_new_each_period_is_shared_by_the_rows_and_spares_shocks():
    (first, second, shocks), _ = factors(pool({}, {}, period_swing=0.4), 2)
    assert (first.mean(), first.std()) == pytest.approx((1, 0.4), rel=0.01)
    assert abs(np.corrcoef(first.T)[0, 1]) < 0.01
    assert np.array_equal(first, second)
    assert (shocks == 1).all()


def test_a_measured_swing_is_itself_in_doubt_and_so_is_the_mean():
    seen, swing, rng = 6, 0.2, np.random.default_rng(1)
    scenario = pool(FIXED | {"claims_seen": 10**10}, period_swing=swing, periods_seen=seen)
    rates = factors(scenario, 2).rate[0]
    variance = swing**2 * (seen - 1) / rng.chisquare(seen - 1, (HISTORIES, 1))
    level = rng.gamma(seen / variance, variance / seen)
    expected = level * rng.gamma(1 / variance, variance, (HISTORIES, 2))
    for shown in (lambda r: r[:, 0], lambda r: r.mean(axis=1)):
        assert stats.ks_2samp(shown(rates), shown(expected)).statistic < 0.005


@pytest.mark.parametrize(("rows", "seen"), [(1, 12), (4, 25)])
def test_few_claims_leave_the_pools_mean_claim_open(rows, seen):
    size = factors(pool(*[{"claims_seen": seen}] * rows)).size
    # The squared coefficient of variation of an exponential claim, capped where it is this rare.
    rare = 1 / (100 * rows * seen)
    spread = 2 * (1 - rare * (1 - np.log(rare))) / (1 - rare) ** 2 - 1
    variance = spread / (rows * seen + 4 * spread)
    inverse = 1 / size[:rows].mean(axis=0)
    widened = variance * (1 + 6 * spread * variance**0.5)
    assert (inverse.mean(), inverse.var()) == pytest.approx((1, widened), rel=0.01)


def test_the_widening_and_the_variance_stop_at_their_caps():
    def variance(seen):
        wild = {"claims_seen": seen, "severity": {"family": "gamma", "mean": 2, "cv": 2}}
        return (1 / factors(pool(wild)).size[0]).var()

    unwidened = 0.01 / 1.04
    assert variance(400) == pytest.approx(unwidened * (1 + 6 * unwidened**0.5), rel=0.01)
    assert variance(2) == pytest.approx(0.5, rel=0.01)


def test_the_members_own_doubts_leave_the_funds_mean_claim_alone():
    scenario = pool({"claims_seen": 4, "claim_rate": 1}, {"claims_seen": 9, "claim_rate": 3})
    first, second, _ = factors(scenario).size
    of_pool = (first + 3 * second) / 4
    assert (first / of_pool).std() > 0.2
    # What is left is the pool's one factor, whose inverse is gamma.
    inverse = 1 / of_pool
    law = stats.gamma(1 / inverse.var(), scale=inverse.var())
    assert stats.kstest(inverse, law.cdf).statistic < 2e-4


def test_few_claims_may_hide_a_swing_behind_their_own_chance():
    seen, claims, rng = 10, 100, np.random.default_rng(1)
    scenario = pool(FIXED | {"claims_seen": claims}, period_swing=1e-6, periods_seen=seen)
    first, second = factors(scenario, 2).rate[0].T
    chance = seen / claims
    variance = np.clip(chance * (seen - 1) / rng.chisquare(seen - 1, HISTORIES) - chance, 1e-12, 4)
    # The relative gap between two periods depends on the swing alone.
    draws = rng.gamma(1 / variance, variance, (2, HISTORIES))
    ours, theirs = (np.mean(((a - b) / (a + b)) ** 2) for a, b in [(first, second), draws])
    assert ours == pytest.approx(theirs, rel=0.03)


def test_a_row_without_a_claim_counts_as_half_of_one():
    rates = factors(pool(FIXED | {"claims_seen": 0}, FIXED | {"claims_seen": 10**6})).rate[0]
    assert rates.var() == pytest.approx(2, rel=0.03)


def test_a_members_own_mean_claim_is_in_more_doubt_than_the_pools():
    """Two large rows have so many claims that only the doubt about their amounts is left."""
    rate, seen, histories = 1e6, 9, 40_000
    row = {"claim_rate": rate, "claims_seen": seen, "reserve": 0, "contribution": 4.4 * rate}
    scenario = pool(row, row | {"claim_rate": 30 * rate, "claims_seen": 10**8}, instalments=1)
    alone = pm.outlook(scenario, 1, histories).to_dict()["members"][0]["risk"]

    rng = np.random.default_rng(1)
    own = np.exp(rng.normal(0, np.log1p(1 / seen) ** 0.5, HISTORIES))
    cost = rng.gamma(seen, 1 / seen, HISTORIES) * own / ((own + 30) / 31)
    expected = (2 * cost > 4.4).mean()
    assert alone == pytest.approx(expected, abs=noise(expected, histories, HISTORIES))
    assert alone > 5 * stats.gamma(seen, scale=1 / seen).sf(2.2)


def test_rising_costs_begin_in_the_second_period_for_the_fund_and_for_each_member():
    """With so many claims, the totals are as good as certain."""
    row = FIXED | {"claim_rate": 1e12, "reserve": 0, "contribution": 2e12}
    rule = {"name": "Typed", "kind": "matrix", "matrix": [[0.5, 0.25], [0.5, 0.75]]}
    scenario = pool(row | {"count": 2}, row, cost_trend=0.1, instalments=4, rules=[rule])
    result = pm.outlook(scenario, 2.5, 100).to_dict()
    claims = 2e12 * (1 + 1.1 + 1.21 / 2)
    needs = [result["fund"], *result["members"], *result["rules"][0]["members"]]
    for account, paid, households in zip(
        needs, [3, 1, 1, 0.625, 1.75], [3, 1, 1, 1, 1], strict=True
    ):
        short = max(paid * claims - households * 2e12 * 2.5, 0)
        assert account["reserve_needed"] == pytest.approx(short, rel=1e-4)
        assert account["contribution_needed"] == pytest.approx(paid * claims / 2.5, rel=1e-4)


def test_each_rung_of_the_ladder_is_the_risk_with_the_doubts_so_far():
    doubts = {"guess_error": 0.3, "period_swing": 0.3, "cost_trend": 0.1}
    row = {"claim_rate": 30, "reserve": 30}
    steps = pm.outlook(pool(row, **doubts)).steps()["risk"]
    for count, risk in enumerate(steps):
        expected = fund(pool(row, **dict(list(doubts.items())[:count])), 5, 20_000, 1)["risk"]
        assert risk == pytest.approx(expected, abs=noise(expected, 20_000, 20_000))


def test_a_shock_is_a_guess_even_where_every_row_is_fitted():
    shock = {"rate": 1, "severity": sizes("constant")}
    scenario = pool({"claims_seen": 9, "shock_exposure": 1}, guess_error=0.3, common_shock=shock)
    assert factors(scenario).rate[-1].std() == pytest.approx(0.3, rel=1e-3)


@pytest.mark.parametrize("claims", [2, 400])
@pytest.mark.parametrize("together", [False, True])
def test_factors_scale_the_mean_spread_and_skew_of_what_is_claimed(claims, together):
    """Exponential claims of mean m have a total with the cumulants r! mʳ × their number."""
    listed = ListedSizes.of(pm.Exponential(mean=1))
    sampler = TotalsSampler(Calendar(1, 1), [listed], np.array([claims / 2]), together)
    doubled = Factors(np.full((1, 1, HISTORIES), 2.0), np.full((1, HISTORIES), 3.0))
    totals = sampler.draw(LUCK.bits(Use.CLAIMS)[None], doubled).ravel()
    assert (totals.mean(), totals.var()) == pytest.approx((3 * claims, 18 * claims), rel=0.02)
    assert stats.skew(totals) == pytest.approx(6 / 2**1.5 / claims**0.5, rel=0.15)


def test_even_shares_of_every_claim_have_the_funds_luck():
    result = pm.outlook(pool({}, {}), histories=2000).to_dict()
    assert result["rules"][0]["members"][0]["risk"] == result["fund"]["risk"] > 0


def test_an_even_share_is_ruined_in_the_same_histories_as_a_nearly_even_one_beside_it():
    matrix = [[0.5, 0.5], [0.5, 0.5 - 1e-9]]
    scenario = pool({}, {}, rules=[{"name": "Typed", "kind": "matrix", "matrix": matrix}])
    [rule] = pm.outlook(scenario, histories=2000).to_dict()["rules"]
    assert rule["any_ruined"] == rule["members"][0]["risk"] == rule["members"][1]["risk"] > 0
