"""The controls of the Over time tab. They are drawn before anything is computed."""

from collections.abc import Collection, Mapping, Sequence

from layouts.components.markup import Node, button, checkbox, el
from layouts.components.parts import rule_choices
from layouts.tabs.over_time.parts import choice, pills
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount, period_word
from pool_model.scenario.model import Scenario
from pool_model.simulation.bounds import MAX_WATCHED

_HISTORIES = (1_000, 10_000, 100_000, 1_000_000)


def _field(option: str, text: str, faults: Collection[str], **more: object) -> Node:
    invalid = "true" if option in faults else None
    return el("input", value=text, data_time_field=option, aria_invalid=invalid, **more)


def _members(scenario: Scenario, shown: Sequence[int]) -> Node:
    def box(index: int) -> Node:
        ticked, name = index in shown, scenario.members[index].name
        fixed = len(shown) == (1 if ticked else MAX_WATCHED)
        return el("label", checkbox(ticked, disabled=fixed, data_time_member=name), el("bdi", name))

    size = len(scenario.members)
    limit = el("h2", tr("Up to {count}", count=MAX_WATCHED))
    boxes = el("div", limit, *map(box, range(size)), cls="menu-items")
    summary = tr("Charts for {shown} of {total} members", shown=len(shown), total=size)
    return el("details", el("summary", summary), boxes, cls="menu", id="time-members")


def top(
    scenario: Scenario, rule: int, horizon: str, shown: Sequence[int], faults: Collection[str]
) -> list[Node]:
    label, unit = tr("Horizon"), period_word(scenario.period, 1 if horizon == "1" else 2)
    field = _field("horizon", horizon, faults, size=4, inputmode="decimal", aria_label=label)
    return [
        el("label", label, field, unit),
        pills(tr("Rule"), el("span", tr("Rule")), *rule_choices(scenario, rule)),
        *([_members(scenario, shown)] if len(scenario.members) > MAX_WATCHED else []),
    ]


def _seed(seed: str, faults: Collection[str]) -> list[Node]:
    field = _field("seed", seed, faults, size=6, inputmode="numeric")
    return [
        button(tr("Draw again"), data_time_again=True),
        el("label", tr("Seed"), field, title=tr("The same seed always draws the same claims")),
    ]


def history_tools(seed: str, faults: Collection[str]) -> list[Node]:
    words = el("span", tr("Play"), cls="if-paused"), el("span", tr("Pause"), cls="if-playing")
    time = tr("Time")
    return [
        button(*words, cls="primary", data_player="play"),
        button(tr("Back"), data_player="back", title=tr("Back by one claim")),
        button(tr("Next claim"), data_player="next"),
        el("input", type="range", id="time-slider", min=0, max=1000, aria_label=time, cls="grow"),
        *_seed(seed, faults),
    ]


def many_tools(histories: int, seed: str, faults: Collection[str]) -> list[Node]:
    counts = [choice(amount(count), count == histories, histories=count) for count in _HISTORIES]
    return [pills(tr("Histories"), tr("Histories"), *counts), *_seed(seed, faults)]


def fault(problems: Mapping[str, str], guess: str | None) -> list[Node]:
    """What is wrong with each field, by its name, and how a number of two meanings was read."""
    labels = {"horizon": tr("Horizon"), "seed": tr("Seed")}
    message = Message("{field}: {cause}. The results below are out of date.")
    return [
        el("p", message(field=labels[name], cause=cause), cls="callout bad")
        for name, cause in problems.items()
    ] + ([el("p", guess, cls="callout warn")] if guess else [])
