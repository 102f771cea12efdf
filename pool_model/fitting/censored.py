"""Claim sizes from amounts that a ceiling has cut.

An amount at the ceiling c says only that the loss X was c or more. For a given shape, each member's
mean loss m is the one at which the mean of min(X, c) is the mean that they were paid, so that
fairness still rests on what was paid. The shape then maximises the censored likelihood,

    ℓ(θ) = Σ ln f(x) over the amounts below c, + Σ ln P(X > c) over those at it,

with the same adjustment for estimated means as in `likelihood.py`.
"""

from dataclasses import replace

import numpy as np

from pool_model.fitting.likelihood import CandidateFamily, GroupedSample, maximise
from pool_model.support.arrays import Floats

# A mean loss further above the ceiling than this changes no payment that matters.
FARTHEST = 1e4
_STEPS = 60


def mean_losses(candidate: CandidateFamily, shape: Floats, paid: Floats, ceiling: float) -> Floats:
    """The mean loss at which each member is `paid` so much on average. `shape` is the family's own.

    Newton's method on the logarithms, which is concave and so rises to the root from `paid`.
    """
    mean, family = paid.copy(), candidate.family
    with np.errstate(all="ignore"):
        for _ in range(_STEPS):
            cut = ceiling / mean
            kept = 1 - family.stop_loss(cut, shape[None])
            slope = 1 - cut * family.survival(cut, shape[None]) / kept
            step = np.nan_to_num(np.log(paid / (mean * kept)) / np.maximum(slope, 1e-6)).clip(-3, 3)
            last, mean = mean, (mean * np.exp(step)).clip(paid, FARTHEST * ceiling)
            if np.abs(mean / last - 1).max(initial=0) < 1e-9:
                break
    return mean


def maximise_censored(
    candidate: CandidateFamily, amounts: list[Floats], ceiling: float, together: bool
) -> tuple[list[float], float]:
    """As `maximise`, for one shape `together` or one for each member. Each needs one below c."""
    below = [own[own < ceiling * (1 - 1e-9)] for own in amounts]
    paid = np.array([own.mean() for own in amounts])
    cut = np.array([len(own) - len(part) for own, part in zip(amounts, below, strict=True)])
    sample = GroupedSample(below, 1)

    def log_likelihood(parameter: Floats, _: GroupedSample) -> Floats:
        parameter = np.broadcast_to(parameter, paid.shape)
        shape = parameter + candidate.shift
        mean = mean_losses(candidate, shape, paid, ceiling)
        with np.errstate(all="ignore"):
            beyond = np.log(candidate.family.survival(ceiling / mean, shape[None]).clip(min=1e-300))
        uncut = candidate.log_likelihood(parameter, sample.over(mean)) - sample.n * np.log(mean)
        each = np.asarray(uncut + cut * beyond)
        return each.sum(keepdims=True) if together else each

    groups = GroupedSample([np.ones(1)], 1) if together else sample
    return maximise(replace(candidate, log_likelihood=log_likelihood), groups)
