"""Draws claim sizes."""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from pool_model.arrays import Floats
from pool_model.severity.base import Family, Form, Severity
from pool_model.severity.bounded import Discrete, Triangular, Uniform
from pool_model.severity.unbounded import Gamma, Lognormal, Pareto, Weibull


def _gamma(rng: Generator, shape: Floats, count: int) -> Floats:
    k = float(shape[0]) ** -2
    if k == 1:
        return rng.standard_exponential(count)
    if k > 1:
        return rng.gamma(k, 1 / k, count)
    # Gamma(k) is Gamma(k + 1) times U^(1/k), which is quicker than NumPy's own way below 1.
    return rng.gamma(k + 1, 1 / k, count) * np.exp(rng.standard_exponential(count) / -k)


def _lognormal(rng: Generator, shape: Floats, count: int) -> Floats:
    variance = math.log1p(shape[0] ** 2)
    return np.exp(math.sqrt(variance) * rng.standard_normal(count) - variance / 2)


def _weibull(rng: Generator, shape: Floats, count: int) -> Floats:
    power = 1 / float(shape[0])
    return rng.standard_exponential(count) ** power / math.gamma(1 + power)


def _pareto(rng: Generator, shape: Floats, count: int) -> Floats:
    tail = float(shape[0])
    return (tail - 1) * np.expm1(rng.standard_exponential(count) / tail)


def _uniform(rng: Generator, shape: Floats, count: int) -> Floats:
    return rng.uniform(shape[0], shape[1], count)


def _triangular(rng: Generator, shape: Floats, count: int) -> Floats:
    return rng.triangular(shape[0], shape[1], shape[2], count)


def _discrete(rng: Generator, shape: Floats, count: int) -> Floats:
    values, shares = shape.reshape(2, -1)
    return np.asarray(values[np.searchsorted(np.cumsum(shares[:-1]), rng.random(count), "right")])


_DIRECT: dict[type[Family], Callable[[Generator, Floats, int], Floats]] = {
    Gamma: _gamma,
    Lognormal: _lognormal,
    Weibull: _weibull,
    Pareto: _pareto,
    Uniform: _uniform,
    Triangular: _triangular,
    Discrete: _discrete,
}


def _by_inversion(rng: Generator, form: Form, count: int) -> Floats:
    """Bisection on the survival function in ln z. Slow, but a new family needs nothing more."""
    level, log = rng.random(count), np.zeros(count)
    with np.errstate(all="ignore"):
        for step in 64 * 0.5 ** np.arange(48):
            log += np.where(form.family.survival(np.exp(log), form.parameters) > level, step, -step)
    return np.exp(log)


def _draw_form(rng: Generator, form: Form, count: int) -> Floats:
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
    chosen = np.searchsorted(np.cumsum([p.weight for p in pieces]), rng.random(count), "right")
    sizes = np.zeros(count)
    for number, piece in enumerate(pieces):
        places = np.flatnonzero(chosen == number)
        sizes[places] = piece.scale * _draw_form(rng, piece.form, len(places))
    return sizes
