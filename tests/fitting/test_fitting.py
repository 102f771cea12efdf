import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from pool_model.claims.bands import in_bands
from pool_model.claims.claim_list import Claims
from pool_model.claims.result import Reading
from pool_model.evaluation.conditions import check_conditions
from pool_model.evaluation.result import Evaluation
from pool_model.fitting.member_sizes import claim_sizes
from pool_model.fitting.rates import estimate
from pool_model.fitting.sizes import fit_claims
from pool_model.fitting.starting_pool import starting_scenario
from pool_model.language.phrases import amount
from pool_model.pipeline.options import parse_households
from pool_model.reporting import fit_notes
from pool_model.scenario.pool import Pool
from pool_model.severity.unbounded import weibull_shape
from pool_model.support.errors import InputError


def law(family, shape):
    """SciPy's distribution with mean 1, and its information about the log of the scale."""
    if family == "gamma":
        return stats.gamma(shape**-2, scale=shape**2), shape**-2
    if family == "lognormal":
        variance = math.log1p(shape**2)
        return stats.lognorm(variance**0.5, scale=math.exp(-variance / 2)), 1 / variance
    if family == "weibull":
        k = weibull_shape(shape)
        return stats.weibull_min(k, scale=1 / math.gamma(1 + 1 / k)), k**2
    return stats.lomax(shape, scale=shape - 1), shape / (shape + 2)


def claims_of(*amounts):
    member = np.repeat(np.arange(len(amounts)), list(map(len, amounts)))
    names = tuple(f"M{index}" for index in range(len(amounts)))
    return Claims(names, member, np.concatenate(amounts).astype(float))


def drawn(family, shape, sizes, seed=0):
    rng, distribution = np.random.default_rng(seed), law(family, shape)[0]
    return [100 * (i + 1) * distribution.rvs(size, rng) for i, size in enumerate(sizes)]


def shape_of(fit, family):
    return next(each for each in fit.families if each.family == family)


def scenario_of(claims, family=None, households=None, without=()):
    fit = fit_claims(claims)
    estimates = estimate(fit, 2, households, without)
    sizes = claim_sizes(fit, estimates, family or fit.suggested, False, claims)
    return starting_scenario(fit, estimates, sizes)


KNOWN = [("gamma", 0.5), ("gamma", 1.5), ("lognormal", 2), ("weibull", 0.6), ("pareto", 2.5)]


@pytest.mark.parametrize(("family", "shape"), KNOWN)
def test_the_family_and_its_shape_are_recovered(family, shape):
    amounts = drawn(family, shape, [2000, 5000, 9000])
    fit = fit_claims(claims_of(*amounts))
    assert fit.suggested == family
    assert fit.families[0].common == pytest.approx(shape, rel=0.04)
    assert [m.mean for m in fit.members] == pytest.approx([a.mean() for a in amounts], rel=1e-13)
    assert not fit.contradicts_common_shape


def test_exponential_claims_need_no_shape():
    assert fit_claims(claims_of(*drawn("gamma", 1, [2000, 3000]))).suggested == "exponential"


def test_shapes_and_aic_agree_with_scipy():
    amounts = drawn("lognormal", 1.8, [40, 90])
    relative, fit = np.concatenate([a / a.mean() for a in amounts]), fit_claims(claims_of(*amounts))

    def deviance(shape, family):
        distribution, information = law(family, shape)
        return -2 * distribution.logpdf(relative).sum() + 2 * math.log(information)

    found = {
        family: optimize.minimize_scalar(deviance, bounds=(1.01, 9), args=(family,))
        for family in ("gamma", "lognormal", "weibull", "pareto")
    }
    least = min(each.fun for each in found.values())
    for family, each in found.items():
        assert shape_of(fit, family).common == pytest.approx(each.x, rel=1e-3)
        assert shape_of(fit, family).aic_gap == pytest.approx(each.fun - least, abs=1e-4)
        fitted = fit.survival(family, relative, [0, 1], False)
        assert fitted == pytest.approx(law(family, shape_of(fit, family).common)[0].sf(relative))
    assert shape_of(fit, "exponential").aic_gap == pytest.approx(deviance(1, "gamma") - 2 - least)


@pytest.mark.parametrize("family", ["gamma", "lognormal", "weibull"])
def test_three_claims_each_do_not_shrink_the_spread(family):
    # Without the adjustment the spread comes out a fifth too low.
    fits = [fit_claims(claims_of(*drawn(family, 0.8, [3] * 200, seed))) for seed in range(4)]
    assert np.mean([shape_of(f, family).common for f in fits]) == pytest.approx(0.8, rel=0.05)


def test_unlike_shapes_are_noticed_and_fitted_apart():
    amounts = [*drawn("gamma", 0.4, [3000]), *drawn("gamma", 1.3, [3000, 5])]
    fit = fit_claims(claims_of(*amounts))
    gamma = shape_of(fit, "gamma")
    assert gamma.separate == pytest.approx((0.4, 1.3, gamma.common), rel=0.04)
    assert fit.contradicts_common_shape
    assert fit_notes.shape_verdict(fit, False) in fit_notes.fit_warnings(fit, [], "gamma", False)


def test_the_common_shape_test_is_brown_and_forsythes():
    amounts = drawn("pareto", 1.8, [30, 50, 12])
    # By its definition: an analysis of variance of the distances from each member's median.
    expected = stats.f_oneway(*(abs(logs - np.median(logs)) for logs in map(np.log, amounts)))
    assert fit_claims(claims_of(*amounts)).common_shape_p == pytest.approx(expected.pvalue)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("first", "second", "p"),
    [([0.1] * 10, [7] * 12, 1), ([1, 3] * 5, [0.7, 2.1] * 9, 1), ([5] * 10, [1, 4] * 5, 0)],
)
def test_fixed_benefits_give_the_common_shape_test_a_clear_answer(first, second, p):
    assert fit_claims(claims_of(first, second)).common_shape_p == pytest.approx(p, abs=1e-12)


def test_a_tail_too_heavy_for_any_reserve_is_shown_but_not_suggested():
    fit = fit_claims(claims_of(*drawn("pareto", 1.05, [5000])))
    assert (fit.families[0].family, fit.suggested) == ("pareto", "lognormal")
    assert f"{fit.families[0].common:.3g}" in next(
        fit_notes.size_warnings(fit, fit.suggested, False)
    )


def test_a_fit_that_misses_the_tail_says_so():
    fit = fit_claims(claims_of(*drawn("pareto", 2, [3000, 1])))
    size, seen, _ = fit.tail_excess("gamma", False)
    said = next(fit_notes.size_warnings(fit, "gamma", False))
    assert re.findall(r"\d[\d.]*", said)[:2] == [str(seen), amount(size, 2)]
    assert fit.tail_excess("pareto", False) is None


def test_rates_have_exact_poisson_intervals():
    fit = fit_claims(claims_of(np.arange(1, 11)))
    seen, unseen = estimate(fit, 2, {"m0": 5}, ["New", " NEW ", "m0", ""])
    # The tabulated 95% limits for counts of 10 and of 0.
    assert (seen.rate, seen.low, seen.high) == pytest.approx((1, 0.47954, 1.83904), abs=1e-5)
    assert (unseen.rate, unseen.low, unseen.high) == pytest.approx((0.25, 0, 1.84444), abs=1e-5)
    assert (unseen.name, unseen.mean) == ("New", 5.5)


def test_households_are_whole():
    assert [parse_households(text) for text in ("1,200", "1.200", "1 200", "40.0")] == [
        1200
    ] * 3 + [40]
    for text in ("0", "2.5", "many", "2000000"):
        with pytest.raises(InputError):
            parse_households(text)


def test_warnings_name_the_members():
    fit = fit_claims(claims_of([5, 9], [*range(1, 40), 9000], np.arange(1, 40)))
    few, dominated, *_ = fit_notes.member_warnings(fit, estimate(fit, 1))
    assert "“M0” (2)" in few
    assert all(part in dominated for part in ("“M1”", "9,000", "92%"))
    assert "M2" not in few + dominated


def test_fixed_benefits_are_constant():
    claims = claims_of([0.1] * 3, [20] * 5)
    assert scenario_of(claims).members[0].severity.family == "constant"
    with pytest.raises(InputError, match="“gamma”"):
        scenario_of(claims, "gamma")


def test_empirical_sizes_keep_the_mean_and_the_largest_claim():
    amounts = drawn("lognormal", 2, [30_000, 7])
    claims = claims_of(*amounts)
    long, short = scenario_of(claims, "empirical").members
    assert short.severity.values == tuple(sorted(amounts[1]))
    assert long.severity.claim_mean == pytest.approx(amounts[0].mean(), rel=1e-12)
    assert long.severity.values[-1] == amounts[0].max()
    assert "actual claim amounts" in fit_notes.privacy(fit_claims(claims), "empirical", 2)


def test_bands_keep_every_claim_and_never_part_equals():
    claims = claims_of([5], [2, 3], [5], [40], [10, 60], [900])
    reading = in_bands(Reading(None, claims), 3)
    banded, households = reading.claims, reading.households
    assert banded.names == (
        "Band 1 (claimed 5)",
        "Band 2 (claimed 40)",
        "Band 3 (claimed 70 to 900)",
    )
    assert (households, banded.totals.tolist()) == ([3, 1, 2], [15, 40, 970])


def test_starting_reserves_just_meet_the_acceptable_risk():
    claims = claims_of(*drawn("gamma", 1.2, [200, 100]))
    scenario = scenario_of(claims, households={"M0": 40, "M1": 10})
    assert [rule.kind for rule in scenario.rules] == ["mean_proportional"]
    for member in Evaluation(scenario).rule(0).members:
        assert 0.035 < member.pooled.at_reserve <= 0.05
        assert member.verdict.basis == "theorem"


def test_the_starting_reserves_cover_the_largest_claim_seen():
    scenario = scenario_of(claims_of([*range(1, 500), 40_000], range(1, 200)), "exponential")
    assert 40_000 <= sum(member.reserve for member in scenario.members) < 44_000


@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    st.lists(st.lists(st.floats(0.01, 1e7), min_size=1, max_size=12), min_size=1, max_size=5),
    st.integers(1, 1000),
)
def test_the_starting_rule_meets_every_condition(amounts, households):
    scenario = scenario_of(claims_of(*amounts), None, {"M0": households}, ["New"])
    pool = Pool(scenario)
    checks = check_conditions(pool, pool.matrix(scenario.rules[0]))
    assert {check.status for check in checks.values()} == {"holds"}
