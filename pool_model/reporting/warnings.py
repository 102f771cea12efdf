"""What a reader must know before trusting a rule's risks."""

import numpy as np

from pool_model.evaluation.conditions import full_allocation, total_fairness
from pool_model.evaluation.unpaid import (
    TELLING,
    completed,
    reserve_errors,
    rounded_columns,
    rounding_error,
)
from pool_model.language.phrases import listed, share
from pool_model.reporting import funding
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats


def warnings(pool: Pool, matrix: Floats) -> list[str]:
    """Unpaid claims, rounded shares that move the answer, and certain ruin with its remedy."""
    return [*unpaid_claims(pool, matrix), *funding.certain_ruin(pool, matrix)]


def unpaid_claims(pool: Pool, matrix: Floats) -> list[str]:
    """A sentence on unpaid claims, and one on each kind of rounding that moves the answer."""
    paid, found = full_allocation(matrix), []
    if (short := paid.violated & (paid.actual < 1)).any():
        names = listed(pool.names(short))
        found.append(f"Claims from {names} are not fully paid, so the pool looks safer than it is.")
    rounded = rounded_columns(matrix)
    if error := rounding_error(pool, matrix):
        total = share(float(paid.actual[np.where(rounded, paid.gap, 0).argmax()]))
        effect = (
            "it hides certain ruin"
            if error >= 1
            else f"reserves needed come out about {share(abs(error), 1)} too "
            + ("low" if error > 0 else "high")
        )
        found.append(
            f"Rounded shares add up to {total} of a claim. The safety margin is so thin that "
            f"{effect}. Use exact shares, such as 1/3 for 33.3%."
        )
    fair = total_fairness(pool, completed(matrix, rounded))
    errors = reserve_errors(pool, fair.required, fair.actual) * ~fair.violated
    if (moved := np.abs(errors) > TELLING).any():
        found.append(
            f"The shares of {listed(pool.names(moved))} are only nearly fair. The safety margin is "
            f"so thin that this moves a reserve needed by about "
            f"{share(min(float(np.abs(errors).max()), 1), 1)}. Repair gives the exact shares."
        )
    return found
