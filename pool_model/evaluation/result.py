"""The results of one scenario, each computed when it is first asked for.

The page and `evaluate` both read from here. The page asks for less: one rule's verdicts, and the
other rules' curves for the members it draws.
"""

from functools import cached_property

from pool_model.evaluation.accounts import AccountResult, MemberResult, RuleResult
from pool_model.evaluation.conditions import check_conditions, own_claims_checks
from pool_model.evaluation.proof.shapes import ShapePair, diagnose_shapes
from pool_model.evaluation.proof.theorem import premises
from pool_model.evaluation.unpaid import flattered
from pool_model.evaluation.verdict import decide_verdict
from pool_model.ruin import Solver
from pool_model.ruin.finite import FiniteSolver, checked_horizon
from pool_model.ruin.lundberg import Lundberg
from pool_model.scenario.account import Account
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool


class Evaluation:
    """Risks are of ruin within `horizon` periods, or of ruin ever if it is None."""

    def __init__(self, scenario: Scenario, horizon: float | None = None) -> None:
        self.scenario = scenario
        self.horizon = None if horizon is None else checked_horizon(horizon)
        self.pool = Pool(scenario)
        self._solver = Solver() if self.horizon is None else FiniteSolver(self.horizon)
        self._lundberg = Lundberg()
        self._alone: dict[int, AccountResult] = {}
        self._matrices = [self.pool.matrix(rule) for rule in scenario.rules]

    @cached_property
    def fund(self) -> AccountResult:
        pool = self.pool
        reserve, asked = float(pool.count @ pool.reserve), float(pool.count @ pool.contribution)
        return self._result("Whole fund", reserve, asked, pool.fund())

    @cached_property
    def alone(self) -> list[AccountResult]:
        return [self.member_alone(member) for member in range(self.pool.size)]

    @cached_property
    def shape_pairs(self) -> list[ShapePair]:
        return diagnose_shapes(self.pool)

    def pooled(self, rule: int, member: int) -> AccountResult:
        return self._member_result(member, self.pool.pooled(member, self._matrices[rule][member]))

    def rule(self, index: int, members: list[int] | None = None) -> RuleResult:
        """One rule's conditions, and the verdicts of all members or of those given."""
        matrix = self._matrices[index]
        checks = check_conditions(self.pool, matrix)
        for_proof = checks | own_claims_checks(self.pool, matrix)
        results, too_good = [], flattered(self.pool, matrix).tolist()
        for member in range(self.pool.size) if members is None else members:
            alone, pooled = self.member_alone(member), self.pooled(index, member)
            row = premises(self.pool, matrix, for_proof, member)
            curves = alone.curve, pooled.curve
            verdict = decide_verdict(alone.account, pooled.account, curves, row, self.horizon)
            results.append(MemberResult(alone, pooled, verdict, too_good[member]))
        return RuleResult(self.scenario.rules[index].name, matrix, checks, results)

    def member_alone(self, member: int) -> AccountResult:
        if member not in self._alone:
            self._alone[member] = self._member_result(member, self.pool.alone(member))
        return self._alone[member]

    def _member_result(self, member: int, account: Account) -> AccountResult:
        row, asked = self.scenario.members[member], float(self.pool.contribution[member])
        return self._result(row.name, row.reserve, asked, account)

    def _result(self, name: str, reserve: float, asked: float, account: Account) -> AccountResult:
        curve, target = self._solver.curve(account), self.scenario.target_risk
        return AccountResult(
            name, reserve, target, account, curve, self._lundberg, asked, self.horizon
        )
