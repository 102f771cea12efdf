"""The results in the measure of the outlook: the answer, its remedies, and what it rests on."""

from collections.abc import Sequence

from layouts.components.markup import Node, button, el, sentences
from layouts.components.outlook import answer_lines, ladder
from layouts.components.parts import captioned_chart, pill, table, table_row
from layouts.tabs.design import results
from layouts.tabs.design.dialogs import Dialog
from layouts.tabs.design.fields import control
from pool_model.editing.draft import Draft
from pool_model.evaluation.summary import MemberSummary
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import exact_share, periods, share
from pool_model.outlooks.answer import Answer, is_own_fund
from pool_model.outlooks.remedies import Remedy, remedies
from pool_model.outlooks.summaries import OutlookSummaries
from pool_model.reporting import answer as words
from pool_model.reporting import outlook, verdicts
from pool_model.reporting.fan_chart import fund_fan
from pool_model.reporting.retention import retention_sentence
from pool_model.reporting.ruin_chart import ruin_chart
from pool_model.reporting.ruin_plot import plot_of
from pool_model.reporting.solidarity import member_support
from pool_model.reporting.terms import BASELINES, alone_means, with_unit
from pool_model.scenario.model import Scenario

_SURENESS = {
    0.0: Message("Taken as exact"),
    0.1: Message("Quite sure: {error} off"),
    0.2: Message("A fair guess: {error} off"),
    0.4: Message("A rough guess: {error} off"),
}
_OTHER = Message("About {error} off")
_OUTLOOK = Message("The outlook: simulated, with the plan and with doubt about your figures")
_THEORY = Message("The paper’s theory: exact figures and proofs, for a scheme that never changes")


def measures(draft: Draft) -> list[Node]:
    """The switch between the two measures and, for the outlook, how sure the rates are."""

    def choice(label: str, theory: bool, tip: Message) -> Node:
        op = {"op": "theory", "on": theory}
        return pill(label, theory == draft.theory, title=tip(), data_op=op)

    ahead = tr("Next {time}", time=periods(draft.horizon, draft.scenario.period))
    theory = tr("Theory") if draft.within_horizon else tr("Ruin ever (theory)")
    choices = choice(ahead, False, _OUTLOOK), choice(theory, True, _THEORY)
    switch = el("div", *choices, cls="row tight", role="group", aria_label=tr("Measure of risk"))
    has_menu = not draft.theory and outlook.has_guessed_rates(draft.scenario)
    return [switch, _sureness(draft)] if has_menu else [switch]


def _sureness(draft: Draft) -> Node:
    error, question = draft.scenario.guess_error, tr("How sure are you of these rates?")
    options = [
        el("option", label(error=share(each)), value=exact_share(each))
        for each, label in sorted(({error: _OTHER} | _SURENESS).items())
    ]
    chosen = exact_share(error)
    select = control(draft, "guess_error", chosen, "select", options=options, aria_label=question)
    return el("label", el("span", tr("Rates"), cls="muted"), select, cls="push", title=question)


def card(draft: Draft, answer: Answer) -> list[Node]:
    """The answer, and then its remedies or else its margin."""
    buttons = [_remedy(answer, remedy) for remedy in remedies(answer)]
    last = el("p", margin) if (margin := words.margin(answer)) else None
    if buttons:
        lead = el("span", tr("To be safe:"), title=tr("Any one of these is enough."))
        last = el("div", lead, *buttons, id="remedies", cls="row tight", key="remedies")
    return [answer_lines(draft, answer, last, id="headline")]


def _remedy(answer: Answer, remedy: Remedy) -> Node:
    op = {"op": "remedy", "figures": remedy.figures, "index": remedy.rule}
    return button(
        words.remedy_label(answer, remedy),
        title=words.remedy_details(answer, remedy) or None,
        data_op={"op": "common_pot"} if remedy.kind == "pot" else op,
        # A rough need might not be enough.
        disabled=not answer.figures.is_complete,
        key=remedy.kind,
    )


def refusal(reason: str) -> list[Node]:
    return [el("h2", outlook.QUESTION(), id="headline"), el("p", reason, cls="callout warn")]


def who_gains(members: Sequence[MemberSummary], scenario: Scenario) -> list[Node]:
    return [el("h3", verdicts.headline(members, scenario), id="who-gains")]


def fund_frames(result: OutlookSummaries) -> list[Node]:
    """The charts of a society of one row: its risk by reserve, and its balance over time."""
    fund, caption = result.fund_summary(), tr("The fund’s balance")
    by_reserve = ruin_chart(result.scenario, plot_of(result, 0, None), fund.name)
    title = [
        el("div", el("bdi", caption)),
        el("span", tr("Half of all histories, and nine in ten")),
    ]
    return [
        results.fund_frame(fund, by_reserve, has_why=True),
        captioned_chart(title, caption, fund_fan(result.figures), "fan"),
    ]


def legend(draft: Draft, scenario: Scenario, rule: int) -> list[Node]:
    """The charts' lines. Where there are groups, a menu says what "alone" is."""
    keys = results.legend_keys(scenario, rule)
    if not scenario.has_groups:
        return keys
    options = [el("option", text(), value=value) for value, text in BASELINES.items()]
    label = tr("“Alone” is")
    menu = control(
        draft, "baseline", scenario.baseline, "select", options=options, aria_label=label
    )
    return [keys[0], menu, *keys[1:]]


def why(answer: Answer, member: int) -> Dialog:
    """The dialog with all of one member's figures, and what they rest on."""
    figures, scenario = answer.figures, answer.figures.scenario
    summary = OutlookSummaries(figures).member_summary(answer.rule, member)
    sides = {tr("Alone"): figures.members()[member], tr("Pooled"): answer.members[member]}
    said = [member_support(answer.pool, answer.matrix, member), alone_means(scenario)]
    said.insert(0, retention_sentence(answer.pool))
    verdict = el("strong", f"{verdicts.marked_verdict(summary)}.", cls=verdicts.tone(summary))
    if answer.is_one_pot:
        said.insert(0, tr("All the money is in one pot, so the fund’s risk is every member’s."))
    lead = el("p", verdict, " ", sentences(*said))
    if is_own_fund(scenario):
        sides, lead = {tr("For one household"): answer.members[member]}, el("p")
    risk, *amounts = outlook.member_heads(scenario)
    heads = [risk, *(with_unit(head, scenario.currency) for head in amounts)]
    columns = [outlook.member_figures(account, scenario) for account in sides.values()]
    rows = [table_row(head, cells) for head, *cells in zip(heads, *columns, strict=True)]
    unit = tr("Amounts are for one household, with all else unchanged, and are rounded up.")
    proofs = button(tr("See the theory and its proofs"), data_op={"op": "theory", "on": True})
    numbers = el("div", table([el("td"), *sides], rows), el("small", unit))
    steps = el("div", el("h3", tr("What the fund’s risk comes from")), ladder(figures))
    return tr("Why? {name}", name=summary.name), [
        lead,
        el("div", numbers, steps, cls="halves"),
        el("small", sentences(outlook.evidence(scenario), outlook.method(figures))),
        proofs,
    ]
