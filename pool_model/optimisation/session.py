"""The three searches of the Optimise tab, one after another, resumed through a checkpoint.

First comes the best rule, then whether any rule is safer for everyone than the present one, and
then the trade-off between two members. Each is done again only when what it depends on changes.
"""

from operator import attrgetter

import numpy as np
from pydantic import TypeAdapter

from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.descent import DescentState
from pool_model.optimisation.dominance import DominanceSearch
from pool_model.optimisation.goal import Assessment, Goal
from pool_model.optimisation.optimise import Optimiser, SearchState, better_at_hand
from pool_model.optimisation.trade_off import TradeOffSearch, TradeOffState
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.checkpoint import Checkpoint, digest

_SEARCH, _DESCENT = TypeAdapter(SearchState), TypeAdapter(DescentState)
_TRADE_OFF = TypeAdapter(TradeOffState)
_NO_BEARING = {"format_version", "title", "currency", "period", "notes", "rules"}
_IS_DONE = attrgetter("done")


class SearchSession:
    """A goal for a pool, and how the present rule does on it `now`.

    `pair` is whose trade-off to trace, in a pool of more than two. By default it is those most at
    risk, who have the most to trade.
    """

    def __init__(self, pool: Pool, goal: Goal, present: Floats, pair: tuple[int, int] | None):
        self.optimiser = Optimiser(pool, goal)
        self.scorer = self.optimiser.scorer
        self.now = self.scorer.assess(present)
        self.subject = digest(pool.scenario.model_dump_json(exclude=_NO_BEARING), goal)
        self.pair = None
        if pool.size > 2:
            risks = np.where(self.now.risks < 1, self.now.risks, -1)
            first, second = sorted(np.argsort(-risks.round(9), kind="stable")[:2].tolist())
            self.pair = pair or (first, second)

    def advance(self, checkpoint: Checkpoint, begin: bool) -> "SearchOutcome | None":
        """Search for as long as the checkpoint allows. None if it holds no search of this pool."""
        search = self.optimiser.begin() if begin else checkpoint.recall(_SEARCH, self.subject)
        return None if search is None else SearchOutcome(self, search, checkpoint)


class SearchOutcome:
    """Takes the searches on from `search` until the checkpoint's time is up, and has their results.

    `stage`       the search under way: "search", "rival" or "trace", or None when all are done
    `progress`    a guess from 0 to 1
    `winner`      a rule that is safer for everyone than the present one; `best` itself if that is
    `least_gain`  the smallest part by which the winner lowers a risk
    `options`     the points of the trade-off so far
    `better`      a harmless rule of the pool that beats `best`, looked for once all are done
    """

    def __init__(self, session: SearchSession, search: SearchState, checkpoint: Checkpoint) -> None:
        self.scorer, self.now, self.pair = session.scorer, session.now, session.pair
        pool, goal, subject = self.scorer.pool, self.scorer.goal, session.subject
        search = checkpoint.repeat(_SEARCH, subject, search, session.optimiser.step, _IS_DONE)
        self.best = session.optimiser.best(search)

        self.winner: Assessment | None = None
        self.least_gain = 0.0
        rival = DescentState(matrix=search.best)
        trace = TradeOffState(descent=rival, done=not self.pair)
        if search.done:
            dominance = DominanceSearch(pool, goal, self.now.risks)
            against = subject, self.now.matrix.tobytes()
            rival = checkpoint.repeat(_DESCENT, against, rival, dominance.step, _IS_DONE)
            if self.pair:
                step = TradeOffSearch(pool, goal, self.pair).step
                trace = checkpoint.repeat(_TRADE_OFF, (subject, self.pair), trace, step, _IS_DONE)
            if rival.done and dominance.wins(rival):
                is_best = rival == DescentState(matrix=search.best, done=True)
                self.winner = self.best if is_best else dominance.assess(rival.matrix)
                self.least_gain = dominance.least_gain(rival)

        done = {"search": search.done, "rival": rival.done, "trace": trace.done}
        self.stage = next((stage for stage in done if not done[stage]), None)
        parts = search.progress, rival.progress, trace.progress
        self.progress = float(np.average(parts, weights=[3, 1, 4 if self.pair else 0]))
        self.options = trace.options
        self.better = None if self.stage else better_at_hand(self.scorer, self.best)
        self.consequences = Consequences(pool, self.scorer.alone, self.now.risks, self.best.risks)

    @property
    def changes(self) -> list[int]:
        """For each member: -1 if the best rule lowers their cost, 1 if it raises it, else 0."""
        before, after = self.now.costs, self.best.costs
        same = np.isclose(after, before, rtol=1e-4, atol=self.scorer.floor)
        return list(np.where(same, 0, np.sign(after - before)).astype(int).tolist())
