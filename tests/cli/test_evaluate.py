"""`pool-model evaluate`, and the Python function behind it."""

import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from pool_model import InputError, evaluate, load_scenario
from pool_model.cli import main
from pool_model.evaluation.result import Evaluation
from pool_model.reporting.faults import faults, state
from pool_model.reporting.terms import CONDITIONS
from pool_model.reporting.verdicts import verdict
from tests.pools.reference import REFERENCE
from tests.pools.small import claims, data, member

PATH = str(REFERENCE / "capacity-one.scenario.json")


def run(*arguments):
    return CliRunner().invoke(main, ["evaluate", *arguments], catch_exceptions=False)


def test_json_is_the_result_of_the_function():
    printed = run(PATH, "--reserves", "0,1,5", "--json").stdout
    assert json.loads(printed) == evaluate(load_scenario(PATH), [0, 1, 5]).to_dict()


def test_the_table_gives_faults_verdicts_and_risks():
    printed = run(PATH, "--reserves", "0").stdout
    result = Evaluation(load_scenario(PATH))
    (fault,) = faults(result.pool, result.checks(0))
    assert (fault.condition, result.member_summary(0, 2).gain_sign) == ("capacity", -1)
    broken = f"{CONDITIONS['capacity']}: {state('capacity', 'violated').lower()}"
    for words in broken, fault.what, verdict(result.member_summary(0, 2)), "0.714286":
        assert words in printed


def test_the_bracket_can_be_asked_for():
    fund = json.loads(run(PATH, "--reserves", "5", "--bracket", "--json").stdout)["fund"]
    (lower,), (risk,), (upper,) = fund["bracket"]["lower"], fund["ruin"], fund["bracket"]["upper"]
    assert lower < risk < upper < lower + 1e-3


def test_a_name_cannot_control_the_terminal(tmp_path):
    path = tmp_path / "pool.json"
    path.write_text(json.dumps(data(member(claims("constant"), name="A\x1b[2J\rB"))))
    assert "A [2J B" in run(str(path)).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.json"], "absent.json: cannot be read"),
        ([str(REFERENCE)], "cannot be read"),
        ([__file__], "This is not a scenario file"),
        ([PATH, "--reserves", "1,x"], "reserves, entry 2: must be an amount"),
        ([PATH, "--reserves", "-1"], "reserves, entry 1: must be an amount"),
        ([PATH, "--reserves", "nan"], "reserves, entry 1: must be an amount"),
    ],
)
def test_bad_input_exits_2_with_a_message_and_no_output(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_real_program_shows_no_traceback():
    command = [sys.executable, "-m", "pool_model", "evaluate", "absent.json"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=REFERENCE.parents[1])
    assert done.returncode == 2
    assert done.stderr.startswith("Error: absent.json")


@pytest.mark.parametrize("reserves", [5, "1,2", [], [None], [float("inf")], range(10**9)], ids=str)
def test_the_function_refuses_bad_reserves(reserves):
    with pytest.raises(InputError, match="reserves"):
        evaluate(load_scenario(PATH), reserves)


def test_reserves_keep_their_order():
    ruin = evaluate(load_scenario(PATH), [5, 0, 5]).to_dict()["fund"]["ruin"]
    assert ruin[0] == ruin[2] < ruin[1]
