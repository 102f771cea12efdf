"""Numbers as sentences and charts show them."""

import pytest

from pool_model.language import phrases
from pool_model.reporting.charts import brief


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
