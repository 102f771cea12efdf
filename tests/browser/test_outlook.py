"""Will the money last? On Design and on Over time, as a treasurer would use it."""

import re

import pytest
from playwright.sync_api import expect

import pool_model as pm
from callbacks.tabs.design import results
from pool_model.language.parsing import parse_number
from pool_model.language.phrases import share
from tests.browser.accessibility import faults_on
from tests.browser.designer import fulfil, posted
from tests.browser.test_over_time_tab import enter, settle, start, traces
from tests.pools.reference import advice_data
from tests.pools.simulated import member, scenario

VILLAGES = advice_data("twelve-villages")


def answer(app):
    app.wait()
    app.page.wait_for_selector("#outlook:not([aria-busy]) .outlook")
    return app.page.locator("#outlook")


def risk_of(data):
    return share(pm.outlook(data).to_dict()["fund"]["risk"], 2)


def test_design_leads_with_the_funds_answer_and_its_remedy_works(app):
    app.open("?example=exponential").load(VILLAGES)
    card = answer(app)
    expect(card.locator("h2")).to_contain_text(f"within 5 years is {risk_of(VILLAGES)}")
    expect(card.locator("[data-state=unsafe] .ladder tr")).to_have_count(3)
    assert card.bounding_box()["y"] < app.page.locator("#results").bounding_box()["y"]
    assert faults_on(app.page, "#outlook") == []

    app.page.set_viewport_size({"width": 360, "height": 640})
    box = card.bounding_box()
    assert box["y"] + box["height"] < 640
    card.get_by_role("link").click()
    settle(app)
    view = app.page.locator("#time_outlook")
    expect(view).to_contain_text(f"within 5 years is {risk_of(VILLAGES)}")
    loading = re.search(r"safety loading of (\d+%)", view.inner_text())[1]
    app.go("Design")
    enter(app, "Safety loading", loading)
    expect(answer(app).locator(".outlook")).to_have_attribute(
        "data-state", re.compile("^(safe|close)")
    )


def test_a_new_pool_starts_with_a_guess_error_that_can_be_changed(app):
    app.open("?example=exponential")
    sureness = answer(app).get_by_label("How sure are you of these rates?")
    expect(sureness).to_have_value("0%")
    app.page.locator("#pools summary").click()
    app.page.locator("#new-pool").click()
    expect(sureness).to_have_value("20%")
    sureness.select_option("40%")
    assert app.scenario["guess_error"] == 0.4
    expect(answer(app).locator(".ladder tr").last).to_contain_text(risk_of(app.scenario))


@pytest.mark.parametrize("width", [1366, 360])
def test_the_first_note_is_in_sight_under_the_funds_answer_and_the_rest_unfold(app, width):
    notes = ["The fitted claim sizes miss the largest claims. " * 6, "Second", "Third"]
    app.page.set_viewport_size({"width": width, "height": 700})
    app.open("?example=exponential").load(VILLAGES | {"notes": notes})
    answer(app)
    first, *rest = app.page.locator("#pool-notes p").all()
    expect(first).to_be_in_viewport(ratio=1)
    expect(rest[-1]).to_be_hidden()
    app.page.locator("#pool-notes summary").click()
    for note in rest:
        expect(note).to_be_visible()
    assert faults_on(app.page, "#pool-notes") == []


def test_the_guess_error_says_when_past_claims_take_its_place(app):
    view = start(app, "outlook")
    fitted = member(claims_seen=30)
    shock = {"rate": 0.1, "severity": {"family": "constant", "mean": 1}}
    for members, more, hint, moves in [
        ([fitted, fitted], {}, "Changes nothing", False),
        ([fitted, member()], {}, "Only for", True),
        ([fitted | {"shock_exposure": 1}] * 2, {"common_shock": shock}, "Only for", True),
    ]:
        app.load(scenario(*members, format_version=2, guess_error=0.4, **more).to_dict())
        settle(app)
        expect(app.page.get_by_role("group", name="Assumptions")).to_contain_text(hint)
        expect(view.locator(".ladder tr")).to_have_count(2 + moves)


def test_a_change_of_shares_asks_for_no_new_outlook(app):
    app.open("?example=exponential")
    before, asked = answer(app).inner_text(), []
    app.page.expose_function("noteBusy", lambda: asked.append(1))
    app.page.evaluate(
        "new MutationObserver(() => noteBusy()).observe(pool.one('#outlook'), {attributes: true})"
    )
    app.type(0, 1, "10%")
    assert (answer(app).inner_text(), asked) == (before, [])


def test_in_a_large_pool_the_funds_figure_comes_before_the_curves(app):
    app.open("?example=exponential")
    answer(app)
    app.page.evaluate(
        """() => {
            window.seen = [];
            for (const event of ["outlook", "results"]) pool.on(event, () => seen.push(event));
        }"""
    )
    app.load(scenario(*(member() for _ in range(101))).to_dict())
    answer(app)
    assert app.page.evaluate("seen")[:2] == ["outlook", "results"]


def hold_curves(app):
    """Two lists that fill: the route of one request for curves, which waits, and those let by."""
    held, passed = [], []

    def sort(route):
        channel, _ = posted(route.request)
        if channel == "results" and not held:
            held.append(route)
        else:
            passed.append(channel)
            route.continue_()

    app.page.route("**/_dash-update-component*", sort)
    return held, passed


def edit_to_a_rough_figure(app):
    """Change a rate while the curves are held. Gives the card, and the lists of `hold_curves`."""
    app.open("?example=exponential").load(VILLAGES)
    card = answer(app)
    held, passed = hold_curves(app)
    app.type(0, 2, "0.7", "members")
    expect(card.locator(".outlook.rough")).to_be_visible()
    return card, held, passed


def test_while_the_curves_are_slow_the_fund_gets_one_rough_figure(app):
    card, held, passed = edit_to_a_rough_figure(app)
    app.page.wait_for_timeout(500)
    assert passed.count("outlook") == 1
    held[0].continue_()
    expect(answer(app).locator(".outlook.rough")).to_have_count(0)
    expect(card.locator(".ladder tr").last).to_contain_text(risk_of(app.scenario))


def test_curves_and_outlook_that_were_left_half_done_are_finished_on_return(app, stopped_clock):
    _, held, _ = edit_to_a_rough_figure(app)
    app.go("Data")
    stopped_clock.tick = 60  # so that only one member is solved
    fulfil(held[0], results.answer)
    expect(app.page.locator("#answer progress")).to_have_count(1)
    app.go("Design")
    expect(app.page.locator("#answer progress")).to_have_count(0)
    expect(answer(app).locator(".outlook.rough")).to_have_count(0)


def test_columns_that_were_left_half_filled_are_asked_for_on_return(app):
    def reply_with_more_to_come():
        for _ in range(1000):
            if not held:
                app.page.wait_for_timeout(20)
        fulfil(held.pop(), lambda asked: results.answer(asked) | {"more": True})

    answer(app.open("?example=exponential"))
    held, _ = hold_curves(app)
    app.type(0, 1, "10%")
    reply_with_more_to_come()
    app.go("Data")
    reply_with_more_to_come()
    app.page.wait_for_function("() => !pool.isAsking('results')")
    app.go("Design")
    assert app.page.evaluate("pool.isAsking('results')")


def test_an_edit_that_never_reaches_the_server_does_not_stall_the_outlook(app):
    card, held, _ = edit_to_a_rough_figure(app)
    app.page.route(
        "**/_dash-update-component*",
        lambda r: r.fulfill(status=413) if posted(r.request)[0] == "edit" else r.fallback(),
    )
    app.type(0, 2, "0.8", "members")
    held[0].continue_()
    expect(card.locator(".outlook.rough")).to_have_count(0)
    assert app.page.evaluate("pool.isPending()")
    assert "413" in app.problems.pop()


def test_the_outlook_is_the_first_view_and_follows_the_rule_and_the_assumptions(app):
    app.open("?example=two-members&tab=over-time")
    settle(app)
    view = app.page.locator("#time_outlook")
    rules = [{"name": "Shared", "kind": "uniform"}]
    rules.append({"name": "Apart", "kind": "matrix", "matrix": [[1, 0], [0, 1]]})
    pool = scenario(member(), member(), rules=rules)
    app.load(pool.to_dict())
    expect(view).to_contain_text("2 of 2 are safer pooled")
    assert faults_on(app.page, "#over-time") == []
    app.click("Apart")
    expect(view).to_contain_text("0 of 2 are safer pooled")

    field = enter(app, "Rise in costs", "150%")
    expect(field).to_have_attribute("aria-invalid", "true")
    expect(field).to_have_value("150%")
    enter(app, "Rise in costs", "10")
    expect(view.locator(".ladder tr")).to_have_count(2)
    settle(app)
    expected = pm.outlook(pool.replace(cost_trend=0.1)).to_dict()["members"][0]["reserve_needed"]
    shown = view.locator(".stacking tbody tr").first.locator("td strong").nth(1).inner_text()
    assert expected <= parse_number(shown) <= 1.01 * expected
    assert traces(view, 0)["Middle"]["y"][0] == pytest.approx(2 * pool.members[0].reserve)


def test_two_hundred_rows_show_progress_and_can_be_stopped(app):
    view = start(app, "outlook")
    app.load(scenario(*(member(count=20) for _ in range(200))).to_dict())
    view.get_by_role("button", name="Stop").click()
    settle(app)
    assert 0 < int(view.get_by_role("progressbar").get_attribute("value")) < 20_000
    expect(view.locator(".stacking tbody tr")).to_have_count(200)
