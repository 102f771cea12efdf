"""Edits to a rule's retention: the amount of each claim that a member keeps."""

import re
from dataclasses import replace

from pool_model.editing.draft import Draft, key_of
from pool_model.language import tr
from pool_model.language.parsing import parse_number
from pool_model.language.phrases import money
from pool_model.language.retelling import retold_name
from pool_model.optimisation.retentions import retention_name, starting_retention
from pool_model.optimisation.starting import free_name
from pool_model.records.checked import unchecked_copy
from pool_model.scenario.model import Scenario
from pool_model.support.errors import InputError


def retention_key(rule: int) -> str:
    return key_of("rules", rule, "retention")


def read_retention(text: str) -> float:
    """An empty field is no retention."""
    if "%" in text:
        raise InputError(tr("must be an amount of money, not a percentage"))
    return parse_number(text) if text.strip() else 0.0


def with_sharing(draft: Draft, large_only: bool) -> Draft:
    """The rule on show shares all of each claim, or else the part above a suggested amount."""
    key, retention = retention_key(draft.rule), 0.0
    if large_only:
        if draft.pool.retention:
            return draft
        if not (retention := starting_retention(draft.pool)):
            raise InputError(tr("Nobody has claims yet, so there is nothing to keep."))
        said = tr(
            "Members now keep their claims up to {amount}. That is only a start: type your own.",
            amount=money(retention, draft.scenario),
        )
        draft = draft.noticed(said)
    # An exponent keeps the text from being read as thousands.
    return replace(draft, entries=draft.entries | {key: f"{retention:.1e}"})


def with_true_names(draft: Draft, before: Scenario) -> Draft:
    """A rule that the product named after its retention is renamed when that changes."""
    scenario = draft.scenario
    for index, (old, new) in enumerate(zip(before.rules, scenario.rules, strict=True)):
        if old.retention == new.retention or old.name != new.name:
            continue
        # An ending such as "(copy)" or ", repaired" stays, but not the number of a namesake.
        stale = re.escape(retention_name(old.retention))
        if named := re.fullmatch(rf"{stale}(,? \D+?)?( [2-9])?", retold_name(old.name)):
            rules = list(scenario.rules)
            name = free_name(scenario, retention_name(new.retention) + (named[1] or ""))
            rules[index] = unchecked_copy(new, name=name)
            scenario = unchecked_copy(scenario, rules=tuple(rules))
    return replace(draft, scenario=scenario)
