"""Step 2: what each account pays in each history. Start at `ClaimDraws`.

`luck` has the random numbers, `doubts` draws how far off the pool's figures are, `sizes` puts claim
sizes into one form, and `totals` draws what is then claimed in each part of a period. `layers`
finds the part of that above a retention. A source of claims is a row of members or, last, the
common shock. Payments are handed on as running totals.

The fund pays the sum of what the sources claim, whether or not the members are followed. Only in a
large pool are its claims drawn as one, so that its figures alone are quick to find.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pool_model.outlooks.calendar import running_total
from pool_model.outlooks.draws.doubts import Doubts, Factors
from pool_model.outlooks.draws.luck import Luck, Use, branch
from pool_model.outlooks.draws.sizes import ListedSizes, listed_sizes
from pool_model.outlooks.draws.totals import TotalsSampler
from pool_model.outlooks.projection import Projection
from pool_model.scenario.sharing import Stake, paid_of_totals
from pool_model.simulation.claims import source_rates
from pool_model.support.arrays import Flags, Floats

# A pool is large if it has more rows than this, and more totals than this in a history.
_FEW_ROWS, _FEW_TOTALS = 3, 3600


class FundDraw(NamedTuple):
    """Some histories of the whole fund. Payments are by part and history."""

    # With today's households: as typed, and then with each doubt added in turn.
    unplanned: list[Floats]
    # With every doubt, and the plan's households.
    paid: Floats


class MemberDraw(NamedTuple):
    """Some histories of the members, alone or under one rule."""

    paid: Floats  # by part, row and history, for one of today's households
    fund_paid: Floats  # by part and history: the same claims in all, as a reinsurer sees them


class ClaimDraws:
    """Draws the claims of one pool, and splits them among its accounts.

    What the fund has `claimed` is by part and history, for each part by itself at today's prices.
    """

    def __init__(self, projection: Projection) -> None:
        self._projection, self._pool = projection, projection.pool
        self._calendar, rows = projection.calendar, projection.pool.size
        self.is_large = rows > _FEW_ROWS and rows * self._calendar.parts > _FEW_TOTALS
        self._growth = projection.growth[self._calendar.period_of, None, None]
        self._rates = source_rates(self._pool)
        self._has_shock = bool(self._rates[-1])
        self._all_exposed = float(self._pool.count @ self._pool.exposure)

    def claimed_as_one(self, luck: Luck, factors: Factors, grown: bool = True) -> Floats:
        """What the fund has claimed, without a total for each row."""
        grown = grown and self._projection.grows
        claimed = self._claims(self._grown_fund if grown else self._todays_fund, luck, factors)
        if self._has_shock:
            growth = self._growth if grown else 1
            claimed += self._all_exposed * growth * self._shocks(luck, factors)
        return claimed[:, 0]

    def by_source(
        self, luck: Luck, factors: Factors, as_one: Floats | None
    ) -> tuple[Floats, Iterator[MemberDraw]]:
        """What the fund has claimed, and the members: alone, and then under each rule.

        A large pool passes what it has drawn `as_one`.
        """
        totals, shocks = self._claims(self._each_row, luck, factors), None
        claimed = totals.sum(axis=1)
        if self._has_shock:
            shocks = self._shocks(luck, factors)
            totals = np.concatenate([totals, self._growth * shocks], axis=1)
            claimed += self._all_exposed * totals[:, -1]

        def members() -> Iterator[MemberDraw]:
            by_source, fund_paid = self._so_far(totals), self._so_far(claimed.copy())
            yield MemberDraw(self._alone(luck, factors, by_source, shocks), fund_paid)
            even_paid = fund_paid if as_one is None else self._so_far(as_one.copy())
            shared, last = by_source, 0.0
            for stakes, even in self._rules:
                if even is not None:
                    # The same part of every claim is that part of the fund's.
                    yield MemberDraw(even * even_paid[:, None], even_paid)
                    continue
                if (retention := stakes[0].retention) != last:
                    shared, last = self._shared(luck, factors, by_source, retention), retention
                yield MemberDraw(paid_of_totals(stakes, by_source, shared), fund_paid)

        return claimed if as_one is None else as_one, members()

    def fund(self, luck: Luck, rungs: list[Factors], claimed: Floats) -> FundDraw:
        """The fund's payments, from what it has claimed with the factors of the last rung."""
        todays = [self.claimed_as_one(luck, factors, grown=False) for factors in rungs[:-1]]
        grows = self._projection.grows
        todays.append(self.claimed_as_one(luck, rungs[-1], grown=False) if grows else claimed)
        unplanned = [running_total(each.copy()) for each in todays]
        if "cost_trend" in self.doubts.active:
            unplanned.append(self._so_far(todays[-1]))
        return FundDraw(unplanned, self._so_far(claimed) if grows else unplanned[-1])

    def _alone(
        self, luck: Luck, factors: Factors, by_source: Floats, shocks: Floats | None
    ) -> Floats:
        """What a household of each row pays outside the pool."""
        pool, as_row = self._pool, self._alone_as_row
        if as_row.all():
            paid = by_source[:, : pool.size] * (1 / pool.count[:, None])
        else:
            paid = self._so_far(self._claims(self._lone_households, luck, factors))
            paid[:, as_row] = by_source[:, : pool.size][:, as_row] * (1 / pool.count[as_row, None])
        if shocks is not None:
            shock = by_source[:, -1:] if as_row.all() else self._so_far(shocks)
            paid += pool.exposure[:, None] * shock
        return np.asarray(paid)

    def _shared(self, luck: Luck, factors: Factors, by_source: Floats, retention: float) -> Floats:
        """Of what each source has claimed so far, the part that is shared. Shocks all are."""
        if not retention:
            return by_source
        # The retention stays as typed, so at today's prices it falls as they rise.
        todays = retention / self._projection.prices
        shared = self._so_far(self._claims(self._each_row, luck, factors, todays))
        return np.concatenate([shared, by_source[:, -1:]], axis=1) if self._has_shock else shared

    def _claims(
        self, sampler: TotalsSampler, luck: Luck, factors: Factors, retention: Floats | None = None
    ) -> Floats:
        bits = branch(luck.bits(Use.CLAIMS), np.arange(self._pool.size)[:, None])
        return sampler.draw(bits, Factors(factors.rate[:, :-1], factors.size[:-1]), retention)

    def _shocks(self, luck: Luck, factors: Factors) -> Floats:
        """For an exposure of 1. More households make shocks larger, and no more frequent."""
        own = Factors(factors.rate[:, -1:], factors.size[-1:])
        return self._shock.draw(luck.bits(Use.SHOCKS)[None], own)

    def _so_far(self, totals: Floats) -> Floats:
        """Turns totals into running totals at the prices of each period, in place."""
        if "cost_trend" in self.doubts.active:
            prices = self._projection.prices[self._calendar.period_of]
            totals *= prices.reshape(-1, *[1] * (totals.ndim - 1))
        return running_total(totals)

    @cached_property
    def doubts(self) -> Doubts:
        return Doubts(self._pool, self._sizes)

    @cached_property
    def _sizes(self) -> list[ListedSizes]:
        return list(listed_sizes(member.severity for member in self._pool.scenario.members))

    @cached_property
    def _shock(self) -> TotalsSampler:
        shock = self._pool.scenario.common_shock
        assert shock is not None
        own = ListedSizes.of(shock.severity)
        of_mean_one = replace(own, amounts=own.amounts / shock.severity.claim_mean)
        return TotalsSampler(self._calendar, [of_mean_one], self._rates[-1:], together=False)

    @cached_property
    def _todays_fund(self) -> TotalsSampler:
        return TotalsSampler(self._calendar, self._sizes, self._rates[:-1], together=True)

    @cached_property
    def _grown_fund(self) -> TotalsSampler:
        growth = self._projection.growth
        return TotalsSampler(self._calendar, self._sizes, self._rates[:-1], True, growth)

    @cached_property
    def _each_row(self) -> TotalsSampler:
        growth = self._projection.growth
        return TotalsSampler(self._calendar, self._sizes, self._rates[:-1], False, growth)

    @cached_property
    def _lone_households(self) -> TotalsSampler:
        """Draws the claims of one household, for each row whose "alone" is not the whole row."""
        rates = self._pool.claim_rate * ~self._alone_as_row
        return TotalsSampler(self._calendar, self._sizes, rates, together=False)

    @cached_property
    def _alone_as_row(self) -> Flags:
        """The rows whose households still share among themselves when they are "alone"."""
        if self._projection.grows and self._pool.scenario.baseline == "household":
            return np.zeros(self._pool.size, bool)  # Even a row of one grows, and it does not.
        return np.asarray(self._pool.baseline_households == self._pool.count)

    @cached_property
    def _rules(self) -> list[tuple[list[Stake], Floats | None]]:
        """Each rule's stakes, and by row the part that a household pays if it is always one."""
        pool, rules = self._pool, []
        for rule in pool.scenario.rules:
            stakes = pool.under(rule).stakes(pool.matrix(rule))
            parts = np.array([stake.factors[:-1] for stake in stakes])
            is_even = not rule.retention and (np.ptp(parts, axis=1) <= 1e-12 * parts[:, 0]).all()
            rules.append((stakes, parts[:, :1] if is_even else None))
        return rules
