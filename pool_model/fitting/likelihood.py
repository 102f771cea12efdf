"""The shape of claim sizes by maximum likelihood, with each member's mean held at its sample mean.

Claims are divided by their member's mean, so every family is a law of Z with E[Z] = 1 and one
shape θ. Dividing by an estimated mean makes claims look less spread than they are, badly so where
members have few. With k estimated means, the shape therefore maximises

    ℓ(θ) = Σ ln f(z; θ) − (k/2) ln I(θ),

where f is the density, and I the information that one claim holds about the log of the scale. The
last term is the adjustment of Cox and Reid (1987), "Parameter orthogonality and approximate
conditional inference".
"""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from pool_model.severity.base import Family
from pool_model.severity.unbounded import Gamma, Lognormal, Pareto, Weibull, weibull_cv
from pool_model.support.arrays import Floats
from pool_model.support.clock import check_deadline

_GOLDEN = (math.sqrt(5) - 1) / 2
_STEPS = 28


class GroupedSample:
    """Claims as multiples of their member's mean, in groups that each get one shape.

    Attributes:
        n: The number of claims in each group.
        means: How many means were estimated for each group.
        z, log: All the claims, group after group, and their logarithms.
        sum_z, sum_log, sum_square: Each group's sum of the claims, of their logarithms, and of
            the squares of those.
    """

    def __init__(self, groups: list[Floats], means: int) -> None:
        self.n, self.means = np.array([len(group) for group in groups], np.intp), means
        self.z, self._starts = np.concatenate([[], *groups]), np.cumsum(self.n) - self.n
        self.log = np.log(self.z)
        self.sum_z, self.sum_log, self.sum_square = map(self.sum, (self.z, self.log, self.log**2))

    def over(self, scale: Floats) -> "GroupedSample":  # untranslated: a type
        """The sample with each group's claims divided by its scale."""
        new, shift = copy.copy(self), np.log(scale)
        new.z, new.log = self.z / self.each(scale), self.log - self.each(shift)
        new.sum_z, new.sum_log = self.sum_z / scale, self.sum_log - self.n * shift
        new.sum_square = self.sum_square - shift * (self.sum_log + new.sum_log)
        return new

    def sum(self, values: Floats) -> Floats:
        """Each group's total of a value that is given for each claim."""
        return np.add.reduceat(values, self._starts)

    def each(self, values: Floats) -> Floats:
        """Each group's value, repeated for each of its claims."""
        return np.repeat(values, self.n)


def _gamma(cv: Floats, s: GroupedSample) -> Floats:
    k = cv**-2
    fit = s.n * (k * np.log(k) - gammaln(k)) - k * s.sum_z + (k - 1) * s.sum_log
    return np.asarray(fit - s.means / 2 * np.log(k))


def _lognormal(cv: Floats, s: GroupedSample) -> Floats:
    v = np.log1p(cv**2)
    fit = -s.n * (np.log(2 * np.pi * v) / 2 + v / 8) - 1.5 * s.sum_log - s.sum_square / (2 * v)
    return np.asarray(fit + s.means / 2 * np.log(v))


def _weibull(k: Floats, s: GroupedSample) -> Floats:
    shift = gammaln(1 + 1 / k)
    hazard = np.exp(np.minimum(s.each(k) * (s.log + s.each(shift)), 600))
    fit = s.n * (np.log(k) + k * shift) + (k - 1) * s.sum_log - s.sum(hazard)
    return np.asarray(fit - s.means * np.log(k))


def _pareto(theta: Floats, s: GroupedSample) -> Floats:
    shape = theta + 1
    fit = s.n * np.log(shape / theta) - (shape + 1) * s.sum(np.log1p(s.z / s.each(theta)))
    return np.asarray(fit - s.means / 2 * np.log(shape / (shape + 2)))


@dataclass(frozen=True)
class CandidateFamily:
    """A family that can be fitted.

    Attributes:
        family: Its distribution, whose own shape is the parameter plus `shift`.
        log_likelihood: ℓ for each group, given a parameter for each.
        low, high: The range in which that parameter is searched for.
        key: What a scenario calls the shape, or None if the family has none.
        to_scenario: Turns the parameter into that shape.
    """

    family: type[Family]
    log_likelihood: Callable[[Floats, GroupedSample], Floats]
    low: float
    high: float
    key: str | None = "cv"
    to_scenario: Callable[[float], float] = float
    shift: float = 0


CANDIDATES = {
    "exponential": CandidateFamily(Gamma, _gamma, 1, 1, key=None),
    "gamma": CandidateFamily(Gamma, _gamma, 0.01, 30),
    "lognormal": CandidateFamily(Lognormal, _lognormal, 0.01, 1000),
    "weibull": CandidateFamily(Weibull, _weibull, 0.1, 100, to_scenario=weibull_cv),
    "pareto": CandidateFamily(Pareto, _pareto, 0.02, 1000, "shape", lambda theta: theta + 1, 1),
}


def maximise(candidate: CandidateFamily, sample: GroupedSample) -> tuple[list[float], float]:
    """Each group's shape, as a scenario gives it, and the log-likelihood of them all.

    A golden-section search, written out so that all groups take each step together.
    """

    def value(position: Floats) -> Floats:
        check_deadline()
        return candidate.log_likelihood(np.exp(position), sample)

    far = np.full(len(sample.n), math.log(candidate.low))
    near = np.full(len(sample.n), math.log(candidate.high))
    best = far + _GOLDEN * (near - far)
    likelihood = value(best)
    for _ in range(_STEPS if candidate.key else 0):
        trial = near + _GOLDEN * (far - near)
        at_trial = value(trial)
        better = at_trial > likelihood
        far, near = np.where(better, far, near), np.where(better, best, trial)
        best, likelihood = np.where(better, trial, best), np.maximum(at_trial, likelihood)
    shapes = [float(f"{candidate.to_scenario(x):.4g}") for x in np.exp(best).tolist()]
    return shapes, float(likelihood.sum())
