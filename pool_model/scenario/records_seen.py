"""Which records a pool has learnt from, so that an update never counts the same period twice."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from pool_model.language import Message, tr
from pool_model.language.phrases import quote
from pool_model.records import Text, refuse
from pool_model.records.checked import CheckedRecord
from pool_model.scenario.setting_entry import Setting
from pool_model.support.arrays import Floats

# The first day, and the day after the last, in days since 1970.
Span = tuple[int, int]
_EPOCH = date(1970, 1, 1)
_MARK = re.compile("list-[0-9a-f]{6}")
_BEYOND = 92  # days
_LUCK = 3  # standard deviations
# What fits in one text.
_MOST_SPANS, _MOST_MARKS = 6, 4


def _entries(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _span(entry: str) -> Span:
    first, last = ((date.fromisoformat(day) - _EPOCH).days for day in entry.split("/"))
    if last < first:
        raise ValueError(entry)
    return first, last + 1


def _checked(text: str) -> str:
    for entry in _entries(text):
        try:
            if not _MARK.fullmatch(entry):
                _span(entry)
        except ValueError:
            cause = tr(
                "{text} is not a first and a last day, as in 2024-01-01/2024-12-31",
                text=quote(entry),
            )
            raise refuse(cause) from None
    return text


class RecordsSeen(CheckedRecord):
    """`covering` lists each stretch of days, and a mark for each of the last lists that were added.

    `corrected` says that the rates are not simply the claims seen over the time seen.
    """

    covering: Annotated[
        Text,
        AfterValidator(_checked),
        Setting(
            3,
            "text",
            "Records cover",
            label=Message("Claims already counted"),
            place="notes",
            help=Message("The days whose claims the figures rest on. An update skips them."),
        ),
    ] = ""
    corrected: Annotated[
        Annotated[bool, Field(strict=True)],
        Setting(
            3,
            "choice",
            "Rates are corrected",
            help=Message("Whether the claim rates allow for growth, late claims or credibility."),
            choices={False: "No", True: "Yes"},
        ),
    ] = False

    def evidence(self, seen: Floats, expected: Floats) -> Floats:
        """The claims that each row's figures are worth, from those `seen` and `expected` a period.

        Credibility has a row lean on the others' claims, so one that had few by luck is surer than
        they say. The claims are then shared as they are expected, as far as luck explains the gap.
        """
        # A row without a claim was given half of one.
        seen = np.maximum(seen, 0.5)
        if not self.corrected or not expected.any():
            return seen
        luck = _LUCK * np.sqrt(seen + 1)
        shared = (seen.sum() * expected / expected.sum()).clip(seen - luck, seen + luck).clip(0.1)
        return np.asarray(shared * seen.sum() / shared.sum())

    @property
    def spans(self) -> list[Span]:
        return [_span(entry) for entry in _entries(self.covering) if "/" in entry]

    @property
    def marks(self) -> list[str]:
        return [entry for entry in _entries(self.covering) if "/" not in entry]


def days_seen(dated: Span, observed: Span) -> Span:
    """The days `observed`, but none far beyond the claims' own: those may be yet to come."""
    return max(observed[0], dated[0] - _BEYOND), min(observed[1], dated[1] + _BEYOND)


def covering(spans: Iterable[Span], marks: Iterable[str] = ()) -> str:
    """The text for these. To keep it short, the least gaps close and the oldest marks go."""
    edges: list[int] = []
    for first, end in sorted(spans):
        if edges and first <= edges[-1]:
            edges[-1] = max(edges[-1], end)
        else:
            edges += [first, end]
    while len(edges) > 2 * _MOST_SPANS:
        at = min(range(1, len(edges) - 1, 2), key=lambda at: edges[at + 1] - edges[at])
        del edges[at : at + 2]
    stretches = (
        f"{_EPOCH + timedelta(first)}/{_EPOCH + timedelta(end - 1)}"
        for first, end in zip(edges[::2], edges[1::2], strict=True)
    )
    return ", ".join([*stretches, *list(marks)[-_MOST_MARKS:]])
