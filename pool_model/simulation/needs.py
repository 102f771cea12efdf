"""What it would take to bring one account down to the acceptable risk."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated

import numpy as np
from pydantic import Field, TypeAdapter
from scipy.optimize import brentq

from pool_model.language import tr
from pool_model.language.phrases import share
from pool_model.records import Share
from pool_model.ruin import Solver
from pool_model.ruin.finite import FiniteSolver, risk_over_time
from pool_model.scenario.account import Account
from pool_model.scenario.model import Scenario
from pool_model.support.checkpoint import Checkpoint
from pool_model.support.errors import InputError
from pool_model.support.limits import HORIZON_RISK_FLOOR

_THINNEST = math.log(1e-6)  # a margin under a millionth of the payments is not looked for
_STRIDE = math.log(8)
_RISK: TypeAdapter[float] = TypeAdapter(Share)
# A `Need` waits in the browser between requests, and is checked when it comes back.
_Finite = Annotated[float, Field(ge=-1, le=1e150)]


@dataclass(frozen=True)
class Need:
    """Two remedies for one household; each is enough without the other.

    `income` is the least net income that will do at today's reserve, but no less than the claims
    that it must cover; `loading` is its margin over them, or None if it expects none.
    `start_up` is what must be added to the reserve at today's contribution, or None if no sum will.
    """

    income: _Finite
    loading: _Finite | None
    start_up: _Finite | None


def loading_for_all(needs: Sequence[Need]) -> float | None:
    """The least loading that serves every member.

    None if one who expects no claims needs a contribution, which no loading would give them.
    """
    if any(need.loading is None and need.income for need in needs):
        return None
    return max(need.loading or 0.0 for need in needs)


def start_up_for_all(scenario: Scenario, needs: Sequence[Need]) -> float | None:
    """What a donor would give in all, or None if no sum is enough for some member."""
    if any(need.start_up is None for need in needs):
        return None
    rows = zip(scenario.members, needs, strict=True)
    return sum(member.count * (need.start_up or 0) for member, need in rows)


@dataclass(frozen=True)
class NeedSearch:
    """The search for one account's `Need`, by Brent's method on the logarithm of its margin.

    `own_claims` is the least income worth considering. Each trial is a step of the checkpoint.
    """

    account: Account
    reserve: float
    own_claims: float
    target: float
    horizon: float | None
    checkpoint: Checkpoint = field(default_factory=Checkpoint)

    def need(self) -> Need:
        if self.horizon is not None and self.target < HORIZON_RISK_FLOOR:
            raise InputError(
                tr(
                    "Within a horizon, risks under {floor} cannot be told apart. The acceptable "
                    "risk is {target}. Raise it, or ask about ruin ever.",
                    floor=share(HORIZON_RISK_FLOOR),
                    target=share(self.target),
                )
            )
        income, start_up = self._least_income(), self._start_up()
        return Need(income, income / self.own_claims - 1 if self.own_claims else None, start_up)

    def _risk(self, income: float) -> float:
        def solve() -> float:
            account = replace(self.account, income=income)
            if self.horizon is None:
                return Solver().curve(account).at(self.reserve)
            return float(risk_over_time(account, self.reserve, np.array([self.horizon]))[0][0])

        return self.checkpoint.step(_RISK, float(income), solve)

    def _start_up(self) -> float | None:
        if self._risk(self.account.income) <= self.target:
            return 0.0
        self.checkpoint.pause_if_due()
        solver = Solver() if self.horizon is None else FiniteSolver(self.horizon)
        needed = solver.curve(self.account).reserve_for(self.target)
        return None if needed is None else max(needed - self.reserve, 0)

    def _least_income(self) -> float:
        outgo, floor = self.account.outgo, self.own_claims
        if self._risk(max(self.account.income, floor)) <= self.target >= self._risk(floor):
            return floor
        if self.horizon is None:
            floor = max(floor, outgo)
        # ψ is at most payments over income, whatever the reserve and the horizon.
        enough = [outgo / self.target]

        def excess(log_margin: float) -> float:
            income = floor + outgo * math.exp(log_margin)
            if (risk := self._risk(income)) <= self.target:
                enough.append(income)
            return math.log(max(risk / self.target, 1e-3))

        near = 0.0
        stride = _STRIDE if excess(near) > 0 else -_STRIDE
        while _THINNEST < near < -math.log(self.target):
            if excess(near) * excess(near + stride) <= 0:
                brentq(excess, near, near + stride, xtol=5e-4)
                break
            near += stride
        # The root itself may fall short by rounding, so the answer is an income seen to be enough.
        return min(enough)
