"""One random history: each member's account alone and pooled, under the same claims.

The balance at time t is reserve + income × t - payments until t, as in the first figure of Denuit,
Flores-Contró and Robert (2026).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.random import Generator

from pool_model.scenario.pool import Pool
from pool_model.simulation.bounds import check_size
from pool_model.simulation.claims import draw_claims
from pool_model.simulation.walk import ROUNDING
from pool_model.support.arrays import Flags, Floats, Indices
from pool_model.support.clock import check_deadline


@dataclass(frozen=True)
class Track:
    """One account: what it `paid` at each claim, and its balance just `after`.

    `ruin` is the first claim that leaves it below zero. The account runs on, in debt.
    """

    reserve: float
    paid: Floats
    after: Floats
    final: float
    ruin: int | None

    @property
    def before(self) -> Floats:
        return self.after + self.paid

    @property
    def lowest(self) -> float:
        return float(self.after.min(initial=self.reserve))

    @property
    def highest(self) -> float:
        return float(self.before.max(initial=max(self.reserve, self.final)))

    def only(self, kept: Indices) -> Self:
        """The same account at only the claims with these ascending numbers."""
        ruin = None if self.ruin is None else int(np.searchsorted(kept, self.ruin))
        return replace(self, paid=self.paid[kept], after=self.after[kept], ruin=ruin)


def follow(pool: Pool, member: int, time: Floats, paid: Floats, horizon: float) -> Track:
    """The account of one household that makes these payments."""
    check_deadline()
    reserve, income = float(pool.reserve[member]), float(pool.income[member])
    received = reserve + income * time
    after = received - np.cumsum(paid)
    red = after < -ROUNDING * received
    final = reserve + income * horizon - float(paid.sum())
    return Track(reserve, paid, after, final, int(red.argmax()) if red.any() else None)


@dataclass(frozen=True)
class History:
    """Claims in order of time, and the accounts of `members`, in that order.

    `source` is the claimant's row, or the number of rows for a common shock, whose `size` is the
    loss of the whole pool. `total` counts the claims, also those that `thinned` has left out.
    """

    horizon: float
    time: Floats
    source: Indices
    size: Floats
    members: tuple[int, ...]
    alone: tuple[Track, ...]
    pooled: tuple[Track, ...]
    total: int

    def thinned(self, most: int) -> Self:
        """About `most` of the claims, for a chart. Every balance that is kept stays exact.

        Kept are each account's ruin and, in each block of claims, its lowest balance and its
        largest payment.
        """
        count, tracks = len(self.time), (*self.alone, *self.pooled)
        if count <= most:
            return self
        width = -(-count // max(most // (2 * len(tracks)), 1))
        starts = np.arange(0, count, width)
        keep: Flags = np.zeros(count, dtype=bool)
        for track in tracks:
            for values in (track.after, -track.paid):
                padded = np.append(values, np.full(-count % width, np.inf))
                keep[starts + padded.reshape(-1, width).argmin(axis=1)] = True
            if track.ruin is not None:
                keep[track.ruin] = True
        kept = np.flatnonzero(keep)
        alone, pooled = (tuple(t.only(kept) for t in side) for side in (self.alone, self.pooled))
        time, source, size = self.time[kept], self.source[kept], self.size[kept]
        return replace(self, time=time, source=source, size=size, alone=alone, pooled=pooled)


def draw_history(
    rng: Generator, pool: Pool, matrix: Floats, horizon: float, members: Sequence[int] | None = None
) -> History:
    """One history of all members, or of those given. Of a group, one household is followed.

    The claims do not depend on the rule, the reserves, the contributions or the members followed,
    so one seed shows the same luck under each.
    """
    members = tuple(range(pool.size) if members is None else members)
    check_size(pool, horizon, len(members))
    claims = draw_claims(rng, pool, horizon, 1)
    real = claims.size > 0
    time, source, size = horizon * claims.clock[real], claims.source[real], claims.size[real]
    shock = source == pool.size
    followed = rng.random(len(time)) * np.append(pool.count, 1)[source] < 1
    alone, pooled = [], []
    for member in members:
        sharing = pool.baseline_households[member]
        part = (source == member) * (followed if sharing == 1 else 1 / sharing)
        own = np.where(shock, pool.exposure[member], part)
        alone.append(follow(pool, member, time, own * size, horizon))
        paid = pool.stake(member, matrix[member]).paid(source, size)
        pooled.append(follow(pool, member, time, paid, horizon))
    loss = np.where(shock, pool.count @ pool.exposure, 1) * size
    return History(horizon, time, source, loss, members, tuple(alone), tuple(pooled), len(time))
