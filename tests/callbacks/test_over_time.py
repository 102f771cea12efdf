"""What the Over time tab is sent, for pools that are hard on it."""

import json
from functools import partial

import plotly.graph_objects as go
import pytest

from callbacks.tabs import over_time, review
from layouts.components.markup import text_of
from layouts.tabs.over_time import ids
from pool_model.editing.draft import Draft
from pool_model.reporting.warnings import unpaid_claims
from tests.pools.simulated import member, pool_and_matrix, scenario

ONE = {"family": "constant", "mean": 1}
NAME = "<b>%{x}</b>"
CLAIMS = {"names": [NAME], "member": [0, 0], "amount": [3, 9e9], "day": [19_000, 19_400]}
POOLS = {
    "groups and shocks": scenario(
        member(name=NAME, count=30, shock_exposure=1),
        member(claim_rate=0),
        common_shock={"rate": 0.5, "severity": {"family": "exponential", "mean": 1}},
        currency="KES",
    ),
    "no claims": scenario(member(name=NAME, claim_rate=0, reserve=0)),
    "extremes": scenario(
        member(name=NAME, severity={"family": "pareto", "mean": 1e15, "shape": 1.001}),
        member(severity={"family": "gamma", "mean": 1e-9, "cv": 1000}, reserve=0),
    ),
}


def ask(channel, found, **options):
    """Every reply of a chain, each passed through strict JSON as the browser would."""
    request, replies = {"draft": Draft(found).to_dict(), "histories": 1000} | options, []
    answer = review.answer if channel == ids.REVIEW else partial(over_time.answer, channel)
    while not replies or replies[-1].get("more"):
        assert len(replies) < 200
        replies.append(json.loads(json.dumps(answer(request), allow_nan=False)))
        request["checkpoint"] = replies[-1].get("checkpoint")
    return replies


def nodes(reply):
    waiting = [node for panel in reply["panels"].values() for node in panel]
    while waiting:
        yield (node := waiting.pop(0))
        waiting[:0] = [] if isinstance(node, str) else node[2:]


def text(reply):
    return " ".join(node for node in nodes(reply) if isinstance(node, str))


def having(reply, attribute):
    return [node for node in nodes(reply) if not isinstance(node, str) and attribute in node[1]]


def progress(reply):
    (bar,) = (node[1] for node in having(reply, "max"))
    return bar["value"], bar["max"]


def alert(reply):
    (found,) = (node for node in having(reply, "role") if node[1]["role"] == "alert")
    return text_of(found)


def figures(reply):
    found = (node[1].get("figure") for node in nodes(reply) if not isinstance(node, str))
    return [figure for figure in found if isinstance(figure, dict)]


@pytest.mark.parametrize("name", POOLS)
@pytest.mark.parametrize("channel", [ids.OUTLOOK, ids.RISK, ids.HISTORY, ids.MANY, ids.REVIEW])
def test_figures_are_valid_and_names_stay_text(channel, name):
    replies = ask(channel, POOLS[name], claims=CLAIMS)
    drawn = [figure for reply in replies for figure in figures(reply)]
    assert drawn
    for figure in drawn:
        go.Figure(figure)
        assert NAME not in json.dumps(figure)
    # A safe outlook names nobody.
    assert NAME in text(replies[-1]) or text(replies[-1]).startswith("Safe")


def test_many_short_requests_give_what_one_long_one_does(stopped_clock):
    found = scenario(member(), member(reserve=0.2))
    (whole,) = ask(ids.RISK, found)
    stopped_clock.tick = 60
    steps = ask(ids.RISK, found)
    assert progress(steps[0]) == (0, 2)
    assert text(steps[-1]) == text(whole)
    assert [figure for step in steps for figure in figures(step)] == figures(whole)


def test_the_outlook_in_short_requests_gives_what_one_long_one_does(stopped_clock):
    found = scenario(
        *(member(count=50, reserve=0.3 * n) for n in range(4)), guess_error=0.2, format_version=2
    )
    (whole,) = ask(ids.OUTLOOK, found)
    stopped_clock.tick = 60
    steps = ask(ids.OUTLOOK, found)
    assert progress(steps[0])[1] == 20_000
    assert text(steps[-1]) == text(whole)
    assert figures(steps[-1]) == figures(whole)


def test_an_outlook_that_comes_back_damaged_starts_again():
    found = scenario(member())
    whole = ask(ids.OUTLOOK, found)[-1]
    damaged = {step: tally[:200] for step, tally in whole["checkpoint"].items()}
    assert text(ask(ids.OUTLOOK, found, checkpoint=damaged)[-1]) == text(whole)


def test_a_pool_past_the_limit_is_answered_from_fewer_histories(stopped_clock):
    stopped_clock.tick = 60
    found = scenario(*(member() for _ in range(200))).replace(instalments=366)
    reply = over_time.answer(ids.OUTLOOK, {"draft": Draft(found).to_dict()})
    assert 1000 < progress(reply)[1] < 20_000
    assert len(figures(reply)) == 1


@pytest.mark.parametrize("typed", ["-1", "1.5", "1e12", ""])
def test_a_bad_seed_is_explained_and_stops_only_the_views_that_use_it(typed):
    (setup,) = ask(ids.SETUP, POOLS["no claims"], seed=typed)
    assert {node[1]["data-time-field"] for node in having(setup, "aria-invalid")} == {"seed"}
    cause = alert(ask(ids.MANY, POOLS["no claims"], seed=typed)[0]).partition(": ")[2]
    assert cause
    assert cause in text(setup)
    assert figures(ask(ids.OUTLOOK, POOLS["no claims"], seed=typed)[-1])


@pytest.mark.parametrize("typed", ["0", "-1", "10001", "soon"])
def test_a_bad_horizon_is_explained_where_it_was_typed(typed):
    draft = Draft(POOLS["no claims"], {"horizon": typed}).to_dict()
    (setup,) = ask(ids.SETUP, POOLS["no claims"], draft=draft)
    assert [node[1]["value"] for node in having(setup, "aria-invalid")] == [typed]
    assert typed in alert(setup)


@pytest.mark.parametrize("channel", [ids.OUTLOOK, ids.RISK, ids.HISTORY, ids.MANY])
@pytest.mark.parametrize(
    ("settings", "end"), [({"horizon": 12}, 12), ({"period": "trimestre"}, 20)]
)
def test_every_view_follows_the_pools_horizon(channel, settings, end):
    replies = ask(channel, scenario(member(), **settings))
    first, *_ = (figure for reply in reversed(replies) for figure in figures(reply))
    assert first["layout"]["xaxis"]["range"] == pytest.approx([0, end], rel=0.011)


def test_shares_that_leave_claims_unpaid_are_warned_of():
    found = scenario(member(), matrix=[[0.5]])
    (warning,) = unpaid_claims(*pool_and_matrix(found))
    assert warning in text(ask(ids.RISK, found)[-1])


def test_seeing_no_ruin_is_not_called_no_risk():
    (reply,) = ask(ids.MANY, scenario(member(reserve=50)))
    assert "is under 0.37% alone" in text(reply)
    assert "none seen" in text(reply)


def retaining(amount, **rule):
    rules = [{"name": "R", "kind": "uniform", "retention": amount} | rule]
    return scenario(*[member(severity=ONE, reserve=0.7)] * 3, rules=rules, format_version=3)


@pytest.mark.parametrize("channel", [ids.RISK, ids.HISTORY, ids.MANY])
def test_each_view_follows_the_retention(channel):
    """Of claims that are all 1, to keep 0.25 and share the rest equally is a plain matrix."""

    def said(reply):
        return text(reply), reply.get("script")

    matrix = [[0.5, 0.25, 0.25], [0.25, 0.5, 0.25], [0.25, 0.25, 0.5]]
    plain = ask(channel, retaining(0, kind="matrix", matrix=matrix))[-1]
    without = ask(channel, retaining(0))[-1]
    # What was worked out without the retention must not be taken up.
    kept = ask(channel, retaining(0.25), checkpoint=without.get("checkpoint"))[-1]
    assert said(kept) == said(plain) != said(without)
