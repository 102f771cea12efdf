"""The reference cases, and the formulas printed by Denuit, Flores-Contró and Robert (2026)."""

import json

import numpy as np
import pytest

from pool_model import evaluate
from tests.pools.reference import REFERENCE, reference_data, reference_scenario

CASES = sorted(
    path.name.removesuffix(".scenario.json")
    for path in REFERENCE.glob("*.scenario.json")
    if not path.name.startswith(("horizon-", "layer-"))
)
# The reference values' own accuracy, and the rounding of their ten decimals.
THEIR_ERROR = 3e-8 + 1e-10


def result(name, reserves=None):
    return evaluate(reference_scenario(name), reserves).to_dict()


def test_no_case_is_missing():
    assert len(CASES) == 15


@pytest.mark.parametrize("name", CASES)
def test_values_conditions_verdicts_and_crossings(name):
    expected = reference_data(name, "expected")
    found = result(name, expected["reserves"])
    pairs = [(found["fund"], expected["fund"])]
    pairs += zip(found["members"], expected["members"], strict=True)
    for ours, theirs in zip(found["rules"], expected["rules"], strict=True):
        assert {key: ours["checks"][key] for key in theirs["checks"]} == theirs["checks"]
        pairs += zip(ours["members"], theirs["members"], strict=True)
    for ours, theirs in pairs:
        assert max(ours["error"]) <= 1e-6
        gap = np.abs(np.subtract(ours["ruin"], theirs["ruin"]))
        assert np.all(gap <= np.add(ours["error"], THEIR_ERROR))
        for key in {"verdict", "basis"} & set(theirs):
            assert ours[key] == theirs[key]
        if "verdict" in theirs:
            assert ours["crossings"] == pytest.approx(theirs.get("crossings", []), rel=1e-4)


@pytest.mark.parametrize("name", CASES)
def test_the_result_is_strict_json_with_the_promised_keys(name):
    found = result(name)
    assert json.loads(json.dumps(found, allow_nan=False)) == found
    assert found["horizon"] is None
    assert found["reserves"][0] == 0
    assert found["reserves"] == sorted(set(found["reserves"]))
    keys = {"name", "method", "ruin", "error", "at_reserve", "reserve_needed"}
    for account in [found["fund"], *found["members"]]:
        assert keys <= set(account)
        assert len(account["ruin"]) == len(account["error"]) == len(found["reserves"])
    for rule in found["rules"]:
        assert {"name", "matrix", "checks", "members"} <= set(rule)
        assert all(keys | {"verdict", "basis", "crossings"} <= set(m) for m in rule["members"])


PRINTED = {
    (0, 0): ([0.673, 0.035, 0.007], [0.341, 1.524, 3.626]),
    (0, 1): ([0.673, 0.035, 0.007], [2.726, 12.196, 29.007]),
    (0, 2): ([0.673, 0.035, 0.007], [0.454, 2.033, 4.835]),
    (1, 0): ([0.677, 0.034, 0.002], [0.205, 3.519, 19.83]),
    (1, 1): ([0.616, 0.08, 0.018], [2.165, 10, 17.597]),
    (1, 2): ([0.686, 0.023, 0.005], [0.475, 2.728, 3.874]),
    None: ([0.673, 0.035, 0.007], [0.182, 0.813, 1.934]),
}


@pytest.mark.parametrize("place", PRINTED, ids=str)
def test_the_closed_forms_of_section_3_4_1_to_their_digits(place):
    found = result("exponential")
    account = found["rules"][place[0]]["members"][place[1]] if place else found["fund"]
    form = account["closed_form"]
    assert account["method"] == "closed_form"
    rounded = [[round(x, 3) for x in form[key]] for key in ("coefficients", "roots")]
    assert tuple(rounded) == PRINTED[place]


def test_a_member_alone_follows_the_textbook_formula():
    found = result("exponential", [0, 1, 7])
    for account, mean in zip(found["members"], [2, 0.5, 1], strict=True):
        expected = np.exp(-(1 - 1 / 1.4) * np.array([0, 1, 7]) / mean) / 1.4
        assert account["ruin"] == pytest.approx(expected, rel=1e-12)
        assert account["at_reserve"] == pytest.approx(np.exp(-0.4 / 1.4 * 3 / mean) / 1.4)
        assert account["reserve_needed"] == pytest.approx(-np.log(0.07) * mean * 1.4 / 0.4)
