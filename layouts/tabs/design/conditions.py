"""Under the matrix: each condition's state, the first faults in words, and the ways to mend."""

from itertools import islice
from typing import Any

import numpy as np

from layouts.markup import Node, button, el
from layouts.sentences import MEANINGS, STATUS_SIGNS, TONES, Fault, faults
from layouts.tabs.design.fields import target_of
from pool_model.conditions import Check
from pool_model.editing.draft import Draft
from pool_model.phrases import CONDITIONS

_FIRST, _MOST = 3, 60
_MOST_JUMPS = 2000
_TERMS = {
    "full_allocation": "full allocation",
    "fairness": "actuarial fairness",
    "capacity": "capacity constraint",
    "scale_family": "common scale family",
    "shock_exposure": "systemic exposure",
}
_BALANCE = "The share that you type is pinned, and the others adjust to meet the conditions"


def conditions(draft: Draft, checks: dict[str, Check]) -> list[Node]:
    total = sum(int((~check.holds).sum()) for check in checks.values())
    found = list(islice(faults(draft.pool, checks), _MOST))
    mendable = any(c.status != "holds" for name, c in checks.items() if name != "scale_family")
    rest = el(
        "details",
        el("summary", f"{total - _FIRST:,} more"),
        *(_sentence(draft, fault) for fault in found[_FIRST:]),
        el("p", "“Next fault” leads to the rest.") if total > _MOST else None,
    )
    first = [_sentence(draft, fault) for fault in found[:_FIRST]]
    tone = "bad" if any(fault.status == "violated" for fault in found) and mendable else "warn"
    balance = el(
        "input", type="checkbox", id="balance", checked=draft.balanced, data_op={"op": "balance"}
    )
    tools = [
        button(
            "Repair with the smallest change",
            cls="primary" if mendable else None,
            data_op={"op": "fix"},
        ),
        button("Next fault", id="next-fault", key="next") if total or draft.reasons else None,
        el("label", balance, "Keep balanced as I type", cls="push", title=_BALANCE),
    ]
    return [
        el("ul", *(_chip(name, check) for name, check in checks.items()), cls="row chips"),
        el("div", *tools, cls="row", key="tools"),
        *(
            [el("div", *first, rest if total > _FIRST else None, cls=f"callout {tone}")]
            if found
            else []
        ),
    ]


def fault_targets(draft: Draft, checks: dict[str, Check]) -> list[dict[str, Any]]:
    """Where "Next fault" goes: bad entries first, then the cells, then the margins."""
    targets = [target_of(draft, key)[1] for key in islice(draft.reasons, _MOST_JUMPS)]
    for name in sorted(checks, key=lambda condition: condition != "capacity"):
        for place in np.argwhere(~checks[name].holds)[:_MOST_JUMPS].tolist():
            targets.append(_target(draft, name, tuple(place)))
    return targets


def _target(draft: Draft, condition: str, place: tuple[int, ...]) -> dict[str, Any]:
    size = draft.pool.size
    if condition == "scale_family":
        return {"sheet": "members", "at": [place[0], 4]}
    margins = {
        "full_allocation": (size, *place),
        "fairness": (*place, size),
        "shock_exposure": (*place, size + 1),
    }
    return {"sheet": "matrix", "at": list(margins.get(condition, place))}


def _chip(name: str, check: Check) -> Node:
    more = {"holds": "", "nearly": ", nearly", "violated": f" ({int(check.violated.sum()):,})"}
    text = f"{STATUS_SIGNS[check.status]} {CONDITIONS[name]}{more[check.status]}"
    tip = f"{MEANINGS[name]} Textbook term: {_TERMS[name]}."
    return el("li", text, cls=TONES[check.status], title=tip)


def _sentence(draft: Draft, fault: Fault) -> Node:
    target = _target(draft, fault.condition, fault.place)
    return el(
        "p",
        el("strong", fault.what),
        f" {fault.mend} ",
        button("Show", cls="link", data_jump=target),
    )
