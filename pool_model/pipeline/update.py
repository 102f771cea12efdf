"""From a pool and a period's claims to the pool for the next period, with every agreed term kept.

`fitting/update.py` has the statistics. This matches the names, skips the days that the pool has
already learnt from, and moves prices and the plan on by the time that has passed.
"""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pool_model.claims.claim_list import Claims
from pool_model.claims.time_observed import DAYS_IN_MONTH, MONTHS_IN, day_in_words, from_day_number
from pool_model.fitting.corrections import FALL, RISE, Answers, Corrected, correct, is_dated
from pool_model.fitting.rates import shared_out
from pool_model.fitting.update import Update, learn
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import quote
from pool_model.language.units import PERIODS_IN_YEAR, period_named
from pool_model.outlooks.projection import planned
from pool_model.records import refuse, suggest
from pool_model.reporting import drift_notes, update_notes
from pool_model.review.cover import check_currency
from pool_model.review.ledger import member_rows
from pool_model.scenario.model import FORMAT_VERSION, Scenario
from pool_model.scenario.records_seen import Span, covering
from pool_model.scenario.validation import validate
from pool_model.support.arrays import Flags
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_NOTE, MAX_NOTES

_STRANGERS = Message(
    "No new claim is from a member of this pool: the file has {claimant}, and the pool has "
    "{member}."
)
_LISTS = ("households", "grants", "fixed_costs")


def update_pool(
    pool: Scenario,
    claims: Claims,
    answers: Answers,
    credibility: bool = False,
    households: Mapping[str, int] | None = None,
) -> Update:
    """The pool with what the claims teach. Their span, widened to `answers.months`, is the period.

    Unless the answers say otherwise, prices rose by the pool's own trend.

    Raises:
        InputError: If every claim was added before, none is a member's, or an answer cannot be
            used. The path of the last is that answer's keyword.
    """
    check_currency(pool, claims.currency)
    in_year = PERIODS_IN_YEAR[period_named(pool.period) or "year"]
    in_unit = in_year * MONTHS_IN[answers.period] / 12
    trend = pool.cost_trend
    if answers.inflation is not None:
        trend = float(f"{(1 + answers.inflation) ** (1 / in_unit) - 1:.12g}")
    elif trend:
        rise = min(max((1 + trend) ** in_unit - 1, FALL), RISE)
        answers = answers.model_copy(update={"inflation": rise})
    spans = pool.records.spans if is_dated(claims) else []
    rows = member_rows(pool, claims.names, {})[claims.member]
    fresh = _fresh(pool, claims, spans)
    if not (used := fresh & (rows >= 0)).any():
        raise InputError(
            _STRANGERS(claimant=quote(claims.names[0]), member=quote(pool.members[0].name))
        )
    corrected = correct(claims, answers, spans)
    if faults := corrected.correction.faults:
        raise InputError(*(Problem(cause, path=(key,)) for key, cause in faults.items()))
    names = tuple(member.name for member in pool.members)
    own = replace(corrected.claims, names=names, member=rows).only(used)

    counts = _households(pool, households or {}, corrected.correction.households)
    periods = answers.months / 12 * in_year * float((corrected.weights > 0).mean())
    passed, aged = _time_passed(pool, corrected, is_dated(claims), periods, in_year)
    growth = 1.0
    if pool.plan.households and not (households or answers.membership) and round(passed):
        growth = float(planned(pool, "households", round(passed)).mean()) / sum(counts)
    exposure = np.array(counts) * growth * answers.months / 12 * in_year * corrected.weights.mean()
    prices = float(np.exp(np.clip(aged * np.log1p(trend), -20, 20)))
    members, expected = learn(pool, own, exposure, prices, answers.ceiling, credibility)

    data = pool.to_dict() | {"format_version": FORMAT_VERSION, "cost_trend": trend}
    data["members"] = [row | {"count": count} for row, count in zip(members, counts, strict=True)]
    notes = [
        *update_notes.left_out(claims, fresh, rows >= 0),
        *update_notes.not_learnt(pool, own, members),
        *drift_notes.correction_warnings(corrected.correction),
        *_move_plan_on(data, round(passed)),
    ]
    days = (int(corrected.days[0]), int(corrected.days[-1]) + 1)
    seen = ([days], []) if is_dated(claims) else ([], [_mark(claims)])
    text = covering([*pool.records.spans, *seen[0]], [*pool.records.marks, *seen[1]])
    data["records"] = {"covering": text, "corrected": True}
    if any("claims_seen" in row for row in members):
        data["periods_seen"] = (pool.periods_seen or 0) + periods
    kept = dict.fromkeys([*pool.notes, *(note[:MAX_NOTE] for note in notes)])
    data["notes"] = list(kept)[:MAX_NOTES]
    added = own.counts.astype(float)
    return Update(pool, validate(data), added, expected, corrected.correction, tuple(notes))


def _mark(claims: Claims) -> str:
    """Tells one undated list from another, in whatever order its rows come."""
    return "list-" + hashlib.sha256(np.sort(claims.amount).astype("<f8").tobytes()).hexdigest()[:6]


def _fresh(pool: Scenario, claims: Claims, spans: list[Span]) -> Flags:
    """The claims that the pool has not learnt from. Raises InputError if there are none."""
    fresh = np.ones(len(claims.amount), bool)
    if claims.day is None or not spans:
        if _mark(claims) in pool.records.marks or _was_fitted_to(pool, claims):
            raise InputError(tr("The pool has already learnt from this list of claims."))
        return fresh
    for first, end in spans:
        fresh &= ~((claims.day >= first) & (claims.day < end))
    # A claim with no date is taken to be as old as the rest, if any of them is.
    if not fresh.all():
        fresh &= ~np.isnan(claims.day)
    if not fresh.any():
        days = int(np.nanmin(claims.day)), int(np.nanmax(claims.day))
        first_day, last_day = (day_in_words(from_day_number(day)) for day in days)
        cause = tr(
            "The pool has already learnt from the claims of {first} to {last}. To add them again "
            "would count them twice.",
            first=first_day,
            last=last_day,
        )
        raise InputError(cause)
    return fresh


def _was_fitted_to(pool: Scenario, claims: Claims) -> bool:
    """Whether the pool's figures are just those of these claims, for one that kept no dates."""
    rows = member_rows(pool, claims.names, {})
    if (rows < 0).any():
        return False
    members = [pool.members[row] for row in rows]
    paid = sum((m.claims_seen or 0) * m.severity.claim_mean for m in members)
    is_same = [m.claims_seen for m in members] == claims.counts.tolist()
    is_fixed = len(np.unique(claims.amount)) == 1
    return is_same and not is_fixed and bool(np.isclose(paid, claims.amount.sum(), rtol=1e-6))


def _households(pool: Scenario, given: Mapping[str, int], total: int | None) -> list[int]:
    counts, rows = (
        [member.count for member in pool.members],
        member_rows(pool, list(given), {}).tolist(),
    )
    for row, (name, count) in zip(rows, given.items(), strict=True):
        if row < 0:
            cause = tr("{name} is not a member.", name=quote(name))
            hint = suggest(name, [member.name for member in pool.members])
            raise refuse(f"{cause} {hint}", "households")
        counts[row] = count
    return counts if total is None else shared_out(total, counts, counts, set(rows))


def _time_passed(
    pool: Scenario, corrected: Corrected, dated: bool, periods: float, in_year: int
) -> tuple[float, float]:
    """The periods since the pool's first began, and how many the pool's amounts are behind."""
    if not (dated and (spans := pool.records.spans)):
        # With nothing to go by, the pool was made for the last year of these claims.
        return min(periods, in_year), min(periods, in_year)
    length, end = 12 * DAYS_IN_MONTH / in_year, int(corrected.days[-1]) + 1
    passed = max(end - max(last for _, last in spans), 0) / length
    if pool.cost_trend:
        return passed, passed
    # Its amounts were not restated, so they are at the prices of the middle of its records.
    middle = np.average([sum(span) / 2 for span in spans], weights=np.diff(spans).ravel())
    return passed, max(end - float(middle), 0) / length + 0.5


def _move_plan_on(data: dict[str, Any], periods: int) -> Iterator[str]:
    """The plan starts so many periods later. Else a grant that is spent would come again."""
    plan = data.get("plan", {})
    if not periods:
        return
    lists = {key: plan[key] for key in _LISTS if plan.get(key)}
    later = {key: each[periods:] or each[-1:] * (key != "grants") for key, each in lists.items()}
    if later != lists:
        plan |= later
        yield update_notes.PLAN_MOVED()
    typed = [row for row in data["members"] if row.get("contribution")]
    if typed and (trend := plan.get("contribution_trend")):
        factor = (1 + trend) ** min(periods, 60)
        for row in typed:
            row["contribution"] = float(f"{row['contribution'] * factor:.12g}")
        yield update_notes.DUES_MOVED()
