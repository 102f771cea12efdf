"""Numbers as sentences and charts show them."""

import numpy as np
import pytest

from pool_model.language import phrases
from pool_model.reporting.charts import brief, rounded


def test_a_time_that_rounds_to_one_is_singular():
    assert [phrases.periods(1.004, "year", digits) for digits in (2, 6)] == [
        "1 year",
        "1.004 years",
    ]


@pytest.mark.parametrize(
    ("value", "largest", "said"),
    [(999, None, "999"), (2.5e9, None, "2.5B"), (5e5, 2e6, "0.5M"), (0, 2e6, "0")],
)
def test_amounts_on_an_axis(value, largest, said):
    assert brief(value, largest) == said


@pytest.mark.parametrize("digits", [3, 5, 7])
def test_a_charts_numbers_are_as_short_as_if_written_out(digits):
    rng = np.random.default_rng(digits)
    values = [
        *(rng.normal(size=5000) * 10 ** rng.uniform(-40, 40, 5000)),
        0,
        1e3,
        1e-320,
        9.99999999,
    ]
    assert rounded(values, digits) == [float(f"{value:.{digits}g}") for value in values]
    assert rounded([np.inf, np.nan, -np.inf], digits) == [None] * 3
