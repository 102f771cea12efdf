"""The left half of the Data tab: the file, and what became of its rows."""

from collections.abc import Sequence
from itertools import islice

from layouts.components.markup import Node, button, el
from layouts.tabs.data.columns import bands_name
from layouts.tabs.data.controls import (
    Panel,
    checkbox,
    field,
    panel,
    select,
    set_button,
    warnings,
)
from pool_model.fitting import notes
from pool_model.fitting.account import Reading, RowGroup
from pool_model.fitting.cells import Ambiguity
from pool_model.fitting.options import ANSWERS
from pool_model.fitting.sheets import OpenedTable
from pool_model.fitting.table import MAX_SHEETS, ClaimsTable
from pool_model.formats.tables import Sheet, cell_text
from pool_model.formats.text_encoding import CODE_PAGES
from pool_model.language.messages import tr, tr_plural
from pool_model.support.limits import MAX_MEMBERS

_MOST_LISTED = 100
_MOST_HEADER_LINES = 30


def paste_box() -> Panel:
    box = el("textarea", rows=5, spellcheck="false", wrap="off")
    return [
        field(tr("Copy the rows in your spreadsheet, with their header, and paste them here"), box),
        button(tr("Read these rows"), data_claims_do="pasted"),
    ]


def source(name: str, sheets: Sequence[Sheet], opened: OpenedTable, encoding: str | None) -> Panel:
    choices, sheet = [], opened.sheet
    if len(sheets) > 1:
        names = {"": tr("All sheets that are alike")} | {
            s.name: tr_plural(
                "{name} ({count} row)", "{name} ({count} rows)", len(s.rows), name=s.name
            )
            for s in sheets[:MAX_SHEETS]
        }
        shown = "" if len(opened.read) > 1 else sheet.name
        choices.append(field(tr("Sheet"), select(["open", "sheet"], names, shown)))
    lines = {"0": tr("No header")} | {
        str(line): tr("Line {line}: {text}", line=line, text=" ".join(map(cell_text, row[:9]))[:50])
        for line, row in zip(sheet.lines[:_MOST_HEADER_LINES], sheet.rows, strict=False)
    }
    header = str(opened.table.header_line)
    lines.setdefault(header, tr("Line {line}: {text}", line=header, text="…"))
    choices.append(field(tr("Header"), select(["open", "header"], lines, header)))
    if code_page := encoding or sheet.code_page:
        note = el("small", tr("A guess. Change it if names look wrong."))
        alphabets = {key: name() for key, name in CODE_PAGES.items()}
        choices.append(
            field(tr("Alphabet"), select(["open", "encoding"], alphabets, code_page), note)
        )
    forget = button(tr("Forget these claims"), cls="link", data_claims_do="forget")
    return panel(
        el("p", el("strong", el("bdi", name)), forget, cls="row spread"),
        el("div", *choices, cls="fields"),
        el("p", " ".join(opened.notes)) if opened.notes else None,
    )


def rows(reading: Reading, drop_repeats: bool) -> Panel:
    table = reading.table
    answered = [_question(each, table) for each in reading.questions if each.answer]
    if len(answered) < len(reading.questions):
        return []
    groups = [_lines(key, notes.REASONS[key](), each, table) for key, each in reading.left_out]
    repeated = len(dict(reading.left_out).get("repeat", reading.repeats).lines)
    said = tr_plural(
        "{count} row repeats an earlier row exactly.",
        "{count} rows repeat an earlier row exactly.",
        repeated,
    )
    repeats = el(
        "div",
        el("p", said + " " + tr("Real claims can, so repeats count unless you say so.")),
        None
        if drop_repeats
        else _lines("repeat", tr("kept, though repeated"), reading.repeats, table),
        checkbox(tr("Leave out the repeats"), ["read", "drop_repeats"], drop_repeats),
        key="repeats",
    )
    return panel(
        el("h2", notes.rows_used(reading)),
        *(el("p", sentence) for sentence in notes.how_read(reading)),
        *groups,
        button(tr("Download the list of rows left out"), cls="link", data_claims_do="left-out")
        if groups
        else None,
        repeats if repeated else None,
        *answered,
        warnings(notes.reading_warnings(reading)),
    )


def _lines(key: str, why: str, group: RowGroup, table: ClaimsTable) -> Node:
    items = [
        el(
            "li",
            tr(
                "Line {line}: {reason}",
                line=table.line_name(line),
                reason=notes.reason(key, cell, table),
            ),
        )
        for line, cell in islice(group.listed(), _MOST_LISTED)
    ]
    if (more := len(group.lines) - len(items)) > 0:
        items.append(el("li", tr_plural("… and {count} more", "… and {count} more", more)))
    title = tr_plural(
        "{count} row: {reason}", "{count} rows: {reason}", len(group.lines), reason=why
    )
    listed = el("ul", *items, cls="scroll", tabindex=0)
    return el("details", el("summary", title), listed, key=f"{key} {group.lines[:1]}")


def _question(question: Ambiguity, table: ClaimsTable, tag: str = "p") -> Node:
    def change(way: str) -> list[object]:
        if question.topic == "keep":
            return ["read", "statuses", question.cell, way == "yes"]
        return ["read", *["answers"] * (question.topic in ANSWERS), question.topic, way]

    asked = notes.question(question, table)
    answers = (
        set_button(meaning, [change(way)], way == question.answer)
        for way, meaning in question.choices.items()
    )
    row = el("div", *answers, cls="row", role="group", aria_label=asked)
    return el("div", el(tag, asked), row, cls="question", key=f"{question.topic} {question.line}")


def unanswered(reading: Reading) -> Panel:
    """Why there are no claims yet."""
    asked = [_question(each, reading.table, "h2") for each in reading.questions if not each.answer]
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
    keep_households = ["read", "columns", "household", str(chosen.get("member", ""))]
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
    bands = (set_button(bands_name(count), [["read", "bands", str(count)]]) for count in (3, 5, 10))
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
