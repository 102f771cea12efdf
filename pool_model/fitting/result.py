"""The fit of claim sizes, as a record. It lists no claims, so a browser sends it cheaply."""

import math
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, ValidationError, model_validator
from scipy.special import gammainc

from pool_model.claims.claim_list import CLAIMS_LOST
from pool_model.fitting.censored import FARTHEST, mean_losses
from pool_model.fitting.corrections import Correction
from pool_model.fitting.likelihood import CANDIDATES
from pool_model.fitting.swing import MAX_SWING
from pool_model.language.messages import Message
from pool_model.language.phrases import quote
from pool_model.records import Amount, Name, Number, Record, Share, Text, Whole
from pool_model.severity import SEVERITY
from pool_model.severity.base import Piece
from pool_model.support.arrays import Floats
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_MEMBERS

# With fewer claims than this, a member's own shape is mostly chance.
FEW_CLAIMS = 10
CONTRADICTED_BELOW = 0.01
# Below this Pareto shape, the reserve needed runs to millions of mean claims.
HEAVIEST_SUGGESTED = 1.25
FAMILIES = (*CANDIDATES, "constant", "empirical")
POINTS = 60
RUNS = 24
_FEW_SINGLES = Message(
    "The table has too few single claims to fit the family {family}. Use constant or exponential, "
    "and set the spread in the pool."
)
_ONE_SIZE = Message(
    "No member has claims of two sizes, so the family {family} cannot be fitted. Use constant, "
    "exponential or empirical."
)

Count = Annotated[Whole, Field(ge=1, le=10**7)]
Shape = Annotated[Number, Field(ge=0.001, le=2000)]
Relative = Annotated[Number, Field(ge=1e-30, le=1e9)]
# A claim as a multiple of the mean, and the share of claims that are at least so large.
Points = Annotated[tuple[tuple[Relative, Share], ...], Field(min_length=1, max_length=2 * POINTS)]


class TailExcess(NamedTuple):
    """So many claims were `seen`, and so many `expected`, of `size` times the mean or more."""

    size: float
    seen: int
    expected: float


class MemberFit(Record):
    """A summary of one member's claims.

    Attributes:
        claims, households: How many of each the member has.
        mean, largest: The mean claim and the largest.
        points: Some of the claims for the chart, as `Points`.
        runs: The amounts in brief: the mean and the number of each run of similar ones.
    """

    name: Name
    claims: Count
    households: Count
    mean: Annotated[Amount, Field(gt=0)]
    largest: Amount
    points: Points
    runs: Annotated[tuple[tuple[Amount, Count], ...], Field(min_length=1, max_length=RUNS)]


class FamilyFit(Record):
    """How one family of claim sizes fits.

    Attributes:
        common: The shape for all members: Pareto's own, or else the coefficient of variation.
        separate: Each member's own shape. One with few claims has the common shape.
        aic_gap: How far the family's AIC is above that of the best.
    """

    family: Text
    common: Shape
    separate: Annotated[tuple[Shape, ...], Field(max_length=MAX_MEMBERS)]
    aic_gap: Annotated[Number, Field(ge=0)]


class Fit(Record):
    """The claim sizes of a list of claims.

    Attributes:
        members: Those who claimed.
        families: Best first. Empty where no member's claims differ in size.
        points: Some of all members' claims for the chart, as `Points`.
        common_shape_p: The p-value of one shape for all, or None with too few claims to test it.
        modal_share: The share of claims that have their member's most frequent amount.
        swings: The swing in claim rates, for each length of period that the dates tell apart.
        singles: If some rows are sums of claims, how many rows of one claim give the shape.
        variance_within: The variance of one claim around its member's mean.
        correction: What was done to the claims before they were fitted.
    """

    members: Annotated[tuple[MemberFit, ...], Field(min_length=1, max_length=MAX_MEMBERS)]
    families: Annotated[tuple[FamilyFit, ...], Field(max_length=len(CANDIDATES))]
    points: Points
    common_shape_p: Share | None
    modal_share: Share
    swings: Annotated[dict[Text, Annotated[Number, Field(ge=0, le=MAX_SWING)]], Field(max_length=3)]
    singles: Annotated[Whole, Field(ge=0, le=10**7)] | None = None
    variance_within: Annotated[Number, Field(ge=0, le=1e40)] = 0.0
    correction: Correction = Correction()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for each in self.families:
            if each.family not in CANDIDATES or len(each.separate) != len(self.members):
                raise InputError(CLAIMS_LOST())
        return self

    @property
    def claims(self) -> int:
        return sum(member.claims for member in self.members)

    @property
    def mean(self) -> float:
        return math.fsum(member.claims * member.mean for member in self.members) / self.claims

    @property
    def suggested(self) -> str:
        """The best family, unless that is a Pareto so heavy that no reserve would be enough."""
        for each in self.families:
            is_wild = each.family == "pareto" and each.common <= HEAVIEST_SUGGESTED
            if not is_wild or self.correction.ceiling:
                return each.family
        known = self.claims > len(self.members) and (self.singles is None or self.modal_share == 1)
        return "constant" if known else "exponential"

    @property
    def is_short(self) -> bool:
        """Whether the records cannot show how years differ."""
        return "year" not in self.swings

    @property
    def has_only_sums(self) -> bool:
        """Whether the rows are sums of claims, with too few single ones to fit a shape to."""
        return self.singles is not None and not self.families

    @property
    def offered(self) -> list[str]:
        """The families that the user may choose from."""
        fitted = [each.family for each in self.families] or ["constant", "exponential"]
        return [*fitted, "empirical"] if self.singles is None else fitted

    @property
    def contradicts_common_shape(self) -> bool:
        return self.common_shape_p is not None and self.common_shape_p < CONTRADICTED_BELOW

    def severity(self, family: str, mean: float, own: int | None = None) -> dict[str, Any]:
        """Claim sizes as a scenario holds them: the common shape, or member `own`'s.

        `mean` is that of what is paid, after any ceiling.
        """
        sizes = self.uncut(family, mean, own)
        if (ceiling := self.correction.ceiling) is None:
            return sizes
        # A shape under which most losses are tiny cannot give a mean this near the ceiling.
        for tried in (sizes, self.uncut("exponential", mean)) if family in CANDIDATES else ():
            candidate, shape = CANDIDATES[tried["family"]], _piece(tried).form.parameters
            [loss] = mean_losses(candidate, shape, np.array([mean]), ceiling).tolist()
            if loss < FARTHEST * ceiling:
                return tried | {"mean": loss, "limit": ceiling}
        return {"family": "constant", "mean": mean, "limit": ceiling}

    def uncut(self, family: str, mean: float, own: int | None = None) -> dict[str, Any]:
        """As `severity`, for losses of this mean with no ceiling."""
        key = CANDIDATES[family].key if family in CANDIDATES else None
        if key is None:
            return {"family": family, "mean": mean}
        for each in self.families:
            if each.family == family:
                shape = each.common if own is None else each.separate[own]
                return {"family": family, "mean": mean, key: shape}
        cause = _ONE_SIZE if self.singles is None else _FEW_SINGLES
        raise InputError(cause(family=quote(family)))

    def survival(self, family: str, sizes: Floats, members: list[int], separate: bool) -> Floats:
        """The fitted share of these members' claims above each multiple of their own mean."""
        if family == "constant":
            return (sizes < 1).astype(float)
        weights = np.array([self.members[index].claims for index in members], float)
        owners = members if separate else [None]
        forms = [_piece(self.uncut(family, 1.0, own)).form for own in owners]
        shapes = np.array([form.shape[0] for form in forms])
        paid, ceiling = np.array([self.members[index].mean for index in members]), math.inf
        scales = np.ones(len(shapes))
        if self.correction.ceiling:
            ceiling = self.correction.ceiling
            scales = paid / mean_losses(CANDIDATES[family], shapes, paid, ceiling)
        with np.errstate(over="ignore", under="ignore"):
            curves = forms[0].family.survival(np.outer(scales, sizes), shapes[None, :, None])
        # The chart's points are rounded, and one at the ceiling must not fall beyond it.
        curves = curves * (np.outer(paid, sizes) <= 1.001 * ceiling)
        return np.asarray(weights @ curves / weights.sum())

    def tail_excess(self, family: str, separate: bool) -> TailExcess | None:
        """Where large claims came far more often than this family expects, if anywhere."""
        informative = [index for index, member in enumerate(self.members) if member.claims > 1]
        total = self.singles or sum(self.members[index].claims for index in informative)
        sizes, shares = np.array(self.points).T
        seen = np.maximum((total * shares).round(), 1)
        expected = total * self.survival(family, sizes, informative, separate)
        # The Poisson chance of so many or more.
        chance = np.where((shares <= 0.05) | (seen == 1), gammainc(seen, expected), 1)
        at = int(np.where(seen > 2 * expected, chance, 1).argmin())
        if chance[at] < 0.002 and seen[at] > 2 * expected[at]:
            return TailExcess(float(sizes[at]), int(seen[at]), float(expected[at]))
        return None


def _piece(severity: dict[str, Any]) -> Piece:
    try:
        [piece] = SEVERITY.validate_python(severity).pieces
    except ValidationError:
        raise InputError(CLAIMS_LOST()) from None
    return piece
