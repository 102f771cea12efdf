"""`Evaluation`: all results of one scenario, each computed when it is first asked for."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from pydantic import TypeAdapter

from pool_model.evaluation.accounts import AccountResult, MemberResult, RuleResult
from pool_model.evaluation.conditions import Check, check_conditions, own_claims_checks
from pool_model.evaluation.proof.shapes import ShapePair, diagnose_shapes
from pool_model.evaluation.proof.theorem import premises
from pool_model.evaluation.reserves import round_grid
from pool_model.evaluation.summary import AccountSummary, CurveTable, MemberSummary, Samples
from pool_model.evaluation.unpaid import flattered
from pool_model.evaluation.verdict import decide_verdict
from pool_model.language import tr
from pool_model.language.messages import current_language
from pool_model.ruin import Solver
from pool_model.ruin.finite import FiniteSolver
from pool_model.ruin.lundberg import Lundberg
from pool_model.scenario.account import Account
from pool_model.scenario.horizon import checked_horizon
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.checkpoint import Checkpoint, Paused, digest

_ACCOUNT, _MEMBER = TypeAdapter(AccountSummary), TypeAdapter(MemberSummary)
_SAMPLES = TypeAdapter(Samples)


class _RuleFacts(NamedTuple):
    """What follows from a rule's matrix alone: its conditions, and those that the theorem asks."""

    checks: dict[str, Check]
    for_proof: dict[str, Check]
    flattered: list[bool]


class Evaluation:
    """All results of one scenario: each account's risk, and each rule's conditions and verdicts.

    Risks are of ruin within `horizon` periods, or of ruin ever if it is None. Rules and members are
    given by their positions in the scenario. `pools` has the pool with each rule's retention.

    `fund`, `alone`, `pooled` and `rule` give accounts with their whole curves. The summaries and
    samples are the same results as plain values. Those are steps of the `checkpoint`, so a request
    that is short of time can pause between them.
    """

    def __init__(
        self, scenario: Scenario, horizon: float | None = None, checkpoint: Checkpoint | None = None
    ) -> None:
        self.scenario, self.pool = scenario, Pool(scenario)
        self.horizon = None if horizon is None else checked_horizon(horizon)
        self.checkpoint = checkpoint or Checkpoint()
        self.pools = [self.pool.under(rule) for rule in scenario.rules]
        self.matrices = [self.pool.matrix(rule) for rule in scenario.rules]
        self._solver = Solver() if self.horizon is None else FiniteSolver(self.horizon)
        self._lundberg = Lundberg()
        self._alone: dict[int, AccountResult] = {}
        self._members: dict[tuple[int, int], MemberResult] = {}
        self._facts: dict[int, _RuleFacts] = {}

    @cached_property
    def subject(self) -> str:
        """A digest of all that the results depend on, but for the rules."""
        unused = {"format_version", "rules", "title", "notes", "horizon", "plan", "view"}
        return digest(
            self.scenario.model_dump_json(exclude=unused), self.horizon, current_language().code
        )

    @cached_property
    def fund(self) -> AccountResult:
        """The whole pool as one account, with all reserves and all claims."""
        pool = self.pool
        reserve, asked = float(pool.count @ pool.reserve), float(pool.count @ pool.contribution)
        return self._result(tr("Whole fund"), reserve, asked, pool.fund())

    @property
    def alone(self) -> list[AccountResult]:
        return [self.member_alone(member) for member in range(self.pool.size)]

    @cached_property
    def shape_pairs(self) -> list[ShapePair]:
        """For members with equal claim rates and unlike claim sizes, whether sharing is safe."""
        return diagnose_shapes(self.pool)

    def checks(self, rule: int) -> dict[str, Check]:
        """A rule's conditions, by their names in the result."""
        return self._facts_of(rule).checks

    def member_alone(self, member: int) -> AccountResult:
        if member not in self._alone:
            self._alone[member] = self._member_result(member, self.pool.alone(member))
        return self._alone[member]

    def pooled(self, rule: int, member: int) -> AccountResult:
        """A member's account under a rule, without the work of a verdict."""
        if (rule, member) in self._members:
            return self._members[rule, member].pooled
        account = self.pools[rule].pooled(member, self.matrices[rule][member])
        return self._member_result(member, account)

    def member(self, rule: int, member: int) -> MemberResult:
        """A member alone and under a rule, with the verdict."""
        if (rule, member) not in self._members:
            alone, pooled = self.member_alone(member), self.pooled(rule, member)
            facts, curves = self._facts_of(rule), (alone.curve, pooled.curve)
            row = premises(self.pools[rule], self.matrices[rule], facts.for_proof, member)
            verdict = decide_verdict(alone.account, pooled.account, curves, row, self.horizon)
            self._members[rule, member] = MemberResult(
                alone, pooled, verdict, facts.flattered[member]
            )
        return self._members[rule, member]

    def rule(self, index: int, members: list[int] | None = None) -> RuleResult:
        """One rule's conditions, and the verdicts of all members or of those given."""
        rows = range(self.pool.size) if members is None else members
        results = [self.member(index, member) for member in rows]
        name = self.scenario.rules[index].name
        return RuleResult(
            name, self.matrices[index], self.checks(index), results, self.pools[index]
        )

    def fund_summary(self) -> AccountSummary:
        return self.checkpoint.step(_ACCOUNT, (self.subject, "fund"), lambda: self.fund.summary)

    def inputs_of(self, rule: int, member: int) -> tuple[str, bool]:
        """All that a member's results under a rule depend on, as the key of a checkpoint's step."""
        return self._row(rule, member), self._facts_of(rule).flattered[member]

    def member_summary(self, rule: int, member: int) -> MemberSummary:
        row, is_flattered = self.inputs_of(rule, member)
        summary = self.checkpoint.step(_MEMBER, row, lambda: self.member(rule, member).summary)
        # Another member's share can change this alone, and that must not cost a new account.
        return summary._replace(flattered=is_flattered, has_plan=self.scenario.plan.brings_money)

    def summaries(self, rule: int) -> list[MemberSummary]:
        """Every member under a rule. If the checkpoint pauses, only those that are done."""
        done = []
        for member in range(self.pool.size):
            with suppress(Paused):
                done.append(self.member_summary(rule, member))
        return done

    def samples(self, rule: int | None, member: int | None, reserves: Floats) -> Samples:
        """Risks at these reserves. A rule of None means alone, and a member of None the fund."""
        if member is None:
            return self._samples((self.subject, "fund"), lambda: self.fund, reserves)
        if rule is None:
            return self._samples(
                (self.subject, member), lambda: self.member_alone(member), reserves
            )
        return self._samples(self._row(rule, member), lambda: self.pooled(rule, member), reserves)

    def curve_table(self, member: int | None) -> CurveTable:
        """A member's curves at round reserves of their own scale, or with None the fund's."""
        if member is None:
            reserves = round_grid([self.fund_summary()])
            return CurveTable(reserves.tolist(), self.samples(None, None, reserves), [])
        rules = range(len(self.matrices))
        summaries = [self.member_summary(rule, member) for rule in rules]
        reserves = round_grid([summaries[0].alone, *(each.pooled for each in summaries)])
        alone, *pooled = (self.samples(rule, member, reserves) for rule in (None, *rules))
        return CurveTable(reserves.tolist(), alone, pooled)

    def _row(self, rule: int, member: int) -> str:
        """A digest of all that a pooled account depends on."""
        shares, retention = self.matrices[rule][member], self.pools[rule].retention
        return digest(self.subject, member, shares.tobytes(), retention)

    def _samples(self, whose: object, account: Callable[[], AccountResult], at: Floats) -> Samples:
        return self.checkpoint.step(_SAMPLES, (whose, at.tobytes()), lambda: account().samples(at))

    def _facts_of(self, rule: int) -> _RuleFacts:
        if rule not in self._facts:
            pool, matrix = self.pools[rule], self.matrices[rule]
            checks = check_conditions(pool, matrix)
            for_proof = checks | own_claims_checks(pool, matrix)
            self._facts[rule] = _RuleFacts(checks, for_proof, flattered(pool, matrix).tolist())
        return self._facts[rule]

    def _member_result(self, member: int, account: Account) -> AccountResult:
        row, asked = self.scenario.members[member], float(self.pool.contribution[member])
        return self._result(row.name, row.reserve, asked, account)

    def _result(self, name: str, reserve: float, asked: float, account: Account) -> AccountResult:
        curve, target = self._solver.curve(account), self.scenario.target_risk
        return AccountResult(
            name, reserve, target, account, curve, self._lundberg, asked, self.horizon
        )
