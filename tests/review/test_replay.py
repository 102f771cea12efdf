import numpy as np
import pytest

from pool_model.review.ledger import Terms
from pool_model.review.replay import replay
from tests.pools.simulated import member, scenario
from tests.review.ledgers import ROWS, START, covered, settled


def run(rows, **more):
    return replay(settled(rows, **more), [0, 1])


def test_a_year_worked_by_hand():
    found = run([(1, 120, 200), (0, 10, 9), (0, 20, 9)])
    herders, farmers = found.alone
    assert (herders.ruin, herders.lowest, herders.final) == (START + 9, pytest.approx(-10.5), 345)
    assert (farmers.ruin, farmers.paid, farmers.final) == (START + 200, 60, -10)
    herders, farmers = found.pooled
    assert (herders.ruin, herders.lowest, herders.paid) == (None, pytest.approx(4.5), 45)
    assert (farmers.ruin, farmers.paid, farmers.final) == (START + 200, 52.5, -2.5)
    assert found.history.size.tolist() == [30, 120]


@pytest.mark.parametrize(
    ("period", "periods"),
    [
        ("year", 1),
        ("année", 1),
        ("half-year", 2),
        ("trimestre", 4),
        ("month", 12),
        ("Months", 12),
        ("mois", 12),
        ("mes", 12),
        ("quincena", 24),
        ("fortnight", 365 / 14),
        ("week", 365 / 7),
        ("semaine", 365 / 7),
        ("día", 365),
        ("harvest", 1),
    ],
)
def test_contributions_follow_the_period(period, periods):
    found = run([(0, 1, 0)], period=period)
    assert found.alone[0].final == pytest.approx(9 + 365 * periods)


def test_claims_known_only_by_year_are_spread_through_it():
    found = run([(0, 50, 0)] * 4 + [(1, 1, 0)], precision="year")
    assert found.history.time == pytest.approx(np.array([1, 3, 4, 5, 7]) / 8, abs=0.003)
    assert found.alone[0].ruin is None


def test_a_balance_that_is_used_up_is_exactly_zero():
    pool = scenario(member(name="Herders", reserve=0.3, contribution=0), ROWS[1])
    outcome = run([(0, 0.1, 1), (0, 0.2, 2)], pool=pool).alone[0]
    assert (outcome.lowest, outcome.final, outcome.ruin) == (0, 0, None)


def test_each_claim_of_a_day_has_its_own_retention():
    # The Herders keep 15 + 10 and share 5; the Farmers keep 15 and share 105.
    found = run([(1, 120, 200), (0, 10, 9), (0, 20, 9)], retention=15)
    assert [each.paid for each in found.pooled] == [25 + 2.5 + 26.25, (15 + 2.5 + 78.75) / 2]
    assert [each.paid for each in found.alone] == [30, 60]


def test_the_replay_pays_what_the_statement_settles():
    rows = [(0, 500, 9), (1, 60, None)]
    assert [each.paid for each in run(rows, pool=covered(limit=8)).alone] == [500, 30]
    cut = run(rows, pool=covered(limit=8), terms=Terms(capped=True))
    assert [each.paid for each in cut.alone] == [8, 30]


def test_a_period_with_no_claim_only_gains():
    found = run([(0, 5, 300)], terms=Terms(first=START, last=START + 30), precision="month")
    assert found.pooled[0].final == pytest.approx(10 + 365 / 12)


def test_a_list_without_dates_has_no_replay():
    assert run([(0, 1, 0)], day=None) is None
