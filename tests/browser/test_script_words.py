"""The scripts and stylesheets take their texts from the server."""

import re

from playwright.sync_api import expect

from tests.deployment.servers import ROOT


def test_no_stylesheet_has_words_of_its_own():
    sheets = "".join(path.read_text("utf-8") for path in (ROOT / "assets/css").glob("*.css"))
    texts = re.findall(r'content: "([^"]*)"', sheets)
    assert texts
    assert [text for text in texts if re.search(r"\w", text)] == []


def test_the_server_sends_every_word_that_the_scripts_declare(app):
    declared = re.search(r"interface PageWords(.*?)>", (ROOT / "types/data.d.ts").read_text(), re.S)
    words = app.open().page.evaluate("pool.words")
    assert set(re.findall(r'"(\w+)"', declared[1])) <= set(words)
    for name, place in {"ceiling": "{share}", "forget": "{title}", "page_title": "{title}"}.items():
        assert place in words[name]
    title = app.scenario["title"]
    expect(app.page).to_have_title(words["page_title"].format(title=title))
    heading = app.page.locator(".claimant .ag-header-cell-text").first
    shown = heading.evaluate("(heading) => getComputedStyle(heading, '::before').content")
    assert shown == f'"{words["claim_from"]}"'
