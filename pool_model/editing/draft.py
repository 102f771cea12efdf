"""The draft: a valid scenario, and the typed entries that it could not take in.

Browsers store it, so its plain form is a released format. A key names a field by its path in the
scenario file, as in "members/0/claim_rate".
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Any, NamedTuple, Self

from pydantic import AfterValidator, BaseModel, Field, ValidationError

from pool_model.language import tr
from pool_model.language.units import period_named
from pool_model.optimisation.polytope import Cell
from pool_model.outlooks.projection import horizon_for_scripts, horizon_of
from pool_model.records.checked import unchecked_copy
from pool_model.scenario.horizon import checked_horizon
from pool_model.scenario.model import FORMAT_VERSION, Member, Rule, Scenario
from pool_model.scenario.pool import Pool
from pool_model.scenario.settings import SETTINGS, DuesPeriod, View
from pool_model.scenario.validation import validate
from pool_model.scenario.versions import FIRST_FORMAT, marked_fields
from pool_model.support.errors import InputError, Path
from pool_model.support.limits import MAX_MEMBERS

MAX_ENTRIES = MAX_MEMBERS**2 + 10 * MAX_MEMBERS
# Ends the key of a reserve that is typed for all of a row's households. No file has this field.
TOTAL_RESERVE = "total_reserve"
_TOTAL_RESERVE_SINCE = 3
Key = Annotated[str, Field(max_length=80, pattern=r"^[a-z_]+(/([a-z_]+2?|[0-9]{1,3}))*$")]
Typed = Annotated[str, Field(max_length=500_000)]
Index = Annotated[int, Field(ge=0, le=MAX_MEMBERS)]
Horizon = Annotated[float, AfterValidator(checked_horizon)]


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
    # That of the members' exact risks, where None is for ever.
    horizon: Horizon | None = None
    theory: bool = False
    balanced: bool = False
    dues_by: DuesPeriod | None = None
    filled: Annotated[frozenset[Key], Field(max_length=10 * MAX_MEMBERS)] = frozenset()
    bare_shares: Annotated[dict[Key, Typed], Field(max_length=len(SETTINGS))] = {}


@dataclass(frozen=True)
class Draft:
    """A scenario as it is being edited, and what the page has on show of it.

    `rule`, `theory`, `within_horizon`, `balanced` and `dues_by` are those of a `View`. They stay
    outside the scenario until it is saved, so that looking does not change it or its format.
    Only the theory can be `within_horizon`: the outlook always is.
    `filled` has the keys of values that were made up for a new row, or for what a table left out.
    `bare_shares` has what the last edit typed into settings, where it had two meanings.
    """

    scenario: Scenario
    entries: dict[str, str] = field(default_factory=dict)
    rule: int = 0
    within_horizon: bool = False
    balanced: bool = False
    filled: frozenset[str] = frozenset()
    dues_by: DuesPeriod | None = None
    bare_shares: dict[str, str] = field(default_factory=dict)
    theory: bool = False
    # Not stored: why each entry was refused, and the last edits' notices and changed shares.
    reasons: dict[str, InputError] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    moved: tuple[Cell, ...] = ()
    # Not stored either: a paste that waits for the user to say what its columns hold.
    held_back: dict[str, Any] | None = None

    @cached_property
    def pool(self) -> Pool:
        """The members, with the retention of the rule on show."""
        return Pool(self.shown).under(self.scenario.rules[self.rule])

    @cached_property
    def shown(self) -> Scenario:
        """The scenario for results in words, so that advice on dues is by the column's period."""
        if not self.dues_by:
            return self.scenario
        return unchecked_copy(self.scenario, view=View(dues_by=self.dues_by))

    @property
    def horizon(self) -> float:
        """The periods that every tab and output looks ahead."""
        return horizon_of(self.scenario)

    @property
    def ruin_horizon(self) -> float | None:
        """The time that the members' exact risks cover, where None is for ever."""
        return self.horizon if self.within_horizon else None

    def with_ruin_horizon(self, horizon: float | None) -> Self:
        """Takes in a horizon that came beside the scenario, as in a link or in stored work."""
        if horizon is None:
            return self
        own = self.scenario if horizon == self.horizon else self.scenario.replace(horizon=horizon)
        return replace(self, scenario=own, within_horizon=True, theory=True)

    def saved(self) -> Scenario:
        """The scenario for a file: it opens as this screen, and gives a script this headline."""
        scenario = self.scenario
        view = View(
            rule=scenario.rules[self.rule].name if self.rule else "",
            theory=self.theory,
            within_horizon=self.within_horizon,
            dues_by=self.dues_by,
            balanced=self.balanced,
        )
        if horizon_for_scripts(scenario) != self.horizon:
            return scenario.replace(view=view, horizon=self.horizon)
        return scenario.replace(view=view)

    def with_view_taken_out(self) -> Self:
        """Puts on show what a saved scenario says was on show. The rest stays as it is."""
        scenario, view = self.scenario, self.scenario.view
        if view == View():
            return self
        return replace(
            self,
            scenario=scenario.replace(view=View()),
            rule=scenario.shown_rule if view.rule else self.rule,
            theory=view.theory or view.within_horizon or self.theory,
            within_horizon=view.within_horizon or self.within_horizon,
            dues_by=view.dues_by or self.dues_by,
            balanced=view.balanced or self.balanced,
        )

    @property
    def dues_period(self) -> str | None:
        """What the Contribution column is by. None if the length of a period is not known."""
        own = period_named(self.scenario.period)
        return own and (self.dues_by or own)

    def noticed(self, text: str, bad: bool = False) -> Self:
        return replace(self, notices=(*self.notices, Notice(text, bad)))

    @classmethod
    def from_dict(cls, data: object) -> Self:
        known = range(FIRST_FORMAT, FORMAT_VERSION + 1)
        if isinstance(data, dict) and data.get("draft_version") not in known:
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
        del values["horizon"]
        return cls(**values).with_ruin_horizon(stored.horizon)

    def to_dict(self) -> dict[str, Any]:
        version = max([self.scenario.oldest_format, *map(_format_of_entry, self.entries)])
        # An older copy passes over these, and loses no figure by it.
        on_show = {
            "filled": sorted(self.filled),
            "dues_by": self.dues_by,
            "theory": self.theory,
            "bare_shares": self.bare_shares,
        }
        return {
            "draft_version": version,
            "scenario": self.scenario.to_dict(),
            "entries": self.entries,
            "rule": self.rule,
            "horizon": self.ruin_horizon,
            "balanced": self.balanced,
        } | {key: value for key, value in on_show.items() if value}


def _format_of_entry(key: str) -> int:
    """The oldest format that has the field of this entry. An older copy would drop the entry."""
    match path_of(key):
        case ("members", int(), name) if name == TOTAL_RESERVE:
            return _TOTAL_RESERVE_SINCE
        case ("members" | "rules" as rows, int(), str(name)):
            return marked_fields(Member if rows == "members" else Rule).get(name, FIRST_FORMAT)
        case ("plan", str(name), int()):
            key = key_of("plan", name)
    return SETTINGS[key].since if key in SETTINGS else FIRST_FORMAT
