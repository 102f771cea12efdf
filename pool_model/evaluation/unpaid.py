"""Shares that leave claims unpaid, or that are rounded, and what that does to the answer.

The reserve that an account needs is roughly in inverse proportion to its margin, which is its
income less its expected payments. So, by this project's own rule of thumb,

    the part by which the reserve needed is too low ≈ payments left out / margin.

With a loading of 1%, shares of 33.3% add a tenth to the margin.
"""

import numpy as np

from pool_model.evaluation.conditions import full_allocation
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Flags, Floats

# A smaller change in the reserve needed is not worth a warning.
NOTICEABLE = 0.02


def completed(matrix: Floats, columns: Flags) -> Floats:
    """The matrix with these columns scaled to add up to 1. An empty one falls to the claimant."""
    totals = matrix.sum(axis=0)
    scaled = np.where(totals > 0, matrix / np.maximum(totals, 1e-300), np.eye(len(matrix)))
    return np.where(columns, np.minimum(scaled, 1), matrix)


def left_to_claimants(matrix: Floats) -> Floats:
    """The rule as it works out: the part of a claim that nobody pays, the claimant loses."""
    paid = full_allocation(matrix)
    return np.asarray(matrix + np.diag(np.maximum(1 - paid.actual, 0) * ~paid.holds))


def short_claimants(pool: Pool, matrix: Floats) -> Flags:
    """Whose claims are not fully paid. Rounded shares count only if they move the answer."""
    paid = full_allocation(matrix)
    short = ~paid.holds if rounding_error(pool, matrix) > 0 else paid.violated
    return short & (paid.actual < 1) & (pool.all_shared > 0)


def rounded_columns(matrix: Floats) -> Flags:
    """The claims whose shares nearly add up to 100%, but not exactly."""
    paid = full_allocation(matrix)
    return ~paid.holds & ~paid.violated


def reserve_errors(pool: Pool, typed: Floats, exact: Floats) -> Floats:
    """By what part each row's reserve needed is too low, if it pays `typed` and not `exact`."""
    margin = pool.count * pool.income - typed
    # An account with no margin is ruined for certain, rounded or not.
    has_margin = margin > 1e-12 * np.maximum(typed, exact)
    return np.divide(exact - typed, margin, out=np.zeros(pool.size), where=has_margin)


def flattered(pool: Pool, matrix: Floats) -> Flags:
    """The members who look safer than they are, because claims are left unpaid."""
    paid = full_allocation(matrix)
    whole = completed(matrix, ~paid.holds & (paid.actual < 1))
    return reserve_errors(pool, pool.payments(matrix), pool.payments(whole)) > NOTICEABLE


def rounding_error(pool: Pool, matrix: Floats) -> float:
    """The largest part by which rounded columns understate a reserve, or 0 if it is negligible."""
    exact = completed(matrix, rounded_columns(matrix))
    errors = reserve_errors(pool, pool.payments(matrix), pool.payments(exact))
    worst = float(errors[np.abs(errors).argmax()])
    return worst if abs(worst) > NOTICEABLE else 0.0
