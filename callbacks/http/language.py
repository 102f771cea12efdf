"""Each request is answered in its reader's language, if there is a catalogue for it.

The page gets that of `?lang=`, else the last one chosen, else the browser's. Its own requests then
name the page's language, so that a choice in another tab never changes how its numbers read.
"""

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
    has_own_numbers,
    use_language,
)

# assets/core/language.js sets it.
_COOKIE = "pool-designer-language"


def register(app: Dash) -> None:
    inner, offered = app.server.wsgi_app, available_languages()

    def in_language(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        request = Request(environ, populate_request=False)
        chosen = [request.args.get("lang", ""), request.cookies.get(_COOKIE, "")]
        # Werkzeug's own choice would prefer an exact "fr" to an "en-US" that the reader put first.
        accepted = [tag for tag, quality in request.accept_languages if quality]
        tags = accepted if "/_dash-" in request.path else chosen + accepted
        wanted = (tag.partition("-")[0].lower() for tag in tags)
        code = next((code for code in wanted if code in offered), ENGLISH)
        regions = (tag[len(code) + 1 :].upper() for tag in accepted if tag.startswith(code))
        region = next(regions, "")
        with use_language(code, region if has_own_numbers(code, region) else ""):
            return inner(environ, start_response)  # type: ignore[no-any-return]

    @cache
    def layout(_locale: str) -> Component:
        return page()

    app.server.wsgi_app = in_language
    app.layout = lambda: layout(current_language().locale_tag)
