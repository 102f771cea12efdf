"""The review's third step: the questions of an update, what it moves, and what next year needs."""

from collections.abc import Mapping

import numpy as np

from layouts.components.markup import Child, Node, button, checkbox, el, sentences
from layouts.components.outlook import answer_lines
from layouts.components.parts import labelled, pair
from layouts.tabs.over_time import parts
from layouts.tabs.over_time.review import controls
from pool_model.editing.draft import Draft
from pool_model.language.messages import tr
from pool_model.language.phrases import amount, listed, money, period_word, share
from pool_model.language.units import PERIODS_IN_YEAR, period_named
from pool_model.outlooks.answer import Answer
from pool_model.outlooks.projection import planned
from pool_model.outlooks.remedies import remedies
from pool_model.pipeline.form import ASKED, FitSettings
from pool_model.reporting.answer import remedy_details
from pool_model.reporting.drift_notes import signed
from pool_model.reporting.funding import dues_as_shown, dues_period
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool
from pool_model.statement.next_year import USUAL_DOUBT, NextYear
from pool_model.statement.words import sum_of


def _in_year(scenario: Scenario) -> int:
    return PERIODS_IN_YEAR[period_named(scenario.period) or "year"]


def _tick(label: str, key: str, ticked: bool, note: Child) -> Node:
    return el("div", el("label", checkbox(ticked, data_review_next=key), label), note, key=key)


def questions(found: NextYear, faults: Mapping[str, str]) -> Node:
    """What the claims cannot tell. Each question has its fault, or else a hint."""
    scenario, settings = found.before, found.settings

    def note(key: str, hint: str) -> Node:
        if key in faults:
            return el("small", f"✕ {faults[key]}", cls="bad", role="alert")
        return el("small", hint)

    def ask(key: str, label: str, blank: str, hint: str) -> Node:
        marks = {"aria_invalid": "true" if key in faults else None, "data_review_next": key}
        typed = getattr(settings, key)
        typed = FitSettings(inflation=typed).inflation_as_read if key == "inflation" else typed
        box = el("input", value=typed, placeholder=blank, maxlength=200, **marks)
        return el("div", labelled(label, box), note(key, hint), key=key)

    trend = min(1 + scenario.cost_trend, 2) ** _in_year(scenario) - 1
    households = amount(sum(member.count for member in scenario.members))
    asked = [
        ask(
            "inflation",
            ASKED["inflation"](),
            signed(trend) if trend else share(0),
            tr("Claims are restated at next year’s prices."),
        ),
        ask(
            "membership",
            ASKED["membership"](period=period_word("year")),
            households,
            tr("For the whole scheme, if it has changed. Oldest first."),
        ),
        ask("ceiling", ASKED["ceiling"](), "", tr("Only to give everyone a new one.")),
    ]
    if found.lacks_doubt:
        hint = tr("The rougher your typed rates were, the more the claims move them.")
        asked.append(ask("doubt", tr("Rates may be off by"), share(USUAL_DOUBT), hint))
    if found.settlement.ledger.claims.reported is not None:
        why = note("reported", tr("By the dates on which claims came in."))
        asked.append(_tick(tr("Allow for claims still to come"), "late", settings.late, why))
    why = el(
        "small", tr("Reserve and income, less what each bears. Check them against your books.")
    )
    label = tr("Start from the closing balances")
    asked.append(_tick(label, "closing", found.takes_closing, why))
    return el("div", *asked, cls="fields", id="review-asked", key="asked")


def _moved(before: str, after: str) -> Child:
    return before if before == after else pair(before, after)


def _table(found: NextYear, answer: Answer | str) -> Node:
    """Each row before and after, for one household, and the dues that would make it safe."""
    scenario, pools = found.scenario, (Pool(found.update.before), Pool(found.scenario))
    period, by = period_word(scenario.period), dues_period(scenario)
    columns = {
        tr("Households"): [pool.count for pool in pools],
        tr("Claims a {period}", period=period): [pool.claim_rate for pool in pools],
        tr("Mean claim"): [
            np.array([m.severity.loss_mean for m in pool.scenario.members]) for pool in pools
        ],
        tr("Reserve"): [pool.reserve for pool in pools],
        tr("Contribution a {period}", period=by): [
            pool.contribution * dues_as_shown(1, scenario) for pool in pools
        ],
    }
    heads = [tr("Member"), *columns]
    rows: list[list[Child]] = [
        [
            el("bdi", member.name),
            *(_moved(*(amount(side[row]) for side in both)) for both in columns.values()),
        ]
        for row, member in enumerate(scenario.members)
    ]
    if isinstance(answer, Answer):
        heads.append(tr("Needed for {target} risk", target=share(scenario.target_risk)))
        for row, (cells, account) in enumerate(zip(rows, answer.members, strict=True)):
            dues = account.contribution_needed
            need = "–" if dues is None else amount(dues_as_shown(dues, scenario), up=True)
            cells.append(el("strong", f"▲ {need}", cls="warn") if row in answer.too_risky else need)
    return el("div", parts.named_rows(tr("What moved"), heads, rows), key="moved")


def _dues(answer: Answer) -> Node | None:
    """What the dues must do for the new pool to be safe."""
    if answer.is_safe:
        return el("p", tr("The contributions below are enough."), key="dues")
    for remedy in remedies(answer):
        if remedy.kind == "dues":
            lead = el("strong", tr("Next year needs higher contributions."))
            more = tr("The new pool’s Design tab does that in one press, and has other remedies.")
            return el("p", lead, " ", sentences(remedy_details(answer, remedy), more), key="dues")
    return None


def _debts(found: NextYear) -> list[str]:
    if not (found.takes_closing and found.closing.short.any()):
        return []
    ledger, short = found.settlement.ledger, found.closing.short.tolist()
    both = zip(found.before.members, short, strict=True)
    names = listed([f"{member.name} ({sum_of(debt, ledger)})" for member, debt in both if debt], 6)
    return [
        tr(
            "In debt at the close: {names}. The new pool starts them from nothing, so that money "
            "must still be found.",
            names=names,
        )
    ]


def _first_year(scenario: Scenario) -> float:
    """The claims that a pool expects in a year, with the households of its plan."""
    pool, households = Pool(scenario), planned(scenario, "households", round(_in_year(scenario)))
    return float(pool.all_losses.sum() * households.sum() / pool.count.sum())


def view(draft: Draft, found: NextYear, answer: Answer | str, cautions: list[Node]) -> list[Node]:
    """`answer` is the outlook of the new pool, or why it has none."""
    before, after = map(_first_year, (found.before, found.scenario))
    headline = tr(
        "Next year’s claims: about {amount}, where the pool had {before}.",
        amount=money(float(f"{after:.3g}"), found.scenario),
        before=amount(float(f"{before:.3g}")),
    )
    make = button(tr("Make next year’s pool"), cls="primary", data_statement="pool")
    said = [el("p", text) for text in (*_debts(found), *found.update.notes)]
    outlook = (
        el("p", answer) if isinstance(answer, str) else answer_lines(draft, answer, _dues(answer))
    )
    kept = tr(
        "It is a new copy, with the same rules and terms. This pool stays in the menu as it is."
    )
    if not Pool(found.scenario).typed.all():
        kept = sentences(tr("Contributions that the loading sets follow the new claims."), kept)
    return [
        el("div", el("h2", headline), make, cls="card-head", key="head"),
        el("div", outlook, key="outlook"),
        questions(found, {}),
        *([el("div", *said, cls="callout warn", key="notes")] if said else []),
        _table(found, answer),
        *cautions,
        controls.remarks(found.settlement, tr("Amounts are for one household."), kept),
    ]
