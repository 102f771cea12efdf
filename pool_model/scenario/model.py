"""The scenario: members, rules and settings, validated and immutable."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import getitem
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from pool_model.language import tr, tr_plural
from pool_model.language.phrases import quote
from pool_model.records import (
    Amount,
    Name,
    Share,
    Whole,
    refuse,
)
from pool_model.records.checked import CheckedRecord
from pool_model.records.problems import place_labels
from pool_model.scenario.settings import SETTINGS, Settings, put_setting, settings_in_use
from pool_model.scenario.versions import FIRST_FORMAT, Since, format_needed, is_set, marked_fields
from pool_model.severity import AnySeverity
from pool_model.support import limits
from pool_model.support.errors import Path, Problem

# The kinds of rule that came after the first format, each with its own.
_KIND_SINCE = {"contribution_proportional": 2}
_LEFT_OUT_IF_BLANK = {"deductible", "shock_exposure", "pinned"}


class Member(CheckedRecord):
    """A row of `count` identical households. Rates and amounts are per household.

    In the paper `claim_rate` is λ, `reserve` κ, `contribution` c and `severity` Y. `subsidy` is
    outside money in a period. `claims_seen` counts the claims that the row's figures rest on.
    """

    name: Name
    count: Annotated[Whole, Field(ge=1, le=limits.MAX_HOUSEHOLDS)] = 1
    claim_rate: Amount
    severity: AnySeverity
    reserve: Amount
    contribution: Amount | None = None
    shock_exposure: Amount = 0.0
    subsidy: Annotated[Amount, Since(2)] = 0.0
    claims_seen: Annotated[Annotated[Whole, Field(ge=0, le=10**12)] | None, Since(2)] = None


class CommonShock(CheckedRecord):
    """At `rate`, every household loses its exposure times one draw, scaled to mean 1."""

    rate: Amount
    severity: AnySeverity


class Rule(CheckedRecord):
    """A way to split claims. matrix[i][j] is the share that i pays of a claim from j.

    With a `retention`, the claimant's row pays each claim up to that amount by itself, and the
    shares split only what is above it.
    """

    name: Name
    kind: Literal["mean_proportional", "contribution_proportional", "uniform", "matrix"]
    matrix: tuple[tuple[Share, ...], ...] | None = None
    pinned: tuple[tuple[Whole, Whole], ...] = ()
    retention: Annotated[Amount, Since(3)] = 0.0

    @field_validator("matrix", mode="before")
    @classmethod
    def _has_no_labels(cls, matrix: object) -> object:
        # To ignore a DataFrame's labels would give shares to the wrong members without a word.
        if hasattr(matrix, "columns"):
            raise refuse(tr("must have no labels; put it in the members' order and use to_numpy()"))
        return matrix

    @model_validator(mode="after")
    def _fits_kind(self) -> Self:
        if self.kind == "matrix" and self.matrix is None:
            raise refuse(tr("is missing"), "matrix")
        if self.kind != "matrix" and self.matrix is not None:
            raise refuse(tr("belongs only to a rule whose kind is “matrix”"), "matrix")
        return self


# The newest format, which is the last that this release reads.
FORMAT_VERSION = max(
    *(setting.since for setting in SETTINGS.values()),
    *marked_fields(Member).values(),
    *marked_fields(Rule).values(),
    *_KIND_SINCE.values(),
)


class Scenario(Settings):
    """Everything a designer has entered. docs/reference/scenario-file.md explains each key.

    Its settings are in `Settings`, where `loading` is the paper's η.
    `format_version` becomes the oldest format that holds the pool.

    >>> sizes = Gamma(mean=10, cv=1.5)
    >>> herders = Member(name="Herders", count=40, claim_rate=0.5, severity=sizes, reserve=20)
    >>> pool = Scenario(loading=0.3, members=[herders], rules=[Rule(name="Equal", kind="uniform")])
    >>> pool.replace(loading=0.4)
    Scenario(members=1, households=40, rules=['Equal'], loading=0.4)
    """

    _share_keys: ClassVar[tuple[str, ...]] = (
        *CheckedRecord._share_keys,
        *(key.rpartition("/")[2] for key, setting in SETTINGS.items() if setting.kind == "share"),
    )

    members: Annotated[tuple[Member, ...], Field(min_length=1, max_length=limits.MAX_MEMBERS)]
    common_shock: CommonShock | None = None
    rules: Annotated[tuple[Rule, ...], Field(min_length=1, max_length=limits.MAX_RULES)]

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        _check_names(self.members, "members")
        _check_names(self.rules, "rules")
        counts = [member.count for member in self.members]
        if sum(counts) > limits.MAX_HOUSEHOLDS:
            cause = tr(
                "brings the pool to {count} households; the limit is {limit}",
                count=sum(counts),
                limit=limits.MAX_HOUSEHOLDS,
            )
            raise refuse(cause, "members", counts.index(max(counts)), "count")
        for index, rule in enumerate(self.rules):
            _check_size(rule, index, len(self.members))
        object.__setattr__(self, "format_version", self.oldest_format)
        return self

    @classmethod
    def _early_problems(cls, data: dict[str, Any]) -> list[Problem]:
        version = data.get("format_version")
        if not isinstance(version, int | float) or version in range(
            FIRST_FORMAT, FORMAT_VERSION + 1
        ):
            return super()._early_problems(data)
        cause = tr("must be from 1 to {newest}", newest=FORMAT_VERSION)
        if version > FORMAT_VERSION:
            cause = tr(
                "this file is in format {found}, from a newer Pool Designer. "
                "This one reads up to format {newest}; upgrade it to open the file",
                found=quote(version),
                newest=FORMAT_VERSION,
            )
        return [Problem(cause, path=("format_version",))]

    @classmethod
    def _place(cls, path: Path, data: dict[str, Any]) -> str:
        return ", ".join(place_labels(path, data)) or tr("the scenario")

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        # A summary, as the whole of a large pool would fill a notebook.
        if self.title:
            yield "title", self.title
        yield "members", len(self.members)
        yield "households", sum(member.count for member in self.members)
        yield "rules", [rule.name for rule in self.rules]
        yield "loading", self.loading

    @property
    def oldest_format(self) -> int:
        """The number of the oldest format that holds all of this pool."""
        return max(
            *(SETTINGS[key].since for key in settings_in_use(self)),
            *map(format_needed, (*self.members, *self.rules)),
            *(_KIND_SINCE.get(rule.kind, FIRST_FORMAT) for rule in self.rules),
        )

    @property
    def shown_rule(self) -> int:
        """The place of the rule that was on show when the pool was saved, or else of the first."""
        names = [rule.name for rule in self.rules]
        return names.index(self.view.rule) if self.view.rule in names else 0

    @property
    def has_groups(self) -> bool:
        """Whether a row has several households. Only then does the baseline make a difference."""
        return any(member.count > 1 for member in self.members)

    def to_dict(self) -> dict[str, Any]:
        """The scenario as its file holds it."""
        whole = self.model_dump(mode="json", exclude_none=True)
        data: dict[str, Any] = {"format_version": self.oldest_format}
        for key in settings_in_use(self):
            put_setting(data, key, reduce(getitem, key.split("/"), whole))
        data |= {key: value for key, value in whole.items() if key not in Settings.model_fields}
        # An older copy refuses a key that it does not know, even one that changes nothing.
        rows = zip([*self.members, *self.rules], data["members"] + data["rules"], strict=True)
        for record, row in rows:
            for key in marked_fields(type(record)):
                if not is_set(record, key):
                    row.pop(key, None)
        _drop_blanks(data)
        return data


def _drop_blanks(data: dict[str, Any]) -> None:
    for key, value in list(data.items()):
        if key in _LEFT_OUT_IF_BLANK:
            if not value:
                del data[key]
        elif key in {"members", "rules", "components"}:
            for item in value:
                _drop_blanks(item)
        elif isinstance(value, dict):
            _drop_blanks(value)


def _check_names(rows: Sequence[Member | Rule], key: str) -> None:
    seen = set()
    for index, name in enumerate(row.name for row in rows):
        if name.strip() in seen:
            cause = tr("{name} is used twice; each needs its own", name=quote(name))
            raise refuse(cause, key, index, "name")
        seen.add(name.strip())


def _check_size(rule: Rule, index: int, size: int) -> None:
    if rule.matrix is not None and len(rule.matrix) != size:
        cause = tr_plural(
            "has {count} row, but needs {size}, one for each member",
            "has {count} rows, but needs {size}, one for each member",
            len(rule.matrix),
            size=size,
        )
        raise refuse(cause, "rules", index, "matrix")
    for row, shares in enumerate(rule.matrix or ()):
        if len(shares) != size:
            cause = tr_plural(
                "has {count} share, but needs {size}, one for each member",
                "has {count} shares, but needs {size}, one for each member",
                len(shares),
                size=size,
            )
            raise refuse(cause, "rules", index, "matrix", row)
    for cell in rule.pinned:
        if not all(0 <= side < size for side in cell):
            cause = tr(
                "{cell} is outside the matrix, whose indices run from 0 to {last}",
                cell=list(cell),
                last=size - 1,
            )
            raise refuse(cause, "rules", index, "pinned")
