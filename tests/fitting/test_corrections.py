"""What a treasurer tells a fit, against closed forms and worlds whose truth is known."""

import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import stats

import pool_model as pm
from pool_model.claims.claim_list import Claims
from pool_model.cli import main
from pool_model.fitting.delay import estimate_delays
from pool_model.pipeline.options import parse_inflation, parse_membership
from tests.fitting.records import DRIFT, money, number, records

BY_YEAR = pd.DataFrame(
    {"Member": "A", "Amount": [100, 300, 200, 400], "Year": [2023] * 2 + [2024] * 2}
)


def test_amounts_go_to_the_middle_of_the_next_period():
    pool = pm.fit(BY_YEAR, inflation=0.1)
    assert pool.members[0].severity.claim_mean == pytest.approx((400 * 1.21 + 600 * 1.1) / 4, 2e-4)
    assert (pool.cost_trend, pool.plan.contribution_trend, number(pool)) == (0.1, 0.1, 2)


def test_undated_amounts_are_taken_as_spread_over_the_time_observed():
    pool = pm.fit(BY_YEAR[["Member", "Amount"]], periods=2, inflation=0.1)
    mean_price = (1.1**2 - 1) / (2 * np.log(1.1))
    assert money(pool) == pytest.approx(500 * 1.1**2.5 / mean_price, 1e-3)


def test_a_yearly_rise_is_converted_to_the_pools_period():
    pool = pm.fit(records(1, [50, 50]), period="month", inflation="8%/year")
    assert (1 + pool.cost_trend) ** 12 == pytest.approx(1.08)


def test_exposure_follows_the_membership_and_growth_is_no_swing():
    claims = records(2, [200, 600, 1000])
    told = pm.fit(claims, periods=3, membership=[100, 300, 500], households={"A": 200})
    assert [m.count for m in told.members] == [200, 300]
    assert number(told) == pytest.approx(len(claims) * 500 / 900, 1e-3)
    assert (told.period_swing, pm.fit(claims).period_swing > 0.5) == (0, True)
    assert not any(
        "do not match" in line for line in str(pm.outlook(told, histories=100)).split("\n")
    )


def test_a_real_swing_is_measured_around_the_membership():
    claims = records(3, np.array([1000, 2000, 3000, 4000]) * [1.3, 0.7, 1.3, 0.7])
    assert 0.25 < pm.fit(claims, membership=[1, 2, 3, 4], member="none").period_swing < 0.4


def test_a_monthly_pool_takes_a_size_for_each_year():
    claims = records(2, [200, 600])
    yearly, monthly = (
        pm.fit(claims, membership=[100, 300], period=period) for period in ("year", "month")
    )
    assert 12 * number(monthly) == pytest.approx(number(yearly))


def test_the_delay_is_estimated_as_right_truncated():
    rng = np.random.default_rng(1)
    arose, delay = rng.integers(730, size=40_000), rng.geometric(1 / 150, 40_000) - 1
    seen = arose + delay < 730
    day, came = arose[seen].astype(float), (arose + delay)[seen].astype(float)
    claims = Claims(("A",), arose[seen] * 0, day * 0 + 1, day, (0, 730), reported=came)
    truth = stats.geom(1 / 150).cdf(np.arange(1, 731))
    assert estimate_delays(claims).within == pytest.approx(truth, abs=0.02)
    # The delays in the file are far shorter than the true ones.
    assert np.mean(delay[seen] <= 150) > truth[150] + 0.05


@pytest.mark.parametrize("digits", [10, 7, 4])
def test_late_claims_are_allowed_for_however_exact_the_dates(digits):
    claims = records(4, [3000] * 3, delay=0.25)
    claims["Date"] = claims["Date"].str[:digits]
    assert number(pm.fit(claims, reported="Date reported")) == pytest.approx(3000, rel=0.03)
    assert number(pm.fit(claims)) < 2830


@pytest.mark.parametrize("written", ["%m/%d/%Y", "%d/%m/%Y"])
def test_report_dates_may_be_written_another_way_than_the_claims_own(written):
    claims = records(4, [100] * 2, delay=0.25)
    right = pm.fit(claims, reported="Date reported")
    claims["Date reported"] = pd.to_datetime(claims["Date reported"]).dt.strftime(written)
    assert pm.fit(claims, reported="Date reported") == right


def test_a_mistyped_report_date_does_not_hide_the_late_claims():
    claims = records(4, [1000] * 2, delay=0.25)
    right = number(pm.fit(claims, reported="Date reported"))
    claims.iloc[5, 3] = "2120-03-01"
    assert number(pm.fit(claims, reported="Date reported")) == pytest.approx(right, rel=0.005)


def test_claims_that_all_come_five_months_late_leave_the_end_of_the_records_empty():
    claims = records(5, [1000] * 3)
    claims = claims[claims["Date"].between("2020-07-10", "2022-02-10")]
    claims["In"] = (pd.to_datetime(claims["Date"]) + pd.Timedelta(days=151)).astype(str)
    told = pm.fit(claims, date="Date", periods=2, reported="In")
    assert number(told) == pytest.approx(len(claims) * 12 / 19, rel=0.01)


def test_amounts_at_the_ceiling_are_censored():
    claims = records(6, [8000], cv=1.5, names="A")
    claims["Amount"] = claims["Amount"].clip(upper=1500)
    sizes = pm.fit(claims, ceiling=1500).members[0].severity
    assert (sizes.family, sizes.limit) == ("lognormal", 1500)
    assert sizes.claim_mean == pytest.approx(claims["Amount"].mean())
    below = claims["Amount"][claims["Amount"] < 1500]
    data = stats.CensoredData(below, right=[1500] * (len(claims) - len(below)))
    sigma, _, median = stats.lognorm.fit(data, floc=0)
    assert sizes.mean == pytest.approx(median * np.exp(sigma**2 / 2), rel=0.01)
    assert sizes.cv == pytest.approx(np.expm1(sigma**2) ** 0.5, rel=0.02)


@pytest.mark.parametrize(
    "family", ["exponential", "gamma", "lognormal", "weibull", "pareto", "constant", "empirical"]
)
@pytest.mark.parametrize("separate", [False, True])
def test_a_ceiling_is_not_taken_off_twice(family, separate):
    path = DRIFT / "already-capped.csv"
    told = pm.fit(path, ceiling=5000, family=family, separate_shapes=separate)
    assert money(told) == pytest.approx(money(pm.fit(path)))
    assert {m.severity.limit for m in told.members} == {5000}


def test_rising_prices_bring_more_claims_to_the_ceiling():
    claims = BY_YEAR.assign(Amount=[100, 390, 200, 400])
    sizes = pm.fit(claims, inflation=0.1, ceiling=400).members[0].severity
    assert sizes.claim_mean == pytest.approx((121 + 400 + 220 + 400) / 4, rel=2e-4)


@pytest.mark.parametrize("amounts", [[400] * 4, [400, 400, 400, 399], [500, 400, 100, 1]])
def test_amounts_that_are_nearly_all_at_the_ceiling_or_above_it(amounts):
    pool = pm.fit(
        BY_YEAR.assign(Amount=amounts, Member=list("AABB")), ceiling=400, credibility=True
    )
    assert money(pool) == pytest.approx(np.minimum(amounts, 400).sum() / 2, rel=1e-3)
    assert any("above the ceiling" in note for note in pool.notes) == (500 in amounts)


def test_all_answers_together_give_next_years_claims():
    claims = records(7, [3500, 4250, 5000], inflation=0.08, delay=1 / 6)
    told = {"inflation": 0.08, "membership": [700, 850, 1000], "reported": "Date reported"}
    assert money(pm.fit(claims, credibility=True, **told)) == pytest.approx(5e6, rel=0.025)
    assert money(pm.fit(claims)) < 3.6e6


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"membership": [1, 2, 3]}, "membership: the records cover 2 years, so it needs 2 numbers"),
        ({"membership": [5, 0]}, "membership: “0” is not a whole number"),
        ({"membership": []}, "membership: must have from 1"),
        ({"membership": 5}, "membership: must be a list"),
        ({"membership": [5, 9], "households": {"A": 4}}, "membership: its last number is 9"),
        ({"inflation": 8}, "inflation: “8” is not a change in prices"),
        ({"inflation": float("nan")}, "inflation: must be a number"),
        ({"inflation": "lots"}, "inflation: “lots” is not"),
        ({"ceiling": 0}, "ceiling: "),
        ({"ceiling": 50}, "ceiling: is below 4 of the 4 amounts"),
        ({"reported": "Nowhere"}, "reported: "),
        ({"reported": "Member", "member": "none"}, "reported: only 0 of 4 claims"),
        ({"reported": "Year", "date": "Year"}, "reported: must be another column"),
        ({"credibility": "yes"}, "credibility: must be True or False"),
        ({"update": "pool.json"}, "update: must be a pool"),
    ],
)
def test_an_answer_that_cannot_be_used_is_named(options, said):
    with pytest.raises(pm.InputError) as error:
        pm.fit(BY_YEAR, **options)
    assert str(error.value).startswith(said)


@pytest.mark.parametrize(
    "text",
    ["1200,1500", "1200 1500", "1,200, 1,500", "1 200; 1 500", "1.200\t1.500", "1200, 1500,"],
)
def test_a_membership_is_read_as_people_type_it(text):
    assert parse_membership(text) == (1200, 1500)


@pytest.mark.parametrize(
    ("text", "per", "rise"),
    [
        ("8%", None, 0.08),
        ("0,08", None, 0.08),
        ("8", None, 0.08),
        ("-2 %", None, -0.02),
        ("0.5", "year", 0.005),
    ],
)
def test_a_rise_in_prices_is_read_as_people_type_it(text, per, rise):
    assert parse_inflation(text, "year", per) == rise


def test_the_command_takes_the_answers_and_names_a_bad_one():
    path = str(DRIFT / "growing-scheme.csv")
    flags = "--inflation 8% --membership 100,200,300,400,500 --ceiling 9000 --credibility"
    done = CliRunner().invoke(main, ["fit", path, *flags.split()])
    told = {"inflation": 0.08, "membership": range(100, 501, 100), "ceiling": 9000}
    assert json.loads(done.stdout) == pm.fit(path, credibility=True, **told).to_dict()
    assert "--membership moves the next year's claims by +6" in done.stderr
    refused = CliRunner().invoke(main, ["fit", path, "--membership", "300,400"])
    assert (refused.exit_code, "--membership: the records cover" in refused.stderr) == (2, True)
