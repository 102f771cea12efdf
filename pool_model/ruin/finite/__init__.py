"""The probability ψ(u, T) that a reserve u is ruined within a horizon T. Start at `FiniteSolver`.

With c the income in a unit of time, and S(t) the payments until t,

    ψ(u, T) = P(M > u),    where M = the largest value of S(t) - ct up to T.

The Laplace transform of M follows from Seal's formula, for which see Asmussen and Albrecher (2010),
Ruin Probabilities. The way it is inverted is this project's own. In reading order:

    `series`          inverts a Laplace transform numerically
    `exponent`        the transform of the account's gain, the formula's first input
    `no_reserve`      the chance of surviving with no reserve, its second input
    `panels`          integrates the second against the first over time
    `seal`            the formula itself, on one range of reserves
    `table`           joins the ranges into a curve
    `fixed_amounts/`  the special case of claims of fixed amounts, which put kinks and steps in ψ

Inside, money is counted in mean payments, and time in horizons.
"""

import math
from dataclasses import replace

import numpy as np

from pool_model.ruin.curve import Curve, NoClaims
from pool_model.ruin.finite.exponent import LaplaceExponent
from pool_model.ruin.finite.seal import SealInverter
from pool_model.ruin.finite.table import HorizonSolution, total_error
from pool_model.scenario.account import Account
from pool_model.support.arrays import Floats
from pool_model.support.limits import HORIZON_RISK_FLOOR

_MAX_ALONE = 3  # times of one call that are solved again, each by itself
_STEADY_LOSS = 1000  # mean payments, from which ψ may drop too suddenly for a series from zero
_NEGLIGIBLE = 1e-15  # an income or a reserve below so many mean payments is none


class FiniteSolver:
    """Ruin curves within a horizon for one pool. Accounts that differ only in scale share one."""

    def __init__(self, horizon: float) -> None:
        self._horizon = horizon
        self._solved: dict[bytes, HorizonSolution] = {}

    def curve(self, account: Account) -> Curve:
        if not account.outgo:
            return Curve(NoClaims(), account.mean_payment)
        scaled = _scaled(account, self._horizon)
        numbers = np.concatenate([scaled.scale, scaled.rate, [scaled.income + 1e-300]])
        key = scaled.kinds.tobytes() + (np.log(numbers).round(12) + 0.0).tobytes()
        if key not in self._solved:
            self._solved[key] = HorizonSolution(scaled)
        return Curve(self._solved[key], account.mean_payment)


def risk_over_time(account: Account, reserve: float, times: Floats) -> tuple[Floats, Floats]:
    """The risk of ruin by each of up to some 200 times, and a figure that covers its error."""
    risk, error = np.zeros((2, len(times)))
    later = times > 0
    if not account.outgo or not later.any():
        return risk, error
    horizon, place = float(times.max()), reserve / account.mean_payment
    shares, index = np.unique(times[later] / horizon, return_inverse=True)
    values, errors = _at_one_reserve(_scaled(account, horizon), place, shares)
    # One series serves all times. Where it is too coarse, a time is solved again by itself.
    for worst in np.argsort(-errors)[:_MAX_ALONE]:
        if errors[worst] > HORIZON_RISK_FLOOR:
            scaled = _scaled(account, horizon * shares[worst])
            if scaled.outgo - scaled.income > _STEADY_LOSS:
                again = HorizonSolution(scaled).estimate(np.array([place]))
            elif len(shares) > 1:
                again = _at_one_reserve(scaled, place, np.ones(1))
            else:
                break
            values[worst], errors[worst] = np.concatenate(again)
    rising = np.maximum.accumulate(np.clip(values, 0, 1))
    errors = np.minimum(errors + np.abs(rising - values), 1)
    risk[later], error[later] = rising[index], errors[index]
    return risk, error


def _at_one_reserve(scaled: Account, place: float, shares: Floats) -> tuple[Floats, Floats]:
    """ψ and its error at the reserve `place`, after each of these `shares` of the horizon."""
    seal = SealInverter(LaplaceExponent(scaled), shares, place)
    if place < _NEGLIGIBLE:
        values, errors = seal.at_zero(), np.zeros(len(shares))
    else:
        level = math.ceil(math.log2(4 * place))
        part = seal.segment(level, place / 2.0**level, place / 2.0**level)
        values = np.array([np.interp(place, part.reserves, row) for row in part.risk])
        errors = part.error.max(axis=1)
    values = values + np.concatenate([each.at(np.array([place])) for each in seal.corrections])
    return values, total_error(seal, np.clip(values, 0, 1), errors)


def _scaled(account: Account, horizon: float) -> Account:
    """The account with money counted in mean payments, and time in horizons."""
    scaled = account.in_units_of(account.mean_payment)
    income = scaled.income * horizon
    return replace(scaled, income=income * (income > _NEGLIGIBLE), rate=scaled.rate * horizon)
