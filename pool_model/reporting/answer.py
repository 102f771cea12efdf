"""The answer in words: whether the money lasts under a rule, and what would make it."""

from typing import Literal

import numpy as np

from pool_model.language import Message, tr, tr_plural
from pool_model.language.phrases import (
    amount,
    listed,
    money,
    percent,
    period_word,
    periods,
    share,
)
from pool_model.language.retelling import retold_names, retold_notes
from pool_model.outlooks.answer import Answer
from pool_model.outlooks.remedies import Remedy, remedies
from pool_model.reporting import outlook, plan
from pool_model.reporting.funding import dues_as_shown, dues_period
from pool_model.reporting.warnings import unpaid_claims
from pool_model.ruin import CERTAIN_LOAD
from pool_model.simulation.estimates import Estimate

State = Literal["safe", "close", "doubted", "losing", "unsafe", "unpaid", "unknown"]
_VERDICTS: dict[State, Message] = {
    "safe": Message("Safe: {answer}"),
    "close": Message("Only just safe: {answer}"),
    "doubted": Message("It looks safe, but read the notes: {answer}"),
    "losing": Message("Safe only for now: {answer}"),
    "unsafe": Message("Not yet safe: {answer}"),
    "unknown": Message("Too close to call: {answer}"),
}
_IF_EXACT = Message("Safe if your figures are exact: {answer}")


def state(answer: Answer) -> State:
    """How the answer compares with the acceptable risk. It is safe only if every account is."""
    figures, risk = answer.figures, answer.account.risk
    target = figures.scenario.target_risk
    if not figures.is_complete and risk.low <= target < risk.high:
        return "unknown"
    if answer.too_risky:
        return "unsafe"
    if answer.leaves_claims_unpaid:
        return "unpaid"
    if figures.first_losing_period is not None or _losing_members(answer):
        return "losing"
    if answer.account.reserve_needed is None:
        return "unknown"
    # A fit's warnings, such as of a tail that it missed, are doubts that no history holds.
    if set(retold_notes(figures.scenario.notes)) - {plan.PLAN_MOVED(), plan.DUES_MOVED()}:
        return "doubted"
    return "close" if risk.high > target else "safe"


def headline(answer: Answer, shown: State | None = None) -> str:
    """The one sentence to act on. `shown` stands in for the answer's own state."""
    figures, shown = answer.figures, shown or state(answer)
    if shown == "unpaid":
        return tr("No answer yet: claims are not fully paid.")
    places = {
        "time": periods(figures.horizon, figures.scenario.period),
        "risk": _risk(answer, answer.account.risk),
    }
    if answer.worst is None:
        said = tr("the risk that the fund runs out within {time} is {risk}.", **places)
    elif answer.too_risky:
        name = figures.scenario.members[answer.worst].name
        said = tr("the risk that {name} runs out within {time} is {risk}.", name=name, **places)
    else:
        said = tr("the highest risk of running out within {time} is {risk}.", **places)
    if shown == "safe" and not outlook.has_doubts(figures):
        return _IF_EXACT(answer=said)
    return _VERDICTS[shown](answer=said)


def _risk(answer: Answer, risk: Estimate) -> str:
    return outlook.chance(risk, answer.figures.scenario)


def beside(answer: Answer) -> tuple[str, str]:
    """For separate accounts: how the others fare, and then what the risk would be in one box."""
    if answer.is_one_pot:
        return "", ""
    figures, said = answer.figures, []
    if len(answer.too_risky) == figures.pool.size:
        said.append(tr("All are above {target}.", target=share(figures.scenario.target_risk)))
    elif len(answer.too_risky) > 1:
        said.append(
            tr(
                "{count} of {total} are above {target}.",
                count=len(answer.too_risky),
                total=figures.pool.size,
                target=share(figures.scenario.target_risk),
            )
        )
    said.append(
        tr("The risk that anyone runs out is {risk}.", risk=_risk(answer, answer.any_ruined))
    )
    return " ".join(said), tr("As one fund, it is {risk}.", risk=_risk(answer, figures.fund.risk))


def prices(answer: Answer) -> str:
    """What the plan's safety costs: a household in a bad period, and the fund for reinsurance."""
    figures, account, name = answer.figures, answer.figures.fund, ""
    if not answer.is_one_pot:
        row = int(np.argmax([each.most_asked - each.contribution for each in answer.members]))
        account, name = answer.members[row], figures.scenario.members[row].name
    said = plan.price_of_safety(figures, account, name), plan.reinsurance(figures)
    return " ".join(filter(None, said))


def _losing_members(answer: Answer) -> list[str]:
    """Those whose account pays out at least what it takes in, with no plan to make up for it."""
    pool = answer.figures.pool
    if answer.is_one_pot or pool.scenario.plan.brings_money:
        return []
    return pool.names((answer.paid > 0) & (answer.paid >= CERTAIN_LOAD * pool.income))


def cautions(answer: Answer) -> list[str]:
    """What the headline would hide."""
    figures, found = answer.figures, outlook.cautions(answer.figures)
    if figures.first_losing_period != 0 and (names := _losing_members(answer)):
        said = tr_plural(
            "{names} pays out all of its income or more, so a reserve only puts off ruin.",
            "{names} pay out all of their income or more, so a reserve only puts off ruin.",
            len(names),
            names=listed(names),
        )
        found.append(said)
    return found if answer.is_one_pot else [*unpaid_claims(answer.pool, answer.matrix), *found]


def margin(answer: Answer) -> str:
    """For a scheme that has no remedy to offer: how much room it has, or why none is known."""
    figures, account = answer.figures, answer.account
    target = share(figures.scenario.target_risk)
    if account.reserve_needed is None:
        said = Message(
            "An acceptable risk of {target} is too small to check with {histories} histories."
        )
        return said(target=target, histories=figures.histories_wanted) * figures.is_complete
    if answer.too_risky or not answer.is_one_pot:
        return ""
    return outlook.margin(figures) or tr(
        "For {target} it needs a reserve of {needed}, and it has {held}.",
        target=target,
        needed=money(account.reserve_needed, figures.scenario, up=True),
        held=money(account.reserve, figures.scenario),
    )


def remedy_label(answer: Answer, remedy: Remedy) -> str:
    """What a remedy does, as few words for a button."""
    scenario = answer.figures.scenario
    match remedy:
        case Remedy(kind="rule", rule=int(rule)):
            return tr("Use “{rule}”", rule=retold_names(scenario.rules)[rule])
        case Remedy(kind="reserve"):
            return tr("Add {sum} to reserves", sum=amount(remedy.size, up=True))
        case Remedy(kind="dues", rise=float(rise)):
            part = percent(amount(100 * rise, 2, up=True))
            return tr("Raise contributions by up to {part}", part=part)
        case Remedy(kind="dues"):
            due = amount(dues_as_shown(remedy.size, scenario), up=True)
            return tr("Ask for up to {sum} a {period}", sum=due, period=dues_period(scenario))
        case Remedy(kind="call"):
            most, period = amount(remedy.size), period_word(scenario.period)
            return tr("Call for up to {sum} a {period}", sum=most, period=period)
    return tr("Share through a common pot")


def remedy_details(answer: Answer, remedy: Remedy) -> str:
    """The figures that a remedy changes, in the units of their column."""
    scenario, changed = answer.figures.scenario, []
    if remedy.kind == "call":
        return tr("Each household is called on only when its account runs short.")
    if remedy.kind == "pot":
        return tr(
            "All the money goes into one pot, so each member pays in proportion to what they "
            "bring in."
        )
    if "loading" in remedy.figures:
        return tr("The safety loading becomes {loading}.", loading=share(remedy.figures["loading"]))
    for key, value in remedy.figures.items():
        shown = dues_as_shown(value, scenario) if remedy.kind == "dues" else value
        name = scenario.members[int(key.split("/")[1])].name
        changed.append(tr("{sum} for {name}", sum=money(shown, scenario, up=True), name=name))
    if remedy.kind == "dues":
        said = Message("A household’s contribution a {period} becomes {sums}.")
        return said(period=dues_period(scenario), sums=listed(changed, 4))
    return tr("A household’s reserve becomes {sums}.", sums=listed(changed, 4)) * bool(changed)


def remedies_in_words(answer: Answer) -> list[str]:
    """For paper: each remedy and what it changes. Any one of them is enough."""
    said = ((remedy_label(answer, r), remedy_details(answer, r)) for r in remedies(answer))
    return [f"{label}. {details}".strip() for label, details in said]
