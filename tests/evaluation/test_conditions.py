"""The conditions: their three statuses, their places and their sizes."""

import pytest

from tests.pools.small import claims, member, study

UNIT = member(claims("exponential"))


def checks(*rows, **more):
    return study(*rows, **more).rule(0, []).checks


@pytest.mark.parametrize(
    ("share", "status"),
    [(0.5 + 1e-10, "holds"), (0.5 + 1e-8, "nearly"), (0.495, "nearly"), (0.4949, "violated")],
)
def test_rounding_by_machines_and_by_people(share, status):
    found = checks(UNIT, UNIT, matrix=[[0.5, share], [0.5, 0.5]])
    wrong = status == "violated"
    assert found["full_allocation"].to_dict() == {"status": status, "where": [1] * wrong}
    assert found["fairness"].to_dict() == {"status": status, "where": [0] * wrong}


def test_a_cell_over_capacity_is_found_by_payer_then_claimant_with_its_ceiling():
    rows = UNIT | {"count": 2}, member(claims("exponential", 10))
    found = checks(*rows, matrix=[[0.5, 0.25], [0.5, 0.75]])["capacity"].findings()
    assert found == [{"where": [0, 1], "status": "violated", "actual": 0.25, "required": 0.2}]


def test_the_members_unlike_the_most_common_shape_are_named():
    other = member(claims("gamma", cv=2), count=50)
    assert checks(other, UNIT, UNIT)["scale_family"].to_dict()["where"] == [0]
    assert checks(UNIT, other)["scale_family"].to_dict()["where"] == [0]


def test_the_fifth_condition_comes_only_with_a_shock():
    assert list(checks(UNIT)) == ["full_allocation", "fairness", "capacity", "scale_family"]
    shock = {"rate": 1, "severity": claims("constant", 7)}
    found = study(UNIT | {"shock_exposure": 2}, common_shock=shock)
    assert found.rule(0).checks["shock_exposure"].status == "holds"
    assert found.fund.account.income == pytest.approx(1.4 * (1 + 2))


def test_a_member_without_claims_is_fair_only_if_it_pays_nothing():
    rows = UNIT, member(claims("exponential"), 0)
    assert checks(*rows)["fairness"].status == "holds"
    assert checks(*rows, matrix=[[1, 1], [1e-12, 0]])["fairness"].places() == [(1,)]
