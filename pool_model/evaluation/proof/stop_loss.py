"""Proves or refutes the stop-loss order of two accounts.

An account's stop-loss transform π(x) is its expected payments in a period, counting only the part
of each above x. The order is π₁(x) ≤ π₂(x) at every x. With equal incomes, the first account's risk
of ruin is then no higher at any reserve: see Denuit, Dhaene, Goovaerts and Kaas (2005), Actuarial
Theory for Dependent Risks.

The check is this project's own. Both transforms are convex, so between two points the first lies
under its chord and the second over its tangents. That proves the order between grid points, and
`tails` proves it beyond the last.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pool_model.evaluation.proof.tails import is_heavier, ordered_beyond, unbounded
from pool_model.scenario.account import Account
from pool_model.support.arrays import Floats, geometric_grid
from pool_model.support.limits import HOLDS

_ROUNDS = 24
_MAX_POINTS, _MAX_VALUES = 100_000, 3_000_000  # a value is one stream at one point
_QUARTERS = np.linspace(0, 1, 5)


@dataclass(frozen=True)
class Order:
    """Whether the stop-loss order holds, and if not, why.

    Where it is "exceeded", `at` is an amount at which the first account's π is the higher.
    """

    outcome: Literal["holds", "exceeded", "heavier_tail", "undecided"]
    at: float | None = None


def compare(first: Account, second: Account) -> Order:
    """Whether π of the first is at most π of the second, with amounts good to 2e-9."""
    first, second = _without_common_streams(first, second)
    if not len(first.rate):
        return Order("holds")
    # The same allowance for rounding as in the conditions: a fair row is fair to 1e-9.
    first = replace(first, scale=first.scale / (1 + 2 * HOLDS))
    if first.outgo > second.outgo:
        return Order("exceeded", 0.0)

    max_payments = first.max_payments
    end = float(np.where(np.isfinite(max_payments), max_payments, first.scale).max())
    near = min(first.mean_payment, second.mean_payment) / 256
    if np.isfinite(max_payments).all():
        return _compare_between(first, second, geometric_grid(near, end, per_octave=4))
    # A coarse look first, to name a visible amount where there is one.
    coarse = geometric_grid(near, 4096 * max(end, second.mean_payment), per_octave=2)
    if exceeded := _exceeded(coarse, first.stop_loss(coarse), second.stop_loss(coarse)):
        return exceeded

    tail, other_tail = unbounded(first), unbounded(second)
    if is_heavier(tail, other_tail):
        return Order("heavier_tail")
    settled = ordered_beyond(tail, other_tail, end)
    if settled is None:
        return Order("undecided")
    return _compare_between(first, second, geometric_grid(near, settled, per_octave=4))


def _without_common_streams(first: Account, second: Account) -> tuple[Account, Account]:
    """Cancel what both pay, such as a shock, whose tail would hide the difference."""
    mine, theirs = first.rate.copy(), second.rate.copy()
    alike = (first.kinds[:, None] == second.kinds) & (
        np.abs(first.scale[:, None] / second.scale - 1) <= HOLDS
    )
    if not alike.any():
        return first, second
    for i, j in np.argwhere(alike):
        common = min(mine[i], theirs[j])
        mine[i] -= common
        theirs[j] -= common
    return (
        replace(first, rate=mine).only(mine > 1e-13 * first.rate),
        replace(second, rate=theirs).only(theirs > 1e-13 * second.rate),
    )


def _exceeded(x: Floats, low: Floats, high: Floats) -> Order | None:
    """The failed order if `low` passes `high` at one of the amounts x, and else None."""
    excess = np.where(low > 1e-250, low - high, 0)
    return Order("exceeded", float(x[excess.argmax()])) if excess.max() > 0 else None


def _compare_between(first: Account, second: Account, grid: Floats) -> Order:
    """Prove the order on each interval of the grid, quartering those that are not yet clear."""
    points, used = grid[None, :], 0
    for _ in range(_ROUNDS):
        x = points.ravel()
        low, high, fall = first.stop_loss(x), second.stop_loss(x), second.survival(x)
        if exceeded := _exceeded(x, low, high):
            return exceeded
        table = np.array([x, low, high, fall]).reshape(4, *points.shape)
        left, low_left, high_left, fall_left = table[:, :, :-1].reshape(4, -1)
        right, low_right, high_right, fall_right = table[:, :, 1:].reshape(4, -1)
        width = right - left
        with np.errstate(all="ignore"):
            meet = (high_left - high_right - fall_right * width) / (fall_left - fall_right) / width
        meet = np.fmin(np.fmax(meet, 0), 1)
        floor = np.minimum(
            high_left - fall_left * width * meet, high_right + fall_right * width * (1 - meet)
        )
        clear = (low_left + (low_right - low_left) * meet <= floor) | (low_left <= high_right)
        # Zero by underflow, on both sides, is no comparison.
        if np.any((high_left <= 0) & (left < first.max_payments.max())):
            break
        if clear.all():
            return Order("holds")
        points = left[~clear, None] + width[~clear, None] * _QUARTERS
        used += points.size
        if used > min(_MAX_POINTS, _MAX_VALUES / len(first.rate)):
            break
    return Order("undecided")
