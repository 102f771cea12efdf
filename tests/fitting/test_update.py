"""Adding a period's claims to a pool."""

import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import pool_model as pm
from pool_model.cli import main
from pool_model.scenario.records_seen import RecordsSeen, covering
from tests.fitting.records import money, number, records

PAST, YEAR = records(1, [100, 100]), records(2, [150], mean=1300, first=2)


def guessed(sizes=None, **terms):
    sizes = sizes or pm.Gamma(mean=1000, cv=1)
    rows = [
        pm.Member(
            name=name, count=count, claim_rate=0.5, severity=sizes, reserve=70, contribution=600
        )
        for name, count in (("A", 150), ("B", 50))
    ]
    rule = pm.Rule(
        name="Ours", kind="matrix", matrix=[[0.7, 0.4], [0.3, 0.6]], pinned=[[0, 0]], retention=90
    )
    return pm.Scenario(members=rows, rules=[rule], **{"loading": 0.2, "guess_error": 0.2} | terms)


def test_an_update_gives_what_one_fit_of_all_the_claims_gives():
    both = pm.fit(pd.concat([PAST, YEAR]), periods=3)
    updated = pm.fit(YEAR, update=pm.fit(PAST, periods=2))
    for ours, theirs in zip(updated.members, both.members, strict=True):
        assert (ours.name, ours.claims_seen) == (theirs.name, theirs.claims_seen)
        assert ours.claim_rate == pytest.approx(theirs.claim_rate)
        assert ours.severity.claim_mean == pytest.approx(theirs.severity.claim_mean)
    assert updated.periods_seen == 3
    assert updated.records.covering.startswith("2020-01-01/2022-12-31, list-")


@pytest.mark.parametrize("told_before", [True, False])
def test_past_and_new_amounts_both_go_to_next_years_prices(told_before):
    claims = records(3, [2000] * 3, inflation=0.1)
    past, year = claims[claims["Date"] < "2022"], claims[claims["Date"] >= "2022"]
    pool = pm.fit(past, periods=2, inflation=0.1 if told_before else None)
    updated = pm.fit(year, update=pool, inflation=None if told_before else 0.1)
    assert money(updated) == pytest.approx(money(pm.fit(claims, periods=3, inflation=0.1)), 0.003)
    assert updated.cost_trend == updated.plan.contribution_trend == 0.1
    assert not any("(inflation)" in note for note in updated.notes)


@pytest.mark.parametrize(("first", "columns"), [(False, 3), (True, 2)])
def test_older_and_undated_claims_go_to_the_same_prices(first, columns):
    claims = records(3, [1500] * 4, inflation=0.1)
    own = (claims["Date"] < "2022") == first
    pool = pm.fit(claims[own], periods=2, inflation=0.1)
    updated = pm.fit(claims[~own].iloc[:, :columns], periods=2, update=pool)
    assert money(updated) == pytest.approx(money(pm.fit(claims, periods=4, inflation=0.1)), 0.004)


def test_an_agreed_trend_in_dues_stays_under_a_new_rise_in_prices():
    updated = pm.fit(YEAR, update=guessed(plan={"contribution_trend": 0.03}), inflation=0.1)
    assert (updated.plan.contribution_trend, "stays as agreed" in updated.notes[-1]) == (0.03, True)


@pytest.mark.parametrize("told", [{"membership": [700]}, {"households": {"A": 400, "B": 300}}])
def test_households_that_are_told_only_now_do_not_multiply_the_pool(told):
    pool = pm.fit(PAST)
    plain, sized = pm.fit(YEAR, update=pool), pm.fit(YEAR, update=pool, **told)
    assert money(sized) == pytest.approx(money(plain))
    assert sum(m.count for m in sized.members) == 700
    reserves = [sum(m.count * m.reserve for m in each.members) for each in (pool, sized)]
    assert reserves[1] == pytest.approx(reserves[0])


@pytest.mark.parametrize("typo", ["2012-05-05", "2024-03-31"])
def test_a_mistyped_year_is_never_taken_for_time_without_claims(typo):
    claims = YEAR.copy()
    claims.iloc[7, 2] = typo
    with pytest.raises(pm.InputError, match="update: There is no claim between"):
        pm.fit(claims, update=pm.fit(PAST))
    assert any("mistyped date" in note for note in pm.settle(guessed(), claims).notes)
    assert typo[:4] not in pm.fit(claims).records.covering


def test_a_time_observed_that_the_dates_contradict_is_not_used():
    claims = pd.concat([PAST, YEAR])
    with pytest.raises(pm.InputError, match="periods: is less than the 3"):
        pm.fit(claims, periods=1, update=pm.fit(PAST))
    assert pm.settle(guessed(), claims, periods=1).to_dict()["periods"] == pytest.approx(3, 0.02)


@pytest.mark.parametrize("cumulative", [False, True])
def test_late_claims_bias_no_update(cumulative):
    claims = records(4, [2000] * 4, delay=0.25)
    came, told = claims["Date reported"].str[:4].astype(int), {"reported": "Date reported"}
    pool = pm.fit(claims[came < 2022], **told)
    for year in (2022, 2023):
        arrived = claims[(came <= year) if cumulative else (came == year)]
        assert any("(reported)" in note for note in pm.fit(arrived, update=pool).notes)
        pool = pm.fit(arrived, update=pool, **told)
    # With no delay, the same draws give every claim that arose.
    assert number(pool) == pytest.approx(len(records(4, [2000] * 4)) / 4, rel=0.03)


def test_a_ceiling_that_is_told_only_now_does_not_cut_the_past_twice():
    past, year = (each.assign(Amount=each["Amount"].clip(upper=1500)) for each in (PAST, YEAR))
    updated = pm.fit(year, update=pm.fit(past, periods=2), ceiling=1500)
    assert money(updated) == pytest.approx((past["Amount"].sum() + year["Amount"].sum()) / 3)
    assert not any("(ceiling)" in note for note in updated.notes)


def test_a_new_name_can_be_given_to_its_member():
    renamed = pm.fit(YEAR.replace("B", "Bee"), update=guessed(), join={"Bee": "B"})
    assert renamed.members == pm.fit(YEAR, update=guessed()).members


@pytest.mark.parametrize("credibility", [False, True])
def test_guessed_rates_together_weigh_as_much_as_their_guess_error_says(credibility):
    updated = pm.fit(YEAR, update=guessed(), credibility=credibility)
    assert number(updated) == pytest.approx(100 * (25 + len(YEAR)) / (25 + 100))
    assert sum(m.claims_seen for m in updated.members) == 25 + len(YEAR)


def test_rates_that_are_exact_stay_and_say_so():
    pool = guessed(guess_error=0)
    updated = pm.fit(YEAR, update=pool)
    assert (updated.members, "taken as exact" in updated.notes[0]) == (pool.members, True)
    with pytest.raises(pm.InputError, match="already learnt"):
        pm.fit(YEAR, update=updated)


def test_every_agreed_term_stays():
    sizes = pm.Lognormal(mean=1200, cv=1, limit=4000, deductible=300)
    terms = {"currency": "KES", "expenses": 0.1, "title": "Ours", "plan": {"call_limit": 50}}
    pool = guessed(sizes, **terms)
    updated = pm.fit(YEAR, update=pool)
    learnt = {"members", "records", "periods_seen"}
    assert updated.model_dump(exclude=learnt) == pool.model_dump(exclude=learnt)
    for old, new in zip(pool.members, updated.members, strict=True):
        assert new.severity.replace(mean=1200) == sizes != new.severity
        assert new.replace(severity=sizes, claim_rate=0.5, claims_seen=None) == old


def test_claims_under_a_deductible_are_those_that_passed_it():
    """Of an exponential loss, e⁻¹ passes a deductible of its mean, and then by that mean."""
    pool = guessed(pm.Exponential(mean=1000, deductible=1000), guess_error=2)
    claims = pd.DataFrame({"Member": ["A"] * 600 + ["B"] * 200, "Amount": [400, 1600] * 400})
    [first, _] = pm.fit(claims, periods=10, update=pool).members
    assert first.severity.mean == pytest.approx(1000)
    assert first.claim_rate * np.exp(-1) == pytest.approx(0.4, rel=1e-3)


def test_a_list_of_benefits_learns_how_often_each_is_paid_and_a_fixed_one_stays():
    claims = pd.DataFrame({"Member": ["A"] * 75, "Amount": 900})
    listed = pm.fit(claims, periods=1, update=guessed(pm.Discrete(values=[100, 900]))).members[0]
    assert listed.severity.values == (100, 900)
    assert listed.severity.probabilities == pytest.approx((0.1, 0.9))
    fixed = pm.fit(claims, periods=1, update=guessed(pm.Constant(mean=500)))
    assert (fixed.members[0].severity.mean, "fixed benefit" in fixed.notes[0]) == (500, True)


def test_the_plan_moves_on_so_that_a_grant_is_not_spent_twice():
    plan = {"grants": [9000, 4000], "households": [400, 500], "contribution_trend": 0.05}
    updated = pm.fit(YEAR, update=guessed(plan=plan))
    assert (updated.plan.grants, updated.plan.households) == ((4000,), (500,))
    assert updated.members[0].contribution == 630
    # The year's claims came from the 400 households of the plan.
    assert number(updated) == pytest.approx(200 * (25 + len(YEAR)) / (25 + 200))
    assert [(m.count, m.reserve) for m in updated.members] == [(300, 35), (100, 35)]


def test_a_new_size_is_the_exposure_and_the_pools():
    updated = pm.fit(YEAR, update=guessed(), membership=[400])
    assert [m.count for m in updated.members] == [300, 100]
    assert [m.reserve for m in updated.members] == [35, 35]
    assert number(updated) == pytest.approx(200 * (25 + len(YEAR)) / (25 + 200))


@pytest.mark.parametrize("columns", [["Member", "Amount", "Date"], ["Member", "Amount"]])
def test_the_same_claims_cannot_be_added_twice(columns):
    year = YEAR[columns]
    for pool in pm.fit(year, periods=1), pm.fit(year, periods=1, update=guessed()):
        saved = pm.Scenario(**json.loads(json.dumps(pool.to_dict())))
        with pytest.raises(pm.InputError, match="update: The pool has already learnt"):
            pm.fit(year[::-1], periods=1, update=saved)
        with pytest.raises(pm.InputError, match="update: The pool has already learnt"):
            pm.fit(YEAR.iloc[:, : 5 - len(columns)], periods=1, update=saved)


def test_a_file_that_goes_back_to_the_start_adds_only_the_new_days():
    pool = pm.fit(PAST, periods=2)
    whole, new = (pm.fit(each, update=pool) for each in (pd.concat([PAST, YEAR]), YEAR))
    assert money(whole) == pytest.approx(money(new), rel=1e-3)
    assert f"{len(PAST)} claims are from days" in whole.notes[-1]


def test_what_cannot_be_added_is_pointed_out():
    assert "“Z”" in pm.fit(YEAR.replace("B", "Z"), update=guessed()).notes[0]
    for claims, options, said in [
        (YEAR.assign(Member="Z"), {}, "update: No new claim is from a member"),
        (YEAR, {"family": "gamma"}, "family: is for a new pool"),
        (YEAR, {"membership": [1, 2]}, "membership: the records cover"),
        (YEAR.rename(columns={"Amount": "Amount (USD)"}), {}, "These claims are in USD"),
    ]:
        with pytest.raises(pm.InputError, match=said):
            pm.fit(claims, update=guessed(currency="KES"), **options)


def test_a_weekly_pool_learns_in_its_own_period():
    pool = guessed(period="week")
    pool = pool.replace(members=[m.replace(claim_rate=0.5 / 52) for m in pool.members])
    assert 52 * number(pm.fit(YEAR, update=pool)) == pytest.approx(
        number(pm.fit(YEAR, update=guessed()))
    )


def test_the_days_covered_always_fit_their_text_and_none_is_lost():
    spans = [(400 * year, 400 * year + 300 + year) for year in range(30)]
    kept = RecordsSeen(covering=covering(spans, [f"list-{n:06x}" for n in range(9)])).spans
    assert all(any(a <= first and end <= b for a, b in kept) for first, end in spans)
    with pytest.raises(pm.InputError, match="records, covering: “2024” is not a first and a last"):
        guessed(records={"covering": "2024"})


def test_the_command_prints_the_updated_pool(tmp_path):
    YEAR.to_csv(claims := tmp_path / "year.csv", index=False)
    pm.save_scenario(guessed(), pool := tmp_path / "pool.json")
    done = CliRunner().invoke(main, ["fit", str(claims), "--update", str(pool)])
    assert json.loads(done.stdout) == pm.fit(claims, update=guessed()).to_dict()
    assert "where 75 were expected. Rate 0.5 → " in done.stderr
