"""The pool's settings on the Design tab: the lines under the members, and the comparison."""

from layouts.components.markup import Node, button, el
from layouts.components.parts import pill, scrolling
from layouts.tabs.design.fields import control, exact, label_of
from pool_model.editing.draft import Draft
from pool_model.language.phrases import amount, period_word, share
from pool_model.reporting.funding import key_figures
from pool_model.reporting.terms import BASELINES

_LOADING = "What members pay in on top of their expected claims (η)"
_UNUSED_LOADING = "Every contribution is typed, so the safety loading changes nothing"
_TARGET = "The risk of ruin that the reserves should bring each member down to"


def settings(draft: Draft) -> list[Node]:
    scenario = draft.scenario
    shares = [
        el(
            "label",
            label_of(draft, key),
            control(draft, key, f"{exact(value, 100)}%", size=4),
            title=f"{tip}: {share(value)}",
            cls="muted" if tip == _UNUSED_LOADING else None,
        )
        for key, value, tip in (
            ("loading", scenario.loading, _UNUSED_LOADING if draft.pool.typed.all() else _LOADING),
            ("target_risk", scenario.target_risk, _TARGET),
        )
    ]
    shock = scenario.common_shock
    shocks = f"{amount(shock.rate)} a {period_word(scenario.period)}" if shock else "off"
    return [
        *shares,
        button(f"Common shocks: {shocks}", cls="link push", data_dialog={"kind": "shock"}),
        button("Title, units", cls="link", data_dialog={"kind": "units"}),
    ]


def _horizon(draft: Draft) -> Node:
    """Ever, or within so many periods."""
    finite = draft.horizon is not None or "horizon" in draft.entries

    def choice(label: str, text: str, chosen: bool) -> Node:
        op = None if chosen else {"op": "type", "key": "horizon", "text": text}
        return pill(label, chosen, data_op=op)

    length = el(
        "label",
        control(draft, "horizon", exact(draft.horizon), size=3, aria_label="Horizon"),
        period_word(draft.scenario.period, draft.horizon or 2),
    )
    choices = [
        choice("ever", "", not finite),
        choice("within" if finite else "within…", "5", finite),
    ]
    return el("div", "Ruin", *choices, length if finite else None, cls="row tight")


def funding(draft: Draft) -> list[Node]:
    """One quiet line: a manager's figures, and the way to costs, collection and subsidies."""
    scenario = draft.scenario
    said = [f"costs {share(scenario.expenses)}"] * bool(scenario.expenses)
    said += [f"collected {share(scenario.collection_rate)}"] * (scenario.collection_rate < 1)
    said += ["subsidised"] * bool(draft.pool.subsidy.any())
    label = ", ".join(said).capitalize() or "Costs, subsidies: none"
    link = button(label, id="costs", cls="link push", data_dialog={"kind": "costs"})
    return [el("span", key_figures(draft.pool), cls="muted"), link]


def notes(draft: Draft) -> list[Node]:
    """The texts that travel with the pool, such as the warnings of the fit that made it."""
    if not (texts := draft.scenario.notes):
        return []
    edit = button("Edit", cls="link", aria_label="Edit the notes", data_dialog={"kind": "notes"})
    head = el("div", el("strong", f"Notes on these figures ({len(texts)})"), edit, cls="row spread")
    items = el("ul", *(el("li", text) for text in texts))
    return [el("div", head, scrolling("Notes on these figures", items), cls="callout warn")]


def comparison(draft: Draft) -> list[Node]:
    """Over what time the risks run and, where there are groups, what "alone" means."""
    choices = [
        pill(
            text,
            chosen := value == draft.scenario.baseline,
            data_op=None if chosen else {"op": "type", "key": "baseline", "text": value},
        )
        for value, text in BASELINES.items()
    ]
    switch = el("div", "“Alone” is", *choices, id="baseline", cls="row tight", key="baseline")
    return [_horizon(draft), *([switch] if draft.scenario.has_groups else [])]
