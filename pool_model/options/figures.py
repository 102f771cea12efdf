"""The figures of each option. The page, the command and scripts all read a `Weighing`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from string import ascii_uppercase

import numpy as np

from pool_model.language import tr
from pool_model.options.footing import Footing, per_unit
from pool_model.options.payments import HouseholdYears, YearsRun
from pool_model.outlooks.answer import Answer
from pool_model.outlooks.figures import find_outlook
from pool_model.outlooks.projection import Projection, horizon_of
from pool_model.outlooks.run import OutlookRun
from pool_model.records.checked import unchecked_copy
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool
from pool_model.simulation.estimates import Estimate, clear_change
from pool_model.support.checkpoint import Checkpoint, Paused
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import HOLDS
from pool_model.support.rounding import round_up

LETTERS = ascii_uppercase
# A household pays more than others for its claims only from this ratio on.
_UNEVEN = 1.01


class Unfinished(Paused):
    """The time is up, with this part of the work done."""

    def __init__(self, progress: float) -> None:
        super().__init__()
        self.progress = progress


@dataclass(frozen=True, eq=False)
class PoolOption:
    """One pool under its rule on show. Amounts for a household are by the footing's unit.

    `uninsured` is the same pool without its stop-loss, if that is something to decide on.
    """

    letter: str
    answer: Answer
    years: HouseholdYears
    uninsured: "PoolOption | None" = None  # untranslated: a type

    @property
    def scenario(self) -> Scenario:
        return self.answer.figures.scenario

    @property
    def pool(self) -> Pool:
        return self.answer.figures.pool

    @property
    def risk(self) -> Estimate:
        return self.answer.account.risk

    @property
    def reserve(self) -> float:
        return self.answer.figures.fund.reserve

    @cached_property
    def reserve_needed(self) -> float | None:
        """In all: the fund's in one pot, and else the sum of the needs that Design lists."""
        if self.answer.is_one_pot:
            return self.answer.figures.fund.reserve_needed
        needs = [account.reserve_needed for account in self.answer.members]
        if None in needs:
            return None
        return float(self.pool.count @ [round_up(need or 0) for need in needs])

    @property
    def claims(self) -> float:
        """What the average household is expected to be paid, at today's prices."""
        return float(self.pool.all_losses.sum() / self.pool.count.sum()) * per_unit(self.scenario)

    @property
    def hardest_asked(self) -> int | None:
        """Among separate accounts, the row that a bad year asks for most beyond its dues."""
        if self.answer.is_one_pot or not self.scenario.plan.asks_for_more:
            return None
        more = self.years.bad_by_account - self.pool.contribution * per_unit(self.scenario)
        return int(more.argmax()) if more.max() > HOLDS * self.years.bad else None

    @cached_property
    def worst_off(self) -> int | None:
        """The row with the highest risk. In one pot, where all have the same risk, it is the row
        that pays most for its expected claims. None if no row stands out."""
        if not self.answer.is_one_pot:
            return self.answer.worst if self.risk.value else None
        paid, expected = self.pool.contribution, self.pool.expected
        prices = paid / np.maximum(expected, 1e-100)
        prices = np.where((paid > 0) | (expected > 0), prices, np.nan)
        if np.isnan(prices).all() or np.nanmax(prices) <= _UNEVEN * np.nanmin(prices):
            return None
        return int(np.nanargmax(prices))


@dataclass(frozen=True)
class Weighing:
    footing: Footing
    options: list[PoolOption]

    @cached_property
    def answered(self) -> list[PoolOption]:
        """A rule that leaves claims unpaid looks safer than it is, and so is not in the running."""
        return [option for option in self.options if not option.answer.leaves_claims_unpaid]

    @cached_property
    def safest(self) -> list[PoolOption]:
        """Those than which none is safer by more than the luck of the draw."""
        return [
            option
            for option in self.answered
            if not any(clear_change(option.risk, other.risk) < 0 for other in self.answered)
        ]


def weigh(
    scenarios: Sequence[Scenario],
    horizon: float | None = None,
    *,
    histories: int | None = None,
    seed: int = 0,
    checkpoint: Checkpoint | None = None,
) -> Weighing:
    """Follows the pools through the same histories. `horizon` is in periods of the first.

    Raises Unfinished when the checkpoint's time is up, and InputError for work past a limit.
    """
    footing = Footing(scenarios, horizon)
    pools = dict(zip(LETTERS, footing.scenarios, strict=False))
    counts = []
    for letter, scenario in pools.items():
        with naming_option(letter):
            projection = Projection(scenario, horizon_of(scenario))
            counts.append(OutlookRun(projection, histories, seed, with_members=True).histories)
    # A quote is judged against the same pool without it, whatever else the options differ in.
    is_open = len({scenario.plan.stop_loss for scenario in pools.values()}) > 1
    bare = {
        letter: unchecked_copy(scenario, plan=unchecked_copy(scenario.plan, stop_loss=None))
        for letter, scenario in pools.items()
        if is_open and scenario.plan.stop_loss
    }
    found = _follow([*pools.values(), *bare.values()], min(counts), seed, checkpoint)
    uninsured = {n: PoolOption(n, *each) for n, each in zip(bare, found[len(pools) :], strict=True)}
    pairs = zip(pools, found, strict=False)
    return Weighing(footing, [PoolOption(n, *each, uninsured.get(n)) for n, each in pairs])


@contextmanager
def naming_option(letter: str) -> Iterator[None]:
    """Gives an error the name of the option that caused it."""
    try:
        yield
    except InputError as error:
        place = tr("Option {letter}", letter=letter)
        raise InputError(Problem(str(error), place)) from None


def _follow(
    scenarios: Sequence[Scenario], histories: int, seed: int, checkpoint: Checkpoint | None
) -> list[tuple[Answer, HouseholdYears]]:
    """Pools that are the same but for their titles are followed once."""
    untitled = [unchecked_copy(scenario, title="") for scenario in scenarios]
    keys = [scenario.model_dump_json() for scenario in untitled]
    found, progress = {}, []
    # Even once the time is up each is looked at, or the checkpoint would drop its work so far.
    for key, scenario in dict(zip(keys, untitled, strict=True)).items():
        figures = find_outlook(
            scenario, with_members=True, histories=histories, seed=seed, checkpoint=checkpoint
        )
        answer = Answer(figures, 0)
        run = YearsRun(answer)
        if figures.is_complete:
            with suppress(Paused):
                found[key] = answer, run.finish(checkpoint or Checkpoint())
        progress += [figures.histories / histories, *[run.progress] * scenario.plan.asks_for_more]
    if found.keys() != set(keys):
        raise Unfinished(float(np.mean(progress)))
    return [found[key] for key in keys]
