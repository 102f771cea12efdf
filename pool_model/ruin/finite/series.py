"""Numerical Laplace transforms and their inversion, by damped Fourier series.

With F the transform of f, and sₖ = (damping + 2πik) / period,

    f(x) ≈ (2 / period) × Re Σ F(sₖ) exp(sₖx),    with the term k = 0 halved.

This is the trapezoidal rule on the Bromwich integral, as in Dubner and Abate (1968). What wraps
round from later periods is damped by exp(-damping). A smooth taper ends the sum.
"""

from functools import cache

import numpy as np
from scipy.fft import irfft, rfft
from scipy.special import erfc

from pool_model.support.arrays import Complexes, Floats, Indices

DAMPING = 13.0  # of a series that gives ψ, over its period
POINTS = 8  # to a period, for each term of such a series
_TAYLOR = 8


def taper(share: Floats) -> Floats:
    """A weight that falls smoothly from 1 to nothing as the share grows from 0 to 1."""
    return np.asarray(erfc((share - 0.62) / 0.09) / 2)


@cache
def tapers(terms: int) -> Floats:
    """Weights that end a series smoothly, in two rows: after all its terms, and after half."""
    weights = taper(np.arange(terms) / terms * np.array([[1], [2]]))
    weights[:, 0] = 0.5
    return weights


def jump_transform(amounts: Floats, weights: Floats, period: float, s: Complexes) -> Complexes:
    """Σ weights × (1 - exp(-s × amounts)) along a line, by Taylor series about grid points."""
    size, decay = 4 * len(s), s[0].real
    step = period / size
    cell = np.rint(amounts / step)
    offset, index = amounts / step - cell, cell.astype(np.intp) % size
    term = weights * np.exp(-decay * step * cell)
    # Tiny claims may come by the billion, so their 1 - 1 is skipped to avoid rounding error.
    moments = np.empty((_TAYLOR, size))
    moments[0] = np.bincount(index, term * (cell > 0), size)
    for order in range(1, _TAYLOR):
        term *= offset
        moments[order] = np.bincount(index, term, size)
    spectra, turn = rfft(moments)[:, : len(s)], -s * step
    total = spectra[-1]
    for order in range(_TAYLOR - 1, 0, -1):
        total = spectra[order - 1] + total * turn / order
    return np.asarray(weights[cell > 0].sum() - total)


def invert_series(
    transform: Complexes, period: float, s: Complexes, points: Indices
) -> tuple[Floats, Floats]:
    """A function at some of the period's points, and its error, from s times its transform.

    The error is what half the terms would change, plus that of straight lines between the points.
    """
    size = POINTS * len(s)
    weights = tapers(len(s)) / s
    weights[:, 0] *= 2
    series = irfft(transform[..., None, :] * weights, size)[..., points]
    values, rough = np.moveaxis(series * (np.exp(DAMPING * points / size) * size / period), -2, 0)
    error = np.abs(values - rough)
    error[..., 1:-1] += np.abs(np.diff(values, 2)) / 8
    return values, error
