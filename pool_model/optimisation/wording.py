"""How a search and its result are said. The page and the command line share these."""

from pool_model.language import phrases
from pool_model.optimisation.at_hand import BetterRule
from pool_model.optimisation.goal import Assessment, Objective, Scorer
from pool_model.optimisation.polytope import shock_note
from pool_model.support.arrays import Flags, Floats
from pool_model.support.limits import HOLDS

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


def names(scorer: Scorer, members: Flags) -> str:
    return phrases.listed(scorer.pool.names(members), _MOST_NAMED)


def risks(values: Floats) -> list[str]:
    return [phrases.named_risk(value) for value in values.tolist()]


def achieved(scorer: Scorer, value: float) -> str:
    """The objective's value as a sentence."""
    scenario, objective = scorer.pool.scenario, scorer.goal.objective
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
    who = "Every risk of ruin" if scorer.counted.all() else "Every risk that can fall"
    return f"{who} is at least {size} lower than alone."


def unprotected(scorer: Scorer, found: Assessment) -> str:
    """Why the search could not keep everyone from harm."""
    harmed = scorer.unprotected(found.risks)
    stays = f"the risk stays higher than alone for {names(scorer, harmed)}"
    if (harmed & (scorer.pool.fair_payments > scorer.pool.all_losses * (1 + HOLDS))).any():
        return (
            f"No rule was found that is fair to contributions and leaves nobody worse off: "
            f"{stays}. They pay for others' claims. Accept that as the price of solidarity, lower "
            "their contribution, or choose fairness to own claims."
        )
    if not scorer.goal.pins:
        return f"No rule was found that leaves nobody worse off: {stays}."
    return (
        f"No rule was found that keeps the pins and leaves nobody worse off: {stays}. Remove a pin."
    )


def beaten(scorer: Scorer, better: BetterRule, option: str) -> str:
    """Names a rule at hand that beats the result. `option` tells how to search further."""
    text = (
        f"The rule “{better.name}” does better, and leaves nobody worse off than alone. "
        f"{achieved(scorer, better.value)}"
    )
    if not better.is_fair:
        to = "own claims" if scorer.pool.scenario.fair_to == "own_claims" else "contributions"
        return (
            f"{text} It is not fair to {to}, so the search passes it over, even if you {option}. "
            "Keep that rule, or change what counts as fair."
        )
    if scorer.goal.unproved:
        return f"{text} It is not exactly fair, or moves a pin, so the search passed it over."
    return (
        f"{text} The search passed it over for breaking a condition. Keep that rule, or {option}."
    )


def notes(scorer: Scorer) -> list[str]:
    """What holds the search back, and what its result does not promise."""
    found = [NOT_PROVED if scorer.goal.unproved else shock_note(scorer.pool)]
    if not scorer.by_reserve and not scorer.movable.all():
        found.append(
            f"No admissible rule changes the risk for {names(scorer, ~scorer.movable)}: that takes "
            "a reserve above zero, something to pay, and an income above their fair part."
        )
    return [note for note in found if note]
