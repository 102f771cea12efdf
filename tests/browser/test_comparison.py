"""A treasurer compares rules for twelve villages."""

from playwright.sync_api import expect

from tests.browser.accessibility import faults_on
from tests.pools.reference import advice_data


def test_twelve_villages_are_compared_worst_off_first(app):
    page = app.open("?example=exponential").page
    app.load(advice_data("twelve-villages"))
    rows, charts = page.locator("#verdicts tbody tr"), page.locator("#charts figure")
    expect(rows.locator("th")).to_contain_text(["Market", "Quarry", "Lakeshore"])
    expect(rows.first.locator("td")).to_contain_text(["0.091%", "0.15% ▲", "60.0% ▲"])
    expect(page.locator("#verdicts tfoot")).to_contain_text("all safer▲ 5 worse")
    expect(charts).to_contain_text(["pooled 0.15%", "pooled 7.4%"])
    expect(charts.last).to_be_in_viewport(ratio=0.9)
    assert faults_on(page, "#results") == []

    app.click("Show 6 more")
    expect(rows).to_have_count(12)
    page.get_by_role("checkbox", name="Hilltop").check()
    expect(charts).to_have_count(3)
    rows.first.get_by_role("button").click()
    expect(page.locator("#dialog-title")).to_contain_text("Market")
    page.keyboard.press("Escape")

    app.click("Risk under “Equal shares”")
    expect(page.locator("#headline")).to_contain_text("6 of 12")
    expect(page.locator("#verdicts [aria-current]")).to_have_text("Equal shares")


def test_alike_members_share_a_chart_until_one_changes(app):
    captions = app.open("?example=capacity-two").page.locator("#charts figcaption bdi")
    expect(captions).to_have_text(["Herders and Traders", "Farmers"])
    app.type(2, 2, "90", grid="members")
    expect(captions).to_have_text(["Herders", "Farmers", "Traders"])
    assert app.curve(0, "Alone") != app.curve(2, "Alone")


def test_no_label_sticks_out_of_a_narrow_chart(app):
    page = app.open("?example=funeral-society").page
    expect(page.locator("#charts .textpoint text").first).to_be_visible()
    inside = """() => [...document.querySelectorAll("#charts .textpoint text")].every(label =>
        label.getBoundingClientRect().right
            < label.closest(".chart").getBoundingClientRect().right + 0.5)"""
    for width in 1366, 1200, 320:
        page.set_viewport_size({"width": width, "height": 700})
        page.wait_for_function("""() => [...document.querySelectorAll("#charts .chart")].every(
            chart => Math.abs(chart._fullLayout.width - chart.clientWidth) < 3)""")
        page.wait_for_function(inside)
