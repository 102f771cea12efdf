"""Long work is done in short spells, and a request as a whole has a deadline.

A spell ends between two steps, and what is done is kept. The deadline is for the single step that
is too long, and throws it away. Scripts and commands set none.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Each thread sees its own, so one request's deadline never reaches another.
_END: ContextVar[float] = ContextVar("deadline", default=math.inf)


class Paused(Exception):
    """A spell has ended in the middle of a piece of work, which the next one takes up."""


class OutOfTime(BaseException):
    """The deadline has passed. It is no `Exception`, so that no reader takes it for bad input."""


def timer(seconds: float) -> Callable[[], bool]:
    """Whether there is time for more. The first call starts the clock and always says yes."""
    end: float | None = None

    def has_time() -> bool:
        nonlocal end
        if end is None:
            end = time.monotonic() + seconds
            return True
        return time.monotonic() < end

    return has_time


def pause_unless(has_time: Callable[[], bool]) -> None:
    if not has_time():
        raise Paused


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Inside, `check_deadline` raises OutOfTime after so many seconds, or at an outer deadline."""
    token = _END.set(min(time.monotonic() + seconds, _END.get()))
    try:
        yield
    finally:
        _END.reset(token)


def seconds_left() -> float:
    """For a library that keeps its own time. Infinite without a deadline."""
    return max(_END.get() - time.monotonic(), 0.0)


def check_deadline() -> None:
    """Call this in any loop whose length the user's input decides."""
    if time.monotonic() >= _END.get():
        raise OutOfTime
