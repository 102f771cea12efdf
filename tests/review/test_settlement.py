"""A settlement adds up to the smallest coin, and its transfers clear it."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pool_model.outlooks.figures import find_outlook
from pool_model.review.closing import closing
from pool_model.review.settlement import settle
from pool_model.scenario.pool import Pool
from pool_model.statement import notes, words
from pool_model.statement.source import ClaimsSource
from tests.pools.simulated import member, scenario
from tests.review.ledgers import ROWS, ledger_of, settled

DECIMALS = {"": 2, "KES": 2, "€": 2, "FCFA": 0, "XOF": 0, "Ush": 0, "TND": 3, "cowries": 2}
KINDS = ["matrix", "uniform", "mean_proportional", "contribution_proportional"]


@st.composite
def years(draw):
    """A pool, and claims in whole coins of its currency."""
    size, currency = draw(st.integers(1, 7)), draw(st.sampled_from(sorted(DECIMALS)))
    rule = {"name": "R", "kind": draw(st.sampled_from(KINDS))}
    rule["retention"] = draw(st.sampled_from([0, 0, 1, 37.5, 1000, 1e12]))
    if rule["kind"] == "matrix":
        rng = np.random.default_rng(draw(st.integers(0, 10**6)))
        matrix = rng.random((size, size)) * (rng.random((size, size)) < 0.7)
        # Columns that are whole, rounded as people type them, or anything at all.
        if digits := draw(st.sampled_from([17, 3, 0])):
            matrix = (matrix / np.maximum(matrix.sum(axis=0), 1e-9)).round(digits)
        rule["matrix"] = matrix.tolist()
    rows = [
        member(count=draw(st.integers(1, 90)), claim_rate=draw(st.floats(0.01, 3)))
        for _ in range(size)
    ]
    coins = st.one_of(st.integers(1, 9), st.integers(1, 10**6), st.integers(1, 10**13))
    claims = draw(st.lists(st.tuples(st.integers(0, size - 1), coins), min_size=1, max_size=25))
    return scenario(*rows, rules=[rule], currency=currency, format_version=3), claims


def borne_claim_by_claim(pool, claims):
    """What each row bears, in exact fractions."""
    [rule] = pool.rules
    borne = [Fraction()] * len(pool.members)
    for claimant, amount in claims:
        shares = list(map(Fraction, Pool(pool).matrix(rule)[:, claimant].tolist()))
        whole = sum(shares) if float(sum(shares)) >= 0.995 else 1
        shared = max(amount - Fraction(rule.retention), 0)
        parts = [shared * share / whole for share in shares]
        parts[claimant] += amount - sum(parts)
        borne = list(map(sum, zip(borne, parts, strict=True)))
    return borne


@settings(max_examples=250)
@given(years())
def test_balances_add_up_to_nothing_and_the_transfers_clear_them(year):
    pool, drawn = year
    coin = Fraction(1, 10 ** DECIMALS[pool.currency])
    claims = [(row, coins * coin) for row, coins in drawn]
    names = [each.name for each in pool.members]
    ledger = ledger_of([(row, float(amount), 5) for row, amount in claims], names, pool=pool)
    found = settle(ledger, pool.rules[0])

    assert sum(line.balance for line in found.members) == 0
    assert found.total.share == found.total.claimed == sum(amount for _, amount in claims)
    moved = Counter()
    for payer, payee, amount in found.transfers:
        assert amount > 0
        assert Fraction(amount) % coin == 0
        assert found.members[payer].balance > 0 > found.members[payee].balance
        moved[payer] += amount
        moved[payee] -= amount
    assert len(found.transfers) < len(names)
    # A retention of half a coin leaves half a coin to round in each column.
    slack = coin * (1 + len(names) / Fraction(2) * bool(Fraction(pool.rules[0].retention) % coin))
    for row, exact in enumerate(borne_claim_by_claim(pool, claims)):
        line = found.members[row]
        assert moved[row] == line.balance == line.share - line.claimed
        assert line.claimed == sum(amount for claimant, amount in claims if claimant == row)
        assert abs(Fraction(line.share) - exact) <= slack
        parts = words.shares_grid(found, row).rows
        assert sum(Decimal(cells[-1].replace(",", "")) for cells in parts) == line.share


def test_a_year_worked_by_hand():
    found = settled([(1, 120, 200), (0, 10, 9), (0, 20, 9)], retention=15)
    assert found.members == [
        ("Herders", 2, 30, 25, Decimal("53.75"), Decimal("23.75")),
        ("Farmers", 1, 120, 15, Decimal("96.25"), Decimal("-23.75")),
    ]
    assert found.transfers == [(0, 1, Decimal("23.75"))]


def test_a_total_keeps_the_retention_of_each_of_its_claims():
    found = settled([(0, 100, 9)], retention=15, count=[4])
    assert found.members[0][1:5] == (4, 100, 60, 80)
    assert "list each claim" in " ".join(notes.warnings(found, ClaimsSource()))


@pytest.mark.parametrize(
    ("column", "borne", "said"),
    [
        ([0.3, 0.3], [70, 30], "Herders (60%) come to less than 100%. The 40.00 that they leave"),
        ([0.9, 0.6], [60, 40], "Herders (150%) come to more than 100%, and are scaled down"),
        ([0.499, 0.499], [50, 50], "from Herders are scaled to 100%"),
    ],
)
def test_shares_that_miss_100_percent_are_dealt_with_openly(column, borne, said):
    pool = scenario(*ROWS, matrix=[[column[0], 0], [column[1], 1]])
    found = settled([(0, 100, 9)], pool=pool)
    assert [line.share for line in found.members] == borne
    assert said in " ".join([*notes.warnings(found, ClaimsSource()), *notes.remarks(found)])


def test_amounts_finer_than_the_coin_are_rounded_once_and_with_a_word():
    found = settled([(0, 10.4, 9)] * 10, pool=scenario(*ROWS, currency="XOF"))
    assert found.total.claimed == 104
    assert "rounded to the smallest coin, XOF 1." in " ".join(notes.remarks(found))


def test_closing_balances_worked_by_hand():
    found = closing(settled([(1, 120, 200), (0, 30, 9)]))
    assert (found.left.tolist(), found.short.tolist()) == ([10 + 365 - 45, 0], [0, 105 - 100])
    doubled = closing(settled([(1, 120, 200), (0, 30, 9)]), households=6)
    assert doubled.left.tolist() == [10 + 730 - 45, 0]


def test_closing_balances_follow_the_plan_as_the_outlook_does():
    plan = {"grants": [900], "fixed_costs": [200], "households": [6]}
    plan["stop_loss"] = {"above": 9, "price": 0.1}
    rows = [row | {"claim_rate": 1e-9, "subsidy": 7} for row in ROWS]
    pool = scenario(*rows, plan=plan, expenses=0.1, collection_rate=0.8, format_version=3)
    [year] = find_outlook(pool, 1, histories=100).periods
    found = closing(settled([(0, 1e-6, 9)], pool=pool))
    assert found.left.sum() == pytest.approx(year.median_balance, abs=0.01)


def test_a_levy_and_a_reinsurer_give_back_their_part():
    plan = {"levy": 0.5, "stop_loss": {"above": 2, "price": 0.1}}
    found = closing(settled([(0, 40, 9)], pool=scenario(*ROWS, plan=plan, format_version=3)))
    assert found.left.sum() == pytest.approx(110 + 365 - 40 + 20 + (40 - 6) - 0.3)


def test_one_pot_makes_up_no_money_for_a_row_in_debt():
    rules = [{"name": "Pot", "kind": "contribution_proportional"}]
    found = closing(settled([(0, 400, 9)], pool=scenario(*ROWS, rules=rules, format_version=2)))
    assert (found.left.tolist(), found.short.any()) == ([0, 75], False)
