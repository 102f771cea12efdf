"""How little can the members share? The highest round retention at which all of them are safe.

The highest risk need not rise with the retention: a member with small claims can be the safer for
keeping out of a neighbour's. So the search first scans the whole range, by the part of the claims
that is shared. It then narrows the gap above the highest safe retention, and those beside every dip
that might hide a higher one. Each rule is measured as it would be adopted, so nothing is rounded
afterwards. The method is this project's own.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Final, Literal, NamedTuple

import numpy as np
from pydantic import TypeAdapter

from pool_model.optimisation.measures import MemberRisks, OutlookMeasure, Standing, TheoryMeasure
from pool_model.optimisation.retentions import (
    APART,
    RulesByRetention,
    parts_above,
    round_retentions,
)
from pool_model.optimisation.rule_outlooks import as_it_works_out, clearly_higher
from pool_model.scenario.model import Rule
from pool_model.scenario.pool import Pool
from pool_model.simulation.estimates import proportion
from pool_model.support.arrays import Floats
from pool_model.support.checkpoint import Checkpoint, Paused, digest
from pool_model.support.errors import InputError

LEAST_SHARING: Final = "least-sharing"
# The parts of the claims that the scan shares, between all and none. Risks move most near none.
_SCAN = (0.85, 0.7, 0.55, 0.42, 0.31, 0.22, 0.14, 0.08, 0.04, 0.01)
# A dip is explored until its sides are this near in the part shared, or so many rules are tried.
_NARROWEST_DIP, _MOST_FOR_DIPS = 0.02, 36
_USUAL_TRIALS = 20
_NO_BEARING = {"format_version", "title", "currency", "notes", "view", "rules"}
_RISKS, _STANDING = TypeAdapter[tuple[float, ...]](MemberRisks), TypeAdapter(Standing)

# Staying apart is safe; some retention is; the best is within the luck of the draw; none is safe.
Finding = Literal["apart", "safe", "close", "none"]


class Trial(NamedTuple):
    """A retention, the part of the money that is shared, and the members' risks under its rule.

    `bound` is the highest risk, with what the luck of the draw may hide of it.
    """

    retention: float
    part: float
    risks: Floats
    bound: float

    @property
    def highest(self) -> float:
        return float(self.risks.max())


@dataclass(frozen=True)
class SharingOutcome:
    """The `trials` so far by rising retention, beside the members' standing `now`.

    The risks are the outlook's if `now` has histories, and else of ruin within `horizon`, or ever.
    """

    rules: RulesByRetention
    horizon: float | None
    now: Standing
    trials: list[Trial]
    progress: float  # a guess from 0 to 1, which is 1 only when the search is done

    @property
    def pool(self) -> Pool:
        return self.rules.pool

    @cached_property
    def best(self) -> Trial:
        """The highest retention that is safe, or else the one with the lowest risk."""
        target = self.pool.scenario.target_risk
        if safe := [trial for trial in self.trials if trial.bound <= target]:
            return safe[-1]
        # A retention is not worth having for a gain that may be luck, or rounding.
        least, first = min(self.trials, key=lambda trial: trial.highest), self.trials[0]
        gains = first.highest > least.highest * (1 + 1e-6)
        if gains and self.now.histories and not least.highest <= target < first.highest:
            sides = np.array([[first.highest], [least.highest]])
            gains = clearly_higher(sides[0], sides[1], self.now.histories).item()
        return least if gains else first

    @property
    def finding(self) -> Finding:
        best, target = self.best, self.pool.scenario.target_risk
        if best.bound <= target:
            return "apart" if best.retention == APART else "safe"
        return "close" if best.highest <= target else "none"

    @property
    def is_safe(self) -> bool:
        return self.finding in {"safe", "apart"}

    @cached_property
    def rule(self) -> Rule:
        return self.rules.at(self.best.retention)

    @property
    def is_present_rule(self) -> bool:
        """Whether the rule found is the present one in all but name."""
        new, old = self.rule, self.rules.present
        return (new.kind, new.matrix, new.retention) == (old.kind, old.matrix, old.retention)


class SharingSearch:
    """Searches among these rules, in the outlook or else in the `theory` with its `horizon`."""

    def __init__(
        self, rules: RulesByRetention, theory: bool, horizon: float | None, checkpoint: Checkpoint
    ) -> None:
        pool, own = rules.pool, rules.present.retention
        self._rules, self._horizon, self._checkpoint = rules, horizon, checkpoint
        self._measure = (
            TheoryMeasure(pool, checkpoint, horizon) if theory else OutlookMeasure(pool, checkpoint)
        )
        self.subject = digest(pool.scenario.model_dump_json(exclude=_NO_BEARING), theory, horizon)
        self._inputs = digest(self.subject, rules.inputs)
        # The present retention is always tried, so that a safe one is never advised down.
        amounts = np.union1d(round_retentions(pool), [0, own])
        self._retentions = np.append(amounts, APART)
        self._parts = np.concatenate([[1], parts_above(pool, amounts[1:]), [0]])
        scan = np.abs(self._parts[:, None] - _SCAN).argmin(axis=0).tolist()
        ends = [0, len(amounts), int(np.searchsorted(amounts, own))]
        self._scan = list(dict.fromkeys([*ends, *scan]))
        # By place among the retentions. None is for one at which the pins cannot hold.
        self._trials: dict[int, Trial | None] = {}

    @property
    def progress(self) -> float:
        """A guess, for a search that has paused."""
        done = len(self._trials) + self._measure.progress * min(self._measure.at_once, 3)
        return min(done / _USUAL_TRIALS, 0.95)

    def advance(self) -> SharingOutcome | None:
        """Goes on for as long as the checkpoint allows. None until the scan is done.

        Raises InputError for work past a limit, or pins that hold at no retention.
        """
        progress, now = 1.0, None
        try:
            now, places = self._now(), self._scan
            while places:
                self._try(places, now.histories)
                places = self._next_places()
        except Paused:
            progress = self.progress
        if now is None or not self._trials.keys() >= set(self._scan):
            return None
        trials = [trial for _, trial in sorted(self._trials.items()) if trial]
        if len(trials) == 1:
            self._rules.at(0)  # only staying apart is left, so this tells why
        return SharingOutcome(self._rules, self._horizon, now, trials, progress)

    def _now(self) -> Standing:
        pool = self._rules.pool
        rule = as_it_works_out(pool, self._rules.present)
        inputs = self.subject, rule.model_dump_json(exclude={"name", "pinned"})
        now = self._checkpoint.step(_STANDING, inputs, lambda: self._measure.under([rule])[0])
        if not len(now.alone) == len(now.risks) == pool.size:
            now = self._checkpoint.keep(_STANDING, inputs, self._measure.under([rule])[0])
        return now

    def _try(self, places: Sequence[int], histories: int) -> None:
        """Adds these to the trials. The checkpoint keeps the risks, or none for want of a rule."""
        checkpoint, missing = self._checkpoint, []

        def inputs(place: int) -> tuple[str, float]:
            return self._inputs, self._retentions.item(place)

        for place in places:
            risks = checkpoint.recall(_RISKS, inputs(place))
            if risks is not None and len(risks) in {0, self._rules.pool.size}:
                self._record(place, risks, histories)
            else:
                missing.append(place)
        for first in range(0, len(missing), self._measure.at_once):
            checkpoint.pause_if_due()
            some, rules = missing[first : first + self._measure.at_once], {}
            for place in some:
                with suppress(InputError):
                    rules[place] = self._rules.at(self._retentions.item(place))
            found = dict(zip(rules, self._measure.under(list(rules.values())), strict=True))
            for place in some:
                risks = found[place].risks if place in found else ()
                self._record(place, checkpoint.keep(_RISKS, inputs(place), risks), histories)

    def _record(self, place: int, risks: Sequence[float], histories: int) -> None:
        self._trials[place] = None
        if risks:
            retention, bound = self._retentions.item(place), max(risks)
            # The highest of many that look safe is likely to owe that to luck. Staying apart is
            # not picked from many, and counts as Design counts it.
            if histories and retention != APART:
                bound = proportion(round(bound * histories), histories).high
            self._trials[place] = Trial(retention, self._part_shared(place), np.array(risks), bound)

    def _part_shared(self, place: int) -> float:
        """As `Pool.part_shared`, which counts shocks too."""
        pool, part = self._rules.pool, float(self._parts[place])
        if self._retentions[place] == APART or not pool.all_losses.any():
            return part
        return 1 - (1 - part) * float(pool.losses.sum() / pool.all_losses.sum())

    def _next_places(self) -> list[int]:
        """Where to look next, between those tried. There is nowhere once the search is done."""
        target = self._rules.pool.scenario.target_risk
        tried = sorted(self._trials)
        bounds = [trial.bound if (trial := self._trials[place]) else 1.0 for place in tried]
        last_safe = max((n for n, bound in enumerate(bounds) if bound <= target), default=-1)
        gaps = set(pairwise(tried[last_safe : last_safe + 2])) if last_safe >= 0 else set()
        for n in range(last_safe + 1, len(tried) if len(tried) < _MOST_FOR_DIPS else 0):
            around = slice(max(n - 1, 0), n + 2)
            is_dip = bounds[n] == min(bounds[around]) < max(bounds[around])
            # Between its sides, a dip is taken to go no deeper than it has fallen already.
            may_be_safe = 2 * bounds[n] - max(bounds[around]) <= target
            if is_dip and (may_be_safe or bounds[n] == min(bounds)):
                sides = pairwise(tried[around])
                gaps |= {
                    (a, b) for a, b in sides if self._parts[a] - self._parts[b] > _NARROWEST_DIP
                }
        cuts = min(self._measure.at_once, 3 if len(gaps) == 1 else 1)
        return sorted({place for gap in gaps for place in self._between(*gap, cuts)})

    def _between(self, low: int, high: int, cuts: int) -> list[int]:
        """Up to so many places between two, at even steps in the part shared."""
        if not len(inner := self._parts[low + 1 : high]):
            return []
        wanted = np.linspace(self._parts[low], self._parts[high], cuts + 2)[1:-1]
        return [low + 1 + n for n in np.abs(inner[:, None] - wanted).argmin(axis=0).tolist()]
