"""What a user can do to a draft. Browsers store operations that the server has yet to answer,
so their plain form is a released format."""

from abc import abstractmethod
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from pool_model.editing import paste, shares, structure
from pool_model.editing.claim_sizes import shaped_like
from pool_model.editing.draft import MAX_ENTRIES, Draft, DuesPeriod, Horizon, Index, Key, Typed
from pool_model.editing.fields import TEXT_FIELDS, read_share
from pool_model.editing.paste_members import member_block, with_rows
from pool_model.editing.settle import settle
from pool_model.examples import load_example
from pool_model.formats.matrix_table import OtherTableError
from pool_model.formats.member_columns import UnsettledColumns
from pool_model.language import tr
from pool_model.language.parsing import parse_number
from pool_model.language.phrases import stored_period
from pool_model.language.typed import as_meant, guess_notice, list_as_meant
from pool_model.scenario.model import SHARE_SETTINGS
from pool_model.scenario.validation import validate
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_MEMBERS

MOST_OPERATIONS = 20
Place = tuple[Index, Index]
# The decimal mark of the page on which a text was typed, which may since have changed language.
Mark = Literal[".", ","]


def _with_entries(draft: Draft, entries: dict[str, str], mark: Mark = ".") -> Draft:
    """Adds entries last, in place of older ones for the same field. Both means are one field."""
    older = {key: text for key, text in draft.entries.items() if key not in entries}
    for key in entries:
        if key.endswith("mean"):
            older.pop(f"{key.rpartition('/')[0]}/mean", None)
            older.pop(f"{key.rpartition('/')[0]}/claim_mean", None)
    if len(older) + len(entries) > MAX_ENTRIES:
        raise InputError(tr("Too many entries cannot be used. Mend or discard them first."))
    meant = {key: _in_any_language(key, text, mark) for key, text in entries.items()}
    if notice := next((notice for _, notice in meant.values() if notice), None):
        draft = draft.noticed(notice)
    entries = {key: _with_period(draft, key, text) for key, (text, _) in meant.items()}
    return replace(draft, entries=older | entries, filled=draft.filled.difference(entries))


def _in_any_language(key: str, text: str, mark: Mark) -> tuple[str, str | None]:
    """An entry that means the same in every language, and a notice if that took a guess."""
    if key == "period":
        return stored_period(text), None
    if key.endswith((*TEXT_FIELDS, *SHARE_SETTINGS)) or "/matrix/" in key or "/weights/" in key:
        return text, None
    if key.endswith("/table"):
        return list_as_meant(text, mark)
    return as_meant(text, mark), guess_notice([text], mark)


def _with_period(draft: Draft, key: str, text: str) -> str:
    """A contribution names its column's period, and so keeps its meaning if the column changes."""
    if key.endswith("/contribution") and draft.dues_by and draft.dues_period:
        with suppress(InputError):
            parse_number(text)
            return f"{text.strip()}/{draft.dues_by}"
    return text


class _Operation(BaseModel):
    @abstractmethod
    def apply(self, draft: Draft) -> Draft: ...


class Type(_Operation):
    op: Literal["type"]
    key: Key
    text: Typed
    mark: Mark = "."

    def apply(self, draft: Draft) -> Draft:
        return _with_entries(draft, {self.key: self.text}, self.mark)


class Paste(_Operation):
    op: Literal["paste"]
    sheet: Literal["members", "matrix"]
    at: Place
    text: Annotated[str, Field(max_length=2_000_000)]
    mark: Mark = "."
    # What each column of members holds, once the user has said so.
    keys: Annotated[list[str | None], Field(max_length=MAX_MEMBERS + 1)] | None = None

    def apply(self, draft: Draft) -> Draft:
        if self.sheet == "matrix":
            entries = paste.share_entries(draft, self.at, paste.read_block(self.text))
            return _with_entries(draft, entries)
        try:
            block = member_block(draft, self.at[1], self.text, self.keys)
        except (UnsettledColumns, OtherTableError):
            return replace(draft, held_back=self.model_dump())
        return _with_entries(*with_rows(draft, self.at[0], block, self.mark), self.mark)


class ZeroEmpty(_Operation):
    op: Literal["zero_empty"]

    def apply(self, draft: Draft) -> Draft:
        return _with_entries(draft, dict.fromkeys(shares.empty_shares(draft), "0"))


class Discard(_Operation):
    op: Literal["discard"]

    def apply(self, draft: Draft) -> Draft:
        return replace(draft, entries={})


class AddMember(_Operation):
    op: Literal["add_member"]

    def apply(self, draft: Draft) -> Draft:
        return structure.add_members(draft)


class RemoveMember(_Operation):
    op: Literal["remove_member"]
    index: Index

    def apply(self, draft: Draft) -> Draft:
        return structure.remove_member(draft, self.index)


class ShowRule(_Operation):
    op: Literal["show_rule"]
    index: Index

    def apply(self, draft: Draft) -> Draft:
        return replace(draft, rule=min(self.index, len(draft.scenario.rules) - 1), moved=())


class ShowDues(_Operation):
    op: Literal["show_dues"]
    by: DuesPeriod | Literal[""]

    def apply(self, draft: Draft) -> Draft:
        return replace(draft, dues_by=self.by or None)


class AddRule(_Operation):
    op: Literal["add_rule"]
    kind: structure.RuleKind
    kept: Typed = "50%"

    def apply(self, draft: Draft) -> Draft:
        try:
            kept = read_share(self.kept)
        except InputError as error:
            raise InputError(Problem(str(error), tr("The share to keep"))) from None
        return structure.add_rule(draft, self.kind, kept)


class RemoveRule(_Operation):
    op: Literal["remove_rule"]

    def apply(self, draft: Draft) -> Draft:
        return structure.remove_rule(draft)


class Shock(_Operation):
    op: Literal["shock"]
    on: bool

    def apply(self, draft: Draft) -> Draft:
        return structure.with_shock(draft, self.on)


class Part(_Operation):
    op: Literal["part"]
    key: Annotated[str, Field(pattern=r"^(members/[0-9]{1,3}|common_shock)/severity$")]
    remove: Index | None = None

    def apply(self, draft: Draft) -> Draft:
        return structure.with_part(draft, self.key, self.remove)


class SameShape(_Operation):
    op: Literal["same_shape"]
    index: Index

    def apply(self, draft: Draft) -> Draft:
        data = draft.scenario.to_dict()
        model = data["members"][self.index]["severity"]
        for member in data["members"]:
            member["severity"] = shaped_like(model, member["severity"])
        filled = frozenset(key for key in draft.filled if not key.endswith("/family"))
        return replace(draft, scenario=validate(data), filled=filled)


class Pin(_Operation):
    op: Literal["pin"]
    cells: Annotated[list[Place], Field(max_length=MAX_ENTRIES)]
    on: bool

    def apply(self, draft: Draft) -> Draft:
        return shares.with_pins(draft, self.cells, self.on)


class Slide(_Operation):
    op: Literal["slide"]
    at: Place
    share: Annotated[float, Field(ge=0, le=1)]

    def apply(self, draft: Draft) -> Draft:
        key = shares.share_key(draft.rule, self.at)
        draft = replace(draft, entries={k: v for k, v in draft.entries.items() if k != key})
        return shares.with_shares(draft, draft.rule, {self.at: self.share}, balance=True)


class Fix(_Operation):
    op: Literal["fix"]

    def apply(self, draft: Draft) -> Draft:
        return shares.repaired(draft)


class Complete(_Operation):
    op: Literal["complete"]

    def apply(self, draft: Draft) -> Draft:
        return shares.with_exact_columns(draft)


class CommonPot(_Operation):
    op: Literal["common_pot"]

    def apply(self, draft: Draft) -> Draft:
        return structure.with_common_pot(draft)


class Balance(_Operation):
    op: Literal["balance"]
    on: bool

    def apply(self, draft: Draft) -> Draft:
        return replace(draft, balanced=self.on)


class Replace(_Operation):
    op: Literal["replace"]
    scenario: dict[str, Any]
    rule: Index = 0
    horizon: Horizon | None = None
    filled: Annotated[frozenset[Key], Field(max_length=10 * MAX_MEMBERS)] = frozenset()

    def apply(self, draft: Draft) -> Draft:
        scenario = validate(self.scenario)
        rule = min(self.rule, len(scenario.rules) - 1)
        # Entries belong to their members and rules, and stay if those do.
        known = len(draft.scenario.rules)
        same = scenario.members == draft.scenario.members and len(scenario.rules) >= known
        entries = draft.entries if same else {}
        filled = self.filled | (draft.filled if same else frozenset())
        horizon = self.horizon or draft.horizon
        return Draft(scenario, entries, rule, horizon, draft.balanced, filled, draft.dues_by)


class Example(_Operation):
    op: Literal["example"]
    name: Typed

    def apply(self, draft: Draft) -> Draft:
        return Draft(load_example(self.name))


_OPERATION: TypeAdapter[_Operation] = TypeAdapter(
    Annotated[
        Type | Paste | Discard | AddMember | RemoveMember | ShowRule | AddRule | RemoveRule
        | Shock | Part | Pin | Slide | Fix | Balance | Replace | Example | ZeroEmpty
        | Complete | CommonPot | ShowDues | SameShape,
        Field(discriminator="op"),
    ]
)  # fmt: skip


def apply(draft: Draft, operation: object) -> Draft:
    """The draft after one operation. One that is refused leaves a notice and changes nothing."""
    try:
        return settle(_OPERATION.validate_python(operation).apply(draft))
    except InputError as error:
        refusal = str(error)
    except (ValidationError, LookupError):
        refusal = tr("That edit does not fit this pool, and was not made.")
    return settle(draft).noticed(refusal, bad=True)
