"""How each member's risk of ruin moves with each share, for any claim sizes.

Member i has kᵢ households, each with an income cᵢ, a reserve u and a risk ψᵢ(u). It pays the share
Aᵢⱼ of the claims of j, whose expected sum in a period is mⱼ. While a row stays fair its load ρ
(expected payments over income) is fixed, and differentiating the renewal equation gives

    ∂ψᵢ(u)/∂Aᵢⱼ = mⱼ / (kᵢcᵢ(1 - ρ)) × P(M ≤ u < M + AᵢⱼY*ⱼ/kᵢ)

M is the sum of two independent copies of the largest loss, each with survival function ψᵢ, and Y*ⱼ
is a size-biased claim of j. The formula is this project's own. For the equation see Asmussen and
Albrecher (2010), Ruin Probabilities.

So one curve gives the slopes of a whole row, with no finite differences: a share of zero is as
exact as any other. A common shock is one more stream, whose size each share raises by the
claimant's exposure.

Under a retention d, m and Y* are those of the part above d. A member's own claim that passes d
also costs each household d/kᵢ, so there the chance is P(M ≤ u < M + d/kᵢ + AᵢᵢY*ᵢ/kᵢ).
"""

from collections.abc import Sequence

import numpy as np

from pool_model.ruin.curve import Curve
from pool_model.scenario.account import Account
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats

_CELLS, _INNER_CELLS = 96, 32  # in each half of the outer integral, and in the inner one
_FINEST = 3e-3  # of a mean payment: where the grids stop crowding


def risk_slopes(
    pool: Pool,
    matrices: Sequence[Floats],
    curves: Sequence[Curve],
    reserves: Floats,
    with_shocks: bool = False,
) -> Floats:
    """The slopes of ψ at these reserves, as one table for each matrix.

    The curves belong to the first matrix. The others move only Y*, which shows how slopes bend.
    Moves that keep each row's exposure do not feel the shocks, and can do without them.
    """
    slopes = np.zeros((len(matrices), pool.size, pool.size))
    rows = [row for row, curve in enumerate(curves) if reserves[row] > 0 and not curve.flat]
    if not rows:
        return slopes
    survivals = [_loss_survival(curves[row], reserves[row]) for row in rows]
    gaps, below = np.array(survivals).swapaxes(0, 1)
    spare = np.array([1 - curves[row].at(0) for row in rows])
    shares = np.array(matrices)[:, rows] / pool.count[rows, None]
    for claimant in np.flatnonzero(pool.shared_losses).tolist():
        claim = pool.relative_claim(claimant)
        payment = np.maximum(
            shares[:, :, claimant] * pool.mean_shared[claimant], 1e-30 * gaps[:, 1]
        )
        chance = _crossing_chance(claim, gaps / payment[..., None], below, spare)
        if pool.retention and claimant in rows:
            own, left = (
                rows.index(claimant),
                reserves[claimant] - pool.retention / pool.count[claimant],
            )
            chance[:, own] = _passing_chance(claim, curves[claimant], left, payment[:, own])
            chance[:, own] -= below[own, 0]
        slopes[:, rows, claimant] = chance * pool.shared_losses[claimant]
    exposure = pool.count * pool.exposure
    if with_shocks and pool.shock_rate and exposure.any():
        payment = np.maximum(shares @ exposure, 1e-30 * gaps[:, 1])
        chance = _crossing_chance(pool.relative_shock(), gaps / payment[..., None], below, spare)
        slopes[:, rows] += chance[..., None] * pool.shock_rate * exposure
    slopes[:, rows] /= ((pool.count * pool.income)[rows] * spare)[:, None]
    return slopes


def _graded(end: Floats, finest: float, cells: int) -> Floats:
    """For each end, points from 0 to it that crowd towards 0."""
    return finest * np.expm1(np.log1p(end / finest)[:, None] * np.linspace(0, 1, cells + 1))


def _extrapolated(fine: Floats, rough: Floats) -> Floats:
    """Richardson extrapolation from a second-order result and the same with twice the step."""
    return np.asarray(fine + (fine - rough) / 3)


def _loss_survival(curve: Curve, reserve: float) -> tuple[Floats, Floats]:
    """Gaps t from 0 to the reserve u, and P(M > u - t) at each."""
    finest = max(_FINEST * min(curve.unit, reserve), 1e-9 * reserve)
    half = _graded(np.array([reserve / 2]), finest, _CELLS)[0]
    gaps = np.append(half, reserve - half[-2::-1])
    x = gaps[::-1]
    # Either both falls pass x/2, or the smaller is some y up to x/2 and the other passes x - y.
    y = _graded(x / 2, 10 * finest, _INNER_CELLS)
    small, large = curve.risk(np.append(y, x[:, None] - y)).reshape(2, *y.shape)
    fine, rough = (-np.trapezoid(large[:, ::by], small[:, ::by]) for by in (1, 2))
    one_is_zero = (1 - small[:, 0]) * large[:, 0]
    return gaps, small[:, -1] ** 2 + 2 * (one_is_zero + _extrapolated(fine, rough))


def _passing_chance(claim: Account, curve: Curve, level: float, payments: Floats) -> Floats:
    """P(M + payment > level), for a size-biased payment at each of these mean payments."""
    if level <= 0:
        return np.ones(len(payments))
    gaps, below = _loss_survival(curve, level)
    z = gaps / np.maximum(payments, 1e-30 * gaps[1])[:, None]
    return np.asarray(below[0] + _crossing_chance(claim, z, below[None], 1 - curve.risk(gaps[:1])))


def _crossing_chance(claim: Account, z: Floats, below: Floats, spare: Floats) -> Floats:
    """P(M ≤ u < M + payment): the chance that one size-biased payment takes M past the reserve.

    `z` and `below` are the results of `_loss_survival`, with the gaps counted in mean payments.
    `spare` is 1 - ρ.
    """

    def stop_loss(points: Floats) -> Floats:
        return claim.stop_loss(points.ravel()).reshape(points.shape)

    # P(Y* > z) is π - zπ'. Its integral over a cell needs only π, which has no jumps.
    ends, middles, widths = stop_loss(z), stop_loss((z[..., 1:] + z[..., :-1]) / 2), np.diff(z)
    areas = widths * (ends[..., 1:] + 4 * middles + ends[..., :-1]) / 3 - np.diff(z * ends)
    fine = (areas / widths * np.diff(below)).sum(axis=-1)
    pairs = (areas[..., ::2] + areas[..., 1::2]) / np.diff(z[..., ::2])
    rough = (pairs * np.diff(below[:, ::2])).sum(axis=-1)
    at_zero = spare**2 * np.maximum(areas[..., -1] / widths[..., -1], 0)
    return np.asarray(np.maximum(_extrapolated(fine, rough), 0) + at_zero)
