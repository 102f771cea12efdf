"""What the first load is made of: its weight, its packing, its types and its first words."""

import gettext
import gzip
import html
import mimetypes
import re

import brotli
import pytest

from app import create_app
from pool_model.language import messages
from tests.deployment.servers import ROOT


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


def files_of(client):
    index = html.unescape(client.get("/").text)
    return re.findall(r'"(/(?:assets|_dash-component-suites)/[^"]+)"', index)


@pytest.mark.parametrize(
    ("offered", "unpack"), [("gzip, deflate", gzip.decompress), ("gzip, br", brotli.decompress)]
)
def test_the_first_load_is_packed_and_stays_within_its_weight(client, offered, unpack):
    files, weight = files_of(client), 0
    assert sum("/vendor/" in url for url in files) == 2
    for url in [*files, "/_dash-layout", "/_dash-dependencies"]:
        reply = client.get(url, headers={"Accept-Encoding": offered})
        assert unpack(reply.data) == client.get(url).data
        assert "Accept-Encoding" in reply.vary
        weight += len(reply.data) + len(str(reply.headers))
    # The index page and the first pool's results take the rest of 1,150 kB.
    assert weight < 1_125_000


def test_types_do_not_come_from_the_system(client, monkeypatch):
    mimetypes.guess_type("first.use")
    for suffix in [".js", ".css", ".ico"]:
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"
    types = {
        (url.split("?")[0].split(".")[-1], client.get(url).mimetype) for url in files_of(client)
    }
    assert types == {("js", "text/javascript"), ("css", "text/css"), ("ico", "image/x-icon")}


def test_every_kind_of_asset_has_a_type(client):
    for file in (ROOT / "assets").rglob("[!.]*.*"):
        reply = client.get(f"/{file.relative_to(ROOT).as_posix()}")
        assert (reply.status_code, reply.mimetype) != (200, "application/octet-stream"), file


def test_the_loading_page_is_in_the_readers_language_and_stays_text(monkeypatch):
    class Marked(gettext.NullTranslations):
        def gettext(self, message):
            return f"<«{message}»>"

    monkeypatch.setattr("callbacks.http.language.available_languages", lambda: ["en", "fr"])
    monkeypatch.setattr(messages, "load_language", lambda code: messages.Language(code, Marked()))
    index = create_app().server.test_client().get("/", headers={"Accept-Language": "fr"}).text
    assert '<html lang="fr">' in index
    shown = html.unescape(re.sub("<.*?>", "", re.search("<main.*</main>", index, re.DOTALL)[0]))
    assert re.sub("<«.*?»>", "", shown).split() == ["Pool", "Designer"]
    assert len(shown.split()) > 50
