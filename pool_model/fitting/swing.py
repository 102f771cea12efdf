"""How much good and bad periods differ, from the number of claims in each.

If each period's claim rate is multiplied by a factor of mean 1 and coefficient of variation s,
counts of mean m have variance m + (s·m)². Each period's m follows its exposure. The estimate
solves that for s, the swing. It is 0 unless the index of dispersion, Σ(count − m)² / m, is too
large for its χ² distribution under steady rates. On that test see Fisher (1950), "The significance
of deviations from expectation in a Poisson series".
"""

import math

import numpy as np
from scipy.special import chdtrc

from pool_model.claims.claim_list import Claims
from pool_model.claims.time_observed import DAYS_IN_MONTH, MONTHS_IN, months_in
from pool_model.support.arrays import Floats, Indices

# Lenient, since a swing that is missed understates the risk far more than a false one adds.
_CHANCE = 0.1
MAX_SWING = 2.0


def estimate_swing(
    claims: Claims, period: str, exposure: tuple[Indices, Floats] | None = None
) -> float | None:
    """The swing between periods of this length, or None if the dates do not tell two apart.

    `exposure` gives days with their weights, where they do not all count alike.
    """
    dated_within, months = MONTHS_IN.get(claims.precision, 0), MONTHS_IN[period]
    if claims.day is None or claims.span is None or dated_within > months:
        return None
    seen = months_in(claims.span) / months
    # Exact days run from the first claim to the last, a little short of whole periods.
    whole = math.floor(seen + (1e-6 if dated_within else 0.2))
    if whole < 2:
        return None
    dated = ~np.isnan(claims.day)
    days = claims.day[dated] - claims.span[0]
    weights = np.ones(len(days)) if claims.count is None else claims.count[dated]
    if claims.growth is not None:  # More claims from more households make no bad period.
        weights = weights / np.maximum(claims.growth[dated], 0.01)
    middle = (days + 0.5) / DAYS_IN_MONTH + dated_within / 2
    length = months * min(seen / whole, 1)
    counts = np.bincount((middle / length).astype(int), weights, whole)[:whole]
    shares = np.ones(whole)
    if exposure is not None:
        inside = (exposure[0] >= claims.span[0]) & (exposure[0] < claims.span[1])
        part = (exposure[0][inside] - claims.span[0] + 0.5) / DAYS_IN_MONTH / length
        shares = np.bincount(part.astype(int), exposure[1][inside], whole)[:whole].clip(min=1e-9)
    total, shares = counts.sum(), shares / shares.sum()
    dispersion = float(((counts - total * shares) ** 2 / (total * shares)).sum())
    if not dispersion > whole - 1 or chdtrc(whole - 1, dispersion) > _CHANCE:
        return 0.0
    variance = (dispersion - (whole - 1)) / max(total * (1 - shares @ shares), 1e-9)
    return min(round(math.sqrt(variance), 3), MAX_SWING)
