"""The members' risks under proposed rules, as the Design tab gives them in either measure."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, NamedTuple

from pydantic import Field, TypeAdapter

from pool_model.evaluation.result import Evaluation
from pool_model.optimisation.rule_outlooks import RuleOutlooks
from pool_model.records import Share
from pool_model.records.checked import unchecked_copy
from pool_model.scenario.model import Rule
from pool_model.scenario.pool import Pool
from pool_model.support.checkpoint import Checkpoint, digest
from pool_model.support.limits import MAX_MEMBERS

MemberRisks = Annotated[tuple[Share, ...], Field(max_length=MAX_MEMBERS)]
_RISK = TypeAdapter[float](Share)


class Standing(NamedTuple):
    """Each member's risk alone and under a rule. `histories` is 0 for the theory's exact risks."""

    alone: MemberRisks
    risks: MemberRisks
    histories: Annotated[int, Field(ge=0, le=10**9)]


class OutlookMeasure:
    """The risk of running out within the pool's horizon. It is best given `at_once` rules."""

    def __init__(self, pool: Pool, checkpoint: Checkpoint) -> None:
        self._outlooks = RuleOutlooks(pool, checkpoint)
        self.at_once = self._outlooks.at_once

    @property
    def progress(self) -> float:
        """Of the rules under way when the time ran out, the part that is done."""
        return self._outlooks.progress

    def under(self, rules: Sequence[Rule]) -> list[Standing]:
        """Raises Paused until all are done, and InputError for work past a limit."""
        return [
            Standing(tuple(each.alone.tolist()), tuple(each.risks.tolist()), each.histories)
            for each in self._outlooks.under(rules)
        ]


class TheoryMeasure:
    """The risk of ruin within `horizon` periods, or ever. Each account is a checkpoint's step."""

    at_once = 1

    def __init__(self, pool: Pool, checkpoint: Checkpoint, horizon: float | None) -> None:
        self._pool, self._checkpoint, self._horizon = pool, checkpoint, horizon
        self.progress = 0.0

    def under(self, rules: Sequence[Rule]) -> list[Standing]:
        """Raises Paused until all are done."""
        return list(map(self._standing, rules))

    def _standing(self, rule: Rule) -> Standing:
        pool, step = self._pool, self._checkpoint.step
        result = Evaluation(unchecked_copy(pool.scenario, rules=(rule,)), self._horizon)

        def risk(row: int, is_pooled: bool) -> float:
            return (result.pooled(0, row) if is_pooled else result.member_alone(row)).at_reserve

        alone, pooled = [], []
        shares = digest(result.subject, rule.retention, result.matrices[0].tobytes())
        for row in range(pool.size):
            self.progress = row / pool.size
            alone.append(step(_RISK, (result.subject, row), partial(risk, row, False)))
            pooled.append(step(_RISK, (shares, row), partial(risk, row, True)))
        return Standing(tuple(alone), tuple(pooled), 0)
