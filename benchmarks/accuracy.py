"""The error figure within a horizon, on random accounts that are made to be awkward."""

from dataclasses import replace

import numpy as np

from benchmarks.common import report
from pool_model.ruin.finite import FiniteSolver
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate
from pool_model.support.limits import HORIZON_RISK_FLOOR

ACCOUNTS = 2000


def _severity(rng):
    """Mostly fixed or nearly fixed amounts, and often thousands of times smaller than others."""
    mean = 10 ** rng.uniform(-3.5, 0) if rng.random() < 0.4 else rng.uniform(0.5, 3)
    size, width = rng.choice([2, 3, 5, 20]), 10 ** rng.uniform(-2, 0)
    options = [
        {"family": "constant", "mean": mean},
        {"family": "constant", "mean": int(rng.integers(1, 5))},
        {"family": "discrete", "values": (mean * rng.integers(1, 30, size)).tolist()},
        {"family": "discrete", "values": (mean * rng.lognormal(0, 1, size)).tolist()},
        {"family": "lognormal", "mean": mean, "cv": 1, "limit": mean * rng.uniform(0.3, 3)},
        {"family": "lognormal", "mean": mean, "cv": rng.uniform(0.3, 3)},
        {"family": "gamma", "mean": mean, "cv": 10 ** rng.uniform(-2, 0.5)},
        {"family": "uniform", "low": mean * (1 - width), "high": mean * (1 + width)},
    ]
    return options[rng.integers(len(options))]


def account(seed):
    """One to three kinds of claim, up to 30,000 of each, and up to twice their cost as income."""
    rng = np.random.default_rng(seed)
    members = [
        {
            "name": f"Member {i + 1}",
            "claim_rate": 10 ** rng.uniform(-1, rng.choice([1, 2.5, 4.5])),
            "severity": _severity(rng),
            "reserve": 1,
        }
        for i in range(rng.integers(1, 4))
    ]
    rules = [{"name": "Shared", "kind": "mean_proportional"}]
    scenario = validate({"format_version": 1, "loading": 0.4, "members": members, "rules": rules})
    fund = Pool(scenario).fund()
    covered = [0, 10 ** rng.uniform(-6, -1), *rng.uniform([0, 0.95, 1], [1, 1.05, 2])]
    return replace(fund, income=rng.choice(covered) * fund.outgo)


def _largest_figure(account):
    curve = FiniteSolver(1).curve(account)
    reserves = np.geomspace(1e-6 * account.mean_payment, 100 * account.outgo, 20_000)
    return curve.estimate(reserves)[1].max()


def run():
    figures = np.array([_largest_figure(account(seed)) for seed in range(ACCOUNTS)])
    over = np.flatnonzero(figures > HORIZON_RISK_FLOOR)
    yield report("Median of each account's largest figure", 1e6 * np.median(figures), "ppm")
    yield report(f"Accounts of {ACCOUNTS:,} with a figure over 100 ppm", len(over), "")
    for seed in over:
        yield report(f"Account {seed}", 1e6 * figures[seed], "ppm")
