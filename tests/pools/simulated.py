"""Small pools for the tests of simulation."""

from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate
from pool_model.simulation.many import Simulation

EXPONENTIAL = {"family": "exponential", "mean": 1}
SEVERITIES = {
    "exponential": {"family": "exponential", "mean": 2},
    "gamma": {"family": "gamma", "mean": 2, "cv": 1.6},
    "lognormal": {"family": "lognormal", "mean": 2, "cv": 1.3},
    "weibull": {"family": "weibull", "mean": 2, "cv": 0.6},
    "pareto": {"family": "pareto", "mean": 2, "shape": 1.7},
    "constant": {"family": "constant", "mean": 2},
    "uniform": {"family": "uniform", "low": 1, "high": 4},
    "triangular": {"family": "triangular", "low": 0, "mode": 1, "high": 5},
    "discrete": {"family": "discrete", "values": [0, 1, 6], "probabilities": [0.2, 0.5, 0.3]},
    "mixture": {
        "family": "mixture",
        "weights": [0.7, 0.2, 0.1],
        "components": [
            {"family": "exponential", "mean": 1},
            {"family": "constant", "mean": 3},
            {"family": "lognormal", "mean": 9, "cv": 1},
        ],
        "deductible": 0.5,
    },
    "layer": {"family": "gamma", "mean": 3, "cv": 0.8, "deductible": 1, "limit": 5},
}


def member(**changes):
    return {"claim_rate": 1, "severity": EXPONENTIAL, "reserve": 2} | changes


def scenario(*members, matrix=None, **changes):
    rule = {"kind": "matrix", "matrix": matrix} if matrix else {"kind": "mean_proportional"}
    named = [{"name": f"Member {i + 1}"} | row for i, row in enumerate(members)]
    data = {"format_version": 1, "loading": 0.25, "members": named, "rules": [{"name": "R"} | rule]}
    return validate(data | changes)


def pool_and_matrix(found):
    pool = Pool(found)
    return pool, pool.matrix(found.rules[-1])


def simulate(found, horizon, histories, seed=1, watched=(0,)):
    plan = Simulation(*pool_and_matrix(found), horizon, histories, watched)
    tally = plan.empty()
    while tally.histories < plan.histories:
        tally = plan.advance(tally, seed)
    return plan, tally


def covers(estimate, truth):
    """Whether the truth is in the interval, at the width that hundreds of checks at once call for.

    Twice the 95% interval is 3.9 standard errors, or 99.99%. That the plain interval covers 95% of
    the time has its own test.
    """
    return 2 * estimate.low - estimate.value <= truth <= 2 * estimate.high - estimate.value
