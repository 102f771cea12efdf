"""The review's second step: the statement, and the claims behind any line of it."""

from layouts.components.markup import Node, button, el
from layouts.tabs.over_time.review import controls
from pool_model.language.messages import tr
from pool_model.review.settlement import Settlement
from pool_model.statement import words
from pool_model.statement.source import ClaimsSource

_MOST_TRACED = 200


def _trace(settlement: Settlement, source: ClaimsSource, member: int) -> Node:
    name = settlement.members[member].name
    own = words.claims_grid(settlement, source, member, _MOST_TRACED)
    grids = {
        tr("What {member} paid out", member=name): own,
        tr("What {member} bears", member=name): words.shares_grid(settlement, member),
    }
    halves = (el("div", el("h3", label), controls.figures(label, g)) for label, g in grids.items())
    return el("div", *halves, id="review-trace", key="trace", data_member=name)


def view(
    settlement: Settlement, source: ClaimsSource, traced: str | None, cautions: list[Node]
) -> list[Node]:
    """`traced` names the member whose claims are on show."""
    names = [line.name for line in settlement.members]
    openers = [
        button(
            el("bdi", name),
            cls="link",
            aria_expanded=str(name == traced).lower(),
            data_time={"traced": None if name == traced else name},
        )
        for name in names
    ]
    files = (
        button(tr("Print the statement"), cls="primary", data_statement="page"),
        button(tr("Save as a workbook"), data_statement="workbook"),
    )
    tables = [controls.figures(words.BORNE(), words.member_grid(settlement), openers)]
    if settlement.transfers:
        tables.append(controls.figures(tr("Transfers"), words.transfer_grid(settlement), words=1))
    return [
        el("div", el("h2", words.headline(settlement)), *files, cls="card-head"),
        el("p", words.basis(settlement)),
        *cautions,
        el("div", *tables, cls="review-statement", key="statement"),
        controls.remarks(settlement, tr("Press a name to see the claims behind its line.")),
        *([_trace(settlement, source, names.index(traced))] if traced in names else []),
    ]
