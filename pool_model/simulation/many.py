"""Monte Carlo simulation of a pool, in batches that each take a fraction of a second.

The risk of ruin within a horizon is estimated as the part of many independent histories in which
the balance falls below zero: see Asmussen and Albrecher (2010), Ruin Probabilities. `claims` draws
the histories, `walk` follows each account through them, a `Tally` keeps the counts, and `estimates`
turns those into figures. A `side` is ALONE or POOLED.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

import numpy as np
from numpy.random import Generator

from pool_model.language.messages import tr
from pool_model.scenario.account import Account
from pool_model.scenario.pool import Pool
from pool_model.simulation import bounds
from pool_model.simulation.claims import DrawnClaims, draw_claims
from pool_model.simulation.estimates import Bins, Distribution, Estimate, mean_fraction, proportion
from pool_model.simulation.tally import ALONE, FAN_STEPS, POOLED, Histogram, Tally
from pool_model.simulation.walk import Payments, SurplusPaths, Timeline
from pool_model.support.arrays import Floats
from pool_model.support.clock import check_deadline
from pool_model.support.errors import InputError

_BATCH = 2_500_000  # claims in one request
_CHUNK = 160_000  # claims in memory at once
# Balances and yearly payments cost work even where there is no claim. A batch counts this many.
_SAMPLED = 5_000
# Past this many ruins in a batch, the bins' width limits the accuracy, so no more are measured.
_ENOUGH_RUINS = 10_000
_FAN = np.arange(1, FAN_STEPS + 1) / FAN_STEPS

_Draws = dict[tuple[int, int, int], list[Floats]]  # by side, row and measure


def _bins(account: Account, horizon: float) -> list[Bins]:
    """The bins of each `Histogram`."""

    def payments(time: float) -> Bins:
        # No sum of payments has a smaller standard deviation than this.
        spread = account.mean_payment * math.sqrt(account.payment_rate.sum() * time)
        return Bins(account.outgo * time, spread / 4 or 1)

    duration = Bins(0, min(horizon, 10 / (account.payment_rate.sum() or 1)) / 20, horizon)
    money = Bins(0, account.mean_payment / 20)
    return [duration, money, money, duration, payments(1), *map(payments, horizon * _FAN)]


def _patterns(factors: Floats) -> list[tuple[Floats, dict[int, float]]]:
    """Groups the rows that are multiples of one pattern: the pattern, and each row's multiple."""
    groups: dict[bytes, tuple[Floats, dict[int, float]]] = {}
    for row, own in enumerate(factors):
        pattern = own / (own.max() or 1)
        with np.errstate(divide="ignore"):
            key = (np.log(pattern).round(12) + 0.0).tobytes()
        groups.setdefault(key, (pattern, {}))[1][row] = float(own.max())
    return list(groups.values())


@dataclass(frozen=True)
class AccountStatistics:
    """The simulated results of one account. `drawn` has the distribution of each `Histogram`."""

    reserve: float
    income: float
    times: Floats
    share_in_red: Estimate
    drawn: list[Distribution]

    def balance(self, level: float) -> list[Estimate] | None:
        """At time 0 and each of `times`, the balance that this part of the histories is under."""
        line = [Estimate(self.reserve, self.reserve, self.reserve)]
        for time, paid in zip(self.times.tolist(), self.drawn[Histogram.FAN :], strict=True):
            if (quantile := paid.quantile(1 - level)) is None:
                return None
            line.append(quantile.scaled(-1, self.reserve + self.income * time))
        return line


class Simulation:
    """Simulates a pool under one rule. Start from `empty`, and `advance` until all are tallied.

    It draws `histories` histories: as many as were asked for, or as MAX_CLAIMS allows. Every row's
    risk is counted; the `watched` rows get distributions too.
    """

    def __init__(
        self, pool: Pool, matrix: Floats, horizon: float, histories: int, watched: Sequence[int]
    ) -> None:
        bounds.check_size(pool, horizon, pool.size)
        bounds.checked_histories(histories)
        if len(watched) > bounds.MAX_WATCHED:
            raise InputError(
                tr("At most {most} members can be shown at once.", most=bounds.MAX_WATCHED)
            )
        self.pool, self.horizon, self.watched = pool, horizon, tuple(watched)
        self.claims_per_history = bounds.claims_per_history(pool, horizon)
        claims = max(self.claims_per_history, 1)
        work = claims * bounds.weight(pool.size)
        self.histories = min(histories, max(int(bounds.MAX_CLAIMS / work), bounds.MIN_HISTORIES))
        self._batch, self._chunk = max(int(_BATCH / work), 1), max(int(_CHUNK / claims), 1)
        self._stakes = pool.stakes(matrix)
        self._patterns = _patterns(np.array([stake.factors for stake in self._stakes]))
        self._bins = {
            (side, row): _bins(account, horizon)
            for row in watched
            for side, account in enumerate([pool.alone(row), pool.pooled(row, matrix[row])])
        }

    def empty(self) -> Tally:
        return Tally.empty(self.pool.size, len(self.watched))

    def advance(self, tally: Tally, seed: int) -> Tally:
        """The tally after one more batch. It depends on the seed alone, not on who computes it."""
        # Once so large a block has been freed, glibc keeps freed memory for the next chunk, where
        # it would hand it back and fault it in again. That saves a quarter of the time.
        np.empty(3_000_000)
        rng = np.random.default_rng([seed, tally.histories])
        batch, wanted = self.empty(), min(self._batch, self.histories - tally.histories)
        draws: _Draws = defaultdict(list)
        while batch.histories < wanted:
            self._add_chunk(rng, batch, draws, min(self._chunk, wanted - batch.histories))
        for (side, row, measure), values in draws.items():
            counts = self._bins[side, row][measure].count(np.concatenate(values))
            batch.counts[side, self.watched.index(row), measure] = counts
        return tally + batch

    def risk(self, tally: Tally, side: int, row: int) -> Estimate:
        """The risk of ruin within the horizon, for one household of the row."""
        return proportion(*tally.ruined[side, row].tolist())

    def anyone(self, tally: Tally, side: int) -> Estimate:
        """The chance that at least one household of the pool is ruined."""
        return proportion(*tally.anyone[side].tolist())

    def figures(self, tally: Tally, side: int, row: int) -> AccountStatistics:
        """The distributions of one household of a watched row, from the histories so far."""
        place = self.watched.index(row)
        drawn = list(map(Distribution, self._bins[side, row], tally.counts[side, place]))
        reserve, income = float(self.pool.reserve[row]), float(self.pool.income[row])
        in_red = mean_fraction(*tally.red[side, place].tolist())
        return AccountStatistics(reserve, income, self.horizon * _FAN, in_red, drawn)

    def _add_chunk(self, rng: Generator, tally: Tally, draws: _Draws, histories: int) -> None:
        pool = self.pool
        claims = draw_claims(rng, pool, self.horizon, histories)
        shared = cache(lambda: Timeline(claims.clock, self.horizon))

        def due(clock: Floats, paid: Floats) -> Payments:
            line = shared() if clock is claims.clock else Timeline(clock, self.horizon)
            return Payments(line, paid)

        anyone = np.zeros((2, histories), dtype=bool)
        for paid, parts in self._pooled_payments(claims):
            payments = due(*paid)
            for row, part in parts.items():
                paths = SurplusPaths(payments, pool.reserve[row], pool.income[row], part)
                anyone[POOLED, paths.ruined] = True
                self._count(tally, draws, POOLED, row, paths, histories)
        for row in range(pool.size):
            payments = due(*self._households(rng, claims, row, histories))
            paths = SurplusPaths(payments, pool.reserve[row], pool.income[row])
            anyone[ALONE, paths.ruined % histories] = True
            # Households that share shocks are not independent draws, so only the first counts.
            shocked = pool.exposure[row] and pool.shock_rate
            independent = 1 if shocked else int(pool.count[row] / pool.baseline_households[row])
            self._count(tally, draws, ALONE, row, paths, histories * independent)
        tally.anyone[:, 0] += anyone.sum(axis=1)
        tally.anyone[:, 1] += histories

    def _pooled_payments(
        self, claims: DrawnClaims
    ) -> Iterator[tuple[tuple[Floats, Floats], dict[int, float]]]:
        """A clock and payments, with the rows that pay a multiple of them, until all have paid."""
        if self.pool.retention:
            return ((claims.paid_by(stake), {stake.member: 1.0}) for stake in self._stakes)
        return ((claims.paid(pattern), parts) for pattern, parts in self._patterns)

    def _households(
        self, rng: Generator, claims: DrawnClaims, row: int, histories: int
    ) -> tuple[Floats, Floats]:
        """The clock and payments of a row's households alone, one household after another.

        Households in their group's own fund all fare alike, so one stands for all.
        """
        count, exposure = int(self.pool.count[row]), self.pool.exposure[row]
        own, shocks = claims.places[row], claims.places[-1]
        if count == self.pool.baseline_households[row]:
            return claims.paid(np.append(np.eye(1, self.pool.size, row) / count, exposure))
        household = rng.integers(count, size=len(own), dtype=np.uint32)
        clock = claims.clock.take(own) + float(histories) * household
        if count < 2**16:
            # Small integers sort in a pass or two, and a stable sort keeps the order of time.
            order = np.argsort(household.astype(np.min_scalar_type(count)), kind="stable")
        else:
            order = np.argsort(clock)
        clock, paid = clock.take(order), claims.size.take(own).take(order)
        if exposure and len(shocks):
            clock = np.append(clock, histories * np.arange(count)[:, None] + claims.clock[shocks])
            paid = np.append(paid, np.tile(exposure * claims.size[shocks], count))
            order = np.argsort(clock, kind="stable")  # which only has to merge two runs
            clock, paid = clock.take(order), paid.take(order)
        return clock, paid

    def _count(
        self, tally: Tally, draws: _Draws, side: int, row: int, paths: SurplusPaths, histories: int
    ) -> None:
        """Add the first `histories` paths to the tally, and to the draws yet to be binned."""
        check_deadline()
        ruined, counted = tally.ruined[side, row].tolist()
        tally.ruined[side, row] += np.searchsorted(paths.ruined, histories), histories
        if row not in self.watched or ruined >= _ENOUGH_RUINS:
            return
        place, ruins = self.watched.index(row), paths.ruins(histories)
        part = ruins.in_red / self.horizon
        tally.red[side, place] += part.sum(), np.square(part).sum(), histories
        measured = list(ruins)
        if (sampled := min(histories, _SAMPLED - counted)) > 0:
            # Periods are independent too, wherever the ends of histories fall among them.
            periods = min(int(sampled * self.horizon), 5 * sampled)
            measured.append(paths.paid_in(periods, 1 / self.horizon))
            steps = paths.paid_in(sampled * FAN_STEPS, 1 / FAN_STEPS).reshape(sampled, FAN_STEPS)
            measured.extend(accumulate(steps.T))
        for measure, values in enumerate(measured):
            draws[side, row, measure].append(values)
