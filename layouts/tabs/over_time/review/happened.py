"""The review's first step: actual against expected, and each balance through the period."""

from layouts.components.markup import Node, el
from layouts.tabs.over_time.review import controls, replay
from pool_model.language.messages import tr
from pool_model.review.expected import Findings
from pool_model.review.replay import Replay
from pool_model.review.settlement import Settlement
from pool_model.statement import words


def view(
    settlement: Settlement, findings: Findings, replayed: Replay | None, cautions: list[Node]
) -> list[Node]:
    ledger = settlement.ledger
    grid = words.experience_grid(findings, ledger)
    is_unusual = findings.fund.is_unusual or any(own.is_unusual for own in findings.members)
    # In a long table, those who need a look come first.
    usual = [not own.is_unusual for own in findings.members]
    rows = [row for _, row in sorted(zip(usual, grid.rows, strict=False), key=lambda pair: pair[0])]
    mend = controls.link(tr("See what next year needs →"), step="next") if is_unusual else None
    method = tr(
        "If the pool’s figures are right, about one review in twenty finds the fund unusual, and "
        "one in twenty finds some member so. A usual year does not prove them right."
    )
    if ledger.was_learnt:
        method = tr("The pool’s figures rest on claims of this period, so it is no test of them.")
    names = [
        el("bdi", row[0], cls="unusual" if at < usual.count(False) else None)
        for at, row in enumerate(rows)
    ]
    table = controls.figures(tr("Actual against expected"), grid._replace(rows=rows), names)
    return [
        el("h2", words.happened(findings, ledger)),
        el("p", words.explained(findings, ledger), " ", mend, cls="warn" if is_unusual else None),
        *cautions,
        el("div", table, cls="review-experience", key="experience"),
        controls.remarks(settlement, method),
        *(replay.view(ledger, replayed) if replayed else []),
    ]
