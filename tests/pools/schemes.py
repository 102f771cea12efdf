"""Random pools like real schemes: flat dues, subsidies, costs, shocks and groups."""

import json

import numpy as np
from click.testing import CliRunner

from pool_model import evaluate
from pool_model.cli import main
from pool_model.scenario.validation import validate


def random_scheme(seed):
    rng = np.random.default_rng(seed)
    size, members = int(rng.integers(2, 5)), []
    for index in range(size):
        mean = float(10 ** rng.uniform(2, 3))
        sizes = [{"family": "exponential"}, {"family": "gamma", "cv": 0.6}][rng.random() < 0.3]
        members.append(
            {
                "name": f"Group {'ABCD'[index]}",
                "count": int(rng.choice([1, 3, 12])),
                "claim_rate": float(rng.uniform(0.2, 1)) * int(index == 0 or rng.random() > 0.05),
                "severity": sizes | {"mean": mean},
                "reserve": mean * float(rng.choice([0, 0.5, 2, 6], p=[0.05, 0.25, 0.4, 0.3])),
                "shock_exposure": mean * float(rng.uniform(0, 1)),
                "subsidy": mean * float(rng.choice([0, 0, 0.2])),
            }
        )
    if rng.random() < 0.6:
        dues = np.average(
            [m["claim_rate"] * m["severity"]["mean"] for m in members],
            weights=[m["count"] for m in members],
        )
        for member in members:
            member["contribution"] = 1.9 * float(dues)
    typed = rng.dirichlet(np.ones(size), size).T.tolist()
    kinds = ["uniform", "mean_proportional", "contribution_proportional", "matrix"]
    kind = str(rng.choice(kinds))
    shock = {"rate": 0.1, "severity": {"family": "exponential", "mean": 1}}
    return {
        "format_version": 2,
        "loading": 0.3,
        "baseline": str(rng.choice(["household", "group"])),
        "fair_to": str(rng.choice(["own_claims", "contributions"])),
        "expenses": float(rng.choice([0, 0.15])),
        "collection_rate": float(rng.choice([1, 0.9])),
        "members": members,
        "common_shock": shock if rng.random() < 0.4 else None,
        "rules": [{"name": "Ours", "kind": kind, "matrix": typed if kind == "matrix" else None}],
    }


def results(data, horizon=None, reserves=(0,)):
    return evaluate(validate(data), reserves, horizon).to_dict()


def own_risks(accounts):
    return np.array([account["at_reserve"] for account in accounts])


def run(tmp_path, data, command, *options):
    """The command's result on this pool."""
    path = tmp_path / "pool.json"
    path.write_text(json.dumps(data))
    return CliRunner().invoke(main, [command, str(path), *options], catch_exceptions=False)
