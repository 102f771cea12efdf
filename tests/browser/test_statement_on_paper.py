"""The statement of up to 30 members prints on one page, in each language, and cuts nothing."""

import io

import pandas as pd
import pytest
from pypdf import PdfReader

from pool_model import settle
from pool_model.language.messages import use_language
from tests.browser.test_report_on_paper import TOWNS, letters
from tests.pools.simulated import member, scenario

SIZES = {"family": "exponential", "mean": 2e6, "limit": 9e6}


def statement_of(size):
    """With long names, large sums, a retention, and something to point out of each kind."""
    names = [f"Groupement de {TOWNS[row % 8]} {row}" for row in range(size)]
    pool = scenario(
        *(member(name=name, count=3, severity=SIZES) for name in names),
        rules=[{"name": "Assemblée de 2024", "kind": "uniform", "retention": 1e6}],
        title="Union des mutuelles de santé de la région",
        currency="KES",
        format_version=3,
    )
    rows = [(name, 1e6 + 41_234.57 * row**1.5, "2025-01-20") for row, name in enumerate(names)]
    rows += [(names[0], 2e7, "2025-12-20"), (names[1], 70, None), ("Nobody", 90, "2025-06-20")]
    return settle(pool, pd.DataFrame(rows, columns=["Member", "Amount", "Date"]))


@pytest.mark.parametrize("size", [10, 30])
@pytest.mark.parametrize("code", ["en", "fr", "es"])
def test_the_statement_is_one_page(browser, tmp_path, size, code):
    with use_language(code):
        statement_of(size).save(tmp_path / "statement.html")
    with browser.new_page(viewport={"width": 680, "height": 927}) as page:
        page.emulate_media(media="print")
        page.set_content((tmp_path / "statement.html").read_text(encoding="utf-8"))
        assert page.evaluate("document.documentElement.scrollWidth") <= 680
        assert page.locator("li").count() == 3
        shown = page.locator("h1, h2, li, td, footer small").all_text_contents()
        for paper in "A4", "Letter":
            [only] = PdfReader(io.BytesIO(page.pdf(format=paper))).pages
            printed = letters(only.extract_text())
            assert [text for text in shown if letters(text) not in printed] == []
