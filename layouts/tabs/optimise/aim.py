"""The left of the Optimise tab: what to aim at, and the search's button and progress."""

from collections.abc import Sequence

from layouts.components.markup import Node, button, checkbox, el
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import listed, share
from pool_model.language.typed import guess_notice
from pool_model.optimisation.least_sharing import LEAST_SHARING
from pool_model.reporting.search_sharing import AIM_NAME
from pool_model.reporting.search_words import RULE_NAMES, UNPROVED
from pool_model.scenario.model import Rule, Scenario

_MEANINGS = {
    "weighted": Message("Help the members overall. The weights say who counts most."),
    "maximin": Message("Help the member whose risk the pool lowers least."),
    "maximin-relative": Message(
        "The same, but a fall from 2% to 1% counts as one from 20% to 10%."
    ),
    "least-reserve": Message(
        "The least money, over all households, that brings each to a risk of {risk}."
    ),
    LEAST_SHARING: Message("Keep as much of each claim as we can, with no risk above {risk}."),
}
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
        for objective, name in [*RULE_NAMES.items(), (LEAST_SHARING, AIM_NAME)]
    ]
    objectives = el("div", *choices, role="radiogroup", aria_label=tr("Aim"), key="objectives")
    return [objectives, *([weights] if weights else []), *options]


def weight_fields(
    scenario: Scenario, texts: Sequence[str], faulty: Sequence[bool], unweighted: Sequence[str]
) -> Node:
    """A field for each member. The `unweighted` joined after the others' weights were set."""

    def field(name: str, text: str, fault: bool) -> Node:
        settings = {"inputmode": "decimal", "maxlength": 30, "aria_invalid": fault and "true"}
        box = el("input", value=text, data_weight=name, **settings)
        return el("label", el("bdi", name), box, cls="field", key=name)

    fields = map(field, [member.name for member in scenario.members], texts, faulty)
    joined = tr("No weight was set for {names}, so it is 1.", names=listed(unweighted))
    presets = [button(tr("Equal"), cls="link", data_weights="equal")]
    if len({member.count for member in scenario.members}) > 1:
        presets.append(button(tr("By households"), cls="link", data_weights="households"))
    return el(
        "fieldset",
        el("legend", tr("Weights: how much each member's risk counts")),
        el("div", *fields, cls="fields scroll"),
        el("p", guess, cls="callout warn") if (guess := guess_notice(texts)) else None,
        el("p", joined, cls="callout warn") if unweighted else None,
        el("div", *presets, cls="row"),
        key="weights",
    )


def _option(name: str, checked: bool, label: str, why: str, fixed: bool = False) -> Node:
    box = checkbox(checked, disabled=fixed, data_option=name)
    return el("label", box, el("span", label, el("small", why)), cls="choice", key=name)


def options(rule: Rule, protect: bool, keep_pins: bool, unproved: bool) -> list[Node]:
    why = tr("Even a rule that meets the conditions can be worse for someone than being alone.")
    beyond = tr(
        "Allows shares over capacity, and sharing of shocks. The rule still pays every claim, is "
        "fair in total, and harms nobody at their own reserve."
    )
    label = tr("Leave nobody worse off at their own reserve")
    return [
        _option("protect", protect or unproved, label, why, fixed=unproved),
        _option("unproved", unproved, UNPROVED(), beyond),
        *_pins(rule, keep_pins),
    ]


def sharing_options(rule: Rule, keep_shares: bool, keep_pins: bool) -> list[Node]:
    """The options of the aim that moves the retention."""
    label = tr("Keep the shares of “{rule}”", rule=rule.name)
    why = tr("Otherwise each member pays their fair part of what is shared.")
    return [
        _option("keep_shares", keep_shares, label, why),
        *([] if keep_shares else _pins(rule, keep_pins)),
    ]


def _pins(rule: Rule, keep_pins: bool) -> list[Node]:
    if not (count := len(set(rule.pinned))):
        return []
    label = tr_plural(
        "Keep the pin of “{rule}”", "Keep the {count} pins of “{rule}”", count, rule=rule.name
    )
    return [_option("keep_pins", keep_pins, label, tr("Pinned shares stay as they are."))]


def run(
    stage: str | None, progress: float | None, stopped: bool, problem: str | None
) -> list[Node]:
    """The search's button and progress. One button serves throughout, so it keeps the focus.

    There is no `progress` before a search, and no `stage` before or after one.
    """
    found = progress is not None
    label, action, status = tr("Find the best rule"), "start", tr("Finished.") if found else ""
    below = [el("p", problem, cls="callout bad", role="alert")] if problem else []
    if stage:
        label, action, status = tr("Stop"), "stop", _STAGES[stage]()
        if stopped:
            label, action = tr("Continue"), "resume"
            status = tr("Stopped. The best so far is shown.")
        below = [el("progress", value=round(progress or 0, 3), aria_label=tr("The search so far"))]
    main = button(label, id="optimise-button", cls=None if found else "primary", data_search=action)
    return [el("div", main, el("span", status, role="status", cls="grow muted"), cls="row"), *below]
