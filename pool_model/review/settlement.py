"""Who owes whom, once each member has paid out its own households' claims.

Row i bears Kᵢ + Σⱼ Aᵢⱼ Sⱼ, where K is what rows keep of their claims and S what they share. Its
balance is that less what it paid out, so above zero it owes. Everything is counted in whole coins:
each row bears its part rounded down, and the coins left go to the largest remainders, as in
`split.py`. So the balances add up to nothing, and each is within a coin or so of exact.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from typing import NamedTuple

import numpy as np
from babel.numbers import get_currency_precision

from pool_model.language.units import currency_codes
from pool_model.review.ledger import Ledger
from pool_model.review.split import in_whole_coins
from pool_model.scenario.model import Rule
from pool_model.scenario.pool import Pool
from pool_model.scenario.sharing import kept_and_shared
from pool_model.support.arrays import Floats
from pool_model.support.limits import NEARLY

# Far more digits than any sum of money has, so that no coin is lost to the arithmetic.
EXACT = Context(prec=80)


class SettledMember(NamedTuple):
    """One member's line of the statement, for the whole row.

    Attributes:
        claims, claimed: The number of its own claims, and what it paid out on them.
        kept: The part of that below the retention, which it bears alone.
        share: All that it bears: what it keeps, and its part of what is shared.
        balance: `share` less `claimed`. Above zero it owes.
    """

    name: str
    claims: int
    claimed: Decimal
    kept: Decimal
    share: Decimal
    balance: Decimal


class Transfer(NamedTuple):
    """A payment from one member row to another."""

    payer: int
    payee: int
    amount: Decimal


@dataclass(frozen=True)
class Settlement:
    """The claims of a ledger under one rule.

    Attributes:
        decimals: Those of the smallest coin.
        totals: What each column of the rule's matrix adds up to.
        shares: The matrix as it was applied, in which every column adds up to 1.
        kept: The part of each claim that is below the retention.
    """

    ledger: Ledger
    rule: Rule
    decimals: int
    totals: Floats
    shares: Floats
    kept: Floats
    members: list[SettledMember]
    transfers: list[Transfer]

    @property
    def total(self) -> SettledMember:
        """The sums of the members' lines."""
        _, claims, *sums = zip(*self.members, strict=True)
        with localcontext(EXACT):
            return SettledMember("", sum(claims), *(sum(each, Decimal()) for each in sums))


def coin_decimals(currency: str) -> int:
    """The decimals of a currency's smallest unit: 0 for FCFA, 3 for TND, and 2 if it is unknown."""
    return max(map(get_currency_precision, currency_codes(currency)))


def whole_shares(matrix: Floats) -> Floats:
    """The matrix with columns that add up to 1.

    What the shares leave unpaid stays with the claimant, since nobody else agreed to bear it.
    Shares that are only rounded, or that come to too much, are scaled in proportion.
    """
    totals = matrix.sum(axis=0)
    filled = matrix + np.diag(np.where(totals < 1 - NEARLY, 1 - totals, 0))
    return np.asarray(filled / filled.sum(axis=0))


def settle(ledger: Ledger, rule: Rule) -> Settlement:
    """Each member's line, and the transfers that clear the balances."""
    matrix, decimals = Pool(ledger.scenario).matrix(rule), coin_decimals(ledger.currency)
    # The claims in a sum are taken to be equal.
    each = ledger.count
    shared = kept_and_shared(ledger.amount / each, rule.retention)[1] * each
    shared = np.minimum(shared, ledger.amount) if rule.retention else ledger.amount
    shares = whole_shares(matrix)
    with localcontext(EXACT):
        claimed, pooled = (
            [round(Decimal(repr(total)).scaleb(decimals)) for total in ledger.by_member(amounts)]
            for amounts in (ledger.amount, shared)
        )
        members, balances = [], []
        rows = zip(ledger.by_member(ledger.count), claimed, pooled, strict=True)
        parts = zip(ledger.scenario.members, _apportion(shares, pooled), strict=True)
        for (count, paid, given), (member, taken) in zip(rows, parts, strict=True):
            balances.append(taken - given)
            coins = paid, paid - given, paid - given + taken, taken - given
            amounts = (Decimal(number).scaleb(-decimals) for number in coins)
            members.append(SettledMember(member.name, int(count), *amounts))
        transfers = [
            Transfer(payer, payee, Decimal(number).scaleb(-decimals))
            for payer, payee, number in _clear(balances)
        ]
    kept = ledger.amount - shared
    return Settlement(ledger, rule, decimals, matrix.sum(axis=0), shares, kept, members, transfers)


def _apportion(shares: Floats, coins: Sequence[int]) -> list[int]:
    """Each row's part of the coins that the columns share, adding up to all of them."""
    owed = [Decimal()] * len(coins)
    for column, number in zip(shares.T.tolist(), coins, strict=True):
        parts = list(map(Decimal, column))
        unit = number / sum(parts, Decimal())
        owed = [so_far + part * unit for so_far, part in zip(owed, parts, strict=True)]
    return in_whole_coins(owed, sum(coins))


def _clear(balances: Sequence[int]) -> list[tuple[int, int, int]]:
    """Payments from those who owe to those who are owed, by payer.

    The largest debt pays the largest credit. Each payment clears one of the two and the last
    clears both, so there are fewer payments than members. Nobody both pays and receives.
    """
    debts = [(-coins, row) for row, coins in enumerate(balances) if coins > 0]
    dues = [(coins, row) for row, coins in enumerate(balances) if coins < 0]
    heapq.heapify(debts)
    heapq.heapify(dues)
    payments = []
    while debts:
        (debt, payer), (due, payee) = heapq.heappop(debts), heapq.heappop(dues)
        paid = min(-debt, -due)
        payments.append((payer, payee, paid))
        if debt + paid:
            heapq.heappush(debts, (debt + paid, payer))
        if due + paid:
            heapq.heappush(dues, (due + paid, payee))
    return sorted(payments)
