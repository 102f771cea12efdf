"""From Enter in a matrix cell to the painted red cell, and to the painted curves, in Chromium."""

import statistics

from playwright.sync_api import sync_playwright

from benchmarks.common import dense_pool, report
from tests.browser.designer import Designer, launch, local_server

# Looks once a frame. A change counts from the end of the first frame that holds it.
_STOPWATCH = """([cell, red]) => {
    const drawn = () => JSON.stringify(
        [...document.querySelectorAll("#charts .js-plotly-plot")].map((chart) => chart.data));
    const isRed = () => document.querySelector(cell).matches(".over-capacity");
    const before = drawn();
    const painted = (start, isDone) => new Promise((resolve) => {
        const look = () => isDone()
            ? setTimeout(() => resolve(performance.now() - start)) : requestAnimationFrame(look);
        requestAnimationFrame(look);
    });
    window.timed = new Promise((resolve) => addEventListener("keydown", ({ timeStamp }) => resolve(
        Promise.all([
            painted(timeStamp, () => isRed() === red),
            painted(timeStamp, () => pool.hasResults() && drawn() !== before),
        ])), { capture: true, once: true }));
}"""


def _times(app, rows, edits):
    """Median milliseconds to the red cell and to the curves. No share is typed twice."""
    pool = dense_pool(rows)
    pool["members"][0]["severity"]["mean"] = pool["members"][1]["severity"]["mean"] / 4
    pool["rules"][0]["matrix"][0][1] = 0.01
    # Enough income for any share typed below, so that each edit has a curve to solve for.
    pool["members"][0]["contribution"] = 40
    app.load(pool)
    if rows > 5:
        app.page.get_by_role("button", name="Worst off first").click()
        app.page.get_by_label("Member 1", exact=True).check()
        app.wait()
    cell = '#matrix-grid .ag-row[row-index="0"] .ag-cell[col-id="1"]'
    found = []
    for edit in range(edits):
        red = edit % 2 == 0
        app.cell(0, 1).click()
        app.page.keyboard.type(f"{(0.3 if red else 0.1) + edit / 1000:.3f}")
        app.page.wait_for_timeout(300 if rows < 100 else 2000)
        app.page.evaluate(_STOPWATCH, [cell, red])
        app.page.keyboard.press("Enter")
        found.append(app.page.evaluate("window.timed"))
    return map(statistics.median, zip(*found, strict=True))


_OUTLOOK_STOPWATCH = """() => {
    const card = document.querySelector("#outlook");
    const until = (isDone) => new Promise((resolve) => {
        const look = () => isDone() ? resolve(performance.now()) : requestAnimationFrame(look);
        look();
    });
    window.timed = new Promise((resolve) => addEventListener("keydown", async ({ timeStamp }) => {
        await until(() => card.ariaBusy);
        const first = await until(() => !card.matches(".stale"));
        resolve([first - timeStamp, await until(() => !card.ariaBusy) - timeStamp]);
    }, { capture: true, once: true }));
}"""


def _outlook_times(app, rows):
    """Median milliseconds from a new claim rate to the fund's first figure, and to its last."""
    doubts = {"format_version": 2, "guess_error": 0.2, "period_swing": 0.1, "cost_trend": 0.02}
    app.load(dense_pool(rows, count=100) | doubts)
    found = []
    for edit in range(5):
        app.page.wait_for_selector("#outlook:not([aria-busy])")
        app.wait()
        app.cell(0, 2, "members").click()
        app.page.keyboard.type(f"1.{edit}")
        app.page.evaluate(_OUTLOOK_STOPWATCH)
        app.page.keyboard.press("Enter")
        found.append(app.page.evaluate("window.timed"))
    return map(statistics.median, zip(*found, strict=True))


def run():
    results = []
    with local_server() as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 700})
        app = Designer(page, server.url).open()
        for rows, edits, to_red, to_curves in [
            (3, 21, 100, 250),
            (30, 21, None, 400),
            (200, 5, None, None),
        ]:
            red, curves = _times(app, rows, edits)
            results.append(report(f"Browser, {rows} rows: edit to red cell", red, "ms", to_red))
            results.append(report(f"Browser, {rows} rows: edit to curves", curves, "ms", to_curves))
            first, last = _outlook_times(app, rows)
            results.append(report("  edit to the fund's first figure", first, "ms", 1000))
            results.append(report("  and to its last", last, "ms"))
    return results
