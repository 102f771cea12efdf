"""Names for the array types of the model, and helpers that several parts need."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


def sums_onward(values: Floats) -> Floats:
    """The sum from each place to the end, and a last 0 for the place past it."""
    sums = np.zeros(len(values) + 1)
    values[::-1].cumsum(out=sums[-2::-1])
    return sums


def index_pairs(firsts: Indices, sizes: Indices) -> tuple[Indices, Indices]:
    """Each index i, paired with sizes[i] numbers that count up from firsts[i]."""
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) - (np.cumsum(sizes) - sizes - firsts)[owner]
