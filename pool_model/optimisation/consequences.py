"""What a change of rule would do to each member, so that it can be said before it is made.

Meeting the conditions is no promise of safety: a rule that is fair to own claims ruins a member
whose flat dues do not cover them. All risks here are of ruin ever, at each member's own reserve.
`reporting/effects.py` tells the same by the outlook.

A present rule that leaves claims unpaid only looks safe, and every rule that pays them would seem
to do harm. So it is taken as it works out, with the unpaid part as the claimant's own loss.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Self

import numpy as np
from pydantic import TypeAdapter

from pool_model.evaluation.unpaid import left_to_claimants, short_claimants
from pool_model.language import phrases
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.records import Share
from pool_model.ruin import Solver
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Flags, Floats
from pool_model.support.checkpoint import Checkpoint, digest
from pool_model.support.limits import RISK_FLOOR

# A smaller rise than this part of a risk is numerical error.
_NOISE = 1e-6
# A smaller change than this part of a risk is worth no sentence, unless it is harm.
_SLIGHT = 1e-3
_RISKS = TypeAdapter(tuple[Share, Share, Share])
# By whether the new risk is worse than alone, and whether it is above the acceptable one.
_HARMS = {
    (True, True): Message(
        "The risk for {name} rises from {now} to {after}, which is worse than alone ({alone}) and "
        "above the acceptable {target}."
    ),
    (True, False): Message(
        "The risk for {name} rises from {now} to {after}, which is worse than alone ({alone})."
    ),
    (False, True): Message(
        "The risk for {name} rises from {now} to {after}, which is above the acceptable {target}."
    ),
}
_ENDS_BEHIND = Message("The risk for {name} ends at {after}, which is worse than alone ({alone}).")


def higher(risks: Floats, than: Floats, least: float = 0) -> Flags:
    """Where the first risks are clearly the higher, and above `least`."""
    return risks > np.maximum(than * (1 + _NOISE), max(least, RISK_FLOOR))


def unpaid_note(pool: Pool, short: Flags) -> str:
    """How a rule is judged that pays these members' claims only in part. Empty if none."""
    if not short.any():
        return ""
    return tr(
        "The present rule leaves claims from {names} partly unpaid, so its risks here count that "
        "part as their own loss.",
        names=phrases.listed(pool.names(short)),
    )


@dataclass(frozen=True)
class Consequences:
    """Each member's risk alone, under the present rule, and after the change.

    `short` marks those whose claims the present rule does not fully pay.
    """

    pool: Pool
    alone: Floats
    now: Floats
    after: Floats
    short: Flags

    @classmethod
    def of(
        cls, pool: Pool, now: Floats, after: Floats, checkpoint: Checkpoint | None = None
    ) -> Self:
        """What replacing the matrix `now` by `after` would do. Each member is a checkpoint step."""
        solver, steps = Solver(), checkpoint or Checkpoint()
        short, now = short_claimants(pool, now), left_to_claimants(now)

        def risks(row: int) -> tuple[float, float, float]:
            accounts = pool.alone(row), pool.pooled(row, now[row]), pool.pooled(row, after[row])
            alone, old, new = (solver.curve(each).at(pool.reserve[row]) for each in accounts)
            return alone, old, new

        members = pool.scenario.model_dump_json(exclude={"rules"})
        key = digest(members, pool.retention, now.tobytes(), after.tobytes())
        by_member = [
            steps.step(_RISKS, (key, row), partial(risks, row)) for row in range(pool.size)
        ]
        alone, old, new = np.array(by_member).T
        return cls(pool, alone, old, new, short)

    @property
    def yardstick(self) -> str:
        """What the risks `now` are, where they are not those that the present rule shows."""
        return unpaid_note(self.pool, self.short)

    @property
    def _least(self) -> float:
        return phrases.negligible(self.pool.scenario.target_risk)

    def higher(self, risks: Floats, than: Floats) -> Flags:
        """Where the first risks are the higher, and are not negligible."""
        return higher(risks, than, self._least)

    @cached_property
    def rises(self) -> Flags:
        return self.higher(self.after, self.now)

    @cached_property
    def falls(self) -> Flags:
        return self.higher(self.now, self.after)

    @property
    def certain(self) -> Flags:
        """Whose ruin is certain after the change."""
        return np.asarray(self.after == 1)

    @cached_property
    def harmed(self) -> Flags:
        """Whose risk rises above that alone or the acceptable one.

        A risk that is past the acceptable one already counts if it becomes certain. It also counts
        if it doubles, unless the present rule kept it low at another member's expense. Unpaid
        claims hid how a member stood, so for them it is enough to end worse off than alone.
        """
        target = self.pool.scenario.target_risk
        doubles = (self.after >= 2 * self.now) & ~self.higher(self.now, self.alone).any()
        serious = (self.now <= target) | self.certain | doubles
        unacceptable = (self.after > target) & serious
        behind = self.higher(self.after, self.alone)
        return np.asarray((self.rises & (behind | unacceptable)) | (self.short & behind))

    @property
    def only_costs(self) -> bool:
        """Whether some risks rise and none falls."""
        return bool(self.rises.any() and not self.falls.any())

    def harms(self) -> list[str]:
        """A sentence for each member who is harmed, the worst first."""
        rows = np.flatnonzero(self.harmed)
        return [self._harm(row) for row in rows[np.argsort(self.now[rows] - self.after[rows])]]

    def summary(self) -> str:
        """What happens to those who are not harmed."""
        others, said = ~self.harmed, []
        moves = others & ~np.isclose(self.after, self.now, rtol=_SLIGHT, atol=0)
        if (falls := moves & self.falls).any():
            said.append(self._fall(falls))
        if (rises := moves & self.rises).any():
            said.append(self._rise(rises))
        if ruined := self.pool.names(others & self.certain):
            said.append(tr("Ruin stays certain for {names}.", names=phrases.listed(ruined)))
        target = self.pool.scenario.target_risk
        above = self.pool.names(others & (target < self.after) & ~self.certain)
        if above and self._tells_who_is_above:
            places = {"target": phrases.share(target), "names": phrases.listed(above)}
            said.append(tr("Above the acceptable {target}: {names}.", **places))
        if behind := self.pool.names(others & self.higher(self.after, self.alone)):
            said.append(
                tr_plural(
                    "{names} stays worse off than alone.",
                    "{names} stay worse off than alone.",
                    len(behind),
                    names=phrases.listed(behind),
                )
            )
        elif not self.harmed.any():
            said.append(tr("Nobody ends worse off than alone."))
        return " ".join(said)

    @property
    def _tells_who_is_above(self) -> bool:
        # Unpaid claims may have shown them as safe enough.
        return bool(self.short.any())

    def _two_risks(self, first: float, second: float) -> tuple[str, str]:
        return phrases.two_risks(float(first), float(second), self._least)

    def _largest_change(self, among: Flags) -> dict[str, str]:
        """The places of a message about the member whose risk changes most."""
        row = int(np.where(among, np.abs(self.after - self.now), -1).argmax())
        now, after = self._two_risks(self.now[row], self.after[row])
        return {"name": self.pool.scenario.members[row].name, "now": now, "after": after}

    def _fall(self, among: Flags) -> str:
        return tr_plural(
            "The risk for {name} falls from {now} to {after}.",
            "The risk falls for {count} members, most for {name}: from {now} to {after}.",
            int(among.sum()),
            **self._largest_change(among),
        )

    def _rise(self, among: Flags) -> str:
        return tr_plural(
            "The risk for {name} rises from {now} to {after}.",
            "The risk rises for {count} members, most for {name}: from {now} to {after}.",
            int(among.sum()),
            **self._largest_change(among),
        )

    def _harm(self, row: int) -> str:
        target, only = self.pool.scenario.target_risk, np.arange(self.pool.size) == row
        worse = self.higher(self.after, self.alone)[row]
        above = target < self.after[row] and not self.certain[row]
        if not (worse or above):
            return self._rise(only)
        alone, end = self._two_risks(self.alone[row], self.after[row])
        places = self._largest_change(only)
        if not self.rises[row]:
            return _ENDS_BEHIND(name=places["name"], after=end, alone=alone)
        return _HARMS[worse, above](alone=alone, target=phrases.share(target), **places)
