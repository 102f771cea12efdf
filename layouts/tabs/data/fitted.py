"""The right half of the Data tab: the members that the claims give, and their claim sizes."""

from functools import partial

from layouts.components.markup import Node, button, el, sentences
from layouts.components.parts import chart, scrolling, stacking, table_row
from layouts.tabs.data import controls, drift
from layouts.tabs.data.chart import FAMILY_NAMES, tail_chart
from layouts.tabs.data.controls import Panel, checkbox, field, panel, select, text_box, warnings
from pool_model.claims.bands import amount_range
from pool_model.claims.time_observed import MONTHS_IN
from pool_model.fitting.rates import RateEstimate
from pool_model.fitting.result import FamilyFit, Fit
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import amount, listed, local, periods, share
from pool_model.language.units import one_currency
from pool_model.pipeline.form import FitForm
from pool_model.reporting import fit_notes

_UNDERSTATES = Message(
    "The fitted claim sizes miss the largest claims, so the risk of ruin may come out too low. "
    "See the claim sizes below before you rely on it."
)
_HEAVIER = Message(
    "Your largest claims need far more reserve than the fitted curve allows for, so the pool "
    "starts from the actual amounts."
)
_WEIGHTED = Message(
    "A member’s few claims are mostly luck, so each figure is moved towards the pool’s by how "
    "little they say (credibility). The pool’s total stays."
)
_GROUPS = Message(
    "Each member counts as one household. If it is a group, type how many households it has."
)
_UNUSED = Message(
    "The households that you typed for {names} are not used, because the claims now give other "
    "members. Check the households below."
)
_TAIL = Message(
    "The further right a dot, the larger and rarer the claim. Where the dots lie above the line, "
    "large claims came more often than the fit expects."
)
_PERIOD_NAMES = {"year": Message("Year"), "quarter": Message("Quarter"), "month": Message("Month")}
_OBSERVED = {
    "year": Message("Years observed"),
    "quarter": Message("Quarters observed"),
    "month": Message("Months observed"),
}
_HOW_LONG = {
    "year": Message("{claims} from {members}. How many years do they cover?"),
    "quarter": Message("{claims} from {members}. How many quarters do they cover?"),
    "month": Message("{claims} from {members}. How many months do they cover?"),
}
_RATE = {
    "year": Message("Claims a year, per household"),
    "quarter": Message("Claims a quarter, per household"),
    "month": Message("Claims a month, per household"),
}


def members(form: FitForm) -> Panel:
    """The panel with each member's claim rate, and the button that makes the pool."""
    fit, settings, faults = form.fit, form.settings, form.faults
    proposal = form.proposal
    counts = {
        "claims": tr_plural("{count} claim", "{count} claims", fit.claims),
        "members": tr_plural("{count} member", "{count} members", len(fit.members)),
    }
    if form.periods:
        time = periods(form.periods, settings.period, 3)
        heading = tr("{claims} from {members}, over {time}.", time=time, **counts)
    else:
        heading = _HOW_LONG[settings.period](**counts)
    use = button(tr("Make this my pool"), cls="primary", data_claims_do="use")
    said = [
        *proposal.household_warnings,
        *fit_notes.member_warnings(fit, proposal.estimates),
    ]
    cautions = []
    if unused := form.unused_households:
        cautions.append(_UNUSED(names=listed(unused)))
    if form.is_heavier:
        cautions.append(_HEAVIER())
    if proposal.family == "empirical":
        cautions.append(fit_notes.privacy(fit, proposal.family, len(proposal.estimates)))
    elif fit.families and fit.tail_excess(proposal.family, settings.separate):
        cautions.append(_UNDERSTATES())
    elif fit.has_only_sums:
        cautions += fit_notes.size_warnings(fit, proposal.family, settings.separate)
    single = all(each.households == 1 for each in proposal.estimates)
    names = el("textarea", rows=3, value=settings.no_claims, data_claims=["view", "no_claims"])
    return panel(
        el("div", el("h2", heading), use, cls="card-head", key="head"),
        # The claim sizes are out of sight from the button, and this must be seen before the click.
        warnings(cautions, "cautions"),
        drift.pointer(form),
        _time(form),
        _table(form),
        _credibility(form),
        el("p", _GROUPS(), cls="callout", key="groups") if single else None,
        controls.problem(faults["pool"]) if "pool" in faults else None,
        el(
            "details",
            el("summary", tr("Add members who had no claim")),
            field(tr("One name on each line"), names),
            button(tr("Add them"), data_claims_do="refresh"),
        ),
        warnings(said),
        el("p", el("small", fit_notes.starting_terms()), key="starting"),
    )


def _time(form: FitForm) -> Node:
    """The fields for the time observed, the period and the currency."""
    settings, origin, fault = form.settings, form.origin, form.faults.get("periods")
    observed = origin.periods(settings.period)
    dated = observed and amount(observed)
    typed, said = settings.periods, []
    if (
        typed.strip()
        and form.periods
        and (unit := settings.typed_in or settings.period) != settings.period
    ):
        typed = local(f"{form.periods:.6g}")
        as_typed = form.periods * MONTHS_IN[settings.period] / MONTHS_IN[unit]
        said.append(tr("Converted from {time}.", time=periods(as_typed, unit)))
    if origin.months and origin.span:
        said.append(tr("The dates give {number}: {span}.", number=dated, span=origin.span))
    box = text_box(["view", "periods"], typed, fault, placeholder=dated or "", inputmode="decimal")
    note = el("small", sentences(*said)) if said else None
    if fault:
        note = el("small", fault, cls="bad", role="alert")
    currency, relabelled = form.proposal.currency, None
    if currency and origin.currency and not one_currency([currency, origin.currency]):
        text = tr("The file has {currency}. Amounts are not converted.", currency=origin.currency)
        relabelled = el("small", text, cls="warn")
    units = {unit: name() for unit, name in _PERIOD_NAMES.items()}
    return el(
        "div",
        field(_OBSERVED[settings.period](), box, note),
        field(tr("Period"), select(["view", "period"], units, settings.period)),
        field(tr("Currency"), text_box(["view", "currency"], currency, maxlength=12), relabelled),
        cls="fields",
        key="time",
    )


def _table(form: FitForm) -> Node:
    rate = _RATE[form.settings.period]()
    titles = (tr("Households"), tr("Claims"), tr("Mean claim"), rate, tr("95% interval"))
    head = [el("th", title, scope="col", cls="number") for title in titles]
    rows = map(partial(_row, form), form.proposal.estimates, form.proposal.figures)
    return scrolling(tr("Members found"), stacking([tr("Member"), *head], rows), key="members")


def _credibility(form: FitForm) -> Node | None:
    if len(form.proposal.estimates) == 1:
        return None
    on = form.settings.credibility
    box = checkbox(tr("Allow for luck between members"), ["view", "credibility"], on)
    return el("div", box, el("p", el("small", _WEIGHTED())) if on else None, key="credibility")


def _weighted(figure: str, own: str, part: float) -> list[Node | str]:
    """The figure that the pool gets, and under it the member's own and how much that counts."""
    if part == 1 and figure == own:
        return [figure]
    said = tr("own {figure}, counts {share}", figure=own, share=share(round(part, 2)))
    return [figure, el("small", said)]


def _row(form: FitForm, member: RateEstimate, used: RateEstimate) -> Node:
    fault = form.household_faults.get(member.name)
    box = text_box(
        ["view", "households", member.name],
        form.settings.households.get(member.name) or str(member.households),
        fault,
        inputmode="numeric",
        aria_label=tr("Households of {name}", name=member.name),
    )
    known = form.periods and not fault
    rate = _weighted(amount(used.rate), amount(member.rate), used.rate_credibility)
    own_mean = amount(member.mean, 4) if member.claims or used is member else "–"
    mean = _weighted(amount(used.mean, 4), own_mean, used.mean_credibility)
    cells: list[list[Node | str]] = [[amount(member.claims)], mean, ["–"], ["–"]]
    if known:
        cells[2:] = [rate, [fit_notes.interval(member)]]
    return el(
        "tr",
        el("th", el("bdi", member.name), scope="row", title=member.name),
        el("td", box, el("small", fault, cls="bad", role="alert") if fault else None, cls="number"),
        *(el("td", *content, cls="number") for content in cells),
        key=member.name,
    )


def sizes(form: FitForm) -> Panel:
    """The panel with the families of claim sizes, and the chart of claims against the fit."""
    fit, family, separate = form.fit, form.proposal.family, form.settings.separate
    # Sums of claims give nothing to draw, and their warning stands beside the button.
    several, assumed = len(fit.members) > 1, fit.has_only_sums
    privacy = fit_notes.privacy(fit, family, len(form.proposal.estimates))
    shown = form.settings.chart if form.charted else ""
    names = {"": tr("All members together")} | {member.name: member.name for member in fit.members}
    warn = "warn" if fit.contradicts_common_shape else None
    verdict = el("p", fit_notes.shape_verdict(fit, separate), cls=warn)
    own = checkbox(tr("Give each member a separate shape"), ["view", "separate"], separate)
    shaped = several and fit.families and family not in {"exponential", "empirical"}
    families = _families(fit, family, separate)
    choice = el("div", families, verdict, own if shaped else None, cls="stack")
    whose = el("label", tr("Claims against the fit, for"), select(["view", "chart"], names, shown))
    drawn = chart(tail_chart(form), tr("Claims against the fit"))
    caption = el("figcaption", el("small", _TAIL()))
    picture = el("figure", whose if several else None, drawn, caption)
    title = tr("Claim sizes: {family}.", family=FAMILY_NAMES[family]())
    if fit.families and family == fit.families[0].family:
        title = tr("Claim sizes: {family}, the best fit.", family=FAMILY_NAMES[family]())
    return panel(
        el("h2", title),
        el("div", choice, None if assumed else picture, cls="fit", key="fit"),
        None if assumed else warnings(fit_notes.size_warnings(fit, family, separate)),
        None if family == "empirical" else el("p", el("small", privacy)),
    )


def _families(fit: Fit, chosen: str, separate: bool) -> Node:
    fitted = {each.family: each for each in fit.families}
    rows = []
    for family in fit.offered:
        name, result = FAMILY_NAMES[family](), fitted.get(family)
        pick = controls.set_button(name, [["view", "family", family]], family == chosen, cls="pill")
        cells = (_closeness(result.aic_gap), _shape(result, separate)) if result else ("", "")
        rows.append(table_row(pick, cells))
    titles = (tr("Family"), tr("Fit (gap in AIC)"), tr("Fitted"))
    return controls.listing(tr("Families compared"), titles, rows)


def _closeness(aic_gap: float) -> str:
    """How a family compares with the best."""
    if aic_gap == 0:
        return tr("Best")
    word = tr("About as good") if aic_gap < 4 else tr("Worse") if aic_gap < 10 else tr("Much worse")
    return f"{word} (+{amount(round(aic_gap))})"


def _shape(fitted: FamilyFit, separate: bool) -> str:
    values = fitted.separate if separate else (fitted.common,)
    ends = amount_range(min(values), max(values))
    if fitted.family != "pareto":
        # Translators: the coefficient of variation, as in "spread 0.5 to 1.2".
        return tr("spread {range}", range=ends)
    return tr("exponential") if min(values) > 100 else tr("shape {range}", range=ends)
