"""Work that is paused and resumed gives what unbroken work gives, and repeats nothing."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from pool_model.support.checkpoint import Checkpoint, Paused

WHOLE = TypeAdapter(int)


class Sums:
    """Adds up the squares of each row of numbers, and notes each square that it works out."""

    def __init__(self):
        self.squared = []

    def __call__(self, checkpoint, rows):
        def square(number):
            return checkpoint.step(WHOLE, number, lambda: self.squared.append(number) or number**2)

        return [checkpoint.step(WHOLE, row, lambda row=row: sum(map(square, row))) for row in rows]


def through_browser(checkpoint):
    return json.loads(json.dumps(checkpoint.saved()))


def in_requests(work, saved=None):
    """The result, the last checkpoint and the number of requests, with no time for any."""
    for requests in range(1, 100):
        checkpoint = Checkpoint(saved, seconds=0)
        try:
            return work(checkpoint), through_browser(checkpoint), requests
        except Paused:
            saved = through_browser(checkpoint)
    pytest.fail("The work makes no progress.")


@given(st.lists(st.lists(st.integers(0, 9), max_size=4), max_size=4))
def test_pausing_at_every_chance_changes_nothing_and_repeats_nothing(rows):
    whole, broken = Sums(), Sums()
    found, saved, _ = in_requests(lambda checkpoint: broken(checkpoint, rows))
    assert found == whole(Checkpoint(), rows) == [sum(n * n for n in row) for row in rows]
    assert broken.squared == whole.squared
    # The steps inside a finished one are not kept.
    assert len(saved) == len(set(map(tuple, rows)))


def test_a_request_with_no_time_does_one_step():
    assert in_requests(lambda checkpoint: Sums()(checkpoint, [[1, 2], [3, 4, 5]]))[2] == 5


def test_a_request_works_until_its_time_is_up(stopped_clock):
    def slow():
        stopped_clock.seconds += 1
        return 0

    checkpoint = Checkpoint(seconds=2.5)
    with pytest.raises(Paused):
        [checkpoint.step(WHOLE, number, slow) for number in range(9)]
    assert len(checkpoint.saved()) == 3


def test_after_an_edit_only_what_changed_is_redone_and_the_rest_is_forgotten():
    _, saved, _ = in_requests(lambda checkpoint: Sums()(checkpoint, [[1], [2]]))
    work = Sums()
    found, saved, _ = in_requests(lambda checkpoint: work(checkpoint, [[1], [3]]), saved)
    assert (found, work.squared, sorted(saved.values())) == ([1, 9], [3], [1, 9])


@pytest.mark.parametrize("damage", [None, "x", [], 0.5])
def test_a_step_that_comes_back_damaged_is_done_again(damage):
    _, saved, _ = in_requests(lambda checkpoint: Sums()(checkpoint, [[2]]))
    assert Sums()(Checkpoint(dict.fromkeys(saved, damage)), [[2]]) == [4]


def test_a_request_that_only_shows_does_nothing_new():
    _, saved, _ = in_requests(lambda checkpoint: Sums()(checkpoint, [[2]]))
    work, checkpoint = Sums(), Checkpoint(saved, seconds=None)
    assert work(checkpoint, [[2]]) == [4]
    with pytest.raises(Paused):
        work(checkpoint, [[3]])
    assert (work.squared, checkpoint.saved()) == ([], saved)


def test_an_iteration_goes_on_from_its_last_state():
    saved, states = None, []
    for seconds in (0, 0, None, 0, 1000, 0):
        checkpoint = Checkpoint(saved, seconds)
        states.append(checkpoint.repeat(WHOLE, "count", 9, lambda n: n - 1, lambda n: n <= 0))
        saved = through_browser(checkpoint)
    assert states == [8, 7, 7, 6, 0, 0]
