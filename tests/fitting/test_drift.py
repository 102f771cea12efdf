"""The signs of drift: found where they are, and seldom where they are not."""

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import stats

import pool_model as pm
from pool_model.api.claims_input import claims_pipeline
from pool_model.cli import main
from tests.fitting.records import DRIFT, records


def signs(claims, **options):
    return set(claims_pipeline(claims, **options).proposal.drift_warnings)


@pytest.mark.parametrize(
    ("name", "option", "answer"),
    [
        ("rising-prices", "inflation", 0.25),
        ("growing-scheme", "membership", [100, 200, 300, 400, 500]),
        ("already-capped", "ceiling", 5000),
    ],
)
def test_a_drift_gets_a_note_that_names_its_option_until_it_is_answered(name, option, answer):
    path = DRIFT / f"{name}.csv"
    assert signs(path) == signs(path, periods=5) == {option}
    assert any(f"({option})" in note for note in pm.fit(path).notes)
    assert f"--{option}." in CliRunner().invoke(main, ["fit", str(path)]).stderr
    assert signs(path, **{option: answer}) == set()


def test_late_claims_are_seen_with_or_without_their_dates():
    claims = records(1, [400, 400], delay=0.25)
    assert signs(claims) == {"reported"}
    assert "reported" in signs(claims.drop(columns="Date reported"))
    assert signs(claims, reported="Date reported") == set()


def test_an_unfinished_last_year_and_a_decline_are_seen():
    claims = records(1, [200, 200, 200, 60])
    assert "reported" in signs(claims.assign(Date=claims["Date"].str[:4]))
    assert "membership" in signs(records(1, [400, 300, 200]))


def test_a_quiet_season_at_the_end_of_each_year_is_no_drift():
    claims = records(2, [600] * 3)
    assert signs(claims[(claims["Date"].str[5:7] < "10") | (claims.index % 4 == 0)]) == set()


@pytest.mark.parametrize("step", [100, 500, 5000])
def test_round_amounts_are_no_ceiling(step):
    for seed in range(5):
        claims = records(seed, [300], cv=0.5)
        assert "ceiling" not in signs(claims.assign(Amount=np.ceil(claims["Amount"] / step) * step))


def test_the_trend_in_prices_is_that_of_a_regression():
    claims = records(3, [100] * 4, inflation=0.1, names="A")
    years = claims["Date"].to_numpy("datetime64[D]").astype(float) / 365.25
    line = stats.linregress(years, np.log(claims["Amount"]))
    trend = claims_pipeline(claims).fitted.origin.drift.prices
    high = line.slope + line.stderr * stats.t(len(claims) - 2).ppf(0.975)
    assert np.log1p([trend.change, trend.high]) == pytest.approx([line.slope, high])


def test_the_chart_has_every_claim_in_its_period():
    claims = records(3, [100] * 4)
    bars = claims_pipeline(claims).fitted.origin.drift.bars
    years = claims.groupby(claims["Date"].str[:4])["Amount"]
    assert [bar.claims for bar in bars] == years.size().tolist()
    assert [bar.mean for bar in bars] == pytest.approx(years.mean().tolist())


def test_steady_records_seldom_get_a_note():
    assert sum(bool(signs(records(seed, [60] * 4))) for seed in range(60)) <= 6
