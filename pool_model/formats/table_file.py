"""Opens a spreadsheet or CSV file as a pool: our own workbook, a table of members or a matrix."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath
from typing import Any, Literal

from pool_model.formats.cells import Cells, ImportLog, some_of
from pool_model.formats.matrix_table import OtherTableError, looks_like_matrix, read_matrix
from pool_model.formats.member_table import MemberReader
from pool_model.formats.workbook.read import read_workbook, settings_sheet
from pool_model.formats.workbook.read_rule import RuleSheet, is_rule_sheet
from pool_model.language import Message, tr, tr_plural
from pool_model.language.phrases import joined, period_word, quote, share
from pool_model.language.units import period_named
from pool_model.optimisation.starting import check_room, free_name
from pool_model.scenario.columns import HEADINGS
from pool_model.scenario.defaults import GUESS_ERROR, new_pool, new_rule
from pool_model.scenario.model import Rule, Scenario
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate
from pool_model.support.errors import InputError, Path
from pool_model.support.limits import (
    MAX_FILE_BYTES,
    MAX_MEMBERS,
    MAX_NOTES,
    MAX_SCENARIO_BYTES,
    MAX_TEXT,
)
from pool_model.tables.header import find_member_header
from pool_model.tables.headings import read_heading
from pool_model.tables.member_columns import UnsettledColumns, member_columns, rate_period
from pool_model.tables.read import read_tables
from pool_model.tables.sheet import match_key

FILE_TOO_LARGE = partial(
    Message(
        "The file is too large. The limits are {scenario} MB for a scenario file "
        "and {table} MB for a workbook or a table."
    ),
    scenario=MAX_SCENARIO_BYTES // 2**20,
    table=MAX_FILE_BYTES // 2**20,
)
_UNKNOWN = Message(
    "This is not a scenario file, a Pool Designer workbook, a table of members or a matrix."
)
_ONLY_A_MATRIX = Message(
    "This looks like a matrix of shares, which is no pool without its members."
)

_USUAL = ("count", "claim_rate", "mean", "reserve", "contribution")
_IF_LEFT_OUT = {
    "reserve": Message(
        "The table has no column “Reserve”, so each starts at about one mean claim."
    ),
    "count": Message("The table has no column “Households”, so each row is 1 household."),
    "family": Message("The table has no column “Claim sizes”, so they are taken as {families}."),
}
_MOST_SHEETS = 50
_MOST_NOTES = 8
_Keys = Sequence[str | None]
_Kind = Literal["scenario", "members", "matrix"]


@dataclass(frozen=True)
class Opened:
    """What opening a file gave.

    Attributes:
        scenario: The pool to go on with.
        kind: What the file held. "members" replace those of the current pool, and a "matrix"
            becomes its last rule.
        notes: What the user should know of how the file was read.
        filled: The paths of the values that the file left out, and that were made up for it.
    """

    scenario: Scenario
    kind: _Kind
    notes: tuple[str, ...] = ()
    filled: tuple[Path, ...] = ()


def check_size(content: bytes) -> None:
    if len(content) > MAX_FILE_BYTES:
        raise InputError(FILE_TOO_LARGE())


def open_tables(content: bytes, current: Scenario, name: str, keys: _Keys | None) -> Opened:
    """A workbook's own pool, or the `current` one with the file's members or matrix."""
    scenario, kind, log = _read(content, current, name, keys)
    return Opened(scenario, kind, _shortened(log.notes, _MOST_NOTES), tuple(log.filled))


def open_as_new_pool(content: bytes, name: str) -> Scenario:
    """What a file holds when no pool is open. Whatever was assumed joins the scenario's notes."""
    scenario, kind, log = _read(content, None, name, None)
    if kind == "scenario":
        # The file's own notes all stay, so the notices take only the room that is left.
        room = MAX_NOTES - len(scenario.notes)
        told = _shortened([note for note in log.notes if note not in scenario.notes], max(room, 1))
        return scenario.replace(notes=(*scenario.notes, *told[:room])) if told else scenario
    settings = tr(
        "The table has no settings, so the safety loading is taken as {loading}, the acceptable "
        "risk as {risk} and the period as {period}. Alone means one household.",
        loading=share(scenario.loading),
        risk=share(scenario.target_risk),
        period=quote(period_word(scenario.period)),
    )
    told = _shortened([settings, *log.notes], MAX_NOTES)
    return scenario.replace(title=_stem(name), baseline="household", notes=told)


def _read(
    content: bytes, current: Scenario | None, name: str, keys: _Keys | None
) -> tuple[Scenario, _Kind, ImportLog]:
    check_size(content)
    tables = read_tables(content)
    sheets = [Cells(sheet) for sheet in tables[:_MOST_SHEETS]]
    log = ImportLog()
    if guess := tables[0].code_page:
        note = tr(
            "The file is not UTF-8, and was read as {encoding}: check the names.", encoding=guess
        )
        log.notes.append(note)
    log.notes += [note for sheet in tables if not sheet.hidden for note in sheet.notes]
    if settings := settings_sheet(sheets):
        return read_workbook(sheets, settings, log), "scenario", log

    shown = [cells for cells, sheet in zip(sheets, tables, strict=False) if not sheet.hidden]
    scenario, stem = current or validate(new_pool()), _stem(name)
    headers = ((cells, find_member_header(cells.rows)) for cells in shown)
    members, header = next(((c, index) for c, index in headers if index is not None), (None, 0))
    if members:
        keys = _settled_keys(members, header, current is not None) if keys is None else keys
        scenario = _with_members(scenario, members, header, keys, stem, log)
    rest = [cells for cells in shown if cells is not members]
    names = [member.name for member in scenario.members]
    matrices = [cells for cells in rest if is_rule_sheet(cells) or looks_like_matrix(cells, names)]
    if not members and not (matrices and current):
        raise OtherTableError(_ONLY_A_MATRIX() if matrices else _UNKNOWN())
    for cells in matrices:
        label = cells.name if members or len(matrices) > 1 else stem
        scenario = _with_matrix(scenario, cells, label, log)
    if unread := [cells.name for cells in rest if cells not in matrices]:
        log.notes.append(tr("Sheets that were not read: {names}.", names=some_of(unread)))
    return scenario, "members" if members else "matrix", log


def _stem(name: str) -> str:
    return PurePath(name).stem[:MAX_TEXT]


def _shortened(notes: list[str], most: int) -> tuple[str, ...]:
    """At most so many notes, with no repeats. The last then counts those left out."""
    notes = list(dict.fromkeys(notes))
    if len(notes) > most:
        rest = len(notes) - most + 1
        more = tr_plural(
            "There is {count} more such note.", "There are {count} more such notes.", rest
        )
        notes[most - 1 :] = [more]
    return tuple(notes)


def _settled_keys(cells: Cells, header: int, can_ask: bool) -> list[str | None]:
    """The key of each column. Raises UnsettledColumns if one is doubtful.

    With nobody to ask, an unknown column is passed over if no usual figure is missing.
    """
    cells.check_width(header)
    rows = cells.rows[header : header + MAX_MEMBERS + 2]
    columns = member_columns(rows)
    missing = [key for key in _USUAL if key not in columns.keys]
    if columns.doubtful and (can_ask or missing or any(columns.keys[i] for i in columns.doubtful)):
        cause = tr(
            "It is not clear what the table of members has under {names}. Give it a heading such "
            "as {headings}, or remove it. The page’s Open lets you choose.",
            names=some_of(rows[0][index] for index in columns.doubtful),
            headings=joined([quote(HEADINGS[key]) for key in missing or _USUAL], "or"),
        )
        raise UnsettledColumns(cause, rows, columns)
    return columns.keys


def _with_members(
    current: Scenario, cells: Cells, header: int, keys: _Keys, title: str, log: ImportLog
) -> Scenario:
    """The current pool with the members of this table. Typed rules stay if the names do."""
    reader, notes, data = MemberReader(log), log.notes, current.to_dict()
    keys = [*keys, *[None] * cells.width][: cells.width]
    if lacking := [HEADINGS[key] for key in ("name", "claim_rate") if key not in keys]:
        cause = tr(
            "The table of members has no column {names}. Add it, or paste the table into Members.",
            names=joined(list(map(quote, lacking)), "or"),
        )
        raise InputError(cause)
    rows = reader.rows(cells, header, keys)
    columns = rows[0].columns
    rate = cells.at(header, columns["claim_rate"])
    named = read_heading(rate).period
    period = named or rate_period(rate)
    # Figures are converted to the pool's period, if the lengths of both are known.
    converts = named and period_named(current.period)
    if period and not converts and period not in {"period", "household", current.period.lower()}:
        data["period"] = period
        data.pop("horizon", None)  # It was counted in the old periods.
        word = quote(period_word(period))
        notes.append(tr("The period is now {period}, as in the table.", period=word))
    elif not current.period and any(read_heading(cell).period for cell in cells.rows[header]):
        data["period"] = "year"
    members = reader.members(rows, data.get("period", ""))
    left_out = [key for key in ("reserve", "count") if key not in columns]
    for index, member in enumerate(members):
        member["name"] = unicodedata.normalize("NFC", " ".join(member["name"].split()))
        log.filled += [("members", index, key) for key in left_out]
    families = joined(list(dict.fromkeys(member["severity"]["family"] for member in members)), "or")
    notes += [note(families=families) for key, note in _IF_LEFT_OUT.items() if key not in columns]
    if "shock_exposure" not in columns and data.pop("common_shock", None):
        notes.append(tr("The table has no column “Shock exposure”, so there is no common shock."))

    old = {match_key(member.name): index for index, member in enumerate(current.members)}
    order = [old.get(match_key(member["name"]), -1) for member in members]
    same = sorted(order) == list(range(len(current.members)))
    rules = [_reordered(current, rule, order) for rule in current.rules if same] or [
        _computed(rule) for rule in current.rules if rule.matrix is None
    ]
    if not same and (lost := [rule.name for rule in current.rules if rule.matrix]):
        notes.append(
            tr("Typed rules for the earlier members were left out: {names}.", names=some_of(lost))
        )
    if not same:
        # A new pool. What was noted about the old one's records is not about these.
        data = {key: data[key] for key in data if key not in {"notes", "periods_seen"}}
        data |= {"title": title, "baseline": "group"}
    if "claims_seen" not in columns:
        data.pop("periods_seen", None)
        if not same or any(member.claims_seen is not None for member in current.members):
            data.setdefault("guess_error", GUESS_ERROR)
    data |= {"members": members, "rules": rules or [new_rule()]}
    if "reserve" not in columns:
        # The mean claims are known only once the members are checked.
        pool = log.finish(data | {"members": [member | {"reserve": 0.0} for member in members]})
        for member, checked in zip(members, pool.members, strict=True):
            member["reserve"] = float(f"{checked.severity.claim_mean:.2g}")
    return log.finish(data)


def _computed(rule: Rule) -> dict[str, Any]:
    """What holds of a rule whoever the members are."""
    return {"name": rule.name, "kind": rule.kind, "retention": rule.retention}


def _reordered(current: Scenario, rule: Rule, order: list[int]) -> dict[str, Any]:
    """The rule for the same members in a new `order`, which has the old index of each."""
    pins = [[order.index(member) for member in pin] for pin in rule.pinned]
    if not (rule.matrix or pins):
        return _computed(rule)
    # A computed rule with a pin becomes a typed one, or the new figures would move the pin.
    name = rule.name if rule.matrix else free_name(current, tr("{name} (edited)", name=rule.name))
    matrix = Pool(current).matrix(rule)[order][:, order].tolist()
    return _computed(rule) | {"name": name, "kind": "matrix", "matrix": matrix, "pinned": pins}


def _with_matrix(current: Scenario, cells: Cells, label: str, log: ImportLog) -> Scenario:
    index, data = len(current.rules), current.to_dict()
    check_room(current)
    if is_rule_sheet(cells):
        rule = RuleSheet(cells, Pool(current), log).read(index)
    else:
        names = [member.name for member in current.members]
        matrix = read_matrix(cells, names, log, ("rules", index, "matrix"))
        rule = {"name": label, "kind": "matrix", "matrix": matrix}
    rule["name"] = free_name(current, rule["name"].strip() or tr("Opened matrix"))
    return log.finish(data | {"rules": [*data["rules"], rule]})
