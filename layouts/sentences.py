"""What the page and the report say about a rule: its headline, its warnings and its faults."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from layouts.standing import Standing
from pool_model import phrases
from pool_model.conditions import Check, Place, Status, common_shape, status_of
from pool_model.phrases import amount, apart, listed, period_word, share
from pool_model.pool import Pool
from pool_model.scenario import Scenario

SIGNS = {"good": "✓", "warn": "!", "bad": "✕", "plain": "="}
TONES = {"holds": "good", "nearly": "warn", "violated": "bad"}
STATUS_SIGNS = {"holds": SIGNS["good"], "nearly": "≈", "violated": SIGNS["bad"]}
MEANINGS = {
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


def money(value: float, scenario: Scenario, digits: int = 3) -> str:
    return f"{scenario.currency} {amount(value, digits)}".strip()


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


def headline(standings: Sequence[Standing]) -> str:
    """The answer, at each member's own reserve."""
    safer = sum(member.sign > 0 for member in standings)
    worse = [m.name for m in sorted(standings, key=lambda m: m.rank) if m.sign < 0]
    some = are_safer(safer, [member.name for member in standings])
    # With no reserve, or a huge one, a better curve shows no gain.
    elsewhere = sum(member.sign == 0 and member.tone == "good" for member in standings)
    if elsewhere and not worse:
        first, more = (some, " more") if safer else ("Nobody gains", "")
        return f"{first} at their own reserve. {elsewhere}{more} would be safer at another."
    if not safer and not worse:
        text = "Nobody is safer or worse off in this pool than alone."
    elif not safer:
        text = "Nobody is safer in this pool."
    else:
        text = f"{some} in this pool."
    if worse:
        return f"{text} Worse off: {listed(worse)}."
    if safer and any(member.kind == "mixed" for member in standings):
        return f"{text.removesuffix('.')}, but not at every reserve."
    return text


def warnings(scenario: Scenario, allocation: Check, standings: Sequence[Standing]) -> list[str]:
    """What a reader must know before trusting the headline."""
    found = []
    short = [column for (column,) in allocation.places() if allocation.actual[column] < 1]
    if short:
        names = listed([scenario.members[column].name for column in short])
        found.append(f"Claims from {names} are not fully paid, so the pool looks safer than it is.")
    if ruined := [member for member in standings if member.certain]:
        first, digits = ruined[0], apart(ruined[0].income, ruined[0].outgo)
        whose = "each household" if len(ruined) == 1 else f"a household of {first.name}"
        found.append(
            f"Ruin is certain in the end for {listed([member.name for member in ruined])}: "
            f"{whose} pays in {money(first.income, scenario, digits)} a "
            f"{period_word(scenario.period)} and pays out {money(first.outgo, scenario, digits)} "
            "on average. No reserve makes up for that; raise their contribution or the safety "
            "loading, or lower their shares."
        )
    return found


def faults(pool: Pool, checks: dict[str, Check]) -> Iterator[Fault]:
    """Every fault, the violated before the near misses, and capacity first."""
    order = sorted(checks, key=lambda condition: condition != "capacity")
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
        each = actual * pool.mean_claim[claimant] / pool.count[payer]
        what = (
            f"{name} pay {share(actual, digits)} of a claim from {source}: "
            f"{money(each, scenario, digits)}{' a household' if pool.count[payer] > 1 else ''} on "
            f"average, against their own mean claim of {amount(pool.mean_claim[payer], digits)}."
        )
        mend = f"Lower this share to {share(required, digits, down=True)} or less."
    elif condition == "full_allocation":
        what = f"The shares of a claim from {name} add up to {share(actual, digits)}."
        mend = f"{verb} that column by {share(abs(1 - actual))} in all."
    elif condition == "scale_family":
        usual = scenario.members[common_shape(pool)].name
        what = f"Claims from {name} have another shape than claims from {usual}."
        mend = "No rule changes that. The theorem is silent, so read each member's verdict."
    else:
        paid, own = money(actual, scenario, digits), amount(required, digits)
        paid += " between them" if pool.count[place[0]] > 1 else ""
        when = f"a {period_word(scenario.period)} on average"
        if condition == "shock_exposure":
            when = "in an average common shock"
        what = f"{name} pay {paid} {when}, against own losses of {own}."
        gap = money(abs(required - actual), scenario)
        mend = f"{verb} the shares in their row to pay {gap} {'more' if less else 'less'}."
    if status == "nearly":
        what = f"{phrases.CONDITIONS[condition]}, but only nearly. {what}"
    return Fault(condition, place, status, what, mend)
