"""The built-in examples, one scenario file each. All their names and amounts are made up."""

from importlib.resources import files

from pool_model.formats.scenario_file import read_scenario
from pool_model.language.phrases import quote
from pool_model.records import suggest
from pool_model.scenario.model import FORMAT_VERSION, Scenario
from pool_model.support.errors import InputError

FIRST_EXAMPLE = "exponential"


def example_names() -> list[str]:
    found = (file.name for file in files(__name__).iterdir())
    return sorted(name.removesuffix(".json") for name in found if name.endswith(".json"))


def new_pool() -> dict[str, object]:
    """A scenario to type or paste over, with no title or rule that would outlast its members."""
    sizes = {"family": "exponential", "mean": 100}
    member = {"claim_rate": 1, "severity": sizes, "reserve": 200}
    return {
        "format_version": FORMAT_VERSION,
        "period": "year",
        "loading": 0.25,
        "baseline": "group",
        "members": [{"name": f"Member {number}"} | member for number in (1, 2)],
        "rules": [{"name": "Mean-proportional", "kind": "mean_proportional"}],
    }


def load_example(name: str) -> Scenario:
    if name not in (names := example_names()):
        raise InputError(f"There is no example called {quote(name)}. {suggest(name, names)}")
    return read_scenario((files(__name__) / f"{name}.json").read_bytes())
