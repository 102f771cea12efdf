"""The built-in examples, one scenario file each. All their names and amounts are made up."""

from importlib.resources import files

from pool_model.errors import InputError, quote
from pool_model.files.scenario_file import read_scenario
from pool_model.scenario import Scenario
from pool_model.schema import suggest

FIRST_EXAMPLE = "exponential"


def example_names() -> list[str]:
    found = (file.name for file in files(__name__).iterdir())
    return sorted(name.removesuffix(".json") for name in found if name.endswith(".json"))


def load_example(name: str) -> Scenario:
    if name not in (names := example_names()):
        raise InputError(f"There is no example called {quote(name)}. {suggest(name, names)}")
    return read_scenario((files(__name__) / f"{name}.json").read_bytes())
