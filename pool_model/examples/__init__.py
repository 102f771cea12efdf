"""The built-in examples, one scenario file each. All their names and amounts are made up.

To add one, put its file in this folder, its title in `EXAMPLE_TITLES` and its names in `_NAMES`.
"""

from collections.abc import Callable
from functools import partial
from importlib.resources import files

from pool_model.formats.scenario_file import read_scenario
from pool_model.language import Message, tr
from pool_model.language.phrases import quote
from pool_model.optimisation.retentions import part_name, retention_name
from pool_model.records import suggest
from pool_model.scenario.defaults import with_page_names
from pool_model.scenario.model import Scenario
from pool_model.scenario.validation import validate
from pool_model.support.errors import InputError

FIRST_EXAMPLE = "health-mutual"
# Those that resemble real schemes, and open in the outlook. The paper's open in the theory.
LIFELIKE = (
    FIRST_EXAMPLE,
    "drought",
    "federation",
    "funeral-society",
    "growing-mutual",
    "levy-society",
    "village",
)
# Each file's title again, where the catalogues can find it.
EXAMPLE_TITLES = {
    "bounded": Message("Bounded claims (paper C.3)"),
    "capacity-one": Message("Too much for one member (paper 4.2.1)"),
    "capacity-two": Message("Too much for two members (paper D)"),
    "coin-and-constant": Message("Random and fixed claims (paper C.1)"),
    "discrete": Message("Three claim sizes (paper C.2)"),
    "drought": Message("Three villages in a drought zone (made up)"),
    "exponential": Message("A first pool (paper 3.4.1)"),
    "federation": Message("A federation of eight (made up)"),
    "first-figure": Message("Three accounts over time (the paper's first figure)"),
    "funeral-society": Message("A funeral society (made up)"),
    "growing-mutual": Message("A mutual that grows (made up)"),
    "health-mutual": Message("A health mutual (made up)"),
    "levy-society": Message("A burial society with a levy (made up)"),
    "lognormal": Message("Lognormal claims (paper 3.4.2)"),
    "shock-preserved": Message("A drought, exposure kept (paper A)"),
    "shock-shifted": Message("A drought, exposure shifted (paper A)"),
    "two-members": Message("Two members (paper 5.2)"),
    "unlike-shapes": Message("Unlike risks (paper 4.1.2)"),
    "village": Message("A village of 400 households (made up)"),
}

# The names of their members and rules.
_NAMES: dict[str, Callable[[], str]] = {
    name.english: name
    for name in (
        *(Message("Herders"), Message("Farmers"), Message("Traders")),
        *(Message("Dry plain"), Message("Hillside"), Message("Riverbank")),
        *(Message("Young families"), Message("Older families"), Message("Pensioners")),
        *(Message("Small families"), Message("Large families"), Message("Households")),
        *(Message("Riverside"), Message("Market"), Message("Quarry")),
        *(Message("Maize farmers"), Message("Goat herders"), Message("Shopkeepers")),
        *(Message("Mean-proportional"), Message("Alternative"), Message("Common pot")),
        *(Message("Equal shares"), Message("By expected claims")),
        *(Message("Each village alone"), Message("Each group alone")),
    )
}
_MUTUAL = Message("Mutual {letter}")
_NAMES |= {  # untranslated: the names as the federation's file has them
    **{f"Mutual {letter}": partial(_MUTUAL, letter=letter) for letter in "ABCDEFGH"},
    "Share 32%": partial(part_name, 0.32),
    "Share above 100,000": partial(retention_name, 100_000),
}


def example_names() -> list[str]:
    return sorted(EXAMPLE_TITLES)


def is_example(scenario: Scenario) -> bool:
    """Whether a pool, edited or not, still has the title of an example."""
    return any(scenario.title in (title(), title.english) for title in EXAMPLE_TITLES.values())


def load_example(name: str) -> Scenario:
    """A built-in example, in English outside the page. Raises InputError for an unknown name."""
    names = example_names()
    if not isinstance(name, str) or name not in names:
        unknown = tr("There is no example called {name}.", name=quote(name))
        raise InputError(f"{unknown} {suggest(name, names)}")
    scenario = read_scenario((files(__name__) / f"{name}.json").read_bytes())
    data = scenario.to_dict()
    for named in (*data["members"], *data["rules"]):
        named["name"] = _NAMES[named["name"]]()
    return validate(data | {"title": EXAMPLE_TITLES[name]()})


def page_example(name: str) -> Scenario:
    """An example as the page opens it."""
    return with_page_names(load_example(name))
