"""What the page and the report say about a rule: its headline and its faults."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pool_model.evaluation.conditions import Check, Place, Status, mendable, status_of
from pool_model.language import phrases
from pool_model.language.phrases import amount, apart, listed, money, period_word, share
from pool_model.reporting import terms
from pool_model.reporting.standing import Standing
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool

SIGNS = {"good": "✓", "warn": "!", "bad": "✕", "plain": "="}
TONES = {"holds": "good", "nearly": "warn", "violated": "bad"}
STATUS_SIGNS = {"holds": SIGNS["good"], "nearly": "≈", "violated": SIGNS["bad"]}
_MEANINGS = {
    "full_allocation": "The shares of each claim add up to 100%.",
    "fairness": "On average, each member pays as much as they claim.",
    "capacity": "No household's part of another's mean claim is above its own mean claim.",
    "scale_family": "Members' claim sizes differ in scale alone, and not in shape.",
    "shock_exposure": "In a common shock, each member pays as much as they lose.",
}
BASES = {
    "theorem": "Their shares meet every condition, so the theorem proves it.",
    "stop_loss_order": "The theorem is silent here, but comparing large payments proves it.",
    "curves": "No proof applies, so this verdict is read from the curves.",
    "same_account": "They pay just what they would pay alone.",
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
        return "On average, each member pays claims in proportion to the money that they bring in."
    if condition == "capacity" and scenario.baseline == "group" and scenario.has_groups:
        return "No group's part of another's mean claim is above its own mean claim."
    return _MEANINGS[condition]


def mark(condition: str, status: Status) -> tuple[str, str]:
    """A condition's sign and tone. Unlike claim shapes are a note, and never a fault."""
    if condition == "scale_family" and status != "holds":
        return "Note:", "muted"
    return STATUS_SIGNS[status], TONES[status]


def are_safer(safer: int, names: Sequence[str]) -> str:
    """How many gain, as in "2 of 3 members are safer"."""
    if safer < len(names):
        return f"{safer} of {len(names)} members {'is' if safer == 1 else 'are'} safer"
    few = {1: f"Households of {names[0]}", 2: "Both members"}
    return f"{few.get(safer, f'All {safer} members')} are safer"


def lowered(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def within(horizon: float | None, scenario: Scenario) -> str:
    """What leads a headline: "Within 5 years: ", or nothing for ruin ever."""
    return "" if horizon is None else f"Within {phrases.periods(horizon, scenario.period)}: "


def alone_in_words(scenario: Scenario) -> str:
    """What follows "safer than"."""
    if not scenario.has_groups:
        return "alone"
    return "with their own fund" if scenario.baseline == "group" else "as single households"


def headline(standings: Sequence[Standing], scenario: Scenario) -> str:
    """The answer, at each member's own reserve."""
    safer = sum(member.sign > 0 for member in standings)
    worse = [m.name for m in sorted(standings, key=lambda m: m.rank) if m.sign < 0]
    some = are_safer(safer, [member.name for member in standings]) + " in this pool"
    alone = alone_in_words(scenario)
    some += f" than {alone}" * scenario.has_groups
    # With no reserve, or a huge one, a better curve shows no gain.
    if not worse and (level := [m for m in standings if m.sign == 0 and m.tone == "good"]):
        return f"{some}. " * bool(safer) + _gain_elsewhere(level, len(standings))
    if worse:
        return f"{some if safer else 'Nobody is safer in this pool'}. Worse off: {listed(worse)}."
    if not safer:
        return f"Nobody is safer or worse off in this pool than {alone}."
    if any(member.kind == "mixed" and member.tone == "warn" for member in standings):
        return f"{some}, but not at every reserve."
    return f"{some}."


def _gain_elsewhere(level: Sequence[Standing], size: int) -> str:
    """About members whose risk is the same at their own reserve, though lower at others."""
    who = "Every member" if len(level) == size else listed([member.name for member in level])
    if any(member.has_reserve for member in level):
        return f"{who} would be safer pooled at another reserve; at their own, no gain shows."
    return f"{who} would be safer pooled with a reserve. With none, pooling changes nothing."


def faults(pool: Pool, checks: dict[str, Check]) -> Iterator[Fault]:
    """Every fault, the violated before the near misses, and capacity first."""
    order = sorted(mendable(checks), key=lambda condition: condition != "capacity")
    statuses: tuple[Status, ...] = ("violated", "nearly")
    for status in statuses:
        for condition in order:
            for place in checks[condition].places(status):
                yield fault(pool, condition, checks[condition], place)


def fault(pool: Pool, condition: str, check: Check, place: Place) -> Fault:
    scenario, status = pool.scenario, status_of(check.gap[place])
    name, actual, required = (
        scenario.members[place[0]].name,
        check.actual[place],
        check.required[place],
    )
    digits, less = apart(actual, required), actual < required
    verb = "Raise" if less else "Lower"
    if condition == "capacity":
        payer, claimant = place
        source = scenario.members[claimant].name
        # Against its own fund a group counts as one payer.
        payers = pool.count[payer] / pool.sharing_alone[payer]
        each = actual * pool.mean_claim[claimant] / payers
        what = (
            f"{name} pay {share(actual, digits)} of a claim from {source}: "
            f"{money(each, scenario, digits)}{' a household' if payers > 1 else ''} on "
            f"average, against their own mean claim of {amount(pool.mean_claim[payer], digits)}."
        )
        mend = f"Lower this share to {share(required, digits, down=True)} or less."
    elif condition == "full_allocation":
        what = f"The shares of a claim from {name} add up to {share(actual, digits)}."
        mend = f"{verb} that column by {share(abs(1 - actual))} in all."
    else:
        paid, own = money(actual, scenario, digits), amount(required, digits)
        paid += " between them" if pool.count[place[0]] > 1 else ""
        when = f"a {period_word(scenario.period)} on average"
        if condition == "shock_exposure":
            when = "in an average common shock"
        due = "own losses" if scenario.fair_to == "own_claims" else "a fair part"
        what = f"{name} pay {paid} {when}, against {due} of {own}."
        gap = money(abs(required - actual), scenario)
        mend = f"{verb} the shares in their row to pay {gap} {'more' if less else 'less'}."
        if less and pool.fair_payments[place[0]] >= (pool.count * pool.income)[place[0]]:
            mend = "Their income cannot cover that, so raising their shares would ruin them."
    if status == "nearly":
        what = f"{terms.condition(condition, scenario)}, but only nearly. {what}"
    return Fault(condition, place, status, what, mend)
