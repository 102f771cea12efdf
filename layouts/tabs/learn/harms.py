"""Lessons 4 and 5: two ways in which a fair rule can harm a member."""

from layouts.tabs.learn import figures, pools
from layouts.tabs.learn.lesson import Control, Lesson, View
from pool_model.evaluation.accounts import MemberResult
from pool_model.evaluation.result import Evaluation
from pool_model.language.phrases import amount, share
from pool_model.reporting.terms import own_risk, reserve_needed
from pool_model.scenario.model import Scenario

_HERDERS, _TRADERS = 0, 2


def _change(member: MemberResult) -> str:
    name, before, after = member.alone.name, own_risk(member.alone), own_risk(member.pooled)
    if not member.gain_sign:
        return f"{name} stay at {before} risk."
    how = "safer" if member.gain_sign > 0 else "worse off"
    return f"{name} are {how}: {before} risk alone, {after} pooled."


def _herders_and_traders(scenario: Scenario, rule: int = 0) -> View:
    result = Evaluation(scenario).rule(rule, [_HERDERS, _TRADERS])
    return View(
        scenario,
        " ".join(map(_change, result.members)),
        [figures.member(scenario, member) for member in result.members],
        rule=rule,
        chips=figures.conditions(result),
    )


_PAID = [percent / 100 for percent in (0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 35, 40)]


def _capacity_story() -> list[str]:
    herders, _, traders = pools.small_payer(0).members
    return [
        f"Herders have {amount(herders.claim_rate)} claims a year, of about "
        f"{amount(herders.severity.claim_mean)}. Traders have {amount(traders.claim_rate)}, of "
        f"about {amount(traders.severity.claim_mean)}. Both lose the same on average.",
        "They pool with Farmers. The slider sets how much the three share, and every rule on it "
        "is fair.",
    ]


def _capacity_answer() -> str:
    study = Evaluation(pools.small_payer(_PAID[-1]))
    sizes = study.pool.mean_claim
    return (
        f"They swap small, steady claims for rare, large ones. {share(_PAID[-1])} of a claim from "
        f"Herders is {amount(_PAID[-1] * sizes[_HERDERS])}, against their own "
        f"{amount(sizes[_TRADERS])}. Up to {share(study.pool.ceilings[_TRADERS, _HERDERS])}, the "
        "ceiling, it is no larger than their own claim, and they are sure to gain."
    )


CAPACITY = Lesson(
    "Capacity: fair, yet harmful",
    "Capacity",
    _capacity_story,
    (Control("Traders pay, of each claim from Herders", _PAID, _PAID[-1], share),),
    lambda paid: _herders_and_traders(pools.small_payer(paid)),
    "Traders pay no more than before on average. How can they be worse off?",
    _capacity_answer,
    "section 4.2.1",
)

_SPREADS = (0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7, 10)
_RULES = ("Mean-proportional", "Alternative")


def _unlike_story() -> list[str]:
    pool = Evaluation(pools.wild_neighbour(_SPREADS[-1])).pool
    return [
        f"Claims from Traders stay near their mean of {amount(pool.mean_claim[_TRADERS], 2)}. "
        f"Those from Herders average only {amount(pool.mean_claim[_HERDERS], 2)}, but with a wide "
        "spread most are tiny and a few are huge.",
        "They pool with Farmers. Both rules are fair and within capacity.",
    ]


def _unlike_answer() -> str:
    study = Evaluation(pools.wild_neighbour(_SPREADS[-1]))
    traders = study.rule(1, [_TRADERS]).members[0]
    return (
        "No. Both look only at averages, so they miss the rare huge claim. At a spread of "
        f"{amount(_SPREADS[-1])}, the Alternative rule raises the reserve that Traders need from "
        f"{reserve_needed(traders.alone)} to {reserve_needed(traders.pooled)}. The theorem also "
        "asks for claims of the same shape."
    )


UNLIKE = Lesson(
    "Unlike risks",
    "Unlike risks",
    _unlike_story,
    (
        Control("Spread of Herders' claims", _SPREADS, 10),
        Control("Rule", (0, 1), 1, lambda index: _RULES[int(index)], "pills"),
    ),
    lambda spread, rule: _herders_and_traders(pools.wild_neighbour(spread), int(rule)),
    "Are fairness and capacity enough to protect everyone?",
    _unlike_answer,
    "section 4.1.2",
)
