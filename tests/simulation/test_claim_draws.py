import numpy as np
import pytest
from scipy import stats

from pool_model.pool import Pool
from pool_model.severity import FAMILIES
from pool_model.simulation import sizes
from pool_model.simulation.claims import draw_claims
from tests.simulation.pools import SEVERITIES, member, scenario


def test_every_family_is_tried():
    assert set(FAMILIES) <= set(SEVERITIES)


@pytest.mark.parametrize("direct", [True, False], ids=["direct", "by inversion"])
@pytest.mark.parametrize("name", SEVERITIES)
def test_sizes_follow_the_survival_function(name, direct, monkeypatch):
    if not direct:
        monkeypatch.setattr(sizes, "_DIRECT", {})
    found, count = scenario(member(severity=SEVERITIES[name])), 200_000 if direct else 2000
    drawn = sizes.draw_sizes(np.random.default_rng(1), found.members[0].severity, count)
    points = np.array([0.01, 0.3, 0.9, 1.7, 2.1, 3.3, 4.9, 5.1, 12])
    expected = Pool(found).alone(0).survival(points)
    spread = np.sqrt(expected * (1 - expected) / count)
    assert np.all(np.abs((drawn[:, None] > points).mean(axis=0) - expected) <= 4 * spread + 1e-12)


def test_each_history_has_a_poisson_number_of_claims_from_each_row():
    pool = Pool(scenario(member(claim_rate=0.5, count=3), member(claim_rate=0), member()))
    claims = draw_claims(np.random.default_rng(2), pool, 2, 20_000)
    assert np.all(np.diff(claims.clock) >= 0)
    assert [len(claims.places[row]) for row in (1, 3)] == [0, 0]
    for row, mean in [(0, 3), (2, 2)]:
        counts = np.bincount(claims.clock[claims.source == row].astype(int), minlength=20_000)
        expected = np.append(stats.poisson.pmf(range(8), mean), stats.poisson.sf(7, mean))
        assert stats.chisquare(np.bincount(np.minimum(counts, 8)), 20_000 * expected).pvalue > 1e-3
