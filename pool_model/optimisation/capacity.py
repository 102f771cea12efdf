"""Who cannot carry their part, when no rule is both fair to contributions and within capacity.

This is a transport problem: each claimant's losses must reach payers, no payer takes more than
their fair part, and capacity bounds every route. Whoever the largest flow leaves short is named.
The check is this project's own; capacity is from section 3 of Denuit, Flores-Contró and Robert
(2026).
"""

import numpy as np
from scipy import sparse

from pool_model.language.messages import tr
from pool_model.language.phrases import apart, listed, money, period_word
from pool_model.optimisation.polytope import keep_too_much
from pool_model.optimisation.solvers import LinearProgramme
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.limits import HOLDS


def cannot_be_fair(pool: Pool) -> str:
    """Why the retention leaves no rule that is fair to contributions, or nothing."""
    if not (over := keep_too_much(pool)).any():
        return ""
    kept, part = float(pool.kept_losses[over].sum()), float(pool.fair_payments[over].sum())
    digits = apart(kept, part)
    return tr(
        "With this retention, no rule is fair to contributions. The claims kept by {names} cost "
        "{kept} a {period}, and their fair part of all claims is only {part}. Lower the retention.",
        names=listed(pool.names(over)),
        kept=money(kept, pool.scenario, digits),
        period=period_word(pool.scenario.period),
        part=money(part, pool.scenario, digits),
    )


def cannot_carry(pool: Pool) -> str:
    """Why no admissible rule exists at all, or nothing if one does."""
    due, scenario = np.maximum(pool.fair_shared, 0), pool.scenario
    if scenario.fair_to == "own_claims" or not due.any():
        return ""
    carried = np.minimum(pool.share_caps, 1) @ pool.all_shared
    if not np.any(carried < due * (1 - HOLDS)):
        carried = _largest_flow(pool)
    if not (short := carried < due * (1 - 10 * HOLDS)).any():
        return ""
    part, most = (float((pool.kept_losses + each)[short].sum()) for each in (due, carried))
    digits = apart(part, most)
    return tr(
        "No rule is both fair to contributions and within capacity. {names} cannot carry their "
        "part: it is {part} a {period}, and capacity allows {most}. Lower their contribution, or "
        "keep the rule and go by the risks: capacity matters only to the proof.",
        names=listed(pool.names(short)),
        part=money(part, scenario, digits),
        period=period_word(scenario.period),
        most=money(most, scenario, digits),
    )


def _largest_flow(pool: Pool) -> Floats:
    """What each payer carries when as much as possible is paid."""
    size, due = pool.size, np.maximum(pool.fair_shared, 0)
    each, per_due = sparse.identity(size), np.divide(1, due, out=np.zeros(size), where=due > 0)
    paid = sparse.kron(np.ones((1, size)), each)
    carried = sparse.kron(np.diag(per_due), pool.all_shared[None, :])
    # After the shares come the parts left over: of each claim, and of each payer's fair part.
    equations = sparse.hstack([sparse.vstack([paid, carried]), sparse.identity(2 * size)])
    high = np.append(np.minimum(pool.share_caps, 1) * (due > 0)[:, None], np.ones(2 * size))
    cost = np.append(np.zeros(size**2 + size), due / due.sum())
    flow = LinearProgramme(sparse.csc_array(equations)).minimise(cost, 0 * high, high)
    return due if flow is None else due * (1 - flow[-size:])
