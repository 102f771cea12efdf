"""What the first release offered to programs still works. These lists only ever grow."""

import pkgutil

import pytest
from click.testing import CliRunner

import app
import pool_model
from pool_model import InputError, evaluate, load_scenario
from pool_model.cli import main
from tests.pools.reference import REFERENCE

FLAGS = {
    "evaluate": "--reserves= --horizon= --bracket --json",
    "outlook": "--horizon= --histories= --seed= --json",
    "report": "--output= --rule= --horizon= --language=en --language=fr --language=es",
    "repair": "--rule=",
    "settle": "--rule= --json",
    "compare": "--json",
    "optimise": """--objective=weighted --objective=maximin --objective=maximin-relative
        --objective=least-reserve --weights= --rule= --nobody-worse-off""",
    "fit": """--member= --amount= --date= --periods= --period=year --period=quarter
        --period=month --family=exponential --family=gamma --family=lognormal
        --family=weibull --family=pareto --family=constant --family=empirical
        --family=discrete --separate-shapes --status= --keep= --drop-repeats
        --households= --household-column= --no-claims= --bands= --sheet= --encoding=
        --decimal=point --decimal=comma --decimal=. --decimal=, --date-order=dmy
        --date-order=mdy --date-order=ymd --inflation= --membership= --reported= --ceiling=
        --credibility --update=""",
}
ACCOUNT = """name method ruin error reserve at_reserve reserve_needed contribution expected_payments
    closed_form adjustment_coefficient lundberg_bound why_no_adjustment bracket"""


def flags_of(command):
    """Each flag, with `=` if it takes a value, and then each of its choices."""
    found = set()
    for option in command.params:
        for name in [*option.opts, *option.secondary_opts]:
            found.add(name if getattr(option, "is_flag", False) else f"{name}=")
            found |= {f"{name}={choice}" for choice in getattr(option.type, "choices", ())}
    return found


@pytest.mark.parametrize("name", FLAGS)
def test_the_commands_keep_their_flags(name):
    assert set(FLAGS[name].split()) - flags_of(main.get_command(None, name)) == set()


def test_the_dashboard_keeps_its_flags_and_routes():
    assert {"--host=", "--port=", "--no-browser"} <= flags_of(app.main)
    for route in "/", "/healthz":
        assert app.server.test_client().get(route).status_code == 200


def test_the_functions_keep_their_arguments_and_the_result_its_keys():
    scenario = load_scenario(path=REFERENCE / "capacity-one.scenario.json")
    result = evaluate(scenario=scenario, reserves=[5, 0], horizon=None, bracket=True).to_dict()
    assert evaluate(scenario, [5, 0], None, bracket=True).to_dict() == result
    rule = result["rules"][0]
    for part, keys in [
        (result, "reserves horizon fund members rules shape_pairs"),
        (rule, "name matrix checks findings members"),
        (rule["checks"], "full_allocation fairness capacity scale_family"),
        (rule["checks"]["capacity"], "status where"),
        (rule["findings"]["capacity"][0], "where status actual required"),
        (result["fund"], ACCOUNT),
        (result["members"][0], ACCOUNT),
        (rule["members"][0], f"{ACCOUNT} verdict basis crossings stop_loss"),
    ]:
        assert set(keys.split()) - set(part) == set()


def test_bad_input_is_still_a_value_error_and_exit_code_2():
    assert issubclass(InputError, ValueError)
    assert CliRunner().invoke(main, ["evaluate", "absent.json"]).exit_code == 2


def test_no_package_hides_an_exported_name():
    """Importing `pool_model.x` would put the package in the place of the function `x`."""
    parts = {module.name for module in pkgutil.iter_modules(pool_model.__path__)}
    assert parts & set(pool_model.__all__) == set()
