"""Claim sizes of any family as a list of amounts with their chances.

Between the points of a fine grid, the stop-loss transform π is replaced by a straight line. That is
the transform of a distribution on the grid with the same mean, and its slope is minus the chance of
a larger claim. Listed amounts and ceilings are points of the grid, so they stay exact.
This is local matching of the first moment, as in actuar (Dutang, Goulet and Pigeon, 2008).
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pool_model.outlooks.draws.luck import Bits
from pool_model.scenario.account import SeverityTable
from pool_model.severity.base import Piece, Severity
from pool_model.severity.bounded import Discrete, unpack_atoms
from pool_model.support.arrays import Floats, Indices, sums_onward

# In means. Steps of 1% where most claims lie, and of 4% far from there.
_GRID = np.exp(np.r_[-9:-3:0.04, -3:5:0.01, 5:21:0.04])
# Slices to each halving of the share of claims, and random bits to choose one. Those keep the tail
# to about one part in a hundred million.
_SLICES, _BITS = 512, 26
_LUMP = 0.05


@dataclass(frozen=True)
class ListedSizes:
    """Amounts from the largest down. The chances add up to under 1 if a claim can be zero."""

    amounts: Floats
    chances: Floats

    @classmethod
    def of(cls, severity: Severity) -> "ListedSizes":  # untranslated: a type
        account = SeverityTable([severity]).account(0, np.ones(1), np.ones(1))
        listed = [piece for piece in severity.pieces if piece.form.family is Discrete]
        amounts, chances = np.hstack([np.empty((2, 0)), *map(unpack_atoms, listed)])
        smooth = account.only(np.array([form.family is not Discrete for form in account.forms]))
        if smooth.outgo:
            tops = np.unique(smooth.max_payments[np.isfinite(smooth.max_payments)])
            grid = smooth.outgo / smooth.rate.sum() * _GRID
            # A point next to a ceiling would leave a step too short to take a slope over.
            apart = (np.abs(grid[:, None] - tops) > 1e-3 * tops).all(axis=1)
            grid = np.union1d(np.append(grid[apart], 0), tops)
            excess = smooth.stop_loss(grid)
            larger = np.maximum(np.minimum.accumulate(-np.diff(excess) / np.diff(grid)), 0)
            if larger[-1] > 0:
                # The last point stands for all beyond it, which under a Pareto tail is not little.
                grid[-1] += excess[-1] / larger[-1]
            amounts = np.append(amounts, grid[1:])
            chances = np.append(chances, -np.diff(larger, append=0))
        order = np.argsort(-amounts)
        order = order[chances[order] > 0]
        return cls(amounts[order], chances[order])

    def times(self, factor: float) -> "ListedSizes":  # untranslated: a type
        """The same shape, which is known by its sharing these very `chances`."""
        return ListedSizes(self.amounts * factor, self.chances)

    @cached_property
    def at_least(self) -> Floats:
        """For each amount, the chance of a claim at least so large. A zero stands in front."""
        return np.append(0, self.chances.cumsum())

    @cached_property
    def has_lumps(self) -> bool:
        """Whether one amount is common, as a listed one or a ceiling may be."""
        return bool(self.chances.max() > _LUMP * self.at_least[-1])

    def means_between(self, shares: Floats) -> Floats:
        """The mean claim between each two of these shares of claims, counted from the largest."""
        paid = np.append(0, (self.amounts * self.chances).cumsum())
        return np.asarray(np.diff(np.interp(shares, self.at_least, paid)) / np.diff(shares))

    def moments_without(self, largest: Floats) -> Floats:
        """E[Y], E[Y²] and E[Y³], where each of these shares of the largest claims count as zero."""
        return np.array([np.interp(largest, self.at_least, sums) for sums in self._onward])

    def moments_above(self, amounts: Floats, largest: Floats) -> Floats:
        """The chance of a claim above each amount, but not among the `largest`, and its moments."""
        first = (-self.amounts).searchsorted(-amounts)
        chance = self.at_least[first] - largest
        moments = self.moments_without(largest) - self._onward[:, first]
        return np.asarray(np.concatenate([chance[None], moments]) * (chance > 0))

    @cached_property
    def _onward(self) -> Floats:
        return np.array([sums_onward(self.chances * self.amounts**power) for power in (1, 2, 3)])


class SlicedSizes:
    """Draws among the `largest` share of the claims above zero, which is by period and source.

    A size is the mean of one slice of the claims. Slices are even in the log of the share of claims
    that are larger. So one table serves every share, and all sources of one shape.
    """

    def __init__(self, sizes: Sequence[ListedSizes], largest: Floats) -> None:
        skipped = np.floor(-_SLICES * np.log2(np.clip(largest, 1e-25, 1))).astype(np.intp)
        skipped[largest == 0] = 0
        # By period and source: the share of all claims that is drawn, rounded up to whole slices.
        whole = np.array([own.at_least[-1] for own in sizes])
        self.shares: Floats = whole * np.exp2(-skipped / _SLICES) * (largest > 0)
        self.moments_of_rest = np.empty((3, *largest.shape))
        # What `draw` takes, and by source the factor on what it gives.
        self.starts, self.scales = skipped, np.empty(len(sizes))
        shapes: dict[int, list[int]] = {}
        for source, own in enumerate(sizes):
            shapes.setdefault(id(own.chances), []).append(source)
        tables, length = [np.empty(0)], 0
        self._shapes = [(sizes[sources[0]], sources) for sources in shapes.values()]
        for sources in shapes.values():
            first = sizes[sources[0]]
            scales = np.array([sizes[source].amounts[0] for source in sources]) / first.amounts[0]
            moments = first.moments_without(self.shares[:, sources])
            self.moments_of_rest[..., sources] = moments * scales ** np.arange(1, 4)[:, None, None]
            self.scales[sources] = scales
            if largest[:, sources].any():
                slices = np.arange(skipped[:, sources].max() + _SLICES * (_BITS + 1) + 2)
                tables.append(first.means_between(whole[sources[0]] * np.exp2(-slices / _SLICES)))
                self.starts[:, sources] += length
                length += len(tables[-1])
        self._table = np.concatenate(tables)

    def rest_above(self, amounts: Floats) -> Floats:
        """Of the claims that are not drawn, the sums of chance × Yʳ over those above an amount.

        The amounts are by period, source and history. The sums have r, from 0 to 3, in front.
        """
        sums, orders = np.empty((4, *amounts.shape)), np.arange(4).reshape(-1, 1, 1, 1)
        for first, sources in self._shapes:
            scales, drawn = self.scales[sources, None], self.shares[:, sources, None]
            own = first.moments_above(amounts[:, sources] / scales, drawn)
            sums[:, :, sources] = own * scales**orders
        return sums

    def draw(self, bits: Bits, starts: Indices) -> Floats:
        """A size for each claim, from the highest of its bits."""
        slices = (bits >> (64 - _BITS)).astype(np.int32).astype(np.float32)
        slices += 0.5
        slices *= 2.0**-_BITS
        np.log2(slices, out=slices)
        slices *= -_SLICES
        places = slices.astype(np.intp)
        places += starts
        return self._table.take(places)


def listed_sizes(severities: Iterable[Severity]) -> Iterator[ListedSizes]:
    """Each severity's sizes. Those with one smooth shape are listed once, and then scaled."""
    known: dict[Piece, tuple[ListedSizes, float]] = {}
    for severity in severities:
        piece, *others = severity.pieces
        if others or piece.form.family is Discrete:
            yield ListedSizes.of(severity)
            continue
        if (shape := replace(piece, scale=1.0)) not in known:
            known[shape] = ListedSizes.of(severity), piece.scale
        sizes, scale = known[shape]
        yield sizes.times(piece.scale / scale)
