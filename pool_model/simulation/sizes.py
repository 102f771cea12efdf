"""Draws claim sizes. A new family needs a branch in `_draw_unit`."""

import math

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from pool_model.severity.base import Law, Piece, Severity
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


def _draw_unit(rng: Generator, family: Law, shape: Floats, count: int) -> Floats:
    """Draws of Z, the member of the family with this shape and mean 1."""
    first = float(shape[0])
    if family is Gamma:
        return draw_gamma(rng, first**-2, count)
    if family is Lognormal:
        variance = math.log1p(first**2)
        return np.exp(math.sqrt(variance) * rng.standard_normal(count) - variance / 2)
    if family is Weibull:
        power = 1 / first
        return np.exp(power * np.log(rng.standard_exponential(count)) - math.lgamma(1 + power))
    if family is Pareto:
        return (first - 1) * np.expm1(rng.standard_exponential(count) / first)
    if family is Uniform:
        return rng.uniform(first, shape[1], count)
    if family is Triangular:
        return rng.triangular(first, shape[1], shape[2], count)
    assert family is Discrete
    values, shares = shape.reshape(2, -1)
    return np.asarray(values.take(pick(rng, shares, count)))


def _draw_piece(rng: Generator, piece: Piece, count: int) -> Floats:
    form = piece.form
    sizes = _draw_unit(rng, form.family, form.parameters, count)
    if form.deductible or math.isfinite(form.limit):
        sizes = np.clip(sizes - form.deductible, 0, form.limit)
    return piece.scale * sizes


def draw_sizes(rng: Generator, severity: Severity, count: int) -> Floats:
    """Independent claims. One that stays under the deductible is 0."""
    pieces = severity.pieces
    if len(pieces) == 1 and pieces[0].weight == 1:
        return _draw_piece(rng, pieces[0], count)
    weights = [piece.weight for piece in pieces]
    chosen = pick(rng, np.array([*weights, max(1 - sum(weights), 0)]), count)
    sizes = np.zeros(count)
    for number, piece in enumerate(pieces):
        places = np.flatnonzero(chosen == number)
        sizes[places] = _draw_piece(rng, piece, len(places))
    return sizes
