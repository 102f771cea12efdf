"""Families with a largest claim: uniform, triangular, discrete and constant.

Each gives the stop-loss transform and survival function that `base` defines, in closed form.
"""

import math
from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from pool_model.language import tr, tr_plural
from pool_model.language.phrases import local, percent
from pool_model.records import Amount, Positive, Share, refuse
from pool_model.severity.base import Family, Piece, Severity, Shape, UnitSeverity
from pool_model.support.arrays import Floats, sums_onward
from pool_model.support.limits import MAX_VALUES

# A range within this part of its lowest amount makes steps in the risk within a horizon.
NARROW = 0.12


class _Interval(Family):
    """A family whose shape parameters are the corners of its density."""

    @staticmethod
    def corners(shape: Shape) -> Shape:
        return shape

    @staticmethod
    def simplify(piece: Piece) -> list[Piece]:
        """Splits a narrow range that a limit cuts into uncut ranges, and an atom at the limit.

        The method for a horizon can follow the steps that those make, but not those of a cut range.
        """
        form = piece.form
        corners = [(corner - form.deductible) * piece.scale for corner in form.shape]
        low, peak, high, limit = corners[0], corners[-2], corners[-1], form.limit * piece.scale
        if limit >= high or high - low >= NARROW * low:
            return [piece]
        width = high - low
        parts: list[tuple[float, Shape]] = [((limit - low) / width, (low, limit))]
        if form.family is Triangular:
            top, past = min(peak, limit), max(limit - peak, 0)
            fall = past / (high - peak) if past else 0
            parts = [
                ((top - low) ** 2 / (peak - low) / width if top > low else 0, (low, top, top)),
                (past * fall / width, (peak, peak, limit)),
                (2 * past * (1 - fall) / width, (peak, limit)),
            ]
        ranges = [
            range_through(ends, piece.weight * share)
            for share, ends in parts
            if ends[-1] > ends[0] * (1 + 1e-12)
        ]
        rest = piece.weight - sum(each.weight for each in ranges)
        return ranges + atoms(np.array([limit]), np.array([rest]))


def range_through(corners: Shape, weight: float = 1.0) -> Piece:
    """Uniform claims between two corners, or triangular ones through three."""
    family, mean = Uniform if len(corners) == 2 else Triangular, sum(corners) / len(corners)
    return Piece(UnitSeverity(family, tuple(corner / mean for corner in corners)), mean, weight)


def _check_width(low: float, high: float) -> None:
    if high <= low * (1 + 1e-12):
        raise refuse(tr("must be above the lowest claim, {low}", low=local(f"{low:g}")), "high")


class Uniform(_Interval):
    """Every loss from `low` to `high` is as likely as any other."""

    family: Literal["uniform"] = "uniform"
    low: Amount
    high: Positive

    def check(self) -> None:
        _check_width(self.low, self.high)

    def uncut(self) -> list[Piece]:
        return [range_through((self.low, self.high))]

    @staticmethod
    def stop_loss(z: Floats, shape: Floats) -> Floats:
        low, high = shape
        inside = (high - np.clip(z, low, high)) ** 2 / (2 * (high - low))
        return np.asarray(np.maximum(low - z, 0) + inside)

    @staticmethod
    def survival(z: Floats, shape: Floats) -> Floats:
        low, high = shape
        return np.asarray(np.clip((high - z) / (high - low), 0, 1))


class Triangular(_Interval):
    """Losses from `low` to `high`, whose density rises straight to `mode` and falls straight."""

    family: Literal["triangular"] = "triangular"
    low: Amount
    mode: Amount
    high: Positive

    def check(self) -> None:
        _check_width(self.low, self.high)
        if not self.low <= self.mode <= self.high:
            low, high = local(f"{self.low:g}"), local(f"{self.high:g}")
            raise refuse(tr("must lie between {low} and {high}", low=low, high=high), "mode")

    def uncut(self) -> list[Piece]:
        return [range_through((self.low, self.mode, self.high))]

    @staticmethod
    def _sides(z: Floats, shape: Floats, power: int) -> tuple[Floats, Floats]:
        """The terms of the rising and the falling side: each is 0 if that side is vertical.

        With a power of 2, they are the chance below z on the first and above z on the second. With
        3, they are three times the integrals of those.
        """
        low, mode, high = shape
        rise = (np.clip(z, low, mode) - low) ** power / np.maximum(mode - low, 1e-300)
        fall = (high - np.clip(z, mode, high)) ** power / np.maximum(high - mode, 1e-300)
        return rise / (high - low), fall / (high - low)

    @staticmethod
    def stop_loss(z: Floats, shape: Floats) -> Floats:
        rise, fall = Triangular._sides(z, shape, 3)
        return np.where(z < shape[1], 1 - z + rise / 3, fall / 3)

    @staticmethod
    def survival(z: Floats, shape: Floats) -> Floats:
        rise, fall = Triangular._sides(z, shape, 2)
        return np.where(z < shape[1], 1 - rise, fall)


def check_total(weights: Sequence[float], key: str) -> None:
    """Refuse weights that do not add up to 1, give or take six printed digits."""
    total = math.fsum(weights)
    if abs(total - 1) > 1e-5:
        shown = percent(local(f"{100 * total:.6g}"))
        raise refuse(tr("add up to {total}, and must add up to 100%", total=shown), key)


def atoms(values: Floats, weights: Floats) -> list[Piece]:
    """Amounts with their probabilities as one piece, in one standard order."""
    kept = (values > 0) & (weights > 0)
    if not kept.any():
        return []
    distinct, index = np.unique(values[kept], return_inverse=True)
    total = float(weights[kept].sum())
    shares = np.bincount(index, weights[kept]) / total
    mean = float(distinct @ shares)
    return [
        Piece(UnitSeverity(Discrete, (*(distinct / mean).tolist(), *shares.tolist())), mean, total)
    ]


def unpack_atoms(piece: Piece) -> tuple[Floats, Floats]:
    """The amounts of a discrete piece, and their probabilities."""
    values, shares = piece.form.parameters.reshape(2, -1)
    return values * piece.scale, shares * piece.weight


class StepFunction(NamedTuple):
    """A discrete distribution as lookup tables. `knots` is zero, then the ascending amounts.

    `above` is the survival function at each knot, and `excess` the stop-loss transform.
    """

    knots: Floats
    weights: Floats
    above: Floats
    excess: Floats

    @staticmethod
    def of(amounts: Floats, weights: Floats) -> "StepFunction":
        knots, above = np.append(0.0, amounts), sums_onward(weights)
        return StepFunction(knots, weights, above, sums_onward(np.diff(knots) * above[:-1]))

    def stop_loss(self, x: Floats) -> Floats:
        return np.asarray(np.interp(x, self.knots, self.excess))

    def survival(self, x: Floats) -> Floats:
        return np.asarray(self.above[self.knots[1:].searchsorted(x, side="right")])


class Discrete(Family):
    """A list of amounts. The shape holds the ascending amounts, then their probabilities."""

    family: Literal["discrete"] = "discrete"
    values: Annotated[tuple[Amount, ...], Field(min_length=1, max_length=MAX_VALUES)]
    probabilities: Annotated[tuple[Share, ...], Field(max_length=MAX_VALUES)] | None = None

    def check(self) -> None:
        if self.probabilities is None:
            return
        if len(self.probabilities) != len(self.values):
            cause = tr_plural(
                "must be one for each value, but there are {found} for {count} value",
                "must be one for each value, but there are {found} for {count} values",
                len(self.values),
                found=len(self.probabilities),
            )
            raise refuse(cause, "probabilities")
        check_total(self.probabilities, "probabilities")

    def uncut(self) -> list[Piece]:
        weights = np.array(self.probabilities or [1.0] * len(self.values))
        return atoms(np.array(self.values), weights / weights.sum())

    @staticmethod
    def stop_loss(z: Floats, shape: Floats) -> Floats:
        return StepFunction.of(*shape.reshape(2, -1)).stop_loss(z)

    @staticmethod
    def survival(z: Floats, shape: Floats) -> Floats:
        return StepFunction.of(*shape.reshape(2, -1)).survival(z)

    @staticmethod
    def corners(shape: Shape) -> Shape:
        return shape[: len(shape) // 2]

    @staticmethod
    def simplify(piece: Piece) -> list[Piece]:
        values, weights = unpack_atoms(piece)
        paid = values - piece.form.deductible * piece.scale
        # An amount equal to the deductible must give exactly zero, despite rounding.
        paid[paid < 1e-14 * values] = 0
        return atoms(np.minimum(paid, piece.form.limit * piece.scale), weights)


class Constant(Severity):
    """Every loss is the one amount `mean`."""

    family: Literal["constant"] = "constant"
    mean: Positive

    def uncut(self) -> list[Piece]:
        return atoms(np.array([self.mean]), np.ones(1))
