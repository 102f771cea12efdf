"""Each request is answered in the browser's language, if there is a catalogue for it."""

from collections.abc import Iterable
from functools import cache
from wsgiref.types import StartResponse, WSGIEnvironment

from dash import Dash
from dash.development.base_component import Component
from werkzeug.wrappers import Request

from layouts.page import page
from pool_model.language.messages import (
    ENGLISH,
    available_languages,
    current_language,
    use_language,
)


def register(app: Dash) -> None:
    inner, offered = app.server.wsgi_app, available_languages()

    def in_language(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        accepted = Request(environ, populate_request=False).accept_languages
        # Werkzeug's own choice would prefer an exact "fr" to an "en-US" that the reader put first.
        wanted = (tag.partition("-")[0].lower() for tag, quality in accepted if quality)
        code = next((code for code in wanted if code in offered), ENGLISH)
        with use_language(code):
            return inner(environ, start_response)  # type: ignore[no-any-return]

    @cache
    def layout(code: str) -> Component:
        return page()

    app.server.wsgi_app = in_language
    app.layout = lambda: layout(current_language().code)
