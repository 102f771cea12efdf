"""Whole evaluations by the size of the pool: time and peak memory."""

from benchmarks.common import dense_pool, in_new_process, median_ms, report
from pool_model import evaluate
from pool_model.scenario.validation import validate

LABELS = {"one": "one shape", "rounded": "one shape, rounded shares", "unlike": "unlike shapes"}


def _measure(rows, shapes, count):
    scenario = validate(dense_pool(rows, shapes, count))
    repeats = 21 if rows < 10 else 7 if rows < 100 else 3
    return median_ms(lambda: evaluate(scenario).to_dict(), repeats)


def run():
    for shapes, label in LABELS.items():
        for rows, target in [(3, 40), (30, 300), (200, 5000)]:
            elapsed, memory = in_new_process(_measure, rows, shapes, 1)
            yield report(f"{rows} rows, {label}", elapsed, "ms", at_most=target)
        yield report("  peak memory at 200 rows", memory, "MB", at_most=500)
    for count in (10, 1000, 33_333):
        elapsed, _ = in_new_process(_measure, 30, "one", count)
        yield report(f"30 rows of {count:,} households, one shape", elapsed, "ms", at_most=300)
