"""The best rule found: the answer in a sentence, each member before and after, and the shares."""

import math
from collections.abc import Callable, Sequence

from layouts.components.markup import Child, Node, button, el, sentences
from layouts.components.parts import harm_list, pair, scrolling, stacking, table, table_row
from layouts.tabs.optimise.figures import short
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount, share
from pool_model.optimisation import wording
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.outcome import SearchOutcome
from pool_model.optimisation.session import SearchProgress
from pool_model.reporting.terms import alone_means, with_unit
from pool_model.reporting.verdicts import SIGNS
from pool_model.scenario.model import Rule, Scenario
from pool_model.support.arrays import Floats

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
# By the sign of the change: the tone, the word for a risk, and the word for a reserve.
_CHANGES = {
    -1: ("good", Message("Safer"), Message("Needs less")),
    0: ("plain", Message("Much the same"), Message("Much the same")),
    1: ("warn", Message("Less safe"), Message("Needs more")),
}


def invitation(rule: Rule) -> list[Node]:
    return [
        el("h2", tr("Let the computer choose who pays what")),
        el(
            "p",
            tr(
                "The search looks at admissible rules: those that meet the conditions shown on "
                "the Design tab. Choose an aim and press “Find the best rule”."
            ),
        ),
        el(
            "p",
            tr(
                "You will see each member's risk under “{rule}” and under the best rule found. "
                "Your pool stays as it is until you add that rule.",
                rule=rule.name,
            ),
        ),
    ]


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
    tables = [_members(found, rule), _shares(scenario, best.matrix)]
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
    if math.isfinite(value):
        # Translators: {result} is a whole sentence, such as "The average risk of ruin is 5%."
        text = tr(
            "Under “{rule}”: {result}", rule=rule.name, result=wording.achieved(scorer, value)
        )
    else:
        text = tr("Under “{rule}”, no reserve is enough for some members.", rule=rule.name)
    return sentences(text, fault)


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


def _members(found: SearchOutcome, rule: Rule) -> Node:
    scorer, best = found.scorer, found.best
    scenario = scorer.pool.scenario
    old, new = (wording.risks(values) for values in (found.risks_before, best.risks))
    columns: list[tuple[str, Sequence[Child]]] = [
        (tr("Alone"), wording.risks(scorer.alone)),
        (tr("Now: {rule}", rule=rule.name), old),
        (tr("Best found"), [el("strong", text) for text in new]),
    ]
    if found.winner and found.winner is not best:
        columns.append((wording.WINNER_NAME(), wording.risks(found.winner.risks)))
    if scorer.by_reserve:
        old, new = (
            [amount(need, up=True) if need < math.inf else tr("none") for need in needs.tolist()]
            for needs in (found.before, best.costs)
        )
        head = tr("Reserve for {risk} risk", risk=share(scenario.target_risk))
        needs = [pair(was, becomes) for was, becomes in zip(old, new, strict=True)]
        columns.append((with_unit(head, scenario.currency), needs))
    verdicts = []
    behind, harmed = scorer.harmed(best.risks), found.consequences.harmed
    for row, change in enumerate(found.changes):
        # A change too small to see in the table would only puzzle.
        tone, *words = _CHANGES[0 if old[row] == new[row] else change]
        text = words[scorer.by_reserve]()
        if behind[row] or harmed[row]:
            tone, text = "bad", tr("Worse off than alone") if behind[row] else tr("Less safe")
        verdicts.append(el("span", f"{SIGNS[tone]} {text}", cls=tone))
    caption = sentences(tr("Risk of ruin at each member's own reserve."), alone_means(scenario))
    return _table(
        scenario, caption, tr("Member"), [*columns, (tr("Against now"), verdicts)], stacking
    )


def _shares(scenario: Scenario, matrix: Floats) -> Node | None:
    if len(matrix) > _MOST_SHARES:
        return None
    columns = [
        (member.name, [share(value) for value in column])
        for member, column in zip(scenario.members, matrix.T.tolist(), strict=True)
    ]
    return _table(scenario, tr("Who pays what, of a claim from…"), tr("Paid by"), columns)


def _table(
    scenario: Scenario,
    caption: str,
    corner: str,
    columns: Sequence[tuple[str, Sequence[Child]]],
    build: Callable[[Sequence[Node], list[Node], str], Node] = table,
) -> Node:
    heads = [el("th", el("bdi", short(head, 31)), cls="number", title=head) for head, _ in columns]
    rows = [
        table_row(el("bdi", member.name), cells, "number", title=member.name)
        for member, *cells in zip(scenario.members, *(cells for _, cells in columns), strict=True)
    ]
    return scrolling(caption, build([el("th", corner), *heads], rows, caption))


def added(name: str, replaced: bool) -> str:
    if replaced:
        return tr("“{rule}” now has the shares of that point. Undo takes it back.", rule=name)
    return tr("Added the rule “{rule}”. Undo takes it back.", rule=name)
