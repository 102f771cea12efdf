"""Each lesson runs at the ends of its controls, and the model bears out what it says."""

import json
import math
import re
from itertools import product

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.stats import norm

from callbacks.tabs.learn import answer
from layouts.tabs.learn import LESSONS, pools
from pool_model import InputError
from pool_model.evaluation.result import Evaluation
from tests.pools.retained import plain_risk

RUIN, POOLING, SHARES, CAPACITY, UNLIKE, NO_BEST, DROUGHT, SHORT_RUN, FEW_CLAIMS, LARGE = LESSONS


def risk_among(households, reserve=3):
    """Exponential claims of mean 2 at a loading of 40%, shared equally."""
    return math.exp(-0.4 / 1.4 * households * reserve / 2) / 1.4


def statuses(view):
    checks = Evaluation(view.scenario).rule(view.rule, []).checks
    return {name for name, check in checks.items() if check.status != "holds"}


@pytest.mark.parametrize("number", range(1, len(LESSONS) + 1))
def test_a_lesson_at_its_start_and_at_the_ends_of_its_controls(number):
    lesson = LESSONS[number - 1]
    assert 1 <= len(lesson.controls) <= 2
    json.dumps(answer({"page": str(number)}), allow_nan=False)
    for chart in lesson.view(*(control.start for control in lesson.controls)).charts:
        go.Figure(chart.figure)
    ends = product(*((0, len(control.values) - 1) for control in lesson.controls))
    replies = [answer({"page": str(number), "places": list(at), "whole": False}) for at in ends]
    shown = {json.dumps(reply["panels"], allow_nan=False) for reply in replies}
    assert len(shown) > len(lesson.controls)


def test_ruin_shows_a_ruin_that_more_reserve_avoids():
    draw = RUIN.controls[1].start
    assert "is ruined in year" in RUIN.view(3, draw).headline
    assert f"{risk_among(1):.1%}" in RUIN.view(3, draw).headline
    assert "lasts all" in RUIN.view(25, draw).headline


def test_doubling_the_pool_halves_the_reserve():
    assert POOLING.view(5).headline.endswith(f"{risk_among(5):.1%}.")
    one, two = (Evaluation(pools.village(n)).pooled(0, 0).reserve_needed for n in (1, 2))
    assert two == pytest.approx(one / 2)


def test_equal_shares_ruin_the_farmers_from_where_the_answer_says():
    # They pay (r + 2) / 3 of their own claims, and contribute 1.4 of them.
    assert "2.2 times as often" in SHARES.answer()
    assert "ruin is certain" in SHARES.view(2.2, 0).headline
    assert "ruin is certain" not in SHARES.view(2.1, 0).headline
    assert (statuses(SHARES.view(3, 0)), statuses(SHARES.view(3, 1))) == ({"fairness"}, set())


def test_capacity_alone_breaks_and_only_past_the_ceiling():
    for share in CAPACITY.controls[0].values:
        assert statuses(CAPACITY.view(share)) == ({"capacity"} if share > 0.05 else set())
    assert "Traders are safer" in CAPACITY.view(0.05).headline
    assert "Traders are worse off" in CAPACITY.view(0.4).headline
    assert "Up to 5%" in CAPACITY.answer()


def test_only_the_shape_is_at_fault_among_unlike_risks():
    assert statuses(UNLIKE.view(10, 0)) == statuses(UNLIKE.view(10, 1)) == {"scale_family"}
    assert "Traders are worse off" in UNLIKE.view(10, 1).headline
    assert "Traders are safer" in UNLIKE.view(0.5, 1).headline


@pytest.mark.parametrize(
    ("kept", "said"), [(0.3, "kept more"), (0.5, "neither can gain"), (0.8, "kept less")]
)
def test_two_members_agree_only_outside_their_favourites(kept, said):
    view = NO_BEST.view(kept)
    assert said in view.headline
    assert view.scenario.rules[0].matrix[0][0] == pytest.approx(kept)
    assert {m.verdict.kind for m in Evaluation(view.scenario).rule(0).members} == {"guaranteed"}


def test_a_vast_pool_keeps_the_risk_of_the_droughts_alone():
    # A quarter of losses of 4 a year: droughts of mean 5 cost 1, against an income of 5.6 - 3.
    load = 1 / 2.6
    assert f"{load * math.exp(-(1 - load) * 3 / 5):.1%} among 1,000,000" in DROUGHT.answer()


def test_the_short_run_hurts_until_the_time_that_the_answer_gives():
    assert "after 2.6 years" in SHORT_RUN.answer()
    assert "pooling hurts" in SHORT_RUN.view(2.5, 0.5).headline
    assert "pooling helps" in SHORT_RUN.view(2.7, 0.5).headline


def test_forty_claims_leave_the_risk_and_the_reserve_that_a_plain_simulation_finds():
    # The doubts of docs/reference/outlook.md, for 20 exponential claims a year of mean 1,000.
    rng, histories, spread = np.random.default_rng(9), 50_000, 1 / 44
    variance = spread * (1 + 6 * math.sqrt(spread))
    rates = 20 * rng.gamma(40.5, 1 / 40, (histories, 1))
    means = 1000 / rng.gamma(1 / variance, variance, (histories, 1))

    def needs(rate, mean):
        paid = rng.gamma(rng.poisson(rate / 12, (histories, 60)), mean)
        return np.cumsum(paid - 25_000 / 12, axis=1).max(axis=1)

    doubted, exact = needs(rates, means), needs(20, 1000)

    def risks(call):
        said = FEW_CLAIMS.view(40, call).headline
        return [float(risk) / 100 for risk in re.findall(r"([\d.]+)%", said)]

    shown = risks(0)
    assert shown == pytest.approx([np.mean(doubted > 14_000), np.mean(exact > 14_000)], rel=0.1)
    assert shown[1] < 0.05 < shown[0]
    call = max(FEW_CLAIMS.controls[1].values)
    assert risks(call)[0] == shown[0] > risks(call)[1]
    assert "bad year" in FEW_CLAIMS.view(40, call).headline
    [needed] = re.findall(r"reserve of ([\d,]+), not 14,000", FEW_CLAIMS.answer())
    assert float(needed.replace(",", "")) == pytest.approx(np.quantile(doubted, 0.95), rel=0.1)


def test_the_same_money_is_safer_in_the_large_claims_at_every_retention():
    def above(amount):
        """E[(X - amount)+] for the lognormal loss, of mean 45,000 and spread 2.5."""
        sigma = math.sqrt(math.log(1 + 2.5**2))
        z = math.log(45_000 / amount) / sigma
        return 45_000 * norm.cdf(z + sigma / 2) - amount * norm.cdf(z - sigma / 2)

    for retention in LARGE.controls[0].values:
        view = LARGE.view(retention) if retention == 100_000 else None
        scenario = pools.federation(retention)
        part = (above(retention) - above(2e6)) / (45_000 - above(2e6))
        # The smallest mutual has 120 of 4,320 households, so it gets that much of its own back.
        assert scenario.rules[0].matrix[0][0] == pytest.approx(1 - part + part / 36)
        every, large = (plain_risk(scenario, rule, 0, 5000, 2**11)[1][-1] for rule in (0, 1))
        assert large < every
        if view:
            assert re.findall(r"[\d.]+%", view.headline) == ["32%", f"{every:.1%}", f"{large:.1%}"]
            pays = 2e6 * (1 - part + part / 36), 1e5 + 1.9e6 / 36
            assert all(f"{float(f'{paid:.3g}'):,.0f} if" in LARGE.answer() for paid in pays)
    low, high = re.search(r"reserve of ([\d,]+), not ([\d,]+)", LARGE.answer()).groups()
    for rule, reserve in enumerate((high, low)):
        end = float(reserve.replace(",", ""))
        assert 0.048 < plain_risk(pools.federation(1e5), rule, 0, end, 2**11)[1][-1] <= 0.05


@pytest.mark.parametrize("places", [[-1], [99], [], [0, 0]])
def test_a_setting_that_does_not_exist_is_refused(places):
    with pytest.raises(InputError, match="no such setting"):
        answer({"page": "2", "places": places})
