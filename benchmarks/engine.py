"""Whole evaluations by the size of the pool: time and peak memory."""

import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.common import dense_pool, median_ms, report
from pool_model import evaluate
from pool_model.validation import validate

LABELS = {"one": "one shape", "rounded": "one shape, rounded shares", "unlike": "unlike shapes"}


def _measure(rows, shapes, count):
    scenario = validate(dense_pool(rows, shapes, count))
    repeats = 21 if rows < 10 else 7 if rows < 100 else 3
    elapsed = median_ms(lambda: evaluate(scenario).to_dict(), repeats)
    return elapsed, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _in_new_process(*arguments):
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(_measure, *arguments).result()


def run():
    for shapes, label in LABELS.items():
        for rows, target in [(3, 40), (30, 300), (200, 5000)]:
            elapsed, memory = _in_new_process(rows, shapes, 1)
            yield report(f"{rows} rows, {label}", elapsed, "ms", at_most=target)
        yield report("  peak memory at 200 rows", memory, "MB", at_most=500)
    for count in (10, 1000, 33_333):
        elapsed, _ = _in_new_process(30, "one", count)
        yield report(f"30 rows of {count:,} households, one shape", elapsed, "ms", at_most=300)
