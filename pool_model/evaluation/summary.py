"""Results as plain values, for the workbook, the curves file and the report.

A large pool takes too long for one request. Findings are worked out one member at a time and can
wait in the browser, so they are validated when they come back.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from pool_model.api.evaluate import span
from pool_model.evaluation.accounts import AccountResult, MemberResult
from pool_model.evaluation.result import Evaluation
from pool_model.evaluation.verdict import Basis, Kind
from pool_model.language import phrases
from pool_model.records import Number, Record, Share
from pool_model.reporting import terms
from pool_model.reporting.verdicts import Tone, tone, verdict
from pool_model.ruin import CERTAIN_LOAD
from pool_model.scenario.model import Scenario
from pool_model.support.arrays import Floats
from pool_model.support.clock import timer
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_MEMBERS, MAX_RULES
from pool_model.support.rounding import round_step

_STEPS = 60
_FINE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_FINE_DECADES = 6
_MOST_POINTS = 200
# Seconds for one member. Stopping between its rules may mean solving some of them twice.
_PATIENCE = 2.0

_Money = Annotated[Number, Field(ge=0, le=1e250)]
_Length = Annotated[_Money, Field(ge=1e-150)]
# An account's span, unless its curve is flat, and its mean payment.
_Extent = tuple[_Length | None, _Length]
_Words = Annotated[str, Field(max_length=1000)]


class Outlook(Record):
    """One account: its risk at its own reserve, the reserve it needs, and its curve.

    The curve is worth showing up to the reserve `span`, which is 0 for one that is flat.
    `certain` is whether ruin is certain in the end, whatever the horizon.
    """

    risk: Share
    said_risk: _Words
    exact: bool
    certain: bool
    needed: _Money | None
    said_needed: _Words
    contribution: _Money
    income: _Money
    outgo: _Money
    span: _Money
    curve: Annotated[tuple[Share, ...], Field(max_length=_MOST_POINTS)]
    error: Share
    method: _Words


class Pooled(Outlook):
    """A member under a rule. `gain_sign` is 1 if safer at their own reserve, -1 if worse off."""

    kind: Kind
    basis: Basis
    verdict: _Words
    tone: Tone
    gain_sign: Annotated[int, Field(ge=-1, le=1)]


class Finding(Record):
    """A member alone and under each rule, or the whole fund, which no rule changes."""

    reserve: _Money
    reserves: Annotated[tuple[_Money, ...], Field(min_length=2, max_length=_MOST_POINTS)]
    alone: Outlook
    pooled: Annotated[tuple[Pooled, ...], Field(max_length=MAX_RULES)]


class Begun(BaseModel):
    """A member part done: the first rules' extents, and curves at the reserves that those give."""

    extents: Annotated[list[_Extent], Field(max_length=MAX_RULES)] = []
    pooled: Annotated[dict[int, Pooled], Field(max_length=MAX_RULES)] = {}


@dataclass(frozen=True)
class Findings:
    """Everything that a file of results is made from. A horizon of None is for ever."""

    scenario: Scenario
    horizon: float | None
    members: list[Finding]
    fund: Finding

    @property
    def when(self) -> str:
        """What follows "risk of ruin": "ever", or "within 5 years"."""
        return phrases.when(self.horizon, self.scenario.period)


_LIST = TypeAdapter(Annotated[list[Finding], Field(max_length=MAX_MEMBERS + 1)])


def find_some(
    study: Evaluation, start: int = 0, seconds: float = math.inf, begun: Begun | None = None
) -> list[Finding]:
    """The members' findings from `start` on, then the fund's: one, and more while time lasts.

    Given `begun`, it may stop between two rules of a slow member, and keeps there what is done.
    """
    has_time = timer(seconds)
    found = []
    for index in range(start, study.pool.size + 1):
        if not has_time():
            break
        if index == study.pool.size:
            found.append(_finding(study.fund, _round_reserves(study.fund, []), []))
        elif one := _member(study, index, begun or Begun(), _PATIENCE if begun else math.inf):
            found.append(one)
        else:
            break
    return found


def join_findings(scenario: Scenario, horizon: float | None, parts: object) -> Findings:
    """All the findings of `find_some`, or their dictionaries. Raises InputError if they misfit."""
    misfit = InputError("The results do not belong to this pool. Ask for the file again.")
    try:
        found = _LIST.validate_python(parts)
    except ValidationError as error:
        raise misfit from error
    expected = [len(scenario.rules)] * len(scenario.members) + [0]
    if [len(one.pooled) for one in found] != expected or any(
        len(outlook.curve) != len(one.reserves) or not one.reserves[-1]
        for one in found
        for outlook in (one.alone, *one.pooled)
    ):
        raise misfit
    return Findings(scenario, horizon, found[:-1], found[-1])


def _member(study: Evaluation, index: int, begun: Begun, seconds: float) -> Finding | None:
    """The member's finding, which empties `begun`, or None if time ran out first."""
    alone, rules = study.member_alone(index), range(len(study.scenario.rules))
    has_time, solved, known = timer(seconds), {}, len(begun.extents)
    # New rules first, for each may change the reserves at which all curves are read.
    for rule in sorted(set(rules) - set(begun.pooled), key=lambda rule: (rule < known, rule)):
        if not has_time():
            break
        (solved[rule],) = study.rule(rule, [index]).members
        if rule >= known:
            begun.extents.append(_extent(solved[rule].pooled))
    reserves = _round_reserves(alone, begun.extents)
    if begun.pooled and not np.array_equal(reserves, _round_reserves(alone, begun.extents[:known])):
        begun.pooled.clear()
    begun.pooled |= {rule: _pooled(result, reserves) for rule, result in solved.items()}
    if not all(rule in begun.pooled for rule in rules):
        return None
    pooled = [begun.pooled[rule] for rule in rules]
    begun.extents, begun.pooled = [], {}
    return _finding(alone, reserves, pooled)


def _finding(alone: AccountResult, reserves: Floats, pooled: list[Pooled]) -> Finding:
    return Finding(
        reserve=alone.reserve,
        reserves=tuple(reserves.tolist()),
        alone=Outlook(**_outlook(alone, reserves)),
        pooled=tuple(pooled),
    )


def _pooled(result: MemberResult, reserves: Floats) -> Pooled:
    return Pooled(
        **_outlook(result.pooled, reserves),
        kind=result.verdict.kind,
        basis=result.verdict.basis,
        verdict=verdict(result),
        tone=tone(result),
        gain_sign=result.gain_sign,
    )


def _outlook(result: AccountResult, reserves: Floats) -> dict[str, Any]:
    risks, errors = result.curve.estimate(reserves)
    return {
        "risk": result.at_reserve,
        "said_risk": terms.own_risk(result),
        "exact": result.curve.flat,
        "certain": result.account.load >= CERTAIN_LOAD,
        "needed": result.reserve_advised,
        "said_needed": terms.reserve_needed(result),
        "contribution": result.contribution,
        "income": result.account.income,
        "outgo": result.account.outgo,
        "span": 0.0 if result.curve.flat else span(result),
        "curve": tuple(float(f"{risk:.8g}") for risk in risks),
        "error": min(float(errors.max()), 1.0),
        "method": result.curve.method,
    }


def _extent(result: AccountResult) -> _Extent:
    return None if result.curve.flat else span(result), result.curve.unit


def _round_reserves(own: AccountResult, others: list[_Extent]) -> Floats:
    """Round amounts in even steps, finer near zero where a curve falls fast, and the own one."""
    extents = [_extent(own), *others]
    spans = [far for far, _ in extents if far] or [span(own)]
    # To where a chart's axis of five round steps would end.
    tick = round_step(max(spans) / 5)
    end = tick * math.ceil(max(spans) / tick)
    step = round_step(end / _STEPS)
    even = [float(f"{step * i:.6g}") for i in range(math.ceil(end / step - 1e-9) + 1)]
    top = math.floor(math.log10(step)) + 1
    fine = [float(f"{m}e{power}") for power in range(top - _FINE_DECADES, top + 1) for m in _FINE]
    least = min(min(spans) / 100, *(unit / 2 for _, unit in extents))
    wanted = [reserve for reserve in fine if least <= reserve < 4 * step]
    return np.unique([*even, *wanted, own.reserve])
