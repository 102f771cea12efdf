"""The left half of the Data tab: the file, its columns, and what became of its rows."""

from collections.abc import Mapping, Sequence
from itertools import islice

from layouts.components.markup import Node, button, el
from layouts.tabs.data.controls import (
    Panel,
    checkbox,
    field,
    listing,
    panel,
    select,
    set_button,
    warnings,
)
from pool_model.fitting import notes
from pool_model.fitting.cells import Ambiguity
from pool_model.fitting.reading import Choices, Reading, RowGroup
from pool_model.formats.tables import Sheet, match_key
from pool_model.formats.text_encoding import CODE_PAGES
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import amount, quote
from pool_model.support.limits import MAX_MEMBERS

# Each role's label, and what it means to have no such column.
_ROLES = {
    "member": (Message("Member"), Message("Choose…")),
    "amount": (Message("Amount"), Message("Choose…")),
    "date": (Message("Date"), Message("No dates")),
    "status": (Message("Filter by"), Message("No filter")),
    "household": (Message("Count households by"), Message("Not counted")),
}
_ASKED = {
    "decimal": Message("Which amount is {cell} on line {line}?"),
    "date_order": Message("Which date is {cell} on line {line}?"),
}
_MOST_LISTED = 100
_BANDS = (2, 3, 4, 5, 8, 10, 20)


def paste_box() -> Panel:
    box = el("textarea", rows=5, spellcheck="false", wrap="off")
    return [
        field(tr("Copy the rows in your spreadsheet, with their header, and paste them here"), box),
        button(tr("Read these rows"), data_claims_do="pasted"),
    ]


def source(name: str, sheets: Sequence[Sheet], sheet: Sheet, encoding: str | None) -> Panel:
    choices = []
    if len(sheets) > 1:
        names = {
            s.name: tr_plural(
                "{name} ({count} row)", "{name} ({count} rows)", len(s.rows), name=s.name
            )
            for s in sheets[:200]
        }
        choices.append(field(tr("Sheet"), select(["open", "sheet"], names, sheet.name)))
    if code_page := encoding or sheet.code_page:
        note = el("small", tr("A guess. Change it if names look wrong."))
        alphabets = {key: name() for key, name in CODE_PAGES.items()}
        choices.append(
            field(tr("Alphabet"), select(["open", "encoding"], alphabets, code_page), note)
        )
    forget = button(tr("Forget these claims"), cls="link", data_claims_do="forget")
    return panel(
        el("p", el("strong", el("bdi", name)), forget, cls="row spread"),
        el("div", *choices, cls="fields") if choices else None,
    )


def columns(
    headers: Sequence[str],
    preview: Sequence[Sequence[str]],
    choices: Choices,
    statuses: Mapping[str, int],
    bands: int | None,
) -> Panel:
    names = {str(index): header for index, header in enumerate(headers)}
    fields = [
        field(
            label(),
            select(
                ["read", "columns", role], {"": none()} | names, str(choices.columns.get(role, ""))
            ),
        )
        for role, (label, none) in _ROLES.items()
    ]
    counts = {"": tr("No bands")} | {str(count): _bands(count) for count in _BANDS}
    fields.append(
        field(tr("Join members into"), select(["read", "bands"], counts, str(bands or "")))
    )
    skipped = set(map(match_key, choices.skip))
    ticks = [
        checkbox(
            el("span", el("bdi", name or tr("Blank")), f" ({amount(count)})"),
            ["read", "statuses", name],
            match_key(name) not in skipped,
        )
        for name, count in statuses.items()
    ]
    return panel(
        el("h2", tr("Check the columns")),
        el("div", *fields, cls="fields"),
        el("fieldset", el("legend", tr("Rows that count")), *ticks, cls="row") if ticks else None,
        _preview(headers, preview, choices.columns),
    )


def _bands(count: int) -> str:
    return tr_plural("{count} band", "{count} bands", count)


def _preview(headers: Sequence[str], rows: Sequence[Sequence[str]], chosen: dict[str, int]) -> Node:
    """The columns in use come first, since the rest may be out of sight."""
    roles = {chosen[role]: label() for role, (label, _) in _ROLES.items() if role in chosen}
    order = [*roles, *(index for index in range(len(headers)) if index not in roles)]
    head = (
        el("th", el("strong", roles[i]) if i in roles else None, el("bdi", headers[i]), scope="col")
        for i in order
    )
    body = (
        el(
            "tr",
            *(
                el("td", "".join(row[i : i + 1]), cls=None if i in roles else "muted")
                for i in order
            ),
        )
        for row in rows
    )
    return listing(tr("The first rows"), head, body)


def rows(reading: Reading, drop_repeats: bool) -> Panel:
    answered = [_question(question) for question in reading.questions if question.answer]
    if len(answered) < len(reading.questions):
        return []
    groups = [_lines(key, notes.REASONS[key](), each) for key, each in reading.left_out.items()]
    repeated = len(reading.left_out.get("repeat", reading.repeats).lines)
    said = tr_plural(
        "{count} row repeats an earlier row exactly.",
        "{count} rows repeat an earlier row exactly.",
        repeated,
    )
    repeats = el(
        "div",
        el("p", said + " " + tr("Real claims can, so repeats count unless you say so.")),
        None if drop_repeats else _lines("repeat", tr("kept, though repeated"), reading.repeats),
        checkbox(tr("Leave out the repeats"), ["read", "drop_repeats"], drop_repeats),
        key="repeats",
    )
    return panel(
        el("h2", notes.rows_used(reading)),
        *groups,
        button(tr("Download the list of rows left out"), cls="link", data_claims_do="left-out")
        if groups
        else None,
        repeats if repeated else None,
        *answered,
        warnings(notes.reading_warnings(reading)),
    )


def _lines(key: str, why: str, group: RowGroup) -> Node:
    items = [
        el("li", tr("Line {line}: {reason}", line=line, reason=notes.reason(key, cell)))
        for line, cell in islice(group.listed(), _MOST_LISTED)
    ]
    if (more := len(group.lines) - len(items)) > 0:
        items.append(el("li", tr_plural("… and {count} more", "… and {count} more", more)))
    title = tr_plural(
        "{count} row: {reason}", "{count} rows: {reason}", len(group.lines), reason=why
    )
    return el("details", el("summary", title), el("ul", *items, cls="scroll", tabindex=0), key=key)


def _question(question: Ambiguity, tag: str = "p") -> Node:
    asked = _ASKED[question.topic](cell=quote(question.cell), line=question.line)
    answers = (
        set_button(meaning, [["read", question.topic, way]], way == question.answer)
        for way, meaning in question.choices.items()
    )
    row = el("div", *answers, cls="row", role="group", aria_label=asked)
    return el("div", el(tag, asked), row, cls="question", key=question.topic)


def unanswered(reading: Reading) -> Panel:
    """Why there are no claims yet."""
    asked = [_question(question, "h2") for question in reading.questions if not question.answer]
    if not asked:
        return problem(notes.rows_used(reading))
    return [
        *asked,
        el("p", tr("The file does not settle it. Your answer goes for the whole column.")),
    ]


def problem(text: str) -> Panel:
    return [el("p", text, cls="callout bad", role="alert")]


def too_many(
    members: int,
    headers: Sequence[str],
    groupings: Sequence[tuple[int, int]],
    chosen: dict[str, int],
) -> Panel:
    keep_households = ["read", "columns", "household", str(chosen["member"])]
    groups = [
        set_button(
            tr_plural(
                "{name} ({count} group)", "{name} ({count} groups)", size, name=headers[index]
            ),
            [["read", "columns", "member", str(index)], keep_households],
        )
        for index, size in groupings
        if index < len(headers)
        and index not in {chosen.get(r) for r in ("member", "amount", "date", "status")}
    ]
    bands = (set_button(_bands(count), [["read", "bands", str(count)]]) for count in (3, 5, 10))
    title = tr(
        "There are {count} members, and a pool holds at most {most}.",
        count=members,
        most=MAX_MEMBERS,
    )
    return panel(
        el("h2", title),
        el("p", tr("Put them in groups. Each of them then counts as one household of its group.")),
        el("fieldset", el("legend", tr("By another column")), *groups[:8], cls="row")
        if groups
        else None,
        el("fieldset", el("legend", tr("In bands of expected loss")), *bands, cls="row"),
    )
