"""The admissible matrix A nearest to a given B, keeping the pins: it minimises Σ (Aᵢⱼ - Bᵢⱼ)².

Clarabel solves the quadratic programme. An interior-point answer stops just short of its bounds, so
a few Newton steps on the multipliers then put it exactly on them. Pins at the ends of their ranges
can leave no interior at all. Vertices are then mixed as in Wolfe (1976), Finding the nearest point
in a polytope.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse
from scipy.optimize import nnls

from pool_model.optimisation.pins import conflict
from pool_model.optimisation.polytope import Polytope, is_admissible, multipliers, pins_of
from pool_model.optimisation.solvers import LinearProgramme, solve_conic
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.errors import InputError

_MAX_CORNERS = 200


def repair(
    pool: Pool, matrix: Floats, pins: Iterable[Sequence[int]] = (), unproved: bool = False
) -> Floats:
    """The nearest admissible matrix that keeps the pinned cells. Raises PinConflict if none does.

    An admissible matrix comes back as it is, and so does each cell that need not move.
    """
    held = pins_of(matrix, pins)
    if is_admissible(pool, matrix, unproved):
        return matrix.copy()
    polytope = Polytope(pool, held, unproved)
    nearest = None if polytope.is_plainly_empty else _nearest(polytope, matrix)
    if nearest is None:
        raise conflict(polytope)
    return np.where(np.abs(nearest - matrix) <= 1e-13 * matrix, matrix, nearest)


def moved_cells(before: Floats, after: Floats) -> list[tuple[int, int]]:
    """The cells whose share differs by more than rounding, row by row."""
    moved = np.abs(after - before) > 1e-10 * np.maximum(before, after)
    return [(row, column) for row, column in np.argwhere(moved).tolist()]


def _nearest(polytope: Polytope, matrix: Floats) -> Floats | None:
    """The matrix of the polytope nearest to this one, or None if the polytope is empty."""
    point, free = polytope.low.copy(), polytope.low < polytope.high
    if not free.any():
        return polytope.settle(point)
    most, wanted, equations = polytope.most[free], matrix.ravel()[free], polytope.equations[:, free]
    left, each = 1 - polytope.equations @ polytope.low, sparse.identity(len(most))
    rows = sparse.csc_array(sparse.vstack([equations, -each, each]))
    sides = np.concatenate([left, 0 * most, np.ones(len(most))])
    if solved := solve_conic(most**2, -most * wanted, rows, sides, len(left)):
        rough, duals = solved
        for values in (_polished(equations, left, most, wanted, -duals[: len(left)]), rough):
            if values is not None:
                point[free] = values
                if (settled := polytope.settle(point)) is not None:
                    return settled
    return _by_wolfe(polytope, matrix)


def _by_wolfe(polytope: Polytope, matrix: Floats) -> Floats | None:
    """Wolfe's method: add the corner that lies farthest downhill, and take the nearest mixture."""
    linear, most, wanted = LinearProgramme(polytope.equations), polytope.most, matrix.ravel()
    corners, point = np.empty((0, len(most))), polytope.point(matrix)
    for _ in range(_MAX_CORNERS):
        slope = most * (most * point - wanted)
        try:
            corner = linear.minimise(slope, polytope.low, polytope.high)
        except InputError:
            break  # The mixture so far is admissible all the same.
        if corner is None or (len(corners) and slope @ (point - corner) <= 1e-13):
            break
        corners = np.vstack([corners, corner])
        # The last equation leaves the weights in the right proportions, whatever their total.
        system = np.vstack([(most * corners - wanted).T, np.ones(len(corners))])
        weights = nnls(system, np.append(0 * most, 1))[0]
        point, corners = weights @ corners / weights.sum(), corners[weights > 0]
    return polytope.settle(point) if len(corners) else None


def _polished(
    equations: sparse.csc_array, left: Floats, most: Floats, wanted: Floats, duals: Floats
) -> Floats | None:
    """The exact optimum by Newton's method on the multipliers, or None if that fails.

    For any multipliers, the clipped point meets every optimality condition but equations @ point =
    left.
    """
    unclipped = (wanted + equations.T @ duals / most) / most
    for _ in range(12):
        point = np.clip(unclipped, 0, 1)
        gap = left - equations @ point
        if np.abs(gap).max() < 1e-13:
            return np.asarray(point)
        weights = (np.abs(point - unclipped) < 1e-12) / most**2
        unclipped += equations.T @ multipliers(equations, weights, gap) / most**2
    return None
