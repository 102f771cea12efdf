"""The draft: a valid scenario, and the typed entries that it could not take in.

Browsers store it, so its plain form is a released format. A key names a field by its path in the
scenario file, as in "members/0/claim_rate".
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, BaseModel, Field, ValidationError

from pool_model.language import tr
from pool_model.language.units import period_named
from pool_model.optimisation.polytope import Cell
from pool_model.ruin.finite import checked_horizon
from pool_model.scenario.model import FORMAT_2_MEMBER_KEYS, FORMAT_2_SETTINGS, Scenario
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate
from pool_model.support.errors import InputError, Path
from pool_model.support.limits import MAX_MEMBERS

# A draft that needs nothing of the newest format is stored as format 1, for older copies.
DRAFT_VERSIONS = (1, 2)
_FORMAT_2_KEYS = (*FORMAT_2_SETTINGS, *FORMAT_2_MEMBER_KEYS)
MAX_ENTRIES = MAX_MEMBERS**2 + 10 * MAX_MEMBERS
Key = Annotated[str, Field(max_length=80, pattern=r"^[a-z_]+(/([a-z_]+2?|[0-9]{1,3}))*$")]
Typed = Annotated[str, Field(max_length=500_000)]
Index = Annotated[int, Field(ge=0, le=MAX_MEMBERS)]
Horizon = Annotated[float, AfterValidator(checked_horizon)]
DuesPeriod = Literal["year", "quarter", "month", "week"]


def path_of(key: str) -> Path:
    return tuple(int(part) if part.isdigit() else part for part in key.split("/"))


def key_of(*path: str | int) -> str:
    return "/".join(map(str, path))


class Notice(NamedTuple):
    """A sentence for the user about an edit. It is `bad` if the edit was refused."""

    text: str
    bad: bool = False


class _Stored(BaseModel):
    scenario: dict[str, Any]
    entries: Annotated[dict[Key, Typed], Field(max_length=MAX_ENTRIES)] = {}
    rule: Index = 0
    horizon: Horizon | None = None
    balanced: bool = False
    dues_by: DuesPeriod | None = None
    filled: Annotated[frozenset[Key], Field(max_length=10 * MAX_MEMBERS)] = frozenset()


@dataclass(frozen=True)
class Draft:
    """`rule` is the rule on show. With `balanced`, an edited share is pinned and others adjust.

    `filled` has the keys of values that a file or a paste left out, and that were made up for it.
    `dues_by` is the period that contributions are shown and typed by, if not the pool's own.
    """

    scenario: Scenario
    entries: dict[str, str] = field(default_factory=dict)
    rule: int = 0
    horizon: float | None = None
    balanced: bool = False
    filled: frozenset[str] = frozenset()
    dues_by: DuesPeriod | None = None
    # Not stored: why each entry was refused, and the last edits' notices and changed shares.
    reasons: dict[str, InputError] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    moved: tuple[Cell, ...] = ()
    # Not stored either: a paste that waits for the user to say what its columns hold.
    held_back: dict[str, Any] | None = None

    @cached_property
    def pool(self) -> Pool:
        return Pool(self.scenario)

    @property
    def dues_period(self) -> str | None:
        """What the Contribution column is by. None if the length of a period is not known."""
        own = period_named(self.scenario.period)
        return own and (self.dues_by or own)

    def noticed(self, text: str, bad: bool = False) -> Self:
        return replace(self, notices=(*self.notices, Notice(text, bad)))

    @classmethod
    def from_dict(cls, data: object) -> Self:
        if isinstance(data, dict) and data.get("draft_version") not in DRAFT_VERSIONS:
            cause = tr("This work was stored by a newer Pool Designer. Upgrade to open it.")
            raise InputError(cause)
        try:
            stored = _Stored.model_validate(data)
        except ValidationError as error:
            if key := key_of(*error.errors()[0]["loc"][:1]):
                raise InputError(tr("The stored work is damaged, at its {key}.", key=key)) from None
            raise InputError(tr("The stored work is damaged, at its top.")) from None
        scenario = validate(stored.scenario)
        values: dict[str, Any] = dict(stored, scenario=scenario)
        values["rule"] = min(stored.rule, len(scenario.rules) - 1)
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        waiting = any(key.endswith(_FORMAT_2_KEYS) for key in self.entries)
        # An older copy passes over these, and loses no figure by it.
        on_show = {"filled": sorted(self.filled), "dues_by": self.dues_by}
        return {
            "draft_version": 2 if waiting else self.scenario.oldest_format,
            "scenario": self.scenario.to_dict(),
            "entries": self.entries,
            "rule": self.rule,
            "horizon": self.horizon,
            "balanced": self.balanced,
        } | {key: value for key, value in on_show.items() if value}
