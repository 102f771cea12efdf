"""Each balance through the period's claims, alone and under the rule."""

import math

from layouts.components.markup import Node, el, sentences
from layouts.components.parts import pair
from layouts.tabs.over_time import parts
from layouts.tabs.over_time.paths import MOST_DRAWN, side_by_side
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount, listed, period_word
from pool_model.reporting.terms import LEFT_OUT, with_unit
from pool_model.review.ledger import Ledger
from pool_model.review.replay import AccountReplay, Replay
from pool_model.scenario.model import Scenario
from pool_model.statement.words import date

# By whether anyone is ruined alone, and pooled.
_HEADLINES = {
    (False, False): Message(
        "From {start} to {end}, nobody would have been ruined, alone or pooled."
    ),
    (False, True): Message(
        "From {start} to {end}, {pooled} would have been ruined in the pool, and nobody alone."
    ),
    (True, False): Message(
        "From {start} to {end}, {alone} would have been ruined alone, and nobody pooled."
    ),
    (True, True): Message(
        "From {start} to {end}, {alone} would have been ruined alone. Ruined in the pool: {pooled}."
    ),
}
_SAME_TOTALS = Message(
    "Each member pays the same total alone and pooled, as happens when a fair rule is fitted to "
    "these very claims. What differs is when they pay."
)


def _figures(outcome: AccountReplay) -> list[str]:
    ruin = tr("never") if outcome.ruin is None else date(outcome.ruin)
    return [ruin, amount(outcome.paid), amount(outcome.lowest), amount(outcome.final)]


def _headline(scenario: Scenario, found: Replay) -> str:
    alone, pooled = (
        listed([m.name for m, o in zip(scenario.members, side, strict=True) if o.ruin is not None])
        for side in (found.alone, found.pooled)
    )
    start, end = date(found.span[0]), date(found.span[1] - 1)
    return _HEADLINES[bool(alone), bool(pooled)](start=start, end=end, alone=alone, pooled=pooled)


def _notes(ledger: Ledger, found: Replay) -> list[str]:
    scenario = ledger.scenario
    notes = [tr("Accounts open with today's reserves, and today's contributions come in evenly.")]
    if scenario.plan.parts:
        notes.append(LEFT_OUT())
    both = zip(found.alone, found.pooled, strict=True)
    if ledger.used.any() and all(math.isclose(a.paid, p.paid, rel_tol=1e-4) for a, p in both):
        notes.append(_SAME_TOTALS())
    if scenario.has_groups:
        notes.append(tr("Amounts are for one household."))
    if scenario.has_groups and scenario.baseline == "household":
        notes.append(
            tr(
                "The list does not say which household claimed, so “alone” here is a group that "
                "splits its own claims equally. One household on its own would swing more."
            )
        )
    if ledger.claims.precision != "day":
        notes.append(
            tr(
                "The list gives only the {period} of each claim, so each member's claims are "
                "spaced evenly through it. Real claims bunch, so ruin may have come sooner.",
                period=period_word(ledger.claims.precision),
            )
        )
    return notes


def view(ledger: Ledger, found: Replay) -> list[Node]:
    scenario = ledger.scenario
    rows = [
        (el("bdi", member.name), *map(pair, _figures(alone), _figures(pooled)))
        for member, alone, pooled in zip(scenario.members, found.alone, found.pooled, strict=True)
    ]
    sums = tr("Paid out"), tr("Lowest balance"), tr("Final balance")
    heads = [tr("Member"), tr("Ruined, alone → pooled")]
    heads += [with_unit(head, scenario.currency) for head in sums]
    title = tr("Each member’s balance, in figures")
    return [
        el("h3", _headline(scenario, found), key="replayed"),
        *side_by_side(scenario, found.history.thinned(MOST_DRAWN), found.span),
        el("details", el("summary", title), parts.named_rows(title, heads, rows), key="balances"),
        el("small", sentences(*_notes(ledger, found))),
    ]
