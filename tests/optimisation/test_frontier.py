import numpy as np
import pytest

from pool_model.optimisation.descent import DescentState
from pool_model.optimisation.dominance import DominanceSearch
from pool_model.optimisation.frontier import Frontier, efficient
from pool_model.optimisation.goal import Goal, own_risks, pooled_curves
from pool_model.optimisation.trade_off import TradeOffSearch, TradeOffState
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate
from pool_model.support.errors import InputError
from tests.pools.reference import reference_data
from tests.pools.search import OPTIMA, assert_admissible, optimise, reference_pool

TWO, THREE = reference_pool("two-members"), reference_pool("exponential")
BEST_KEPT = OPTIMA["two-members-retention-by-first-weight"]


def test_two_members_match_the_reference():
    frontier = Frontier(TWO)
    assert frontier.kept_shares[[0, -1]] == pytest.approx(
        OPTIMA["two-members-retention-range"], abs=1e-6
    )
    for weight, kept in BEST_KEPT.items():
        assert frontier.best(float(weight)).kept == pytest.approx(kept, abs=1e-5)
    ends = frontier.kept_shares[frontier.efficient][[0, -1]]
    assert ends == pytest.approx([BEST_KEPT["1"], BEST_KEPT["0"]], abs=1e-5)
    for point in frontier.points:
        assert_admissible(TWO, point.matrix)
        assert point.matrix[0, 0] == pytest.approx(point.kept)


def test_two_members_who_cannot_share_have_one_point():
    data = reference_data("shock-shifted")
    frontier = Frontier(Pool(validate(data | {"members": data["members"][:2]})))
    assert frontier.kept_shares.tolist() == [1]
    assert np.array_equal(frontier.best(0.5).matrix, np.eye(2))


def finish(search, state):
    while not state.done:
        state = search.step(state)
    return state


def trace(pool, pair):
    start = TradeOffState(descent=DescentState.at(np.eye(pool.size)))
    return finish(TradeOffSearch(pool, Goal(), pair), start)


def test_the_trade_off_of_two_members_lies_on_their_frontier():
    kept = [option.matrix[0][0] for option in trace(TWO, (0, 1)).options]
    assert len(kept) == 9
    assert kept == sorted(kept)
    assert [kept[0], kept[-1]] == pytest.approx([BEST_KEPT["1"], BEST_KEPT["0"]], abs=2e-3)


def test_a_trade_off_in_a_larger_pool_is_efficient_and_tells_true_risks():
    options = trace(THREE, (2, 0)).options
    assert efficient(np.array([option.risks for option in options])).all()
    for option in options:
        matrix = np.array(option.matrix)
        assert_admissible(THREE, matrix)
        assert own_risks(THREE, pooled_curves(THREE, matrix))[[2, 0]] == pytest.approx(option.risks)
    best = optimise(THREE, Goal(weights=[0, 0, 1])).value
    assert options[0].risks[0] == pytest.approx(best, rel=1e-3)
    with pytest.raises(InputError, match="two different members"):
        trace(THREE, (1, 1))


@pytest.mark.parametrize(("kept", "beaten"), [(0.4, True), (0.5, False), (0.6, False), (0.7, True)])
def test_only_a_rule_off_the_efficient_part_is_beaten_for_everyone(kept, beaten):
    rival = DominanceSearch(TWO, Goal(), Frontier(TWO).at(kept).risks)
    assert rival.wins(finish(rival, DescentState.at(np.eye(2)))) == beaten
