"""Each member's claim sizes as a scenario holds them: a fitted family, or the actual amounts."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pool_model.claims.claim_list import CLAIMS_LOST, Claims
from pool_model.fitting.rates import RateEstimate
from pool_model.fitting.result import Fit
from pool_model.fitting.sizes import amounts_by_member, in_runs
from pool_model.language.messages import tr
from pool_model.support.arrays import Floats
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_VALUES

# Keeps an empirical scenario far below the size limit of a file, and quick to evaluate.
_ALL_VALUES = 50_000
_POOLS_VALUES = 100


def claim_sizes(
    fit: Fit, estimates: Sequence[RateEstimate], family: str, separate: bool, claims: Claims | None
) -> list[dict[str, Any]]:
    """Each member's severity. Only the empirical family needs the `claims` themselves."""
    if family != "empirical":
        return [
            fit.severity(family, each.mean, index if separate and each.claims else None)
            for index, each in enumerate(estimates)
        ]
    if fit.singles is not None:
        raise InputError(tr("The table gives sums of claims, so it has no actual amounts to use."))
    if claims is None or claims.counts.tolist() != [member.claims for member in fit.members]:
        raise InputError(CLAIMS_LOST())
    most = values_kept(len(estimates))
    amounts, own_parts = amounts_by_member(claims), [e.mean_credibility for e in estimates]
    if min(own_parts[: len(amounts)]) < 1:
        sizes = _with_the_pools(amounts, own_parts, most)
    else:
        sizes = [_empirical(own, most) for own in amounts]
        sizes += [_empirical(np.sort(claims.amount), most)] * (len(estimates) - len(sizes))
    cover = {"limit": fit.correction.ceiling} if fit.correction.ceiling else {}
    return [each | cover for each in sizes]


def _with_the_pools(
    amounts: list[Floats], own_parts: list[float], most: int
) -> list[dict[str, Any]]:
    """Each member's amounts count by their credibility, and what all members give up is shared.

    So the fund keeps every amount, however large, at its own frequency.
    """
    given_up = np.repeat(1 - np.array(own_parts[: len(amounts)]), list(map(len, amounts)))
    every = np.concatenate(amounts)
    order = np.argsort(every)
    shared, weights = in_runs(every[order], _POOLS_VALUES, given_up[order])
    sizes = []
    for index, own_part in enumerate(own_parts):
        values, shares = shared, weights / weights.sum()
        if own_part:
            own, counts = in_runs(amounts[index], most - _POOLS_VALUES)
            values = np.append(own, shared)
            shares = np.append(own_part * counts / counts.sum(), (1 - own_part) * shares)
        sizes.append(listed_sizes(values, shares))
    return sizes


def values_kept(members: int) -> int:
    """The longest list of amounts that one member gets."""
    return min(MAX_VALUES, _ALL_VALUES // members)


def _empirical(ascending: Floats, most: int) -> dict[str, Any]:
    if len(ascending) <= most:
        return {"family": "discrete", "values": ascending.tolist()}
    return listed_sizes(*in_runs(ascending, most))


def listed_sizes(values: Floats, counts: Floats) -> dict[str, Any]:
    shares = (counts / counts.sum()).tolist()
    return {"family": "discrete", "values": values.tolist(), "probabilities": shares}
