"""Claims: reading a file and fitting it, as the Data tab does, up to the finished scenario."""

import io
import json
import subprocess
import sys
import time
from datetime import timedelta

import numpy as np

from benchmarks.common import median_ms, peak_mb, report
from pool_model.claims.column_roles import find_layout
from pool_model.claims.decisions import Choices
from pool_model.claims.packing import pack_table, unpack_table
from pool_model.claims.reading import read_claims
from pool_model.claims.sheets import open_table
from pool_model.pipeline.form import FitForm, FitSettings
from pool_model.pipeline.proposal import sum_up
from pool_model.support.errors import InputError
from pool_model.tables.read import MAX_TABLE_BYTES, read_tables

HEADER = ["Claim no", "Member", "Date", "Claimed", "Paid", "Status"]
TOLD = {"inflation": "8%", "membership": "600 700 800 900 1000", "ceiling": "20000"}


def made_up(size, members):
    rng = np.random.default_rng(size)
    member = rng.integers(members, size=size)
    paid = (rng.lognormal(6, 1.2, size) * (1 + member % 7)).round(2).tolist()
    days = (np.datetime64("2020-01-01") + rng.integers(1826, size=size)).tolist()
    for index, (who, day, amount) in enumerate(zip(member, days, paid, strict=True)):
        yield [index, f"Member {who}", day, round(1.1 * amount, 2), amount, "Paid"]


def as_csv(rows):
    return "\n".join(",".join(map(str, row)) for row in [HEADER, *rows]).encode()


def as_csv_with_report_dates(rows):
    late = ([*row, row[2] + timedelta(row[0] % 90)] for row in rows)
    return "\n".join(",".join(map(str, row)) for row in [[*HEADER, "Reported"], *late]).encode()


def as_european_csv(rows):
    def money(amount):
        return f"{amount:,.2f} €".translate({44: 46, 46: 44})

    lines = (
        f"{a};{b};{c:%d/%m/%Y} {a % 24}:{a % 59:02};{money(d)};{money(e)};{f}"
        for a, b, c, d, e, f in rows
    )
    return "\r\n".join([";".join(HEADER), *lines]).encode("cp1252")


def as_xlsx(rows, stray=None):
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([HEADER, *rows]):
            sheet.write_row(index, 0, row)
        if stray:
            sheet.write(stray, "x")
    return file.getvalue()


def read_and_fit(content):
    table = open_table(read_tables(content)).table
    columns, packed = find_layout(table).columns, pack_table(table)
    packed["columns"] = {str(i): packed["columns"][str(i)] for i in columns.values()}
    del table
    recorded = sum_up(read_claims(unpack_table(packed), Choices(columns)), None, ())
    # A file with report dates gets an answer to every question.
    settings = FitSettings(**TOLD) if "reported" in columns else FitSettings()
    fitted = recorded.fitted(settings.told(recorded.origin.months, "reported" in columns)[0])
    json.dumps(fitted.claims.to_dict())
    return FitForm(fitted.fit, fitted.origin, settings).scenario("", fitted.claims)


def alone(content):
    """Seconds and peak MB in a fresh process, with those of the process that opens a workbook."""
    command = [sys.executable, "-m", "benchmarks.claims"]
    return json.loads(
        subprocess.run(command, input=content, capture_output=True, check=True).stdout
    )


def refuse(content):
    try:
        read_tables(content)
    except InputError:
        return
    raise SystemExit("A file past the limits was not refused.")


def run():
    met = []
    forms = {"CSV": as_csv, "CSV as 1.234,50 €": as_european_csv, "XLSX": as_xlsx}
    for size, most in ((10_000, 1000), (100_000, 5000)):
        for (name, save), members in zip(forms.items(), (20, 200, 20), strict=True):
            seconds, peak = alone(save(made_up(size, members)))
            label = f"{size:,} claims, {members} members, {name}"
            met.append(report(label, 1e3 * seconds, "ms", at_most=most))
            if size == 100_000:
                met.append(report(f"{label}: memory", peak, "MB", at_most=500))
    seconds, peak = alone(as_csv_with_report_dates(made_up(100_000, 200)))
    label = "100,000 claims, 200 members, with every correction"
    met.append(report(label, 1e3 * seconds, "ms", at_most=5000))
    met.append(report(f"{label}: memory", peak, "MB", at_most=500))
    seconds, peak = alone(as_csv(made_up(1_000_000, 20)))
    report("1,000,000 claims, 20 members, CSV", 1e3 * seconds, "ms")
    report("1,000,000 claims, 20 members, CSV: memory", peak, "MB")
    seconds, peak = alone(as_xlsx(made_up(24, 2), stray="Z1048576"))
    met.append(report("24 claims and a stray cell in the last row, XLSX", peak, "MB", at_most=300))
    past = {"50 MB": b"a" * (MAX_TABLE_BYTES + 1), "1,000,000 rows": b"Member,1\n" * 1_100_000}
    for name, content in past.items():
        took = median_ms(lambda content=content: refuse(content), 3)
        met.append(report(f"Refusing a file past {name}", took, "ms", at_most=1000))
    return met


if __name__ == "__main__":
    import resource

    given, start = sys.stdin.buffer.read(), time.perf_counter()
    read_and_fit(given)
    elapsed = time.perf_counter() - start
    child = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(json.dumps([elapsed, peak_mb() + child / 1024]))
