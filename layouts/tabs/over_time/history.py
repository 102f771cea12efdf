"""One history, and what the player says at each claim."""

from collections.abc import Iterator
from typing import Any

from layouts.components.markup import Node, el, sentences
from layouts.tabs.over_time.paths import side_by_side
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import amount, listed, money, periods
from pool_model.reporting import charts
from pool_model.scenario.model import Scenario
from pool_model.simulation.history import History

_CLAIM = Message("After {time}, a claim of {amount} from {member}.")
_SHOCK = Message("After {time}, a common shock costs the pool {amount}.")
_LUCK = Message(
    "One history is only luck: draw again to see another. A ruined account runs on in the red."
)
_THINNED = Message(
    "Of the {total} claims, the {drawn} that matter most are drawn. The balances count them all."
)


def _names(scenario: Scenario, history: History) -> list[str]:
    return [scenario.members[row].name for row in history.members]


def _ending(scenario: Scenario, history: History) -> str:
    names = _names(scenario, history)
    alone, pooled = (
        listed([name for name, track in zip(names, side, strict=True) if track.ruin is not None], 6)
        for side in (history.alone, history.pooled)
    )
    everyone = len(names) == sum(member.count for member in scenario.members)
    if alone or pooled:
        # Translators: this stands in for an empty list of names.
        none = tr("nobody") if everyone else tr("none of the households shown")
        who = Message("Ruined alone: {alone}. Ruined pooled: {pooled}.")
        outcome = who(alone=alone or none, pooled=pooled or none)
    elif everyone:
        outcome = tr("This time nobody is ruined, alone or pooled.")
    else:
        outcome = tr("This time none of the households shown is ruined, alone or pooled.")
    time = periods(history.horizon, scenario.period)
    total = tr_plural(
        "{count} claim in {time}.", "{count} claims in {time}.", history.total, time=time
    )
    return sentences(total, outcome)


def _claims(scenario: Scenario, history: History) -> Iterator[str]:
    """For each claim: when it came, who paid what, and whom it ruined."""
    names = _names(scenario, history)
    paid = Message("Paid in the pool: {shares}.")
    if scenario.has_groups:
        paid = Message("Paid by each household in the pool: {shares}.")
    ruins = Message("Alone, this ruins {names}."), Message("Pooled, this ruins {names}.")
    for index, row in enumerate(history.source.tolist()):
        time = periods(history.time[index], scenario.period, 3)
        size = money(history.size[index], scenario)
        if row < len(scenario.members):
            event = _CLAIM(time=time, amount=size, member=scenario.members[row].name)
        else:
            event = _SHOCK(time=time, amount=size)
        shares = (
            f"{n} {amount(t.paid[index])}" for n, t in zip(names, history.pooled, strict=True)
        )
        texts = [event, paid(shares=", ".join(shares))]
        for message, side in zip(ruins, (history.alone, history.pooled), strict=True):
            if ruined := [name for name, t in zip(names, side, strict=True) if t.ruin == index]:
                texts.append(message(names=listed(ruined, 6)))
        yield sentences(*texts)


def script(scenario: Scenario, history: History) -> dict[str, Any]:
    """All that the browser needs to play the history without asking again."""
    return {
        "horizon": history.horizon,
        "times": charts.rounded(history.time, 7),
        "lines": list(_claims(scenario, history)),
        "start": tr("No claim yet: each account grows by its contributions."),
        "end": _ending(scenario, history),
    }


def view(scenario: Scenario, history: History) -> list[Node]:
    notes = [_LUCK()]
    if any(scenario.members[row].count > 1 for row in history.members):
        notes.append(tr("Of each group, one household is followed."))
    if len(history.time) < history.total:
        notes.append(_THINNED(total=history.total, drawn=len(history.time)))
    story = el("p", id="time-story", role="status")
    return [story, *side_by_side(scenario, history), el("small", sentences(*notes))]
