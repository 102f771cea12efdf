"""Solves the renewal equation over one range of reserves on an even grid, for `renewal`.

With p = π/c and g = -ψ', the equation reads (1 - ρ)(ψ - p) = g * p. In each cell p (the kernel)
and g (the density) are quadratics, held as three Legendre coefficients, so the convolution is exact
at the nodes. Cells before the range come from finer grids; in the range, g's slope and curvature
come from backward differences. That is fourth order even where claims are far smaller than a cell.
An atom puts a kink in p and a jump in g. Both are known, and enter their cell exactly.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy.fft import irfft, next_fast_len, rfft

from pool_model.support.arrays import Floats

# From the falls of ψ over the last four cells, oldest first, to the last cell's g × step.
_STENCIL = np.array([[0, 0, 0, 12], [-2, 9, -18, 11], [-1, 4, -5, 2]]) / 12
# The same in terms of ψ's last five values, newest first.
_OPERATOR = np.diff(_STENCIL.T[::-1], axis=0, prepend=0, append=0)
# From a cell's values at its left, middle and right to its Legendre coefficients.
_FIT = np.array([[1, 4, 1], [-3, 0, 3], [2, -4, 2]]) / 6
# The same for (t - x)+ on [0, 1]: exact less fitted, in terms of t, (t - ½)+, t², t³ and t⁴.
_KINK = np.hstack([-_FIT[:, :2], [[0.5, 0, 0], [-1.5, 1, 0], [2.5, -5, 2.5]]])
_ORDERS = np.array([1.0, 3.0, 5.0])
# The mean over a cell of each Legendre polynomial times its mirror image.
_MIRRORED = (np.array([1.0, -1.0, 1.0]) / _ORDERS)[:, None]
NEAR = 128  # mean payments; further out, a cell is too long for `Bends` to help
_PAIRED = 16  # atoms whose sums count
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
            self.end, regrid(self.kernel, cells), regrid(self.density, cells), self.risk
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


def kink_corrections(places: Floats, slopes: Floats, count: int) -> Floats:
    """What `fit_cells` misses of each ramp slope × (place - x)+. Places are counted in cells."""
    cell = np.minimum(places.astype(np.intp), count - 1)
    t = places - cell
    square = t * t
    missed = _KINK @ (np.array([t, np.maximum(t - 0.5, 0), square, square * t, square**2]) * slopes)
    return np.array([np.bincount(cell, row, count) for row in missed])


def jump_corrections(kernel: Floats, nodes: Floats) -> Floats:
    """What backward differences miss of -p' × step in each cell. `nodes` start three cells early.

    g has the jumps of -(1 - ρ)p', and parts give that function's exact coefficients from p's.
    """
    left, right = nodes[3:-1], nodes[4:]
    exact = [left - right, 6 * kernel[0] - 3 * (left + right), 10 * kernel[1] + 5 * (left - right)]
    return np.asarray(exact - _differenced(nodes[:-1] - nodes[1:]))


def _differenced(falls: Floats) -> Floats:
    """The quadratic in each cell but the first three, from the means of it and those before."""
    return np.asarray(_STENCIL @ np.array([falls[:-3], falls[1:-2], falls[2:-1], falls[3:]]))


def solve_range(
    solved: SolvedPart, kernel: Floats, nodes: Floats, jumps: Floats, load: float
) -> Floats:
    """ψ at the nodes from `solved.end` on, given p in the cells between them and at the nodes.

    `jumps` are the corrections to g × step in the first so many cells.
    """
    known, count = solved.cells, len(nodes) - 1
    total, reach = known + count, jumps.shape[1]

    # Rows 0-2 are p, and rows 3-5 the part of g × step that does not depend on the unknowns.
    # Wrap-around lands only before the range, so little padding is needed.
    table = np.zeros((6, 2 * next_fast_len((total + reach + 1) // 2, real=True)))
    table[:3, :known] = solved.kernel
    table[:3, known:total] = kernel
    table[:3] *= _MIRRORED
    table[3:, :known] = solved.density * (solved.end / known)
    falls = np.zeros(7)
    falls[:3], falls[3] = table[3, known - 3 : known], solved.risk
    table[3:, known : known + 4] = _STENCIL @ falls[_WINDOWS]
    table[3:, known : known + reach] += jumps
    spectra = rfft(table)
    history = irfft((spectra[:3] * spectra[3:]).sum(axis=0))[known:total]

    system = np.zeros((2, count))
    system[0] = (1 - load) * nodes[1:] + history
    for lag, weights in enumerate(_OPERATOR @ table[:3, :count]):
        system[1, lag:] += weights[: count - lag]
    system[1, 0] += 1 - load
    return np.append(solved.risk, _deconvolved(system))


def solve_start(samples: Floats, step: float, load: float) -> tuple[SolvedPart, Floats]:
    """The first cells and ψ at their nodes, from p at the nodes and midpoints.

    With K = ρ - p and V = ρ - ψ, V = (1 - ρ)K + V * K'. The trapezoidal rule solves that to within
    (1 - ρ)(ρ × step)², however the claims lie.
    """
    rises = -np.diff(samples, prepend=samples[0])
    system = np.array([(1 - load) * (load - samples[1:]), -(rises[1:] + rises[:-1]) / 2])
    system[1, 0] += 1
    risk = load - np.append(0, _deconvolved(system))
    left, middle, right = risk[:-1:2], risk[1::2], risk[2::2]
    density = np.array([left - right, 2 * (2 * middle - left - right), 0 * left]) / step
    return SolvedPart(step * len(left), fit_cells(samples), density, float(risk[-1])), risk[::2]


def _deconvolved(system: Floats) -> Floats:
    """The sequence that gives the first row when it is convolved with the second."""
    count = system.shape[1]
    size = 5 << (count - 1).bit_length() - 1
    # Damping by 1e-10 over the padded length stops wrap-around.
    damping = np.exp(np.arange(count) * (math.log(1e-10) / size))
    forcing, operator = rfft(system * damping, size)
    return np.asarray(irfft(forcing / operator)[:count] / damping)


def extend(solved: SolvedPart, kernel: Floats, jumps: Floats, risk: Floats) -> SolvedPart:
    """The solved part with one more range added."""
    step = solved.end / solved.cells
    slopes = np.concatenate([solved.density[0, -3:], (risk[:-1] - risk[1:]) / step])
    density = _differenced(slopes)
    density[:, : jumps.shape[1]] += jumps / step
    return SolvedPart(
        solved.end + step * (len(risk) - 1),
        np.concatenate([solved.kernel, kernel], axis=1),
        np.concatenate([solved.density, density], axis=1),
        float(risk[-1]),
    )


def regrid(table: Floats, count: int) -> Floats:
    """Piecewise quadratics projected onto `count` cells, by merging or splitting cells."""
    while (cells := table.shape[1]) > count:
        parts = min(cells // count, 64)
        weights = _overlap(parts).reshape(parts, 3, 3).swapaxes(0, 1) * (_ORDERS / parts)
        table = (table.reshape(3, -1, parts) @ weights).sum(axis=0).T
    while (cells := table.shape[1]) < count:
        parts = min(count // cells, 64)
        table = ((table.T @ _overlap(parts).T).reshape(-1, 3) * _ORDERS).T
    return table


@cache
def _overlap(parts: int) -> Floats:
    """The mean over each part of a cell of the part's polynomials times the whole cell's."""
    nodes, weights = legendre.leggauss(3)
    whole = legendre.legvander((nodes + 2 * np.arange(parts)[:, None] + 1) / parts - 1, 2)
    means = np.einsum("q,qk,pql->pkl", weights / 2, legendre.legvander(nodes, 2), whole)
    return np.asarray(means.reshape(-1, 3))


class Bends:
    """A piecewise quadratic whose curvature jumps where that of ψ - (1 - ρ)p does, and as much.

    The second term of ψ's series in p convolves p'' with itself. So the jumps lie at the sums of
    two atoms, if the start of p counts as an atom at zero whose weight is its negative `slope`.
    """

    def __init__(self, amounts: Floats, weights: Floats, slope: float, load: float) -> None:
        amounts, weights = amounts[amounts < NEAR], weights[amounts < NEAR]
        main = np.argsort(-weights)[:_PAIRED]
        places = np.append(amounts, amounts[main, None] + amounts[main])
        jumps = np.append(-2 * slope * weights, weights[main, None] * weights[main])
        order = places.argsort()
        self._places = places = places[order]
        jumps = (1 - load) * jumps[order]
        terms = np.array([jumps * places**2 / 2, -jumps * places, jumps / 2])
        self._sums = np.zeros((3, len(places) + 1))
        self._sums[:, -2::-1] = terms[:, ::-1].cumsum(axis=1)

    def at(self, reserves: Floats) -> Floats:
        constant, linear, square = self._sums.take(self._places.searchsorted(reserves), axis=1)
        return np.asarray(constant + reserves * (linear + reserves * square))
