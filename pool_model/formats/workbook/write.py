"""Writes the workbook: the verdicts first, then the scenario, then the curves."""

from typing import Any

from pool_model.evaluation.summary import Findings, Outlook
from pool_model.formats.curves_file import FUND, curve_heads, curve_rows
from pool_model.formats.workbook import layout
from pool_model.formats.workbook.book import Book, Page, name_width
from pool_model.formats.workbook.write_members import MemberSheets
from pool_model.formats.workbook.write_rule import RuleWriter
from pool_model.language import phrases
from pool_model.reporting import funding, solidarity, terms
from pool_model.reporting.colours import LINES
from pool_model.reporting.warnings import warnings
from pool_model.scenario.model import FORMAT_2_SETTINGS, SHARE_SETTINGS, Scenario
from pool_model.scenario.pool import Pool

_MOST_CHARTS = 12
_AXIS: dict[str, Any] = {"num_format": "General", "name_font": {"bold": False}}
_AS_SAVED = (
    "These results are as saved. After an edit, open the workbook in Pool Designer for new ones."
)
_SETTING_HELP = {
    "period": "The unit of time for claim rates and contributions, such as year or month.",
    "loading": "What each household pays in above its expected claims.",
    "target_risk": "The risk of ruin for which the reserve needed is worked out.",
    "baseline": "What the pool is compared with.",
    "fair_to": "What each member's payments should be in proportion to, on average.",
    "expenses": "The part of all income that is spent on running the scheme.",
    "collection_rate": "The part of the contributions due that is paid.",
    "instalments": "Payments of contributions in a period.",
    "guess_error": "How far off the guessed claim rates may be.",
    "period_swing": "How much claim rates vary between good and bad periods.",
    "cost_trend": "How much claim amounts rise each period.",
    "periods_seen": "How many periods the past claims cover.",
}
_GUIDE = (
    "You can edit this sheet, the members, the common shock and the rules, and then open the "
    "workbook in Pool Designer again.",
    "Select a heading on the sheet Members to see what it means. Grey cells are worked out, and "
    "are not read.",
    "For one more rule, copy a rule's sheet and give it a new name in cell B1. To remove a rule, "
    "delete its sheet.",
)


def write_workbook(findings: Findings) -> bytes:
    """The XLSX file. Raises InputError for a scenario with too many listed amounts."""
    scenario, book = findings.scenario, Book()
    pool = Pool(scenario)
    _verdicts(book, findings, pool)
    _settings(book, scenario)
    members = MemberSheets(book, pool)
    members.members()
    for index in range(len(scenario.rules)):
        RuleWriter(book, pool, index).write()
    members.shock()
    members.lists()
    _notes(book, scenario)
    _curves(book, findings)
    return book.content()


def _settings(book: Book, scenario: Scenario) -> None:
    page = book.page(layout.SETTINGS, [22, name_width([scenario.title], 24), 70])
    # An older reader would pass over the newer rows, so a workbook that it opens has none.
    keys = [
        k for k in layout.SETTING_LABELS if scenario.oldest_format > 1 or k not in FORMAT_2_SETTINGS
    ]
    for row, key in enumerate(keys):
        value = getattr(scenario, key)
        if choices := layout.SETTING_CHOICES.get(key):
            value = choices[value]
            page.choices(row, row, 1, choices.values())
        look = (
            "name wrap"
            if isinstance(value, str)
            else "share left"
            if key in SHARE_SETTINGS
            else "left"
        )
        page.put(row, 0, layout.SETTING_LABELS[key], "bold")
        page.put(row, 1, value, f"entry {look}")
        page.put(row, 2, _SETTING_HELP.get(key), "note indent")
    row = len(keys) + 1
    for offset, text in enumerate(_GUIDE):
        page.put(row + offset, 0, text, "note")
    page.line(row + len(_GUIDE) + 1, 0, [layout.FORMAT_LABEL, scenario.oldest_format], "note left")


def _notes(book: Book, scenario: Scenario) -> None:
    if scenario.notes:
        page = book.page(layout.NOTES, [120])
        page.put(0, 0, layout.NOTES_HEADING, "head")
        for row, note in enumerate(scenario.notes, 1):
            page.put(row, 0, note, "entry name wrap")


def _verdicts(book: Book, findings: Findings, pool: Pool) -> None:
    scenario, top = findings.scenario, 4
    names = [member.name for member in scenario.members]
    rules = [rule.name for rule in scenario.rules]
    page = book.page("Verdicts", [name_width(rules), name_width(names), 14, 21, 21, 15, 15, 46])
    unit = f" Amounts are in {scenario.currency}." if scenario.currency else ""
    target = phrases.share(scenario.target_risk)
    alone = terms.alone_means(scenario)
    page.put(0, 0, scenario.title or "Verdicts", "title name")
    page.put(1, 0, f"Risk of ruin {findings.when}, for each household.{unit} {alone}".strip())
    page.put(2, 0, _AS_SAVED, "note")
    page.line(top, 0, ["Rule", "Member"], "head")
    needed = [f"Reserve for {target} risk, {how}" for how in ("alone", "pooled")]
    page.line(top, 2, ["Reserve", "Risk alone", "Risk pooled", *needed], "head right")
    page.put(top, 7, "Verdict", "head indent")
    page.sheet.set_row(top, 32)
    row = top
    for index, rule in enumerate(rules):
        for name, found in zip(names, findings.members, strict=True):
            row, pooled = row + 1, found.pooled[index]
            page.line(row, 0, [rule, name], "name")
            page.put(row, 2, found.reserve, "money")
            _outlook(page, row, 3, found.alone)
            _outlook(page, row, 4, pooled)
            tone = pooled.tone if pooled.tone in {"good", "bad"} else ""
            page.put(row, 7, pooled.verdict, f"indent {tone}")
    page.sheet.autofilter(top, 0, row, 7)
    page.sheet.freeze_panes(top + 1, 0)
    page.line(row + 2, 0, ["Any rule", FUND], "bold")
    page.put(row + 2, 2, findings.fund.reserve, "money")
    _outlook(page, row + 2, 4, findings.fund.alone)
    for at, text in enumerate(filter(None, _remarks(findings, pool)), row + 4):
        page.sheet.merge_range(at, 0, at, 7, "", book.style("note wrap"))
        page.sheet.set_row(at, 15 * (1 + len(text) // 150))
        page.put(at, 0, text, "note wrap")


def _remarks(findings: Findings, pool: Pool) -> list[str]:
    """What the page says beside its table. Some may be empty."""
    said = [terms.NO_PROOF_WITHIN_HORIZON * (findings.horizon is not None)]
    said += [funding.key_figures(pool), solidarity.offer(pool)]
    for rule in pool.scenario.rules:
        matrix = pool.matrix(rule)
        texts = [solidarity.support(pool, matrix), *warnings(pool, matrix)]
        said += [f"{rule.name}: {text}" for text in texts if text]
    return said


def _outlook(page: Page, row: int, column: int, outlook: Outlook) -> None:
    # A risk too small for the method to resolve is not given as a number.
    risk = outlook.said_risk if outlook.said_risk.startswith("less") else outlook.risk
    page.put(row, column, risk, "share" if outlook.exact else "risk right")
    needed = outlook.said_needed if outlook.needed is None else outlook.needed
    page.put(row, column + 2, needed, "money right")


def _curves(book: Book, findings: Findings) -> None:
    scenario, heads = findings.scenario, curve_heads(findings)
    names = [member.name for member in scenario.members]
    page = book.page("Curves", [name_width(names), *[18] * (len(heads) - 1)])
    risk = f"Risk of ruin {findings.when}"
    page.put(0, 0, f"{risk}, by starting reserve: alone, and pooled under each rule", "bold")
    page.put(1, 0, heads[0], "head")
    page.line(1, 1, [heads[1], "Alone", *(rule.name for rule in scenario.rules)], "head right name")
    page.sheet.set_row(1, 32)
    page.sheet.freeze_panes(2, 1)
    page.sheet.repeat_rows(1)
    page.sheet.set_portrait()
    for row, (name, (reserve, *risks)) in enumerate(curve_rows(findings), 2):
        page.put(row, 0, name, "name")
        page.put(row, 1, reserve, "money")
        page.line(row, 2, risks, "risk")

    charts = book.page("Charts", [])
    first = 2
    for index, found in enumerate([*findings.members, findings.fund]):
        last = first + len(found.reserves) - 1
        if index < _MOST_CHARTS or not found.pooled:
            at = min(index, _MOST_CHARTS)
            chart = _chart(book, findings, first, last, bool(found.pooled))
            chart.set_x_axis({"name": heads[1], "min": 0, "max": found.reserves[-1]} | _AXIS)
            charts.sheet.insert_chart(2 + 17 * (at // 2), 9 * (at % 2), chart)
        first = last + 1
    some = f" The first {_MOST_CHARTS} members are drawn." if len(names) > _MOST_CHARTS else ""
    charts.put(0, 0, _AS_SAVED + some, "note")


def _chart(book: Book, findings: Findings, first: int, last: int, is_member: bool) -> Any:
    chart = book.xlsx.add_chart({"type": "scatter", "subtype": "straight"})
    alone = {"color": LINES[0], "dash_type": "dash" if is_member else "solid"}
    lines = [alone, *({"color": colour} for colour in LINES[1 : 1 + len(findings.scenario.rules)])]
    for column, line in enumerate(lines if is_member else lines[:1], 2):
        # Names come from cells, where they are text; given here, =1+1 would be a reference.
        chart.add_series(
            {
                "name": ["Curves", 1, column],
                "categories": ["Curves", first, 1, last, 1],
                "values": ["Curves", first, column, last, column],
                "line": line | {"width": 1.75},
            }
        )
    chart.set_title({"name": ["Curves", first, 0], "name_font": {"size": 12}})
    grid = {"visible": True, "line": {"color": "#E3E6EA"}}
    risk = f"Risk of ruin {findings.when}"
    chart.set_y_axis(_AXIS | {"name": risk, "min": 0, "num_format": "0%", "major_gridlines": grid})
    chart.set_legend({"position": "bottom"} if is_member else {"none": True})
    chart.set_size({"width": 560, "height": 325})
    return chart
