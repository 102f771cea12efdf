"""`evaluate`: everything about a scenario, in the form that scripts depend on."""

from collections.abc import Iterable
from dataclasses import asdict
from itertools import islice
from typing import Any

import numpy as np

from pool_model.evaluation.accounts import AccountResult, RuleResult, check_bracket
from pool_model.evaluation.result import Evaluation
from pool_model.language.phrases import quote
from pool_model.scenario.model import Scenario
from pool_model.support.arrays import Floats
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_RESERVES


class Result:
    """The result of `evaluate`. Read it with `to_dict`."""

    def __init__(self, study: Evaluation, reserves: Floats | None, bracket: bool) -> None:
        self._study, self._bracket = study, bracket
        self._rules = [study.rule(index) for index in range(len(study.scenario.rules))]
        self._reserves = _telling_reserves(study, self._rules) if reserves is None else reserves

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data, which is strict JSON."""
        asked = self._reserves, self._bracket
        return {
            "reserves": self._reserves.tolist(),
            "horizon": self._study.horizon,
            "fund": self._study.fund.to_dict(*asked),
            "members": [member.to_dict(*asked) for member in self._study.alone],
            "rules": [rule.to_dict(*asked) for rule in self._rules],
            "shape_pairs": [asdict(pair) for pair in self._study.shape_pairs],
        }


def evaluate(
    scenario: Scenario,
    reserves: Iterable[float] | None = None,
    horizon: float | None = None,
    *,
    bracket: bool = False,
) -> Result:
    """The risk of ruin of the fund, and of each member alone and under each rule.

    `reserves` defaults to a grid that shows the curves. `horizon` is a number of periods, or None
    for ruin ever. `bracket` adds rigorous lower and upper bounds on the risk of ruin ever. Raises
    InputError for bad arguments.
    """
    check_bracket(bracket, horizon)
    asked = None if reserves is None else checked_reserves(reserves)
    return Result(Evaluation(scenario, horizon), asked, bracket)


def checked_reserves(reserves: Iterable[Any]) -> Floats:
    """The reserves as an array. Raises InputError unless they are amounts of zero or more."""
    if isinstance(reserves, str) or not isinstance(reserves, Iterable):
        raise InputError(Problem("must be a list of amounts", "reserves"))
    values = list(islice(reserves, MAX_RESERVES + 1))
    if not 0 < len(values) <= MAX_RESERVES:
        raise InputError(Problem(f"must list from 1 to {MAX_RESERVES:,} amounts", "reserves"))
    for index, value in enumerate(values):
        try:
            usable = 0 <= float(value) <= 1e100
        except (TypeError, ValueError, OverflowError):
            usable = False
        if not usable:
            cause = f"must be an amount from 0 to 1e100, not {quote(value)}"
            raise InputError(Problem(cause, f"reserves, entry {index + 1}"))
    return np.array(values, dtype=float)


def _telling_reserves(study: Evaluation, rules: list[RuleResult]) -> Floats:
    """201 reserves: even while the smallest account's curve falls, then wider to the largest's."""
    accounts = [study.fund, *study.alone, *(m.pooled for rule in rules for m in rule.members)]
    spans = [span(account) for account in accounts]
    near = min(spans) / 2
    grid = near * np.expm1(np.linspace(0, np.log1p(max(spans) / near), 201))
    return np.unique([float(f"{reserve:.4g}") for reserve in grid])


def span(result: AccountResult) -> float:
    """A reserve up to which an account's curve is worth looking at."""
    if result.curve.flat:
        return max(2 * result.reserve, 10 * result.curve.unit)
    # A very heavy tail would push everything else into the first pixel.
    needed = min(result.reserve_needed or 0, 1e4 * result.curve.unit)
    return max(1.15 * result.reserve, 1.1 * needed, 3 * result.curve.unit)
