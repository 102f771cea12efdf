"""Which of a list's claims are new to a pool, and how much time has passed since its own."""

import hashlib
from typing import NamedTuple

import numpy as np

from pool_model.claims.claim_list import Claims
from pool_model.claims.time_observed import (
    DAYS_IN_MONTH,
    day_in_words,
    from_day_number,
    longest_gap,
    months_in,
    without_strays,
)
from pool_model.fitting.corrections import is_dated
from pool_model.language import phrases
from pool_model.language.messages import tr
from pool_model.records import refuse
from pool_model.review.ledger import member_rows
from pool_model.scenario.model import Scenario
from pool_model.scenario.records_seen import Span
from pool_model.support.arrays import Flags, Floats
from pool_model.support.errors import InputError

# With fewer different amounts, as under fixed benefits, two years' lists may well be alike.
_TELLING_AMOUNTS = 5
_LEAST_PART = 0.9


def list_mark(claims: Claims) -> str:
    """Tells one list from another by its amounts, in whatever order its rows come."""
    return "list-" + hashlib.sha256(np.sort(claims.amount).astype("<f8").tobytes()).hexdigest()[:6]


def _in_words(first: float, last: float) -> dict[str, str]:
    days = (day_in_words(from_day_number(day)) for day in (first, last))
    return dict(zip(("first", "last"), days, strict=True))


def fresh_claims(pool: Scenario, claims: Claims, months: float) -> Flags:
    """The claims that the pool has not learnt from.

    Raises InputError if there are none, or if their dates are not those of so many `months`.
    """
    fresh, is_telling = (
        np.ones(len(claims.amount), bool),
        len(np.unique(claims.amount)) >= _TELLING_AMOUNTS,
    )
    if claims.day is not None and claims.span and is_dated(claims):
        for first, end in pool.records.spans:
            fresh &= ~((claims.day >= first) & (claims.day < end))
        # A claim with no date is taken to be as old as the rest, if any of them is.
        if not fresh.all():
            fresh &= ~np.isnan(claims.day)
        if not fresh.any():
            cause = tr(
                "The pool has already learnt from the claims of {first} to {last}. To add them "
                "again would count them twice.",
                **_in_words(np.nanmin(claims.day), np.nanmax(claims.day)),
            )
            raise InputError(cause)
        _check_gaps(pool, claims.day[fresh], claims.span)
        if months < _LEAST_PART * (dated := months_in(claims.span)):
            time = phrases.periods(dated, "month", 3)
            raise refuse(tr("is less than the {time} that the dates cover", time=time), "periods")
        if not is_telling:
            return fresh
    if list_mark(claims) in pool.records.marks or (is_telling and _was_fitted_to(pool, claims)):
        raise InputError(tr("The pool has already learnt from this list of claims."))
    return fresh


def _check_gaps(pool: Scenario, day: Floats, span: Span) -> None:
    """Time without claims would count as exposure, and be skipped by every later update."""
    if gap := longest_gap(day):
        is_known = any(a <= gap[0] + 31 and gap[1] - 31 <= b for a, b in pool.records.spans)
        if not is_known and (without_strays(day, span) != span or gap[1] - gap[0] > 365):
            cause = tr(
                "There is no claim between {first} and {last}. Correct a mistyped date, or add the "
                "claims before and after that time one list at a time.",
                **_in_words(*gap),
            )
            raise InputError(cause)


def _was_fitted_to(pool: Scenario, claims: Claims) -> bool:
    """Whether the pool's figures are just those of these claims, for one that kept no record."""
    rows = member_rows(pool, claims.names, {})
    members = [pool.members[row] for row in rows if row >= 0]
    paid = sum((m.claims_seen or 0) * m.severity.claim_mean for m in members)
    is_same = [m.claims_seen for m in members] == claims.counts.tolist()
    return is_same and bool(np.isclose(paid, claims.amount.sum(), rtol=1e-6))


class Elapsed(NamedTuple):
    """Lengths of time, in the pool's periods.

    Attributes:
        passed: From the start of the pool's first period to that of the new pool's.
        pool_behind: How far the pool's amounts are behind the new pool's prices.
        claims_behind: How far the end of the claims is behind the new pool's start.
    """

    passed: float
    pool_behind: float
    claims_behind: float = 0.0


def elapsed(pool: Scenario, end: int | None, periods: float, in_year: int) -> Elapsed:
    """For claims of so many `periods`, whose last day is just before `end` if they are dated."""
    spans, length = pool.records.spans, 12 * DAYS_IN_MONTH / in_year
    if not (spans or pool.periods_seen):
        # With nothing to go by, the pool was made for the last year of these claims.
        return Elapsed(min(periods, in_year), min(periods, in_year))
    ahead, past = periods, (pool.periods_seen or 0) / 2
    if spans:
        own_end = max(last for _, last in spans)
        middle = np.average([sum(span) / 2 for span in spans], weights=np.diff(spans).ravel())
        past = (own_end - float(middle)) / length
        ahead = ahead if end is None else (end - own_end) / length
    passed = max(ahead, 0)
    # Without a trend its amounts were not restated, and stand in the middle of its records.
    return Elapsed(passed, passed if pool.cost_trend else passed + past + 0.5, passed - ahead)
