"""How far the true rates and sizes are from those typed, in each history.

Each doubt is a factor on the rates or the amounts. A guess and a swing are gamma with mean 1.

Past claims leave open what their posterior does. N claims make a rate Gamma(N + ½)/N times its
estimate, by the prior of Jeffreys (1946). The ½ is shared among the rows, so that the fund's rate
is as sure as all its claims make it, however they are divided.

Amounts get one factor for the pool, 1/G, where G is gamma with mean 1 and the relative variance of
the estimate of the pool's mean claim. That is exact for gamma claims of a known shape. But few
claims also leave the shape open, and those that lack a large claim look both small and tame. So the
variance is widened, the more the larger it is. The constants for that were chosen on simulated
worlds, and benchmarks/calibration.py checks them on other records.
"""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from pool_model.outlooks.draws.luck import Luck, Use, branch, gamma, normals
from pool_model.outlooks.draws.sizes import ListedSizes
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats

# The scenario's keys, in the order in which the ladder of risks adds them.
Doubt = Literal["guess_error", "claims_seen", "period_swing", "cost_trend"]
_WIDENING = 6
_DAMPING = 4
# The chance scatter of small rows' means is in the typed pool already, and must not count twice.
# Under a long tail it partly makes up for spread that a fit to such rows misses. Listed amounts
# have no spread but their own.
_OVERLAP = {"exponential": 5, "gamma": 5, "weibull": 5, "lognormal": 2, "pareto": 2}
_RARER = 100  # times rarer than the rarest claim seen, beyond which a tail adds no doubt


class Factors(NamedTuple):
    """The true figures of some histories, as multiples of those typed."""

    rate: Floats  # by period, source and history
    size: Floats  # by source and history

    def of(self, histories: slice) -> "Factors":  # untranslated: a type
        return Factors(self.rate[..., histories], self.size[..., histories])


class Doubts:
    """Draws factors for the rows and then the shock. `active` lists the pool's doubts."""

    def __init__(self, pool: Pool, sizes: Sequence[ListedSizes]) -> None:
        scenario = self._scenario = pool.scenario
        counts = [member.claims_seen for member in scenario.members]
        self._guessed = np.array([*(count is None for count in counts), True])
        self._fitted = np.flatnonzero(~self._guessed[:-1] & (pool.losses > 0))
        has_guess = pool.losses[self._guessed[:-1]].any() or pool.shock_rate * pool.exposure.any()
        has: dict[Doubt, object] = {
            "guess_error": scenario.guess_error and has_guess,
            "claims_seen": len(self._fitted),
            "period_swing": scenario.period_swing and pool.losses.any(),
            "cost_trend": scenario.cost_trend,
        }
        self.active = [doubt for doubt, present in has.items() if present]
        seen = np.array([counts[row] for row in self._fitted], float)
        expected = (pool.count * pool.claim_rate)[self._fitted]
        self._seen = scenario.records.evidence(seen, expected)[:, None]
        self._weights = pool.losses[self._fitted] / (pool.losses[self._fitted].sum() or 1)
        total = float(self._seen.sum())
        spreads = np.array([_spread(sizes[row], total) for row in self._fitted.tolist()])
        self._mean_variance = spreads / np.maximum(self._seen[:, 0], 1)
        self._pool_variance = self._variance_of_mean(pool, spreads) if len(spreads) else 0.0

    def _variance_of_mean(self, pool: Pool, spreads: Floats) -> float:
        """That of G. The same claims give about the same, however they are divided into rows."""
        rows, weights = self._fitted, self._weights
        variance = float(weights**2 @ self._mean_variance)
        means, numbers = pool.mean_claim[rows], (pool.count * pool.claim_rate)[rows]
        scatter = float(weights @ means * numbers.sum() / (numbers @ means)) - 1
        by_chance = float((weights * (1 - weights)) @ self._mean_variance)
        overlap = [_OVERLAP.get(pool.scenario.members[row].severity.family, 0) for row in rows]
        twice = max(min(scatter, by_chance), 0) * float(weights @ overlap)
        variance /= 1 + _DAMPING * variance + twice
        # Claims that hardly vary are unlikely to hide a long tail.
        widening = _WIDENING * min(float(weights @ spreads), 1)
        return min(variance * (1 + widening * math.sqrt(variance)), 0.5)

    def draw(self, luck: Luck, periods: int) -> list[Factors]:
        """The factors as typed, and after each active doubt but the trend, which is not drawn."""
        rate = size = np.ones((len(self._guessed), len(luck.numbers)))
        rungs = [(rate, size)]
        if "guess_error" in self.active:
            guess = luck.even_gamma(Use.GUESS, self._scenario.guess_error**2)
            rate = np.where(self._guessed[:, None], guess, rate)
            rungs.append((rate, size))
        if "claims_seen" in self.active:
            rate, size = rate.copy(), size.copy()
            rate[self._fitted] = self._rates(luck)
            size[self._fitted] = self._pool_size(luck) * self._own_sizes(luck)
            rungs.append((rate, size))
        if "period_swing" in self.active:
            rungs.append((rate * self._swings(luck, periods), size))
        shape = (periods, *size.shape)
        return [Factors(np.broadcast_to(rate, shape), size) for rate, size in rungs]

    def _rates(self, luck: Luck) -> Floats:
        """By fitted row and history, the factor on the rate that its claims leave open."""
        mean = 1 + 0.5 / float(self._seen.sum())
        bits = branch(luck.bits(Use.OWN_RATE), self._fitted[:, None])
        return mean * gamma(bits, 1 / (mean * self._seen))

    def _pool_size(self, luck: Luck) -> Floats:
        """By history, the factor 1/G on the amounts of all fitted rows."""
        return 1 / luck.even_gamma(Use.POOL_SIZE, self._pool_variance)

    def _own_sizes(self, luck: Luck) -> Floats:
        """By fitted row and history, its own doubt, which leaves the fund's mean claim alone."""
        spread = np.sqrt(np.log1p(self._mean_variance))[:, None]
        own = np.exp(spread * normals(branch(luck.bits(Use.OWN_SIZE), self._fitted[:, None]), 1)[0])
        return np.asarray(own / (self._weights @ own))

    def _swings(self, luck: Luck, periods: int) -> Floats:
        """By period, source and history, the factor on the rate from good and bad periods.

        A swing that was measured on a few periods is itself in doubt, and so is their mean.
        """
        variance: Floats | float = self._scenario.period_swing**2
        seen = self._scenario.periods_seen
        bits = branch(luck.bits(Use.SWING), np.arange(2 + periods)[:, None])
        factors = np.ones((periods, len(self._guessed), len(luck.numbers)))
        if seen and len(self._fitted):
            if seen >= 2:
                # The periods' relative variance is the swing's and chance's, and is χ².
                chance = seen / self._seen.sum()
                counts = (variance + chance) / gamma(bits[0], 2 / (seen - 1))
                variance = np.clip(counts - chance, 0, 4)
            factors[:, self._fitted] = gamma(bits[1], variance / max(seen, 1))
        factors[:, :-1] *= gamma(bits[2:], variance)[:, None]
        return factors


def _spread(sizes: ListedSizes, seen: float) -> float:
    """The squared coefficient of variation, but for claims far too rare to have been seen."""
    cap = sizes.amounts[np.searchsorted(sizes.at_least[1:-1], 1 / (_RARER * seen))]
    capped = np.minimum(sizes.amounts, cap)
    return max(float(sizes.chances @ capped**2 / (sizes.chances @ capped) ** 2) - 1, 0)
