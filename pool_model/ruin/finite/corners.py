"""The corners that claims of fixed amounts put in ψ, which a Fourier series follows badly.

ψ turns sharply down at a reserve that, with the income, exactly pays a total that the claims can
reach. Drops with the same corners are taken out of the series and put back afterwards. They need
not match ψ exactly: whatever they miss stays in the series.
"""

import math
from functools import cached_property
from itertools import accumulate

import numpy as np

from pool_model.ruin.finite.chances import chances_of_totals
from pool_model.ruin.finite.exponent import Exponent, merged
from pool_model.ruin.finite.series import losses
from pool_model.support.arrays import Complexes, Floats, sums_onward

_MOST_WORK = 2**18


class Corners:
    """Drops of some `heights`, each starting at its place and fading at one common pace.

    `lasting` is g(time), the income times the chance of lasting with no reserve. The work is
    shared `among` so many times.
    """

    latest_origin = math.inf  # of a transform
    error = 0.0

    def __init__(
        self, exponent: Exponent, time: float, lasting: float, up_to: float, among: int
    ) -> None:
        earned = exponent.income * time
        totals, chances, counts = _totals(exponent, time, up_to + earned, _MOST_WORK // among)
        kept = totals > earned
        totals, chances, counts = totals[kept], chances[kept], counts[kept]
        self.places, self.heights, self.pace = totals - earned, chances, math.inf
        self._spacing = float(np.median(np.diff(totals))) if len(totals) > 1 else math.inf
        self._ripples = np.zeros((3, 0))
        if not earned or not len(exponent.atoms[0]):
            return
        self.pace = (exponent.claim_rate * time + 1) / earned
        # The corner's paths are ruined by a claim at the last moment, and by none before it.
        first = np.ones(len(totals))
        for _ in range(12):
            first = -np.expm1(-first * totals / earned)
        slopes = counts / earned * np.clip((self.places + 1) / totals, first, 1)
        swings = np.minimum(chances, slopes * self._spacing / 8)
        # A drop of n claims really fades at a pace of n / earned.
        unlike = (np.abs(counts / chances - self.pace * earned) + 1) / (self.pace * earned)
        self._ripples = np.array([self.places, swings, chances * np.minimum(unlike, 1)])
        # ψ also levels off where the reserve first covers one whole claim.
        amounts, rates = exponent.atoms
        slopes = np.append(slopes, -rates * lasting / exponent.income**2)
        self.places, slopes = merged(np.append(self.places, amounts), slopes)
        self.heights = slopes / self.pace

    def at(self, reserves: Floats) -> Floats:
        """What is left of all the drops."""
        passed = self.places.searchsorted(reserves, side="right")
        left = sums_onward(self.heights)[passed]
        if len(self.places):
            since = np.maximum(reserves - self.places[passed - 1], 0)
            left += (passed > 0) * self._fading[passed - 1] * np.exp(-self.pace * since)
        return np.asarray(left)

    @property
    def sharpest(self) -> Floats:
        """The places of the highest drops."""
        return np.asarray(self.places[np.argsort(-np.abs(self.heights))[:2000]])

    @cached_property
    def _fading(self) -> Floats:
        """At each place, what is left of the drops that have started."""
        kept = np.exp(-self.pace * np.diff(self.places, prepend=0)).tolist()
        pairs = zip(kept, self.heights.tolist(), strict=True)
        sums = accumulate(pairs, lambda left, pair: left * pair[0] + pair[1], initial=0.0)
        return np.array(list(sums)[1:])

    def transform(self, origin: float, period: float, s: Complexes) -> Complexes:
        """s times the Laplace transform of `at`, counted from the origin."""
        if not len(self.places):
            return np.zeros_like(s)
        later = self.places > origin
        amounts, heights = np.minimum(self.places[later] - origin, 3 * period), self.heights[later]
        started = losses(amounts, heights, period, s)
        whole = self.at(np.array([origin]))[0]
        return np.asarray(started + (whole - started) * s / (s + self.pace))

    def least_terms(self, period: float, low: float, high: float) -> tuple[float, float]:
        """The terms that see the corners in this range, and how far ψ may swing between them."""
        return 4 * period * min(1 / self._spacing, 2 * self.pace), self._largest(1, low, high)

    def blur(self, resolution: float, low: float, high: float) -> float:
        """How far the drops may be from the true ones, where a series is too coarse to tell."""
        return self._largest(2, low, high) if self.pace * resolution > 1 else 0.0

    def _largest(self, row: int, low: float, high: float) -> float:
        places = self._ripples[0]
        return float(self._ripples[row, (low <= places) & (places <= high)].max(initial=0))


def _totals(exponent: Exponent, time: float, up_to: float, most: int) -> Floats:
    """Totals that the claims can equal exactly, their chances, and chance × number of claims."""
    alone = math.exp(-time * exponent.other_rate)
    if not exponent.income or not exponent.atoms.size or alone < 1e-5:
        return np.zeros((3, 0))
    # The chance of n claims grows with time as t^n exp(-rate × t), which tells n.
    mean = time * exponent.atoms[1].sum()
    earlier = 1e-4 / (1 + mean)
    times = time * (1 - np.array([0, earlier]))
    totals, chances, before = chances_of_totals(exponent.atoms, times, most)
    counts = (chances - before) / earlier + mean * chances
    return np.array([totals, alone * chances, alone * counts])[:, totals <= up_to]
