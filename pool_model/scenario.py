"""The scenario: members, rules and settings, validated and immutable."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from pool_model.errors import quote
from pool_model.limits import MAX_HOUSEHOLDS, MAX_MEMBERS, MAX_RULES, RISK_FLOOR
from pool_model.schema import Amount, Name, Number, Record, Share, Text, Whole, refuse
from pool_model.severity import AnySeverity

FORMAT_VERSION = 1


class Member(Record):
    """A row of `count` identical households. Rates and amounts are per household.

    In the paper `claim_rate` is λ, `reserve` κ, `contribution` c and `severity` Y.
    """

    name: Name
    count: Annotated[Whole, Field(ge=1, le=MAX_HOUSEHOLDS)] = 1
    claim_rate: Amount
    severity: AnySeverity
    reserve: Amount
    contribution: Amount | None = None
    shock_exposure: Amount = 0.0


class CommonShock(Record):
    """At `rate`, every household loses its exposure times one draw, scaled to mean 1."""

    rate: Amount
    severity: AnySeverity


class Rule(Record):
    """A way to split claims. matrix[i][j] is the share that i pays of a claim from j."""

    name: Name
    kind: Literal["mean_proportional", "uniform", "matrix"]
    matrix: tuple[tuple[Share, ...], ...] | None = None
    pinned: tuple[tuple[Whole, Whole], ...] = ()

    @model_validator(mode="after")
    def _fits_kind(self) -> Self:
        if self.kind == "matrix" and self.matrix is None:
            raise refuse("is missing", "matrix")
        if self.kind != "matrix" and self.matrix is not None:
            raise refuse("belongs only to a rule whose kind is “matrix”", "matrix")
        return self


class Scenario(Record):
    """Everything a designer has entered. `loading` is the paper's η."""

    format_version: Whole
    title: Text = ""
    currency: Text = ""
    period: Text = ""
    loading: Annotated[Number, Field(ge=0, le=1000)]
    target_risk: Annotated[Number, Field(ge=RISK_FLOOR, lt=1)] = 0.05
    members: Annotated[tuple[Member, ...], Field(min_length=1, max_length=MAX_MEMBERS)]
    common_shock: CommonShock | None = None
    rules: Annotated[tuple[Rule, ...], Field(min_length=1, max_length=MAX_RULES)]

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        _check_names([member.name for member in self.members], "members")
        _check_names([rule.name for rule in self.rules], "rules")
        counts = [member.count for member in self.members]
        if sum(counts) > MAX_HOUSEHOLDS:
            cause = (
                f"brings the pool to {sum(counts):,} households; the limit is {MAX_HOUSEHOLDS:,}"
            )
            raise refuse(cause, "members", counts.index(max(counts)), "count")
        for index, rule in enumerate(self.rules):
            _check_size(rule, index, len(self.members))
        return self

    def to_dict(self) -> dict[str, Any]:
        """The scenario as its file holds it."""
        data = self.model_dump(mode="json", exclude_none=True)
        _drop_blanks(data)
        return data


def _drop_blanks(data: dict[str, Any]) -> None:
    for key, value in list(data.items()):
        if key in {"deductible", "shock_exposure", "pinned", "title", "currency", "period"}:
            if not value:
                del data[key]
        elif key in {"members", "rules", "components"}:
            for item in value:
                _drop_blanks(item)
        elif isinstance(value, dict):
            _drop_blanks(value)


def _check_names(names: Sequence[str], key: str) -> None:
    seen = set()
    for index, name in enumerate(names):
        if name.strip() in seen:
            raise refuse(f"{quote(name)} is used twice; each needs its own", key, index, "name")
        seen.add(name.strip())


def _check_size(rule: Rule, index: int, size: int) -> None:
    need = f"{size} members need {size}" if size > 1 else "one member needs 1"
    if rule.matrix is not None and len(rule.matrix) != size:
        raise refuse(f"has {len(rule.matrix)} rows, but {need}", "rules", index, "matrix")
    for row, shares in enumerate(rule.matrix or ()):
        if len(shares) != size:
            raise refuse(f"has {len(shares)} shares, but {need}", "rules", index, "matrix", row)
    for cell in rule.pinned:
        if not all(0 <= side < size for side in cell):
            cause = f"{list(cell)} is outside the matrix, whose indices run from 0 to {size - 1}"
            raise refuse(cause, "rules", index, "pinned")
