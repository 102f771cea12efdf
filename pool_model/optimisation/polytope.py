"""The admissible matrices that keep some pins, as bounds and linear equations.

With Aᵢⱼ the share that i pays of a claim from j, and mⱼ the expected losses of j:

    Σᵢ Aᵢⱼ = 1,    Σⱼ Aᵢⱼmⱼ = i's fair payments,    0 ≤ Aᵢⱼ ≤ its cap.

These are full allocation, fairness and capacity, from section 3 of Denuit, Flores-Contró and Robert
(2026). Solvers see each share as a part of the most it could ever be, and each equation divided by
its right-hand side. So every number lies in [0, 1], whatever the currency and the members' sizes.

Under a retention, m and the fair payments count only what is shared.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse

from pool_model.language.messages import tr
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Flags, Floats
from pool_model.support.errors import InputError
from pool_model.support.limits import HOLDS

Cell = tuple[int, int]
Pins = dict[Cell, float]

_EXACT, _NEAR_BOUND = 1e-14, 1e-7


def pins_of(matrix: Floats, cells: Iterable[Sequence[int]]) -> Pins:
    """The pinned cells with their shares, in the order given."""
    pins, size = {}, len(matrix)
    for cell in cells:
        if len(cell) != 2 or not all(side in range(size) for side in cell):
            outside = tr("That cell is outside the matrix, which has {size} rows.", size=size)
            raise InputError(outside)
        row, column = int(cell[0]), int(cell[1])
        pins[row, column] = float(matrix[row, column])
    return pins


def _keeps_exposure(pool: Pool, unproved: bool) -> bool:
    """Whether claims and shocks must each be fair by themselves, and not only together."""
    return pool.scenario.fair_to == "own_claims" and not unproved


def is_admissible(pool: Pool, matrix: Floats, unproved: bool = False) -> bool:
    """Whether the matrix is fully paid, fair and within capacity, and keeps exposure if it must.

    `unproved` asks only that it be fully paid, and fair in claims and shocks together.
    """
    sides = [(pool.payments(matrix), pool.fair_payments)]
    if _keeps_exposure(pool, unproved):
        claims, exposure = matrix @ pool.shared_losses, pool.count * pool.exposure
        sides = [(pool.kept_losses + claims, pool.losses), (matrix @ exposure, exposure)]
    return bool(
        np.all(matrix >= 0)
        and (unproved or np.all(matrix <= pool.share_caps * (1 + HOLDS)))
        and np.all(np.abs(matrix.sum(axis=0) - 1) <= HOLDS)
        and all(np.all(np.abs(paid - due) <= HOLDS * due) for paid, due in sides)
    )


def keep_too_much(pool: Pool) -> Flags:
    """Who pays more than their fair part below the retention. No shares can then be fair."""
    return pool.fair_shared < -HOLDS * pool.fair_payments


def circles(pool: Pool) -> list[list[int]]:
    """The sets of members who can share with one another. Those who never lose are in none.

    With r = exposure ÷ expected claims, the three equations give Σ Aᵢⱼmⱼ(rᵢ - rⱼ)² = 0. So only
    members with equal r share, and among them a fair row keeps its exposure by itself.
    """
    with np.errstate(all="ignore"):
        ratios = pool.count * pool.exposure / pool.shared_losses
    alike: list[list[int]] = []
    for member in np.argsort(ratios)[: np.count_nonzero(~np.isnan(ratios))].tolist():
        if not alike or ratios[member] > ratios[alike[-1][0]] * (1 + HOLDS / 2):
            alike.append([])
        alike[-1].append(member)
    return sorted(sorted(circle) for circle in alike)


def shock_note(pool: Pool, unproved: bool = False) -> str:
    """Why common shocks keep some members from sharing, or nothing if they do not."""
    sharing = circles(pool)
    if len(sharing) < 2 or not _keeps_exposure(pool, unproved):
        return ""
    rule = tr(
        "A rule can be fair and keep shock exposure only if it shares between members whose "
        "exposure is the same multiple of their expected claims."
    )
    if pool.retention:
        rule += " " + tr("Only the part of those claims above the retention counts.")
    here = tr("Here only some members are alike in that way.")
    if max(map(len, sharing)) == 1:
        here = tr("Here no two members are alike in that way.")
    return " ".join([rule, here, tr("To let all share, choose fairness to contributions.")])


class Polytope:
    """The admissible matrices that keep these pins, in the solvers' terms.

    A matrix is a point z with an entry for each cell, row by row, and a share is z × `most`. It is
    admissible if `low` ≤ z ≤ `high` and `equations` @ z = 1.

    A fair row's shares, times each claimant's `losses`, add up to a fixed sum. If `shares_shocks`,
    those losses include shocks, and a move can change a row's exposure.
    """

    def __init__(self, pool: Pool, pins: Pins, unproved: bool = False) -> None:
        self.pool, self.pins, self.unproved = pool, pins, unproved
        size = pool.size
        self.shares_shocks = not _keeps_exposure(pool, unproved)
        self.losses: Floats = pool.all_shared if self.shares_shocks else pool.shared_losses
        if self.shares_shocks:
            cost, due, sharing = (
                pool.all_shared,
                np.maximum(pool.fair_shared, 0),
                [list(range(size))],
            )
        else:
            cost = due = np.where(self.losses > 0, self.losses, pool.count * pool.exposure)
            sharing = circles(pool)
        most, needed = np.tile(cost == 0, (size, 1)).astype(float), due > 0
        for circle in sharing:
            costly = [member for member in circle if cost[member]]
            most[np.ix_(circle, costly)] = np.minimum(due[circle, None] / cost[costly], 1)
            # Full allocation implies one row's fairness. The largest row loses least by that.
            needed[circle[due[circle].argmax()]] = False
        self.most: Floats = (most if unproved else np.minimum(most, pool.share_caps)).ravel()
        # A cell counts in two equations: its claimant's full payment, and its payer's fairness.
        cells, per_due = np.arange(size**2), np.divide(1, due, out=np.zeros(size), where=needed)
        values = np.append(self.most, np.outer(per_due, cost).ravel() * self.most)
        places = np.append(cells % size, size + cells // size), np.tile(cells, 2)
        used = np.append(np.full(size, True), needed)
        self.equations: sparse.csc_array = sparse.csc_array((values, places))[used]
        self.equations.eliminate_zeros()

        self.pinned = np.array([row * size + column for row, column in pins], dtype=np.intp)
        self.shares: Floats = np.array(list(pins.values()))
        self.low, self.high = np.zeros(size**2), (self.most > 0).astype(float)
        held = np.minimum(self.shares / np.maximum(self.most[self.pinned], 1e-300), 1)
        self.low[self.pinned] = self.high[self.pinned] = held

    @property
    def too_high(self) -> list[Cell]:
        """The pins that no admissible matrix can reach, whatever the other cells hold."""
        over = self.shares > self.most[self.pinned] * (1 + HOLDS)
        return [cell for cell, fault in zip(self.pins, over, strict=True) if fault]

    @property
    def is_plainly_empty(self) -> bool:
        """Whether no matrix can do, for a reason that takes no solver to see."""
        return bool(self.too_high or keep_too_much(self.pool).any())

    def holds(self, matrix: Floats) -> bool:
        """Whether the matrix meets the conditions, whatever it does about the pins."""
        return is_admissible(self.pool, matrix, self.unproved)

    def point(self, matrix: Floats) -> Floats:
        """The matrix in the solvers' terms, cut to the bounds."""
        return np.clip(matrix.ravel() / np.maximum(self.most, 1e-300), self.low, self.high)

    def settle(self, point: Floats) -> Floats | None:
        """A solver's answer as an admissible matrix, or None if it is too far from one.

        Whatever all but touches a bound goes onto it, and the other cells make up for that.
        """
        for near in (_NEAR_BOUND, _NEAR_BOUND**1.5, 0):
            z = np.where(point < self.low + near, self.low, point)
            z = np.where(z > self.high - near, self.high, z)
            for _ in range(8):
                gap = 1 - self.equations @ z
                if np.abs(gap).max() <= _EXACT:
                    break
                room = np.minimum(z - self.low, self.high - z)
                step = room * (self.equations.T @ multipliers(self.equations, room, gap))
                z = np.clip(z + step, self.low, self.high)
            matrix = self._matrix(z)
            # What is negligible to a large member can be all that a tiny one shares.
            faithful = not near or np.abs(z - point).max() <= 100 * _NEAR_BOUND
            if faithful and self.holds(matrix):
                return matrix
        # With no room left, closing one gap can open another.
        matrix = self._matrix(np.clip(point, self.low, self.high))
        return matrix if self.holds(matrix) else None

    def _matrix(self, point: Floats) -> Floats:
        shares = point * self.most
        # 0.0375 should not come back as 0.037499999999999964.
        short = shares.round(10)
        shares = np.where(np.abs(short - shares) <= 1e-13 * shares, short, shares)
        shares[self.pinned] = self.shares
        return shares.reshape(self.pool.size, -1) + 0.0


def multipliers(equations: sparse.csc_array, weights: Floats, gap: Floats) -> Floats:
    """The Lagrange multipliers y of the least weighted move that closes a gap in the equations.

    With E the equations, which may repeat one another, that move is weights × Eᵀy.
    """
    gram = (equations @ sparse.diags(weights) @ equations.T).toarray()
    lengths = np.sqrt(gram.diagonal())
    lengths[lengths == 0] = 1
    inverse = np.linalg.pinv(gram / lengths / lengths[:, None], rcond=1e-13, hermitian=True)
    return np.asarray(inverse @ (gap / lengths) / lengths)
