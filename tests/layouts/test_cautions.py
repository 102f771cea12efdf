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
    assert ("is a group that splits" in text(ask(ids.REPLAY, pool, claims=CLAIMS)[-1])) == warned
