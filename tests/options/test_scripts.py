"""`compare` from Python, as a command, and on its channel."""

import json

import pytest
from click.testing import CliRunner

import pool_model as pm
from callbacks.compare import answer
from layouts.components.markup import text_of
from pool_model.cli import main
from pool_model.editing.draft import Draft
from tests.options.pools import HEALTH, SOCIETY

CALL = HEALTH.replace(plan={"call_limit": 1500})


@pytest.fixture
def files(tmp_path):
    paths = [str(tmp_path / name) for name in ("today.json", "call.json")]
    for pool, path in zip((HEALTH, CALL), paths, strict=True):
        pm.save_scenario(pool, path)
    return paths


def test_a_frame_has_a_row_for_each_pool_from_any_source(files):
    frame = pm.compare(iter([files[0], CALL.to_dict()]))
    risks = [pm.outlook(pool).to_dict()["answer"]["risk"] for pool in (HEALTH, CALL)]
    assert frame["risk"].tolist() == risks
    assert frame[["option", "is_acceptable", "safest", "worst_off"]].to_numpy().tolist() == [
        ["A", False, False, "Market"],
        ["B", True, True, "Market"],
    ]
    assert [row["key"] for row in frame.attrs["differences"]] == ["plan/call_limit"]


def test_a_rule_that_leaves_claims_unpaid_has_no_risk():
    short = HEALTH.replace(rules=[pm.Rule(name="Short", kind="matrix", matrix=[[0.1] * 3] * 3)])
    frame = pm.compare([HEALTH, short], histories=100)
    assert frame["risk"].isna().tolist() == [False, True]
    assert frame["safest"].tolist() == [True, False]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *(([pools], "pools: must be a list") for pools in (HEALTH, "a.json", [], 3, [HEALTH] * 27)),
        ([[HEALTH, 3]], "Option B: source: must be a path"),
        ([[HEALTH, CALL], -1], "horizon: must be"),
        ([[HEALTH, CALL], None, 5], "histories: must be"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(pm.InputError, match=f"^{message}"):
        pm.compare(*arguments)


def test_the_command_gives_the_frames_figures_and_names_the_files(files):
    arguments = ["compare", *files, "--histories", "2000", "--horizon", "3", "--seed", "4"]
    result = json.loads(CliRunner().invoke(main, [*arguments, "--json"]).stdout)
    frame = pm.compare(files, 3, 2000, 4)
    assert result == frame.attrs | {"options": frame.to_dict("records")}
    text = CliRunner().invoke(main, arguments).stdout
    assert text.startswith(f"A  {files[0]}: {HEALTH.title}\nB  {files[1]}")
    assert result["headline"] in " ".join(text.split())
    assert "up to 1,500 a year" in text


@pytest.mark.parametrize(("more", "message"), [([], "from 2 to"), (["lost.json"], "B: lost.json")])
def test_the_command_says_what_it_lacks(files, more, message):
    result = CliRunner().invoke(main, ["compare", files[0], *more])
    assert result.exit_code == 2
    assert message in result.stderr


def test_the_page_takes_in_unanswered_edits_and_says_where_a_figure_stands_in():
    draft = Draft(SOCIETY).to_dict()
    typed = {"members/0/reserve": "75", "members/0/count": "many"}
    ops = [{"op": "type", "key": key, "text": text} for key, text in typed.items()]
    request, reply = {"pools": [{"draft": draft}, {"draft": draft, "ops": ops}]}, {"checkpoint": {}}
    while "checkpoint" in reply:
        reply = answer(request | {"checkpoint": reply["checkpoint"]})
    said = "".join(map(text_of, reply["panels"]["compare-sheet"]))
    assert "Reserve of a household4075" in said
    assert "Some entries in B cannot be used" in said
    with pytest.raises(pm.InputError, match=r"^Option B: This work was stored by a newer"):
        answer({"pools": [{"draft": draft}, {"draft": draft | {"draft_version": 99}}]})
