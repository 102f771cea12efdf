"""The members sheet."""

from typing import Any

from layouts.components.markup import Node, el
from layouts.tabs.design.fields import exact, label_of
from layouts.tabs.design.picture import small_pictures
from pool_model.editing.draft import Draft, key_of
from pool_model.editing.paste import member_fields
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount
from pool_model.reporting.terms import FAMILY_NAMES
from pool_model.severity.base import Severity

Cell = dict[str, Any]
_HELP = {
    "name": Message("One household, or a group of like households"),
    "count": Message("Like households in this row. Every amount in the row is for one household."),
    "claim_rate": Message("How many claims a household makes on average (claim rate, λ)"),
    "severity/claim_mean": Message("The average amount paid on a claim (b)"),
    "severity/family": Message("How claims vary round their mean (severity, Y). Click to change."),
    "reserve": Message("What a household starts with (initial surplus, κ)"),
    "contribution": (
        Message(
            "What a household is asked to pay each period (premium). Left empty, it covers "
            "expected claims, the safety loading and any costs, and is shown in grey."
        )
    ),
    "shock_exposure": Message("What a household loses in an average common shock (e)"),
    "subsidy": Message("Outside money for one household in each period"),
}
_WIDTHS = {
    "count": 76,
    "severity/family": 108,
    "reserve": 56,
    "contribution": 80,
    "shock_exposure": 62,
}


def members_sheet(draft: Draft) -> dict[str, Any]:
    fields = member_fields(draft)
    pictures = small_pictures([member.severity for member in draft.scenario.members])
    rows = [_row(draft, index, fields, picture) for index, picture in enumerate(pictures)]
    columns: list[dict[str, Any]] = []
    for index, name in enumerate(fields):
        is_text = name in {"name", "severity/family"}
        longest = 0 if is_text else max(len(row[index]["content"][0]) for row in rows)
        columns.append(
            {
                "colId": str(index),
                "headerName": label_of(draft, name),
                "headerTooltip": _HELP[name](),
                "headerClass": "" if is_text else "ag-right-aligned-header",
                "minWidth": max(_WIDTHS.get(name, 50), min(12 + 8.5 * longest, 170)),
                "flex": 1,
            }
        )
    columns[0] |= {"flex": None, "width": name_width(draft), "pinned": "left"}
    remove = {"colId": str(len(fields)), "headerName": tr("Remove"), "headerClass": "unseen"}
    return {"columns": [*columns, remove | {"width": 24, "minWidth": 24}], "rows": rows}


def name_width(draft: Draft) -> float:
    longest = max(len(member.name) for member in draft.scenario.members)
    return min(max(14 + 8.4 * longest, 84), 128)


def _row(draft: Draft, index: int, fields: list[str], picture: Node) -> list[Cell]:
    member = draft.scenario.members[index]
    severity = member.severity
    numbers = {"severity/claim_mean": severity.claim_mean}
    cells = []
    for name in fields:
        key = key_of("members", index, name)
        cell: Cell = {"key": key, "classes": []}
        if name == "name":
            cell |= {"text": member.name, "content": [el("bdi", member.name)], "tip": member.name}
        elif name == "severity/family":
            cell |= _sizes_cell(severity, picture) | {"dialog": {"kind": "sizes", "member": index}}
        else:
            value = numbers[name] if name in numbers else getattr(member, name)
            shown = amount(draft.pool.contribution[index]) if value is None else amount(value, 4)
            cell |= {"text": exact(value), "content": [shown], "classes": ["number"]}
            cell["classes"] += ["derived"] if value is None else []
        if key in draft.filled:
            cell["tip"] = tr("Filled in for you, as your table did not give it. Type your own.")
            cell["classes"] += ["filled-in"]
        if key in draft.reasons:
            text = draft.entries[key]
            cell |= {"text": text, "content": [text[:40]], "tip": str(draft.reasons[key])}
            cell["classes"] += ["bad-entry"]
        cells.append(cell)
    remove = tr("Remove {member}", member=member.name)
    sign = el("span", "×", role="img", aria_label=remove)
    op = {"op": "remove_member", "index": index}
    return [*cells, {"content": [sign], "op": op, "tip": remove, "classes": ["action"]}]


def _sizes_cell(severity: Severity, picture: Node) -> Cell:
    name = FAMILY_NAMES[severity.family]()
    shape = exact(getattr(severity, "cv", getattr(severity, "shape", None)))
    cover = []
    if severity.deductible:
        cover.append(tr("deductible {amount}", amount=amount(severity.deductible, 6)))
    if severity.limit:
        cover.append(tr("limit {amount}", amount=amount(severity.limit, 6)))
    return {
        # This is copied and pasted back, so it names the family as files do, in any language.
        "text": f"{severity.family.capitalize()} {shape}".strip(),
        "content": [picture, el("span", name + ("*" if cover else ""))],
        "tip": ", ".join([f"{name} {shape}".strip(), *cover]),
        "classes": ["action", "sizes"],
    }
