"""Which claims count in a review, for how much, and over what time."""

from datetime import date

import numpy as np
import pytest

from pool_model import InputError
from pool_model.claims.time_observed import day_number
from pool_model.review.ledger import Terms, member_rows
from pool_model.review.period import latest_year
from tests.pools.simulated import EXPONENTIAL, member, scenario
from tests.review.ledgers import ROWS, START, covered, ledger_of


def span(first, end):
    return tuple(day_number(date.fromisoformat(day)) for day in (first, end))


def test_every_claim_is_counted_or_accounted_for():
    rows = [(0, 1, 3), (1, 2, 4), (1, 4, None), (2, 8, 5), (2, 16, 300), (0, 32, 300)]
    names = ("Potters", " farmers", "HERDERS")
    whole = ledger_of(rows, names)
    assert whole.by_member(whole.amount) == [24, 6]
    assert (whole.total(whole.strangers), whole.total(whole.undated)) == ((2, 33), (1, 4))
    assert whole.unknown == ["Potters"]

    # A claim with no date must not be settled once in each part of a list.
    part = ledger_of(rows, names, terms=Terms(last=START + 5))
    assert part.by_member(part.amount) == [8, 2]
    aside = [part.total(each) for each in (part.strangers, part.unplaced, part.outside)]
    assert aside == [(1, 1), (1, 4), (2, 48)]

    given = ledger_of(rows, names, terms=Terms(members={"Potters": "Farmers"}))
    assert (given.by_member(given.amount), given.unknown) == ([24, 39], [])


def test_a_spelling_that_fits_two_members_is_given_to_neither():
    pool = scenario(*(member(name=name) for name in ("Thiès", "Lane", "LANE")))
    assert member_rows(pool, ["thies", "LANE", "lane"], {}).tolist() == [0, 2, -1]


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"names": ("Potters",)}, "the file has “Potters”, and the pool has “Herders”"),
        ({"day": None, "terms": Terms(first=START)}, "no dates"),
        ({"terms": Terms(first=START, last=START - 1)}, "must not end before"),
        ({"terms": Terms(months=1e5)}, "over 300 years"),
    ],
)
def test_what_cannot_be_reviewed_says_why(more, said):
    with pytest.raises(InputError, match=said):
        ledger_of([(0, 1, 0)], **more)


def test_an_amount_above_its_own_members_ceiling_counts_as_paid_unless_it_is_to_be_cut():
    rows = [(0, 500, 9), (0, 7, 9), (0, 9, 20), (1, 60, 30)]
    as_paid = ledger_of(rows, pool=covered(limit=8))
    assert (as_paid.amount.tolist(), as_paid.cover.cut.tolist()) == (
        [500, 7, 9, 60],
        [492, 0, 1, 0],
    )
    cut = ledger_of(rows, pool=covered(limit=8), terms=Terms(capped=True))
    assert cut.amount.tolist() == [8, 7, 8, 60]


@pytest.mark.parametrize(("are_losses", "paid"), [(False, [2, 8, 8]), (True, [0, 6, 8])])
def test_a_deductible_comes_off_only_whole_losses(are_losses, paid):
    pool, terms = covered(limit=8, deductible=3), Terms(are_losses=are_losses, capped=True)
    found = ledger_of([(0, 2, 1), (0, 9, 2), (0, 50, 3)], pool=pool, terms=terms)
    assert found.amount.tolist() == paid


def test_a_total_is_not_above_the_ceiling_as_if_it_were_one_claim():
    found = ledger_of([(0, 30, 1), (0, 30, 2)], pool=covered(limit=8), count=[5, 2])
    assert (found.cover.cut.tolist(), found.total(found.used)) == ([0, 14], (7, 60))


def test_the_ceiling_of_a_mixture_is_its_highest_limit():
    parts = [EXPONENTIAL | {"limit": limit} for limit in (3, 6)]
    sizes = {"family": "mixture", "weights": [0.5, 0.5], "components": parts}
    pool = scenario(ROWS[0] | {"severity": sizes}, ROWS[1])
    assert ledger_of([(0, 30, 1)], pool=pool).cover.paid.tolist() == [6]


@pytest.mark.parametrize(
    ("months", "first", "end"),
    [
        (12, "2023-01-01", "2024-01-01"),
        (10, "2023-02-01", "2023-12-01"),
        (24, "2022-07-02", "2024-07-01"),
        (6, "2023-02-10", "2023-11-21"),
    ],
)
def test_the_time_observed_lies_around_the_dates(months, first, end):
    found = ledger_of([(0, 40, 40), (0, 1, 323)], span=None, terms=Terms(months))
    assert found.span == span(first, end)


@pytest.mark.parametrize(
    ("dated", "claims", "observed"),
    [
        (("2023-02-10", "2023-11-20"), 5, ("2023-01-01", "2024-01-01")),
        (("2023-02-10", "2023-02-10"), 1, ("2023-01-01", "2024-01-01")),
        (("2023-02-10", "2023-11-20"), 200, ("2023-02-01", "2023-12-01")),
        (("2023-01-20", "2023-12-09"), 900, ("2023-01-01", "2024-01-01")),
        (("2023-07-03", "2024-06-27"), 200, ("2023-07-01", "2024-07-01")),
        (("2023-07-23", "2024-04-27"), 6, ("2023-07-01", "2024-07-01")),
        (("2023-01-03", "2023-06-27"), 30, ("2023-01-01", "2023-07-01")),
    ],
)
def test_a_list_stands_for_whole_years_unless_its_ends_are_too_empty(dated, claims, observed):
    days = np.linspace(*span(*dated), claims).round() - START
    assert ledger_of([(0, 1, day) for day in days], span=None).span == span(*observed)


@pytest.mark.parametrize(
    ("whole", "latest"),
    [
        (("2023-01-01", "2024-03-01"), ("2023-01-01", "2024-03-01")),
        (("2021-01-01", "2024-01-01"), ("2023-01-01", "2024-01-01")),
        (("2021-07-01", "2024-07-01"), ("2023-07-01", "2024-07-01")),
        (("2021-01-01", "2024-03-01"), ("2023-01-01", "2024-01-01")),
    ],
)
def test_a_meeting_reviews_the_last_whole_year_of_a_long_list(whole, latest):
    by_year = dict.fromkeys(range(int(whole[0][:4]), 2025), 50)
    assert latest_year(span(*whole), by_year) == span(*latest)


def test_a_mistyped_year_is_not_the_one_reviewed():
    whole = span("2025-01-01", "2053-01-01")
    assert latest_year(whole, {2025: 80, 2052: 1}) == span("2025-01-01", "2026-01-01")


@pytest.mark.parametrize(("theirs", "typed"), [("USD", ""), ("$", ""), ("", "USD"), ("KES", "€")])
def test_another_currency_is_refused(theirs, typed):
    with pytest.raises(InputError, match="and the pool is in KES"):
        ledger_of([(0, 1, 0)], pool=covered("KES"), currency=theirs, terms=Terms(currency=typed))


def test_another_sign_for_the_same_currency_is_not():
    assert ledger_of([(0, 1, 0)], pool=covered("KES"), currency="Ksh").used.all()
