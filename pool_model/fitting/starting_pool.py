"""The scenario that a fit gives, with a rule and reserves to start from.

Under the mean-proportional rule of Denuit, Flores-Contró and Robert (2026), member i pays the share
Lᵢ / ΣL of every claim, where L is expected loss. The reserve that the whole fund needs is divided
in the same shares.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from pool_model.evaluation.result import Evaluation
from pool_model.fitting.member_sizes import listed_sizes
from pool_model.fitting.rates import RateEstimate
from pool_model.fitting.result import Fit
from pool_model.language.messages import tr
from pool_model.language.phrases import amount
from pool_model.scenario.model import FORMAT_VERSION, Scenario
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate
from pool_model.support.arrays import Floats
from pool_model.support.limits import HOLDS, MAX_AMOUNT, MAX_NOTE, MAX_NOTES

LOADING = 0.25
_FAR_MORE = 1.3


def starting_scenario(
    fit: Fit,
    estimates: Sequence[RateEstimate],
    sizes: Sequence[dict[str, Any]],
    terms: Mapping[str, object] | None = None,
    notes: Sequence[str] = (),
) -> Scenario:
    """The pool with these rates, `sizes` and `terms`, a fair rule within capacity, and reserves.

    It records the claims and periods seen, so that the outlook can allow for how few they are.
    """
    data: dict[str, Any] = _without_reserves(estimates, sizes) | dict(terms or {})
    members, rules, evaluation = data["members"], data["rules"], Evaluation(validate(data))
    pool = evaluation.pool
    doubts = [*_tail_doubt(fit, evaluation, data), *notes]
    data["notes"] = [note[:MAX_NOTE] for note in doubts[:MAX_NOTES]]
    shares = pool.losses / pool.losses.sum()
    if (shares[:, None] > pool.share_caps * (1 + HOLDS)).any():
        matrix = _within_capacity(pool).tolist()
        rules.insert(0, {"name": tr("Within capacity"), "kind": "matrix", "matrix": matrix})
    # Under a very heavy tail the reserve needed is beyond any real fund.
    most = max(fit.claims * fit.mean, 100 * float(pool.mean_claim.max()))
    fund = min(evaluation.fund.reserve_needed or most, most)
    # A fit can miss the tail, and a claim that came once can come again.
    fund = max(fund, *(member.largest for member in fit.members))
    reserves = (fund * shares / pool.count).tolist()
    for member, checked, reserve in zip(members, pool.scenario.members, reserves, strict=True):
        member.update(reserve=min(_rounded_up(reserve), MAX_AMOUNT), severity=checked.severity)
    return validate(data)


def _without_reserves(
    estimates: Sequence[RateEstimate], sizes: Sequence[dict[str, Any]]
) -> dict[str, Any]:
    members = [
        {"name": e.name, "count": e.households, "claim_rate": e.rate, "severity": s, "reserve": 0}
        | {"claims_seen": e.claims}
        for e, s in zip(estimates, sizes, strict=True)
    ]
    return {
        "format_version": FORMAT_VERSION,
        "period": "year",
        "loading": LOADING,
        "periods_seen": estimates[0].periods,
        "members": members,
        "rules": [{"name": tr("Mean-proportional"), "kind": "mean_proportional"}],
    }


def misses_the_tail(
    fit: Fit, estimates: Sequence[RateEstimate], sizes: Sequence[dict[str, Any]]
) -> bool:
    """Whether the fund needs far more under the actual amounts than under these `sizes`."""
    data = _without_reserves(estimates, sizes)
    return any(_tail_doubt(fit, Evaluation(validate(data)), data))


def _tail_doubt(fit: Fit, fitted: Evaluation, data: dict[str, Any]) -> Iterator[str]:
    """A warning if the fund needs far more under the actual amounts than under the fitted sizes."""
    # The fund pays every claim, so the members who claimed can be taken as one, which is quicker.
    pool, first, size = fitted.pool, data["members"][0], len(fit.members)
    rates, count = (pool.count * pool.claim_rate)[:size], pool.count[:size].sum()
    runs = [np.array(m.runs) * [1, r / m.claims] for m, r in zip(fit.members, rates, strict=True)]
    sizes = listed_sizes(*np.concatenate(runs).T)
    as_one = first | {"count": int(count), "claim_rate": rates.sum() / count, "severity": sizes}
    listed = Evaluation(validate(data | {"members": [as_one, *data["members"][size:]]}))
    lighter, actual = fitted.fund.reserve_needed, listed.fund.reserve_needed
    if lighter and actual and actual > _FAR_MORE * lighter:
        yield tr(
            "The fitted claim sizes miss the largest claims, so the reserves advised are too low. "
            "With exact rates the fund needs {lighter} under the fitted sizes, but {actual} under "
            "the actual amounts, and one claim was {largest}. Fit again with the actual amounts "
            "(empirical), or enter the scheme’s ceiling on a claim.",
            lighter=amount(lighter, 2, up=True),
            actual=amount(actual, 2, up=True),
            largest=amount(max(member.largest for member in fit.members), 3),
        )


def _within_capacity(pool: Pool) -> Floats:
    """Mean-proportional, with each pair's exchange cut to what both can bear.

    Two members take on equal expected amounts from each other, so the rule is fair. Each keeps
    what is left of their own claims, so every claim is fully paid.
    """
    losses = pool.losses
    flows = np.minimum(np.outer(losses, losses / losses.sum()), pool.share_caps * losses)
    matrix = np.minimum(flows, flows.T) / losses
    # Twelve digits keep the conditions, and a large pool's file short.
    matrix = np.array([[float(f"{share:.12g}") for share in row] for row in matrix.tolist()])
    np.fill_diagonal(matrix, 0)
    np.fill_diagonal(matrix, np.maximum(1 - matrix.sum(axis=0), 0))
    return matrix


def _rounded_up(value: float) -> float:
    """Rounded up to two digits, as a person would set a reserve."""
    step = 10.0 ** (math.floor(math.log10(max(value, 1e-9))) - 1)
    return float(f"{max(math.ceil(value / step), 10) * step:.3g}")
