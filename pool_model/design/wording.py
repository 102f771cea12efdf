"""How a search and its result are said. The page and the command line share these."""

from pool_model import phrases
from pool_model.arrays import Flags, Floats
from pool_model.design.at_hand import BetterRule
from pool_model.design.goal import Assessment, Judge, Objective
from pool_model.design.polytope import shock_note
from pool_model.limits import HOLDS

RULE_NAMES: dict[Objective, str] = {
    "weighted": "Lowest average risk",
    "maximin": "Best for the worst off",
    "maximin-relative": "Best for the worst off, in proportion",
    "least-reserve": "Least total reserve",
}
WINNER_NAME = "Safer for everyone"
NOT_PROVED = (
    "Not proved: this rule is fully paid and fair in total, and is checked for harm only at each "
    "member's own reserve. At other reserves it may do harm."
)
_MOST_NAMED = 4


def rule_name(name: str, unproved: bool) -> str:
    """A found rule's name, which keeps saying that it is not proved wherever the rule goes."""
    return f"{name} (not proved)" if unproved else name


def names(judge: Judge, members: Flags) -> str:
    return phrases.listed(judge.pool.names(members), _MOST_NAMED)


def risks(values: Floats) -> list[str]:
    return [phrases.named_risk(value) for value in values.tolist()]


def achieved(judge: Judge, value: float) -> str:
    """The objective's value as a sentence."""
    scenario, objective = judge.pool.scenario, judge.goal.objective
    if objective == "weighted":
        return f"The average risk of ruin is {phrases.risk(value, value >= 1 - 1e-15)}."
    if objective == "least-reserve":
        total = phrases.money(value, scenario, up=True)
        risk = phrases.share(scenario.target_risk)
        return f"Reserves of {total} in all bring everyone to a risk of {risk}."
    if abs(value) < 1e-8:
        return "The member who gains least is as safe as alone."
    # A rise is rounded up and a fall down, so that "at least" and "no more than" stay true.
    size = phrases.fall(value) if value > 0 else f"{phrases.amount(-100 * value, up=True)}%"
    if objective == "maximin":
        size = f"{size.removesuffix('%')} percentage points"
    if value < 0:
        return f"No risk of ruin is more than {size} higher than alone."
    who = "Every risk of ruin" if judge.counted.all() else "Every risk that can fall"
    return f"{who} is at least {size} lower than alone."


def unprotected(judge: Judge, found: Assessment) -> str:
    """Why the search could not keep everyone from harm."""
    harmed = judge.unprotected(found.risks)
    stays = f"the risk stays higher than alone for {names(judge, harmed)}"
    if (harmed & (judge.pool.fair_payments > judge.pool.all_losses * (1 + HOLDS))).any():
        return (
            f"No rule was found that is fair to contributions and leaves nobody worse off: "
            f"{stays}. They pay for others' claims. Accept that as the price of solidarity, lower "
            "their contribution, or choose fairness to own claims."
        )
    if not judge.goal.pins:
        return f"No rule was found that leaves nobody worse off: {stays}."
    return (
        f"No rule was found that keeps the pins and leaves nobody worse off: {stays}. Remove a pin."
    )


def beaten(judge: Judge, better: BetterRule, option: str) -> str:
    """Names a rule at hand that beats the result. `option` tells how to search further."""
    text = (
        f"The rule “{better.name}” does better, and leaves nobody worse off than alone. "
        f"{achieved(judge, better.value)}"
    )
    if not better.is_fair:
        to = "own claims" if judge.pool.scenario.fair_to == "own_claims" else "contributions"
        return (
            f"{text} It is not fair to {to}, so the search passes it over, even if you {option}. "
            "Keep that rule, or change what counts as fair."
        )
    if judge.goal.unproved:
        return f"{text} It is not exactly fair, or moves a pin, so the search passed it over."
    return (
        f"{text} The search passed it over for breaking a condition. Keep that rule, or {option}."
    )


def notes(judge: Judge) -> list[str]:
    """What holds the search back, and what its result does not promise."""
    found = [NOT_PROVED if judge.goal.unproved else shock_note(judge.pool)]
    if not judge.by_reserve and not judge.movable.all():
        found.append(
            f"No admissible rule changes the risk for {names(judge, ~judge.movable)}: that takes "
            "a reserve above zero, something to pay, and an income above their fair part."
        )
    return [note for note in found if note]
