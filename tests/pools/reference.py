"""The reference cases in tests/reference/."""

import json
from pathlib import Path

from pool_model import load_scenario

REFERENCE = Path(__file__).parents[1] / "reference"


def reference_data(name, part="scenario"):
    return json.loads((REFERENCE / f"{name}.{part}.json").read_text(encoding="utf-8"))


def reference_scenario(name):
    return load_scenario(REFERENCE / f"{name}.scenario.json")


def advice_data(name, **changes):
    """A made-up pool on which advice could mislead."""
    return json.loads((REFERENCE / "advice" / f"{name}.json").read_text(encoding="utf-8")) | changes
