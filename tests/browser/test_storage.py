"""Work survives a reload, a closed browser, a second tab and a new release."""

import json
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.designer import FILL_STORAGE, Designer
from tests.browser.test_files_in_and_out import choose, download

SAMPLE = Path(__file__).parent.parent / "formats" / "browser-storage-1.json"


def reserves(app):
    return [member["reserve"] for member in app.scenario["members"]]


def kept_pools(app):
    return app.page.evaluate("pool.storage.all()")


def store(app, record):
    app.open("?example=exponential")
    app.page.evaluate("sessionStorage.clear()")
    key = f"pool-designer:pool:{record['id']}"
    app.page.evaluate("([k, text]) => localStorage.setItem(k, text)", [key, json.dumps(record)])


def test_an_example_opens_once_and_edits_outlive_the_browser(app, browser, context):
    app.open("?example=capacity-one")
    app.type(0, 5, "77", grid="members")
    app.wait()
    app.page.reload()
    expect(app.cell(0, 5, grid="members")).to_have_text("77")

    with browser.new_context(storage_state=context.storage_state()) as next_day:
        assert reserves(Designer(next_day.new_page(), app.url).open()) == [77, 10, 3]


def test_two_tabs_never_overwrite_each_other(app, context):
    app.open("?example=exponential")
    app.type(0, 5, "11", grid="members")
    app.wait()
    other = Designer(context.new_page(), app.url).open()
    other.type(1, 5, "22", grid="members")
    other.wait()
    app.page.bring_to_front()
    app.type(2, 5, "33", grid="members")
    app.wait()
    assert reserves(app.open()) == [11, 3, 33]

    app.page.locator("#pools summary").click()
    app.page.locator("[data-recent]").click()
    assert reserves(app) == [11, 22, 3]


def test_choosing_an_example_or_a_new_pool_keeps_the_work(app):
    app.open("?example=exponential")
    app.type(0, 5, "11", grid="members")
    app.page.locator("#pools summary").click()
    app.click("A village of 400 households (made up)")
    assert reserves(app) == [300, 600, 600]
    app.click("Undo")
    assert reserves(app) == [11, 3, 3]

    app.page.locator("#pools summary").click()
    app.page.get_by_role("button", name="New pool").click()
    expect(app.page.locator("#pool-title")).to_have_text("Untitled pool")
    assert (reserves(app), len(app.scenario["rules"])) == ([200], 1)
    expect(app.cell(0, 0, grid="members")).to_be_focused()
    expect(app.page.get_by_text("Type, or paste from a spreadsheet.")).to_be_visible()
    app.page.locator("#pools summary").click()
    expect(app.page.locator("[data-recent]")).to_contain_text("A first pool")


def test_undo_never_writes_over_what_another_tab_kept(app, context):
    app.open("?example=exponential")
    app.type(0, 5, "11", grid="members")
    app.wait()
    first = Designer(context.new_page(), app.url).open()
    first.type(1, 5, "22", grid="members")
    first.wait()
    first.page.close()
    app.page.wait_for_function("() => pool.storage.all()[0].draft.scenario.members[1].reserve > 3")
    app.type(2, 5, "33", grid="members")
    app.choose_pool(0)
    assert reserves(app) == [11, 22, 3]
    app.click("Undo")
    assert reserves(app) == [11, 3, 33]
    app.page.wait_for_function("() => pool.storage.all().every(({ops}) => !ops.length)")
    kept = [work["draft"]["scenario"]["members"] for work in kept_pools(app)]
    assert sorted([m["reserve"] for m in each] for each in kept) == [[11, 3, 33], [11, 22, 3]]


def test_work_that_another_tab_writes_over_in_the_same_moment_is_kept_again(app, context):
    app.open("?example=exponential")
    app.type(0, 5, "11", grid="members")
    app.wait()
    (older,) = kept_pools(app)
    app.type(0, 5, "12", grid="members")
    app.page.wait_for_function("() => pool.storage.all()[0].draft.scenario.members[0].reserve > 11")
    other = context.new_page()
    other.goto(f"{app.url}/healthz")
    crossing = older | {"after": older["saved"], "saved": older["saved"] + 1}
    other.evaluate("w => localStorage[`pool-designer:pool:${w.id}`] = JSON.stringify(w)", crossing)
    app.page.wait_for_function("() => pool.storage.all().length === 2")
    assert kept_pools(app)[0]["draft"]["scenario"]["members"][0]["reserve"] == 12


def test_a_full_storage_is_owned_up_to_and_used_once_there_is_room(app):
    store(app, {"version": 1, "id": "7", "saved": 1, "draft": {}, "ballast": "x" * 9000})
    page, questions = app.open("?example=exponential").page, []
    app.on("dialog", lambda question: (questions.append(question.type), question.accept()))
    warning = page.get_by_role("alert").filter(has_text="no room to keep your work")
    page.evaluate(FILL_STORAGE)
    app.type(0, 5, "11", grid="members")
    app.wait()
    assert (reserves(app.open()), questions) == ([11, 3, 3], ["beforeunload"])
    expect(warning).to_be_visible()

    # It holds on another tab, and for a pool that was left, which the menu still has.
    app.let_time_pass()
    app.choose_pool("village")
    app.wait()
    app.go("Learn")
    expect(warning).to_be_in_viewport()
    app.go("Design")
    app.choose_pool(0)
    assert reserves(app) == [11, 3, 3]

    download(app, "Scenario file")
    expect(warning).to_be_hidden()
    app.type(0, 5, "12", grid="members")
    expect(warning).to_be_visible()
    page.locator("#pools summary").click()
    expect(page.locator("#recent [aria-current]")).to_contain_text("No room to keep it")
    page.locator("[data-forget]").click()
    expect(warning).to_be_hidden()
    expect(page.locator("#recent")).to_contain_text("A first pool")
    page.evaluate("sessionStorage.clear()")
    assert (reserves(app.open()), questions[1:]) == ([12, 3, 3], ["confirm"])


def test_the_menu_says_which_pools_have_changes_that_are_in_no_file(app):
    def in_no_file(expected):
        app.wait()
        app.page.wait_for_function("() => pool.storage.all().every(({ops}) => !ops.length)")
        app.page.locator("#pools summary").click()
        note = expect(app.page.locator("#recent [aria-current] small"))
        (note.to_contain_text if expected else note.not_to_contain_text)("not saved to a file")
        app.page.keyboard.press("Escape")

    app.open("?example=two-members").page.evaluate(
        "() => { window.asked = 0; navigator.storage.persist = async () => ++asked; }"
    )
    app.choose_pool("exponential")
    app.wait()
    assert app.page.evaluate("asked") == 0
    app.type(0, 5, "11", grid="members")
    download(app, "Curves")
    in_no_file(True)
    name, content = download(app, "Scenario file")
    in_no_file(False)
    app.type(0, 5, "12", grid="members")
    in_no_file(True)
    app.click("Undo")
    in_no_file(False)
    app.type(0, 5, "13", grid="members")
    download(app, "Workbook")
    assert app.page.evaluate("asked") == 1
    app.open()
    in_no_file(False)
    choose(app, name, content)
    expect(app.cell(0, 5, grid="members")).to_have_text("11")
    in_no_file(False)
    app.type(0, 5, "much", grid="members")
    in_no_file(True)


def test_format_1_opens_whole_with_its_unanswered_edits(app):
    store(app, json.loads(SAMPLE.read_text()))
    app.open()
    assert reserves(app) == [12.5, 600, 600]
    assert app.scenario["rules"][1]["pinned"] == [[0, 1]]
    expect(app.cell(1, 2, grid="members")).to_have_text("often")
    expect(app.page.get_by_role("textbox", name="Horizon")).to_have_value("5")


def test_format_2_opens_whole_with_its_unanswered_edits(app):
    record = json.loads(SAMPLE.with_name("browser-storage-2.json").read_text())
    store(app, record)
    app.open()
    before, now = record["draft"]["scenario"], app.scenario
    assert now["rules"].pop()["kind"] == "contribution_proportional"
    assert now == before | {"fair_to": "contributions"}
    assert app.page.evaluate("pool.draft.entries") == {"collection_rate": "most"}
    assert json.loads(app.page.evaluate("sessionStorage['pool-designer:open']"))["version"] == 2


def test_format_3_opens_whole_with_its_unanswered_edits(app):
    record = json.loads(SAMPLE.with_name("browser-storage-3.json").read_text())
    store(app, record)
    app.open()
    assert app.scenario == record["draft"]["scenario"] | {"horizon": 12}
    expect(app.page.locator("#headline")).to_contain_text("Within 12 years")
    expect(app.page.locator("#dues-by")).to_have_value("month")
    assert json.loads(app.page.evaluate("sessionStorage['pool-designer:open']"))["version"] == 3


def test_format_3_opens_with_its_plan_in_the_measure_on_show(app):
    record = json.loads(SAMPLE.with_name("browser-storage-3-planned.json").read_text())
    store(app, record)
    app.open()
    before = record["draft"]["scenario"]
    assert app.scenario == before | {"plan": before["plan"] | {"call_limit": 250}}
    assert app.page.evaluate("pool.draft.entries") == {"plan/grants/1": "to be agreed"}
    expect(app.page.get_by_role("button", name="Ruin ever (theory)")).to_have_attribute(
        "aria-pressed", "true"
    )


def test_format_3_opens_with_its_retentions(app):
    record = json.loads(SAMPLE.with_name("browser-storage-3-retained.json").read_text())
    store(app, record)
    app.open()
    assert [rule.get("retention") for rule in app.scenario["rules"]] == [2500, 1500]
    assert app.scenario["records"] == record["draft"]["scenario"]["records"]
    assert app.page.evaluate("pool.draft.entries") == record["draft"]["entries"] != {}


def test_work_from_a_newer_release_is_left_alone(app):
    record = {"version": 99, "id": "7", "saved": 1, "draft": {"draft_version": 99}, "ops": []}
    store(app, record)
    app.open()
    app.expect_notice("stored by a newer Pool Designer")
    app.type(0, 5, "11", grid="members")
    app.wait()
    assert json.loads(app.page.evaluate("localStorage['pool-designer:pool:7']")) == record


def test_an_unknown_example_is_named(app):
    app.open("?example=vilage")
    app.expect_notice("“village”")


def test_a_pool_that_is_left_just_as_an_edit_is_answered_is_kept_with_its_outcome(app):
    app.open("?example=exponential")
    app.page.evaluate("""() => document.addEventListener(
        "pool:work", () => setTimeout(pool.begin, 0, {op: "example", name: "village"}), {once: true}
    )""")
    left = app.page.evaluate("pool.openId()")
    app.type(0, 0, "Renamed", "members")
    app.page.wait_for_function("id => pool.openId() !== id", arg=left)
    (kept,) = kept_pools(app)
    assert (kept["draft"]["scenario"]["members"][0]["name"], kept["ops"]) == ("Renamed", [])
