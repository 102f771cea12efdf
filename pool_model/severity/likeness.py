"""Whether claim sizes form a scale family: whether they differ only by a factor.

With Y a member's claim and b its mean, Y / b must have the same distribution for all. That is a
premise of proposition 3.8 of Denuit, Flores-Contró and Robert (2026).
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pool_model.severity.base import Severity
from pool_model.support.arrays import Floats
from pool_model.support.limits import NEARLY

_Structure = tuple[tuple[str, int], ...]
_SAMPLE = 128


def _describe(severity: Severity) -> tuple[_Structure, Floats]:
    """A claim over its mean, in a form to compare: its pieces' families, and their parameters."""
    rows = sorted(
        (
            repr(piece.form.family),
            # Rounded copies lead, so that noise in the last digit cannot change the order.
            float(f"{piece.scale / severity.claim_mean:.7g}"),
            [
                piece.scale / severity.claim_mean,
                piece.weight,
                piece.form.deductible,
                1 / piece.form.limit,
                *piece.form.shape,
            ],
        )
        for piece in severity.pieces
    )
    structure = tuple((name, len(numbers)) for name, _, numbers in rows)
    return structure, np.concatenate([numbers for *_, numbers in rows])


def shape_gaps(severities: Sequence[Severity]) -> Floats:
    """For each pair, the largest relative gap between the parameters of Y / b; 1 if unlike.

    Parameters are compared, not curves: no grid would show a tiny weight on a heavier tail.
    """
    alike: dict[_Structure, dict[int, Floats]] = defaultdict(dict)
    for index, severity in enumerate(severities):
        structure, numbers = _describe(severity)
        alike[structure][index] = numbers
    gaps = np.ones((len(severities), len(severities)))
    for group in alike.values():
        indices, table = list(group), np.array(list(group.values()))
        gaps[np.ix_(indices, indices)] = _gaps(table)
    return gaps


def _gaps(table: Floats) -> Floats:
    """The largest relative gap between each two rows of parameters.

    Long rows are compared in full only where a sample of them is alike.
    """
    sample = table[:, :: 1 + table.shape[1] // _SAMPLE]
    gaps = np.array([_relative_gap(sample, row) for row in sample])
    if sample.shape != table.shape:
        copied = np.zeros(len(table), dtype=bool)
        for index, row in enumerate(table):
            if not copied[index]:
                close = np.flatnonzero(gaps[index] <= 2 * NEARLY)
                gaps[index, close] = [_relative_gap(table[other], row) for other in close]
                twins = gaps[index] < 1e-12
                gaps[twins], copied[twins] = gaps[index], True
    return gaps


def _relative_gap(rows: Floats, row: Floats) -> Floats:
    return np.asarray((np.abs(rows - row) / np.maximum(np.maximum(rows, row), 1e-300)).max(axis=-1))
