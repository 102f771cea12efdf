"""Credibility, the labels on claims, and where the Data tab is cautious."""

import numpy as np
import pandas as pd
import pytest

import pool_model as pm
from pool_model.api.claims_input import claims_pipeline
from pool_model.fitting.credibility import buhlmann_straub
from pool_model.pipeline.form import FitForm, FitSettings
from tests.fitting.records import DRIFT, money, number, records

# Hachemeister's mean claims and numbers of claims, for five states in twelve quarters, as in the
# R package actuar.
RATIOS = np.array(
    [
        [1738, 1642, 1794, 2051, 2079, 2234, 2032, 2035, 2115, 2262, 2267, 2517],
        [1364, 1408, 1597, 1444, 1342, 1675, 1470, 1448, 1464, 1831, 1612, 1471],
        [1759, 1685, 1479, 1763, 1674, 2103, 1502, 1622, 1828, 2155, 2233, 2059],
        [1223, 1146, 1010, 1257, 1426, 1532, 1953, 1123, 1343, 1243, 1762, 1306],
        [1456, 1499, 1609, 1741, 1482, 1572, 1606, 1735, 1607, 1573, 1613, 1690],
    ]
)
WEIGHTS = np.array(
    [
        [7861, 9251, 8706, 8575, 7917, 8263, 9456, 8003, 7365, 7832, 7849, 9077],
        [1622, 1742, 1523, 1515, 1622, 1602, 1964, 1515, 1527, 1748, 1654, 1861],
        [1147, 1357, 1329, 1204, 998, 1077, 1277, 1218, 896, 1003, 1108, 1121],
        [407, 396, 348, 341, 315, 328, 352, 331, 287, 384, 321, 342],
        [2902, 3172, 3046, 3068, 2693, 2910, 3275, 2697, 2663, 3017, 3242, 3425],
    ]
)


def test_hachemeisters_data_give_the_published_premiums():
    weights = WEIGHTS.sum(axis=1)
    means = (WEIGHTS * RATIOS).sum(axis=1) / weights
    within = (WEIGHTS * (RATIOS - means[:, None]) ** 2).sum() / (5 * 11)
    found = buhlmann_straub(means, weights, within)
    assert found.collective == pytest.approx(1683.7, abs=0.05)
    assert found.estimate == pytest.approx([2055.2, 1523.7, 1793.4, 1443.0, 1603.3], abs=0.05)


def spread(pool):
    prices = [m.claim_rate * m.severity.claim_mean for m in pool.members]
    return max(prices) / min(prices)


def test_like_members_are_priced_alike_and_a_true_difference_stays():
    like = [records(seed, [160, 160], cv=1.5, names="ABCDEFGH") for seed in range(7)]
    own, weighted = (
        [spread(pm.fit(each, credibility=on)) - 1 for each in like] for on in (False, True)
    )
    assert np.median(weighted) < np.median(own) / 3
    assert 2.5 < spread(pm.fit(records(1, [400, 400], names="AAAB"), credibility=True)) < 3.5


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("family", ["lognormal", "empirical"])
def test_the_pools_total_stays(seed, family):
    claims = records(seed, [60], cv=2, names="AAAABBCD")
    claims.loc[claims["Member"] == "B", "Amount"] *= 4
    options = {"households": {"A": 9, "C": 30}, "no_claims": "E", "family": family}
    own, weighted = (pm.fit(claims, credibility=on, **options) for on in (False, True))
    assert money(weighted) == pytest.approx(money(own))
    assert (number(weighted) == pytest.approx(number(own))) == (family == "lognormal")


def test_fixed_benefits_stay_as_they_are():
    claims = records(1, [60], names="AAAB")
    claims["Amount"] = np.where(claims["Member"] == "A", 500, 2000)
    weighted = pm.fit(claims, credibility=True)
    assert sorted(m.severity.claim_mean for m in weighted.members) == [500, 2000]
    assert money(weighted) == pytest.approx(money(pm.fit(claims)))


def test_the_fund_keeps_its_largest_claim_among_weighted_actual_amounts():
    claims = records(1, [300], names="ABC")
    claims.iloc[0, 1] = 400_000
    pool = pm.fit(claims, family="empirical", credibility=True, periods=1)
    a_year = sum(
        m.claim_rate * chance
        for m in pool.members
        for value, chance in zip(m.severity.values, m.severity.probabilities, strict=True)
        if value == 400_000
    )
    assert a_year == pytest.approx(1, rel=0.02)


def need(pool):
    return pm.outlook(pool, histories=4000).to_dict()["fund"]["reserve_needed"]


def test_rows_do_not_move_the_funds_need():
    one, ten = (need(pm.load_scenario(DRIFT / f"{name}.json")) for name in ("one-row", "ten-rows"))
    assert ten == pytest.approx(one, rel=0.2)


def test_credibility_does_not_make_the_fund_less_sure():
    pool = pm.fit(records(2, [20] * 3, names="ABCDEFGHIJKL"), credibility=True)
    assert min(m.claims_seen for m in pool.members) <= 2
    even = [m.replace(claims_seen=round(3 * m.claim_rate)) for m in pool.members]
    assert need(pool) == pytest.approx(need(pool.replace(members=even)), rel=0.08)


def test_meaningless_labels_do_not_move_the_need_of_a_fit():
    lists = [records(seed, [100], cv=2, names="ABCDEFGHIJ") for seed in range(9)]
    ratios = [need(pm.fit(each)) / need(pm.fit(each, member="none")) for each in lists]
    assert np.median(ratios) == pytest.approx(1, abs=0.2)


def on_the_page(claims, **typed):
    fitted = claims_pipeline(claims).fitted
    return FitForm(fitted.fit, fitted.origin, FitSettings(**typed)).scenario("", fitted.claims)


def test_short_records_start_with_a_stated_swing_that_can_be_changed():
    year = records(1, [300])
    assert on_the_page(year).period_swing == 0.3
    assert on_the_page(year, period="quarter").period_swing == 0.6
    assert "a swing of 10% is assumed" in " ".join(on_the_page(year, swing="10%").notes)
    assert on_the_page(year, swing="0").period_swing == 0
    assert on_the_page(records(1, [300] * 3)).period_swing == pm.fit(year).period_swing == 0
    with pytest.raises(pm.InputError, match="Good and bad times differ by: must be from"):
        on_the_page(year, swing="900%")


def test_the_page_starts_from_the_actual_amounts_only_if_they_need_far_more():
    claims = records(1, [300] * 3, cv=0.5)
    assert on_the_page(claims).members[0].severity.family == "lognormal"
    fire = pd.concat([claims, claims[:1].assign(Amount=150_000)])
    assert on_the_page(fire).members[0].severity.family == "discrete"
    assert on_the_page(fire, family="lognormal").members[0].severity.family == "lognormal"
