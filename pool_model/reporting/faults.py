"""The conditions in words: what each asks, where it breaks, and what would mend it."""

from collections.abc import Iterator
from typing import NamedTuple

from pool_model.evaluation.conditions import Check, Place, Status, mendable, status_of
from pool_model.language import Message, tr
from pool_model.language.phrases import amount, apart, money, period_word, share
from pool_model.reporting import terms
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool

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
    "capacity": Message("No household's part of another's mean claim is above its own mean claim."),
    "scale_family": Message("Members' claim sizes differ in scale alone, and not in shape."),
    "shock_exposure": Message("In a common shock, each member pays as much as they lose."),
}


class Fault(NamedTuple):
    """One place where a condition does not hold: what is wrong, and what would mend it."""

    condition: str
    place: Place
    status: Status
    what: str
    mend: str


def meaning(condition: str, scenario: Scenario) -> str:
    """What a condition asks, under the pool's own choice of fairness and of comparison."""
    if condition == "fairness" and scenario.fair_to == "contributions":
        return tr(
            "On average, each member pays claims in proportion to the money that they bring in."
        )
    if condition == "capacity" and scenario.baseline == "group" and scenario.has_groups:
        return tr("No group's part of another's mean claim is above its own mean claim.")
    return _MEANINGS[condition]()


def is_note(condition: str, status: Status) -> bool:
    """Unlike claim shapes are a note about the proof, and never a fault."""
    return condition == "scale_family" and status != "holds"


def mark(condition: str, status: Status) -> tuple[str, str]:
    """A condition's sign and tone."""
    return ("", "muted") if is_note(condition, status) else (STATUS_SIGNS[status], TONES[status])


def state(condition: str, status: Status) -> str:
    """Whether a condition holds, for a table."""
    return tr("Shapes differ") if is_note(condition, status) else _STATUSES[status]()


def fault_count(checks: dict[str, Check]) -> int:
    return sum(int((~check.holds).sum()) for check in mendable(checks).values())


def faults(pool: Pool, checks: dict[str, Check]) -> Iterator[Fault]:
    """Every fault, the violated before the near misses, and capacity first."""
    order = sorted(mendable(checks), key=lambda condition: condition != "capacity")
    statuses: tuple[Status, ...] = ("violated", "nearly")
    for status in statuses:
        for condition in order:
            for place in checks[condition].places(status):
                yield fault(pool, condition, checks[condition], place)


def fault(pool: Pool, condition: str, check: Check, place: Place) -> Fault:
    """The fault at one place of one condition."""
    status, actual, required = (
        status_of(check.gap[place]),
        check.actual[place],
        check.required[place],
    )
    if condition == "capacity":
        what, mend = _over_capacity(pool, *place, share_paid=actual, ceiling=required)
    elif condition == "full_allocation":
        name, total = pool.scenario.members[place[0]].name, share(actual, apart(actual, 1))
        what = tr("The shares of a claim from {name} add up to {total}.", name=name, total=total)
        mend = tr("Lower that column by {gap} in all.", gap=share(abs(1 - actual)))
        if actual < 1:
            mend = tr("Raise that column by {gap} in all.", gap=share(1 - actual))
    else:
        what, mend = _unfair(pool, condition, place[0], actual, required)
    if status == "nearly":
        lead = tr(
            "{condition}, but only nearly.", condition=terms.condition(condition, pool.scenario)
        )
        what = f"{lead} {what}"
    return Fault(condition, place, status, what, mend)


def _over_capacity(pool: Pool, *cell: int, share_paid: float, ceiling: float) -> tuple[str, str]:
    (payer, claimant), members, digits = cell, pool.scenario.members, apart(share_paid, ceiling)
    # Against its own fund a group counts as one payer.
    payers = pool.count[payer] / pool.sharing_alone[payer]
    places = {
        "payer": members[payer].name,
        "claimant": members[claimant].name,
        "share": share(share_paid, digits),
        "paid": money(share_paid * pool.mean_claim[claimant] / payers, pool.scenario, digits),
        "own": amount(pool.mean_claim[payer], digits),
    }
    what = (_EACH_PAYS if payers > 1 else _PAYS)(**places)
    return what, tr("Lower this share to {most} or less.", most=share(ceiling, digits, down=True))


_PAYS = Message(
    "{payer} pay {share} of a claim from {claimant}: {paid} on average, against their own mean "
    "claim of {own}."
)
_EACH_PAYS = Message(
    "{payer} pay {share} of a claim from {claimant}: {paid} a household on average, against their "
    "own mean claim of {own}."
)
# The amounts are for all of a member's households together.
_UNFAIR = {
    "own_claims": Message("{name} pay {paid} a {period} on average, against own losses of {due}."),
    "contributions": Message(
        "{name} pay {paid} a {period} on average, against a fair part of {due}."
    ),
    "shock": Message("{name} pay {paid} in an average common shock, against own losses of {due}."),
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
    if paid > due:
        return what, tr("Lower the shares in their row to pay {gap} less.", gap=gap)
    if pool.fair_payments[row] >= pool.count[row] * pool.income[row]:
        return what, tr("Their income cannot cover that, so raising their shares would ruin them.")
    return what, tr("Raise the shares in their row to pay {gap} more.", gap=gap)
