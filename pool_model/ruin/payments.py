"""An account's payments in a form that is quick to read, however many streams it has.

With streams of payments Y that each have a rate λ, the solvers need the stop-loss transform

    π(x) = Σ λ E[(Y - x)+] = the integral from x on of Σ λ P(Y > y) dy.

Amounts that are paid exactly (listed claims, and claims cut off at a limit) are the atoms. The
other payments are said to be spread. Their survival function is continuous, and is tabulated once
as a piecewise Chebyshev polynomial: see Trefethen (2013), Approximation Theory and Approximation
Practice. Its integral gives their part of π, and its slope their density.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.polynomial.polynomial import polyval

from pool_model.scenario.account import Account
from pool_model.severity.bounded import StepFunction
from pool_model.support.arrays import Flags, Floats, Indices, index_pairs, sums_onward
from pool_model.support.clock import check_deadline

_TERMS = 15
_NODES = chebyshev.chebpts2(_TERMS)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1)).T
_TO_POWERS = np.array(
    [np.pad(chebyshev.cheb2poly(row), (0, _TERMS))[:_TERMS] for row in np.eye(_TERMS)]
)
_ORDERS = np.arange(1.0, _TERMS + 1)[:, None]
_GAUSS, _GAUSS_WEIGHTS = legendre.leggauss(16)
_RELATIVE = 1e-9  # the size of a panel's last coefficients; its error is far smaller
_TINY = 1e-14  # an error that sums to this share of the outgo cannot matter
_MAX_ROUNDS, _MAX_PANELS = 60, 2048
_LAST_OCTAVE = 700  # past any reserve that is looked at, and short of where the families clip tails
_BLOCK = 2**18  # values computed at once, which bounds memory
# Of more atoms than this, all but the most frequent are joined in so many bins an octave.
_MAX_ATOMS, _FREQUENT, _BINS = 20_000, 4096, 2048


class PaymentPoints(NamedTuple):
    """Payments as a finite list of amounts, over which an expectation is a plain sum."""

    amounts: Floats
    rates: Floats
    beyond: float  # the rate of the payments that are too large to be listed


class _GaussRules(NamedTuple):
    """A Gauss rule for the payments below the table, and one for each piece: a row each."""

    amounts: Floats
    rates: Floats
    past: Floats  # for each row, the rate of larger payments


class _Pieces(NamedTuple):
    """The table of the spread payments: their stop-loss transform and density, piece by piece.

    Between each two `edges`, each is a polynomial in (x - left) / half - 1, held as a column of
    coefficients. A panel may be so narrow that no float is its middle.
    """

    edges: Floats
    left: Floats
    half: Floats
    stop_loss: Floats  # ends with `left` and `half` again, so that one lookup finds all
    density: Floats
    first: float  # the rate of payments past the first edge
    last: float  # and past the last


class PaymentTable:
    """The payments of an account whose mean payment is 1. The table grows as it is read."""

    def __init__(self, account: Account, lowest: int) -> None:
        """`lowest` is the octave from which the table is likely to be read."""
        self.account, self._lowest = account, lowest
        self._spread = spread = account.only(~account.table.listed[account.form])
        self._limits = spread.scale * spread.table.layer[1, spread.form]
        self.top = float(spread.max_payments.max(initial=0))  # of payments that are not listed
        self._highest = math.ceil(math.log2(spread.scale.max(initial=1))) + 14

    @cached_property
    def atoms(self) -> Floats:
        """Two rows: the amounts that are paid exactly, ascending, and their rates."""
        atoms = np.hstack([np.zeros((2, 0)), *self.account.stream_atoms()])
        atoms = atoms[:, atoms[1] > 0]
        if atoms.shape[1] > _MAX_ATOMS:
            amounts, rates = atoms
            often = rates > np.partition(rates, -_FREQUENT)[-_FREQUENT]
            bins, rare = (np.log2(amounts / amounts.min()) * _BINS).astype(np.intp), rates * ~often
            joined = np.array([np.bincount(bins, rare * amounts), np.bincount(bins, rare)])
            cost, rate = joined[:, joined[1] > 0]
            atoms = np.hstack([atoms[:, often], [cost / rate, rate]])
        return merge_amounts(*atoms)

    @cached_property
    def steps(self) -> StepFunction:
        """The atoms' survival function and stop-loss transform."""
        return StepFunction.of(*self.atoms)

    def stop_loss(self, x: Floats) -> Floats:
        """The stop-loss transform π at each amount."""
        values = self.steps.stop_loss(x)
        if len(self._spread.rate) == 1:
            values += self._one_stream(x)
        elif self.top and len(x):
            cut = np.minimum(x, self.top)
            table = self._table(math.inf, float(cut.max()))
            rows = table.stop_loss.take(table.edges[1:-1].searchsorted(cut, side="right"), axis=1)
            values += _stop_loss(rows, cut) * (x < self.top)
            if (below := x < 2.0**self._lowest).any():
                values[x == 0] = self.account.outgo
                if (below := below & (x > 0)).any():
                    values[below] = self.account.stop_loss(x[below])
        return values

    def spread_along(self, x: Floats) -> Floats:
        """π(x) without the atoms, for ascending x from the lowest octave on."""
        values = np.zeros(len(x))
        x = x[: x.searchsorted(self.top)]
        if len(x) and len(self._spread.rate) == 1:
            values[: len(x)] = self._one_stream(x)
        elif len(x):
            table = self._table(math.inf, float(x[-1]))
            first = x.searchsorted(table.edges)
            first[0], first[-1] = 0, len(x)
            rows = table.stop_loss.repeat(first[1:] - first[:-1], axis=1)
            values[: len(x)] = _stop_loss(rows, x)
        return values

    def _one_stream(self, x: Floats) -> Floats:
        """π(x) without the atoms, by the formula: for one stream that beats a table."""
        values = self._spread.stop_loss(x)
        if self._at_limits[0]:
            values = np.maximum(values - self._at_limits[0] * np.maximum(self._limits[0] - x, 0), 0)
        return values

    def spread_points(self, cell: float, near: float) -> PaymentPoints:
        """The payments that are no atoms, as amounts with rates, and the rate past twice `near`.

        They are the nodes of a Gauss rule of 16 points in each cell. Up to `near`, a power of two,
        no cell is wider than `cell`.
        """
        if not self.top:
            return PaymentPoints(np.zeros(0), np.zeros(0), 0.0)
        table = self._table(cell / 2**10, far := 2 * near)
        amounts, rates, past = self._points
        # What lies below the table is taken as one amount, which must not matter.
        while rates[0, 0] * table.edges[0] > 1e-5 * cell and table.edges[0] > cell / 2**40:
            table = self._table(table.edges[0] / 2**12, far)
            amounts, rates, past = self._points
        starts = table.edges[:-1]
        last, count = starts.searchsorted([near, far]).tolist()
        widths = table.edges[1 : last + 1] - starts[:last]
        amounts, rates = amounts[: count + 1], rates[: count + 1]
        if (wide := widths > cell).any():
            first = int(wide.argmax())
            parts = np.ceil(widths / cell).astype(np.intp)
            parts[:first] = 0
            piece, part = index_pairs(0 * parts, parts)
            width = widths[piece] / parts[piece]
            more = _gauss_rule(table, piece, starts[piece] + width * part, width)
            amounts = np.concatenate([amounts[: first + 1], more[0], amounts[last + 1 :]])
            rates = np.concatenate([rates[: first + 1], more[1], rates[last + 1 :]])
        return PaymentPoints(amounts.ravel(), rates.ravel(), float(past[count]))

    @cached_property
    def _points(self) -> _GaussRules:
        table = self._pieces
        piece = np.arange(len(table.left))
        amounts, rates = _gauss_rule(table, piece, table.edges[:-1], np.diff(table.edges))
        first = np.zeros((2, 1, len(_GAUSS)))
        first[0], first[1, 0, 0] = table.edges[0] / 2, self._at_zero - table.first
        past = sums_onward(rates.sum(axis=1)) + table.last
        return _GaussRules(np.vstack([first[0], amounts]), np.vstack([first[1], rates]), past)

    @cached_property
    def _at_limits(self) -> Floats:
        """For each spread stream, the rate of claims that its limit cuts off."""
        return np.asarray(self._spread.rate * self._spread.table.at_limit[self._spread.form])

    @cached_property
    def _at_zero(self) -> float:
        """The rate of all payments that are no atoms."""
        return self._above(0.0)

    def _above(self, x: float) -> float:
        """The rate of payments above x that are no atoms."""
        cut = self._at_limits[self._limits > x].sum()
        return float(self._spread.survival(np.array([x]))[0] - cut)

    def _table(self, low: float, high: float) -> _Pieces:
        """The pieces, extended if need be to cover these amounts."""
        lowest, highest = self._lowest, self._highest
        if low < 2.0**lowest:
            self._lowest = math.floor(math.log2(low)) - 8
        if min(high, self.top) > 2.0**highest:
            self._highest = min(math.ceil(math.log2(high)) + max(highest, 8), _LAST_OCTAVE)
        if (lowest, highest) != (self._lowest, self._highest):
            vars(self).pop("_pieces", None)
            vars(self).pop("_points", None)
        return self._pieces

    @cached_property
    def _pieces(self) -> _Pieces:
        spread, end = self._spread, min(2.0**self._highest, self.top)
        start = min(2.0**self._lowest, end / 2)
        # Panels end at each octave, and at each corner of a density. Limits cut them into pieces.
        marks = [np.exp2(np.arange(math.floor(math.log2(start)), self._highest))]
        for form, scale in zip(spread.forms, spread.scale.tolist(), strict=True):
            if corners := form.family.corners(form.shape):
                marks.append((np.array(corners) - form.deductible) * scale)
        edges = np.unique(np.clip(np.concatenate([*marks, [end]]), start, end))
        starts, ends, fitted = edges[:-1], edges[1:], []
        for rounds in range(_MAX_ROUNDS, -1, -1):
            rough, pieces = self._fitted(starts, ends, rounds > 0 and len(starts) < _MAX_PANELS)
            fitted.append(pieces)
            if not rough.any():
                break
            cuts = np.array([starts, (starts + ends) / 2, ends])[:, rough].T
            starts, ends = cuts[:, :2].ravel(), cuts[:, 1:].ravel()
        rows = np.vstack(fitted)
        rows = rows[rows[:, 0].argsort()]
        edges, (left, half) = np.append(rows[:, 0], end), rows[:, 1:3].T.copy()
        survival = (rows[:, 3:] @ _TO_POWERS).T

        stop_loss, density = np.zeros((2, _TERMS + 1, len(rows)))
        stop_loss[1:] = survival * -half / _ORDERS
        density[: _TERMS - 1] = survival[1:] * _ORDERS[:-1] / -half
        t = (np.array([edges[:-1], edges[1:]]) - left) / half - 1
        first, last = polynomial(stop_loss[:, None], t)
        beyond = rest = 0.0
        if end < self.top:
            cut = self._at_limits @ np.clip(self._limits - end, 0, 1e300)
            beyond, rest = self._above(end), spread.stop_loss(edges[-1:])[0] - cut
        stop_loss[0] = sums_onward(first - last)[1:] + rest - last
        above = float(rows[0, 3:] @ (-1.0) ** np.arange(_TERMS))
        stop_loss = np.concatenate([stop_loss, [left, half]])
        return _Pieces(edges, left, half, stop_loss, density, above, beyond)

    def _fitted(self, starts: Floats, ends: Floats, strict: bool) -> tuple[Flags, Floats]:
        """Which of these ascending panels are too rough, and the pieces of the others.

        A piece is a row: its start, its panel's start and half width, and a Chebyshev series.
        """
        middle, half = (ends + starts) / 2, (ends - starts) / 2
        order = self._limits.argsort()[::-1]
        limits = self._limits[order]
        edges = np.union1d(starts, limits[np.isfinite(limits)])
        panel = starts.searchsorted(edges, side="right") - 1
        inside = (panel >= 0) & (edges < ends[panel])
        edges, panel = edges[inside], panel[inside]
        # Each stream is taken as if it had no limit. A piece adds up those that still pay.
        last = (-limits).searchsorted(-edges) - 1
        values, size = np.empty((len(edges), _TERMS)), _BLOCK // _TERMS // len(limits) + 1
        for first in range(0, len(starts), size):
            check_deadline()
            part, pieces = slice(first, first + size), panel // size == first // size
            x = middle[part, None] + half[part, None] * _NODES
            x[:, 0], x[:, -1] = starts[part], ends[part]  # so that no rounding parts two panels
            sums = self._spread.survival_without_limits(x.ravel())[order].cumsum(axis=0)
            values[pieces] = sums.reshape(-1, *x.shape)[last[pieces], panel[pieces] - first]
        series = values @ _TO_SERIES
        series[:, 0] -= self._at_limits[order].cumsum()[last]
        allowed = _RELATIVE * values[:, 0] + _TINY * self.account.outgo / np.maximum(edges, 1)
        # Rounding in x blurs a steep function.
        allowed += 4e-15 * (values[:, 0] - values[:, -1]) * (ends / half)[panel]
        misfit = np.abs(series[:, -2:]).max(axis=1) > allowed
        rough = np.bincount(panel, misfit & strict, len(starts)) > 0
        return rough, np.column_stack([edges, starts[panel], half[panel], series])[~rough[panel]]


def _stop_loss(rows: Floats, x: Floats) -> Floats:
    """π(x) from a column of `_Pieces.stop_loss` for each x."""
    t = np.maximum((x - rows[-2]) / rows[-1] - 1, -1)
    return np.maximum(polynomial(rows[:-2], t), 0)


def _gauss_rule(table: _Pieces, piece: Indices, starts: Floats, widths: Floats) -> Floats:
    """The amounts and the rates of a Gauss rule on each cell, which lies in the table's `piece`."""
    x = starts[:, None] + widths[:, None] / 2 * (_GAUSS + 1)
    t = (starts - table.left[piece])[:, None] + widths[:, None] / 2 * (_GAUSS + 1)
    density = polynomial(table.density[:, piece, None], t / table.half[piece, None] - 1)
    return np.array([x, density * widths[:, None] * (_GAUSS_WEIGHTS / 2)])


def polynomial(coefficients: Floats, t: Floats) -> Floats:
    """Each t in its own polynomial. Coefficients run down the first axis, from the constant on."""
    return np.asarray(polyval(t, coefficients, tensor=False))


def merge_amounts(amounts: Floats, *weights: Floats) -> Floats:
    """Ascending amounts, with the weights of those that differ only by rounding added up."""
    order = np.argsort(amounts, kind="stable")
    amounts = amounts[order]
    new = np.ones(len(amounts), dtype=bool)
    new[1:] = amounts[1:] > amounts[:-1] * (1 + 1e-10)
    group = np.cumsum(new) - 1
    return np.array([amounts[new], *(np.bincount(group, row[order]) for row in weights)])
