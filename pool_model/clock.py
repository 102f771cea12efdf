"""Long work is done in short spells, each of which ends by the clock."""

import time
from collections.abc import Callable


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
