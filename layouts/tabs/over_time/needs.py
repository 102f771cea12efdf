"""What would it take? The contributions, or the start-up money, that meets the acceptable risk."""

from collections.abc import Sequence

import numpy as np

from layouts.components.markup import Node, el
from layouts.components.parts import in_currency, pair
from layouts.tabs.over_time import parts
from pool_model.language.phrases import amount, period_word, share, when
from pool_model.scenario.pool import Pool
from pool_model.simulation.needs import Need, loading_for_all, start_up_for_all
from pool_model.support.arrays import Floats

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


def _asked(pool: Pool, needs: Sequence[Need]) -> Floats:
    """What each household must be asked for, before collection and running costs."""
    incomes = np.zeros(pool.size)
    incomes[: len(needs)] = [need.income for need in needs]
    return pool.contribution_for(incomes)


def _remedies(pool: Pool, alone: Sequence[Need], pooled: Sequence[Need]) -> list[Node]:
    scenario = pool.scenario

    def rise(needs: Sequence[Need]) -> str:
        extra = float((_asked(pool, needs) - pool.contribution).max())
        return f"{_sum(extra, scenario.currency)} more" if extra > 0 else "no more"

    def loading(needs: Sequence[Need]) -> str:
        found = loading_for_all(needs)
        return "none is enough" if found is None else _loading(found)

    def start_up(needs: Sequence[Need]) -> str:
        return _sum(start_up_for_all(scenario, needs), scenario.currency)

    today = f"With reserves as they are. The loading is {share(scenario.loading)} now."
    first = _remedy("Either this safety loading", loading(alone), loading(pooled), today)
    if pool.typed.any():
        # A loading does nothing to a typed contribution.
        title = f"Either this much more from every household, each {period_word(scenario.period)}"
        first = _remedy(title, rise(alone), rise(pooled), "With reserves and shares as they are.")
    donor = "Given once, for all households together, with contributions as they are."
    return [
        first,
        _remedy("Or this start-up money from a donor", start_up(alone), start_up(pooled), donor),
    ]


def view(pool: Pool, horizon: float | None, needs: Sequence[Need]) -> list[Node]:
    """`needs` holds each member's alone and then pooled, as far as they are worked out."""
    scenario, sides, typed = pool.scenario, (needs[::2], needs[1::2]), pool.typed.any()
    unit, each = in_currency(scenario), f"Contribution each {period_word(scenario.period)}"
    asked = [[amount(value, up=True) for value in _asked(pool, side).tolist()] for side in sides]
    columns = {f"{each}{unit}, alone → pooled": asked}
    if not typed:
        loadings = [[_loading(need.loading) for need in side] for side in sides]
        columns = {
            "Safety loading, alone → pooled": loadings,
            f"{each} at that loading{unit}": asked,
        }
    columns[f"Or start-up money{unit}"] = [[_sum(need.start_up) for need in side] for side in sides]
    rows = [
        (
            el("bdi", member.name),
            *(pair(alone[row], pooled[row]) for alone, pooled in columns.values()),
        )
        for row, member in enumerate(scenario.members[: len(sides[1])])
    ]
    target = share(scenario.target_risk)
    goal = f"every member's risk of ruin {when(horizon, scenario.period)} to {target} or less"
    done = len(sides[1]) == pool.size
    unloaded = done and not typed and horizon is not None and loading_for_all(sides[1]) == 0
    return [
        el(
            "h2",
            f"To keep {goal}, it would take:" if done else f"Working out what would keep {goal}…",
        ),
        el("div", *(_remedies(pool, *sides) if done else []), cls="halves"),
        *([el("p", _NO_LOADING, cls="callout warn")] if unloaded else []),
        parts.named_rows("What each member needs", ("Member", *columns), rows),
        el(
            "small",
            "The table is for one household, rounded up. One figure for all must be the highest "
            "that any member needs. The acceptable risk is set on the Design tab.",
        ),
    ]
