"""A list of claims, matched to a pool's members and cut to the period under review.

Every claim of the list is either in the ledger, or accounted for in what it sets aside.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pool_model.claims.claim_list import Claims
from pool_model.claims.member_names import spelling_key
from pool_model.claims.time_observed import months_in, periods_in
from pool_model.language.messages import Message
from pool_model.language.phrases import quote
from pool_model.language.units import PERIODS_IN_YEAR, period_named
from pool_model.records import refuse
from pool_model.review.cover import Cover, apply_cover, check_currency
from pool_model.review.period import Span, observed
from pool_model.scenario.model import Scenario
from pool_model.support.arrays import Flags, Floats, Indices
from pool_model.support.errors import InputError
from pool_model.tables.sheet import match_key

_BACKWARDS = Message("The period must not end before it starts.")
_NO_DATES = Message("These claims have no dates, so no period can be chosen among them.")
_STRANGERS = Message(
    "No claim is from a member of this pool: the file has {claimant}, and the pool has {member}."
)


@dataclass(frozen=True)
class Terms:
    """What the user has said of a list of claims.

    Attributes:
        months: The time that the whole list covers, or None to go by its dates.
        first, last: The first and last day under review, in days since 1970. None is the list's.
        currency: That of the amounts, in place of the list's own. Blank leaves the list's.
        members: For a name in the list, the member that it stands for.
        are_losses: Whether the amounts are whole losses, with no deductible taken off yet.
        capped: Whether an amount above the ceiling is cut to it. Otherwise it counts as paid.
    """

    months: float | None = None
    first: int | None = None
    last: int | None = None
    currency: str = ""
    members: Mapping[str, str] = field(default_factory=dict)
    are_losses: bool = False
    capped: bool = False


def member_rows(scenario: Scenario, names: Sequence[str], chosen: Mapping[str, str]) -> Indices:
    """The member row of each name, or -1.

    Case, spacing, accents and punctuation count only where they tell two members apart.
    """
    lookups = []
    for key in (str, match_key, spelling_key):
        rows: dict[str, int] = {}
        for row, member in enumerate(scenario.members):
            rows[key(member.name)] = -1 if key(member.name) in rows else row
        lookups.append((key, rows))

    def row_of(name: str) -> int:
        return next((rows[key(name)] for key, rows in lookups if key(name) in rows), -1)

    return np.array([row_of(chosen.get(name) or name) for name in names], np.intp)


class Ledger:
    """The claims that count in a review. Raises InputError if the list cannot be this pool's.

    Attributes:
        whole: The time that the whole list covers, or None without dates.
        span: The time under review, or None without dates.
        periods: Its length, in the pool's periods. One that nothing tells is a year.
        name_rows: The member row of each of the list's names, or -1.
        used: Which claims of the list count.
        outside, strangers, unplaced: Which do not: those of another time, those of the period that
            are no member's, and those with no date where the period is only a part of the list.
        undated: Which count though they have no date, as the period covers the whole list.
        row, count, cover: For each claim that counts, its member, how many claims it adds up, and
            what a deductible and the ceiling take off.
    """

    def __init__(self, scenario: Scenario, claims: Claims, terms: Terms | None = None) -> None:
        self.scenario, self.claims, self.terms = scenario, claims, (terms := terms or Terms())
        self.name_rows = member_rows(scenario, claims.names, terms.members)
        if (self.name_rows < 0).all():
            claimant, member = quote(claims.names[0]), quote(scenario.members[0].name)
            raise refuse(_STRANGERS(claimant=claimant, member=member), "join")
        check_currency(scenario, terms.currency or claims.currency)
        self.whole = observed(claims, terms.months)
        self.span = self._span()
        self.periods = self._periods()

        rows = self.name_rows[claims.member]
        self.outside = blank = np.zeros(len(rows), bool)
        if self.span and claims.day is not None:
            blank = np.isnan(claims.day)
            self.outside = (claims.day < self.span[0]) | (claims.day >= self.span[1])
        self.strangers: Flags = (rows < 0) & ~self.outside
        self.unplaced: Flags = blank & (rows >= 0) & self.outside.any()
        self.used: Flags = ~(self.outside | self.strangers | self.unplaced)
        self.undated: Flags = blank & self.used
        self.row: Indices = rows[self.used]
        self.count: Indices = self._counts[self.used]
        listed = claims.amount[self.used]
        self.cover: Cover = apply_cover(scenario, self.row, listed, self.count, terms.are_losses)

    def _span(self) -> Span | None:
        first, last = self.terms.first, self.terms.last
        if first is None and last is None:
            return self.whole
        if (whole := self.whole or self.claims.span) is None or self.claims.day is None:
            raise InputError(_NO_DATES())
        span = whole[0] if first is None else first, whole[1] if last is None else last + 1
        if span[1] <= span[0]:
            raise InputError(_BACKWARDS())
        return span

    def _periods(self) -> float:
        period = period_named(self.scenario.period) or "year"
        if self.span:
            return periods_in(self.span, period)
        return self.months / 12 * PERIODS_IN_YEAR[period]

    @cached_property
    def _counts(self) -> Indices:
        counts = self.claims.count
        return np.ones(len(self.claims.amount), np.intp) if counts is None else counts.clip(min=1)

    @cached_property
    def amount(self) -> Floats:
        """What was paid on each claim that counts."""
        if self.terms.capped:
            return self.cover.paid
        return np.asarray(self.claims.amount[self.used] - self.cover.deducted)

    @cached_property
    def places(self) -> Indices:
        """Where in the list each claim that counts stands."""
        return np.flatnonzero(self.used)

    @cached_property
    def of_member(self) -> list[Indices]:
        """For each member, which of the claims that count are theirs."""
        ends = np.bincount(self.row, minlength=len(self.scenario.members)).cumsum()
        return np.split(np.argsort(self.row, kind="stable"), ends[:-1])

    def by_member(self, values: Floats | Indices) -> list[float]:
        """Each member's sum of these values, of which there is one for each claim that counts."""
        return [math.fsum(values[own].tolist()) for own in self.of_member]

    def total(self, claims: Flags) -> tuple[int, float]:
        """The number and the amount of some claims of the list."""
        return int(self._counts[claims].sum()), math.fsum(self.claims.amount[claims].tolist())

    @property
    def unknown(self) -> list[str]:
        """The names that are no member's, of the claims in the period."""
        return [self.claims.names[at] for at in np.unique(self.claims.member[self.strangers])]

    @property
    def months(self) -> float:
        """The length of the time under review."""
        return months_in(self.span) if self.span else self.terms.months or 12.0

    @property
    def was_learnt(self) -> bool:
        """Whether the pool's figures rest on claims of some of these days."""
        first, end = self.span or (0, 0)
        return any(a < end and first < b for a, b in self.scenario.records.spans if self.span)

    @property
    def currency(self) -> str:
        """The pool's, or else the list's."""
        return self.scenario.currency or self.terms.currency or self.claims.currency
