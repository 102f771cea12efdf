"""The Data tab's questions on prices, growth, late claims and a ceiling."""

import pytest
from playwright.sync_api import expect

import pool_model as pm
from tests.browser.accessibility import faults_on
from tests.browser.test_data_tab import fill, make_pool, says, upload
from tests.fitting.records import money, records


def test_a_treasurer_answers_what_the_records_raise_and_gets_next_years_pool(app):
    claims = records(1, [100, 200, 300], inflation=0.25, delay=0.2)
    claims["Amount"] = claims["Amount"].clip(upper=2000)
    app.open("?tab=data")
    upload(app, claims.to_csv(index=False).encode())
    says(app, "Next year may differ from these records, which show a ceiling")
    says(app, "Those still to come are allowed for")
    expect(app.page.locator("#data-drift .barlayer .point")).to_have_count(12)
    assert faults_on(app.page) == []

    app.click("Answer below")
    expect(app.page.get_by_role("textbox", name="Rise in prices a year")).to_be_focused()
    fill(app, "Rise in prices a year", "25")
    fill(app, "Households in each past year", "100 200")
    app.click("Make this my pool")
    app.expect_notice("Households in each past year: the records cover")
    fill(app, "Households in each past year", "100 200 300")
    app.click("That is the ceiling")
    expect(app.page.locator("#data-drift strong")).to_have_count(4)
    expect(app.page.locator("#data-members")).not_to_contain_text("Next year may differ")
    says(app, "counts")

    told = {"inflation": 0.25, "membership": [100, 200, 300], "ceiling": 2000}
    fitted = pm.fit(claims, reported="Date reported", credibility=True, **told)
    made = pm.Scenario(**make_pool(app))
    assert money(made) == pytest.approx(money(fitted))
    assert (made.cost_trend, made.members[0].severity.limit) == (0.25, 2000)


def test_one_year_with_a_fire_starts_cautious(app):
    claims = records(1, [300], cv=0.5)
    claims.iloc[0, 1] = 90_000
    app.open("?tab=data")
    upload(app, claims.to_csv(index=False).encode())
    says(app, "so the pool starts from the actual amounts")
    swing = app.page.locator("#data-drift").get_by_role("textbox", name="Good and bad times")
    expect(swing).to_have_value("30%")
    swing.fill("20%")
    made = make_pool(app)
    assert (made["period_swing"], made["members"][0]["severity"]["family"]) == (0.2, "discrete")
