"""What would it take? The loading, or the start-up money, that meets the acceptable risk."""

from collections.abc import Callable, Sequence

from layouts.markup import Node, el
from layouts.parts import in_currency, pair
from layouts.tabs.over_time import parts
from pool_model.phrases import amount, period_word, share, when
from pool_model.scenario import Scenario
from pool_model.simulation.needs import Need, loading_for_all, start_up_for_all

_NO_LOADING = (
    "A loading of 0% will do only for a while: with none, the whole fund is ruined in the end. "
    "Choose “ever” for a loading that lasts."
)


def _loading(value: float | None) -> str:
    return "no claims of its own" if value is None else f"{amount(100 * value, up=True)}%"


def _sum(value: float | None, currency: str = "") -> str:
    return "no sum is enough" if value is None else f"{currency} {amount(value, up=True)}".strip()


def _remedy(title: str, alone: str, pooled: str, note: str) -> Node:
    sums = el("p", f"Alone: {alone}. ", el("strong", f"Pooled: {pooled}."), cls="time-sum")
    return el("div", el("h3", title), sums, el("small", note), cls="callout")


def _remedies(scenario: Scenario, alone: Sequence[Need], pooled: Sequence[Need]) -> list[Node]:
    def loading(needs: Sequence[Need]) -> str:
        found = loading_for_all(needs)
        return "none is enough" if found is None else _loading(found)

    def start_up(needs: Sequence[Need]) -> str:
        return _sum(start_up_for_all(scenario, needs), scenario.currency)

    today = f"The loading is {share(scenario.loading)} now."
    if any(member.contribution is not None for member in scenario.members):
        today = "This loading would replace the contributions that are typed in."
    donor = "Given once, for all households together, with contributions as they are."
    return [
        _remedy(
            "Either this safety loading",
            loading(alone),
            loading(pooled),
            f"With reserves as they are. {today}",
        ),
        _remedy("Or this start-up money from a donor", start_up(alone), start_up(pooled), donor),
    ]


def view(scenario: Scenario, horizon: float | None, needs: Sequence[Need]) -> list[Node]:
    """`needs` holds each member's alone and then pooled, as far as they are worked out."""
    alone, pooled = needs[::2], needs[1::2]
    unit = in_currency(scenario)
    columns: dict[str, Callable[[Need], str]] = {
        "Safety loading, alone → pooled": lambda need: _loading(need.loading),
        f"Contribution each {period_word(scenario.period)} at that loading{unit}": lambda need: (
            amount(need.contribution, up=True)
        ),
        f"Or start-up money{unit}": lambda need: _sum(need.start_up),
    }
    rows = [
        (el("bdi", member.name), *(pair(say(first), say(second)) for say in columns.values()))
        for member, first, second in zip(scenario.members, alone, pooled, strict=False)
    ]
    target = share(scenario.target_risk)
    goal = f"every member's risk of ruin {when(horizon, scenario.period)} to {target} or less"
    done = len(pooled) == len(scenario.members)
    unloaded = done and horizon is not None and loading_for_all(pooled) == 0
    return [
        el(
            "h2",
            f"To keep {goal}, it would take:" if done else f"Working out what would keep {goal}…",
        ),
        el("div", *(_remedies(scenario, alone, pooled) if done else []), cls="halves"),
        *([el("p", _NO_LOADING, cls="callout warn")] if unloaded else []),
        parts.named_rows("What each member needs", ("Member", *columns), rows),
        el(
            "small",
            "The table is for one household, rounded up. One loading for all must be the highest "
            "that any member needs. The acceptable risk is set on the Design tab.",
        ),
    ]
