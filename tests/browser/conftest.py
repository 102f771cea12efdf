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


@pytest.fixture(scope="package")
def warm_context(browser):
    with browser.new_context(viewport={"width": 1366, "height": 700}) as shared:
        yield shared


@pytest.fixture
def context(warm_context, server):
    """A browser with nothing stored. It keeps its cache of scripts, which saves much time."""
    yield warm_context
    for page in warm_context.pages:
        page.close()
    warm_context.set_offline(False)
    warm_context.clear_permissions()
    blank = warm_context.new_page()
    stored = {"origin": server.url, "storageTypes": "local_storage"}
    warm_context.new_cdp_session(blank).send("Storage.clearDataForOrigin", stored)
    blank.close()


@pytest.fixture
def app(server, context):
    """A new user's tab, not yet opened. The test fails unless its console stays clean."""
    designer = Designer(context.new_page(), server.url)
    yield designer
    assert designer.problems == []
