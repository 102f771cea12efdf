"""One rule as the report tells it: in words, with one claim as an example, and as tables."""

import numpy as np

from pool_model.language import Message, tr, tr_plural
from pool_model.language.phrases import capped_share, joined, local, money, share_cap
from pool_model.reporting.retention import retention_sentence
from pool_model.review.split import split_claim
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Flags, Floats
from pool_model.support.limits import HOLDS, MAX_AMOUNT

_ACROSS = 8  # columns of shares that fit across A4
MOST_IN_FULL = 32
_MOST_NAMED = 4
_KINDS = {
    "mean_proportional": Message(
        "Every claim is split in the same way, whoever makes it: each member pays in proportion "
        "to what they are expected to claim."
    ),
    "contribution_proportional": Message(
        "All the money goes into one common pot. Every claim is split in the same way, whoever "
        "makes it: each member pays in proportion to what they bring in."
    ),
    "uniform": Message("Every claim is split equally among all households, whoever makes it."),
    "matrix": Message("Each claim is split in agreed shares, which depend on who makes it."),
}
_ABOVE_RETENTION = {
    "mean_proportional": Message(
        "Each member pays towards the part above in proportion to what they are expected to claim "
        "of it."
    ),
    "contribution_proportional": Message(
        "Each member pays towards the part above in proportion to what they bring in."
    ),
    "uniform": Message("The part above is split equally among all households."),
    "matrix": Message("The part above is split in agreed shares."),
}
# By whether there is a retention.
_PAYS_EVENLY = {
    False: Message("They pay {share} of every claim."),
    True: Message("They pay their own claims up to {kept}, and {share} of all that is shared."),
}
_PAYS = {
    False: Message("They pay {own} of their own claims, and {others} of another member's."),
    True: Message(
        "They pay their own claims up to {kept}. Of the part above, they pay {own} for their own "
        "claims, and {others} for another member's."
    ),
}


class Shares:
    """One rule, with the pool under it. `over` marks the shares that are over capacity."""

    def __init__(self, pool: Pool, rule: int, matrix: Floats, over: Flags) -> None:
        self.pool, self.matrix, self._over = pool, matrix, over
        self._kind = pool.scenario.rules[rule].kind
        # Whether every claim is split in the same way.
        self._even = np.ptp(matrix, axis=1).max() <= HOLDS

    def in_words(self) -> str:
        text = _KINDS[self._kind]()
        if np.array_equal(self.matrix, np.eye(self.pool.size)):
            text = tr("Each member pays their own claims, and nothing towards the others'.")
        elif self.pool.retention:
            text = f"{retention_sentence(self.pool)} {_ABOVE_RETENTION[self._kind]()}"
        elif self._even and self._kind == "matrix":
            text = tr("Every claim is split in the same agreed shares, whoever makes it.")
        if self.pool.scenario.has_groups:
            text += " " + tr("The households of a member split its share equally.")
        return text

    def example(self) -> str:
        """How a round claim is paid: about the mean of the first member's that are shared."""
        pool, scenario = self.pool, self.pool.scenario
        row = int((pool.mean_shared > 0).argmax())
        size = float(f"{pool.mean_claim[row]:.2g}")
        if pool.retention and pool.mean_shared[row]:
            size = pool.retention + float(f"{pool.mean_shared[row]:.2g}")
        size = min(max(float(f"{size:.12g}"), 0.01), MAX_AMOUNT)
        split = split_claim(pool, self.matrix, row, size, 0 if size >= 1000 else 2)
        claim = {"claim": money(size, scenario, 12), "name": scenario.members[row].name}
        if not (paying := sorted((p for p in split.payments if p.total), key=lambda p: -p.total)):
            return tr("For example, a claim of {claim} from {name} is not paid at all.", **claim)
        named = paying if len(paying) <= _MOST_NAMED + 1 else paying[:_MOST_NAMED]
        parts = [tr("{sum} by {name}", sum=local(f"{p.total:,f}"), name=p.name) for p in named]
        if rest := paying[len(named) :]:
            total = local(f"{sum(p.total for p in rest):,f}")
            parts.append(
                tr_plural("{sum} by {count} other", "{sum} by {count} others", len(rest), sum=total)
            )
        paid = Message("For example, a claim of {claim} from {name} is paid as {parts}.")
        said = [paid(parts=joined(parts), **claim)]
        if split.unpaid > 0:
            said.append(tr("So {sum} stays unpaid.", sum=local(f"{split.unpaid:,f}")))
        elif split.unpaid:
            said.append(tr("So {sum} too much is paid.", sum=local(f"{-split.unpaid:,f}")))
        return " ".join(said)

    def of(self, member: int) -> str:
        """What one member pays."""
        has_retention, kept = (
            self.pool.retention > 0,
            money(self.pool.retention, self.pool.scenario, 12),
        )
        if np.ptp(self.matrix[member]) <= HOLDS:
            tightest = int(self.pool.share_caps[member].argmin())
            return _PAYS_EVENLY[has_retention](share=self.cell(member, tightest)[0], kept=kept)
        own, others, _ = self.summary(member)
        return _PAYS[has_retention](own=own, others=others, kept=kept)

    def blocks(self) -> list[range]:
        """The claimants of each table. Empty where a summary serves better."""
        size = self.pool.size
        if size > MOST_IN_FULL or (self._even and size > _ACROSS):
            return []
        across = -(-size // -(-size // _ACROSS))
        return [range(start, min(start + across, size)) for start in range(0, size, across)]

    def cell(self, payer: int, claimant: int) -> tuple[str, str]:
        """A share, and its ceiling if it is over."""
        value, cap = self.matrix.item(payer, claimant), self.pool.share_caps.item(payer, claimant)
        return capped_share(value, cap), share_cap(cap) if self._over[payer, claimant] else ""

    def summary(self, payer: int) -> tuple[str, str, int]:
        """A member's own share, the range of their other shares, and how many are over."""
        order = np.lexsort((self.pool.share_caps[payer], self.matrix[payer]))
        others = order[order != payer].tolist()
        low, high = self.cell(payer, others[0])[0], self.cell(payer, others[-1])[0]
        if self.matrix[payer, others[0]] == self.matrix[payer, others[-1]]:
            high = low
        ends = low if low == high else tr("{low} to {high}", low=low, high=high)
        own = self.cell(payer, payer)[0]
        return own, ends, int(self._over[payer].sum())
