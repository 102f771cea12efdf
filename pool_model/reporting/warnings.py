"""What a reader must know before trusting a rule's risks. None of it needs a ruin curve."""

import numpy as np

from pool_model.evaluation import unpaid
from pool_model.evaluation.conditions import full_allocation, total_fairness
from pool_model.language import Message, tr
from pool_model.language.phrases import listed, share
from pool_model.reporting.funding import certain_ruin
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats

_UNPAID = Message("Claims from {names} are not fully paid, so the pool looks safer than it is.")
_NEARLY_FAIR = Message(
    "The shares of {names} are only nearly fair. The safety margin is so thin that this moves a "
    "reserve needed by about {part}. Repair gives the exact shares."
)


def warnings(pool: Pool, matrix: Floats) -> list[str]:
    """Unpaid claims, rounded shares that move the answer, and certain ruin with its remedy."""
    return [*unpaid_claims(pool, matrix), *certain_ruin(pool, matrix)]


def unpaid_claims(pool: Pool, matrix: Floats) -> list[str]:
    """A warning of unpaid claims, and one of each kind of rounding that moves the answer."""
    paid, found = full_allocation(matrix), []
    # Claims that never pass the retention are paid in full, whatever their shares.
    is_split = (pool.all_shared > 0) | (pool.retention == 0)
    if (short := paid.violated & (paid.actual < 1) & is_split).any():
        found.append(_UNPAID(names=listed(pool.names(short))))
    rounded = unpaid.rounded_columns(matrix)
    if error := unpaid.rounding_error(pool, matrix):
        total = share(float(paid.actual[np.where(rounded, paid.gap, 0).argmax()]))
        lead = tr("Rounded shares add up to {total} of a claim.", total=total)
        remedy = tr("Use exact shares, such as 1/3 for 33.3%.")
        found.append(f"{lead} {_effect(error)} {remedy}")
    fair = total_fairness(pool, unpaid.completed(matrix, rounded))
    errors = np.abs(unpaid.reserve_errors(pool, fair.required, fair.actual)) * ~fair.violated
    if (moved := errors > unpaid.NOTICEABLE).any():
        part = share(min(float(errors.max()), 1), 1)
        found.append(_NEARLY_FAIR(names=listed(pool.names(moved)), part=part))
    return found


def _effect(error: float) -> str:
    if error >= 1:
        return tr("The safety margin is so thin that this hides certain ruin.")
    part = share(abs(error), 1)
    if error > 0:
        return tr(
            "With so thin a margin, reserves needed come out about {part} too low.", part=part
        )
    return tr("With so thin a margin, reserves needed come out about {part} too high.", part=part)
