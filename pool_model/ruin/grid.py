"""One range of the renewal equation on one even grid.

With p = π/c and g = -ψ', the equation reads (1 - ρ)(ψ - p) = g * p. In each cell both p and g are
quadratics, held as three Legendre coefficients, so the convolution is exact at the nodes. Cells
before the range come from finer grids; in the range, g's slope and bend come from backward
differences. That is fourth order even where claims are far smaller than a cell.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy.fft import irfft, rfft

from pool_model.arrays import Floats

# From the falls of ψ over the last four cells, oldest first, to the last cell's g × step.
_STENCIL = np.array([[0, 0, 0, 12], [-2, 9, -18, 11], [-1, 4, -5, 2]]).T / 12
# From a cell's values at its left, middle and right to its Legendre coefficients.
_FIT = np.array([[1, 4, 1], [-3, 0, 3], [2, -4, 2]]).T / 6
_ORDERS = np.array([1.0, 3.0, 5.0])
# The mean over a cell of each Legendre polynomial times its mirror image.
_MIRRORED = np.array([1.0, -1.0, 1.0]) / _ORDERS
_WINDOWS = np.arange(4)[:, None] + np.arange(4)


@dataclass(frozen=True)
class Past:
    """What is known on [0, end]: p and g on even cells, and ψ(end)."""

    end: float
    kernel: Floats
    density: Floats
    risk: float

    def on(self, cells: int) -> "Past":
        """The same on another number of cells, a power of two apart."""
        return Past(self.end, _regrid(self.kernel, cells), _regrid(self.density, cells), self.risk)


def fit_cells(samples: Floats) -> Floats:
    """The quadratic in each cell, from values at the nodes and midpoints."""
    return (
        samples[:-1:2, None] * _FIT[0]
        + samples[1::2, None] * _FIT[1]
        + samples[2::2, None] * _FIT[2]
    )


def solve_range(past: Past, samples: Floats, load: float) -> Floats:
    """ψ at the nodes from `past.end` on. `samples` is p at those nodes and their midpoints."""
    known = len(past.kernel)
    count = len(samples) // 2
    total = known + count
    step = past.end / known

    # Rows 0-2 are p, and rows 3-5 the part of g × step that does not depend on the unknowns.
    table = np.zeros((6, total + known))
    table[:3, :known] = past.kernel.T
    table[:3, known:total] = fit_cells(samples).T
    table[:3] *= _MIRRORED[:, None]
    table[3:, :known] = past.density.T * step
    falls = np.zeros(7)
    falls[:3], falls[3] = table[3, known - 3 : known], past.risk
    table[3:, known : known + 4] = (falls[_WINDOWS] @ _STENCIL).T
    # Wrap-around lands only before the range, so a length of `total` plus the stencil is enough.
    length = total + total // 4
    spectra = rfft(table, length)
    history = irfft((spectra[:3] * spectra[3:]).sum(axis=0), length)[known:total]

    padding = 4 * total
    system = np.zeros((2, padding))
    system[0, :count] = (1 - load) * samples[2::2] + history
    for lag, weights in enumerate(_OPERATOR @ table[:3, :count]):
        system[1, lag : lag + count] += weights
    system[1, count:] = 0
    system[1, 0] += 1 - load
    # Damping by 1e-13 over the padded length stops wrap-around in the division.
    damping = np.exp(np.arange(count) * (np.log(1e-13) / padding))
    system[:, :count] *= damping
    forcing, operator = rfft(system)
    return np.append(past.risk, irfft(forcing / operator, padding)[:count] / damping)


# The stencil in terms of ψ's values, newest first.
_OPERATOR = np.diff(_STENCIL[::-1], axis=0, prepend=0, append=0)


def extend(past: Past, samples: Floats, risk: Floats) -> Past:
    """The past with a solved range added."""
    step = past.end / len(past.kernel)
    slopes = np.append(past.density[-3:, 0], (risk[:-1] - risk[1:]) / step)
    density = np.lib.stride_tricks.as_strided(
        slopes, (len(risk) - 1, 4), slopes.strides * 2, writeable=False
    )
    return Past(
        past.end + step * (len(risk) - 1),
        np.concatenate([past.kernel, fit_cells(samples)]),
        np.concatenate([past.density, density @ _STENCIL]),
        float(risk[-1]),
    )


def _regrid(cells: Floats, count: int) -> Floats:
    while len(cells) > count:
        parts = min(len(cells) // count, 32)
        cells = cells.reshape(-1, 3 * parts) @ _overlap(parts) * (_ORDERS / parts)
    while len(cells) < count:
        parts = min(count // len(cells), 32)
        cells = (cells @ _overlap(parts).T).reshape(-1, 3) * _ORDERS
    return cells


@cache
def _overlap(parts: int) -> Floats:
    """The mean over each part of a cell of the part's polynomials times the whole cell's."""
    nodes, weights = legendre.leggauss(3)
    whole = legendre.legvander((nodes + 2 * np.arange(parts)[:, None] + 1) / parts - 1, 2)
    means = np.einsum("q,qk,pql->pkl", weights / 2, legendre.legvander(nodes, 2), whole)
    return np.asarray(means.reshape(-1, 3))
