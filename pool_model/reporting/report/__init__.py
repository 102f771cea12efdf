"""The report for the committee: one HTML file, with no script, that opens offline and prints.

Start with `report.html` and its `first_page.html`, which hold the fixed text. `words.py` and
`shares.py` give the sentences that depend on numbers, and `chart.py` the pictures.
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
from pool_model.records.checked import unchecked_copy
from pool_model.reporting import (
    charts,
    comparison,
    faults,
    funding,
    outlook,
    ruin_plot,
    solidarity,
    terms,
    verdicts,
)
from pool_model.reporting.report import chart, shares, words
from pool_model.reporting.warnings import warnings
from pool_model.scenario.model import Scenario

_MOST_FAULTS = 8


def for_report(scenario: Scenario, rule: int) -> tuple[Scenario, int]:
    """The scenario to evaluate for a report on this rule, and the rule's place in it."""
    if len(scenario.members) > shares.MOST_IN_FULL:
        # A line on each other rule is not worth several times the wait.
        scenario, rule = unchecked_copy(scenario, rules=(scenario.rules[rule],)), 0
    return _isolated(scenario), rule


def report(result: Evaluation, rule: int, today: datetime.date) -> str:
    """The report on one rule, with the others beside it. Evaluate what `for_report` gives."""
    pool, matrix, checks = result.pool, result.matrices[rule], result.checks(rule)
    members, language = result.summaries(rule), current_language()
    return _template().render(
        language=language.locale_tag,
        today=format_date(today, "long", language.locale),
        result=result,
        scenario=result.scenario,
        pool=pool,
        rule=rule,
        matrix=matrix,
        checks=checks,
        members=members,
        worst_first=sorted(members, key=verdicts.rank),
        figures=outlook.for_documents(result.scenario, result.horizon),
        fund=result.fund_summary(),
        warnings=warnings(pool, matrix),
        first_faults=list(islice(faults.faults(pool, checks), _MOST_FAULTS)),
        shares=shares.Shares(pool, rule, matrix, checks["capacity"].violated),
    )


def _isolated(scenario: Scenario) -> Scenario:
    """A name written right to left must not turn round the numbers beside it in a sentence."""

    def isolate(text: str) -> str:
        turns = any(unicodedata.bidirectional(c) in {"R", "AL", "RLE", "RLO"} for c in text)
        return f"\u2068{text}\u2069" if turns else text

    named = {
        key: tuple(unchecked_copy(one, name=isolate(one.name)) for one in rows)
        for key, rows in (("members", scenario.members), ("rules", scenario.rules))
    }
    units = {"currency": isolate(scenario.currency), "period": isolate(scenario.period)}
    return unchecked_copy(scenario, **named, **units)


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__name__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    modules = [chart, charts, comparison, faults, funding, outlook, phrases, ruin_plot]
    modules += [solidarity, terms, verdicts, words]
    names = {module.__name__.rpartition(".")[2]: module for module in modules}
    environment.globals |= names | {"tr": tr, "tr_plural": tr_plural}
    return environment.get_template("report.html")
