"""Made-up lists of claims, with every drift under the test's control."""

from pathlib import Path

import numpy as np
import pandas as pd

DRIFT = Path(__file__).parent / "drift"


def dates(years):
    """Years since the start of 2020, as days."""
    whole = np.floor(years).astype(int)
    first = (whole + 50).astype("datetime64[Y]").astype("datetime64[D]")
    return (first + ((years - whole) * 365).astype(int)).astype(str)


def records(seed, a_year, mean=1000, cv=1.0, inflation=0.0, delay=0.0, names="AB", first=0):
    """Lognormal claims, `a_year` in each year from 2020 + `first`, closed at the end of the last.

    `mean` is at the prices of the middle of the year after. `delay` is the mean, in years.
    """
    rng = np.random.default_rng(seed)
    time = first + np.repeat(np.arange(len(a_year)), rng.poisson(a_year))
    time = np.sort(time + rng.random(len(time)))
    end, variance = first + len(a_year), np.log1p(cv**2)
    amount = mean * rng.lognormal(-variance / 2, variance**0.5, len(time))
    came = time + rng.exponential(delay, len(time))
    table = {
        "Member": rng.choice(list(names), len(time)),
        "Amount": (amount * (1 + inflation) ** (time - end - 0.5)).round(2),
        "Date": dates(time),
    }
    return pd.DataFrame(table | ({"Date reported": dates(came)} if delay else {}))[came < end]


def number(pool):
    return sum(m.count * m.claim_rate for m in pool.members)


def money(pool):
    return sum(m.count * m.claim_rate * m.severity.claim_mean for m in pool.members)
