"""A fit records what its figures rest on, and typing over them withdraws that."""

import numpy as np
import pandas as pd
import pytest

import pool_model as pm
from pool_model.editing.draft import Draft
from pool_model.editing.operations import apply


def records(counts, amounts=None, seed=0):
    """Made-up claims of two members, with so many in each year."""
    years = np.repeat(2015 + np.arange(len(counts)), counts)
    if amounts is None:
        amounts = np.random.default_rng(seed).gamma(2, 50, len(years)).round() + 1
    return pd.DataFrame(
        {"Member": np.resize(["A", "B"], len(years)), "Paid": amounts, "Year": years}
    )


def fitted(frame, **options):
    return pm.fit(frame, member="Member", amount="Paid", date="Year", **options)


def test_the_claims_and_periods_seen_are_recorded():
    pool = fitted(records([10, 12, 9]), no_claims=["C"])
    assert [member.claims_seen for member in pool.members] == [16, 15, 0]
    assert (pool.periods_seen, pool.period_swing) == (3, 0)


def test_the_swing_is_the_variation_that_chance_does_not_explain():
    # Mean 200 and variance 2,500, of which Poisson counts explain 200.
    frame = records([150, 250, 150, 250, 200])
    assert fitted(frame).period_swing == pytest.approx(np.sqrt(2300) / 200, abs=5e-4)
    # Years cannot show a swing between months.
    assert fitted(frame, period="month").period_swing == 0


def test_exact_dates_give_the_same_swing_as_years():
    frame = records([150, 250, 150, 250, 200])
    day = frame.groupby("Year").cumcount() / frame.groupby("Year")["Year"].transform("size")
    days = pd.to_datetime(frame["Year"].astype(str)) + pd.to_timedelta(1 + day * 363, "D")
    pool = fitted(frame.assign(Year=days.dt.strftime("%Y-%m-%d")))
    assert pool.period_swing == pytest.approx(np.sqrt(2300) / 200, abs=0.01)


def test_a_tail_that_the_family_misses_is_announced_first_with_both_needs():
    frame = records([200] * 5)
    assert fitted(frame).notes == ()
    frame.loc[7, "Paid"] = 40_000
    pool = fitted(frame, family="gamma")
    needs = [
        pm.evaluate(each).to_dict()["fund"]["reserve_needed"]
        for each in (pool, fitted(frame, family="empirical"))
    ]
    said = [float(word.replace(",", "")) for word in pool.notes[0].split() if word[-1].isdigit()]
    assert said == pytest.approx(needs, rel=0.1)
    assert "40,000" in pool.notes[0]


@pytest.mark.parametrize(
    ("key", "text", "kept"),
    [
        ("claim_rate", "9", False),
        ("severity/claim_mean", "70", False),
        ("severity/limit", "150", True),
        ("severity/family", "lognormal", True),
        ("count", "3", True),
        ("reserve", "1", True),
    ],
)
def test_typing_over_a_fitted_figure_makes_the_row_a_guess(key, text, kept):
    draft = Draft(fitted(records([10, 12, 9])))
    after = apply(draft, {"op": "type", "key": f"members/0/{key}", "text": text})
    assert after.scenario != draft.scenario
    assert [member.claims_seen for member in after.scenario.members] == [16 if kept else None, 15]
    assert after.scenario.guess_error == (0 if kept else 0.2)
    assert len(after.notices) == (not kept)
