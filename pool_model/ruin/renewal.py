"""The renewal equation for any claims, kinks included, on ranges that each have their own grid.

    ψ(u) = p(u) + ∫₀ᵘ ψ(u - x) (-p'(x)) dx,    p = π/c

`grid` solves each range twice, the second time with twice the step. The difference decides whether
the step is fine enough, and gives the error estimate. Ranges are added only when they are needed. ψ
on [0, U] depends on the claims on [0, U] alone, so no tail is cut off.
"""

import math
from typing import NamedTuple

import numpy as np

from pool_model.ruin.curve import Solution
from pool_model.ruin.ends import (
    CUTOFF,
    NOISE,
    START,
    extrapolate,
    near_zero,
    near_zero_error,
    rounding_drift,
)
from pool_model.ruin.grid import (
    SolvedPart,
    assemble,
    extend,
    fit_cells,
    quadrature_errors,
    solve_range,
)
from pool_model.ruin.sampling import sample
from pool_model.scenario.account import Account
from pool_model.support.arrays import Floats

# A range is tried with so many cells before its start, and doubles the reserve so many times.
_OCTAVES = {16: 5, 32: 4, 64: 4, 128: 4, 256: 4, 512: 3, 1024: 2}
_MAX_CELLS, _MAX_KEPT = 2**19, 2**13
# Cells that one account may try in all, and for each range after that.
_BUDGET, _MIN_CELLS = 2.0**21, 2**8
_ABSOLUTE, _RELATIVE = 2e-7, 3e-4  # how far the two grids may differ


class _Range(NamedTuple):
    start: float
    step: float
    offset: int  # of its first node among all values
    cells: int
    kinks: float  # the multiple of p that was taken out of the values
    absolute: float  # the range's own error is within both `absolute` and `relative`
    relative: float
    inherited: float  # relative error carried over from earlier ranges
    drift: float  # relative error in the rate at which ψ falls


class _Trial(NamedTuple):
    """A range solved with one step. The arrays have a value for each node."""

    solved: SolvedPart
    samples: Floats
    risk: Floats
    kinks: float
    gap: Floats  # to the solution with twice the step
    drift: Floats
    excess: Floats  # the errors over their tolerances
    usable: int  # how many cells may be kept


class GridSolution(Solution):
    """ψ as values on even grids, with cubic interpolation between them."""

    method = "renewal_equation"

    def __init__(self, account: Account) -> None:
        self._account, self._load = account, account.load
        self._ranges: list[_Range] = []
        self._values: list[Floats] = []
        self._tables: tuple[Floats, Floats] | None = None
        self._inherited, self._drift = 2e-8, 2e-8 + rounding_drift(self._load)
        self._budget, self._cost = _BUDGET, 1 + len(account.rate) / 100
        self._solved = self._first_range()
        self._earlier = [self._solved]

    def reach(self, risk: float, within: float) -> float:
        while self._solved.end < within and self._solved.risk > max(risk, CUTOFF):
            self._advance()
        return min(self._solved.end, within)

    def estimate(self, reserves: Floats) -> tuple[Floats, Floats]:
        self.reach(0, reserves.max(initial=0))
        if self._tables is None:
            self._tables = np.array(self._ranges).T, np.concatenate(self._values)
        ranges, values = self._tables
        inside = np.minimum(reserves, self._solved.end)
        found = ranges[:, ranges[0].searchsorted(inside, side="right") - 1]
        start, step, offset, cells, kinks, absolute, relative, inherited, drift = found

        position = (inside - start) / step
        first = np.minimum(np.maximum(np.floor(position) - 1, 0), cells - 3)
        risk = _cubic(values, (offset + first).astype(np.intp), position - first)
        rough = (kinks > 0) & (inside > 0)
        if rough.any():
            risk[rough] += kinks[rough] * self._kernel(inside[rough])
        risk = np.minimum(np.maximum(risk, 0), self._load)
        risk[inside == 0] = self._load
        carried = inherited - drift * np.log(risk + CUTOFF)
        error = np.minimum(absolute, relative * risk) + np.abs(carried) * risk + 2 * NOISE

        rate = max(
            self._solved.density[0, -1] / max(self._solved.risk, 1e-300), 1 / self._solved.end
        )
        extrapolate(risk, error, reserves - inside, rate)
        return risk, error

    def _kernel(self, x: Floats) -> Floats:
        return self._account.stop_loss(x) / self._account.income

    def _first_range(self) -> SolvedPart:
        load, step = self._load, START / 32
        samples = self._kernel(np.arange(65) * step / 2)
        risk = near_zero(load, samples)
        left, middle, right = risk[:-1:2], risk[1::2], risk[2::2]
        density = np.stack([left - right, 2 * (2 * middle - left - right), 0 * left])
        bound = near_zero_error(load)
        self._keep(_Range(0, step, 0, 32, 1 - load, bound, 1, 0, 0), risk[::2], samples[::2])
        return SolvedPart(START, fit_cells(samples), density / step, float(risk[-1]))

    def _advance(self) -> None:
        """Add the next range: as many octaves as meet the tolerance, or else refine the step."""
        # Below a mean payment, ψ has hardly begun to bend.
        cells = 16 if self._solved.end < 0.5 else 64
        while not (last := (trial := self._try(cells)).usable) and cells < self._most_cells():
            doublings = math.ceil(math.log2(max(trial.excess[: cells + 1].max(), 2)) / 3)
            cells = min(cells << min(doublings, 3), self._most_cells())
        last = last or cells

        risk, gap, samples = (
            trial.risk[: last + 1],
            trial.gap[: last + 1],
            trial.samples[: 2 * last + 1],
        )
        relative = np.maximum(gap - NOISE, 0) / np.maximum(np.abs(risk), CUTOFF)
        start, offset = trial.solved.end, self._ranges[-1].offset + self._ranges[-1].cells + 1
        self._drift += trial.drift[last]
        errors = 2 * gap.max(), 2 * relative.max(), self._inherited, self._drift
        self._keep(
            _Range(start, start / cells, offset, last, trial.kinks, *errors), risk, samples[::2]
        )
        self._inherited += relative[-last // 8 :].mean()
        self._solved = extend(trial.solved, samples, risk)
        if self._solved.risk > CUTOFF:
            self._earlier.append(self._solved.on(min(self._solved.cells, _MAX_KEPT)))

    def _most_cells(self) -> int:
        """The finest grid that is still affordable. The error figure tells if it was too coarse."""
        affordable = min(max(int(self._budget / self._cost), _MIN_CELLS), _MAX_CELLS)
        return 1 << affordable.bit_length() - 1

    def _try(self, cells: int) -> _Trial:
        """Solve the next range with a step of 1/`cells` of its starting reserve."""
        solved, octaves = assemble(self._earlier, cells), _OCTAVES.get(cells, 1)
        samples, smooth = sample(self._account, solved.end, octaves, 2 * cells * (2**octaves - 1))
        self._budget -= self._cost * len(samples) / 2
        risk = solve_range(solved, samples, self._load)
        rough = solve_range(solved.on(cells // 2), samples[::2], self._load)
        # Atoms put kinks in ψ, and ψ - (1 - ρ)p has none.
        kinks = 0.0 if smooth else 1 - self._load
        gap = _gap(risk - kinks * samples[::2], rough - kinks * samples[::4])
        slack = quadrature_errors(samples)
        if not smooth:
            # Where ψ falls steeply, an error in p at a kink weighs most at twice that reserve.
            shares = slack / np.maximum(risk[1:], CUTOFF) / np.arange(cells, cells + len(slack))
            gap[1:] += 32 * (1 - self._load) * shares.cumsum() * np.abs(risk[1:])
        excess = gap / np.minimum(_ABSOLUTE, _RELATIVE * np.abs(risk) + NOISE)
        # An error in ∫p changes the rate at which ψ falls. On a thin loading it shows much later.
        drift = np.zeros(len(risk))
        area = solved.kernel[0].sum() + samples[1::2].cumsum()
        drift[1:] = slack.cumsum() / area * self._load
        excess = np.maximum(excess, drift * (risk / _ABSOLUTE))

        deep = np.flatnonzero(risk < CUTOFF)
        usable = max(int(deep[0]), 4) if len(deep) else len(risk) - 1
        failed = np.flatnonzero(~(excess[: usable + 1] <= 1))
        if len(failed):
            usable = cells * (2 ** int(math.log2(1 + max(failed[0] - 1, 0) / cells)) - 1)
        return _Trial(solved, samples, risk, kinks, gap, drift, excess, usable)

    def _keep(self, part: _Range, risk: Floats, kernel: Floats) -> None:
        self._ranges.append(part)
        self._values.append(risk - part.kinks * kernel)
        self._tables = None


def _gap(fine: Floats, rough: Floats) -> Floats:
    """How far the rough solution, interpolated as results are, lies from the fine one."""
    filled = np.empty(len(fine))
    filled[::2] = rough
    filled[3:-3:2] = np.convolve(rough, _MIDDLE, "valid")
    filled[1], filled[-2] = rough[:4] @ _EDGE, rough[:-5:-1] @ _EDGE
    return np.abs(fine - filled)


_MIDDLE, _EDGE = np.array([[-1, 9, 9, -1], [5, 15, -5, 1]]) / 16


def _cubic(values: Floats, first: np.ndarray, t: Floats) -> Floats:
    """The cubic through four values from `first` on, t steps along."""
    a, b, c, d = values[first], values[first + 1], values[first + 2], values[first + 3]
    bend = a - 2 * b + c
    twist = b - 2 * c + d - bend
    return np.asarray(a + t * (b - a + (t - 1) * (bend / 2 + (t - 2) * twist / 6)))
