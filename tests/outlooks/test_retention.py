"""The outlook, and histories for show, under a rule that shares only the part above an amount."""

import numpy as np
import pytest

import pool_model as pm
from pool_model.evaluation.result import Evaluation
from pool_model.outlooks.draws import ClaimDraws
from pool_model.outlooks.draws.doubts import Factors
from pool_model.outlooks.draws.luck import Luck
from pool_model.outlooks.figures import find_outlook
from pool_model.outlooks.projection import Projection
from pool_model.scenario.pool import Pool
from pool_model.simulation.history import draw_history
from pool_model.simulation.many import Simulation
from pool_model.simulation.tally import POOLED
from tests.pools.outlooks import FAMILIES, accounts, answer_to, noise, pool, sizes
from tests.pools.reference import reference_data, reference_scenario
from tests.pools.retained import plain_needs, random_pool


def above(amount, kind="mean_proportional"):
    return {"name": f"{kind} {amount}", "kind": kind, "retention": amount}


def payments(scenario, horizon, histories, size=1.0):
    """By side, what a household of each row has paid by the horizon, and the same for the fund."""
    projection, luck = Projection(scenario, horizon), Luck(0, np.arange(histories))
    draws = ClaimDraws(projection)
    rate, usual = draws.doubts.draw(luck, projection.calendar.periods)[-1]
    sides = list(draws.by_source(luck, Factors(rate, usual * size), None)[1])
    return [side.paid[-1] for side in sides], sides[0].fund_paid[-1]


def test_the_reference_federation_matches():
    name = "outlook/retention-federation"
    expected = reference_data(name, "expected")
    found = pm.outlook(reference_scenario(name), expected["horizon"], 40_000).to_dict()
    for ours, theirs in zip(accounts(found), accounts(expected), strict=True):
        allowed = noise(max(theirs["risk"], 1e-4), 40_000, expected["histories"])
        assert ours["risk"] == pytest.approx(theirs["risk"], abs=allowed)
        assert ours["reserve_needed"] == pytest.approx(theirs["reserve_needed"], rel=0.04)
        assert ours["contribution_needed"] == pytest.approx(theirs["contribution_needed"], rel=0.02)
    for ours, theirs in zip(found["rules"], expected["rules"], strict=True):
        allowed = noise(theirs["any_ruined"], 40_000, expected["histories"])
        assert ours["any_ruined"] == pytest.approx(theirs["any_ruined"], abs=allowed)
    assert [rule["retention"] for rule in found["rules"]] == [0, 100_000]


@pytest.mark.parametrize(("number", "family"), list(enumerate(FAMILIES)))
def test_the_risks_agree_with_histories_in_which_every_claim_is_drawn(number, family):
    # From few claims in a part, which are each drawn, to many. The retention stays as prices rise.
    rows = [
        {"claim_rate": rate, "severity": sizes(family)} for rate in ((1.5, 8), (8, 30))[number % 2]
    ]
    doubts = {"cost_trend": 0.2, "period_swing": 0.2}
    scenario = pool(*rows, rules=[above(1.5)], instalments=2, loading=0.1, **doubts)
    figures = find_outlook(scenario, 3, with_members=True, histories=20_000)
    for row, needs in enumerate(plain_needs(scenario, 0, 3, 20_000)):
        for risk in (0.25, 0.05):
            found = np.interp(np.quantile(needs, 1 - risk), *figures.curve(0, row))
            assert found == pytest.approx(risk, abs=noise(risk, 20_000, 20_000))


@pytest.mark.parametrize("size", [1.0, np.tile([1.0, 2.0], 20_000)], ids=["typed", "in doubt"])
def test_what_is_kept_and_shared_of_many_claims_has_its_true_moments(size):
    """The second row pays only what is shared, of 200 exponential claims and a half period."""
    rule = above(3, "matrix") | {"matrix": [[0, 0], [1, 1]]}
    scenario = pool({"claim_rate": 400}, {"claim_rate": 0}, rules=[rule], instalments=1)
    kept, shared = payments(scenario, 0.5, 40_000, size)[0][1][:, 1::2]
    mean = 2 * np.max(size)
    passing = 200 * np.exp(-3 / mean)
    assert shared.mean() == pytest.approx(passing * mean, rel=0.005)
    assert shared.var() == pytest.approx(2 * passing * mean**2, rel=0.04)
    assert ((shared - shared.mean()) ** 3).mean() == pytest.approx(6 * passing * mean**3, rel=0.25)
    assert np.cov(kept, shared)[0, 1] == pytest.approx(3 * passing * mean, rel=0.05)


@pytest.mark.parametrize("seed", range(8))
def test_every_rule_pays_the_same_claims_in_full(seed):
    scenario = random_pool(seed, cost_trend=0.1, guess_error=0.2)
    members = [row.replace(count=row.count * 30 ** (seed % 3)) for row in scenario.members]
    rules = [*scenario.rules, above(0), above(1e-9), above(4, "uniform")]
    scenario = scenario.replace(members=members, rules=rules)
    (_, *pooled), fund = payments(scenario, 2.3, 200)
    for paid in pooled:
        assert Pool(scenario).count @ paid == pytest.approx(fund, rel=1e-9)
    assert pooled[3] == pytest.approx(pooled[2], rel=1e-4, abs=1e-6)


def test_a_retention_above_every_ceiling_is_staying_apart():
    rows = [{"count": n, "severity": sizes(f)} for n, f in [(1, "lognormal"), (90, "discrete")]]
    (alone, pooled), _ = payments(pool(*rows, rules=[above(9, "uniform")], baseline="group"), 2, 99)
    assert pooled == pytest.approx(alone, rel=1e-9)


def test_no_figure_depends_on_the_retentions_of_other_rules():
    rules = [above(2), above(0), above(5)]
    together = pm.outlook(pool({"count": 40}, {}, rules=rules), 2, 500).to_dict()
    for rule, figures in zip(rules, together["rules"], strict=True):
        apart = pm.outlook(pool({"count": 40}, {}, rules=[rule]), 2, 500).to_dict()
        assert (apart["rules"][0], apart["fund"]) == (figures, together["fund"])


def test_a_common_pot_with_a_retention_is_not_one_fund():
    rows = {"count": 50, "reserve": 2}, {"reserve": 2}
    pot, retained = (
        answer_to(pool(*rows, rules=[above(d, "contribution_proportional")]), 3, histories=2000)
        for d in (0, 6)
    )
    assert (pot.worst, pot.is_safe) == (None, True)
    assert (retained.worst, retained.is_safe) == (1, False)


def test_one_history_splits_each_claim_as_the_rule_says():
    shock = {"rate": 2, "severity": sizes("constant")}
    rows = {"count": 2, "shock_exposure": 3}, {"count": 6}
    scenario = pool(*rows, rules=[above(1.5, "uniform")], common_shock=shock)
    under = Pool(scenario).under(scenario.rules[0])
    drawn = draw_history(np.random.default_rng(0), under, under.matrix(scenario.rules[0]), 5)
    kept = np.minimum(drawn.size, 1.5) * (drawn.source < 2)
    assert set(drawn.source) == {0, 1, 2}
    expected = (drawn.size - kept) / 8 + kept / 2 * (drawn.source == 0)
    assert drawn.pooled[0].paid == pytest.approx(expected)


@pytest.mark.parametrize("seed", [1, 2, 3, 11])
def test_many_histories_agree_with_the_exact_risk(seed):
    exact = Evaluation(random_pool(seed, loading=0.05), 3)
    run = Simulation(exact.pools[1], exact.matrices[1], 3, 20_000, [0])
    tally = run.advance(run.empty(), seed)
    for row in range(exact.pool.size):
        risk = exact.pooled(1, row).at_reserve
        allowed = noise(risk, tally.histories) + 1e-4
        assert run.risk(tally, POOLED, row).value == pytest.approx(risk, abs=allowed)
