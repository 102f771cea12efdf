"""The pools of the lessons, each a function of the lesson's controls. All are made up."""

from typing import Any

import numpy as np

from pool_model.examples import page_example
from pool_model.language.messages import tr
from pool_model.optimisation.frontier import Point
from pool_model.optimisation.retentions import part_name, retention_name
from pool_model.optimisation.starting import keep_and_share
from pool_model.scenario.defaults import new_rule
from pool_model.scenario.model import FORMAT_VERSION, Scenario
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate

_MEAN_CLAIM = 2.0
# A drought comes in one year of five, and the village's own claims twice a year.
DROUGHT_RATE, _CLAIM_RATE = 0.2, 2.0


def _member(name: str, claim_rate: float, reserve: float, **more: Any) -> dict[str, Any]:
    severity = {"family": "exponential", "mean": _MEAN_CLAIM}
    return {"name": name, "claim_rate": claim_rate, "severity": severity, "reserve": reserve} | more


def _pool(members: list[Any], rules: list[Any], **more: Any) -> Scenario:
    settings = {"format_version": FORMAT_VERSION, "period": "year", "loading": 0.4}
    return validate(settings | {"members": members, "rules": rules} | more)


def _equal_shares() -> dict[str, str]:
    return {"name": tr("Equal shares"), "kind": "uniform"}


def village(households: float, reserve: float = 3, claim_rate: float = _CLAIM_RATE) -> Scenario:
    """Like households that share every claim equally."""
    return _pool([_member(tr("Herders"), claim_rate, reserve, count=households)], [_equal_shares()])


def unequal_neighbours(times_as_often: float) -> Scenario:
    """Three members who differ only in that the first claims more often."""
    rates = (tr("Herders"), times_as_often), (tr("Farmers"), 1.0), (tr("Traders"), 1.0)
    rules = [_equal_shares(), new_rule()]
    return _pool([_member(name, rate, 5.0) for name, rate in rates], rules)


def small_payer(share: float) -> Scenario:
    """The paper's rule of 4.2.1, thinned until Traders pay this share of a claim from Herders.

    It is mixed with everyone paying alone, so it stays fair and pays every claim in full.
    """
    example = page_example("capacity-one").to_dict()
    whole, alone = np.array(example["rules"][-1]["matrix"]), np.eye(len(example["members"]))
    matrix = (alone + share / whole[2, 0] * (whole - alone)).round(12)
    return _with_matrix(example, matrix.tolist())


def wild_neighbour(spread: float) -> Scenario:
    """The paper's pool of 4.1.2, with this spread for the first member's claims."""
    data = page_example("unlike-shapes").to_dict()
    data["members"][0]["severity"]["cv"] = spread
    return validate(data)


def pair(point: Point | None = None) -> Scenario:
    """The paper's two members of 5.2, under one of their admissible rules if it is given."""
    example = page_example("two-members").to_dict()
    return _with_matrix(example, point.matrix.tolist()) if point else validate(example)


def dry_village(households: float, drought_share: float) -> Scenario:
    """The village, with this share of the same expected losses coming from droughts."""
    exposure = drought_share * _CLAIM_RATE * _MEAN_CLAIM / DROUGHT_RATE
    rate = (1 - drought_share) * _CLAIM_RATE
    member = _member(tr("Herders"), rate, 3.0, count=households, shock_exposure=exposure)
    shock = {"rate": DROUGHT_RATE, "severity": {"family": "exponential", "mean": 1.0}}
    return _pool([member], [_equal_shares()], common_shock=shock)


def burial_society(seen: int, claims_a_year: float) -> Scenario:
    """A society whose figures rest on `seen` claims. Its reserve is safe if they are exact."""
    sizes, years = {"family": "gamma", "mean": 1000, "cv": 1}, seen / claims_a_year
    member = _member(tr("Burial society"), claims_a_year / 100, 140, count=100)
    member |= {"severity": sizes, "claims_seen": seen}
    return _pool([member], [new_rule()], loading=0.25, baseline="group", periods_seen=years)


def federation(retention: float) -> Scenario:
    """The example under two rules that move the same money: a part, or what is above this."""
    example = page_example("federation")
    pool = Pool(example)
    part = pool.retaining(retention).part_shared
    every = {
        "name": part_name(part),
        "kind": "matrix",
        "matrix": keep_and_share(pool, 1 - part).tolist(),
    }
    return example.replace(
        rules=[every, new_rule() | {"name": retention_name(retention), "retention": retention}]
    )


def _with_matrix(data: dict[str, Any], matrix: list[list[float]]) -> Scenario:
    rule = {"name": tr("This rule"), "kind": "matrix", "matrix": matrix}
    return validate(data | {"rules": [rule]})
