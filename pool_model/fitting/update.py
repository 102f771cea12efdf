"""Adds a period's claims to what a pool's figures rest on.

Evidence adds up. A row whose figures rest on N claims, and that was expected to have e and had n,
gets its rate times (N + n)/(N + e), and the mean of all N + n claims. That is the posterior of a
gamma prior. A fitted row's N is its `claims_seen`. The guessed rows share 1/`guess_error`² claims
by how many each expects, so with no guess error they are taken as exact.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from pool_model.claims.claim_list import Claims
from pool_model.fitting.corrections import Correction
from pool_model.fitting.credibility import buhlmann_straub
from pool_model.fitting.member_sizes import listed_sizes, values_kept
from pool_model.fitting.sizes import in_runs
from pool_model.scenario.model import Member, Scenario
from pool_model.severity import SEVERITY
from pool_model.severity.base import Severity
from pool_model.severity.bounded import Constant, Discrete
from pool_model.severity.scaling import scaled_losses
from pool_model.support.arrays import Floats
from pool_model.support.clock import paced


@dataclass(frozen=True)
class Update:
    """A pool before and after some claims.

    Attributes:
        before: The pool so far. A row that stood for a whole group has its households now.
        claims, expected: By member, the number of claims that were added, and that were expected.
        correction: What the user's answers did to those claims.
        notes: What else changed, or was left out. The new pool carries them too.
    """

    before: Scenario
    scenario: Scenario
    claims: Floats
    expected: Floats
    correction: Correction
    notes: tuple[str, ...]


class NewCeiling(NamedTuple):
    """A ceiling for everyone, and whether the records show that claims were already cut at it."""

    amount: float
    was_paid: bool


def paying_chance(sizes: Severity) -> float:
    """The chance that a loss is paid anything, and so shows in a list of claims."""
    return math.fsum(piece.weight * piece.form.above_zero for piece in sizes.pieces)


def evidence_so_far(scenario: Scenario, frequency: Floats) -> Floats:
    """By row, the claims that its figures are worth. `frequency` is each row's in a period."""
    seen = np.array([m.claims_seen for m in scenario.members], float)
    guessed = np.isnan(seen)
    seen[~guessed] = scenario.records.evidence(seen[~guessed], frequency[~guessed])
    shares = frequency[guessed] / (frequency[guessed].sum() or 1)
    seen[guessed] = shares / scenario.guess_error**2 if scenario.guess_error else np.inf
    return seen


def learn(
    scenario: Scenario,
    claims: Claims,
    exposure: Floats,
    prices: float,
    ceiling: NewCeiling | None,
    credibility: bool,
) -> tuple[list[dict[str, Any]], Floats]:
    """The members as plain data with the `claims` added, and how many claims each was to have.

    Args:
        scenario: The pool so far.
        claims: Its members' claims, in their order, at the next period's prices.
        exposure: By row, the periods of cover of all its households that the claims came from.
        prices: The next period's prices over those of the pool's own amounts.
        ceiling: A new ceiling for everyone, if any.
        credibility: Whether a row learns only what sets it apart from the others by more than luck.
    """
    members = scenario.members
    rate = np.array([m.claim_rate * paying_chance(m.severity) for m in members])
    seen = evidence_so_far(scenario, rate * [m.count for m in members])
    expected, counts = rate * exposure, claims.counts.astype(float)
    sizes = [_repriced(m, prices, ceiling) for m in paced(members)]
    means = np.array([each.claim_mean / paying_chance(each) for each in sizes])
    limits = np.array([each.limit or np.inf for each in sizes])
    number = np.ones(len(claims.amount)) if claims.count is None else claims.count.astype(float)
    paid = np.minimum(claims.amount / number, limits[claims.member])
    ratios = paid / means[claims.member]
    mean_ratio = np.bincount(claims.member, ratios * number, len(members)) / np.maximum(counts, 1)
    if credibility and expected.all():
        within = number @ (ratios - mean_ratio[claims.member]) ** 2
        within /= max(len(ratios) - np.count_nonzero(counts), 1)
        mean_ratio = buhlmann_straub(mean_ratio, counts, float(within)).estimate
        overall = counts.sum() / expected.sum()
        counts = expected * buhlmann_straub(counts / expected, expected, overall).estimate
    known = np.isfinite(seen)
    totals = np.zeros(len(members))
    # Rounding the running total keeps the sum, which is what the fund's doubt rests on.
    counted = np.array([m.claims_seen for m in members], float)
    whole = np.where(np.isnan(counted), seen, counted) + claims.counts
    totals[known] = np.diff(np.floor(whole[known].cumsum() + 0.5), prepend=0)
    rows = scenario.to_dict()["members"]
    for at, row in paced(list(enumerate(rows))):
        new = sizes[at]
        if known[at]:
            part = counts[at] / (seen[at] + counts[at]) if counts[at] else 0.0
            own = claims.member == at
            if isinstance(new, Discrete) and own.any() and (number[own] == 1).all():
                new = _with_amounts(new, np.sort(paid[own]), part, values_kept(len(members)))
            elif not isinstance(new, Constant | Discrete):
                new = _with_paid_mean(new, means[at] * (1 + part * (mean_ratio[at] - 1)))
            # A rate of zero does not tell how much cover it rests on.
            past = seen[at] / rate[at] if rate[at] else _past_cover(scenario, at)
            frequency = (seen[at] * bool(rate[at]) + counts[at]) / (past + exposure[at])
            row["claim_rate"] = float(f"{frequency / paying_chance(new):.12g}")
            row["claims_seen"] = int(totals[at])
        row["severity"] = new
    return rows, expected


def _past_cover(scenario: Scenario, row: int) -> float:
    return scenario.members[row].count * (scenario.periods_seen or 1)


def _plain(sizes: Severity) -> dict[str, Any]:
    return sizes.model_dump(exclude_none=True)


def _repriced(member: Member, prices: float, ceiling: NewCeiling | None) -> Severity:
    """The losses at new prices. The deductible and the ceiling are agreed terms, and stay."""
    old = member.severity
    sizes: Severity = old
    if ceiling:
        sizes = SEVERITY.validate_python(_plain(old) | {"limit": ceiling.amount})
        is_fitted = member.claims_seen is not None and not isinstance(old, Constant | Discrete)
        # Its mean is of amounts that were cut already.
        if ceiling.was_paid and is_fitted and old.limit is None:
            sizes = _with_paid_mean(sizes, old.claim_mean / paying_chance(old))
    return sizes if prices == 1 else SEVERITY.validate_python(scaled_losses(_plain(sizes), prices))


def _with_paid_mean(sizes: Severity, mean: float) -> Severity:
    """The same shape and cover, scaled so that a claim that is paid has this mean, or nearly."""
    data = _plain(sizes)

    def scaled(log: float) -> Severity:
        return SEVERITY.validate_python(scaled_losses(data, math.exp(log)))

    def gap(log: float) -> float:
        try:
            trial = scaled(log)
        except ValueError:  # Nothing passes the deductible.
            return -mean
        return trial.claim_mean / paying_chance(trial) - mean

    if abs(start := gap(0)) < 1e-12 * mean:
        return sizes
    # Under a ceiling or a deductible the mean may be out of any scale's reach.
    for far in np.log([2, 8, 64, 4096]) * -np.sign(start):
        if gap(far) * start <= 0:
            found = brentq(gap, min(0, far), max(0, far), xtol=1e-13)
            return scaled(found) if gap(found) > -mean else sizes
    return scaled(math.log(8)) if start < 0 else sizes


def _with_amounts(sizes: Discrete, ascending: Floats, part: float, most: int) -> Severity:
    """The listed losses, of which these paid amounts make up this `part`."""
    values = np.array(sizes.values)
    shares = np.array(sizes.probabilities or [1 / len(values)] * len(values))
    paying = values > sizes.deductible
    added = np.full(len(ascending), part * shares[paying].sum() / len(ascending))
    values = np.append(values, ascending + sizes.deductible)
    shares = np.append(shares * np.where(paying, 1 - part, 1), added)
    order = np.argsort(values)
    order = order[shares[order] > 0]
    listed = listed_sizes(*in_runs(values[order], most, shares[order]))
    return SEVERITY.validate_python(_plain(sizes) | listed)
