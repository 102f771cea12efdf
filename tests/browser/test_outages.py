"""The page loses nothing when the server does."""

import pytest
from playwright.sync_api import expect

from tests.browser.designer import Designer
from tests.browser.outages import edit_through_lost_worker, edit_through_restart
from tests.deployment.servers import as_in_the_image


@pytest.fixture(scope="module")
def server():
    with as_in_the_image(WEB_CONCURRENCY="1") as running:
        yield running


@pytest.fixture
def designer(server, context):
    """Unlike `app`, it allows the console to tell of requests that failed."""
    tab = Designer(context.new_page(), server.url)
    yield tab
    assert [problem for problem in tab.problems if "net::ERR_" not in problem] == []


def test_editing_goes_on_when_a_worker_is_lost(designer, server):
    edit_through_lost_worker(designer, server)


def test_the_page_says_it_is_offline_and_catches_up_after_a_restart(designer, server):
    edit_through_restart(designer, server)


def test_an_edit_made_offline_survives_a_closed_tab(designer, server, context):
    designer.open("?example=capacity-one")
    context.set_offline(True)
    designer.type(0, 1, "12%")
    expect(designer.page.locator("#offline")).to_be_visible()
    designer.page.close()
    context.set_offline(False)
    later = Designer(context.new_page(), server.url).open()
    assert later.scenario["rules"][0]["matrix"][0][1] == 0.12
