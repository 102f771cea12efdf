"""What a pool pays of recorded claims, under each member's ceiling and deductible.

A recorded amount is taken as paid, as in a fit. A deductible would come off twice, so it applies
only to amounts that are said to be whole losses. What lies above a ceiling is worked out, to be
pointed out or cut as the user chooses.
"""

import math
from typing import NamedTuple

import numpy as np

from pool_model.language.messages import tr
from pool_model.language.units import one_currency
from pool_model.records import refuse
from pool_model.scenario.model import Scenario
from pool_model.severity import Mixture
from pool_model.severity.base import Severity
from pool_model.support.arrays import Floats, Indices


class Cover(NamedTuple):
    """Of each recorded amount: what is `paid`, and what the deductible and the ceiling take off."""

    paid: Floats
    deducted: Floats
    cut: Floats


def ceiling(severity: Severity) -> float:
    """The most that is paid on one claim, which may be infinite.

    A list does not say from which part of a mixture a claim came, so the highest limit counts.
    """
    most = severity.limit or math.inf
    if isinstance(severity, Mixture):
        return min(most, max(max(map(ceiling, severity.components)) - severity.deductible, 0))
    return most


def apply_cover(
    scenario: Scenario, row: Indices, amount: Floats, count: Indices, are_losses: bool
) -> Cover:
    """The cover of each amount, which adds up `count` claims of the member in `row`.

    The claims in a sum are taken to be equal, which is the least that a ceiling can cut.
    """
    sizes = [member.severity for member in scenario.members]
    deductible = np.array([size.deductible * are_losses for size in sizes])[row] * count
    claimed = np.maximum(amount - deductible, 0)
    paid = np.minimum(claimed, np.array(list(map(ceiling, sizes)))[row] * count)
    return Cover(paid, amount - claimed, claimed - paid)


def check_currency(scenario: Scenario, currency: str) -> None:
    """Raises InputError if amounts in this currency cannot be in the pool's. Blank can be any."""
    if currency and scenario.currency and not one_currency([currency, scenario.currency]):
        raise refuse(
            tr(
                "These claims are in {theirs}, and the pool is in {ours}. Amounts are not "
                "converted, so open a list in {ours}.",
                theirs=currency,
                ours=scenario.currency,
            ),
            "currency",
        )
