"""The statement on paper: one HTML file, with no script, that opens offline and prints."""

import datetime
from functools import cache

from babel.dates import format_date
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from pool_model.language.messages import current_language, tr
from pool_model.reporting.terms import UNTITLED
from pool_model.review.expected import Findings
from pool_model.review.settlement import Settlement
from pool_model.statement import notes, words
from pool_model.statement.source import ClaimsSource

# Past so many members, the lines are closer and the transfers stand in two columns.
_ROOMY = 10
# In points: the width of the text on A4, and the largest and smallest type.
_PAPER, _LARGEST, _SMALLEST = 510, 10, 7


def printed(
    settlement: Settlement, findings: Findings, source: ClaimsSource, today: datetime.date
) -> str:
    ledger, language = settlement.ledger, current_language()
    transfers, is_tight = words.transfer_grid(settlement), len(settlement.members) > _ROOMY
    members = words.member_grid(settlement)
    half = -(-len(transfers.rows) // 2) if is_tight else len(transfers.rows)
    columns = filter(None, (transfers.rows[:half], transfers.rows[half:]))
    return _template().render(
        language=language.locale_tag,
        title=ledger.scenario.title or UNTITLED(),
        today=tr("Drawn up on {date}", date=format_date(today, "long", language.locale)),
        signers=[tr("Drawn up by"), tr("Approved by")],
        settlement=settlement,
        ledger=ledger,
        findings=findings,
        members=members,
        points=_type_size(members),
        is_tight=is_tight,
        transfers=[transfers._replace(rows=rows) for rows in columns],
        warnings=notes.warnings(settlement, source),
        remarks=notes.remarks(settlement),
    )


def _type_size(members: words.TextTable) -> float:
    """In points, so that the members' table fits across the page, and up to 30 lines fit down."""
    names, *figures = (
        max(map(len, cells)) for cells in zip(*members.rows, members.total or (), strict=True)
    )
    # In ems, for a wide font: a letter, a bold digit, and the padding of a cell.
    width = 0.58 * min(names, 30) + 0.66 * sum(figures) + 0.7 * len(members.heads)
    lines = len(members.rows)
    down = _LARGEST if lines <= _ROOMY else min(9, 100 / lines + 4)
    return round(max(min(down, _PAPER / width), _SMALLEST), 1)


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("pool_model.statement", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    return environment.get_template("statement.html", globals={"words": words})
