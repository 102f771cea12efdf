"""How long claims take to come in, from a list that lacks those still on their way.

A claim that arose t days before the list was closed is in it only if its delay was at most t, so
the delays are right-truncated. Their distribution is estimated backwards from the longest:

    F(d) = Π (1 − nₛ / rₛ) over the delays s > d,

where nₛ claims had the delay s, and rₛ had at most that delay and were old enough to have had it.
This is the product-limit estimator for truncated data, applied in reverse time.
"""

from dataclasses import dataclass

import numpy as np

from pool_model.claims.claim_list import Claims
from pool_model.claims.time_observed import DAYS_IN_MONTH, MONTHS_IN, month_numbers
from pool_model.language.messages import tr
from pool_model.support.arrays import Floats, Indices
from pool_model.support.errors import InputError

# A delay that fewer claims were old enough to show would move every figure on their word alone.
_LEAST_OLD_ENOUGH = 10
_LEAST_USABLE = 0.8
# One of the last few dates that comes this many days after the rest is taken for a slip.
_STRAY_DAYS, _STRAYS = 270, 3


@dataclass(frozen=True)
class Delays:
    """The delays of a list of claims, in whole days, or whole months where its dates are such.

    Attributes:
        closed: The last day on which a claim came in.
        step: 1 if delays are in months, and more if claims are dated by quarter or year. 0 is days.
        within: F, by delay.
    """

    closed: int
    step: int
    within: Floats

    @property
    def mean_days(self) -> float:
        return float((1 - self.within).sum()) * (DAYS_IN_MONTH if self.step else 1)

    def come_in(self, days: Indices) -> Floats:
        """For claims that arose on each of these days, the share that the list can hold."""
        arose = _in_steps(days, self.step)
        age = _in_steps(np.array([self.closed]), min(self.step, 1)) - arose
        return np.where(age < 0, 0, self.within[age.clip(0, len(self.within) - 1)])


def _in_steps(days: Indices, step: int) -> Indices:
    """The days as they are, or the first month of each one's period of `step` months."""
    return month_numbers(days) // step * step if step else days


def estimate_delays(claims: Claims) -> Delays:
    """Raises InputError unless nearly every claim has both dates, in the right order."""
    if claims.day is None or claims.reported is None:
        raise InputError(tr("needs a column with the date on which each claim arose, too"))
    both = ~np.isnan(claims.day + claims.reported)
    arose, came = claims.day[both].astype(np.intp), claims.reported[both].astype(np.intp)
    by_month = (month_numbers(came - 1) < month_numbers(came)).all()
    step = MONTHS_IN.get(claims.precision, int(by_month))
    delay = _in_steps(came, min(step, 1)) - _in_steps(arose, step)
    usable = delay >= 0
    if not usable.any() or usable.sum() < _LEAST_USABLE * len(both):
        cause = tr(
            "only {usable} of {count} claims have a date in it that is on or after their own",
            usable=int(usable.sum()),
            count=len(both),
        )
        raise InputError(cause)
    closed = _closing_day(came[usable], int(arose[usable].max()))
    usable &= came <= closed
    delay = delay[usable]
    age = _in_steps(np.array([closed]), min(step, 1)) - _in_steps(arose[usable], step)
    weights = None if claims.count is None else claims.count[both][usable]
    had, aged = (np.bincount(each, weights, age.max() + 1) for each in (delay, age))
    younger = aged.cumsum() - aged
    at_risk = np.maximum(had.cumsum() - younger, 1)
    shorter = np.where(aged.sum() - younger >= _LEAST_OLD_ENOUGH, 1 - had / at_risk, 1)
    return Delays(closed, step, np.append(shorter[:0:-1].cumprod()[::-1], 1))


def _closing_day(came: Indices, last_arose: int) -> int:
    """The last day on which a claim came in, but for a mistyped year."""
    last = np.sort(came)[-_STRAYS - 1 :]
    strays = (np.diff(last) > _STRAY_DAYS) & (last[1:] > last_arose + _STRAY_DAYS)
    return int(last[strays.argmax()] if strays.any() else last[-1])
