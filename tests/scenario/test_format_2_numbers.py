"""Each setting of format 2 gives the numbers of the format 1 pool that it stands for."""

import copy

import numpy as np
import pytest

from pool_model import InputError
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate
from pool_model.simulation.history import draw_history
from pool_model.simulation.many import Simulation
from pool_model.simulation.tally import ALONE
from tests.pools.reference import advice_data
from tests.pools.schemes import own_risks, random_scheme, results


def expected_losses(data, member):
    shocks = (data["common_shock"] or {"rate": 0})["rate"] * member["shock_exposure"]
    return member["claim_rate"] * member["severity"]["mean"] + shocks


def net_income(data, member):
    kept = 1 - data["expenses"]
    if "contribution" in member:
        return (member["contribution"] * data["collection_rate"] + member["subsidy"]) * kept
    return max((1 + data["loading"]) * expected_losses(data, member), member["subsidy"] * kept)


def as_format_1(data):
    """Net income is typed in, the pot is a matrix, and a group with its own fund is one member.

    Also gives the factor by which each row's amounts grow.
    """
    members, rules = copy.deepcopy(data["members"]), copy.deepcopy(data["rules"])
    counts = np.array([member["count"] for member in members])
    incomes = counts * [net_income(data, member) for member in members]
    weights = {"contribution_proportional": incomes, "uniform": counts}
    for rule in rules:
        if (weight := weights.get(rule["kind"])) is not None:
            rule |= {"kind": "matrix", "matrix": [[w / weight.sum()] * len(counts) for w in weight]}
    for member in members:
        member["contribution"] = net_income(data, member)
        del member["subsidy"]
        if data["baseline"] == "group":
            for key in ("claim_rate", "reserve", "contribution", "shock_exposure"):
                member[key] *= member["count"]
            member["count"] = 1
    plain = {"format_version": 1, "loading": 0, "members": members, "rules": rules}
    plain["common_shock"] = data["common_shock"]
    assert validate(plain).format_version == 1
    return plain, counts if data["baseline"] == "group" else np.ones(len(counts))


@pytest.mark.parametrize(("seed", "horizon"), [*((s, None) for s in range(24)), (1, 3), (2, 3)])
def test_risks_verdicts_and_red_cells_are_those_of_the_equivalent_pool(seed, horizon):
    data = random_scheme(seed)
    plain, factors = as_format_1(data)
    new, old = results(data, horizon), results(plain, horizon)
    (rule,), (old_rule,) = new["rules"], old["rules"]
    assert new["fund"]["at_reserve"] == pytest.approx(old["fund"]["at_reserve"], abs=1e-7)
    assert rule["checks"]["capacity"] == old_rule["checks"]["capacity"]
    for ours, theirs in ((new["members"], old["members"]), (rule["members"], old_rule["members"])):
        assert own_risks(ours) == pytest.approx(own_risks(theirs), abs=1e-7)
        for mine, other, factor in zip(ours, theirs, factors, strict=True):
            assert mine["net_income"] * factor == pytest.approx(other["contribution"])
            assert mine.get("verdict") == other.get("verdict")
            if None in (needed := (mine["reserve_needed"], other["reserve_needed"])):
                assert needed == (None, None)
            else:
                assert needed[0] * factor == pytest.approx(needed[1], rel=1e-4)


def test_a_priced_contribution_covers_costs_and_is_never_negative():
    member = {"claim_rate": 1, "severity": {"family": "exponential", "mean": 100}, "reserve": 200}
    members = [
        member | {"name": name, "subsidy": aid}
        for name, aid in zip("ABC", (0, 50, 500), strict=True)
    ]
    data = advice_data("thirds", members=members, loading=0.2, expenses=0.2, collection_rate=0.8)
    found = results(data)
    assert [m["contribution"] for m in found["members"]] == pytest.approx([187.5, 125, 0])
    assert [m["net_income"] for m in found["members"]] == pytest.approx([120, 120, 400])
    assert (found["fund"]["contribution"], found["fund"]["net_income"]) == pytest.approx(
        (312.5, 640)
    )
    # Cramér and Lundberg's closed form.
    assert found["members"][1]["at_reserve"] == pytest.approx(np.exp(-2 / 6) / 1.2)


@pytest.mark.parametrize("seed", range(12))
def test_the_common_pot_is_fair_to_contributions_and_gives_each_the_funds_ratio(seed):
    pot = [{"name": "Pot", "kind": "contribution_proportional"}]
    found = results(random_scheme(seed) | {"fair_to": "contributions", "rules": pot})
    (rule,), fund = found["rules"], found["fund"]
    assert rule["checks"]["fairness"]["status"] == "holds"
    assert "shock_exposure" not in rule["checks"]
    for member in rule["members"]:
        ratio = fund["expected_payments"] / fund["net_income"]
        assert member["expected_payments"] == pytest.approx(ratio * member["net_income"])


def test_fairness_to_contributions_proves_nothing_for_one_who_pays_for_others():
    data = advice_data("flat-dues", fair_to="contributions", baseline="group")
    for member in data["members"]:
        member["severity"] = {"family": "constant", "mean": 10_000}
    rule = results(data)["rules"][0]
    assert {check["status"] for check in rule["checks"].values()} == {"holds"}
    assert rule["members"][0]["verdict"] == "mixed"


def test_staying_apart_is_no_gain_over_the_groups_own_fund():
    apart = [{"name": "Apart", "kind": "matrix", "matrix": [[1, 0], [0, 1]]}]
    for baseline, verdict in (("household", "guaranteed"), ("group", "unchanged")):
        (rule,) = results(advice_data("groups", baseline=baseline, rules=apart))["rules"]
        assert [member["verdict"] for member in rule["members"]] == [verdict] * 2


def test_histories_follow_net_income_and_the_groups_own_fund():
    data = random_scheme(0) | {"baseline": "group", "expenses": 0.15, "collection_rate": 0.9}
    data["common_shock"] = {"rate": 0.3, "severity": {"family": "exponential", "mean": 1}}
    for member in data["members"]:
        member |= {"count": 5, "reserve": member["severity"]["mean"] / 2}
    pool = Pool(validate(data))
    plan = Simulation(pool, np.eye(pool.size), 3, 20_000, [0])
    tally = plan.empty()
    while tally.histories < plan.histories:
        tally = plan.advance(tally, 1)
    exact = own_risks(results(as_format_1(data)[0], 3)["members"])
    ruined, drawn = tally.ruined[ALONE].T
    assert np.all(np.abs(ruined / drawn - exact) < 4 * np.sqrt(exact * (1 - exact) / drawn))
    history = draw_history(np.random.default_rng(1), pool, np.eye(pool.size), 3)
    for alone, apart in zip(history.alone, history.pooled, strict=True):
        assert alone.after == pytest.approx(apart.after)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"expenses": 1}, "^expenses: must be below 100%, not 100%"),
        ({"expenses": -0.1}, "^expenses: must be at least 0%, not -10%"),
        ({"collection_rate": 0}, "^collection_rate: must be above 0%"),
        ({"collection_rate": 95}, "^collection_rate: must be at most 100%, not 9,500%"),
        ({"baseline": "groups"}, "^baseline: .*Did you mean “group”"),
        ({"fair_to": "contribution"}, "^fair_to: .*Did you mean “contributions”"),
        ({"notes": "One"}, "^notes: must be a list"),
        ({"notes": ["One", 2]}, "^notes, entry 2: must be text"),
        ({"notes": ["a"] * 51}, "^notes: has 51 entries; the limit is 50"),
        ({"instalments": 0}, "^instalments: must be at least 1"),
        ({"cost_trend": -1}, "^cost_trend: must be above -100%"),
    ],
)
def test_a_bad_setting_names_its_place_and_cause(changes, message):
    with pytest.raises(InputError, match=message):
        validate(advice_data("groups", **changes))


def test_a_bad_subsidy_names_its_member():
    data = advice_data("groups")
    data["members"][1]["subsidy"] = -5
    with pytest.raises(InputError, match=r"^member 2 \(“B”\), subsidy: must be at least 0"):
        validate(data)
