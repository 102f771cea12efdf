"""The near steps that claims of fixed amounts put in ψ when there is hardly any income.

By Seal's formula a total x of n claims adds its chance times ((x - u) / income)^n to ψ(u), from
u = x - income to u = x, so long as the income is too small to make up for a further claim. These
ramps are far too narrow for a series. Like `Corners`, they are taken out of it and put back.
"""

import math

import numpy as np
from scipy.special import gammaln, pdtr

from pool_model.arrays import Floats
from pool_model.ruin.finite.exponent import Complexes, Exponent, losses
from pool_model.ruin.finite.totals import Totals, poisson

_LOW_INCOME = 0.05  # of the expected payments, or of one payment if that is more
_MOST_CLAIMS, _MOST_PAIRS = 8000, 600_000
_FAINT = 1e-7  # a ramp that is no higher is taken for a step
_BLOCK = 2048  # terms computed at once, which bounds memory
_MANY = 64  # claims, from which a ramp's transform is a short expansion


class Ramps:
    """The ramps of all listed totals at one time. `missed` is the highest of the others."""

    sharpest: Floats = np.zeros(0)  # the series is left no kink to overshoot

    def __init__(self, exponent: Exponent, totals: Totals, time: float, whole: bool) -> None:
        self._exponent, self._earned = exponent, exponent.income * time
        self._mean = mean = exponent.claim_rate * time
        counts = np.arange(len(totals.levels), dtype=float)
        # No ramp may reach below zero, where the series would magnify it.
        fewest = math.floor(self._earned / exponent.atoms[0][0]) + 1
        likely = poisson(counts, mean)
        highest = likely * [level[1].max(initial=0) for level in totals.levels]
        used = (counts >= fewest) & (highest > 1e-13)
        self.highest, self._counts = highest[used].max(initial=0), counts[used]
        beyond = poisson(np.array([max(len(counts), mean // 1)]), mean)[0] * (not whole)
        self.missed = max(
            highest[1:fewest].max(initial=0), beyond * totals.levels[-1][1].max(initial=0)
        )
        amounts, chances, numbers = totals.listed()
        index = numbers.astype(np.intp)
        ramps = np.array([amounts, chances * likely[index], numbers])[:, used[index]]
        faint = ramps[1] <= _FAINT
        self._ramps = ramps[:, ~faint]
        places = ramps[0] - self._earned * np.where(faint, ramps[2] / (ramps[2] + 1), 1)
        order = np.argsort(places)
        self._places = places[order]
        self._left = np.append(np.cumsum(ramps[1, order][::-1])[::-1], 0.0)

    def at(self, reserves: Floats) -> Floats:
        """What is left of all the ramps. A total equal to the reserve is no ruin."""
        order = np.argsort(reserves)
        ordered, earned = reserves[order], self._earned
        ordered = ordered * (1 + 1e-11 * (earned < 1e-11 * ordered))
        left = self._left[self._places.searchsorted(ordered, side="right")]
        amounts, heights, counts = self._ramps
        first = ordered.searchsorted(amounts - earned)
        ends = amounts - earned * (_FAINT / 1000 / heights) ** (1 / counts)
        sizes = np.maximum(ordered.searchsorted(ends) - first, 0)
        ramp = np.repeat(np.arange(len(sizes)), sizes)
        point = np.arange(len(ramp)) - (np.cumsum(sizes) - sizes - first)[ramp]
        shares = np.clip((amounts[ramp] - ordered[point]) / earned, 0, 1) ** counts[ramp]
        found = np.empty(len(reserves))
        found[order] = left + np.bincount(point, heights[ramp] * shares, len(reserves))
        return found

    def transform(self, origin: float, period: float, s: Complexes) -> Complexes:
        """s times the Laplace transform of `at`, counted from an origin below every ramp."""
        amounts, rates = self._exponent.atoms
        shares = rates / self._exponent.claim_rate
        if len(amounts) > 8 and amounts[0] < period / 4:
            one = shares.sum() - losses(np.minimum(amounts, 3 * period), shares, period, s)
            logarithm = np.log(one + 1e-300)
        else:
            pairs = zip(amounts - amounts[0], shares, strict=True)
            one = sum(share * np.exp(-more * s) for more, share in pairs if more < 3 * period)
            logarithm = np.log(one + 1e-300) - amounts[0] * s
        blocks = np.array_split(np.array([s, logarithm]), len(s) // _BLOCK + 1, axis=1)
        return np.concatenate([self._summed(origin, *block) for block in blocks])

    def _summed(self, origin: float, s: Complexes, logarithm: Complexes) -> Complexes:
        """`logarithm` is that of E exp(-sY) over the atoms. n claims take its nth power."""
        z = s * self._earned
        few = _fadings(z) if self._counts[0] < _MANY else np.zeros((0, len(s)), complex)
        total = np.full(len(s), self._left[0], dtype=complex)
        for count in self._counts.tolist():
            power = count * (logarithm + math.log(self._mean)) + z + origin * s
            power -= self._mean + gammaln(count + 1)
            live = np.flatnonzero(power.real > -30)
            fading = few[int(count), live] if count < _MANY else _fading(count, z[live])
            total[live] -= np.exp(power[live]) * fading
        return total

    def least_terms(self, period: float, low: float, high: float) -> tuple[float, float]:
        """No ripple is left that more terms would find."""
        return 0.0, 0.0

    def blur(self, resolution: float, low: float, high: float) -> float:
        """What the ramps that were not listed, or were taken for steps, may add to the error."""
        return float(self.missed + 10 * _FAINT * (len(self._places) > self._ramps.shape[1]))


def ramps_at(exponent: Exponent, totals: Totals, time: float, among: int) -> Ramps | None:
    """The ramps, if the income is low and the totals that matter are few enough to list.

    The work is shared `among` so many times.
    """
    low = 0 < exponent.income * time < _LOW_INCOME * max(exponent.account.outgo * time, 1)
    if not low or not len(exponent.atoms[0]) or exponent.other_rate * time > 20:
        return None
    if pdtr(_MOST_CLAIMS, exponent.claim_rate * time) < 0.5:
        return None
    whole = totals.extend(time, _MOST_CLAIMS, _MOST_PAIRS // math.isqrt(among))
    ramps = Ramps(exponent, totals, time, whole)
    return ramps if ramps.missed < ramps.highest / 10 else None


def _fading(count: float, z: Complexes) -> Complexes:
    """E exp(-zB), where B is the least of many uniform numbers."""
    m = count - 1
    p = 1 / (m + z)
    return np.asarray(count * p * (1 - m * p * p * (1 + p * (2 - 3 * m * p))))


def _fadings(z: Complexes) -> Complexes:
    """The same for 0 to _MANY numbers, by a recurrence run in whichever direction is stable."""
    up, down = np.empty((2, _MANY + 1, len(z)), dtype=complex)
    with np.errstate(all="ignore"):
        up[0], down[-1] = np.exp(-z), _fading(_MANY, z)
        for count in range(1, _MANY + 1):
            up[count] = count / z * (1 - up[count - 1])
            down[-count - 1] = 1 - z * down[-count] / (_MANY + 1 - count)
    return np.where(np.abs(z) > np.arange(_MANY + 1)[:, None], up, down)
