"""Compares the tails of two accounts beyond any grid, from the formulas of their densities.

`stop_loss` needs π₁(x) ≤ π₂(x) for the two stop-loss transforms at every x past some point X. If
the ratio of two densities does not rise beyond X, the ratio of their stop-loss transforms does not
either, so one comparison at X settles all that follows. That is the likelihood ratio order: see
Shaked and Shanthikumar (2007), Stochastic Orders.

Shifts (deductibles, retentions, and the scale of a Pareto) let the ratio rise by a factor that
tends to 1 as X grows. The bound on that factor is this project's own.
"""

from typing import NamedTuple

import numpy as np

from pool_model.scenario.account import Account
from pool_model.support.arrays import Floats

# Most tails settle at one of the first few, which spares a large pool the rest.
_STARTS = np.split(2 ** np.concatenate([np.arange(0, 40, 0.5), np.arange(40, 400, 8)]), [12])


class _DecayBound(NamedTuple):
    """A bound on how fast a density f falls beyond a point X.

    At x = tX with t ≥ 1, it bounds -x (ln f)' on one side by level + log × ln t + size × t^power,
    but for a term whose integral over ln t is at most `slack`. Streams run down the rows, and the
    points X along the columns.
    """

    level: Floats
    log: Floats
    size: Floats
    power: Floats
    slack: Floats


def unbounded(account: Account) -> Account:
    """The account with only its streams that have no largest payment."""
    return account.only(np.isinf(account.max_payments))


def _tails(account: Account) -> Floats:
    """The fields of each stream's `Tail` as rows: level, log, size, power, shift and stretch."""
    return np.asarray(account.table.tails[:, account.form])


def is_heavier(first: Account, second: Account) -> bool:
    """Whether the first account's unbounded streams certainly outgrow the second's in the end."""

    def heaviest(account: Account) -> tuple[float, ...]:
        level, log, size, power, _, stretch = _tails(account)
        ln_scale = np.log(account.scale * stretch)
        rate = np.log(np.maximum(size, 1e-300)) - power * ln_scale
        return tuple(min(np.array([power, rate, log, level - log * ln_scale]).T.tolist()))

    if not (len(first.rate) and len(second.rate)):
        return bool(len(first.rate))
    return heaviest(first) < heaviest(second)


def ordered_beyond(first: Account, second: Account, least: float) -> float | None:
    """A point X ≥ least beyond which π of the first stays below π of the second, if one is found.

    Both accounts hold unbounded streams only.
    """
    # A tail's formula holds only past its bend. Twice as far, a shift below zero is under X/2.
    nearest = float(max(least, second.scale.min(), *2 * first.bends, *2 * second.bends))
    settled = (_first_settled(first, second, nearest * starts) for starts in _STARTS)
    return next(filter(None, settled), None)


def _first_settled(first: Account, second: Account, starts: Floats) -> float | None:
    """The first of `starts` beyond which the order is proved, or None."""
    paid = first.stop_loss(starts)
    with np.errstate(all="ignore"):
        least = _bounds(first, starts, np.minimum)
    for stream in range(len(second.rate)):
        upper = second.only(np.array([stream]))
        room = upper.stop_loss(starts)
        with np.errstate(all="ignore"):
            most = _bounds(upper, starts, np.maximum)
            # The difference of the two bounds is not negative at t = 1, and never falls.
            falling = (
                (least.level + least.size >= most.level + most.size)
                & (least.power >= most.power)
                & (least.power * least.size >= most.power * most.size)
                & (least.log + least.power * least.size >= most.log + most.power * most.size)
            ).all(axis=0)
            rise = np.exp(least.slack.max(axis=0) + most.slack[0])
            # Where the formulas underflow, their values prove nothing.
            proved = falling & (room > 1e-200 * upper.outgo) & (paid * rise + 1e-280 <= room)
        if proved.any():
            return float(starts[proved.argmax()])
    return None


def _bounds(account: Account, starts: Floats, side: np.ufunc) -> _DecayBound:
    """How fast each density falls past each start: at least for `np.minimum`, else at most."""
    level, log, size, power, shift, stretch = _tails(account)[:, :, None]
    ratio = starts / (account.scale[:, None] * stretch)
    shift = shift / ratio
    level = level + log * np.log(ratio)
    size = size * ratio**power * side(1, (1 + shift) ** (power - 1))
    off = np.abs(shift) / np.minimum(1 + shift, 1)
    slack = off * (np.abs(level) + log * (2 + np.where(shift < 0, off, np.log1p(off))))
    return _DecayBound(level, log, size, power, slack)
