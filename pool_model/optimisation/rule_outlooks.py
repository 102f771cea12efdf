"""The outlook under rules that are only proposed, such as a repair or the result of a search.

The draws depend on the members and not on the rules. So each figure here is the one that the
Design tab gives once the rule is the pool's.
"""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field, TypeAdapter

from pool_model.evaluation.unpaid import left_to_claimants, short_claimants
from pool_model.outlooks.answer import Answer
from pool_model.outlooks.figures import find_outlook
from pool_model.records import Share
from pool_model.records.checked import unchecked_copy
from pool_model.scenario.model import Rule
from pool_model.scenario.pool import Pool
from pool_model.simulation.estimates import clear_change, proportion
from pool_model.support.arrays import Flags, Floats
from pool_model.support.checkpoint import Checkpoint, Paused, digest
from pool_model.support.rounding import round_up

_NO_BEARING = {"title", "currency", "notes", "view", "rules"}
# Accounts that are followed together, beyond two rules. Their histories travel with each request.
_MOST_ACCOUNTS = 100
_PROPOSED = Rule(name="proposed", kind="uniform")
_Reserve = Annotated[float, Field(ge=0, le=1e300)]


class MemberOutlook(NamedTuple):
    """One household's risk alone and under a rule, and the reserve that it then needs, if known."""

    alone: Share
    risk: Share
    reserve_needed: _Reserve | None


class RuleOutlook(NamedTuple):
    """The members under one rule, from so many histories."""

    members: tuple[MemberOutlook, ...]
    histories: Annotated[int, Field(ge=1, le=10**9)]

    @property
    def alone(self) -> Floats:
        return np.array([member.alone for member in self.members])

    @property
    def risks(self) -> Floats:
        return np.array([member.risk for member in self.members])

    @property
    def reserves_needed(self) -> Floats | None:
        """None if the acceptable risk is too small to be told from these histories."""
        needs = [member.reserve_needed for member in self.members]
        return None if None in needs else np.array(needs)


_OUTLOOK, _OUTLOOKS = TypeAdapter(RuleOutlook), TypeAdapter(list[RuleOutlook])


def clearly_higher(risks: Floats, than: Floats, histories: int) -> Flags:
    """Where the first risks are the higher by more than the luck of the draw."""
    sides = ([proportion(risk * histories, histories) for risk in side] for side in (than, risks))
    return np.array(list(map(clear_change, *sides))) > 0


def as_rule(matrix: Floats | Sequence[Sequence[float]], retention: float) -> Rule:
    """These shares as a rule to follow. Its name is never shown."""
    shares = tuple(map(tuple, np.clip(matrix, 0, 1).tolist()))
    return unchecked_copy(_PROPOSED, kind="matrix", matrix=shares, retention=retention)


def as_it_works_out(pool: Pool, rule: Rule) -> Rule:
    """The rule to compare with. If it leaves claims unpaid, that part is the claimant's loss."""
    matrix = pool.matrix(rule)
    is_short = short_claimants(pool.under(rule), matrix).any()
    return as_rule(left_to_claimants(matrix), rule.retention) if is_short else rule


class RuleOutlooks:
    """Follows one pool under any rules. The checkpoint keeps each one's result."""

    def __init__(self, pool: Pool, checkpoint: Checkpoint) -> None:
        self._pool, self._checkpoint = pool, checkpoint
        self._subject = digest(pool.scenario.model_dump_json(exclude=_NO_BEARING))
        # Of the histories under way when the time ran out, the part that is done.
        self.progress = 0.0
        self.at_once = max(_MOST_ACCOUNTS // pool.size, 2)

    def under(self, rules: Sequence[Rule]) -> list[RuleOutlook]:
        """Raises Paused until all are done, and InputError for work past a limit."""
        keys = [
            digest(self._subject, rule.model_dump_json(exclude={"name", "pinned"}))
            for rule in rules
        ]
        known = {key: outlook for key in keys if (outlook := self._recalled(key))}
        missing = {key: rule for key, rule in zip(keys, rules, strict=True) if key not in known}
        for first in range(0, len(missing), self.at_once):
            some = list(missing)[first : first + self.at_once]
            follow = partial(self._follow, [missing[key] for key in some])
            outlooks = self._checkpoint.step(_OUTLOOKS, some, follow)
            for key, outlook in zip(some, outlooks, strict=True):
                known[key] = self._checkpoint.keep(_OUTLOOK, key, outlook)
        return [known[key] for key in keys]

    def _recalled(self, key: str) -> RuleOutlook | None:
        outlook = self._checkpoint.recall(_OUTLOOK, key)
        return outlook if outlook and len(outlook.members) == self._pool.size else None

    def _follow(self, rules: list[Rule]) -> list[RuleOutlook]:
        scenario = unchecked_copy(self._pool.scenario, rules=tuple(rules))
        figures = find_outlook(scenario, with_members=True, checkpoint=self._checkpoint)
        if not figures.is_complete:
            self.progress = figures.histories / figures.histories_wanted
            raise Paused
        alone = [account.risk.value for account in figures.members()]

        def outlook(rule: int) -> RuleOutlook:
            members = (
                MemberOutlook(
                    own, each.risk.value, each.reserve_needed and round_up(each.reserve_needed)
                )
                for own, each in zip(alone, Answer(figures, rule).members, strict=True)
            )
            return RuleOutlook(tuple(members), figures.histories)

        return list(map(outlook, range(len(rules))))
