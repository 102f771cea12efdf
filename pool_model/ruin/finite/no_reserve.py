"""g(t): the income times the chance that an account with no reserve lasts until t.

By Takács's ballot theorem g(t) = E[(ct - claims until t)+] / t, which is one Fourier series in
exp(tκ)/s². It is held as polynomials on panels of time, halved where atoms put kinks in it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from pool_model.arrays import Floats
from pool_model.ruin.finite.exponent import Complexes, Exponent, Line, losses, tapers
from pool_model.ruin.finite.totals import Balance, Totals

_DEGREE, _TAYLOR = 7, 10
_NODES = -np.cos(np.linspace(0, np.pi, _DEGREE + 1))
_FIT = np.linalg.inv(legendre.legvander(_NODES, _DEGREE)).T
_PLACES = (_NODES + 1) / 2

_DAMPING = 20.0
_TERMS, _MOST_TERMS = 256, 2**14
_MOST_PANELS = 192  # in an octave of time
_MOST_CLAIMS, _MOST_PAIRS = 1100, 100_000  # in the totals that are listed
_TOLERANCE, _MEAN_TOLERANCE = 2e-5, 5e-7
LOOK_AHEAD = 8  # g is needed up to this many horizons


def _tables() -> tuple[Floats, Floats, Floats]:
    """For each Legendre polynomial on [0, 1]: derivatives at 0, at 1, and ∫ p (1 - x)^k / k!."""
    orders, basis = range(_DEGREE + 1), np.eye(_DEGREE + 1)
    ends = np.array([legendre.legval([-1, 1], legendre.legder(basis, k, 2)) for k in orders])
    nodes, weights = legendre.leggauss(_TAYLOR)
    powers = np.array([((1 - nodes) / 2) ** k / math.factorial(k) for k in range(_TAYLOR)])
    moments = powers * weights / 2 @ legendre.legvander(nodes, _DEGREE)
    return np.asarray(ends[..., 0].T, float), np.asarray(ends[..., 1].T, float), moments.T


_AT_START, _AT_END, _MOMENTS = _tables()


@dataclass(frozen=True)
class Panels:
    """A function of time: a row of Legendre coefficients between each two edges."""

    edges: Floats
    series: Floats

    def at(self, times: Floats) -> Floats:
        """The values at some edges after the first."""
        return np.asarray(self.series[self.edges.searchsorted(times) - 1].sum(axis=1))

    def within(self, start: float, end: float) -> "Panels":
        """The panels that cover these times."""
        first = max(int(self.edges.searchsorted(start, side="right")) - 1, 0)
        last = self.edges.searchsorted(end)
        return Panels(self.edges[first : last + 1], self.series[first:last])

    def backwards(self) -> "Panels":
        """The function of -t."""
        return Panels(-self.edges[::-1], self.series[::-1] * (-1.0) ** np.arange(_DEGREE + 1))

    def accrued(self, rates: Complexes) -> Complexes:
        """∫ g(t) exp(rate × (edge - t)) dt up to each edge, exactly: one row an edge."""
        widths = np.diff(self.edges)[:, None]
        distinct, which = np.unique(widths[:, 0], return_inverse=True)
        exponents = distinct[:, None] * rates
        growth, gentle = np.exp(exponents), np.abs(exponents) < 0.5
        # Integration by parts, or a Taylor series where that would cancel.
        scales = widths ** -np.arange(_DEGREE + 1.0)
        inverse = _powers(1 / rates, _DEGREE + 2)[1:]
        gains = _times(self.series @ _AT_START * scales, inverse) * growth[which]
        gains -= _times(self.series @ _AT_END * scales, inverse)
        rows = np.flatnonzero(gentle[which].any(axis=1))
        moments = (self.series @ _MOMENTS * widths ** np.arange(1.0, _TAYLOR + 1))[rows]
        series = _times(moments, _powers(rates, _TAYLOR))
        gains[rows] = np.where(gentle[which[rows]], series, gains[rows])
        total = np.zeros((len(self.edges), len(rates)), dtype=complex)
        for panel, width in enumerate(which):
            total[panel + 1] = total[panel] * growth[width] + gains[panel]
        return total


def _joined(series: Floats) -> Floats:
    """Each panel tilted to start where the last one ends. A jump in g would echo in ψ."""
    jumps = np.append(0, series[:-1].sum(axis=1) - series[1:] @ _AT_START[:, 0])
    return np.asarray(series + np.outer(jumps, np.pad([0.5, -0.5], (0, _DEGREE - 1))))


def _powers(base: Complexes, count: int) -> Complexes:
    powers = np.ones((count, len(base)), dtype=complex)
    for order in range(1, count):
        powers[order] = powers[order - 1] * base
    return powers


def _growth(times: Floats, kappa: Complexes) -> Complexes:
    """exp(tκ). The late terms of a series are tiny, so single precision does for them."""
    head, tail = kappa[:32], kappa[32:]
    turns = np.outer(times, tail.imag / (2 * np.pi))
    angle = (turns - np.rint(turns)).astype(np.float32) * np.float32(2 * np.pi)
    size = np.exp(np.maximum(np.outer(times, tail.real), -60).astype(np.float32))
    values = np.empty((len(times), len(kappa)), dtype=complex)
    values[:, :32] = np.exp(times[:, None] * head)
    values.real[:, 32:], values.imag[:, 32:] = size * np.cos(angle), size * np.sin(angle)
    return values


def _summed(starts: Floats, widths: Floats, kappa: Complexes, weights: Complexes) -> Floats:
    """Σ weights × exp(tκ) at each panel's nodes, for each row of weights."""
    live = (starts.min() * kappa.real > -30) | (np.arange(len(kappa)) < 32)
    kappa, weights = kappa[live], weights[:, None, live]
    values = np.empty((2, len(starts), len(_PLACES)))
    kinds = np.log(widths).round(10)
    for kind in set(kinds.tolist()):
        rows = kinds == kind
        onward = _growth(widths[rows][0] * _PLACES, kappa).T
        values[:, rows] = ((_growth(starts[rows], kappa) * weights) @ onward).real
    return values


def _even(kinks: Floats, edges: Floats) -> Floats:
    """The kinks if they are evenly spaced, for then even the faintest add up in ψ."""
    gaps = np.diff(kinks)
    if len(gaps) < 4 or len(gaps) > _MOST_CLAIMS or np.ptp(gaps) > 1e-6 * gaps[0]:
        return kinks[:0]
    return np.asarray(kinks[np.abs(kinks[:, None] - edges).min(axis=1) > 1e-6 * gaps[0]])


def _cuts(starts: Floats, ends: Floats, exact: Balance | None) -> Floats:
    """Where to cut each panel: at the kink that bends it most, or else in half."""
    cuts = (starts + ends) / 2
    if exact:
        firsts, lasts = exact.kinks.searchsorted([starts, ends])
        for panel in np.flatnonzero(lasts > firsts):
            start, end, inside = starts[panel], ends[panel], slice(firsts[panel], lasts[panel])
            kinks = exact.kinks[inside]
            bends = exact.chances[inside] * (kinks - start) * (end - kinks) / (end - start) / end
            if bends.max() > _MEAN_TOLERANCE:
                cuts[panel] = kinks[bends.argmax()]
    return cuts


def _times(real: Floats, values: Complexes) -> Complexes:
    return np.asarray((real @ values.view(float)).view(complex))


class NoReserve:
    """g from 0 to LOOK_AHEAD, with an edge at each of `times`, which end at 1.

    It is zero from `end` on. `error` is the share of g by which a panel may be off.
    """

    def __init__(self, exponent: Exponent, totals: Totals, times: Floats) -> None:
        self._totals = totals
        self._exponent, self.error, self.end = exponent, 0.0, math.inf
        self._lines: dict[tuple[int, int], Line] = {}
        self._atom_lines: dict[tuple[int, int], Complexes] = {}
        first = min(math.floor(-8 - math.log2(exponent.claim_rate)), -1)
        octaves = np.append(0, 2.0 ** np.arange(max(first, -80), math.log2(LOOK_AHEAD) + 1))
        edges = np.union1d(octaves, times)
        starts, series = (np.concatenate(c) for c in zip(*self._all(octaves, edges), strict=True))
        order = np.argsort(starts)
        self.panels = Panels(np.append(starts[order], LOOK_AHEAD), _joined(series[order]))

    def _all(self, octaves: Floats, edges: Floats) -> Iterator[tuple[Floats, Floats]]:
        exponent, level, last = self._exponent, None, math.inf
        margin = max(exponent.income - exponent.account.outgo, 0)
        for start, end in pairwise(octaves):
            if start and level is None:
                level = math.floor(math.log2(exponent.income * end)) + 2
            # So long a period that the account cannot have gained as much by the end.
            while level is not None and end * exponent.at(2 * _DAMPING / 2.0**level) > 12:
                level += 1
            faded = level is not None and start * self._line(level, _TERMS).kappa[0].real < -30
            if faded or not exponent.income:
                self.end = start
                break
            for starts, series in self._octave(edges[(start <= edges) & (edges <= end)], level):
                last = series.sum(axis=1).min(initial=last)
                yield starts, series
            if last < margin * (1 + 2e-7):
                start = end
                break
        else:
            return
        # g falls to the margin of income over expected payments, and then stays there.
        rest = edges[edges >= start][:-1]
        yield rest, np.outer(np.full(len(rest), margin), np.eye(1, _DEGREE + 1))

    def _octave(self, edges: Floats, level: int | None) -> Iterator[tuple[Floats, Floats]]:
        income, outgo = self._exponent.income, self._exponent.account.outgo
        other_rate = self._exponent.other_rate
        terms, rippled = _TERMS, edges[0] < min(2, 8 / (other_rate + 1e-9))
        exact = None if level is None else self._balance(edges[0], edges[-1])
        if exact and rippled:
            edges = np.union1d(edges, _even(exact.kinks[exact.chances > 1e-4], edges))
        elif rippled and level is not None and level <= 10:
            # Fixed amounts alone make g ripple once a claim, which a short series would not see.
            terms = max(terms, 2 ** (level + 2))
        starts, ends, count = edges[:-1], edges[1:], len(edges) - 1
        while len(starts):
            widths = ends - starts
            values, rough = self._values(starts, widths, level, terms, exact)
            # An error in g counts for as long as the account lingers at one balance.
            scale = np.minimum(income, np.abs(values).max(axis=1) + max(outgo - income, 0))
            # And ever less past the horizon.
            scale *= np.exp(1.5 * np.maximum(starts - 2, 0))
            gap = np.abs(values - rough).max(axis=1) / scale
            if gap.max() > _TOLERANCE and terms < _MOST_TERMS:
                terms = min(terms * (2 if gap.max() < 2 * _TOLERANCE else 4), _MOST_TERMS)
                continue
            series = values @ _FIT
            misfit = np.abs(series[:, -2:]).sum(axis=1) / scale
            split = (misfit > _TOLERANCE) | (misfit * widths / edges[-1] > _MEAN_TOLERANCE)
            count += int(split.sum())
            split &= count <= _MOST_PANELS + len(edges)
            self.error = max(self.error, np.maximum(gap, misfit)[~split].max(initial=0))
            yield starts[~split], series[~split]
            cuts = _cuts(starts[split], ends[split], exact)
            starts, ends = np.append(starts[split], cuts), np.append(cuts, ends[split])

    def _balance(self, start: float, end: float) -> Balance | None:
        """The part of g that has the kinks, if it counts and its totals can be listed."""
        exponent = self._exponent
        if not len(exponent.atoms[0]) or exponent.other_rate * start > 12:
            return None
        if exponent.claim_rate * end > _MOST_CLAIMS:
            return None
        listed = self._totals.extend(end, 2 * _MOST_CLAIMS, _MOST_PAIRS)
        return Balance(exponent, self._totals, start, end) if listed else None

    def _values(
        self, starts: Floats, widths: Floats, level: int | None, terms: int, exact: Balance | None
    ) -> Floats:
        """g at each panel's nodes, from the whole series and from half of it."""
        account, times = self._exponent.account, starts[:, None] + widths[:, None] * _PLACES
        if level is None:
            # So early that a second claim hardly counts.
            earned = account.income * times.ravel()
            if account.load < 1e6:
                hazard = (account.outgo - account.stop_loss(earned)) / account.income
            else:
                hazard = times.ravel() * account.survival(earned / 2)
            return np.array([account.income * np.exp(-hazard).reshape(times.shape)] * 2)
        values = np.zeros((2, *times.shape))
        if exact:
            values += exact.at(times.ravel()).reshape(times.shape)
            if self._exponent.other_rate < 1e-12 * self._exponent.claim_rate:
                return np.asarray(values / times)
        period, s, kappa = self._line(level, terms)
        weights = tapers(terms) * (2 / period / s**2)
        values += _summed(starts, widths, kappa, weights)
        if exact:
            values -= _summed(starts, widths, self._atoms_line(level, terms), weights)
        return np.asarray(values / times)

    def _atoms_line(self, level: int, terms: int) -> Complexes:
        """κ on a line, if any claim that is not an atom ended the account."""
        if (level, terms) not in self._atom_lines:
            exponent, (period, s, _) = self._exponent, self._line(level, terms)
            amounts, rates = exponent.atoms
            paid = losses(np.minimum(amounts, 3 * period), rates, period, s)
            self._atom_lines[level, terms] = exponent.income * s - paid - exponent.other_rate
        return self._atom_lines[level, terms]

    def _line(self, level: int, terms: int) -> Line:
        if (level, terms) not in self._lines:
            self._lines[level, terms] = self._exponent.line(level, terms, _DAMPING)
        return self._lines[level, terms]
