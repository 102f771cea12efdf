"""The small dialogs of the Design tab. Each gives its title and its body."""

from decimal import Decimal

from layouts.components.markup import Node, button, el
from layouts.components.parts import in_currency, labelled, stacking
from layouts.tabs.design.fields import exact, field
from layouts.tabs.design.sizes import sizes_form
from pool_model.editing.draft import Draft
from pool_model.language.phrases import period_word, share
from pool_model.optimisation.split import Payment, Split
from pool_model.reporting.funding import key_figures
from pool_model.reporting.terms import COMMON_POT

Dialog = tuple[str, list[Node]]
_STARTS = {
    "copy": ("Copy of this rule", "To try a change and compare."),
    "mean_proportional": (
        "Mean-proportional",
        "Each member pays in proportion to their expected claims. It follows the members.",
    ),
    "contribution_proportional": (
        COMMON_POT,
        "All the money goes into one pot, so each member pays in proportion to what they bring in.",
    ),
    "uniform": ("Equal shares", "Every household pays the same. It follows the members."),
    "alone": ("Everyone alone", "Each member pays their own claims."),
}


def units(draft: Draft) -> Dialog:
    scenario = draft.scenario
    return "Title and units", [
        field(draft, "title", scenario.title),
        field(draft, "currency", scenario.currency, "A label, such as KES. Nothing is converted."),
        field(
            draft,
            "period",
            scenario.period,
            "What claims and contributions are counted in: year, month…",
        ),
        _notes_field(draft, 3),
    ]


def _notes_field(draft: Draft, rows: int) -> Node:
    hint = "One on each line. They are saved with the pool, and shown in its report."
    return field(draft, "notes", "\n".join(draft.scenario.notes), hint, tag="textarea", rows=rows)


def notes(draft: Draft) -> Dialog:
    return "Notes on these figures", [_notes_field(draft, 12)]


def costs(draft: Draft) -> Dialog:
    scenario = draft.scenario
    hints = {
        "expenses": "The part of all income that is spent on running the scheme",
        "collection_rate": "The part of what is due that is paid. Late payers stay covered",
    }
    shares = [
        field(draft, key, f"{exact(getattr(scenario, key), 100)}%", hint)
        for key, hint in hints.items()
    ]
    subsidies = [
        field(draft, f"members/{row}/subsidy", exact(member.subsidy or None), label=member.name)
        for row, member in enumerate(scenario.members)
    ]
    each = f"Subsidy for one household, each {period_word(scenario.period)}{in_currency(scenario)}"
    effect = (
        "A typed contribution stays as it is. One that is not typed is priced to allow for these."
    )
    return "Costs, collection and subsidies", [
        el("div", *shares, cls="fields", key="shares"),
        el("fieldset", el("legend", each), el("div", *subsidies, cls="fields scroll")),
        el("p", f"{key_figures(draft.pool)} {effect}".strip()),
    ]


def sizes(draft: Draft, index: int) -> Dialog:
    member = draft.scenario.members[index]
    return f"Claim sizes: {member.name}", sizes_form(
        draft, f"members/{index}/severity", member.severity
    )


def shock(draft: Draft) -> Dialog:
    found = draft.scenario.common_shock
    box = el("input", type="checkbox", checked=found is not None, data_op={"op": "shock"})
    body = [
        el(
            "p",
            "A drought or a flood strikes every household at once, so pooling cannot spread it.",
        ),
        el("label", box, "This pool has common shocks"),
    ]
    if found:
        rate = f"Shocks a {period_word(draft.scenario.period)}"
        sized = (
            "Each household loses its shock exposure, set in the members table, times the size of "
            "the shock. Sizes are scaled to an average of 1, so only their shape counts."
        )
        body += [
            field(draft, "common_shock/rate", exact(found.rate), "0.1 is one in ten", label=rate),
            el("p", sized, key="sized"),
            *sizes_form(draft, "common_shock/severity", found.severity, in_money=False),
        ]
    return "Common shocks", body


def add_rule(draft: Draft) -> Dialog:
    def start(kind: str, label: str, **more: str) -> Node:
        return button(label, data_op={"op": "add_rule", "kind": kind}, data_close=True, **more)

    kept = el("input", id="kept", size=4, value="50%", aria_label="The share to keep")
    keep = el("small", "Keep ", kept, " of your own claim; all share the rest mean-proportionally.")
    rows = [
        part
        for kind, (name, why) in _STARTS.items()
        for part in (start(kind, name), el("small", why))
    ]
    rows += [start("keep", "Keep a part", data_with="kept"), keep]
    return "Add a rule", [el("div", *rows, cls="choices")]


def rules(draft: Draft) -> Dialog:
    name = field(draft, f"rules/{draft.rule}/name", draft.scenario.rules[draft.rule].name)
    remove = button("Remove this rule", data_op={"op": "remove_rule"}, data_close=True)
    return "This rule", [name, remove] if len(draft.scenario.rules) > 1 else [name]


def split(draft: Draft, claimant: int, typed: str, found: Split | str) -> Dialog:
    """Who pays what of one claim; or, in its place, why the amount cannot be split."""
    scenario = draft.scenario
    options = [el("option", member.name, value=i) for i, member in enumerate(scenario.members)]
    who = el("select", *options, value=claimant, data_ask="member")
    size = labelled(f"Amount{in_currency(scenario)}", el("input", value=typed, data_ask="amount"))
    asked = el("div", labelled("A claim from", who), size, cls="fields")
    title = f"Split a claim: {scenario.rules[draft.rule].name}"
    if isinstance(found, str):
        return title, [asked, el("p", found, cls="callout bad")]
    groups = any(payment.households > 1 for payment in found.payments)
    heads = ["Share", "Pays", *(["Each household"] if groups else [])]
    rows = [
        [p.name, share(p.share), f"{p.total:,f}", *([_each(p, found.coin)] if groups else [])]
        for p in found.payments
    ]
    if found.unpaid:
        rows.append(
            ["Left unpaid" if found.unpaid > 0 else "Paid too much", "", f"{found.unpaid:,f}"]
        )
    rows.append(["The claim", "", f"{found.amount:,f}"])
    head = el("th", "Member"), *(el("th", text, cls="number") for text in heads)
    body = [
        el(
            "tr",
            el("th", el("bdi", name), scope="row"),
            *(el("td", c, cls="number") for c in cells),
        )
        for name, *cells in rows
    ]
    return title, [asked, stacking(head, body)]


def _each(payment: Payment, coin: Decimal) -> str:
    if not payment.extra:
        return f"{payment.each:,f}"
    others = payment.households - payment.extra
    parts = [(others, payment.each), (payment.extra, payment.each + coin)]
    return " and ".join(f"{count:,}\u00a0×\u00a0{each:,f}" for count, each in parts)
