"""What each channel answers. `types/replies.d.ts` says the same to the scripts, and a test
holds the two together. `channel.serve` adds the channel's name, the serial, or an error."""

from typing import Any, NotRequired, TypedDict

from layouts.components.markup import Node
from pool_model.support.checkpoint import Saved

# The elements to lay over the page, by the id of the panel that holds them.
Panels = dict[str, list[Node]]


class PanelsReply(TypedDict, total=False):
    panels: Panels


class TypingReply(TypedDict):
    over: bool


class RepairPlace(TypedDict):
    """What stands in the Repair button's place, and whether to ask for its consequences."""

    automatic: bool
    nodes: list[Node]


class EditReply(TypedDict):
    """The draft after some edits, with its sheets and panels.

    `applied` counts the operations that were made. The browser sends the rest again.
    """

    draft: dict[str, Any]
    applied: int
    changed: bool
    notices: list[dict[str, Any]]
    held_back: dict[str, Any] | None
    reasons: dict[str, str]
    members: dict[str, Any]
    matrix: dict[str, Any]
    plan: dict[str, Any]
    faults: list[dict[str, Any]]
    repair: RepairPlace | None
    panels: Panels


class ResultsReply(TypedDict):
    """The members' verdicts and charts.

    Once the rule on show is `drawn`, any `more` is for the other rules, or to refine the outlook.
    There is no checkpoint if the request gave way to other users.
    """

    more: bool
    drawn: bool
    checkpoint: NotRequired[Saved]
    panels: Panels


class RepairReply(TypedDict):
    """The preview of a repair. There is a checkpoint only while there is more to do."""

    checkpoint: NotRequired[Saved]
    panels: Panels


class OptimiseReply(TypedDict):
    more: bool
    checkpoint: Saved
    outlooks: Saved
    pair: tuple[int, int] | None
    panels: Panels


class OverTimeReply(TypedDict, total=False):
    """The panels of one view of Over time. `script` plays one history."""

    more: bool
    checkpoint: Saved
    script: dict[str, Any]
    panels: Panels


class OpenReply(TypedDict, total=False):
    """The operation that opens the file, and whether that makes a `fresh` pool.

    With `panels` there is no operation yet: they ask what the table's columns hold.
    """

    op: dict[str, Any]
    fresh: bool
    notice: str
    error: str
    is_other_table: bool
    panels: Panels


class SaveReply(TypedDict, total=False):
    """Either the file, or the checkpoints of the parts `found` and of the one under way."""

    found: list[Saved]
    checkpoint: Saved
    total: int
    progress: float
    name: str
    type: str
    content: str


class LearnReply(TypedDict, total=False):
    missing: str
    places: list[int]
    panels: Panels


class CompareReply(TypedDict):
    """Options side by side, or how far the work is. There is a checkpoint until it is done."""

    checkpoint: NotRequired[Saved]
    panels: Panels


class DataReply(TypedDict, total=False):
    """What the tab's script reads from a reply. It sends most of it back in later requests."""

    panels: dict[str, list[Node | str]]
    # From "open", if the file is a workbook of ours or a table of members, which Open takes.
    is_pool: bool
    # From "open": the pool's title, the packed table, and the first request to "read".
    title: str
    table: dict[str, Any]
    read: dict[str, Any]
    # From "read", once there are claims to fit.
    claims: dict[str, Any]
    fit: dict[str, Any]
    origin: dict[str, Any]
    # From "view" and "use": the step must be asked again, with the claims.
    needs_claims: bool
    # A download's name and text.
    file: dict[str, str]
