"""Claim-size distributions (severities). Start at `base`, which says what a family must offer.

The families are in `bounded` and `unbounded`, and their `Mixture` is here. `likeness` tells whether
two claim sizes differ only in scale, and `layers` cuts a claim at a retention. A new family is one
class in `bounded` or `unbounded`, and one name in `_Single`; docs/maintainers/architecture.md lists
what else shows and draws it.
"""

from collections import defaultdict
from typing import Annotated, Literal, get_args

import numpy as np
from pydantic import Field, TypeAdapter

from pool_model.language import tr_plural
from pool_model.records import Share, refuse
from pool_model.severity.base import Piece, Severity, UnitSeverity
from pool_model.severity.bounded import (
    Constant,
    Discrete,
    Triangular,
    Uniform,
    atoms,
    check_total,
    unpack_atoms,
)
from pool_model.severity.unbounded import Exponential, Gamma, Lognormal, Pareto, Weibull
from pool_model.support.limits import MAX_COMPONENTS

_Single = (
    Exponential | Gamma | Lognormal | Weibull | Pareto | Constant | Uniform | Triangular | Discrete
)


class Mixture(Severity):
    """A claim is drawn from one of the components, chosen by the weights."""

    family: Literal["mixture"] = "mixture"
    weights: Annotated[tuple[Share, ...], Field(max_length=MAX_COMPONENTS)]
    components: Annotated[
        tuple[Annotated[_Single, Field(discriminator="family")], ...],
        Field(min_length=1, max_length=MAX_COMPONENTS),
    ]

    def check(self) -> None:
        if len(self.weights) != len(self.components):
            cause = tr_plural(
                "must be one for each component, but there are {found} for {count} component",
                "must be one for each component, but there are {found} for {count} components",
                len(self.components),
                found=len(self.weights),
            )
            raise refuse(cause, "weights")
        check_total(self.weights, "weights")

    def uncut(self) -> list[Piece]:
        # Like pieces are merged, so that one distribution has one description.
        merged: dict[tuple[UnitSeverity, float], float] = defaultdict(float)
        for weight, component in zip(self.weights, self.components, strict=True):
            for piece in component.pieces:
                merged[piece.form, piece.scale] += piece.weight * weight / sum(self.weights)
        pieces = [Piece(*key, weight) for key, weight in merged.items() if weight > 0]
        listed = [unpack_atoms(piece) for piece in pieces if piece.form.family is Discrete]
        smooth = [piece for piece in pieces if piece.form.family is not Discrete]
        return smooth + (atoms(*np.concatenate(listed, axis=1)) if listed else [])


AnySeverity = Annotated[_Single | Mixture, Field(discriminator="family")]
SEVERITY: TypeAdapter[Severity] = TypeAdapter(AnySeverity)
FAMILIES: dict[str, type[Severity]] = {
    family.model_fields["family"].default: family for family in (*get_args(_Single), Mixture)
}
