"""Piecewise polynomials in time, and their exact integrals against complex exponentials.

∫ g(t) exp(rt) dt over a panel comes from repeated integration by parts, or from a Taylor series in
r where r is so small that the parts would cancel.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from pool_model.ruin.finite.series import powers
from pool_model.support.arrays import Complexes, Floats

DEGREE, _TAYLOR, _SERIES = 7, 10, 20
_NODES = -np.cos(np.linspace(0, np.pi, DEGREE + 1))
FIT = np.linalg.inv(legendre.legvander(_NODES, DEGREE)).T  # from the samples to the series
_TO_VALUES = legendre.legvander(_NODES, DEGREE).T
PLACES = (_NODES + 1) / 2  # the shares of a panel at which it is sampled


def _tables() -> tuple[Floats, Floats, Floats]:
    """For each Legendre polynomial on [0, 1]: derivatives at 0, at 1, and ∫ p (1 - x)^k / k!."""
    orders, basis = range(DEGREE + 1), np.eye(DEGREE + 1)
    ends = np.array([legendre.legval([-1, 1], legendre.legder(basis, k, 2)) for k in orders])
    nodes, weights = legendre.leggauss(_TAYLOR)
    terms = np.array([((1 - nodes) / 2) ** k / math.factorial(k) for k in range(_TAYLOR)])
    moments = terms * weights / 2 @ legendre.legvander(nodes, DEGREE)
    return np.asarray(ends[..., 0].T, float), np.asarray(ends[..., 1].T, float), moments.T


_AT_START, _AT_END, _MOMENTS = _tables()


def _projections() -> tuple[Floats, Floats, Floats]:
    """Tables for `projected`: by the powers of x, and by those of 1/x without and with exp(x)."""
    orders = np.arange(DEGREE - 1)
    shared = np.vstack([legendre.legvander([-1, 1], DEGREE), np.eye(DEGREE - 1, DEGREE + 1)])
    to_values = _TO_VALUES.T @ np.linalg.inv(shared)
    from_moments = to_values[:, 2:] * (2 * orders + 1)
    nodes, weights = legendre.leggauss(_SERIES)
    places = np.append([0, 1], (nodes + 1) / 2)
    terms = np.array([places**k / math.factorial(k) for k in range(_SERIES)]).T
    moments = (legendre.legvander(nodes, DEGREE - 2).T * weights / 2) @ terms[2:]
    first, second = (
        np.column_stack([to_values[:, end], from_moments @ (table[:-2, :-2] * (-1.0) ** orders)])
        for end, table in enumerate([-_AT_START, _AT_END])
    )
    return to_values[:, :2] @ terms[:2] + from_moments @ moments, first, second


_BY_SERIES, *_BY_PARTS = _projections()


def projected(x: Complexes) -> Complexes:
    """For each x, a column: the polynomial that stands for exp(xy) on [0, 1], at the PLACES.

    It shares the ends and the first six moments. Samples would turn a quick wave into a slow one.
    """
    small = np.abs(x) < 1.5
    large = np.where(small, 1, x)
    inverse = powers(np.asarray(1 / large, complex), DEGREE)
    first, second = (_real_matmul(table, inverse) for table in _BY_PARTS)
    found = first + second * np.exp(large)
    found[:, small] = _BY_SERIES @ np.vander(x[small], _SERIES, True).T
    return np.asarray(found)


@dataclass(frozen=True)
class PiecewisePolynomial:
    """A function of time: a row of Legendre coefficients between each two edges.

    For `discounted`, `series` holds several functions, one after the other.
    """

    edges: Floats
    series: Floats

    def at(self, times: Floats) -> Floats:
        """The values at some edges after the first."""
        return np.asarray(self.series[self.edges.searchsorted(times) - 1].sum(axis=1))

    def slope_before(self, time: float) -> float:
        """The slope at an edge after the first, from the left."""
        panel = self.edges.searchsorted(time) - 1
        return float(self.series[panel] @ _AT_END[:, 1] / (time - self.edges[panel]))

    def within(self, start: float, end: float) -> "PiecewisePolynomial":
        """The panels that cover these times."""
        first = max(int(self.edges.searchsorted(start, side="right")) - 1, 0)
        last = self.edges.searchsorted(end)
        return PiecewisePolynomial(self.edges[first : last + 1], self.series[..., first:last, :])

    def sampled(self) -> tuple[Floats, Floats]:
        """Times that fix each panel's polynomial, and the values there: one row a panel."""
        times = self.edges[:-1, None] + np.diff(self.edges)[:, None] * PLACES
        return times, self.series @ _TO_VALUES

    def through(self, values: Floats) -> "PiecewisePolynomial":
        """The function with these values at the times of `sampled`."""
        return PiecewisePolynomial(self.edges, values @ FIT)

    def backwards(self) -> "PiecewisePolynomial":
        """The function of -t."""
        return PiecewisePolynomial(
            -self.edges[::-1], self.series[..., ::-1, :] * (-1.0) ** np.arange(DEGREE + 1)
        )

    def accrued(self, rates: Complexes) -> Complexes:
        """∫ g(t) exp(rate × (edge - t)) dt up to each edge, exactly: one row an edge."""
        widths = np.diff(self.edges)[:, None]
        distinct, which = np.unique(widths[:, 0], return_inverse=True)
        exponents = distinct[:, None] * rates
        growth, small = np.exp(exponents), np.abs(exponents) < 0.5
        at_start, at_end, moments = self._coefficients()
        inverse = powers(1 / rates, DEGREE + 2)[1:]
        gains = _real_matmul(at_start, inverse) * growth[which]
        gains -= _real_matmul(at_end, inverse)
        rows = np.flatnonzero(small[which].any(axis=1))
        series = _real_matmul(moments[rows], powers(rates, _TAYLOR))
        gains[rows] = np.where(small[which[rows]], series, gains[rows])
        total = np.zeros((len(self.edges), len(rates)), dtype=complex)
        for panel, width in enumerate(which):
            total[panel + 1] = total[panel] * growth[width] + gains[panel]
        return total

    def discounted(self, rates: Complexes, logs: Complexes) -> Complexes:
        """∫ g(t) exp(log - rate × t) dt over all panels, exactly: one row a function."""
        found = np.empty((len(self.series), len(rates)), dtype=complex)
        # Time runs from the end at which the exponential is largest.
        for rising in (False, True):
            if (some := (rates.real < 0) == rising).any():
                panels, signed = (self.backwards(), -rates[some]) if rising else (self, rates[some])
                start = logs[some] - panels.edges[0] * signed
                found[:, some] = panels._decayed(signed) * (np.exp(start) if start.any() else 1)
        return found

    def _decayed(self, rates: Complexes) -> Complexes:
        """∫ g(t) exp(-rate × (t - first edge)) dt, where no rate has a negative real part."""
        widths = np.diff(self.edges)
        weights = np.ones((len(self.edges), len(rates)), dtype=complex)
        for panel, decay in enumerate(_exponentials(widths, -rates)):
            np.multiply(weights[panel], decay, weights[panel + 1])
        # As in `accrued`, but the panels are summed first, which serves all functions at once.
        at_start, at_end, moments = (c.swapaxes(1, 2) for c in self._coefficients())
        sizes = np.abs(rates)
        small = sizes < 0.5 / widths[:, None]
        found = np.zeros((len(self.series), len(rates)), dtype=complex)
        if (rows := widths * sizes.min() < 0.5).any():
            sums = _real_matmul(moments[..., rows], np.where(small[rows], weights[1:][rows], 0))
            found += _horner(sums, np.where(small.any(axis=0), rates, 0))
        sums = _real_matmul(at_start, np.where(small, 0, weights[:-1]))
        sums -= _real_matmul(at_end, np.where(small, 0, weights[1:]))
        inverse = 1 / np.where(small.all(axis=0), 1, rates).astype(complex)
        return np.asarray(found + _horner(sums, inverse) * inverse)

    def _coefficients(self) -> tuple[Floats, Floats, Floats]:
        """Those of an integration by parts, at both ends, and of a series where that cancels."""
        widths = np.diff(self.edges)[:, None]
        scales = widths ** -np.arange(DEGREE + 1.0)
        moments = self.series @ _MOMENTS * widths ** np.arange(1.0, _TAYLOR + 1)
        return self.series @ _AT_START * scales, self.series @ _AT_END * scales, moments


def made_continuous(series: Floats) -> Floats:
    """Each panel bent to start where the last one ends, as a jump in g would distort ψ."""
    jumps = np.append(0, series[:-1].sum(axis=1) - series[1:] @ _AT_START[:, 0])
    return np.asarray(series + np.outer(jumps, [0] * (DEGREE - 1) + [0.5, -0.5]))


def _exponentials(widths: Floats, rates: Complexes) -> list[Complexes]:
    """exp(width × rates) for each width. Most are the squares of others, which is far quicker."""
    found: dict[float, Complexes] = {}
    last, values, squared = 0.0, rates, 0
    for width in np.unique(widths).tolist():
        if width < last * (1 + 1e-12):
            values = values + values * ((width - last) * rates)
        elif width in (2 * last, 4 * last) and squared < 9:
            for _ in range(round(width / last / 2)):
                values, squared = values * values, squared + 1
        else:
            values, squared = np.exp(width * rates), 0
        last, found[width] = width, values
    return [found[width] for width in widths.tolist()]


def _horner(coefficients: Complexes, x: Complexes) -> Complexes:
    """For each function, the polynomial in x whose coefficients lie along the second axis."""
    total = coefficients[:, -1].copy()
    for order in range(coefficients.shape[1] - 2, -1, -1):
        total *= x
        total += coefficients[:, order]
    return total


def _real_matmul(real: Floats, values: Complexes) -> Complexes:
    """A real matrix times a complex one, without converting the first."""
    return np.asarray((real @ values.view(float)).view(complex))
