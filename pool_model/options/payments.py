"""What a household is asked for in a year: dues, levies and calls together.

A usual year is the middle one of all years in all histories. A bad year is a history's dearest, at
the level that 1 history in 20 passes: for a pool whose period is a year, the outlook's
`most_asked`. The outlook keeps neither years nor their middle, so a pool whose payments depend on
the claims goes through its histories once more.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pool_model.options.footing import per_unit
from pool_model.outlooks import committee
from pool_model.outlooks.answer import Answer
from pool_model.outlooks.balances import LEEWAY, Balances
from pool_model.outlooks.draws import ClaimDraws
from pool_model.outlooks.draws.luck import Luck
from pool_model.outlooks.projection import Projection
from pool_model.outlooks.run import BAD_LUCK
from pool_model.outlooks.tally import Shortlist
from pool_model.support.arrays import Floats
from pool_model.support.checkpoint import Checkpoint, Packed, Paused
from pool_model.support.clock import check_deadline
from pool_model.support.packing import pack_arrays, unpack_arrays

# What one row claims in one part of one history is a total. So many are in memory at once.
_TOTALS = 600_000


@dataclass(frozen=True)
class HouseholdYears:
    """Each figure is a mean over today's households, but for `closing`.

    Attributes:
        bad_by_account: The bad year of one household, for the fund or else for each row.
        called: The chance of being called on at least once within the horizon.
        closing: What all accounts hold at the horizon, in the middle history.
    """

    usual: float
    bad: float
    bad_by_account: Floats
    called: float
    closing: float


class _YearsTally(NamedTuple):
    # Sums over the histories: of 1, and of a batch's `usual`, `called` and `closing`.
    sums: Floats
    # By account, a shortlist of the histories' dearest years.
    dearest: Floats

    def pack(self) -> str:
        return pack_arrays(self)

    def unpack(self, text: object) -> "_YearsTally":  # untranslated: a type
        tally = _YearsTally(*unpack_arrays(text, self))
        if not (all((np.abs(each) < 1e200).all() for each in tally) and tally.sums[0] >= 0):
            raise ValueError("This is not the tally of any histories")
        return tally


class YearsRun:
    """Follows the accounts of a finished answer: the fund's in one pot, and else each row's."""

    def __init__(self, answer: Answer) -> None:
        figures = self._figures = answer.figures
        self._projection = projection = Projection(figures.scenario, figures.horizon)
        self._draws, self._side = ClaimDraws(projection), answer.rule + 1
        self._is_one_pot = answer.is_one_pot
        self._money = projection.fund if answer.is_one_pot else projection.sides[self._side]
        # How many of each account there are, and their part of all households.
        self._accounts = np.ones(1) if answer.is_one_pot else figures.pool.count
        self._weights = self._accounts / self._accounts.sum()
        self._shortlist = Shortlist(BAD_LUCK, figures.histories)
        self.progress = 0.0

    def finish(self, checkpoint: Checkpoint) -> HouseholdYears:
        """Raises Paused if the checkpoint's time is up first."""
        figures, money = self._figures, self._money
        closing = figures.periods[-1].median_balance
        if not figures.scenario.plan.asks_for_more:
            dues = np.outer(self._projection.dues_index, money.dues / money.households)[..., None]
            usual, dearest = self._years(dues, np.zeros_like(dues))
            bad = dearest[:, 0]
            return HouseholdYears(usual, float(self._weights @ bad), bad, 0.0, closing)
        empty = _YearsTally(np.zeros(4), np.zeros((len(self._accounts), self._shortlist.length)))
        sums, dearest = checkpoint.repeat(
            Packed(empty.unpack, _YearsTally.pack),
            ("years", figures.scenario.model_dump_json(), figures.histories, figures.seed),
            empty,
            self._advance,
            lambda tally: bool(tally.sums[0] >= figures.histories),
        )
        self.progress = float(sums[0]) / figures.histories
        if self.progress < 1:
            raise Paused
        usual, called, in_all = (sums[1:] / sums[0]).tolist()
        bad = dearest[:, self._shortlist.place(figures.histories)]
        # Separate accounts call for money that the fund as one would not have needed.
        closing = closing if self._is_one_pot else in_all
        return HouseholdYears(usual, float(self._weights @ bad), bad, called, closing)

    def _advance(self, tally: _YearsTally) -> _YearsTally:
        check_deadline()
        calendar, money, before = self._projection.calendar, self._money, int(tally.sums[0])
        batch = max(_TOTALS // (calendar.parts * self._figures.pool.size), 1)
        numbers = np.arange(before, min(before + batch, self._figures.histories))
        balances = self._balances(Luck(self._figures.seed, numbers))
        households = money.households * money.growth[:, None, None]
        usual, dearest = self._years(*(asked / households for asked in balances.asked))
        runs_short = balances.peaks.max(axis=0) > LEEWAY * money.reserve[:, None]
        called = self._weights @ runs_short.mean(axis=1) * bool(self._projection.plan.call_limit)
        closing = np.median(self._accounts @ balances.at(calendar.last_parts[-1:])[0])
        return _YearsTally(
            tally.sums + len(numbers) * np.array([1, usual, called, closing]),
            self._shortlist.with_more(tally.dearest, dearest, before),
        )

    def _balances(self, luck: Luck) -> Balances:
        draws, projection = self._draws, self._projection
        factors = draws.doubts.draw(luck, projection.calendar.periods)[-1]
        as_one = draws.claimed_as_one(luck, factors) if draws.is_large else None
        own = list(draws.by_source(luck, factors, as_one)[1])[self._side]
        paid = own.fund_paid[:, None] if self._is_one_pot else own.paid
        return Balances(self._money, paid, committee.repayments(projection, own.fund_paid))

    def _years(self, dues: Floats, more: Floats) -> tuple[float, Floats]:
        """The usual year, and the dearest by account and history, from figures by period.

        A year that the horizon cuts short has its last dues to the end, and is no usual one.
        """
        size = per_unit(self._figures.scenario)
        rest = [(0, -len(dues) % size), (0, 0), (0, 0)]
        asked = np.pad(dues, rest, mode="edge") + np.pad(more, rest)
        years = asked.reshape(-1, size, *asked.shape[1:]).sum(axis=1)
        whole = max(int(self._figures.horizon / size + 1e-9), 1)
        return float(self._weights @ np.median(years[:whole], axis=(0, 2))), years.max(axis=0)
