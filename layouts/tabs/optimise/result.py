"""The best rule found: the answer in a sentence, each member before and after, and the shares."""

import math
from collections.abc import Sequence

import numpy as np

from layouts.components.dots import dots, dots_head
from layouts.components.markup import Child, Node, button, el, sentences
from layouts.components.parts import harm_list, pair, scrolling, stacking, table, table_row
from layouts.tabs.optimise.figures import short
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount, share
from pool_model.optimisation import wording
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.goal import Scorer
from pool_model.optimisation.outcome import SearchOutcome
from pool_model.optimisation.session import SearchProgress, SearchSession
from pool_model.reporting.comparison import UNSORTED, DotScale
from pool_model.reporting.terms import alone_means, with_unit
from pool_model.scenario.model import Rule, Scenario
from pool_model.support.arrays import Flags, Floats

_Columns = list[tuple[str, Sequence[Child]]]
_MOST_SHARES = 12
_HARMS = Message("But that rule leaves {names} worse off than alone.")
_INEXACT_AND_HARMS = Message(
    "But that rule does not meet the conditions exactly, and leaves {names} worse off than alone."
)
# By whether it is the best rule, and whether every member can be helped.
_SAFER_FOR_EVERYONE = {
    (True, True): Message("This rule is safer for everyone than “{rule}”."),
    (True, False): Message(
        "This rule is safer for everyone than “{rule}”, but for those whom no rule can help."
    ),
    (False, True): Message("Another rule is safer for everyone than “{rule}”."),
    (False, False): Message(
        "Another rule is safer for everyone than “{rule}”, but for those whom no rule can help."
    ),
}
# By the sign of the change: its mark, the word for a risk, and the word for a reserve.
_CHANGES = {
    -1: ("▼", Message("Safer"), Message("Needs less")),
    0: ("=", Message("Much the same"), Message("Much the same")),
    1: ("▲", Message("Less safe"), Message("Needs more")),
}
_HOW = Message(
    "“Find the best rule” tries the rules that meet the Design tab's conditions. Your pool stays "
    "as it is until you add the one that it finds."
)


def invitation() -> list[Node]:
    return [el("h2", tr("Let the computer choose who pays what")), el("p", _HOW())]


def standing(session: SearchSession, rule: Rule) -> list[Node]:
    """Before a search: how the present rule does on the aim, and for each member."""
    scorer, now = session.optimiser.scorer, session.current_risks
    scenario, harmed = scorer.pool.scenario, scorer.harmed(now)
    columns: _Columns = [
        (tr("Alone"), wording.risks(scorer.alone, scenario.target_risk)),
        (
            tr("Now: {rule}", rule=rule.name),
            [el("strong", text) for text in wording.risks(now, scenario.target_risk)],
        ),
    ]
    if scorer.by_reserve:
        columns.append((_reserve_head(scenario), _needs(session.current_costs)))
    above = el(
        "span", tr("! Above the acceptable {risk}", risk=share(scenario.target_risk)), cls="warn"
    )
    behind = el("span", tr("▲ Worse off than alone"), cls="bad")
    notes = [
        behind if is_harmed else above if risk > scenario.target_risk else None
        for is_harmed, risk in zip(harmed, now, strict=True)
    ]
    if any(notes):
        columns.append((tr("To mend"), notes))
    lead = _under(scorer, scorer.value(session.current_costs), rule)
    plot = (tr("alone"), scorer.alone), (tr("now"), now)
    members = el("div", _members(scenario, plot, harmed, columns), cls="compared", key="tables")
    return [el("h2", lead), el("p", _HOW()), members]


def result(
    found: SearchOutcome, job: SearchProgress, rule: Rule, horizon: float | None
) -> list[Node]:
    scorer, best = found.scorer, found.best
    scenario = scorer.pool.scenario
    if scorer.goal.unproved:
        lead = (
            tr("Best rule found, not proved.")
            if job.search.done
            else tr("Best so far, not proved.")
        )
    else:
        lead = tr("Best rule found.") if job.search.done else tr("Best so far.")
    harms, is_unprotected = found.consequences.harms(), scorer.unprotected(best.risks).any()
    is_main = not (harms or is_unprotected or found.better)
    add = tr("Add it anyway") if harms else tr("Add as a new rule")
    head = el(
        "div",
        el("h2", sentences(lead, wording.achieved(scorer, best.value)), cls="grow"),
        button(add, cls="primary" if is_main else None, data_adopt="best"),
        cls="card-head",
        key="head",
    )
    notes = wording.notes(scorer)
    if horizon is not None:
        notes.append(tr("The search counts ruin ever, not only within your horizon."))
    warnings = [wording.unprotected(scorer, best)] if is_unprotected and job.search.done else []
    if found.better:
        warnings.append(wording.beaten(scorer, found.better, on_page=True))
    tables = [_before_and_after(found, rule), _shares(scenario, best.matrix)]
    return [
        head,
        el("p", _before(found, rule), key="before"),
        *([el("div", *_harms(harms, rule), cls="callout bad", key="harms")] if harms else []),
        *(el("p", text, cls="callout warn") for text in warnings),
        el("div", *tables, cls="compared", key="tables"),
        *([_for_everyone(found, rule)] if job.rival and job.rival.done else []),
        *(el("p", note, cls="callout warn") for note in notes),
    ]


def _harms(harms: list[str], rule: Rule) -> list[Node]:
    warning = tr("In place of “{rule}”, this would do harm.", rule=rule.name)
    return [el("p", el("strong", warning)), harm_list(harms)]


def confirmation(found: Consequences, rule: Rule, point: float) -> list[Node]:
    """Asks before a point of the trade-off that harms someone becomes a rule."""
    anyway = button(tr("Use it anyway"), data_adopt="harmful_point", data_point=repr(point))
    harms = el("div", *_harms(found.harms(), rule))
    return [el("div", harms, anyway, cls="callout bad offer", role="alert")]


def _before(found: SearchOutcome, rule: Rule) -> str:
    """How the present rule does on the same aim, and what is wrong with it."""
    scorer, value = found.scorer, found.value_before
    if (harmed := scorer.harmed(found.risks_before)).any():
        fault = (_HARMS if found.admissible_before else _INEXACT_AND_HARMS)(
            names=wording.names(scorer, harmed)
        )
    elif not found.admissible_before:
        fault = tr("But that rule does not meet the conditions exactly.")
    elif any(found.changes):
        fault = ""
    else:
        return tr("Nothing found improves on “{rule}”.", rule=rule.name)
    return sentences(_under(scorer, value, rule), fault)


def _under(scorer: Scorer, value: float, rule: Rule) -> str:
    if not math.isfinite(value):
        return tr("Under “{rule}”, no reserve is enough for some members.", rule=rule.name)
    # Translators: {result} is a whole sentence, such as "The average risk of ruin is 5%."
    return tr("Under “{rule}”: {result}", rule=rule.name, result=wording.achieved(scorer, value))


def _for_everyone(found: SearchOutcome, rule: Rule) -> Node:
    if found.winner is None:
        text = tr(
            "The search found no rule that is safer for everyone than “{rule}”.", rule=rule.name
        )
        return el("p", text, cls="callout", key="everyone")
    is_best = found.winner is found.best
    text = _SAFER_FOR_EVERYONE[is_best, bool(found.scorer.helpable.all())](rule=rule.name)
    fall = share(found.least_gain, 2, down=True)
    rest: list[Child] = [tr("Risks fall by {share} of their size, or more.", share=fall)]
    if not is_best:
        add = button(tr("Add that rule"), cls="link", data_adopt="winner")
        rest += [" ", tr("It does less well on your aim."), " ", add]
    return el("p", el("strong", text), " ", *rest, cls="callout", key="everyone")


def _reserve_head(scenario: Scenario) -> str:
    head = tr("Reserve for {risk} risk", risk=share(scenario.target_risk))
    return with_unit(head, scenario.currency)


def _needs(reserves: Floats) -> list[str]:
    return [
        amount(need, up=True) if need < math.inf else tr("none is enough")
        for need in reserves.tolist()
    ]


def _before_and_after(found: SearchOutcome, rule: Rule) -> Node:
    scorer, best = found.scorer, found.best
    scenario = scorer.pool.scenario
    old, new = (
        wording.risks(values, scenario.target_risk) for values in (found.risks_before, best.risks)
    )
    columns: _Columns = [
        (tr("Alone"), wording.risks(scorer.alone, scenario.target_risk)),
        (tr("Now: {rule}", rule=rule.name), old),
        (tr("Best found"), [el("strong", text) for text in new]),
    ]
    if found.winner and found.winner is not best:
        columns.append(
            (wording.WINNER_NAME(), wording.risks(found.winner.risks, scenario.target_risk))
        )
    if scorer.by_reserve:
        old, new = _needs(found.before), _needs(best.costs)
        columns.append((_reserve_head(scenario), list(map(pair, old, new))))
    verdicts = []
    behind, harmed = scorer.harmed(best.risks), found.consequences.harmed
    for row, change in enumerate(found.changes):
        # A change too small to see in the table would only puzzle.
        sign, *words = _CHANGES[0 if old[row] == new[row] else change]
        text, tone = f"{sign} {words[scorer.by_reserve]()}", "good" if sign == "▼" else None
        if behind[row] or harmed[row]:
            tone, text = "bad", tr("▲ Worse off than alone") if behind[row] else tr("▲ Less safe")
        elif best.risks[row] > scenario.target_risk:
            tone = "warn"
            text = tr("{change}, still above {risk}", change=text, risk=share(scenario.target_risk))
        verdicts.append(el("span", text, cls=tone))
    plot = (tr("now"), found.risks_before), (tr("best"), best.risks)
    return _members(scenario, plot, behind | harmed, [*columns, (tr("Against now"), verdicts)])


def _members(
    scenario: Scenario, plot: Sequence[tuple[str, Floats]], harmed: Flags, columns: _Columns
) -> Node:
    """A row for each member, with a dot plot from one named risk to another."""
    (ring, before), (dot, after) = plot
    scale = DotScale.fit([*before, *after], scenario.target_risk)
    heads, rows = _cells(scenario, tr("Member"), columns)
    heads.insert(1, dots_head(scale, ring, dot))
    for number, row in enumerate(rows):
        row.insert(3, dots(scale, before[number], after[number], harmed[number]))
    if len(rows) > UNSORTED:
        rows = [rows[number] for number in np.lexsort((-after, ~harmed))]
    lead = tr("Risk of ruin ever, at each member's own reserve, with your figures taken as exact.")
    caption = sentences(lead, alone_means(scenario))
    return scrolling(caption, stacking(heads, rows, caption))


def _shares(scenario: Scenario, matrix: Floats) -> Node | None:
    if len(matrix) > _MOST_SHARES:
        return None
    columns: _Columns = [
        (member.name, [share(value) for value in column])
        for member, column in zip(scenario.members, matrix.T.tolist(), strict=True)
    ]
    caption = tr("Who pays what, of a claim from…")
    return scrolling(caption, table(*_cells(scenario, tr("Paid by"), columns), caption))


def _cells(scenario: Scenario, corner: str, columns: _Columns) -> tuple[list[Node], list[Node]]:
    """A table's headings, and a row for each member."""
    heads = [el("th", el("bdi", short(head, 31)), cls="number", title=head) for head, _ in columns]
    rows = [
        table_row(el("bdi", member.name), cells, "number", title=member.name)
        for member, *cells in zip(scenario.members, *(cells for _, cells in columns), strict=True)
    ]
    return [el("th", corner), *heads], rows


def added(name: str, replaced: bool) -> str:
    if replaced:
        return tr("“{rule}” now has the shares of that point. Undo takes it back.", rule=name)
    return tr("Added the rule “{rule}”. Undo takes it back.", rule=name)
