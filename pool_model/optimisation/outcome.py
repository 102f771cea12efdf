"""What the searches have found so far, set beside the current rule, as plain values to show."""

from dataclasses import dataclass

import numpy as np

from pool_model.optimisation.at_hand import BetterRule, better_at_hand
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.descent import DescentState
from pool_model.optimisation.goal import Assessment, Scorer
from pool_model.optimisation.session import SearchProgress, SearchSession
from pool_model.support.arrays import Floats
from pool_model.support.limits import RISK_FLOOR


@dataclass(frozen=True)
class SearchOutcome:
    """`before` holds the current rule's costs: risks, or reserves, infinite where none is enough.

    `winner` is better for everyone than the current rule. It is `best` itself where that is so.
    `least_gain` is the smallest part by which it lowers a risk. `better` is a harmless rule of the
    pool that beats `best`, which is looked for once the searches are done.
    """

    scorer: Scorer
    best: Assessment
    risks_before: Floats
    before: Floats
    admissible_before: bool
    winner: Assessment | None
    least_gain: float
    better: BetterRule | None

    @property
    def consequences(self) -> Consequences:
        """What taking the best rule in place of the current one would do."""
        return Consequences(self.scorer.pool, self.scorer.alone, self.risks_before, self.best.risks)

    @property
    def value_before(self) -> float:
        return self.scorer.value(self.before)

    @property
    def changes(self) -> list[int]:
        """For each member: -1 if the best rule lowers their cost, 1 if it raises it, else 0."""
        after, floor = self.best.costs, 0 if self.scorer.by_reserve else RISK_FLOOR
        same = np.isclose(after, self.before, rtol=1e-4, atol=floor)
        return list(np.where(same, 0, np.sign(after - self.before)).astype(int).tolist())


def outcome(session: SearchSession, job: SearchProgress) -> SearchOutcome:
    scorer, best = session.optimiser.scorer, session.optimiser.best(job.search)
    before = session.current_costs
    winner, gain = None, 0.0
    if job.rival and job.rival.done and session.rival.wins(job.rival):
        same = job.rival == DescentState(matrix=job.search.best, done=True)
        winner = best if same else session.rival.assess(job.rival)
        gain = session.rival.least_gain(job.rival)
    admissible = scorer.polytope.holds(session.current)
    better = better_at_hand(scorer, best) if job.done else None
    return SearchOutcome(
        scorer, best, session.current_risks, before, admissible, winner, gain, better
    )
