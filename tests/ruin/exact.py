"""ψ in many digits, by methods that share nothing with the model's."""

import mpmath as mp
import numpy as np


def constant_claims(load, reserves):
    """Erlang's series for claims of exactly 1."""

    def ruin(u):
        with mp.workdps(30 + int(u)):
            rho, u = mp.mpf(load), mp.mpf(u)
            terms = (
                (rho * (k - u)) ** k / mp.factorial(k) * mp.exp(rho * (u - k))
                for k in range(int(u) + 1)
            )
            return float(1 - (1 - rho) * mp.fsum(terms))

    return np.array([ruin(float(u)) for u in reserves])


def gamma(mean, cv=1):
    """E[exp(-sY)], as the transforms below are too."""
    return lambda s: (1 + s * mean * mp.mpf(cv) ** 2) ** -(mp.mpf(cv) ** -2)


def pareto(mean, shape):
    shape = mp.mpf(shape)
    theta = mean * (shape - 1)
    return lambda s: shape * mp.exp(s * theta) * mp.expint(shape + 1, s * theta)


def constant(amount):
    """For `by_inversion` this is exact only many amounts away from zero and from each kink."""
    return lambda s: mp.exp(-s * amount)


def by_inversion(streams, loading, reserves, capped=None):
    """Talbot's inversion of the transform of 1 - ψ. A stream is (rate, mean, transform).

    `capped` is (rate, mean, limit): exponential claims with a limit, or constant ones if the mean
    is None. Its delay is expanded as a series, of which each term is inverted by itself.
    """
    with mp.workdps(35):
        rate, mean, limit = (mp.mpf(x) if x else 0 for x in capped or (0, None, 0))
        decay = 1 / mean if mean else 0
        paid = rate * (-mean * mp.expm1(-limit / mean) if mean else limit)
        others = mp.fsum(mp.mpf(r) * m for r, m, _ in streams)
        income = (1 + mp.mpf(loading)) * (others + paid)
        shift = rate / (income - others)  # no pole lies to the right of this

        def term(s, power):
            exponent = income * s - mp.fsum(r * (1 - f(s)) for r, _, f in streams)
            cut = rate * s / (s + decay)
            return (-cut * mp.exp(-decay * limit)) ** power / (exponent - cut) ** (power + 1)

        def ruin(u):
            total = 0
            for power in range(int(mp.ceil(u / limit)) if limit else 1):
                t = u - power * limit
                part = mp.invertlaplace(lambda s, n=power: term(s + shift, n), t, method="talbot")
                total += mp.exp(shift * t) * part
            return float(1 - (income - others - paid) * total)

        return np.array([ruin(mp.mpf(float(u))) for u in reserves])
