"""Lessons 1 to 3: ruin, the gain from pooling, and fair shares."""

from dataclasses import replace

import numpy as np

from layouts.tabs.learn import figures, pools
from layouts.tabs.learn.lesson import Chart, Control, Lesson, View
from layouts.tabs.over_time.paths import path_chart
from pool_model.evaluation.accounts import AccountResult
from pool_model.evaluation.result import Evaluation
from pool_model.language.phrases import amount, share
from pool_model.reporting import charts
from pool_model.reporting.ruin_chart import fund_chart
from pool_model.reporting.terms import own_risk, reserve_needed
from pool_model.simulation.history import draw_history

_YEARS = 10


def _household(households: float = 1) -> AccountResult:
    return Evaluation(pools.village(households)).pooled(0, 0)


def _ruin_story() -> list[str]:
    account = _household().account
    return [
        f"A household pays {amount(account.income)} a year into its own account. Claims come at "
        f"random, and cost {amount(account.outgo)} a year on average.",
        "So the balance climbs steadily, and drops at each claim. If it ever falls below zero, "
        "that is ruin. The reserve is what the account starts with.",
    ]


def _ruin(reserve: float, draw: float) -> View:
    study = Evaluation(pools.village(1, reserve))
    scenario, alone = study.scenario, study.alone[0]
    history = draw_history(np.random.default_rng(int(draw)), study.pool, np.eye(1), _YEARS)
    fate = f"lasts all {_YEARS} years"
    if (ruin := history.alone[0].ruin) is not None:
        fate = f"is ruined in year {int(history.time[ruin]) + 1}"
    # The curve is the same at every reserve, so its axis must not move with the dot.
    widest = replace(alone, reserve=RUIN.controls[0].values[-1])
    curve = fund_chart(scenario, alone)
    curve["data"][0] = (fixed := fund_chart(scenario, widest))["data"][0]
    curve["layout"]["xaxis"] = fixed["layout"]["xaxis"]
    path = path_chart(scenario, history, 0, 0)
    return View(
        scenario,
        f"This household {fate}. Of all that start with {amount(reserve)}, {own_risk(alone)} are "
        "ruined sooner or later.",
        [
            Chart(
                "One household's account",
                path,
                [("Paying in", charts.ALONE, "solid"), ("A claim", charts.COLOURS[0], "thick")],
            ),
            Chart("All such households", curve, [("Risk of ruin, ever", charts.FUND, "thick")]),
        ],
    )


def _ruin_answer() -> str:
    household = _household()
    strict = replace(household, target_risk=0.001)
    return (
        f"No. A reserve of {reserve_needed(household)} brings the risk down to "
        f"{share(household.target_risk)}, and {reserve_needed(strict)} to "
        f"{share(strict.target_risk)}, but a bad enough run of claims is always possible. So a "
        "scheme chooses an acceptable risk."
    )


RUIN = Lesson(
    "What ruin is",
    "Ruin",
    _ruin_story,
    (
        Control("Reserve", range(26), 3),
        Control("Draw another household", range(1000), 6, kind="again"),
    ),
    _ruin,
    "More comes in than goes out. Can a large reserve make ruin impossible?",
    _ruin_answer,
    "section 2",
)

_SIZES = (1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100)


def _pooling_story() -> list[str]:
    return [
        "Now several such households split every claim equally. Each pays as much as before on "
        "average, but in many small amounts.",
        "One household's bad year is seldom everyone's, so the accounts run more smoothly.",
    ]


def _pooling(households: float) -> View:
    study = Evaluation(pools.village(households))
    member = study.rule(0).members[0]
    needed = [_household(size).reserve_needed or 0 for size in _SIZES]
    by_size = figures.reserve_by_size(_SIZES, {"Pooled": needed}, households, needed[0], member)
    headline = f"Alone, a household's risk of ruin is {own_risk(member.alone)}."
    if households > 1:
        headline += f" In a pool of {amount(households)} it is {own_risk(member.pooled)}."
    shown = [figures.member(study.scenario, member, "Each household"), by_size]
    return View(study.scenario, headline, shown)


def _pooling_answer() -> str:
    one, two, many = (_household(size) for size in (1, 2, _SIZES[-1]))
    return (
        f"It halves. For {share(one.target_risk)} risk one household needs {reserve_needed(one)}, "
        f"two need {reserve_needed(two)} each, and {_SIZES[-1]} need {reserve_needed(many)} each. "
        "The whole pool needs no more than one household did alone."
    )


POOLING = Lesson(
    "Why pooling helps",
    "Pooling",
    _pooling_story,
    (Control("Households in the pool", _SIZES, 3),),
    _pooling,
    "Double the pool. What happens to the reserve that each household needs?",
    _pooling_answer,
    "proposition 3.8",
)

_OFTEN = [tenths / 10 for tenths in range(10, 31)]
_FARMERS = 1


def _shares_story() -> list[str]:
    return [
        "Three neighbours have claims of the same size, but Herders claim more often. Each "
        "contributes in line with their own claims.",
        "Splitting every claim equally sounds fair. A rule is fair when each pays, on average, "
        "just what they claim.",
    ]


def _shares(times_as_often: float, rule: float) -> View:
    study = Evaluation(pools.unequal_neighbours(times_as_often))
    result = study.rule(int(rule))
    farmers = result.members[_FARMERS]
    alone, pooled = farmers.alone, farmers.pooled
    outcome = f"Their risk goes from {own_risk(alone)} to {own_risk(pooled)}."
    if pooled.curve.flat:
        outcome = "That uses up their whole contribution, so ruin is certain."
    top = Evaluation(pools.unequal_neighbours(_OFTEN[-1])).alone[0].account.income
    return View(
        study.scenario,
        f"Farmers claim {amount(alone.account.outgo)} a year and pay "
        f"{amount(pooled.account.outgo)}. {outcome}",
        [
            Chart("Who pays what", figures.payments(result, top), figures.PAYMENT_KEYS),
            figures.member(study.scenario, farmers),
        ],
        rule=int(rule),
        chips=figures.conditions(result),
    )


def _shares_answer() -> str:
    studies = ((often, Evaluation(pools.unequal_neighbours(often))) for often in _OFTEN)
    often, study = next(each for each in studies if each[1].pooled(0, _FARMERS).curve.flat)
    fair = study.pooled(1, _FARMERS)
    return (
        f"Only until Herders claim {amount(often)} times as often. Then equal shares take it all, "
        f"and ruin is certain. Mean-proportional shares bring that risk down to {own_risk(fair)}."
    )


SHARES = Lesson(
    "Why equal shares can be unfair",
    "Fair shares",
    _shares_story,
    (
        Control("Herders claim", _OFTEN, 2, lambda often: f"{amount(often)} times as often"),
        Control(
            "Rule", (0, 1), 0, lambda i: ("Equal shares", "Mean-proportional")[int(i)], "pills"
        ),
    ),
    _shares,
    "Farmers contribute more than they claim. Does that margin protect them?",
    _shares_answer,
    "section 3.2.1",
)
