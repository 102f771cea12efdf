"""One history, and what the player says at each claim."""

from typing import Any

from layouts.components.markup import Node, el
from layouts.tabs.over_time import parts
from layouts.tabs.over_time.paths import side_by_side
from pool_model.language.phrases import amount, listed, money, periods
from pool_model.reporting import charts
from pool_model.scenario.model import Scenario
from pool_model.simulation.history import History


def _names(scenario: Scenario, history: History) -> list[str]:
    return [scenario.members[row].name for row in history.members]


def _ending(scenario: Scenario, history: History) -> str:
    names = _names(scenario, history)
    alone, pooled = (
        listed([name for name, track in zip(names, side, strict=True) if track.ruin is not None], 6)
        for side in (history.alone, history.pooled)
    )
    everyone = len(names) == sum(member.count for member in scenario.members)
    nobody = "nobody" if everyone else "none of the households shown"
    claims = f"{history.total:,} claim{'' if history.total == 1 else 's'}"
    text = f"{claims} in {periods(history.horizon, scenario.period)}."
    if not alone and not pooled:
        return f"{text} This time {nobody} is ruined, alone or pooled."
    return f"{text} Ruined alone: {alone or nobody}. Ruined pooled: {pooled or nobody}."


def _claim(scenario: Scenario, history: History, index: int) -> str:
    row, size = int(history.source[index]), money(history.size[index], scenario)
    what = f"a common shock costs the pool {size}"
    if row < len(scenario.members):
        what = f"a claim of {size} from {scenario.members[row].name}"
    names = _names(scenario, history)
    text = f"After {periods(history.time[index], scenario.period, 3)}, {what}."
    shares = (f"{n} {amount(t.paid[index])}" for n, t in zip(names, history.pooled, strict=True))
    each = " by each household" if any(m.count > 1 for m in scenario.members) else ""
    text += f" Paid{each} in the pool: {', '.join(shares)}."
    for word, side in zip(parts.SIDES, (history.alone, history.pooled), strict=True):
        if ruined := [name for name, t in zip(names, side, strict=True) if t.ruin == index]:
            text += f" {word}, this ruins {listed(ruined, 6)}."
    return text


def script(scenario: Scenario, history: History) -> dict[str, Any]:
    """All that the browser needs to play the history without asking again."""
    return {
        "horizon": history.horizon,
        "times": charts.rounded(history.time, 7),
        "lines": [_claim(scenario, history, index) for index in range(len(history.time))],
        "start": "No claim yet: each account grows by its contributions.",
        "end": _ending(scenario, history),
    }


def view(scenario: Scenario, history: History) -> list[Node]:
    def note(place: int, side: int) -> Node | None:
        ruin = (history.alone, history.pooled)[side][place].ruin
        if ruin is None:
            return None
        (time,) = charts.rounded(history.time[[ruin]], 7)
        text = f"✕ Ruined after {periods(history.time[ruin], scenario.period, 3)}"
        return el("small", text, cls="bad", data_from=time)

    notes = [
        "One history is only luck: draw again to see another. A ruined account runs on in the red."
    ]
    if any(scenario.members[row].count > 1 for row in history.members):
        notes.append("Of each group, one household is followed.")
    if len(history.time) < history.total:
        notes.append(
            f"Of the {history.total:,} claims, the {len(history.time):,} that matter most are "
            "drawn. The balances count them all."
        )
    return [
        el("p", id="time-story", role="status"),
        *side_by_side(scenario, history, note),
        el("small", " ".join(notes)),
    ]
