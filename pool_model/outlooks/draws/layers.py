"""The part above a retention of claims that are drawn as one total, given that total.

For such claims Y with X = (Y - d)+, the total T and its part S have the joint cumulants
κᵢⱼ = (expected number) × E[Yⁱ Xʲ]. S is drawn as its regression on T, and a rest U:

    S = κ₀₁ + (κ₁₁ / κ₂₀)(T - κ₁₀) + U.

T is a quadratic in a standard normal z. U is one in z and a second normal w, chosen to be
uncorrelated with T. So the mean, the variance and the covariance of S are exact, and the three
further third cumulants are matched to first order, as in Cornish and Fisher's expansion. T itself
is left as it is, so every rule sees the same claims. The construction is this project's own.
"""

import numpy as np
from numpy.typing import NDArray

from pool_model.support.arrays import Floats

Singles = NDArray[np.float32]


def excess_moments(above: Floats, retention: Floats) -> Floats:
    """E[X], E[X²] and E[X³], from the sums of chance × Yʳ over Y > d, for r from 0 to 3."""
    (count, first, second, third), d = above, retention
    moments = first - d * count, second - d * (2 * first - d * count)
    return np.maximum([*moments, third - d * (3 * second - d * (3 * first - d * count))], 0)


def part_above(
    whole: Floats, excess: Floats, retention: Floats, z: Singles, w: Singles, a: Singles, b: Singles
) -> Floats:
    """S, where T = κ₁₀ + √κ₂₀ (a z + b (z² - 1)). The normals have one more axis in front.

    `whole` and `excess` are the first three cumulants of T and of S.
    """
    (_, yy, yyy), (x, xx, xxx), d = whole, excess, retention
    # Wherever X is above zero, Y is X + d.
    yx, yxx = xx + d * x, xxx + d * xx
    yyx, slope = yxx + d * yx, yx / yy
    variance = xx - slope * yx
    # What is left of the variance may be rounding alone.
    deviation = np.sqrt(variance * (variance > 1e-10 * xx))
    sd_t, sd_u = np.sqrt(yy), np.where(deviation > 0, deviation, np.inf)
    ttu = yyx - slope * yyy
    tuu = yxx - slope * (yyx + ttu)
    uuu = xxx - slope * (3 * yxx - slope * (3 * yyx - slope * yyy))
    # The weights of three terms that each have a variance of 1. That of w takes what they leave.
    bent = np.array(
        [
            ttu / yy / sd_u / np.sqrt(2),
            tuu / sd_t / sd_u / sd_u / 2,
            uuu / sd_u / sd_u / sd_u / np.sqrt(18),
        ]
    )
    bent /= np.maximum(np.sqrt((bent * bent).sum(axis=0)), 1)
    straight = np.sqrt(np.maximum(1 - (bent * bent).sum(axis=0), 0)) * deviation
    of_zz, of_zw, of_ww = bent * deviation
    of_zz, of_ww, along = of_zz / np.sqrt(2), of_ww / np.sqrt(2), slope * sd_t
    squared, linear = along * b + of_zz * a, along * a - 2 * of_zz * b
    part: Floats = (squared * z + of_zw * w + linear) * z + (of_ww * w + straight) * w
    part += x - squared - of_ww
    return part
