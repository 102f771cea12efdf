import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.designer import Designer, launch, local_server

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def server():
    with local_server() as running:
        yield running


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def context(browser):
    with browser.new_context(viewport={"width": 1366, "height": 700}) as fresh:
        yield fresh


@pytest.fixture
def app(server, context):
    """A new user's tab, not yet opened. The test fails unless its console stays clean."""
    designer = Designer(context.new_page(), server.url)
    yield designer
    assert designer.problems == []
