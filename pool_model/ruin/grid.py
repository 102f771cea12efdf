"""Solves the renewal equation over one range of reserves on an even grid, for `renewal`.

With p = π/c and g = -ψ', the equation reads (1 - ρ)(ψ - p) = g * p. In each cell p (the kernel)
and g (the density) are quadratics, held as three Legendre coefficients, so the convolution is exact
at the nodes. Cells before the range come from finer grids; in the range, g's slope and curvature
come from backward differences. That is fourth order even where claims are far smaller than a cell.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy.fft import irfft, rfft

from pool_model.support.arrays import Floats

# From the falls of ψ over the last four cells, oldest first, to the last cell's g × step.
_STENCIL = np.array([[0, 0, 0, 12], [-2, 9, -18, 11], [-1, 4, -5, 2]]) / 12
# The same in terms of ψ's last five values, newest first.
_OPERATOR = np.diff(_STENCIL.T[::-1], axis=0, prepend=0, append=0)
# From a cell's values at its left, middle and right to its Legendre coefficients.
_FIT = np.array([[1, 4, 1], [-3, 0, 3], [2, -4, 2]]) / 6
_ORDERS = np.array([1.0, 3.0, 5.0])
# The mean over a cell of each Legendre polynomial times its mirror image.
_MIRRORED = (np.array([1.0, -1.0, 1.0]) / _ORDERS)[:, None]
_WINDOWS = np.arange(4)[:, None] + np.arange(4)


@dataclass(frozen=True)
class SolvedPart:
    """The solution so far: p and g on even cells of [0, end], one column each, and ψ(end)."""

    end: float
    kernel: Floats
    density: Floats
    risk: float

    @property
    def cells(self) -> int:
        return int(self.kernel.shape[1])

    def on(self, cells: int) -> "SolvedPart":
        """The same on another number of cells, a power of two apart."""
        return SolvedPart(
            self.end, _regrid(self.kernel, cells), _regrid(self.density, cells), self.risk
        )


def assemble(parts: list[SolvedPart], cells: int) -> SolvedPart:
    """The last of some ever longer solved parts, on so many cells.

    Splitting a cell cannot restore detail, such as the steep fall near zero that tiny claims cause.
    So the first cells come from an earlier part that is fine enough.
    """
    last, step = parts[-1].on(cells), parts[-1].end / cells
    if parts[-1].cells >= cells or len(parts) == 1:
        return last
    start = assemble(parts[:-1], round(parts[-2].end / step))
    kernel, density = last.kernel.copy(), last.density.copy()
    kernel[:, : start.cells], density[:, : start.cells] = start.kernel, start.density
    return SolvedPart(last.end, kernel, density, last.risk)


def quadrature_errors(samples: Floats) -> Floats:
    """For each cell, about how far its mean may be off. Fourth differences show kinks too."""
    bends = np.zeros(len(samples) - 1)
    bends[1:-2] = np.abs(np.convolve(samples, [1, -4, 6, -4, 1], "valid"))
    return (bends[::2] + bends[1::2]) / 64


def fit_cells(samples: Floats) -> Floats:
    """The quadratic in each cell, from values at the nodes and midpoints."""
    return np.asarray(_FIT @ np.array([samples[:-1:2], samples[1::2], samples[2::2]]))


def solve_range(solved: SolvedPart, samples: Floats, load: float) -> Floats:
    """ψ at the nodes from `past.end` on. `samples` is p at those nodes and their midpoints."""
    known, count = solved.cells, len(samples) // 2
    total = known + count

    # Rows 0-2 are p, and rows 3-5 the part of g × step that does not depend on the unknowns.
    # Wrap-around lands only before the range, so little padding is needed.
    table = np.zeros((6, total + total // 4))
    table[:3, :known] = solved.kernel
    table[:3, known:total] = fit_cells(samples)
    table[:3] *= _MIRRORED
    table[3:, :known] = solved.density * (solved.end / known)
    falls = np.zeros(7)
    falls[:3], falls[3] = table[3, known - 3 : known], solved.risk
    table[3:, known : known + 4] = _STENCIL @ falls[_WINDOWS]
    spectra = rfft(table)
    history = irfft((spectra[:3] * spectra[3:]).sum(axis=0))[known:total]

    system = np.zeros((2, 3 * total))
    system[0, :count] = (1 - load) * samples[2::2] + history
    for lag, weights in enumerate(_OPERATOR @ table[:3, :count]):
        system[1, lag:count] += weights[: count - lag]
    system[1, 0] += 1 - load
    # Damping by 1e-12 over the padded length stops wrap-around in the division.
    damping = np.exp(np.arange(count) * (math.log(1e-12) / (3 * total)))
    system[:, :count] *= damping
    forcing, operator = rfft(system)
    risk = np.full(count + 1, solved.risk)
    risk[1:] = irfft(forcing / operator)[:count] / damping
    return risk


def extend(solved: SolvedPart, samples: Floats, risk: Floats) -> SolvedPart:
    """The solved part with one more range added."""
    step = solved.end / solved.cells
    slopes = np.concatenate([solved.density[0, -3:], (risk[:-1] - risk[1:]) / step])
    density = _STENCIL @ np.array([slopes[:-3], slopes[1:-2], slopes[2:-1], slopes[3:]])
    return SolvedPart(
        solved.end + step * (len(risk) - 1),
        np.concatenate([solved.kernel, fit_cells(samples)], axis=1),
        np.concatenate([solved.density, density], axis=1),
        float(risk[-1]),
    )


def _regrid(table: Floats, count: int) -> Floats:
    """Piecewise quadratics projected onto `count` cells, by merging or splitting cells."""
    cells = table.T
    while len(cells) > count:
        parts = min(len(cells) // count, 64)
        cells = cells.reshape(-1, 3 * parts) @ _overlap(parts) * (_ORDERS / parts)
    while len(cells) < count:
        parts = min(count // len(cells), 64)
        cells = (cells @ _overlap(parts).T).reshape(-1, 3) * _ORDERS
    return cells.T


@cache
def _overlap(parts: int) -> Floats:
    """The mean over each part of a cell of the part's polynomials times the whole cell's."""
    nodes, weights = legendre.leggauss(3)
    whole = legendre.legvander((nodes + 2 * np.arange(parts)[:, None] + 1) / parts - 1, 2)
    means = np.einsum("q,qk,pql->pkl", weights / 2, legendre.legvander(nodes, 2), whole)
    return np.asarray(means.reshape(-1, 3))
