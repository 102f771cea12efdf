"""What an evaluation finds for one account, one member under a rule, and one rule."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pool_model.evaluation.conditions import Check
from pool_model.evaluation.verdict import Verdict, clear_sign
from pool_model.ruin.bracket import bracket
from pool_model.ruin.curve import Curve
from pool_model.ruin.exponential import ClosedForm
from pool_model.ruin.lundberg import Lundberg, has_heavy_tail
from pool_model.scenario.account import Account
from pool_model.support.arrays import Floats
from pool_model.support.errors import InputError, Problem


def check_bracket(wanted: bool, horizon: float | None) -> None:
    if wanted and horizon is not None:
        cause = "bounds only the risk of ruin ever; leave out either it or the horizon"
        raise InputError(Problem(cause, "bracket"))


@dataclass(frozen=True)
class AccountResult:
    """One account's curve, and what it means at the account's own reserve."""

    name: str
    reserve: float
    target_risk: float
    account: Account
    curve: Curve
    lundberg: Lundberg
    contribution: float
    horizon: float | None = None

    @cached_property
    def at_reserve(self) -> float:
        return self.curve.at(self.reserve)

    @cached_property
    def reserve_needed(self) -> float | None:
        return self.curve.reserve_for(self.target_risk)

    @cached_property
    def reserve_advised(self) -> float | None:
        """The reserve needed as a round sum, which is enough even allowing for numerical error."""
        needed = self.reserve_needed
        return needed and self.curve.round_reserve(needed, self.target_risk)

    @cached_property
    def adjustment_coefficient(self) -> float | None:
        if terms := self.terms:
            return terms[0][1]
        if self.curve.flat or self.horizon is not None:
            return None
        return self.lundberg.coefficient(self.account)

    @property
    def why_no_adjustment(self) -> str | None:
        if self.adjustment_coefficient is not None:
            return None
        if self.curve.flat or self.horizon is not None:
            return self.curve.method
        return "heavy_tail" if has_heavy_tail(self.account) else "too_small"

    @property
    def terms(self) -> list[tuple[float, float]] | None:
        """The pairs (C, r) of ψ(u) = Σ C exp(-ru), slowest first, where claims are exponential."""
        solution = self.curve.solution
        if not isinstance(solution, ClosedForm):
            return None
        roots = 1 / (solution.lengths * self.curve.unit)
        return list(zip(solution.coefficients.tolist(), roots.tolist(), strict=True))

    def lundberg_bound(self, reserves: Floats) -> Floats | None:
        if self.adjustment_coefficient is None:
            return None
        return np.exp(-self.adjustment_coefficient * reserves)

    def bracket(self, reserves: Floats) -> tuple[Floats, Floats]:
        check_bracket(True, self.horizon)
        return bracket(self.account, reserves)

    def to_dict(self, reserves: Floats, with_bracket: bool) -> dict[str, Any]:
        ruin, error = self.curve.estimate(reserves)
        bound, terms = self.lundberg_bound(reserves), self.terms
        data = {
            "name": self.name,
            "method": self.curve.method,
            "ruin": ruin.tolist(),
            "error": error.tolist(),
            "reserve": self.reserve,
            "at_reserve": self.at_reserve,
            "reserve_needed": self.reserve_needed,
            "contribution": self.contribution,
            "net_income": self.account.income,
            "expected_payments": self.account.outgo,
            "closed_form": terms
            and {"coefficients": [c for c, _ in terms], "roots": [r for _, r in terms]},
            "adjustment_coefficient": self.adjustment_coefficient,
            "why_no_adjustment": self.why_no_adjustment,
            "lundberg_bound": None if bound is None else bound.tolist(),
        }
        if with_bracket:
            lower, upper = self.bracket(reserves)
            data["bracket"] = {"lower": lower.tolist(), "upper": upper.tolist()}
        return data


@dataclass(frozen=True)
class MemberResult:
    """One member under one rule. They are `flattered` if unpaid claims lower their risk."""

    alone: AccountResult
    pooled: AccountResult
    verdict: Verdict
    flattered: bool = False

    @cached_property
    def gain_sign(self) -> int:
        """At the member's own reserve: 1 if safer, -1 if worse off, and 0 if neither shows."""
        own = np.array([self.alone.reserve])
        return int(clear_sign(self.alone.curve, self.pooled.curve, own)[0])

    def to_dict(self, reserves: Floats, with_bracket: bool) -> dict[str, Any]:
        return self.pooled.to_dict(reserves, with_bracket) | {
            "verdict": self.verdict.kind,
            "basis": self.verdict.basis,
            "crossings": list(self.verdict.crossings),
            "stop_loss": {"outcome": self.verdict.order.outcome, "at": self.verdict.order.at},
        }


@dataclass(frozen=True)
class RuleResult:
    name: str
    matrix: Floats
    checks: dict[str, Check]
    members: list[MemberResult]

    def to_dict(self, reserves: Floats, with_bracket: bool) -> dict[str, Any]:
        return {
            "name": self.name,
            "matrix": self.matrix.tolist(),
            "checks": {name: check.to_dict() for name, check in self.checks.items()},
            "findings": {name: check.findings() for name, check in self.checks.items()},
            "members": [member.to_dict(reserves, with_bracket) for member in self.members],
        }
