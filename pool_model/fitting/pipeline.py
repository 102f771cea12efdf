"""From a list of claims to a scenario in one go, for both `pool_model.fit` and `pool-model fit`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from pool_model.fitting import notes
from pool_model.fitting.bands import in_bands
from pool_model.fitting.cells import Ambiguity
from pool_model.fitting.columns import find_column
from pool_model.fitting.dates import MONTHS_IN, months_observed
from pool_model.fitting.estimates import RateEstimate, estimate, member_names
from pool_model.fitting.fit import Fit, fit_claims, too_many_members
from pool_model.fitting.reading import Choices, Reading, read_claims
from pool_model.fitting.records import Claims
from pool_model.fitting.starting import claim_sizes, starting_scenario
from pool_model.fitting.table import ClaimsTable, choose_sheet, claims_table, grouping_columns
from pool_model.formats.tables import MAX_TABLE_BYTES, Sheet, is_workbook, match_key, read_tables
from pool_model.formats.text_encoding import decode
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import joined, period_word, quote, some
from pool_model.scenario.model import Baseline, Scenario
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_MEMBERS

DECIMAL_MARKS = {"point": ".", "comma": ","}
_NOT_NAMED = {
    "member": Message("Name the member column with {option}. The columns are {known}."),
    "amount": Message("Name the amount column with {option}. The columns are {known}."),
    "status": Message("Name the status column with {option}. The columns are {known}."),
}


@dataclass(frozen=True)
class FitOptions:
    """The keywords of `pool_model.fit`, which describes them. Their types are already checked."""

    member: str | None
    amount: str | None
    date: str | None
    periods: float | None
    period: str
    family: str | None
    separate_shapes: bool
    status: str | None
    keep: tuple[str, ...]
    drop_repeats: bool
    households: Mapping[str, int]
    household_column: str | None
    no_claims: tuple[str, ...]
    bands: int | None
    sheet: str | None
    encoding: str | None
    decimal: str | None
    date_order: str | None
    baseline: Baseline

    @property
    def named_columns(self) -> dict[str, str]:
        """The name that was given for each role."""
        roles = ("member", "amount", "date", "status", "household")
        names = (self.member, self.amount, self.date, self.status, self.household_column)
        return {role: name for role, name in zip(roles, names, strict=True) if name is not None}


class OptionNames:
    """How errors name an option: here as a Python keyword. The command has flags instead."""

    def place(self, keyword: str) -> str:
        return keyword

    def usage(self, keyword: str, value: str | int | None = None) -> str:
        """The option as the user would type it."""
        return f"{keyword}={'…' if value is None else repr(value)}"

    @contextmanager
    def blame(self, keyword: str) -> Iterator[None]:
        """Errors inside name this option as their place, unless their path names another."""
        try:
            yield
        except InputError as error:
            [problem, *_] = error.problems
            keyword = str(problem.path[0]) if problem.path else keyword
            raise InputError(Problem(str(error), self.place(keyword), (keyword,))) from None


@dataclass(frozen=True)
class ClaimsFile:
    """A file's sheets, the one that holds the claims, and the title that it gives the pool."""

    sheets: list[Sheet]
    sheet: Sheet
    title: str


def open_claims(
    path: str,
    options: FitOptions,
    names: OptionNames,
    opener: Callable[[str, str], AbstractContextManager[IO[Any]]] = open,
) -> ClaimsFile:
    try:
        with opener(path, "rb") as file:
            content = file.read(MAX_TABLE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = tr("cannot be read: {cause}", cause=getattr(error, "strerror", error))
        raise InputError(Problem(cause, path, ("claims",))) from error
    try:
        sheets = read_tables(content, options.encoding)
    except InputError:
        if options.encoding and not is_workbook(content):
            # If decoding alone fails too, the option is at fault and not the table.
            with names.blame("encoding"):
                decode(content, options.encoding)
        raise
    with names.blame("sheet"):
        sheet = choose_sheet(sheets, options.sheet, list(options.named_columns.values()))
    title = "" if path == "-" else Path(path).stem.encode("utf-8", "replace").decode()
    return ClaimsFile(sheets, sheet, title)


@dataclass(frozen=True)
class FitPipeline:
    """The steps of a fit, in order. Each is worked out when first read, and may raise InputError.

    `scenario` takes them all. The command reads them one by one, to report on each.
    """

    table: ClaimsTable
    title: str
    options: FitOptions
    names: OptionNames

    @classmethod
    def of_file(cls, file: ClaimsFile, options: FitOptions, names: OptionNames) -> "FitPipeline":
        table = claims_table(file.sheet, list(options.named_columns.values()))
        return cls(table, file.title, options, names)

    @cached_property
    def columns(self) -> dict[str, int]:
        """The column index for each role, as named or else guessed."""
        given = {}
        for role, name in self.options.named_columns.items():
            with self.names.blame("household_column" if role == "household" else role):
                given[role] = find_column(self.table.labels, name)
        columns = self.table.guess(given)
        if self.options.periods is not None and "date" not in given:
            columns.pop("date", None)
        for role, cause in _NOT_NAMED.items():
            if role not in columns and (role != "status" or self.options.keep):
                known = some(list(map(quote, self.table.labels)), 40)
                raise _refusal(cause(option=self.names.usage(role), known=known), role)
        return columns

    @cached_property
    def reading(self) -> Reading:
        """What became of each row."""
        asked = self.options
        mark = asked.decimal and DECIMAL_MARKS.get(asked.decimal, asked.decimal)
        choices = Choices(
            self.columns, asked.keep or None, (), mark, asked.date_order, asked.drop_repeats
        )
        with self.names.blame("amount"):
            reading = read_claims(self.table, choices)
        problems = [self._unsettled(each) for each in reading.questions if each.answer is None]
        for value in asked.keep:
            if match_key(value) not in map(match_key, reading.statuses):
                known = joined(list(map(quote, reading.statuses)))
                cause = tr(
                    "no row has {value}. There are {known}.", value=quote(value), known=known
                )
                problems.append(Problem(cause, self.names.place("keep"), ("keep",)))
        if problems:
            raise InputError(*problems)
        return reading

    def _unsettled(self, question: Ambiguity) -> Problem:
        words = {mark: word for word, mark in DECIMAL_MARKS.items()}
        answers = [
            # Translators: as in "--date-order dmy for 3 April 2025".
            tr(
                "{option} for {meaning}",
                option=self.names.usage(question.topic, words.get(way, way)),
                meaning=meaning,
            )
            for way, meaning in question.choices.items()
        ]
        cause = tr(
            "{cell} on line {line} could be {meanings}. Settle it with {answers}.",
            cell=quote(question.cell),
            line=question.line,
            meanings=joined(list(question.choices.values()), "or"),
            answers=joined(answers, "or"),
        )
        return Problem(cause, path=(question.topic,))

    @cached_property
    def grouped(self) -> tuple[Claims, list[int] | None]:
        """The claims by member or by band, and the households of each if they were counted."""
        claims, households = self.reading.claims, self.reading.households
        if claims is None:
            raise InputError(notes.rows_used(self.reading))
        if self.options.bands is not None:
            with self.names.blame("bands"):
                return in_bands(claims, self.options.bands, households)
        if len(claims.names) > MAX_MEMBERS:
            raise _refusal(
                f"{too_many_members(len(claims.names))} {self._how_to_group()}", "member"
            )
        return claims, households

    def _how_to_group(self) -> str:
        ways = {"bands": self.names.usage("bands", 5), "member": self.names.usage("member")}
        unused = [i for i in grouping_columns(self.table) if i not in self.columns.values()]
        if not unused:
            return tr(
                "Join them with {bands}, or group them by another column with {member}.", **ways
            )
        return tr(
            "Join them with {bands}, or group them by another column with {member}, such as "
            "{columns}.",
            columns=joined([quote(self.table.labels[i]) for i in unused[:5]], "or"),
            **ways,
        )

    @property
    def household_warnings(self) -> list[str]:
        if not self.grouped[1]:
            return []
        return [notes.COUNTED() if self.options.bands is None else notes.BANDED()]

    @cached_property
    def periods(self) -> float:
        """The time observed, as given or else from the dates."""
        if self.options.periods is not None:
            return self.options.periods
        if (months := months_observed(self.grouped[0])) is not None:
            return months / MONTHS_IN[self.options.period]
        cause = tr(
            "The time that these claims cover is unknown. Name a column of dates with {date}, or "
            "give the number of {periods} with {option}.",
            date=self.names.usage("date"),
            periods=period_word(self.options.period, 2),
            option=self.names.usage("periods"),
        )
        raise _refusal(cause, "periods")

    @cached_property
    def fit(self) -> Fit:
        return fit_claims(*self.grouped)

    @cached_property
    def estimates(self) -> list[RateEstimate]:
        periods, fit = self.periods, self.fit
        with self.names.blame("no_claims"):
            member_names(fit, self.options.no_claims)
        with self.names.blame("households"):
            return estimate(fit, periods, self.options.households, self.options.no_claims)

    @property
    def family(self) -> str:
        asked = self.options.family
        return "empirical" if asked == "discrete" else asked or self.fit.suggested

    @cached_property
    def scenario(self) -> Scenario:
        estimates, fit, asked = self.estimates, self.fit, self.options
        with self.names.blame("family"):
            sizes = claim_sizes(fit, estimates, self.family, asked.separate_shapes, self.grouped[0])
        warnings = [
            *notes.fit_warnings(fit, estimates, self.family, asked.separate_shapes),
            *self.household_warnings,
            *notes.reading_warnings(self.reading),
        ]
        currency = "".join(self.reading.currencies[:1])
        return starting_scenario(
            fit, estimates, sizes, self.title, currency, asked.period, asked.baseline, warnings
        )


def _refusal(cause: str, keyword: str) -> InputError:
    """An error whose cause already names the option, and so needs no place."""
    return InputError(Problem(cause, path=(keyword,)))
