"""Adds and removes members, rules, shocks and the parts of a mixture. Entries keep their field."""

import re
from dataclasses import replace
from itertools import count
from typing import Any, Literal

from pool_model.editing.claim_sizes import claim_mean, shaped_like
from pool_model.editing.draft import Draft, key_of, path_of
from pool_model.editing.filled import with_filled
from pool_model.language import tr
from pool_model.language.phrases import share
from pool_model.optimisation.starting import check_room, free_name, keep_and_share
from pool_model.scenario.defaults import MEMBER_NAME, alone_rule_name, new_rule
from pool_model.scenario.validation import validate
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_COMPONENTS, MAX_HOUSEHOLDS, MAX_MEMBERS

RuleKind = Literal[
    "copy", "mean_proportional", "contribution_proportional", "uniform", "alone", "keep"
]


def add_member(draft: Draft) -> Draft:
    """Adds one member, whose figures are marked as made up. A lone group gets one of its size."""
    size, households = draft.pool.size, draft.scenario.members[0].count
    if size == 1 and 1 < households <= MAX_HOUSEHOLDS / 2:
        return with_filled(add_members(draft, households=households), [size], also=["count"])
    return with_filled(add_members(draft), [size])


def add_members(draft: Draft, how_many: int = 1, bare: bool = False, households: int = 1) -> Draft:
    """Adds members at the end.

    Each is like the last member. In a typed matrix they start by paying their own claims.

    A `bare` one takes only what no member can do without: a claim rate, sizes and a reserve.
    """
    data, size = draft.scenario.to_dict(), draft.pool.size
    if size + how_many > MAX_MEMBERS:
        cause = tr(
            "That makes {count} members; the limit is {limit}.",
            count=size + how_many,
            limit=MAX_MEMBERS,
        )
        raise InputError(cause)
    taken = {member.name.strip() for member in draft.scenario.members}
    numbered = (MEMBER_NAME(number=number) for number in count(size + 1))
    names = (name for name in numbered if name not in taken)
    model = data["members"][-1] | {"count": households}
    model.pop("claims_seen", None)
    if bare:
        sizes = {k: v for k, v in model["severity"].items() if k not in {"limit", "deductible"}}
        if "mean" not in sizes:
            sizes = {"family": "exponential", "mean": claim_mean(model["severity"])}
        model = {"claim_rate": model["claim_rate"], "reserve": model["reserve"], "severity": sizes}
    data["members"] += [model | {"name": next(names)} for _ in range(how_many)]
    for rule in data["rules"]:
        if "matrix" in rule:
            everyone = range(size + how_many)
            rule["matrix"] = [row + [0.0] * how_many for row in rule["matrix"]]
            rule["matrix"] += [[float(i == j) for j in everyone] for i in everyone[size:]]
    return replace(draft, scenario=validate(data))


def remove_member(draft: Draft, index: int) -> Draft:
    if draft.pool.size == 1:
        raise InputError(tr("A pool needs at least one member."))
    data = draft.scenario.to_dict()
    del data["members"][index]
    for rule in data["rules"]:
        if "matrix" in rule:
            del rule["matrix"][index]
            rule["matrix"] = [row[:index] + row[index + 1 :] for row in rule["matrix"]]
        pins = (pin for pin in rule.get("pinned", ()) if index not in pin)
        rule["pinned"] = [[side - (side > index) for side in pin] for pin in pins]
    places = "members/", "rules/[0-9]+/matrix/", "rules/[0-9]+/matrix/[0-9]+/"
    entries = _shifted(draft.entries, index, *places)
    filled = frozenset(_shifted(dict.fromkeys(draft.filled, ""), index, *places))
    return replace(draft, scenario=validate(data), entries=entries, filled=filled)


def add_rule(draft: Draft, kind: RuleKind, kept: float) -> Draft:
    """A new last rule, on show. `kept` is the share of a member's own claim, for "keep".

    Only a copy has a retention to begin with.
    """
    check_room(draft.scenario)
    data = draft.scenario.to_dict()
    rule: dict[str, Any] = data["rules"][draft.rule]
    if kind == "copy":
        rule = rule | {"name": tr("{name} (copy)", name=rule["name"])}
    elif kind in ("alone", "keep"):
        # Translators: a rule under which members pay this share of their own claims.
        name = tr("Keep {share}", share=share(kept))
        name = alone_rule_name(draft.scenario) if kind == "alone" else name
        matrix = keep_and_share(draft.pool.retaining(0), 1 if kind == "alone" else kept)
        rule = {"name": name, "kind": "matrix", "matrix": matrix.tolist()}
    else:
        rule = new_rule(kind)
    data["rules"].append(rule | {"name": free_name(draft.scenario, rule["name"])})
    return replace(draft, scenario=validate(data), rule=len(data["rules"]) - 1)


def with_common_pot(draft: Draft) -> Draft:
    """Fairness to contributions, with the common pot on show. It is added if it is not there."""
    scenario = draft.scenario.replace(fair_to="contributions")
    draft = replace(draft, scenario=scenario)
    for index, rule in enumerate(scenario.rules):
        if rule.kind == "contribution_proportional" and not rule.retention:
            return replace(draft, rule=index)
    return add_rule(draft, "contribution_proportional", 0)


def remove_rule(draft: Draft) -> Draft:
    if len(draft.scenario.rules) == 1:
        raise InputError(tr("A pool needs at least one rule."))
    data = draft.scenario.to_dict()
    del data["rules"][draft.rule]
    entries = _shifted(draft.entries, draft.rule, "rules/")
    return replace(draft, scenario=validate(data), entries=entries, rule=max(draft.rule - 1, 0))


def with_shock(draft: Draft, on: bool) -> Draft:
    """Turns common shocks on or off. Typed exposures stay when the shock goes.

    If there are none, each is made up as one period's claims.
    """
    data = draft.scenario.to_dict()
    data.pop("common_shock", None)
    filled = set(draft.filled)
    if on:
        data["common_shock"] = {"rate": 0.1, "severity": {"family": "exponential", "mean": 1.0}}
        if not any(member.shock_exposure for member in draft.scenario.members):
            for member, loss in zip(data["members"], draft.pool.losses, strict=True):
                member["shock_exposure"] = float(f"{loss / member['count']:.3g}")
            filled.update(
                key_of("members", row, "shock_exposure") for row in range(draft.pool.size)
            )
    else:
        # Made-up exposures go with the shock, or they would come back as if typed.
        for row, member in enumerate(data["members"]):
            if (key := key_of("members", row, "shock_exposure")) in filled:
                member.pop("shock_exposure", None)
                filled.remove(key)
    entries = {key: text for key, text in draft.entries.items() if "shock" not in key}
    return replace(draft, scenario=validate(data), entries=entries, filled=frozenset(filled))


def with_same_shape(draft: Draft, index: int) -> Draft:
    """Everyone gets this member's family and shape, and keeps their own mean and cover."""
    data = draft.scenario.to_dict()
    model = data["members"][index]["severity"]
    for member in data["members"]:
        member["severity"] = shaped_like(model, member["severity"])
    filled = frozenset(key for key in draft.filled if not key.endswith("/family"))
    return replace(draft, scenario=validate(data), filled=filled)


def with_part(draft: Draft, key: str, remove: int | None) -> Draft:
    """Add a part to the mixture at `key`, or remove one. The weights still total 100%."""
    data = draft.scenario.to_dict()
    sizes: Any = data
    for step in path_of(key):
        sizes = sizes[step]
    weights, parts = sizes["weights"], sizes["components"]
    if remove is None:
        if len(parts) == MAX_COMPONENTS:
            raise InputError(tr("A mixture has at most {limit} parts.", limit=MAX_COMPONENTS))
        weights.append(1 / len(parts))
        parts.append({"family": "exponential", "mean": claim_mean(parts[-1])})
    elif len(parts) > 1:
        del weights[remove], parts[remove]
    total = sum(weights)
    sizes["weights"] = [weight / total if total else 1 / len(parts) for weight in weights]
    entries = {k: text for k, text in draft.entries.items() if not k.startswith(f"{key}/weights")}
    if remove is not None:
        entries = _shifted(entries, remove, f"{key}/components/")
    return replace(draft, scenario=validate(data), entries=entries)


def _shifted(entries: dict[str, str], gone: int, *lists: str) -> dict[str, str]:
    """The entries after item `gone` leaves some lists, each given as a pattern for its key."""
    for pattern in lists:
        before, entries = entries, {}
        for key, text in before.items():
            item = re.match(f"({pattern})([0-9]+)(.*)", key)
            if not item or int(item[2]) < gone:
                entries[key] = text
            elif int(item[2]) > gone:
                entries[f"{item[1]}{int(item[2]) - 1}{item[3]}"] = text
    return entries
