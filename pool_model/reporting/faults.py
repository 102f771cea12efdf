"""The conditions in words: what each asks, where it breaks, and what would mend it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pool_model.evaluation.conditions import Check, Place, Status, mendable, status_of
from pool_model.language import Message, tr, tr_plural
from pool_model.language.phrases import amount, apart, money, period_word, share
from pool_model.reporting import terms
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.limits import HOLDS, UNSEEN

TONES = {"holds": "good", "nearly": "warn", "violated": "bad"}
STATUS_SIGNS = {"holds": "✓", "nearly": "≈", "violated": "✕"}
_STATUSES = {
    "holds": Message("Holds"),
    "nearly": Message("Nearly holds"),
    "violated": Message("Does not hold"),
}
_MEANINGS = {
    "full_allocation": Message("The shares of each claim add up to 100%."),
    "fairness": Message("On average, each member pays as much as they claim."),
    "capacity": Message(
        "On average, no household pays more towards another's claim than one of its own costs."
    ),
    "scale_family": Message("Members' claim sizes differ in scale alone, and not in shape."),
    "shock_exposure": Message("In a common shock, each member pays as much as they lose."),
}
ONLY_ABOVE = Message("The shares apply only to the part of a claim above the amount kept.")
# What stands in place of a condition's name when it is broken, by the number of places.
_BROKEN: dict[str, Callable[[int], str]] = {
    "full_allocation": lambda count: tr_plural(
        "{count} column is not 100%", "{count} columns are not 100%", count
    ),
    "capacity": lambda count: tr_plural(
        "{count} share over capacity", "{count} shares over capacity", count
    ),
    "shock_exposure": lambda count: tr_plural(
        "Shocks unfair for {count} member", "Shocks unfair for {count} members", count
    ),
}


class Fault(NamedTuple):
    """What is wrong with one row or column, and what would mend it. `place` is the worst spot."""

    condition: str
    place: Place
    status: Status
    what: str
    mend: str


def meaning(condition: str, scenario: Scenario, retention: float = 0.0) -> str:
    """What a condition asks, under the pool's own choice of fairness and of comparison."""
    if retention and condition in {"full_allocation", "capacity"}:
        return f"{meaning(condition, scenario)} {ONLY_ABOVE()}"
    if condition == "fairness" and scenario.fair_to == "contributions":
        return tr(
            "On average, each member pays claims in proportion to the money that they bring in."
        )
    if condition == "capacity" and scenario.baseline == "group" and scenario.has_groups:
        return tr(
            "On average, no group pays more towards another's claim than one of its own costs."
        )
    return _MEANINGS[condition]()


def is_note(condition: str, status: Status) -> bool:
    """Whether a broken condition is only worth a note.

    Unlike claim shapes are a note about the proof, and never a fault.
    """
    return condition == "scale_family" and status != "holds"


def mark(condition: str, status: Status) -> tuple[str, str]:
    """A condition's sign and tone."""
    return ("", "muted") if is_note(condition, status) else (STATUS_SIGNS[status], TONES[status])


def state(condition: str, status: Status) -> str:
    """Whether a condition holds, for a table."""
    return tr("Shapes differ") if is_note(condition, status) else _STATUSES[status]()


def in_brief(condition: str, check: Check) -> str:
    """A condition's sign and name or, where it is broken, in how many places."""
    sign, words = STATUS_SIGNS[check.status], terms.CONDITIONS[condition]()
    if check.status == "nearly":
        # Translators: {name} is a condition, such as "Fully paid".
        words = tr("{name}, nearly", name=words)
    elif check.status == "violated" and condition in _BROKEN:
        words = _BROKEN[condition](int(check.violated.sum()))
        sign = "▲" if condition == "capacity" else sign
    return f"{sign} {words}"


def fault_count(checks: dict[str, Check]) -> int:
    """How many faults `faults` gives."""
    return sum(int((_worst_gaps(check) > HOLDS).sum()) for check in mendable(checks).values())


def _worst_gaps(check: Check) -> Floats:
    """The largest gap of each member."""
    return np.asarray(check.gap.reshape(len(check.gap), -1).max(axis=1))


def faults(pool: Pool, checks: dict[str, Check]) -> Iterator[Fault]:
    """One fault for each member and condition, the worst harm first.

    That is unfairness that takes a member's whole income, then capacity, then the other
    conditions, and last the near misses.
    """
    ranked = []
    for order, (condition, check) in enumerate(mendable(checks).items()):
        gaps, harm = _worst_gaps(check), _harm(pool, condition, check)
        for member in np.flatnonzero(gaps > HOLDS).tolist():
            ruins = (
                condition == "fairness"
                and harm[member] > 0
                and check.actual[member] >= pool.count[member] * pool.income[member]
            )
            rank = -2 if ruins else -1 if condition == "capacity" else order
            nearly = status_of(gaps[member]) == "nearly"
            ranked.append((nearly, rank, -harm[member], member, condition))
    for *_, member, condition in sorted(ranked):
        check = checks[condition]
        worst = [int(check.gap[member].argmax())] if condition == "capacity" else []
        yield fault(pool, condition, check, (member, *worst))


def _harm(pool: Pool, condition: str, check: Check) -> Floats:
    """What each member pays too much, or is left short of, as a part of what is due."""
    excess = check.actual - check.required
    if condition == "capacity":
        part = np.maximum(excess, 0) @ pool.shared_losses / np.maximum(pool.fair_payments, 1e-200)
    else:
        part = -excess if condition == "full_allocation" else check.gap * np.sign(excess)
    return np.asarray(part.round(12))


def fault(pool: Pool, condition: str, check: Check, place: Place) -> Fault:
    """The fault at one place of one condition."""
    actual, required = check.actual[place], check.required[place]
    if check.gap[place] <= UNSEEN:
        name = pool.scenario.members[place[0]].name
        what = tr("For {name}, the gap is under one part in a million.", name=name)
        mend = tr("Repair closes it.")
    elif condition == "capacity":
        what, mend = _over_capacity(pool, check, *place)
    elif condition == "full_allocation":
        name, total = pool.scenario.members[place[0]].name, share(actual, apart(actual, 1))
        what = tr("The shares of a claim from {name} add up to {total}.", name=name, total=total)
        mend = tr("Lower that column by {gap} in all.", gap=share(abs(1 - actual)))
        if actual < 1:
            mend = tr("Raise that column by {gap} in all.", gap=share(1 - actual))
    else:
        what, mend = _unfair(pool, condition, place[0], actual, required)
    if (status := status_of(check.gap[place])) == "nearly":
        name = terms.condition(condition, pool.scenario)
        what = " ".join([tr("{condition}, but only nearly.", condition=name), what])
    return Fault(condition, place, status, what, mend)


def _over_capacity(pool: Pool, check: Check, payer: int, claimant: int) -> tuple[str, str]:
    """All of a payer's shares that are too large, told by the worst of them."""
    taken, most = check.actual[payer, claimant], check.required[payer, claimant]
    members, digits = pool.scenario.members, apart(taken, most)
    # Against its own fund a group counts as one payer.
    payers = pool.count[payer] / pool.baseline_households[payer]
    places = {
        "payer": members[payer].name,
        "claimant": members[claimant].name,
        "share": share(taken, digits),
        "most": share(most, digits, down=True),
        "paid": money(taken * pool.mean_shared[claimant] / payers, pool.scenario, digits),
        "own": amount(pool.mean_shared[payer], digits),
    }
    if (count := int(check.violated[payer].sum())) > 1:
        what = tr_plural(
            "Too much for {payer}: {count} share.",
            "Too much for {payer}: {count} shares.",
            count,
            **places,
        )
        return what, tr("Worst: {share} of a claim from {claimant} (max {most}).", **places)
    what = tr("Too much for {payer}: {share} of a claim from {claimant}.", **places)
    if pool.retention and not most:
        return what, _NONE_ABOVE(**places)
    if pool.retention:
        return what, (_EACH_PAYS_ABOVE if payers > 1 else _PAYS_ABOVE)(**places)
    return what, (_EACH_PAYS if payers > 1 else _PAYS)(**places)


_PAYS = Message(
    "That is {paid} on average, above their own mean claim of {own}. Lower the share to {most}."
)
_EACH_PAYS = Message(
    "That is {paid} a household on average, above their own mean claim of {own}. Lower the "
    "share to {most}."
)
_PAYS_ABOVE = Message(
    "That is {paid} of a large claim on average, while their own large claims pass the retention "
    "by {own}. Lower the share to {most}."
)
_EACH_PAYS_ABOVE = Message(
    "That is {paid} a household of a large claim on average, while their own large claims pass the "
    "retention by {own}. Lower the share to {most}."
)
_NONE_ABOVE = Message(
    "None of their own claims is large enough to be shared. Lower the share to {most}."
)
# The amounts are for all of a member's households together.
_UNFAIR = {
    "own_claims": Message("{name} would pay {paid} a {period} in all, but claim {due}."),
    "contributions": Message(
        "{name} would pay {paid} a {period} in all, but their fair part is {due}."
    ),
    "shock": Message("{name} would pay {paid} in an average common shock, but lose {due}."),
}


def _unfair(pool: Pool, condition: str, row: int, paid: float, due: float) -> tuple[str, str]:
    scenario, digits = pool.scenario, apart(paid, due)
    what = _UNFAIR["shock" if condition == "shock_exposure" else scenario.fair_to](
        name=scenario.members[row].name,
        paid=money(paid, scenario, digits),
        period=period_word(scenario.period),
        due=amount(due, digits),
    )
    gap = money(abs(due - paid), scenario)
    if paid > due and condition == "fairness" and pool.fair_shared[row] < 0:
        return what, tr("The claims that they keep cost more than that. Lower the retention.")
    if paid > due:
        return what, tr("Lower the shares in their row to pay {gap} less.", gap=gap)
    if pool.fair_payments[row] >= pool.count[row] * pool.income[row]:
        return what, tr("Their income cannot cover that, so raising their shares would ruin them.")
    return what, tr("Raise the shares in their row to pay {gap} more.", gap=gap)
