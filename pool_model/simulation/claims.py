"""Draws the claims of a whole pool, for histories that are laid end to end on one clock.

A Poisson process has independent increments, so [0, 1), [1, 2), … are independent histories. Given
their number, its times are sorted uniform draws: see Rolski, Schmidli, Schmidt and Teugels (1999),
Stochastic Processes for Insurance and Finance. So drawing all histories as one process needs no
loop over them, no padding and no sorting.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pool_model.scenario.pool import Pool
from pool_model.scenario.sharing import Stake
from pool_model.simulation.sizes import draw_sizes, pick
from pool_model.simulation.walk import running_total
from pool_model.support.arrays import Floats, Indices


@dataclass(frozen=True)
class DrawnClaims:
    """Claims in order of time. The source after the last member row is the common shock.

    The whole part of `clock` numbers the history, and the rest is the part of the horizon gone by.
    A shock's `size` has mean 1. `places` lists each source's claims, and `counts` counts them.
    """

    clock: Floats
    source: Indices
    size: Floats
    places: list[Indices]
    counts: Indices

    def paid(self, factors: Floats) -> tuple[Floats, Floats]:
        """The clock and the payments of an account that pays so much of each source's claims.

        Where that spares work, the claims that it has no part in are left out.
        """
        sources = np.flatnonzero(factors)
        clock, source, size = self.clock, self.source, self.size
        if len(sources) == 1:
            kept = self.places[sources[0]]
            return clock.take(kept), factors[sources[0]] * size.take(kept)
        if 2 * self.counts.take(sources).sum() < len(clock):
            kept = np.flatnonzero((factors > 0).take(source))
            clock, source, size = clock.take(kept), source.take(kept), size.take(kept)
        paid = factors.take(source, mode="clip")
        paid *= size
        return clock, paid

    def paid_by(self, stake: Stake) -> tuple[Floats, Floats]:
        """The same for a household under a retention, which has no part in most claims."""
        kept = np.flatnonzero(stake.has_part(self.source, self.size))
        return self.clock.take(kept), stake.paid(self.source.take(kept), self.size.take(kept))


def source_rates(pool: Pool) -> Floats:
    """Claims in a period from each row, and then common shocks."""
    return np.append(pool.count * pool.claim_rate, pool.shock_rate * pool.exposure.any())


def draw_claims(rng: Generator, pool: Pool, horizon: float, histories: int) -> DrawnClaims:
    """All claims and common shocks of the pool, in so many histories of one horizon each."""
    rates = source_rates(pool)
    count = int(rng.poisson(rates.sum() * horizon * histories))
    # Given their number, the times are sorted uniform draws: scaled sums of exponential ones.
    sums = running_total(rng.standard_exponential(count + 1))
    clock = sums[1:-1]
    clock *= histories * (1 - 1e-15) / sums[-1]
    source = pick(rng, rates, count)
    places = [np.flatnonzero(source == number) for number in range(len(rates))]

    size = np.empty(count)
    for member, own in zip(pool.scenario.members, places, strict=False):
        size[own] = draw_sizes(rng, member.severity, len(own))
    if shock := pool.scenario.common_shock:
        drawn = draw_sizes(rng, shock.severity, len(places[-1]))
        size[places[-1]] = drawn / shock.severity.claim_mean
    return DrawnClaims(clock, source.astype(np.intp), size, places, np.array([*map(len, places)]))
