"""Rules to start from, and the way a found matrix joins a scenario."""

from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np

from pool_model.language.messages import tr
from pool_model.language.retelling import retold_name
from pool_model.scenario.model import Rule, Scenario
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_RULES, MAX_TEXT


def keep_and_share(pool: Pool, kept: float) -> Floats:
    """Each member keeps this part of their own claim. All share the rest mean-proportionally.

    The claimant takes part in that sharing too, which makes the rule fair to own claims. Under a
    retention, all of this is about the part above it.
    """
    if not 0 <= kept <= 1:
        raise InputError(Problem(tr("must be from 0% to 100%"), tr("The share to keep")))
    shared = pool.matrix(Rule(name="shared", kind="mean_proportional", retention=pool.retention))
    return np.minimum(kept * np.eye(pool.size) + (1 - kept) * shared, 1)


def check_room(scenario: Scenario) -> None:
    if len(scenario.rules) >= MAX_RULES:
        raise InputError(
            tr("The pool has {most} rules, which is the limit. Remove one.", most=MAX_RULES)
        )


def free_name(scenario: Scenario, name: str) -> str:
    """The name, with a number after it if a rule has it already, in this language or another."""
    taken = {retold_name(rule.name.strip()) for rule in scenario.rules}
    stem = name[: MAX_TEXT - 2].strip()
    names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
    return next(name for name in names if retold_name(name) not in taken)


def with_rule(
    scenario: Scenario,
    name: str,
    matrix: Floats,
    pins: Iterable[Sequence[int]] = (),
    retention: float = 0.0,
) -> Scenario:
    """The scenario with this matrix as its last rule."""
    shares, pinned = matrix.tolist(), tuple((row, column) for row, column in pins)
    name = free_name(scenario, name)
    rule = Rule(name=name, kind="matrix", matrix=shares, pinned=pinned, retention=retention)
    return with_last_rule(scenario, rule)


def with_last_rule(scenario: Scenario, rule: Rule) -> Scenario:
    """The scenario with one more rule, which gets a name of its own."""
    check_room(scenario)
    rule = rule.model_copy(update={"name": free_name(scenario, rule.name)})
    return scenario.model_copy(update={"rules": (*scenario.rules, rule)})
