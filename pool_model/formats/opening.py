"""Opens whatever a user hands over: a scenario file, a workbook, members or a matrix."""

import codecs
import unicodedata
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, Literal

from pool_model.formats.cells import Cells, ImportLog, is_total, some_of
from pool_model.formats.matrix_table import OTHER_TABLES, looks_like_matrix, read_matrix
from pool_model.formats.member_table import MemberReader, member_header, period_in
from pool_model.formats.scenario_file import read_scenario
from pool_model.formats.tables import is_workbook, match_key, read_tables
from pool_model.formats.workbook.read import read_workbook, settings_sheet
from pool_model.formats.workbook.read_rule import RuleSheet, is_rule_sheet
from pool_model.language.phrases import quote
from pool_model.optimisation.starting import check_room, free_name
from pool_model.scenario.model import Rule, Scenario
from pool_model.scenario.pool import Pool
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_SCENARIO_BYTES, MAX_TEXT

# Well above the largest workbook that Pool Designer writes.
MAX_FILE_BYTES = 25 * 2**20
FILE_TOO_LARGE = (
    f"The file is too large. The limits are {MAX_SCENARIO_BYTES // 2**20} MB for a scenario file "
    f"and {MAX_FILE_BYTES // 2**20} MB for a workbook or a table."
)

_MOST_SHEETS = 50
_MOST_NOTES = 6
_MARKS = codecs.BOM_UTF8 + codecs.BOM_UTF16_LE
_UNKNOWN = (
    "This is not a scenario file, a Pool Designer workbook, a table of members or a matrix. "
    + OTHER_TABLES
)


@dataclass(frozen=True)
class Opened:
    """A scenario in its own right, or the current one with new members or one more rule, last."""

    scenario: Scenario
    kind: Literal["scenario", "members", "matrix"]
    notes: tuple[str, ...] = ()


def open_file(content: bytes, current: Scenario, name: str = "") -> Opened:
    """What a file holds, told by its content. Its `name` names a new pool or rule."""
    if len(content) > MAX_FILE_BYTES:
        raise InputError(FILE_TOO_LARGE)
    if _is_json(content, name):
        return Opened(read_scenario(content), "scenario")
    tables = read_tables(content)
    sheets = [Cells(sheet) for sheet in tables[:_MOST_SHEETS]]
    reading = ImportLog()
    if tables[0].code_page:
        reading.notes.append(
            f"The file is not UTF-8, and was read as {tables[0].code_page}: check the names."
        )
    if settings := settings_sheet(sheets):
        return _opened(read_workbook(sheets, settings, reading), "scenario", reading)

    shown = [cells for cells, sheet in zip(sheets, tables, strict=False) if not sheet.hidden]
    scenario, stem = current, PurePath(name).stem[:MAX_TEXT]
    members = next((cells for cells in shown if member_header(cells) is not None), None)
    if members:
        scenario = _with_members(current, members, stem, reading)
    rest = [cells for cells in shown if cells is not members]
    matrices = [cells for cells in rest if is_rule_sheet(cells) or looks_like_matrix(cells)]
    if not members and not matrices:
        raise InputError(_UNKNOWN)
    for cells in matrices:
        label = cells.name if members or len(matrices) > 1 else stem
        scenario = _with_matrix(scenario, cells, label, reading)
    if unread := [cells.name for cells in rest if cells not in matrices]:
        reading.notes.append(f"Sheets that were not read: {some_of(unread)}.")
    return _opened(scenario, "members" if members else "matrix", reading)


def _is_json(content: bytes, name: str) -> bool:
    start = content[:1000].replace(b"\0", b"").lstrip(_MARKS).lstrip()
    # A damaged scenario file should hear what is wrong with its JSON.
    return start.startswith((b"{", b"[")) or (
        name.lower().endswith(".json") and not is_workbook(content)
    )


def _opened(
    scenario: Scenario, kind: Literal["scenario", "members", "matrix"], reading: ImportLog
) -> Opened:
    notes = list(dict.fromkeys(reading.notes))
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES - 1 :] = [f"There are {len(notes) - _MOST_NOTES + 1} more such notes."]
    return Opened(scenario, kind, tuple(notes))


def _with_members(current: Scenario, cells: Cells, title: str, reading: ImportLog) -> Scenario:
    header, reader, notes = member_header(cells) or 0, MemberReader(reading), reading.notes
    rows = reader.rows(cells, header)
    if len(rows) > 1 and is_total(rows[-1]["name"]):
        notes.append(f"The total in {rows.pop().place()} was left out.")
    columns, data = rows[0].columns, current.to_dict()
    members = reader.members(rows)
    for member in members:
        member["name"] = unicodedata.normalize("NFC", " ".join(member["name"].split()))
        if "reserve" not in columns:
            member["reserve"] = 0.0
    if "reserve" not in columns:
        notes.append("The table has no column “Reserve”, so each starts at about one mean claim.")
    if "count" not in columns:
        notes.append("The table has no column “Households”, so each row is 1 household.")
    if "family" not in columns:
        families = " or ".join(dict.fromkeys(member["severity"]["family"] for member in members))
        notes.append(f"The table has no column “Claim sizes”, so they are taken as {families}.")
    period = period_in(cells.at(header, columns["claim_rate"]))
    if period and period not in {"period", current.period.lower()}:
        data["period"] = period
        notes.append(f"The period is now {quote(period)}, as in the table.")
    if "shock_exposure" not in columns and data.pop("common_shock", None):
        notes.append("The table has no column “Shock exposure”, so there is no common shock.")

    old = {match_key(member.name): index for index, member in enumerate(current.members)}
    order = [old.get(match_key(member["name"]), -1) for member in members]
    same = sorted(order) == list(range(len(current.members)))
    rules = [_reordered(rule, order) for rule in current.rules if same] or [
        {"name": rule.name, "kind": rule.kind} for rule in current.rules if rule.matrix is None
    ]
    if not same and (lost := [rule.name for rule in current.rules if rule.matrix]):
        notes.append(f"Typed rules for the earlier members were left out: {some_of(lost)}.")
    rules = rules or [{"name": "Mean-proportional", "kind": "mean_proportional"}]
    title = current.title if same else title
    if not same:
        # A new pool. What was noted about the old one's records is not about these.
        data = {key: data[key] for key in data if key not in {"notes", "periods_seen"}}
        data["baseline"] = "group"
    data |= {"title": title, "members": members, "rules": rules}
    if "reserve" not in columns:
        for member, checked in zip(members, reading.finish(data).members, strict=True):
            member["reserve"] = float(f"{checked.severity.claim_mean:.2g}")
    return reading.finish(data)


def _reordered(rule: Rule, order: list[int]) -> dict[str, Any]:
    pins = [[order.index(member) for member in pin] for pin in rule.pinned]
    matrix = rule.matrix and [[rule.matrix[row][column] for column in order] for row in order]
    return {"name": rule.name, "kind": rule.kind, "matrix": matrix, "pinned": pins}


def _with_matrix(current: Scenario, cells: Cells, label: str, reading: ImportLog) -> Scenario:
    index, data = len(current.rules), current.to_dict()
    check_room(current)
    if is_rule_sheet(cells):
        rule = RuleSheet(cells, Pool(current), reading).read(index)
    else:
        names = [member.name for member in current.members]
        matrix = read_matrix(cells, names, reading, ("rules", index, "matrix"))
        rule = {"name": label, "kind": "matrix", "matrix": matrix}
    rule["name"] = free_name(current, rule["name"].strip() or "Opened matrix")
    return reading.finish(data | {"rules": [*data["rules"], rule]})
