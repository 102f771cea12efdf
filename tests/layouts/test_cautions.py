"""Where a figure of the Over time tab is easy to misread, the page says so."""

import pytest

from layouts.tabs.over_time import ids
from tests.callbacks.test_over_time import CLAIMS, NAME, ask, text
from tests.pools.simulated import member, scenario


@pytest.mark.parametrize(("loading", "warned"), [(0, True), (0.2, False)])
def test_no_loading_lasts_only_for_a_while(loading, warned):
    said = text(ask(ids.OUTLOOK, scenario(member(reserve=50), loading=loading))[-1])
    assert ("only puts off ruin" in said) == warned


@pytest.mark.parametrize(("households", "warned"), [(3, True), (1, False)])
def test_a_replayed_group_is_not_one_household_alone(households, warned):
    pool = scenario(member(name=NAME, count=households))
    assert ("is a group that splits" in text(ask(ids.REVIEW, pool, claims=CLAIMS)[-1])) == warned


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({}, "1 amount is above the ceiling, by KES 8,999,999,995.00. It is counted in full"),
        ({}, "The list names no currency, so it is taken to be in KES."),
        ({"count": [1, 2]}, "hide single claims above the ceiling"),
        ({"currency": "USD"}, "These claims are in USD, and the pool is in KES."),
        ({"currency": "USD", "typed": {"currency": "KES"}}, "The file has USD."),
        ({"typed": {"periods": "6", "typed_in": "month"}}, "but the dates cover 1.1 years"),
        ({"typed": {"periods": "some"}}, "The time observed, on the Data tab: “some” is not"),
        ({"typed": {"periods": "99999"}}, "over 300 years"),
    ],
)
def test_a_review_says_what_it_did_to_the_list(more, said):
    sizes = {"family": "exponential", "mean": 2, "limit": 5}
    pool = scenario(member(name=NAME, severity=sizes), currency="KES")
    assert said in text(ask(ids.REVIEW, pool, claims=CLAIMS | more)[-1])


def test_a_review_under_a_rule_that_leaves_claims_unpaid_says_so():
    pool = scenario(member(name=NAME), matrix=[[0.5]])
    assert "leave unpaid stays with whoever paid it out" in text(
        ask(ids.REVIEW, pool, claims=CLAIMS)[-1]
    )
