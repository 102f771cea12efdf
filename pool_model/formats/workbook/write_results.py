"""The workbook's sheets of exact results: rules side by side, and verdicts."""

from pool_model.evaluation.result import Evaluation
from pool_model.evaluation.summary import AccountSummary
from pool_model.formats.workbook.book import Book, Page, name_width
from pool_model.language import Message, phrases, tr
from pool_model.language.retelling import retold_names
from pool_model.reporting import (
    comparison,
    funding,
    solidarity,
    terms,
    verdicts,
)
from pool_model.reporting.charts import LINES
from pool_model.reporting.documents import THEORY
from pool_model.reporting.retention import retention_sentence
from pool_model.reporting.warnings import warnings

_MOST_DOTS, _HOLLOW = 30, {"none": True}
GRID = {"visible": True, "line": {"color": "#E3E6EA"}}
AS_SAVED = Message(
    "These results are as saved. After an edit, open the workbook in Pool Designer for new ones."
)


def write_results(book: Book, result: Evaluation) -> None:
    _side_by_side(book, result)
    _verdicts(book, result)


def _side_by_side(book: Book, result: Evaluation) -> None:
    scenario, compared, top = result.scenario, comparison.compare_in_full(result, 0), 3
    width = name_width(member.name for member in scenario.members)
    page = book.page(tr("Side by side"), [width, 14, *[16, 3] * len(compared.rules)])
    page.put(0, 0, terms.basis_of_results(result.horizon, scenario), "bold")
    page.put(1, 0, " · ".join(map(" ".join, comparison.key(compared.rows))), "note")
    page.put(2, 0, THEORY(), "note")
    page.put(top, 0, tr("Worst off first"), "head")
    heads = [tr("Alone"), *(text for name in compared.rules for text in (name, ""))]
    page.line(top, 1, heads, "head right name")
    page.sheet.set_row(top, 32)
    for row, found in enumerate(compared.rows, top + 1):
        page.put(row, 0, found.member.name, "name")
        _risk(page, row, 1, found.member.alone)
        for rule, cell in enumerate(filter(None, found.cells)):
            _risk(page, row, 2 + 2 * rule, result.member_summary(rule, found.number).pooled)
            page.put(row, 3 + 2 * rule, cell.mark, "name bad" if cell.tone == "bad" else "name")
    chart = book.xlsx.add_chart({"type": "line"})
    last = top + min(len(compared.rows), _MOST_DOTS)
    for number, column in enumerate([1, *range(2, len(heads), 2)]):
        ink = {"color": LINES[number]}
        marker = {"type": "circle", "size": 8, "border": ink, "fill": ink if number else _HOLLOW}
        series = page.series(top, top + 1, last, 0, column)
        chart.add_series(series | {"line": _HOLLOW, "marker": marker})
    chart.set_y_axis({"min": 0, "num_format": "0%", "major_gridlines": GRID})
    chart.set_legend({"position": "bottom"})
    page.sheet.insert_chart(top, len(heads) + 2, chart)


def _verdicts(book: Book, result: Evaluation) -> None:
    scenario, top, target = result.scenario, 4, phrases.share(result.scenario.target_risk)
    names = retold_names(scenario.rules)
    widths = [name_width(names), name_width(member.name for member in scenario.members)]
    page = book.page(tr("Verdicts"), [*widths, 14, 21, 21, 15, 15, 46])
    page.put(0, 0, scenario.title or tr("Verdicts"), "title name")
    page.put(1, 0, terms.basis_of_results(result.horizon, scenario))
    page.put(2, 0, f"{THEORY()} {AS_SAVED()}", "note")
    page.line(top, 0, [tr("Rule"), tr("Member")], "head")
    heads = [tr("Reserve"), tr("Risk alone"), tr("Risk pooled")]
    heads.append(tr("Reserve for {target} risk, alone", target=target))
    heads.append(tr("Reserve for {target} risk, pooled", target=target))
    page.line(top, 2, heads, "head right")
    page.put(top, 7, tr("Verdict"), "head indent")
    page.sheet.set_row(top, 32)
    row = top
    for index, name in enumerate(names):
        for member in result.summaries(index):
            row, tone = row + 1, verdicts.tone(member)
            page.line(row, 0, [name, member.name], "name")
            _account(page, row, 3, member.alone)
            _account(page, row, 4, member.pooled)
            page.put(row, 7, verdicts.verdict(member), f"indent {tone * (tone in {'good', 'bad'})}")
    page.sheet.autofilter(top, 0, row, 7)
    page.sheet.freeze_panes(top + 1, 0)
    page.line(row + 2, 0, [tr("Any rule"), (fund := result.fund_summary()).name], "bold")
    _account(page, row + 2, 4, fund)
    page.paragraphs(row + 4, 7, _remarks(result))


def _remarks(result: Evaluation) -> list[str]:
    """What the page says beside its table. Some may be empty."""
    pool = result.pool
    said = [terms.NO_PROOF_WITHIN_HORIZON() * (result.horizon is not None)]
    said += [funding.key_figures(pool), solidarity.offer(pool)]
    names = retold_names(result.scenario.rules)
    for name, own, matrix in zip(names, result.pools, result.matrices, strict=True):
        texts = [retention_sentence(own), solidarity.support(own, matrix), *warnings(own, matrix)]
        said += [f"{name}: {text}" for text in texts if text]
    return said


def _account(page: Page, row: int, column: int, account: AccountSummary) -> None:
    """Writes an account's reserve, its risk, and the reserve that it needs into one row."""
    needed = account.reserve_advised
    page.put(row, 2, account.reserve, "money")
    _risk(page, row, column, account)
    shown = terms.reserve_needed(account) if needed is None else needed
    page.put(row, column + 2, shown, "money right")


def _risk(page: Page, row: int, column: int, account: AccountSummary) -> None:
    # A risk too small for the method to resolve is not given as a number.
    is_tiny = not account.exact and phrases.is_below_floor(account.at_reserve, account.horizon)
    value = terms.own_risk(account) if is_tiny else account.at_reserve
    page.put(row, column, value, "share" if account.exact else "risk right")
