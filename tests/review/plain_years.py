"""Years drawn claim by claim from a pool's own law, with none of the product's samplers."""

import numpy as np

from pool_model.review.expected import Expectation, Gap, usual_ranges
from tests.pools.simulated import member, scenario


def lognormal(mean, cv, **more):
    return {"family": "lognormal", "mean": mean, "cv": cv} | more


def rows(size, count, **more):
    usual = {"count": count, "claim_rate": 0.3, "severity": lognormal(100, 1.5)}
    return [member(**usual | more) for _ in range(size)]


def world(*members, **settings):
    return scenario(*members, format_version=3, **settings)


SHOCK = {"rate": 0.2, "severity": {"family": "exponential", "mean": 1}}
WORLDS = {
    "Three rows, exact figures": world(*rows(3, 100)),
    "Three rows, a dozen claims": world(*rows(3, 13)),
    "Fixed benefits": world(*rows(4, 200, severity={"family": "constant", "mean": 5000})),
    "Heavy tail": world(*rows(5, 300, severity=lognormal(100, 5))),
    "Deductible and ceiling": world(
        *rows(5, 80, severity=lognormal(99, 2, deductible=30, limit=300))
    ),
    "Guessed rates, and a swing": world(*rows(8, 400), guess_error=0.2, period_swing=0.15),
    "Common shocks": world(*rows(3, 100, shock_exposure=60), common_shock=SHOCK),
    "200 rows": world(*rows(200, 30)),
}


def plain_years(rng, pool, years):
    """Numbers and amounts, by row and year."""

    def factor(cv):
        return rng.gamma(cv**-2, cv**2, years) if cv else np.ones(years)

    guess = factor(pool.guess_error)
    rate, numbers, amounts = guess * factor(pool.period_swing), [], []
    shocks = rng.poisson(guess * (pool.common_shock.rate if pool.common_shock else 0))
    struck = rng.gamma(shocks)
    for row in pool.members:
        law, counts = row.severity, rng.poisson(row.count * row.claim_rate * rate)
        spread = np.log1p(getattr(law, "cv", 0) ** 2)
        sizes = law.mean * rng.lognormal(-spread / 2, spread**0.5, counts.sum())
        sizes = np.clip(sizes - law.deductible, 0, law.limit)
        year = np.repeat(np.arange(years), counts)
        numbers.append(np.bincount(year, sizes > 0, years) + row.count * shocks)
        amounts.append(np.bincount(year, sizes, years) + row.count * row.shock_exposure * struck)
    return np.array(numbers), np.array(amounts)


def alarms(pool, numbers, amounts):
    """The parts of these years in which the fund is found unusual, and in which some member is."""

    def unusual(actual, draws):
        gaps = (Gap.of(0, 0, *ends) for ends in zip(*usual_ranges(draws), strict=True))
        rows = zip(gaps, actual.tolist(), strict=True)
        return np.any([[gap._replace(actual=x).side for x in row] for gap, row in rows], axis=0)

    both = list(zip((numbers, amounts), Expectation(pool, 1).draws(), strict=True))
    fund = [unusual(*(each.sum(axis=0, keepdims=True) for each in pair)) for pair in both]
    return np.any(fund, axis=0).mean(), np.any([unusual(*pair) for pair in both], axis=0).mean()
