"""What would it take? The contributions, or the start-up money, that meets the acceptable risk."""

from collections.abc import Sequence

import numpy as np

from layouts.components.markup import Node, el
from layouts.components.parts import pair
from layouts.tabs.over_time import parts
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount, money, percent, period_word, periods, share
from pool_model.reporting.terms import with_unit
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool
from pool_model.simulation.needs import Need, loading_for_all, start_up_for_all
from pool_model.support.arrays import Floats

_NO_LOADING = Message(
    "A loading of 0% will do only for a while: with none, the whole fund is ruined in the end. "
    "Choose “ever” for a loading that lasts."
)

# By whether the work is done, and whether there is a horizon.
_HEADINGS = {
    (True, True): Message(
        "To keep every member's risk of ruin within {time} to {risk} or less, it would take:"
    ),
    (True, False): Message(
        "To keep every member's risk of ruin ever to {risk} or less, it would take:"
    ),
    (False, True): Message(
        "Working out what would keep every member's risk of ruin within {time} to {risk} or less…"
    ),
    (False, False): Message(
        "Working out what would keep every member's risk of ruin ever to {risk} or less…"
    ),
}


def _loading(value: float | None) -> str:
    return tr("no claims of its own") if value is None else percent(amount(100 * value, up=True))


def _sum(value: float | None, scenario: Scenario | None = None) -> str:
    """An amount that is needed. With a scenario, it names the currency."""
    if value is None:
        return tr("no sum is enough")
    return money(value, scenario, up=True) if scenario else amount(value, up=True)


def _remedy(title: str, alone: str, pooled: str, note: str) -> Node:
    alone, pooled = tr("Alone: {need}.", need=alone), tr("Pooled: {need}.", need=pooled)
    sums = el("p", f"{alone} ", el("strong", pooled), cls="time-sum")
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
        return tr("{amount} more", amount=_sum(extra, scenario)) if extra > 0 else tr("no more")

    def loading(needs: Sequence[Need]) -> str:
        found = loading_for_all(needs)
        return tr("none is enough") if found is None else _loading(found)

    def start_up(needs: Sequence[Need]) -> str:
        return _sum(start_up_for_all(scenario, needs), scenario)

    today = tr(
        "With reserves as they are. The loading is {share} now.", share=share(scenario.loading)
    )
    first = _remedy(tr("Either this safety loading"), loading(alone), loading(pooled), today)
    if pool.typed.any():
        # A loading does nothing to a typed contribution.
        period = period_word(scenario.period)
        title = tr("Either this much more from every household, each {period}", period=period)
        first = _remedy(
            title, rise(alone), rise(pooled), tr("With reserves and shares as they are.")
        )
    donor = tr("Given once, for all households together, with contributions as they are.")
    return [
        first,
        _remedy(
            tr("Or this start-up money from a donor"), start_up(alone), start_up(pooled), donor
        ),
    ]


def view(pool: Pool, horizon: float | None, needs: Sequence[Need]) -> list[Node]:
    """`needs` holds each member's alone and then pooled, as far as they are worked out."""
    scenario, sides, typed = pool.scenario, (needs[::2], needs[1::2]), pool.typed.any()
    unit, period = scenario.currency, period_word(scenario.period)
    asked = [[amount(value, up=True) for value in _asked(pool, side).tolist()] for side in sides]
    if typed:
        each = with_unit(tr("Contribution each {period}", period=period), unit)
        heads, columns = [tr("{heading}, alone → pooled", heading=each)], [asked]
    else:
        each = with_unit(tr("Contribution each {period} at that loading", period=period), unit)
        heads = [tr("Safety loading, alone → pooled"), each]
        columns = [[[_loading(need.loading) for need in side] for side in sides], asked]
    heads.append(with_unit(tr("Or start-up money"), unit))
    columns.append([[_sum(need.start_up) for need in side] for side in sides])
    rows = [
        (el("bdi", member.name), *(pair(alone[row], pooled[row]) for alone, pooled in columns))
        for row, member in enumerate(scenario.members[: len(sides[1])])
    ]
    done = len(sides[1]) == pool.size
    unloaded = done and not typed and horizon is not None and loading_for_all(sides[1]) == 0
    heading = _HEADINGS[done, horizon is not None]
    return [
        el(
            "h2",
            heading(time=periods(horizon or 0, scenario.period), risk=share(scenario.target_risk)),
        ),
        el("div", *(_remedies(pool, *sides) if done else []), cls="halves"),
        *([el("p", _NO_LOADING(), cls="callout warn")] if unloaded else []),
        parts.named_rows(tr("What each member needs"), (tr("Member"), *heads), rows),
        el(
            "small",
            tr(
                "The table is for one household, rounded up. One figure for all must be the "
                "highest that any member needs. The acceptable risk is set on the Design tab."
            ),
        ),
    ]
