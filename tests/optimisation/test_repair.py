import json
import re
from itertools import combinations

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from pool_model.cli import main
from pool_model.language.parsing import parse_share
from pool_model.optimisation.pins import PinConflict, cell_range
from pool_model.optimisation.polytope import circles, shock_note
from pool_model.optimisation.repair import moved_cells, repair
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate
from pool_model.support.errors import InputError
from tests.pools.reference import REFERENCE, reference_data
from tests.pools.search import assert_admissible, in_currency, lowest, random_data, reference_pool

SEEDS = st.integers(0, 10**6)


def random_case(seed, decades=1.0):
    """A pool, a faulty matrix, and pins taken from an admissible one."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 7))
    pool = Pool(validate(random_data(rng, size, decades, shocks=seed % 3 == 0)))
    sound = repair(pool, rng.random((size, size)))
    matrix = rng.random((size, size)) * (rng.random((size, size)) > 0.3)
    pins = [tuple(cell) for cell in rng.integers(0, size, (rng.integers(4), 2)).tolist()]
    for cell in pins:
        matrix[cell] = sound[cell]
    return pool, matrix, pins


@settings(max_examples=60)
@given(SEEDS, st.sampled_from([1, 3, 5]))
def test_repair_is_admissible_keeps_pins_and_then_rests(seed, decades):
    pool, matrix, pins = random_case(seed, decades)
    fixed = repair(pool, matrix, pins)
    assert_admissible(pool, fixed)
    assert [fixed[cell] for cell in pins] == [matrix[cell] for cell in pins]
    assert np.array_equal(repair(pool, fixed, pins), fixed)


@settings(max_examples=40)
@given(SEEDS)
def test_no_admissible_matrix_is_nearer_and_there_is_no_dust(seed):
    pool, matrix, pins = random_case(seed)
    fixed = repair(pool, matrix, pins)
    slope = fixed - matrix
    best = lowest(pool, slope, {cell: matrix[cell] for cell in pins})
    assert best == pytest.approx((slope * fixed).sum(), abs=1e-7)
    assert not np.any((fixed > 0) & (fixed < 1e-8))


@settings(max_examples=30)
@given(SEEDS)
def test_range_matches_a_plain_programme_and_both_ends_can_be_pinned(seed):
    pool, matrix, pins = random_case(seed)
    cell = (0, pool.size - 1)
    others = {pin: matrix[pin] for pin in pins if pin != cell}
    cost = np.zeros(matrix.shape)
    cost[cell] = 1
    room = cell_range(pool, matrix, pins, cell)
    expected = lowest(pool, cost, others), -lowest(pool, -cost, others)
    assert room == pytest.approx(expected, abs=1e-7)
    for end in room:
        matrix[cell] = end
        assert_admissible(pool, repair(pool, matrix, [*pins, cell]))


@pytest.mark.parametrize("seed", [45, 76, 170, 339, 623, 719, 938, 962, 1259, 1483, 1630, 2039])
def test_pins_at_the_ends_of_their_ranges_hold_among_vastly_unlike_members(seed):
    """Each seed leaves so little room that some solver, on its own, gives up."""
    rng = np.random.default_rng(seed)
    size, rates, means = int(rng.integers(2, 8)), 1 + seed % 3, 3 + 2 * (seed % 4)
    data = random_data(np.random.default_rng(0), size)
    for member in data["members"]:
        member["count"] = int(10 ** rng.uniform(0, 5))
        member["claim_rate"] = 10 ** rng.uniform(-rates, rates)
        member["severity"]["mean"] = 10 ** rng.uniform(0, means)
    pool, matrix, pins = Pool(validate(data)), rng.random((size, size)), {}
    for index in rng.permutation(size**2)[:4].tolist():
        cell = divmod(index, size)
        room, part = cell_range(pool, matrix, pins, cell), rng.choice([0, 1, 1, rng.random()])
        pins[cell] = matrix[cell] = room.low * (1 - part) + room.high * part
        matrix = repair(pool, matrix, pins)
        assert_admissible(pool, matrix)
        assert {cell: matrix[cell] for cell in pins} == pins


@pytest.mark.parametrize("seed", range(6))
def test_the_mixture_of_corners_is_the_nearest_matrix_too(seed, monkeypatch):
    pool, matrix, pins = random_case(seed)
    expected = repair(pool, matrix, pins)
    monkeypatch.setattr("pool_model.optimisation.repair.solve_conic", lambda *_: None)
    assert repair(pool, matrix, pins) == pytest.approx(expected, abs=1e-6)


def test_four_pins_give_the_papers_alternative_matrix():
    matrix = np.array([[0.8, 0.1, 0], [0, 0.4, 0], [0, 0, 0.7]])
    fixed = repair(reference_pool("exponential"), matrix, [(0, 0), (1, 1), (2, 2), (0, 1)])
    assert fixed.tolist() == [[0.8, 0.1, 0.25], [0.0375, 0.4, 0.05], [0.1625, 0.5, 0.7]]


def test_a_matrix_that_nearly_holds_becomes_exact_and_hardly_moves():
    pool = reference_pool("exponential-as-printed")
    printed = pool.matrix(pool.scenario.rules[0])
    fixed = repair(pool, printed)
    assert_admissible(pool, fixed)
    assert 0 < np.abs(fixed - printed).max() < 1e-3


def test_cells_that_need_not_move_stay_exactly():
    data = reference_data("two-members")
    data["members"] = [data["members"][0] | {"name": name} for name in "ABCD"]
    matrix = np.kron(np.eye(2), [[2 / 3, 1 / 3], [1 / 3, 2 / 3]])
    matrix[0, 0] = 0.9
    fixed = repair(Pool(validate(data)), matrix, [(0, 2), (0, 3), (1, 2), (1, 3)])
    assert moved_cells(matrix, fixed) == [(0, 0), (0, 1), (1, 0), (1, 1)]
    assert np.array_equal(fixed[2:], matrix[2:])


def test_a_tiny_member_keeps_sharing_with_a_vast_one():
    data = reference_data("two-members")
    data["members"][0] |= {"count": 900_000, "claim_rate": 50}
    fixed = repair(Pool(validate(data)), np.array([[1, 0.5], [0, 0.5]]))
    assert fixed[:, 1] == pytest.approx([0.5, 0.5], abs=1e-6)


@pytest.mark.parametrize("factor", [1e-6, 1e9])
def test_repair_is_free_of_the_currency(factor):
    data = reference_data("capacity-one")
    typed = np.array(data["rules"][1]["matrix"])
    fixed = repair(in_currency(data, factor), typed)
    assert fixed == pytest.approx(repair(in_currency(data, 1), typed), abs=1e-12)


def test_shocks_let_only_members_with_like_exposure_share():
    kept, shifted = reference_pool("shock-preserved"), reference_pool("shock-shifted")
    assert (circles(kept), shock_note(kept)) == ([[0, 1, 2]], "")
    assert lowest(shifted, np.eye(3), {}) == pytest.approx(3)
    assert np.array_equal(repair(shifted, np.full((3, 3), 1 / 3)), np.eye(3))
    with pytest.raises(PinConflict) as caught:
        repair(shifted, np.full((3, 3), 0.1), [(0, 1)])
    assert circles(shifted) == [[0], [1], [2]]
    assert shock_note(shifted)
    assert shock_note(shifted) in str(caught.value)


def test_a_pin_over_its_ceiling_is_named_with_the_nearest_share():
    pool = reference_pool("capacity-one")
    with pytest.raises(PinConflict) as caught:
        repair(pool, pool.matrix(pool.scenario.rules[1]), [(2, 0), (1, 1)])
    assert (caught.value.cells, caught.value.nearest) == (((2, 0),), 0.05)
    assert str(caught.value) == (
        "This pin cannot hold: Member 3 paying 40% of a claim from Member 1. "
        "The nearest share that works is 5%."
    )


@pytest.mark.parametrize("seed", range(12))
def test_no_smaller_set_conflicts_and_the_advice_works(seed):
    rng = np.random.default_rng(seed)
    pool = Pool(validate(random_data(rng, 4, decades=0.3)))
    # Each pin would hold on its own.
    matrix = rng.uniform(0.3, 1, (4, 4)) * [
        [cell_range(pool, np.eye(4), [], (row, column)).high for column in range(4)]
        for row in range(4)
    ]
    pins = [divmod(int(index), 4) for index in rng.permutation(16)[:10]]
    with pytest.raises(PinConflict) as caught:
        repair(pool, matrix, pins)
    error = caught.value

    def hold(cells):
        return lowest(pool, 0 * matrix, {cell: matrix[cell] for cell in cells}) is not None

    assert not hold(error.cells)
    assert all(map(hold, combinations(pins, len(error.cells) - 1)))
    said = str(error).split(", the nearest")[0].split("works is ")[-1].split(" to ")[-1]
    for share in (error.nearest, parse_share(said.split("%")[0] + "%")):
        matrix[error.cell] = share
        assert_admissible(pool, repair(pool, matrix, pins if error.enough else error.cells))


def test_range_reports_a_conflict_among_the_other_pins_and_a_cell_outside():
    pool, matrix = reference_pool("exponential"), np.full((3, 3), 0.6)
    with pytest.raises(PinConflict) as caught:
        cell_range(pool, matrix, [(0, 1), (2, 1)], (0, 0))
    assert caught.value.cells == ((0, 1), (2, 1))
    with pytest.raises(InputError, match=r"\b3\b"):
        cell_range(pool, matrix, [], (0, 3))


def test_the_command_prints_the_scenario_with_the_fixed_rule_last():
    path = str(REFERENCE / "capacity-one.scenario.json")
    result = CliRunner().invoke(main, ["repair", path, "--rule", "Alternative"])
    scenario = validate(json.loads(result.stdout))
    assert [rule.name for rule in scenario.rules[1:]] == ["Alternative", "Alternative, repaired"]
    assert_admissible(Pool(scenario), np.array(scenario.rules[-1].matrix))
    moved = moved_cells(*(np.array(rule.matrix) for rule in scenario.rules[1:]))
    assert re.findall(r"\d+", result.stderr)[:2] == [str(len(moved)), "9"]
    result = CliRunner().invoke(main, ["repair", path, "--rule", "Alternativ"])
    assert (result.exit_code, result.stdout) == (2, "")
    assert "“Alternative”" in result.stderr
