"""The report for the committee: one HTML file, with no script, that opens offline and prints.

It is in one measure, the outlook or the theory, and one section gives the other.
Start with `report.html`, which holds the fixed text. `words.py` and `shares.py` give the sentences
that depend on numbers, and `chart.py` the pictures. `first_page.py` words the first page, and
`page_fit.py` works out, with `measure.py`, how much fits on it.
"""

import datetime
import unicodedata
from functools import cache
from itertools import islice

from babel.dates import format_date
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from pool_model.evaluation.result import Evaluation
from pool_model.language import phrases, tr, tr_plural
from pool_model.language.messages import current_language
from pool_model.language.retelling import retold_names
from pool_model.outlooks.answer import is_own_fund
from pool_model.outlooks.summaries import OutlookSummaries
from pool_model.records.checked import unchecked_copy
from pool_model.reporting import answer as answer_words
from pool_model.reporting import (
    charts,
    comparison,
    documents,
    faults,
    funding,
    outlook,
    plan,
    retention,
    ruin_plot,
    solidarity,
    terms,
    verdicts,
    years,
)
from pool_model.reporting.report import chart, shares, words
from pool_model.reporting.report.first_page import FirstPage
from pool_model.reporting.report.measure import within_paper
from pool_model.reporting.report.page_fit import PageLayout
from pool_model.reporting.warnings import warnings
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool

_MOST_FAULTS = 8


def for_report(scenario: Scenario, rule: int, is_made_up: bool = False) -> tuple[Scenario, int]:
    """The scenario to evaluate for a report on this rule, and the rule's place in it.

    `is_made_up` says that the page filled in some figures, which must not pass for the user's own.
    """
    if len(scenario.members) > shares.MOST_IN_FULL:
        # A line on each other rule is not worth several times the wait.
        scenario, rule = unchecked_copy(scenario, rules=(scenario.rules[rule],)), 0
    if is_made_up:
        note = tr("Some of these figures are made up. Pool Designer shows them in italics.")
        scenario = unchecked_copy(scenario, notes=(note, *scenario.notes))
    return _isolated(scenario), rule


def report(result: Evaluation, rule: int, today: datetime.date) -> str:
    """The report on one rule, with the others beside it. Evaluate what `for_report` gives."""
    scenario, pool, matrix = result.scenario, result.pools[rule], result.matrices[rule]
    checks, language = result.checks(rule), current_language()
    rule_names = list(map(_isolate, retold_names(scenario.rules)))
    byline = words.byline(scenario, rule_names[rule], format_date(today, "long", language.locale))
    answer = documents.answer_for(result, rule)
    if isinstance(answer, str) or _is_in_theory(pool):
        first = FirstPage(result, rule, byline, None)
    else:
        first = FirstPage(OutlookSummaries(answer.figures), answer.rule, byline, answer)
    return _template().render(
        language=language.locale_tag,
        first=first,
        layout=PageLayout(first),
        result=result,
        answer=answer,
        measure=first.measure,
        in_theory=first.answer is None,
        is_own_fund=is_own_fund(scenario),
        scenario=scenario,
        pool=pool,
        rule=rule,
        rule_names=rule_names,
        matrix=matrix,
        checks=checks,
        members=first.members,
        fund=first.measure.fund_summary(),
        first_faults=list(islice(faults.faults(pool, checks), _MOST_FAULTS)),
        shares=shares.Shares(pool, rule, matrix, checks["capacity"].violated),
    )


def _is_in_theory(pool: Pool) -> bool:
    """Whether the theory was on show, and has something to say of this scheme."""
    view = pool.scenario.view
    is_silent = is_own_fund(pool.scenario) or plan.lives_on_plan(pool)
    return (view.theory or view.within_horizon) and not is_silent


def _isolate(text: str) -> str:
    """A name written right to left must not turn round the numbers beside it in a sentence."""
    turns = any(unicodedata.bidirectional(c) in {"R", "AL", "RLE", "RLO"} for c in text)
    return f"\u2068{text}\u2069" if turns else text


def _isolated(scenario: Scenario) -> Scenario:
    members = tuple(unchecked_copy(one, name=_isolate(one.name)) for one in scenario.members)
    units = {"currency": _isolate(scenario.currency), "period": _isolate(scenario.period)}
    return unchecked_copy(scenario, members=members, **units)


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__name__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    modules = [chart, charts, comparison, documents, faults, funding, outlook, phrases, ruin_plot]
    modules += [plan, retention, solidarity, terms, verdicts, words, years]
    names = {module.__name__.rpartition(".")[2]: module for module in modules}
    environment.globals |= names | {
        "answer_words": answer_words,
        "warnings": warnings,
        "tr": tr,
        "tr_plural": tr_plural,
    }
    environment.filters["within_paper"] = within_paper
    return environment.get_template("report.html")
