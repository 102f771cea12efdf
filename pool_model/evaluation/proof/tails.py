"""Compares the tails of two accounts beyond any grid, from the formulas of their densities.

If the ratio of two densities does not rise beyond X, the ratio of their stop-loss transforms does
not either, so one comparison at X settles all that follows. Shifts (deductibles, Pareto's θ) let
the ratio rise by a factor that is bounded here, and that tends to 1 as X grows.
"""

import numpy as np

from pool_model.scenario.account import Account
from pool_model.support.arrays import Floats

# Most tails settle at one of the first few, which spares a large pool the rest.
_STARTS = np.split(2 ** np.concatenate([np.arange(0, 40, 0.5), np.arange(40, 400, 8)]), [12])


def unbounded(account: Account) -> Account:
    """The account with only its streams that have no largest payment."""
    return account.only(np.isinf(account.max_payments))


def _tails(account: Account) -> Floats:
    """Rows level, log, size, power and shift."""
    return np.asarray(account.table.tails[:, account.form])


def is_heavier(first: Account, second: Account) -> bool:
    """Whether the first account's unbounded streams certainly outgrow the second's in the end."""

    def heaviest(account: Account) -> tuple[float, ...]:
        level, log, size, power, _ = _tails(account)
        ln_scale = np.log(account.scale)
        rate = np.log(np.maximum(size, 1e-300)) - power * ln_scale
        return tuple(min(np.array([power, rate, log, level - log * ln_scale]).T.tolist()))

    if not (len(first.rate) and len(second.rate)):
        return bool(len(first.rate))
    return heaviest(first) < heaviest(second)


def ordered_beyond(first: Account, second: Account, least: float) -> float | None:
    """A point X ≥ least beyond which π of the first stays below π of the second, if one is found.

    Both accounts hold unbounded streams only.
    """
    nearest = max(least, float(second.scale.min()))
    found = (_first_settled(first, second, nearest * starts) for starts in _STARTS)
    return next(filter(None, found), None)


def _first_settled(first: Account, second: Account, starts: Floats) -> float | None:
    paid = first.stop_loss(starts)
    with np.errstate(all="ignore"):
        level, log, size, power, slack = _bounds(first, starts, np.minimum)
    for stream in range(len(second.rate)):
        upper = second.only(np.array([stream]))
        room = upper.stop_loss(starts)
        with np.errstate(all="ignore"):
            top_level, top_log, top_size, top_power, top_slack = _bounds(upper, starts, np.maximum)
            # The difference of the two bounds is not negative at t = 1, and never falls.
            falling = (
                (level + size >= top_level + top_size)
                & (power >= top_power)
                & (power * size >= top_power * top_size)
                & (log + power * size >= top_log + top_power * top_size)
            ).all(axis=0)
            rise = np.exp(slack.max(axis=0) + top_slack[0])
            # Where the formulas underflow, their values prove nothing.
            proved = falling & (room > 1e-200 * upper.outgo) & (paid * rise + 1e-280 <= room)
        if proved.any():
            return float(starts[proved.argmax()])
    return None


def _bounds(account: Account, starts: Floats, side: np.ufunc) -> tuple[Floats, ...]:
    """At x = tX with t ≥ 1, -x (ln f)' is bounded on one side by level + log ln t + size t^power.

    That is but for a term whose integral over ln t is at most the slack. Streams run down the
    rows, and the points X along the columns.
    """
    level, log, size, power, shift = _tails(account)[:, :, None]
    ratio = starts / account.scale[:, None]
    shift = shift / ratio
    level = level + log * np.log(ratio)
    size = size * ratio**power * side(1, (1 + shift) ** (power - 1))
    slack = shift * (np.abs(level) + log * (2 + np.log1p(shift)))
    return level, log, size, power, slack
