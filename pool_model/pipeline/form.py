"""The fields that are typed beside a fit on the Data tab, and the proposal that they make."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from pool_model.claims.claim_list import Claims
from pool_model.claims.time_observed import MONTHS_IN, Period
from pool_model.fitting.corrections import NO_ANSWERS, Answers
from pool_model.fitting.member_sizes import claim_sizes
from pool_model.fitting.rates import member_names
from pool_model.fitting.result import Fit
from pool_model.fitting.starting_pool import misses_the_tail
from pool_model.language.messages import Message, tr
from pool_model.language.parsing import parse_share
from pool_model.language.phrases import period_word, share
from pool_model.language.typed import as_meant
from pool_model.language.units import PERIODS_IN_YEAR
from pool_model.pipeline.options import (
    parse_ceiling,
    parse_households,
    parse_inflation,
    parse_membership,
    parse_periods,
)
from pool_model.pipeline.proposal import Proposal, ReadingSummary
from pool_model.records import Record, Text
from pool_model.scenario.model import Scenario
from pool_model.scenario.settings import MAX_VARIATION
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_MEMBERS

_ByMember = Annotated[dict[Text, Text], Field(max_length=10 * MAX_MEMBERS)]
# How far years are taken to differ, where the records are too short to show it.
STATED_SWING = 0.3
ASKED = {
    "inflation": Message("Rise in prices a year"),
    "membership": Message("Households in each past {period}"),
    "reported": Message("Late claims"),
    "ceiling": Message("Ceiling on a claim"),
    "swing": Message("Good and bad times differ by"),
}
_NO_DATES = {
    "year": Message("No dates tell this. Type the number of years."),
    "quarter": Message("No dates tell this. Type the number of quarters."),
    "month": Message("No dates tell this. Type the number of months."),
}


class FitSettings(Record):
    """The Data tab's fields, as typed. Whatever is blank is taken from the claims.

    `no_claims` has a name on each line. `separate` gives each member their own claim shape,
    and `chart` names the member whose claims are drawn. `periods` counts the period that it
    was `typed_in`, so choosing another period converts it. `inflation` is for a year, and
    `membership` has a number for each period.
    """

    periods: Text = ""
    typed_in: Period | None = None
    period: Period = "year"
    currency: Text | None = None
    households: _ByMember = Field(default_factory=dict)
    no_claims: Annotated[str, Field(max_length=100_000)] = ""
    family: Text = ""
    separate: bool = False
    chart: Text = ""
    inflation: Text = ""
    membership: Annotated[str, Field(max_length=20_000)] = ""
    ceiling: Text = ""
    swing: Text = ""
    credibility: bool = True

    @property
    def inflation_as_read(self) -> str:
        """The typed rise, as a percentage if it was a bare number, to show how it was taken."""
        with suppress(InputError):
            if "%" not in self.inflation:
                return share(parse_inflation(self.inflation, "year", per="year"), 6)
        return self.inflation

    def told(self, months: float | None, reported: bool) -> tuple[Answers, dict[str, str]]:
        """The answers that can be read, and what is wrong with each other one, by its keyword.

        `months` is the time that the dates give, and `reported` whether report dates are there.
        """
        readers: dict[str, Callable[[str], object]] = {
            "inflation": lambda text: parse_inflation(text, self.period, per="year"),
            "membership": parse_membership,
            "ceiling": lambda text: parse_ceiling(as_meant(text)),
        }
        values: dict[str, object] = {"reported": reported, "period": self.period}
        faults = {}
        for keyword, read in readers.items():
            try:
                if typed := getattr(self, keyword).strip():
                    values[keyword] = read(typed)
            except InputError as error:
                faults[keyword] = str(error)
        with suppress(InputError):
            months = self.months() or months
        answers = Answers.model_validate(values | {"months": months or MONTHS_IN[self.period]})
        return answers if answers.given else NO_ANSWERS, faults

    def months(self) -> float | None:
        """The time observed as typed, or None if blank. Raises InputError if it cannot be read."""
        typed = self.periods.strip()
        return parse_periods(typed) * MONTHS_IN[self.typed_in or self.period] if typed else None


class FitForm:
    """Reads the settings. One that cannot be used is a fault, and the proposal does without it.

    Attributes:
        periods: The time observed, or None if it is unknown. The proposal then takes 1.
        charted: The member whose claims the chart shows, or None for all.
        faults: What is wrong with "periods", "households", one of `ASKED`, or the whole "pool".
        is_heavier: Whether it took the actual amounts, which need far more than the fit.
        household_faults: What is wrong with each member's number of households, by name.
        unused_households: The names for which households were typed, but that are no member's now.
        proposal: The pool under the settings that could be used.
    """

    def __init__(self, fit: Fit, origin: ReadingSummary, settings: FitSettings) -> None:
        self.fit, self.origin, self.settings = fit, origin, settings
        self.faults: dict[str, str] = {}
        self.household_faults: dict[str, str] = {}
        self.unused_households: list[str] = []
        self.charted = next((m for m in fit.members if m.name == settings.chart), None)
        self.periods = self._periods()
        self.faults |= settings.told(origin.months, False)[1] | fit.correction.faults
        self.proposal, self.is_heavier = self._proposal(), False
        if self.proposal.chosen_family is None and "empirical" in fit.offered:
            estimates = self.proposal.estimates
            sizes = claim_sizes(fit, estimates, fit.suggested, settings.separate, None)
            if misses_the_tail(fit, estimates, sizes):
                self.proposal = replace(self.proposal, chosen_family="empirical")
                self.is_heavier = True

    def _swing(self) -> float | None:
        """The swing that the pool starts with, if the records are too short to show a year's."""
        if not self.fit.is_short:
            return None
        period = self.settings.period
        # The luck of a year's periods averages out, so each must swing more.
        usual = round(STATED_SWING * math.sqrt(PERIODS_IN_YEAR[period]), 2)
        try:
            if typed := self.settings.swing.strip():
                if 0 <= (swing := parse_share(typed)) <= MAX_VARIATION:
                    return swing
                raise InputError(
                    tr("must be from {least} to {most}", least=share(0), most=share(MAX_VARIATION))
                )
        except InputError as error:
            self.faults["swing"] = str(error)
        return max(usual, self.fit.swings.get(period, 0))

    def _periods(self) -> float | None:
        try:
            if months := self.settings.months():
                # Twelve digits give back a typed 0.7 as it was.
                return float(f"{months / MONTHS_IN[self.settings.period]:.12g}")
        except InputError as error:
            self.faults["periods"] = str(error)
            return None
        if (periods := self.origin.periods(self.settings.period)) is None:
            self.faults["periods"] = _NO_DATES[self.settings.period]()
        return periods

    def _households(self, names: list[str]) -> dict[str, int]:
        typed_for = (name for name, text in self.settings.households.items() if text.strip())
        self.unused_households = [name for name in typed_for if name not in names]
        counts = {}
        for name in names:
            if typed := self.settings.households.get(name, "").strip():
                try:
                    counts[name] = parse_households(typed)
                except InputError as error:
                    self.household_faults[name] = str(error)
                    place = tr("{name}, households", name=name)
                    self.faults["households"] = str(Problem(str(error), place))
        return counts

    def _proposal(self) -> Proposal:
        fit, origin, settings = self.fit, self.origin, self.settings
        # The table shows the households, so the warning is only for counts that nobody corrected.
        is_corrected = any(settings.households.get(m.name, "").strip() for m in fit.members)
        if is_corrected or all(member.households == 1 for member in fit.members):
            origin = origin.model_copy(update={"counted": False})
        proposal = Proposal(
            fit,
            origin,
            periods=self.periods or 1,
            period=settings.period,
            currency=(origin.currency if settings.currency is None else settings.currency).strip(),
            baseline="group",
            chosen_family=settings.family if settings.family in fit.offered else None,
            separate_shapes=settings.separate,
            no_claims=settings.no_claims.splitlines(),
            credibility=settings.credibility,
            stated_swing=self._swing(),
        )
        try:
            covered = origin.membership.members if origin.membership else ()
            names = member_names(fit, [*covered, *proposal.no_claims])
            proposal = replace(proposal, households=self._households(names))
            _ = proposal.estimates
        except InputError as error:
            is_told = error.problems[0].path == ("membership",)
            self.faults["membership" if is_told else "pool"] = str(error)
            effects = {k: v for k, v in fit.correction.effects.items() if k != "membership"}
            correction = fit.correction.model_copy(update={"effects": effects})
            # The members' table must still be drawn, since that is where the user corrects it.
            return replace(
                proposal,
                fit=fit.model_copy(update={"correction": correction}),
                origin=origin if is_told else origin.model_copy(update={"membership": None}),
                households=proposal.households if is_told else {m.name: 1 for m in fit.members},
                no_claims=proposal.no_claims if is_told else (),
            )
        return proposal

    def scenario(self, title: str, claims: Claims | None) -> Scenario:
        """The proposed pool. Raises InputError while any setting is at fault."""
        if self.faults:
            period = period_word(self.settings.period)
            places = {key: label(period=period) for key, label in ASKED.items()}
            raise InputError(
                *(Problem(cause, places.get(key, "")) for key, cause in self.faults.items())
            )
        return self.proposal.scenario(title, claims)
