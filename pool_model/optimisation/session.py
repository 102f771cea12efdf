"""All that the page asks of the optimiser, as one job that goes on in short steps.

First comes the best rule, then whether any rule beats the current one for everyone, and then the
trade-off between two members. Each part is done again only when what it depends on changes.
"""

import hashlib
from functools import cached_property

from pool_model.optimisation.descent import DescentState, carry_on
from pool_model.optimisation.dominance import DominanceSearch
from pool_model.optimisation.goal import Goal, own_risks, pooled_curves
from pool_model.optimisation.optimise import Optimiser, SearchState
from pool_model.optimisation.trade_off import TradeOffSearch, TradeOffState
from pool_model.records import Record, Text, Whole
from pool_model.ruin.curve import Curve
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats

_NO_BEARING = {"format_version", "title", "currency", "period", "notes", "rules"}


class Job(Record):
    """`subject` and `against` are digests: of the pool with the goal, and of the current rule."""

    subject: Text
    search: SearchState
    against: Text = ""
    rival: DescentState | None = None
    pair: tuple[Whole, Whole] | None = None
    trace: TradeOffState | None = None

    @property
    def stage(self) -> str | None:
        if not self.search.done:
            return "search"
        if not (self.rival and self.rival.done):
            return "rival"
        return "trace" if self.pair and not (self.trace and self.trace.done) else None

    @property
    def done(self) -> bool:
        return self.stage is None

    @property
    def progress(self) -> float:
        """A guess from 0 to 1."""
        parts = [(self.search, 3), (self.rival, 1), (self.trace, 4 if self.pair else 0)]
        done = sum(size * (1 if part.done else part.progress) for part, size in parts if part)
        return done / sum(size for _, size in parts)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


class SearchSession:
    """`pair` are the members whose trade-off is wanted, if any."""

    def __init__(
        self, pool: Pool, goal: Goal, current: Floats, pair: tuple[int, int] | None
    ) -> None:
        self.pool, self.goal, self.current, self._pair = pool, goal, current, pair
        numbers = pool.scenario.model_dump_json(exclude=_NO_BEARING)
        self._subject, self._against = _digest(numbers, goal), _digest(current.tolist())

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
    def rival(self) -> DominanceSearch:
        return DominanceSearch(self.pool, self.goal, self.current_risks)

    def begin(self) -> Job:
        search = self.optimiser.begin()
        return Job(subject=self._subject, search=search, against=self._against, pair=self._pair)

    def resume(self, job: Job) -> Job | None:
        """As much of a job as still applies."""
        if job.subject != self._subject:
            return None
        if job.against != self._against:
            job = job.model_copy(update={"against": self._against, "rival": None})
        if job.pair != self._pair:
            job = job.model_copy(update={"pair": self._pair, "trace": None})
        return job

    def advance(self, job: Job, seconds: float) -> Job:
        return carry_on(self._step, job, seconds)

    @cached_property
    def _tracer(self) -> TradeOffSearch:
        return TradeOffSearch(self.pool, self.goal, self._pair or (0, 1))

    def _step(self, job: Job) -> Job:
        start = DescentState(matrix=job.search.best)
        if job.stage == "search":
            return job.model_copy(update={"search": self.optimiser.advance(job.search, 0)})
        if job.stage == "rival":
            return job.model_copy(update={"rival": self.rival.advance(job.rival or start, 0)})
        trace = self._tracer.advance(job.trace or TradeOffState(descent=start), 0)
        return job.model_copy(update={"trace": trace})
