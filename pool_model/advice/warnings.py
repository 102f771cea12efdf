"""What a reader must know before trusting a rule's risks."""

from pool_model.advice import funding, unpaid
from pool_model.arrays import Floats
from pool_model.pool import Pool


def warnings(pool: Pool, matrix: Floats) -> list[str]:
    """Unpaid claims, rounded shares that move the answer, and certain ruin with its remedy."""
    return [*unpaid.warnings(pool, matrix), *funding.certain_ruin(pool, matrix)]
