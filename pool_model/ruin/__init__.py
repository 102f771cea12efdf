"""Ruin in infinite time. Each method has its own file; `Solver` picks one for an account."""

import numpy as np

from pool_model.ruin.curve import Certain, Curve, Safe, Solution
from pool_model.ruin.exponential import closed_form
from pool_model.ruin.octaves import solve_octaves
from pool_model.ruin.renewal import Renewal
from pool_model.scenario.account import Account
from pool_model.support.clock import check_deadline

# A load this close to 1 is 1 with rounding in it.
CERTAIN_LOAD = 1 - 1e-12


class Solver:
    """Solves the accounts of one pool. Accounts that differ only in scale are solved once."""

    def __init__(self) -> None:
        self._solved: dict[bytes, Solution] = {}

    def curve(self, account: Account) -> Curve:
        check_deadline()
        unit = account.mean_payment
        if not account.outgo:
            return Curve(Safe(), unit)
        if account.load >= CERTAIN_LOAD:
            return Curve(Certain(), unit)
        scaled = account.in_units_of(unit)
        numbers = np.concatenate([scaled.scale, scaled.rate / scaled.income, [1 - scaled.load]])
        key = scaled.form.tobytes() + (np.log(numbers).round(12) + 0.0).tobytes()
        if key not in self._solved:
            self._solved[key] = closed_form(scaled) or solve_octaves(scaled) or Renewal(scaled)
        return Curve(self._solved[key], unit)
