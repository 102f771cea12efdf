"""What a settlement and next year's pool say, once the one has led to the other."""

import pytest

import pool_model as pm
from pool_model.pipeline.form import FitSettings
from pool_model.statement.next_year import NextYear, NextYearSettings
from tests.fitting.records import records
from tests.fitting.test_update import YEAR, guessed


def test_a_year_that_the_shares_have_learnt_from_is_not_settled_without_a_word():
    pool = guessed().replace(rules=[pm.Rule(name="By claims", kind="mean_proportional")])
    assert not any("earlier pool" in note for note in pm.settle(pool, YEAR).notes)
    assert "earlier pool" in pm.settle(pm.fit(YEAR, update=pool), YEAR).notes[0]
    typed = pm.settle(pm.fit(YEAR, update=guessed()), YEAR)
    assert typed.to_dict()["transfers"] == pm.settle(guessed(), YEAR).to_dict()["transfers"]


def test_a_closing_debt_stays_with_the_new_pool():
    settlement = pm.settle(guessed(), records(1, [600]))._settlement
    pool = NextYear(settlement, NextYearSettings()).scenario
    assert ([m.reserve for m in pool.members], "debts of" in pool.notes[0]) == ([0, 0], True)


def test_a_name_that_is_given_to_a_member_is_stated_and_no_longer_asked_about():
    pool = guessed()
    pool = pool.replace(members=[pool.members[0].replace(name="Riverside"), pool.members[1]])
    claims = YEAR.replace("A", "Riverside")
    claims.iloc[0, 0] = "Riversde"
    assert "Two members" in " ".join(pm.settle(pool, claims).notes)
    said = " ".join(pm.settle(pool, claims, join={"Riversde": "Riverside"}).notes)
    assert ("Two members" in said, "“Riversde” → “Riverside”" in said) == (False, True)


@pytest.mark.parametrize(
    ("typed", "shown"), [("0.08", "8%"), ("8", "8%"), ("0.5", "0.5%"), ("-2", "-2%"), ("x", "x")]
)
def test_the_field_shows_how_a_bare_rise_in_prices_was_read(typed, shown):
    assert FitSettings(inflation=typed).inflation_as_read.replace("−", "-") == shown
