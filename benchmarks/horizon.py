"""Whole evaluations within a horizon: every curve, verdict and reserve needed."""

from benchmarks.common import REFERENCE, dense_pool, in_new_process, median_ms, report
from pool_model import evaluate, load_scenario
from pool_model.scenario.validation import validate


def _within(scenario, horizon, repeats=5):
    return median_ms(lambda: evaluate(scenario, horizon=horizon).to_dict(), repeats)


def run():
    for name in ("exponential", "lognormal", "heavy-tails", "shock-preserved", "benefit-ceilings"):
        scenario = load_scenario(REFERENCE / f"{name}.scenario.json")
        elapsed = _within(scenario.model_copy(update={"rules": scenario.rules[-1:]}), 5)
        yield report(f"3 members within 5 periods, {name}", elapsed, "ms", at_most=500)
    for count, horizon in [(1, 10_000), (333_333, 5)]:
        elapsed = _within(validate(dense_pool(3, "unlike", count)), horizon)
        yield report(f"3 rows of {count:,} within {horizon:,} periods", elapsed, "ms", at_most=500)
    for name in ("discrete", "coin-and-constant"):
        elapsed = _within(load_scenario(REFERENCE / f"{name}.scenario.json"), 5)
        yield report(f"2 members within 5 periods, {name}", elapsed, "ms", at_most=500)
    yield report(
        "30 rows within 5 periods", _within(validate(dense_pool(30, "unlike")), 5, 1), "ms"
    )
    elapsed, peak = in_new_process(_within, validate(dense_pool(100, "unlike")), 5, 1)
    yield report("100 rows within 5 periods", elapsed, "ms")
    yield report("100 rows within 5 periods, peak memory", peak, "MB", at_most=150)
