"""An evaluation as plain-text tables, for the command line."""

import textwrap
from collections.abc import Iterator, Sequence

import numpy as np

from pool_model.evaluation.accounts import AccountResult, RuleResult
from pool_model.evaluation.conditions import Check, Place, mendable
from pool_model.evaluation.result import Evaluation
from pool_model.language import phrases
from pool_model.reporting import funding, solidarity, terms
from pool_model.reporting.verdicts import verdict
from pool_model.reporting.warnings import warnings
from pool_model.scenario.model import Scenario
from pool_model.support.arrays import Floats

_MOST_FAULTS = 10


def text_report(study: Evaluation, reserves: Floats | None, bracket: bool) -> str:
    """Each rule's conditions and verdicts, then the risks at the reserves asked for."""
    scenario, fund = study.scenario, study.fund
    target = phrases.share(scenario.target_risk)
    unit = f" Amounts are in {scenario.currency}." if scenario.currency else ""
    when = phrases.when(study.horizon, scenario.period)
    lines = [scenario.title or terms.UNTITLED, f"Risk of ruin {when}, per household.{unit}"]
    lines += _wrapped(
        terms.alone_means(scenario),
        terms.NO_PROOF_WITHIN_HORIZON * (study.horizon is not None),
        solidarity.offer(study.pool),
        *(f"Note: {note}" for note in scenario.notes),
    )
    accounts = [(fund.name, fund), *((f"{alone.name}, alone", alone) for alone in study.alone)]
    for index in range(len(scenario.rules)):
        rule = study.rule(index)
        lines += ["", f"Rule: {rule.name}", *_conditions(rule, scenario), ""]
        lines += _verdicts(rule, target)
        lines += _wrapped(
            solidarity.support(study.pool, rule.matrix),
            *(f"Warning: {text}" for text in warnings(study.pool, rule.matrix)),
        )
        accounts += [(f"{m.pooled.name}, {rule.name}", m.pooled) for m in rule.members]
    lines += [
        "",
        f"{fund.name}: reserve {phrases.amount(fund.reserve)}, risk {terms.own_risk(fund)}; "
        f"reserve for {target} risk: {terms.reserve_needed(fund)}",
        *_wrapped(funding.key_figures(study.pool)),
    ]
    if reserves is not None:
        heads = ["Risk at a reserve of", *(phrases.amount(u, 12) for u in reserves)]
        rows = [[label, *_risks(result, reserves, bracket)] for label, result in accounts]
        lines += ["", *_table([heads, *rows])]
    elif bracket:
        rows = [[label, *_risks(r, np.array([r.reserve]), True)] for label, r in accounts]
        lines += ["", *_table([["Account", "Risk at its own reserve [bounds]"], *rows])]
    lines += ["", *_wrapped(terms.SIZES_AS_GIVEN)]
    return "\n".join(map(printable, lines))


def _wrapped(*paragraphs: str) -> list[str]:
    return [line for text in paragraphs for line in textwrap.wrap(text, 100)]


def printable(line: str) -> str:
    """A name must not move the cursor or colour the terminal."""
    return "".join(c if c >= " " and not "\x7f" <= c <= "\x9f" else " " for c in line)


def _risks(result: AccountResult, reserves: Floats, bracket: bool) -> list[str]:
    style, top = (".6g", 0.99999) if result.horizon is None else (".4f", 0.9999)
    cells = [
        format(value, style)
        if 1e-4 < value < top
        else phrases.risk(value, result.curve.flat, result.horizon)
        for value in result.curve.risk(reserves)
    ]
    if not bracket:
        return cells
    bounds = zip(cells, *result.bracket(reserves), strict=True)
    return [f"{cell} [{lower:.8g}, {upper:.8g}]" for cell, lower, upper in bounds]


def _conditions(rule: RuleResult, scenario: Scenario) -> Iterator[str]:
    names = [member.alone.name for member in rule.members]
    for condition, check in mendable(rule.checks).items():
        yield f"  {terms.condition(condition, scenario)}: {terms.STATUSES[check.status]}"
        places = check.places() or check.places("nearly")
        for place in places[:_MOST_FAULTS]:
            yield f"    {_fault(condition, check, place, names, scenario)}"
        if len(places) > _MOST_FAULTS:
            yield f"    and {len(places) - _MOST_FAULTS} more; --json lists them all"
    if rule.checks["scale_family"].status != "holds":
        yield "  Claim shapes differ. That is no fault, but the theorem then proves nothing."
    else:
        yield f"  {terms.CONDITIONS['scale_family']}: {terms.STATUSES['holds']}"


def _fault(condition: str, check: Check, place: Place, names: list[str], scenario: Scenario) -> str:
    actual, required, name = check.actual[place], check.required[place], names[place[0]]
    digits = phrases.apart(actual, required)
    if condition == "full_allocation":
        return f"claims from {name} are paid {phrases.share(actual)}"
    if condition == "capacity":
        shares = f"{phrases.share(actual, digits)}, max {phrases.share(required, down=True)}"
        return f"share paid by {name} of a claim from {names[place[1]]}: {shares}"
    paid, own = phrases.amount(actual, digits), phrases.amount(required, digits)
    due = "own losses" if scenario.fair_to == "own_claims" else "a fair part"
    return f"{name}: pays {paid}, against {due} of {own}"


def _verdicts(rule: RuleResult, target: str) -> list[str]:
    heads = ["Member", "Reserve", "Risk alone", "pooled", f"Reserve for {target} alone", "pooled"]
    rows = [
        [
            member.alone.name,
            phrases.amount(member.alone.reserve, 6),
            terms.own_risk(member.alone),
            terms.own_risk(member.pooled),
            terms.reserve_needed(member.alone),
            terms.reserve_needed(member.pooled),
        ]
        for member in rule.members
    ]
    verdicts = ["Verdict", *(verdict(member) for member in rule.members)]
    return [f"{line}  {word}" for line, word in zip(_table([heads, *rows]), verdicts, strict=True)]


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join(["", row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows]
