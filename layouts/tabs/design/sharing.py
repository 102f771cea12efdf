"""The line above the matrix: members share all of each claim, or the part above an amount."""

from layouts.components.markup import Node, el
from layouts.tabs.design.fields import control, label_of
from pool_model.editing.draft import Draft
from pool_model.editing.retention import retention_key
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount
from pool_model.reporting.retention import shared_figures

_CHOICES = {"all": Message("all of each claim"), "above": Message("the part above")}
_TIP = Message(
    "Each member can keep its claims up to an amount, called the retention. The shares below then "
    "split only the part above it."
)


def sharing(draft: Draft) -> list[Node]:
    pool, key = draft.pool, retention_key(draft.rule)
    has_amount = bool(pool.retention) or key in draft.entries
    menu = el(
        "select",
        *(el("option", text(), value=value) for value, text in _CHOICES.items()),
        value="above" if has_amount else "all",
        data_key="sharing",
        data_verb="sharing",
    )
    # Translators: a menu follows, with "all of each claim" and "the part above".
    choice = el("label", tr("Members share"), menu, title=_TIP(), key="choice")
    if not has_amount:
        return [choice]
    box = control(draft, key, amount(pool.retention, 12), aria_label=label_of(draft, key))
    figures = None if key in draft.entries else shared_figures(pool)
    return [
        choice,
        el("label", box, draft.scenario.currency, key=key),
        el("small", figures, role="status", key="figures"),
    ]
