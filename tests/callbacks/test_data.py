"""The Data tab's requests, without a browser."""

import base64
import contextlib
import gzip
import random
from importlib.resources import files

import plotly.graph_objects as go
import pytest
from pydantic import ValidationError

import pool_model as pm
from callbacks.tabs.data import answer
from layouts.tabs.data.chart import FAMILY_NAMES, tail_chart
from pool_model.fitting.result import Fit
from pool_model.pipeline.form import FitForm, FitSettings
from pool_model.pipeline.proposal import ReadingSummary
from pool_model.support.errors import InputError
from pool_model.tables.read import MAX_TABLE_BYTES


def opening(content):
    return {"step": "open", "content": base64.b64encode(gzip.compress(content, 1)).decode()}


def requests(first):
    opened = answer(first)
    used = {str(i): opened["table"]["columns"][str(i)] for i in opened["read"]["columns"].values()}
    read = opened["read"] | {"step": "read", "table": opened["table"] | {"columns": used}}
    found = answer(read)
    view = {"step": "view", "fit": found["fit"], "origin": found["origin"], "settings": {}}
    return read, view


@pytest.mark.parametrize(
    "rows", ["A,5", "A,5\nA,5", "A,5\nB,9", "A,5\nA,6\nB,1", "A,0.01\nA,900000000000000\nB,1\nB,1"]
)
def test_the_smallest_files_draw_under_every_choice(rows):
    _, view = requests(opening(f"Member,Amount\n{rows}".encode()))
    fit = Fit.model_validate(view["fit"])
    for family in fit.offered:
        for more in ({}, {"chart": "A", "separate": True, "periods": "2"}):
            panels = answer(view | {"settings": {"family": family} | more})["panels"]
            assert FAMILY_NAMES[family]() in str(panels["data-sizes"][0])


def test_the_chart_is_valid_and_shows_the_largest_claim():
    fit = Fit.model_validate(requests({"step": "open"})[1]["fit"])
    settings = FitSettings(chart="Fishers", currency="<b>")
    figure = go.Figure(tail_chart(FitForm(fit, ReadingSummary(months=36), settings)))
    dots = figure.data[-1]
    assert (dots.x[-1], dots.y[-1]) == pytest.approx((fit.members[1].largest, 1 / 36), rel=1e-3)
    assert figure.layout.xaxis.title.text == "Claim (&lt;b&gt;)"


def test_the_tab_makes_the_pool_that_fit_makes(monkeypatch):
    made = []
    monkeypatch.setattr("callbacks.tabs.data.adopt", lambda pool, **_: made.append(pool))
    _, view = requests({"step": "open"})
    settings = {"period": "month", "households": {"Fishers": "40"}, "no_claims": "Potters"}
    answer(view | {"step": "use", "title": "made-up-claims", "settings": settings})
    path = files("pool_model.claims") / "made-up-claims.csv"
    options = {"period": "month", "households": {"Fishers": 40}, "no_claims": "Potters"}
    fitted = pm.fit(path, baseline="group", credibility=True, **options)
    repaired, by_claims = fitted.to_dict()["rules"]
    assert made == [fitted.replace(rules=[repaired, by_claims | {"name": "By expected claims"}])]


def test_a_file_that_unzips_past_the_limit_is_refused():
    with pytest.raises(InputError, match="50 MB"):
        answer(opening(bytes(MAX_TABLE_BYTES + 9)))


def damaged(value, rng):
    if isinstance(value, dict) and value and rng.random() < 0.9:
        key = rng.choice(list(value))
        return value | {key: damaged(value[key], rng)}
    if isinstance(value, list | tuple) and value and rng.random() < 0.8:
        at = rng.randrange(len(value))
        return [*value[:at], damaged(value[at], rng), *value[at + 1 :]]
    return rng.choice([None, "", "x", 0, -1, 1, 3, 499, 0.5, 1e300, [], {}, True, [[]]])


def test_a_damaged_request_is_answered_or_refused():
    rng, first = random.Random(5), opening(b"Member,Amount,Year\nA,5,2020\nA,9,2021\nB,4,2021")
    read, view = requests(first)
    view["settings"] = FitSettings(periods="2", households={"A": "3"}).model_dump()
    answered = 0
    for request in [first, read, view] * 120:
        with contextlib.suppress(InputError, ValidationError):
            key = rng.choice(list(request))
            answered += bool(answer(request | {key: damaged(request[key], rng)}))
    assert 0 < answered < 360


def test_the_claims_travel_again_only_when_an_answer_changes():
    read, view = requests({"step": "open"})
    view["settings"] = {"inflation": "8", "ceiling": "60000"}
    assert answer(view) == {"needs_claims": True}
    refitted = answer(view | {"claims": answer(read)["claims"]})["fit"]
    assert refitted == answer(read | {"settings": view["settings"]})["fit"]
    view["settings"]["households"] = {"Fishers": "40"}
    assert list(answer(view | {"fit": refitted})) == ["panels"]


def test_any_answers_to_any_small_list_are_used_or_shown_as_faults(monkeypatch):
    monkeypatch.setattr("callbacks.tabs.data.adopt", lambda *_, **__: None)
    rng, made = random.Random(2), 0
    typed = {
        "inflation": ["", "", "0", "100", "-50", "x", "8%/month"],
        "membership": ["", "", "5", "1 1000000", "9 4 2", "0"],
        "ceiling": ["", "", "5", "0.01", "900", "1e15"],
        "periods": ["", "2", "0.001", "1000"],
        "period": ["year", "month"],
        "family": ["", "empirical", "pareto", "constant"],
    }
    for _ in range(60):
        days, amounts = ["2020-01-01", "2020-07-09", "2021-12-31", ""], [0.01, 5, 5, 900, 1e12]
        rows = [
            f"{rng.choice('AB')},{rng.choice(amounts)},{rng.choice(days)},2021-12-31"
            for _ in range(rng.choice([1, 3, 30]))
        ]
        content = "\n".join(
            ["Member,Amount,Date,Date reported", "A,5,2020-02-03,2020-04-05", *rows]
        )
        read, view = requests(opening(content.encode()))
        view["settings"] = {key: rng.choice(each) for key, each in typed.items()}
        view["claims"] = answer(read)["claims"]
        assert "panels" in answer(view)
        with contextlib.suppress(InputError):
            made += answer(view | {"step": "use"}) == {}
    assert made > 10


@pytest.mark.parametrize(("period", "periods"), [("year", 4), ("quarter", 16), ("month", 48)])
def test_another_period_gives_the_same_pool_in_other_units(period, periods):
    fit = Fit.model_validate(requests({"step": "open"})[1]["fit"])
    settings = FitSettings(periods="4", typed_in="year", period=period, credibility=False)
    made = FitForm(fit, ReadingSummary(), settings).scenario("", None)
    assert made.periods_seen == periods
    assert made.members[0].claim_rate * periods == pytest.approx(fit.members[0].claims)


def test_households_typed_for_names_that_are_gone_are_pointed_out_and_correct_nothing():
    _, view = requests(opening(b"Village,Household,Amount\nA,1,5\nA,2,9\nB,3,4"))
    view["fit"]["members"][0]["households"], view["origin"]["counted"] = 2, True
    shown = str(answer(view | {"settings": {"households": {"Band 1": "40"}}})["panels"])
    assert "that you typed for Band 1 are not used" in shown
    assert "Only households that made a claim" in shown


def test_the_claims_that_replay_gets_have_the_files_currency():
    read, _ = requests(opening(b"Member,Amount\nA,KES 5\nA,KES 6\nB,KES 1"))
    assert answer(read)["claims"]["currency"] == "KES"
