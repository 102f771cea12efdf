"""The plan in words: what it is, and what it asks of a household."""

from collections.abc import Sequence

from pool_model.language import Message, tr, tr_plural
from pool_model.language.phrases import amount, money, period_word, share
from pool_model.outlooks.figures import AccountOutlook, OutlookFigures
from pool_model.ruin import CERTAIN_LOAD
from pool_model.scenario.plan_amounts import ABOVE, LEVY, fixed_benefit, money_unit
from pool_model.scenario.pool import Pool

LIVES_ON_PLAN = Message(
    "This scheme lives on its plan, which the exact figures leave out. Go by the outlook."
)
_MOST_LISTED = 6
# For each part of the plan, its step on the ladder of risks.
RUNGS = {
    "households": Message("With the households as planned"),
    "grants": Message("With the grants"),
    "fixed_costs": Message("With the fixed costs"),
    "contribution_trend": Message("With contributions as planned"),
    "levy": Message("With the levy"),
    "call_limit": Message("With calls"),
    "review_limit": Message("With reviews of contributions"),
    "stop_loss": Message("With reinsurance"),
}
# What an update notes as a matter of course. It casts no doubt on the answer.
PLAN_MOVED = Message("The plan has moved on by the time that has passed, so spent grants are gone.")
DUES_MOVED = Message("The dues have followed the plan’s trend for the time that has passed.")


def lives_on_plan(pool: Pool) -> bool:
    """Whether today's income does not cover the claims, and the plan brings more."""
    losses, income = float(pool.all_losses.sum()), float(pool.count @ pool.income)
    return pool.scenario.plan.brings_money and losses > 0 and losses >= CERTAIN_LOAD * income


def price_of_safety(figures: OutlookFigures, account: AccountOutlook, name: str = "") -> str:
    """What levies, calls and reviews may cost a household: of the member `name`, or on average."""
    scenario = figures.scenario
    if not scenario.plan.asks_for_more:
        return ""
    dues = account.contribution / (1 if name else float(figures.pool.count.sum()))
    most, period = money(account.most_asked, scenario, up=True), period_word(scenario.period)
    if name and figures.pool.size > 1:
        said = tr(
            "In a bad {period}, a household of {name} may be asked for {most} in all.",
            period=period,
            name=name,
            most=most,
        )
    elif figures.pool.size > 1:
        said = tr(
            "In a bad {period}, the average household may be asked for {most} in all.",
            period=period,
            most=most,
        )
    else:
        said = tr(
            "In a bad {period}, a household may be asked for {most} in all.",
            period=period,
            most=most,
        )
    return said + " " + tr("Today it pays {dues}.", dues=money(dues, scenario)) if dues else said


def reinsurance(figures: OutlookFigures) -> str:
    """What the reinsurer's cover gives back, beside its price."""
    scenario, periods = figures.scenario, figures.periods
    if (cover := scenario.plan.stop_loss) is None:
        return ""
    price = cover.price * sum(period.expected_claims for period in periods)
    repaid = sum(period.repaid for period in periods)
    said = tr(
        "Over that time, reinsurance costs {price} and repays {repaid} on average.",
        price=money(float(f"{price:.3g}"), scenario),
        repaid=money(float(f"{repaid:.2g}"), scenario),
    )
    if repaid > 1.1 * price:
        said += " " + tr("The reinsurer would lose by it, so check the quote.")
    return said


def smaller_start(pool: Pool) -> str:
    """A caution if the plan starts with fewer households than there are, as after adding a row."""
    planned, today = pool.scenario.plan.households, int(pool.count.sum())
    if not planned or planned[0] >= today:
        return ""
    return tr_plural(
        "The plan starts with {count} household, but the members have {today} today.",
        "The plan starts with {count} households, but the members have {today} today.",
        planned[0],
        today=today,
    )


def described(pool: Pool) -> list[str]:
    """A sentence for each part of the plan."""
    scenario, plan, said = pool.scenario, pool.scenario.plan, []
    period = period_word(scenario.period)
    lists = [
        (Message("Households in each {period}: {list}. The last holds on."), plan.households),
        (Message("Grants in each {period}: {list}. Then they end."), plan.grants),
        (Message("Fixed costs in each {period}: {list}. The last holds on."), plan.fixed_costs),
    ]
    said += [text(period=period, list=_in_turn(values)) for text, values in lists if values]
    if trend := plan.contribution_trend:
        rise = Message("Contributions rise by {part} a {period}.")
        fall = Message("Contributions fall by {part} a {period}.")
        said.append((rise if trend > 0 else fall)(part=share(abs(trend)), period=period))
    if plan.levy and (unit := money_unit(pool, LEVY)):
        said.append(
            tr(
                "After each benefit of {benefit}, every household is levied {sum}.",
                benefit=money(fixed_benefit(pool) or 0, scenario),
                sum=money(plan.levy * unit, scenario),
            )
        )
    elif plan.levy:
        said.append(
            tr("Households are levied {part} of the claims paid.", part=share(plan.levy, 4))
        )
    if plan.call_limit:
        said.append(
            tr(
                "If money runs short, each household is called for up to {sum} a {period}.",
                sum=money(plan.call_limit, scenario, 6),
                period=period,
            )
        )
    if plan.review_limit:
        said.append(
            tr(
                "After high claims, contributions rise by up to {part} a {period}.",
                part=share(plan.review_limit),
                period=period,
            )
        )
    if cover := plan.stop_loss:
        claims = money_unit(pool, ABOVE) or 0
        said.append(
            tr(
                "A reinsurer repays claims above {above} a {period}, for {price}. Both follow the "
                "expected claims.",
                above=money(cover.above * claims, scenario),
                price=money(cover.price * claims, scenario),
                period=period,
            )
        )
    return said


def _in_turn(values: Sequence[float]) -> str:
    texts = [amount(value, 6) for value in values]
    if len(texts) > _MOST_LISTED:
        return "; ".join([*texts[: _MOST_LISTED - 2], "…", texts[-1]])
    return "; ".join(texts)
