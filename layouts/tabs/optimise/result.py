"""The best rule found: the answer in a sentence, each member before and after, and the shares."""

import math
from collections.abc import Callable, Sequence

from layouts.components.markup import Child, Node, button, el
from layouts.components.parts import harm_list, in_currency, pair, scrolling, stacking, table
from layouts.tabs.optimise.figures import short
from pool_model.language.phrases import amount, share
from pool_model.optimisation import wording
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.outcome import SearchOutcome
from pool_model.optimisation.session import Job
from pool_model.reporting.sentences import SIGNS, lowered
from pool_model.reporting.terms import alone_means
from pool_model.scenario.model import Rule, Scenario
from pool_model.support.arrays import Floats

_MOST_SHARES = 12
_CHANGES = {
    -1: ("good", "Safer", "Needs less"),
    0: ("plain", "Much the same", "Much the same"),
    1: ("warn", "Less safe", "Needs more"),
}


def invitation(rule: Rule) -> list[Node]:
    return [
        el("h2", "Let the computer choose who pays what"),
        el(
            "p",
            "The search looks at admissible rules: those that meet the conditions shown on the "
            "Design tab. Choose an aim and press “Find the best rule”.",
        ),
        el(
            "p",
            f"You will see each member's risk under “{rule.name}” and under the best rule found. "
            "Your pool stays as it is until you add that rule.",
        ),
    ]


def result(found: SearchOutcome, job: Job, rule: Rule, horizon: float | None) -> list[Node]:
    scorer, best = found.scorer, found.best
    scenario = scorer.pool.scenario
    lead = "Best rule found" if job.search.done else "Best so far"
    lead += ", not proved" * scorer.goal.unproved
    harms, is_unprotected = found.consequences.harms(), scorer.unprotected(best.risks).any()
    is_main = not (harms or is_unprotected or found.better)
    add = "Add it anyway" if harms else "Add as a new rule"
    head = el(
        "div",
        el("h2", f"{lead}: {lowered(wording.achieved(scorer, best.value))}", cls="grow"),
        button(add, cls="primary" if is_main else None, data_adopt="best"),
        cls="card-head",
        key="head",
    )
    notes = wording.notes(scorer)
    if horizon is not None:
        notes.append("The search counts ruin ever, not only within your horizon.")
    said = [wording.unprotected(scorer, best)] if is_unprotected and job.search.done else []
    if found.better:
        said.append(wording.beaten(scorer, found.better, on_page=True))
    tables = [_members(found, rule), _shares(scenario, best.matrix)]
    return [
        head,
        el("p", _before(found, rule), key="before"),
        *([el("div", *_harms(harms, rule), cls="callout bad", key="harms")] if harms else []),
        *(el("p", text, cls="callout warn") for text in said),
        el("div", *tables, cls="compared", key="tables"),
        *([_for_everyone(found, rule)] if job.rival and job.rival.done else []),
        *(el("p", note, cls="callout warn") for note in notes),
    ]


def _harms(harms: list[str], rule: Rule) -> list[Node]:
    return [
        el("p", el("strong", f"In place of “{rule.name}”, this would do harm.")),
        harm_list(harms),
    ]


def confirmation(found: Consequences, rule: Rule, point: float) -> list[Node]:
    """Asks before a point of the trade-off that harms someone becomes a rule."""
    anyway = button("Use it anyway", data_adopt="harmful_point", data_point=repr(point))
    said = el("div", *_harms(found.harms(), rule))
    return [el("div", said, anyway, cls="callout bad offer", role="alert")]


def _before(found: SearchOutcome, rule: Rule) -> str:
    scorer, value = found.scorer, found.value_before
    text = lowered(wording.achieved(scorer, value)) if math.isfinite(value) else None
    text = f"Under “{rule.name}”, {text or 'no reserve is enough for some members.'}"
    faults = [] if found.admissible_before else ["does not meet the conditions exactly"]
    if (harmed := scorer.harmed(found.risks_before)).any():
        faults.append(f"leaves {wording.names(scorer, harmed)} worse off than alone")
    if faults:
        return f"{text} But that rule {', and '.join(faults)}."
    return text if any(found.changes) else f"Nothing found improves on “{rule.name}”."


def _for_everyone(found: SearchOutcome, rule: Rule) -> Node:
    if found.winner is None:
        text = f"The search found no rule that is safer for everyone than “{rule.name}”."
        return el("p", text, cls="callout", key="everyone")
    but = "" if found.scorer.helpable.all() else ", but for those whom no rule can help"
    gain = f" Risks fall by {share(found.least_gain, 2, down=True)} of their size, or more."
    if found.winner is found.best:
        text = f"This rule is safer for everyone than “{rule.name}”{but}."
        return el("p", el("strong", text), gain, cls="callout", key="everyone")
    return el(
        "p",
        el("strong", f"Another rule is safer for everyone than “{rule.name}”{but}."),
        f"{gain} It does less well on your aim. ",
        button("Add that rule", cls="link", data_adopt="winner"),
        cls="callout",
        key="everyone",
    )


def _members(found: SearchOutcome, rule: Rule) -> Node:
    scorer, best = found.scorer, found.best
    scenario = scorer.pool.scenario
    old, new = (wording.risks(values) for values in (found.risks_before, best.risks))
    columns: list[tuple[str, Sequence[Child]]] = [
        ("Alone", wording.risks(scorer.alone)),
        (f"Now: {rule.name}", old),
        ("Best found", [el("strong", text) for text in new]),
    ]
    if found.winner and found.winner is not best:
        columns.append((wording.WINNER_NAME(), wording.risks(found.winner.risks)))
    if scorer.by_reserve:
        old, new = (
            [amount(need, up=True) if need < math.inf else "none" for need in needs.tolist()]
            for needs in (found.before, best.costs)
        )
        unit = in_currency(scenario)
        needs = [pair(was, becomes) for was, becomes in zip(old, new, strict=True)]
        columns.append((f"Reserve for {share(scenario.target_risk)} risk{unit}", needs))
    verdicts = []
    behind, harmed = scorer.harmed(best.risks), found.consequences.harmed
    for row, change in enumerate(found.changes):
        # A change too small to see in the table would only puzzle.
        tone, *words = _CHANGES[0 if old[row] == new[row] else change]
        text = words[scorer.by_reserve]
        if behind[row] or harmed[row]:
            tone, text = "bad", "Worse off than alone" if behind[row] else "Less safe"
        verdicts.append(el("span", f"{SIGNS[tone]} {text}", cls=tone))
    caption = f"Risk of ruin at each member's own reserve. {alone_means(scenario)}".rstrip(". ")
    return _table(scenario, caption, "Member", [*columns, ("Against now", verdicts)], stacking)


def _shares(scenario: Scenario, matrix: Floats) -> Node | None:
    if len(matrix) > _MOST_SHARES:
        return None
    columns = [
        (member.name, [share(value) for value in column])
        for member, column in zip(scenario.members, matrix.T.tolist(), strict=True)
    ]
    return _table(scenario, "Who pays what, of a claim from…", "Paid by", columns)


def _table(
    scenario: Scenario,
    caption: str,
    corner: str,
    columns: Sequence[tuple[str, Sequence[Child]]],
    build: Callable[[Sequence[Node], list[Node], str], Node] = table,
) -> Node:
    heads = [el("th", el("bdi", short(head, 31)), cls="number", title=head) for head, _ in columns]
    rows = [
        el(
            "tr",
            el("th", el("bdi", member.name), scope="row", title=member.name),
            *(el("td", cells[row], cls="number") for _, cells in columns),
        )
        for row, member in enumerate(scenario.members)
    ]
    return scrolling(caption, build([el("th", corner), *heads], rows, caption))


def added(name: str, replaced: bool) -> str:
    what = f"“{name}” now has the shares of that point" if replaced else f"Added the rule “{name}”"
    return f"{what}. Undo takes it back."
