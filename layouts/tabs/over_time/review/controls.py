"""The review's period and steps, and what it points out about the claims, each with its remedy."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from layouts.components.markup import Child, Node, button, el, sentences
from layouts.components.parts import pill, scrolling, stacking, table, table_row
from layouts.tabs.over_time.parts import pills
from pool_model.claims.time_observed import from_day_number
from pool_model.language.messages import Message, tr
from pool_model.review.period import Span, calendar_year
from pool_model.review.settlement import Settlement
from pool_model.scenario.model import Scenario
from pool_model.statement import notes
from pool_model.statement.source import ClaimsSource
from pool_model.statement.words import TextTable

Step = Literal["happened", "settle", "next"]
_STEPS: dict[Step, Message] = {
    "happened": Message("What happened"),
    "settle": Message("Who owes whom"),
    "next": Message("Next year"),
}
_MOST_YEARS = 4
# Each gets a list of all the members, so the next ones are asked once these are answered.
_MOST_NAMES = 12


def _days(span: Span) -> dict[str, str]:
    first, last = (from_day_number(day).isoformat() for day in (span[0], span[1] - 1))
    return {"first": first, "last": last}


def tools(step: Step, years: Sequence[int], whole: Span | None, span: Span | None) -> list[Node]:
    """The steps, and the `span` under review within the `whole` list, which has these `years`."""
    steps = (pill(label(), key == step, data_review={"step": key}) for key, label in _STEPS.items())
    shown = [el("div", *steps, id="review-steps", role="group", aria_label=tr("Review a year"))]
    if not (whole and span):
        return shown
    spans = {str(year): calendar_year(year) for year in years[-_MOST_YEARS:]}
    if whole not in spans.values():
        spans[tr("Whole list")] = whole
    choices = [pill(name, own == span, data_review=_days(own)) for name, own in spans.items()]
    limits = {"type": "date", "min": "1900-01-01", "max": "2199-12-31", "required": True}
    fields = [
        el("label", label, el("input", value=_days(span)[key], data_review_day=key, **limits))
        for key, label in {"first": tr("First day"), "last": tr("Last day")}.items()
    ]
    return [*shown, pills(tr("Period"), *(choices if len(choices) > 1 else []), *fields)]


def link(label: str, **choice: Any) -> Node:
    """A button that changes one choice of the review."""
    return button(label, cls="link", data_review=choice)


def matching(scenario: Scenario, unknown: Sequence[str], chosen: Mapping[str, str]) -> list[Node]:
    """A choice of member for each name that is no member's, or that was given to one."""

    def choice(name: str) -> Node:
        options = (el("option", member.name, value=member.name) for member in scenario.members)
        nobody = el("option", tr("No member"), value="")
        select = el("select", nobody, *options, value=chosen.get(name, ""), data_review_name=name)
        return el("label", el("bdi", name), "→", select, key=name)

    still_open = [name for name in unknown if name not in chosen][:_MOST_NAMES]
    if not (names := sorted({*chosen, *still_open})):
        return []
    asked = tr("Whose claims are these?")
    group = {"role": "group", "aria_label": asked, "key": "matching"}
    return [el("div", asked, *map(choice, names), cls="row", **group)]


def pointed_out(settlement: Settlement, source: ClaimsSource) -> list[Node]:
    """The statement's warnings, and the choices that answer them."""
    ledger, terms = settlement.ledger, settlement.ledger.terms
    said: list[Child] = [el("p", text) for text in notes.warnings(settlement, source)]
    if ledger.cover.cut.any():
        label = tr("Count them in full") if terms.capped else tr("Only the ceiling was paid")
        said.append(el("p", link(label, capped=not terms.capped), key="ceiling"))
    is_warned = bool(said)
    said += matching(ledger.scenario, ledger.unknown, terms.members)
    return (
        [el("div", *said, cls="callout warn" if is_warned else None, key="warnings")]
        if said
        else []
    )


def remarks(settlement: Settlement, *more: str) -> Node:
    terms, switch = settlement.ledger.terms, None
    if notes.deductibles(settlement.ledger):
        label = (
            tr("They were subtracted already") if terms.are_losses else tr("Subtract deductibles")
        )
        switch = link(label, losses=not terms.are_losses)
    return el("small", sentences(*more, *notes.remarks(settlement)), " ", switch, key="remarks")


def figures(label: str, grid: TextTable, names: Sequence[Child] = (), words: int = 0) -> Node:
    """A table of figures. `names` replace its rows' own, and the next columns may hold `words`."""

    def row(name: Child, cells: list[str]) -> Node:
        tag, attributes, head, *rest = table_row(name, cells[1:], "number")
        text = (el("td", el("bdi", cell)) for cell in cells[1 : 1 + words])
        return [tag, attributes, head, *text, *rest[words:]]

    heads = [
        el("th", head, scope="col", cls="number" if place > words else None)
        for place, head in enumerate(grid.heads)
    ]
    rows = list(map(row, names or [el("bdi", cells[0]) for cells in grid.rows], grid.rows))
    if grid.total:
        rows.append(el("tr", *row(grid.total[0], grid.total)[2:], cls="total"))
    build = stacking if len(heads) > 4 else table
    return scrolling(label, build(heads, rows), key=label)
