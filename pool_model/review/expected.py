"""Actual claims against expected ones: is the gap more than luck and the stated doubt explain?

This is a Monte Carlo test. The period is drawn H times as the outlook would draw it, with the
pool's doubts and shocks. A figure is unusual if it lies beyond the kth lowest or highest draw,
which a figure from the same law does with a chance of at most k/(H + 1) on each side.

The fund has two figures, the number and the amount, and they share a false-alarm rate of 5%. The
members share another 5% among all of theirs, by Bonferroni's inequality. Without that, a pool of
twenty would see a false alarm nearly every year.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from pool_model.fitting.update import paying_chance
from pool_model.outlooks.calendar import Calendar
from pool_model.outlooks.draws.doubts import Doubts, Factors
from pool_model.outlooks.draws.luck import Luck, Use, branch
from pool_model.outlooks.draws.sizes import ListedSizes, listed_sizes
from pool_model.outlooks.draws.totals import TotalsSampler
from pool_model.outlooks.projection import Projection
from pool_model.review.ledger import Ledger
from pool_model.scenario.model import Scenario
from pool_model.support.arrays import Floats
from pool_model.support.clock import check_deadline

FALSE_ALARMS = 0.05
# Enough for the largest pool to have a k of 1.
_DRAWS = 20_000
_AT_ONCE = 200_000  # figures
# The swings of more periods than this average out.
_MOST_SWINGS = 60
_MOST_COUNTED = 1e15


class Gap(NamedTuple):
    """A figure, what the pool expected, and the range that luck and the doubts explain."""

    actual: float
    expected: float
    low: float
    high: float

    @classmethod
    def of(cls, actual: float, expected: float, low: float, high: float) -> Self:
        """With the range rounded outwards, as the draws give it no more digits."""
        if not (step := cls(actual, expected, low, high).step):
            return cls(actual, expected, low, high)
        ends = math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6)
        return cls(actual, expected, *(float(f"{end * step:.15g}") for end in ends))

    @property
    def step(self) -> float:
        """A power of ten that is small beside the range, or 0 if that is a single value."""
        width = self.high - self.low
        return 10.0 ** math.floor(math.log10(width / 30)) if width > 0 else 0.0

    @property
    def side(self) -> int:
        """1 above the range, -1 below it, and else 0. Rounding keeps a figure at an end inside."""
        return (self.actual > self.high * (1 + 1e-6)) - (self.actual < self.low * (1 - 1e-6))


class Experience(NamedTuple):
    """The claims of one member row, or of the fund."""

    number: Gap
    amount: Gap

    @property
    def is_unusual(self) -> bool:
        return bool(self.number.side or self.amount.side)


@dataclass(frozen=True)
class Findings:
    """`has_doubts` says whether the ranges allow for more than luck."""

    members: list[Experience]
    fund: Experience
    has_doubts: bool


class Expectation:
    """What a pool expects of so many periods, which start with its own figures and its plan.

    `number` and `amount` are for each whole row. A loss under the deductible is no claim, and a
    common shock is one claim for each household that it strikes.
    """

    def __init__(self, scenario: Scenario, periods: float) -> None:
        projection = Projection(scenario, periods)
        pool = self._pool = projection.pool
        # By period, the time at risk in units of today's households.
        self._weights = projection.calendar.covered * projection.growth
        self._time = float(self._weights.sum())
        self._price = float(self._weights @ projection.prices) / self._time
        self._sizes = list(listed_sizes(member.severity for member in scenario.members))
        self._rates = pool.count * pool.claim_rate * self._time
        self._paying = np.array([paying_chance(row.severity) for row in scenario.members])
        # More households make shocks larger, and no more frequent.
        self._shocks = pool.shock_rate * periods * pool.exposure.any()
        self._struck = pool.count * (pool.exposure > 0) * self._time / periods
        self.number: Floats = self._rates * self._paying + self._shocks * self._struck
        self.amount: Floats = pool.all_losses * self._time * self._price
        self.doubts = Doubts(pool, self._sizes)

    def draws(self) -> tuple[Floats, Floats]:
        """Numbers and amounts that the period might have had, by row and draw."""
        pool, rng, calendar = self._pool, np.random.default_rng(0), Calendar(1, 1)
        rows, shock = pool.size, pool.scenario.common_shock
        sizes, rates = self._sizes, self._rates
        if shock and self._shocks:
            own = ListedSizes.of(shock.severity)
            sizes = [*sizes, replace(own, amounts=own.amounts / shock.severity.claim_mean)]
            rates = np.append(rates, self._shocks)
        sampler, sources = TotalsSampler(calendar, sizes, rates, together=False), len(rates)
        paying = np.append(self._paying, 1)[:sources]
        numbers, amounts = np.empty((2, rows, _DRAWS))
        swings = min(len(self._weights), _MOST_SWINGS) if pool.scenario.period_swing else 1
        weights = np.array([part.sum() for part in np.array_split(self._weights, swings)])
        step = max(_AT_ONCE // (sources * swings), 1)
        for start in range(0, _DRAWS, step):
            check_deadline()
            luck = Luck(0, np.arange(start, min(start + step, _DRAWS)))
            rate, size = self.doubts.draw(luck, swings)[-1]
            rate = np.tensordot(weights / self._time, rate[:, :sources], 1)
            bits = branch(luck.bits(Use.CLAIMS), np.arange(sources)[:, None])
            [totals] = sampler.draw(bits, Factors(rate[None], size[:sources]))
            counts = rng.poisson(np.minimum((rates * paying)[:, None] * rate, _MOST_COUNTED))
            numbers[:, luck.numbers], amounts[:, luck.numbers] = counts[:rows], totals[:rows]
            if sources > rows:
                numbers[:, luck.numbers] += np.outer(self._struck, counts[rows])
                amounts[:, luck.numbers] += np.outer(self._struck * pool.exposure, totals[rows])
        amounts *= self._price
        return numbers, np.maximum(amounts, 0, out=amounts)


def usual_ranges(draws: Floats) -> tuple[Floats, Floats]:
    """By row, the ends of a range. With a second figure's, all rows share `FALSE_ALARMS`."""
    rows, count = draws.shape
    beyond = math.floor(FALSE_ALARMS / (4 * rows) * (count + 1))
    ends = np.partition(draws, [beyond - 1, count - beyond], axis=1)
    return ends[:, beyond - 1].copy(), ends[:, count - beyond].copy()


def review(ledger: Ledger) -> Findings:
    """Each member's claims and the fund's, against what the pool expected of the period."""
    expectation = Expectation(ledger.scenario, ledger.periods)
    actual = ledger.by_member(ledger.count), ledger.by_member(ledger.amount)
    expected = expectation.number, expectation.amount
    members, fund = [], []
    for seen, means, draws in zip(actual, expected, expectation.draws(), strict=True):
        low, high = usual_ranges(draws)
        members.append(list(map(Gap.of, seen, means.tolist(), low.tolist(), high.tolist())))
        low, high = usual_ranges(draws.sum(axis=0, keepdims=True))
        fund.append(Gap.of(math.fsum(seen), float(means.sum()), low.item(), high.item()))
    has_doubts = bool(set(expectation.doubts.active) - {"cost_trend"})
    return Findings(list(map(Experience, *members)), Experience(*fund), has_doubts)
