"""The controls of the Over time tab. They are drawn before anything is computed."""

from collections.abc import Sequence

from layouts.components.markup import Node, button, checkbox, el
from layouts.components.parts import rule_choices
from layouts.tabs.design.fields import horizon_field, label_of
from layouts.tabs.over_time.parts import choice, pills
from pool_model.editing.draft import Draft
from pool_model.language.messages import tr
from pool_model.language.phrases import amount
from pool_model.scenario.model import Scenario
from pool_model.simulation.bounds import MAX_WATCHED

_HISTORIES = (1_000, 10_000, 100_000, 1_000_000)
_FIRST_SHOWN = 3


def charted(scenario: Scenario, chosen: Sequence[str]) -> list[int]:
    """The rows that get charts: all of a few, or else those that are chosen by name."""
    members = scenario.members
    if len(members) <= MAX_WATCHED:
        return list(range(len(members)))
    rows = [row for row, member in enumerate(members) if member.name in chosen]
    return rows[:MAX_WATCHED] or list(range(_FIRST_SHOWN))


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


def top(draft: Draft, shown: Sequence[int]) -> list[Node]:
    scenario, rule, reason = draft.scenario, draft.rule, draft.reasons.get("horizon")
    refusal = el("small", f"✕ {reason}", cls="bad", role="alert") if reason else None
    return [
        el("label", label_of(draft, "horizon"), *horizon_field(draft), refusal),
        pills(tr("Rule"), el("span", tr("Rule")), *rule_choices(scenario, rule)),
        *([_members(scenario, shown)] if len(scenario.members) > MAX_WATCHED else []),
    ]


def _seed(seed: str, fault: str | None) -> list[Node]:
    marks = {"data_time_field": "seed", "aria_invalid": "true" if fault else None}
    field = el("input", value=seed, size=6, inputmode="numeric", **marks)
    return [
        button(tr("Draw again"), data_time_again=True),
        el("label", tr("Seed"), field, title=tr("The same seed always draws the same claims")),
        *([el("small", f"✕ {fault}", cls="bad")] if fault else []),
    ]


def history_tools(seed: str, fault: str | None) -> list[Node]:
    words = el("span", tr("Play"), cls="if-paused"), el("span", tr("Pause"), cls="if-playing")
    time = tr("Time")
    return [
        button(*words, cls="primary", data_player="play"),
        button(tr("Back"), data_player="back", title=tr("Back by one claim")),
        button(tr("Next claim"), data_player="next"),
        el("input", type="range", id="time-slider", min=0, max=1000, aria_label=time, cls="grow"),
        *_seed(seed, fault),
    ]


def many_tools(histories: int, seed: str, fault: str | None) -> list[Node]:
    counts = [choice(amount(count), count == histories, histories=count) for count in _HISTORIES]
    return [pills(tr("Histories"), tr("Histories"), *counts), *_seed(seed, fault)]
