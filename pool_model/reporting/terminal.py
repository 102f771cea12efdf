"""An evaluation or an outlook as plain-text tables, for the command line."""

# untranslated: the commands' own text is English

import textwrap
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from pool_model.evaluation.accounts import AccountResult
from pool_model.evaluation.result import Evaluation
from pool_model.language import phrases
from pool_model.language.retelling import retold_names, retold_notes
from pool_model.outlooks.answer import Answer, is_own_fund
from pool_model.reporting import answer as words
from pool_model.reporting import documents, faults, funding, outlook, plan, solidarity, terms, years
from pool_model.reporting.retention import retention_sentence
from pool_model.reporting.verdicts import verdict
from pool_model.reporting.warnings import unpaid_claims, warnings
from pool_model.support.arrays import Floats

_MOST_FAULTS, _WIDTH = 10, 100


def text_report(result: Evaluation, reserves: Floats | None = None, bracket: bool = False) -> str:
    """Each rule's conditions and verdicts, then the risks at the reserves asked for."""
    scenario, pool, fund = result.scenario, result.pool, result.fund
    target = phrases.share(scenario.target_risk)
    lines = [scenario.title or terms.UNTITLED()]
    lines += _wrapped(
        terms.basis_of_results(result.horizon, scenario),
        terms.NO_PROOF_WITHIN_HORIZON() * (result.horizon is not None),
        solidarity.offer(pool),
        *(f"Note: {note}" for note in retold_notes(scenario.notes)),
    )
    accounts = [(fund.name, fund), *((f"{alone.name}, alone", alone) for alone in result.alone)]
    names = retold_names(scenario.rules)
    for index, (name, matrix) in enumerate(zip(names, result.matrices, strict=True)):
        under = result.pools[index]
        lines += ["", f"Rule: {name}", *_wrapped(retention_sentence(under))]
        lines += [*_conditions(result, index), "", *_verdicts(result, index, target)]
        cautions = (f"Warning: {text}" for text in warnings(under, matrix))
        lines += _wrapped(solidarity.support(under, matrix), *cautions)
        accounts += [(f"{m.pooled.name}, {name}", m.pooled) for m in result.rule(index).members]
    lines += [
        "",
        f"{fund.name}: reserve {phrases.amount(fund.reserve)}, risk {terms.own_risk(fund)}; "
        f"reserve for {target} risk: {terms.reserve_needed(fund)}",
        *_wrapped(funding.key_figures(pool)),
    ]
    if reserves is not None:
        heads = ["Risk at a reserve of", *(phrases.amount(u, 12) for u in reserves)]
        rows = [[label, *_risks(account, reserves, bracket)] for label, account in accounts]
        lines += ["", *_table([heads, *rows])]
    elif bracket:
        rows = [[label, *_risks(a, np.array([a.reserve]), True)] for label, a in accounts]
        lines += ["", *_table([["Account", "Risk at its own reserve [bounds]"], *rows])]
    lines += ["", *_wrapped(terms.SIZES_AS_GIVEN())]
    return "\n".join(map(printable, lines))


def outlook_report(answer: Answer, horizon_note: str) -> str:
    """The answer under one rule, the fund's ladder, and each member alone and under each rule."""
    figures, scenario = answer.figures, answer.figures.scenario
    lines = [scenario.title or terms.UNTITLED()]
    lines += _wrapped(
        words.headline(answer),
        documents.under_rule(answer),
        *documents.after_headline(answer),
        words.margin(answer),
        horizon_note and f"Note: {horizon_note}",
        *(f"Warning: {text}" for text in words.cautions(answer)),
        *(f"Note: {note}" for note in retold_notes(scenario.notes)),
    )
    if remedies := words.remedies_in_words(answer):
        lines += ["", documents.REMEDIES()]
        for remedy in remedies:
            lines += textwrap.wrap(remedy, _WIDTH, initial_indent="  - ", subsequent_indent="    ")
    lines += ["", documents.LADDER()]
    rungs = outlook.ladder(figures)
    lines += _table([[label, outlook.chance(risk, scenario)] for label, risk in rungs])
    if scenario.plan.parts:
        columns, rows = years.written(figures)
        lines += ["", *_wrapped(*plan.described(figures.pool)), ""]
        lines += _table([["", *columns], *([label, *cells] for _, label, cells in rows)])
    fund = ["Fund, in all", *outlook.member_figures(figures.fund, scenario)]
    lines += ["", *_table([["", *outlook.member_heads(scenario)[:3]], fund[:4]])]
    if is_own_fund(scenario):
        lines += ["", "For each household.", *_table(documents.member_table(answer))]
    else:
        lines += ["", *_wrapped(f"Alone, for each household. {terms.alone_means(scenario)}")]
        lines += [*_table(documents.member_table(answer, pooled=False)), *_each_rule(answer)]
    lines += ["", *_wrapped(outlook.method(figures))]
    return "\n".join(map(printable, lines))


def _each_rule(answer: Answer) -> Iterator[str]:
    """Who gains under each rule, and their figures. Only the rule asked about gets a verdict."""
    figures = answer.figures
    for index, name in enumerate(retold_names(figures.scenario.rules)):
        own = Answer(figures, index)
        unpaid = [] if own.is_one_pot else unpaid_claims(own.pool, own.matrix)
        yield ""
        yield from _wrapped(
            f"Rule: {name}. {documents.who_gains(own)} {words.beside(own)[0]}",
            retention_sentence(own.pool) * (index != answer.rule),
            *(f"Warning: {text}" for text in unpaid),
        )
        yield from _table(documents.member_table(own))


def printable(line: str) -> str:
    """The line without control characters: a name must not move the cursor or set a colour."""
    return "".join(c if c >= " " and not "\x7f" <= c <= "\x9f" else " " for c in line)


def _wrapped(*paragraphs: str) -> list[str]:
    return [line for text in paragraphs for line in textwrap.wrap(text, _WIDTH)]


def _risks(account: AccountResult, reserves: Floats, bracket: bool) -> list[str]:
    style, top = (".6g", 0.99999) if account.horizon is None else (".4f", 0.9999)
    cells = [
        format(value, style)
        if value < top and not phrases.is_below_floor(value, account.horizon)
        else phrases.risk(value, account.exact, account.horizon, least=0)
        for value in account.curve.risk(reserves)
    ]
    if not bracket:
        return cells
    bounds = zip(cells, *account.bracket(reserves), strict=True)
    return [f"{cell} [{lower:.8g}, {upper:.8g}]" for cell, lower, upper in bounds]


def _conditions(result: Evaluation, rule: int) -> Iterator[str]:
    for name, check in result.checks(rule).items():
        state = faults.state(name, check.status).lower()
        yield f"  {terms.condition(name, result.scenario)}: {state}"
        for fault in islice(faults.faults(result.pools[rule], {name: check}), _MOST_FAULTS):
            yield f"    {fault.what} {fault.mend}"
        if (more := faults.fault_count({name: check}) - _MOST_FAULTS) > 0:
            yield f"    and {more} more; --json lists them all"


def _verdicts(result: Evaluation, rule: int, target: str) -> list[str]:
    heads = ["Member", "Reserve", "Risk alone", "pooled", f"Reserve for {target} alone", "pooled"]
    members = result.summaries(rule)
    rows = [
        [
            member.name,
            phrases.amount(member.alone.reserve, 6),
            *map(terms.own_risk, (member.alone, member.pooled)),
            *map(terms.reserve_needed, (member.alone, member.pooled)),
        ]
        for member in members
    ]
    verdicts = ["Verdict", *map(verdict, members)]
    return [f"{line}  {word}" for line, word in zip(_table([heads, *rows]), verdicts, strict=True)]


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join(["", row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows]
