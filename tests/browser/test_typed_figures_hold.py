"""What is typed on Data and Optimise keeps its meaning when something else changes."""

from playwright.sync_api import expect

from tests.browser.test_data_tab import choose, fill, says, upload
from tests.browser.test_optimise_tab import settle
from tests.pools.simulated import member, scenario

_CLAIMS = b"Member,Amount (KES),Date\nA,900,2023-03-15\nA,40,2023-06-20\nB,30,2023-10-25\n"


def box(app, label):
    return app.page.get_by_role("textbox", name=label, exact=True)


def enter(app, label, text):
    fill(app, label, text)
    app.page.keyboard.press("Tab")


def test_the_time_observed_holds_through_another_period_a_corrected_file_and_a_review(app):
    app.open("?tab=data")
    sizes = {"family": "exponential", "mean": 50, "limit": 100, "deductible": 10}
    rows = (member(name=name, severity=sizes, reserve=90, contribution=120) for name in "AB")
    app.load(scenario(*rows, currency="KES", period="year").to_dict())
    upload(app, _CLAIMS)
    says(app, "3 claims")
    enter(app, "Years observed", "1")
    enter(app, "Households of A", "7")
    choose(app, "Period", "Month")
    says(app, "over 12 months")
    says(app, "Converted from 1 year.")
    expect(box(app, "Months observed")).to_have_value("12")

    upload(app, _CLAIMS + b"B,20,2023-11-02\n")
    says(app, "4 claims from 2 members, over 12 months")
    app.expect_notice("are kept")
    expect(box(app, "Households of A")).to_have_value("7")

    app.go("Over time")
    app.page.get_by_role("link", name="Review a year").click()
    view = app.page.locator("#time_review")
    expect(view).to_contain_text("From 1 Jan 2023 to 31 Dec 2023, A would have been ruined alone")
    app.click("Only the ceiling was paid")
    expect(view).to_contain_text("From 1 Jan 2023 to 31 Dec 2023, nobody would have been ruined")
    expect(view).to_contain_text("takes KES 800.00 off the KES 990.00 listed")
    app.click("Subtract deductibles")
    expect(view).to_contain_text("Deductibles take KES 40.00 off")

    app.go("Data")
    upload(app, _CLAIMS.replace(b"KES", b"USD"), "other.csv")
    says(app, "3 claims")
    app.expect_notice("was cleared")
    expect(box(app, "Years observed")).to_have_value("")
    app.go("Over time")
    app.page.get_by_role("link", name="Review a year").click()
    expect(view.get_by_role("alert")).to_contain_text("in USD, and the pool is in KES")


def test_weights_stay_with_their_members(app):
    def edit(op):
        app.page.evaluate("op => pool.act(op)", op)
        settle(app)

    app.open("?tab=optimise")
    rows = (member(name=name, count=count) for count, name in enumerate("ABC", 2))
    app.load(scenario(*rows).to_dict())
    app.click("By households")
    expect(box(app, "A")).to_have_value("2")
    edit({"op": "type", "key": "members/0/count", "text": "20"})
    expect(box(app, "A")).to_have_value("20")
    enter(app, "B", "50")
    edit({"op": "type", "key": "members/1/name", "text": "Bees"})
    expect(box(app, "Bees")).to_have_value("50")
    expect(box(app, "A")).to_have_value("20")
    edit({"op": "add_member"})
    expect(app.page.locator("#optimise-aim")).to_contain_text("No weight was set for Member 4")
