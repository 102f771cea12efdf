"""An account: a steady income, and Poisson streams of payments. Every ruin method starts here.

A member alone, a pooled member and the fund are all accounts, in the Cramér–Lundberg model. With
income c, and payments Yₖ at rate λₖ, the methods need only

    π(x) = Σ λₖ E[(Yₖ - x)+], the stop-loss transform,    and the load ρ = π(0)/c.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pool_model.severity.base import Law, Piece, Severity, Tail, UnitSeverity
from pool_model.severity.bounded import Discrete, StepFunction
from pool_model.severity.layers import bend_of
from pool_model.support.arrays import Flags, Floats, Indices
from pool_model.support.clock import check_deadline

_MAX_MERGED = 20_000  # amounts of discrete streams that one account joins in a table
_BLOCK = 16_000  # values computed at once: few enough to stay in the processor's cache


class SeverityTable:
    """The pieces of a pool's severities as arrays, which all of its accounts share.

    `forms` lists the distinct distributions, and the public arrays have a column for each. The rows
    of `layer` are the deductible, the limit, and the stop-loss transform at the layer's top.
    """

    def __init__(self, severities: Sequence[Severity | list[Piece]]) -> None:
        self.forms: list[UnitSeverity] = []
        self.steps: dict[int, StepFunction] = {}
        self._numbers: dict[int, int] = {}
        self._batches: dict[Law, int] = {}
        self._figures, self._pieces, self._count = np.zeros((10, 0)), np.zeros((4, 0)), 0
        self._add(severities)

    def with_one_more(self, pieces: list[Piece]) -> SeverityTable:
        """A table with this severity after the others, which are not worked out again."""
        table = copy(self)
        vars(table).pop("tails", None)
        table.forms, table.steps = self.forms.copy(), self.steps.copy()
        table._numbers, table._batches = self._numbers.copy(), self._batches.copy()
        table._add([pieces])
        return table

    def number_of(self, form: UnitSeverity) -> int:
        return self._numbers[form.fingerprint]

    def _add(self, severities: Sequence[Severity | list[Piece]]) -> None:
        figures, pieces = [], []
        for owner, severity in enumerate(severities, self._count):
            for piece in severity.pieces if isinstance(severity, Severity) else severity:
                form = piece.form
                number = self._numbers.setdefault(form.fingerprint, len(self._numbers))
                pieces.append((number, owner, piece.scale, piece.weight))
                if number < len(self.forms):
                    continue
                self.forms.append(form)
                if listed := form.family is Discrete:
                    self.steps[number] = StepFunction.of(*form.parameters.reshape(2, -1))
                batch = self._batches.setdefault(form.family, len(self._batches))
                layer = form.deductible, form.limit, form.ends[1]
                sizes = form.mean, form.top, form.at_limit, form.above_zero
                figures.append((*sizes, *layer, batch, listed, bend_of(form)))
        self._count += len(severities)
        self._pieces = np.hstack([self._pieces, np.reshape(pieces, (-1, 4)).T])
        self._form, self._owner = self._pieces[:2].astype(np.intp)
        self._scale, self._weight = self._pieces[2:]

        self._figures = np.hstack([self._figures, np.reshape(figures, (-1, 10)).T])
        self.mean, self.top, self.at_limit, self.above_zero = self._figures[:4]
        self.layer = self._figures[4:7]
        self.batch, self.listed = self._figures[7].astype(np.intp), self._figures[8] > 0
        self.bend = self._figures[9]
        self.cut = (self.layer[0] > 0) | np.isfinite(self.layer[1])
        self.fingerprints = np.fromiter(self._numbers, np.int64)

    @cached_property
    def tails(self) -> Floats:
        """How each form falls off at large amounts, for the proofs.

        Each form's `Tail` as a column, counted from the deductible; unused if bounded.
        """
        tails = [form.family.tail(form.shape) or Tail(0.0) for form in self.forms]
        table = np.reshape(tails, (-1, len(Tail._fields))).T
        table[4] += self.layer[0] / table[5]
        return table

    def account(self, income: float, rates: Floats, factors: Floats) -> Account:
        """The account that pays factors[k] of each claim of severity k, at rates[k]."""
        rate, factor = rates[self._owner] * self._weight, factors[self._owner]
        kept = (rate > 0) & (factor > 0)
        # A tiny share stays a stream, because its tail still counts, but must not underflow.
        scale = np.maximum(factor * self._scale, 1e-100)[kept]
        form, rate = self._form[kept], rate[kept]
        order = np.lexsort((scale, form))
        form, rate, scale = form[order], rate[order], scale[order]
        new = np.ones(len(form), dtype=bool)
        new[1:] = (form[1:] != form[:-1]) | (scale[1:] > scale[:-1] * (1 + 1e-13))
        merged = np.bincount(np.cumsum(new) - 1, rate).astype(float)
        return Account(income, self, form[new], merged, scale[new])


class StreamBatch(NamedTuple):
    """An account's streams of one family, evaluated together. `layer` is None if none is cut."""

    family: Law
    rows: Flags
    shape: Floats
    rate: Floats
    scale: Floats
    layer: Floats | None

    def stop_loss(self, x: Floats) -> Floats:
        z = np.minimum(x / self.scale[:, None], 1e250)
        if self.layer is None:
            values = self.family.stop_loss(z, self.shape)
        else:
            deductible, limit, at_top = self.layer
            values = (self.family.stop_loss(z + deductible, self.shape) - at_top) * (z < limit)
        return np.asarray((self.rate * self.scale).dot(np.maximum(values, 0)))

    def survival(self, x: Floats) -> Floats:
        values = self.without_limits(x)
        if self.layer is not None:
            values *= x / self.scale[:, None] < self.layer[1]
        return np.asarray(self.rate.dot(values))

    def without_limits(self, x: Floats) -> Floats:
        """For each stream, the chance of a payment above x if it had no limit."""
        z = np.minimum(x / self.scale[:, None], 1e250)
        return self.family.survival(z if self.layer is None else z + self.layer[0], self.shape)


@dataclass(frozen=True, eq=False)
class Account:
    """An income c. Stream k pays scale[k] times a draw from table.forms[form[k]], at rate[k]."""

    income: float
    table: SeverityTable
    form: Indices
    rate: Floats
    scale: Floats

    @cached_property
    def stream_outgo(self) -> Floats:
        """What each stream costs in a period, on average."""
        return np.asarray(self.rate * self.scale * self.table.mean[self.form])

    @cached_property
    def outgo(self) -> float:
        """Expected payments in a period, π(0)."""
        return float(self.stream_outgo.sum())

    @property
    def load(self) -> float:
        """ρ: expected payments over income."""
        if not self.outgo:
            return 0.0
        return self.outgo / self.income if self.income else np.inf

    @cached_property
    def payment_rate(self) -> Floats:
        """How often each stream pays. A claim under a deductible or a retention is no payment."""
        return np.asarray(self.rate * self.table.above_zero[self.form])

    @cached_property
    def mean_payment(self) -> float:
        return self.outgo / float(self.payment_rate.sum()) if self.outgo else 1.0

    @cached_property
    def kinds(self) -> Indices:
        """Each stream's form, as a number that means the same in every table."""
        return np.asarray(self.table.fingerprints[self.form])

    @cached_property
    def key(self) -> bytes:
        """A fingerprint, by which one solution serves several accounts.

        Equal for accounts that differ only in their units of money and time.
        """
        unit, spare = self.mean_payment, [1 - self.load]
        numbers = np.concatenate([self.scale / unit, self.rate * (unit / self.income), spare])
        return self.kinds.tobytes() + np.asarray(np.log(numbers).round(12) + 0.0).tobytes()

    @property
    def max_payments(self) -> Floats:
        """The largest payment of each stream."""
        return np.asarray(self.scale * self.table.top[self.form])

    @property
    def bends(self) -> Floats:
        """For each stream, the payment at which a retention bends it, or 0."""
        return np.asarray(self.scale * self.table.bend[self.form])

    @property
    def forms(self) -> list[UnitSeverity]:
        return [self.table.forms[number] for number in self.form]

    def stop_loss(self, x: Floats) -> Floats:
        """π(x): expected payments in a period, counting only the part of each above x."""
        total = self._sum(StreamBatch.stop_loss, x)
        for steps, rate, scale in self._discrete_streams:
            check_deadline()
            total += rate * scale * steps.stop_loss(np.minimum(x, 1e150 * scale) / scale)
        return total

    def survival(self, x: Floats) -> Floats:
        """-π'(x): how many payments above x there are in a period."""
        total = self._sum(StreamBatch.survival, x)
        for steps, rate, scale in self._discrete_streams:
            check_deadline()
            total += rate * steps.survival(np.minimum(x, 1e150 * scale) / scale)
        return total

    def survival_without_limits(self, x: Floats) -> Floats:
        """A row for each stream that is not discrete: its part of `survival`, had it no limit."""
        found = np.zeros((len(self.rate), len(x)))
        with np.errstate(all="ignore"):
            for batch in self.batches:
                found[batch.rows] = batch.rate[:, None] * batch.without_limits(x)
        return found

    def stream_atoms(self) -> list[Floats]:
        """For each stream, two rows: the amounts that it pays exactly, and their rates."""
        found = []
        for form, rate, scale in zip(self.forms, self.rate, self.scale, strict=True):
            if form.family is Discrete:
                found.append(form.parameters.reshape(2, -1) * [[scale], [rate]])
            elif form.at_limit:
                found.append(np.array([[form.limit * scale], [form.at_limit * rate]]))
            else:
                found.append(np.zeros((2, 0)))
        return found

    def only(self, streams: Flags | Indices) -> Account:
        """The account with some of its streams."""
        form, rate, scale = self.form[streams], self.rate[streams], self.scale[streams]
        if streams.dtype == bool and len(form) == len(self.form):
            return self
        return Account(self.income, self.table, form, rate, scale)

    def in_units_of(self, unit: float) -> Account:
        """The same account with money counted in another unit."""
        return Account(self.income / unit, self.table, self.form, self.rate, self.scale / unit)

    def same_as(self, other: Account) -> bool:
        """Whether both pay the same streams, but for rounding."""
        mine, theirs = (np.argsort(each.kinds, kind="stable") for each in (self, other))
        if not np.array_equal(self.kinds[mine], other.kinds[theirs]):
            return False
        ratios = np.append(
            self.rate[mine] / other.rate[theirs], self.scale[mine] / other.scale[theirs]
        )
        return bool(np.all(np.abs(ratios - 1) < 1e-12))

    def _sum(self, term: Callable[[StreamBatch, Floats], Floats], x: Floats) -> Floats:
        total = np.zeros(len(x))
        with np.errstate(all="ignore"):
            for batch in self.batches:
                size = _BLOCK // len(batch.rate)
                for start in range(0, len(x), size):
                    check_deadline()
                    total[start : start + size] += term(batch, x[start : start + size])
        return total

    @cached_property
    def _discrete_streams(self) -> list[tuple[StepFunction, float, float]]:
        """The discrete streams with their rates and scales: as one table, unless it is long."""
        tables = self.table.steps
        streams = zip(self.form.tolist(), self.rate.tolist(), self.scale.tolist(), strict=True)
        found = [(tables[form], rate, scale) for form, rate, scale in streams if form in tables]
        if len(found) < 2 or sum(len(steps.knots) for steps, _, _ in found) > _MAX_MERGED:
            return found
        amounts = np.concatenate([steps.knots[1:] * scale for steps, _, scale in found])
        rates = np.concatenate([steps.weights * rate for steps, rate, _ in found])
        order = amounts.argsort()
        return [(StepFunction.of(amounts[order], rates[order]), 1.0, 1.0)]

    @cached_property
    def batches(self) -> list[StreamBatch]:
        """The streams that are not discrete, by family."""
        table, batches = self.table, []
        numbers = table.batch[self.form]
        for number in set(numbers.tolist()):
            rows = numbers == number
            form = self.form[rows]
            first = table.forms[form[0]]
            if first.family is Discrete:
                continue
            shape = first.parameters
            if form[0] != form[-1]:
                shape = np.array([table.forms[i].shape for i in form]).T[:, :, None]
            layer = table.layer[:, form, None] if table.cut[form].any() else None
            rate, scale = self.rate[rows], self.scale[rows]
            batches.append(StreamBatch(first.family, rows, shape, rate, scale, layer))
        return batches
