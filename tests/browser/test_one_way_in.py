"""Any table gets to where it belongs, and the page asks what the table does not settle."""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser.accessibility import faults_on
from tests.browser.test_data_tab import choose, make_pool, says, upload

FILES = Path(__file__).parents[1] / "reference" / "files"
DOUBTFUL = "Nom;Kaya;Sinistres par an;Coût moyen;Cotisation par mois\nNord;40;0,5;900;65\n"


def open_file(app, name, content):
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    app.page.locator("#open-file").set_input_files(file)


def test_a_doubtful_column_is_shown_before_a_paste_or_a_file_is_applied(app):
    app.open("?example=exponential")
    before, dialog = app.scenario, app.page.locator("#mapping-dialog")
    app.paste(0, 0, DOUBTFUL.replace(";", "\t"), grid="members")
    expect(dialog).to_contain_text("“Kaya”")
    assert (app.scenario, faults_on(app.page)) == (before, [])
    choose(app, "What Kaya holds", "Households")
    app.click("Apply")
    expect(app.cell(3, 0, "members")).to_have_text("Nord")
    first = app.scenario["members"][3]
    assert (first["count"], first["contribution"]) == (40, 780)
    expect(app.page.locator("#members-grid .filled-in")).to_have_count(1)

    open_file(app, "Nos groupes.csv", DOUBTFUL.encode())
    choose(app, "What Kaya holds", "Claim rate")
    expect(dialog.get_by_label("What Sinistres par an holds")).to_have_value("")
    choose(app, "What Kaya holds", "Households")
    app.click("Apply")
    expect(dialog.get_by_role("alert")).to_contain_text("no column")
    choose(app, "What Sinistres par an holds", "Claim rate")
    app.click("Apply")
    app.expect_notice("Opened the members")
    assert (app.scenario["title"], app.scenario["members"][0]["count"]) == ("Nos groupes", 40)
    expect(app.page.locator("#members-grid .filled-in")).to_have_count(1)


def test_claims_go_to_the_data_tab_and_members_come_back_from_it(app):
    app.open("?example=exponential")
    app.paste(0, 0, (FILES / "cash-book.csv").read_text().replace(",", "\t"), grid="members")
    says(app, "25 claims from 2 members")
    says(app, "16 rows: not a claim")
    upload(app, (FILES / "members-language.csv").read_bytes(), "Membres.csv")
    app.expect_notice("Opened the members")
    assert app.scenario["title"] == "Membres"
    open_file(app, "Policies.csv", (FILES / "policy-rows.csv").read_bytes())
    says(app, "55 claims from 2 members")
    farmers = make_pool(app, own_figures=True)["members"][0]
    assert (farmers["count"], farmers["claims_seen"], farmers["claim_rate"]) == (24, 29, 29 / 15.75)


def test_the_data_tab_asks_and_takes_another_header_row(app):
    app.open("?tab=data")
    rows = "".join(f"{2020 + n},{n + 5},{n + 9},{'PR'[n % 2]}\n" for n in range(4))
    upload(app, f"Year,North,South,Status\n{rows}".encode())
    app.click("Several: one for each member or kind of cover")
    for mark, answer in ("P", "Yes, count them"), ("R", "No, leave them out"):
        question = app.page.get_by_role("group", name=f"marked “{mark}”")
        question.get_by_role("button", name=answer).click()
    says(app, "4 claims from 2 members")
    assert faults_on(app.page) == []
    choose(app, "Header", "No header")
    says(app, "Column A")
