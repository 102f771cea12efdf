"""What is said about a reading and a fit. The page and the command line share these sentences."""

import re
from collections.abc import Sequence

from pool_model.fitting.dates import from_day_number, longest_gap
from pool_model.fitting.estimates import RateEstimate
from pool_model.fitting.fit import FEW_CLAIMS, Fit
from pool_model.fitting.reading import Reading
from pool_model.fitting.records import Claims
from pool_model.fitting.starting import LOADING, values_kept
from pool_model.language import phrases
from pool_model.language.phrases import counted, quote, some

REASONS = {
    "title": "a title above the header",
    "blank": "blank",
    "total": "a total",
    "overlong": "unreadable: more cells than the header, perhaps from a comma in an amount",
    "status": "filtered out",
    "no_member": "the member is blank",
    "no_amount": "the amount is blank",
    "unreadable": "the amount is unreadable",
    "negative": "the amount is negative",
    "zero": "the amount is zero",
    "repeat": "repeats an earlier line",
}
FAMILY_NAMES = {
    "exponential": "Exponential",
    "gamma": "Gamma",
    "lognormal": "Lognormal",
    "weibull": "Weibull",
    "pareto": "Pareto",
    "constant": "Always the same",
    "empirical": "Actual amounts",
}
BANDED = (
    "Bands are drawn from past claims, so bad luck counts as risk and the bands differ more than "
    "they will in future. Add the households that had no claim to the lowest band."
)
COUNTED = "Only households that made a claim could be counted. Add those that made none."
STARTING = (
    f"The pool starts with a safety loading of {LOADING:.0%}, a fair rule within capacity, and "
    "reserves that share out what the whole fund needs. Replace them with your own."
)
_UNPAID = re.compile(r"reject|denied|declin|refus|rejet|rechaz|cancel|withdr|void|pending|abgel")
_DOMINANT = 0.25


def account(reading: Reading) -> str:
    left = sum(len(rows.lines) for rows in reading.left_out.values())
    if reading.claims is None:
        return f"No claim was found in {counted(left, 'row')}. Check the choice of columns."
    used = len(reading.claims.amount)
    rest = f"{left:,}" if left else "none"
    return f"Used {used:,} of {counted(used + left, 'row')}; {rest} left out."


def reason(key: str, cell: str) -> str:
    if key == "repeat":
        return f"repeats line {cell}"
    return f"{REASONS[key]} ({quote(cell)})" if cell else REASONS[key]


def left_out(reading: Reading) -> list[tuple[int, str]]:
    """Every line that was left out, in order, with its reason."""
    groups = reading.left_out.items()
    return sorted((line, reason(key, cell)) for key, rows in groups for line, cell in rows.listed())


def time_in_words(periods: float, period: str) -> str:
    number = phrases.amount(periods)
    return f"{number} {period}{'s' * (number != '1')}"


def interval(estimate: RateEstimate) -> str:
    return f"{phrases.amount(estimate.low)} to {phrases.amount(estimate.high)}"


def repeats(count: int) -> str:
    return f"{counted(count, 'row')} {'repeats' if count == 1 else 'repeat'} an earlier row exactly"


def day_in_words(number: float) -> str:
    day = from_day_number(number)
    return f"{day.day} {day:%B %Y}"


def span_in_words(claims: Claims) -> str:
    if claims.span is None:
        return ""
    ends = (day_in_words(day).split() for day in (claims.span[0], claims.span[1] - 1))
    skip = {"day": 0, "year": 2}.get(claims.precision, 1)
    return " to ".join(dict.fromkeys(" ".join(words[skip:]) for words in ends))


def reading_warnings(reading: Reading) -> list[str]:
    found, claims = [], reading.claims
    if unpaid := [quote(name) for name in reading.statuses_used if _UNPAID.search(name.lower())]:
        found.append(
            f"Rows marked {some(unpaid)} are counted as claims. "
            "Filter them out if they were not paid."
        )
    if len(reading.currencies) > 1:
        signs = some(reading.currencies)
        found.append(f"The amounts are marked {signs}. They are all taken as one currency.")
    if reading.joined:
        spellings = some([" = ".join(map(quote, each[:3])) for each in reading.joined], 3)
        found.append(f"Names that differ only in case or spacing count as one: {spellings}.")
    if len(lines := reading.undated.lines):
        where = some([f"{line:,}" for line in lines.tolist()])
        found.append(
            f"Counted without a readable date: {counted(len(lines), 'claim')}, "
            f"on line{'s' * (len(lines) > 1)} {where}."
        )
    if claims and claims.day is not None and (gap := longest_gap(claims.day)):
        found.append(
            f"There is no claim between {' and '.join(map(day_in_words, gap))}. If a date is "
            "mistyped or records are missing, the claim rates come out too low."
        )
    return found


def closeness(behind: float) -> str:
    """How a family compares with the best, from the gap in AIC."""
    if behind == 0:
        return "Best"
    return "About as good" if behind < 4 else "Worse" if behind < 10 else "Much worse"


def shape_verdict(fit: Fit, separate: bool) -> str:
    if len(fit.members) == 1:
        return ""
    if fit.common_shape is None:
        return "There are too few claims to tell whether the members share one claim shape."
    p = "p\u00a0<\u00a00.001" if fit.common_shape < 0.001 else f"p = {fit.common_shape:.2g}"
    if not fit.contradicts_common_shape:
        return f"The claims do not contradict one shape for all members ({p})."
    return (
        f"The claims contradict one shape for all members ({p}): some members’ claims vary more "
        "than others’. A guarantee that rests on one shape may not hold"
    ) + ("." if separate else ", so try separate shapes.")


def privacy(fit: Fit, family: str, members: int) -> str:
    if family != "empirical":
        return (
            "A saved pool or link holds the names, the fitted model and these warnings, and no "
            "list of claims."
        )
    longest = fit.claims if members > len(fit.members) else max(m.claims for m in fit.members)
    most = values_kept(members)
    return (
        "The pool, and any file or link made from it, will list each member’s actual claim "
        "amounts. Share it only with people who may see them."
    ) + (f" Lists of over {most:,} amounts are shortened, keeping the mean." * (longest > most))


def fit_warnings(
    fit: Fit, estimates: Sequence[RateEstimate], family: str, separate: bool
) -> list[str]:
    """All that casts doubt on a fit, which the pool then carries as notes. Claim sizes lead."""
    shapes = [shape_verdict(fit, separate)] * (
        fit.contradicts_common_shape and family != "empirical"
    )
    return size_warnings(fit, family, separate) + member_warnings(fit, estimates) + shapes


def member_warnings(fit: Fit, estimates: Sequence[RateEstimate]) -> list[str]:
    found = []
    if few := [f"{quote(m.name)} ({m.claims})" for m in fit.members if m.claims < FEW_CLAIMS]:
        found.append(
            f"Few claims: {some(few)}. With under {FEW_CLAIMS}, the claim rate and the mean claim "
            "are rough, and a heavy tail may go unseen."
        )
    dominated = [
        f"{quote(member.name)} ({phrases.amount(member.largest)}, or {part:.0%} of their total)"
        for member in fit.members
        # Among few claims, the largest is a big part of the total by chance alone.
        if (part := member.largest / (member.mean * member.claims)) > _DOMINANT
        and member.claims > 2
        and (part > 0.8 or member.claims * (1 - min(part, 1)) ** (member.claims - 1) < 0.05)
    ]
    if dominated:
        found.append(
            f"One claim dominates: {some(dominated)}. Check that it is right, because the mean "
            "claim rests on it."
        )
    if none := [quote(each.name) for each in estimates if not each.claims]:
        found.append(
            f"No claim yet: {some(none)}. Each is given the pool’s mean claim and at most half a "
            "claim over the time observed, since a rate of zero would mean no risk at all."
        )
    return found


def size_warnings(fit: Fit, family: str, separate: bool) -> list[str]:
    if family == "empirical":
        return ["With the actual amounts, no future claim is larger than the largest so far."]
    if fit.claims == len(fit.members):
        return ["No member has two claims, so the shape of claim sizes is assumed, not fitted."]
    if not fit.families:
        return []
    found, best = [], fit.families[0]
    if best.family != fit.suggested and family != best.family:
        found.append(
            f"Pareto fits best, but with a tail so heavy (shape {best.common:.3g}) that no real "
            "reserve would be enough. To see that cautious case, choose it and then enter the "
            "scheme’s limit per claim."
        )
    if separate and any(member.claims < FEW_CLAIMS for member in fit.members):
        found.append(f"Members with under {FEW_CLAIMS} claims keep the common shape.")
    if beyond := fit.tail_excess(family, separate):
        size, seen, expected = beyond
        found.append(
            f"The fit may understate the risk of ruin: {counted(seen, 'claim')} reached "
            f"{phrases.amount(size, 2)} times the member’s mean claim, where it expects "
            f"{phrases.amount(expected, 2) if expected >= 0.01 else 'none'}. Compare the result "
            "with that of the actual amounts."
        )
    if family == "pareto" and fit.severity(family, 1.0)["shape"] <= 2:
        found.append(
            "The fitted tail is very heavy, so the reserves needed depend on claims larger than "
            "any seen. If the scheme has a limit per claim, enter it with the claim sizes."
        )
    if fit.commonest > 0.25:
        found.append(
            f"{fit.commonest:.0%} of claims are for their member’s most usual amount, as with a "
            "fixed benefit or a limit. The actual amounts (empirical) may describe them better."
        )
    return found
