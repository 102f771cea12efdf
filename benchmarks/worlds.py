"""Made-up worlds whose truth is known: their records, and what they go on to pay.

Nothing here shares code with the product.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

HORIZON, INSTALMENTS, TRUE_HISTORIES = 5, 12, 20_000
HOUSEHOLDS, FIRST_YEAR = 1000, 2015


@dataclass(frozen=True)
class World:
    """`claims` are expected in all the `periods` seen, at today's size.

    `shape` is a cv, or a Pareto's shape. Prices rise by `inflation` a year. The scheme grew evenly
    from the share `start` of its size, and claims come in after `delay` months on average. The
    `ceiling` was fixed, and will rise with prices.
    """

    name: str
    rows: int
    claims: float
    family: str
    shape: float = 0
    swing: float = 0
    periods: int = 3
    inflation: float = 0
    start: float = 1
    delay: float = 0
    ceiling: float | None = None

    @property
    def rates(self):
        weights = np.linspace(1, 1 if self.rows > 5 else 2, self.rows)
        return weights / weights.sum() * self.claims / self.periods

    def sizes(self, rng, row, count):
        mean = 1000 * (1 if self.family == "constant" else 1 + row % 3 / 2)
        if self.family == "gamma":
            return mean * rng.gamma(self.shape**-2, self.shape**2, count)
        if self.family == "pareto":
            return mean * (self.shape - 1) * rng.pareto(self.shape, count)
        variance = np.log1p(self.shape**2)
        return mean * rng.lognormal(-variance / 2, variance**0.5, count)

    def years(self, rng, shape):
        return rng.gamma(self.swing**-2, self.swing**2, shape) if self.swing else np.ones(shape)

    @property
    def households(self):
        return np.round(HOUSEHOLDS * np.linspace(self.start, 1, self.periods)).astype(int)

    @property
    def known(self):
        """What its treasurer can tell a fit."""
        told = {"inflation": self.inflation or None, "ceiling": self.ceiling}
        told["membership"] = self.households.tolist() if self.start != 1 else None
        return told | {"reported": "Reported" if self.delay else None}

    def records(self, rng):
        """The claims that have come in by the end. Prices are 1 in the middle of the year after."""
        years = self.years(rng, self.periods) * self.households / HOUSEHOLDS
        counts = rng.poisson(np.outer(self.rates, years))
        row, year = np.unravel_index(
            np.repeat(np.arange(counts.size), counts.ravel()), counts.shape
        )
        sizes = np.concatenate([self.sizes(rng, at, n) for at, n in enumerate(counts.sum(axis=1))])
        time = year + rng.random(len(year))
        came = time + rng.exponential(self.delay / 12, len(year))
        sizes = sizes * (1 + self.inflation) ** (time - self.periods - 0.5)
        table = {
            "Member": [f"Group {at + 1}" for at in row],
            "Amount": sizes.round(2).clip(0.01, self.ceiling),
            "Date": _dates(time),
            "Reported": _dates(came),
        }
        return pd.DataFrame(table)[came < self.periods]

    def paid(self, rng):
        """By history, what has been paid by the end of each month."""
        paid = np.zeros((TRUE_HISTORIES, HORIZON * INSTALMENTS))
        for part in np.array_split(paid, 20):
            months = self.years(rng, (len(part), HORIZON)).repeat(INSTALMENTS, axis=1).ravel()
            for row, rate in enumerate(self.rates):
                month = np.repeat(np.arange(part.size), rng.poisson(months * rate / INSTALMENTS))
                sizes = self.sizes(rng, row, len(month)).clip(0, self.ceiling)
                part += np.bincount(month, sizes, part.size).reshape(part.shape)
        middles = (np.arange(paid.shape[1]) + 0.5) / INSTALMENTS - 0.5
        return (paid * (1 + self.inflation) ** middles).cumsum(axis=1)


def _dates(years):
    first = (FIRST_YEAR - 1970 + years.astype(int)).astype("datetime64[Y]").astype("datetime64[D]")
    return (first + (years % 1 * 365).astype(int)).astype(str)


STEADY = [
    World("3 rows, 42 lognormal claims", 3, 42, "lognormal", 1.5),
    World("3 rows, 230 lognormal claims", 3, 230, "lognormal", 1.5),
    World("12 rows, 5 gamma claims each", 12, 60, "gamma", 1.2),
    World("30 claims of a fixed benefit", 1, 30, "constant"),
    World("1,000 claims, swing 0.3, 5 years", 3, 1000, "gamma", 1.2, 0.3, 5),
    World("300 Pareto claims, shape 2.2", 3, 300, "pareto", 2.2),
    World("100 lognormal claims, cv 3", 2, 100, "lognormal", 3),
    World("1 row, 20 gamma claims", 1, 20, "gamma", 0.7),
    World("30 rows, 10 lognormal claims each", 30, 300, "lognormal", 1),
    World("300 claims, swing 0.2, 4 years", 4, 300, "lognormal", 1, 0.2, 4),
]
_PLAIN = {"family": "lognormal", "shape": 1}
DRIFTING = [
    World("Steady, 4 years", 3, 400, **_PLAIN, periods=4),
    World("Prices rise 10% a year", 3, 400, **_PLAIN, periods=4, inflation=0.1),
    World("Households grow from 40%", 3, 400, **_PLAIN, periods=4, start=0.4),
    World("Claims three months late, 2 years", 3, 300, **_PLAIN, periods=2, delay=3),
    World(
        "Prices 8%, from 70%, two months late", 3, 400, **_PLAIN, inflation=0.08, start=0.7, delay=2
    ),
    World("Prices 8%, and a ceiling", 3, 400, **_PLAIN, periods=4, inflation=0.08, ceiling=2500),
]
# Records that cannot show what matters.
ONE_YEAR = World("300 claims, swing 0.3, 1 year", 3, 300, "gamma", 1.2, 0.3, 1)
HEAVY_TAIL = World("100 Pareto claims, shape 1.5", 2, 100, "pareto", 1.5)
