"""Under the matrix: each condition's state, who supports whom, and the first faults in words."""

from itertools import islice
from typing import Any

import numpy as np

from layouts.components.markup import Child, Node, button, checkbox, el, embed, sentences
from layouts.tabs.design.fields import control, target_of
from pool_model.editing.draft import Draft
from pool_model.evaluation.conditions import Check, mendable
from pool_model.evaluation.unpaid import rounding_error
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import joined
from pool_model.reporting import solidarity
from pool_model.reporting.faults import Fault, fault_count, faults, in_brief, mark, meaning
from pool_model.reporting.terms import FAIR_TO, UNLIKE_SHAPES, condition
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
_FAIRNESS = {
    # Translators: {basis} is a menu with "own claims" and "contributions".
    "holds": Message("Fair to {basis}"),
    "nearly": Message("Nearly fair to {basis}"),
    "violated": Message("Not fair to {basis}"),
}
_BALANCE = Message("The share that you type is pinned, and the others are repaired at once")


def conditions(
    draft: Draft, matrix: Floats, checks: dict[str, Check], worst: Node | None
) -> list[Node]:
    """The conditions' states, the remedies that need no repair, and the worst fault."""
    # A ceiling or a deductible changes the shape of claims, and was meant to.
    is_cut = any(m.severity.limit or m.severity.deductible for m in draft.scenario.members)
    # Nor does the shape matter to anything but the theorem, which knows no retention.
    shown = checks if draft.theory and not (is_cut or draft.pool.retention) else mendable(checks)
    held = [name for name, check in shown.items() if check.status == "holds" and not draft.theory]
    chips = [_chip(draft, name, check) for name, check in shown.items() if name not in held]
    if held:
        chips.insert(0, _held(draft, held))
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
    return [*found, *filter(None, [worst])]


def fault_boxes(draft: Draft, checks: dict[str, Check]) -> tuple[Node | None, list[Node]]:
    """The worst fault, which stands above Repair, and the others. A payer's stay together."""
    groups: dict[tuple[bool, int], list[Fault]] = {}
    for fault in islice(faults(draft.pool, checks), _MOST):
        key = fault.condition == "full_allocation", fault.place[0]
        groups.setdefault(key, []).append(fault)
    if not groups:
        return None, []
    worst, *others = (
        el("p", *(part for fault in group for part in _sentence(draft, fault)))
        for group in groups.values()
    )
    broken = any(check.status == "violated" for check in mendable(checks).values())
    look = f"callout {'bad' if broken else 'warn'}"
    first, rest = others[: _FIRST - 1], others[_FIRST - 1 :]
    unlisted = max(fault_count(checks) - _MOST, 0)
    more = el(
        "details",
        el("summary", tr_plural("{count} more", "{count} more", len(rest) + unlisted)),
        *rest,
        el("p", tr("“Next fault” leads to the rest.")) if unlisted else None,
    )
    listing = [el("div", *first, more if rest else None, cls=look)] if first else []
    return el("div", worst, cls=look, key="worst"), listing


def matrix_tools(draft: Draft, fault_total: int) -> list[Node]:
    """A lone fault needs no button, for its own sentence leads to it."""
    balance = checkbox(draft.balanced, id="balance", data_op={"op": "balance"})
    return [
        *([button(tr("Next fault"), id="next-fault")] if fault_total > 1 else []),
        el("label", balance, tr("Keep balanced as I type"), cls="push", title=_BALANCE()),
    ]


def fault_targets(draft: Draft, checks: dict[str, Check]) -> list[dict[str, Any]]:
    """Where "Next fault" goes: bad entries first, then the cells, then the margins."""
    targets = [target_of(draft, key)[1] for key in islice(draft.reasons, _MOST_JUMPS)]
    for name in sorted(mendable(checks), key=lambda name: name != "capacity"):
        for place in np.argwhere(~checks[name].holds)[:_MOST_JUMPS].tolist():
            targets.append(_target(draft, name, tuple(place)))
    return targets


def _target(draft: Draft, name: str, place: tuple[int, ...]) -> dict[str, Any]:
    size = draft.pool.size
    margins = {
        "full_allocation": (size, *place),
        "fairness": (*place, size),
        "shock_exposure": (*place, size + 1),
    }
    return {"sheet": "matrix", "at": list(margins.get(name, place))}


def _held(draft: Draft, names: list[str]) -> Node:
    """The conditions that hold, as one line."""
    first, *rest = (condition(name, draft.scenario) for name in names)
    tip = sentences(*(meaning(name, draft.scenario, draft.pool.retention) for name in names))
    return el("li", "✓ " + joined([first, *map(str.lower, rest)]), cls="good", title=tip)


def fair_to_menu(draft: Draft) -> Node:
    options = [el("option", text(), value=value) for value, text in FAIR_TO.items()]
    fair_to, title = draft.scenario.fair_to, tr("Fair to")
    return control(draft, "fair_to", fair_to, "select", options=options, aria_label=title)


def _chip(draft: Draft, name: str, check: Check) -> Node:
    sign, tone = mark(name, check.status)
    if tone == "muted":
        return el("li", tr("Claim shapes differ: no fault"), cls=tone, title=UNLIKE_SHAPES())
    words: list[Child] = [in_brief(name, check)]
    if name == "fairness":
        words = [f"{sign} ", *embed(_FAIRNESS[check.status], basis=fair_to_menu(draft))]
    term = tr("Textbook term: {term}.", term=_TERMS[name]())
    tip = sentences(meaning(name, draft.scenario, draft.pool.retention), term)
    return el("li", *words, cls=tone, title=tip)


def _sentence(draft: Draft, fault: Fault) -> list[Child]:
    target = _target(draft, fault.condition, fault.place)
    show = button(tr("Show"), cls="link", data_jump=target)
    return [el("strong", fault.what), f" {fault.mend} ", show, " "]
