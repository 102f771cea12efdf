"""The parts of an `Evaluation`: one account, one member under a rule, and one rule."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from pool_model.evaluation.conditions import Check
from pool_model.evaluation.summary import AccountSummary, MemberSummary, Samples
from pool_model.evaluation.verdict import Verdict, clear_sign
from pool_model.language import tr
from pool_model.ruin import CERTAIN_LOAD
from pool_model.ruin.bracket import bracket
from pool_model.ruin.curve import Curve
from pool_model.ruin.exponential import ClosedForm
from pool_model.ruin.lundberg import Lundberg, has_heavy_tail
from pool_model.scenario.account import Account
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.errors import InputError, Problem


def check_bracket(wanted: bool, horizon: float | None) -> None:
    """Refuses to give rigorous bounds within a horizon, as they exist only for ruin ever."""
    if wanted and horizon is not None:
        cause = tr("bounds only the risk of ruin ever; leave out either it or the horizon")
        raise InputError(Problem(cause, "bracket"))


@dataclass(frozen=True)
class AccountResult:
    """One account's curve, and what it means at the account's own reserve.

    `contribution` is what is asked in a period, before collection and running costs.
    """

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
        """The risk of ruin at the account's own reserve."""
        return self.curve.at(self.reserve)

    @cached_property
    def reserve_needed(self) -> float | None:
        """The least reserve that meets the acceptable risk, or None if none does."""
        return self.curve.reserve_for(self.target_risk)

    @cached_property
    def reserve_advised(self) -> float | None:
        """The reserve needed as a round sum, which is enough even allowing for numerical error."""
        needed = self.reserve_needed
        return needed and self.curve.round_reserve(needed, self.target_risk)

    @property
    def exact(self) -> bool:
        """Whether the risk is exactly 0 or exactly 1 at every reserve."""
        return self.curve.flat

    @property
    def certain(self) -> bool:
        """Whether ruin is certain in the end, whatever the horizon."""
        return self.account.load >= CERTAIN_LOAD

    @property
    def span(self) -> float:
        """A reserve up to which the curve is worth looking at."""
        unit = self.curve.unit
        if self.exact:
            return max(2 * self.reserve, 10 * unit)
        # A very heavy tail would push everything else into the first pixel.
        needed = min(self.reserve_needed or 0, 1e4 * unit)
        return max(1.15 * self.reserve, 1.1 * needed, 3 * unit)

    @cached_property
    def summary(self) -> AccountSummary:
        return AccountSummary(
            *(self.name, self.reserve, self.horizon, self.at_reserve),
            *(self.exact, self.certain, self.curve.method, self.reserve_advised),
            *(self.contribution, self.account.income, self.account.outgo),
            *(self.curve.unit, self.span, self.target_risk),
        )

    def samples(self, reserves: Floats) -> Samples:
        risks, errors = self.curve.estimate(reserves)
        return Samples(
            tuple(float(f"{risk:.8g}") for risk in risks), min(float(errors.max()), 1.0), self.exact
        )

    @cached_property
    def adjustment_coefficient(self) -> float | None:
        """The R of Lundberg's bound exp(-R × reserve) on the risk, or None if there is none."""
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
        """The risk in closed form if claims are exponential, and else None.

        At a reserve u it is Σ C exp(-ru), and these are the pairs (C, r), with the smallest r
        first.
        """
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
        """Rigorous lower and upper bounds on the risk at these reserves."""
        check_bracket(True, self.horizon)
        return bracket(self.account, reserves)

    def to_dict(self, reserves: Floats, with_bracket: bool) -> dict[str, Any]:
        ruin, error = self.curve.estimate(np.append(reserves, self.reserve))
        bound, terms = self.lundberg_bound(reserves), self.terms
        data = {
            "name": self.name,
            "method": self.curve.method,
            "ruin": ruin[:-1].tolist(),
            "error": error[:-1].tolist(),
            "reserve": self.reserve,
            "at_reserve": float(ruin[-1]),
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
    def gain_sign(self) -> Literal[-1, 0, 1]:
        """At the member's own reserve: 1 if safer, -1 if worse off, and 0 if neither shows."""
        own = np.array([self.alone.reserve])
        sign = clear_sign(self.alone.curve, self.pooled.curve, own)[0]
        return 1 if sign > 0 else -1 if sign else 0

    @cached_property
    def summary(self) -> MemberSummary:
        verdict = self.verdict
        crossings = tuple((reserve, self.alone.curve.at(reserve)) for reserve in verdict.crossings)
        return MemberSummary(
            *(self.alone.summary, self.pooled.summary, self.gain_sign, self.flattered),
            *(verdict.kind, verdict.basis, crossings, verdict.safer_first),
        )

    def to_dict(self, reserves: Floats, with_bracket: bool) -> dict[str, Any]:
        return self.pooled.to_dict(reserves, with_bracket) | {
            "verdict": self.verdict.kind,
            "basis": self.verdict.basis,
            "crossings": list(self.verdict.crossings),
            "stop_loss": {"outcome": self.verdict.order.outcome, "at": self.verdict.order.at},
        }


@dataclass(frozen=True)
class RuleResult:
    """One rule's shares, its conditions, and some or all of its members. `pool` is under it."""

    name: str
    matrix: Floats
    checks: dict[str, Check]
    members: list[MemberResult]
    pool: Pool

    def to_dict(self, reserves: Floats, with_bracket: bool) -> dict[str, Any]:
        return {
            "name": self.name,
            "matrix": self.matrix.tolist(),
            "retention": self.pool.retention,
            "part_shared": self.pool.part_shared,
            "claims_shared": self.pool.claims_shared,
            "checks": {name: check.to_dict() for name, check in self.checks.items()},
            "findings": {name: check.findings() for name, check in self.checks.items()},
            "members": [member.to_dict(reserves, with_bracket) for member in self.members],
        }
