"""The two sides of a retention d: the part (Y - d)+ of a claim Y above it, and what is left."""

import math

import numpy as np

from pool_model.severity.base import Piece, Severity


def excess(severity: Severity, retention: float) -> list[Piece]:
    """The part of a claim above the retention, as pieces. Missing weight is a part of zero."""
    passing = (piece for piece in severity.pieces if _passes(piece, retention))
    return [part for piece in passing for part in piece.cut(retention, math.inf)]


def chance_above_zero(piece: Piece) -> float:
    """The chance that a claim is drawn from this piece, and is not zero."""
    form = piece.form
    if not form.deductible:
        return piece.weight
    with np.errstate(all="ignore"):
        above = form.family.survival(np.array([form.deductible]), form.parameters)
    return piece.weight * float(above[0])


def _passes(piece: Piece, retention: float) -> bool:
    """Whether any of the piece lies above the retention, by more than rounding and underflow."""
    form, at = piece.form, retention / piece.scale
    if at >= form.top * (1 - 1e-12):
        return False
    with np.errstate(all="ignore"):
        above = form.family.stop_loss(np.array([form.deductible + at]), form.parameters)
    return bool(above[0] - form.ends[1] > 1e-100 * form.mean)
