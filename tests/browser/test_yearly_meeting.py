"""A treasurer's way from a saved pool and a year's claims to a statement and next year's pool."""

import io
import json

import openpyxl
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.accessibility import faults_on
from tests.browser.test_data_tab import fill, upload
from tests.browser.test_over_time_tab import settle
from tests.pools.simulated import member, scenario

SIZES = {"family": "exponential", "mean": 100, "limit": 500}
RULES = [
    {"name": "Equal", "kind": "uniform"},
    {
        "name": "Agreed",
        "kind": "matrix",
        "matrix": [[0.5, 0.25, 0.25], [0.25, 0.5, 0.25], [0.25, 0.25, 0.5]],
        "retention": 100,
    },
]
POOL = scenario(
    *(
        member(name=name, count=10, claim_rate=0.2, severity=SIZES, reserve=50, contribution=30)
        for name in ("Hill", "Lake", "Town")
    ),
    rules=RULES,
    view={"rule": "Agreed"},
    title="Valley union",
    currency="KES",
    format_version=3,
).to_dict()
# Whether 05/06 is in June is for her to say.
CLAIMS = b"""Member,Amount,Date
Lake,999,05/06/2024
Hill,600,01/01/2025
Hill,80.50,02/03/2025
lake,140,05/06/2025
Townsfolk,60,12/12/2025
"""


def press(app, name):
    app.page.get_by_role("button", name=name).click()


def cells(view, table, row):
    return view.get_by_role("group", name=table).get_by_role("row", name=row).locator("td")


def test_from_a_saved_pool_to_a_printed_statement_and_next_years_pool(app, browser):
    app.open()
    saved = {"name": "valley.json", "mimeType": "application/json"}
    app.page.locator("#open-file").set_input_files(saved | {"buffer": json.dumps(POOL).encode()})
    app.expect_notice("Opened")
    before = app.scenario
    app.go("Over time")
    app.page.get_by_role("link", name="Review a year").click()
    upload(app, CLAIMS)
    view = app.page.locator("#time_review")
    view.get_by_role("button", name="5 June 2024").click()
    app.click("2025")
    expect(view).to_contain_text("3 claims cost KES 820.50. The pool expected 6, costing 596.")
    expect(view).to_contain_text("the pool has no member “Townsfolk”. See line 6.")
    expect(view).to_contain_text("above the ceiling, by KES 100.00")
    view.get_by_role("combobox", name="Townsfolk").select_option("Town")
    expect(view).to_contain_text("4 claims cost KES 880.50")
    expect(view.locator(".js-plotly-plot")).to_have_count(6)

    # Hill shares 500 and Lake 40. Hill bears 180.50 + 250 + 10.
    press(app, "Who owes whom")
    line = ["2", "680.50", "180.50", "440.50", "", "240.00"]
    expect(cells(view, "What each member bears", "Hill")).to_have_text(line)
    expect(cells(view, "Transfers", "Town")).to_have_text(["Hill", "135.00"])
    app.click("Hill")
    traced = ["2 March 2025", "80.50", "80.50"]
    expect(cells(view, "What Hill paid out", "March")).to_have_text(traced)
    assert faults_on(app.page, "#over-time") == []
    with app.page.expect_download() as download:
        app.click("Save as a workbook")
    assert download.value.suggested_filename == "valley-union-statement-2025-12-31.xlsx"
    book = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))
    assert ("Hill", 2, 680.5, 180.5, 440.5, -240) in book["Statement"].values

    app.click("Print the statement")
    preview = app.page.frame_locator("#statement-dialog iframe")
    expect(preview.locator("body")).to_contain_text("2 transfers, of KES 240.00 in all")
    preview.locator("body").evaluate("() => { window.print = () => (document.title = 'Printed') }")
    app.click("Print")
    assert preview.locator("body").evaluate("() => document.title") == "Printed"
    with browser.new_page() as paper:
        paper.set_content(app.page.locator("#statement-dialog iframe").get_attribute("srcdoc"))
        [sheet] = PdfReader(io.BytesIO(paper.pdf())).pages
    assert "440.50" in sheet.extract_text()
    app.click("Done")

    press(app, "Next year")
    fill(app, "Rise in prices a year", "soon")
    app.page.keyboard.press("Tab")
    expect(view.get_by_role("alert")).to_contain_text("soon")
    fill(app, "Rise in prices a year", "10%")
    app.page.keyboard.press("Tab")
    expect(cells(view, "What moved", "Hill").nth(3)).to_have_text("50 → 36")
    expect(view).to_contain_text("Next year needs higher contributions")
    settle(app)
    assert faults_on(app.page, "#over-time") == []
    app.click("Make next year’s pool")
    app.page.wait_for_function("() => pool.tab === 'design'")
    after = app.scenario
    assert (after["title"], after["cost_trend"]) == ("Valley union, 2026", 0.1)
    assert (after["rules"], after["currency"]) == (before["rules"], "KES")
    assert app.page.evaluate("pool.draft.rule") == 1
    rows = after["members"]
    assert [(row["contribution"], row["severity"]["limit"]) for row in rows] == [(30, 500)] * 3
    assert [row["reserve"] for row in rows] == pytest.approx([35.95, 55.5, 60.5])
    # A guess to 20% is worth 25 claims, and 4 came where 6 were expected.
    assert sum(row["claim_rate"] for row in rows) == pytest.approx(0.6 * 29 / 31)

    app.go("Over time")
    expect(view.get_by_role("alert")).to_contain_text("would count them twice")
    expect(view.get_by_role("button", name="Make next year’s pool")).to_have_count(0)
    app.choose_pool(0)
    assert app.scenario == before


def test_the_data_tab_and_old_links_lead_to_the_review(app):
    app.open("?tab=over-time&view=replay")
    view = app.page.locator("#time_review")
    expect(view).to_contain_text("What happened, who owes whom")
    app.go("Data")
    upload(app, CLAIMS.replace(b"12/12", b"25/12"))
    link = app.page.get_by_role("link", name="Review the year")
    expect(app.page.get_by_role("button", name="Make this my pool")).to_be_visible()
    expect(link).to_have_count(0)
    app.load(POOL)
    link.click()

    view.get_by_label("First day").fill("2025-03-01")
    expect(view).to_contain_text("2 claims, of KES 1,599.00 in all, lie outside this period")
    view.get_by_label("Last day").fill("2025-01-01")
    expect(view.get_by_role("alert")).to_contain_text("must not end before it starts")
    view.get_by_label("Last day").fill("2025-03-31")
    expect(view).to_contain_text("1 claim cost KES 80.50")

    # Her choices outlast a change of language, which loads the page anew.
    app.page.locator("#language summary").click()
    app.page.locator("[data-language][lang=fr]").click()
    expect(view).to_contain_text("1 sinistre a coûté 80,50")
    app.page.context.clear_cookies()
