"""The renewal equation for any claims, on nested ranges that each find their own step.

    ψ(u) = p(u) + ∫₀ᵘ ψ(u - x) (-p'(x)) dx,    p = π/c

Each range is solved twice, the second time with twice the step. The difference decides whether
the step will do, and gives the error figure. Ranges are added only as far as they are asked for.
ψ on [0, U] needs the claims on [0, U] alone, so no tail is cut off.
"""

import math
from typing import NamedTuple

import numpy as np

from pool_model.account import Account
from pool_model.arrays import Floats
from pool_model.ruin.curve import Solution
from pool_model.ruin.grid import Past, extend, fit_cells, solve_range
from pool_model.ruin.sampling import sample

_SEED = 1e-3  # mean payments; so close to zero, ψ has a formula
_CELLS, _OCTAVES = 64, 4  # the first try: cells before a range, and doublings in it
_MOST_CELLS = 2**19
_ABSOLUTE, _RELATIVE, _NOISE = 2e-7, 3e-4, 1e-12  # how far the two grids may differ
_DEPTH = 1e-11  # the solution stops where ψ falls below this


class _Range(NamedTuple):
    start: float
    step: float
    offset: int  # of its first node among all values
    cells: int
    kinks: float  # the multiple of p that was taken out of the values
    absolute: float  # the range's own error is within both `absolute` and `relative`
    relative: float
    inherited: float  # relative error carried over from earlier ranges


class Renewal(Solution):
    method = "renewal_equation"

    def __init__(self, account: Account) -> None:
        self._account, self._load = account, account.load
        self._ranges: list[_Range] = []
        self._values: list[Floats] = []
        self._tables: tuple[Floats, Floats] | None = None
        self._inherited = 2e-8
        self._past = self._seed()

    def reach(self, risk: float, within: float) -> float:
        while self._past.end < within and self._past.risk > max(risk, _DEPTH):
            self._advance()
        return min(self._past.end, within)

    def estimate(self, reserves: Floats) -> tuple[Floats, Floats]:
        self.reach(0, reserves.max(initial=0))
        if self._tables is None:
            self._tables = np.array(self._ranges).T, np.concatenate(self._values)
        ranges, values = self._tables
        inside = np.minimum(reserves, self._past.end)
        found = ranges[:, ranges[0].searchsorted(inside, side="right") - 1]
        start, step, offset, cells, kinks, absolute, relative, inherited = found

        position = (inside - start) / step
        first = np.minimum(np.maximum(np.floor(position) - 1, 0), cells - 3)
        risk = _cubic(values, (offset + first).astype(np.intp), position - first)
        rough = (kinks > 0) & (inside > 0)
        if rough.any():
            risk[rough] += kinks[rough] * self._kernel(inside[rough])
        risk = np.minimum(np.maximum(risk, 0), self._load)
        risk[inside == 0] = self._load
        error = np.minimum(absolute, relative * risk) + inherited * risk + 2 * _NOISE

        beyond = reserves > inside
        if beyond.any():
            # ψ lies between 0 and its last value, under 1e-11. Its last rate of fall leads on.
            error[beyond] += risk[beyond]
            rate = max(self._past.density[-1, 0] / max(self._past.risk, 1e-300), 1 / self._past.end)
            risk[beyond] *= np.exp(-np.minimum(rate * (reserves - inside)[beyond], 600))
        return risk, error

    def _kernel(self, x: Floats) -> Floats:
        return self._account.stop_loss(x) / self._account.income

    def _seed(self) -> Past:
        """With K = ρ - p, 1 - ψ is (1 - ρ)e^K to within (1 - ρ)K²/2, and K ≤ ρu."""
        load, step = self._load, _SEED / 32
        samples = self._kernel(np.arange(65) * step / 2)
        risk = load - (1 - load) * np.expm1(load - samples)
        left, middle, right = risk[:-1:2], risk[1::2], risk[2::2]
        density = np.stack([left - right, 2 * (2 * middle - left - right), 0 * left], axis=1)
        bound = (1 - load) * (load * _SEED) ** 2
        self._keep(_Range(0, step, 0, 32, 1 - load, bound, 1, 0), risk[::2], samples[::2])
        return Past(_SEED, fit_cells(samples), density / step, float(risk[-1]))

    def _advance(self) -> None:
        """Add the next range: as many octaves as meet the tolerance, or else refine the step."""
        cells, octaves = _CELLS, _OCTAVES
        while True:
            past = self._past.on(cells)
            samples, smooth = sample(self._account, past.end, octaves, 2 * cells * (2**octaves - 1))
            risk = solve_range(past, samples, self._load)
            rough = solve_range(past.on(cells // 2), samples[::2], self._load)
            # Atoms put kinks in ψ, and ψ - (1 - ρ)p has none.
            kinks = 0.0 if smooth else 1 - self._load
            gap = _gap(risk - kinks * samples[::2], rough - kinks * samples[::4])
            size = np.abs(risk)
            excess = gap / np.minimum(_ABSOLUTE, _RELATIVE * size + _NOISE)

            deep = np.flatnonzero(risk < _DEPTH)
            last = max(int(deep[0]), 4) if len(deep) else len(risk) - 1
            failed = np.flatnonzero(~(excess[: last + 1] <= 1))
            if len(failed):
                last = cells * (2 ** int(math.log2(1 + max(failed[0] - 1, 0) / cells)) - 1)
            if not last and cells >= _MOST_CELLS:
                last = cells
            if last:
                break
            doublings = math.ceil(math.log2(max(excess[: cells + 1].max(), 2)) / 3)
            cells = min(cells << min(doublings, 3), _MOST_CELLS)
            octaves = min(_OCTAVES, max(int(math.log2(4096 / cells)), 1))

        risk, gap, samples = risk[: last + 1], gap[: last + 1], samples[: 2 * last + 1]
        relative = np.maximum(gap - _NOISE, 0) / np.maximum(size[: last + 1], _DEPTH)
        errors = 2 * gap.max(), 2 * relative.max(), self._inherited
        offset = self._ranges[-1].offset + self._ranges[-1].cells + 1
        self._keep(
            _Range(past.end, past.end / cells, offset, last, kinks, *errors), risk, samples[::2]
        )
        self._inherited += relative[-last // 8 :].mean()
        self._past = extend(past, samples, risk)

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
