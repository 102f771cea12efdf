"""From a pool and a period's claims to the pool for the next period, with every agreed term kept.

`update_time.py` finds the claims that are new, and `fitting/update.py` has the statistics. This
matches the names, and moves the households, the prices and the plan on.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pool_model.claims.claim_list import Claims
from pool_model.claims.time_observed import MONTHS_IN
from pool_model.fitting.corrections import FALL, RISE, Answers, Correction, correct, is_dated
from pool_model.fitting.drift import find_drift
from pool_model.fitting.rates import shared_out
from pool_model.fitting.update import NewCeiling, Update, learn
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import quote
from pool_model.language.retelling import is_our_note
from pool_model.language.units import PERIODS_IN_YEAR, period_named
from pool_model.outlooks.projection import planned
from pool_model.pipeline.update_time import elapsed, fresh_claims, list_mark
from pool_model.records import refuse, suggest
from pool_model.reporting import drift_notes, update_notes
from pool_model.reporting.plan import DUES_MOVED, PLAN_MOVED
from pool_model.review.cover import check_currency
from pool_model.review.ledger import member_rows
from pool_model.scenario.model import FORMAT_VERSION, Scenario
from pool_model.scenario.records_seen import covering, days_seen
from pool_model.scenario.validation import validate
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_AMOUNT, MAX_NOTE, MAX_NOTES

_STRANGERS = Message(
    "No new claim is from a member of this pool: the file has {claimant}, and the pool has "
    "{member}."
)
_LISTS = ("households", "grants", "fixed_costs")
_PER_HOUSEHOLD = ("claim_rate", "reserve", "contribution", "subsidy", "shock_exposure")


def update_pool(
    pool: Scenario,
    claims: Claims,
    answers: Answers,
    credibility: bool = False,
    households: Mapping[str, int] | None = None,
    members: Mapping[str, str] | None = None,
    table_notes: Sequence[str] = (),
) -> Update:
    """The pool with what the claims teach. Their span, widened to `answers.months`, is the period.

    Unless the answers say otherwise, prices rose by the pool's own trend. `members` gives names in
    the list to members, and the new pool also carries the `table_notes`.

    Raises:
        InputError: If every claim was added before, none is a member's, or an answer cannot be
            used. The path of the last is that answer's keyword.
    """
    check_currency(pool, claims.currency)
    in_year = PERIODS_IN_YEAR[period_named(pool.period) or "year"]
    answers, trend = _with_prices(pool, answers, in_year)
    rows = member_rows(pool, claims.names, members or {})[claims.member]
    fresh, dated = fresh_claims(pool, claims, answers.months), is_dated(claims)
    if not (used := fresh & (rows >= 0)).any():
        first = {"claimant": quote(claims.names[0]), "member": quote(pool.members[0].name)}
        raise InputError(_STRANGERS(**first))
    corrected = correct(claims, answers, pool.records.spans if dated else ())
    correction, days = corrected.correction, (int(corrected.days[0]), int(corrected.days[-1]) + 1)
    if correction.faults:
        raise InputError(*(Problem(cause, path=(key,)) for key, cause in correction.faults.items()))

    counts = _households(pool, households or {}, correction.households)
    sized, in_all = _with_sizes(pool, counts), answers.months / 12 * in_year
    periods = in_all * float((corrected.weights > 0).mean())
    time = elapsed(pool, days[1] if dated else None, periods, in_year)
    exposure = np.array(counts) * in_all * corrected.weights.mean()
    if pool.plan.households and not (households or answers.membership) and round(time.passed):
        by_plan = planned(pool, "households", round(time.passed))
        exposure *= by_plan.mean() / sum(counts)
        if pool.has_groups and by_plan[-1] >= len(counts):
            counts = shared_out(int(by_plan[-1]), counts, counts, ())
    own = replace(
        corrected.claims,
        names=tuple(member.name for member in pool.members),
        member=rows,
        amount=corrected.claims.amount * _risen(trend, time.claims_behind),
    ).only(used)
    prices, ceiling = _risen(trend, time.pool_behind), _new_ceiling(claims, correction)
    learnt, expected = learn(sized, own, exposure, prices, ceiling, credibility)

    data = pool.to_dict() | {"format_version": FORMAT_VERSION, "cost_trend": trend}
    data["members"] = list(map(_resized, learnt, counts))
    late = drift_notes.drift_warnings(find_drift(claims), correction).get("reported")
    notes = [
        *update_notes.left_out(claims, fresh, rows >= 0),
        *update_notes.not_learnt(pool, own, learnt),
        *update_notes.now_groups(pool, sized),
        *drift_notes.correction_warnings(correction),
        *filter(None, [late]),
        *_move_plan_on(data, round(time.passed)),
        *_let_dues_follow(data, pool),
    ]
    spans = [
        *pool.records.spans,
        *([days_seen(claims.span, days)] if dated and claims.span else ()),
    ]
    marks = [*pool.records.marks, list_mark(claims)]
    data["records"] = {"covering": covering(spans, marks), "corrected": True}
    if any("claims_seen" in row for row in learnt):
        data["periods_seen"] = (pool.periods_seen or 0) + periods
    said = [*_still_true(pool.notes, correction), *notes, *table_notes]
    data["notes"] = list(dict.fromkeys(note[:MAX_NOTE] for note in said))[:MAX_NOTES]
    return Update(
        sized, validate(data), own.counts.astype(float), expected, correction, tuple(notes)
    )


def _with_prices(pool: Scenario, answers: Answers, in_year: int) -> tuple[Answers, float]:
    """The answers with the pool's own rise in prices if they have none, and the new trend."""
    in_unit = in_year * MONTHS_IN[answers.period] / 12
    if answers.inflation is not None:
        return answers, float(f"{(1 + answers.inflation) ** (1 / in_unit) - 1:.12g}")
    if pool.cost_trend:
        rise = min(max((1 + pool.cost_trend) ** in_unit - 1, FALL), RISE)
        answers = answers.model_copy(update={"inflation": rise})
    return answers, pool.cost_trend


def _risen(trend: float, periods: float) -> float:
    return float(np.exp(np.clip(periods * np.log1p(trend), -20, 20)))


def _new_ceiling(claims: Claims, correction: Correction) -> NewCeiling | None:
    if not (ceiling := correction.ceiling):
        return None
    return NewCeiling(ceiling, was_paid=not correction.above_ceiling and ceiling in claims.amount)


def _households(pool: Scenario, given: Mapping[str, int], total: int | None) -> list[int]:
    counts, rows = [m.count for m in pool.members], member_rows(pool, list(given), {}).tolist()
    weights = [m.count if pool.has_groups else m.claim_rate for m in pool.members]
    for row, (name, count) in zip(rows, given.items(), strict=True):
        if row < 0:
            cause = tr("{name} is not a member.", name=quote(name))
            hint = suggest(name, [member.name for member in pool.members])
            raise refuse(f"{cause} {hint}", "households")
        counts[row] = count
    return counts if total is None else shared_out(total, counts, weights, set(rows))


def _with_sizes(pool: Scenario, counts: list[int]) -> Scenario:
    """A row of one household that now has many stood for a whole group: its totals stay."""
    rows = []
    for member, count in zip(pool.members, counts, strict=True):
        parts = {key: getattr(member, key) for key in _PER_HOUSEHOLD}
        divided = {key: value / count for key, value in parts.items() if value}
        is_group = member.count == 1 < count
        rows.append(member.replace(count=count, **divided) if is_group else member)
    return pool if rows == list(pool.members) else pool.replace(members=rows)


def _resized(row: dict[str, Any], count: int) -> dict[str, Any]:
    """Newcomers bring no reserve, and those who leave take none."""
    reserve = min(row["reserve"] * (row["count"] / count), MAX_AMOUNT)
    return row | {"count": count, "reserve": reserve}


def _still_true(notes: Sequence[str], correction: Correction) -> list[str]:
    """Without the notes of a fit that asked for an option, in brackets, that is now given."""
    asked = [
        f"({keyword})" for keyword in ("inflation", "ceiling") if keyword in correction.effects
    ]
    return [n for n in notes if not (any(each in n for each in asked) and is_our_note(n))]


def _move_plan_on(data: dict[str, Any], periods: int) -> Iterator[str]:
    """The plan starts so many periods later. Else a grant that is spent would come again."""
    plan = data.get("plan", {})
    if not periods:
        return
    lists = {key: plan[key] for key in _LISTS if plan.get(key)}
    later = {key: each[periods:] or each[-1:] * (key != "grants") for key, each in lists.items()}
    if later != lists:
        plan |= later
        yield PLAN_MOVED()
    typed = [row for row in data["members"] if row.get("contribution")]
    if typed and (trend := plan.get("contribution_trend")):
        for row in typed:
            row["contribution"] = float(f"{row['contribution'] * _risen(trend, periods):.12g}")
        yield DUES_MOVED()


def _let_dues_follow(data: dict[str, Any], pool: Scenario) -> Iterator[str]:
    """Dues that kept up with prices go on doing so. Any other trend of theirs was agreed."""
    if data["cost_trend"] == pool.cost_trend:
        return
    if pool.plan.contribution_trend == pool.cost_trend:
        data["plan"] = data.get("plan", {}) | {"contribution_trend": data["cost_trend"]}
        yield update_notes.DUES_FOLLOW()
    else:
        yield update_notes.DUES_STAY()
