"""The interface of a claim-size family, and the form in which the numerical code sees it.

A `Severity` is what a user enters: a loss X, a deductible and a limit. The claim is

    Y = min((X - deductible)+, limit).

It reduces to weighted `Piece`s, each a scale times a `UnitSeverity`. Of each `Family` the methods
need the stop-loss transform E[(Z - z)+] and the survival function P(Z > z), where Z = X / E[X]. For
these terms see Denuit, Dhaene, Goovaerts and Kaas (2005), Actuarial Theory for Dependent Risks.
"""

import hashlib
import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol, Self

import numpy as np
from pydantic import model_validator

from pool_model.language import tr
from pool_model.records import Amount, Positive, refuse
from pool_model.records.checked import CheckedRecord
from pool_model.support.arrays import Floats
from pool_model.support.clock import check_deadline

Shape = tuple[float, ...]


class Tail(NamedTuple):
    """The tail of a density f, in a form that lets tails be ranked.

    With y = z / stretch + shift, -y (ln f)' = level + log × ln y + size × y^power.
    """

    level: float
    log: float = 0.0
    size: float = 0.0
    power: float = 0.0
    shift: float = 0.0
    stretch: float = 1.0


class Law(Protocol):
    """What the numerical code asks of a distribution. `Family` says what each method means."""

    def stop_loss(self, z: Floats, shape: Floats) -> Floats: ...

    def survival(self, z: Floats, shape: Floats) -> Floats: ...

    def tail(self, shape: Shape) -> Tail | None: ...

    def corners(self, shape: Shape) -> Shape: ...

    def simplify(self, piece: "Piece") -> list["Piece"]: ...  # untranslated: a type


@dataclass(frozen=True)
class UnitSeverity:
    """A claim size without its scale, which members of any mean claim can share.

    It is the law of min((Z - deductible)+, limit), where Z has mean 1, and the `family` and its
    `shape` parameters give the distribution of Z.
    """

    family: Law
    shape: Shape
    deductible: float = 0.0
    limit: float = math.inf

    @cached_property
    def parameters(self) -> Floats:
        return np.array(self.shape)

    @cached_property
    def fingerprint(self) -> int:
        """A number by which the accounts of different tables know the same form."""
        numbers = np.array([*self.shape, self.deductible, self.limit], float) + 0.0
        digest = hashlib.blake2b(repr(self.family).encode() + numbers.tobytes(), digest_size=8)
        return int.from_bytes(digest.digest(), signed=True)

    @cached_property
    def above_zero(self) -> float:
        """The chance of a claim that passes the deductible."""
        if not self.deductible:
            return 1.0
        with np.errstate(all="ignore"):
            return float(self.family.survival(np.array([self.deductible]), self.parameters)[0])

    @cached_property
    def ends(self) -> Floats:
        """Z's stop-loss transform at the two ends of the insured layer."""
        ends = np.array([self.deductible, min(self.deductible + self.limit, 1e200)])
        with np.errstate(all="ignore"):
            values = self.family.stop_loss(ends, self.parameters)
        return values * [1, math.isfinite(self.limit)]

    @cached_property
    def mean(self) -> float:
        return float(self.ends[0] - self.ends[1])

    @cached_property
    def at_limit(self) -> float:
        """The chance of a claim that the limit cuts off."""
        if math.isinf(self.limit):
            return 0.0
        with np.errstate(all="ignore"):
            end = np.array([self.deductible + self.limit])
            return float(self.family.survival(end, self.parameters)[0])

    @cached_property
    def narrow(self) -> bool:
        """Whether the values are nearly, but not exactly, all the same."""
        with np.errstate(all="ignore"):
            above = self.family.stop_loss(np.array([self.deductible + self.mean]), self.parameters)
        return bool(1e-12 < (above[0] - self.ends[1]) / self.mean < 0.1)

    @cached_property
    def top(self) -> float:
        """The largest value, which may be infinite."""
        if self.family.tail(self.shape):
            return self.limit
        return min(self.limit, max(self.family.corners(self.shape)) - self.deductible)


@dataclass(frozen=True)
class Piece:
    """With probability `weight` a claim is `scale` times a draw from `form`."""

    form: UnitSeverity
    scale: float
    weight: float = 1.0

    def cut(self, deductible: float, limit: float) -> list["Piece"]:  # untranslated: a type
        """The piece after one more deductible and limit, in money."""
        form, less = self.form, deductible / self.scale
        if less >= form.top:
            return []
        most = min(form.limit - less, limit / self.scale)
        if most >= replace(form, limit=math.inf).top - less:
            most = math.inf
        cut = replace(self, form=replace(form, deductible=form.deductible + less, limit=most))
        return form.family.simplify(cut)


class Severity(CheckedRecord):
    """The size of one claim, Y = min((X - deductible)+, limit). Parameters describe X."""

    family: str
    deductible: Amount = 0.0
    limit: Positive | None = None

    @abstractmethod
    def uncut(self) -> list[Piece]:
        """The loss X, before deductible and limit, as pieces. Missing weight is a loss of zero."""

    def check(self) -> None:
        """Refuse parameters that do not fit together."""

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        """The claim Y, after deductible and limit, as pieces."""
        if not self.deductible and self.limit is None:
            return tuple(self.uncut())
        limit = self.limit or math.inf
        cut = (part for piece in self.uncut() for part in piece.cut(self.deductible, limit))
        return tuple(piece for piece in cut if piece.weight * piece.form.mean > 0)

    @cached_property
    def claim_mean(self) -> float:
        """The mean claim, after the deductible and the limit."""
        return math.fsum(p.weight * p.scale * p.form.mean for p in self.pieces)

    @property
    def loss_mean(self) -> float:
        """The mean of X, before the deductible and the limit."""
        return math.fsum(p.weight * p.scale * p.form.mean for p in self.uncut())

    @model_validator(mode="after")
    def _usable(self) -> Self:
        check_deadline()
        self.check()
        if not self.claim_mean > 1e-15:
            if self.deductible:
                raise refuse(tr("leaves nothing to pay on any claim"), "deductible")
            raise refuse(tr("has no claim above zero"))
        # The mean of a layer is a difference, which loses its digits if the layer is too thin.
        if self.claim_mean < 1e-7 * sum(p.weight * p.scale * p.form.ends[0] for p in self.pieces):
            raise refuse(tr("is under a ten-millionth of the mean claim; use a constant"), "limit")
        return self


class Family(Severity):
    """A family of distributions. Its static methods describe Z = X / E[X].

    `shape` holds the parameters along its first axis. Except for a discrete family, each may be
    a column, so that one call serves many members.
    """

    @staticmethod
    @abstractmethod
    def stop_loss(z: Floats, shape: Floats) -> Floats:
        """E[(Z - z)+], with small relative error far into the tail."""

    @staticmethod
    @abstractmethod
    def survival(z: Floats, shape: Floats) -> Floats:
        """P(Z > z)."""

    @staticmethod
    def tail(shape: Shape) -> Tail | None:
        """The tail of the density, or None where Z is bounded."""
        return None

    @staticmethod
    def corners(shape: Shape) -> Shape:
        """Where a bounded Z's distribution function is not smooth, its ends included."""
        return ()

    @staticmethod
    def simplify(piece: Piece) -> list[Piece]:
        """The same distribution without a deductible or limit, where the family allows that."""
        return [piece]
