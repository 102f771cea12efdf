"""How a search and its result are said. The page and the command line share these."""

import numpy as np

from pool_model import phrases
from pool_model.arrays import Flags, Floats
from pool_model.design.goal import Assessment, Judge, Objective
from pool_model.design.polytope import shock_note

RULE_NAMES: dict[Objective, str] = {
    "weighted": "Lowest average risk",
    "maximin": "Best for the worst off",
    "maximin-relative": "Best for the worst off, in proportion",
    "least-reserve": "Least total reserve",
}
WINNER_NAME = "Safer for everyone"
_MOST_NAMED = 4


def names(judge: Judge, members: Flags) -> str:
    rows = judge.pool.scenario.members
    return phrases.listed([rows[row].name for row in np.flatnonzero(members)], _MOST_NAMED)


def risks(values: Floats, found: Assessment) -> list[str]:
    """Each member's risk. Only one with nothing to pay has exactly none."""
    return [
        phrases.risk(value, value == 1 or (curve.flat and value == 0))
        for value, curve in zip(values.tolist(), found.curves, strict=True)
    ]


def achieved(judge: Judge, value: float) -> str:
    """The objective's value as a sentence."""
    scenario, objective = judge.pool.scenario, judge.goal.objective
    if objective == "weighted":
        return f"The average risk of ruin is {phrases.risk(value, value == 1)}."
    if objective == "least-reserve":
        total = f"{scenario.currency} {phrases.amount(value, up=True)}".strip()
        risk = phrases.share(scenario.target_risk)
        return f"Reserves of {total} in all bring everyone to a risk of {risk}."
    if abs(value) < 1e-8:
        return "The member who gains least is as safe as alone."
    size = phrases.share(abs(value))
    if objective == "maximin":
        size = f"{phrases.amount(100 * abs(value))} percentage points"
    if value < 0:
        return f"No risk of ruin is more than {size} higher than alone."
    who = "Every risk of ruin" if judge.counted.all() else "Every risk that can fall"
    return f"{who} is at least {size} lower than alone."


def unprotected(judge: Judge, found: Assessment) -> str:
    return (
        "No rule was found that keeps the pins and leaves nobody worse off: the risk stays higher "
        f"than alone for {names(judge, judge.excess(found.risks) > 0)}. Remove a pin."
    )


def notes(judge: Judge) -> list[str]:
    """What holds the search back."""
    found = [shock_note(judge.pool)]
    if not judge.by_reserve and not judge.movable.all():
        found.append(
            f"No admissible rule changes the risk for {names(judge, ~judge.movable)}: that takes "
            "a reserve above zero, some claims, and a contribution above expected claims."
        )
    return [note for note in found if note]
