"""The risk ψ(u, T) on a range of reserves u, by inverting the transform of Seal's formula.

Let M be the largest loss until the horizon T, so that ψ(u, T) = P(M > u). With κ(s) the Laplace
exponent from `exponent`, and g(t) the income times the chance of surviving until t with no reserve,
from `no_reserve`,

    E exp(-sM) = exp(Tκ) - s ∫₀ᵀ g(t) exp((T - t)κ) dt  =  s ∫_T^∞ g(t) exp((T - t)κ) dt.

For Seal's formula see Asmussen and Albrecher (2010), Ruin Probabilities. The second form holds
where Re κ > 0, which is just where the first loses its digits. Time is integrated exactly, so the
cost does not depend on how many claims there are.

A series cannot follow the kinks and steps that fixed amounts put in ψ. A correction from
`fixed_amounts` that has the same ones is subtracted first, and added back by the caller.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from pool_model.ruin.finite.exponent import BromwichLine, LaplaceExponent, ResidualExponent
from pool_model.ruin.finite.fixed_amounts.kinks import KinkCorrection
from pool_model.ruin.finite.fixed_amounts.steps import ShapeFinder, StepCorrection
from pool_model.ruin.finite.no_reserve import LOOK_AHEAD, ZeroReserveSurvival
from pool_model.ruin.finite.panels import PiecewisePolynomial
from pool_model.ruin.finite.series import DAMPING, POINTS, invert_series
from pool_model.support.arrays import Complexes, Floats
from pool_model.support.clock import check_deadline

_TERMS, _FOR_ANY_RIPPLE, _MAX_TERMS = 512, 8192, 2**17
_MAX_WORK = 2**25  # terms times panels, for one range
_BLOCK = 2**16  # values computed at once, which bounds memory
_TOLERANCE = 3e-5
_DOUBT = 8e-6  # what a loose g may seem to do to ψ
_LOOSEST = 32
_MEMORY = 36.0  # g counts for nothing once it is damped by exp(-this)


class CurveSegment(NamedTuple):
    """ψ less its corrections at even reserves, a row for each time, and the series' error."""

    reserves: Floats
    risk: Floats
    error: Floats


def _looseness(exponent: LaplaceExponent, times: Floats) -> float:
    """By what factor the tolerance of g can probably be relaxed without showing in ψ.

    Its errors show most where the claims often add up to one exact total.
    """
    if exponent.losing or len(times) > 1:
        return 1
    rates = exponent.atoms[1]
    likeliest = 2 * rates.max(initial=0) / max(exponent.claim_rate, 1)
    lattice = min(sum(exponent.measures[-1:]) / 0.05, 1) ** 2 * min(rates.sum(), 1)
    exactly = max(likeliest, lattice) * math.exp(-exponent.other_rate)
    shown = max(
        1 / _LOOSEST,
        exactly,
        *(math.exp(-each.decay) * min(each.claims, 1) for each in exponent.ripples),
    )
    return 1 / shown if shown < 0.3 else 1


class SealInverter:
    """Inverts the formula for one account, at ascending times above 0 that end at 1.

    Results leave out `corrections`, one for each time, which the caller adds back. It is quicker if
    told the one `reserve` at which it will be read.
    """

    def __init__(
        self, exponent: LaplaceExponent, times: Floats, reserve: float | None = None
    ) -> None:
        self._exponent, self._times = exponent, times
        self.no_reserve = ZeroReserveSurvival(exponent, times, _looseness(exponent, times))
        finder = ShapeFinder(exponent, self.no_reserve.panels, len(times), reserve)
        steps = [finder.at(time) for time in times]
        if self.no_reserve.loose and any(steps):
            self._tighten(math.inf)
            finder = ShapeFinder(exponent, self.no_reserve.panels, len(times), reserve)
            steps = [finder.at(time) for time in times]
        self.flat_start = not (exponent.losing or any(steps))
        self._rests = {shapes.rest if shapes else None for shapes in steps}
        self.corrections = [
            StepCorrection(shapes)
            if shapes
            else KinkCorrection(exponent, time, survival, finder.up_to, len(times))
            for shapes, time, survival in zip(steps, times, self._survival, strict=True)
        ]

    @property
    def _survival(self) -> Floats:
        return self.no_reserve.panels.at(self._times)

    def _tighten(self, factor: float) -> None:
        """Compute g again, with a tolerance that is stricter by this factor."""
        looseness = self.no_reserve.looseness / factor
        self.no_reserve = ZeroReserveSurvival(
            self._exponent, self._times, looseness if looseness > 2 else 1
        )

    def at_zero(self) -> Floats:
        """ψ less its corrections, with no reserve."""
        exponent = self._exponent
        listed = np.array([correction.at(np.zeros(1))[0] for correction in self.corrections])
        if exponent.income:
            return np.asarray(1 - self._survival / exponent.income - listed)
        return np.asarray(-np.expm1(-exponent.claim_rate * self._times) - listed)

    def segment(self, level: int, low: float, high: float, origin: float = 0.0) -> CurveSegment:
        """ψ less its corrections, at reserves from `low` to `high` times the period 2^level.

        They are counted from `origin`, below which ruin must be sure. They must lie between 1/16
        and 1/4 of the period, or start at no reserve if `flat_start`.
        """
        longer = 0
        while True:
            # Undoing the damping magnifies errors of g that wrap round. A longer period helps.
            g, wraps = self.no_reserve, self._wraps(2.0 ** (level + longer))
            if wraps and not (g.loose or longer):
                g.until(2)
                longer = int(g.error > 2e-6)
            least = (_TERMS if low else max(2 ** (level + 4), 2 * _TERMS)) << longer
            segment, doubt = self._series(
                level + longer, low / 2**longer, high / 2**longer, origin, least
            )
            if doubt <= _DOUBT:
                return segment
            if wraps and longer < 2:
                longer += 1
            else:
                self._tighten(max(4, 2 * doubt / _DOUBT))

    def _series(
        self, level: int, low: float, high: float, origin: float, terms: int
    ) -> tuple[CurveSegment, float]:
        """A segment from a series of at least `terms`, lengthened until it is accurate.

        The second result is the most by which the error of a loose g may move it.
        """
        affordable = _MAX_WORK / (len(self.no_reserve.panels.edges) + 16 * len(self._times))
        most = min(2 ** int(math.log2(affordable)), _MAX_TERMS if low else 32 * terms)
        period, exponent = 2.0**level, self._exponent
        unseen = max(correction.error for correction in self.corrections)
        # Claims of nearly one amount make a losing account's ψ ripple, as atoms do.
        rippled = exponent.losing or exponent.other_rate > 1e-4
        if rippled and exponent.income + low * period < 4 * exponent.account.outgo:
            terms = max(
                terms, *(self._ripple_terms(rest, period, low, most) for rest in self._rests)
            )
        span = origin + low * period - 1, origin + high * period + 1
        for correction in self.corrections:
            needed, ripple = correction.least_terms(period, *span)
            if ripple < _TOLERANCE / 2 or needed > 2 * most:
                unseen = max(unseen, ripple)
            else:
                terms = min(max(terms, 2 ** math.ceil(math.log2(needed + 1))), most)
        allowed, before = _TOLERANCE - min(self.no_reserve.error, _TOLERANCE / 2), (terms, 0.0)
        while True:
            segment, doubt = self._invert(exponent.line(level, terms, DAMPING), low, high, origin)
            blur = max(correction.blur(period / terms, *span) for correction in self.corrections)
            worst = float(segment.error.max())
            excess = max(worst, min(blur, 3 * _TOLERANCE)) / allowed
            if excess <= 1 or terms >= most or doubt.max() > _DOUBT:
                # At a kink the error falls in step with the terms. Where it falls more slowly
                # there is nearly a step, and both series are wrong in much the same way.
                slow = worst > max(allowed, before[1] * (before[0] / terms) ** 0.8)
                steep = exponent.income * terms < (exponent.claim_rate + 1) * period
                step_like = slow and (steep or not len(exponent.atoms[0]))
                error = (20 if step_like else 2) * segment.error + 2 * doubt + unseen + blur
                return segment._replace(error=error), float(doubt.max())
            before = terms, worst
            terms = min(terms << min(math.ceil(math.log2(excess)), 3 + (terms > 2 * _TERMS)), most)

    def _ripple_terms(
        self, rest: ResidualExponent | None, period: float, low: float, most: int
    ) -> int:
        """The series length for the ripples: only those of the `rest`, if steps are taken out."""
        if rest:
            return rest.least_terms(period, most)
        exponent, terms = self._exponent, 1.0
        if exponent.losing and exponent.atoms.size:
            # Any few amounts nearly share some measure. Only the income is sure to smooth it.
            pace = exponent.claim_rate / max(exponent.income, 1e-9)
            terms = min(max(8 * period * pace, 1), most, _FOR_ANY_RIPPLE)
        least = exponent.least_terms(period, most, None if exponent.losing else low * period)
        return max(1 << math.ceil(math.log2(terms)), least)

    def _wraps(self, period: float) -> bool:
        """Whether errors in g can wrap round a series of this period, and be magnified.

        They lie at negative reserves, as far below zero as the income of one horizon.
        """
        return self._exponent.income > 0.7 * period

    def _invert(
        self, line: BromwichLine, low: float, high: float, origin: float
    ) -> tuple[CurveSegment, Floats]:
        """The segment that the series on this line gives, and the effect of g's doubt on it."""
        period, s, kappa = line
        size = POINTS * len(s)
        margin = 3 * POINTS
        points = np.arange(math.floor(low * size) - margin, math.ceil(high * size) + margin + 1)
        inner = slice(margin + (not low), -margin)
        reserves = origin + points[inner] * period / size
        block = max(_BLOCK // len(self.no_reserve.panels.edges), 256)
        # Terms that decay at much the same rate need the same panels.
        order = np.argsort(kappa.real) if len(s) > block else np.arange(len(s))
        count = len(self._times)
        transforms = np.zeros((count + 1, len(s)), dtype=complex)
        transform_of = self._at_horizon if count == 1 else self._at_times
        with np.errstate(all="ignore"):
            for part in np.split(order, range(block, len(s), block)):
                check_deadline()
                rows = transform_of(s[part], kappa[part], origin, self._wraps(period))
                transforms[: len(rows), part] = rows
        risk, error = np.empty((2, count, len(points)))
        start, start_transform = (None, 0) if low else self._start(line, np.append(0, reserves))
        for row, correction in enumerate(self.corrections):
            check_deadline()
            tail = 1 - transforms[row] - correction.transform(origin, period, s) - start_transform
            risk[row], error[row] = invert_series(tail, period, s, points)
        doubt = np.zeros(len(points))
        if self.no_reserve.loose:
            doubt = np.abs(invert_series(transforms[-1], period, s, points)[0])
            doubt += self._echo(line) * np.exp(DAMPING * points / size)
        if start is not None:
            error[:, :margin] = doubt[:margin] = 0
            risk[:, inner] += start[1:]
            bends = np.abs(np.diff(start, 2))
            # Claims of nearly one amount make a kink, of which a chord misses twice as much.
            bends[POINTS:] += np.abs(np.diff(bends[POINTS - 1 :]))
            error[:, inner][:, :-1] += bends / 8
            # The first step may hide all of the smallest claims.
            error[:, margin] += abs(start[0] - 2 * start[1] + start[2]) / 2
        error = maximum_filter1d(error, 2 * margin + 1)
        doubt = maximum_filter1d(doubt, len(points) // 8)
        return CurveSegment(reserves, risk[:, inner], error[:, inner]), doubt[inner]

    def _echo(self, line: BromwichLine) -> float:
        """An allowance for a ripple that a loose g has missed, in ψ before the damping is undone.

        It matters where errors wrap round. It shows at the terms where κ rises again, which
        oscillate too fast to feel g's doubt.
        """
        growth = line.kappa.real
        risen = (growth - np.minimum.accumulate(growth) > 3) & (growth <= 2)
        if not self._wraps(line.period) or not risen.any():
            return 0.0
        g = self.no_reserve.until(1).within(0, 1)
        missed = np.abs(g.series[1]).sum(axis=1) @ np.diff(g.edges)
        return float(missed * np.exp(growth[risen]).sum() * 2 / line.period)

    def _start(self, line: BromwichLine, reserves: Floats) -> tuple[Floats, Complexes]:
        """A function that starts as ψ does, at these reserves from 0 on, and s times its transform.

        With c the income and π the stop-loss transform, near zero ψ(u) = ψ(0) - (g × (π(0) - π(u))
        + g' × u) / c². Once that is subtracted, what is left is smooth at zero, so the series can
        start there. The atoms' kinks in π are left to the corrections.
        """
        exponent, g, (period, s, _) = self._exponent, self.no_reserve.panels, line
        amounts, rates = exponent.payments.atoms
        weight, decay = self._survival[0] / exponent.income**2, 8 / period
        spread = (exponent.account.outgo - amounts @ rates) * bool(exponent.payments.top)
        value = self.at_zero()[0] - weight * spread
        slope = value * decay - weight * rates.sum() - g.slope_before(1) / exponent.income**2
        values = (value + slope * reserves) * np.exp(-decay * reserves)
        transform = (value + slope / (s + decay)) * s / (s + decay)
        if exponent.payments.top:
            values += weight * np.append(spread, exponent.payments.spread_along(reserves[1:]))
            transform += weight * (spread - exponent.spread_transform(line) / s)
        return values, transform

    def _at_horizon(self, s: Complexes, kappa: Complexes, origin: float, wraps: bool) -> Complexes:
        """E exp(-s(M - origin)) at the horizon, and in a second row what g's doubt adds to it."""
        g, ahead = self.no_reserve, (kappa.real > 2) & wraps
        transforms = np.empty((1 + g.loose, len(s)), dtype=complex)
        if (some := ~ahead).any():
            # Once g has faded, only the drift goes on.
            rates, last = kappa[some], min(1, g.end)
            early = g.until(1).within(last - _MEMORY / max(-rates.real.max(), 1e-9), last)
            logs = rates + origin * s[some]
            transforms[:, some] = -s[some] * early.discounted(rates, logs) if last else 0
            transforms[0, some] += np.exp(logs)
        if ahead.any():
            rates = kappa[ahead]
            end = 1 + _MEMORY / rates.real.min()
            late = g.until(end).within(1, end)
            future = late.discounted(rates, rates)
            if end > LOOK_AHEAD:
                future[0] += late.series[0, -1].sum() / rates * np.exp((1 - LOOK_AHEAD) * rates)
            transforms[:, ahead] = s[ahead] * future
        return transforms

    def _at_times(self, s: Complexes, kappa: Complexes, origin: float, wraps: bool) -> Complexes:
        """E exp(-sM), one row for each time. The origin must be zero."""
        times, g = self._times, self.no_reserve.panels
        lasts = np.minimum(times, self.no_reserve.end)
        early = g.within(lasts[0] - _MEMORY / max(-kappa.real.max(), 1e-9), lasts[-1])
        transforms = np.exp(lasts[:, None] * kappa)
        ahead = (times[:, None] * kappa.real > 2) & wraps
        if lasts[-1] and not ahead.all():
            transforms -= s * early.accrued(kappa)[early.edges.searchsorted(lasts)]
        if lasts[-1] < 1:
            transforms *= np.exp((times - lasts)[:, None] * kappa)
        if (some := ahead[-1]).any():
            rates = kappa[some]
            end = 1 + _MEMORY / rates.real.min()
            both = self.no_reserve.until(end).within(times[0], end)
            late = PiecewisePolynomial(both.edges, both.series[0]).backwards()
            future = late.accrued(-rates)[late.edges.searchsorted(-times)]
            last = both.series[0, -1].sum()
            future += last / rates * np.exp((times[:, None] - both.edges[-1]) * rates)
            transforms[:, some] = np.where(ahead[:, some], s[some] * future, transforms[:, some])
        return np.asarray(transforms)
