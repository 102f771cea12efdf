"""Pools with ceilings, fixed benefits and listed amounts, beside an earlier commit."""

import json
import os
import subprocess
import sys

import numpy as np

from benchmarks.common import ROOT, baseline_tree, report

# How many times quicker each made-up pool must be: for ruin ever, and within 5 periods.
TARGETS = {"three-rows": (2, 12), "ceilings-30": (3, 3), "listed-30": (3, 5), "mixed-30": (4, 10)}
ROUNDS, SECONDS = 99, 10  # rounds at most, and none is begun after so much of the baseline's time

# Runs in either tree. Each line that it reads asks for one evaluation of a freshly loaded pool.
WORKER = """
import json, sys, time
from pool_model import evaluate, load_scenario
for line in sys.stdin:
    path, reserves, horizon = json.loads(line)
    scenario, start = load_scenario(path), time.process_time()
    found = evaluate(scenario, reserves, horizon).to_dict()
    seconds = time.process_time() - start
    pooled = [member for rule in found["rules"] for member in rule["members"]]
    risks = [account["ruin"] for account in [found["fund"], *found["members"], *pooled]]
    print(json.dumps([seconds, found["reserves"], risks]), flush=True)
"""


def _worker(tree):
    """A process that imports `pool_model` from this tree, and has one thread."""
    threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen(
        [sys.executable, "-c", WORKER],
        cwd=tree,
        env=os.environ | threads,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _evaluate(worker, pool, horizon, reserves=None):
    """The processor's seconds, the reserves, and each account's risks."""
    path = ROOT / "benchmarks" / "pools" / f"{pool}.json"
    print(json.dumps([str(path), reserves, horizon]), file=worker.stdin, flush=True)
    return json.loads(worker.stdout.readline())


def _compare(old, new, pool, horizon):
    """Each tree's median time, taken by turns, and the largest difference in any risk."""
    before, after = [], []
    while len(before) < ROUNDS and sum(before) < SECONDS:
        after.append(_evaluate(new, pool, horizon)[0])
        seconds, reserves, risks = _evaluate(old, pool, horizon)
        before.append(seconds)
        after.append(_evaluate(new, pool, horizon)[0])
    gap = np.abs(np.subtract(risks, _evaluate(new, pool, horizon, reserves)[2])).max()
    return np.median(before), np.median(after), gap


def run():
    with baseline_tree() as tree, _worker(tree) as old, _worker(ROOT) as new:
        for worker in (old, new):
            # Imports and constant tables are paid for once in a process, and are not timed.
            _evaluate(worker, "three-rows", None)
        for column, (horizon, when, ppm) in enumerate([(None, "ever", 1), (5, "within 5", 100)]):
            for pool, targets in TARGETS.items():
                before, after, gap = _compare(old, new, pool, horizon)
                label = f"{pool}, {when}: {before:.3f} s, now {after:.3f} s"
                yield report(label, before / after, "times", at_least=targets[column])
                yield report("  largest difference in a risk", 1e9 * gap, "ppb", 1000 * ppm)
