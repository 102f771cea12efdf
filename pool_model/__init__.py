"""Ruin probabilities for the members of a pool that splits its claims by a matrix.

The names exported here are the public interface. Everything else is private.
"""

from pool_model.errors import InputError
from pool_model.evaluation import evaluate
from pool_model.files.scenario_file import load_scenario

__all__ = ["InputError", "evaluate", "load_scenario"]
