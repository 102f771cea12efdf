"""What Review a year is sent, and the pool that it makes for next year."""

import pytest

import pool_model as pm
from callbacks.tabs import review
from layouts.tabs.over_time import ids
from pool_model.editing.draft import Draft
from pool_model.review.ledger import Terms
from pool_model.statement.next_year import NextYear, NextYearSettings
from tests.callbacks.test_over_time import alert, ask, having, text
from tests.pools.simulated import member, scenario
from tests.review.ledgers import START, settled

pytestmark = pytest.mark.usefixtures("few_histories")
POOL = scenario(
    member(name="Herders", count=10, reserve=10, contribution=2),
    member(name="Farmers", count=30, reserve=1, contribution=2),
    matrix=[[1, 0], [0, 1]],
    title="Ours, 2023",
    currency="KES",
)
ROWS = [(0, 5, 0), (1, 100, 364)]
CLAIMS = {"names": ["Herders", "Farmers"], "member": [0, 1], "amount": [5, 100]}
CLAIMS["day"] = [START, START + 364]


def shown(pool=POOL, claims=CLAIMS, **choices):
    return ask(ids.REVIEW, pool, claims=claims, review=choices)[-1]


def next_year(pool=POOL, terms=None, rows=ROWS, **settings):
    return NextYear(settled(rows, pool=pool, terms=terms), NextYearSettings(**settings))


@pytest.mark.parametrize(
    ("settings", "counts", "reserves"),
    [
        ({}, [10, 30], [11.5, 0]),
        ({"closing": False}, [10, 30], [10, 1]),
        ({"membership": "80"}, [20, 60], [(100 + 40 - 5) / 20, (30 + 120 - 100) / 60]),
        ({"membership": "80", "closing": False}, [20, 60], [5, 0.5]),
    ],
)
def test_new_households_bring_their_dues_but_no_reserve(settings, counts, reserves):
    found = next_year(**settings).scenario
    assert [row.count for row in found.members] == counts
    assert [row.reserve for row in found.members] == pytest.approx(reserves)
    assert (found.title, found.guess_error) == ("Ours, 2024", 0)


def test_a_debt_is_named_and_not_forgiven_in_silence():
    assert "In debt at the close: Farmers (KES 10.00)" in text(shown(step="next"))


def test_a_part_that_was_added_before_is_said_and_does_not_move_the_reserves_twice():
    rows = [*ROWS, (0, 3, 100)]
    half = next_year(terms=Terms(last=START + 180), rows=rows).scenario
    rest = next_year(half, rows=rows)
    assert rest.update.claims.tolist() == [0, 1]
    assert "were not added again" in " ".join(rest.update.notes)
    assert [row.reserve for row in rest.scenario.members] == [row.reserve for row in half.members]
    assert "no test of them" in text(shown(half))


@pytest.mark.parametrize(
    ("key", "typed"),
    [("doubt", "0"), ("membership", "4, 5, 6"), ("ceiling", "1"), ("ceiling", "x")],
)
def test_a_bad_answer_is_marked_where_it_was_typed(key, typed):
    reply = shown(step="next", next={key: typed})
    [marked] = having(reply, "aria-invalid")
    assert (marked[1]["data-review-next"], marked[1]["value"]) == (key, typed)
    assert not having(reply, "data-statement")


def test_a_refusal_comes_with_its_remedy():
    foreign = CLAIMS | {"currency": "USD"}
    same = [node[1]["data-review"] for node in having(shown(claims=foreign), "data-review")][-1]
    assert "The file has USD" in text(shown(claims=foreign, **same))

    strangers = CLAIMS | {"names": ["Hill", "Lake"]}
    refused = shown(claims=strangers)
    assert "No claim is from a member" in alert(refused)
    assert len(having(refused, "data-review-name")) == 2
    assert "1 claim cost KES 5.00" in text(shown(claims=strangers, members={"Hill": "Farmers"}))


def test_a_period_with_no_claim_is_settled_but_teaches_nothing():
    empty = {"first": "2023-03-01", "last": "2023-03-31"}
    assert "0 claims cost KES 0.00" in text(shown(**empty))
    assert "Nobody owes anything" in text(shown(step="settle", **empty))
    assert "no claim to learn from" in alert(shown(step="next", **empty))


def test_no_statement_is_made_while_an_entry_is_wrong():
    draft = Draft(POOL, entries={"members/0/reserve": "lots"}).to_dict()
    with pytest.raises(pm.InputError, match="marked as wrong"):
        review.make({"draft": draft, "claims": CLAIMS})


@pytest.mark.parametrize("name", ["village", "drought", "growing-mutual", "levy-society"])
@pytest.mark.parametrize("days", [CLAIMS["day"], None], ids=["dated", "undated"])
def test_each_step_answers_for_a_real_kind_of_scheme(name, days):
    pool = pm.load_example(name)
    first = pool.members[0]
    amounts = [first.severity.claim_mean] * 2
    claims = {"names": [first.name], "member": [0, 0], "amount": amounts, "day": days}
    assert "2 claims cost" in text(shown(pool, claims))
    traced = ask(ids.REVIEW, pool, claims=claims, review={"step": "settle"}, traced=first.name)
    assert f"What {first.name} bears" in text(traced[-1])
    assert "Next year’s claims: about" in text(shown(pool, claims, step="next"))
