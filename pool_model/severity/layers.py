"""The two sides of a retention d: the part (Y - d)+ of a claim Y, and what the claimant's row pays.

A row with the share a of its own claims makes one payment, min(Y, d) + a (Y - d)+. That rises with
Y, with a bend at d. So its stop-loss transform at x follows from the claim's, π:

    π(x) - (1 - a) π(d)   for x < d,        a π(d + (x - d)/a)   from there on.

Listed amounts, and uniform and triangular ranges, stay what they are under that map. The other
families become `Bent`.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pool_model.severity.base import Law, Piece, Severity, Shape, Tail, UnitSeverity
from pool_model.severity.bounded import Discrete, atoms, range_through, unpack_atoms
from pool_model.support.arrays import Floats
from pool_model.support.clock import check_deadline

# A share no larger than this moves a payment by less than the conditions allow for rounding.
_NO_SHARE = 1e-10


@dataclass(frozen=True)
class Bent:
    """The law of min(Z, b) + a (Z - b)+, where Z is of the `base` family, which is unbounded.

    Its shape is the base's, and then b, a, and E[(Z - b)+].
    """

    base: Law

    def stop_loss(self, z: Floats, shape: Floats) -> Floats:
        bend, slope, above = shape[-3:]
        values = self.base.stop_loss(self._unbent(z, shape), shape[:-3])
        return np.asarray(np.where(z < bend, values - above + slope * above, slope * values))

    def survival(self, z: Floats, shape: Floats) -> Floats:
        return self.base.survival(self._unbent(z, shape), shape[:-3])

    def tail(self, shape: Shape) -> Tail:
        tail, (bend, slope, _) = self.base.tail(shape[:-3]), shape[-3:]
        assert tail is not None
        return tail._replace(shift=tail.shift + bend - bend / slope, stretch=slope)

    def corners(self, shape: Shape) -> Shape:
        """The bend, and marks past it, where a small slope crowds the whole tail together."""
        bend, slope, _ = shape[-3:]
        halvings = np.arange(1, -math.log2(slope) + 2, 2)
        return (bend, *(bend * (1 + 2**-halvings)).tolist())

    def simplify(self, piece: Piece) -> list[Piece]:
        return [piece]

    @staticmethod
    def _unbent(z: Floats, shape: Floats) -> Floats:
        bend, slope, _ = shape[-3:]
        return np.asarray(np.clip(bend + (z - bend) / slope, z, 1e250))


def excess(severity: Severity, retention: float) -> list[Piece]:
    """The part of a claim above the retention, as pieces. Missing weight is a part of zero."""
    passing = (piece for piece in severity.pieces if _above(piece, retention))
    return [part for piece in passing for part in piece.cut(retention, math.inf)]


def kept_with_share(severity: Severity, retention: float, share: float) -> list[Piece]:
    """The claim up to the retention and this share of the rest, as the pieces of one payment."""
    return [part for piece in severity.pieces for part in _bent(piece, retention, share)]


def bend_of(form: UnitSeverity) -> float:
    """The value at which a form bends, or 0 if it does not."""
    return form.shape[-3] - form.deductible if isinstance(form.family, Bent) else 0.0


def unbent(form: UnitSeverity) -> tuple[UnitSeverity, UnitSeverity, float]:
    """Of a `Bent` form: the part below its bend, the part above before the slope, and the slope."""
    assert isinstance(form.family, Bent)
    bend, slope, _ = form.shape[-3:]
    kept = UnitSeverity(form.family.base, form.shape[:-3], form.deductible, bend_of(form))
    return kept, replace(kept, deductible=bend, limit=(form.limit - kept.limit) / slope), slope


def _above(piece: Piece, retention: float) -> float:
    """The family's stop-loss transform at the retention.

    It is 0 unless some of the piece lies above the retention, by more than rounding and underflow.
    """
    check_deadline()
    form, at = piece.form, retention / piece.scale
    if at >= form.top * (1 - 1e-12):
        return 0.0
    with np.errstate(all="ignore"):
        above = float(form.family.stop_loss(np.array([form.deductible + at]), form.parameters)[0])
    return above if above - form.ends[1] > 1e-100 * form.mean else 0.0


def _bent(piece: Piece, retention: float, share: float) -> list[Piece]:
    form, at = piece.form, retention / piece.scale
    if share == 1 or not (above := _above(piece, retention)):
        return [piece]
    if share <= _NO_SHARE:
        return piece.cut(0, retention)
    if form.family is Discrete:
        values, weights = unpack_atoms(piece)
        return atoms(_paid(values, retention, share), weights)
    if not form.family.tail(form.shape):
        return _bent_range(piece, retention, share)
    shape = (*form.shape, form.deductible + at, share, above)
    limit = at + share * (form.limit - at)
    return [replace(piece, form=UnitSeverity(Bent(form.family), shape, form.deductible, limit))]


def _paid(amounts: Floats, retention: float, share: float) -> Floats:
    return np.asarray(np.minimum(amounts, retention) + share * np.maximum(amounts - retention, 0))


def _bent_range(piece: Piece, retention: float, share: float) -> list[Piece]:
    """A uniform or triangular piece as ranges, one or two for each straight side of its density."""
    form = piece.form
    corners = (np.array(form.shape) - form.deductible) * piece.scale
    top = form.top * piece.scale
    edges = np.unique(np.clip([*corners, retention], max(corners[0], 0), top))
    fixed, ranges = [(top, piece.weight * form.at_limit)], []
    for low, high in pairwise(edges.tolist()):
        points = np.linspace(low, high, 3)
        above = form.family.survival(points / piece.scale + form.deductible, form.parameters)
        first, second = (-np.diff(above) * piece.weight).tolist()
        start, end = _paid(points[::2], retention, share).tolist()
        if end <= start * (1 + 1e-12):
            fixed.append((low, first + second))
            continue
        # A straight density is a level one, and a triangle that stands on its higher end.
        sloping = min(2 * abs(first - second), first + second) * (len(corners) == 3)
        peak = start if first > second else end
        parts = ((start, end), first + second - sloping), ((start, peak, end), sloping)
        ranges += [range_through(ends, w) for ends, w in parts if w > 1e-13 * (first + second)]
    amounts, weights = np.array(fixed).T
    return ranges + atoms(_paid(amounts, retention, share), weights)
