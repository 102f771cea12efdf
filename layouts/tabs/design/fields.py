"""Fields that edit the draft, and the list of entries that cannot be used."""

from collections.abc import Mapping
from typing import Any

from layouts.components.markup import Child, Node, button, el
from layouts.components.parts import labelled
from layouts.tabs.over_time.ids import TAB as OVER_TIME
from pool_model.editing.draft import TOTAL_RESERVE, Draft, path_of
from pool_model.editing.fields import bare_share_note, holds_words
from pool_model.editing.period import PeriodQuestion
from pool_model.editing.plan import MULTIPLES, SERIES, FixedCostOffer, multiple_text
from pool_model.editing.shares import empty_shares, share_key
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import exact, exact_share, money, nth_period, period_word, share
from pool_model.language.retelling import retold_names
from pool_model.optimisation.pins import PinConflict
from pool_model.scenario.columns import LABELS, grid_columns, member_field
from pool_model.scenario.setting_entry import SettingPlace
from pool_model.scenario.settings import SETTINGS, setting_value
from pool_model.support.errors import InputError

_MOST_LISTED = 3
_TO_OUTLOOK = {"tab": OVER_TIME, "view": "outlook"}
_SHARE = Message("Share paid by {payer} of a claim from {claimant}")
_SHARE_IN_RULE = Message("Share paid by {payer} of a claim from {claimant}, in {rule}")
_LABELS = LABELS | {
    **{key: setting.label for key, setting in SETTINGS.items() if setting.label},
    "claim_rate": Message("Claims a {period}"),
    "claim_mean": Message("Mean claim"),
    TOTAL_RESERVE: Message("Total reserve"),
    "retention": Message("Retention"),
    "mean": Message("Mean"),
    "shape": Message("Shape"),
    "low": Message("Lowest"),
    "mode": Message("Likeliest"),
    "high": Message("Highest"),
    "table": Message("Amounts"),
    "weights": Message("Weight"),
    "rate": Message("Rate"),
    "alpha": Message("Shape α"),
    "mu": Message("μ"),
    "sigma2": Message("σ²"),
    "k": Message("Shape k"),
    "scale": Message("Scale"),
    "theta": Message("Scale θ"),
}


def label_of(draft: Draft, key: str) -> str:
    if key.endswith("severity/mean") and not key.startswith("common_shock"):
        return _LABELS["claim_mean"]()
    if (series := key.rpartition("/")[0]) in SERIES:
        return label_of(draft, series)
    last = next(part for part in reversed(path_of(key)) if isinstance(part, str))
    name = key if key in SETTINGS else last
    return _LABELS[name](period=period_word(draft.scenario.period)) if name in _LABELS else name


def control(draft: Draft, key: str, value: str, tag: str = "input", **more: Any) -> Node:
    """An input that types into the draft at `key`.

    An entry that cannot be used stays in its field, marked.
    """
    return el(
        tag,
        *more.pop("options", ()),
        key=key,
        data_key=key,
        value=draft.entries.get(key, value),
        aria_invalid="true" if key in draft.reasons else None,
        autocomplete="off",
        **{"inputmode": _keypad(key) if tag == "input" else None} | more,
    )


def _keypad(key: str) -> str | None:
    """The keypad that a phone offers for a field. Neither kind has a minus sign."""
    setting = SETTINGS.get(key)
    if holds_words(key) or key.endswith("/mu") or (setting and setting.signed):
        return None
    return "numeric" if setting and setting.kind == "whole" else "decimal"


def field(draft: Draft, key: str, value: str, hint: Child = None, **more: Any) -> Node:
    """A control under its label, with the reason it cannot be used or else a hint."""
    reason = draft.reasons.get(key)
    label = more.pop("label", label_of(draft, key))
    note = bare_share_line(draft, key) or (hint and el("small", hint))
    if reason:
        note = None if isinstance(reason, PeriodQuestion) else el("small", f"✕ {reason}", cls="bad")
    return labelled(label, control(draft, key, value, **more), note, key=key)


def bare_share_line(draft: Draft, key: str) -> Node | None:
    """How the last edit read a bare number in this field, if it had two meanings."""
    text = None if key in draft.reasons else draft.bare_shares.get(key)
    note = text and bare_share_note(key, text)
    return el("small", note, cls="warn read-as", role="status") if note else None


def _asked(question: PeriodQuestion, **look: str) -> Node:
    op = {"op": "period", "text": question.new}
    convert = button(tr("Convert them"), cls="primary", data_op=op | {"on": True})
    keep = button(tr("Keep the numbers"), data_op=op | {"on": False})
    return el("div", el("p", str(question), convert, keep, cls="row"), key="question", **look)


def _offer(draft: Draft, offer: FixedCostOffer) -> Node:
    said = tr(
        "Make it a fixed cost of {sum} a {period}",
        sum=money(offer.amount, draft.scenario, 6),
        period=period_word(draft.scenario.period),
    )
    return button(said, cls="primary", data_op={"op": "fixed_cost"})


def setting_text(draft: Draft, key: str) -> str:
    """A setting's value as its field shows it."""
    if key in MULTIPLES:
        return multiple_text(draft.pool, key)
    value = setting_value(draft.scenario, key)
    match SETTINGS[key].kind:
        case "share" if value is not None:
            return exact_share(value)
        case "share" | "whole" | "number":
            return exact(value)
        case "lines":
            return "\n".join(value)
        case "period" if value:
            return period_word(value)
    return str(value)


def setting_fields(
    draft: Draft, place: SettingPlace, hints: Mapping[str, str] | None = None, **more: Any
) -> list[Node]:
    """The fields of the settings that belong in a place. `hints` replace their usual help."""
    period, fields = period_word(draft.scenario.period), []
    for key, setting in SETTINGS.items():
        if setting.place == place:
            hint = (hints or {}).get(key) or (setting.help(period=period) if setting.help else None)
            tag = "textarea" if setting.kind == "lines" else "input"
            fields.append(field(draft, key, setting_text(draft, key), hint, tag=tag, **more))
            if isinstance(question := draft.reasons.get(key), PeriodQuestion):
                fields.append(_asked(question, cls="callout warn", role="alert"))
            elif isinstance(question, FixedCostOffer):
                fields[-1].append(_offer(draft, question))
    return fields


def horizon_field(draft: Draft) -> list[Child]:
    """The pool's one horizon with its unit, as both Design and Over time have it."""
    label = label_of(draft, "horizon")
    box = control(
        draft, "horizon", exact(draft.horizon), size=4, aria_label=label, data_verb="look_ahead"
    )
    return [box, period_word(draft.scenario.period, draft.horizon)]


def target_of(draft: Draft, key: str) -> tuple[str, dict[str, Any]]:
    """An entry's place in words, and where the script finds it on the page."""
    scenario, label = draft.scenario, label_of(draft, key)
    match path_of(key):
        case ("rules", int(rule), "matrix", int(row), int(column)):
            payer, claimant = scenario.members[row].name, scenario.members[column].name
            target: dict[str, Any] = {"sheet": "matrix", "at": [row, column]}
            if rule == draft.rule:
                return _SHARE(payer=payer, claimant=claimant), target
            shown = retold_names(scenario.rules)[rule]
            place = _SHARE_IN_RULE(payer=payer, claimant=claimant, rule=shown)
            return place, target | {"rule": rule}
        case ("rules", int(rule), "retention"):
            if rule == draft.rule:
                return label, {"key": key}
            place = tr("{member}, {field}", member=retold_names(scenario.rules)[rule], field=label)
            return place, {"key": key, "rule": rule}
        case ("rules", *_):
            return tr("The rule's name"), {"dialog": {"kind": "rules"}}
        case ("members", int(), name) if name == TOTAL_RESERVE:
            return label, {"key": key}
        case ("members", int(row), *rest):
            place = tr("{member}, {field}", member=scenario.members[row].name, field=label)
            fields = list(map(member_field, grid_columns(scenario)))
            if (name := "/".join(map(str, rest)).replace("claim_mean", "mean")) in fields:
                return place, {"sheet": "members", "at": [row, fields.index(name)]}
            kind = "costs" if name == "subsidy" else "sizes"
            return place, {"dialog": {"kind": kind, "member": row}}
        case ("common_shock", *_):
            return tr("Common shocks, {field}", field=label), {"dialog": {"kind": "shock"}}
        case ("plan", _, int(period)):
            place = tr("{member}, {field}", member=label, field=nth_period(period, scenario.period))
            return place, {"key": key, "go": _TO_OUTLOOK}
    where = SETTINGS[key].place if key in SETTINGS else None
    if where in {"assumptions", "trends", "plan"}:
        return label, {"key": key, "go": _TO_OUTLOOK}
    return label, {"dialog": {"kind": where}} if where else {"key": key}


def bad_entries(draft: Draft) -> list[Node]:
    if not draft.reasons:
        return []
    # One conflict of pins refuses a whole pasted block, and is listed once.
    reasons = {id(reason): (key, reason) for key, reason in draft.reasons.items()}
    lines = [_entry(draft, *found) for found in list(reasons.values())[-_MOST_LISTED:]]
    more = len(reasons) - len(lines)
    discard = tr_plural("Discard this entry", "Discard these entries", len(draft.reasons))
    zero = button(tr("Make the empty shares 0%"), key="zero", data_op={"op": "zero_empty"})
    last = el(
        "p",
        tr_plural("And {count} more.", "And {count} more.", more) + " " if more else None,
        zero if empty_shares(draft) else None,
        button(discard, data_op={"op": "discard"}),
        cls="row",
    )
    return [el("div", *lines, last, cls="callout bad")]


def _entry(draft: Draft, key: str, reason: InputError) -> Node:
    place, target = target_of(draft, key)
    link = button(tr("{place}:", place=place), cls="link", data_jump=target)
    if isinstance(reason, PeriodQuestion):
        return _asked(reason)
    line = el("p", link, f" {str(reason).rstrip('.')}. ")
    if isinstance(reason, PinConflict) and reason.enough:
        cell = share_key(target.get("rule", draft.rule), reason.cell)
        mend = {"op": "type", "key": cell, "text": repr(reason.nearest)}
        line.append(button(tr("Use {share}", share=share(reason.nearest, 4)), data_op=mend))
    if isinstance(reason, FixedCostOffer):
        line.append(_offer(draft, reason))
    return line
