"""Draws the total claimed between one instalment and the next, at a cost that is flat in claims.

Where such a part of a period holds few claims, each is drawn. Where it holds many, only the largest
are. The rest have cumulants κᵣ = (expected number) × E[Yʳ], and are drawn as one total from a
standard normal z, with a and b chosen to give it those three cumulants:

    κ₁ + √κ₂ (a z + b (z² − 1)),    a² + 2b² = 1,    6b − 4b³ = κ₃ / κ₂^1.5.

That is the power method of Fleishman (1978), without its cubic term.
Claims that are all of one amount are simply counted.

The part of the same claims above a retention is found from the same random numbers: claim by claim
where they are drawn, and for the rest by `layers`.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, starmap

import numpy as np

from pool_model.outlooks.calendar import Calendar
from pool_model.outlooks.draws import luck
from pool_model.outlooks.draws.doubts import Factors
from pool_model.outlooks.draws.layers import Singles, excess_moments, part_above
from pool_model.outlooks.draws.luck import Bits
from pool_model.outlooks.draws.sizes import ListedSizes, SlicedSizes
from pool_model.scenario.sharing import kept_and_shared
from pool_model.support.arrays import Flags, Floats, Indices, sums_onward

# Claims in a part: up to the first each is drawn, and up to the second each is if all are alike.
_SPARSE, _FEW = 0.8, 3.0
_FEW_OF_MANY = 0.5  # the most that are drawn of a great many
_KURTOSIS = 0.06  # that the claims which are not each drawn may add to a part's total
_RARE = 0.01  # claims in a part
_MOST_DRAWN = 32  # in a part of even the worst history, which bounds the time
_AT_ONCE = 20_000  # claims, which fit in the processor's cache


class TotalsSampler:
    """Sources of claims, drawn each apart or `together` as one.

    Their `rates` a period are multiplied by the `growth` of each period.
    """

    def __init__(
        self,
        calendar: Calendar,
        sizes: Sequence[ListedSizes],
        rates: Floats,
        together: bool,
        growth: Floats | None = None,
    ) -> None:
        self._calendar, self._together = calendar, together
        growth = np.ones(calendar.periods) if growth is None else growth
        # From here on, rates are for one part, by period and source.
        rates = np.outer(growth, rates / calendar.instalments)
        amounts = [own.amounts[[0, -1]] for own in sizes]
        fixed = np.ptp(amounts, axis=1) == 0
        if together:
            fixed[:] = len(np.unique(np.compress(rates[0] > 0, amounts, axis=0))) == 1
        shares = _largest_of_all(sizes, rates) if together else _largest_of_each(sizes, rates)
        self._sizes = SlicedSizes(sizes, np.where(fixed, 0, shares))
        self._large = (rates * self._sizes.shares)[..., None]
        self._rates = rates[..., None]
        self._cumulants = (rates * self._sizes.moments_of_rest)[..., None]
        has_rest = self._cumulants[0].any(axis=(0, 2))
        self._summed = [
            (_chosen(own), draw_total)
            for own, draw_total in [(has_rest & fixed, _counted), (has_rest & ~fixed, _smooth)]
            if own.any()
        ]

    def draw(self, bits: Bits, factors: Factors, retention: Floats | None = None) -> Floats:
        """What is claimed, by part, source and history. `bits` are by source and history.

        Sources that are drawn together count as one. Of those that are drawn apart, it can instead
        be the part of those very claims above a `retention`, which is by period.
        """
        calendar, (rate, size) = self._calendar, factors
        bits = luck.branch(bits, np.arange(calendar.periods)[:, None, None])
        sources = 1 if self._together else len(size)
        totals = np.zeros((calendar.periods, calendar.instalments, sources, size.shape[1]))
        for own, draw_total in self._summed:
            cumulants, rows = self._cumulants_of(own, factors), slice(1) if self._together else own
            above = None
            if retention is not None:
                cumulants = np.concatenate([cumulants, self._excess(factors, retention)[:, :, own]])
                above = retention[:, None, None]
            drawn = draw_total(bits[:, rows], cumulants, calendar.instalments, above)
            if calendar.last_length < 1:
                place = (calendar.parts - 1) % calendar.instalments
                shorter = calendar.last_length * cumulants[:, -1:]
                last = None if above is None else above[-1:]
                drawn[place, -1] = draw_total(bits[-1:, rows], shorter, place + 1, last)[place, 0]
            totals[:, :, rows] = drawn.swapaxes(0, 1)
        if self._large.any():
            self._add_large_claims(totals, bits, rate * self._large, size, retention)
        return totals.reshape(-1, *totals.shape[2:])[: calendar.parts]

    def _cumulants_of(self, sources: Flags | slice, factors: Factors) -> Floats:
        """Of the claims in a part that are not each drawn: by order, period, source and history."""
        size, rate = factors.size[sources], factors.rate[:, sources]
        powers, typed = np.array([size, size * size, size * size * size]), self._cumulants
        if self._together:
            cumulants = typed[:, :, sources].swapaxes(-1, -2) @ (powers[:, None] * rate)
        else:
            cumulants = typed[:, :, sources] * rate * powers[:, None]
        return np.asarray(np.maximum(cumulants, 1e-150))

    def _excess(self, factors: Factors, retention: Floats) -> Floats:
        """The same for their parts above the retention, for all sources."""
        # Claims that are larger than typed meet the retention as typed ones meet a lower one.
        size = factors.size if np.ptp(factors.size, axis=1).any() else factors.size[:, :1]
        lower = retention[:, None, None] / size
        typed = excess_moments(self._sizes.rest_above(lower), lower) * self._rates
        powers = np.array([size, size * size, size * size * size])
        return np.asarray(typed * powers[:, None] * factors.rate)

    def _add_large_claims(
        self, totals: Floats, bits: Bits, expected: Floats, size: Floats, retention: Floats | None
    ) -> None:
        """Adds the claims that are drawn one by one. So many are `expected` in a part."""
        (parts, sources, histories), calendar = totals.shape[1:], self._calendar
        # A cell is one period of one source in one history. Its parts lie a `step` apart.
        cells, counts = luck.sparse_poisson(np.minimum(expected, _MOST_DRAWN) * parts, bits)
        bits, step = bits.take(cells), sources * histories
        period = cells // size.size
        own = cells - period * size.size
        first_place = period * (parts * step) + own - own // step * step
        first_slice = self._sizes.starts.take(cells // histories)
        scale = (size * self._sizes.scales[:, None]).take(own)
        stands_for = np.maximum(expected.take(cells) / _MOST_DRAWN, 1)
        scale *= stands_for
        kept = None if retention is None else retention.take(period) * stands_for
        for some in _runs(counts):
            cell, states = luck.sequences(bits[some], counts[some])
            amounts = self._sizes.draw(states, first_slice[some].take(cell))
            amounts *= scale[some].take(cell)
            if kept is not None:
                _, amounts = kept_and_shared(amounts, kept[some].take(cell))
            # A claim's time is its part, and 32 bits within that.
            times = (luck.following(states) >> 32).view(np.int64)
            times *= parts
            places = times >> 32
            places *= step
            places += first_place[some].take(cell)
            if calendar.last_length < 1:
                is_late = times & 0xFFFFFFFF >= calendar.last_length * 2**32
                amounts[is_late & (places >= (calendar.parts - 1) * step)] = 0
            np.add.at(totals.reshape(-1), places, amounts)


def _runs(counts: Indices) -> Iterator[slice]:
    """Cuts cells into runs whose claims are few enough to be drawn at once."""
    ends = counts.cumsum()
    cuts = ends.searchsorted(np.arange(_AT_ONCE, counts.sum(), _AT_ONCE)).tolist()
    return starmap(slice, pairwise([0, *cuts, len(counts)]))


def _chosen(flags: Flags) -> Flags | slice:
    """An index for these places, which copies nothing if they are all."""
    return slice(None) if flags.all() else flags


def _counted(bits: Bits, cumulants: Floats, parts: int, retention: Floats | None) -> Floats:
    """For each of so many parts, totals of claims that are all of one amount."""
    amount = cumulants[1] / cumulants[0]
    levels = luck.uniform(luck.branch(bits, ~np.arange(parts)[:, None, None, None]))
    each = amount if retention is None else amount * (cumulants[3] / cumulants[0])
    return np.asarray(luck.poisson(cumulants[0] / amount, levels) * each)


def _smooth(bits: Bits, cumulants: Floats, parts: int, retention: Floats | None) -> Floats:
    """For each of so many parts, totals with these three cumulants, by the module's equation.

    With a retention, three more cumulants follow, and it gives the totals' parts above it.
    """
    mean, deviation = cumulants[0], np.sqrt(cumulants[1])
    skew = np.minimum(cumulants[2] / cumulants[1] / deviation / math.sqrt(8), 1)
    b: Singles = math.sqrt(2) * np.sin(np.arcsin(skew.astype(np.float32)) / 3)
    a: Singles = np.sqrt(np.maximum(1 - 2 * b * b, 0))
    z = luck.normals(bits, parts)
    if retention is not None:
        w = luck.normals(luck.branch(bits, 0), parts)
        return part_above(cumulants[:3], cumulants[3:], retention, z, w, a, b)
    z *= z * b + a
    totals: Floats = z.astype(float)
    totals *= deviation
    totals += mean - deviation * b
    return totals


def _drawn_among(sizes: ListedSizes, rates: Floats, has_lumps: bool) -> Floats:
    """For each of these rates a part, how many of the largest claims are drawn one by one.

    It is enough that the rest add little to the total's fourth cumulant, which is not matched.
    The variance is taken without the rarest claims, for under a heavy tail they are all of it.
    A few lumps add up to steps, which no cumulant tells, so of those the most are drawn.
    """
    amounts = sizes.amounts / sizes.amounts[len(sizes.amounts) // 2]
    second, fourth = (sums_onward(sizes.chances * amounts**power) for power in (2, 4))
    usual = np.interp(_RARE / np.maximum(rates, _RARE), sizes.at_least, second)
    needed = rates * np.interp(-_KURTOSIS * rates * usual**2, -fourth, sizes.at_least)
    # The more claims there are, the better their total is told by its cumulants.
    claims = rates * sizes.at_least[-1]
    least, most = (np.minimum(claims, n * n / np.maximum(claims, n)) for n in (_SPARSE, _FEW))
    return np.asarray(
        np.clip(claims if has_lumps else needed, least, np.maximum(most, _FEW_OF_MANY))
    )


def _largest_of_each(sizes: Sequence[ListedSizes], rates: Floats) -> Floats:
    """By period and source, the share of its claims above zero that is drawn one by one."""
    claims = rates * [own.at_least[-1] for own in sizes]
    lumps = [own.has_lumps for own in sizes]
    drawn = np.transpose(list(map(_drawn_among, sizes, rates.T, lumps)))
    return np.asarray(np.minimum(drawn / np.where(claims > 0, claims, 1), 1))


def _largest_of_all(sizes: Sequence[ListedSizes], rates: Floats) -> Floats:
    """The same, where the claims that are drawn are the largest of all sources together."""
    claims = rates * [own.at_least[-1] for own in sizes]
    source = np.repeat(np.arange(len(sizes)), [len(own.amounts) for own in sizes])
    amounts = np.concatenate([own.amounts for own in sizes])
    order = np.argsort(-amounts, kind="stable")
    chances, source = np.concatenate([own.chances for own in sizes])[order], source[order]
    in_all, shares = claims.sum(axis=1), (claims > 0).astype(float)
    for total in np.unique(in_all[in_all > _SPARSE]):
        period = np.argmax(in_all == total)
        each = chances * rates[period, source]
        mixed = ListedSizes(amounts[order], each / total)
        drawn = _drawn_among(mixed, np.array([total]), any(own.has_lumps for own in sizes))
        taken = np.clip(drawn - (each.cumsum() - each), 0, each)
        by_source = np.bincount(source, taken, len(sizes))
        shares[in_all == total] = by_source / np.maximum(claims[period], 1e-300)
    return np.asarray(shares)
