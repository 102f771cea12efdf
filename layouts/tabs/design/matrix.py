"""The matrix sheet with its margins, the rules above it, and the tools for one cell."""

from typing import Any

import numpy as np

from layouts.components.markup import Node, button, el
from layouts.components.parts import rule_choices
from layouts.tabs.design.members import Cell, name_width
from pool_model.editing.draft import Draft
from pool_model.evaluation.conditions import Check, status_of
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount, apart, period_word, share
from pool_model.optimisation.pins import Range
from pool_model.reporting.faults import STATUS_SIGNS, TONES, fault
from pool_model.support.arrays import Floats

# A cell's flags are the bits of one character, which keeps 40,000 cells small.
_FLAGS = ("over-capacity", "nearly", "pinned", "moved", "own")
_CLASSES = [
    ["share", *(name for bit, name in enumerate(_FLAGS) if code >> bit & 1)]
    for code in range(2 ** len(_FLAGS))
]
_CLAIMANT_CLASS = "ag-right-aligned-header claimant"  # untranslated: a style
_IN_SIGHT = 5
_MARGINS = {
    "fairness": (
        Message("Pays, of own losses"),
        Message("What the member pays a {period}, against what they claim"),
    ),
    "shock_exposure": (
        Message("In a shock, of own"),
        Message("What the member pays in a common shock, against what they lose"),
    ),
}
_FAIR_PART = (
    Message("Pays, of fair part"),
    Message("What the member pays a {period}, against their part of all claims"),
)


def matrix_sheet(draft: Draft, matrix: Floats, checks: dict[str, Check]) -> dict[str, Any]:
    pool, names = draft.pool, [member.name for member in draft.scenario.members]
    margins = [name for name in _MARGINS if name in checks]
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
    side = {"colId": "-1", "headerName": tr("Share paid by"), "pinned": "left"}
    columns: list[dict[str, Any]] = [side | {"width": name_width(draft)}]
    number = {"headerClass": "ag-right-aligned-header"}
    for index, name in enumerate(names):
        head = {
            "headerName": name,
            "headerTooltip": tr("When the claim comes from {member}", member=name),
        }
        claimant = {"headerClass": _CLAIMANT_CLASS, "wrapHeaderText": False}
        # A few members must all be in sight, even if that cuts their names short.
        least = min(max(12 + 7.8 * len(name), 74), 104) if len(names) > _IN_SIGHT else 74
        columns.append({"colId": str(index), "minWidth": least, "flex": 1} | head | claimant)
    period, by_income = (
        period_word(draft.scenario.period),
        draft.scenario.fair_to == "contributions",
    )
    for index, margin in enumerate(margins):
        title, tip = _FAIR_PART if by_income else _MARGINS[margin]
        longest = max(row[index + 1]["letters"] for row in rows)
        head = {"headerName": title(), "headerTooltip": tip(period=period)}
        size = {"width": min(max(16 + 8.6 * longest, 84), 170), "pinned": "right"}
        columns.append({"colId": str(len(names) + index)} | head | number | size)
    return {
        "columns": columns,
        "margins": rows,
        "footer": [{"content": [tr("Claim paid")], "classes": ["derived"]}, *totals],
        # A typed matrix is in the draft already. A ceiling is room[row] / claims[column].
        "shares": None if draft.scenario.rules[draft.rule].matrix else matrix.tolist(),
        "room": pool.capacity.tolist(),
        "claims": pool.mean_claim.tolist(),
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


def _margin(draft: Draft, condition: str, check: Check, index: int) -> Cell:
    actual, required = check.actual[index], check.required[index]
    status, digits = status_of(check.gap[index]), apart(actual, required)
    # Translators: this stands under what a member pays, and gives what they should pay.
    lines = [amount(actual, digits), " " + tr("of {amount}", amount=amount(required, digits))]
    if condition == "full_allocation":
        lines = [share(actual, digits), ""]
    cell: Cell = {
        "content": [el("span", f"{STATUS_SIGNS[status]} {lines[0]}"), el("small", lines[1])],
        "classes": ["margin", TONES[status]],
        "letters": len(lines[0]) + 2,
    }
    if status != "holds":
        found = fault(draft.pool, condition, check, (index,))
        cell["tip"] = f"{found.what} {found.mend}"
    return cell


def rule_pills(draft: Draft) -> list[Node]:
    return [
        *rule_choices(draft.scenario, draft.rule),
        button(tr("+ Rule"), cls="pill", key="add", data_dialog={"kind": "add_rule"}),
        button(tr("Rename or remove"), cls="link push", key="edit", data_dialog={"kind": "rules"}),
    ]


def no_cell() -> list[Node]:
    return [
        el("small", tr("Type 25%, 0.25 or 1/4, or paste a block. Choose a cell to see its range."))
    ]


def cell_tools(draft: Draft, at: tuple[int, int], value: float, room: Range | str) -> list[Node]:
    """The cell's pin, and its range with a slider; or the reason that it has no range."""
    pins = draft.scenario.rules[draft.rule].pinned
    pinned = at in pins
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
    if isinstance(room, str):
        tools.append(el("small", room, cls="bad grow"))
    elif room.high - room.low <= 1e-9 * room.high:
        only = tr("Only {share} meets the conditions here.", share=share(room.low, 4))
        tools.append(el("small", only, cls="grow"))
    else:
        digits, position = apart(*room), (value - room.low) / (room.high - room.low)
        low, high = share(room.low, digits), share(room.high, digits, down=True)
        label = tr("Can be {low} to {high}", low=low, high=high)
        slider = el(
            "input",
            id="slider",
            type="range",
            value=round(100 * min(max(position, 0), 1)),
            aria_valuetext=share(value),
            data_range=list(room),
            data_at=list(at),
        )
        tools.append(el("label", el("small", label), slider, cls="grow"))
    if len(pins) > pinned:
        every = {"op": "pin", "on": False, "cells": [list(pin) for pin in pins]}
        label = tr("Unpin all ({count})", count=len(pins))
        tools.append(button(label, cls="link", key="all", data_op=every))
    return tools
