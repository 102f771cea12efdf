"""The adjustment coefficient R, which bounds the risk of ruin at a reserve u by exp(-Ru).

With c the income, and streams of payments Y that each have a rate λ, R is the positive root of

    Σ λ (E[exp(RY)] - 1) = cR.

This is Lundberg's bound: see Asmussen and Albrecher (2010), Ruin Probabilities. R exists only where
every tail falls at least exponentially. Gamma claims have a formula for the expectation; the others
use Gauss–Legendre quadrature. A payment that bends at a retention d is a part K up to d and a part
X on top of that, so E[exp(R(K + X))] - 1 = E[exp(RK)] - 1 + exp(Rd) (E[exp(RX)] - 1).
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.optimize import brentq
from scipy.special import gammaincc

from pool_model.ruin import CERTAIN_LOAD
from pool_model.scenario.account import Account
from pool_model.severity.base import Piece, UnitSeverity
from pool_model.severity.bounded import Discrete
from pool_model.severity.layers import unbent
from pool_model.severity.unbounded import Gamma
from pool_model.support.arrays import Floats

_NODES, _WEIGHTS = legendre.leggauss(8)
_EVEN, _POWERS = np.linspace(0, 1, 17), np.linspace(0, 1, 16)
_LOG_STEPS = np.concatenate([-np.geomspace(40, 0.002, 40), [0], np.geomspace(0.002, 7, 30)])


def has_heavy_tail(account: Account) -> bool:
    """Whether some payment has no finite exponential moment."""
    power = account.table.tails[3, account.form]
    return bool((np.isinf(account.max_payments) & (power < 1)).any())


class _Quadrature(NamedTuple):
    """Points from which E[exp(r × payment)] can be summed for any r, over some streams."""

    amounts: Floats
    rates: Floats  # of payments of exactly that amount
    weights: Floats  # of that amount x in ∫ exp(rx) P(payment > x) dx, for the other payments


class Lundberg:
    """Finds R for the accounts of one pool, which share each form's quadrature."""

    def __init__(self) -> None:
        self._rules: dict[int, Floats] = {}
        self._roots: dict[bytes, float | None] = {}

    def coefficient(self, account: Account) -> float | None:
        """R in 1/money. None without claims, with certain ruin, or with a heavy tail."""
        if not 0 < account.load < CERTAIN_LOAD or has_heavy_tail(account):
            return None
        unit = account.mean_payment
        if account.key not in self._roots:
            self._roots[account.key] = self._root(account.in_units_of(unit))
        root = self._roots[account.key]
        return root and root / unit

    def _root(self, account: Account) -> float | None:
        """R for an account whose mean payment is 1, or None if it is too extreme for a float."""
        account, start = _straightened(account)
        exact = np.array([f.family is Gamma and math.isinf(f.limit) for f in account.forms])
        gammas, others = account.only(exact), account.only(~exact)
        k = np.array([form.shape[0] ** -2 for form in gammas.forms])
        cut = k * gammas.table.layer[0, gammas.form]
        amount, chance, layer = self._terms(others, start[~exact])
        # The exact mean, because a thin loading would magnify the error of its quadrature.
        base = max(others.outgo - float(amount @ chance), 0)

        @cache
        def excess(r: float) -> float:
            """ln of the equation's left side over its right. It is nearly linear in r."""
            with np.errstate(all="ignore"):
                grown = np.expm1(np.minimum(r * amount, 700))
                total = grown @ chance + r * (grown @ layer + base)
                if len(k):
                    rates = gammas.rate * np.exp(r * start[exact])
                    total += rates @ _gamma_growth(r * gammas.scale / k, k, cut)
                # An infinite moment counts as a finite excess.
                return float(np.fmin(np.log(total / (r * account.income)), 50))

        # Two terms of the series give a root that is too high, and near on a thin loading.
        square = amount @ (amount * chance + 2 * layer) + gammas.stream_outgo @ gammas.scale
        high = float(np.clip(2 * (account.income - account.outgo) / square, 1e-240, 1e240))
        low = high / 2
        while excess(low) >= 0:
            low, high = low / 8, low
            if low < 1e-250:
                return None
        while excess(high) < 0:
            low, high = high, 8 * high
            if high > 1e250:
                return None
        return float(brentq(excess, low, high, xtol=1e-300, rtol=1e-13, maxiter=500))

    def _terms(self, account: Account, start: Floats) -> _Quadrature:
        """The quadratures of all the account's streams, joined. Each lies on top of its `start`."""
        for form in account.forms:
            if form.fingerprint not in self._rules:
                self._rules[form.fingerprint] = _quadrature(form)
        rules = [self._rules[form.fingerprint] for form in account.forms]
        factors = np.array([account.scale, account.rate, account.rate * account.scale, start])
        factors = factors.repeat([rule.shape[1] for rule in rules], axis=1) if rules else factors
        amounts, rates, weights = np.concatenate([np.zeros((3, 0)), *rules], axis=1) * factors[:3]
        return _Quadrature(amounts + factors[3], rates, weights)


def _straightened(account: Account) -> tuple[Account, Floats]:
    """The account with each bent stream as two plain ones, and the amount that each starts from."""
    plain = account.only(account.bends == 0)
    bent, streams = account.only(account.bends > 0), []
    for form, rate, scale in zip(bent.forms, bent.rate, bent.scale, strict=True):
        kept, above, slope = unbent(form)
        streams += [(kept, rate, scale, 0), (above, rate, scale * slope, scale * kept.limit)]
    if not streams:
        return account, np.zeros(len(account.form))
    table = account.table.with_one_more([Piece(form, 1) for form, *_ in streams])
    more = np.array([(table.number_of(form), *figures) for form, *figures in streams]).T
    columns = np.hstack([[plain.form, plain.rate, plain.scale, 0 * plain.rate], more])
    number, rate, scale, start = columns[:, columns[0].argsort()]
    return Account(account.income, table, number.astype(np.intp), rate, scale), start


def _gamma_growth(s: Floats, k: Floats, cut: Floats) -> Floats:
    """E[exp(s (G - cut)+)] - 1 for a gamma G with shape k and scale 1."""
    above, tilted = gammaincc(k, cut), gammaincc(k, cut * (1 - s))
    return np.asarray(above * np.expm1(-s * cut - k * np.log1p(-s) + np.log(tilted / above)))


def _quadrature(form: UnitSeverity) -> Floats:
    """The fields of a `_Quadrature` as rows, for one distribution at a rate and a scale of 1."""
    if form.family is Discrete:
        values, shares = form.parameters.reshape(2, -1)
        return np.array([values, shares, 0 * shares])
    with np.errstate(all="ignore"):
        # Panels crowd round the mean and round zero, where a survival function turns fastest.
        marks = np.append(np.exp(_LOG_STEPS), form.family.corners(form.shape))
        ended = marks[form.family.survival(marks, form.parameters) == 0]
        top = min(form.top, ended.min(initial=np.inf) - form.deductible)
        if math.isinf(top):
            top = float(marks.max())
        marks = np.concatenate([marks - form.deductible, top * _EVEN, top**_POWERS])
        edges = np.unique(np.clip(marks, 0, top))
        half = np.diff(edges)[:, None] / 2
        x = (edges[:-1, None] + half * (_NODES + 1)).ravel()
        survival = form.family.survival(x + form.deductible, form.parameters)
    return np.array([x, 0 * x, (half * _WEIGHTS).ravel() * survival])
