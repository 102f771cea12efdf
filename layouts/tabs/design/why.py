"""The "Why?" view: which argument gives a member's verdict, or where each one fails."""

import numpy as np

from layouts.components.markup import Node, button, el, sentences
from layouts.components.parts import chart, table, table_row
from layouts.tabs.design.dialogs import Dialog
from pool_model.evaluation.accounts import AccountResult, MemberResult
from pool_model.evaluation.proof.shapes import diagnose_shapes
from pool_model.evaluation.result import Evaluation
from pool_model.language import Message, tr
from pool_model.language.phrases import amount, listed, money, percent, period_word, risk
from pool_model.reporting import charts, verdicts
from pool_model.reporting.charts import Figure
from pool_model.reporting.retention import retention_sentence
from pool_model.reporting.solidarity import member_support
from pool_model.reporting.terms import own_risk
from pool_model.scenario.model import Scenario
from pool_model.support.limits import RISK_FLOOR

_NO_BOUND = {
    "heavy_tail": Message("none: the claims have a heavy tail"),
    "certain_ruin": Message("none: ruin is certain"),
    "no_claims": Message("none: there is nothing to pay"),
    "too_small": Message("too small to compute"),
}
_STOP_LOSS = Message(
    "For each amount, the chart shows how much a household pays above that amount in an average "
    "{period}. If the pooled curve is nowhere higher, the pool is safer at every reserve."
)
_NOT_WITHIN = Message(
    "This is about ruin ever, which is all that a proof can cover. The table's verdict is for "
    "your horizon and is read from the curves, so the two may differ."
)
_NO_THEOREM = Message(
    "The theorem is about rules that share all of each claim, so it says nothing under a "
    "retention. The comparison below still applies."
)
_ORDERS = {
    "holds": Message("The pooled curve is nowhere higher, also beyond the chart."),
    "heavier_tail": Message(
        "The pool brings a heavier tail: far enough out, its curve is higher. So no proof."
    ),
    "undecided": Message("The curves could not be told apart everywhere. So no proof."),
    "exceeded": Message("The pooled curve is higher at {amount}. So no proof."),
}
_PAIR = Message(
    "Claims from {larger} are as frequent as those from {smaller}, and no smaller on average "
    "(proposition 4.1)."
)
_SPREADS = {
    "ordered": Message(
        "They are no more spread out. That is needed for a guarantee, but is not enough."
    ),
    "not_ordered": Message(
        "They are more spread out in some range. So some rule that meets every other condition "
        "gives {smaller} heavier large payments."
    ),
    "undecided": Message("They could not be compared for spread."),
}
_MOST_TERMS = 6


def why(result: Evaluation, rule: int, index: int, bracket: bool) -> Dialog:
    """The dialog that explains one member's verdict.

    `result` must be for ruin ever, which is what the proofs are about.
    """
    scenario, member = result.scenario, result.member(rule, index)
    summary, order = member.summary, member.verdict.order
    comparison = _ORDERS[order.outcome](amount=money(order.at or 0, scenario))
    if order.outcome == "exceeded" and not order.at:
        comparison = tr("The pooled curve is higher from the start: they pay more than they claim.")
    arguments = [
        el("h3", tr("1. The theorem (proposition 3.8)")),
        *_theorem(result, index, member),
        el("h3", tr("2. Large payments (stop-loss order)")),
        el("p", _STOP_LOSS(period=period_word(scenario.period))),
        el("p", el("strong", comparison)),
    ]
    basis = verdicts.BASES[summary.basis]()
    if summary.pooled.certain:
        basis = tr("On average this member pays out at least as much as reaches their account.")
    elif summary.flattered:
        basis = tr("What follows takes the shares as typed, with part of the claims left unpaid.")
    if summary.crossings:
        basis = sentences(basis, tr("In full: {ranges}.", ranges=verdicts.all_crossings(summary)))
    verdict = el("strong", f"{verdicts.marked_verdict(summary)}.", cls=verdicts.tone(summary))
    support = member_support(result.pools[rule], result.matrices[rule], index)
    picture = chart(_stop_loss_chart(scenario, member), tr("Stop-loss curves, alone and pooled"))
    bounds = {"kind": "why", "member": index, "bracket": True}
    return tr("Why? {name}, risk of ruin ever", name=summary.name), [
        el("p", verdict, " ", sentences(basis, retention_sentence(result.pools[rule]), support)),
        el("p", _NOT_WITHIN(), cls="callout warn if-horizon"),
        el("div", el("div", *arguments), picture, cls="halves"),
        el("h3", tr("3. The numbers, at the member's own reserve")),
        _numbers(member, bracket),
        *([] if bracket else [button(tr("Check with rigorous bounds"), data_dialog=bounds)]),
    ]


def _theorem(result: Evaluation, index: int, member: MemberResult) -> list[Node]:
    if member.verdict.premises.has_retention:
        return [el("p", _NO_THEOREM())]
    checks = el("ul", *_premises(result.scenario, member), cls="checks")
    return [checks, *(el("small", text) for text in _shapes(result, index, member))]


def _premises(scenario: Scenario, member: MemberResult) -> list[Node]:
    def names(indices: list[int]) -> str:
        return listed([scenario.members[index].name for index in indices], 6)

    row = member.verdict.premises
    over = tr("Over capacity on claims from {names}", names=names(row.over_capacity))
    unlike = tr("Shares claims of another shape, from {names}", names=names(row.other_shapes))
    unfair = tr("Does not pay exactly as much as they claim")
    lines = [
        (row.fair, tr("Pays as much as they claim, on average"), unfair),
        (not row.over_capacity, tr("Every share is within capacity"), over),
        (not row.other_shapes, tr("Shares only claims of their own shape"), unlike),
    ]
    if scenario.common_shock:
        changes = tr("Their shock exposure changes")
        lines.append((row.keeps_exposure, tr("Keeps their shock exposure"), changes))
    return [
        el("li", f"✓ {yes}" if holds else f"✕ {no}", cls="good" if holds else "bad")
        for holds, yes, no in lines
    ]


def _shapes(result: Evaluation, index: int, member: MemberResult) -> list[str]:
    """What the paper's proposition 4.1 says of this member's claim shape beside each other's."""
    members, said = result.scenario.members, []
    for pair in diagnose_shapes(result.pool, index):
        names = {"smaller": members[pair.smaller].name, "larger": members[pair.larger].name}
        said.append(sentences(_PAIR(**names), _SPREADS[pair.outcome](**names)))
    if member.verdict.premises.other_shapes and not said:
        return [
            tr("Proposition 4.1 adds nothing here: it compares members who claim equally often.")
        ]
    return said


def _stop_loss_chart(scenario: Scenario, member: MemberResult) -> Figure:
    alone, pooled, at = member.alone.account, member.pooled.account, member.verdict.order.at
    far = max(4 * alone.mean_payment, 4 * pooled.mean_payment, 2 * (at or 0))
    amounts = far * np.linspace(0, 1, 101) ** 2
    traces = [
        charts.side_line(0, tr("Alone"), amounts, alone.stop_loss(amounts)),
        charts.side_line(1, tr("Pooled"), amounts, pooled.stop_loss(amounts)),
    ]
    # Far out, both curves are too close to zero to be told apart on an even scale.
    deep = at is not None and alone.stop_loss(np.array([at]))[0] < alone.outgo / 100
    title = tr("Paid above it, a {period}", period=charts.plain(period_word(scenario.period)))
    return charts.figure(
        traces,
        charts.axis(charts.in_money(tr("Amount"), scenario), hoverformat=",.4~r"),
        charts.axis(title, type="log" if deep else "linear", hoverformat=",.4~r"),
        showlegend=True,
        shapes=[charts.guide("x", at, color=charts.HARM, width=1)] if at else [],
    )


def _numbers(member: MemberResult, bracket: bool) -> Node:
    alone, pooled = (_facts(account, bracket) for account in (member.alone, member.pooled))
    heads = el("td"), tr("Alone"), tr("Pooled")
    return table(heads, [table_row(label, (alone[label], pooled[label])) for label in alone])


def _facts(account: AccountResult, bracket: bool) -> dict[str, str]:
    own = np.array([account.reserve])
    coefficient, bound = account.adjustment_coefficient, account.lundberg_bound(own)
    speed = amount(coefficient, 5) if coefficient else _NO_BOUND[str(account.why_no_adjustment)]()
    upper = tr("none") if bound is None else risk(bound[0], not account.reserve, least=0)
    facts = {
        tr("Risk of ruin"): own_risk(account) if account.exact else _in_full(account.at_reserve),
        tr("Method"): _method(account),
        tr("Adjustment coefficient"): speed,
        tr("Lundberg's upper bound"): upper,
    }
    if bracket:
        lower, upper = (_in_full(side[0]) for side in account.bracket(own))
        facts[tr("Rigorous bounds")] = tr("from {lower} to {upper}", lower=lower, upper=upper)
    return facts


def _in_full(chance: float) -> str:
    if RISK_FLOOR <= chance <= 0.999999:
        return percent(amount(100 * chance, 6))
    return risk(chance, exact=chance in (0, 1), least=0)


def _method(account: AccountResult) -> str:
    if account.exact:
        return tr("Exact")
    if not (terms := account.terms):
        error = account.curve.estimate(np.array([account.reserve]))[1][0] + 1e-15
        bound = f"{10 ** np.ceil(np.log10(error)):.0e}"
        return tr("Renewal equation, error under {error}", error=bound)
    if len(terms) > _MOST_TERMS:
        return tr("Exact: a sum of {count} exponentials", count=len(terms))
    formula = " + ".join(f"{amount(c, 4)} exp(−{amount(r, 4)}u)" for c, r in terms)
    return tr("Exact: ψ(u) = {formula}", formula=formula)
