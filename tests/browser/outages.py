"""The server fails in the middle of editing, for the tests and the benchmarks."""

import os
import signal
from contextlib import contextmanager

from playwright.sync_api import expect


@contextmanager
def _on_next_edit(designer, fault):
    """Strike when the next edit is on its way, so that its request is what breaks."""

    def strike(route):
        fault()
        route.continue_()

    designer.page.route("**/_dash-update-component*", strike, times=1)
    yield
    designer.page.unroute("**/_dash-update-component*")


def _edit_through(designer, fault, during):
    """Type three shares around a fault, and check that all arrive and the curves follow."""
    designer.open("?example=capacity-one")
    before = designer.curve(0, designer.scenario["rules"][0]["name"])
    designer.type(0, 0, "11%")
    designer.wait()
    designer.cell(0, 1).click()
    designer.page.keyboard.type("12%")
    with _on_next_edit(designer, fault):
        designer.page.keyboard.press("Enter")
        designer.type(0, 2, "13%")
        during()
        rule = designer.scenario["rules"][0]
    assert rule["matrix"][0] == [0.11, 0.12, 0.13]
    assert designer.curve(0, rule["name"]) != before
    expect(designer.page.locator("#offline")).to_be_hidden()
    expect(designer.page.locator("#notices .bad")).to_have_count(0)


def edit_through_lost_worker(designer, server):
    """The server has one worker, so that it is sure to be the one that this page talks to."""
    (lost,) = server.workers()
    _edit_through(designer, lambda: os.kill(lost, signal.SIGKILL), during=lambda: None)
    assert lost not in server.workers()


def edit_through_restart(designer, server):
    def while_down():
        expect(designer.page.locator("#offline")).to_be_visible(timeout=20_000)
        expect(designer.cell(0, 2)).to_contain_text("13%")
        server.start()

    _edit_through(designer, server.kill, while_down)
