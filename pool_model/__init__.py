"""Ruin probabilities for the members of a pool that splits its claims by a matrix.

    >>> import pool_model as pm
    >>> pool = pm.load_example("village").replace(loading=0.3)
    >>> pm.evaluate(pool).summary().shape[0]
    6

The names exported here are the public interface. Everything else is private. To read the code,
start with `scenario/` and then `evaluation/`. The map is docs/maintainers/architecture.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pool_model.api.evaluate import evaluate
from pool_model.api.save import save_scenario
from pool_model.examples import load_example
from pool_model.formats.scenario_file import load_scenario
from pool_model.scenario.model import CommonShock, Member, Rule, Scenario
from pool_model.scenario.plan import Plan, StopLoss
from pool_model.severity import Mixture
from pool_model.severity.bounded import Constant, Discrete, Triangular, Uniform
from pool_model.severity.unbounded import Exponential, Gamma, Lognormal, Pareto, Weibull
from pool_model.support.errors import InputError

if TYPE_CHECKING:
    from pool_model.api.compare import compare
    from pool_model.api.fit import fit, reconcile
    from pool_model.api.outlook import outlook
    from pool_model.api.rules import HarmWarning, optimise, repair
    from pool_model.api.settle import Statement, settle
else:

    def __getattr__(name: str) -> object:
        # These bring in solvers and table readers, which `evaluate` should not wait for.
        modules = {"fit": "fit", "reconcile": "fit", "outlook": "outlook", "compare": "compare"}
        modules |= dict.fromkeys(("repair", "optimise", "HarmWarning"), "rules")
        modules |= dict.fromkeys(("settle", "Statement"), "settle")  # untranslated: names
        if name not in modules:
            raise AttributeError(f"pool_model has no attribute {name!r}")  # untranslated: Python's
        return getattr(import_module(f"pool_model.api.{modules[name]}"), name)

    def __dir__() -> list[str]:
        return __all__


__version__ = "0.3.0"
__all__ = [  # untranslated: names in code
    "CommonShock", "Constant", "Discrete", "Exponential", "Gamma", "HarmWarning", "InputError",
    "Lognormal", "Member", "Mixture", "Pareto", "Plan", "Rule", "Scenario", "Statement", "StopLoss",
    "Triangular", "Uniform", "Weibull", "__version__", "compare", "evaluate", "fit", "load_example",
    "load_scenario", "optimise", "outlook", "reconcile", "repair", "save_scenario", "settle",
]  # fmt: skip
