"""The matrix sheet with its margins, the rules above it, and the tools for one cell."""

from typing import Any, NamedTuple

import numpy as np

from layouts.components.markup import Node, button, el
from layouts.components.parts import rule_choices
from layouts.tabs.design.members import EACH_PERIOD, ROOMY, Cell, name_width
from pool_model.editing.draft import Draft
from pool_model.evaluation.conditions import Check, status_of
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount, apart, capped_share, period_word, share
from pool_model.optimisation.pins import Range
from pool_model.reporting.faults import STATUS_SIGNS, fault
from pool_model.support.arrays import Floats
from pool_model.support.limits import UNSEEN

# A cell's flags are the bits of one character, which keeps 40,000 cells small.
_FLAGS = ("over-capacity", "nearly", "pinned", "moved", "own")
_CLASSES = [
    ["share", *(name for bit, name in enumerate(_FLAGS) if code >> bit & 1)]
    for code in range(2 ** len(_FLAGS))
]
# Up to so many members, the sheet of a laptop shows every share. A larger pool has an overview.
_WHOLE = 13
_RIGHT = "ag-right-aligned-header"


class _Margin(NamedTuple):
    """The words of a column beside the shares. `due` stands under what a member pays."""

    title: Message
    short_title: Message
    tip: Message
    due: Message


_MARGINS = {
    "own_claims": _Margin(
        Message("Pays in all"),
        Message("Fair"),
        Message("What the member pays towards claims in a {period}, and what they claim"),
        Message("claims {amount}"),
    ),
    "contributions": _Margin(
        Message("Pays in all"),
        Message("Fair"),
        Message("What the member pays towards claims in a {period}, and their fair part"),
        Message("fair: {amount}"),
    ),
    "shock_exposure": _Margin(
        Message("Pays in a shock"),
        Message("Shock"),
        Message("What the member pays in a common shock, and what they lose"),
        Message("loses {amount}"),
    ),
}


def matrix_sheet(draft: Draft, matrix: Floats, checks: dict[str, Check]) -> dict[str, Any]:
    pool, names = draft.pool, [member.name for member in draft.scenario.members]
    margins = [name for name in ("fairness", "shock_exposure") if name in checks]
    rows: list[list[Cell]] = [
        [
            {"content": [el("bdi", name)], "tip": name, "classes": ["row-name"]},
            *(_margin(draft, margin, checks[margin], row) for margin in margins),
        ]
        for row, name in enumerate(names)
    ]
    totals = [
        _margin(draft, "full_allocation", checks["full_allocation"], j) for j in range(len(names))
    ]
    tight = pool.size > ROOMY
    side = {"colId": "-1", "headerName": tr("Share paid by"), "pinned": "left"}
    corner = {"heading": [tr("Claim from →"), el("small", tr("Paid by ↓"))]} if tight else {}
    columns: list[dict[str, Any]] = [side | corner | {"width": name_width(draft)}]
    # In a larger pool the shares are smaller, and take another digit. The least holds "0,89 %".
    least = 74 if not tight else 44 if pool.size > _WHOLE else 38
    for index, name in enumerate(names):
        columns.append(
            {
                "colId": str(index),
                "headerName": name,
                "headerTooltip": tr("When the claim comes from {member}", member=name),
                "headerClass": ["slanted"] if tight else [_RIGHT, "claimant"],
                "wrapHeaderText": False,
                "minWidth": least,
                "flex": 1,
            }
        )
    for index, margin in enumerate(margins):
        head = _margin_head(draft, margin, max(row[index + 1]["letters"] for row in rows))
        columns.append({"colId": str(len(names) + index)} | head)
    return {
        "columns": columns,
        # One row has nothing to share, unless its one share is wrong.
        "is_needed": pool.size > 1 or checks["full_allocation"].status != "holds",
        "look": "large" if pool.size > _WHOLE else "tight" if tight else "roomy",
        "rowHeight": 20 if tight else 34,
        "margins": rows,
        "footer": [{"content": [tr("Claim paid")], "classes": ["derived"]}, *totals],
        # A typed matrix is in the draft already. A ceiling is room[row] / claims[column],
        # or 1 where nothing of a claim is shared.
        "shares": None if draft.scenario.rules[draft.rule].matrix else matrix.tolist(),
        "room": pool.capacity.tolist(),
        "claims": pool.mean_shared.tolist(),
        "flags": _flags(draft, checks["capacity"]),
        "classes": _CLASSES,
    }


def _flags(draft: Draft, capacity: Check) -> list[str]:
    codes = capacity.violated + 2 * (~capacity.violated & ~capacity.holds)
    for bit, cells in ((4, draft.scenario.rules[draft.rule].pinned), (8, draft.moved)):
        for row, column in cells:
            if max(row, column) < len(codes):
                codes[row, column] |= bit
    codes += 16 * np.eye(len(codes), dtype=int) + ord("0")
    return [row.tobytes().decode() for row in codes.astype(np.uint8)]


def _words(draft: Draft, condition: str) -> _Margin:
    return _MARGINS[draft.scenario.fair_to if condition == "fairness" else condition]


def _margin_head(draft: Draft, condition: str, letters: int) -> dict[str, Any]:
    words, period = _words(draft, condition), period_word(draft.scenario.period)
    head: dict[str, Any] = {"headerTooltip": words.tip(period=period), "headerClass": _RIGHT}
    # Unpinned, it leaves room for the last slanted name.
    if draft.pool.size > ROOMY:
        return head | {"headerName": words.short_title(), "width": 48}
    unit = draft.scenario.currency
    unit = EACH_PERIOD(currency=unit, period=period) if condition == "fairness" else unit
    head |= {"headerName": words.title(), "heading": [words.title(), el("small", unit)]}
    letters = max(letters, len(unit), len(words.title()))
    width = min(max(14 + 6.2 * letters, 84), 170)
    return head | {"width": width, "pinned": "right"}


def _margin(draft: Draft, condition: str, check: Check, index: int) -> Cell:
    """A row's payments or a column's total. A tight one shows a figure only where it is wrong."""
    actual, required = check.actual[index], check.required[index]
    status, digits = status_of(check.gap[index]), apart(actual, required)
    if condition == "full_allocation":
        figure, under, brief = share(actual, digits), "", share(actual, 2)
    else:
        figure = amount(actual, digits)
        under = " " + _words(draft, condition).due(amount=amount(required, digits))
        gap = check.gap[index]
        brief = ("+" if actual > required else "−") + share(gap, 1) if gap < 10 else "✕"
    sign = STATUS_SIGNS[status]
    cell: Cell = {
        "content": [el("span", f"{sign} {figure}"), el("small", under)],
        # Red is for capacity alone.
        "classes": ["margin", {"holds": "good", "nearly": "warn", "violated": "off"}[status]],
        "letters": max(1.3 * (len(figure) + 2), len(under) - 1),
    }
    if draft.pool.size > ROOMY:
        cell |= {"content": [brief if status == "violated" else sign], "tip": figure + under}
    if status != "holds":
        found = fault(draft.pool, condition, check, (index,))
        cell["tip"] = f"{found.what} {found.mend}"
    return cell


def rule_pills(draft: Draft) -> list[Node]:
    more = tr("Rename or remove")
    return [
        *rule_choices(draft.scenario, draft.rule),
        button(tr("+ Rule"), cls="pill", key="add", data_dialog={"kind": "add_rule"}),
        button("⋯", cls="pill", title=more, aria_label=more, data_dialog={"kind": "rules"}),
    ]


def cell_tools(draft: Draft, at: tuple[int, int], value: float, room: Range | str) -> list[Node]:
    """The cell's pin, and its range with a slider; or the reason that it has no range."""
    pins = draft.scenario.rules[draft.rule].pinned
    pinned, cap = at in pins, draft.pool.share_caps.item(at)
    shown = capped_share(value, cap)
    tools = [
        button(
            tr("Unpin") if pinned else tr("Pin"),
            id="pin",
            title=tr(
                "A pinned share stays as it is when the rule is repaired, balanced or optimised"
            ),
            data_op={"op": "pin", "on": not pinned},
        )
    ]
    if draft.pool.size > ROOMY:
        payer, claimant = (draft.scenario.members[side].name for side in at)
        said = tr(
            "{payer}, claim from {claimant}: {share}",
            payer=payer,
            claimant=claimant,
            share=shown,
        )
        tools.append(el("strong", said, key="share"))
    if isinstance(room, str):
        tools.append(el("small", room, cls="bad grow"))
    elif room.high - room.low <= UNSEEN * room.high:
        only = tr("Only {share} meets the conditions here.", share=capped_share(room.low, cap, 4))
        tools.append(el("small", only, cls="grow"))
    else:
        digits, position = apart(*room), (value - room.low) / (room.high - room.low)
        low, high = share(room.low, digits), share(room.high, digits, down=True)
        # A share on the top of its range must not read as above it.
        if digits == 3 and value <= room.high * (1 + UNSEEN) and shown == share(room.high):
            high = shown
        label = tr("Can be {low} to {high}", low=low, high=high)
        slider = el(
            "input",
            id="slider",
            type="range",
            value=round(100 * min(max(position, 0), 1)),
            aria_valuetext=shown,
            data_range=list(room),
            data_at=list(at),
        )
        tools.append(el("label", el("small", label), slider, cls="grow"))
    if len(pins) > pinned:
        every = {"op": "pin", "on": False, "cells": [list(pin) for pin in pins]}
        label = tr("Unpin all ({count})", count=len(pins))
        tools.append(button(label, cls="link", key="all", data_op=every))
    return tools
