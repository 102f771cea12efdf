"""The Data tab, in steps that each send only what they need. Nothing is stored or logged.

open: the file, once. read: the columns in use. view: the fit. use: the fit, to make the scenario.
"""

import base64
import csv
import io
import zlib
from collections.abc import Callable
from importlib.resources import files
from pathlib import PurePath
from typing import Annotated, Any, Literal

from dash import Dash
from pydantic import BaseModel, Field

from callbacks.channel import SMALLER_FILE, adopt, listen, serve
from callbacks.replies import DataReply
from layouts.tabs.data import fitted, ids, source
from pool_model.fitting import notes
from pool_model.fitting.bands import in_bands
from pool_model.fitting.dates import months_observed
from pool_model.fitting.fit import Fit, fit_claims
from pool_model.fitting.packing import pack_table, unpack_table
from pool_model.fitting.proposal import FitSettings, Proposal, ReadingSummary
from pool_model.fitting.reading import Choices, Reading, read_claims
from pool_model.fitting.records import CLAIMS_LOST, claims_from_dict
from pool_model.fitting.table import MAX_COLUMNS, choose_sheet, claims_table, grouping_columns
from pool_model.formats.tables import MAX_TABLE_BYTES, cell_text, read_tables
from pool_model.formats.text_encoding import CODE_PAGES
from pool_model.language.messages import tr
from pool_model.records import Text
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_MEMBERS, MAX_NOTE

_Index = Annotated[int, Field(ge=0, lt=MAX_COLUMNS)]
_SHIPPED = {"template": "claims-template.csv", "made-up": "made-up-claims.csv"}
_PREVIEW_ROWS = 5


class _OpenClaimsRequest(BaseModel):
    """`content` is the file, gzipped, in base64. Without it the made-up claims are opened."""

    name: Text = ""
    content: str | None = None
    sheet: Text | None = None
    encoding: Text | None = None


class _ReadClaimsRequest(BaseModel):
    table: Any
    preview: Annotated[list[list[Text]], Field(max_length=_PREVIEW_ROWS)]
    groupings: Annotated[list[tuple[_Index, int]], Field(max_length=MAX_COLUMNS)]
    columns: dict[Literal["member", "amount", "date", "status", "household"], _Index | Literal[""]]
    statuses: Annotated[dict[Text, bool], Field(max_length=1000)] = Field(default_factory=dict)
    decimal: Text | None = None
    date_order: Text | None = None
    drop_repeats: bool = False
    bands: int | Literal[""] = ""

    @property
    def choices(self) -> Choices:
        columns = {str(role): index for role, index in self.columns.items() if index != ""}
        skip = tuple(status for status, counts in self.statuses.items() if not counts)
        return Choices(columns, None, skip, self.decimal, self.date_order, self.drop_repeats)


class _ViewFitRequest(BaseModel):
    fit: Fit
    origin: ReadingSummary
    settings: FitSettings
    title: Text = ""
    claims: Any = None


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
        **dict.fromkeys(_SHIPPED, _shipped),
    }
    if str(request.get("step")) not in steps:
        raise InputError(CLAIMS_LOST())
    return steps[request["step"]](request)


def _file(key: str) -> bytes:
    return (files("pool_model.fitting") / _SHIPPED[key]).read_bytes()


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
        name, sheets = tr("Made-up claims"), read_tables(_file("made-up"))
    else:
        name, sheets = asked.name, read_tables(_unzipped(asked.content), encoding)
    sheet = choose_sheet(sheets, asked.sheet)
    table = claims_table(sheet)
    first = zip(*(cells[:_PREVIEW_ROWS] for cells in table.columns.values()), strict=True)
    return {
        "title": PurePath(name).stem,
        "table": pack_table(table),
        "read": {
            "columns": table.guess(),
            "preview": [[cell_text(cell)[:40] for cell in row] for row in first],
            "groupings": list(grouping_columns(table).items()),
        },
        "panels": {ids.SOURCE: source.source(name, sheets, sheet, encoding)},
    }


def _read(request: object) -> DataReply:
    asked = _ReadClaimsRequest.model_validate(request)
    table, choices, bands = unpack_table(asked.table), asked.choices, asked.bands or None
    if any(index >= len(table.headers) for index in choices.columns.values()):
        raise InputError(CLAIMS_LOST())
    reply: DataReply = {}
    statuses, rows, pending = {}, [], []
    try:
        reading = read_claims(table, choices)
        statuses, rows = reading.statuses, source.rows(reading, choices.drop_repeats)
        if reading.claims is None:
            pending = source.unanswered(reading)
        elif len(reading.claims.names) > MAX_MEMBERS and not bands:
            size = len(reading.claims.names)
            pending = source.too_many(size, table.labels, asked.groupings, choices.columns)
        else:
            reply = _fitted(reading, bands)
    except InputError as error:
        # The controls must still be drawn, since they are how the user corrects it.
        pending = source.problem(str(error))
    columns = source.columns(table.labels, asked.preview, choices, statuses, bands)
    panels = {ids.COLUMNS: columns, ids.ROWS: rows, ids.PENDING: pending}
    reply["panels"] = panels if reply else panels | {ids.MEMBERS: [], ids.SIZES: []}
    return reply


def _fitted(reading: Reading, bands: int | None) -> DataReply:
    claims, households = reading.claims, reading.households
    assert claims is not None
    if bands:
        claims, households = in_bands(claims, bands, households)
    origin = ReadingSummary(
        months=months_observed(claims),
        span=notes.span_in_words(claims),
        currency="".join(reading.currencies[:1]),
        banded=bool(bands),
        warnings=tuple(text[:MAX_NOTE] for text in notes.reading_warnings(reading)),
    )
    fit = fit_claims(claims, households)
    return {"claims": claims.to_dict(), "fit": fit.model_dump(), "origin": origin.model_dump()}


def _view(request: object) -> DataReply:
    asked = _ViewFitRequest.model_validate(request)
    proposal = Proposal(asked.fit, asked.origin, asked.settings)
    return {"panels": {ids.MEMBERS: fitted.members(proposal), ids.SIZES: fitted.sizes(proposal)}}


def _use(request: object) -> DataReply:
    asked = _ViewFitRequest.model_validate(request)
    claims = None if asked.claims is None else claims_from_dict(asked.claims)
    scenario = Proposal(asked.fit, asked.origin, asked.settings).scenario(asked.title, claims)
    adopt(scenario, new=True, tab="design")
    return {}


def _left_out(request: object) -> DataReply:
    asked, file = _ReadClaimsRequest.model_validate(request), io.StringIO()
    listed = notes.left_out(read_claims(unpack_table(asked.table), asked.choices))
    csv.writer(file).writerows([(tr("Line"), tr("Reason")), *listed])
    return {"file": {"name": "rows-left-out.csv", "text": "\ufeff" + file.getvalue()}}


def _shipped(request: dict[str, Any]) -> DataReply:
    return {"file": {"name": _SHIPPED[request["step"]], "text": _file(request["step"]).decode()}}
