"""Piecewise polynomials in time, and their exact integrals against complex exponentials.

∫ g(t) exp(rt) dt over a panel comes from repeated integration by parts, or from a Taylor series in
r where r is so small that the parts would cancel.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from pool_model.support.arrays import Complexes, Floats

DEGREE, _TAYLOR = 7, 10
_NODES = -np.cos(np.linspace(0, np.pi, DEGREE + 1))
FIT = np.linalg.inv(legendre.legvander(_NODES, DEGREE)).T  # from the samples to the series
PLACES = (_NODES + 1) / 2  # the shares of a panel at which it is sampled


def _tables() -> tuple[Floats, Floats, Floats]:
    """For each Legendre polynomial on [0, 1]: derivatives at 0, at 1, and ∫ p (1 - x)^k / k!."""
    orders, basis = range(DEGREE + 1), np.eye(DEGREE + 1)
    ends = np.array([legendre.legval([-1, 1], legendre.legder(basis, k, 2)) for k in orders])
    nodes, weights = legendre.leggauss(_TAYLOR)
    powers = np.array([((1 - nodes) / 2) ** k / math.factorial(k) for k in range(_TAYLOR)])
    moments = powers * weights / 2 @ legendre.legvander(nodes, DEGREE)
    return np.asarray(ends[..., 0].T, float), np.asarray(ends[..., 1].T, float), moments.T


_AT_START, _AT_END, _MOMENTS = _tables()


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

    def within(self, start: float, end: float) -> "PiecewisePolynomial":
        """The panels that cover these times."""
        first = max(int(self.edges.searchsorted(start, side="right")) - 1, 0)
        last = self.edges.searchsorted(end)
        return PiecewisePolynomial(self.edges[first : last + 1], self.series[first:last])

    def sampled(self) -> tuple[Floats, Floats]:
        """Times that fix each panel's polynomial, and the values there: one row a panel."""
        times = self.edges[:-1, None] + np.diff(self.edges)[:, None] * PLACES
        return times, self.series @ legendre.legvander(_NODES, DEGREE).T

    def through(self, values: Floats) -> "PiecewisePolynomial":
        """The function with these values at the times of `sampled`."""
        return PiecewisePolynomial(self.edges, values @ FIT)

    def backwards(self) -> "PiecewisePolynomial":
        """The function of -t."""
        return PiecewisePolynomial(
            -self.edges[::-1], self.series[::-1] * (-1.0) ** np.arange(DEGREE + 1)
        )

    def accrued(self, rates: Complexes) -> Complexes:
        """∫ g(t) exp(rate × (edge - t)) dt up to each edge, exactly: one row an edge."""
        widths = np.diff(self.edges)[:, None]
        distinct, which = np.unique(widths[:, 0], return_inverse=True)
        exponents = distinct[:, None] * rates
        growth, small = np.exp(exponents), np.abs(exponents) < 0.5
        at_start, at_end, moments = self._coefficients()
        inverse = _powers(1 / rates, DEGREE + 2)[1:]
        gains = _real_matmul(at_start, inverse) * growth[which]
        gains -= _real_matmul(at_end, inverse)
        rows = np.flatnonzero(small[which].any(axis=1))
        series = _real_matmul(moments[rows], _powers(rates, _TAYLOR))
        gains[rows] = np.where(small[which[rows]], series, gains[rows])
        total = np.zeros((len(self.edges), len(rates)), dtype=complex)
        for panel, width in enumerate(which):
            total[panel + 1] = total[panel] * growth[width] + gains[panel]
        return total

    def discounted(self, rates: Complexes, logs: Complexes) -> Complexes:
        """∫ g(t) exp(log - rate × t) dt over all panels, exactly: one row a function."""
        widths = np.diff(self.edges)[:, None]
        weights, small = np.exp(logs - self.edges[:, None] * rates), np.abs(widths * rates) < 0.5

        def summed(coefficients: Floats, weights: Complexes, powers: Complexes) -> Complexes:
            return np.asarray(
                (_real_matmul(coefficients.swapaxes(1, 2), weights) * powers).sum(axis=1)
            )

        # As in `accrued`, but the panels are summed first, which serves all functions at once.
        at_start, at_end, moments = self._coefficients()
        inverse = _powers(1 / rates, DEGREE + 2)[1:]
        return (
            summed(at_start, weights[:-1] * ~small, inverse)
            - summed(at_end, weights[1:] * ~small, inverse)
            + summed(moments, weights[1:] * small, _powers(rates, _TAYLOR))
        )

    def _coefficients(self) -> tuple[Floats, Floats, Floats]:
        """Those of an integration by parts, at both ends, and of a series where that cancels."""
        widths = np.diff(self.edges)[:, None]
        scales = widths ** -np.arange(DEGREE + 1.0)
        moments = self.series @ _MOMENTS * widths ** np.arange(1.0, _TAYLOR + 1)
        return self.series @ _AT_START * scales, self.series @ _AT_END * scales, moments


def made_continuous(series: Floats) -> Floats:
    """Each panel tilted to start where the last one ends, as a jump in g would distort ψ."""
    jumps = np.append(0, series[:-1].sum(axis=1) - series[1:] @ _AT_START[:, 0])
    return np.asarray(series + np.outer(jumps, np.pad([0.5, -0.5], (0, DEGREE - 1))))


def _powers(base: Complexes, count: int) -> Complexes:
    powers = np.ones((count, len(base)), dtype=complex)
    for order in range(1, count):
        powers[order] = powers[order - 1] * base
    return powers


def _real_matmul(real: Floats, values: Complexes) -> Complexes:
    """A real matrix times a complex one, without converting the first."""
    return np.asarray((real @ values.view(float)).view(complex))
