"""The right half of the Data tab: the members that the claims give, and their claim sizes."""

from layouts.components.markup import Node, button, el
from layouts.components.parts import chart, scrolling, stacking
from layouts.tabs.data.chart import tail_chart
from layouts.tabs.data.controls import (
    field,
    listing,
    present,
    select,
    setter,
    text_box,
    tick,
    warnings,
)
from layouts.tabs.data.source import Panel
from pool_model.fitting import notes
from pool_model.fitting.dates import MONTHS_IN
from pool_model.fitting.estimates import RateEstimate
from pool_model.fitting.fit import Fit
from pool_model.fitting.proposal import Proposal
from pool_model.language.phrases import amount, counted

_UNDERSTATES = (
    "The fitted claim sizes miss the largest claims, so the risk of ruin may come out too low. "
    "See the claim sizes below before you rely on it."
)
_GROUPS = "Each member counts as one household. If it is a group, type how many households it has."
_TAIL = (
    "The further right a dot, the larger and rarer the claim. Where the dots lie above the line, "
    "large claims came more often than the fit expects."
)


def members(proposal: Proposal) -> Panel:
    fit, settings, faults = proposal.fit, proposal.settings, proposal.faults
    found = f"{counted(fit.claims, 'claim')} from {counted(len(fit.members), 'member')}"
    if proposal.periods:
        found += f", over {notes.time_in_words(proposal.periods, settings.period)}."
    else:
        found += f". How many {settings.period}s do they cover?"
    use = button("Make this my pool", cls="primary", data_claims_do="use")
    said = proposal.household_warnings + notes.member_warnings(fit, proposal.estimates)
    cautions = []
    if proposal.family == "empirical":
        cautions.append(notes.privacy(fit, proposal.family, len(proposal.estimates)))
    elif fit.families and fit.tail_excess(proposal.family, settings.separate):
        cautions.append(_UNDERSTATES)
    single = all(each.households == 1 for each in proposal.estimates)
    names = el("textarea", rows=3, value=settings.no_claims, data_claims=["view", "no_claims"])
    return present(
        el("div", el("h2", found), use, cls="card-head", key="head"),
        # The claim sizes are out of sight from the button, and this must be seen before the click.
        warnings(cautions, "cautions"),
        _time(proposal),
        _table(proposal),
        el("p", _GROUPS, cls="callout", key="groups") if single else None,
        el("p", faults["pool"], cls="callout bad", role="alert") if "pool" in faults else None,
        el(
            "details",
            el("summary", "Add members who had no claim"),
            field("One name on each line", names),
            button("Add them", data_claims_do="refresh"),
        ),
        warnings(said),
        el("p", el("small", notes.STARTING), key="starting"),
    )


def _time(proposal: Proposal) -> Node:
    settings, origin, fault = proposal.settings, proposal.origin, proposal.faults.get("periods")
    dated = origin.months and amount(origin.months / MONTHS_IN[settings.period])
    box = text_box(
        ["view", "periods"], settings.periods, fault, placeholder=dated or "", inputmode="decimal"
    )
    note = el("small", fault, cls="bad", role="alert") if fault else None
    if origin.months:
        note = note or el("small", f"The dates give {dated}: {origin.span}.")
    units = {unit: unit.capitalize() for unit in MONTHS_IN}
    return el(
        "div",
        field(f"{settings.period.capitalize()}s observed", box, note),
        field("Period", select(["view", "period"], units, settings.period)),
        field("Currency", text_box(["view", "currency"], proposal.currency, maxlength=12)),
        cls="fields",
        key="time",
    )


def _table(proposal: Proposal) -> Node:
    period = proposal.settings.period
    titles = (
        "Households",
        "Claims",
        "Mean claim",
        f"Claims a {period}, per household",
        "95% interval",
    )
    head = [
        el("th", "Member", scope="col"),
        *(el("th", t, scope="col", cls="number") for t in titles),
    ]
    rows = (_row(proposal, each) for each in proposal.estimates)
    return scrolling("Members found", stacking(head, rows), key="members")


def _row(proposal: Proposal, member: RateEstimate) -> Node:
    fault = proposal.household_faults.get(member.name)
    box = text_box(
        ["view", "households", member.name],
        proposal.settings.households.get(member.name) or str(member.households),
        fault,
        inputmode="numeric",
        aria_label=f"Households of {member.name}",
    )
    known = proposal.periods and not fault
    rate = (amount(member.rate), notes.interval(member)) if known else ("–", "–")
    cells = (f"{member.claims:,}", amount(member.mean, 4), *rate)
    return el(
        "tr",
        el("th", el("bdi", member.name), scope="row", title=member.name),
        el("td", box, el("small", fault, cls="bad", role="alert") if fault else None, cls="number"),
        *(el("td", text, cls="number") for text in cells),
        key=member.name,
    )


def sizes(proposal: Proposal) -> Panel:
    fit, family, separate = proposal.fit, proposal.family, proposal.settings.separate
    several = len(fit.members) > 1
    privacy = notes.privacy(fit, family, len(proposal.estimates))
    shown = proposal.settings.chart if proposal.charted else ""
    names = {"": "All members together"} | {member.name: member.name for member in fit.members}
    choice = el(
        "div",
        _families(fit, family, separate),
        el(
            "p",
            notes.shape_verdict(fit, separate),
            cls="warn" if fit.contradicts_common_shape else None,
        ),
        tick("Give each member a separate shape", ["view", "separate"], separate)
        if several and fit.families and family not in {"exponential", "empirical"}
        else None,
        cls="stack",
    )
    picture = el(
        "figure",
        el("label", "Claims against the fit, for", select(["view", "chart"], names, shown))
        if several
        else None,
        chart(tail_chart(proposal), "Claims against the fit"),
        el("figcaption", el("small", _TAIL)),
    )
    best = ", the best fit" if fit.families and family == fit.families[0].family else ""
    return present(
        el("h2", f"Claim sizes: {notes.FAMILY_NAMES[family]}{best}."),
        el("div", choice, picture, cls="fit", key="fit"),
        warnings(notes.size_warnings(fit, family, separate)),
        None if family == "empirical" else el("p", el("small", privacy)),
    )


def _families(fit: Fit, chosen: str, separate: bool) -> Node:
    gaps = {each.family: each.behind for each in fit.families}
    rows = []
    for family in fit.offered:
        pick = setter(
            notes.FAMILY_NAMES[family], [["view", "family", family]], family == chosen, cls="pill"
        )
        cells = ("", "")
        if family in gaps:
            gap = f" (+{gaps[family]:,.0f})" if gaps[family] else ""
            cells = (notes.closeness(gaps[family]) + gap, _shape(fit, family, separate))
        rows.append(el("tr", el("th", pick, scope="row"), *(el("td", text) for text in cells)))
    head = (el("th", title, scope="col") for title in ("Family", "Fit (gap in AIC)", "Fitted"))
    return listing("Families compared", head, rows)


def _shape(fit: Fit, family: str, separate: bool) -> str:
    found = next(each for each in fit.families if each.family == family)
    values = found.separate if separate else (found.common,)
    if family == "pareto" and min(values) > 100:
        return "exponential"
    ends = " to ".join(dict.fromkeys(amount(end) for end in (min(values), max(values))))
    return f"{'shape' if family == 'pareto' else 'spread'} {ends}"
