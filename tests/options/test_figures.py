"""Each option's figures: against the outlook, closed forms, and histories drawn by other means."""

import json

import numpy as np
import pytest

import pool_model as pm
from benchmarks.common import dense_pool
from pool_model.options.figures import Unfinished, weigh
from pool_model.reporting.options.sheet import option_sheet
from pool_model.support.checkpoint import Checkpoint
from tests.options.pools import HEALTH, SOCIETY, by_the_month, quoted, with_members

FEW = 2000
_EVERY_DEMAND = {"levy": 0.05, "call_limit": 800, "review_limit": 0.1, "households": [210, 300]}
_LARGE = pm.load_scenario(dense_pool(70)).replace(loading=0, plan={"call_limit": 2})


def plain_histories(dues, call_limit=0, levy=0, cover=None, count=40_000):
    """The society, month by month: whether it is ruined, each year's demand, and what is left."""
    claims = 1000 * np.random.default_rng(1).poisson(10 / 12, (5, 12, count))
    balance, ruined, last = np.full(count, 4000.0), np.zeros(count, bool), 0
    asked, called = np.zeros((5, count)), np.zeros(count, bool)
    above, price = cover or (np.inf, 0)
    for year in range(5):
        room, so_far = np.full(count, 100.0 * call_limit), np.zeros(count)
        for paid in claims[year]:
            income = 100 * dues / 12 + levy * last
            repaid = np.clip(so_far + paid - above * 10_000, 0, paid)
            balance += income - price * 10_000 / 12 - paid + repaid
            call = np.clip(-balance - 1e-6, 0, room)
            balance, room, so_far, last = balance + call, room - call, so_far + paid, paid
            asked[year] += (income + call) / 100
            ruined, called = ruined | (balance < -1e-3), called | (call > 0)
    return ruined, asked, called, balance


@pytest.mark.parametrize(
    "terms",
    [
        {"dues": 130},
        {"dues": 110, "call_limit": 60},
        {"dues": 20, "levy": 0.9},
        {"dues": 110, "cover": (1.1, 0.08)},
    ],
)
@pytest.mark.parametrize("period", ["year", "month"])
def test_the_figures_are_those_of_plain_histories(terms, period):
    plan = {key: terms[key] for key in ("call_limit", "levy") if key in terms}
    pool = with_members(SOCIETY, contribution=terms["dues"]).replace(plan=plan)
    if "cover" in terms:
        pool = quoted(pool, *terms["cover"])
    # Beside a monthly pool with a call, one that can be is followed by the month.
    beside = by_the_month(SOCIETY.replace(plan={"call_limit": 12})) if period == "month" else pool
    option = weigh([pool, beside], histories=10_000).options[0]
    ruined, asked, called, left = plain_histories(**terms)
    assert option.risk.value == pytest.approx(ruined.mean(), abs=0.015)
    assert option.years.usual == pytest.approx(np.median(asked), rel=0.02)
    assert option.years.bad == pytest.approx(np.quantile(asked.max(axis=0), 0.95), rel=0.06)
    assert option.years.called == pytest.approx(called.mean(), abs=0.015)
    assert option.years.closing == pytest.approx(np.median(left), abs=600)


@pytest.mark.parametrize(
    "pool",
    [
        HEALTH.replace(plan=_EVERY_DEMAND),
        quoted(HEALTH.replace(plan={"call_limit": 500}), 1.2, 0.05),
        HEALTH.replace(rules=[HEALTH.rules[0].replace(retention=5000)], plan={"call_limit": 500}),
        pm.load_example("funeral-society").replace(view={"rule": "Mean-proportional"}, loading=0),
        pm.load_example("levy-society"),
        _LARGE,
        _LARGE.replace(rules=SOCIETY.rules),
    ],
)
def test_the_risk_the_reserve_and_the_bad_year_are_the_outlooks_under_the_rule_on_show(pool):
    histories = 400 if len(pool.members) > 10 else FEW
    [option] = weigh([pool], histories=histories).options
    alone = pm.outlook(pool, histories=histories).to_dict()
    assert option.risk.value == alone["answer"]["risk"]
    accounts, counts = alone["rules"][pool.shown_rule]["members"], option.pool.count
    if alone["answer"]["member"] is None:
        accounts, counts = [alone["fund"]], [1]
    else:
        assert pool.members[option.worst_off].name == alone["answer"]["member"]
    assert option.years.bad_by_account == pytest.approx([a["most_asked"] for a in accounts])
    needed = np.dot(counts, [account["reserve_needed"] for account in accounts])
    assert needed <= option.reserve_needed * (1 + 1e-9) <= 1.01 * needed + 1e-9


def test_rising_dues_are_usual_in_the_middle_year_and_dearest_in_the_last():
    [option] = weigh([SOCIETY.replace(plan={"contribution_trend": 0.1})], histories=100).options
    assert (option.years.usual, option.years.bad) == pytest.approx((110 * 1.1**2, 110 * 1.1**4))


@pytest.mark.parametrize("months", [5, 18])
def test_a_year_that_the_horizon_cuts_short_is_not_cheaper(months):
    [option] = weigh([by_the_month(SOCIETY)], months, histories=100).options
    assert (option.years.usual, option.years.bad) == pytest.approx((110, 110))


@pytest.mark.parametrize("pool", [HEALTH, pm.load_example("drought").replace(period_swing=0)])
def test_one_scheme_by_the_year_and_by_the_month_has_the_same_claims(pool):
    weighing = weigh([pool, by_the_month(pool)], histories=FEW)
    yearly, monthly = weighing.options
    assert 0 < yearly.risk.value == monthly.risk.value
    assert yearly.years.usual == pytest.approx(monthly.years.usual)
    sheet = option_sheet(weighing)
    assert [row.key for row in sheet.terms] == ["period"]
    assert "the same 2,000 simulated histories of 5 years" in sheet.basis


@pytest.mark.parametrize(
    "other",
    [
        HEALTH.replace(instalments=1),
        HEALTH.replace(members=HEALTH.members[::-1]),
        by_the_month(HEALTH.replace(plan={"call_limit": 120})),
    ],
)
def test_claims_that_cannot_be_the_same_are_not_said_to_be(other):
    weighing = weigh([HEALTH.replace(plan={"call_limit": 100}), other], histories=100)
    assert "fall differently" in option_sheet(weighing).basis


def test_the_one_horizon_is_the_longest_in_any_order_and_period():
    pools = [SOCIETY.replace(horizon=3), by_the_month(SOCIETY).replace(horizon=96)]
    eight_years = pm.outlook(SOCIETY, 8, histories=FEW).to_dict()["answer"]["risk"]
    weighing = weigh(pools, histories=FEW)
    assert [option.risk.value for option in weighing.options] == [eight_years] * 2
    assert "Their own horizons differ" in option_sheet(weighing).basis
    assert weigh(pools[::-1], histories=100).footing.length == 8
    assert weigh(pools[::-1], 24, histories=100).footing.length == 2


def test_work_that_pauses_at_every_step_ends_as_work_that_never_does():
    pools = [HEALTH, HEALTH.replace(plan={"call_limit": 500}), quoted(HEALTH, 1.2, 0.05)]
    saved, progress = {}, []
    while True:
        checkpoint = Checkpoint(json.loads(json.dumps(saved)), 0)
        try:
            paused = weigh(pools, histories=8000, checkpoint=checkpoint)
            break
        except Unfinished as unfinished:
            saved = checkpoint.saved()
            progress.append(unfinished.progress)
    assert len(progress) > 6
    assert progress == sorted(set(progress))
    assert option_sheet(paused) == option_sheet(weigh(pools, histories=8000))


def test_work_past_a_limit_names_the_option():
    with pytest.raises(pm.InputError, match=r"^Option B: The horizon holds"):
        weigh([HEALTH, HEALTH.replace(instalments=366)], 1000)
