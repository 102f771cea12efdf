"""The left half of the Data tab: the file, its columns, and what became of its rows."""

from collections.abc import Mapping, Sequence
from itertools import islice

from layouts.components.markup import Node, button, el
from layouts.tabs.data.controls import field, listing, present, select, setter, tick, warnings
from pool_model.fitting import notes
from pool_model.fitting.cells import Question
from pool_model.fitting.reading import Choices, Reading, Rows
from pool_model.formats.tables import Sheet, match_key
from pool_model.formats.text_encoding import CODE_PAGES
from pool_model.language.phrases import counted
from pool_model.support.limits import MAX_MEMBERS

Panel = list[Node | str]
# Each role's label, and what it means to have no such column.
_ROLES = {
    "member": ("Member", "Choose…"),
    "amount": ("Amount", "Choose…"),
    "date": ("Date", "No dates"),
    "status": ("Filter by", "No filter"),
    "household": ("Count households by", "Not counted"),
}
_ASKED = {"decimal": "Which amount is", "date_order": "Which date is"}
_MOST_LISTED = 100
_BANDS = (2, 3, 4, 5, 8, 10, 20)


def paste_box() -> Panel:
    box = el("textarea", rows=5, spellcheck="false", wrap="off")
    return [
        field("Copy the rows in your spreadsheet, with their header, and paste them here", box),
        button("Read these rows", data_claims_do="pasted"),
    ]


def source(name: str, sheets: Sequence[Sheet], sheet: Sheet, encoding: str | None) -> Panel:
    choices = []
    if len(sheets) > 1:
        names = {s.name: f"{s.name} ({counted(len(s.rows), 'row')})" for s in sheets[:200]}
        choices.append(field("Sheet", select(["open", "sheet"], names, sheet.name)))
    if code_page := encoding or sheet.code_page:
        note = el("small", "A guess. Change it if names look wrong.")
        choices.append(field("Alphabet", select(["open", "encoding"], CODE_PAGES, code_page), note))
    forget = button("Forget these claims", cls="link", data_claims_do="forget")
    return present(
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
            label,
            select(
                ["read", "columns", role], {"": none} | names, str(choices.columns.get(role, ""))
            ),
        )
        for role, (label, none) in _ROLES.items()
    ]
    counts = {"": "No bands"} | {str(count): f"{count} bands" for count in _BANDS}
    fields.append(field("Join members into", select(["read", "bands"], counts, str(bands or ""))))
    skipped = set(map(match_key, choices.skip))
    ticks = [
        tick(
            el("span", el("bdi", name or "Blank"), f" ({count:,})"),
            ["read", "statuses", name],
            match_key(name) not in skipped,
        )
        for name, count in statuses.items()
    ]
    return present(
        el("h2", "Check the columns"),
        el("div", *fields, cls="fields"),
        el("fieldset", el("legend", "Rows that count"), *ticks, cls="row") if ticks else None,
        _preview(headers, preview, choices.columns),
    )


def _preview(headers: Sequence[str], rows: Sequence[Sequence[str]], chosen: dict[str, int]) -> Node:
    """The columns in use come first, since the rest may be out of sight."""
    roles = {chosen[role]: label for role, (label, _) in _ROLES.items() if role in chosen}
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
    return listing("The first rows", head, body)


def rows(reading: Reading, drop_repeats: bool) -> Panel:
    answered = [_question(question) for question in reading.questions if question.answer]
    if len(answered) < len(reading.questions):
        return []
    groups = [_lines(key, notes.REASONS[key], each) for key, each in reading.left_out.items()]
    repeated = len(reading.left_out.get("repeat", reading.repeats).lines)
    repeats = el(
        "div",
        el("p", f"{notes.repeats(repeated)}. Real claims can, so repeats count unless you say so."),
        None if drop_repeats else _lines("repeat", "kept, though repeated", reading.repeats),
        tick("Leave out the repeats", ["read", "drop_repeats"], drop_repeats),
        key="repeats",
    )
    return present(
        el("h2", notes.account(reading)),
        *groups,
        button("Download the list of rows left out", cls="link", data_claims_do="left-out")
        if groups
        else None,
        repeats if repeated else None,
        *answered,
        warnings(notes.reading_warnings(reading)),
    )


def _lines(key: str, why: str, group: Rows) -> Node:
    items = [
        el("li", f"Line {line:,}: {notes.reason(key, cell)}")
        for line, cell in islice(group.listed(), _MOST_LISTED)
    ]
    if (more := len(group.lines) - len(items)) > 0:
        items.append(el("li", f"… and {more:,} more"))
    summary = el("summary", f"{counted(len(group.lines), 'row')}: {why}")
    return el("details", summary, el("ul", *items, cls="scroll", tabindex=0), key=why)


def _question(question: Question, tag: str = "p") -> Node:
    asked = f"{_ASKED[question.topic]} “{question.cell}” on line {question.line:,}?"
    answers = (
        setter(meaning, [["read", question.topic, way]], way == question.answer)
        for way, meaning in question.choices.items()
    )
    row = el("div", *answers, cls="row", role="group", aria_label=asked)
    return el("div", el(tag, asked), row, cls="question", key=question.topic)


def unanswered(reading: Reading) -> Panel:
    """Why there are no claims yet."""
    asked = [_question(question, "h2") for question in reading.questions if not question.answer]
    if not asked:
        return problem(notes.account(reading))
    return [*asked, el("p", "The file does not settle it. Your answer goes for the whole column.")]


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
        setter(
            f"{headers[index]} ({size} groups)",
            [["read", "columns", "member", str(index)], keep_households],
        )
        for index, size in groupings
        if index < len(headers)
        and index not in {chosen.get(r) for r in ("member", "amount", "date", "status")}
    ]
    bands = (setter(f"{count} bands", [["read", "bands", str(count)]]) for count in (3, 5, 10))
    return present(
        el("h2", f"There are {members:,} members, and a pool holds at most {MAX_MEMBERS}."),
        el("p", "Put them in groups. Each of them then counts as one household of its group."),
        el("fieldset", el("legend", "By another column"), *groups[:8], cls="row")
        if groups
        else None,
        el("fieldset", el("legend", "In bands of expected loss"), *bands, cls="row"),
    )
