"""One claim, split into amounts that add up exactly.

Of a claim of n coins, a member with the share a pays ⌊a·n⌋, and the coins left go one each to the
largest remainders. That is Hamilton's method: see Balinski and Young (1982), "Fair Representation".
Under a retention, that is done with the coins above it, and the claimant's row pays the others.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from pool_model.language.messages import tr
from pool_model.language.phrases import local
from pool_model.scenario.pool import Pool
from pool_model.scenario.sharing import kept_and_shared
from pool_model.support.arrays import Floats
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import HOLDS, MAX_AMOUNT

_MAX_DECIMALS = 8


@dataclass(frozen=True)
class Payment:
    """What one member pays. Each household pays `each`, and `extra` of them one coin more.

    `share` is their share of what is shared. The claimant's `total` includes what they keep.
    """

    name: str
    share: float
    total: Decimal
    households: int
    each: Decimal
    extra: int


@dataclass(frozen=True)
class Split:
    """Who pays what of one claim.

    Attributes:
        amount: The claim. The payments and `unpaid` add up to it.
        coin: The smallest unit paid, such as 0.01.
        payments: One for each member.
        unpaid: What the shares leave uncovered. It is negative if they pay too much.
        kept: What the claimant's row pays by itself, up to the rule's retention.
    """

    amount: Decimal
    coin: Decimal
    payments: tuple[Payment, ...]
    unpaid: Decimal
    kept: Decimal = Decimal(0)


def in_whole_coins(owed: Sequence[Fraction] | Sequence[Decimal], coins: int) -> list[int]:
    """Each amount rounded down. What is left of the `coins` goes to the largest remainders."""
    paid = [math.floor(part) for part in owed]
    by_remainder = sorted(range(len(owed)), key=lambda row: paid[row] - owed[row])
    for row in by_remainder[: coins - sum(paid)]:
        paid[row] += 1
    return paid


def split_claim(
    pool: Pool, matrix: Floats, claimant: int, amount: float, decimals: int = 2
) -> Split:
    """Who pays what of one claim, to so many decimals, or to more if the amount has more.

    Everyone's part is rounded down, and the coins left go to the largest remainders. Shares that
    do not total 100% are taken as they stand: the difference shows as `unpaid`.
    """
    if claimant not in range(pool.size):
        raise InputError(tr("Choose the member who makes the claim."))
    if not (smallest := 10.0**-_MAX_DECIMALS) <= amount <= MAX_AMOUNT:
        least = local(f"{smallest:.{_MAX_DECIMALS}f}")
        cause = tr("must be from {least} to {most}", least=least, most=int(MAX_AMOUNT))
        raise InputError(Problem(cause, tr("The amount of the claim")))
    typed = Decimal(repr(float(amount))).normalize()
    places = min(max(decimals, -int(typed.as_tuple().exponent), 0), _MAX_DECIMALS)
    coin, coins = Decimal(1).scaleb(-places), round(typed.scaleb(places))

    shares = [Fraction(repr(share)) for share in matrix[:, claimant].tolist()]
    covered = sum(shares, Fraction())
    whole = covered if abs(float(covered) - 1) <= HOLDS else 1
    own, _ = kept_and_shared(float(amount), pool.retention)
    kept = round(Decimal(repr(float(own))).scaleb(places))
    owed = [(coins - kept) * share / whole for share in shares]
    paid = in_whole_coins(owed, round(sum(owed)))
    paid[claimant] += kept

    payments = []
    for row, share, total in zip(pool.scenario.members, shares, paid, strict=True):
        each, extra = divmod(total, row.count)
        payments.append(
            Payment(row.name, float(share), total * coin, row.count, each * coin, extra)
        )
    return Split(coins * coin, coin, tuple(payments), (coins - sum(paid)) * coin, kept * coin)
