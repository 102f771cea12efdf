"""The yearly meeting: settling a file of claims, and the false alarms of the review."""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.claims import as_csv, as_xlsx, made_up
from benchmarks.common import dense_pool, in_new_process, report
from pool_model.api.settle import settle
from tests.review.plain_years import WORLDS, alarms, plain_years

CLAIMS, MEMBERS, YEARS = 100_000, 200, 10_000


def federation():
    """200 unlike members with a typed matrix, a retention and doubts."""
    pool = dense_pool(MEMBERS, "unlike", count=50)
    for row, member in enumerate(pool["members"]):
        member["name"] = f"Member {row}"
    pool["rules"][0]["retention"] = 1000
    return pool | {"format_version": 3, "currency": "KES", "guess_error": 0.2, "period_swing": 0.1}


def seconds_to_settle(path, output=None):
    """From the file to the statement with its review, as the command prints it."""
    pool, start = federation(), time.perf_counter()
    statement = settle(pool, path, amount="Paid")
    members = statement.to_dict()["members"]
    repr(statement)
    if output:
        statement.save(output)
    if sum(member["claims"] for member in members) != CLAIMS:
        raise SystemExit("Not every claim was settled.")
    return time.perf_counter() - start


def run():
    met = []
    with tempfile.TemporaryDirectory() as folder:
        for kind, save in {"CSV": as_csv, "XLSX": as_xlsx}.items():
            path = Path(folder, f"claims.{kind.lower()}")
            path.write_bytes(save(made_up(CLAIMS, MEMBERS)))
            seconds, peak = in_new_process(seconds_to_settle, path)
            label = f"{CLAIMS:,} claims, {MEMBERS} members, {kind}"
            met.append(report(label, 1e3 * seconds, "ms", at_most=5000))
            met.append(report(f"{label}: memory", peak, "MB", at_most=500))
        files = Path(folder, "claims.csv"), Path(folder, "statement.xlsx")
        seconds, peak = in_new_process(seconds_to_settle, *files)
        report("From the CSV, and saved as a workbook", 1e3 * seconds, "ms")
        report("From the CSV, and saved as a workbook: memory", peak, "MB")
    for name, pool in WORLDS.items():
        rates = alarms(pool, *plain_years(np.random.default_rng(2), pool, YEARS))
        for whose, rate in zip(("the fund", "any member"), rates, strict=True):
            # 5%, and three standard errors of so many years.
            met.append(report(f"False alarms, {whose}: {name}", 100 * rate, "%", at_most=5.7))
    return met
