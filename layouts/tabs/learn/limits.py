"""Lessons 6 to 8: what no rule can do."""

from layouts.components.markup import el
from layouts.tabs.learn import figures, pools
from layouts.tabs.learn.lesson import Chart, Control, Lesson, View
from layouts.tabs.over_time.risk import risk_chart
from pool_model.evaluation.accounts import AccountResult
from pool_model.evaluation.result import Evaluation
from pool_model.language.phrases import amount, periods, risk, share
from pool_model.optimisation.frontier import Frontier
from pool_model.reporting.terms import own_risk
from pool_model.scenario.pool import Pool
from pool_model.simulation.timing import Timing, find_timing


def _no_best_story() -> list[str]:
    return [
        "With two members, one number fixes a fair rule: how much of their own claim Herders keep. "
        "Keeping all of it is being alone.",
        "Any sharing on this slider is safer than that for both. Now look for the best rule.",
    ]


def _no_best(kept: float) -> View:
    pool = Pool(pools.pair())
    frontier, names = Frontier(pool), [member.name for member in pool.scenario.members]
    now = frontier.at(kept)
    low, *_, high = frontier.retentions[frontier.efficient]
    outcome = "From here, neither can gain unless the other loses."
    if not low <= kept <= high:
        outcome = f"Both would be safer if Herders kept {'more' if kept < low else 'less'}."
    risks = " and ".join(f"{risk(r)} for {name}" for name, r in zip(names, now.risks, strict=True))
    shown = [figures.both_risks(names, frontier, now), figures.frontier_of(names, frontier, now)]
    return View(pools.pair(now), f"The risk is {risks}. {outcome}", shown)


def _no_best_answer() -> str:
    frontier = Frontier(Pool(pools.pair()))
    first, second = (share(frontier.best(weight).retention, 2) for weight in (1, 0))
    return (
        f"None. Herders are safest keeping {first}, but Farmers are safest when Herders keep "
        f"{second}. Every rule between is efficient: one gains only if the other loses. Which to "
        "take is for the members to agree."
    )


NO_BEST = Lesson(
    "No best rule for everyone",
    "No best rule",
    _no_best_story,
    (Control("Herders keep", [percent / 100 for percent in range(30, 101, 2)], 0.8, share),),
    _no_best,
    "Which rule is best for both?",
    _no_best_answer,
    "section 5.2",
)

_SIZES = (1, 2, 3, 5, 10, 30, 100, 1000, 10_000)
_DRY = (0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4)
_USUAL = 0.25


def _dry(households: float, drought_share: float) -> AccountResult:
    return Evaluation(pools.dry_village(households, drought_share)).pooled(0, 0)


def _drought_story() -> list[str]:
    rate = Pool(pools.dry_village(1, _USUAL)).shock_rate
    return [
        f"Back to the households of lesson 2. They lose the same on average, but now part of it "
        f"comes in a drought, about once in {amount(1 / rate)} years.",
        "A drought is a common shock: it strikes everyone at once.",
    ]


def _drought(households: float, drought_share: float) -> View:
    study = Evaluation(pools.dry_village(households, drought_share))
    member = study.rule(0).members[0]
    needed = {
        name: [_dry(size, part).reserve_needed or 0 for size in _SIZES]
        for name, part in (("No droughts", 0), ("With droughts", drought_share))
    }
    top = _dry(1, _DRY[-1]).reserve_needed or 0
    by_size = figures.reserve_by_size(_SIZES, needed, households, top, member)
    where = "Alone" if households == 1 else f"In a pool of {amount(households)}"
    headline = f"{where}, the risk of ruin is {own_risk(member.pooled)}."
    if drought_share:
        headline += f" Without droughts it would be {own_risk(_dry(households, 0))}."
    shown = [figures.member(study.scenario, member, "Each household"), by_size]
    return View(study.scenario, headline, shown)


def _drought_answer() -> str:
    small, vast = 100, 1_000_000
    return (
        f"No. With {share(_USUAL)} of losses from droughts, the risk is "
        f"{own_risk(_dry(small, _USUAL))} among {small} households and "
        f"{own_risk(_dry(vast, _USUAL))} among {vast:,}. When all are hit, nobody is left to "
        "help. That takes reserves, or cover from outside."
    )


DROUGHT = Lesson(
    "A drought cannot be pooled away",
    "Drought",
    _drought_story,
    (
        Control("Households in the pool", _SIZES, 10),
        Control("Losses from droughts", _DRY, _USUAL, share),
    ),
    _drought,
    "Would a pool of a million households be safe?",
    _drought_answer,
    "appendix A",
)

_HOUSEHOLDS, _CLAIM_RATE = 5, 0.5
_HORIZONS = (0.25, 0.5, 1, 2, 3, 5, 10, 20, 50)
_RESERVES = (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1, 1.5, 2)
_LITTLE = 0.5


def _short(reserve: float, horizon: float | None = None) -> Evaluation:
    return Evaluation(pools.village(_HOUSEHOLDS, reserve, _CLAIM_RATE), horizon)


def _timing(reserve: float, horizon: float) -> Timing:
    study = _short(reserve)
    return find_timing(study.alone[0].account, study.pooled(0, 0).account, reserve, horizon)


def _short_story() -> list[str]:
    return [
        "So far ruin meant ruin ever. A committee asks about the next few years.",
        f"Alone, a household has a claim about once in {amount(1 / _CLAIM_RATE)} years. In a pool "
        f"of {_HOUSEHOLDS} it pays a share {_HOUSEHOLDS} times as often, perhaps before it has "
        "saved anything.",
    ]


def _short_run(horizon: float, reserve: float) -> View:
    study = _short(reserve, horizon)
    member, span = study.rule(0).members[0], periods(horizon, study.scenario.period)
    effect = {1: "helps", 0: "makes no difference", -1: "hurts"}[member.gain_sign]
    timing = _timing(reserve, max(horizon, 10))
    over_time = risk_chart(study.scenario, timing)
    note = "Pooling pays from the start" if timing.outcome == "safer" else "Pooling has yet to pay"
    if timing.turn:
        note = f"Pooling pays after {periods(float(f'{timing.turn:.2g}'), study.scenario.period)}"
    return View(
        study.scenario,
        f"Within {span}, pooling {effect}: the risk is {own_risk(member.alone)} alone and "
        f"{own_risk(member.pooled)} pooled.",
        [
            figures.member(study.scenario, member, f"Within {span}"),
            Chart(f"With a reserve of {amount(reserve)}", over_time, note=el("span", note)),
        ],
        horizon=horizon,
    )


def _short_answer() -> str:
    turn = _timing(_LITTLE, 10).turn or 0
    (crossing,) = _short(_LITTLE, 1).rule(0).members[0].verdict.crossings
    return (
        f"Not always. The proof is about ruin ever. With a reserve of {amount(_LITTLE)}, pooling "
        f"pays only after {amount(turn, 2)} years. Above {amount(crossing)} it pays within the "
        "first. That is what start-up money is for."
    )


SHORT_RUN = Lesson(
    "The short run",
    "Short run",
    _short_story,
    (
        Control("Horizon", _HORIZONS, 1, lambda horizon: periods(horizon, "year")),
        Control("Reserve", _RESERVES, _LITTLE),
    ),
    _short_run,
    "This pool is proved to be safer. Is it safer next year?",
    _short_answer,
    "section 3.3",
)
