"""The statement as plain text, for the command line and for a result that shows itself."""

import textwrap

from pool_model.reporting.terminal import printable
from pool_model.reporting.terms import UNTITLED
from pool_model.review.expected import Findings
from pool_model.review.settlement import Settlement
from pool_model.statement import notes, words
from pool_model.statement.source import ClaimsSource

_WIDTH = 100


def as_text(settlement: Settlement, findings: Findings, source: ClaimsSource) -> str:
    """The warnings come last, where a terminal leaves them in sight."""
    ledger = settlement.ledger
    blocks = [
        [f"{ledger.scenario.title or UNTITLED()}: {words.period(ledger)}"],
        _paragraphs(words.happened(findings, ledger), words.explained(findings, ledger)),
        _columns(words.experience_grid(findings, ledger)),
        _paragraphs(words.basis(settlement)),
        _columns(words.member_grid(settlement)),
        _paragraphs(words.headline(settlement)),
        _columns(words.transfer_grid(settlement), 2) if settlement.transfers else [],
        _paragraphs(*notes.remarks(settlement)),
        _paragraphs(*(f"! {text}" for text in notes.warnings(settlement, source))),
    ]
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)


def _paragraphs(*texts: str) -> list[str]:
    return [line for text in texts for line in textwrap.wrap(text, _WIDTH)]


def _columns(grid: words.TextTable, names: int = 1) -> list[str]:
    """The first columns hold `names`, and the rest figures."""
    rows = [grid.heads, *grid.rows, *filter(None, [grid.total])]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]

    def line(cells: list[str]) -> list[str]:
        right = map(str.rjust, cells[names:], widths[names:])
        return ["", *map(str.ljust, cells[:names], widths), *right]

    return ["  ".join(line(cells)).rstrip() for cells in rows]
