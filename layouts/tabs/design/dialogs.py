"""The small dialogs of the Design tab. Each gives its title and its body."""

from decimal import Decimal

from layouts.components.markup import Child, Node, button, checkbox, el, embed, sentences
from layouts.components.parts import labelled, member_options, stacking, table_row
from layouts.tabs.design.conditions import fair_to_menu
from layouts.tabs.design.fields import field, setting_fields
from layouts.tabs.design.sizes import sizes_form
from pool_model.editing.draft import Draft
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount, exact, joined, local, period_word, share
from pool_model.language.retelling import retold_names
from pool_model.reporting.funding import key_figures
from pool_model.reporting.terms import COMMON_POT, with_unit
from pool_model.review.cover import ceiling
from pool_model.review.split import Payment, Split
from pool_model.scenario.defaults import alone_rule_name

Dialog = tuple[str, list[Node]]


def units(draft: Draft) -> Dialog:
    fields = [*setting_fields(draft, "units"), *setting_fields(draft, "notes", rows=3)]
    return tr("Title and units"), fields


def notes(draft: Draft) -> Dialog:
    return tr("Notes on these figures"), setting_fields(draft, "notes", rows=12)


def costs(draft: Draft) -> Dialog:
    scenario = draft.scenario
    subsidies = [
        field(draft, f"members/{row}/subsidy", exact(member.subsidy or None), label=member.name)
        for row, member in enumerate(scenario.members)
    ]
    each = tr("Subsidy for one household, each {period}", period=period_word(scenario.period))
    legend = el("legend", with_unit(each, scenario.currency))
    effect = tr(
        "A typed contribution stays as it is. One that is not typed is priced to allow for these."
    )
    return tr("Costs, collection and subsidies"), [
        el("div", *setting_fields(draft, "costs"), cls="fields", key="shares"),
        el("fieldset", legend, el("div", *subsidies, cls="fields scroll")),
        el("p", sentences(key_figures(draft.pool), effect)),
    ]


def sizes(draft: Draft, index: int) -> Dialog:
    member = draft.scenario.members[index]
    title = tr("Claim sizes: {member}", member=member.name)
    form = sizes_form(draft, f"members/{index}/severity", member.severity)
    if draft.pool.size > 1:
        op, hint = {"op": "same_shape", "index": index}, tr("Each keeps their mean and ceiling.")
        every = button(tr("Use this shape for all members"), data_op=op, data_close=True)
        form.append(el("div", every, el("small", hint), cls="row", key="all"))
    return title, form


def shock(draft: Draft) -> Dialog:
    found = draft.scenario.common_shock
    box = checkbox(found is not None, data_op={"op": "shock"})
    why = tr("A drought or a flood strikes every household at once, so pooling cannot spread it.")
    body = [el("p", why), el("label", box, tr("This pool has common shocks"))]
    if found:
        rate = tr("Shocks a {period}", period=period_word(draft.scenario.period))
        sized = tr(
            "Each household loses its shock exposure, set in the members table, times the size of "
            "the shock. Sizes are scaled to an average of 1, so only their shape counts."
        )
        hint = tr("0.1 is one in ten")
        body += [
            field(draft, "common_shock/rate", exact(found.rate), hint, label=rate),
            el("p", sized, key="sized"),
            *sizes_form(draft, "common_shock/severity", found.severity, in_money=False),
        ]
    return tr("Common shocks"), body


def add_rule(draft: Draft) -> Dialog:
    def start(kind: str, label: str, *why: Child, **more: str) -> list[Node]:
        op = {"op": "add_rule", "kind": kind}
        return [button(label, data_op=op, data_close=True, **more), el("small", *why)]

    by_claims = tr("Those who claim more pay more. It follows the members.")
    one_pot = tr(
        "All the money goes into one pot, so each member pays in proportion to what they bring in."
    )
    equally = tr("Every household pays the same. It follows the members.")
    kept = el("input", id="kept", size=4, value=share(0.5), aria_label=tr("The share to keep"))
    keep = Message("Keep {share} of your own claim; all share the rest by expected claims.")
    rows = [
        *start("copy", tr("Copy of this rule"), tr("To try a change and compare.")),
        *start("mean_proportional", tr("By expected claims"), by_claims),
        *start("contribution_proportional", COMMON_POT(), one_pot),
        *start("uniform", tr("Equal shares"), equally),
        *start("alone", alone_rule_name(draft.scenario), tr("Each member pays their own claims.")),
        *start("keep", tr("Keep a part"), *embed(keep, share=kept), data_with="kept"),
    ]
    return tr("Add a rule"), [el("div", *rows, cls="choices")]


def rules(draft: Draft) -> Dialog:
    name = field(draft, f"rules/{draft.rule}/name", retold_names(draft.scenario.rules)[draft.rule])
    remove = button(tr("Remove this rule"), data_op={"op": "remove_rule"}, data_close=True)
    fields = [name, labelled(tr("Every rule should be fair to"), fair_to_menu(draft))]
    return tr("This rule"), [*fields, remove] if len(draft.scenario.rules) > 1 else fields


def split(draft: Draft, claimant: int, typed: str, found: Split | str) -> Dialog:
    """Who pays what of one claim; or, in its place, why the amount cannot be split."""
    scenario = draft.scenario
    who = el("select", *member_options(scenario), value=claimant, data_ask="member")
    box = el("input", value=typed, data_ask="amount", inputmode="decimal")
    size = labelled(with_unit(tr("Amount"), scenario.currency), box)
    asked = el("div", labelled(tr("A claim from"), who), size, cls="fields")
    title = tr("Split a claim: {rule}", rule=retold_names(scenario.rules)[draft.rule])
    if isinstance(found, str):
        return title, [asked, el("p", found, cls="callout bad")]
    groups = any(payment.households > 1 for payment in found.payments)
    heads = [tr("Their share"), tr("Pays"), *([tr("Each household")] if groups else [])]
    rows = [
        [p.name, share(p.share), _coins(p.total), *([_each(p, found.coin)] if groups else [])]
        for p in found.payments
    ]
    if found.unpaid:
        label = tr("Left unpaid") if found.unpaid > 0 else tr("Paid too much")
        rows.append([label, "", _coins(found.unpaid)])
    rows.append([tr("The claim"), "", _coins(found.amount)])
    head = el("th", tr("Member")), *(el("th", text, cls="number") for text in heads)
    body = [table_row(el("bdi", name), cells, "number") for name, *cells in rows]
    return title, [
        asked,
        *_above_ceiling(draft, claimant, found),
        *_kept(draft, claimant, found),
        stacking(head, body),
    ]


def _above_ceiling(draft: Draft, claimant: int, found: Split) -> list[Node]:
    if found.amount <= (most := ceiling(draft.scenario.members[claimant].severity)):
        return []
    said = tr(
        "That is above the ceiling of {amount}. It is split in full.", amount=amount(most, 12)
    )
    return [el("p", said, cls="warn", key="ceiling")]


def _kept(draft: Draft, claimant: int, found: Split) -> list[Node]:
    """Under a retention: how much of the claim the shares split."""
    if not draft.pool.retention:
        return []
    name = draft.scenario.members[claimant].name
    said = tr("The claim does not pass the retention, so {name} pays all of it.", name=name)
    if rest := found.amount - found.kept:
        said = tr(
            "{name} pays the first {kept}. The shares split the other {rest}.",
            name=name,
            kept=_coins(found.kept),
            rest=_coins(rest),
        )
    return [el("p", said, key="kept")]


def _coins(value: Decimal) -> str:
    """An amount with every digit, down to the smallest coin."""
    return local(f"{value:,f}")


def _each(payment: Payment, coin: Decimal) -> str:
    if not payment.extra:
        return _coins(payment.each)
    others = payment.households - payment.extra
    parts = [(others, payment.each), (payment.extra, payment.each + coin)]
    return joined([f"{amount(count)}\u00a0×\u00a0{_coins(each)}" for count, each in parts])
