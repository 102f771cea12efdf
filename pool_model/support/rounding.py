"""Round numbers, as people would choose them."""

import math
from decimal import ROUND_CEILING, Context


def round_up(value: float, digits: int = 3) -> float:
    """The first number of so many significant digits that is not below the value."""
    return float(Context(digits, ROUND_CEILING).create_decimal(f"{value:.11g}"))


def round_step(least: float) -> float:
    """The first of 1, 2, 2.5 and 5, times a power of ten, that is at least so much."""
    power = math.floor(math.log10(least))
    return next(step for m in (1, 2, 2.5, 5, 10) if (step := float(f"{m}e{power}")) >= least)
