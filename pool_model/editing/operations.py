"""What a user can do to a draft. Browsers store operations that the server has yet to answer,
so their plain form is a released format. Start at `_applied`, which lists them."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, ValidationError

from pool_model.editing import shares, structure
from pool_model.editing.draft import MAX_ENTRIES, TOTAL_RESERVE, Draft, Horizon, Index, Key, Typed
from pool_model.editing.entries import take_entries
from pool_model.editing.fields import bare_share_note, holds_words, read_share
from pool_model.editing.filled import with_filled
from pool_model.editing.paste import read_block, share_entries
from pool_model.editing.paste_members import member_block, with_rows
from pool_model.editing.paste_plan import plan_entries
from pool_model.editing.period import with_period
from pool_model.editing.plan import MULTIPLES, with_fixed_cost
from pool_model.editing.remedy import with_remedy
from pool_model.editing.retention import with_sharing
from pool_model.examples import LIFELIKE, page_example
from pool_model.formats.matrix_table import OtherTableError
from pool_model.language import tr
from pool_model.language.parsing import parse_number
from pool_model.language.phrases import stored_period
from pool_model.language.typed import as_meant, guess_notice, list_as_meant
from pool_model.scenario.defaults import new_pool
from pool_model.scenario.settings import SETTINGS, DuesPeriod
from pool_model.scenario.validation import validate
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_MEMBERS
from pool_model.tables.member_columns import UnsettledColumns

MOST_OPERATIONS = 20
Place = tuple[Index, Index]
# The decimal mark of the page on which a text was typed, which may since have changed language.
Mark = Literal[".", ","]
_SIZES_KEY = re.compile(r"(members/[0-9]+|common_shock)/severity")


class _Operation(BaseModel):
    """Any operation but a paste: its name, and those of these values that it takes."""

    op: str
    key: Key | None = None
    text: Typed | None = None
    mark: Mark = "."
    index: Index | None = None
    on: bool | None = None
    by: DuesPeriod | Literal[""] | None = None
    kind: structure.RuleKind | None = None
    kept: Typed = "50%"
    remove: Index | None = None
    cells: Annotated[list[Place], Field(max_length=MAX_ENTRIES)] | None = None
    at: Place | None = None
    share: Annotated[float, Field(ge=0, le=1)] | None = None
    name: Typed | None = None
    figures: Annotated[dict[Key, float], Field(max_length=MAX_MEMBERS)] = {}
    scenario: dict[str, Any] | None = None
    rule: Index = 0
    horizon: Horizon | None = None
    filled: Annotated[frozenset[Key], Field(max_length=10 * MAX_MEMBERS)] = frozenset()


class Paste(BaseModel):
    op: Literal["paste"]
    sheet: Literal["members", "matrix", "plan"]
    at: Place
    text: Annotated[str, Field(max_length=2_000_000)]
    mark: Mark = "."
    # What each column of members holds, once the user has said so.
    keys: Annotated[list[str | None], Field(max_length=MAX_MEMBERS + 1)] | None = None


def apply(draft: Draft, operation: object) -> Draft:
    """The draft after one operation. One that is refused leaves a notice and changes nothing."""
    try:
        return shares.holding_pins(draft, lambda start: take_entries(_applied(start, operation)))
    except InputError as error:
        refusal = str(error)
    except (ValidationError, LookupError):
        refusal = tr("That edit does not fit this pool, and was not made.")
    return take_entries(draft).noticed(refusal, bad=True)


def _applied(draft: Draft, operation: object) -> Draft:
    if isinstance(operation, dict) and operation.get("op") == "paste":
        return _pasted(draft, Paste.model_validate(operation))
    match _Operation.model_validate(operation):
        case _Operation(op="type", key="horizon", text=str(text), mark=mark):
            # As older releases stored it, this also chose between "ever" and "within".
            within = bool(text.strip())
            draft = replace(draft, within_horizon=within, theory=within or draft.theory)
            return _with_entries(draft, {"horizon": text}, mark)
        case _Operation(op="type" | "look_ahead", key=str(key), text=str(text), mark=mark):
            return _with_entries(draft, {key: text}, mark)
        case _Operation(op="within_horizon", on=bool(on)):
            # The field goes out of sight with "ever", and an unusable entry goes with it.
            entries = {key: text for key, text in draft.entries.items() if on or key != "horizon"}
            return replace(draft, within_horizon=on, theory=on or draft.theory, entries=entries)
        case _Operation(op="theory", on=bool(on)):
            return replace(draft, theory=on, within_horizon=on and draft.within_horizon)
        case _Operation(op="remedy", figures=figures, index=index):
            return with_remedy(draft, figures, index)
        case _Operation(op="period", text=str(text), on=bool(convert)):
            return with_period(draft, text, convert)
        case _Operation(op="sharing", text="all" | "above" as choice):
            return with_sharing(draft, large_only=choice == "above")
        case _Operation(op="fixed_cost"):
            return with_fixed_cost(draft)
        case _Operation(op="zero_empty"):
            return _with_entries(draft, dict.fromkeys(shares.empty_shares(draft), "0"))
        case _Operation(op="discard"):
            return replace(draft, entries={})
        case _Operation(op="keep_filled"):
            return replace(draft, filled=frozenset())
        case _Operation(op="add_member"):
            return structure.add_member(draft)
        case _Operation(op="remove_member", index=int(index)):
            return structure.remove_member(draft, index)
        case _Operation(op="show_rule", index=int(index)):
            return replace(draft, rule=min(index, len(draft.scenario.rules) - 1), moved=())
        case _Operation(op="show_dues", by=by) if by is not None:
            return replace(draft, dues_by=by or None)
        case _Operation(op="add_rule", kind=kind, kept=kept) if kind:
            return structure.add_rule(draft, kind, _kept_share(kept))
        case _Operation(op="remove_rule"):
            return structure.remove_rule(draft)
        case _Operation(op="shock", on=bool(on)):
            return structure.with_shock(draft, on)
        case _Operation(op="part", key=str(key), remove=remove) if _SIZES_KEY.fullmatch(key):
            return structure.with_part(draft, key, remove)
        case _Operation(op="same_shape", index=int(index)):
            return structure.with_same_shape(draft, index)
        case _Operation(op="pin", cells=list(cells), on=bool(on)):
            return shares.with_pins(draft, cells, on)
        case _Operation(op="slide", at=tuple(at), share=float(share)):
            key = shares.share_key(draft.rule, at)
            draft = replace(draft, entries={k: v for k, v in draft.entries.items() if k != key})
            return shares.with_shares(draft, draft.rule, {at: share}, balance=True)
        case _Operation(op="fix"):
            return shares.repaired(draft)
        case _Operation(op="complete"):
            return shares.with_exact_columns(draft)
        case _Operation(op="common_pot"):
            return structure.with_common_pot(draft)
        case _Operation(op="balance", on=bool(on)):
            return replace(draft, balanced=on)
        case _Operation(op="replace", scenario=dict()) as new:
            return _replaced(draft, new)
        case _Operation(op="new_pool"):
            return with_filled(Draft(validate(new_pool())), [0], also=["count"])
        case _Operation(op="example", name=str(name)):
            return Draft(page_example(name), theory=name not in LIFELIKE)
    raise LookupError(operation)


def _pasted(draft: Draft, pasted: Paste) -> Draft:
    if pasted.sheet == "matrix":
        return _with_entries(draft, share_entries(draft, pasted.at, read_block(pasted.text)))
    if pasted.sheet == "plan":
        return _with_entries(*plan_entries(draft, pasted.at, read_block(pasted.text)), pasted.mark)
    try:
        block = member_block(draft, pasted.at[1], pasted.text, pasted.keys)
    except (UnsettledColumns, OtherTableError):
        return replace(draft, held_back=pasted.model_dump())
    return _with_entries(*with_rows(draft, pasted.at[0], block, pasted.mark), pasted.mark)


def _kept_share(text: str) -> float:
    try:
        return read_share(text)
    except InputError as error:
        raise InputError(Problem(str(error), tr("The share to keep"))) from None


def _replaced(draft: Draft, new: _Operation) -> Draft:
    scenario = validate(new.scenario)
    rule = min(new.rule, len(scenario.rules) - 1)
    # Entries belong to their members and rules, and stay if those do.
    same = scenario.members == draft.scenario.members
    same &= len(scenario.rules) >= len(draft.scenario.rules)
    entries, filled = (draft.entries, draft.filled | new.filled) if same else ({}, new.filled)
    opened = Draft(
        scenario, entries, rule, draft.within_horizon, draft.balanced, filled, draft.dues_by
    )
    opened = replace(opened, theory=draft.theory)
    return opened.with_view_taken_out().with_ruin_horizon(new.horizon)


def _with_entries(draft: Draft, entries: dict[str, str], mark: Mark = ".") -> Draft:
    """Adds entries last, in place of older ones for the same field.

    Both means are one field, and so are a household's reserve and the total.
    """
    older = {key: text for key, text in draft.entries.items() if key not in entries}
    for key in entries:
        if key.endswith("mean"):
            older.pop(f"{key.rpartition('/')[0]}/mean", None)
            older.pop(f"{key.rpartition('/')[0]}/claim_mean", None)
        elif key.endswith("reserve"):
            older.pop(f"{key.rpartition('/')[0]}/reserve", None)
            older.pop(f"{key.rpartition('/')[0]}/{TOTAL_RESERVE}", None)
    if len(older) + len(entries) > MAX_ENTRIES:
        raise InputError(tr("Too many entries cannot be used. Mend or discard them first."))
    meant = {key: _in_any_language(key, text, mark) for key, text in entries.items()}
    if notice := next((notice for _, notice in meant.values() if notice), None):
        draft = draft.noticed(notice)
    entries = {key: _with_dues_period(draft, key, text) for key, (text, _) in meant.items()}
    bare = {key: text for key, text in draft.bare_shares.items() if key not in entries}
    bare |= {key: text for key, text in entries.items() if bare_share_note(key, text)}
    return replace(draft, entries=older | entries, bare_shares=bare)


def _in_any_language(key: str, text: str, mark: Mark) -> tuple[str, str | None]:
    """An entry that means the same in every language, and a notice if that took a guess."""
    kind = SETTINGS[key].kind if key in SETTINGS else None
    if kind == "period":
        return stored_period(text), None
    is_share = "%" in text if key in MULTIPLES else kind == "share"
    if holds_words(key) or is_share or "/matrix/" in key or "/weights/" in key:
        return text, None
    if key.endswith("/table"):
        return list_as_meant(text, mark)
    return as_meant(text, mark), guess_notice([text], mark)


def _with_dues_period(draft: Draft, key: str, text: str) -> str:
    """A contribution names its column's period, and so keeps its meaning if the column changes."""
    if key.endswith("/contribution") and draft.dues_by and draft.dues_period:
        with suppress(InputError):
            parse_number(text)
            return f"{text.strip()}/{draft.dues_by}"
    return text
