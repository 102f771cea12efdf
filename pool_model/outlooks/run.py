"""Takes histories through the four steps, in batches that each take a fraction of a second.

Work is counted in totals. A total is what one row claims in one part of one history.

A batch is some blocks, whose length does not depend on the rules, the plan or whether the members
are followed. The fund takes a block at once, and the rows take it in chunks. A history's draws
depend on none of these, but on the seed and its own number.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pool_model.language import tr
from pool_model.language.phrases import amount
from pool_model.outlooks import committee, needs
from pool_model.outlooks.balances import Balances
from pool_model.outlooks.curves import NeedCounts
from pool_model.outlooks.draws import ClaimDraws, MemberDraw
from pool_model.outlooks.draws.luck import Luck
from pool_model.outlooks.projection import Projection
from pool_model.outlooks.tally import Extremes, OutlookTally, Shortlist
from pool_model.support.arrays import Floats, Indices
from pool_model.support.clock import check_deadline
from pool_model.support.errors import InputError

HISTORIES = 20_000
FAN_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
# What a household may be asked is given at the level that this part of the histories pass.
BAD_LUCK = 0.05
MAX_TOTALS = 3_000_000_000
MAX_TOTALS_IN_HISTORY = 400_000
# Totals in a block of the fund, and in a chunk of the rows. Each is in memory at once.
_BLOCK, _LARGEST_BLOCK, _CHUNK = 150_000, 3_000_000, 600_000
# Totals in a batch, by which a request may overrun its time, and in a run of a few seconds.
_BATCH, _QUICK = 1_500_000, 100_000_000
_FAN_TIMES = 20
_FEWEST_IN_BLOCK = 40  # for the fan's quantiles


class _Block(NamedTuple):
    """The outcome of a block of histories, with a value for each where a tally has a shortlist."""

    ruined_by_rung: Floats
    any_ruined: Floats
    balances: Floats
    by_period: Floats
    strains: Floats
    fund: Extremes
    members: list[Extremes]


class OutlookRun:
    """Histories of the fund and, `with_members`, of each member alone and under each rule.

    Unless told how many, it takes `HISTORIES`, or fewer where the fund alone would need more than a
    few seconds, or the members more work than is allowed. Raises InputError for work past a limit.
    """

    def __init__(
        self, projection: Projection, histories: int | None, seed: int, with_members: bool
    ) -> None:
        pool, calendar = projection.pool, projection.calendar
        self.projection, self.draws, self.seed = projection, ClaimDraws(projection), seed
        self.member_accounts = pool.size * (1 + len(pool.scenario.rules)) if with_members else 0
        parts = calendar.periods * calendar.instalments
        self._work = 2 * parts + calendar.periods * pool.size
        quick = min(max(_QUICK // self._work // 1000, 1) * 1000, HISTORIES)
        fewest = min(_FEWEST_IN_BLOCK, _LARGEST_BLOCK // self._work)
        self._block = max(_BLOCK // self._work, fewest, 1)
        self._chunk = -(-self._block // math.ceil(self._block * parts * pool.size / _CHUNK))
        self._draws_rows = with_members or not self.draws.is_large
        # Each part of the plan is one more rung for the fund, and one more step for the members.
        steps = len(projection.plan.parts)
        self._work += steps * parts // 2
        if self._draws_rows:
            self._work += parts * (pool.size + self.member_accounts * (4 + steps) // 16)
        if with_members:
            # The part above a retention is drawn much as the claims were.
            self._work += parts * pool.size * sum(bool(r.retention) for r in pool.scenario.rules)
        self.histories = histories or min(quick, max(MAX_TOTALS // self._work // 100, 1) * 100)
        self._check_limits(parts)
        self.needs = Shortlist(pool.scenario.target_risk, self.histories)
        self.asked = Shortlist(BAD_LUCK, self.histories)

    def _check_limits(self, parts: int) -> None:
        scenario, rows = self.projection.pool.scenario, self.projection.pool.size
        most_parts = MAX_TOTALS_IN_HISTORY // rows
        if not self.member_accounts:
            # For the fund, a row has a rate for each period and no total for each part.
            most_parts = min(most_parts * scenario.instalments, MAX_TOTALS_IN_HISTORY)
        if parts > most_parts:
            raise InputError(
                tr(
                    "The horizon holds {parts} instalments. With {rows} members the limit is "
                    "{most}. Shorten the horizon, or take fewer instalments.",
                    parts=parts,
                    rows=rows,
                    most=most_parts,
                )
            )
        if self.histories > (most := MAX_TOTALS / self._work):
            raise InputError(
                tr(
                    "For this pool and horizon the limit is {most} histories. Ask for fewer, "
                    "shorten the horizon, or take fewer instalments.",
                    most=amount(math.floor(most)),
                )
            )

    @cached_property
    def fan_parts(self) -> Indices:
        """The parts at whose end the fan chart shows the fund's balance."""
        ends = np.linspace(0, self.projection.calendar.parts, _FAN_TIMES + 1)[1:]
        return np.unique(np.ceil(ends - 1e-9).astype(np.intp) - 1)

    @cached_property
    def noted_parts(self) -> Indices:
        """The parts at whose end the fund's balance is noted: the fan's, and each period's last."""
        return np.union1d(self.fan_parts, self.projection.calendar.last_parts)

    @cached_property
    def _plan_rungs(self) -> list[Projection]:
        """The pool with no plan, and then with each part of it added in turn."""
        parts = self.projection.plan.parts
        fewer = (self.projection.with_plan_parts(parts[:count]) for count in range(len(parts)))
        return [*fewer, self.projection]

    def empty(self) -> OutlookTally:
        """The tally of no histories."""
        scenario = self.projection.pool.scenario
        kept, asked = self.needs.length, self.asked.length * scenario.plan.asks_for_more
        return OutlookTally(
            histories=0,
            ruined_by_rung=np.zeros(len(self.draws.doubts.active) + len(scenario.plan.parts)),
            any_ruined=np.zeros(len(scenario.rules) if self.member_accounts else 0),
            balances=np.zeros((len(FAN_LEVELS), len(self.noted_parts))),
            by_period=np.zeros((3, self.projection.calendar.periods)),
            strains=np.zeros(kept),
            fund=Extremes.none(1, kept, asked),
            members=Extremes.none(self.member_accounts, kept, asked),
            need_counts=NeedCounts.none(1 + self.member_accounts),
        )

    def advance(self, tally: OutlookTally) -> OutlookTally:
        """The tally after one more batch. It depends on the seed alone, not on who computes it."""
        # Once so large a block has been freed, glibc keeps freed memory for the next chunk. That
        # saves a fifth of the time among 30 members.
        np.empty(3_000_000)
        # The page waits for the first batch, so that is one block.
        before = tally.histories
        count = max(round(_BATCH / self._work / self._block), 1) if before else 1
        end = min(before + count * self._block, self.histories)
        blocks = [
            self._follow(tally, Luck(self.seed, np.arange(start, min(start + self._block, end))))
            for start in range(before, end, self._block)
        ]
        fund, members = Extremes.of_all([block.fund for block in blocks]), tally.members
        needed = fund.reserve
        if self.member_accounts:
            more = Extremes.of_all([each for block in blocks for each in block.members])
            members = members.with_more(more, before, self.needs, self.asked)
            needed = np.vstack([needed, more.reserve])
        strains = np.concatenate([block.strains for block in blocks])
        return OutlookTally(
            histories=end,
            ruined_by_rung=sum((block.ruined_by_rung for block in blocks), tally.ruined_by_rung),
            any_ruined=sum((block.any_ruined for block in blocks), tally.any_ruined),
            balances=sum((block.balances for block in blocks), tally.balances),
            by_period=sum((block.by_period for block in blocks), tally.by_period),
            strains=self.needs.with_more(tally.strains, strains, before),
            fund=tally.fund.with_more(fund, before, self.needs, self.asked),
            members=members,
            need_counts=tally.need_counts.with_more(needed),
        )

    def _follow(self, tally: OutlookTally, luck: Luck) -> _Block:
        """Takes a block of histories through the steps."""
        check_deadline()
        draws, histories = self.draws, len(luck.numbers)
        factors = draws.doubts.draw(luck, self.projection.calendar.periods)
        claimed = np.empty((self.projection.calendar.parts, histories))
        if draws.is_large:
            claimed = draws.claimed_as_one(luck, factors[-1])
        members, any_ruined = [], np.zeros_like(tally.any_ruined)
        for first in range(0, histories if self._draws_rows else 0, self._chunk):
            some = slice(first, first + self._chunk)
            as_one = claimed[:, some] if draws.is_large else None
            claimed[:, some], sides = draws.by_source(luck.of(some), factors[-1].of(some), as_one)
            if self.member_accounts:
                extremes, ruined = self._follow_members(tally, sides)
                members.append(extremes)
                any_ruined += ruined
        drawn = draws.fund(luck, factors, claimed)
        unplanned, *planned = self._plan_rungs
        rungs = [(unplanned, paid) for paid in drawn.unplanned]
        rungs += [(rung, drawn.paid) for rung in planned]
        ruined_by_rung = [_fund_balances(*rung).is_ruined.sum() for rung in rungs[:-1]]
        fund = _fund_balances(*rungs[-1])
        noted = np.sort(fund.at(self.noted_parts)[:, 0])
        return _Block(
            ruined_by_rung=np.array(ruined_by_rung, float),
            any_ruined=any_ruined,
            balances=histories * np.quantile(noted, FAN_LEVELS, axis=1, method="median_unbiased"),
            by_period=_by_period(fund),
            strains=needs.strain(fund)[0],
            fund=_extremes(fund, tally.fund.dues[:, -1]),
            members=members,
        )

    def _follow_members(
        self, tally: OutlookTally, sides: Iterator[MemberDraw]
    ) -> tuple[Extremes, list[int]]:
        """What the members need, and by rule the histories that ruin at least one."""
        projection, extremes, any_ruined = self.projection, [], []
        # A need below the least that is kept would be dropped, so it is not searched for.
        floors = tally.members.dues[:, -1].reshape(-1, projection.pool.size)
        for side, (own, money) in enumerate(zip(sides, projection.sides, strict=True)):
            repaid = committee.repayments(projection, own.fund_paid) if side else None
            balances = Balances(money, own.paid, repaid)
            extremes.append(_extremes(balances, floors[side]))
            if side:
                any_ruined.append(int(balances.is_ruined.any(axis=0).sum()))
        return Extremes(*map(np.concatenate, zip(*extremes, strict=True))), any_ruined


def _fund_balances(projection: Projection, paid: Floats) -> Balances:
    return Balances(projection.fund, paid[:, None], committee.repayments(projection, paid))


def _extremes(balances: Balances, floor: Floats) -> Extremes:
    ruined = balances.is_ruined.sum(axis=-1, dtype=float)
    asked = np.empty((len(ruined), 0))
    if balances.money.projection.plan.asks_for_more:
        asked = needs.most_asked(balances)
    dues, call = needs.dues_needed(balances, floor), needs.call_needed(balances)
    return Extremes(ruined, balances.reserve_needed, dues, call, asked)


def _by_period(fund: Balances) -> Floats:
    """The fund's sums for `OutlookTally.by_period`."""
    calendar = fund.money.projection.calendar
    dues, more = (each[:, 0].sum(axis=-1) for each in fund.asked)
    repaid = np.zeros(calendar.periods)
    if fund.repaid is not None:
        repaid = np.diff(fund.repaid[calendar.last_parts].sum(axis=-1), prepend=0)
    return np.array([fund.ruined_so_far[:, 0].sum(axis=-1), dues * calendar.paid_in + more, repaid])
