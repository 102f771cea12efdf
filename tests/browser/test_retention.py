"""Keeping the small claims: the control above the matrix, and the aim that finds the amount."""

from playwright.sync_api import expect

from tests.browser.accessibility import faults_on
from tests.optimisation.test_least_sharing import union


def test_members_share_the_part_above_an_amount_and_undo_takes_it_back(app):
    page = app.open().page
    line, menu = page.locator("#sharing"), page.get_by_label("Members share")
    assert line.bounding_box()["height"] < 30
    expect(line.locator("input")).to_have_count(0)
    before = app.curve(2, "By expected claims")

    menu.select_option("the part above")
    app.expect_notice("only a start")
    box = app.enter("rules/0/retention", "10000")
    # By the incomplete gamma function, 29.3% of the money and 19.4 claims.
    expect(line).to_contain_text("That is 29% of the money")
    expect(line).to_contain_text("about 19 a year")
    assert app.curve(2, "By expected claims") != before
    for part in ("#matrix-grid", "#condition-states", "#charts"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert faults_on(page) == []

    app.click("Split a claim")
    page.get_by_label("Amount").fill("25000")
    expect(page.locator("#dialog")).to_contain_text("Riverside pays the first 10,000")
    expect(page.locator("#dialog")).to_contain_text("split the other 15,000")
    app.click("Done")

    app.enter("rules/0/retention", "a lot")
    expect(box).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#entries")).to_contain_text("Retention: “a lot” is not a number")
    app.open()
    expect(box).to_have_value("a lot")
    assert app.scenario["rules"][0]["retention"] == 10_000

    menu.select_option("all of each claim")
    expect(box).to_have_count(0)
    assert app.curve(2, "By expected claims") == before
    page.locator("#undo").click()
    expect(menu).to_have_value("above")


def test_the_federation_is_made_safe_by_its_other_rule_on_the_first_screen(app):
    page = app.open("?example=federation").page
    expect(page.locator("#headline")).to_contain_text("Not yet safe: the risk that Mutual A")
    app.click("Use “Share above 100,000”")
    expect(page.locator("#headline")).to_contain_text("Safe")
    expect(page.locator("#sharing")).to_contain_text("32% of the money")
    expect(page.get_by_label("Retention")).to_have_value("100,000")
    for part in ("#matrix-grid", "#condition-states", "#charts"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)


def test_how_little_can_we_share_gives_a_rule_that_design_calls_safe(app):
    page = app.open().page
    app.load(union(reserves=(7, 7, 7)).to_dict(), theory=False)
    app.go("Optimise")
    page.get_by_label("How little can we share?").check()
    result = page.locator("#optimise-result")
    expect(result).to_contain_text("keeps its small claims")
    app.click("Find the best rule")
    app.click("Stop")
    expect(page.locator("#optimise-run")).to_contain_text("Stopped")
    app.click("Continue")
    expect(page.locator("#optimise-run")).to_contain_text("Finished.", timeout=60_000)
    amount = result.locator("h2").inner_text().removesuffix(".").rpartition(" ")[2]
    [risk] = result.locator(".js-plotly-plot").evaluate("chart => chart.data[1].y")
    assert faults_on(page) == []
    app.click("Add as a new rule")
    expect(page.get_by_label("Retention")).to_have_value(amount)
    expect(page.locator("#headline")).to_contain_text("Safe")
    expect(page.locator("#headline")).to_contain_text(f" {100 * risk:.2g}%")
