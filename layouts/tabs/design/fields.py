"""Fields that edit the draft, and the list of entries that it could not take in."""

from typing import Any

from layouts.components.markup import Child, Node, button, el
from layouts.components.parts import labelled
from pool_model.editing.draft import Draft, path_of
from pool_model.editing.paste import member_fields
from pool_model.editing.shares import empty_shares, share_key
from pool_model.language.phrases import period_word, share
from pool_model.optimisation.pins import PinConflict
from pool_model.support.errors import InputError

_MOST_LISTED = 3
LABELS = {
    "title": "Title",
    "currency": "Currency",
    "period": "Period",
    "loading": "Safety loading",
    "target_risk": "Acceptable risk",
    "expenses": "Running costs",
    "collection_rate": "Contributions collected",
    "baseline": "“Alone” is",
    "fair_to": "Fair to",
    "notes": "Notes",
    "subsidy": "Subsidy",
    "horizon": "Horizon",
    "name": "Name",
    "count": "Households",
    "claim_rate": "Claims a {period}",
    "claim_mean": "Mean claim",
    "family": "Claim sizes",
    "reserve": "Reserve",
    "contribution": "Contribution",
    "shock_exposure": "Shock exposure",
    "mean": "Mean",
    "cv": "Spread",
    "shape": "Shape",
    "low": "Lowest",
    "mode": "Likeliest",
    "high": "Highest",
    "table": "Amounts",
    "weights": "Weight",
    "deductible": "Deductible",
    "limit": "Limit",
    "rate": "Rate",
    "alpha": "Shape α",
    "mu": "μ",
    "sigma2": "σ²",
    "k": "Shape k",
    "scale": "Scale",
    "theta": "Scale θ",
}


def label_of(draft: Draft, key: str) -> str:
    name = next(part for part in reversed(path_of(key)) if isinstance(part, str))
    return LABELS.get(name, name).format(period=period_word(draft.scenario.period))


def exact(value: float | None, scale: int = 1) -> str:
    """All the digits of a number, for editing."""
    return "" if value is None else f"{value * scale:.15g}"


def control(draft: Draft, key: str, value: str, tag: str = "input", **more: Any) -> Node:
    """An entry that cannot be used stays in its field, marked."""
    return el(
        tag,
        *more.pop("options", ()),
        key=key,
        data_key=key,
        value=draft.entries.get(key, value),
        aria_invalid="true" if key in draft.reasons else None,
        autocomplete="off",
        **more,
    )


def field(draft: Draft, key: str, value: str, hint: Child = None, **more: Any) -> Node:
    """A control under its label, with the reason it cannot be used or else a hint."""
    reason = draft.reasons.get(key)
    label = more.pop("label", label_of(draft, key))
    note = el("small", f"✕ {reason}", cls="bad") if reason else hint and el("small", hint)
    return labelled(label, control(draft, key, value, **more), note, key=key)


def target_of(draft: Draft, key: str) -> tuple[str, dict[str, Any]]:
    """An entry's place in words, and where `assets/design.js` finds it."""
    scenario, label = draft.scenario, label_of(draft, key)
    match path_of(key):
        case ("rules", int(rule), "matrix", int(row), int(column)):
            payer, claimant = scenario.members[row].name, scenario.members[column].name
            target: dict[str, Any] = {"sheet": "matrix", "at": [row, column]}
            place = f"Share paid by {payer} of a claim from {claimant}"
            if rule == draft.rule:
                return place, target
            return f"{place}, in {scenario.rules[rule].name}", target | {"rule": rule}
        case ("rules", *_):
            return "The rule's name", {"dialog": {"kind": "rules"}}
        case ("members", int(row), *rest):
            place, fields = f"{scenario.members[row].name}, {label.lower()}", member_fields(draft)
            if (name := "/".join(map(str, rest))) in fields:
                return place, {"sheet": "members", "at": [row, fields.index(name)]}
            return place, {
                "dialog": {"kind": "costs" if name == "subsidy" else "sizes", "member": row}
            }
        case ("common_shock", *_):
            return f"Common shocks, {label.lower()}", {"dialog": {"kind": "shock"}}
        case ("title" | "currency" | "period",):
            return label, {"dialog": {"kind": "units"}}
        case ("expenses" | "collection_rate",):
            return label, {"dialog": {"kind": "costs"}}
        case ("notes",):
            return label, {"dialog": {"kind": "notes"}}
    return label, {"key": key}


def bad_entries(draft: Draft) -> list[Node]:
    if not draft.reasons:
        return []
    # One conflict of pins refuses a whole pasted block, and is said once.
    reasons = {id(reason): (key, reason) for key, reason in draft.reasons.items()}
    lines = [_entry(draft, *found) for found in list(reasons.values())[-_MOST_LISTED:]]
    more = len(reasons) - len(lines)
    discard = "Discard this entry" if len(draft.reasons) == 1 else "Discard these entries"
    zero = button("Make the empty shares 0%", key="zero", data_op={"op": "zero_empty"})
    last = el(
        "p",
        f"And {more:,} more. " if more else None,
        zero if empty_shares(draft) else None,
        button(discard, data_op={"op": "discard"}),
        cls="row",
    )
    return [el("div", *lines, last, cls="callout bad")]


def _entry(draft: Draft, key: str, reason: InputError) -> Node:
    place, target = target_of(draft, key)
    line = el(
        "p", button(f"{place}:", cls="link", data_jump=target), f" {str(reason).rstrip('.')}. "
    )
    if isinstance(reason, PinConflict) and reason.enough:
        mend = {
            "op": "type",
            "key": share_key(target.get("rule", draft.rule), reason.cell),
            "text": repr(reason.nearest),
        }
        line.append(button(f"Use {share(reason.nearest, 4)}", data_op=mend))
    return line
