"""ψ(u, T) on a range of reserves, by inverting the Laplace transform of Seal's formula.

With M the largest loss until T, κ as in `exponent` and g as in `no_reserve`,

    E exp(-sM) = exp(Tκ) - s ∫₀ᵀ g(t) exp((T - t)κ) dt  =  s ∫_T^∞ g(t) exp((T - t)κ) dt.

The second form holds where Re κ > 0, which is just where the first loses its digits. Time is
integrated exactly, so the cost does not depend on how many claims there are.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from pool_model.ruin.finite.corners import CornerCorrection
from pool_model.ruin.finite.exponent import BromwichLine, LaplaceExponent, ResidualExponent
from pool_model.ruin.finite.no_reserve import LOOK_AHEAD, ZeroReserveSurvival
from pool_model.ruin.finite.series import DAMPING, POINTS, invert_series
from pool_model.ruin.finite.steps import ShapeFinder, StepCorrection
from pool_model.support.arrays import Complexes, Floats
from pool_model.support.clock import check_deadline

_TERMS, _FOR_ANY_RIPPLE, _MAX_TERMS = 512, 8192, 2**17
_MAX_WORK = 2**25  # terms times panels, for one range
_BLOCK = 2**16  # values computed at once, which bounds memory
_TOLERANCE = 3e-5
_MEMORY = 36.0  # g counts for nothing once it is damped by exp(-this)


class CurveSegment(NamedTuple):
    """ψ less its corrections at even reserves, a row for each time, and the series' error."""

    reserves: Floats
    risk: Floats
    error: Floats


class SealInverter:
    """Inverts the formula for one account, at ascending times above 0 that end at 1.

    Results leave out `corrections`, one for each time, which the caller adds back. It is quicker if
    told the one `reserve` at which it will be read.
    """

    def __init__(
        self, exponent: LaplaceExponent, times: Floats, reserve: float | None = None
    ) -> None:
        self._exponent, self._times = exponent, times
        self.no_reserve = ZeroReserveSurvival(exponent, times)
        finder = ShapeFinder(exponent, self.no_reserve.panels, len(times), reserve)
        self._survival = self.no_reserve.panels.at(times)
        found = [finder.at(time) for time in times]
        self._rests = {shapes.rest if shapes else None for shapes in found}
        self.corrections = [
            StepCorrection(shapes)
            if shapes
            else CornerCorrection(exponent, time, survival, finder.up_to, len(times))
            for shapes, time, survival in zip(found, times, self._survival, strict=True)
        ]

    def at_zero(self) -> Floats:
        """ψ less its corrections, with no reserve."""
        exponent = self._exponent
        listed = np.array([correction.at(np.zeros(1))[0] for correction in self.corrections])
        if exponent.income:
            return np.asarray(1 - self._survival / exponent.income - listed)
        return np.asarray(-np.expm1(-exponent.claim_rate * self._times) - listed)

    def segment(self, level: int, low: float, high: float, origin: float = 0.0) -> CurveSegment:
        """Reserves from `low` to `high` periods of 2^level, counted from `origin`.

        They must lie between 1/16 and 1/4 of a period, and ruin must be sure below the origin.
        """
        affordable = _MAX_WORK / (len(self.no_reserve.panels.edges) + 16 * len(self._times))
        most, terms = min(2 ** int(math.log2(affordable)), _MAX_TERMS), _TERMS
        if self.no_reserve.error > 2e-6 and self._exponent.income > 0.2 * 2.0**level:
            # Errors in g wrap round from below zero, and undoing the damping would magnify them.
            level, low, high, terms = level + 1, low / 2, high / 2, 2 * terms
        period, exponent = 2.0**level, self._exponent
        unseen = max(correction.error for correction in self.corrections)
        # Claims of nearly one amount make a losing account's ψ ripple, as atoms do.
        rippled = exponent.losing or exponent.other_rate > 1e-4
        if rippled and exponent.income + low * period < 4 * exponent.account.outgo:
            terms = max(terms, *(self._ripple_terms(rest, period, most) for rest in self._rests))
        span = origin + low * period - 1, origin + high * period + 1
        for correction in self.corrections:
            needed, ripple = correction.least_terms(period, *span)
            if ripple < _TOLERANCE / 2 or needed > 2 * most:
                unseen = max(unseen, ripple)
            else:
                terms = min(max(terms, 2 ** math.ceil(math.log2(needed + 1))), most)
        allowed, before = _TOLERANCE - min(self.no_reserve.error, _TOLERANCE / 2), (terms, 0.0)
        while True:
            found = self._invert(exponent.line(level, terms, DAMPING), low, high, origin)
            blur = max(correction.blur(period / terms, *span) for correction in self.corrections)
            worst = float(found.error.max())
            excess = max(worst, min(blur, 3 * _TOLERANCE)) / allowed
            if excess <= 1 or terms >= most:
                # At a kink the error falls in step with the terms. Where it falls more slowly
                # there is nearly a step, and both series are wrong in much the same way.
                slow = worst > max(allowed, before[1] * (before[0] / terms) ** 0.8)
                steep = exponent.income * terms < (exponent.claim_rate + 1) * period
                step_like = slow and (steep or not len(exponent.atoms[0]))
                return found._replace(error=(20 if step_like else 2) * found.error + unseen + blur)
            before = terms, worst
            terms = min(terms << min(math.ceil(math.log2(excess)), 3 + (terms > 2 * _TERMS)), most)

    def _ripple_terms(self, rest: ResidualExponent | None, period: float, most: int) -> int:
        """The series length for the ripples: only those of the `rest`, if steps are taken out."""
        if rest:
            return rest.least_terms(period, most)
        exponent, terms = self._exponent, 1.0
        if exponent.losing and exponent.atoms.size:
            # Any few amounts nearly share some measure. Only the income is sure to smooth it.
            pace = exponent.claim_rate / max(exponent.income, 1e-9)
            terms = min(max(8 * period * pace, 1), most, _FOR_ANY_RIPPLE)
        return max(1 << math.ceil(math.log2(terms)), exponent.least_terms(period, most))

    def _invert(self, line: BromwichLine, low: float, high: float, origin: float) -> CurveSegment:
        """The segment that the series on this line gives."""
        period, s, kappa = line
        size = POINTS * len(s)
        margin = 3 * POINTS
        points = np.arange(math.floor(low * size) - margin, math.ceil(high * size) + margin + 1)
        block = max(_BLOCK // len(self.no_reserve.panels.edges), 256)
        # Terms that decay at much the same rate need the same panels.
        order = np.argsort(kappa.real)
        transforms = np.empty((len(self._times), len(s)), dtype=complex)
        with np.errstate(all="ignore"):
            for part in np.split(order, range(block, len(s), block)):
                check_deadline()
                transforms[:, part] = self._transforms(s[part], kappa[part], origin)
        risk, error = np.empty((2, len(transforms), len(points)))
        for row, (transform, correction) in enumerate(
            zip(transforms, self.corrections, strict=True)
        ):
            check_deadline()
            tail = 1 - transform - correction.transform(origin, period, s)
            risk[row], error[row] = invert_series(tail, period, s, points)
        error = maximum_filter1d(error, 2 * margin + 1)
        inner = slice(margin, -margin)
        return CurveSegment(origin + points[inner] * period / size, risk[:, inner], error[:, inner])

    def _transforms(self, s: Complexes, kappa: Complexes, origin: float) -> Complexes:
        """E exp(-s(M - origin)), one row for each time."""
        panels, times = self.no_reserve.panels, self._times
        # Once g has faded, only the drift goes on. It is joined to the origin's factor at once.
        lasts = np.minimum(times, self.no_reserve.end)
        early = panels.within(lasts[0] - _MEMORY / max(-kappa.real.max(), 1e-9), lasts[-1])
        transforms = np.exp(lasts[:, None] * kappa)
        ahead = times[:, None] * kappa.real > 2
        if lasts[-1] and not ahead.all():
            transforms -= s * early.accrued(kappa)[early.edges.searchsorted(lasts)]
        if origin or lasts[-1] < 1:
            transforms *= np.exp((times - lasts)[:, None] * kappa + origin * s)
        if (some := ahead[-1]).any():
            rates = kappa[some]
            late = panels.within(times[0], 1 + _MEMORY / rates.real.min()).backwards()
            future = late.accrued(-rates)[late.edges.searchsorted(-times)]
            last = panels.series[-1].sum()
            future += last / rates * np.exp((times[:, None] - LOOK_AHEAD) * rates)
            transforms[:, some] = np.where(ahead[:, some], s[some] * future, transforms[:, some])
        return np.asarray(transforms)
