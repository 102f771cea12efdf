"""The risk of ruin for any claims, kinks included, on ranges that each have their own grid.

With p the stop-loss transform over the income, the risk ψ at a reserve u solves the renewal
equation (Asmussen and Albrecher, 2010, Ruin Probabilities)

    ψ(u) = p(u) - ∫₀ᵘ ψ(u - x) p'(x) dx,    ψ(0) = ρ, the load.

`grid` solves each range twice, the second time with twice the step. The difference decides whether
the step is fine enough, and gives the error estimate. Ranges are added only when they are needed. ψ
on [0, U] depends on the claims on [0, U] alone, so no tail is cut off. The scheme is this project's
own.

Past the largest payment, ψ(u)exp(Ru) is an average of its values over the largest payment before u,
with R the adjustment coefficient. So once ln ψ is straight over that length, it stays straight, and
no more ranges are needed.
"""

import math
from typing import NamedTuple

import numpy as np

from pool_model.ruin.curve import FARTHEST, Solution, first_root
from pool_model.ruin.ends import (
    CUTOFF,
    NOISE,
    START,
    extrapolate,
    near_zero_error,
    rounding_drift,
)
from pool_model.ruin.grid import (
    NEAR,
    Bends,
    SolvedPart,
    assemble,
    extend,
    fit_cells,
    jump_corrections,
    kink_corrections,
    quadrature_errors,
    regrid,
    solve_range,
    solve_start,
)
from pool_model.ruin.payments import PaymentTable
from pool_model.scenario.account import Account
from pool_model.support.arrays import Floats

_FIRST = 256  # cells in the first range
_RANGE = 2048  # a range ends at most so many cells from zero, unless it starts further out
_MAX_CELLS, _MAX_KEPT = 2**19, 2**13
# Cells that one account may try in all, and for each range after that.
_BUDGET, _MIN_CELLS = 2.0**21, 2**8
_SETTLED = 9  # so many times the largest payment, ln ψ is usually straight
_ABSOLUTE, _RELATIVE = 2e-7, 3e-4  # how far the two grids may differ


class _Range(NamedTuple):
    """A solved range of reserves: its even grid, and the parts of its error figure."""

    start: float
    step: float
    offset: int  # of its first node among all values
    cells: int
    absolute: float  # the range's own error is within both `absolute` and `relative`
    relative: float
    inherited: float  # relative error carried over from earlier ranges
    drift: float  # relative error in the rate at which ψ falls


class _Trial(NamedTuple):
    """A range solved with one step. The arrays have a value for each node."""

    solved: SolvedPart
    kernel: Floats  # for each cell
    jumps: Floats  # for each cell up to the last atom
    risk: Floats
    smoothed: Floats
    gap: Floats  # to the solution with twice the step
    drift: Floats
    worst: float  # the largest error over its tolerance
    usable: int  # how many cells may be kept
    next_step: float  # that the cells after those seem to need


class GridSolution(Solution):
    """ψ on a chain of even grids, solved as far as it is read.

    What is stored is ψ less its known kinks and bends, so that cubics can interpolate it.
    """

    method = "renewal_equation"

    def __init__(self, account: Account) -> None:
        self._account, self._load = account, account.load
        self._payments = PaymentTable(account, -15)
        self._ranges: list[_Range] = []
        self._values: list[Floats] = []
        self._risks: list[Floats] = []
        self._tables: tuple[Floats, Floats] | None = None
        self._inherited, self._drift = 2e-8, 2e-8 + rounding_drift(self._load)
        self._budget, self._step, self._caution = _BUDGET, math.inf, 1.0
        self._top, self._bend = float(account.max_payments.max()), float(account.bends.max())
        self._line: tuple[float, float] | None = None  # the slope of -ln ψ, and its relative error
        self._solved = self._first_range()
        self._earlier = [self._solved]

    def reach(self, risk: float, within: float) -> float:
        risk = max(risk, CUTOFF)
        while self._solved.end < within and self._solved.risk > risk and not self._line:
            self._advance()
        end = self._solved.end
        if self._line and self._solved.risk > risk:
            end += (math.log(self._solved.risk / risk) + 1e-13) / self._line[0]
        return min(end, within)

    def root(self, risk: float) -> float | None:
        far = self.reach(risk, FARTHEST)
        if self._line and CUTOFF <= risk < self._solved.risk:
            return far
        for part, risks in zip(self._ranges[1:], self._risks[1:], strict=True):
            if risks[-1] < risk < risks[0]:
                node = int((risks < risk).argmax())
                low, high = (part.start + part.step * (node + side) for side in (-1, 0))
                return first_root(lambda u: self.risk(u) - risk, low, high, sections=160)
        return super().root(risk)

    def estimate(self, reserves: Floats) -> tuple[Floats, Floats]:
        self.reach(0, reserves.max(initial=0))
        risk, (absolute, relative, inherited, drift) = self._inside(reserves)
        own, end = np.minimum(absolute, relative * risk), self._solved.end
        if self._line:
            fall = np.minimum(np.maximum(reserves - end, 0) * self._line[0], 600)
            factor = np.exp(-fall)
            risk, own = risk * factor, (own + self._line[1] * fall * risk) * factor
        error = own + np.abs(inherited - drift * np.log(risk + CUTOFF)) * risk + 2 * NOISE
        if not self._line:
            extrapolate(risk, error, reserves - end, max(self._fall(), 1 / end))
        return risk, error

    def risk(self, reserves: Floats) -> Floats:
        if reserves.max(initial=0) > self._solved.end:
            return self.estimate(reserves)[0]
        return self._inside(reserves)[0]

    def _inside(self, reserves: Floats) -> tuple[Floats, Floats]:
        """ψ, held level beyond the end, and the error figures of each reserve's range."""
        if self._tables is None:
            self._tables = np.array(self._ranges).T.copy(), np.concatenate(self._values)
        ranges, values = self._tables
        inside = np.minimum(reserves, self._solved.end)
        own_range = ranges.take(ranges[0, 1:].searchsorted(inside, side="right"), axis=1)
        start, step, offset, cells = own_range[:4]
        position = (inside - start) / step
        first = np.minimum(np.maximum(np.floor(position) - 1, 0), cells - 3)
        risk = _cubic(values, (offset + first).astype(np.intp), position - first)
        risk += (1 - self._load) * self._kernel(inside) + self._bends.at(inside)
        risk = np.minimum(np.maximum(risk, 0), self._load)
        risk[inside == 0] = self._load
        return risk, own_range[4:]

    def _fall(self) -> float:
        """The rate at which ψ falls at the end of the solved part."""
        return float(self._solved.table[3, -1] / max(self._solved.risk, 1e-300))

    def _kernel(self, x: Floats) -> Floats:
        """The kernel p at these reserves."""
        return self._payments.stop_loss(x) / self._account.income

    def _first_range(self) -> SolvedPart:
        points = np.arange(2 * _FIRST + 1, dtype=np.float64) * (START / 2)
        samples = self._kernel(points)
        # The slope over about one cell of the next range.
        slope = (samples[0] - samples[_FIRST // 4]) / points[_FIRST // 4]
        amounts, rates = self._payments.atoms
        self._bends = Bends(amounts, rates / self._account.income, slope, self._load)
        solved, risk = solve_start(samples, START, self._load)
        part = _Range(0, START, 0, _FIRST, near_zero_error(self._load), 1, 0, 0)
        self._keep(part, risk, risk - (1 - self._load) * samples[::2] - self._bends.at(points[::2]))
        return solved

    def _advance(self) -> None:
        """Add the next range: as many octaves as meet the tolerance, or else refine the step."""
        start = self._solved.end
        while True:
            cells, span, foreseen = self._plan()
            trial = self._try(cells, span)
            if foreseen > 0.1:
                self._caution = min(max(self._caution * trial.worst / foreseen, 0.5), 16)
            last, self._step = trial.usable, trial.next_step
            if last or cells == self._most_cells():
                break
        last = last or cells

        risk, gap = trial.risk[: last + 1], trial.gap[: last + 1]
        relative = np.maximum(gap - NOISE, 0) / np.maximum(np.abs(risk), CUTOFF)
        offset = self._ranges[-1].offset + self._ranges[-1].cells + 1
        self._drift += trial.drift[last]
        errors = 2 * gap.max(), 2 * relative.max(), self._inherited, self._drift
        part = _Range(start, start / cells, offset, last, *errors)
        self._keep(part, risk, trial.smoothed[: last + 1])
        self._inherited += max(relative[-last // 8 :].mean(), relative[-1])
        self._solved = extend(trial.solved, trial.kernel[:, :last], trial.jumps[:, :last], risk)
        if self._solved.risk > CUTOFF:
            self._earlier.append(self._solved.on(min(self._solved.cells, _MAX_KEPT)))
            if 2 * self._top <= self._solved.end:
                window = math.ceil(max(self._top, self._solved.end / 4) / part.step) + 1
                self._line = _straight_line(risk[-window:], relative[-window:], part.step)

    def _plan(self) -> tuple[int, int, float]:
        """A guess at the `cells` and `span` with which `_try` will meet the tolerance.

        The third result is the error that fixed amounts are expected to cause, over the tolerance.
        """
        start, fall, load = self._solved.end, self._fall(), self._load
        # A step must be short beside the distance in which ψ falls by a factor of e.
        least = max(8 if start < 0.3 else 16 if start < 1 else 64, start * min(fall / 0.06, 64))
        amounts, rates = self._payments.atoms
        kinks_ahead = len(amounts) and amounts[-1] > start
        if kinks_ahead and 1 < start < NEAR:
            least = max(least, 128)
        # A bend lies far past the small payments for others' claims, and echoes at twice as far.
        if start < 4 * self._bend:
            least = max(least, 16 if start < 1 else 128)
        length = _RANGE if kinks_ahead or start < 1 else _RANGE // 2
        cells = 1 << math.ceil(math.log2(max(least, start / self._step) - 1e-6))
        # No further than ψ needs to reach CUTOFF, if it goes on falling at this rate.
        needed = 1 + 1.2 * math.log(self._solved.risk / CUTOFF) / max(fall * start, 0.01)
        needed = needed if start > self._payments.top else 3 * needed
        if start < self._top:
            needed = min(needed, _SETTLED * self._top / start)
        early = self._solved.table[0, : self._solved.cells // 64 + 1]
        small = load - float(early.sum()) / len(early)
        while True:
            cells = min(cells, self._most_cells())
            span = min(max(length // cells, 2), 1 << math.ceil(math.log2(max(needed, 2))))
            # An atom's kink spreads over about a payment, and more so if many claims are small.
            first, last = amounts.searchsorted([start, start * span]).tolist()
            kink = (1 - load) * float(rates[first:last].max(initial=0)) / self._account.income
            step = start / cells
            weight = load * min(4 * step, 1) if start < NEAR else small / (1 - small)
            excess = (
                self._caution * kink * weight * step * (step / (1 + step / 4)) / (6 * _ABSOLUTE)
            )
            if excess < 1 or cells == self._most_cells():
                return cells, span, excess
            cells *= 2

    def _most_cells(self) -> int:
        """The finest grid that is still affordable. The error figure tells if it was too coarse."""
        affordable = min(max(int(self._budget), _MIN_CELLS), _MAX_CELLS)
        return 1 << affordable.bit_length() - 1

    def _try(self, cells: int, span: int) -> _Trial:
        """Solve on to `span` times the reserve so far, with a step of 1/`cells` of that."""
        solved = assemble(self._earlier, cells)
        load, income = self._load, self._account.income
        start, count = solved.end, cells * (span - 1)
        self._budget -= count
        # The nodes and midpoints, from three of the rough cells before the range on.
        points = start + start / (2 * cells) * np.arange(-12, 2 * count + 1)
        spread = self._payments.spread_along(points) / income
        amounts, rates = self._payments.atoms
        has_atoms = len(amounts) and amounts[-1] > points[0]
        samples = spread.copy()
        if has_atoms:
            below = slice(points.searchsorted(amounts[-1]))
            samples[below] += self._payments.steps.stop_loss(points[below]) / income
        early, points, samples = samples[::2], points[12:], samples[12:]
        kernel, nodes, slack = fit_cells(samples), samples[::2], quadrature_errors(spread[12:])
        jumps = wide_jumps = np.zeros((3, 0))
        if has_atoms:
            inside = slice(*amounts.searchsorted(points[[0, -1]]))
            places = (amounts[inside] - start) * (cells / start)
            slopes = rates[inside] * (start / cells / income)
            kernel += kink_corrections(places, slopes, count)
        wide = regrid(kernel, count // 2)
        if has_atoms:
            half = min(int(places.max(initial=0)) // 2 + 4, count // 2)
            jumps = (1 - load) * jump_corrections(kernel[:, : 2 * half], early[3 : 2 * half + 7])
            wide_jumps = (1 - load) * jump_corrections(wide[:, :half], early[: 2 * half + 7 : 2])
        risk = solve_range(solved, kernel, nodes, jumps, load)
        rough = solve_range(solved.on(cells // 2), wide, nodes[::2], wide_jumps, load)
        kinks = (1 - load) * nodes
        if bent := (int(points.searchsorted(self._bends.last, side="right")) + 1) // 2:
            kinks[:bent] += self._bends.at(points[: 2 * bent : 2])
        smoothed = risk - kinks
        gap = _gap(smoothed, rough - kinks[::2])
        # Where ψ falls steeply, an error at a kink weighs most at twice that reserve. It comes
        # from p's quadrature, and from the jump of ψ' at an atom, which the cell blurs.
        size = np.maximum(risk[1:], CUTOFF)
        shares = slack / np.arange(cells / 32, (cells + count) / 32, 1 / 32)
        if has_atoms:
            blurs = np.bincount(places.astype(np.intp), slopes**2 * (load / 200), count + 1)
            shares += blurs[:count] / size
        gap[1:] += (1 - load) * (shares / size).cumsum() * np.abs(risk[1:])
        excess = gap / np.minimum(_ABSOLUTE, _RELATIVE * np.abs(risk) + NOISE)
        # An error in ∫p changes the rate at which ψ falls. On a thin loading it shows much later.
        drift = np.zeros(len(risk))
        area = solved.table[0].sum() + samples[1::2].cumsum()
        drift[1:] = slack.cumsum() / area * self._load
        excess = np.maximum(excess, drift * (risk / _ABSOLUTE))

        deep = int((risk < CUTOFF).argmax())
        usable = max(deep, 4) if risk[deep] < CUTOFF else count
        next_step, largest = math.inf, float(np.fmin(excess[: usable + 1].max(), 1e3))
        if largest > 1:
            failed = int((excess <= 1).argmin())
            usable = cells * (2 ** int(math.log2(1 + max(failed - 1, 0) / cells)) - 1)
            worst = np.fmin(excess[usable : 2 * usable + cells + 1].max(), 1e3)
            next_step = start / cells / max(math.sqrt(worst), 2)
        return _Trial(solved, kernel, jumps, risk, smoothed, gap, drift, largest, usable, next_step)

    def _keep(self, part: _Range, risk: Floats, values: Floats) -> None:
        self._risks.append(risk)
        self._ranges.append(part)
        self._values.append(values)
        self._tables = None


def _straight_line(risk: Floats, errors: Floats, step: float) -> tuple[float, float] | None:
    """The slope of -ln ψ and its relative error, if that line may stand for all further ψ."""
    logs = np.log(risk / risk[-1])
    fall, steps = float(logs[0]), len(logs) - 1
    bend = np.abs(logs[::-1] - np.arange(len(logs)) * (fall / steps)).max()
    error = (8 * bend + errors.max() + 1e-12) / max(fall, 1e-300)
    # The line's error is largest one e-fold on, and its relative error at CUTOFF.
    if error * risk[-1] < _ABSOLUTE and error * math.log(risk[-1] / CUTOFF) < _RELATIVE:
        return fall / (steps * step), float(error)
    return None


def _gap(fine: Floats, rough: Floats) -> Floats:
    """How far the rough solution, interpolated as results are, lies from the fine one."""
    filled = np.empty(len(fine))
    filled[::2] = rough
    filled[3:-3:2] = np.correlate(rough, _MIDDLE)
    filled[1], filled[-2] = rough[:4] @ _EDGE, rough[:-5:-1] @ _EDGE
    return np.abs(fine - filled)


_MIDDLE, _EDGE = np.array([[-1, 9, 9, -1], [5, 15, -5, 1]]) / 16
_FOUR = np.arange(4)[:, None]


def _cubic(values: Floats, first: np.ndarray, t: Floats) -> Floats:
    """The cubic through four values from `first` on, t steps along."""
    four = values.take(first + _FOUR)
    rises = four[1:] - four[:-1]
    bend, next_bend = rises[1:] - rises[:-1]
    twist = (t - 2) * (next_bend - bend) / 6
    return np.asarray(four[0] + t * (rises[0] + (t - 1) * (bend / 2 + twist)))
