"""Says again, in the reader's language, the notes and rule names that the product itself wrote.

A pool holds them as plain text, in the language of the day they were written. A text that is, to
the letter, one of `stored_messages.py` in some language is taken apart into its places, and filled
in afresh. Any other text is the user's, and stays as it is. The result is for showing, never for
storing.

Matching never goes back: each place ends where the message's next words first stand outside
quotation marks. So the time is linear in the length of the text.
"""

import datetime
import gettext
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple, Protocol

from babel.dates import format_date
from babel.lists import format_list

from pool_model.language import phrases, stored_messages
from pool_model.language.messages import (
    ENGLISH,
    Language,
    available_languages,
    current_language,
    load_language,
    use_language,
)
from pool_model.language.stored_messages import Wording
from pool_model.language.units import PERIODS_IN_YEAR

_HIDDEN = "\0"
# Places that hold the product's own codes, such as "cp1252", "gamma" or "B4".
_CODE_PLACES = {"encoding", "family", "families", "cell"}
_LIST_PLACES = {"names", "members", "headings", "lines", "families", "old", "new"}
_PHRASE_PLACES = {*_LIST_PLACES, "place", "line"}
_NUMBER = r"\d++(?:[.,\xa0\u202f]\d++)*+(?:e[-+]\d++)?(?:\xa0?%)?"
# Numbers and hidden quotations with only signs between them, as in “Amina” (3) or p < 0.001.
_WORDLESS = re.compile(rf"(?:{_NUMBER}|[\0 \xa0=<()]|p(?=\s[=<]))++")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,\xa0\u202f])\d{3}(?:\1\d{3})*")


class _NotOursError(Exception):
    """The text is none that the product writes."""


class HasName(Protocol):
    """A rule, as far as its name needs it."""

    @property
    def name(self) -> str: ...


def retold_notes(notes: Sequence[str]) -> list[str]:
    """A pool's notes as the reader is to see them."""
    return [_note(note) for note in notes]


def retold_names(rules: Sequence[HasName]) -> list[str]:
    """The rules' names as the reader is to see them. Those that would read alike stay as stored."""
    stored = [rule.name for rule in rules]
    names = [retold_name(name) for name in stored]
    taken = [{old.strip(), new.strip()} for old, new in zip(stored, names, strict=True)]
    return [
        new if sum(new.strip() in each for each in taken) == 1 else old
        for old, new in zip(stored, names, strict=True)
    ]


def retold_name(name: str) -> str:
    """One rule's name. Each ending, as in "Ours (copy) 2", may be in a language of its own."""
    stem, number = name, ""
    if numbered := re.search(r" [2-9]\Z", name):
        stem, number = name[:-2], numbered[0]
    for writer in _writers():
        with suppress(_NotOursError):
            return writer.whole(stored_messages.RULE_NAMES, stem) + number
        for form in writer.forms(stored_messages.DERIVED_NAMES):
            before, place, after = form.parts
            if stem.startswith(before) and stem.endswith(after) and stem != before + after:
                inner = stem[len(before) : len(stem) - len(after)]
                return _said(form.wording, {place: retold_name(inner)}) + number
    return name


def is_our_note(note: str) -> bool:
    """Whether the product wrote this note, in any language, and the user has not changed it."""
    for writer in _writers():
        with suppress(_NotOursError):
            return bool(writer.sentences(note))
    return False


def _note(note: str) -> str:
    for writer in _writers():
        with suppress(_NotOursError):
            retold = writer.sentences(note)
            return note if writer.language.code == current_language().code else retold
    return note


def _said(wording: Wording, places: dict[str, str]) -> str:
    catalogue = current_language().catalogue
    if isinstance(wording, str):
        template = catalogue.gettext(wording)
    else:
        digits = re.sub(r"\D", "", places.get("count", ""))
        template = catalogue.ngettext(*wording, int(digits[-18:] or 1))
    try:
        return template.format_map(places)
    except KeyError:  # the writer's translation left a place out
        raise _NotOursError from None


class _Form(NamedTuple):
    """A message in one language. Its `parts` are words and the names of places, by turns."""

    wording: Wording
    parts: list[str]


class _Writer:
    """Reads what was written in one language, and says it in the current one."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self._forms: dict[tuple[Wording, ...], list[_Form]] = {}
        self._opens, _, self._closes = language.catalogue.gettext("“{text}”").partition("{text}")
        opens, closes = re.escape(self._opens[:1]), re.escape(self._closes[-1:])
        # A name may hold quotation marks of its own, in pairs or not.
        plain = f"[^{opens}{closes}]"
        paired = f"(?:{plain}|{opens}{plain}{{0,44}}+{closes}){{0,44}}+{closes}(?![^ ,.?)\xa0:])"
        self._quotation = re.compile(f"{opens}(?:{paired}|.{{0,44}}?{closes})", re.DOTALL)

    def forms(self, wordings: tuple[Wording, ...]) -> list[_Form]:
        if wordings not in self._forms:
            self._forms[wordings] = [
                _Form(wording, re.split(r"{(\w+)}", template))
                for wording in wordings
                for template in self._templates(wording)
            ]
        return self._forms[wordings]

    def _templates(self, wording: Wording) -> list[str]:
        catalogue = self.language.catalogue
        if isinstance(wording, str):
            return [catalogue.gettext(wording)]
        counts = (*range(12), 100, 10**6)  # one of each plural form, in any language
        return list(dict.fromkeys(catalogue.ngettext(*wording, count) for count in counts))

    def sentences(self, text: str) -> str:
        said, start, bare = [], 0, self._bare(text)
        while start <= len(text):
            sentence, end = self._first(stored_messages.NOTES, text, bare, start, " ")
            said.append(sentence)
            start = end + 1
        return " ".join(said)

    def whole(self, wordings: tuple[Wording, ...], text: str) -> str:
        return self._first(wordings, text, self._bare(text), 0, "")[0]

    def _bare(self, text: str) -> str:
        """The text with its quotations blanked out, so that no name is taken for our words."""
        return self._quotation.sub(lambda found: _HIDDEN * len(found[0]), text)

    def _first(
        self, wordings: tuple[Wording, ...], text: str, bare: str, start: int, then: str
    ) -> tuple[str, int]:
        """The message that runs from `start` to the text's end or to a `then`, and its end."""
        for wording, (lead, *rest) in self.forms(wordings):
            if not text.startswith(lead, start):
                continue
            at, places = start + len(lead), {}
            for index in range(0, len(rest), 2):
                place, words = rest[index : index + 2]
                within = text if self._opens in words or self._closes in words else bare
                if index + 2 < len(rest):
                    end = within.find(words, at)
                elif not then or (end := within.find(words + then, at)) < 0:
                    end = len(text) - len(words)
                if end <= at or not text.startswith(words, end):
                    break
                places[place], at = text[at:end], end + len(words)
            else:
                if text[at : at + 1] in {"", then}:
                    with suppress(_NotOursError):
                        return _said(wording, {p: self._list(p, v) for p, v in places.items()}), at
        raise _NotOursError

    def _list(self, place: str, text: str) -> str:
        """What stands in a place: one item, or several as in "A, B and C"."""
        if place not in _LIST_PLACES:
            return self._item(place, text)
        bare = re.sub(r"\([^()]*+\)", lambda found: _HIDDEN * len(found[0]), self._bare(text))
        style = "or" if place == "families" else "standard"
        # What a list of four has between its items.
        marks = set(self._joined([_HIDDEN] * 4, style).split(_HIDDEN)) - {""}
        cuts = re.finditer("|".join(map(re.escape, sorted(marks, key=len, reverse=True))), bare)
        ends = [0, *(end for cut in cuts for end in cut.span()), len(text)]
        items = [text[start:end] for start, end in zip(ends[::2], ends[1::2], strict=True)]
        if self._joined(items, style) != text:
            raise _NotOursError
        return phrases.joined([self._item(place, item) for item in items], style)

    def _joined(self, items: list[str], style: str) -> str:
        return format_list(items, style, self.language.locale)  # type: ignore[arg-type]

    def _item(self, place: str, text: str) -> str:
        if place == "share" and not text.endswith("%"):
            raise _NotOursError
        if _WORDLESS.fullmatch(self._bare(text)):
            tokens = f"{self._quotation.pattern}|{_NUMBER}"
            return re.sub(tokens, lambda found: self._token(place, found[0]), text, flags=re.DOTALL)
        if place == "period":
            return self._period(text)
        if place in _CODE_PLACES and re.fullmatch(r"[\w-]+", text):
            return text
        if place in {"first", "last"}:
            return self._date(text)
        if place in _PHRASE_PLACES:
            return self.whole(stored_messages.PHRASES, text)
        raise _NotOursError

    def _token(self, place: str, text: str) -> str:
        """A number, or a quotation. Only in a few places are the quoted words our own."""
        if text[0].isdigit():
            return self._number(text, grouped=place != "number")
        inner = text.removeprefix(self._opens).removesuffix(self._closes)
        if self._opens + inner + self._closes != text:
            raise _NotOursError
        if place == "period":
            inner = self._period(inner)
        elif place == "rule":
            inner = retold_name(inner)
        elif place == "answer":
            try:
                inner = self.whole(stored_messages.ANSWERS, inner)
            except _NotOursError:
                inner = self._date(inner)
        return _said("“{text}”", {"text": inner})

    def _number(self, text: str, grouped: bool) -> str:
        """The writer's region is not known, and Mexico's marks are the reverse of Spain's.

        The shape tells: notes give no fraction to four digits, so 1.200 and 1,200 are both whole.
        """
        digits = text.rstrip("%\xa0")
        whole, rest = "", digits
        found = _THOUSANDS.match(digits) if grouped and digits == text else None
        is_decimal = found and found[1] == "." and self.language.code == ENGLISH
        if found and not is_decimal and not digits[found.end() :][:1].isdigit():
            whole, rest = found[0].replace(found[1], ","), digits[found.end() :]
        number = phrases.local(whole + rest.replace(",", "."))
        return number if digits == text else phrases.percent(number)

    def _period(self, word: str) -> str:
        with use_language(self.language.code):
            ours = {phrases.period_word(period): period for period in ("", *PERIODS_IN_YEAR)}
        return phrases.period_word(ours.get(word, word))

    def _date(self, text: str) -> str:
        numbers = sorted(map(int, re.findall(r"\d{1,4}", text)))
        for month in range(1, 13):
            with suppress(ValueError):
                day, year = numbers
                date = datetime.date(year, month, day)
                if format_date(date, "long", self.language.locale) == text:
                    return format_date(date, "long", current_language().locale)
        raise _NotOursError


def _writers() -> Iterator[_Writer]:
    """The reader's own language comes first, as it is the likeliest, and is loaded already."""
    own = current_language().code
    yield _writer(own, load_language(own).catalogue)
    for code in available_languages():
        if code != own:
            yield _writer(code, load_language(code).catalogue)


@cache
def _writer(code: str, catalogue: gettext.NullTranslations) -> _Writer:
    return _Writer(Language(code, catalogue))
