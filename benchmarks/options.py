"""Four options side by side on the page: the server's time, and its longest request."""

import json
import time

import pool_model as pm
from benchmarks.common import dense_pool, in_new_process, report


def _on_the_page(rows):
    """Today's pool, higher dues, a call and a quote. Gives each request's seconds and bytes."""
    from callbacks.compare import answer
    from pool_model.editing.draft import Draft

    pool = pm.load_scenario(dense_pool(rows, count=10)).replace(guess_error=0.2)
    plans = [{"call_limit": 5}, {"stop_loss": {"above": 1.3, "price": 0.05}}]
    pools = [pool, pool.replace(loading=0.5), *(pool.replace(plan=plan) for plan in plans)]
    request = {"pools": [{"draft": Draft(each).to_dict()} for each in pools]}
    reply, seconds, sizes = {"checkpoint": {}}, [], []
    while "checkpoint" in reply:
        sizes.append(len(json.dumps(reply["checkpoint"])))
        start = time.perf_counter()
        reply = answer(request | {"checkpoint": reply["checkpoint"]})
        seconds.append(time.perf_counter() - start)
    return seconds, sizes


def run():
    for rows in (3, 30, 200):
        (seconds, sizes), peak = in_new_process(_on_the_page, rows)
        yield report(f"Four options of {rows} rows", sum(seconds), "s")
        yield report("  requests", len(seconds), "")
        yield report("  longest request", max(seconds), "s", at_most=5)
        yield report("  largest checkpoint", max(sizes) / 1e3, "kB")
        yield report("  peak memory", peak, "MB", at_most=300)
