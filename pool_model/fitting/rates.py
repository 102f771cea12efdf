"""Each member's claim rate, for claims that arrive as a Poisson process.

With n claims in an exposure of E household-periods the rate is n / E. Its exact 95% interval runs
from the 2.5% point of Gamma(n) to the 97.5% point of Gamma(n + 1), over E. See Garwood (1936),
"Fiducial limits for the Poisson distribution".
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from pool_model.claims.membership import Membership
from pool_model.fitting.corrections import COVER_KNOWN
from pool_model.fitting.result import Fit
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import quote
from pool_model.language.units import PERIODS_IN_YEAR
from pool_model.records import refuse, suggest
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_HOUSEHOLDS, MAX_MEMBERS, MAX_TEXT
from pool_model.tables.sheet import match_key

_TOO_MANY_MEMBERS = Message("That makes more than {most} members, which is the limit.")
_TOO_MANY_HOUSEHOLDS = Message("That makes {count} households; the limit is {most}.")
_TOO_FEW = Message("its last number is {total}, but the members have at least {count} households")
_OTHER_TOTAL = Message("its last number is {total}, but the members’ households add up to {count}")
_FROM_COLUMN = Message(
    "They follow from {column} and the time observed. Check both, or give each member the "
    "households that your pool is to have."
)


@dataclass(frozen=True)
class RateEstimate:
    """One member's claim rate, and what it rests on.

    Attributes:
        households, claims: How many of each the member has.
        mean: The mean claim.
        rate: Claims per household per period.
        low, high: The ends of its 95% interval.
        periods: The time observed.
        exposure: The periods of cover of all its households.
        rate_credibility, mean_credibility: How much its own claims count in the rate and the mean.
    """

    name: str
    households: int
    claims: int
    mean: float
    rate: float
    low: float
    high: float
    periods: float
    exposure: float
    rate_credibility: float = 1.0
    mean_credibility: float = 1.0


def member_names(fit: Fit, without_claims: Sequence[str]) -> list[str]:
    """The members of the fit, and then those of these names that are not among them."""
    names = [member.name for member in fit.members]
    seen = {"", *map(match_key, names)}
    for text in without_claims:
        name = " ".join(text[:MAX_TEXT].split())
        if match_key(name) not in seen:
            seen.add(match_key(name))
            names.append(name)
        if len(names) > MAX_MEMBERS:
            raise InputError(_TOO_MANY_MEMBERS(most=MAX_MEMBERS))
    return names


def estimate(
    fit: Fit,
    periods: float,
    households: Mapping[str, int] | None = None,
    without_claims: Sequence[str] = (),
    membership: Membership | None = None,
    period: str = "year",
    months_covered: Mapping[str, float] | None = None,
) -> list[RateEstimate]:
    """The rate of each member of the fit, and then of each member without claims.

    A member with no claim gets half a claim (Jeffreys' estimate), at most the pool's rate, and the
    pool's mean claim. A rate of zero would say that they can never have one, and need pay nothing.

    A `membership` gives households, and the exposure in place of periods × households.
    `months_covered` has the shorter time observed of members who joined late. If the fit was told
    the scheme's size, that is shared out among the members whose households are not given.
    """
    covered = membership.members if membership else {}
    names = member_names(fit, [*covered, *without_claims])
    keys = list(map(match_key, names))

    def place(name: str) -> int:
        return names.index(name) if name in names else keys.index(match_key(name))

    counts = [member.households for member in fit.members] + [1] * (len(names) - len(fit.members))
    exposures: dict[int, float] = {}
    in_years = membership is not None and membership.in_years
    for name, (count, exposure) in covered.items():
        if match_key(name) in keys:
            index = place(name)
            exposures[index] = exposure * (PERIODS_IN_YEAR[period] if in_years else periods)
            counts[index] = count or max(round(exposures[index] / periods), 1)
    typed = set()
    for name, count in (households or {}).items():
        if match_key(name) not in keys:
            cause = tr("{name} is not a member.", name=quote(name))
            raise InputError(f"{cause} {suggest(name, names)}")
        index = place(name)
        if not in_years and count != counts[index]:
            exposures.pop(index, None)
        counts[index] = count
        typed.add(index)
    if total := fit.correction.households:
        if membership and membership.column:
            raise refuse(COVER_KNOWN(), "membership")
        claimed = [member.claims for member in fit.members] + [0] * (len(names) - len(fit.members))
        known = any(count > 1 for index, count in enumerate(counts) if index not in typed)
        counts, exposures = shared_out(total, counts, counts if known else claimed, typed), {}
    if sum(counts) > MAX_HOUSEHOLDS:
        cause = _TOO_MANY_HOUSEHOLDS(count=sum(counts), most=MAX_HOUSEHOLDS)
        if membership and membership.column and not households:
            cause += " " + _FROM_COLUMN(column=quote(membership.column))
        raise InputError(cause)
    exposures = {index: periods * count for index, count in enumerate(counts)} | exposures
    for index, name in enumerate(names):
        exposures[index] *= fit.correction.exposure
        if months := (months_covered or {}).get(name):
            exposures[index] *= min(months / 12 * PERIODS_IN_YEAR[period] / periods, 1)
    estimates, pool_mean, pool_rate = [], fit.mean, fit.claims / sum(exposures.values())
    for index, (name, count) in enumerate(zip(names, counts, strict=True)):
        exposure = exposures[index]
        if index < len(fit.members):
            claims, mean = fit.members[index].claims, fit.members[index].mean
            rate, low = claims / exposure, float(gammaincinv(claims, 0.025)) / exposure
        else:
            claims, mean, rate, low = 0, pool_mean, min(0.5 / exposure, pool_rate), 0.0
        high = float(gammaincinv(claims + 1, 0.975)) / exposure
        estimates.append(
            RateEstimate(name, count, claims, mean, rate, low, high, periods, exposure)
        )
    return estimates


def shared_out(
    total: int, counts: Sequence[int], weights: Sequence[float], typed: Collection[int]
) -> list[int]:
    """So many households in all. The `typed` rows keep their counts, and the rest go by weight."""
    free = [index for index in range(len(counts)) if index not in typed]
    least = sum(counts[index] for index in typed) + len(free)
    if total < least or (total > least and not free):
        said = _TOO_FEW if free else _OTHER_TOTAL
        raise refuse(said(total=total, count=least), "membership")
    shares = np.array([weights[index] for index in free], float) + 1e-9
    parts = (total - least + len(free)) * shares / shares.sum()
    # Each keeps one household, and rounding the running total keeps the sum.
    more = np.maximum(parts - 1, 1e-12)
    edges = np.round(more.cumsum() / more.sum() * (total - least))
    found = dict(zip(free, (np.diff(edges, prepend=0) + 1).astype(int).tolist(), strict=True))
    return [found.get(index, count) for index, count in enumerate(counts)]
