"""The page over the wire: its weight, a slow link, and a server that fails in mid-edit."""

import time

from playwright.sync_api import Error, expect, sync_playwright

from benchmarks.common import report
from tests.browser.designer import Designer, launch
from tests.browser.outages import edit_through_lost_worker, edit_through_restart
from tests.deployment.servers import as_in_the_image

SLOW_LINK = {
    "offline": False,
    "latency": 300,
    "downloadThroughput": 400_000 / 8,
    "uploadThroughput": 400_000 / 8,
}


def _visit(context, url, link=None):
    """A new tab up to its first curves: the tab, the kilobytes received, and the seconds."""
    designer, received = Designer(context.new_page(), url), []
    designer.page.set_default_timeout(180_000)
    # Over plain HTTP a browser offers no Brotli, except to localhost.
    designer.page.set_extra_http_headers({"Accept-Encoding": "gzip, deflate"})
    tools = context.new_cdp_session(designer.page)
    tools.send("Network.enable")
    tools.on("Network.loadingFinished", lambda event: received.append(event["encodedDataLength"]))
    if link:
        tools.send("Network.emulateNetworkConditions", link)
    start = time.perf_counter()
    designer.open()
    designer.page.locator("#charts .js-line").first.wait_for(state="attached")
    designer.cell(0, 0).wait_for()
    seconds = time.perf_counter() - start
    designer.page.wait_for_load_state("networkidle")
    return designer, sum(received) / 1000, seconds


def _weight(browser, server):
    with browser.new_context() as context:
        for label, most in [("First load", 1500), ("Repeat visit", 100)]:
            _, kilobytes, _ = _visit(context, server.url)
            yield report(f"{label}, headers included", kilobytes, "kB", at_most=most)


def _slow_link(browser, server):
    with browser.new_context() as context:
        designer, _, seconds = _visit(context, server.url, SLOW_LINK)
        yield report("400 kbit/s, 300 ms of delay: first load, up to the curves", seconds, "s")
        designer.cell(1, 0).click()
        designer.page.keyboard.type("99%")
        start = time.perf_counter()
        designer.page.keyboard.press("Enter")
        expect(designer.red_cells.first).to_be_visible(timeout=60_000)
        yield report("  from an edit to its red cell", time.perf_counter() - start, "s")
        designer.wait()
        yield report("  and to its curves", time.perf_counter() - start, "s")
        yield report("  errors in the console", len(designer.problems), "", at_most=0)
        yield report("  repeat visit", _visit(context, server.url, SLOW_LINK)[2], "s")


def _faults(browser, server):
    for label, edit_through in [
        ("A worker is killed in mid-edit", edit_through_lost_worker),
        ("The server is killed in mid-edit, and started again", edit_through_restart),
    ]:
        failures = 0
        with browser.new_context() as context:
            try:
                edit_through(Designer(context.new_page(), server.url), server)
            except (AssertionError, Error) as error:
                print(error)
                failures = 1
        yield report(f"{label}: failures", failures, "", at_most=0)


def run():
    with sync_playwright() as playwright, as_in_the_image(WEB_CONCURRENCY="1") as server:
        browser = launch(playwright)
        for part in (_weight, _slow_link, _faults):
            yield from part(browser, server)
