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
# Over plain HTTP a browser offers no Brotli, except to localhost.
PLAIN_HTTP = {"Accept-Encoding": "gzip, deflate"}
# When text was first painted, and when the progress bar first moved.
WATCH = """() => {
    if (window !== top) return; // the report's frame runs no script, and would log each try
    const timer = setInterval(() => {
        if (!document.querySelector("#loading progress")?.value) return;
        window.firstProgress = performance.now();
        clearInterval(timer);
    }, 20);
}"""
SEEN = "[performance.getEntriesByName('first-contentful-paint')[0].startTime, firstProgress]"


def _visit(context, url, link=None):
    """A new tab up to its first curves: the tab, the kilobytes received, and the seconds."""
    designer, received = Designer(context.new_page(), url), []
    designer.page.set_default_timeout(180_000)
    designer.page.add_init_script(f"({WATCH})()")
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
    for encoding, headers in [("gzip", PLAIN_HTTP), ("Brotli", {})]:
        with browser.new_context(extra_http_headers=headers) as context:
            for label, most in [("First load", 1150), ("Repeat visit", 100)]:
                _, kilobytes, _ = _visit(context, server.url)
                yield report(f"{label}, {encoding}, with headers", kilobytes, "kB", at_most=most)


def _slow_link(browser, server):
    with browser.new_context(extra_http_headers=PLAIN_HTTP) as context:
        designer, _, seconds = _visit(context, server.url, SLOW_LINK)
        text, progress = (ms / 1000 for ms in designer.page.evaluate(SEEN))
        yield report("400 kbit/s, 300 ms of delay, gzip: text to read", text, "s", at_most=3)
        yield report("  the progress bar moves", progress, "s", at_most=3)
        yield report("  the first curves", seconds, "s")
        designer.cell(1, 0).click()
        designer.page.keyboard.type("99%")
        start = time.perf_counter()
        designer.page.keyboard.press("Enter")
        expect(designer.cell(1, 0)).to_contain_class("over-capacity", timeout=60_000)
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
