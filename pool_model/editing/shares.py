"""Edits to a rule's shares: typed, pinned, kept balanced, or repaired."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from pool_model.editing.draft import Draft, key_of, path_of
from pool_model.editing.fields import read_share
from pool_model.evaluation.unpaid import completed, rounded_columns
from pool_model.language import tr, tr_plural
from pool_model.language.phrases import quote
from pool_model.language.retelling import retold_name
from pool_model.optimisation.polytope import Cell, shock_note
from pool_model.optimisation.repair import moved_cells, repair
from pool_model.optimisation.starting import free_name
from pool_model.records.checked import unchecked_copy
from pool_model.support.arrays import Floats
from pool_model.support.errors import InputError


def share_key(rule: int, cell: Cell) -> str:
    return key_of("rules", rule, "matrix", *cell)


def empty_shares(draft: Draft) -> list[str]:
    return [key for key, text in draft.entries.items() if "/matrix/" in key and not text.strip()]


def take_shares(draft: Draft, entries: dict[str, str], reasons: dict[str, InputError]) -> Draft:
    """Take typed shares into their rules, and add to `reasons` why some cannot go in."""
    typed: dict[int, dict[Cell, float]] = defaultdict(dict)
    for key, text in entries.items():
        match path_of(key):
            case ("rules", int(rule), "matrix", int(row), int(column)) if (
                rule < len(draft.scenario.rules) and max(row, column) < draft.pool.size
            ):
                try:
                    typed[rule][row, column] = read_share(text)
                except InputError as error:
                    reasons[key] = error
    for rule, shares in typed.items():
        try:
            draft = with_shares(draft, rule, shares, draft.balanced)
        except InputError as error:
            reasons.update({share_key(rule, cell): error for cell in shares})
    return draft


def with_shares(draft: Draft, rule: int, shares: dict[Cell, float], balance: bool) -> Draft:
    """The draft with these shares. To `balance` is to pin them and adjust the others."""
    before = draft.scenario.rules[rule]
    matrix = draft.pool.matrix(before)
    for cell, value in shares.items():
        matrix[cell] = value
    if not balance:
        return _with_matrix(draft, rule, matrix)
    pins = (*(pin for pin in before.pinned if pin not in shares), *shares)
    balanced = repair(draft.pool.under(before), matrix, pins)
    draft = _with_rule(_with_matrix(draft, rule, balanced), rule, pinned=pins)
    return replace(draft, moved=tuple(moved_cells(matrix, balanced)))


def repaired(draft: Draft) -> Draft:
    """The draft with the nearest admissible matrix that keeps the pins."""
    rule = draft.scenario.rules[draft.rule]
    before = draft.pool.matrix(rule)
    after = repair(draft.pool, before, rule.pinned)
    if not (moved := tuple(moved_cells(before, after))):
        return draft.noticed(tr("There is nothing to repair in this rule."))
    said = tr_plural(
        "{count} of the shares moved, and is marked. Undo takes it back.",
        "{count} of the shares moved, and are marked. Undo takes them back.",
        len(moved),
    )
    draft = draft.noticed(f"{said} {shock_note(draft.pool)}".strip())
    return replace(_with_matrix(draft, draft.rule, after), moved=moved)


def with_exact_columns(draft: Draft) -> Draft:
    """The draft with each column that nearly adds up to 100% scaled so that it does."""
    before = draft.pool.matrix(draft.scenario.rules[draft.rule])
    after = completed(before, rounded_columns(before))
    if not (moved := tuple(moved_cells(before, after))):
        return draft.noticed(tr("No share of this rule is rounded."))
    return replace(_with_matrix(draft, draft.rule, after), moved=moved)


def with_pins(draft: Draft, cells: Iterable[Cell], pinned: bool) -> Draft:
    chosen = {cell: None for cell in cells if max(cell) < draft.pool.size}
    others = (pin for pin in draft.scenario.rules[draft.rule].pinned if pin not in chosen)
    return _with_rule(draft, draft.rule, pinned=(*others, *(chosen if pinned else ())))


def holding_pins(draft: Draft, edit: Callable[[Draft], Draft]) -> Draft:
    """The edited draft. A computed rule first becomes a typed one, if a pinned share would move."""
    edited = edit(draft)
    moving = [
        index for index in range(len(draft.scenario.rules)) if _pin_moves(draft, edited, index)
    ]
    for index in moving:
        rule = draft.scenario.rules[index]
        draft = _with_matrix(draft, index, draft.pool.matrix(rule))
        notice = tr(
            "{rule} has a pinned share, so its shares stay as they were and no longer follow the "
            "members. Repair fits the others to the pin.",
            rule=quote(retold_name(rule.name)),
        )
        draft = draft.noticed(notice)
    return edit(draft) if moving else edited


def _pin_moves(before: Draft, after: Draft, index: int) -> bool:
    """Whether a rule is computed from the members on both sides, and they move a pinned share."""
    old = before.scenario.rules[index]
    new = next((rule for rule in after.scenario.rules if rule.name == old.name), None)
    if old.matrix or not (old.pinned and new and new.pinned) or new.kind != old.kind:
        return False
    if after.pool.size != before.pool.size:
        return True
    moved = moved_cells(before.pool.matrix(old), after.pool.matrix(new))
    return not set(old.pinned).isdisjoint(moved)


def _with_matrix(draft: Draft, index: int, matrix: Floats) -> Draft:
    """The draft with these shares in one rule.

    A computed rule becomes a typed matrix, and is renamed to say so.
    """
    rule = draft.scenario.rules[index]
    edited = tr("{name} (edited)", name=rule.name)
    name = rule.name if rule.matrix else free_name(draft.scenario, edited)
    shares = tuple(map(tuple, matrix.clip(0, 1).tolist()))
    return _with_rule(draft, index, name=name, kind="matrix", matrix=shares)


def _with_rule(draft: Draft, index: int, **changes: Any) -> Draft:
    # The shares are in range already, and checking 40,000 of them would slow each edit.
    rules = list(draft.scenario.rules)
    rules[index] = unchecked_copy(rules[index], **changes)
    return replace(draft, scenario=unchecked_copy(draft.scenario, rules=tuple(rules)))
