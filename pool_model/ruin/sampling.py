"""The kernel p = π/c on a fine grid, by Chebyshev interpolation where it is smooth."""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from pool_model.scenario.account import Account
from pool_model.support.arrays import Floats

_NODES = chebyshev.chebpts2(49)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_MAX_TABULATED = 4096
_MIN_JOINED = 6


def sample(account: Account, start: float, octaves: int, intervals: int) -> tuple[Floats, bool]:
    """p at even points from `start` to 2^octaves times that, and whether p is smooth there.

    Most accounts are so smooth in ln x that 49 values give all the others. That makes the cost of
    a stream independent of the grid. A kink shows in the last terms of the series.
    """
    nodes = start * 2 ** (octaves * (_NODES + 1) / 2)
    values = account.stop_loss(nodes) / account.income
    series = _TO_SERIES @ values
    allowed = (1 - account.load) * (1e-13 + 1e-9 * values[-1]) + 1e-15 * values[0]
    if intervals <= _MAX_TABULATED and np.abs(series[-8:]).max() <= allowed:
        return _basis(octaves, intervals) @ series, True
    points = start * np.linspace(1, 2**octaves, intervals + 1)
    paying = account.only(account.max_payments > start)
    total, left = _smooth_part(paying, nodes, points, allowed * account.income)
    return (total + left.stop_loss(points)) / account.income, False


def _smooth_part(
    account: Account, nodes: Floats, points: Floats, allowed: float
) -> tuple[Floats, Account]:
    """π of the streams that are smooth up to their limits, and the account of the others.

    Between two limits the same streams count, so their series are added before they are summed.
    """
    total = np.zeros(len(points))
    if sum(len(batch.rate) for batch in account.batches) < _MIN_JOINED:
        return total, account
    series = np.full((len(account.rate), len(_NODES)), np.inf)
    with np.errstate(all="ignore"):
        for batch in account.batches:
            weights = (batch.rate * batch.scale)[:, None]
            series[batch.rows] = weights * batch.uncapped(nodes) @ _TO_SERIES.T
    smooth = np.abs(series[:, -8:]).max(axis=1) <= allowed / len(series)
    limits = (account.scale * account.table.layer[1, account.form])[smooth]
    order = limits.argsort()
    sums = series[smooth][order][::-1].cumsum(axis=0)[::-1]
    ends = points.searchsorted(limits[order])
    t = 2 * np.log(points / nodes[0]) / np.log(nodes[-1] / nodes[0]) - 1
    for first in range(0, ends.max(initial=0), _MAX_TABULATED):
        part = np.arange(first, min(first + _MAX_TABULATED, ends[-1]))
        basis = chebyshev.chebvander(t[part], len(_NODES) - 1)
        total[part] = np.einsum("ij,ij->i", basis, sums[ends.searchsorted(part, side="right")])
    return total, account.only(~smooth)


@cache
def _basis(octaves: int, intervals: int) -> Floats:
    points = np.log2(np.linspace(1, 2**octaves, intervals + 1)) * 2 / octaves - 1
    return np.asarray(chebyshev.chebvander(points, len(_NODES) - 1), dtype=float)
