"""The sentences about a search and its result, shared by the page and the command line."""

from pool_model.language import phrases
from pool_model.language.messages import Message, tr
from pool_model.optimisation.goal import Assessment, Objective, Scorer
from pool_model.optimisation.optimise import BetterRule
from pool_model.optimisation.polytope import shock_note
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Flags, Floats
from pool_model.support.limits import HOLDS

RULE_NAMES: dict[Objective, Message] = {
    "weighted": Message("Lowest average risk"),
    "maximin": Message("Best for the worst off"),
    "maximin-relative": Message("Best for the worst off, in proportion"),
    "least-reserve": Message("Least total reserve"),
}
UNPROVED = Message("Search beyond what can be proved")
WINNER_NAME = Message("Safer for everyone")
NOT_PROVED = Message(
    "Not proved: this rule is fully paid and fair in total, and is checked for harm only at each "
    "member's own reserve. At other reserves it may do harm."
)
# By what the pool is fair to, and whether the reader is on the page.
_UNFAIR = {
    ("own_claims", True): Message(
        "It is not fair to own claims, so the search passes it over, even if you tick “{option}”."
    ),
    ("contributions", True): Message(
        "It is not fair to contributions, so the search passes it over, even if you tick "
        "“{option}”."
    ),
    ("own_claims", False): Message(
        "It is not fair to own claims, so the search passes it over, even if you add --unproved "
        "to search beyond what can be proved."
    ),
    ("contributions", False): Message(
        "It is not fair to contributions, so the search passes it over, even if you add "
        "--unproved to search beyond what can be proved."
    ),
}
_MAX_NAMED = 4


def rule_name(name: str, unproved: bool) -> str:
    """A found rule's name, which keeps saying that it is not proved wherever the rule goes."""
    return tr("{name} (not proved)", name=name) if unproved else name


def names(scorer: Scorer, members: Flags) -> str:
    """The names of the flagged members, as a short list in words."""
    return phrases.listed(scorer.pool.names(members), _MAX_NAMED)


def risks(values: Floats, target: float) -> list[str]:
    """A column of risks, where `target` is the acceptable one."""
    return [phrases.named_risk(value, phrases.negligible(target)) for value in values.tolist()]


def achieved(scorer: Scorer, value: float) -> str:
    """The objective's value as a sentence."""
    scenario, objective = scorer.pool.scenario, scorer.goal.objective
    if objective == "weighted":
        least = phrases.negligible(scenario.target_risk)
        risk = phrases.risk(value, value >= 1 - 1e-15, least=least)
        return tr("The average risk of ruin is {risk}.", risk=risk)
    if objective == "least-reserve":
        total, risk = phrases.money(value, scenario, up=True), phrases.share(scenario.target_risk)
        text = Message("Reserves of {total} in all bring everyone to a risk of {risk}.")
        return text(total=total, risk=risk)
    if abs(value) < 1e-8:
        return tr("The member who gains least is as safe as alone.")
    # A rise is rounded up and a fall down, so that "at least" and "no more than" stay true.
    size = (
        phrases.fall(value) if value > 0 else phrases.percent(phrases.amount(-100 * value, up=True))
    )
    if objective == "maximin":
        size = tr("{number} percentage points", number=size.replace(phrases.percent(""), ""))
    if value < 0:
        # Translators: {size} is "5%" or "5 percentage points", here and in the next two.
        return tr("No risk of ruin is more than {size} higher than alone.", size=size)
    if scorer.counted.all():
        return tr("Every risk of ruin is at least {size} lower than alone.", size=size)
    return tr("Every risk that can fall is at least {size} lower than alone.", size=size)


def unprotected(scorer: Scorer, best: Assessment) -> str:
    """Why the search could not keep everyone from harm."""
    harmed = scorer.unprotected(best.risks)
    if (harmed & (scorer.pool.fair_payments > scorer.pool.all_losses * (1 + HOLDS))).any():
        message = Message(
            "No rule was found that is fair to contributions and leaves nobody worse off: the risk "
            "stays higher than alone for {names}. They pay for others' claims. Accept that as the "
            "price of solidarity, lower their contribution, or choose fairness to own claims."
        )
    elif scorer.goal.pins:
        message = Message(
            "No rule was found that keeps the pins and leaves nobody worse off: the risk stays "
            "higher than alone for {names}. Remove a pin."
        )
    else:
        message = Message(
            "No rule was found that leaves nobody worse off: the risk stays higher than alone for "
            "{names}."
        )
    return message(names=names(scorer, harmed))


def beaten(scorer: Scorer, better: BetterRule, on_page: bool, figure: str = "") -> str:
    """Names a rule of the pool that beats the result, with advice for the page or the terminal.

    `figure` says how that rule does, where the measure is not the theory.
    """
    lead = Message("The rule “{name}” does better, and leaves nobody worse off than alone.")
    said = [lead(name=better.name), figure or achieved(scorer, better.value)]
    if not better.is_fair:
        said.append(_UNFAIR[scorer.pool.scenario.fair_to, on_page](option=UNPROVED()))
        said.append(tr("Keep that rule, or change what counts as fair."))
    elif scorer.goal.unproved:
        said.append(tr("It is not exactly fair, or moves a pin, so the search passed it over."))
    else:
        tick = tr("Keep that rule, or tick “{option}”.", option=UNPROVED())
        flag = tr("Keep that rule, or add --unproved to search beyond what can be proved.")
        said.append(tr("The search passed it over for breaking a condition."))
        said.append(tick if on_page else flag)
    return " ".join(said)


def retention_kept(pool: Pool) -> str:
    """That a search leaves the retention as it is. Empty if there is none."""
    if not pool.retention:
        return ""
    return tr(
        "The retention stays at {amount}, and the shares are of the part above it.",
        amount=phrases.money(pool.retention, pool.scenario, 12),
    )


def reach(scorer: Scorer) -> str:
    """That the search goes beyond the proof, or that shocks hold it back. It may be empty."""
    return NOT_PROVED() if scorer.goal.unproved else shock_note(scorer.pool)


def notes(scorer: Scorer) -> list[str]:
    """What holds the search back, and what its result does not promise."""
    said = [reach(scorer)]
    if not scorer.by_reserve and not scorer.movable.all():
        stuck = Message(
            "No admissible rule changes the risk for {names}: that takes a reserve above zero, "
            "something to pay, and an income above their fair part."
        )
        said.append(stuck(names=names(scorer, ~scorer.movable)))
    return [note for note in said if note]
