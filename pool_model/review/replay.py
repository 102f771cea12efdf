"""Real, dated claims put through a rule: what would each balance have done?

A household's balance at time t is u + c·t − S(t): its reserve, plus its income, less its part of
the claims so far. That is the account of Denuit, Flores-Contró and Robert (2026), with recorded
claims in place of random ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pool_model.claims.time_observed import DAYS_IN_MONTH, MONTHS_IN
from pool_model.review.settlement import Settlement
from pool_model.scenario.pool import Pool
from pool_model.scenario.sharing import Stake
from pool_model.simulation.history import History, Track, follow
from pool_model.simulation.walk import ROUNDING
from pool_model.support.arrays import Floats, Indices


@dataclass(frozen=True)
class AccountReplay:
    """What became of one household's account.

    Attributes:
        paid: Its part of all the claims.
        lowest, final: Its lowest balance, and its last.
        ruin: The day on which it first fell below zero, in days since 1970, or None.
    """

    paid: float
    lowest: float
    final: float
    ruin: int | None


@dataclass(frozen=True)
class Replay:
    """Every member's account through the claims, alone and under the rule.

    The file does not name households, so a group alone splits its own claims among its households.

    Attributes:
        span: The first day, and the day after the last.
        history: The paths of the members that were asked for, in periods from the first day.
        alone, pooled: Each member's outcome.
    """

    span: tuple[int, int]
    history: History
    alone: list[AccountReplay]
    pooled: list[AccountReplay]


def _spread(day: Floats, row: Indices, months: int, end: int) -> Floats:
    """Days for claims known only by their month or year: each member's evenly spaced through it."""
    key = day * (row.max(initial=0) + 1) + row
    order = np.argsort(key, kind="stable")
    _, first, count = np.unique(key[order], return_index=True, return_counts=True)
    part = np.empty(len(day))
    part[order] = (np.arange(len(day)) - np.repeat(first, count) + 0.5) / np.repeat(count, count)
    length = np.minimum(int(months * DAYS_IN_MONTH), end - day)
    return np.asarray(day + np.floor(part * length))


def _outcome(track: Track, days: Indices) -> AccountReplay:
    paid = float(track.paid.sum())
    # A balance that only rounding keeps from zero is zero.
    lowest, final = (x if abs(x) > ROUNDING * paid else 0.0 for x in (track.lowest, track.final))
    return AccountReplay(paid, lowest, final, None if track.ruin is None else int(days[track.ruin]))


def replay(settlement: Settlement, members: Sequence[int]) -> Replay | None:
    """Follows every account through the settled claims, and keeps the paths of these `members`.

    Accounts open with today's reserves on the first day, and contributions come in evenly. A claim
    with no date falls on the last day. A list without dates has no replay.
    """
    ledger = settlement.ledger
    claims, row, horizon = ledger.claims, ledger.row, ledger.periods
    if ledger.span is None or claims.day is None:
        return None
    pool, (first, end) = Pool(ledger.scenario), ledger.span
    day = np.nan_to_num(claims.day[ledger.used], nan=end - 1)
    if claims.precision != "day":
        day = _spread(day, row, MONTHS_IN[claims.precision], end)
    # A member's claims of one day are one payment, since their order is not known.
    keys, index = np.unique((day - first).astype(np.intp) * pool.size + row, return_inverse=True)
    size, each = np.bincount(index, ledger.amount).astype(float), ledger.amount / ledger.count
    elapsed, source = np.divmod(keys, pool.size)
    time, days = (elapsed + 0.5) * (horizon / (end - first)), first + elapsed

    def side(stakes: list[Stake]) -> tuple[list[AccountReplay], tuple[Track, ...]]:
        outcomes, tracks = [], {}
        for member, stake in enumerate(stakes):
            paid = np.bincount(index, stake.paid(row, each) * ledger.count).astype(float)
            track = follow(pool, member, time, paid, horizon)
            outcomes.append(_outcome(track, days))
            if member in members:
                tracks[member] = track
        return outcomes, tuple(tracks[member] for member in members)

    alone, own = side(pool.stakes(np.eye(pool.size)))
    pooled, shared = side(pool.under(settlement.rule).stakes(settlement.shares))
    history = History(horizon, time, source, size, tuple(members), own, shared, len(time))
    return Replay(ledger.span, history, alone, pooled)
