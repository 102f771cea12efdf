"""Fits claim sizes: each member's mean, each family's shape, and checks of the fit.

A claim is X = m·Z, where m is its member's sample mean and Z has mean 1. `likelihood.py` fits the
shape of Z. Families are ranked by AIC = 2·parameters − 2·log-likelihood (Akaike, 1974, "A new look
at the statistical model identification"). One shape for all members is tested as by Brown and
Forsythe (1974), "Robust tests for the equality of variances".
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.stats import f_oneway, levene

from pool_model.claims.claim_list import Claims
from pool_model.claims.time_observed import MONTHS_IN
from pool_model.fitting.censored import maximise_censored
from pool_model.fitting.corrections import NO_ANSWERS, Corrected, correct
from pool_model.fitting.likelihood import CANDIDATES, CandidateFamily, GroupedSample, maximise
from pool_model.fitting.result import FEW_CLAIMS, POINTS, RUNS, FamilyFit, Fit, MemberFit
from pool_model.fitting.swing import estimate_swing
from pool_model.language.messages import Message
from pool_model.support.arrays import Floats, Indices
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_MEMBERS

_Fitter = Callable[[CandidateFamily], tuple[list[float], float]]
_ALIKE_ABOVE = 0.05
TOO_MANY_MEMBERS = Message("There are {count} members; the limit is {most}.")


def fit_claims(given: Claims | Corrected, households: list[int] | None = None) -> Fit:
    """Fits every family. `households` gives each member's number, which is otherwise 1."""
    corrected = given if isinstance(given, Corrected) else correct(given, NO_ANSWERS)
    claims, correction = corrected.claims, corrected.correction
    exposure = (corrected.days, corrected.weights) if correction.exposure != 1 else None
    ceiling = correction.ceiling or math.inf
    if len(claims.names) > MAX_MEMBERS:
        raise InputError(TOO_MANY_MEMBERS(count=len(claims.names), most=MAX_MEMBERS))
    amounts = amounts_by_member(claims)
    means = [math.fsum(own) / len(own) for own in amounts]
    relative = [own / mean for own, mean in zip(amounts, means, strict=True)]
    members = tuple(
        MemberFit(
            name=name,
            claims=len(amounts[i]),
            households=households[i] if households else 1,
            mean=means[i],
            largest=float(amounts[i][-1]),
            points=_points(relative[i], POINTS if len(amounts) <= 20 else POINTS // 3),
            runs=tuple(zip(*(part.tolist() for part in in_runs(amounts[i], RUNS)), strict=True)),
        )
        for i, name in enumerate(claims.names)
    )
    modes = [np.unique(own[own < ceiling], return_counts=True)[1].max(initial=0) for own in amounts]
    singles, alone = None, amounts
    if claims.count is not None and (claims.count > 1).any():
        # Averages vary less than claims do, so only the rows of one claim show the shape.
        one = claims.count == 1
        alone = amounts_by_member(Claims(claims.names, claims.member[one], claims.amount[one]))
        singles = int(one.sum()) if one.sum() >= FEW_CLAIMS else 0
        relative = [own / own.mean() if singles and len(own) else np.ones(1) for own in alone]
    # One claim says nothing about a shape: it is always its member's mean.
    informative = [own for own in relative if len(own) > 1]
    varied = any(own[-1] > own[0] * (1 + 1e-9) for own in informative)
    # A member's one row of many claims is no sign of a fixed benefit.
    rows = np.bincount(claims.member)
    modal = sum(mode for mode, size in zip(modes, rows, strict=True) if min(mode, size) > 2)
    swings = {period: estimate_swing(claims, period, exposure) for period in MONTHS_IN}
    return Fit(
        members=members,
        families=_families(alone, ceiling) if varied else (),
        points=_points(np.sort(np.concatenate(informative or relative)), POINTS),
        common_shape_p=_common_shape_p([np.log(own) for own in relative if len(own) >= FEW_CLAIMS]),
        modal_share=float(modal / claims.counts.sum()),
        singles=singles,
        swings={period: swing for period, swing in swings.items() if swing is not None},
        variance_within=_variance_within(
            [] if singles == 0 else alone, means, varied, modal == claims.counts.sum()
        ),
        correction=correction,
    )


def _variance_within(alone: list[Floats], means: list[float], varied: bool, fixed: bool) -> float:
    """From each member's single claims. If they cannot show it, claims are taken as exponential."""
    if varied:
        several = [own for own in alone if len(own) > 1]
        return math.fsum(own.var() * len(own) for own in several) / sum(len(o) - 1 for o in several)
    alike = any(len(own) > 1 for own in alone)
    return 0.0 if fixed or alike else float(np.mean(np.square(means)))


def in_runs(ascending: Floats, most: int, weights: Floats | None = None) -> tuple[Floats, Floats]:
    """Shortens a sorted list to at most so many amounts, each with the weight that it stands for.

    The mean and the largest claims stay as they are. Without `weights`, each claim weighs 1.
    """
    weights = np.ones(len(ascending)) if weights is None else weights
    values, edges = np.unique(ascending, return_index=True)
    if len(values) <= most:
        return values, np.add.reduceat(weights, edges)
    # Neighbours are replaced by their mean, in runs that shorten to one claim in the tail.
    edges = _from_the_top(len(ascending), most, 0)
    sums = np.add.reduceat(weights, edges)
    return np.add.reduceat(ascending * weights, edges) / sums, sums


def _from_the_top(size: int, geometric: int, even: int) -> Indices:
    """Ascending indices into a list of this size, which crowd towards its end.

    Up to `geometric` of them have gaps that grow from the end, and up to `even` are evenly spaced.
    """
    ranks = np.append(size ** np.linspace(0, 1, geometric), np.linspace(1, size, even))
    return np.unique(size - ranks.round().astype(np.intp))


def amounts_by_member(claims: Claims) -> list[Floats]:
    """Each member's amounts, ascending. A sum of claims stands for so many of their average."""
    each = claims.amount if claims.count is None else claims.amount / claims.count
    order = np.argsort(claims.member)
    ordered = each[order] if claims.count is None else np.repeat(each[order], claims.count[order])
    return [np.sort(own) for own in np.split(ordered, np.cumsum(claims.counts)[:-1])]


def _families(amounts: list[Floats], ceiling: float) -> tuple[FamilyFit, ...]:
    """Every family's fit to each member's ascending amounts, best first."""
    several = [i for i, own in enumerate(amounts) if len(own) > 1 and own[0] < ceiling * (1 - 1e-9)]
    many = [index for index in several if len(amounts[index]) >= FEW_CLAIMS]

    def fitter(members: list[int], together: bool) -> _Fitter:
        chosen = [amounts[index] for index in members]
        if together and _look_alike(amounts):
            chosen = [np.concatenate(amounts)]
        if math.isfinite(ceiling):
            return lambda candidate: maximise_censored(candidate, chosen, ceiling, together)
        relative = [own / own.mean() for own in chosen]
        groups = [np.concatenate(relative)] if together else relative
        sample = GroupedSample(groups, len(chosen) if together else 1)
        return lambda candidate: maximise(candidate, sample)

    common, apart, ranked = fitter(several, True), fitter(many, False), []
    for family, candidate in CANDIDATES.items():
        [shape], likelihood = common(candidate)
        own = dict(zip(many, apart(candidate)[0], strict=True))
        separate = tuple(own.get(index, shape) for index in range(len(amounts)))
        ranked.append((2 * bool(candidate.key) - 2 * likelihood, family, shape, separate))
    ranked.sort()
    return tuple(
        FamilyFit(family=family, common=shape, separate=separate, aic_gap=aic - ranked[0][0])
        for aic, family, shape, separate in ranked
    )


def _look_alike(amounts: list[Floats]) -> bool:
    """Whether the members' amounts show no difference in scale, by an analysis of variance.

    The shape is then fitted as to one member's, so that labels which mean nothing do not move it.
    """
    logs = [np.log(own) for own in amounts if len(own)]
    return len(logs) > 1 and any(map(np.ptp, logs)) and bool(f_oneway(*logs).pvalue > _ALIKE_ABOVE)


def _common_shape_p(logs: list[Floats]) -> float | None:
    """The p-value of Brown and Forsythe's (1974) test on the logarithms of the claims.

    Under one shape, members' logarithms differ only by a shift. Unlike a likelihood ratio, this
    test keeps its level when no family fits.
    """
    if len(logs) < 2:
        return None
    # With equal spreads, as under fixed benefits, the statistic is 0/0 or rounding noise.
    if np.ptp([np.abs(own - np.median(own)).mean() for own in logs]) < 1e-10:
        return 1.0
    with np.errstate(divide="ignore"):
        return float(levene(*logs, center="median").pvalue)


def _points(ascending: Floats, most: int) -> tuple[tuple[float, float], ...]:
    """A few of the claims to draw: all the largest, and the rest evenly."""
    values = np.unique(ascending[_from_the_top(len(ascending), most, most // 2)])
    shares = 1 - np.searchsorted(ascending, values) / len(ascending)
    pairs = zip(values.tolist(), shares.tolist(), strict=True)
    return tuple((float(f"{x:.4g}"), float(f"{y:.4g}")) for x, y in pairs)
