"""Under the matrix: each condition's state, who supports whom, and the first faults in words."""

from itertools import islice
from typing import Any

import numpy as np

from layouts.components.markup import Child, Node, button, el, embed, sentences
from layouts.tabs.design.fields import control, target_of
from pool_model.editing.draft import Draft
from pool_model.evaluation.conditions import Check, mendable
from pool_model.evaluation.unpaid import rounding_error
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import amount
from pool_model.reporting import solidarity
from pool_model.reporting.faults import Fault, faults, mark, meaning
from pool_model.reporting.terms import CONDITIONS, FAIR_TO, UNLIKE_SHAPES
from pool_model.support.arrays import Floats

_FIRST, _MOST = 3, 60
_MOST_JUMPS = 2000
_TERMS = {
    "full_allocation": Message("full allocation"),
    "fairness": Message("actuarial fairness"),
    "capacity": Message("capacity constraint"),
    "scale_family": Message("common scale family"),
    "shock_exposure": Message("systemic exposure"),
}
_STATES = {
    "holds": Message("{name}"),
    # Translators: {name} is a condition, such as "Fully paid".
    "nearly": Message("{name}, nearly"),
    "violated": Message("{name} ({faults})"),
}
_FAIRNESS_STATES = {
    # Translators: {name} is a menu with "own claims" and "contributions".
    "holds": Message("Fair to {name}"),
    "nearly": Message("Fair to {name}, nearly"),
    "violated": Message("Fair to {name} ({faults})"),
}
_BALANCE = Message("The share that you type is pinned, and the others are repaired at once")


def conditions(draft: Draft, matrix: Floats, checks: dict[str, Check]) -> list[Node]:
    """The conditions' states, and the one-click remedies that need no repair."""
    chips = [_chip(draft, name, check) for name, check in checks.items()]
    found = [el("ul", *chips, cls="row chips")]
    if offer := solidarity.offer(draft.pool):
        take = button(tr("Share through a common pot"), cls="primary", data_op={"op": "common_pot"})
        found.append(el("div", el("p", offer), take, cls="callout offer", key="offer"))
    elif support := solidarity.support(draft.pool, matrix):
        found.append(el("p", support, cls="callout", key="support"))
    if rounding_error(draft.pool, matrix):
        why = el("p", tr("These shares are rounded, and that moves the answer."))
        take = button(tr("Use the exact shares"), cls="primary", data_op={"op": "complete"})
        found.append(el("div", why, take, cls="callout warn offer", key="exact"))
    return found


def fault_list(draft: Draft, checks: dict[str, Check]) -> list[Node]:
    """The first faults in words, and the tools for the rest."""
    total = sum(int((~check.holds).sum()) for check in mendable(checks).values())
    found = list(islice(faults(draft.pool, checks), _MOST))
    rest = el(
        "details",
        el("summary", tr_plural("{count} more", "{count} more", total - _FIRST)),
        *(_sentence(draft, fault) for fault in found[_FIRST:]),
        el("p", tr("“Next fault” leads to the rest.")) if total > _MOST else None,
    )
    first = [_sentence(draft, fault) for fault in found[:_FIRST]]
    tone = "bad" if any(fault.status == "violated" for fault in found) else "warn"
    balance = el(
        "input", type="checkbox", id="balance", checked=draft.balanced, data_op={"op": "balance"}
    )
    tools = [
        button(tr("Next fault"), id="next-fault", key="next") if total or draft.reasons else None,
        el("label", balance, tr("Keep balanced as I type"), cls="push", title=_BALANCE()),
    ]
    listing = el("div", *first, rest if total > _FIRST else None, cls=f"callout {tone}")
    return [*([listing] if found else []), el("div", *tools, cls="row", key="tools")]


def fault_targets(draft: Draft, checks: dict[str, Check]) -> list[dict[str, Any]]:
    """Where "Next fault" goes: bad entries first, then the cells, then the margins."""
    targets = [target_of(draft, key)[1] for key in islice(draft.reasons, _MOST_JUMPS)]
    for name in sorted(mendable(checks), key=lambda condition: condition != "capacity"):
        for place in np.argwhere(~checks[name].holds)[:_MOST_JUMPS].tolist():
            targets.append(_target(draft, name, tuple(place)))
    return targets


def _target(draft: Draft, condition: str, place: tuple[int, ...]) -> dict[str, Any]:
    size = draft.pool.size
    margins = {
        "full_allocation": (size, *place),
        "fairness": (*place, size),
        "shock_exposure": (*place, size + 1),
    }
    return {"sheet": "matrix", "at": list(margins.get(condition, place))}


def _chip(draft: Draft, name: str, check: Check) -> Node:
    sign, tone = mark(name, check.status)
    if tone == "muted":
        return el("li", tr("Note: claim shapes differ"), cls=tone, title=UNLIKE_SHAPES())
    label: Child = CONDITIONS[name]()
    if name == "fairness":
        options = [el("option", text(), value=value) for value, text in FAIR_TO.items()]
        fair_to, title = draft.scenario.fair_to, tr("Fair to")
        label = control(draft, "fair_to", fair_to, "select", options=options, aria_label=title)
    message = (_FAIRNESS_STATES if name == "fairness" else _STATES)[check.status]
    words = embed(message, name=label, faults=amount(int(check.violated.sum())))
    term = tr("Textbook term: {term}.", term=_TERMS[name]())
    tip = sentences(meaning(name, draft.scenario), term)
    return el("li", f"{sign} ", *words, cls=tone, title=tip)


def _sentence(draft: Draft, fault: Fault) -> Node:
    target = _target(draft, fault.condition, fault.place)
    show = button(tr("Show"), cls="link", data_jump=target)
    return el("p", el("strong", fault.what), f" {fault.mend} ", show)
