"""Matches the names in a list of claims with the members of a pool."""

from collections.abc import Sequence

import numpy as np

from pool_model.scenario.model import Scenario
from pool_model.support.arrays import Indices
from pool_model.tables.sheet import match_key


def rows_of(scenario: Scenario, names: Sequence[str]) -> Indices:
    """Each name's row, or -1. Case and spacing count only where they tell two members apart."""
    exact = {member.name: row for row, member in enumerate(scenario.members)}
    loose = {match_key(name): row for name, row in exact.items()}
    return np.array([exact.get(name, loose.get(match_key(name), -1)) for name in names], np.intp)
