"""The three searches of the Optimise tab, one after another, resumed through a checkpoint.

First comes the best rule, then whether any rule is safer for everyone than the present one, and
then the trade-off between two members. Each is done again only when what it depends on changes.
"""

from dataclasses import dataclass
from operator import attrgetter

import numpy as np
from pydantic import TypeAdapter

from pool_model.evaluation.unpaid import short_claimants
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.descent import DescentState
from pool_model.optimisation.dominance import DominanceSearch
from pool_model.optimisation.goal import Assessment, Scorer
from pool_model.optimisation.optimise import BetterRule, Optimiser, SearchState, better_at_hand
from pool_model.optimisation.trade_off import TradeOffPoint, TradeOffSearch, TradeOffState
from pool_model.support.checkpoint import Checkpoint, digest

_SEARCH, _DESCENT = TypeAdapter(SearchState), TypeAdapter(DescentState)
_TRADE_OFF = TypeAdapter(TradeOffState)
_NO_BEARING = {"format_version", "title", "currency", "period", "notes", "horizon", "view", "rules"}
_IS_DONE = attrgetter("done")
_Pair = tuple[int, int] | None


@dataclass(frozen=True)
class SearchOutcome:
    """The `best` rule found so far, beside the present one, `now`."""

    scorer: Scorer
    now: Assessment
    best: Assessment
    stage: str | None  # the search under way: "search", "rival" or "trace"; None when all are done
    progress: float  # a guess from 0 to 1
    winner: Assessment | None  # safer for everyone than the present rule; `best` itself if it is
    least_gain: float  # the smallest part by which the winner lowers a risk
    options: tuple[TradeOffPoint, ...]
    pair: _Pair  # whose trade-off the options are
    better: BetterRule | None  # looked for once all are done

    @property
    def consequences(self) -> Consequences:
        """What taking the best rule in place of the present one would do."""
        pool, now = self.scorer.pool, self.now
        short = short_claimants(pool, now.matrix)
        return Consequences(pool, self.scorer.alone, now.risks, self.best.risks, short)

    @property
    def changes(self) -> list[int]:
        """For each member: -1 if the best rule lowers their cost, 1 if it raises it, else 0."""
        before, after = self.now.costs, self.best.costs
        same = np.isclose(after, before, rtol=1e-4, atol=self.scorer.floor)
        return list(np.where(same, 0, np.sign(after - before)).astype(int).tolist())


def advance(
    optimiser: Optimiser, now: Assessment, pair: _Pair, checkpoint: Checkpoint, begin: bool
) -> SearchOutcome | None:
    """Search for as long as the checkpoint allows. None if it holds no search of this pool.

    `pair` is whose trade-off to trace. By default it is those most at risk, who have most to trade.
    """
    scorer, pool, goal = optimiser.scorer, optimiser.pool, optimiser.scorer.goal
    subject = digest(pool.scenario.model_dump_json(exclude=_NO_BEARING), pool.retention, goal)
    search = optimiser.begin() if begin else checkpoint.recall(_SEARCH, subject)
    if search is None:
        return None
    search = checkpoint.repeat(_SEARCH, subject, search, optimiser.step, _IS_DONE)
    best, winner, gain = optimiser.best(search), None, 0.0

    riskiest = np.argsort(np.where(now.risks < 1, -now.risks.round(9), 1), kind="stable")[:2]
    pair = (pair or (int(riskiest.min()), int(riskiest.max()))) if pool.size > 2 else None
    rival = DescentState(matrix=search.best)
    trace = TradeOffState(descent=rival, done=not pair)
    if search.done:
        dominance, against = DominanceSearch(pool, goal, now.risks), (subject, now.matrix.tobytes())
        rival = checkpoint.repeat(_DESCENT, against, rival, dominance.step, _IS_DONE)
        if pair:
            step = TradeOffSearch(pool, goal, pair).step
            trace = checkpoint.repeat(_TRADE_OFF, (subject, pair), trace, step, _IS_DONE)
            # They have waited in the browser, and the outlook will follow them.
            for option in trace.options:
                scorer.checked(option.matrix)
        if rival.done and dominance.wins(rival):
            is_best = rival == DescentState(matrix=search.best, done=True)
            winner = best if is_best else dominance.assess(rival.matrix)
            gain = dominance.least_gain(rival)

    done = {"search": search.done, "rival": rival.done, "trace": trace.done}
    stage = next((stage for stage in done if not done[stage]), None)
    parts = search.progress, rival.progress, trace.progress
    part = float(np.average(parts, weights=[3, 1, 4 if pair else 0]))
    better = None if stage else better_at_hand(scorer, best)
    return SearchOutcome(scorer, now, best, stage, part, winner, gain, trace.options, pair, better)
