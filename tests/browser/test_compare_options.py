"""Duplicating a pool, and putting the options side by side on the screen and on paper."""

import io
import re
import unicodedata

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from layouts.top_bar.compare import sheet_body
from pool_model.language.messages import use_language
from pool_model.options.figures import weigh
from pool_model.reporting.options.sheet import option_sheet
from tests.browser.designer import Designer, fulfil
from tests.options.pools import SOCIETY, unlike_in_everything, with_members

TITLE = SOCIETY.title
_KEEP = """drafts => drafts.forEach((draft, place) => {
    const record = {version: 3, id: `p${place}`, saved: 10 - place, edited: true, draft, ops: []};
    localStorage[`pool-designer:pool:p${place}`] = JSON.stringify(record);
})"""


def from_menu(app, item):
    app.page.locator("#pools summary").click()
    app.page.locator(f"#{item}").click()
    app.page.wait_for_function("() => !pool.isPending()")


def with_kept(app, pools, tab="data"):
    """Opens the page in a browser that has kept these pools. The first is on show."""
    app.page.goto(f"{app.url}/healthz")
    drafts = [{"draft_version": 3, "scenario": pool.to_dict(), "entries": {}} for pool in pools]
    app.page.evaluate(_KEEP, drafts)
    app.open(f"?tab={tab}")


def letters_of(text):
    return re.sub(r"\W", "", unicodedata.normalize("NFKC", text))


def box(app, title):
    return app.page.get_by_role("checkbox", name=title)


def row(app, key):
    return app.page.locator(f'#compare-sheet [data-row="{key}"] td')


def risk_on_design(app):
    app.wait()
    return re.search(r"years is ([\d.]+%)", app.page.locator("#results").inner_text())[1]


def test_higher_dues_or_a_call_from_one_pool_to_a_printed_sheet(app):
    with_kept(app, [SOCIETY], "design")
    page, risks = app.page, [risk_on_design(app)]
    for remedy in ("Raise contributions", "Call for up to"):
        from_menu(app, "duplicate")
        page.get_by_role("button", name=remedy).click()
        risks.append(risk_on_design(app))
        # Opening the menu sorts its rows afresh, and each must stay its own pool's.
        original = page.locator("[data-recent]").get_by_text(TITLE, exact=True).element_handle()
        page.locator("#pools summary").click()
        expect(page.locator("#recent > div").first).to_contain_text("Copy")
        original.click()
        app.wait()
    from_menu(app, "compare")
    heads = [f"A {TITLE}", f"B Copy of {TITLE}", f"C Copy 2 of {TITLE}"]
    expect(page.locator("#compare-sheet thead th")).to_have_text(heads)
    expect(row(app, "risk").locator("bdi")).to_have_text(risks)
    expect(row(app, "plan/call_limit")).to_have_text(["none", "none", re.compile("^up to")])
    expect(page.locator("#compare-sheet .terms [data-row]")).to_have_count(2)
    expect(page.locator("#compare-sheet")).to_contain_text("Its chance of being called on is")
    page.evaluate("() => { window.print = () => { window.printed = true; }; }")
    app.click("Print")
    assert page.evaluate("window.printed")


def test_an_example_stays_beside_its_copy_after_a_reload(app):
    app.open("?example=funeral-society&tab=data")
    from_menu(app, "compare")
    expect(app.page.locator("#compare-sheet")).to_contain_text("You have only this pool")
    expect(app.page.locator("#compare-print")).to_be_disabled()
    app.click("Done")
    from_menu(app, "duplicate")
    app.open("?tab=data")
    expect(app.page.locator("#pool-title")).to_have_text("Copy of A funeral society (made up)")
    from_menu(app, "compare")
    expect(app.page.locator("#compare-sheet")).to_contain_text("These options have the same terms")


def test_a_copy_of_a_copy_has_a_title_of_its_own_and_undo_returns(app):
    with_kept(app, [SOCIETY.replace(title="$& (1+1) " + "é" * 191)])
    for _ in range(3):
        from_menu(app, "duplicate")
    titles = app.page.evaluate("pool.pools.listed().map(pool.pools.titleOf)")
    assert sorted(title.partition("$& (1+1)")[0] for title in titles) == [
        *("", "Copy 2 of ", "Copy 3 of ", "Copy of ")
    ]
    app.click("Undo")
    expect(app.page.locator("#pool-title")).to_contain_text("Copy 2 of")


def test_the_sheet_follows_an_undo_behind_it(app):
    with_kept(app, [SOCIETY])
    from_menu(app, "duplicate")
    app.page.evaluate("pool.act({op: 'type', key: 'members/0/reserve', text: '75'})")
    from_menu(app, "compare")
    expect(row(app, "reserve")).to_have_text(["40", "75"])
    app.page.keyboard.press("Control+z")
    expect(app.page.locator("#compare-sheet")).to_contain_text("These options have the same terms")


def test_at_most_four_are_ticked_and_a_late_answer_is_dropped(app):
    pools = [with_members(SOCIETY, reserve=n).replace(title=f"<i>{n}") for n in range(1, 6)]
    with_kept(app, pools)
    release = app.hold("compare")
    from_menu(app, "compare")
    for title in ("<i>3", "<i>4"):
        box(app, title).check()
    expect(box(app, "<i>5")).to_be_disabled()
    box(app, "<i>2").uncheck()
    expect(app.page.locator("#compare-print")).to_be_disabled()
    release()
    expect(row(app, "needed").locator("small")).to_have_text([f"it has {n}00" for n in (1, 3, 4)])
    expect(app.page.locator("#compare-sheet thead th").first).to_have_text("A <i>1")


@pytest.fixture(scope="module")
def fullest():
    """Four pools that differ in everything, from fewer histories than the server would take."""
    return weigh(list(map(unlike_in_everything, range(4))), histories=500)


@pytest.mark.parametrize("language", ["en", "fr", "es"])
def test_the_fullest_sheet_fits_a_phone_and_one_page(browser, server, fullest, language):
    with browser.new_context(viewport={"width": 360, "height": 740}, locale=language) as context:
        app = Designer(context.new_page(), server.url)
        with_kept(app, [SOCIETY, SOCIETY])
        with use_language(language):
            panels = {"compare-sheet": sheet_body(option_sheet(fullest))}
        app.page.route(
            re.compile("_dash-update"), lambda r: fulfil(r, lambda _: {"panels": panels})
        )
        from_menu(app, "compare")
        expect(row(app, "retention")).to_have_count(4)
        dialog = app.page.locator("#compare-dialog")
        assert dialog.evaluate("one => one.scrollWidth <= one.clientWidth")
        texts = app.page.locator("#compare-sheet :is(h3, p small, .terms th)").all_inner_texts()
        margin = dict.fromkeys(("top", "bottom", "left", "right"), "0.5in")
        for paper in ("A4", "Letter"):
            [page] = PdfReader(io.BytesIO(app.page.pdf(format=paper, margin=margin))).pages
            printed = letters_of(page.extract_text())
            assert [text for text in texts if letters_of(text) not in printed] == []
        size = app.page.locator("#compare-sheet").evaluate("one => one.style.cssText")
        assert float(re.search(r"([\d.]+)pt", size)[1]) >= 7
        assert app.problems == []
