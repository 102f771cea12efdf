"""From claims to a pool, in two steps that the Data tab, `pm.fit` and the command all take.

`sum_up` and the fit of its result are the slow one, and need every claim. A `Proposal` needs only
the fit and the summary, which a browser can send back each time that the user changes a choice.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated

from pydantic import Field

from pool_model.claims.bands import in_bands
from pool_model.claims.claim_list import Claims
from pool_model.claims.membership import Membership
from pool_model.claims.result import Reading
from pool_model.claims.time_observed import MONTHS_IN, widened, without_strays
from pool_model.fitting.corrections import NO_ANSWERS, Answers, correct, is_dated
from pool_model.fitting.credibility import weighted
from pool_model.fitting.drift import Drift, find_drift
from pool_model.fitting.member_sizes import claim_sizes
from pool_model.fitting.rates import RateEstimate, estimate, member_names
from pool_model.fitting.result import Fit
from pool_model.fitting.sizes import fit_claims
from pool_model.fitting.starting_pool import starting_scenario
from pool_model.language.phrases import share
from pool_model.records import Number, Record, Text, Whole
from pool_model.reporting import drift_notes, fit_notes, reading_notes
from pool_model.scenario.model import Scenario
from pool_model.scenario.records_seen import covering, days_seen
from pool_model.scenario.settings import Baseline
from pool_model.support.limits import MAX_MEMBERS, MAX_NOTE, MAX_NOTES, MAX_TEXT

Note = Annotated[str, Field(max_length=MAX_NOTE)]
_Day = Annotated[Whole, Field(ge=-100_000, le=100_000)]
_Months = Annotated[Number, Field(ge=0.01, le=1e4)]
# Given an option's keyword, a context in which errors name that option. The page names none.
Blame = Callable[[str], AbstractContextManager[object]]


class ReadingSummary(Record):
    """What a pool needs from the table besides its claims.

    Attributes:
        months: The time observed, if the table tells.
        span: Its first and last day, in words.
        days: That first day, and the day after the last, in days since 1970.
        currency: The sign or code beside the amounts, if any.
        banded: Whether the members were joined into bands.
        counted: Whether households were counted from the claims, which misses those with none.
        membership: Who was covered, if the table tells.
        months_covered: The time observed of each member who joined late.
        drift: What the records suggest of prices, growth, late claims and a ceiling.
        warnings: What the pool's notes are to say of the table.
    """

    months: _Months | None = None
    span: Text = ""
    days: tuple[_Day, _Day] | None = None
    currency: Text = ""
    banded: bool = False
    counted: bool = False
    membership: Membership | None = None
    months_covered: dict[Text, _Months] = Field(default_factory=dict, max_length=MAX_MEMBERS)
    drift: Drift = Drift()
    warnings: Annotated[tuple[Note, ...], Field(max_length=MAX_NOTES)] = ()

    def periods(self, period: str) -> float | None:
        """The time observed in periods of this length, if the table tells."""
        return None if self.months is None else self.months / MONTHS_IN[period]

    @property
    def household_warnings(self) -> list[str]:
        if self.banded:
            return [fit_notes.BANDED()]
        return [fit_notes.COUNTED()] if self.counted else []


@dataclass(frozen=True)
class FittedClaims:
    """The corrected claims by member or band, the fit of their sizes, and the table's summary."""

    claims: Claims
    fit: Fit
    origin: ReadingSummary


@dataclass(frozen=True)
class RecordedClaims:
    """The claims by member or by band, as recorded, with their households if the table tells."""

    claims: Claims
    origin: ReadingSummary
    households: list[int] | None = None

    def fitted(self, answers: Answers = NO_ANSWERS) -> FittedClaims:
        corrected = correct(self.claims, answers if answers.given else NO_ANSWERS)
        return FittedClaims(corrected.claims, fit_claims(corrected, self.households), self.origin)


def sum_up(
    reading: Reading, bands: int | None, sheet_notes: Sequence[str], blame: Blame = nullcontext
) -> RecordedClaims:
    """Sums up a reading that has claims, after joining its members into so many `bands`, if any."""
    with blame("bands"):
        grouped = in_bands(reading, bands)
    dated = reading.dated_claims
    assert grouped.claims is not None
    assert dated is not None
    claims = replace(grouped.claims, currency="".join(reading.currencies[:1])[:MAX_TEXT])
    notes = reading_notes.table_notes(reading, sheet_notes)
    origin = ReadingSummary(
        months=grouped.months,
        span=reading_notes.span_in_words(claims),
        days=without_strays(dated.day, dated.span)
        if dated.day is not None and dated.span and is_dated(dated)
        else None,
        currency=claims.currency,
        banded=bands is not None,
        counted=bool(grouped.households),
        membership=grouped.membership,
        months_covered=grouped.months_covered,
        drift=find_drift(dated),
        warnings=tuple(note[:MAX_NOTE] for note in notes[:MAX_NOTES]),
    )
    return RecordedClaims(claims, origin, grouped.households)


@dataclass(frozen=True)
class Proposal:
    """The pool that a fit gives under the user's choices.

    Attributes:
        periods: The time observed, in units of `period`.
        chosen_family: The family of claim sizes, or None for the one that the fit suggests.
        separate_shapes: Whether each member has their own shape of claim sizes.
        households: Members' numbers of households by name, in place of what the table told.
        no_claims: The names of members to add, who had no claim.
        credibility: Whether members' figures are weighted with the pool's.
        stated_swing: The swing to take in place of the one that the records show.
    """

    fit: Fit
    origin: ReadingSummary
    periods: float
    period: str
    currency: str
    baseline: Baseline
    chosen_family: str | None = None
    separate_shapes: bool = False
    households: Mapping[str, int] | None = None
    no_claims: Sequence[str] = ()
    credibility: bool = False
    stated_swing: float | None = None
    blame: Blame = nullcontext

    @property
    def family(self) -> str:
        return self.chosen_family or self.fit.suggested

    @cached_property
    def estimates(self) -> list[RateEstimate]:
        """Each member's claim rate. Raises InputError for names or households that cannot be."""
        with self.blame("no_claims"):
            member_names(self.fit, self.no_claims)
        with self.blame("households"):
            covered, late = self.origin.membership, self.origin.months_covered
            return estimate(
                self.fit, self.periods, self.households, self.no_claims, covered, self.period, late
            )

    @cached_property
    def figures(self) -> list[RateEstimate]:
        """The rates and mean claims that the pool gets."""
        if not self.credibility or len(self.estimates) == 1:
            return self.estimates
        return weighted(self.fit, self.estimates, self.family == "empirical")

    @property
    def drift_warnings(self) -> dict[str, str]:
        return drift_notes.drift_warnings(self.origin.drift, self.fit.correction)

    @property
    def may_have_grown(self) -> bool:
        """Whether the swing may be growth or decline that nobody has told of."""
        growth, is_told = self.origin.drift.growth, self.fit.correction.households
        swings = self.fit.swings.get(self.period)
        return bool(swings and growth and growth.low * growth.high > 0 and not is_told)

    @property
    def swing_verdict(self) -> str:
        return fit_notes.swing_verdict(self.fit, self.period, self.may_have_grown)

    @property
    def household_warnings(self) -> list[str]:
        is_split = len(self.estimates) - len(self.households or ()) > 1
        if self.fit.correction.households and is_split:
            return [drift_notes.SHARED_OUT()]
        return [] if self.fit.correction.households else self.origin.household_warnings

    def scenario(self, title: str, claims: Claims | None) -> Scenario:
        """The pool, with every warning as a note. Only actual amounts need the `claims`."""
        fit, figures = self.fit, self.figures
        with self.blame("family"):
            sizes = claim_sizes(fit, figures, self.family, self.separate_shapes, claims)
        notes = [*self.drift_warnings.values()]
        notes += fit_notes.fit_warnings(fit, figures, self.family, self.separate_shapes)
        notes += drift_notes.correction_warnings(fit.correction)
        if self.stated_swing:
            notes.append(drift_notes.STATED_SWING(swing=share(self.stated_swing, 2)))
        notes += [*self.household_warnings, *self.origin.warnings]
        return starting_scenario(fit, figures, sizes, self._terms(title), notes)

    def _terms(self, title: str) -> dict[str, object]:
        """The pool's settings that follow from the records and the choices."""
        swing, rise = self.stated_swing, self.fit.correction.inflation
        days, months = self.origin.days, min(self.periods * MONTHS_IN[self.period], 1200)
        is_plain = all(
            math.isclose(each.rate * each.households * self.periods, each.claims, rel_tol=0.05)
            for each in self.figures
            if each.claims
        )
        seen = covering([days_seen(days, widened(days, months))] if days else [])
        return {
            "title": title[:MAX_TEXT],
            "currency": self.currency[:MAX_TEXT],
            "period": self.period,
            "baseline": self.baseline,
            "period_swing": self.fit.swings.get(self.period, 0.0) if swing is None else swing,
            "cost_trend": rise,
            "plan": {"contribution_trend": rise},
            "records": {"covering": seen, "corrected": not is_plain},
        }
