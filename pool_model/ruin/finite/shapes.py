"""The shape of the steps in ψ: what the income and the other claims add to a total of atoms.

With Z the other claims less the income, and a weight G(v) on the times v before the horizon T, it
is the distribution whose transform is that of `seal`: a exp(Tκ) - s ∫ G(v) exp((T - v)κ) dv.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from pool_model.ruin.finite.exponent import SURE, Rest
from pool_model.ruin.finite.panels import Panels
from pool_model.ruin.finite.series import DAMPING, POINTS, fade, inverted
from pool_model.support.arrays import Complexes, Floats
from pool_model.support.clock import check_deadline

_TERMS, _MOST_TERMS = 128, 2**15
_TOLERANCE = 1e-5
_BLOCK = 2**16  # values computed at once, which bounds memory
_MOST_RANGES = 40


class Weights(NamedTuple):
    """a and G for each shape, and the totals with the height of each shape at each of them."""

    at_horizon: Floats
    before: Panels | None
    places: Floats
    heights: Floats


def lowest(rest: Rest, times: tuple[float, float], width: float) -> tuple[float, int | None]:
    """A value that Z surely passes at both times, and the finest level at which Z has detail."""
    earned = rest.income * times[1]
    if rest.claim_rate * times[0] < 2 * SURE:
        return -earned, None
    top = math.ceil(math.log2(width)) + 2
    levels = range(top, top - 52, -1)
    bound, level = rest.sure_loss(times, levels)
    return (-earned, None) if bound <= -earned or level == levels[-1] else (bound, level + 1)


class Shapes:
    """For each shape, a row of what is `left` of it at `nodes`, counted from `origin`.

    Only the first `width` is kept, and it ends smoothly: `whole` of each shape is in it, and `cut`
    is not. `error` is that of the weighted sum, at all reserves or at the one `reserve`.
    """

    def __init__(
        self,
        rest: Rest,
        time: float,
        weights: Weights,
        start: tuple[float, int | None],
        width: float,
        reserve: float | None,
    ) -> None:
        self.rest, self._time, self.weights = rest, time, weights
        self.origin, finest = start
        self._reserve, self.error = reserve, 0.0
        level = math.ceil(math.log2(4 * width))
        if finest is not None:
            level = max(level + (level - finest) % 2, finest)
        elif not rest.income:
            finest = math.floor(math.log2(1e-11 * weights.places[0] + 1e-300))
        # With no income, a history without other claims ends exactly on the total.
        first = weights.at_horizon * math.exp(-rest.claim_rate * time) * (not rest.income)
        parts: list[tuple[Floats, Floats]] = []
        while len(parts) < _MOST_RANGES:
            crowd = self._crowd(2.0**level / 4)
            nodes, reached = self._stretch(level, crowd)
            parts.insert(0, (nodes, reached))
            chord = first[:, None] + np.outer(reached[:, -1] - first, nodes / nodes[-1])
            level -= 2
            if (crowd @ np.abs(reached - chord)).max() < _TOLERANCE / 2:
                break
            if finest is not None and level < finest:
                break
        self.nodes = np.concatenate([[0], *(nodes for nodes, _ in parts)])
        reached = np.column_stack([first, *(reached for _, reached in parts)])
        gains = np.diff(reached, prepend=0) * fade(self.nodes / width)
        left = np.cumsum(gains[:, ::-1], axis=1)[:, ::-1]
        self.whole = left[:, 0]
        self.cut = np.abs(weights.at_horizon - self.whole) * (rest.claim_rate > 0)
        left = left - gains
        # Once all shapes have ended, a total need not be looked at.
        last = np.flatnonzero(self._crowd(width) @ np.abs(left) > 1e-7).max(initial=0) + 2
        self.nodes, self.left = self.nodes[:last], left[:, :last]
        self.left[:, -1] = 0

    def _crowd(self, width: float) -> Floats:
        """For each shape, the most height that totals within this width have between them."""
        places = self.weights.places
        sums = np.pad(np.cumsum(np.abs(self.weights.heights), axis=1), ((0, 0), (1, 0)))
        ends = places.searchsorted(places + width, "right")
        return np.asarray((sums[:, ends] - sums[:, :-1]).max(axis=1))

    def _stretch(self, level: int, crowd: Floats) -> tuple[Floats, Floats]:
        """Each distribution function, from 1/16 to 1/4 of the period 2^level."""
        terms = max(_TERMS, self.rest.least_terms(2.0**level, _MOST_TERMS))
        allowed = _TOLERANCE * (1 if self._reserve is None else 2.5)
        while True:
            period, s, kappa = self.rest.kept_line(level, terms, DAMPING)
            size = POINTS * terms
            points = np.arange(size // 16, size // 4 + 1)
            reached, errors = inverted(self._transforms(s, kappa), period, s, points)
            error = self._felt(errors, points * period / size, crowd)
            if error <= allowed or terms >= _MOST_TERMS:
                self.error = max(self.error, error)
                return points[1:] * period / size, reached[:, 1:]
            terms = min(terms << min(math.ceil(math.log2(error / allowed)), 3), _MOST_TERMS)

    def _felt(self, errors: Floats, nodes: Floats, crowd: Floats) -> float:
        """The most that these errors of the shapes add up to in ψ."""
        if self._reserve is None:
            return float((crowd @ errors).max())
        past = self._reserve - self.origin - self.weights.places
        near = (nodes[0] <= past) & (past <= nodes[-1])
        around = maximum_filter1d(errors, 6 * POINTS)[:, nodes.searchsorted(past[near])]
        return float((np.abs(self.weights.heights[:, near]) * around).sum())

    def _transforms(self, s: Complexes, kappa: Complexes) -> Complexes:
        weights, logs = self.weights, self._time * kappa + self.origin * s
        found = np.asarray(weights.at_horizon[:, None] * np.exp(logs), complex)
        if weights.before:
            block = max(_BLOCK // len(weights.before.edges), 256)
            for part in np.split(np.arange(len(s)), range(block, len(s), block)):
                check_deadline()
                with np.errstate(all="ignore"):
                    found[:, part] -= s[part] * weights.before.discounted(kappa[part], logs[part])
        return found
