"""The left of the Optimise tab: what to aim at, and the search's button and progress."""

from collections.abc import Sequence

from layouts.components.markup import Node, button, el
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import share
from pool_model.language.typed import guess_notice
from pool_model.optimisation.goal import Objective
from pool_model.optimisation.session import SearchProgress
from pool_model.optimisation.wording import RULE_NAMES
from pool_model.scenario.model import Rule, Scenario

_MEANINGS: dict[Objective, Message] = {
    "weighted": Message("Help the members overall. The weights say who counts most."),
    "maximin": Message("Help the member whose risk the pool lowers least."),
    "maximin-relative": Message(
        "The same, but a fall from 2% to 1% counts as one from 20% to 10%."
    ),
    "least-reserve": Message(
        "The least money, over all households, that brings each to a risk of {risk}."
    ),
}
UNPROVED = Message("Search beyond what can be proved")
_STAGES = {
    "search": Message("Searching…"),
    "rival": Message("Looking for a rule that is safer for everyone…"),
    "trace": Message("Drawing the trade-off…"),
}


def aim(scenario: Scenario, weights: Node | None, *options: Node) -> list[Node]:
    choices = [
        el(
            "label",
            el("input", type="radio", name="objective", data_objective=objective),
            el("span", name(), el("small", _MEANINGS[objective](risk=share(scenario.target_risk)))),
            cls="choice",
        )
        for objective, name in RULE_NAMES.items()
    ]
    objectives = el("div", *choices, role="radiogroup", aria_label=tr("Aim"), key="objectives")
    return [objectives, *([weights] if weights else []), *options]


def weight_fields(scenario: Scenario, texts: Sequence[str], faulty: Sequence[bool]) -> Node:
    fields = [
        el(
            "label",
            el("bdi", member.name),
            el(
                "input",
                value=text,
                data_weight=member.name,
                inputmode="decimal",
                maxlength=30,
                aria_invalid="true" if fault else None,
            ),
            cls="field",
            key=member.name,
        )
        for member, text, fault in zip(scenario.members, texts, faulty, strict=True)
    ]
    counts = [[member.name, str(member.count)] for member in scenario.members]
    presets = [button(tr("Equal"), cls="link", data_weights=[])]
    if len({member.count for member in scenario.members}) > 1:
        presets.append(button(tr("By households"), cls="link", data_weights=counts))
    return el(
        "fieldset",
        el("legend", tr("Weights: how much each member's risk counts")),
        el("div", *fields, cls="fields scroll"),
        el("p", guess, cls="callout warn") if (guess := guess_notice(texts)) else None,
        el("div", *presets, cls="row"),
        key="weights",
    )


def options(rule: Rule, protect: bool, keep_pins: bool, unproved: bool) -> list[Node]:
    def option(name: str, checked: bool, label: str, why: str, fixed: bool = False) -> Node:
        box = el("input", type="checkbox", checked=checked, disabled=fixed, data_option=name)
        return el("label", box, el("span", label, el("small", why)), cls="choice", key=name)

    why = tr("Even a rule that meets the conditions can be worse for someone than being alone.")
    beyond = tr(
        "Allows shares over capacity, and sharing of shocks. The rule still pays every claim, is "
        "fair in total, and harms nobody at their own reserve."
    )
    label = tr("Leave nobody worse off at their own reserve")
    found = [
        option("protect", protect or unproved, label, why, fixed=unproved),
        option("unproved", unproved, UNPROVED(), beyond),
    ]
    if count := len(set(rule.pinned)):
        label = tr_plural(
            "Keep the pin of “{rule}”", "Keep the {count} pins of “{rule}”", count, rule=rule.name
        )
        found.append(option("keep_pins", keep_pins, label, tr("Pinned shares stay as they are.")))
    return found


def run(job: SearchProgress | None, stopped: bool, problem: str | None = None) -> list[Node]:
    """One button throughout, so that it keeps the keyboard's focus."""
    stage = job.stage if job else None
    label, action, status = tr("Find the best rule"), "start", tr("Finished.") if job else ""
    if stage and stopped:
        label, action, status = tr("Continue"), "resume", tr("Stopped. The best so far is shown.")
    elif stage:
        label, action, status = tr("Stop"), "stop", _STAGES[stage]()
    main = button(label, id="optimise-button", cls=None if job else "primary", data_search=action)
    found = [el("div", main, el("span", status, role="status", cls="grow muted"), cls="row")]
    if job and stage:
        found.append(
            el("progress", value=round(job.progress, 3), aria_label=tr("The search so far"))
        )
    if problem:
        found.append(el("p", problem, cls="callout bad", role="alert"))
    return found
