"""How a table is read: the record of one decision, and the user's choices, which override any.

The page's controls and questions, the command's notes and errors, and the pool's notes are all
made from these records.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

# As an answer, this says that there is no such column, or that a name is joined to no other.
NONE = "none"
# The option that names the column for each role.
KEYWORDS = {r: r for r in ("member", "amount", "date", "status", "kind", "count", "exposure")}
KEYWORDS["reported"] = "reported"
KEYWORDS |= {
    role: f"{role}_column"
    for role in ("household", "claim", "currency", "month", "version", "joined", "left", "balance")
}
# From this share of the rows or of the money on, a guess is too weighty to make without asking.
LARGE_SHARE = 0.2
Basis = Literal["table", "user", "guess"]


@dataclass(frozen=True)
class Decision:
    """One thing that was decided about a table, or that must be before it can be read.

    Attributes:
        option: The keyword of `pool_model.fit` that overrides it, such as "scale".
        question: What had to be decided.
        ways: Each value that the option may take here, with its meaning in words.
        answer: The way that was taken, or None while the question is open.
        basis: Who settled it: the "table" or the "user". A "guess" is told as a warning.
        evidence: What the table shows, in words.
        subject: The status or the name that it is about, where the option takes several.
        notes: For some of the ways, the sentence that the pool keeps if that way is taken.
        routine: Whether the table was taken at face value, so that nothing need be said.
        rows, money: How many lines of the file it bears on, and the size of their amounts.
    """

    option: str
    question: str
    ways: Mapping[str, str]
    answer: str | None = None
    basis: Basis = "table"
    evidence: str = ""
    subject: str | None = None
    notes: Mapping[str, str] = field(default_factory=dict)
    routine: bool = False
    rows: int = 0
    money: float = 0.0

    @property
    def note(self) -> str:
        """What was done, as the pool keeps it, or ""."""
        return self.notes.get(self.answer or "", "")


@dataclass(frozen=True)
class Choices:
    """The user's say in how a table is read.

    Attributes:
        columns: The index of the column for each role in use, such as "member" or "amount".
        across: The columns that all hold amounts, in a wide table.
        answers: The way that is chosen for each option, such as "negative" for "sign".
        rows: For a status or a description, whether its rows are a "claim" or a "refund", or are
            to "skip".
        keep: The only statuses whose rows count, if given.
        join: For a name, the member that it stands for, or NONE to keep it apart.
        assume: Whether a slight doubt takes the plain reading with a warning, and does not stop.
        any_date_order: Whether dates only tell rows apart, so that their order is not asked.
    """

    columns: dict[str, int]
    across: tuple[int, ...] = ()
    answers: Mapping[str, str | None] = field(default_factory=dict)
    rows: Mapping[str, str] = field(default_factory=dict)
    keep: tuple[str, ...] | None = None
    join: Mapping[str, str] = field(default_factory=dict)
    assume: bool = False
    any_date_order: bool = False
