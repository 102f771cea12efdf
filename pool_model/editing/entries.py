"""Takes typed entries into the scenario. Those that cannot go in stay, each with its reason.

Every entry is tried again after each edit, for one may have waited for another: a lowest claim
above the highest, or two weights that only together make 100%.
"""

import math
from dataclasses import replace
from itertools import takewhile

from pool_model.editing.draft import TOTAL_RESERVE, Draft, path_of
from pool_model.editing.fields import write_field
from pool_model.editing.filled import without_given
from pool_model.editing.period import unconverted_notice, why_period_waits
from pool_model.editing.plan import half_a_quote
from pool_model.editing.retention import with_true_names
from pool_model.editing.shares import take_shares
from pool_model.editing.total_reserve import take_totals, with_total_told
from pool_model.language import Message, tr
from pool_model.language.phrases import listed, share
from pool_model.scenario.defaults import GUESS_ERROR
from pool_model.scenario.model import Member, Scenario
from pool_model.scenario.pool import Pool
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


def take_entries(draft: Draft) -> Draft:
    """The draft with every usable entry moved into its scenario."""
    if not draft.entries:
        return replace(draft, reasons={})
    shares = {key: text for key, text in draft.entries.items() if "/matrix/" in key}
    totals = {key: text for key, text in draft.entries.items() if key.endswith(TOTAL_RESERVE)}
    fields = {k: text for k, text in draft.entries.items() if k not in shares and k not in totals}
    reasons: dict[str, InputError] = {}
    if "period" in fields and (waiting := why_period_waits(draft, fields["period"])):
        reasons["period"] = waiting
        del fields["period"]
    if fields:
        before = draft.scenario
        draft = replace(draft, scenario=_take_fields(draft.pool, before, fields, reasons))
        draft = without_given(draft, before, fields.keys() - reasons.keys())
        draft = with_true_names(_without_stale_evidence(draft, before), before)
        if notice := unconverted_notice(before.period, draft.scenario.period):
            draft = draft.noticed(notice)
        draft = with_total_told(draft, before, has_total=bool(totals))
    if totals:
        draft = take_totals(draft, totals, reasons)
    if shares:
        draft = take_shares(draft, shares, reasons)
    entries = {key: text for key, text in draft.entries.items() if key in reasons}
    return replace(draft, entries=entries, reasons=reasons)


def _take_fields(
    pool: Pool, scenario: Scenario, entries: dict[str, str], reasons: dict[str, InputError]
) -> Scenario:
    waiting = {key: path_of(key) for key in entries}
    for _ in range(_ROUNDS):
        data = scenario.to_dict()
        for key, path in list(waiting.items()):
            try:
                write_field(data, pool, path, entries[key])
            except InputError as error:
                reasons[key] = error
                del waiting[key]
            except LookupError:
                # Its field is gone, with the family or the shock that had it.
                del waiting[key]
        if not waiting:
            return scenario
        if reason := half_a_quote(data):
            for key in [key for key, path in waiting.items() if "stop_loss" in path]:
                reasons[key] = reason
                del waiting[key]
            continue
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


def _without_stale_evidence(draft: Draft, before: Scenario) -> Draft:
    """A rate or mean that was typed over no longer rests on past claims: it becomes a guess."""
    pairs = enumerate(zip(before.members, draft.scenario.members, strict=True))
    rows = [row for row, (old, new) in pairs if _is_typed_over(old, new)]
    if not rows:
        return draft
    data = draft.scenario.to_dict()
    for row in rows:
        del data["members"][row]["claims_seen"]
    if not any("claims_seen" in member for member in data["members"]):
        data.pop("periods_seen", None)
    # Left at 0, a guess would count as surer than the records that it replaced.
    data.setdefault("guess_error", GUESS_ERROR)
    notice = tr(
        "The figures for {names} no longer come from past claims, so they count as a guess that "
        "may be {error} off.",
        names=listed([data["members"][row]["name"] for row in rows]),
        error=share(data["guess_error"]),
    )
    return replace(draft, scenario=validate(data)).noticed(notice)


def _is_typed_over(old: Member, new: Member) -> bool:
    """A new ceiling, family or number of households leaves the evidence as good as it was."""
    if new.claims_seen is None or new.claims_seen != old.claims_seen:
        return False
    same_mean = old.severity == new.severity or math.isclose(
        old.severity.loss_mean, new.severity.loss_mean, rel_tol=1e-6
    )
    return not (same_mean and math.isclose(old.claim_rate, new.claim_rate, rel_tol=1e-6))
