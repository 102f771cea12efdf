"""The risk of ruin for smooth claims, with one polynomial for each doubling of the reserve.

Let ψ be the risk, ρ the load, and p the stop-loss transform over the income (the kernel). With *
for convolution, the renewal equation (Asmussen and Albrecher, 2010, Ruin Probabilities) reads

    (1 - ρ)ψ + (ψ * p)' = p.

Galerkin's method makes it hold against every polynomial on an octave [L, 2L]. There the convolution
needs only each function's Legendre series on [0, L/2], [L/2, L] and [L, 2L], with weights that do
not depend on L. So an octave costs one small linear system, however widely the claims spread. The
scheme is this project's own.

The last coefficients of each polynomial give the error estimate. Where they are too large, as at a
kink, `solve_octaves` gives up and the even grids of `renewal` take over. The bend that a retention
makes is put between two octaves, where it does no harm.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg.lapack import dgesv
from scipy.optimize import brentq

from pool_model.ruin.curve import FARTHEST, Solution
from pool_model.ruin.ends import (
    CUTOFF,
    NOISE,
    START,
    extrapolate,
    near_zero,
    near_zero_error,
    rounding_drift,
)
from pool_model.ruin.payments import polynomial
from pool_model.scenario.account import Account
from pool_model.support.arrays import Floats

_TERMS = 20
# The three intervals that describe a function, in units of L.
_PARTS = (0.0, 0.5), (0.5, 1.0), (1.0, 2.0)
_KNOWN, _WIDTH = 2 * _TERMS, 3 * _TERMS
# Lobatto's nodes take in both ends, so no kink can hide between two octaves.
_NODES = np.concatenate([[-1], legendre.legroots(legendre.legder(np.eye(_TERMS)[-1])), [1]])
_TO_VALUES = legendre.legvander(_NODES, _TERMS - 1).T
_TO_ENDS = _TO_VALUES[:, [0, -1]]
_TO_SERIES = np.linalg.inv(_TO_VALUES)
_SPREAD = (_NODES + 3) / 2
# The error of a polynomial is taken to be so many times its last four coefficients.
_LAST_TERMS = 6.0 * (np.arange(_TERMS) >= _TERMS - 4)
_ABSOLUTE, _RELATIVE, _DEEP = 4e-7, 5e-3, 1e-9
_FIRST_BATCH, _MAX_BATCH = 24, 64  # octaves sampled at once
_NO_MORE_KINKS = 2.0**32  # this many times the largest claim scale, no kink can remain


class _OctaveErrors(NamedTuple):
    """The parts of the error figure, with an entry for each octave."""

    own: Floats  # the absolute error of the octave's polynomial
    inherited: Floats  # the relative error in ψ that comes from earlier octaves
    drift: Floats  # the relative error in ln ψ, the rate at which ψ falls


class OctaveSolution(Solution):
    """ψ as one Legendre series for each octave, solved as far as it is read.

    The first series is for [0, start/2], and series k for the octave that ends at start × 2^(k-1).
    The `start` must be at most START.
    """

    method = "renewal_equation"

    def __init__(self, account: Account, start: float) -> None:
        self._account, self._load, self._start = account, account.load, start
        points = np.ldexp(self._start / 4 * _SPREAD, np.arange(_FIRST_BATCH + 2)[:, None])
        points[0] = self._start / 2 * (_SPREAD - 1)
        samples = self._sample(points)
        self._kernel = samples @ _TO_SERIES
        self._series = near_zero(self._load, samples[:2]) @ _TO_SERIES
        self._solved_parts = np.array([self._kernel[:2].ravel(), self._series.ravel()])
        self._solved, self._done = self._start, False

    def solve(self) -> bool:
        """Solve as far as a kink could lie, and tell whether every octave meets the tolerance."""
        max_payments = self._account.max_payments
        far = (
            _NO_MORE_KINKS
            * np.where(np.isfinite(max_payments), max_payments, self._account.scale).max()
        )
        while self._solved < far and not self._done:
            # A plain kink shows in p already.
            if not (1 - self._load) * _series_error(self._next_kernel()).max() <= _ABSOLUTE:
                return False
            self._advance()
        self._tabulate()
        own, inherited, drift = self._errors
        ends = np.maximum(self._series[1:] @ _TO_ENDS, _DEEP).T
        total = own + (inherited - drift * np.log(ends)) * ends
        return bool((total <= np.minimum(_ABSOLUTE, _RELATIVE * ends)).all())

    def reach(self, risk: float, within: float) -> float:
        while not self._done and self._end < within and self._values[-1] > risk:
            self._advance()
            self._tabulate()
        first = self._first_node(risk)
        return min(self._end if first is None else float(self._nodes[first]), within)

    def root(self, risk: float) -> float | None:
        first = self._first_node(risk)
        if first is None or not first % _TERMS:
            return super().root(risk)
        octave, node = divmod(first, _TERMS)
        coefficients = self._powers[::-1, octave].tolist()

        def excess(t: float) -> float:
            value = 0.0
            for coefficient in coefficients:
                value = value * t + coefficient
            return value - risk

        low, high = _NODES[node - 1 : node + 1].tolist()
        if not excess(low) > 0 > excess(high):
            return super().root(risk)
        return math.ldexp(self._start / 4 * (brentq(excess, low, high, xtol=1e-14) + 3), octave)

    def _first_node(self, risk: float) -> int | None:
        first = int((self._values <= risk).argmax())
        return first if self._values[first] <= risk else None

    def estimate(self, reserves: Floats) -> tuple[Floats, Floats]:
        if not self._done:
            self.reach(0, reserves.max(initial=0))
        risk, octave = self._inside(reserves)
        own, inherited, drift = (part[octave] for part in self._errors)
        error = own + (inherited - drift * np.log(risk + CUTOFF)) * risk
        extrapolate(risk, error, reserves - self._end, self._rate)
        return risk, error

    def risk(self, reserves: Floats) -> Floats:
        if reserves.max(initial=0) > self._end:
            return self.estimate(reserves)[0]
        return self._inside(reserves)[0]

    def _inside(self, reserves: Floats) -> tuple[Floats, np.ndarray]:
        """ψ, held level beyond the end, and the octave of each reserve."""
        place, octave = np.frexp(
            np.minimum(np.maximum(reserves, self._start / 2), self._end) / self._start
        )
        risk = polynomial(self._powers.take(octave, axis=1), 4 * place - 3)
        risk = np.minimum(np.maximum(risk, 0), self._load)
        if reserves.min(initial=1) < self._start / 2:
            risk[reserves == 0] = self._load
            if (near := (reserves > 0) & (reserves < self._start / 2)).any():
                risk[near] = near_zero(self._load, self._sample(reserves[near]))
        return risk, octave

    def _sample(self, points: Floats) -> Floats:
        """The kernel p at these reserves."""
        return self._account.stop_loss(points.ravel()).reshape(points.shape) / self._account.income

    def _next_kernel(self) -> Floats:
        """The Legendre series of the kernel p on the next batch of octaves."""
        rows = len(self._series)
        if len(self._kernel) == rows:
            # As many as ψ needs to reach CUTOFF if it goes on falling as in the last one.
            before, last = self._series[-2:, 0].tolist()
            needed = math.log(last / CUTOFF) / max(math.log(before / last), 1e-3)
            octaves = np.arange(min(int(needed) + 2, rows // 2, _MAX_BATCH))[:, None]
            samples = self._sample(np.ldexp(self._solved * _SPREAD, octaves))
            self._kernel = np.concatenate([self._kernel, samples @ _TO_SERIES])
        return self._kernel[rows:]

    def _advance(self) -> None:
        octaves = _solve_batch(self._next_kernel(), self._solved_parts, self._load)
        self._series = np.concatenate([self._series, octaves])
        self._solved = math.ldexp(self._solved, len(octaves))
        self._done = not octaves[-1, 0] >= CUTOFF or self._solved > FARTHEST

    def _tabulate(self) -> None:
        """Refresh the lookup tables after solving more octaves."""
        series = self._series[1:]
        self._powers = _to_powers() @ series.T
        self._errors = _errors(self._kernel[: len(self._series)], self._series, self._load)
        nodes = np.ldexp(self._start / 2 * _SPREAD, np.arange(len(series))[:, None]).ravel()
        values = (series @ _TO_VALUES).ravel()
        # Rounding would soon outweigh ψ, so the polynomials end at the first node under CUTOFF.
        first = int((values < CUTOFF).argmax())
        last = max(first, 1) if values[first] < CUTOFF else len(values) - 1
        self._done = self._done or values[first] < CUTOFF
        self._nodes, self._values = nodes[: last + 1], values[: last + 1]
        self._end = float(nodes[last]) * (1 - 1e-15)
        fall = math.log(max(values[last - 1], 1e-300) / max(values[last], 1e-300))
        self._rate = max(fall / max(self._end - nodes[last - 1], 1e-3 * self._end), 1 / self._end)


def solve_octaves(account: Account) -> OctaveSolution | None:
    """The curve of an account whose mean payment is 1, or None if it is not smooth enough."""
    limited = account.table.at_limit[account.form] + account.table.listed[account.form]
    if (account.rate * limited)[account.max_payments > 2 * START].sum() > 1e-3 * account.income:
        return None  # Amounts that are paid so often make plain kinks.
    start = START
    if bend := float(account.bends.max()):
        # A small share crowds the claims just past the bend. That shows in one octave of p.
        kernel = account.stop_loss(bend * _SPREAD) / account.income
        if (1 - account.load) * _series_error(kernel @ _TO_SERIES) > _ABSOLUTE:
            return None
        start = math.ldexp(bend, math.floor(math.log2(START / bend)))
    solution = OctaveSolution(account, start)
    return solution if solution.solve() else None


def _series_error(series: Floats) -> Floats:
    """The error estimate of each Legendre series, from its last coefficients."""
    return np.asarray(np.abs(series) @ _LAST_TERMS)


def _solve_batch(kernel: Floats, solved_parts: Floats, load: float) -> Floats:
    """ψ on the next octaves, given p there. `solved_parts` holds p and ψ so far, and is updated."""
    weights, onward = _tables()
    p, psi = np.zeros((2, len(kernel) + 1, _WIDTH))
    p[0, :_KNOWN], psi[0, :_KNOWN] = solved_parts
    p[:-1, _KNOWN:] = kernel
    for row, following in zip(p, p[1:, :_KNOWN], strict=False):
        onward.dot(row, following)
    systems = (p[:-1] @ weights).reshape(-1, _WIDTH, _TERMS)
    systems.reshape(len(kernel), -1)[:, _KNOWN * _TERMS :: _TERMS + 1] += 1 - load
    count = 0
    for system, forcing, row, following in zip(
        systems, kernel, psi, psi[1:, :_KNOWN], strict=False
    ):
        row[_KNOWN:] = dgesv(system[_KNOWN:].T, forcing - row.dot(system), True, True)[2]
        onward.dot(row, following)
        count += 1
        if row[_KNOWN] < CUTOFF:
            break
    solved_parts[:] = p[count, :_KNOWN], psi[count, :_KNOWN]
    return psi[:count, _KNOWN:]


def _errors(kernel: Floats, series: Floats, load: float) -> _OctaveErrors:
    """The errors of the octaves, judged from the series of p (the `kernel`) and of ψ."""
    rough, widths = _series_error(kernel), np.ldexp(1.0, np.arange(len(kernel)))
    widths[0] = 2
    # An error in ∫p changes the rate at which ψ falls. On a thin loading it shows much later.
    drift = load * (rough * widths).cumsum() / (kernel[:, 0] * widths + 1e-300).cumsum()
    drift += rounding_drift(load)
    own = _series_error(series) + (1 - load) * rough + 1e-13 * np.abs(series[:, 0])
    own[:2] = 0
    mean = np.maximum(series[:, 0], CUTOFF)
    inherited = (own / mean).cumsum() - own / mean + 1e-9
    own[1:3] += near_zero_error(load)
    return _OctaveErrors(own[1:] + NOISE, inherited[1:], drift[1:])


@cache
def _to_powers() -> Floats:
    """From Legendre coefficients to those of 1, t, t², … on [-1, 1]."""
    table = np.eye(_TERMS)
    for k in range(2, _TERMS):
        table[k] = ((2 * k - 1) * np.roll(table[k - 1], 1) - (k - 1) * table[k - 2]) / k
    return table.T


def _basis(part: tuple[float, float], x: Floats) -> Floats:
    start, end = part
    return np.asarray(legendre.legvander(2 * (x - start) / (end - start) - 1, _TERMS - 1))


@cache
def _tables() -> tuple[Floats, Floats]:
    """The two tables that serve every octave.

    The first has the Galerkin weights of (f * g)' on [L, 2L]. The second turns a function's three
    series for one octave into the two that the next octave starts from.
    """
    nodes, weights = legendre.leggauss(2 * _TERMS)
    nodes, weights = (nodes + 1) / 2, weights / 2

    # The derivative moves to the test polynomial, so f * g is needed at the ends and in between.
    u = np.concatenate([[1, 2], 1 + nodes / 2, 1.5 + nodes / 2])
    slopes = legendre.legval(2 * u[2:] - 3, legendre.legder(np.eye(_TERMS)))
    tests = np.vstack([_basis(_PARTS[2], u[:2]) * [[-1], [1]], -(slopes * np.tile(weights, 2)).T])

    def convolved(first: tuple[float, float], second: tuple[float, float]) -> Floats:
        low = np.maximum(first[0], u - second[1])[:, None]
        width = np.maximum(np.minimum(first[1], u - second[0])[:, None] - low, 0)
        x = low + width * nodes
        weighted = _basis(first, x) * (width * weights)[:, :, None]
        return np.asarray(weighted.transpose(0, 2, 1) @ _basis(second, u[:, None] - x))

    products = np.block([[convolved(first, second) for second in _PARTS] for first in _PARTS])
    derivative = products.reshape(len(u), -1).T @ (tests * (2 * np.arange(_TERMS) + 1))

    onward = np.eye(_KNOWN, _WIDTH, _TERMS)
    halves = [
        _basis((0, 1), x).T * (weights / 2) @ _basis(part, x)
        for part, x in zip(_PARTS, (nodes / 2, (1 + nodes) / 2), strict=False)
    ]
    onward[:_TERMS, :_KNOWN] = np.hstack(halves) * (2 * np.arange(_TERMS) + 1)[:, None]
    return derivative.reshape(_WIDTH, -1), onward
