"""Draws claim sizes. Each family's sampler draws Z, the member of the family with mean 1."""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from pool_model.severity.base import Family, Severity, UnitSeverity
from pool_model.severity.bounded import Discrete, Triangular, Uniform
from pool_model.severity.unbounded import Gamma, Lognormal, Pareto, Weibull
from pool_model.simulation.gamma import draw_gamma
from pool_model.support.arrays import Floats

_MAX_COMPARED = 32


def pick(rng: Generator, weights: Floats, count: int) -> NDArray[np.unsignedinteger]:
    """Independent positions in `weights`, each as likely as its weight."""
    kind = np.min_scalar_type(len(weights))
    # Both ways beat a binary search, whose branches cannot be foreseen.
    if count and len(weights) > _MAX_COMPARED:
        possible = np.flatnonzero(weights)
        times = rng.multinomial(count, weights[possible] / weights.sum())
        return rng.permutation(possible.repeat(times)).astype(kind)
    bounds = np.cumsum(weights)
    level, chosen = rng.random(count), np.zeros(count, kind)
    level *= bounds[-1]
    for bound in bounds[:-1]:
        chosen += level >= bound
    return chosen


def _gamma(rng: Generator, shape: Floats, count: int) -> Floats:
    return draw_gamma(rng, float(shape[0]) ** -2, count)


def _lognormal(rng: Generator, shape: Floats, count: int) -> Floats:
    variance = math.log1p(shape[0] ** 2)
    return np.exp(math.sqrt(variance) * rng.standard_normal(count) - variance / 2)


def _weibull(rng: Generator, shape: Floats, count: int) -> Floats:
    power = 1 / float(shape[0])
    return np.exp(power * np.log(rng.standard_exponential(count)) - math.lgamma(1 + power))


def _pareto(rng: Generator, shape: Floats, count: int) -> Floats:
    tail = float(shape[0])
    return (tail - 1) * np.expm1(rng.standard_exponential(count) / tail)


def _uniform(rng: Generator, shape: Floats, count: int) -> Floats:
    return rng.uniform(shape[0], shape[1], count)


def _triangular(rng: Generator, shape: Floats, count: int) -> Floats:
    return rng.triangular(shape[0], shape[1], shape[2], count)


def _discrete(rng: Generator, shape: Floats, count: int) -> Floats:
    values, shares = shape.reshape(2, -1)
    return np.asarray(values.take(pick(rng, shares, count)))


_DIRECT: dict[type[Family], Callable[[Generator, Floats, int], Floats]] = {
    Gamma: _gamma,
    Lognormal: _lognormal,
    Weibull: _weibull,
    Pareto: _pareto,
    Uniform: _uniform,
    Triangular: _triangular,
    Discrete: _discrete,
}


def _by_inversion(rng: Generator, form: UnitSeverity, count: int) -> Floats:
    """Bisection on the survival function in ln z. Slow, but a new family needs nothing more."""
    level, log = rng.random(count), np.zeros(count)
    with np.errstate(all="ignore"):
        for step in 64 * 0.5 ** np.arange(48):
            log += np.where(form.family.survival(np.exp(log), form.parameters) > level, step, -step)
    return np.exp(log)


def _draw_form(rng: Generator, form: UnitSeverity, count: int) -> Floats:
    direct = _DIRECT.get(form.family)
    sizes = direct(rng, form.parameters, count) if direct else _by_inversion(rng, form, count)
    if form.deductible or math.isfinite(form.limit):
        return np.clip(sizes - form.deductible, 0, form.limit)
    return sizes


def draw_sizes(rng: Generator, severity: Severity, count: int) -> Floats:
    """Independent claims. One that stays under the deductible is 0."""
    pieces = severity.pieces
    if len(pieces) == 1 and pieces[0].weight == 1:
        return pieces[0].scale * _draw_form(rng, pieces[0].form, count)
    weights = [piece.weight for piece in pieces]
    chosen = pick(rng, np.array([*weights, max(1 - sum(weights), 0)]), count)
    sizes = np.zeros(count)
    for number, piece in enumerate(pieces):
        places = np.flatnonzero(chosen == number)
        sizes[places] = piece.scale * _draw_form(rng, piece.form, len(places))
    return sizes
