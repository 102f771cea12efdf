"""Takes typed entries into the scenario. Those that cannot go in stay, each with its reason.

Every entry is tried again after each edit, for one may have waited for another: a lowest claim
above the highest, or two weights that only together make 100%.
"""

from dataclasses import replace
from itertools import takewhile

from pool_model.editing.draft import Draft, path_of
from pool_model.editing.evidence import without_stale_evidence
from pool_model.editing.fields import write_field
from pool_model.editing.shares import settle_shares
from pool_model.language import Message, tr
from pool_model.ruin.finite import checked_horizon
from pool_model.scenario.model import Scenario
from pool_model.scenario.validation import validate
from pool_model.support.clock import check_deadline
from pool_model.support.errors import InputError, Path, Problem

_ROUNDS = 20
# The parameters of claim sizes that an entry in another field can make invalid.
_FIELD_NAMES = {
    "mean": Message("mean"),
    "cv": Message("spread"),
    "shape": Message("shape"),
    "low": Message("lowest"),
    "mode": Message("likeliest"),
    "high": Message("highest"),
    "deductible": Message("deductible"),
    "limit": Message("ceiling"),
    "values": Message("amounts"),
    "probabilities": Message("probabilities"),
    "weights": Message("weights"),
}


def settle(draft: Draft) -> Draft:
    """The draft with every usable entry moved into its scenario."""
    if not draft.entries:
        return replace(draft, reasons={})
    shares = {key: text for key, text in draft.entries.items() if "/matrix/" in key}
    fields = {key: text for key, text in draft.entries.items() if key not in shares}
    reasons: dict[str, InputError] = {}
    if "horizon" in fields:
        draft = _take_horizon(draft, fields.pop("horizon"), reasons)
    if fields:
        typed = replace(draft, scenario=_take_fields(draft.scenario, fields, reasons))
        draft = without_stale_evidence(typed, draft.scenario)
    if shares:
        draft = settle_shares(draft, shares, reasons)
    entries = {key: text for key, text in draft.entries.items() if key in reasons}
    return replace(draft, entries=entries, reasons=reasons)


def _take_horizon(draft: Draft, text: str, reasons: dict[str, InputError]) -> Draft:
    try:
        return replace(draft, horizon=checked_horizon(text) if text.strip() else None)
    except InputError as error:
        reasons["horizon"] = InputError(error.problems[0].cause)
        return draft


def _take_fields(
    scenario: Scenario, entries: dict[str, str], reasons: dict[str, InputError]
) -> Scenario:
    waiting = {key: path_of(key) for key in entries}
    for _ in range(_ROUNDS):
        data = scenario.to_dict()
        for key, path in list(waiting.items()):
            try:
                write_field(data, path, entries[key])
            except InputError as error:
                reasons[key] = error
                del waiting[key]
            except LookupError:
                # Its field is gone, with the family or the shock that had it.
                del waiting[key]
        if not waiting:
            return scenario
        try:
            return validate(data)
        except InputError as error:
            for key, problem in {_entry_at_fault(p, waiting): p for p in error.problems}.items():
                reasons[key] = InputError(_reason(problem, waiting.pop(key)))
    reasons |= dict.fromkeys(waiting, InputError(tr("waits for the other entries to be mended")))
    return scenario


def _entry_at_fault(problem: Problem, waiting: dict[str, Path]) -> str:
    """The entry nearest to a problem: in its field, else in the same column, else the latest."""
    check_deadline()

    def nearness(key: str) -> tuple[int, bool, int]:
        path = waiting[key]
        pairs = zip(path, problem.path, strict=False)
        common = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
        return common * (common > 2), common > 0 and path[-1:] == problem.path[-1:], common

    return max(reversed(waiting), key=nearness)


def _reason(problem: Problem, path: Path) -> Problem:
    """A problem as told at the entry at `path`. It names its field only if that is another."""
    field = next((part for part in reversed(problem.path) if isinstance(part, str)), "")
    if field in {path[-1], "severity", "components"} or (field, path[-1]) == ("mean", "claim_mean"):
        return Problem(problem.cause)
    return Problem(problem.cause, _FIELD_NAMES[field]() if field in _FIELD_NAMES else field)
