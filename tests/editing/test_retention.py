"""A rule's retention through every edit."""

import json

import numpy as np
import pytest

from callbacks.tabs.design import cell, dialog, editing, repair
from pool_model.editing.draft import Draft
from pool_model.editing.operations import apply
from pool_model.examples import page_example
from pool_model.language.messages import use_language
from pool_model.optimisation.polytope import is_admissible

KEY = "rules/0/retention"


def edited(draft, *operations):
    for operation in operations:
        draft = apply(Draft.from_dict(draft.to_dict()), operation)
    return draft


def typed(text, key=KEY, **more):
    return {"op": "type", "key": key, "text": text} | more


def mutual(*operations):
    return edited(Draft(page_example("health-mutual")), *operations)


def shares(draft, rule=0):
    return draft.pool.matrix(draft.scenario.rules[rule])


def test_the_menu_suggests_a_round_amount_says_so_and_takes_it_back():
    draft = mutual({"op": "sharing", "text": "above"})
    assert draft.pool.retention == draft.scenario.rules[0].retention == 9000
    assert 0.25 < draft.pool.part_shared < 0.42
    assert "KES 9,000" in draft.notices[0].text
    assert edited(draft, typed("900"), {"op": "sharing", "text": "above"}).pool.retention == 900
    back = edited(draft, typed("oops"), {"op": "sharing", "text": "all"})
    assert back.to_dict() == mutual().to_dict()


@pytest.mark.parametrize(
    ("text", "mark", "amount"),
    [("5 000", ".", 5000), ("KES 2,500", ".", 2500), ("2.500", ",", 2500), ("", ".", 0)],
)
def test_an_amount_is_read_as_people_type_it(text, mark, amount):
    assert mutual(typed("1"), typed(text, mark=mark)).pool.retention == amount


@pytest.mark.parametrize(
    ("text", "why"), [("lots", "not a number"), ("-5", "0"), ("30%", "not a percentage")]
)
def test_a_bad_entry_stays_with_its_rule_and_the_last_good_amount_holds(text, why):
    second = "rules/1/retention"
    draft = mutual({"op": "add_rule", "kind": "uniform"}, typed("400", second), typed(text, second))
    assert (draft.entries, draft.pool.retention) == ({second: text}, 400)
    assert why in str(draft.reasons[second])
    draft = edited(draft, {"op": "show_rule", "index": 0})
    [target, *_] = editing.answer({"draft": draft.to_dict(), "ops": []})["faults"]
    assert target == {"key": second, "rule": 1}
    assert edited(draft, {"op": "remove_rule"}).entries == {KEY: text}
    assert mutual(typed(text)).to_dict()["draft_version"] == 3


def test_a_computed_rule_follows_the_retention_and_a_typed_or_pinned_one_stays():
    before, follows = shares(mutual()), mutual(typed("7000"))
    assert follows.scenario.rules[0].kind == "mean_proportional"
    assert shares(follows)[1, 0] < before[1, 0] / 3  # Market has few large claims
    pinned = mutual({"op": "pin", "cells": [[1, 0]], "on": True}, typed("7000"))
    assert (shares(pinned).tolist(), pinned.pool.retention) == (before.tolist(), 7000)
    assert "has a pinned share" in pinned.notices[0].text
    own = edited(follows, typed("0", "rules/0/matrix/1/0"))
    assert (own.scenario.rules[0].kind, own.pool.retention) == ("matrix", 7000)
    assert shares(own)[:, 1:].tolist() == shares(follows)[:, 1:].tolist()


@pytest.mark.parametrize(
    "operations",
    [
        [typed("0.5", "rules/0/matrix/0/0"), {"op": "fix"}],
        [{"op": "balance", "on": True}, typed("0.5", "rules/0/matrix/0/0")],
        [{"op": "slide", "at": [0, 0], "share": 0.5}],
        # The entry's own rule counts, whichever is on show.
        [
            {"op": "add_rule", "kind": "uniform"},
            {"op": "balance", "on": True},
            typed("0.5", "rules/0/matrix/0/0"),
            {"op": "show_rule", "index": 0},
        ],
    ],
)
def test_repair_and_balance_meet_the_conditions_under_the_retention(operations):
    draft = mutual(typed("7000"), *operations)
    assert draft.pool.retention == 7000
    assert is_admissible(draft.pool, shares(draft))
    assert not is_admissible(draft.pool.retaining(0), shares(draft))


@pytest.mark.parametrize(
    "operation",
    [
        {"op": "add_member"},
        {"op": "remove_member", "index": 0},
        {"op": "period", "text": "month", "on": True},
        {"op": "shock", "on": True},
        {"op": "add_rule", "kind": "copy"},
        {"op": "paste", "sheet": "matrix", "at": [0, 0], "text": "1\t0\n0\t1"},
        {"op": "paste", "sheet": "members", "at": [3, 0], "text": "New\t5\t1\t100"},
        typed("Ours", "rules/0/name"),
        typed("USD", "currency"),
    ],
)
def test_other_edits_leave_it(operation):
    before = mutual(typed("7000"))
    draft = edited(before, operation)
    assert draft.scenario != before.scenario
    assert draft.pool.retention == 7000


def test_a_new_rule_or_pot_shares_all_of_each_claim():
    keep = {"op": "add_rule", "kind": "keep"}
    assert mutual(typed("7000"), keep).scenario.rules[1] == mutual(keep).scenario.rules[1]
    pot = {"op": "add_rule", "kind": "contribution_proportional"}
    draft = mutual(pot, typed("7000", "rules/1/retention"), {"op": "common_pot"})
    assert (draft.rule, draft.pool.retention) == (2, 0)


@pytest.mark.parametrize(
    ("name", "text", "renamed"),
    [
        ("Share above 100,000", "50000", "Share above 50,000"),
        ("Share above 100,000 (copy) 2", "50000", "Share above 50,000 (copy)"),
        ("Share above 100,000", "0", "Share all of each claim"),
        ("Share above 100,000,000", "50000", "Share above 100,000,000"),
        ("Ours", "50000", "Ours"),
    ],
)
def test_a_rule_that_is_named_after_its_retention_keeps_a_true_name(name, text, renamed):
    edits = typed(name, "rules/1/name"), typed(text, "rules/1/retention")
    assert edited(Draft(page_example("federation")), *edits).scenario.rules[1].name == renamed


def test_the_name_follows_in_another_language():
    draft = Draft(page_example("federation"))
    with use_language("fr"):
        name = edited(draft, typed("50000", "rules/1/retention")).scenario.rules[1].name
    assert "".join(filter(str.isdigit, name)) == "50000"


def test_a_member_with_no_large_claims_has_no_capacity_and_the_page_still_answers():
    draft = mutual(
        {"op": "add_rule", "kind": "uniform"},
        typed("5000", "members/1/severity/limit"),
        typed("7000", "rules/1/retention"),
    )
    stored = draft.to_dict()
    reply = editing.answer({"draft": stored, "ops": []})
    json.dumps(reply, allow_nan=False)
    over = [[ord(flag) & 1 for flag in row] for row in reply["matrix"]["flags"]]
    assert np.argwhere(over).tolist() == [[0, 2], [1, 0], [1, 2]]
    assert cell._is_over({"text": "1%", "ceiling": 0})["over"]
    assert not cell._is_over({"text": "0", "ceiling": 0})["over"]
    theory = stored | {"theory": True}
    assert "epair" in json.dumps(repair.answer({"draft": theory})["panels"]["repair"])
    for kind in ("why", "split"):
        assert json.dumps(
            dialog._answer({"draft": theory, "kind": kind, "member": 1}), allow_nan=False
        )
