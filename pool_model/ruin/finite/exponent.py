"""The Laplace exponent of an account: κ(s) = cs - Σ rates × E[1 - exp(-sY)].

So E exp(s × (income less payments until t)) = exp(tκ(s)). Claims enter through π alone. Joining its
values on a fine mesh by straight lines moves every claim to the two nodes beside it and keeps its
mean. That leaves a list of amounts with rates, whose transform an FFT gives. The most frequent
atoms (fixed amounts) are nodes themselves, and so do not move.
"""

import math
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from pool_model.ruin.finite.series import DAMPING, jump_transform
from pool_model.scenario.account import Account
from pool_model.severity.bounded import Discrete
from pool_model.support.arrays import Complexes, Floats, sums_onward

SURE = 25.0  # a chance of exp(-this) is treated as zero
_CELLS = 256  # in an octave; a claim's second moment grows by under 4e-6
_LOWEST = -10  # claims under 2^this mean payments share a single cell
_BLURRED = 1e-3  # unless that changes κ by so much at the end of a line
_MAX_FIXED, _MAX_ATOMS = 4096, 256
_NODES = chebyshev.chebpts2(21)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_TO_CELLS = chebyshev.chebvander(np.linspace(-1, 1, _CELLS + 1), len(_NODES) - 1)


class BromwichLine(NamedTuple):
    """κ at s = (damping + 2πik) / period, for k = 0, 1, …: the terms of a Fourier series."""

    period: float
    s: Complexes
    kappa: Complexes


class Ripple(NamedTuple):
    """An oscillation that arises when the total paid stays close to multiples of `amount`.

    It peaks `frequency` times in a unit of time, and decays as exp(-decay × t).
    """

    amount: float
    frequency: float
    decay: float


class LaplaceExponent:
    """κ for an account whose mean payment is 1. A `level` stands for a period of 2^level."""

    def __init__(self, account: Account) -> None:
        self.account, self.income = account, account.income
        self.claim_rate = float(account.rate.sum())
        self.losing = account.income < 0.8 * account.outgo
        self._values: dict[float, float] = {}
        self._lines: dict[tuple[int, int, float], BromwichLine] = {}
        self._octaves: dict[tuple[int, int], tuple[Floats, Floats]] = {}

    def at(self, s: float) -> float:
        if s not in self._values:
            amounts, rates, beyond = self._claims(math.ceil(math.log2(16 / s)), 16)
            self._values[s] = float(self.income * s + rates @ np.expm1(-s * amounts) - beyond)
        return self._values[s]

    def sure_loss(self, times: tuple[float, ...], levels: range) -> tuple[float, int]:
        """A loss that is all but sure at all these times, and the level that proves it.

        It is the best of Chernoff's bounds, one at each level's damping. They rise to a single
        peak.
        """
        best = -math.inf, levels[0]
        for level in levels:
            s = DAMPING / 2.0**level
            if (bound := -(max(t * self.at(s) for t in times) + SURE) / s) < best[0]:
                break
            best = bound, level
        return best

    def line(self, level: int, terms: int, damping: float) -> BromwichLine:
        """The line whose period is 2^level."""
        period = 2.0**level
        s: Complexes = np.asarray((damping + 2j * np.pi * np.arange(terms)) / period, complex)
        amounts, rates, beyond = self._claims(level, terms)
        return BromwichLine(
            period, s, self.income * s - jump_transform(amounts, rates, period, s) - beyond
        )

    def cached_line(self, level: int, terms: int, damping: float) -> BromwichLine:
        """`line`, cached."""
        if (key := (level, terms, damping)) not in self._lines:
            self._lines[key] = self.line(*key)
        return self._lines[key]

    @cached_property
    def fixed(self) -> Floats:
        """Two rows: the amounts that are paid exactly, ascending, and their rates."""
        found = np.hstack([np.zeros((2, 0)), *stream_atoms(self.account)])
        return most_frequent(merge_amounts(*found), _MAX_FIXED)

    @cached_property
    def atoms(self) -> Floats:
        """The few hundred most frequent of those."""
        return most_frequent(self.fixed, _MAX_ATOMS)

    @cached_property
    def other_rate(self) -> float:
        """The rate of claims that are not among the atoms."""
        return max(self.claim_rate - float(self.atoms[1].sum()), 0.0)

    @cached_property
    def ripples(self) -> list[Ripple]:
        """The ripples that last long enough to matter."""
        account, (fixed, often) = self.account, self.atoms
        tried = [
            stream.mean_payment
            for stream, narrow in self._main_streams
            if stream.rate[0] > (0.3 if narrow else 10)
        ]
        measures = list(accumulate(fixed[np.argsort(-often * fixed)[:8]].tolist(), _common_measure))
        if self.income < account.outgo / 20:
            # With so little income to smooth it, even a few claims make a ripple.
            tried = [amount for amount in measures if amount > 0.02][-1:] + tried
        if often.sum() > 10:
            tried += measures
        if self.losing:
            # Other claims may wipe out a ripple and leave its overtones.
            tried += [amount / part for part in (2, 3, 4) for amount in tried]
        found = []
        for amount in dict.fromkeys(tried):
            largest = fixed.max(initial=amount)
            amounts, rates, beyond = self._claims(math.ceil(math.log2(largest)) + 2, 16)
            angles = 2 * np.pi * amounts / amount
            decay = float(rates @ (1 - np.cos(angles)) + beyond)
            if decay < max(7, rates[angles > np.pi].sum() / 10):
                frequency = self.income / amount - rates @ np.sin(angles) / (2 * np.pi)
                found.append(Ripple(amount, float(frequency), decay))
        return found

    def least_terms(self, period: float, most: int) -> int:
        """The series length that resolves a lasting ripple, which a shorter one would miss."""
        lasting = [ripple.amount for ripple in self.ripples if ripple.decay < 7]
        needed = [4 * period / amount for amount in lasting[: None if self.losing else 1]]
        return 1 << math.ceil(math.log2(max([1, *(terms for terms in needed if terms <= most)])))

    @cached_property
    def _main_streams(self) -> list[tuple[Account, bool]]:
        """The costliest streams, and whether each pays nearly, but not exactly, one amount."""
        found = []
        for number in np.argsort(-self.account.stream_outgo)[:4, None]:
            stream = self.account.only(number)
            above = stream.stop_loss(np.array([stream.mean_payment]))[0] / stream.outgo
            found.append((stream, bool(1e-12 < above < 0.1)))
        return found

    def _claims(self, level: int, terms: int) -> tuple[Floats, Floats, float]:
        """Amounts up to twice the period with their rates, and the rate of larger claims."""
        finest = level - round(math.log2(4 * terms))
        lowest = min(_LOWEST, finest)
        while lowest > finest - 20 and self._lumped(lowest) * 4.0 ** (lowest - finest) > _BLURRED:
            lowest -= 2
        parts = [self._octave(lowest, 0)]
        peaks = [math.log2(stream.mean_payment) for stream, narrow in self._main_streams if narrow]
        for octave in range(lowest, level + 1):
            # Damping hides the detail of claims beyond half a period.
            cells = max(_CELLS, 2 ** (octave - finest) * (octave < level - 1))
            if any(abs(octave + 0.5 - peak) < 0.7 for peak in peaks):
                # Wide cells would widen a narrow peak.
                cells = max(cells, min(8 * cells, 2**15))
            parts.append(self._octave(octave, cells))
        starts, above = (np.concatenate(column) for column in zip(*parts, strict=True))
        return starts[1:], above[:-1] - above[1:], float(above[-1])

    def _lumped(self, octave: int) -> float:
        """The rate at which smaller claims are moved up to 2^octave. It widens their total."""
        return float(self._octave(octave, 0)[1][0] - self._octave(octave, _CELLS)[1][0])

    def _octave(self, octave: int, cells: int) -> tuple[Floats, Floats]:
        """Where each cell from 2^octave on starts, and -π' in it. No cells: all that is below."""
        if (octave, cells) not in self._octaves:
            start = 2.0**octave
            nodes = start + start / cells * np.arange(cells + 1) if cells else np.array([0, start])
            amounts = self.fixed[0]
            if cells and len(inside := amounts[(start < amounts) & (amounts < 2 * start)]):
                place = inside / start * cells
                nodes = np.union1d(nodes, inside[np.abs(place - np.rint(place)) > 1e-6])
            self._octaves[octave, cells] = nodes[:-1], self._mean_survival(nodes)
        return self._octaves[octave, cells]

    def _mean_survival(self, nodes: Floats) -> Floats:
        """The mean of -π' between each two nodes."""
        excess, widths = self._stop_loss(nodes), nodes[1:] - nodes[:-1]
        if excess[0] - excess[-1] < 1e-6 * excess[0]:
            # Differences of π would be mostly rounding.
            return self.account.survival(nodes[:-1] + widths / 2)
        return np.asarray((excess[:-1] - excess[1:]) / widths)

    def _stop_loss(self, nodes: Floats) -> Floats:
        """π on an octave. For many streams a few values give the rest, unless π has a kink."""
        start, account = nodes[0], self.account
        if start and len(account.rate) > 2:
            values = account.stop_loss(start * (_NODES + 3) / 2)
            series = _TO_SERIES @ (values - values[-1])
            allowed = 1e-9 * (values[0] - values[-1]) + 1e-15 * values[0] + 1e-13 * start
            if np.abs(series[-4:]).max() <= allowed:
                if len(nodes) == _CELLS + 1:
                    return np.asarray(values[-1] + _TO_CELLS @ series)
                return np.asarray(values[-1] + chebyshev.chebval(2 * nodes / start - 3, series))
        return account.stop_loss(nodes)


class ResidualExponent(LaplaceExponent):
    """κ for an account without the `listed` amounts, which are the largest of its fixed ones."""

    def __init__(self, whole: LaplaceExponent, listed: Floats) -> None:
        account = whole.account
        cut = np.array([own[0].max(initial=0) >= listed[0, 0] for own in stream_atoms(account)])
        super().__init__(account.only(~cut))
        self._cut, self._listed = account.only(cut), listed
        self.claim_rate = max(float(account.rate.sum() - listed[1].sum()), 0.0)
        self.fixed = whole.fixed[:, whole.fixed[0] < listed[0, 0]]

    def _mean_survival(self, nodes: Floats) -> Floats:
        # Subtracting the atoms' π would leave only rounding of claims much smaller than they.
        middles, (amounts, rates) = (nodes[1:] + nodes[:-1]) / 2, self._listed
        taken = sums_onward(rates)[amounts.searchsorted(middles)]
        return np.asarray(super()._mean_survival(nodes) + self._cut.survival(middles) - taken)


def stream_atoms(account: Account) -> list[Floats]:
    """For each stream, two rows: the amounts that it pays exactly, and their rates."""
    found = []
    for form, rate, scale in zip(account.forms, account.rate, account.scale, strict=True):
        if form.family is Discrete:
            atoms = most_frequent(form.parameters.reshape(2, -1), _MAX_FIXED)
        elif math.isfinite(form.limit):
            top = np.array([form.deductible + form.limit])
            with np.errstate(all="ignore"):
                atoms = np.array([[form.limit], form.family.survival(top, form.parameters)])
        else:
            atoms = np.zeros((2, 0))
        found.append(atoms * [[scale], [rate]])
    return found


def most_frequent(rows: Floats, count: int) -> Floats:
    """The columns whose second row is highest, in their order."""
    if rows.shape[1] <= count:
        return rows
    return rows[:, np.sort(np.argpartition(-rows[1], count)[:count])]


def _common_measure(first: float, second: float) -> float:
    """The largest amount that goes into both, but for rounding, by Euclid's algorithm."""
    least = 1e-6 * min(first, second)
    while second > least:
        first, second = second, abs(math.remainder(first, second))
    return first


def merge_amounts(amounts: Floats, *weights: Floats) -> Floats:
    """Ascending amounts, with the weights of those that differ only by rounding added up."""
    order = np.argsort(amounts, kind="stable")
    amounts = amounts[order]
    new = np.ones(len(amounts), dtype=bool)
    new[1:] = amounts[1:] > amounts[:-1] * (1 + 1e-10)
    group = np.cumsum(new) - 1
    return np.array([amounts[new], *(np.bincount(group, row[order]) for row in weights)])
