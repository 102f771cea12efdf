"""The Laplace exponent of an account: κ(s) = cs - Σ rates × E[1 - exp(-sY)].

Claims enter through π alone. Joining its values on a fine mesh by straight lines moves every claim
to the two nodes beside it and keeps its mean. That leaves a list of amounts with rates, whose
transform an FFT gives. The largest atoms are nodes themselves, and so stay where they are.
"""

import math
from functools import cache, cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray
from scipy.fft import rfft
from scipy.special import erfc

from pool_model.account import Account
from pool_model.arrays import Floats
from pool_model.severity.bounded import Discrete

Complexes = NDArray[np.complex128]

_CELLS = 256  # in an octave; a claim's second moment grows by under 4e-6
_LOWEST = -10  # claims under 2^this mean payments are spread over a single cell
_MOST_ATOMS = 256
_TAYLOR = 8
_NODES = chebyshev.chebpts2(21)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_TO_CELLS = chebyshev.chebvander(np.linspace(-1, 1, _CELLS + 1), len(_NODES) - 1)


class Line(NamedTuple):
    """κ at s = (damping + 2πik) / period: the terms of a damped Fourier series."""

    period: float
    s: Complexes
    kappa: Complexes


@cache
def tapers(terms: int) -> Floats:
    """Weights that end a series smoothly, in two rows: after all its terms, and after half."""
    place = np.arange(terms) / terms * np.array([[1], [2]])
    weights = erfc((place - 0.62) / 0.09) / 2
    weights[:, 0] = 0.5
    return np.asarray(weights)


def losses(amounts: Floats, weights: Floats, period: float, s: Complexes) -> Complexes:
    """Σ weights × (1 - exp(-s × amounts)) along a line, by Taylor series about grid points."""
    size, decay = 4 * len(s), s[0].real
    step = period / size
    cell = np.rint(amounts / step)
    offset, index = amounts / step - cell, cell.astype(np.intp) % size
    term = weights * np.exp(-decay * step * cell)
    # Tiny claims may come by the billion. Their 1 - 1 is left out, not left to rounding.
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


class Exponent:
    """κ for an account whose mean payment is 1."""

    def __init__(self, account: Account) -> None:
        self.account, self.income = account, account.income
        self.claim_rate = float(account.rate.sum())
        self._values: dict[float, float] = {}
        self._octaves: dict[tuple[int, int], tuple[Floats, Floats]] = {}

    def at(self, s: float) -> float:
        if s not in self._values:
            amounts, rates, beyond = self._claims(math.ceil(math.log2(16 / s)), 16)
            self._values[s] = float(self.income * s + rates @ np.expm1(-s * amounts) - beyond)
        return self._values[s]

    def line(self, level: int, terms: int, damping: float) -> Line:
        """The line whose period is 2^level."""
        period = 2.0**level
        s: Complexes = np.asarray((damping + 2j * np.pi * np.arange(terms)) / period, complex)
        amounts, rates, beyond = self._claims(level, terms)
        return Line(period, s, self.income * s - losses(amounts, rates, period, s) - beyond)

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        """The most frequent of the amounts that are paid exactly, ascending, and their rates."""
        account, found = self.account, [np.zeros((2, 0))]
        for form, rate, scale in zip(account.forms, account.rate, account.scale, strict=True):
            if form.family is Discrete:
                listed = form.parameters.reshape(2, -1)
                if listed.shape[1] > _MOST_ATOMS:
                    listed = listed[:, np.argpartition(-listed[1], _MOST_ATOMS)[:_MOST_ATOMS]]
                found.append(listed * [[scale], [rate]])
            elif math.isfinite(form.limit):
                top = np.array([form.deductible + form.limit])
                with np.errstate(all="ignore"):
                    capped = form.family.survival(top, form.parameters)
                found.append(np.array([[scale * form.limit], rate * capped]))
        amounts, rates = merged(*np.concatenate(found, axis=1))
        kept = np.sort(np.argsort(-rates)[:_MOST_ATOMS])
        return amounts[kept], rates[kept]

    @cached_property
    def other_rate(self) -> float:
        """The rate of claims that are not among the atoms."""
        return max(self.claim_rate - float(self.atoms[1].sum()), 0.0)

    @cached_property
    def beat(self) -> float:
        """An amount whose multiples the total of many claims stays close to, or infinity."""
        account, (fixed, often) = self.account, self.atoms
        streams = [k for k in np.argsort(-account.outgoings)[:4] if account.rate[k] > 10]
        tried = (account.outgoings[streams] / account.rate[streams]).tolist()
        measures = list(accumulate(fixed[np.argsort(-often)[:8]].tolist(), _common_measure))
        if self.income < account.outgo / 20:
            # With so little income to smooth it, even a few claims make a ripple.
            tried = [amount for amount in measures if amount > 0.02][-1:] + tried
        if often.sum() > 10:
            tried += measures
        for amount in dict.fromkeys(tried):
            largest = fixed.max(initial=amount)
            amounts, rates, beyond = self._claims(math.ceil(math.log2(largest)) + 2, 16)
            if rates @ (1 - np.cos(2 * np.pi * amounts / amount)) + beyond < 7:
                return float(amount)
        return math.inf

    def _claims(self, level: int, terms: int) -> tuple[Floats, Floats, float]:
        """Amounts up to twice the period with their rates, and the rate of larger claims."""
        finest = level - round(math.log2(4 * terms))
        lowest = min(_LOWEST, finest)
        parts = [self._octave(lowest, 0)]
        for octave in range(lowest, level + 1):
            # Damping hides the detail of claims beyond half a period.
            cells = 2 ** (octave - finest) if octave < level - 1 else 0
            parts.append(self._octave(octave, max(_CELLS, cells)))
        starts, above = (np.concatenate(column) for column in zip(*parts, strict=True))
        return starts[1:], above[:-1] - above[1:], float(above[-1])

    def _octave(self, octave: int, cells: int) -> tuple[Floats, Floats]:
        """Where each cell from 2^octave on starts, and -π' in it. No cells: all that is below."""
        if (octave, cells) not in self._octaves:
            start = 2.0**octave
            nodes = start + start / cells * np.arange(cells + 1) if cells else np.array([0, start])
            amounts = self.atoms[0]
            if cells and len(inside := amounts[(start < amounts) & (amounts < 2 * start)]):
                place = inside / start * cells
                nodes = np.union1d(nodes, inside[np.abs(place - np.rint(place)) > 1e-6])
            excess, widths = self._stop_loss(nodes), nodes[1:] - nodes[:-1]
            if excess[0] - excess[-1] < 1e-6 * excess[0]:
                # Differences of π would be mostly rounding.
                above = self.account.survival(nodes[:-1] + widths / 2)
            else:
                above = (excess[:-1] - excess[1:]) / widths
            self._octaves[octave, cells] = nodes[:-1], above
        return self._octaves[octave, cells]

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


def _common_measure(first: float, second: float) -> float:
    """The largest amount that goes into both, but for rounding, by Euclid's algorithm."""
    least = 1e-6 * min(first, second)
    while second > least:
        first, second = second, abs(math.remainder(first, second))
    return first


def merged(amounts: Floats, *weights: Floats) -> Floats:
    """Ascending amounts, with the weights of those that differ only by rounding added up."""
    order = np.argsort(amounts, kind="stable")
    amounts = amounts[order]
    new = np.ones(len(amounts), dtype=bool)
    new[1:] = amounts[1:] > amounts[:-1] * (1 + 1e-10)
    group = np.cumsum(new) - 1
    return np.array([amounts[new], *(np.bincount(group, row[order]) for row in weights)])
