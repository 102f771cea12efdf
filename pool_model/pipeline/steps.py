"""From a claims file to a new or updated pool in one go, for `pm.fit` and `pool-model fit`."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from pool_model.claims.groupings import grouping_columns
from pool_model.claims.member_names import spelling_key
from pool_model.claims.sheets import open_table
from pool_model.claims.time_observed import MONTHS_IN, months_in
from pool_model.fitting.sizes import TOO_MANY_MEMBERS
from pool_model.fitting.update import Update
from pool_model.language.messages import tr
from pool_model.language.phrases import period_word, quote
from pool_model.pipeline.options import FitOptions, OptionNames
from pool_model.pipeline.proposal import FittedClaims, Proposal, sum_up
from pool_model.pipeline.reading_steps import ReadingSteps
from pool_model.pipeline.update import update_pool
from pool_model.records import refuse
from pool_model.reporting import reading_notes
from pool_model.review.period import observed
from pool_model.scenario.model import Scenario
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_MEMBERS
from pool_model.tables.read import MAX_TABLE_BYTES, is_workbook, read_tables
from pool_model.tables.text_encoding import decode

_NEW_POOL_ONLY = ("family", "separate_shapes", "no_claims", "bands")


def open_claims(
    path: str,
    options: FitOptions,
    names: OptionNames,
    opener: Callable[[str, str], AbstractContextManager[IO[Any]]] = open,
) -> "FitPipeline":
    """Opens the table in a file, ready for the steps. `opener` lets the command read its input."""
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
    try:
        named = list(options.columns.values())
        opened = open_table(sheets, options.sheet, named, options.header_row)
    except InputError as error:
        if not error.problems[0].path:
            raise
        with names.blame("sheet"):
            raise
    title = "" if path == "-" else Path(path).stem.encode("utf-8", "replace").decode()
    return FitPipeline(opened.table, title, options, names, opened.notes, opened.sheet.code_page)


@dataclass(frozen=True)
class FitPipeline(ReadingSteps):
    """The steps of a fit, after those of reading.

    `scenario` takes them all. The command reads them one by one, to report on each.
    """

    @cached_property
    def fitted(self) -> FittedClaims:
        """The claims by member or by band, and the fit of their sizes."""
        if self.reading.claims is None:
            raise InputError(reading_notes.rows_used(self.reading))
        if self.options.bands is None and self.reading.members > MAX_MEMBERS:
            cause = TOO_MANY_MEMBERS(count=self.reading.members, most=MAX_MEMBERS)
            raise refuse(f"{cause} {self._how_to_group()}", "member")
        summed = sum_up(self.reading, self.options.bands, self.sheet_notes, self.names.blame)
        fitted = summed.fitted(self.options.told(self.months))
        self._stop_at(fitted.fit.correction.faults)
        return fitted

    def _stop_at(self, faults: Mapping[str, str]) -> None:
        if faults:
            place = self.names.place
            raise InputError(*(Problem(cause, place(key), (key,)) for key, cause in faults.items()))

    def _how_to_group(self) -> str:
        ways = {"bands": self.names.usage("bands", 5), "member": self.names.usage("member")}
        unused = [i for i in grouping_columns(self.table) if i not in self.layout.columns.values()]
        if not unused:
            return tr(
                "Join them with {bands}, or group them by another column with {member}.", **ways
            )
        return tr(
            "Join them with {bands}, or group them by another column with {member}, such as "
            "{columns}.",
            columns=self._labels((self.table.labels[index] for index in unused[:5]), "or"),
            **ways,
        )

    @cached_property
    def months(self) -> float:
        """The time observed."""
        asked = self.options
        months = asked.periods * MONTHS_IN[asked.unit] if asked.periods else self.reading.months
        if months is None:
            cause = tr(
                "The time that these claims cover is unknown. Name a column of dates with {date}, "
                "or give the number of {periods} with {option}.",
                date=self.names.usage("date"),
                periods=period_word(asked.unit, 2),
                option=self.names.usage("periods"),
            )
            raise refuse(cause, "periods")
        return months

    @cached_property
    def proposal(self) -> Proposal:
        """The fit under the options, which gives the claim rates."""
        asked, origin = self.options, self.fitted.origin
        return Proposal(
            self.fitted.fit,
            origin,
            periods=asked.periods or self.months / MONTHS_IN[asked.period],
            period=asked.period,
            currency=origin.currency,
            baseline=asked.baseline,
            chosen_family="empirical" if asked.family == "discrete" else asked.family,
            separate_shapes=asked.separate_shapes,
            households=asked.households,
            no_claims=asked.no_claims,
            credibility=asked.credibility,
            blame=self.names.blame,
        )

    @cached_property
    def members(self) -> dict[str, str]:
        """The names that are given to a member of an existing pool, as the list spells them."""
        names, found = self.reading.claims.names if self.reading.claims else (), {}
        spelt = {spelling_key(name): name for name in names}
        for name, member in self.options.to_members.items():
            if spelling_key(name) not in spelt:
                self._stop_at({"join": tr("no row has {value}.", value=quote(name))})
            found[name if name in names else spelt[spelling_key(name)]] = member
        return found

    @cached_property
    def updated(self) -> Update:
        """The pool of the option `update`, with what these claims teach."""
        asked, claims = self.options, self.reading.claims
        assert asked.update is not None
        if claims is None:
            raise InputError(reading_notes.rows_used(self.reading))
        ignored = (key for key in _NEW_POOL_ONLY if getattr(asked, key))
        self._stop_at(
            dict.fromkeys(ignored, tr("is for a new pool, and an update keeps its terms"))
        )
        # The same time as a review takes, so that the two agree on what was expected.
        if not asked.periods and (span := observed(claims)):
            claims, answers = replace(claims, span=span), asked.told(months_in(span))
        else:
            answers = asked.told(self.months)
        members = self.members
        with self.names.blame("update"):
            return update_pool(
                asked.update,
                replace(claims, currency="".join(self.reading.currencies[:1])),
                answers,
                asked.credibility,
                asked.households,
                members,
                reading_notes.table_notes(self.reading, self.sheet_notes),
            )

    @cached_property
    def scenario(self) -> Scenario:
        if self.options.update:
            return self.updated.scenario
        return self.proposal.scenario(self.title, self.fitted.claims)
