"""Lessons 6 to 8: what no rule can do."""

from layouts.components.markup import el, sentences
from layouts.components.parts import side_keys
from layouts.tabs.learn import figures, pools
from layouts.tabs.learn.lesson import Control, Lesson, LessonChart, LessonView
from layouts.tabs.over_time.risk import risk_chart
from pool_model.evaluation.accounts import AccountResult
from pool_model.evaluation.result import Evaluation
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount, periods, risk, share
from pool_model.optimisation.frontier import Frontier
from pool_model.reporting.terms import own_risk
from pool_model.scenario.pool import Pool
from pool_model.simulation.timing import Timing, find_timing

_KEPT = [percent / 100 for percent in range(30, 101, 2)]


class NoBestRule(Lesson):
    title, short = Message("No best rule for everyone"), Message("No best rule")
    question = Message("Which rule is best for both?")
    source = Message("section 5.2")
    controls = (Control(Message("Herders keep"), _KEPT, 0.8, share),)

    def story(self) -> list[str]:
        return [
            tr(
                "With two members, one number fixes a fair rule: how much of their own claim "
                "Herders keep. Keeping all of it is being alone."
            ),
            tr(
                "Any sharing on this slider is safer than that for both. Now look for the best "
                "rule."
            ),
        ]

    def view(self, kept: float) -> LessonView:
        pool = Pool(pools.pair())
        frontier, names = Frontier(pool), [member.name for member in pool.scenario.members]
        now = frontier.at(kept)
        low, *_, high = frontier.kept_shares[frontier.efficient]
        if kept < low:
            outcome = tr("Both would be safer if Herders kept more.")
        elif kept > high:
            outcome = tr("Both would be safer if Herders kept less.")
        else:
            outcome = tr("From here, neither can gain unless the other loses.")
        first, second = map(risk, now.risks)
        risks = tr(
            "The risk is {first} for Herders and {second} for Farmers.", first=first, second=second
        )
        shown = [draw(names, frontier, now) for draw in (figures.both_risks, figures.frontier_of)]
        return LessonView(pools.pair(now), sentences(risks, outcome), shown)

    def answer(self) -> str:
        frontier = Frontier(Pool(pools.pair()))
        first, second = (share(frontier.best(weight).kept, 2) for weight in (1, 0))
        return tr(
            "None. Herders are safest keeping {first}, but Farmers are safest when Herders keep "
            "{second}. Every rule between is efficient: one gains only if the other loses. Which "
            "to take is for the members to agree.",
            first=first,
            second=second,
        )


_SIZES = (1, 2, 3, 5, 10, 30, 100, 1000, 10_000)
_DRY = (0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4)
_USUAL = 0.25


def _dry(households: float, drought_share: float) -> AccountResult:
    return Evaluation(pools.dry_village(households, drought_share)).pooled(0, 0)


class Drought(Lesson):
    title, short = Message("A drought cannot be pooled away"), Message("Drought")
    question = Message("Would a pool of a million households be safe?")
    source = Message("appendix A")
    controls = (
        Control(Message("Households in the pool"), _SIZES, 10),
        Control(Message("Losses from droughts"), _DRY, _USUAL, share),
    )

    def story(self) -> list[str]:
        return [
            tr(
                "Back to the households of lesson 2. They lose the same on average, but now part "
                "of it comes in a drought, about once in {years} years.",
                years=amount(1 / pools.DROUGHT_RATE),
            ),
            tr("A drought is a common shock: it strikes everyone at once."),
        ]

    def view(self, households: float, drought_share: float) -> LessonView:
        evaluation = Evaluation(pools.dry_village(households, drought_share))
        member = evaluation.member(0, 0)
        needed = {
            name: [_dry(size, part).reserve_needed or 0 for size in _SIZES]
            for name, part in ((tr("No droughts"), 0), (tr("With droughts"), drought_share))
        }
        top = _dry(1, _DRY[-1]).reserve_needed or 0
        by_size = figures.reserve_by_size(_SIZES, needed, households, top, member)
        size, pooled = amount(households), own_risk(member.pooled)
        headline = tr("In a pool of {size}, the risk of ruin is {risk}.", size=size, risk=pooled)
        if households == 1:
            headline = tr("Alone, the risk of ruin is {risk}.", risk=pooled)
        if drought_share:
            without = tr("Without droughts it would be {risk}.", risk=own_risk(_dry(households, 0)))
            headline = sentences(headline, without)
        shown = [figures.member(evaluation, title=tr("Each household")), by_size]
        return LessonView(evaluation.scenario, headline, shown)

    def answer(self) -> str:
        small, vast = 100, 1_000_000
        return tr(
            "No. With {share} of losses from droughts, the risk is {small_risk} among {small} "
            "households and {vast_risk} among {vast}. When all are hit, nobody is left to help. "
            "That takes reserves, or cover from outside.",
            share=share(_USUAL),
            small=small,
            small_risk=own_risk(_dry(small, _USUAL)),
            vast=vast,
            vast_risk=own_risk(_dry(vast, _USUAL)),
        )


_HOUSEHOLDS, _CLAIM_RATE = 5, 0.5
_HORIZONS = (0.25, 0.5, 1, 2, 3, 5, 10, 20, 50)
_RESERVES = (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1, 1.5, 2)
_LITTLE = 0.5
_EFFECTS = {
    1: Message("Within {time}, pooling helps: the risk is {alone} alone and {pooled} pooled."),
    0: Message(
        "Within {time}, pooling makes no difference: the risk is {alone} alone and {pooled} pooled."
    ),
    -1: Message("Within {time}, pooling hurts: the risk is {alone} alone and {pooled} pooled."),
}


def _short(reserve: float, horizon: float | None = None) -> Evaluation:
    return Evaluation(pools.village(_HOUSEHOLDS, reserve, _CLAIM_RATE), horizon)


def _timing(reserve: float, horizon: float) -> Timing:
    evaluation = _short(reserve)
    alone, pooled = evaluation.alone[0], evaluation.pooled(0, 0)
    return find_timing(alone.account, pooled.account, reserve, horizon)


class ShortRun(Lesson):
    title, short = Message("The short run"), Message("Short run")
    question = Message("This pool is proved to be safer. Is it safer next year?")
    source = Message("section 3.3")
    controls = (
        Control(Message("Horizon"), _HORIZONS, 1, lambda horizon: periods(horizon, "year")),
        Control(Message("Reserve"), _RESERVES, _LITTLE),
    )

    def story(self) -> list[str]:
        return [
            tr("So far ruin meant ruin ever. A committee asks about the next few years."),
            tr(
                "Alone, a household has a claim about once in {years} years. In a pool of {size} "
                "it pays a share {size} times as often, perhaps before it has saved anything.",
                years=amount(1 / _CLAIM_RATE),
                size=_HOUSEHOLDS,
            ),
        ]

    def view(self, horizon: float, reserve: float) -> LessonView:
        evaluation = _short(reserve, horizon)
        scenario, member = evaluation.scenario, evaluation.member(0, 0)
        span = periods(horizon, scenario.period)
        timing = _timing(reserve, max(horizon, 10))
        note = tr("Pooling has yet to pay")
        if timing.turn:
            turn = periods(float(f"{timing.turn:.2g}"), scenario.period)
            note = tr("Pooling pays after {time}", time=turn)
        elif timing.outcome == "safer":
            note = tr("Pooling pays from the start")
        alone, pooled = own_risk(member.alone), own_risk(member.pooled)
        headline = _EFFECTS[member.gain_sign](time=span, alone=alone, pooled=pooled)
        title = tr("With a reserve of {reserve}", reserve=amount(reserve))
        shown = [
            figures.member(evaluation, title=tr("Within {time}", time=span)),
            LessonChart(title, risk_chart(scenario, timing), side_keys(), el("span", note)),
        ]
        return LessonView(scenario, headline, shown, horizon=horizon)

    def answer(self) -> str:
        turn = _timing(_LITTLE, 10).turn or 0
        (crossing,) = _short(_LITTLE, 1).member(0, 0).verdict.crossings
        return tr(
            "Not always. The proof is about ruin ever. With a reserve of {reserve}, pooling pays "
            "only after {years} years. Above {crossing} it pays within the first. That is what "
            "start-up money is for.",
            reserve=amount(_LITTLE),
            years=amount(turn, 2),
            crossing=amount(crossing),
        )
