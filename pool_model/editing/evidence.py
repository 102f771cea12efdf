"""A rate or mean claim that is typed over no longer rests on the claims that were fitted."""

import math
from dataclasses import replace

from pool_model.editing.draft import Draft
from pool_model.language import tr
from pool_model.language.phrases import listed, share
from pool_model.scenario.defaults import GUESS_ERROR
from pool_model.scenario.model import Member, Scenario
from pool_model.scenario.validation import validate


def without_stale_evidence(draft: Draft, before: Scenario) -> Draft:
    """Each row whose rate or mean differs from `before` becomes a guess, and the user is told."""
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
