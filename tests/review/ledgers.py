"""A small pool, and lists of claims for it."""

from datetime import date

from pool_model.claims.claim_list import claims_from_dict
from pool_model.claims.time_observed import day_number
from pool_model.review.ledger import Ledger
from pool_model.review.settlement import settle
from tests.pools.simulated import EXPONENTIAL, member, scenario

START = day_number(date(2023, 1, 1))
ROWS = (
    member(name="Herders", reserve=10, contribution=365),
    member(name="Farmers", count=2, reserve=50, contribution=0),
)


def ledger_of(rows, names=("Herders", "Farmers"), period="year", terms=None, pool=None, **more):
    """Each row is a member, an amount and a day of 2023, from 0."""
    who, amounts, days = zip(*rows, strict=True)
    days = [None if day is None else START + day for day in days]
    data = {"names": names, "member": who, "amount": amounts, "day": days}
    claims = claims_from_dict(data | {"span": [START, START + 365]} | more)
    found = pool or scenario(*ROWS, matrix=[[0.5, 0.25], [0.5, 0.75]], period=period)
    return Ledger(found, claims, terms)


def settled(rows, retention=0, **more):
    ledger = ledger_of(rows, **more)
    rule = ledger.scenario.rules[0].replace(retention=retention)
    pool = ledger.scenario.replace(rules=[rule])
    return settle(Ledger(pool, ledger.claims, ledger.terms), rule)


def covered(currency="", **cover):
    """The usual pool, with this cover for the Herders alone."""
    herders = ROWS[0] | {"severity": EXPONENTIAL | {"mean": 10} | cover}
    return scenario(herders, ROWS[1], currency=currency)
