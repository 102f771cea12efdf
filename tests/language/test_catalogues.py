"""A language is one catalogue: it is made by one command, and chosen by the browser."""

import ast
import copy
import re
import subprocess
import sys
from pathlib import Path

import pytest
from babel.messages import Catalog, pofile

from app import create_app
from pool_model.language import Message, messages, tr, tr_plural
from pool_model.language.messages import use_language
from tests.language.test_no_bare_text import FILES, MESSAGES, ROOT, called

SPANISH = {"Accept-Language": "es-PE"}
# Made up for these tests.
FRENCH = {
    "Close": "Fermer",
    "The server did not understand that request. Reload the page; your work is safe.": "Pardon ?",
    ("{count} member", "{count} members"): (
        "{count} membre",
        "{count} de membres",
        "{count} membres",
    ),
    "{low} to {high}": "de {low} à {haut}",
    "max {ceiling}": "au plus {ceiling",
    "Whole fund": "",
}


def write(path, catalogue):
    with path.open("wb") as file:
        pofile.write_po(file, catalogue)


@pytest.fixture
def french(tmp_path, monkeypatch):
    catalogue = Catalog("fr")
    for english, translated in FRENCH.items():
        catalogue.add(english, translated)
    write(tmp_path / "fr.po", catalogue)
    monkeypatch.setattr(messages, "CATALOGUES", tmp_path)
    messages.load_language.cache_clear()
    yield
    messages.load_language.cache_clear()


@pytest.mark.usefixtures("french")
def test_plurals_and_numbers_follow_the_language():
    with use_language("fr"):
        said = [tr_plural("{count} member", "{count} members", count) for count in (0, 1, 2000)]
    assert said == ["0 membre", "1 membre", "2\N{NARROW NO-BREAK SPACE}000 membres"]


@pytest.mark.usefixtures("french")
def test_a_missing_or_mistyped_translation_stays_in_english():
    with use_language("fr"):
        assert tr("{low} to {high}", low=1, high=2) == "1 to 2"
        assert tr("max {ceiling}", ceiling=1) == "max 1"
        assert Message("Whole fund")() == "Whole fund"


@pytest.mark.usefixtures("french")
def test_one_server_answers_each_browser_in_its_language():
    client = create_app().server.test_client()
    call = {
        "output": "results-reply.data",
        "outputs": {"id": "results-reply", "property": "data"},
        "inputs": [{"id": "results-request", "property": "data", "value": {}}],
    }
    for accepted, tag in [
        ("fr-CA,fr;q=0.9,en;q=0.8", "fr"),
        ("en-US,en;q=0.9,fr;q=0.8", "en-GB"),
        ("en-US,fr;q=0.8", "en-GB"),
        ("sw,fr-SN;q=0.5", "fr"),
        ("sw", "en-GB"),
        ("fr;q=0", "en-GB"),
        ("", "en-GB"),
        (";;q=,*", "en-GB"),
    ]:
        headers = {"Accept-Language": accepted}
        assert f'<html lang="{tag}">' in client.get("/", headers=headers).text, accepted
        assert ("Fermer" in client.get("/_dash-layout", headers=headers).text) == (tag == "fr")
        reply = client.post("/_dash-update-component", json=call, headers=headers)
        assert ("Pardon" in reply.text) == (tag == "fr")


def test_the_address_and_then_the_last_choice_come_before_the_browser():
    client = create_app().server.test_client()

    def language_of(path):
        return re.search('<html lang="(..)', client.get(path, headers=SPANISH).text)[1]

    assert [language_of(path) for path in ("/", "/?lang=fr", "/?lang=../x")] == ["es", "fr", "es"]
    client.set_cookie("pool-designer-language", "fr")
    assert [language_of(path) for path in ("/", "/?lang=en")] == ["fr", "en"]
    for accepted, tag in {
        "es-MX,es": "es-MX",
        "es-CO": "es",
        "es,es-MX": "es",
        "es-x": "es",
    }.items():
        page = client.get("/?lang=es", headers={"Accept-Language": accepted})
        assert f'<html lang="{tag}">' in page.text
    # A page that is open keeps its language, and is sent no other.
    layout = client.get("/_dash-layout", headers=SPANISH).text
    assert [word in layout for word in ("Cerrar", "Fermer", '"Close"')] == [True, False, False]


def make_catalogue(folder):
    """Runs the target with the tools that the tests run with, and installs nothing."""
    settings = [f"LOCALES={folder}", f"BIN={Path(sys.executable).parent}", "VENV=.venv", "CODE=fr"]
    command = ["make", "--assume-old=.venv/.runtime", "catalogue", *settings]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    assert [path.name for path in folder.iterdir()] == ["fr.po"]
    with (folder / "fr.po").open("rb") as file:
        return pofile.read_po(file)


@pytest.fixture(scope="module")
def extracted(tmp_path_factory):
    return make_catalogue(tmp_path_factory.mktemp("locales"))


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def faults_of(catalogue, wanted):
    """The messages that lack a translation, or whose translation has other places."""

    def places(text):
        return set(re.findall(r"{\w*}|[{}]", text))

    def is_sound(message):
        found = catalogue.get(message.id)
        if not found or found.fuzzy or found.id != message.id:
            return False
        # A singular may do without a place, if the English one does or if that is its count.
        each = [places(form) for form in forms(message.id)]
        spare = {"{count}"} if message.pluralizable else set()
        first, *others = forms(found.string)
        return (
            all(forms(found.string))
            and each[0] - spare <= places(first) <= each[0] | each[-1]
            and all(places(form) == each[-1] for form in others)
        )

    return [message.id for message in wanted if message.id and not is_sound(message)]


@pytest.mark.parametrize("code", sorted({"fr", "es", *messages.available_languages()[1:]}))
def test_every_message_is_translated_with_the_same_places(extracted, code):
    with (messages.CATALOGUES / f"{code}.po").open("rb") as file:
        catalogue = pofile.read_po(file)
    assert faults_of(catalogue, extracted) == [], f"Run `make catalogue CODE={code}`, and translate"


def test_the_check_sees_a_missing_a_doubtful_and_a_changed_translation():
    wanted, catalogue = Catalog(), Catalog("fr")
    translations = {"a {x}": "", "b {x}": "b", "c {x}": "c {y}", "d": "d {", "e": "e", "f": "f"}
    for english, translated in translations.items():
        wanted.add(english)
        catalogue.add(english, translated, flags=["fuzzy"] * (english == "e"))
    wanted.add("g")
    assert faults_of(catalogue, wanted) == ["a {x}", "b {x}", "c {x}", "d", "e", "g"]


def test_the_command_finds_every_message_and_an_update_keeps_translations(extracted, tmp_path):
    catalogue = copy.deepcopy(extracted)
    sources = [(ROOT / path).read_text(encoding="utf-8") for path in FILES]
    wanted = {
        node.args[0].value
        for source in sources
        for node in ast.walk(ast.parse(source))
        if called(node) in MESSAGES and isinstance(node.args[0], ast.Constant)
    }
    for template in (ROOT / "pool_model").rglob("*.html"):
        wanted |= set(re.findall(r'\btr(?:_plural)?\(\s*"([^"]+)"', template.read_text("utf-8")))
    found = {m.id[0] if m.pluralizable else m.id for m in catalogue if m.id}
    assert (wanted - found, found - wanted) == (set(), set())
    assert catalogue["{count} member"].id == ("{count} member", "{count} members")
    hints = {hint for source in sources for hint in re.findall("# (Translators: .*)", source)}
    comments = " ".join(line for message in catalogue for line in message.auto_comments)
    assert [hint for hint in hints if hint not in comments] == []

    catalogue["Close"].string = "Fermer"
    del catalogue["Whole fund"]
    write(tmp_path / "fr.po", catalogue)
    updated = make_catalogue(tmp_path)
    assert (updated["Close"].string, "Whole fund" in updated) == ("Fermer", True)
