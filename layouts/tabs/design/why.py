"""The "Why?" view: which argument gives a member's verdict, or where each one fails."""

import numpy as np

from layouts.components.markup import Child, Node, button, el
from layouts.components.parts import chart, table
from layouts.tabs.design.dialogs import Dialog
from pool_model.evaluation.accounts import AccountResult, MemberResult
from pool_model.evaluation.proof.shapes import ShapePair
from pool_model.language.phrases import amount, listed, money, period_word, risk
from pool_model.reporting import charts
from pool_model.reporting.charts import Figure
from pool_model.reporting.sentences import BASES, SIGNS, lowered
from pool_model.reporting.standing import Standing
from pool_model.reporting.terms import own_risk
from pool_model.reporting.verdicts import all_crossings
from pool_model.scenario.model import Scenario
from pool_model.support.limits import RISK_FLOOR

_CERTAIN = "On average this member pays out at least as much as reaches their account."
_NO_BOUND = {
    "heavy_tail": "none: the claims have a heavy tail",
    "certain_ruin": "none: ruin is certain",
    "no_claims": "none: there is nothing to pay",
    "too_small": "too small to compute",
}
_STOP_LOSS = (
    "For each amount, the chart shows how much a household pays above that amount in an average "
    "{}. If the pooled curve is nowhere higher, the pool is safer at every reserve."
)
_NOT_WITHIN = (
    "This is about ruin ever, which is all that a proof can cover. The table's verdict is for "
    "your horizon and is read from the curves, so the two may differ."
)
_MOST_TERMS = 6


def why(
    scenario: Scenario,
    index: int,
    member: MemberResult,
    pairs: list[ShapePair],
    bracket: bool,
    support: str = "",
) -> Dialog:
    """`member` is the result for ruin ever, which is what the proofs are about.

    `support` says what they pass on to others or get from them, if anything.
    """
    standing = Standing.of(member)
    picture = chart(_stop_loss_chart(scenario, member), "Stop-loss curves, alone and pooled")
    left = [
        el("h3", "1. The theorem (proposition 3.8)"),
        el("ul", *_premises(scenario, member), cls="checks"),
        *_shapes(scenario, index, pairs, bool(member.verdict.premises.other_shapes)),
        el("h3", "2. Large payments (stop-loss order)"),
        el("p", _STOP_LOSS.format(period_word(scenario.period))),
        el("p", el("strong", _order(scenario, member))),
    ]
    verdict = el("strong", f"{SIGNS[standing.tone]} {standing.verdict}.", cls=standing.tone)
    basis = _CERTAIN if standing.certain else BASES[member.verdict.basis]
    detail = f"In full: {lowered(all_crossings(member))}." if member.verdict.crossings else ""
    return f"Why? {standing.name}, risk of ruin ever", [
        el("p", verdict, f" {basis} {detail} {support}".rstrip()),
        el("p", _NOT_WITHIN, cls="callout warn if-horizon"),
        el("div", el("div", *left), picture, cls="halves"),
        el("h3", "3. The numbers, at the member's own reserve"),
        _numbers(member, bracket),
        *(
            []
            if bracket
            else [
                button(
                    "Check with rigorous bounds",
                    data_dialog={"kind": "why", "member": index, "bracket": True},
                )
            ]
        ),
    ]


def _premises(scenario: Scenario, member: MemberResult) -> list[Node]:
    def names(indices: list[int]) -> str:
        return listed([scenario.members[index].name for index in indices], 6)

    row = member.verdict.premises
    over, other = row.over_capacity, row.other_shapes
    lines = [
        (
            row.fair,
            "Pays as much as they claim, on average",
            "Does not pay exactly as much as they claim",
        ),
        (not over, "Every share is within capacity", f"Over capacity on claims from {names(over)}"),
        (
            not other,
            "Shares only claims of their own shape",
            f"Shares claims of another shape, from {names(other)}",
        ),
    ]
    if scenario.common_shock:
        lines.append(
            (row.keeps_exposure, "Keeps their shock exposure", "Their shock exposure changes")
        )
    return [
        el(
            "li",
            f"{SIGNS['good']} {yes}" if holds else f"{SIGNS['bad']} {no}",
            cls="good" if holds else "bad",
        )
        for holds, yes, no in lines
    ]


def _shapes(scenario: Scenario, index: int, pairs: list[ShapePair], unlike: bool) -> list[Node]:
    """Proposition 4.1, for the pairs that this member is in."""
    said = []
    for pair in (pair for pair in pairs if index in (pair.smaller, pair.larger)):
        smaller, larger = (scenario.members[side].name for side in (pair.smaller, pair.larger))
        finding = {
            "ordered": "no more spread out. That is needed for a guarantee, but is not enough",
            "not_ordered": (
                "more spread out in some range. So some rule that meets every other condition "
                f"gives {smaller} heavier large payments"
            ),
            "undecided": "could not be compared for spread",
        }[pair.outcome]
        said.append(
            f"Claims from {larger} are as frequent as those from {smaller}, no smaller on average, "
            f"and {finding} (proposition 4.1)."
        )
    if unlike and not said:
        said = ["Proposition 4.1 adds nothing here: it compares members who claim equally often."]
    return [el("small", text) for text in said]


def _order(scenario: Scenario, member: MemberResult) -> str:
    order = member.verdict.order
    if order.outcome == "holds":
        return "The pooled curve is nowhere higher, also beyond the chart."
    if order.outcome == "heavier_tail":
        return "The pool brings a heavier tail: far enough out, its curve is higher. So no proof."
    if order.outcome == "undecided":
        return "The curves could not be told apart everywhere. So no proof."
    if not order.at:
        return "The pooled curve is higher from the start: they pay more than they claim."
    return f"The pooled curve is higher at {money(order.at, scenario)}. So no proof."


def _stop_loss_chart(scenario: Scenario, member: MemberResult) -> Figure:
    alone, pooled, at = member.alone.account, member.pooled.account, member.verdict.order.at
    far = max(4 * alone.mean_payment, 4 * pooled.mean_payment, 2 * (at or 0))
    amounts = far * np.linspace(0, 1, 101) ** 2
    traces = [
        charts.line("Alone", amounts, alone.stop_loss(amounts), charts.ALONE, dash="dash"),
        charts.line("Pooled", amounts, pooled.stop_loss(amounts), charts.POOLED, 3),
    ]
    # Far out, both curves are too close to zero to be told apart on an even scale.
    deep = at is not None and alone.stop_loss(np.array([at]))[0] < alone.outgo / 100
    mark = {"type": "line", "x0": at, "x1": at, "yref": "paper", "y0": 0, "y1": 1}
    return charts.figure(
        traces,
        charts.axis(charts.in_money("Amount", scenario), hoverformat=",.4~r"),
        charts.axis(
            f"Paid above it, a {charts.plain(period_word(scenario.period))}",
            type="log" if deep else "linear",
            hoverformat=",.4~r",
        ),
        showlegend=True,
        shapes=[mark | {"line": {"color": charts.HARM, "width": 1}}] if at else [],
    )


def _numbers(member: MemberResult, bracket: bool) -> Node:
    sides = [_facts(result, bracket) for result in (member.alone, member.pooled)]
    rows = [
        el("tr", el("th", label, scope="row"), *(el("td", side[label]) for side in sides))
        for label in sides[0]
    ]
    heads = el("td"), el("th", "Alone", scope="col"), el("th", "Pooled", scope="col")
    return table(heads, rows)


def _facts(result: AccountResult, bracket: bool) -> dict[str, Child]:
    own = np.array([result.reserve])
    coefficient, bound = result.adjustment_coefficient, result.lundberg_bound(own)
    error = 10 ** np.ceil(np.log10(result.curve.estimate(own)[1][0] + 1e-15))
    facts: dict[str, Child] = {
        "Risk of ruin": _in_full(result.at_reserve) if not result.curve.flat else own_risk(result),
        "Method": _formula(result) or f"Renewal equation, error under {error:.0e}",
        "Adjustment coefficient": (
            amount(coefficient, 5) if coefficient else _NO_BOUND.get(result.why_no_adjustment or "")
        ),
        "Lundberg's upper bound": "none" if bound is None else risk(bound[0], not result.reserve),
    }
    if bracket:
        lower, upper = (side[0] for side in result.bracket(own))
        facts["Rigorous bounds"] = f"from {_in_full(lower)} to {_in_full(upper)}"
    return facts


def _in_full(chance: float) -> str:
    if RISK_FLOOR <= chance <= 0.999999:
        return f"{amount(100 * chance, 6)}%"
    return risk(chance, exact=chance in (0, 1))


def _formula(result: AccountResult) -> str | None:
    if result.curve.flat:
        return "Exact"
    if not (terms := result.terms):
        return None
    if len(terms) > _MOST_TERMS:
        return f"Exact: a sum of {len(terms)} exponentials"
    return "Exact: ψ(u) = " + " + ".join(f"{amount(c, 4)} exp(−{amount(r, 4)}u)" for c, r in terms)
