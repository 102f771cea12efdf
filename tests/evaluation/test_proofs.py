"""Guarantees are given where they can be proved, and nowhere else."""

import numpy as np
import pytest
from scipy import special

from pool_model.evaluation.proof.stop_loss import compare
from pool_model.evaluation.result import Evaluation
from pool_model.scenario.validation import validate
from tests.pools.reference import reference_data
from tests.pools.small import claims, log_uniform, member, mixture, study

HALVES = [[0.5, 0.5], [0.5, 0.5]]
EXPONENTIAL = claims("exponential")


def verdict(own, other, matrix=HALVES, **more):
    """The first member's verdict. Both expect the same losses, so equal swaps are fair."""
    means = study(member(own), member(other)).pool.mean_claim.tolist()
    rows = member(own, 1 / means[0]), member(other, 1 / means[1])
    return study(*rows, matrix=matrix, **more).rule(0, [0]).members[0].verdict


# The second of each pair outgrows the first in the end, even halved, but often far off any plot.
HEAVIER = [
    (EXPONENTIAL, claims("pareto", 0.01, shape=900)),
    (EXPONENTIAL, claims("lognormal", 0.01, cv=0.01)),
    (EXPONENTIAL, claims("weibull", 0.1, cv=1.0001)),
    (EXPONENTIAL, claims("exponential", 2.00001)),
    (EXPONENTIAL, claims("gamma", 4, cv=0.5**0.5)),
    (EXPONENTIAL, claims("constant", 2000)),
    (claims("gamma", cv=3), claims("lognormal", 0.1, cv=0.2)),
    (claims("weibull", cv=0.9), claims("exponential", 0.001)),
    (claims("weibull", cv=20), claims("lognormal", 0.1, cv=0.1)),
    (claims("lognormal", cv=2), claims("lognormal", 0.001, cv=2.001)),
    (claims("lognormal", cv=2), claims("lognormal", 2.001, cv=2)),
    (claims("lognormal", cv=50), claims("pareto", 0.001, shape=1000)),
    (claims("pareto", shape=3), claims("pareto", 0.001, shape=2.9999)),
    (claims("pareto", shape=1.5, limit=1e4), claims("exponential", 0.001)),
    (claims("pareto", shape=1.5, limit=1e4), claims("pareto", shape=1.5, limit=2.001e4)),
    (claims("constant"), claims("gamma", 0.01, cv=0.01)),
    (claims("constant"), claims("constant", 2.000001)),
    ({"family": "uniform", "low": 0, "high": 2}, claims("constant", 4.00001)),
]


@pytest.mark.parametrize(("own", "heavier"), HEAVIER)
@pytest.mark.parametrize("sliver", [1e-3, 1e-12, 1e-100])
def test_a_sliver_of_a_heavier_tail_gets_no_guarantee(own, heavier, sliver):
    found = verdict(own, mixture((1 - sliver, own), (sliver, heavier)))
    assert found.kind != "guaranteed"
    assert found.order.outcome != "holds"


@pytest.mark.parametrize("share", [1e-6, 1e-15, 1e-300])
def test_a_vanishing_share_of_a_heavier_tail_gets_no_guarantee(share):
    rows = member(EXPONENTIAL), member(EXPONENTIAL), member(claims("pareto", shape=9))
    matrix = [[0.4, 0.4, share], [0.6, 0.6, 0], [0, 0, 1 - share]]
    found = study(*rows, matrix=matrix).rule(0, [0]).members[0].verdict
    assert found.kind != "guaranteed"
    assert found.order.outcome in {"heavier_tail", "exceeded"}


@pytest.mark.parametrize(
    ("own", "other"),
    [
        (EXPONENTIAL, claims("constant")),
        (EXPONENTIAL, claims("gamma", cv=0.5)),
        (EXPONENTIAL, claims("gamma", cv=1.1)),
        (claims("lognormal", cv=2), claims("lognormal", cv=1)),
        (claims("lognormal", cv=2), claims("weibull", cv=1.2, deductible=0.1)),
        (claims("pareto", shape=2), claims("lognormal", cv=1)),
        (claims("pareto", shape=2), claims("pareto", shape=2, deductible=0.1)),
        (claims("gamma", cv=2, limit=10), claims("gamma", cv=2, limit=12)),
        (claims("constant"), {"family": "uniform", "low": 0, "high": 2}),
    ],
)
def test_a_lighter_tail_is_proved_by_the_stop_loss_order(own, other):
    found = verdict(own, other)
    assert (found.kind, found.basis) == ("guaranteed", "stop_loss_order")


def test_a_narrow_excess_between_any_two_grid_points_is_found():
    own = {"family": "discrete", "values": [1, 3]}
    for shift in np.linspace(0.9, 1.1, 7).tolist():
        # Spreading the lower atom a little lifts π around it, and nowhere else.
        base = [shift, shift, 3, 3]
        spread = [shift - 1e-5, shift + 1e-5, 3, 3]
        pool = study(member(own | {"values": spread}), member(own | {"values": base})).pool
        order = compare(pool.alone(0), pool.alone(1))
        assert (order.outcome, order.at) == ("exceeded", pytest.approx(shift, abs=1e-5))
        assert compare(pool.alone(1), pool.alone(0)).outcome == "holds"


def log_density(severity, x):
    """ln f for the claim, which never underflows."""
    mean, x = severity["mean"], x + severity["deductible"]
    if severity["family"] == "pareto":
        shape, theta = severity["shape"], mean * (severity["shape"] - 1)
        return np.log(shape / theta) - (shape + 1) * np.log1p(x / theta)
    if severity["family"] == "gamma":
        k = severity["cv"] ** -2
        return k * np.log(k * x / mean) - k * x / mean - np.log(x) - special.gammaln(k)
    variance = np.log1p(severity["cv"] ** 2)
    score = np.log(x / mean) + variance / 2
    return -(score**2) / (2 * variance) - np.log(x * np.sqrt(2 * np.pi * variance))


def test_every_proved_order_holds_on_a_dense_grid_and_in_the_farthest_tail():
    rng, proved = np.random.default_rng(3), 0

    def draw():
        family = str(rng.choice(["gamma", "lognormal", "pareto"]))
        spread = log_uniform(rng, 0.3, 3)
        shape = {"shape": 1 + 3 / spread} if family == "pareto" else {"cv": spread}
        cut = rng.choice([0, rng.uniform(0, 0.5)])
        return claims(family, log_uniform(rng, 0.5, 2), deductible=float(cut), **shape)

    for _ in range(400):
        first, second = draw(), draw()
        pool = study(member(first), member(second)).pool
        if compare(pool.alone(0), pool.alone(1)).outcome == "holds":
            proved += 1
            x = np.geomspace(1e-4, 1e9, 1500)
            assert np.all(pool.alone(0).stop_loss(x) <= pool.alone(1).stop_loss(x) + 1e-290)
            assert log_density(first, 1e250) <= log_density(second, 1e250)
    assert proved > 60


def test_one_members_red_cell_does_not_void_anothers_guarantee():
    rule = Evaluation(validate(reference_data("capacity-one"))).rule(0)
    over = {row for row, _ in rule.checks["capacity"].places()}
    assert over
    for index, found in enumerate(rule.members):
        assert (found.verdict.basis == "theorem") == (index not in over)


def test_a_row_that_is_only_nearly_fair_is_not_guaranteed():
    found = verdict(EXPONENTIAL, EXPONENTIAL, [[0.5, 0.501], [0.5, 0.499]])
    assert (found.kind, found.safer_first, found.order.at) == ("mixed", False, 0)


def test_more_than_ones_own_shock_exposure_is_not_guaranteed():
    rows = member(EXPONENTIAL, shock_exposure=1), member(EXPONENTIAL, shock_exposure=1.1)
    rule = study(*rows, common_shock={"rate": 0.01, "severity": EXPONENTIAL}).rule(0)
    assert rule.checks["shock_exposure"].places() == [(0,), (1,)]
    assert [found.verdict.kind == "guaranteed" for found in rule.members] == [False, True]


@pytest.mark.parametrize(
    ("smaller", "larger", "outcome"), [(2, 1, "ordered"), (1, 2, "not_ordered")]
)
def test_proposition_4_1_asks_that_larger_claims_be_the_less_spread(smaller, larger, outcome):
    rows = member(claims("lognormal", 5, cv=larger)), member(claims("lognormal", 1, cv=smaller))
    (pair,) = study(*rows).shape_pairs
    assert (pair.smaller, pair.larger, pair.outcome) == (1, 0, outcome)
    # The rule in its proof: the smaller member swaps all that capacity allows.
    found = study(*rows, matrix=[[0.8, 1], [0.2, 0]]).rule(0).members[1].verdict
    assert (found.kind == "guaranteed") == (outcome == "ordered")


def test_proposition_4_1_is_silent_on_unequal_rates_and_on_one_shape():
    spread = claims("gamma", 5, cv=2)
    assert study(member(EXPONENTIAL), member(spread, 2)).shape_pairs == []
    assert study(member(spread | {"mean": 1}), member(spread)).shape_pairs == []
