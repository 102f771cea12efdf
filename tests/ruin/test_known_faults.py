"""Faults seen in other tools for ruin theory. Each must be impossible here."""

import numpy as np
import pytest

from tests.pools.small import claims, fund, member, mixture, study
from tests.ruin import exact

KINDS = [
    claims("exponential"),
    claims("gamma", cv=0.5),
    claims("lognormal", cv=2),
    claims("constant"),
    claims("pareto", shape=2.5, limit=30),
]
each_kind = pytest.mark.parametrize("severity", KINDS, ids=lambda kind: kind["family"])


@each_kind
@pytest.mark.parametrize("contribution", [0, 0.3, None])
def test_income_up_to_expected_claims_is_certain_ruin_and_no_more(severity, contribution):
    result = fund(member(severity, contribution=contribution), loading=0)
    assert result.curve.risk(np.array([0, 1, 1e9])).tolist() == [1, 1, 1]
    assert (result.curve.method, result.reserve_needed) == ("certain_ruin", None)


def test_an_unfair_row_is_computed_as_typed():
    found = study(*[member(claims("exponential"))] * 2, matrix=[[0.9, 0.6], [0.1, 0.4]])
    assert found.pooled(0, 0).at_reserve == 1
    assert found.pooled(0, 1).curve.at(0) == pytest.approx(0.5 / 1.4)


def test_only_an_account_that_pays_nothing_has_no_risk():
    result = study(*[member(claims("constant"))] * 2, matrix=[[0, 0], [1, 1]]).pooled(0, 0)
    assert (result.curve.method, result.at_reserve, result.reserve_needed) == ("no_claims", 0, 0)


@each_kind
def test_the_tail_never_stops_at_zero_goes_negative_or_rises(severity):
    risk = fund(member(severity)).curve.risk(np.geomspace(1e-3, 1e12, 20_000))
    assert np.all(np.diff(risk) <= 0)
    assert risk.min() >= 0
    assert np.any((risk > 0) & (risk < 1e-13))


def test_a_tail_that_hardly_falls_is_followed_to_the_farthest_reserve():
    parts = (0.5, claims("constant")), (0.25, claims("gamma", cv=2, limit=9))
    result = fund(member(mixture(*parts, (0.25, claims("pareto", shape=1.001)))))
    # So far out, one ladder height passes the reserve or none comes near it.
    past = 0.25 * (1 + 1e190 / 0.001) ** -0.001 / result.account.income
    truth = past / (1 - result.account.load + past)
    assert result.curve.at(1e190) == pytest.approx(truth, rel=1e-5)
    assert result.reserve_needed is None


def test_a_thin_loading_does_not_wrap_around():
    curve = fund(member(claims("constant")), loading=0.01).curve
    truth = exact.constant_claims(1 / 1.01, [25])[0]
    assert truth == pytest.approx(0.6, abs=0.01)
    assert curve.at(25) == pytest.approx(truth, abs=1e-6)


@each_kind
@pytest.mark.parametrize("rate", [1e-9, 800, 1e12])
def test_the_claim_rate_alone_changes_nothing_and_cannot_underflow(severity, rate):
    expected = fund(member(severity)).curve.at(5)
    assert fund(member(severity, rate)).curve.at(5) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    "severity",
    [
        claims("lognormal", cv=0.05),
        claims("pareto", shape=500),
        claims("weibull", cv=1.01),
        mixture((1 - 1e-12, claims("constant")), (1e-12, claims("lognormal", cv=0.1))),
    ],
    ids=lambda kind: kind["family"],
)
def test_a_heavy_tail_has_no_adjustment_coefficient(severity):
    result = fund(member(severity))
    assert (result.adjustment_coefficient, result.why_no_adjustment) == (None, "heavy_tail")
    assert result.lundberg_bound(np.ones(1)) is None


def test_the_adjustment_coefficient_keeps_its_digits_on_a_very_thin_loading():
    # As the loading vanishes, R tends to 2η E[Y] / E[Y²]. The limit is never reached.
    result = fund(member(claims("gamma", cv=3, limit=1000)), loading=1e-9)
    assert result.adjustment_coefficient == pytest.approx(2e-9 / (1 + 3**2), rel=1e-4, abs=0)


@each_kind
@pytest.mark.parametrize("target", [0.7142, 0.5, 0.05, 1e-4, 1e-9])
def test_the_reserve_needed_is_enough_and_no_more(severity, target):
    result = fund(member(severity), target_risk=target)
    needed = result.reserve_needed
    assert result.curve.at(needed) <= target < result.curve.at(needed * (1 - 1e-6))


@each_kind
def test_no_reserve_is_needed_where_the_target_is_met_without(severity):
    assert fund(member(severity), target_risk=0.72).reserve_needed == 0


def test_a_deductible_changes_the_weights_of_a_mixture():
    parts = (0.9, claims("exponential", 1)), (0.1, claims("exponential", 10))
    streams = [(w * np.exp(-3 / c["mean"]), c["mean"], exact.gamma(c["mean"])) for w, c in parts]
    reserves = np.array([0.5, 5, 50])
    risk = fund(member(mixture(*parts, deductible=3))).curve.risk(reserves)
    assert risk == pytest.approx(exact.by_inversion(streams, 0.4, reserves), rel=1e-10)
