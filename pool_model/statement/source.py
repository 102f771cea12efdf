"""What a statement must tell of the file that its claims came from."""

from typing import Annotated, Self

from pydantic import Field

from pool_model.claims.decisions import Decision
from pool_model.claims.result import Reading
from pool_model.language.messages import tr
from pool_model.records import Record, Text
from pool_model.reporting import reading_notes
from pool_model.reporting.reconciliation import reconcile
from pool_model.support.limits import MAX_NOTE, MAX_NOTES
from pool_model.tables.read import MAX_ROWS

_Note = Annotated[str, Field(max_length=MAX_NOTE)]
# Rows that are left out for these reasons are nobody's money.
_LAYOUT = ("title", "blank", "header", "total", "zero", "no_claim")


class ClaimsSource(Record):
    """It travels with the claims, also through the browser.

    Attributes:
        lines: Each claim's line in the file, as a user finds it.
        notes: The rows that were left out and might be claims, and the reader's guesses and doubts.
        like_names: Each guess that like names are two members, after those names.
        months: The time observed, if the table tells it otherwise than by dates.
    """

    lines: list[int | Text] = Field(default_factory=list, max_length=2 * MAX_ROWS)
    notes: list[_Note] = Field(default_factory=list, max_length=MAX_NOTES)
    like_names: list[tuple[list[_Note], _Note]] = Field(default_factory=list, max_length=MAX_NOTES)
    months: Annotated[float, Field(gt=0, le=1e4)] | None = None

    @classmethod
    def of(cls, reading: Reading) -> Self:
        """From a reading that has claims."""
        lines, table = reading.claim_lines.tolist(), reading.table
        return cls.model_construct(
            lines=list(map(table.line_name, lines)) if table.sheets else lines,
            notes=[note[:MAX_NOTE] for note in _notes(reading)[:MAX_NOTES]],
            like_names=[
                ([each.subject or "", *each.ways], reading_notes.outcome(each)[:MAX_NOTE])
                for each in _guesses(reading)
                if each.option == "join"
            ][:MAX_NOTES],
            months=reading.months if reading.claims and reading.claims.day is None else None,
        )


def _guesses(reading: Reading) -> list[Decision]:
    decided, _ = reading_notes.worth_saying(reading.decisions)
    return [each for each in decided if each.basis == "guess"]


def _notes(reading: Reading) -> list[str]:
    account = reconcile(reading)
    left_out = [
        f"{entry.detail}, {account.figures(entry)[1]}" if entry.money else entry.detail
        for (reason, _), entry in zip(reading.left_out, account.left_out, strict=True)
        if reason not in _LAYOUT
    ]
    notes = [tr("Not counted as claims: {rows}.", rows=" · ".join(left_out))] if left_out else []
    notes += [reading_notes.outcome(each) for each in _guesses(reading) if each.option != "join"]
    if len(lines := reading.repeats.lines):
        said = reading_notes.some_lines(reading.table, lines)
        notes.append(tr("Counted though they repeat an earlier row: {lines}.", lines=said))
    return [*notes, *reading_notes.reading_warnings(Reading(reading.table, unlike=reading.unlike))]
