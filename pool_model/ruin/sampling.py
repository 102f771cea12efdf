"""Values of p = π/c on a range, from as few evaluations of the claim distributions as will do."""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from pool_model.account import Account
from pool_model.arrays import Floats

_NODES = chebyshev.chebpts2(49)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_MOST_TABULATED = 4096


def sample(account: Account, start: float, octaves: int, intervals: int) -> tuple[Floats, bool]:
    """p at even points from `start` to 2^octaves times that, and whether p is smooth there.

    Most accounts are so smooth in ln x that 49 values give all the others. That makes the cost of
    a stream independent of the grid. A kink shows in the last terms of the series.
    """
    values = account.stop_loss(start * 2 ** (octaves * (_NODES + 1) / 2)) / account.income
    series = _TO_SERIES @ values
    allowed = (1 - account.load) * (1e-13 + 1e-9 * values[-1]) + 1e-15 * values[0]
    if intervals <= _MOST_TABULATED and np.abs(series[-8:]).max() <= allowed:
        return _basis(octaves, intervals) @ series, True
    points = start * np.linspace(1, 2**octaves, intervals + 1)
    return account.stop_loss(points) / account.income, False


@cache
def _basis(octaves: int, intervals: int) -> Floats:
    points = np.log2(np.linspace(1, 2**octaves, intervals + 1)) * 2 / octaves - 1
    return np.asarray(chebyshev.chebvander(points, len(_NODES) - 1), dtype=float)
