"""Finding a rule: repair, range and optimise, on lognormal members of unlike shapes."""

import time
from functools import partial
from itertools import product

import numpy as np

from benchmarks.common import dense_pool, median_ms, report
from pool_model.api.rules import least_sharing
from pool_model.optimisation.goal import MAX_SEARCH_ROWS, OBJECTIVES, Goal
from pool_model.optimisation.optimise import Optimiser
from pool_model.optimisation.pins import cell_range
from pool_model.optimisation.repair import repair
from pool_model.optimisation.starting import keep_and_share
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate


def _pool(rows):
    return Pool(validate(dense_pool(rows, "unlike")))


def _repair_and_range(rows, target):
    pool, pins = _pool(rows), [(0, 0), (1, 2)]
    matrix = np.random.default_rng(0).uniform(0, 2 / rows, (rows, rows))
    matrix[0, 0], matrix[1, 2] = 0.5, 0
    for label, work in [("Repair", repair), ("Range", partial(cell_range, cell=(2, 1)))]:
        elapsed = median_ms(partial(work, pool, matrix, pins), 7 if target else 3)
        yield report(f"{label}, {rows} rows", elapsed, "ms", at_most=target)


def _optimise(rows, objective, target):
    pool, goal = _pool(rows), Goal(objective, protect=True)
    start = time.perf_counter()
    optimiser = Optimiser(pool, goal)
    found = optimiser.run()
    elapsed = 1e3 * (time.perf_counter() - start)
    yield report(f"Optimise, {rows} rows, {objective}", elapsed, "ms", at_most=target)
    if rows == 30:
        scorer = optimiser.scorer
        plain = scorer.assess(repair(pool, keep_and_share(pool, 0))).value
        lead = 100 * (scorer.shortfall(plain) - scorer.shortfall(found.value)) / abs(plain)
        yield report("  better than repaired mean-proportional by", lead, "%", at_least=0)


def _least_sharing(rows, measure):
    scenario = validate(dense_pool(rows, "unlike", count=20)).replace(baseline="group")
    scenario = scenario.replace(members=[m | {"reserve": 2} for m in scenario.to_dict()["members"]])
    start = time.perf_counter()
    found = least_sharing(scenario, scenario.rules[0], measure, keep_shares=False)
    label = f"How little can we share, {rows} rows, {measure}, {len(found.trials)} retentions"
    yield report(label, 1e3 * (time.perf_counter() - start), "ms")


def run():
    for rows, target in [(10, 50), (30, 500), (200, None)]:
        yield from _repair_and_range(rows, target)
    for rows, target in [(3, 1000), (10, 10_000), (30, 30_000)]:
        for objective in OBJECTIVES:
            yield from _optimise(rows, objective, target)
    for rows, measure in product((3, 30), ("theory", "outlook")):
        yield from _least_sharing(rows, measure)
    pool = _pool(MAX_SEARCH_ROWS)
    search = Optimiser(pool, Goal()).begin()
    elapsed = median_ms(lambda: Optimiser(pool, Goal()).step(search), 3)
    yield report(f"One step of a search, {MAX_SEARCH_ROWS} rows", elapsed, "ms")
