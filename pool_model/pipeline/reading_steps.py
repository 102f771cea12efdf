"""From a table to its claims, under the options of a function or a command.

Where the Data tab would ask a question, these stop with an error that names the option to give.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pool_model.claims.column_decisions import column_decisions
from pool_model.claims.column_roles import Layout, find_layout, is_of_members
from pool_model.claims.conventions import DECIMAL_MARKS
from pool_model.claims.decisions import KEYWORDS, NONE, Choices, Decision
from pool_model.claims.reading import read_claims
from pool_model.claims.result import Reading
from pool_model.claims.table import ClaimsTable, find_column
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import joined, quote, some
from pool_model.pipeline.options import FitOptions, OptionNames
from pool_model.reporting import reading_notes
from pool_model.reporting.reconciliation import Reconciliation, reconcile
from pool_model.support.errors import InputError, Problem
from pool_model.tables.sheet import match_key

# Whoever names the member and the amount is not stopped by a doubt about these roles.
_SLIGHT_DOUBTS = ("date", "count", "claim", "household")
# These roles need the dates, even where the time observed is given.
_NEED_DATES = {"count", "exposure", "claim", "version", "joined", "left"}
_MOST_ASKED = 6
_OF_MEMBERS = Message(
    "This is a table of members, not of claims, so there is nothing to fit. It opens as a "
    "scenario. To fit it all the same, name its amounts with {option}."
)
_NAME_IT = Message("Name it with {option}: it may be {columns}.")
_OR_NONE = Message("If there is none, give {option}.")
_OR_ACROSS = Message(
    "If several hold claims, as with a column for each member or kind of cover, name each with "
    "{option}."
)
_OR_KEEP = Message("Or name each value that counts with {option}.")
_OR_COUNT = Message("Name the column of their number with {option}, if there is one.")


@dataclass(frozen=True)
class ReadingSteps:
    """The steps from a table to its claims. Each is worked out when first read, and may raise.

    Attributes:
        title: The title of the pool to be made.
        names: How errors name an option.
        sheet_notes: Sentences on which sheets were read.
        code_page: The file's encoding, if it had to be guessed.
    """

    table: ClaimsTable
    title: str
    options: FitOptions
    names: OptionNames
    sheet_notes: Sequence[str] = ()
    code_page: str | None = None

    def _column(self, keyword: str, name: str) -> int | None:
        labels = self.table.labels
        if match_key(name) == NONE and NONE not in map(match_key, labels):
            return None
        with self.names.blame(keyword):
            return find_column(labels, name)

    @property
    def _assumes(self) -> bool:
        """Whether slight doubts only warn. Whoever names both main columns has seen the table."""
        return {"member", "amount"} <= set(self.options.columns)

    @cached_property
    def _found(self) -> Layout:
        """The column for each role, as named or as the table settles it, and the doubts."""
        asked = self.options
        given = {role: self._column(KEYWORDS[role], n) for role, n in asked.columns.items()}
        across = dict.fromkeys(self._column("across", name) for name in asked.across)
        layout = find_layout(self.table, given, [index for index in across if index is not None])
        columns, doubts = layout.columns, layout.doubts
        if "amount" not in given and not across and is_of_members(self.table, layout):
            raise InputError(_OF_MEMBERS(option=self.names.usage("amount")))
        if "reported" in given and given["reported"] == columns.get("date", -1):
            cause = tr("must be another column than the one that tells when a claim arose")
            raise InputError(Problem(cause, self.names.place("reported"), ("reported",)))
        if asked.periods is not None and "date" not in given and not asked.needs_dates:
            doubts.pop("date", None)
            if "date" in columns and not (layout.across or _NEED_DATES & {*columns, *doubts}):
                columns["shown_date"] = columns.pop("date")
                columns.pop("month", None)
        if "amount" not in columns and not layout.across:
            doubts.setdefault("amount", [])
        return layout

    @cached_property
    def _column_decisions(self) -> list[Decision]:
        slight = [KEYWORDS[role] for role in _SLIGHT_DOUBTS if self._assumes]
        return [
            _guessed(each) if each.answer is None and each.option in slight else each
            for each in column_decisions(self.table, self._found, self.options.columns)
            # Unless it is named, this column only raises a question.
            if each.option != "reported" or self.options.uses_reported
        ]

    @cached_property
    def layout(self) -> Layout:
        """The columns to read. Raises InputError while a role is in doubt."""
        layout = self._found
        problems = [self._doubt(each) for each in self._column_decisions if each.answer is None]
        if self.options.keep and not {"status", "kind"} & set(layout.columns):
            cause = tr(
                "Name the status column with {option}. The columns are {known}.",
                option=self.names.usage("status"),
                known=self._labels(self.table.labels),
            )
            problems.append(Problem(cause, path=("status",)))
        if problems:
            raise InputError(*problems)
        if "date" in layout.doubts:
            return replace(layout, columns=layout.columns | {"date": layout.doubts["date"][0]})
        return layout

    def _labels(self, labels: Iterable[str], style: str = "standard") -> str:
        quoted = list(map(quote, labels))
        return joined(quoted, style) if len(quoted) <= 40 else some(quoted, 40)

    def _doubt(self, asked: Decision) -> Problem:
        """The error for a role in doubt, which names the columns that might have it."""
        usage, keyword, said = self.names.usage, asked.option, [asked.question, asked.evidence]
        if labels := [way for way in asked.ways if way != NONE]:
            said.append(_NAME_IT(option=usage(keyword), columns=self._labels(labels, "or")))
        if NONE in asked.ways:
            said.append(_OR_NONE(option=usage(keyword, NONE)))
        elif self._found.could_be_across:
            said.append(_OR_ACROSS(option=usage("across")))
        return Problem(" ".join(filter(None, said)), path=(keyword,))

    @cached_property
    def reading(self) -> Reading:
        """What became of each row. Raises InputError while a question is open."""
        asked, layout = self.options, self.layout
        answers = {**asked.answers, "drop_repeats": "yes" if asked.drop_repeats else None}
        ways = {mark: way for way, mark in DECIMAL_MARKS.items()}
        answers["decimal"] = ways.get(answers["decimal"] or "", answers["decimal"])
        given_away = asked.to_members
        choices = Choices(
            layout.columns,
            layout.across,
            answers,
            rows=asked.rows or {},
            keep=asked.keep or None,
            join={name: to for name, to in (asked.join or {}).items() if name not in given_away},
            assume=self._assumes,
            any_date_order=bool(asked.periods)
            and "date" not in asked.columns
            and not asked.needs_dates,
        )
        with self.names.blame("amount"):
            reading = read_claims(self.table, choices)
        problems = [*map(self._unsettled, reading.questions[:_MOST_ASKED]), *self._unknown(reading)]
        if problems:
            raise InputError(*problems)
        return reading

    def _unknown(self, reading: Reading) -> Iterator[Problem]:
        """An error for each status that the user named, and that no row has."""
        values = [each.subject or "" for each in reading.decisions if each.option == "rows"]
        known = tr("There are {known}.", known=self._labels(values)) if values else ""
        for keyword, named in {"keep": self.options.keep, "rows": self.options.rows or ()}.items():
            for value in named:
                if match_key(value) not in map(match_key, values):
                    said = tr("no row has {value}.", value=quote(value))
                    yield Problem(f"{said} {known}".strip(), self.names.place(keyword), (keyword,))

    def _unsettled(self, asked: Decision) -> Problem:
        """The error for an open question, which names the option for each answer."""
        answers = [
            # Translators: as in "--date-order dmy for 3 April 2025".
            tr(
                "{option} for {meaning}",
                option=self.names.choosing(asked, way),
                meaning=meaning if meaning[0].isdigit() else quote(meaning),
            )
            for way, meaning in asked.ways.items()
        ]
        said = [asked.question, reading_notes.grounds(asked)]
        if "single" in asked.ways:
            said.append(_OR_COUNT(option=self.names.usage("count")))
        said.append(tr("Settle it with {answers}.", answers=joined(answers, "or")))
        if asked.option == "rows":
            said.append(_OR_KEEP(option=self.names.usage("keep")))
        return Problem(" ".join(filter(None, said)), path=(asked.option,))

    @cached_property
    def reconciliation(self) -> Reconciliation:
        """From the file's total to the claims that count, with every decision on the way."""
        if self.reading.claims is None:
            raise InputError(reading_notes.rows_used(self.reading))
        # The reader says more of a column that it acted on.
        said = {each.option for each in self.reading.decisions}
        columns = [each for each in self._column_decisions if each.option not in said]
        return reconcile(self.reading, [*columns, *self.reading.decisions])


def _guessed(doubt: Decision) -> Decision:
    """A role in doubt, given to the likeliest column of dates, or else to none."""
    answer = next(iter(doubt.ways)) if doubt.option == "date" else NONE
    return replace(doubt, answer=answer, basis="guess", routine=False)
