"""Next year's pool from a settled period: the update, with the closing balances as reserves."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from pool_model.claims.claim_list import Claims
from pool_model.claims.time_observed import from_day_number
from pool_model.fitting.corrections import Answers
from pool_model.fitting.update import Update
from pool_model.language.messages import Message, tr
from pool_model.language.parsing import parse_share
from pool_model.language.phrases import amount, share
from pool_model.pipeline.form import FitSettings
from pool_model.pipeline.update import update_pool
from pool_model.records import Record, Text, refuse
from pool_model.reporting.terms import UNTITLED
from pool_model.review.closing import Closing, closing
from pool_model.review.settlement import Settlement
from pool_model.scenario.model import Scenario
from pool_model.scenario.settings import MAX_VARIATION
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_AMOUNT, MAX_NOTES, MAX_TEXT

# Typed rates that are taken as exact learn nothing, so the page starts from that of a fair guess.
USUAL_DOUBT = 0.2
# Today's reserves seldom date from further back than this, in months.
_RECENT = 15
_DEBT = Message(
    "The last period closed with debts of {amount}, which these reserves leave out. That money "
    "must still be found."
)


class NextYearSettings(Record):
    """The fields of the update, as typed. The first three are those of `FitSettings`.

    `doubt` is how far off the typed rates may be, for a pool that does not say. `closing` makes the
    closing balances the reserves; None does so if the period is about a year and is all new.
    """

    inflation: Text = ""
    membership: Text = ""
    ceiling: Text = ""
    late: bool = True
    doubt: Text = ""
    closing: bool | None = None


@dataclass(frozen=True)
class NextYear:
    """The steps from a settlement to the new pool. Each is worked out when first read."""

    settlement: Settlement
    settings: NextYearSettings

    @property
    def before(self) -> Scenario:
        return self.settlement.ledger.scenario

    @property
    def lacks_doubt(self) -> bool:
        """Whether some rates were typed, and are taken as exact."""
        guessed = any(member.claims_seen is None for member in self.before.members)
        return guessed and not self.before.guess_error

    @cached_property
    def _claims(self) -> Claims:
        """Those that were settled, under the members' names."""
        ledger = self.settlement.ledger
        own = replace(
            ledger.claims.only(ledger.used),
            names=tuple(member.name for member in self.before.members),
            member=ledger.row,
            amount=ledger.amount,
            span=ledger.span or ledger.claims.span,
            currency="",
        )
        return own.only(ledger.amount > 0)

    @cached_property
    def _answers(self) -> Answers:
        typed = FitSettings(
            **self.settings.model_dump(include={"inflation", "membership", "ceiling"})
        )
        is_late = self.settings.late and self._claims.reported is not None
        months = self.settlement.ledger.months
        answers, faults = typed.told(months, is_late)
        if faults:
            raise InputError(*(Problem(cause, path=(key,)) for key, cause in faults.items()))
        return answers.model_copy(update={"months": months})

    def _doubt(self) -> float:
        if not self.lacks_doubt:
            return self.before.guess_error
        try:
            doubt = parse_share(typed) if (typed := self.settings.doubt.strip()) else USUAL_DOUBT
            if 0 < doubt <= MAX_VARIATION:
                return doubt
            cause = tr(
                "must be above {least}, and at most {most}",
                least=share(0),
                most=share(MAX_VARIATION),
            )
        except InputError as error:
            cause = str(error)
        raise refuse(cause, "doubt")

    @cached_property
    def update(self) -> Update:
        """Raises InputError if the period was added before, or with the path of a bad setting."""
        if not len(self._claims.amount):
            raise InputError(tr("This period has no claim to learn from."))
        pool = self.before.replace(guess_error=self._doubt())
        return update_pool(pool, self._claims, self._answers, credibility=True)

    @cached_property
    def closing(self) -> Closing:
        # Rows that stood for whole groups had all of their households' income already.
        told = self._answers.membership if self.update.before.members == self.before.members else ()
        return closing(self.settlement, round(fmean(told)) if told else None)

    @property
    def takes_closing(self) -> bool:
        ledger = self.settlement.ledger
        if self.settings.closing is None:
            return ledger.months <= _RECENT and not ledger.was_learnt
        return self.settings.closing

    @cached_property
    def scenario(self) -> Scenario:
        pool = self.update.scenario
        members = list(pool.members)
        if self.takes_closing:
            members = [
                new.replace(reserve=min(float(f"{left / new.count:.12g}"), MAX_AMOUNT))
                for new, left in zip(members, self.closing.left, strict=True)
            ]
        doubt = self.before.guess_error
        notes = list(pool.notes)
        if self.takes_closing and (debt := float(self.closing.short.sum())):
            notes = [_DEBT(amount=amount(debt)), *notes][:MAX_NOTES]
        return pool.replace(members=members, notes=notes, title=self._title(), guess_error=doubt)

    def _title(self) -> str:
        """The pool's, with the year in which the next period starts in place of any earlier one."""
        title, span = self.before.title or UNTITLED(), self.settlement.ledger.span
        if span is None:
            return tr("{title}, updated", title=title[: MAX_TEXT - 20])
        stem = re.sub(r",? (19|20|21)\d\d$", "", title)[: MAX_TEXT - 6]
        return f"{stem}, {from_day_number(span[1]).year}"
