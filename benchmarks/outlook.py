"""The outlook, for 20,000 histories of five years in monthly instalments: speed and memory."""

import time

import pool_model as pm
from benchmarks.common import dense_pool, in_new_process, report


def _seconds(rows, households):
    """With every doubt, a typed matrix and a second rule."""
    pool = dense_pool(rows, count=households // rows)
    pool |= {"format_version": 2, "guess_error": 0.2, "period_swing": 0.1, "cost_trend": 0.02}
    pool["rules"].append({"name": "Mean-proportional", "kind": "mean_proportional"})
    pool["members"][0]["claims_seen"] = 40
    scenario, outlook, start = pm.load_scenario(pool), pm.outlook, time.perf_counter()
    outlook(scenario).to_dict()
    return time.perf_counter() - start


def run():
    for rows, most in [(3, 1000), (30, 5000)]:
        found = {count: in_new_process(_seconds, rows, count) for count in (90, 1000, 3000, 10**6)}
        for count, (seconds, _) in found.items():
            yield report(f"{rows} rows, {count:,} households", 1e3 * seconds, "ms", at_most=most)
        yield report("  peak memory", max(peak for _, peak in found.values()), "MB", at_most=300)
        ratio = found[10**6][0] / found[1000][0]
        yield report("  a million households over a thousand", ratio, "times", at_most=2)
    seconds, peak = in_new_process(_seconds, 200, 10_000)
    yield report("200 rows, 10,000 households", seconds, "s")
    yield report("  peak memory", peak, "MB", at_most=300)
