"""A whole evaluation against R's actuar on the six curves alone, at the same error."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.common import median_ms, report
from pool_model import evaluate
from pool_model.evaluation.result import Evaluation
from pool_model.scenario.validation import validate
from tests.pools.reference import reference_data

RESERVES = np.linspace(0, 20, 201)


def run():
    if not shutil.which("Rscript"):
        raise SystemExit("This benchmark needs R and actuar: apt-get install r-cran-actuar")
    for name, target in [("unlike-shapes", 100), ("lognormal", None)]:
        data = reference_data(name)
        for rule in data["rules"]:
            label = f"{name}, {rule['name']}"
            scenario = validate(data | {"rules": [rule]})
            ours = median_ms(lambda s=scenario: evaluate(s, RESERVES).to_dict(), 41)
            yield report(f"{label}: evaluate", ours, "ms")
            for tuning, seconds, error in _actuar(Evaluation(scenario)):
                theirs = 1e3 * float(seconds)
                yield report(f"  actuar, {tuning} (error {float(error):.1e})", theirs, "ms")
                # The target is set against one tuned step. A step for each curve is a harder peer.
                goal = target if tuning == "one-step" else None
                yield report("    ratio", theirs / ours, "times", at_least=goal)


def _actuar(study):
    results = [*study.alone, *(study.pooled(0, i) for i in range(study.pool.size))]
    lines = ["account,income,rate,mu,sigma"]
    for number, result in enumerate(results):
        account = result.account
        for form, rate, mean in zip(account.forms, account.rate, account.scale, strict=True):
            variance = np.log1p(form.shape[0] ** 2)
            mu = np.log(mean) - variance / 2
            lines.append(f"{number},{account.income},{rate},{mu},{variance**0.5}")
    with tempfile.TemporaryDirectory() as folder:
        accounts, truth = Path(folder, "accounts.csv"), Path(folder, "truth.csv")
        accounts.write_text("\n".join(lines) + "\n")
        np.savetxt(truth, [RESERVES, *(r.curve.risk(RESERVES) for r in results)], delimiter=",")
        command = ["Rscript", Path(__file__).with_name("panjer.R"), accounts, truth, "1e-6"]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return [line.split() for line in output.splitlines()]
