"""The roles of the columns as decisions: those that were found, named, guessed or left open."""

from collections.abc import Collection, Iterator

from pool_model.claims.column_roles import Layout
from pool_model.claims.decisions import KEYWORDS, NONE, Basis, Decision
from pool_model.claims.table import ClaimsTable
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import quote

# For each role, what must be decided, and what it means to have no such column.
ROLES = {
    "amount": (Message("Which column holds what the scheme paid?"), Message("Several columns")),
    "member": (Message("Which column names the members?"), Message("One member for all")),
    "date": (Message("Which column tells when a claim arose?"), Message("No dates")),
    "month": (Message("Which column has the month or quarter of each year?"), Message("Not given")),
    "status": (Message("Which column tells paid claims from other rows?"), Message("No filter")),
    "kind": (Message("Which column tells paid claims from other rows?"), Message("No filter")),
    "count": (
        Message("Does a column give the number of claims in each row?"),
        Message("One in each row"),
    ),
    "exposure": (
        Message("Does a column give the time of cover, with or without a claim?"),
        Message("Not given"),
    ),
    "household": (
        Message("Does a column list all households, also those with no claim?"),
        Message("Not counted"),
    ),
    "claim": (
        Message("Are lines with the same number in a column parts of one claim?"),
        Message("Not joined"),
    ),
    "version": (Message("Which column sets a claim’s versions apart?"), Message("Not given")),
    "joined": (Message("Does a column tell when each member joined?"), Message("Not given")),
    "left": (Message("Does a column tell when members left?"), Message("Not given")),
    "reported": (Message("Which column tells when a claim came in?"), Message("Not given")),
    "balance": (Message("Which column has a statement’s balance?"), Message("Not given")),
    "currency": (Message("Which column has the currency?"), Message("Not given")),
}
_EVIDENCE = {
    "exposure": Message("Claim rates would then rest on that time."),
    "household": Message("Each has one row, and many rows have no amount."),
    "joined": Message("It has one date for each member, before their claims."),
    "left": Message("It has one date for each member, after their claims."),
}
_RANGES = Message(
    "{column} holds bands of claim sizes, and no column has what was paid. Add a column with the "
    "total paid in each band, or use the list of single claims."
)


def column_decisions(
    table: ClaimsTable, layout: Layout, named: Collection[str] = ()
) -> Iterator[Decision]:
    """A decision for each role that has a column or is in doubt. The user `named` some roles."""
    for role, (question, none) in ROLES.items():
        if role == "amount" and role in layout.doubts and layout.ranges is not None:
            cause = _RANGES(column=quote(table.labels[layout.ranges]))
            yield Decision(KEYWORDS[role], question(), {}, evidence=cause, rows=len(table.lines))
            # Until there are amounts, the other roles do not matter.
            return
        if role in layout.doubts:
            labels = [table.labels[index] for index in layout.doubts[role]] or table.labels
            answer, evidence = None, _EVIDENCE[role]() if role in _EVIDENCE else ""
        elif role in layout.columns:
            labels = [answer := table.labels[layout.columns[role]]]
            evidence = "" if role in named else tr("Found from its heading and its values.")
        else:
            continue
        ways = {label: label for label in labels} | ({} if role == "amount" else {NONE: none()})
        basis: Basis = "user" if role in named else "table"
        yield Decision(
            KEYWORDS[role],
            question(),
            ways,
            answer,
            basis,
            evidence,
            routine=True,
            rows=len(table.lines),
        )
