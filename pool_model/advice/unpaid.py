"""Shares that leave claims unpaid, or that are rounded, and what that does to the answer.

The reserve that an account needs is roughly in inverse proportion to its margin, which is its
income less its expected payments. With a loading of 1%, shares of 33.3% add a tenth to the margin.
"""

import numpy as np

from pool_model.arrays import Flags, Floats
from pool_model.conditions import full_allocation, total_fairness
from pool_model.phrases import listed, share
from pool_model.pool import Pool

# A smaller change in the reserve needed is not worth a warning.
_TELLING = 0.02


def completed(matrix: Floats, columns: Flags) -> Floats:
    """The matrix with these columns scaled to add up to 1. An empty one falls to the claimant."""
    totals = matrix.sum(axis=0)
    scaled = np.where(totals > 0, matrix / np.maximum(totals, 1e-300), np.eye(len(matrix)))
    return np.where(columns, np.minimum(scaled, 1), matrix)


def rounded_columns(matrix: Floats) -> Flags:
    """The claims whose shares nearly add up to 100%, but not exactly."""
    paid = full_allocation(matrix)
    return ~paid.holds & ~paid.violated


def _reserve_errors(pool: Pool, typed: Floats, exact: Floats) -> Floats:
    """By what part each row's reserve needed is too low, if it pays `typed` and not `exact`."""
    margin = pool.count * pool.income - typed
    # An account with no margin is ruined for certain, rounded or not.
    has_margin = margin > 1e-12 * np.maximum(typed, exact)
    return np.divide(exact - typed, margin, out=np.zeros(pool.size), where=has_margin)


def flattered(pool: Pool, matrix: Floats) -> Flags:
    """The members who look safer than they are, because claims are left unpaid."""
    paid = full_allocation(matrix)
    whole = completed(matrix, ~paid.holds & (paid.actual < 1))
    return _reserve_errors(pool, matrix @ pool.all_losses, whole @ pool.all_losses) > _TELLING


def rounding_error(pool: Pool, matrix: Floats) -> float:
    """The largest part by which rounded columns understate a reserve, or 0 if it is negligible."""
    exact = completed(matrix, rounded_columns(matrix))
    errors = _reserve_errors(pool, matrix @ pool.all_losses, exact @ pool.all_losses)
    worst = float(errors[np.abs(errors).argmax()])
    return worst if abs(worst) > _TELLING else 0.0


def warnings(pool: Pool, matrix: Floats) -> list[str]:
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
    errors = _reserve_errors(pool, fair.required, fair.actual) * ~fair.violated
    if (moved := np.abs(errors) > _TELLING).any():
        found.append(
            f"The shares of {listed(pool.names(moved))} are only nearly fair. The safety margin is "
            f"so thin that this moves a reserve needed by about "
            f"{share(min(float(np.abs(errors).max()), 1), 1)}. Repair gives the exact shares."
        )
    return found
