"""What the outlook rests on, in words: its doubts, its ladder and its margin. See also `answer`."""

import math

from pool_model.language import Message, tr, tr_plural
from pool_model.language.phrases import amount, listed, percent, period_word, periods, share
from pool_model.outlooks.figures import AccountOutlook, OutlookFigures
from pool_model.outlooks.projection import horizon_for_scripts, horizon_of
from pool_model.reporting import plan
from pool_model.reporting.funding import dues_as_shown, dues_period
from pool_model.reporting.terms import drawn_risk
from pool_model.scenario.model import Scenario
from pool_model.simulation.estimates import Estimate
from pool_model.support.rounding import round_up

QUESTION = Message("Will the money last?")
_RISING_COSTS = Message(
    "After {time}, rising costs take all of its income. Contributions must rise by then."
)
_OUTGROWN = Message(
    "After {time}, claims and costs take all of its income. Contributions must rise by then."
)
_MISMATCHED = Message(
    "The claim rates of {names} no longer match the claims seen. If they were changed by hand, "
    "they are less sure than this assumes."
)


def chance(risk: Estimate, scenario: Scenario) -> str:
    """A simulated risk. If all histories went one way, it says only what so many can show."""
    if risk.value <= 0 and risk.high > 0.001:
        return tr("under {risk}", risk=share(round_up(risk.high, 1)))
    if risk.value >= 1 and risk.low < 0.99:
        return tr("over {risk}", risk=share(1 - round_up(1 - risk.low, 1)))
    return drawn_risk(risk.value, scenario.target_risk)


def has_doubts(figures: OutlookFigures) -> bool:
    """Whether the outlook allows for any figure being off."""
    return len(figures.ladder) > 1 + len(figures.scenario.plan.parts)


def unlike_the_page(scenario: Scenario) -> str:
    """For a script that was given no horizon: a note, if the page would take another."""
    ours, theirs = horizon_for_scripts(scenario), horizon_of(scenario)
    if ours == theirs:
        return ""
    return tr(
        "The pool has no horizon, so this covers {time}. The page and the report would cover "
        "{usual}. For their answer, give a horizon of {number}.",
        time=periods(ours, scenario.period),
        usual=periods(theirs, scenario.period),
        number=f"{theirs:g}",
    )


def _rounded_up(part: float) -> str:
    return percent(amount(100 * part, 2, up=True))


def margin(figures: OutlookFigures) -> str:
    """How far the amount of every claim can rise, or must fall, for the fund to be just safe."""
    target, bearable = share(figures.scenario.target_risk), figures.bearable_claims
    if bearable is None:
        return ""
    if bearable < 1:
        # Priced dues would fall with the claims. And it may be the fixed costs that ruin the fund.
        if figures.dues_follow_claims or bearable < 0.01:
            return ""
        return tr(
            "Claims would have to be {fall} smaller for a risk of {target}.",
            fall=_rounded_up(1 - bearable),
            target=target,
        )
    if bearable > 11:
        return tr(
            "Even with claims ten times as large, the risk stays under {target}.", target=target
        )
    # In whole per cent, or a margin near 100% would get all the digits that tell it from 100%.
    part = math.floor(100 * (bearable - 1)) / 100 if bearable > 1.1 else bearable - 1
    rise = share(part, 2, down=True)
    if figures.dues_follow_claims:
        return tr(
            "At today’s contributions, claims can be {rise} larger before the risk passes "
            "{target}.",
            rise=rise,
            target=target,
        )
    return tr(
        "Claims can be {rise} larger before the risk passes {target}.", rise=rise, target=target
    )


def rung(doubt: str | None, scenario: Scenario) -> str:
    """The label of one step of the ladder, which adds a doubt or a part of the plan."""
    if doubt in plan.RUNGS:
        return plan.RUNGS[doubt]()
    if doubt == "guess_error":
        return tr("If rates may be {error} off", error=share(scenario.guess_error))
    if doubt == "claims_seen":
        seen = sum(member.claims_seen or 0 for member in scenario.members)
        return tr_plural("As they rest on {count} claim", "As they rest on {count} claims", seen)
    if doubt == "period_swing":
        return tr("With good and bad {periods}", periods=period_word(scenario.period, 2))
    if doubt == "cost_trend":
        trend = {"part": share(abs(scenario.cost_trend)), "period": period_word(scenario.period)}
        if scenario.cost_trend < 0:
            return tr("With costs down {part} a {period}", **trend)
        return tr("With costs up {part} a {period}", **trend)
    if scenario.plan.parts:
        return tr("With no plan, and exact figures")
    return tr("If your figures are exact")


def ladder(figures: OutlookFigures) -> list[tuple[str, Estimate]]:
    return [(rung(doubt, figures.scenario), risk) for doubt, risk in figures.ladder]


def has_guessed_rates(scenario: Scenario) -> bool:
    """Whether the guess error bears on anything. A shock's rate is always a guess."""
    return bool(scenario.common_shock) or any(m.claims_seen is None for m in scenario.members)


def evidence(scenario: Scenario) -> str:
    """The past claims that the figures rest on, if any."""
    seen = [member.claims_seen for member in scenario.members if member.claims_seen is not None]
    if not seen:
        return ""
    claims = tr_plural("{count} past claim", "{count} past claims", sum(seen))
    if scenario.periods_seen:
        time = periods(scenario.periods_seen, scenario.period, 3)
        claims = tr("{claims} in {time}", claims=claims, time=time)
    if len(seen) == len(scenario.members):
        return tr("The figures rest on {claims}.", claims=claims)
    return tr(
        "The figures of {fitted} of {total} members rest on {claims}.",
        fitted=len(seen),
        total=len(scenario.members),
        claims=claims,
    )


def cautions(figures: OutlookFigures) -> list[str]:
    """What the figures above would hide."""
    scenario, found = figures.scenario, []
    if (losing := figures.first_losing_period) == 0:
        found.append(tr("Claims take all of its income or more, so a reserve only puts off ruin."))
    elif losing:
        said = _OUTGROWN if scenario.plan.parts else _RISING_COSTS
        found.append(said(time=periods(losing, scenario.period)))
    found += filter(None, [plan.smaller_start(figures.pool)])
    time = None if scenario.records.corrected else scenario.periods_seen
    mismatched = [
        m.name
        for m in scenario.members
        if time and m.claims_seen
        if not math.isclose(m.claim_rate * m.count * time, m.claims_seen, rel_tol=0.1)
    ]
    return [*found, _MISMATCHED(names=listed(mismatched))] if mismatched else found


def method(figures: OutlookFigures) -> str:
    risk = figures.fund.risk
    low, high = share(risk.low, 3, down=True), share(round_up(risk.high, 3))
    return tr(
        "From {histories} simulated histories. The luck of the draw leaves the fund’s risk in "
        "the range {interval} (95% interval).",
        histories=figures.histories,
        interval=tr("{first} to {last}", first=low, last=high),
    )


def member_heads(scenario: Scenario) -> list[str]:
    """The headings of `member_figures`."""
    target, period = share(scenario.target_risk), dues_period(scenario)
    reserve = tr("Reserve for {target}", target=target)
    heads = [tr("Risk"), reserve, tr("Or contribution a {period}", period=period)]
    if scenario.plan.asks_for_more:
        heads.append(tr("Asked in a bad {period}", period=period_word(scenario.period)))
    return heads


def member_figures(account: AccountOutlook, scenario: Scenario) -> list[str]:
    """An account's risk, the reserve or else the contribution that it needs, and the price."""
    dues = account.contribution_needed
    needs = [account.reserve_needed, dues and dues_as_shown(dues, scenario)]
    needs += [account.most_asked] * scenario.plan.asks_for_more
    return [
        chance(account.risk, scenario),
        *("–" if n is None else amount(n, up=True) for n in needs),
    ]
