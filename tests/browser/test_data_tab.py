"""The Data tab, from a file to a pool."""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser.accessibility import faults_on
from tests.browser.designer import decoded
from tests.tables.saving import xlsx

ODD = ["<b>x</b>", "=1+1", "__proto__", "مزارعون"]


def idle(app):
    app.page.wait_for_function("() => !document.getElementById('data-tab').ariaBusy")


def upload(app, content, name="claims.csv"):
    with app.page.expect_file_chooser() as chooser:
        app.click("Choose a claims file")
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})


def choose(app, label, option):
    app.page.get_by_role("combobox", name=label, exact=True).select_option(label=option)


def fill(app, label, text):
    app.page.get_by_role("textbox", name=label, exact=True).fill(text)


def says(app, text):
    expect(app.page.locator("#data-tab")).to_contain_text(text)
    idle(app)


def make_pool(app, own_figures=False):
    if own_figures:
        app.page.get_by_label("Allow for luck between members").uncheck()
    app.click("Make this my pool")
    app.page.wait_for_function("() => pool.tab === 'design'")
    return app.scenario


def download(app, name):
    with app.page.expect_download() as saved:
        app.click(name)
    return Path(saved.value.path()).read_text("utf-8-sig")


def test_made_up_claims_become_a_pool_with_curves(app):
    app.open("?tab=data")
    assert download(app, "Download an empty template").strip() == "Member,Amount,Date"
    app.click("Try made-up claims")
    says(app, "232 claims from 4 members, over 2.99 years.")
    says(app, "Claim sizes: Lognormal, the best fit.")
    assert "7,filtered out (“Rejected”)" in download(app, "Download the list of rows left out")
    assert faults_on(app.page) == []

    fill(app, "Years observed", "4")
    says(app, "Each member counts as one household")
    fill(app, "Households of Farmers", "many")
    app.click("Make this my pool")
    app.expect_notice("Farmers, households: “many” is not a number")
    fill(app, "Households of Farmers", "13")
    app.page.get_by_text("Add members who had no claim").click()
    fill(app, "One name on each line", "Weavers")
    app.click("Gamma")
    scenario = make_pool(app, own_figures=True)
    farmers, *_, weavers = scenario["members"]
    assert (farmers["count"], farmers["claim_rate"], weavers["name"]) == (13, 2, "Weavers")
    assert (farmers["severity"]["family"], scenario["currency"]) == ("gamma", "KES")
    expect(app.page.locator("#who-gains")).to_contain_text("All 5 members are safer")


def test_questions_filters_and_odd_names_and_the_file_is_sent_once(app):
    rows = [f"{name};1,500;03/04/2025;Paid;secret note" for name in [*ODD, ODD[0]]]
    text = "\n".join(["Name;Paid;Date;Status;Note", *rows, "=1+1;2,500;05/06/2025;Open;"])
    app.open("?tab=data")
    sent = []
    app.on("request", lambda request: sent.append(request.post_data_buffer or b"{}"))
    upload(app, text.encode("utf-16"))
    says(app, "Which amount is “1,500” on line 2?")
    app.click("1500 (a whole number)")
    app.click("3 April 2025")
    says(app, "3 April 2025 to 5 June 2025")
    app.page.get_by_label("Leave out the repeats").check()
    app.page.get_by_label("Open (1)").uncheck()
    says(app, "4 claims from 4 members. How many years do they cover?")
    expect(app.page.locator("#data-members tbody th")).to_have_text(ODD)
    fill(app, "Years observed", "0,5")
    fill(app, "Households of __proto__", "2")
    app.click("Actual amounts")
    says(app, "will list each member’s actual claim amounts")
    members = make_pool(app, own_figures=True)["members"]
    assert {m["name"]: m["claim_rate"] for m in members} == dict(
        zip(ODD, [2, 2, 1, 2], strict=True)
    )
    assert members[0]["severity"] == {"family": "discrete", "values": [1500]}

    bodies = [decoded(body) for body in sent]
    steps = [b["inputs"][0]["value"] for b in bodies if b.get("output") == "data-reply.data"]
    assert [step["step"] for step in steps if "content" in step] == ["open"]
    assert all("4" not in step["table"]["columns"] for step in steps if "table" in step)


def test_too_many_members_are_grouped_or_banded(app):
    rows = [[f"P{i}", "North" if i % 3 else "South", i + 1, 2024] for i in range(300)]
    book = xlsx({"About": [["a", "b"]], "Claims": [["Policy", "Side", "Amount", "Year"], *rows]})
    app.open("?tab=data")
    upload(app, book, "register.xlsx")
    says(app, "There are 300 members")
    app.click("3 bands")
    says(app, "Band 3 (claimed 201 to 300)")
    choose(app, "Join members into", "No bands")
    app.click("Side (2 groups)")
    says(app, "Only households that made a claim")
    choose(app, "Sheet", "About (1 row)")
    says(app, "a header but no claims")
    scenario = make_pool(app, own_figures=True)
    assert scenario["title"] == "register"
    assert [(m["count"], m["severity"]["mean"]) for m in scenario["members"]] == [
        (200, 151),
        (100, 149.5),
    ]


def test_a_bad_file_loses_nothing_and_claims_can_be_forgotten(app, server, tmp_path):
    app.open("?tab=data")
    app.click("Paste rows")
    app.page.keyboard.insert_text("Member\tAmount\tYear\nAmina\t10\t2020\nBaraka\t30\t2021")
    app.click("Read these rows")
    says(app, "2 claims from 2 members, over 2 years.")
    upload(app, b"%PDF-1.7")
    says(app, "This file is not a table.")
    with (huge := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(51 * 2**20)
    with app.page.expect_file_chooser() as chooser:
        app.click("Choose a claims file")
    chooser.value.set_files(huge)
    says(app, "larger than 50 MB")
    says(app, "2 claims from 2 members")
    choose(app, "Date", "Amount")
    says(app, "cannot be both the date and the amount")
    assert "Amina" not in app.page.evaluate("JSON.stringify([localStorage, sessionStorage])")
    assert "Amina" not in server.log()
    app.click("Forget these claims")
    expect(app.page.locator("#data-tab")).not_to_contain_text("Amina")


def test_on_a_phone_a_question_comes_into_view_and_decisions_are_undone(app):
    names = ["Thiès", "Thies", "Mbour", "Petite Côte"]
    rows = [f"{name};{i + 1}.5;2024-0{i + 1}-13" for i, name in enumerate(names)]
    app.page.set_viewport_size({"width": 390, "height": 600})
    app.open("?tab=data")
    upload(app, "\n".join(["Savings in thousands of homes", "Group;Paid;Date", *rows]).encode())
    expect(app.page.get_by_role("button", name="× 1,000")).to_be_in_viewport()
    app.click("× 1,000")
    counted = app.page.get_by_role("row", name="Claims counted")
    expect(counted).to_contain_text("12,000")
    app.click("× 1")
    expect(counted).not_to_contain_text("12,000")
    assert faults_on(app.page) == []

    app.page.get_by_text("Join two members").click()
    choose(app, "This name", "Petite Côte")
    choose(app, "Is the same member as", "Mbour")
    app.click("Join them")
    says(app, "4 claims from 2 members")
    app.page.get_by_role("group", name="Are “Thies” and “Thiès”").get_by_role("button").click()
    says(app, "4 claims from 3 members")
    means = {m["name"]: m["severity"]["mean"] for m in make_pool(app, own_figures=True)["members"]}
    assert means == {"Mbour": 4, "Thies": 2.5, "Thiès": 1.5}
