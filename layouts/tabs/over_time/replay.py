"""The user's own claims, replayed through the rule."""

import math
from collections.abc import Iterator

from layouts.components.markup import Node, el
from layouts.components.parts import in_currency, pair
from layouts.tabs.over_time import parts
from layouts.tabs.over_time.paths import MOST_DRAWN, side_by_side
from pool_model.fitting.dates import from_day_number
from pool_model.language.phrases import amount, listed, period_word
from pool_model.scenario.model import Scenario
from pool_model.simulation.replay import AccountReplay, Replay


def invitation() -> list[Node]:
    link = el("a", "Open a list of claims on the Data tab", href="?tab=data", data_go="data")
    return [
        el("h2", "What would each balance have done?"),
        el("p", link, ", with a date for each, and come back to put them through this rule."),
    ]


def _date(day: int) -> str:
    when = from_day_number(day)
    return f"{when.day} {when:%b %Y}"


def _ruin(outcome: AccountReplay) -> str:
    return "never" if outcome.ruin is None else _date(outcome.ruin)


def _headline(scenario: Scenario, found: Replay) -> str:
    alone, pooled = (
        listed([m.name for m, o in zip(scenario.members, side, strict=True) if o.ruin is not None])
        for side in (found.alone, found.pooled)
    )
    when = f"From {_date(found.span[0])} to {_date(found.span[1] - 1)}"
    if not alone and not pooled:
        return f"{when}, nobody would have been ruined, alone or pooled."
    alone, pooled = alone or "nobody", pooled or "nobody"
    return f"{when}, {alone} would have been ruined alone, and {pooled} pooled."


def _warnings(scenario: Scenario, found: Replay, precision: str) -> Iterator[str]:
    if found.strangers:
        names = listed(found.unknown)
        yield f"Claims left out because the pool has no such member: {found.strangers:,} ({names})."
    if found.undated:
        yield f"Claims left out because they have no date: {found.undated:,}."
    if scenario.has_groups and scenario.baseline == "household":
        yield (
            "The list does not say which household claimed, so “alone” here is a group that splits "
            "its own claims equally. One household on its own would swing more."
        )
    if precision != "day":
        yield (
            f"The list gives only the {precision} of each claim, so each member's claims are "
            "spaced evenly through it. Real claims bunch, so ruin may have come sooner."
        )
    if found.period_assumed:
        yield f"One {period_word(scenario.period)} is taken to be a year."


def view(scenario: Scenario, found: Replay, precision: str) -> list[Node]:
    def note(place: int, side: int) -> Node | None:
        day = (found.alone, found.pooled)[side][found.history.members[place]].ruin
        return None if day is None else el("small", f"✕ Ruined on {_date(day)}", cls="bad")

    rows = [
        (
            el("bdi", member.name),
            pair(_ruin(alone), _ruin(pooled)),
            pair(amount(alone.paid), amount(pooled.paid)),
            pair(amount(alone.lowest), amount(pooled.lowest)),
            pair(amount(alone.final), amount(pooled.final)),
        )
        for member, alone, pooled in zip(scenario.members, found.alone, found.pooled, strict=True)
    ]
    unit = in_currency(scenario)
    sums = (f"{head}{unit}" for head in ("Paid out", "Lowest balance", "Final balance"))
    notes = (
        f"Claims replayed: {found.used:,}. Accounts open with today's reserves, and today's "
        "contributions come in evenly."
    )
    both = zip(found.alone, found.pooled, strict=True)
    if all(math.isclose(alone.paid, pooled.paid, rel_tol=1e-4) for alone, pooled in both):
        notes += (
            " Each member pays the same total alone and pooled, as happens when a fair rule is "
            "fitted to these very claims. What differs is when they pay."
        )
    if any(member.count > 1 for member in scenario.members):
        notes += " Amounts are for one household."
    return [
        el("h2", _headline(scenario, found)),
        *(el("p", text, cls="callout warn") for text in _warnings(scenario, found, precision)),
        parts.named_rows(
            "Replay for each member", ("Member", "Ruined, alone → pooled", *sums), rows
        ),
        *side_by_side(scenario, found.history.thinned(MOST_DRAWN), note, found.span),
        el("small", notes),
    ]
