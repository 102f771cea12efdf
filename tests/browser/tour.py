"""A walk through every tab, dialog and menu, in the page's language."""

import re

from playwright.sync_api import expect

from pool_model.language.messages import load_language

_DIALOGS = ["split", "add_rule", "rules", "units", "shock", "costs", "why"]
_CLAIMS = "Member,Amount,Date\nAmina,10,2024-01-05\nBaraka,30,2024-07-09\nAmina,0,2025-03-01"
# A script may wait a few frames before it asks again.
_QUIET = """() => {
    const waiting = ".showing [aria-busy=true], [data-pending]";
    const busy = pool.isAsking() || document.querySelector(waiting);
    window.quietSince = busy ? null : (quietSince ?? performance.now());
    return !busy && performance.now() - quietSince > 50;
}"""


class Tour:
    def __init__(self, designer):
        self.app, self.page = designer, designer.page

    def settle(self):
        """Until a chain of requests has ended."""
        self.app.wait()
        self.page.evaluate("() => { window.quietSince = null; }")
        self.page.wait_for_function(_QUIET, timeout=90_000)

    def stops(self):
        """Yields the name of each stop, while the page shows it."""
        self.app.open("?example=capacity-one")
        parts = (
            self._design,
            self._retention,
            self._top_bar,
            self._data,
            self._optimise,
            self._review,
            self._views,
        )
        for part in parts:
            for name in part():
                self.settle()
                yield name

    def _said(self, english):
        code = self.page.locator("html").get_attribute("lang").partition("-")[0]
        return load_language(code).catalogue.gettext(english)

    def _press(self, name):
        self.page.get_by_role("button", name=self._said(name)).first.click()
        self.settle()

    def _design(self):
        self.app.cell(2, 1).click()
        self.page.keyboard.type("99")
        expect(self.page.locator(".cell-editor.too-high")).to_be_visible(timeout=20_000)
        self.page.keyboard.type("abc")
        self.page.keyboard.press("Enter")
        yield "Design, with red cells and a bad entry"
        self.app.paste(2, 1, "5%")
        for name in _DIALOGS:
            self.page.locator(f"""[data-dialog*='"{name}"']:visible""").first.click()
            self.settle()
            yield f"Design: {name}"
            self.page.keyboard.press("Escape")

    def _retention(self):
        self.page.locator("#sharing select").select_option("above")
        yield "Design, with a retention"
        self.page.locator("nav [data-go=optimise]").click()
        self.page.locator("[data-objective=least-sharing]").check()
        self._search()
        yield "Optimise, for the least sharing"
        self.page.locator("[data-objective=weighted]").check()
        self.page.locator("nav [data-go=design]").click()

    def _search(self):
        self._press("Find the best rule")
        finished = self._said("Finished.")
        expect(self.page.locator("#optimise-run")).to_contain_text(finished, timeout=90_000)

    def _top_bar(self):
        self.page.locator("#pools summary").click()
        yield "The menu of pools"
        self._press("Duplicate this pool")
        self.page.locator("#pools summary").click()
        self._press("Compare options")
        yield "Compare options"
        self.page.keyboard.press("Escape")
        self.page.locator("#language summary").click()
        yield "The language menu"
        self.page.locator("#save summary").click()
        yield "The Save menu"
        with self.page.expect_download() as saved:
            self._press("Workbook")
        self.page.locator("#open-file").set_input_files(saved.value.path())
        self.app.expect_notice(self._said("Opened {file}.").partition("{")[0])
        self._press("Share")
        yield "Share"
        link = self.page.locator("#share-link").input_value()
        self.page.goto("about:blank")
        self.app.open(f"#{link.partition('#')[2]}")

    def _data(self):
        self.page.locator("nav [data-go=data]").click()
        yield "Data, empty"
        self._press("Paste rows")
        self.page.keyboard.insert_text(_CLAIMS)
        self._press("Read these rows")
        yield "Data, with claims"
        self._press("Make this my pool")
        self.page.wait_for_function("() => pool.tab === 'design'")

    def _optimise(self):
        self.page.locator("nav [data-go=optimise]").click()
        yield "Optimise, for two members"
        self.page.locator("#pools summary").click()
        self.page.locator("[data-example=village]").click()
        self.settle()
        self._search()
        yield "Optimise, finished"
        self._press("Add as a new rule")
        # Back to the pool of the claims, so that there is something to review.
        self.page.locator("#pools summary").click()
        self.page.locator("[data-recent]", has_text=self._said("Pasted claims")).click()
        self.settle()

    def _review(self):
        self.page.evaluate("pool.go({tab: 'over-time', view: 'review'})")
        self._press("Who owes whom")
        self._press("Amina")
        yield "Review a year, with a member's claims"
        self._press("Print the statement")
        self.page.keyboard.press("Escape")

    def _views(self):
        """Every tab, and every view that a tab links to, so that a new one needs no list."""
        links = "nav a[data-go]:visible, main a[data-go]:visible"
        waiting, seen = [], set()
        while True:
            found = self.page.locator(links).evaluate_all("all => all.map(a => a.search)")
            # The first of a numbered series, such as the lessons, stands for the rest.
            found = [re.sub(r"=\d+$", "=1", query) for query in found]
            waiting += [query for query in dict.fromkeys(found) if query not in seen]
            seen.update(found)
            if not waiting:
                return
            self.page.evaluate("query => pool.go(query)", query := waiting.pop(0))
            yield query
