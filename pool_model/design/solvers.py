"""The two solvers: HiGHS for linear programmes, and Clarabel for quadratic and conic ones."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from pool_model.arrays import Floats
from pool_model.errors import InputError

_MOST_SECONDS = 20.0
UNSOLVED = (
    "The solver could not settle this matrix. That can happen when members differ in size by "
    "many millions of times, or pins leave almost no room. Remove a pin, or merge tiny members."
)


class Linear:
    """Linear programmes over equations @ x = 1. Each starts from the answer to the last."""

    def __init__(self, equations: sparse.csc_array) -> None:
        import highspy

        rows, columns = equations.shape
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._columns = np.arange(columns, dtype=np.int32)
        self._status = highspy.HighsModelStatus
        options: dict[str, bool | int | float | str] = {
            "output_flag": False,
            "presolve": "off",
            "simplex_scale_strategy": 0,
            "primal_feasibility_tolerance": 1e-10,
            "dual_feasibility_tolerance": 1e-10,
            "small_matrix_value": 1e-12,
            "time_limit": _MOST_SECONDS,
        }
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        model = highspy.HighsLp()
        model.num_row_, model.num_col_ = rows, columns
        model.row_lower_ = model.row_upper_ = np.ones(rows)
        model.col_cost_ = model.col_lower_ = model.col_upper_ = np.zeros(columns)
        model.a_matrix_.start_, model.a_matrix_.index_ = equations.indptr, equations.indices
        model.a_matrix_.value_ = equations.data
        self._highs.passModel(model)

    def minimise(self, cost: Floats, low: Floats, high: Floats) -> Floats | None:
        """The best x within the bounds, or None if there is no x at all."""
        highs, count = self._highs, len(self._columns)
        highs.changeColsCost(count, self._columns, cost)
        highs.changeColsBounds(count, self._columns, low, high)
        for _ in range(2):
            highs.run()
            if highs.getModelStatus() == self._status.kOptimal:
                return np.clip(highs.getSolution().col_value, low, high)
            if highs.getModelStatus() == self._status.kInfeasible:
                return None
            highs.clearSolver()
        raise InputError(UNSOLVED)


def solve_conic(
    curvature: Floats,
    cost: Floats,
    rows: sparse.csc_array,
    sides: Floats,
    equalities: int,
    cones: Sequence[int] = (),
    tolerance: float = 1e-11,
) -> tuple[Floats, Floats] | None:
    """Minimise Σ curvature x²/2 + cost x. Gives x and the multipliers, or None if there is no x.

    sides - rows @ x is zero in its first `equalities` entries, lies in second-order cones of the
    given sizes in its last ones, and is not negative between.
    """
    import clarabel

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.time_limit = False, 1, _MOST_SECONDS
    settings.direct_solve_method = "qdldl"
    settings.max_iter = 80
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
    kinds = [
        clarabel.ZeroConeT(equalities),
        clarabel.NonnegativeConeT(len(sides) - equalities - sum(cones)),
        *(clarabel.SecondOrderConeT(size) for size in cones),
    ]
    square = sparse.csc_array(sparse.diags(curvature))
    found = clarabel.DefaultSolver(square, cost, rows, sides, kinds, settings).solve()
    x, duals = np.array(found.x), np.array(found.z)
    # An answer short of the tolerance is still of use: callers check what they take from it.
    usable = "Infeasible" not in str(found.status) and np.isfinite(x.sum() + duals.sum())
    return (x, duals) if usable else None
