import numpy as np
import pytest
from scipy import stats

from pool_model.scenario.pool import Pool
from pool_model.severity import FAMILIES
from pool_model.simulation import gamma, sizes
from pool_model.simulation.claims import draw_claims
from tests.pools.simulated import SEVERITIES, member, scenario


def test_every_family_is_tried():
    assert set(FAMILIES) <= set(SEVERITIES)


@pytest.mark.parametrize("name", SEVERITIES)
def test_sizes_follow_the_survival_function(name):
    found, count = scenario(member(severity=SEVERITIES[name])), 200_000
    drawn = sizes.draw_sizes(np.random.default_rng(1), found.members[0].severity, count)
    points = np.array([0.01, 0.3, 0.9, 1.7, 2.1, 3.3, 4.9, 5.1, 12])
    expected = Pool(found).alone(0).survival(points)
    spread = np.sqrt(expected * (1 - expected) / count)
    assert np.all(np.abs((drawn[:, None] > points).mean(axis=0) - expected) <= 4 * spread + 1e-12)


@pytest.mark.parametrize("k", [0.01, 0.25, 0.44, 1.0001, 2.8, 1e6])
@pytest.mark.parametrize("strips", [8, 4096])
def test_gamma_draws_are_gamma(k, strips, monkeypatch):
    """With few strips most points are doubtful, so a fault in their handling would show."""
    monkeypatch.setattr(gamma, "_STRIPS", strips)
    monkeypatch.setattr(gamma, "_strips", gamma._strips.__wrapped__)
    drawn = gamma.draw_gamma(np.random.default_rng(3), k, 40_000)
    edges = stats.gamma.ppf(np.arange(1, 50) / 50, k, scale=1 / k)
    assert stats.chisquare(np.bincount(np.searchsorted(edges, drawn))).pvalue > 1e-3


@pytest.mark.parametrize("length", [4, 300])
def test_a_position_is_picked_as_often_as_its_weight_and_in_no_order(length):
    weights = np.tile([3.0, 0, 1, 0], length // 4)
    picked = sizes.pick(np.random.default_rng(4), weights, 40_000)
    for part in (picked, picked[:5000]):
        counts = np.bincount(part, minlength=length)
        assert not counts[1::2].any()
        assert stats.chisquare(counts[::2], len(part) * weights[::2] / length).pvalue > 1e-3


def test_each_history_has_a_poisson_number_of_claims_from_each_row():
    pool = Pool(scenario(member(claim_rate=0.5, count=3), member(claim_rate=0), member()))
    claims = draw_claims(np.random.default_rng(2), pool, 2, 20_000)
    assert np.all(np.diff(claims.clock) >= 0)
    assert [len(claims.places[row]) for row in (1, 3)] == [0, 0]
    for row, mean in [(0, 3), (2, 2)]:
        counts = np.bincount(claims.clock[claims.source == row].astype(int), minlength=20_000)
        expected = np.append(stats.poisson.pmf(range(8), mean), stats.poisson.sf(7, mean))
        assert stats.chisquare(np.bincount(np.minimum(counts, 8)), 20_000 * expected).pvalue > 1e-3
