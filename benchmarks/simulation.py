"""Simulation of many histories, with every figure tallied: speed and memory."""

import time

from benchmarks.common import dense_pool, in_new_process, report
from pool_model.examples import load_example
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate
from pool_model.simulation.many import Simulation
from tests.pools.reference import reference_scenario


def _simulate(scenario, horizon, histories):
    """Millions of claims a second, and the longest batch in milliseconds."""
    pool = Pool(scenario)
    plan = Simulation(pool, pool.matrix(scenario.rules[-1]), horizon, histories, [0, 1, 2])
    tally, times = plan.empty(), []
    while tally.histories < plan.histories:
        start = time.perf_counter()
        tally = plan.advance(tally, seed=1)
        times.append(time.perf_counter() - start)
    return plan.histories * plan.claims_per_history / sum(times) / 1e6, 1e3 * max(times)


def _peak(histories):
    return in_new_process(_simulate, reference_scenario("lognormal"), 5, histories)[1]


def run():
    for name in ("exponential", "lognormal", "heavy-tails", "shock-shifted"):
        speed, _ = _simulate(reference_scenario(name), 10, 100_000)
        yield report(f"{name}, 10 periods: claims a second", speed, "M", at_least=5)
    first = load_example("first-figure")
    speed, _ = _simulate(first, 5, 1_000_000)
    yield report("first-figure, 5 periods, under 4 claims a history", speed, "M", at_least=5)
    speed, _ = _simulate(load_example("village"), 5, 10_000)
    yield report("village, 5 periods, three groups of households", speed, "M", at_least=5)
    for rows, count in [(4, 2500), (200, 50)]:
        speed, longest = _simulate(validate(dense_pool(rows, count=count)), 5, 100)
        yield report(f"10,000 households in {rows} rows, 5 periods: claims a second", speed, "M")
        yield report("  longest batch", longest, "ms")
    few = _peak(100_000)
    yield report("peak memory, 100,000 histories", few, "MB")
    most = round(1.1 * few, 1)
    yield report("peak memory, 1,000,000 histories", _peak(1_000_000), "MB", at_most=most)
