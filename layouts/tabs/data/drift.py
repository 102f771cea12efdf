"""The Data tab's questions on what makes next year differ from the records, and their chart."""

import math

from layouts.components.markup import Child, Node, el, sentences
from layouts.components.parts import chart, labelled
from layouts.tabs.data.controls import Panel, panel, set_button, text_box, warnings
from pool_model.claims.time_observed import MONTHS_IN
from pool_model.fitting.corrections import periods_covered
from pool_model.fitting.drift import Bar, Drift
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import (
    amount,
    capitalised,
    exact,
    joined,
    money,
    period_word,
    share,
)
from pool_model.pipeline.form import ASKED, FitForm
from pool_model.reporting import charts
from pool_model.reporting.drift_notes import correction_warnings, signed, trend_range

_SIGNS = {
    "inflation": Message("amounts that change with time"),
    "membership": Message("a number of claims that changes with time"),
    "reported": Message("claims that have not come in yet"),
    "ceiling": Message("a ceiling"),
}
_THIN_END = Message(
    "The end of the records has only {share} of the usual number of claims. If some have not come "
    "in yet, choose their column under “Date it came in”, or leave out the unfinished period."
)
_TOO_SHORT = Message(
    "The records are too short to show this, so it is a cautious guess. Change it if you know more."
)


def pointer(form: FitForm) -> Node | None:
    """Beside the button that makes the pool: what the records raise, and nobody has answered."""
    if not (signs := form.proposal.drift_warnings):
        return None
    said = tr(
        "Next year may differ from these records, which show {signs}.",
        signs=joined([_SIGNS[keyword]() for keyword in reversed(signs)]),
    )
    link = el("button", tr("Answer below"), type="button", cls="link", data_claims_do="questions")
    return el("p", said, " ", link, cls="callout warn", key="drift")


def next_period(form: FitForm) -> Panel:
    """The panel that asks, says what the records suggest, and shows what each answer does."""
    proposal, drift = form.proposal, form.origin.drift
    correction = proposal.fit.correction
    total = sum(each.households * each.rate * each.mean for each in proposal.figures)
    total *= 12 / MONTHS_IN[proposal.period]
    heading = tr("What will be different next year?")
    if form.periods:
        heading = tr("Next year’s claims: about {amount}.", amount=_about(total, form))
    before = _about(total / math.prod(correction.effects.values()), form)
    lead = tr("That is the average of your records. Say what you know, to fit next year instead.")
    if correction.effects:
        lead = tr("The average of your records is {amount}.", amount=before)
    asked = [_prices(form), _households(form), _ceiling(form), _late(form), _swing(form)]
    drawn = chart(bars_chart(drift), tr("Claims and mean amount")) if len(drift.bars) > 1 else None
    return panel(
        el("h2", heading),
        el("p", lead, key="lead") if form.periods else None,
        el("div", el("div", *asked, cls="stack"), drawn, cls="fit", key="asked"),
        warnings(correction_warnings(correction)),
    )


def _about(total: float, form: FitForm) -> str:
    return money(float(f"{total:.3g}"), form.proposal)


def _question(form: FitForm, keyword: str, control: Node | None, *hints: Child) -> Node:
    """One question, with its fault or else its effect, above what the records suggest."""
    label = ASKED[keyword](period=period_word(form.settings.period))
    outcome = None
    if fault := form.faults.get(keyword):
        outcome = el("small", capitalised(fault), cls="bad", role="alert")
    elif factor := form.proposal.fit.correction.effects.get(keyword):
        outcome = el("strong", tr("Next year’s claims {change}", change=signed(factor - 1)))
    asked = labelled(label, control) if control else el("div", el("span", label), cls="field")
    is_raised = keyword in form.proposal.drift_warnings
    hint: Child = el("small", *hints, cls="warn" if is_raised else None)
    hint = None if fault and control else hint
    return el("div", el("div", asked, outcome, cls="row"), hint, cls="asked", key=keyword)


def _box(form: FitForm, keyword: str, example: str, **more: object) -> Node:
    typed, fault = getattr(form.settings, keyword), form.faults.get(keyword)
    typed = form.settings.inflation_as_read if keyword == "inflation" else typed
    return text_box(["view", keyword], typed, fault, placeholder=example, **more)


def _prices(form: FitForm) -> Node:
    trend, hint = form.origin.drift.prices, tr("The records cannot show this.")
    if trend:
        hint = tr(
            "The records suggest {change}, but anything from {low} to {high} fits them.",
            **trend_range(trend),
        )
    return _question(form, "inflation", _box(form, "inflation", share(0)), hint)


def _households(form: FitForm) -> Node | None:
    origin, period = form.origin, form.settings.period
    is_shown = origin.months_covered or (origin.membership and origin.membership.column)
    if is_shown and not form.settings.membership:
        return None
    needed, _ = periods_covered(None, (form.periods or 1) * MONTHS_IN[period], period)
    hints = [
        tr_plural(
            "{count} number, for the whole scheme.",
            "{count} numbers for the whole scheme, oldest first.",
            needed,
        )
    ]
    if (trend := origin.drift.growth) and trend.low * trend.high > 0:
        hints.append(tr("Claims change in number by {change} a year.", change=signed(trend.change)))
    elif trend:
        hints.append(tr("The number of claims shows no clear growth or fall."))
    box = _box(form, "membership", "", maxlength=20_000, cls="wide")
    return _question(form, "membership", box, sentences(*hints))


def _ceiling(form: FitForm) -> Node:
    drift, box = form.origin.drift, _box(form, "ceiling", "", inputmode="decimal")
    if not drift.pile:
        return _question(form, "ceiling", box, tr("The amounts show no sign of one."))
    said = tr(
        "{count} claims are for exactly {amount}.", count=drift.piled, amount=amount(drift.pile, 12)
    )
    take = [["view", "ceiling", exact(drift.pile)]]
    button = (
        None if form.settings.ceiling else set_button(tr("That is the ceiling"), take, cls="link")
    )
    return _question(form, "ceiling", box, said, " ", button)


def _late(form: FitForm) -> Node | None:
    correction, thin_end = form.fit.correction, form.origin.drift.thin_end
    if "reported" in correction.effects:
        said = tr_plural(
            "Claims take {count} day to come in, on average. Those still to come are allowed for.",
            "Claims take {count} days to come in, on average. Those still to come are allowed for.",
            round(correction.delay),
        )
        return _question(form, "reported", None, said)
    if "reported" in form.faults:
        without = set_button(
            tr("Do without that column"), [["read", "columns", "reported", ""]], cls="link"
        )
        return _question(form, "reported", None, without)
    if thin_end is None or "reported" not in form.proposal.drift_warnings:
        return None
    return _question(form, "reported", None, _THIN_END(share=share(round(thin_end, 2))))


def _swing(form: FitForm) -> Node:
    if (swing := form.proposal.stated_swing) is None:
        return el("small", form.proposal.swing_verdict, key="verdict")
    box = text_box(["view", "swing"], form.settings.swing or share(swing), form.faults.get("swing"))
    return _question(form, "swing", box, _TOO_SHORT())


def _name(bar: Bar, period: str) -> str:
    year, month = divmod(bar.month, 12)
    if period == "year":
        return str(1970 + year)
    if period == "quarter":
        return tr("Q{quarter} {year}", quarter=month // 3 + 1, year=str(1970 + year))
    return f"{1970 + year}-{month + 1:02}"


def bars_chart(drift: Drift) -> charts.Figure:
    """The number of claims in each period, above their mean amount. A part of a period is pale."""
    names = [_name(bar, drift.period) + " *" * (not bar.is_whole) for bar in drift.bars]
    colours = [charts.POOLED if bar.is_whole else charts.GAIN_FILL for bar in drift.bars]
    counts = {"type": "bar", "name": tr("Claims"), "x": names, "yaxis": "y2"}
    marker = {"color": colours, "line": {"color": charts.POOLED, "width": 1}}
    means = [bar.mean if bar.claims else math.nan for bar in drift.bars]
    line = charts.line(tr("Mean claim"), [], means, charts.INK) | {"x": names}
    traces = [
        counts | {"y": [bar.claims for bar in drift.bars], "marker": marker},
        line | {"mode": "lines+markers"},
    ]
    partial = "" if all(bar.is_whole for bar in drift.bars) else tr("* only partly in the records")
    x = charts.axis(partial, type="category", nticks=6, tickangle=0, fixedrange=True)
    y = charts.axis(tr("Mean claim"), rangemode="tozero", domain=[0, 0.45], fixedrange=True)
    above = charts.axis(tr("Claims"), domain=[0.55, 1], fixedrange=True)
    return charts.figure(traces, x, y, yaxis2=above, uirevision=str(names))
