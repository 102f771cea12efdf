import re

import numpy as np
import pytest
from playwright.sync_api import expect

from pool_model.evaluation.result import Evaluation
from pool_model.examples import load_example
from pool_model.reporting.terms import own_risk
from pool_model.simulation.history import draw_history
from tests.browser.accessibility import faults_on
from tests.pools.simulated import member, pool_and_matrix, scenario

FIRST = load_example("first-figure")


def settle(app):
    app.wait()
    app.page.wait_for_selector("#over-time:not([data-busy])")


def start(app, view, example="first-figure"):
    app.open(f"?example={example}&tab=over-time&view={view}")
    settle(app)
    return app.page.locator(f"#time_{view}")


def enter(app, label, text):
    field = app.page.get_by_role("textbox", name=label)
    field.fill(text)
    field.press("Enter")
    return field


def traces(view, chart):
    drawn = view.locator(".js-plotly-plot").nth(chart)
    return drawn.evaluate("f => Object.fromEntries(f.data.map(t => [t.name, {x: t.x, y: t.y}]))")


def expect_accessible(app):
    assert faults_on(app.page, "#over-time") == []


def test_the_answer_comes_first_and_follows_the_horizon(app):
    view, answer = start(app, "risk"), app.page.locator("#time_risk-body")
    expect(answer).to_contain_text("Over the next 5 years, 2 of 3 members are safer")
    expect(answer).to_contain_text("Worse off: Farmers")
    expect(view).to_contain_text("pooling pays only after 5.3 years")
    expect_accessible(app)

    field = enter(app, "Horizon", "-3")
    expect(app.page.locator("#time-controls")).to_contain_text("at most 10,000, not “-3”")
    expect(field).to_have_attribute("aria-invalid", "true")
    expect(field).to_have_value("-3")

    enter(app, "Horizon", "12,5")
    expect(answer).to_contain_text("Over the next 12.5 years, all 3 members are safer")
    expect(view).to_contain_text("Pooling pays after 5.3 years")
    farmers = Evaluation(FIRST, 12.5).pooled(0, 1)
    expect(answer).to_contain_text(f"{own_risk(farmers)} pooled")
    assert traces(view, 1)["Pooled"]["y"][-1] == pytest.approx(farmers.at_reserve, abs=2e-4)
    expect(app.page.locator("#time-controls").get_by_role("alert")).to_have_count(0)


def test_a_history_is_stepped_and_played_without_the_server(app):
    view, story = start(app, "history"), app.page.locator("#time-story")
    histories = (
        (seed, draw_history(np.random.default_rng(seed), *pool_and_matrix(FIRST), 5))
        for seed in range(2, 99)
    )
    seed, history = next(pair for pair in histories if pair[1].alone[1].ruin == 1)
    enter(app, "Seed", str(seed))
    expect(view).to_contain_text("Ruined alone: Farmers")
    whole, requests = traces(view, 2), []
    assert whole["Ruin"]["y"] == pytest.approx([history.alone[1].after[1]], rel=1e-4)
    app.on("request", lambda request: requests.append(request))

    app.click("Next claim")
    expect(story).to_contain_text(f"from {FIRST.members[history.source[0]].name}")
    assert traces(view, 2)["Ruin"]["x"] == []
    assert traces(view, 3)["Balance"]["y"][-1] == pytest.approx(history.pooled[1].after[0], 1e-4)
    expect(view.get_by_text("✕ Ruined after").first).to_be_hidden()
    app.click("Next claim")
    expect(story).to_contain_text("Alone, this ruins Farmers")
    assert traces(view, 2)["Ruin"] == whole["Ruin"]
    app.click("Back")
    app.click("Back")
    expect(story).to_contain_text("No claim yet")

    view.get_by_role("slider", name="Time").fill("700")
    app.click("Play")
    expect(story).to_contain_text("Ruined alone: Farmers")
    assert traces(view, 2) == whole
    assert requests == []
    expect_accessible(app)

    app.click("Draw again")
    expect(view.get_by_role("textbox", name="Seed")).to_have_value(str(seed + 1))
    settle(app)
    assert traces(view, 2) != whole


def test_many_histories_show_progress_and_can_be_stopped(app):
    view = start(app, "many")
    expect(view).to_contain_text(re.compile(r"at least one member is ruined .* \(\d.*% to \d.*%\)"))
    expect(view.locator(".js-plotly-plot")).to_have_count(6)
    expect_accessible(app)
    herders = traces(view, 0)
    app.click("Farmers")
    settle(app)
    assert (herders["Middle"]["y"][0], traces(view, 0)["Middle"]["y"][0]) == (5, 1)
    expect(view).to_contain_text("Histories drawn: 10,000")

    app.load(scenario(member(count=10_000)).to_dict())
    expect(view).to_contain_text("This pool gets 4,000 histories")
    view.get_by_role("button", name="Stop").click()
    settle(app)
    done = int(view.get_by_role("progressbar").get_attribute("value"))
    assert 0 < done < 4000
    view.get_by_role("button", name="Continue").click()
    app.page.wait_for_function(
        "n => document.querySelector('#time_many progress').value > n", arg=done
    )

    enter(app, "Horizon", "500")
    expect(view.get_by_role("alert")).to_contain_text(re.compile(r"\b200\b"))
    expect(view.get_by_role("progressbar")).to_have_count(0)


def test_claims_from_the_data_tab_are_reviewed(app):
    view = start(app, "review")
    app.go("Data")
    app.click("Try made-up claims")
    app.click("Make this my pool")
    app.page.wait_for_function("() => pool.tab === 'design'")
    app.wait()
    app.go("Over time")
    expect(view).to_contain_text("From 1 Jan 2025 to 31 Dec 2025")
    app.click("Whole list")
    expect(view).to_contain_text(re.compile(r"From 1 Jan 2023 to .* would have been ruined"))
    expect(view.locator(".js-plotly-plot")).to_have_count(8)
    expect_accessible(app)


def test_a_large_pool_draws_the_members_chosen(app):
    view = start(app, "history")
    rows = [member(name=f"<b>Group</b> {number}") for number in range(8)]
    app.load(scenario(*rows).to_dict())
    app.page.get_by_text("Charts for 3 of 8 members").click()
    app.page.get_by_role("checkbox", name="<b>Group</b> 7").check()
    expect(view).to_contain_text("<b>Group</b> 7, pooled")
    expect(view).to_contain_text("Other members")
    app.page.get_by_role("link", name="Risk against time").click()
    settle(app)
    expect(app.page.locator("#time_risk .js-plotly-plot")).to_have_count(4)
    expect(app.page.locator("#time_risk tbody tr")).to_have_count(8)
