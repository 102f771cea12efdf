"""The report for the committee: one HTML file, with no script, that opens offline and prints."""

import datetime
import unicodedata
from dataclasses import replace
from functools import cache
from itertools import islice

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from pool_model.evaluation.conditions import check_conditions, mendable
from pool_model.evaluation.summary import Findings
from pool_model.language import phrases
from pool_model.records.checked import unchecked_copy
from pool_model.reporting import charts, funding, sentences, solidarity, terms
from pool_model.reporting.report import chart, shares, words
from pool_model.reporting.standing import Standing
from pool_model.reporting.warnings import warnings
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool

_MOST_FAULTS = 8


def report(findings: Findings, rule: int, today: datetime.date) -> str:
    """The report on one rule, with the others beside it for comparison."""
    title, scenario = findings.scenario.title, _isolated(findings.scenario)
    findings, pool = replace(findings, scenario=scenario), Pool(scenario)
    matrices = [pool.matrix(one) for one in scenario.rules]
    all_checks = [check_conditions(pool, matrix) for matrix in matrices]
    all_standings = [_standings(findings, index) for index in range(len(matrices))]
    checks, standings = all_checks[rule], all_standings[rule]
    others = [
        (
            one.name,
            sentences.headline(theirs, scenario),
            words.highest_risk(theirs),
            words.broken(its, scenario),
        )
        for index, (one, theirs, its) in enumerate(
            zip(scenario.rules, all_standings, all_checks, strict=True)
        )
        if index != rule
    ]
    return _template().render(
        title=title or terms.UNTITLED,
        scenario=scenario,
        pool=pool,
        findings=findings,
        rule=rule,
        today=f"{today.day} {today:%B %Y}",
        standings=standings,
        warnings=warnings(pool, matrices[rule]),
        matrix=matrices[rule],
        checks=checks,
        faults=list(islice(sentences.faults(pool, checks), _MOST_FAULTS)),
        fault_count=sum(int((~check.holds).sum()) for check in mendable(checks).values()),
        others=others,
        shares=shares.Shares(pool, rule, matrices[rule], checks),
    )


def _standings(findings: Findings, rule: int) -> list[Standing]:
    pairs = zip(findings.scenario.members, findings.members, strict=True)
    return [Standing.of_finding(m.name, found, rule) for m, found in pairs]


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
    helpers = {"chart": chart, "colours": charts, "phrases": phrases, "sentences": sentences}
    helpers |= {"terms": terms, "words": words, "funding": funding, "solidarity": solidarity}
    return environment.get_template("report.html", globals=helpers)
