"""Ruin probabilities for the members of a pool that splits its claims by a matrix.

The names exported here are the public interface. Everything else is private.
"""

from pool_model.api.evaluate import evaluate
from pool_model.formats.scenario_file import load_scenario
from pool_model.support.errors import InputError

__all__ = ["InputError", "evaluate", "load_scenario"]
