"""The layout is built in the current language, whichever language it was imported in."""

import gettext
import re

import pytest

from callbacks.tabs.learn import answer
from layouts import ids as frame
from layouts.components.markup import el, embed, text_of
from layouts.page import page
from layouts.tabs.design.members import members_sheet
from layouts.tabs.learn import LESSONS, ids
from pool_model.editing.draft import Draft
from pool_model.examples import load_example
from pool_model.language import messages
from pool_model.language.messages import Language, Message, use_language


class Capitals(gettext.NullTranslations):
    """A made-up language: English in capitals, with its places left alone."""

    def gettext(self, message):
        return re.sub(r"({\w*})|.", lambda found: found[1] or found[0].upper(), message)

    def ngettext(self, singular, plural, number):
        return self.gettext(singular if number == 1 else plural)


@pytest.fixture
def capitals(monkeypatch):
    made_up, load = Language("fr", Capitals()), messages.load_language
    monkeypatch.setattr(messages, "load_language", lambda c: made_up if c == "fr" else load(c))
    with use_language("fr"):
        yield


def test_the_frame_and_the_words_for_the_scripts(capitals):
    built = page()
    _, tabs, _ = built.children[0].children
    assert {link.children.isupper() for link in tabs.children} == {True}
    assert built[frame.WORDS].data["close"] == "CLOSE"
    with use_language("en"):
        assert page()[frame.WORDS].data["close"] == "Close"


@pytest.mark.parametrize("number", range(1, len(LESSONS) + 1))
def test_a_lesson_and_the_members_of_its_pool(capitals, number):
    panels, lesson = answer({"page": str(number)})["panels"], LESSONS[number - 1]
    for panel in (ids.STORY, ids.CONTROLS, ids.QUESTION):
        assert text_of(el("div", *panels[panel])).isupper()
    view = lesson.view(*(control.start for control in lesson.controls))
    assert view.headline.isupper()
    assert all(each.name.isupper() for each in [*view.scenario.members, *view.scenario.rules])


def test_a_family_shows_translated_but_is_copied_as_files_name_it(capitals):
    row = members_sheet(Draft(load_example("exponential")))["rows"][0]
    (cell,) = (cell for cell in row if "dialog" in cell)
    assert (text_of(cell["content"][1]), cell["text"]) == ("EXPONENTIAL", "Exponential")


def test_elements_follow_their_places_and_text_stays_text():
    box = el("input")
    pieces = embed(Message("{second} before {first}"), first=box, second="{first}\0")
    assert el("p", *pieces) == ["p", {}, "{first}\0", " before ", box]
