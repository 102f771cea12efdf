"""What an updated pool says of the claims that it left out, and of the terms that moved on."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pool_model.claims.claim_list import Claims
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import quote, some
from pool_model.scenario.model import Scenario
from pool_model.severity.bounded import Constant
from pool_model.support.arrays import Flags

DUES_FOLLOW = Message(
    "The plan now has the dues follow the new rise in prices. That must be agreed."
)
DUES_STAY = Message("The rise in prices has changed, but the plan’s trend in dues stays as agreed.")
_GROUPS = Message(
    "The figures of {names} were for one household, and are taken to have been for the whole group."
)
_EXACT = Message(
    "The figures of {names} are taken as exact, so the claims did not move them. To let them "
    "learn, say how far off the rates may be in the earlier pool, and update that."
)
_FIXED = Message(
    "The claims of {names} are not all for their fixed benefit, which stays as it is. If the "
    "benefit has changed, type the new one."
)


def left_out(claims: Claims, fresh: Flags, known: Flags) -> Iterator[str]:
    """Of the claims that are not `fresh`, or whose names are not `known`."""
    if not fresh.all():
        yield tr_plural(
            "{count} claim is from days that the pool had learnt from, and was not added again.",
            "{count} claims are from days that the pool had learnt from, and were not added again.",
            int(claims.only(~fresh).counts.sum()),
        )
    if (strangers := np.unique(claims.member[fresh & ~known])).size:
        yield tr(
            "The claims of {names} were not added, as the pool has no member of that name.",
            names=some([quote(claims.names[index]) for index in strangers]),
        )


def now_groups(pool: Scenario, sized: Scenario) -> Iterator[str]:
    """Of the rows of one household that have many in `sized`."""
    pairs = zip(pool.members, sized.members, strict=True)
    if names := [quote(old.name) for old, new in pairs if old.count != new.count]:
        yield _GROUPS(names=some(names))


def not_learnt(pool: Scenario, claims: Claims, rows: Sequence[dict[str, Any]]) -> Iterator[str]:
    """Of the figures that the members' `claims` could not move. `rows` are the new members."""
    if exact := [quote(row["name"]) for row in rows if "claims_seen" not in row]:
        yield _EXACT(names=some(exact))
    paid = claims.totals / np.maximum(claims.counts, 1)
    other = [
        quote(member.name)
        for member, row, mean in zip(pool.members, rows, paid.tolist(), strict=True)
        if isinstance(member.severity, Constant) and mean
        if not math.isclose(mean, row["severity"].claim_mean, rel_tol=0.05)
    ]
    if other:
        yield _FIXED(names=some(other))
