"""Joins members into bands of expected loss, for a file with more than a pool can hold."""

from dataclasses import replace

import numpy as np

from pool_model.fitting.account import Reading
from pool_model.fitting.notes import amount_range
from pool_model.fitting.records import Claims
from pool_model.language.messages import tr
from pool_model.support.errors import InputError

MAX_BANDS = 50


def in_groups(reading: Reading, bands: int | None) -> Reading:
    """The reading with its claims, households and membership by band, if there are to be bands."""
    if bands is None or reading.claims is None:
        return reading
    claims, households = in_bands(reading.claims, bands, reading.households)
    if reading.membership is None:
        return replace(reading, claims=claims, households=households)
    membership = reading.membership.in_bands(reading.claims, claims)
    return replace(reading, claims=claims, households=None, membership=membership)


def in_bands(
    claims: Claims, bands: int, households: list[int] | None = None
) -> tuple[Claims, list[int]]:
    """The claims by band, lowest first, and the households in each.

    Bands hold about as many members each. Members who lost the same are never parted, so there may
    be fewer bands than asked for.
    """
    if not 1 <= bands <= MAX_BANDS:
        raise InputError(tr("The number of bands must be from 1 to {most}.", most=MAX_BANDS))
    counts = np.array(households or [1] * len(claims.names))
    losses = claims.totals / counts
    below = np.searchsorted(np.sort(losses), losses)
    band = np.unique(below * bands // len(losses), return_inverse=True)[1]
    names = []
    for index in range(band.max() + 1):
        inside = losses[band == index]
        claimed = amount_range(float(inside.min()), float(inside.max()))
        names.append(tr("Band {number} (claimed {range})", number=index + 1, range=claimed))
    banded = replace(claims, names=tuple(names), member=band[claims.member])
    return banded, np.bincount(band, counts).astype(int).tolist()
