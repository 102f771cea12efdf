"""Moves each member's figures towards the pool's, by how little their own claims say.

In the model of Bühlmann and Straub, a member with the weight w and the mean X is estimated at

    Z·X + (1 − Z)·μ,   where Z = w / (w + s²/a).

s² is the variance of one unit of weight within a member, a the variance between the members' true
means, and μ the mean of X weighted by Z, which keeps the total. a has its unbiased estimate.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pool_model.fitting.rates import RateEstimate
from pool_model.fitting.result import Fit
from pool_model.support.arrays import Floats


class Credible(NamedTuple):
    """μ, and each member's Z and estimate."""

    collective: float
    own_part: Floats
    estimate: Floats


def buhlmann_straub(means: Floats, weights: Floats, within: float) -> Credible:
    """The estimates for members with these means and weights, given s². A weight may be 0."""
    total, seen = weights.sum(), weights > 0
    overall = float(weights @ means / total)
    if seen.sum() < 2 or not within:
        own_part = seen.astype(float)
    else:
        scatter = weights @ (means - overall) ** 2 - (seen.sum() - 1) * within
        between = max(scatter, 0) / max(total - weights @ weights / total, 1e-12 * total)
        own_part = weights * between / (weights * between + within)
    collective = float(own_part @ means / own_part.sum()) if own_part.any() and within else overall
    return Credible(collective, own_part, own_part * means + (1 - own_part) * collective)


def weighted(fit: Fit, estimates: Sequence[RateEstimate], actual: bool) -> list[RateEstimate]:
    """The estimates with credibility. The pool's expected claims stay, in money.

    They stay in number too, unless the mean claims cannot be scaled to keep the money: as where
    benefits are fixed, or are to be the `actual` amounts.
    """
    households, claims, exposure, rate, mean = np.array(
        [(e.households, e.claims, e.exposure, e.rate, e.mean) for e in estimates], float
    ).T
    # Counts are Poisson, so the variance within a member is the rate itself.
    rates = buhlmann_straub(claims / exposure, exposure, claims.sum() / exposure.sum())
    means = buhlmann_straub(mean, claims, fit.variance_within)
    new_rate = rates.estimate * (households @ rate) / (households @ rates.estimate)
    balance = (households * rate) @ mean / ((households * new_rate) @ means.estimate)
    new_mean, ceiling = means.estimate * balance, fit.correction.ceiling
    if actual or not fit.variance_within or (ceiling and new_mean.max() >= ceiling):
        new_rate, new_mean = new_rate * balance, means.estimate
    figures = np.array([new_rate, new_mean, rates.own_part, means.own_part]).T.tolist()
    return [
        replace(each, rate=rate, mean=mean, rate_credibility=of_rate, mean_credibility=of_mean)
        for each, (rate, mean, of_rate, of_mean) in zip(estimates, figures, strict=True)
    ]
