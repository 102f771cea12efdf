"""The Laplace exponent κ of an account, which describes its gain in Seal's formula.

With c the income, and streams of payments Y that each have a rate λ,

    κ(s) = cs - Σ λ E[1 - exp(-sY)],    so that    E exp(s × (gain until t)) = exp(tκ(s)).

See Asmussen and Albrecher (2010), Ruin Probabilities. `PaymentTable` lists the payments as amounts
with rates: the atoms (fixed amounts) themselves, and the nodes of a Gauss rule for the others. An
FFT gives the transform of such a list.

This module also foresees ripples, the fine waves in ψ that a short Fourier series would miss.
"""

import math
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from pool_model.ruin.finite.series import DAMPING, jump_transform
from pool_model.ruin.payments import PaymentPoints, PaymentTable
from pool_model.scenario.account import Account
from pool_model.support.arrays import Complexes, Floats, Indices

SURE = 25.0  # a chance of exp(-this) is treated as zero
_LOWEST = -32  # the octave from which claims are tabulated at first
_MAX_FIXED, _MAX_ATOMS = 4096, 256
_UNSEEN = 2e-6  # the height of a ripple in ψ that may be left out
_FINEST_RIPPLE = 0.005  # mean payments; an income that nearly covers the claims hides finer ones


class BromwichLine(NamedTuple):
    """κ at s = (damping + 2πik) / period, for k = 0, 1, …: the terms of a Fourier series."""

    period: float
    s: Complexes
    kappa: Complexes


class Ripple(NamedTuple):
    """An oscillation that arises when the total paid stays close to multiples of `amount`.

    It peaks `frequency` times in a unit of time, and decays as exp(-decay × t). It is made by so
    many `claims`, and the total paid while it lasts has this `mean` and `variance`.
    """

    amount: float
    frequency: float
    decay: float
    claims: float
    mean: float
    variance: float


class LaplaceExponent:
    """κ for an account whose mean payment is 1, at one real s or along a line.

    A `level` stands for a Fourier series whose period is 2^level. An account is `losing` if its
    income is well below its expected payments.
    """

    def __init__(self, account: Account, payments: PaymentTable | None = None) -> None:
        self.payments = payments or PaymentTable(account, _LOWEST)
        self._amounts = self.payments.atoms
        self.account, self.income = account, account.income
        self.claim_rate = float(account.payment_rate.sum())
        self.losing = account.income < 0.8 * account.outgo
        self._values: dict[float, float] = {}
        self._lines: dict[tuple[int, int, float], BromwichLine] = {}

    def at(self, s: float) -> float:
        """κ at a real s above zero."""
        if s not in self._values:
            amounts, rates, beyond = self._claims(math.ceil(math.log2(16 / s)), 16)
            self._values[s] = float(self.income * s + rates @ np.expm1(-s * amounts) - beyond)
        return self._values[s]

    def sure_loss(self, times: tuple[float, ...], levels: range) -> tuple[float, int]:
        """A loss that is all but sure at all these times, and the level that proves it.

        It is the best of Chernoff's bounds, one at each level's damping. They rise to a single
        peak.
        """
        best = -math.inf, levels[0]
        for level in levels:
            s = DAMPING / 2.0**level
            if (bound := -(max(t * self.at(s) for t in times) + SURE) / s) < best[0]:
                break
            best = bound, level
        return best

    def line(self, level: int, terms: int, damping: float) -> BromwichLine:
        """κ at the first so many terms of the Fourier series whose period is 2^level."""
        period = 2.0**level
        s: Complexes = np.asarray((damping + 2j * np.pi * np.arange(terms)) / period, complex)
        amounts, rates, beyond = self._claims(level, terms)
        return BromwichLine(
            period, s, self.income * s - jump_transform(amounts, rates, period, s) - beyond
        )

    def spread_transform(self, line: BromwichLine) -> Complexes:
        """The part of cs - κ on a line that is due to claims other than atoms."""
        period, s, kappa = line
        if not self._amounts.size:
            return np.asarray(self.income * s - kappa)
        amounts, rates, beyond = self.payments.spread_points(8 * period / len(s), period)
        return np.asarray(jump_transform(amounts, rates, period, s) + beyond)

    def cached_line(self, level: int, terms: int, damping: float) -> BromwichLine:
        """The same as `line`, kept for callers that ask for it again."""
        if (key := (level, terms, damping)) not in self._lines:
            self._lines[key] = self.line(*key)
        return self._lines[key]

    @cached_property
    def fixed(self) -> Floats:
        """Two rows: the amounts that are paid exactly, ascending, and their rates."""
        return most_frequent(self._amounts, _MAX_FIXED)

    @cached_property
    def atoms(self) -> Floats:
        """The few hundred most frequent amounts of `fixed`, whose kinks are worth following."""
        return most_frequent(self.fixed, _MAX_ATOMS)

    @cached_property
    def other_rate(self) -> float:
        """The rate of claims that are not among the atoms."""
        return max(self.claim_rate - float(self.atoms[1].sum()), 0.0)

    @cached_property
    def measures(self) -> list[float]:
        """The greatest common divisor of the costliest atom, of the two costliest, and so on."""
        fixed, often = self.atoms
        return list(accumulate(fixed[np.argsort(-often * fixed)[:8]].tolist(), _common_measure))

    @cached_property
    def ripples(self) -> list[Ripple]:
        """The ripples that last long enough to matter."""
        account, (fixed, often) = self.account, self.atoms
        tried = [
            float(account.stream_outgo[stream] / account.payment_rate[stream])
            for stream in np.argsort(-account.stream_outgo)[:4]
            if account.payment_rate[stream]
            > (0.3 if account.table.forms[account.form[stream]].narrow else 10)
        ]
        measures = self.measures
        if self.income < account.outgo / 20:
            # With so little income to smooth it, even a few claims make a ripple.
            tried = [amount for amount in measures if amount > 0.02][-1:] + tried
        if often.sum() > 10:
            tried += measures
        if self.losing:
            # Other claims may wipe out a ripple and leave its overtones.
            tried += [amount / part for part in (2, 3, 4) for amount in tried]
        ripples = []
        for amount in dict.fromkeys(tried):
            if amount < _FINEST_RIPPLE and not self.losing:
                continue
            if often @ (1 - np.cos(2 * np.pi * fixed / amount)) > max(7, self.claim_rate / 10):
                continue
            largest = fixed.max(initial=amount)
            amounts, rates, beyond = self._claims(math.ceil(math.log2(largest)) + 2, 256)
            angles = 2 * np.pi * amounts / amount
            decay = float(rates @ (1 - np.cos(angles)) + beyond)
            if decay < max(7, rates[angles > np.pi].sum() / 10):
                frequency = self.income / amount - rates @ np.sin(angles) / (2 * np.pi)
                claims, costs = rates[angles > np.pi].sum(), rates * np.cos(angles) * amounts
                spread = max(float(costs @ amounts), amount**2)
                ripples.append(Ripple(amount, float(frequency), decay, claims, costs.sum(), spread))
        return ripples

    def least_terms(self, period: float, most: int, reserve: float | None = None) -> int:
        """The series length that resolves a lasting ripple, which a shorter one would miss.

        With a `reserve`, only a ripple that may show in ψ from there on counts.
        """
        lasting = [
            ripple.amount
            for ripple in self.ripples
            if ripple.decay < 7 and (reserve is None or self._height(ripple, reserve) > _UNSEEN)
        ]
        needed = [4 * period / amount for amount in lasting[: None if self.losing else 1]]
        return 1 << math.ceil(math.log2(max([1, *(terms for terms in needed if terms <= most)])))

    def _height(self, ripple: Ripple, reserve: float) -> float:
        """Roughly how high a ripple is in ψ at this reserve.

        That is the chance of one total there, by Bernstein's bound, less what the income smooths.
        """
        above = max(reserve + self.income - ripple.mean, 0)
        largest = self.atoms[0].max(initial=ripple.amount)
        rarity = above**2 / (2 * ripple.variance + above * largest) + ripple.decay
        rough = min(ripple.claims / max(8 * ripple.frequency, 1e-9), 1)
        return float(rough * ripple.amount / math.sqrt(ripple.variance) * math.exp(-rarity) / 2)

    def _claims(self, level: int, terms: int) -> PaymentPoints:
        """Amounts up to twice the period with their rates, and the rate of larger claims."""
        period = 2.0**level
        amounts, rates, beyond = self.payments.spread_points(8 * period / terms, period)
        (fixed, often), near = self._amounts, self._amounts[0].searchsorted(2 * period)
        beyond += float(often[near:].sum())
        return PaymentPoints(
            np.concatenate([amounts, fixed[:near]]),
            np.concatenate([rates, often[:near]]),
            beyond,
        )


class ResidualExponent(LaplaceExponent):
    """κ for the rest of an account, once the claims that make steps in ψ are taken out.

    Those are its fixed amounts from the `least` on, and its `narrow` streams of nearly one amount.
    """

    def __init__(self, whole: LaplaceExponent, least: float, narrow: Indices) -> None:
        account = whole.account.only(~np.isin(np.arange(len(whole.account.rate)), narrow))
        payments = PaymentTable(account, _LOWEST) if len(narrow) else whole.payments
        kept = [own[0].max(initial=0) < least for own in account.stream_atoms()]
        super().__init__(account.only(np.array(kept, dtype=bool)), payments)
        listed = whole.fixed[0] >= least
        self._amounts = self._amounts[:, ~np.isin(self._amounts[0], whole.fixed[0, listed])]
        self.claim_rate = max(float(account.payment_rate.sum() - whole.fixed[1, listed].sum()), 0.0)
        self.fixed = whole.fixed[:, ~listed]


def most_frequent(rows: Floats, count: int) -> Floats:
    """Of a row of amounts and a row of rates, the `count` columns with the highest rates."""
    if rows.shape[1] <= count:
        return rows
    return rows[:, np.sort(np.argpartition(-rows[1], count)[:count])]


def _common_measure(first: float, second: float) -> float:
    """The largest amount that goes into both, but for rounding, by Euclid's algorithm."""
    least = 1e-6 * min(first, second)
    while second > least:
        first, second = second, abs(math.remainder(first, second))
    return first
