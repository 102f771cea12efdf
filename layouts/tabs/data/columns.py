"""The Data tab's choice of columns, and of the statuses that count."""

from collections.abc import Mapping, Sequence

from layouts.components.markup import Node, el
from layouts.tabs.data.controls import Panel, checkbox, field, listing, panel, select
from layouts.tabs.data.decisions import routine_fields, status_ticks
from pool_model.claims.column_decisions import ROLES
from pool_model.claims.decisions import Choices, Decision
from pool_model.language.messages import Message, tr, tr_plural

_LABELS = {
    "member": Message("Member"),
    "amount": Message("Amount"),
    "date": Message("Date"),
    "reported": Message("Date it came in"),
    "status": Message("Filter by"),
    "kind": Message("Also filter by"),
    "month": Message("Month or quarter"),
    "count": Message("Number of claims"),
    "exposure": Message("Exposure or households"),
    "household": Message("Count households by"),
    "claim": Message("Join lines by claim number"),
    "version": Message("Revision or development"),
    "joined": Message("Date of joining"),
    "left": Message("Date of leaving"),
    "balance": Message("Running balance"),
    "currency": Message("Currency"),
}
_ALWAYS = ("member", "amount", "date", "status")
_BANDS = (2, 3, 4, 5, 8, 10, 20)


def columns(
    headers: Sequence[str],
    preview: Sequence[Sequence[str]],
    choices: Choices,
    in_doubt: Mapping[str, object],
    decisions: Sequence[Decision],
    bands: int | None,
) -> Panel:
    """The panel with a choice of column for each role, above the first rows of the table."""
    names = {str(index): header for index, header in enumerate(headers)}
    shown, folded = list[Node](), list[Node]()
    for role, label in _LABELS.items():
        options, value = {"": ROLES[role][1]()} | names, str(choices.columns.get(role, ""))
        if role in in_doubt:
            options, value = {"?": tr("Choose…")} | options, "?"
        control = field(label(), select(["read", "columns", role], options, value))
        (shown if value or role in _ALWAYS else folded).append(control)
    counts = {"": tr("No bands")} | {str(count): bands_name(count) for count in _BANDS}
    joining = field(tr("Join members into"), select(["read", "bands"], counts, str(bands or "")))
    (shown if bands else folded).append(joining)
    folded[:0] = routine_fields(decisions)
    across = [
        checkbox(el("bdi", header), ["read", "across", str(index)], index in choices.across)
        for index, header in enumerate(headers)
        if index not in choices.columns.values()
        if "amount" not in choices.columns and "amount" not in in_doubt
    ]
    more = el("summary", tr("More choices")), el("div", *folded, cls="fields")
    return panel(
        el("h2", tr("Check the columns")),
        el("div", *shown, cls="fields", key="shown"),
        el("details", *more, key="more"),
        _ticks(tr("Columns of amounts"), across),
        _ticks(tr("Rows that count"), status_ticks(decisions)),
        _preview(headers, preview, choices),
    )


def _ticks(legend: str, boxes: list[Node]) -> Node | None:
    return el("fieldset", el("legend", legend), *boxes, cls="row", key=legend) if boxes else None


def bands_name(count: int) -> str:
    return tr_plural("{count} band", "{count} bands", count)


def _preview(headers: Sequence[str], rows: Sequence[Sequence[str]], choices: Choices) -> Node:
    """The first rows of the table. Columns in use come first, as the rest may be out of sight."""
    chosen = choices.columns
    roles = {chosen[role]: label() for role, label in _LABELS.items() if role in chosen}
    roles |= dict.fromkeys(choices.across, _LABELS["amount"]())
    order = [*roles, *(index for index in range(len(headers)) if index not in roles)]
    head = (
        el("th", el("strong", roles[i]) if i in roles else None, el("bdi", headers[i]), scope="col")
        for i in order
    )

    def cell(row: Sequence[str], index: int) -> Node:
        return el("td", "".join(row[index : index + 1]), cls=None if index in roles else "muted")

    body = (el("tr", *(cell(row, index) for index in order)) for row in rows)
    return listing(tr("The first rows"), head, body)
