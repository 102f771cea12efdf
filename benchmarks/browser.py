"""From Enter in a cell to the painted red cell, curves and outlook, beside an earlier commit."""

import subprocess
import sys
from contextlib import contextmanager

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.common import baseline_tree, dense_pool, report
from tests.browser.designer import Designer, launch, local_server
from tests.deployment.servers import Server, free_port

# Rows, how many edits are timed, and the most milliseconds to a share's red cell and curves.
CASES = [(3, 41, 100, 250), (30, 31, None, 400), (100, 21, None, None), (200, 11, None, None)]
# The earlier commit has no outlook, and so none of these.
DOUBTS = {"format_version": 2, "guess_error": 0.2, "period_swing": 0.1, "cost_trend": 0.02}

# Looks once a frame. A change counts from the end of the first frame that holds it.
_STOPWATCH = """(red) => {
    const find = (selector) => document.querySelector(selector);
    const drawn = () => JSON.stringify(
        [...document.querySelectorAll("#charts .js-plotly-plot")].map((chart) => chart.data));
    const [draft, before] = [pool.draft, drawn()];
    const painted = (start, isDone) => new Promise((resolve) => {
        const look = () => pool.draft !== draft && isDone()
            ? setTimeout(() => resolve(performance.now() - start)) : requestAnimationFrame(look);
        requestAnimationFrame(look);
    });
    const cell = '#matrix-grid .ag-row[row-index="0"] .ag-cell[col-id="1"]';
    window.timed = new Promise((resolve) => addEventListener("keydown", ({ timeStamp }) => resolve(
        Promise.all([
            () => red === null || find(cell).matches(".over-capacity") === red,
            () => pool.hasResults() && drawn() !== before,
            () => !find("#outlook.stale"),
            () => !find("#outlook.stale, #outlook[aria-busy]"),
        ].map((isDone) => painted(timeStamp, isDone)))), { capture: true, once: true }));
}"""


@contextmanager
def _earlier_server():
    """The earlier commit, with the libraries that it pinned."""
    with baseline_tree() as tree:
        install = ["make", ".venv/.runtime", "VENV=.venv", f"PYTHON={sys.executable}"]
        subprocess.run(install, cwd=tree, check=True, stdout=subprocess.DEVNULL)
        port = free_port()
        command = [".venv/bin/python", "app.py", "--no-browser", "--port", str(port)]
        with Server(command, port, tree) as server:
            yield server


def _load(app, pool):
    """Open the pool, with a chart for the member whose figures will be edited."""
    app.load(pool)
    if len(pool["members"]) > 5:
        box = app.page.locator('[data-chart="Member 1"]')
        if not box.count():
            app.page.get_by_role("button", name="Worst off first").click()
        box.check()
    app.wait()
    app.page.wait_for_selector("#outlook[aria-busy]", state="detached", timeout=120_000)


def _share_pool(rows):
    pool = dense_pool(rows)
    pool["members"][0]["severity"]["mean"] = pool["members"][1]["severity"]["mean"] / 4
    pool["rules"][0]["matrix"][0][1] = 0.01
    # Enough income for any share typed below, so that each edit has a curve to solve for.
    pool["members"][0]["contribution"] = 40
    return pool


def _type_share(app, edit):
    """Returns whether the cell will be red. No share is typed twice."""
    red = edit % 2 == 0
    app.cell(0, 1).click()
    app.page.keyboard.type(f"{(0.3 if red else 0.1) + edit / 1000:.3f}")
    return red


def _type_rate(app, edit):
    app.cell(0, 2, "members").click()
    app.page.keyboard.type(f"{1 + edit / 100:.2f}")


def _by_turns(apps, pool, type_into, edits):
    """By app and edit, the ms to the red cell, the curves, and the first and last outlook."""
    earlier, now = apps
    _load(earlier, pool)
    _load(now, pool | DOUBTS)
    found = {earlier: [], now: []}
    for edit in range(edits):
        for app in apps if edit % 4 < 2 else apps[::-1]:
            red = type_into(app, edit)
            app.page.wait_for_timeout(max(300, 10 * len(pool["members"])))
            app.page.evaluate(_STOPWATCH, red)
            app.page.keyboard.press("Enter")
            found[app].append(app.page.evaluate("window.timed"))
            app.page.wait_for_timeout(300)  # for what follows the curves, such as a repair
    return np.array(list(found.values()))


def _report(label, before, after, targets=(None, None)):
    """The red cell and the curves must meet their targets, and be no slower than before."""
    for column, (what, target) in enumerate(zip(("red cell", "curves"), targets, strict=True)):
        old, new = before[:, column], after[:, column]
        yield report(f"{label} to {what}", np.median(new), "ms", target)
        # A shared machine's speed drifts, so each edit is set beside the same edit a moment apart.
        yield report(f"  against {np.median(old):,.0f} ms", 100 * np.median(new / old), "%", 100)


def run():
    with _earlier_server() as earlier, local_server() as now, sync_playwright() as playwright:
        size = {"width": 1366, "height": 700}
        apps = [
            Designer(launch(playwright).new_page(viewport=size), server.url).open()
            for server in (earlier, now)
        ]
        for rows, edits, *targets in CASES:
            times = _by_turns(apps, _share_pool(rows), _type_share, edits)
            yield from _report(f"{rows} rows: a share", *times, targets)
            before, after = _by_turns(apps, dense_pool(rows, count=100), _type_rate, edits)
            yield from _report(f"{rows} rows: a claim rate", before, after)
            first, last = np.median(after[:, 2:], axis=0)
            yield report(f"{rows} rows: a claim rate to the first outlook", first, "ms", 1000)
            yield report("  and to the last", last, "ms")
