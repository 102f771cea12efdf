"""The account: an income, and streams of claims to pay. All ruin methods start from here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pool_model.arrays import Flags, Floats, Indices
from pool_model.severity.base import Family, Form, Severity

_BLOCK = 200_000  # values computed at once, which bounds memory


class Catalogue:
    """The pieces of some severities as arrays, so that one call serves a whole family."""

    def __init__(self, severities: Sequence[Severity]) -> None:
        pieces = [(i, piece) for i, severity in enumerate(severities) for piece in severity.pieces]
        numbers: dict[Form, int] = {}
        self._form = np.array([numbers.setdefault(p.form, len(numbers)) for _, p in pieces])
        self._owner = np.array([owner for owner, _ in pieces])
        self._scale, self._weight = np.array([(p.scale, p.weight) for _, p in pieces]).T

        self.forms = list(numbers)
        self.mean, self.top = np.array([(form.mean, form.top) for form in self.forms]).T
        self.layer = np.array([(f.deductible, f.limit, f.ends[1]) for f in self.forms]).T
        batches: dict[object, int] = {}
        keys = [f.family if f.family.stacks else i for i, f in enumerate(self.forms)]
        self.batch = np.array([batches.setdefault(key, len(batches)) for key in keys])

    def account(self, income: float, rates: Floats, factors: Floats) -> "Account":
        """The account that pays factors[k] of each claim of severity k, at rates[k]."""
        rate, factor = rates[self._owner] * self._weight, factors[self._owner]
        kept = (rate > 0) & (factor > 0)
        # A vanishing share stays a stream, for its tail still counts, but must not underflow.
        scale = np.maximum(factor * self._scale, 1e-100)[kept]
        form, rate = self._form[kept], rate[kept]
        order = np.lexsort((scale, form))
        form, rate, scale = form[order], rate[order], scale[order]
        new = np.ones(len(form), dtype=bool)
        new[1:] = (form[1:] != form[:-1]) | (scale[1:] > scale[:-1] * (1 + 1e-13))
        merged = np.bincount(np.cumsum(new) - 1, rate).astype(float)
        return Account(income, self, form[new], merged, scale[new])


@dataclass(frozen=True)
class _Batch:
    """Streams of one family, as columns."""

    family: type[Family]
    shape: Floats
    rate: Floats
    scale: Floats
    layer: Floats

    def stop_loss(self, x: Floats) -> Floats:
        deductible, limit, beyond = self.layer
        z = np.minimum(x / self.scale[:, None], 1e250)
        values = self.family.stop_loss(z + deductible, self.shape) - beyond
        return np.asarray((self.rate * self.scale) @ (np.maximum(values, 0) * (z < limit)))

    def survival(self, x: Floats) -> Floats:
        deductible, limit, _ = self.layer
        z = np.minimum(x / self.scale[:, None], 1e250)
        values = self.family.survival(z + deductible, self.shape)
        return np.asarray(self.rate @ (values * (z < limit)))


@dataclass(frozen=True, eq=False)
class Account:
    """An income c. Stream k pays scale[k] times a draw from its form, at rate[k]."""

    income: float
    catalogue: Catalogue
    form: Indices
    rate: Floats
    scale: Floats

    @cached_property
    def outgoings(self) -> Floats:
        """What each stream costs in a period, on average."""
        return np.asarray(self.rate * self.scale * self.catalogue.mean[self.form])

    @cached_property
    def outgo(self) -> float:
        """Expected payments in a period, π(0)."""
        return float(self.outgoings.sum())

    @property
    def load(self) -> float:
        """ρ: expected payments over income."""
        if not self.outgo:
            return 0.0
        return self.outgo / self.income if self.income else np.inf

    @property
    def mean_payment(self) -> float:
        return self.outgo / float(self.rate.sum()) if self.outgo else 1.0

    @property
    def tops(self) -> Floats:
        """The largest payment of each stream."""
        return np.asarray(self.scale * self.catalogue.top[self.form])

    @property
    def forms(self) -> list[Form]:
        return [self.catalogue.forms[number] for number in self.form]

    def stop_loss(self, x: Floats) -> Floats:
        """π(x): expected payments in a period, counting only the part of each above x."""
        with np.errstate(all="ignore"):
            return self._joined(x, [[b.stop_loss(p) for b in self._batches] for p in self._cut(x)])

    def survival(self, x: Floats) -> Floats:
        """-π'(x): how many payments above x there are in a period."""
        with np.errstate(all="ignore"):
            return self._joined(x, [[b.survival(p) for b in self._batches] for p in self._cut(x)])

    def only(self, streams: Flags | Indices) -> "Account":
        """The account with some of its streams."""
        form, rate, scale = self.form[streams], self.rate[streams], self.scale[streams]
        return replace(self, form=form, rate=rate, scale=scale)

    def in_units_of(self, unit: float) -> "Account":
        """The same account with money counted in another unit."""
        return replace(self, income=self.income / unit, scale=self.scale / unit)

    def same_as(self, other: "Account") -> bool:
        """Whether both pay the same streams, but for rounding."""
        if not np.array_equal(self.form, other.form):
            return False
        ratios = np.append(self.rate / other.rate, self.scale / other.scale)
        return bool(np.all(np.abs(ratios - 1) < 1e-12))

    def _cut(self, x: Floats) -> Iterator[Floats]:
        size = _BLOCK // max(len(self.rate), 1)
        return (x[start : start + size] for start in range(0, len(x), size))

    @staticmethod
    def _joined(x: Floats, blocks: list[list[Floats]]) -> Floats:
        if not blocks or not blocks[0]:
            return np.zeros(len(x))
        return np.concatenate([sum(parts[1:], parts[0]) for parts in blocks])

    @cached_property
    def _batches(self) -> list[_Batch]:
        catalogue, batches = self.catalogue, []
        numbers = catalogue.batch[self.form]
        for number in set(numbers.tolist()):
            rows = numbers == number
            form = self.form[rows]
            first = catalogue.forms[form[0]]
            shape = first.parameters
            if form[0] != form[-1]:
                shape = np.array([catalogue.forms[i].shape for i in form]).T[:, :, None]
            layer = catalogue.layer[:, form, None]
            batches.append(_Batch(first.family, shape, self.rate[rows], self.scale[rows], layer))
        return batches
