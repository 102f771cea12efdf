"""Names for the array types of the model, and a sum that several parts need."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


def sums_onward(values: Floats) -> Floats:
    """The sum from each place to the end, and a last 0 for the place past it."""
    return np.append(np.cumsum(values[::-1])[::-1], 0.0)
