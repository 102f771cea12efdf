import doctest
import inspect
import io
import subprocess
import sys
from datetime import date
from decimal import Decimal
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from pool_model.api import fit as module
from pool_model.api.fit import fit
from pool_model.cli.fit import command
from pool_model.formats.scenario_file import write_scenario
from pool_model.support.errors import InputError
from tests.tables.saving import xlsx

MADE_UP = files("pool_model.claims") / "made-up-claims.csv"
SMALL = (
    "Group,Paid,Date,Status\nA,12.3,2023-01-05,Paid\nA,30,2024-06-01,Paid\nB,7,2024-12-30,Open\n"
)


def small():
    return pd.read_csv(io.StringIO(SMALL))


def printed(path, flags="", content=None):
    result = CliRunner().invoke(command, [str(path), *flags.split()], input=content)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_the_example_in_the_docstring_runs():
    failed, tried = doctest.testmod(module)
    assert (failed, tried) == (0, 4)


def test_every_flag_is_a_keyword_with_the_same_default():
    _, *keywords = inspect.signature(fit).parameters.values()
    _, *flags = command.params
    assert {each.name for each in keywords} == {each.name for each in flags}
    given = command.make_context("fit", ["-"]).params
    assert all((given[each.name] or None) == (each.default or None) for each in keywords)


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("", {}),
        ("--member C --amount 4 --date Date", {"member": "C", "amount": 4, "date": "Date"}),
        ("--periods 1.125 --period month", {"periods": 1.125, "period": "month"}),
        ("--family Gamma --separate-shapes", {"family": "Gamma", "separate_shapes": True}),
        ("--family discrete --baseline group", {"family": "discrete", "baseline": "group"}),
        ("--status Status --keep Paid", {"status": "Status", "keep": "Paid"}),
        ("--keep Paid --drop-repeats", {"keep": ["Paid"], "drop_repeats": True}),
        ("--households Farmers=40", {"households": {"Farmers": 40}}),
        ("--households Farmers=40", {"households": pd.Series({"Farmers": 40})}),
        ("--no-claims Weavers", {"no_claims": "Weavers"}),
        ("--household-column A --bands 2", {"household_column": "A", "bands": 2}),
    ],
)
def test_a_file_and_its_frame_give_what_the_command_prints(flags, keywords, capsys):
    from_file = fit(MADE_UP, **keywords)
    from_frame = fit(pd.read_csv(MADE_UP, header=1), **keywords)
    assert capsys.readouterr() == ("", "")
    assert write_scenario(from_file) == printed(MADE_UP, flags)
    assert write_scenario(from_frame) == printed("-", flags, MADE_UP.read_bytes())


def test_the_options_for_files(tmp_path):
    text, book = tmp_path / "text.csv", tmp_path / "book.xlsx"
    text.write_bytes(
        "Member;Amount;Date\nŁ;1,234;01/01/2024\nŁ;1,234;01/07/2024\n".encode("cp1250")
    )
    [member] = fit(text, encoding="cp1250", decimal="comma", date_order="dmy").members
    assert (member.name, member.severity.claim_mean) == ("Ł", 1.234)
    assert member.claim_rate == pytest.approx(4, rel=0.01)
    book.write_bytes(xlsx({n: [["Member", "Amount"], [n, 5]] for n in ("2023", "2024")}))
    assert fit(book, sheet="2024", periods=1).members[0].name == "2024"
    for path, keywords in ((text, {"encoding": "no-such"}), (book, {"sheet": "2025"})):
        with pytest.raises(InputError) as caught:
            fit(path, **keywords)
        assert [caught.value.problems[0].place] == list(keywords)


@pytest.mark.parametrize(
    "change",
    [
        lambda f: f.assign(Date=pd.to_datetime(f.Date)),
        lambda f: f.assign(Date=pd.to_datetime(f.Date + " 23:30").dt.tz_localize("Africa/Nairobi")),
        lambda f: f.assign(Date=pd.to_datetime(f.Date).dt.to_period("D")),
        lambda f: f.assign(Date=list(map(date.fromisoformat, f.Date))),
        lambda f: f.assign(Paid=[Decimal("12.3"), 30, "7"]),
        lambda f: f.astype({"Paid": "float32"}),
        lambda f: f.astype({"Paid": "Float32"}),
        lambda f: f.astype("category"),
        lambda f: f.astype({"Group": pd.CategoricalDtype(["Unused", "B", "A"])}),
        lambda f: f.convert_dtypes(),
        lambda f: f.reindex([0, 9, 1, 2]),
        lambda f: f.reindex([0, 9, 1, 2]).convert_dtypes().fillna({"Group": "A"}),
        lambda f: pd.concat([f, f.assign(Paid=np.inf), f.assign(Group=None)[:1]]),
        lambda f: f.set_index(["Group", "Date"]),
        lambda f: f.assign(Tags=[["a"], {}, None], Half=np.ones(3, "float16")),
    ],
)
def test_any_dtype_gives_the_same_pool_and_the_frame_is_not_changed(change):
    frame = change(small())
    before = frame.copy()
    pool = fit(frame, member="Group", amount="Paid", date="Date")
    doubts = [note for note in pool.notes if "could not be read" not in note]
    assert write_scenario(pool.replace(notes=doubts)) == printed("-", content=SMALL)
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    "labels",
    [
        [0, 1, 2, 3],
        [3, 2.5, 1, None],
        [("a", "x"), ("a", "y"), ("b", "x"), ("b", "y")],
        pd.MultiIndex.from_product([["a", "b"], ["x", "y"]]),
        pd.date_range("2020", periods=4),
    ],
)
def test_columns_may_have_labels_of_any_type(labels):
    frame = small().set_axis(labels, axis=1)
    assert fit(frame, member=labels[0], amount=labels[1], date=labels[2]) == fit(small())


def test_members_and_statuses_may_be_numbers_or_booleans():
    frame = pd.DataFrame({"Paid": 5, "OK": [True, True, True, False]})
    frame["Who"] = pd.array([7, 2**60, None, 7], "Int64")
    pool = fit(frame, member="Who", status="OK", keep=True, periods=1, households={7: 4})
    assert {m.name: m.claim_rate for m in pool.members} == {"7": 0.25, str(2**60): 1}


def test_warnings_travel_in_the_notes():
    frame = small().assign(Date=pd.to_datetime(["2023-01-05", None, "2024-12-30"]))
    assert any("line 3" in note for note in fit(frame).notes)


JUNK = [
    object(),
    b"x",
    1j,
    np.nan,
    10**5000,
    pd.NA,
    [[]],
    {"A": None, (): 1},
    np.ones((2, 2)),
    dict,
]


@pytest.mark.parametrize("keyword", inspect.signature(fit).parameters)
def test_an_argument_of_the_wrong_type_names_its_keyword(keyword):
    for junk in JUNK:
        with pytest.raises(InputError) as caught:
            fit(**{"claims": small(), keyword: junk})
        [problem] = caught.value.problems
        assert (problem.place, problem.path) == (keyword, (keyword,))


@pytest.mark.parametrize(
    ("keyword", "value"),
    [
        ("claims", pd.DataFrame()),
        ("claims", small()[:0]),
        ("member", "Nobody"),
        ("amount", "Group"),
        ("periods", 0),
        ("periods", True),
        ("periods", "3"),
        ("period", None),
        ("family", "normal"),
        ("keep", "Closed"),
        ("households", {"Z": 3}),
        ("households", {"A": 1.234}),
        ("households", {"A": 0}),
        ("no_claims", range(300)),
        ("bands", 51),
        ("sheet", "Claims"),
    ],
)
def test_a_bad_value_names_its_keyword(keyword, value):
    with pytest.raises(InputError) as caught:
        fit(**{"claims": small(), "member": "Group", keyword: value})
    [problem] = caught.value.problems
    assert (problem.place, problem.path) == (keyword, (keyword,))


@pytest.mark.parametrize(
    ("columns", "advice"),
    [
        ({"Member": ["A"], "Amount": ["1,234"]}, "decimal='comma'"),
        ({"Member": ["A"], "Amount": [5]}, "periods="),
        ({"Member": [f"P{i}" for i in range(300)], "Amount": 5}, "bands=5"),
    ],
)
def test_advice_is_in_keywords_not_flags(columns, advice):
    with pytest.raises(InputError, match=advice) as caught:
        fit(pd.DataFrame(columns))
    assert "--" not in str(caught.value)


def test_a_file_that_cannot_be_read_is_named(tmp_path):
    for path in (tmp_path / "missing.csv", tmp_path, "a\0b"):
        with pytest.raises(InputError) as caught:
            fit(path)
        assert caught.value.problems[0].place == str(path)


def test_slow_libraries_are_imported_only_when_needed():
    script = (
        "import sys, pool_model, pool_model.cli; assert 'scipy.stats' not in sys.modules; "
        "pool_model.fit(sys.argv[1]); assert 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, str(MADE_UP)], check=True)
