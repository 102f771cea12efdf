"""A rule with a retention against the same kind of rule without: whole evaluations and outlooks."""

import numpy as np
from scipy.optimize import brentq

from benchmarks.common import REFERENCE, dense_pool, median_ms, report
from pool_model import evaluate, load_scenario, outlook
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate

SHARED, MOST = 0.4, 3
MEASURES = {
    "ever": lambda scenario: evaluate(scenario).to_dict(),
    "horizon": lambda scenario: evaluate(scenario, horizon=5).to_dict(),
    "outlook": lambda scenario: outlook(scenario, 5).to_dict(),
}


def _retention(pool):
    """The amount above which SHARED of the money lies."""
    return brentq(lambda amount: pool.retaining(amount).part_shared - SHARED, 1e-3, 1e9)


def _typed(rows):
    """Unlike members under typed shares, which are fair with the retention as they are without."""
    plain = validate(dense_pool(rows, "unlike"))
    pool, matrix = Pool(plain), np.array(plain.rules[0].matrix)
    pool = pool.retaining(_retention(pool))
    for _ in range(200):
        matrix *= (pool.shared_losses / (matrix @ pool.shared_losses))[:, None]
        matrix /= matrix.sum(axis=0)
    rule = plain.rules[0].replace(matrix=matrix.tolist(), retention=pool.retention)
    return plain, plain.replace(rules=[rule])


def _federation(rows):
    """Mutuals that differ only in size. Without a retention, one curve serves all of them."""
    plain = load_scenario(REFERENCE / "outlook" / "retention-federation.scenario.json")
    first, rule = plain.members[0], plain.rules[1]
    members = [first.replace(name=f"Mutual {i + 1}", count=100 + 47 * i) for i in range(rows)]
    plain = plain.replace(members=members, rules=[rule.replace(retention=0)])
    return plain, plain.replace(rules=[rule.replace(retention=_retention(Pool(plain)))])


def run():
    for label, pools in [("typed shares", _typed), ("by expected claims", _federation)]:
        for rows in (3, 30):
            pair = pools(rows)
            for name, work in MEASURES.items():
                repeats = 15 if name == "ever" else 3
                without, retained = (
                    median_ms(lambda work=work, pool=pool: work(pool), repeats) for pool in pair
                )
                said = f"{rows} rows, {label}, {name}: {retained:,.0f} ms for {without:,.0f}"
                yield report(said, retained / without, "times", at_most=MOST)
