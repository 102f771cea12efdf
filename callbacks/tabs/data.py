"""The Data tab's requests. Nothing is stored or logged, and each step is sent only what it needs.

1. `open` gets the file, once, and returns its table packed, with a guess at the columns.
2. `read` gets the columns in use, and returns the claims and their fit, or questions. After
   the user changes a main column it gets all of them, once, since the others' roles may change.
3. `view` gets the fit and the fields typed beside it, and draws the members and claim sizes.
4. `use` gets the same, and makes the user's pool.

The last two ask for the claims only if they need them: to fit again after an answer has changed,
or for the actual amounts.

The other steps each return a file to download.
"""

import base64
import csv
import zlib
from collections.abc import Callable
from functools import cached_property
from importlib.resources import files
from pathlib import PurePath
from typing import Annotated, Any, Literal

from dash import Dash
from pydantic import BaseModel, Field

from callbacks.channel import SMALLER_FILE, adopt, listen, serve
from callbacks.replies import DataReply
from layouts.tabs.data import columns, decisions, drift, fitted, ids, rows, source
from layouts.tabs.data.controls import problem
from pool_model.claims.claim_list import CLAIMS_LOST, Claims, claims_from_dict
from pool_model.claims.column_decisions import column_decisions
from pool_model.claims.column_roles import Layout, find_layout, is_of_members
from pool_model.claims.decisions import KEYWORDS, Choices
from pool_model.claims.groupings import grouping_columns
from pool_model.claims.packing import pack_table, unpack_table
from pool_model.claims.reading import read_claims
from pool_model.claims.sheets import open_table
from pool_model.claims.table import ClaimsTable
from pool_model.fitting.corrections import correct
from pool_model.fitting.result import Fit
from pool_model.formats.cells import Cells
from pool_model.formats.csv_file import csv_text
from pool_model.formats.workbook.read import settings_sheet
from pool_model.language.messages import tr
from pool_model.pipeline.form import FitForm, FitSettings
from pool_model.pipeline.proposal import Note, ReadingSummary, RecordedClaims, sum_up
from pool_model.records import Text
from pool_model.reporting import reading_notes
from pool_model.scenario.defaults import with_page_names
from pool_model.statement.source import ClaimsSource
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_MEMBERS
from pool_model.tables.read import MAX_COLUMNS, MAX_TABLE_BYTES, read_tables
from pool_model.tables.sheet import cell_text
from pool_model.tables.text_encoding import CODE_PAGES

_Index = Annotated[int, Field(ge=0, lt=MAX_COLUMNS)]
_Indices = Annotated[list[_Index], Field(max_length=MAX_COLUMNS)]
_Role = Annotated[str, Field(pattern=f"^({'|'.join(KEYWORDS)})$")]
_Answers = Annotated[dict[Text, bool | Text], Field(max_length=1000)]
_MAIN_ROLES = ("member", "amount", "date")
_MADE_UP = "made-up-claims.csv"
_PREVIEW_ROWS = 5


class _OpenClaimsRequest(BaseModel):
    """`content` is the file, gzipped, in base64. Without it the made-up claims are opened.

    With `as_claims`, even a table that looks like one of members is read as claims.
    """

    name: Text = ""
    content: str | None = None
    sheet: Text | None = None
    encoding: Text | None = None
    header: Annotated[int, Field(ge=0)] | None = None
    as_claims: bool = False


class _ReadClaimsRequest(BaseModel):
    """The packed table, with the reader's guesses and the user's choices, as in `Choices`.

    A role in `doubts` is asked about until `columns` has it, where "" means no such column.
    With `reconsider`, the roles that the user has not `named` are found again. A tick is a bool.
    """

    table: Any
    preview: Annotated[list[list[Text]], Field(max_length=_PREVIEW_ROWS)]
    groupings: Annotated[list[tuple[_Index, int]], Field(max_length=MAX_COLUMNS)]
    columns: dict[_Role, _Index | Literal[""]]
    doubts: dict[_Role, _Indices] = Field(default_factory=dict)
    across: dict[_Index, bool] = Field(default_factory=dict)
    could_be_across: _Indices = Field(default_factory=list)
    ranges: _Index | None = None
    named: Annotated[list[_Role], Field(max_length=len(KEYWORDS))] = []
    reconsider: bool = False
    notes: Annotated[list[Note], Field(max_length=2)] = []
    answers: _Answers = Field(default_factory=dict)
    rows: _Answers = Field(default_factory=dict)
    join: Annotated[dict[Text, Text], Field(max_length=1000)] = Field(default_factory=dict)
    bands: int | Literal[""] = ""
    settings: FitSettings = FitSettings()

    @property
    def choices(self) -> Choices:
        chosen = {role: index for role, index in self.columns.items() if index != ""}
        ticked = sorted(i for i, on in self.across.items() if on and i not in chosen.values())
        return Choices(
            chosen,
            across=() if "amount" in chosen else tuple(ticked),
            answers=_as_ways(self.answers, "yes", "no"),
            rows=_as_ways(self.rows, "claim", "skip"),
            join=self.join,
        )

    @property
    def layout(self) -> Layout:
        """The columns in use, and the doubts that the user has yet to settle."""
        choices = self.choices
        settled = {*self.columns, *(("amount", "member", "count") if choices.across else ())}
        doubts = {role: each for role, each in self.doubts.items() if role not in settled}
        return Layout(choices.columns, doubts, choices.across, ranges=self.ranges)

    def reconsidered(self, table: ClaimsTable) -> dict[str, Any]:
        """The guesses, made afresh around the main columns and those that the user named."""
        if len(table.columns) < len(table.headers):
            raise InputError(CLAIMS_LOST())
        kept = {r: i for r, i in self.columns.items() if r in {*self.named, *_MAIN_ROLES}}
        given = {role: None if index == "" else index for role, index in kept.items()}
        guesses = _guesses(find_layout(table, given, self.choices.across))
        return guesses | {"columns": guesses["columns"] | kept, "reconsider": False}


def _as_ways(answers: dict[str, bool | str], ticked: str, unticked: str) -> dict[str, str]:
    ways: dict[bool | str, str] = {True: ticked, False: unticked}
    return {key: ways.get(answer, str(answer)) for key, answer in answers.items()}


def _guesses(layout: Layout) -> dict[str, Any]:
    return {
        "columns": layout.columns,
        "doubts": layout.doubts,
        "across": dict.fromkeys(layout.across, True),
        "could_be_across": layout.could_be_across,
        "ranges": layout.ranges,
    }


class _ViewFitRequest(BaseModel):
    fit: Fit
    origin: ReadingSummary
    settings: FitSettings
    title: Text = ""
    claims: Any = None

    @cached_property
    def recorded(self) -> Claims | None:
        return None if self.claims is None else claims_from_dict(self.claims)

    def form(self) -> FitForm | None:
        """The form on a fit under the answers as now typed, or None if that needs the claims."""
        fit = self.fit
        answers, _ = self.settings.told(self.origin.months, fit.correction.answers.reported)
        if answers != fit.correction.answers:
            if self.recorded is None:
                return None
            if len(self.recorded.names) != len(fit.members):
                raise InputError(CLAIMS_LOST())
            households = [member.households for member in fit.members]
            fit = RecordedClaims(self.recorded, self.origin, households).fitted(answers).fit
        return FitForm(fit, self.origin, self.settings)


def register(app: Dash) -> None:
    serve(app, ids.CHANNEL, answer, SMALLER_FILE)
    listen(app, "dataWords", ids.WORDS, at_start=True)


def answer(request: dict[str, Any]) -> DataReply:
    steps: dict[str, Callable[[Any], DataReply]] = {
        "open": _open,
        "read": _read,
        "view": _view,
        "use": _use,
        "left-out": _left_out,
        "template": _template,
        "made-up": _made_up,
    }
    if str(request.get("step")) not in steps:
        raise InputError(CLAIMS_LOST())
    return steps[request["step"]](request)


def _file() -> bytes:
    return (files("pool_model.claims") / _MADE_UP).read_bytes()


def _unzipped(content: str) -> bytes:
    try:
        stream = zlib.decompressobj(wbits=31)
        raw = stream.decompress(base64.b64decode(content), MAX_TABLE_BYTES + 1)
    except (ValueError, zlib.error):
        raise InputError(CLAIMS_LOST()) from None
    if not stream.eof and len(raw) <= MAX_TABLE_BYTES:
        raise InputError(CLAIMS_LOST())
    return raw


def _open(request: object) -> DataReply:
    asked = _OpenClaimsRequest.model_validate(request)
    encoding = asked.encoding if asked.encoding in CODE_PAGES else None
    if asked.content is None:
        name, sheets = tr("Made-up claims"), read_tables(_file())
    else:
        name, sheets = asked.name, read_tables(_unzipped(asked.content), encoding)
    may_be_pool = not asked.as_claims and asked.sheet is None and asked.header is None
    if may_be_pool and settings_sheet(list(map(Cells, sheets))):
        return {"is_pool": True}
    opened = open_table(sheets, asked.sheet or None, line=asked.header)
    table, layout = opened.table, find_layout(opened.table)
    if may_be_pool and is_of_members(table, layout):
        return {"is_pool": True}
    first = zip(*(cells[:_PREVIEW_ROWS] for cells in table.columns.values()), strict=True)
    return {
        "title": PurePath(name).stem,
        "table": pack_table(table),
        "read": {
            **_guesses(layout),
            "notes": opened.notes,
            "preview": [[cell_text(cell)[:40] for cell in row] for row in first],
            "groupings": list(grouping_columns(table).items()),
        },
        "panels": {ids.SOURCE: source.source(name, sheets, opened, encoding)},
    }


def _read(request: object) -> DataReply:
    asked = _ReadClaimsRequest.model_validate(request)
    table, bands = unpack_table(asked.table), asked.bands or None
    named = {
        *asked.choices.columns.values(),
        *asked.could_be_across,
        *asked.across,
        asked.ranges or 0,
    }
    if any(index >= len(table.headers) for index in named.union(*asked.doubts.values())):
        raise InputError(CLAIMS_LOST())
    reply: DataReply = {}
    if asked.reconsider:
        reply["read"] = asked.reconsidered(table)
        asked = asked.model_copy(update=reply["read"])
    labels, choices, layout = table.labels, asked.choices, asked.layout
    decided, account, pending = [], [], []
    try:
        if layout.doubts:
            doubts = [each for each in column_decisions(table, layout) if each.answer is None]
            pending = decisions.questions(doubts, labels, asked.preview, asked.could_be_across)
        else:
            reading = read_claims(table, choices)
            decided, account = reading.decisions, rows.rows(reading, labels)
            if reading.questions:
                pending = decisions.questions(reading.questions, labels, asked.preview)
            elif reading.claims is None:
                pending = [problem(reading_notes.rows_used(reading))]
            elif reading.members > MAX_MEMBERS and not bands:
                pending = source.too_many(reading.members, labels, asked.groupings, choices.columns)
            else:
                reply |= _to_keep(sum_up(reading, bands, asked.notes), asked.settings)
                reply["claims"]["source"] = ClaimsSource.of(reading).model_dump()
    except InputError as error:
        # The controls must still be drawn, since they are how the user corrects it.
        pending = [problem(str(error))]
    chosen = columns.columns(labels, asked.preview, choices, layout.doubts, decided, bands)
    panels = {ids.COLUMNS: chosen, ids.ROWS: account, ids.PENDING: pending}
    reply["panels"] = (
        panels if "fit" in reply else panels | {ids.MEMBERS: [], ids.DRIFT: [], ids.SIZES: []}
    )
    return reply


def _to_keep(recorded: RecordedClaims, settings: FitSettings) -> DataReply:
    """What the browser keeps of a fit, and sends back with the steps `view` and `use`."""
    answers, _ = settings.told(recorded.origin.months, recorded.claims.reported is not None)
    return {
        "claims": recorded.claims.to_dict(),
        "fit": recorded.fitted(answers).fit.model_dump(),
        "origin": recorded.origin.model_dump(),
    }


def _view(request: object) -> DataReply:
    asked = _ViewFitRequest.model_validate(request)
    if (form := asked.form()) is None:
        return {"needs_claims": True}
    panels = {
        ids.MEMBERS: fitted.members(form),
        ids.DRIFT: drift.next_period(form),
        ids.SIZES: fitted.sizes(form),
    }
    if form.fit is asked.fit:
        return {"panels": panels}
    return {"panels": panels, "fit": form.fit.model_dump()}


def _use(request: object) -> DataReply:
    asked = _ViewFitRequest.model_validate(request)
    form, claims = asked.form(), asked.recorded
    if form is None or (form.proposal.family == "empirical" and claims is None):
        return {"needs_claims": True}
    corrected = claims and correct(claims, form.fit.correction.answers).claims
    adopt(with_page_names(form.scenario(asked.title, corrected)), new=True, tab="design")
    return {}


def _left_out(request: object) -> DataReply:
    asked = _ReadClaimsRequest.model_validate(request)
    reading = read_claims(unpack_table(asked.table), asked.choices)
    listed = ((reading.table.line_name(line), why) for line, why in reading_notes.left_out(reading))
    text = csv_text([(tr("Line"), tr("Reason")), *listed])
    return {"file": {"name": "rows-left-out.csv", "text": text}}


def _template(_request: object) -> DataReply:
    text = csv_text([(tr("Member"), tr("Amount"), tr("Date"))])
    return {"file": {"name": "claims-template.csv", "text": text}}


def _made_up(_request: object) -> DataReply:
    rows = csv.reader(_file().decode().splitlines())
    return {"file": {"name": _MADE_UP, "text": csv_text(rows)}}
