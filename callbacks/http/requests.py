"""The size and form of a request, checked before Dash reads it. Each refusal is a sentence.

What the values mean is for each callback to check.
"""

import json
import re
import zlib
from contextlib import suppress
from typing import Any

from dash import Dash
from dash.exceptions import DependencyException
from flask import Response, abort, request
from pydantic import BaseModel
from werkzeug.exceptions import HTTPException, NotFound, RequestEntityTooLarge

from pool_model.language import tr

_MB = 1024 * 1024
# A claims file of 50 MB is 67 MB in base64, and may travel with a scenario or two.
MAX_REQUEST_BYTES = 90 * _MB
MAX_UNPACKED_BYTES = 64 * _MB  # Dash's own limit
# Parsed, a small value takes many times its bytes. The largest scenario has four million.
MAX_VALUES = 5_000_000

_TEXT = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


class _Slot(BaseModel):
    """One property of one component. A pattern-matching id is a dict."""

    id: str | dict[str, Any]
    property: str


# A pattern that matches several components gives a list.
_Slots = list[_Slot | list[_Slot]]


class _Call(BaseModel):
    """What Dash's renderer sends for a callback."""

    output: str
    outputs: _Slot | _Slots = []
    inputs: _Slots
    state: _Slots = []
    changedPropIds: list[str] = []

    def fits(self, callback: dict[str, Any]) -> bool:
        """Whether it has the inputs, state and outputs that the callback was registered with."""
        if (len(self.inputs), len(self.state)) != (len(callback["inputs"]), len(callback["state"])):
            return False
        # Dash joins several outputs with dots, and marks a duplicate one after an @.
        several = self.output.startswith("..")
        wanted = self.output[2:-2].split("...") if several else [self.output]
        given = self.outputs if several and isinstance(self.outputs, list) else [self.outputs]
        return len(set(self.changedPropIds)) == len(self.changedPropIds) and (
            bool(callback.get("no_output"))
            or (len(given) == len(wanted) and all(map(_is_named, given, wanted)))
        )


def _is_named(slot: object, name: str) -> bool:
    if name.startswith("{"):
        return True  # A pattern, which Dash matches itself.
    return isinstance(slot, _Slot) and name in (
        own := f"{slot.id}.{slot.property}",
        f"{own}@{name.rpartition('@')[2]}",
    )


def register(app: Dash) -> None:
    server = app.server
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    server.register_error_handler(HTTPException, _refusal)
    server.register_error_handler(DependencyException, lambda _: _refusal(NotFound()))

    def check() -> None:
        if request.endpoint == "/_dash-update-component" and request.method == "POST":
            _check_call(app.callback_map)

    server.before_request(check)
    server.after_request(_drain)


def _drain(response: Response) -> Response:
    """A refusal that leaves the body unread breaks the connection, and a proxy calls that 502."""
    with suppress(HTTPException, OSError):
        while request.stream.read(_MB // 16):
            pass
    return response


def _refusal(error: HTTPException) -> Response:
    """Flask has logged any unexpected error by now, and hands it over as a 500."""
    sentence = error.description
    if error.code == 500:
        sentence = tr("The server could not answer. Your work is still in your browser.")
    elif sentence == RequestEntityTooLarge.description:
        sentence = tr(
            "The request is too large. The limit is {size} MB.", size=MAX_REQUEST_BYTES // _MB
        )
    return Response(sentence, error.code, error.get_headers(), mimetype="text/plain")


def _check_call(known: dict[str, Any]) -> None:
    try:
        call = _Call.model_validate(_parsed_body())
    except (ValueError, RecursionError, zlib.error):
        abort(400, tr("The server cannot read this request. Reload the page."))
    callback = known.get(call.output, {})
    if "callback" not in callback or not call.fits(callback):
        abort(400, tr("This page is from another version of Pool Designer. Reload it."))


def _parsed_body() -> object:
    body = request.get_data()
    packed = "gzip" in request.headers.get("Content-Encoding", "")
    if packed:
        unpacker = zlib.decompressobj(wbits=31)
        body = unpacker.decompress(body, MAX_UNPACKED_BYTES)
        if len(body) == MAX_UNPACKED_BYTES:
            abort(
                413,
                tr(
                    "The request is too large. Unpacked, it may be {size} MB.",
                    size=len(body) // _MB,
                ),
            )
        if not unpacker.eof or unpacker.unused_data:
            raise ValueError("not one whole gzip stream")
    # JSON may also be written in UTF-16, where counting bytes would go wrong.
    if b"\0" in body[:4] or not (packed or request.is_json):
        raise ValueError("not JSON in UTF-8")
    if _has_too_many_values(body):
        abort(413, tr("The request holds too many values. The limit is {most}.", most=MAX_VALUES))
    # Flask keeps what it parses, so that Dash need not parse it again.
    return json.loads(body.decode()) if packed else request.get_json(silent=True)


def _has_too_many_values(body: bytes) -> bool:
    """Counted without parsing. A text or a list weighs as much as five numbers."""

    def weight(data: bytes, texts: int) -> int:
        return data.count(b",") + 5 * (texts + data.count(b"[") + data.count(b"{"))

    if len(body) < MAX_VALUES // 5 or weight(body, body.count(b'"') // 2) <= MAX_VALUES:
        return False
    # The commas may be those of a pasted table, inside one text.
    return weight(*_TEXT.subn(b"", body, count=MAX_VALUES // 5 + 1)) > MAX_VALUES
