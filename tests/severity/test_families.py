"""Each family, with and without a deductible and a limit, against SciPy's distributions."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from pool_model.severity import FAMILIES
from tests.pools.small import claims, fund, member, mixture, study


def atoms(values, weights):
    return lambda x: np.dot(np.less.outer(x, values), weights)


def listed(step, largest):
    return {"family": "discrete", "values": [step * k for k in range(1, 999)] + [largest]}


def weibull(k, mean):
    law = stats.weibull_min(k, scale=mean / special.gamma(1 + 1 / k))
    return claims("weibull", mean, cv=float(law.std()) / mean), law.sf


# Each severity with its survival function. Every corner is a multiple of 0.5.
LAWS = {
    "exponential": (claims("exponential", 3), stats.expon(scale=3).sf),
    "gamma": (claims("gamma", 3, cv=0.5), stats.gamma(4, scale=0.75).sf),
    "gamma, spread": (claims("gamma", 3, cv=1.25), stats.gamma(0.64, scale=3 / 0.64).sf),
    "lognormal": (claims("lognormal", 3, cv=2), stats.lognorm(np.log(5) ** 0.5, 0, 3 / 5**0.5).sf),
    "weibull": weibull(2.5, 3),
    "weibull, heavy": weibull(0.7, 3),
    "pareto": (claims("pareto", 3, shape=2.5), stats.lomax(2.5, scale=4.5).sf),
    "constant": (claims("constant", 3), atoms([3], [1])),
    "uniform": ({"family": "uniform", "low": 0.5, "high": 7}, stats.uniform(0.5, 6.5).sf),
    "empirical": ({"family": "discrete", "values": [6, 0, 1, 6]}, atoms([1, 6], [0.25, 0.5])),
    "discrete": (
        {"family": "discrete", "values": [0.5, 2, 9], "probabilities": [0.2, 0.7, 0.1]},
        atoms([0.5, 2, 9], [0.2, 0.7, 0.1]),
    ),
    "mixture": (
        mixture(
            (0.5, claims("gamma", 3, cv=0.5, deductible=0.5, limit=6)),
            (0.3, claims("constant", 2)),
            (0.2, claims("exponential", 3)),
        ),
        lambda x: (
            0.5 * special.gammaincc(4, (x + 0.5) / 0.75) * (x < 6)
            + 0.3 * (x < 2)
            + 0.2 * np.exp(-x / 3)
        ),
    ),
}
for mode in (0, 2, 8):
    triangle = {"family": "triangular", "low": 0, "mode": mode, "high": 8}
    LAWS[f"triangular, mode {mode}"] = triangle, stats.triang(mode / 8, 0, 8).sf
CUTS = [{}, {"deductible": 1}, {"limit": 4}, {"deductible": 1, "limit": 4}]


@pytest.fixture(params=[(name, cut) for name in LAWS for cut in CUTS], ids=str)
def law(request):
    name, cut = request.param
    severity, uncut = LAWS[name]

    def survival(x):
        return uncut(x + cut.get("deductible", 0)) * (x < cut.get("limit", np.inf))

    return fund(member(severity | cut)), survival


NODES, WEIGHTS = special.roots_sh_legendre(24)


def cells(function, edges):
    """The integral over each cell. The nodes crowd to its left, where a density may be infinite."""
    widths = np.diff(edges)[:, None]
    return (function(edges[:-1, None] + widths * NODES**3) * widths) @ (3 * NODES**2 * WEIGHTS)


def layers(function):
    """The integral from each of 0, 0.5, … 10 to infinity."""
    edges = np.append(np.arange(0, 10, 0.5), np.geomspace(10, 1e9, 60))
    return cells(function, edges)[::-1].cumsum()[::-1][:21]


def test_every_family_is_here():
    assert {severity["family"] for severity, _ in LAWS.values()} == set(FAMILIES)


def test_mean_stop_loss_and_survival(law):
    result, survival = law
    x, expected = np.arange(0, 10.1, 0.5), layers(survival)
    assert result.account.outgo == pytest.approx(expected[0], rel=1e-9)
    assert result.account.stop_loss(x) == pytest.approx(expected, rel=1e-8, abs=1e-12)
    assert result.account.survival(x + 0.01) == pytest.approx(survival(x + 0.01), rel=1e-9)


def test_ruin_against_the_trapezium_rule(law):
    result, survival = law

    def solve(count):
        heights = cells(survival, np.linspace(0, 8, count + 1)) / (1.4 * layers(survival)[0])
        weights = np.convolve(heights, [0.5, 0.5])
        risk = 1 / 1.4 - np.append(0, heights.cumsum())
        for n in range(1, count + 1):
            risk[n] += heights[n - 1] / 2 * risk[0] + weights[1:n] @ risk[n - 1 : 0 : -1]
            risk[n] /= 1 - weights[0]
        return risk[:: count // 16]

    expected = (4 * solve(512) - solve(256)) / 3
    assert result.curve.risk(np.linspace(0, 8, 17)) == pytest.approx(expected, abs=1e-6)


def test_the_adjustment_coefficient_solves_its_equation_and_bounds_the_curve(law):
    result, survival = law
    found = result.adjustment_coefficient
    if survival(np.array(2000.0)) > 1e-100:
        assert found is None
        return

    def excess(r):
        grown = layers(lambda x: np.exp(r * np.minimum(x, 700 / r)) * survival(x))
        return grown[0] - result.account.income

    assert found == pytest.approx(optimize.brentq(excess, found * 0.99, found * 1.01), rel=1e-6)
    reserves = np.linspace(0, 20 / found, 200)
    risk = result.curve.risk(reserves)
    assert np.all(risk <= result.lundberg_bound(reserves))
    assert np.log(risk[100] / risk[150]) == pytest.approx(found * reserves[50], rel=1e-3)


@pytest.mark.parametrize(
    ("first", "second", "status"),
    [
        (claims("exponential"), claims("gamma", 7, cv=1), "holds"),
        (claims("exponential"), claims("weibull", 7, cv=1), "holds"),
        (claims("constant"), {"family": "discrete", "values": [4, 4]}, "holds"),
        (claims("constant"), claims("constant", 9, deductible=2, limit=5), "holds"),
        (claims("gamma", cv=2), mixture(*[(0.5, claims("gamma", 3, cv=2))] * 2), "holds"),
        (claims("gamma", cv=2, limit=4), claims("gamma", 3, cv=2, limit=12), "holds"),
        (claims("gamma", cv=2, limit=4), claims("gamma", 3, cv=2, limit=4), "violated"),
        (claims("exponential"), claims("exponential", deductible=1), "violated"),
        (claims("gamma", cv=2), claims("gamma", cv=2.001), "nearly"),
        (claims("gamma", cv=2), claims("lognormal", cv=2), "violated"),
        (listed(1, 2000), listed(0.3, 600), "holds"),
        (listed(1, 2000), listed(1, 2002), "nearly"),
        (listed(1, 2000), listed(1, 2050), "violated"),
    ],
)
def test_what_counts_as_one_shape(first, second, status):
    assert study(member(first), member(second)).rule(0, []).checks["scale_family"].status == status
