"""The page on a bad network: a slow first load, a sign-in page in the way, a busy server."""

import pytest
from playwright.sync_api import expect

from tests.browser.designer import Designer

SIGN_IN = {"status": 200, "content_type": "text/html", "body": "<h1>Sign in to the wifi</h1>"}


@pytest.fixture
def designer(server, context, warm_tab):
    """Unlike `app`, it allows the console to tell of requests that failed."""
    tab = Designer(warm_tab, server.url)
    yield tab
    tab.stop_listening()


def test_there_is_text_and_progress_before_the_libraries_have_come(designer):
    page, held = designer.page, []
    page.route("**/plotly-basic*", lambda route: held.append(route))
    page.goto(designer.url, wait_until="commit")
    expect(page.locator("#loading p").first).to_be_visible()
    page.wait_for_function("() => document.querySelector('#loading progress').position > 0.4")
    assert page.locator("#loading progress").evaluate("bar => bar.position") < 0.6
    held[0].abort()  # and a download that breaks is tried again
    page.unroute("**/plotly-basic*")
    expect(designer.cell(0, 0)).to_be_visible()
    expect(page.locator("#loading")).to_have_count(0)


@pytest.mark.parametrize("file", ["ag-grid*", "sheet.js*", "3-design.css*"])
def test_a_first_load_that_fails_says_so_and_can_be_tried_again(designer, file):
    page = designer.page
    page.route(f"**/{file}", lambda r: r.abort() if "css" in file else r.fulfill(**SIGN_IN))
    page.goto(designer.url)
    expect(page.locator("#loading [role=alert]")).to_be_visible()
    page.unroute(f"**/{file}")
    page.locator("#loading button").click()
    expect(designer.cell(0, 0)).to_be_visible()
