"""Risks within a horizon from sources that share nothing with the product's method."""

import numpy as np
from scipy import integrate, interpolate, special, stats

from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate


def scenario_of(*members, **settings):
    """Members are (claim rate, severity, other fields)."""
    rows = [
        {"name": f"M{i}", "claim_rate": rate, "severity": severity, "reserve": 1} | other
        for i, (rate, severity, other) in enumerate(members)
    ]
    rules = [{"name": "Shared", "kind": "mean_proportional"}]
    base = {"format_version": 1, "loading": 0.4, "members": rows, "rules": rules}
    return validate(base | settings)


def account_of(rate, severity, income):
    return Pool(scenario_of((rate, severity, {"contribution": income}))).alone(0)


def fund_of(income, *streams):
    """One account that pays them all. Streams are (claim rate, severity)."""
    members = [(*stream, {"contribution": income / len(streams)}) for stream in streams]
    return Pool(scenario_of(*members)).fund()


def assert_covered(found, truth, slack=0.0):
    risk, error = found
    assert np.all(np.abs(risk - truth) <= np.minimum(error, 1e-4) + slack)


def unit_claims(rate, income, reserve, horizon):
    """Every claim is 1. The count must stay below k until the account has earned its kth unit."""
    top = int(np.floor(reserve + income * horizon + 1e-12))
    alive, now = np.eye(1, top + 1)[0], 0.0
    for allowed in range(int(np.floor(reserve + 1e-12)), top + 1):
        until = min((allowed + 1 - reserve) / income, horizon) if income else horizon
        arrivals = stats.poisson.pmf(np.arange(allowed + 1), rate * max(until - now, 0))
        alive, now = np.convolve(alive, arrivals)[: allowed + 1], until
    return 1 - alive.sum()


def whole_claims(rates, income, reserves):
    """Claims of 1, 2, 3... at these rates, within one period, by a recursion backwards in time.

    The reserves are whole numbers. Each step lasts until one more unit is earned.
    """
    steps = int(income)
    size = int(max(reserves)) + steps + 1

    def totals(time):
        waves = np.fft.rfft(np.append(-sum(rates), rates), 8 * size)
        return np.fft.irfft(np.exp(time * waves))[:size]

    alive, step = totals(1 - steps / (income or 1)).cumsum(), totals(1 / income if steps else 0)
    for _ in range(steps):
        alive = np.convolve(alive[1:], step)[: len(alive) - 1]
    return 1 - alive[reserves]


def exponential_claims(rate, income, reserve, horizon):
    """Claims of mean 1, by the classical integral over half a circle."""
    load, time = rate / income, horizon * income
    root = np.sqrt(load)

    def term(angle):
        turn, cosine = reserve * root * np.sin(angle), np.cos(angle)
        size = (1 - root) ** 2 + 4 * root * np.sin(angle / 2) ** 2
        height = load * np.exp(-time * size + reserve * (root * cosine - 1))
        return height * (np.cos(turn) - np.cos(turn + 2 * angle)) / size

    ever = load * np.exp(-(1 - load) * reserve) if load < 1 else 1
    bends = np.geomspace(1e-6, 3, 30)
    return ever - integrate.quad(term, 0, np.pi, points=bends, limit=500)[0] / np.pi


def brownian(drift, variance, reserve, horizon):
    """The limit of very many small claims. `drift` is claims less income."""
    spread, mean = np.sqrt(variance * horizon), drift * horizon
    mirrored = 2 * drift * reserve / variance + stats.norm.logsf((reserve + mean) / spread)
    return stats.norm.sf((reserve - mean) / spread) + np.exp(mirrored)


def gamma_claims(rate, mean, cv, income, reserve, units=0):
    """Within one period, by Takács's and Seal's formulas with sums over the number of claims.

    Claims of exactly 1 come besides, at the rate `units`.
    """
    shape, scale = cv**-2, mean * cv**2

    def likely(most):
        return np.arange(stats.poisson.isf(1e-10, most) + 1 if most else 1)

    ones, counts = likely(units)[:, None], likely(rate)[1:]

    def over(time, of_gamma, of_none):
        """A mean over both numbers of claims, of values with some gamma claims and with none."""
        mixed = of_gamma @ poisson(counts, rate * time) + np.exp(-rate * time) * of_none[:, 0]
        return poisson(ones[:, 0], units * time) @ mixed

    def lasting(time):
        left = np.maximum(income * time - ones, 0)
        below, biased = (special.gammainc(counts * shape + k, left / scale) for k in (0, 1))
        return over(time, left * below - counts * mean * biased, left) / (income * time)

    def recovering(time):
        left = reserve + income * time - ones
        density = stats.gamma.pdf(left, counts * shape, scale=scale)
        return income * over(time, density, 0 * left) * lasting(1 - time)

    left = reserve + income - ones
    risk = 1 - over(1, special.gammainc(counts * shape, np.maximum(left, 0) / scale), left >= 0)
    if not income:
        return risk
    exactly = {n: (n - reserve) / income for n in ones[:, 0] if reserve < n < reserve + income}
    for number, time in exactly.items():
        risk += poisson(number, units * time) * np.exp(-rate * time) * lasting(1 - time)
    bends = [*exactly.values(), *(1 - np.arange(1, income) / income), 0.9, 0.99]
    return risk + integrate.quad(recovering, 0, 1, points=bends, epsabs=1e-6, limit=200)[0]


def poisson(counts, mean):
    return np.exp(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1))


def narrow_claims(rate, half_width, parts, income, reserve, units=0):
    """Within one period, by Seal's formula. A claim is 1 plus the mean of `parts` uniform draws.

    Their sums have B-splines for densities. Claims of 0.7 come besides, at the rate `units`.
    """
    nodes, weights = np.polynomial.legendre.leggauss(12)
    sums = []
    for count in range(int(stats.poisson.isf(1e-9, rate)) + 1):
        even = count * np.linspace(-1, 1, count * parts + 1)
        knots, spline = half_width * even, count and interpolate.BSpline.basis_element(even, False)
        for fixed in range(int(stats.poisson.isf(1e-9, units)) + 1 if units else 1):
            sums.append((count, fixed, count + 0.7 * fixed, knots, spline))

    def chance(count, fixed, time):
        return poisson(count, rate * time) * poisson(fixed, units * time)

    def below(count, spline, x, order):
        """The scatter's density at x, integrated so many times."""
        if not count:
            return (x >= 0) * x ** (order - 1)
        inside = np.clip(x / half_width, -count, count * (1 - 1e-15))
        curve = spline.antiderivative(order) if order else spline
        start = spline.antiderivative(1)(-count)
        values = curve(inside) - (curve(-count) if order else 0)
        values = values - start * (inside + count) * (order == 2)
        past = np.maximum(x - count * half_width, 0) * (order == 2)
        return values * parts / 2 * half_width ** (order - 1) + past

    def lasting(time):
        time = np.maximum(time, 1e-300)
        return sum(
            chance(count, fixed, time) * below(count, spline, income * time - total, 2)
            for count, fixed, total, knots, spline in sums
            if total + knots[0] < income
        ) / (income * time)

    risk = 1.0
    for count, fixed, total, knots, spline in sums:
        risk -= chance(count, fixed, 1) * below(count, spline, reserve + income - total, 1)
        if not income or total + knots[-1] <= reserve or total + knots[0] >= reserve + income:
            continue
        edges = np.unique(np.clip((total + knots - reserve) / income, 0, 1))
        if count:
            times = (edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2).ravel()
            mass = income * np.outer(np.diff(edges), weights / 2).ravel()
            mass *= below(count, spline, reserve + income * times - total, 0)
        else:
            times, mass = edges, 1
        risk += np.sum(mass * chance(count, fixed, times) * lasting(1 - times))
    return risk
