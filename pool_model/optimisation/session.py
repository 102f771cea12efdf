"""The three searches of the Optimise tab, one after another, resumed through a checkpoint.

First comes the best rule, then whether any rule is safer for everyone than the present one, and
then the trade-off between two members. Each is done again only when what it depends on changes.
"""

from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Literal

import numpy as np
from pydantic import TypeAdapter

from pool_model.optimisation.descent import DescentState
from pool_model.optimisation.dominance import DominanceSearch
from pool_model.optimisation.goal import Goal, own_risks, pooled_curves
from pool_model.optimisation.optimise import Optimiser, SearchState
from pool_model.optimisation.trade_off import TradeOffSearch, TradeOffState
from pool_model.ruin.curve import Curve
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.checkpoint import Checkpoint, digest

_SEARCH, _DESCENT = TypeAdapter(SearchState), TypeAdapter(DescentState)
_TRADE_OFF = TypeAdapter(TradeOffState)
_NO_BEARING = {"format_version", "title", "currency", "period", "notes", "rules"}
_IS_DONE = attrgetter("done")


@dataclass(frozen=True)
class SearchProgress:
    """How far each search is. The later two are None until the first is done."""

    search: SearchState
    rival: DescentState | None
    trace: TradeOffState | None
    wants_trace: bool

    @property
    def stage(self) -> str | None:
        """The search under way, or None when all are done."""
        if not self.search.done:
            return "search"
        if not (self.rival and self.rival.done):
            return "rival"
        return "trace" if self.wants_trace and not (self.trace and self.trace.done) else None

    @property
    def done(self) -> bool:
        return self.stage is None

    @property
    def progress(self) -> float:
        """A guess from 0 to 1."""
        parts = [(self.search, 3), (self.rival, 1), (self.trace, 4 * self.wants_trace)]
        done = sum(size * (1 if part.done else part.progress) for part, size in parts if part)
        return done / sum(size for _, size in parts)


class SearchSession:
    """`current` is the present rule's matrix, and `pair` the members whose trade-off is wanted."""

    def __init__(
        self,
        pool: Pool,
        goal: Goal,
        current: Floats,
        pair: tuple[int, int] | Literal["riskiest"] | None,
    ) -> None:
        self.pool, self.goal, self.current, self._pair = pool, goal, current, pair
        self._subject = digest(pool.scenario.model_dump_json(exclude=_NO_BEARING), goal)

    @cached_property
    def optimiser(self) -> Optimiser:
        return Optimiser(self.pool, self.goal)

    @cached_property
    def current_curves(self) -> list[Curve]:
        return pooled_curves(self.pool, self.current)

    @cached_property
    def current_risks(self) -> Floats:
        return own_risks(self.pool, self.current_curves)

    @cached_property
    def current_costs(self) -> Floats:
        """The present rule's risks or, if the goal counts those, reserves; infinite if none do."""
        if not self.optimiser.scorer.by_reserve:
            return self.current_risks
        target = self.pool.scenario.target_risk
        needed = [curve.reserve_for(target) for curve in self.current_curves]
        return np.array([np.inf if reserve is None else reserve for reserve in needed])

    @cached_property
    def pair(self) -> tuple[int, int] | None:
        """Whose trade-off is traced. Those most at risk have the most to trade."""
        if self._pair != "riskiest":
            return self._pair
        risks = np.where(self.current_risks < 1, self.current_risks, -1)
        first, second = sorted(np.argsort(-risks.round(9), kind="stable")[:2].tolist())
        return first, second

    @cached_property
    def rival(self) -> DominanceSearch:
        return DominanceSearch(self.pool, self.goal, self.current_risks)

    def advance(self, checkpoint: Checkpoint, begin: bool) -> SearchProgress | None:
        """Search for as long as the checkpoint allows. None if it holds no search of this pool."""
        search = self.optimiser.begin() if begin else checkpoint.recall(_SEARCH, self._subject)
        if search is None:
            return None
        search = checkpoint.repeat(_SEARCH, self._subject, search, self.optimiser.step, _IS_DONE)
        rival = trace = None
        if search.done:
            start, against = (
                DescentState(matrix=search.best),
                (self._subject, self.current.tobytes()),
            )
            rival = checkpoint.repeat(_DESCENT, against, start, self.rival.step, _IS_DONE)
            if self.pair:
                step, first = (
                    TradeOffSearch(self.pool, self.goal, self.pair).step,
                    TradeOffState(descent=start),
                )
                trace = checkpoint.repeat(
                    _TRADE_OFF, (self._subject, self.pair), first, step, _IS_DONE
                )
        return SearchProgress(search, rival, trace, self._pair is not None)
