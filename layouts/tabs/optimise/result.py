"""The best rule found, in the theory: a sentence, and each member before and after."""

import math

from layouts.components.markup import Child, Node, button, el, sentences
from layouts.components.parts import harm_list, pair
from layouts.tabs.optimise import tables
from pool_model.evaluation.unpaid import short_claimants
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import share
from pool_model.optimisation.consequences import Consequences, unpaid_note
from pool_model.optimisation.goal import Assessment, Scorer
from pool_model.optimisation.session import SearchOutcome
from pool_model.reporting import search_words
from pool_model.reporting.comparison import DotScale
from pool_model.reporting.terms import alone_means, left_out
from pool_model.scenario.model import Rule
from pool_model.support.arrays import Flags

# By whether the rule is proved, and whether the search is done.
_LEADS = {
    (True, True): Message("Best rule found."),
    (True, False): Message("Best so far."),
    (False, True): Message("Best rule found, not proved."),
    (False, False): Message("Best so far, not proved."),
}
# By whether the present rule is admissible, and whether it harms anyone.
_FAULTS = {
    (True, True): Message("But that rule leaves {names} worse off than alone."),
    (False, False): Message("But that rule does not meet the conditions exactly."),
    (False, True): Message(
        "But that rule does not meet the conditions exactly, and leaves {names} worse off than "
        "alone."
    ),
}
# By whether it is the best rule, and whether every member can be helped.
SAFER_FOR_EVERYONE = {
    (True, True): Message("This rule is safer for everyone than “{rule}”."),
    (True, False): Message(
        "This rule is safer for everyone than “{rule}”, but for those whom no rule can help."
    ),
    (False, True): Message("Another rule is safer for everyone than “{rule}”."),
    (False, False): Message(
        "Another rule is safer for everyone than “{rule}”, but for those whom no rule can help."
    ),
}
ADDED = Message("Added the rule “{rule}”. Undo takes it back.")
HOW = Message(
    "“Find the best rule” tries the rules that meet the Design tab's conditions. Your pool stays "
    "as it is until you add the one that it finds."
)


def invitation() -> list[Node]:
    return [el("h2", tr("Let the computer choose who pays what")), el("p", HOW())]


def standing(scorer: Scorer, now: Assessment, rule: Rule) -> list[Node]:
    """Before a search: how the present rule does on the aim, and for each member."""
    scenario, harmed = scorer.pool.scenario, scorer.harmed(now.risks)
    target = scenario.target_risk
    risks = [el("strong", text) for text in search_words.risks(now.risks, target)]
    columns: tables.Columns = [(tr("Now: {rule}", rule=rule.name), risks)]
    if scorer.by_reserve:
        columns.append((tables.reserve_head(scenario), tables.needs(now.costs)))
    columns += tables.to_mend(now.risks, harmed, target)
    plot = (tr("alone"), scorer.alone), (tr("now"), now.risks)
    members = el("div", _members(scorer, plot, harmed, columns), cls="compared", key="tables")
    unpaid = unpaid_note(scorer.pool, short_claimants(scorer.pool, now.matrix))
    how = el("p", sentences(unpaid, HOW(), search_words.retention_kept(scorer.pool)))
    return [el("h2", _under(scorer, now.value, rule)), how, members]


def result(found: SearchOutcome, rule: Rule, horizon: float | None) -> list[Node]:
    scorer, best, is_final = found.scorer, found.best, found.stage != "search"
    harms, is_unprotected = found.consequences.harms(), scorer.unprotected(best.risks).any()
    is_main = not (harms or is_unprotected or found.better)
    title = sentences(lead(found), search_words.achieved(scorer, best.value))
    notes = search_words.notes(scorer)
    if horizon is not None:
        notes.append(tr("The search counts ruin ever, not only within your horizon."))
    warnings = [search_words.unprotected(scorer, best)] if is_unprotected and is_final else []
    if found.better:
        warnings.append(search_words.beaten(scorer, found.better, on_page=True))
    unpaid = found.consequences.yardstick
    # That nothing beats a rule for everyone would commend it, though it leaves claims unpaid.
    has_rival = is_final and found.stage != "rival" and (found.winner or not unpaid)
    shown = [_before_and_after(found, rule), tables.shares(scorer.pool, best.matrix)]
    return [
        head(title, bool(harms), is_main),
        el("p", sentences(unpaid, _before(found, rule)), key="before"),
        *harm_box(harms, rule),
        *(el("p", text, cls="callout warn") for text in warnings),
        el("div", *shown, cls="compared", key="tables"),
        *([_for_everyone(found, rule)] if has_rival else []),
        *(el("p", note, cls="callout warn") for note in notes),
    ]


def lead(found: SearchOutcome) -> str:
    return _LEADS[not found.scorer.goal.unproved, found.stage != "search"]()


def head(title: str, does_harm: bool, is_main: bool) -> Node:
    """The answer, beside the button that adds the rule."""
    add = tr("Add it anyway") if does_harm else tr("Add as a new rule")
    adopt = button(add, cls="primary" if is_main else None, data_adopt="best")
    return el("div", el("h2", title, cls="grow"), adopt, cls="card-head", key="head")


def harm_box(harms: list[str], rule: Rule) -> list[Node]:
    return [el("div", *_harms(harms, rule), cls="callout bad", key="harms")] if harms else []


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
    scorer, now = found.scorer, found.now
    said = fault(found, scorer.harmed(now.risks))
    if not (said or any(found.changes)):
        return tr("Nothing found improves on “{rule}”.", rule=rule.name)
    return sentences(_under(scorer, now.value, rule), said)


def fault(found: SearchOutcome, behind: Flags) -> str:
    """What is wrong with the present rule, under which these are worse off than alone."""
    said = _FAULTS.get((found.scorer.polytope.holds(found.now.matrix), bool(behind.any())))
    return said(names=search_words.names(found.scorer, behind)) if said else ""


def _under(scorer: Scorer, value: float, rule: Rule) -> str:
    if not math.isfinite(value):
        return tr(
            "Under “{rule}”, some members stay above the acceptable risk, however large their "
            "reserve.",
            rule=rule.name,
        )
    return under(rule, search_words.achieved(scorer, value))


def under(rule: Rule, achieved: str) -> str:
    # Translators: {result} is a whole sentence, such as "The average risk of ruin is 5%."
    return tr("Under “{rule}”: {result}", rule=rule.name, result=achieved)


def _for_everyone(found: SearchOutcome, rule: Rule) -> Node:
    if found.winner is None:
        none = Message("The search found no rule that is safer for everyone than “{rule}”.")
        return el("p", none(rule=rule.name), cls="callout", key="everyone")
    is_best = found.winner is found.best
    text = SAFER_FOR_EVERYONE[is_best, bool(found.scorer.helpable.all())](rule=rule.name)
    fall = share(found.least_gain, 2, down=True)
    rest: list[Child] = [tr("Risks fall by {share} of their size, or more.", share=fall)]
    if not is_best:
        add = button(tr("Add that rule"), cls="link", data_adopt="winner")
        rest += [" ", tr("It does less well on your aim."), " ", add]
    return el("p", el("strong", text), " ", *rest, cls="callout", key="everyone")


def _before_and_after(found: SearchOutcome, rule: Rule) -> Node:
    scorer, now, best = found.scorer, found.now, found.best
    target = scorer.pool.scenario.target_risk
    old, new = search_words.risks(now.risks, target), search_words.risks(best.risks, target)
    columns: tables.Columns = [(tr("Now: {rule}", rule=rule.name), old)]
    columns.append((tr("Best found"), [el("strong", text) for text in new]))
    if found.winner and found.winner is not best:
        columns.append((search_words.WINNER_NAME(), search_words.risks(found.winner.risks, target)))
    if scorer.by_reserve:
        old, new = tables.needs(now.costs), tables.needs(best.costs)
        columns.append((tables.reserve_head(scorer.pool.scenario), list(map(pair, old, new))))
    behind, harmed = scorer.harmed(best.risks), found.consequences.harmed
    verdicts = [
        tables.verdict(
            # A change too small to see in the table would only puzzle.
            0 if old[row] == new[row] else change,
            best.risks[row],
            target,
            by_reserve=scorer.by_reserve,
            behind=behind[row],
            harmed=harmed[row],
        )
        for row, change in enumerate(found.changes)
    ]
    plot = (tr("now"), now.risks), (tr("best"), best.risks)
    return _members(scorer, plot, behind | harmed, [*columns, (tr("Against now"), verdicts)])


def _members(scorer: Scorer, plot: tables.Plot, harmed: Flags, columns: tables.Columns) -> Node:
    scenario = scorer.pool.scenario
    alone = tr("Alone"), search_words.risks(scorer.alone, scenario.target_risk)
    scale = DotScale.fit([*plot[0][1], *plot[1][1]], scenario.target_risk)
    what = tr("Risk of ruin ever, at each member's own reserve, with your figures taken as exact.")
    caption = sentences(what, alone_means(scenario), left_out(scenario))
    return tables.members(scenario, plot, scale, harmed, [alone, *columns], caption)
