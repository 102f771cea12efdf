"""Turns a file's plain data into a scenario, or into problems that name their place and cause."""

from pool_model.language import tr
from pool_model.scenario.model import Scenario
from pool_model.support.errors import InputError, Problem


def validate(data: object) -> Scenario:
    """The scenario that `data` describes. Raises InputError otherwise."""
    if not isinstance(data, dict):
        cause = tr(
            "This is not a scenario: a scenario is a JSON object, in {braces}.", braces="{ }"
        )
        raise InputError(cause)
    # A script may leave out the version when it calls `Scenario`, but a file may not.
    key = "format_version"
    problems = [] if key in data else [Problem(tr("is missing"), key, (key,))]
    try:
        with Scenario._checking(data):
            scenario = Scenario.model_validate(data)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(*problems)
    return scenario
