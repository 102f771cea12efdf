"""`pm.settle` and `pool-model settle`, from a file to a statement."""

import io
import json
from datetime import date

import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

import pool_model as pm
from pool_model import settle
from pool_model.cli import main
from tests.pools.simulated import member, scenario

SIZES = {"family": "constant", "mean": 100, "limit": 300}
POOL = scenario(
    *(member(name=name, count=10, severity=SIZES) for name in ("Hill", "=Lake", "Town")),
    rules=[
        {"name": "Equal", "kind": "uniform"},
        {"name": "Large", "kind": "uniform", "retention": 100},
    ],
    currency="KES",
    format_version=3,
)
CLAIMS = """Member,Amount,Date
Hill,100,2024-02-14
Hill,400,2025-01-20
=Lake,50.50,2025-06-30
hill,190,2025-12-13
Upland,70,2025-08-15
,33,2025-08-16
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "claims.csv").write_text(CLAIMS)
    return tmp_path / "claims.csv"


def column(statement, key):
    return [each[key] for each in statement.to_dict()["members"]]


def test_a_year_under_a_retention(path):
    statement = settle(POOL, path, "Large", year=2025)
    found = json.loads(json.dumps(statement.to_dict(), allow_nan=False))
    assert (found["start"], found["end"], found["periods"]) == ("2025-01-01", "2025-12-31", 1)
    assert statement.summary().values.tolist() == [
        ["Hill", 2, 590, 1000, 200, 330, -260],
        ["=Lake", 1, 50.5, 1000, 50.5, 180.5, 130],
        ["Town", 0, 0, 1000, 0, 130, 130],
    ]
    assert statement.transfers().values.tolist() == [["=Lake", "Hill", 130], ["Town", "Hill", 130]]
    traced = statement.claims()[["line", "kept", "shared", "above_ceiling"]]
    assert traced.values.tolist() == [[3, 100, 300, 100], [4, 50.5, 0, 0], [5, 100, 90, 0]]
    assert statement.review()[["claims", "claims_expected", "unusual"]].values.tolist()[-1] == [
        3,
        30,
        True,
    ]


def test_nothing_is_dropped_without_a_word(path):
    statement = settle(POOL, path, year=2025)
    stranger = {"name": "Upland", "line": 6, "amount": 70, "reason": "unknown_member"}
    assert statement.to_dict()["unsettled"] == [stranger]
    for text in " ".join(statement.notes), " ".join(repr(statement).split()):
        assert "KES 70.00 is not settled, as the pool has no member “Upland”. See line 6." in text
        assert (
            "above the ceiling, by KES 100.00. It is counted in full, as paid. See line 3" in text
        )
        assert "line 7: the member is blank, 33" in text
        assert "1 claim of KES 100.00 lies outside this period" in text


def test_a_name_is_given_to_a_member_who_had_no_claim(path):
    statement = settle(
        POOL, path, start=date(2025, 7, 1), end="2025-09-30", join={"upland": "Town"}
    )
    assert (column(statement, "claimed"), column(statement, "expected")) == ([0, 0, 70], [250] * 3)


@pytest.mark.parametrize(
    ("options", "months"), [({}, 12), ({"periods": 6}, 6), ({"periods": 2, "period": "year"}, 24)]
)
def test_periods_are_the_pools_own_unless_they_are_named(options, months):
    claims = pd.DataFrame({"Member": ["Hill", "Town"], "Amount": [10, 20]})
    statement = settle(POOL.replace(period="month"), claims, **options)
    assert column(statement, "expected") == [1000 * months] * 3
    assert ("taken to be a year" in " ".join(statement.notes)) == (not options)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"rule": "Largest"}, "rule: the pool has no rule"),
        ({"year": "last"}, "year: must be a year"),
        ({"year": 2025, "end": "2025-03-01"}, "year: cannot be given together"),
        ({"year": 2025, "periods": 1}, "periods: cannot be given together"),
        ({"start": "1/2/2025"}, "start: “1/2/2025” is not a date"),
        ({"start": "2025-03-01", "end": "2025-02-01"}, "must not end before"),
        ({"join": {"Lowland": "Town"}}, "join: no row has “Lowland”"),
        ({"currency": "USD"}, "in USD, and the pool is in KES.* give currency='KES'"),
    ],
)
def test_a_bad_argument_is_named(path, options, said):
    with pytest.raises(pm.InputError, match=said):
        settle(POOL, path, **options)


def test_another_currency_counts_only_once_it_is_said_to_be_the_same():
    claims = pd.DataFrame({"Member": ["Hill", "Town"], "Amount (USD)": [10, 20]})
    with pytest.raises(pm.InputError, match="in USD"):
        settle(POOL, claims)
    assert "The file has USD" in " ".join(settle(POOL, claims, currency="KES").notes)


def test_the_workbook_traces_each_line_to_its_claims(path, tmp_path):
    settle(POOL, path, "Large", year=2025).save(tmp_path / "statement.xlsx")
    book = openpyxl.load_workbook(io.BytesIO((tmp_path / "statement.xlsx").read_bytes()))
    assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f"]
    assert ("Hill", 2, 590, 200, 330, -260) in book["Statement"].values
    assert ("Town", "Hill", 130, None, None, None) in book["Statement"].values
    assert [(row[0], row[1], *row[4:]) for row in book["Claims"].values][1:] == [
        ("Hill", 3, 400, 400, 100, 300, "Above the ceiling"),
        ("Hill", 5, 190, 190, 100, 90, None),
        ("=Lake", 4, 50.5, 50.5, 50.5, 0, None),
        ("Upland", 6, 70, 0, 0, 0, "Not settled: no such member"),
    ]
    assert ("Hill", 130, 0, 0, 200, 0, 330) in book["Who pays what"].values


def test_the_command_gives_what_the_function_does(path, tmp_path):
    pool, page = str(tmp_path / "pool.json"), tmp_path / "statement.html"
    pm.save_scenario(POOL.replace(title="<b>Ours</b>"), pool)
    asked = ["settle", pool, str(path), "--rule", "Large", "--year", "2025"]
    result = CliRunner().invoke(main, [*asked, "--json"])
    assert json.loads(result.stdout) == settle(POOL, path, "Large", year=2025).to_dict()
    assert "no member “Upland”" in result.stderr

    more = ["--join", "Upland=Town", "--output", str(page), "--language", "fr"]
    assert "710,50" in CliRunner().invoke(main, [*asked, *more]).stdout
    written = page.read_text(encoding="utf-8")
    assert all(text in written for text in ("710,50", 'lang="fr"', "&lt;b&gt;Ours"))

    refused = CliRunner().invoke(main, [*asked, "--start", "2025-01-01"])
    assert (refused.exit_code, "--year: cannot" in refused.stderr) == (2, True)
