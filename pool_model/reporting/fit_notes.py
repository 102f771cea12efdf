"""What is said of a fit to past claims: its verdicts, and the warnings that the pool carries."""

from collections.abc import Iterator, Sequence

from pool_model.fitting.member_sizes import values_kept
from pool_model.fitting.rates import RateEstimate
from pool_model.fitting.result import FEW_CLAIMS, Fit
from pool_model.fitting.starting_pool import LOADING
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import amount, local, percent, quote, share, some

BANDED = Message(
    "Bands are drawn from past claims, so bad luck counts as risk and the bands differ more than "
    "they will in future. Add the households that had no claim to the lowest band."
)
COUNTED = Message("Only households that made a claim could be counted. Add those that made none.")
_DOMINANT = 0.25


def starting_terms() -> str:
    """What the new pool starts with that the claims did not give."""
    return tr(
        "The pool starts with a safety loading of {loading}, a fair rule within capacity, and "
        "reserves that share out what the whole fund would need if these figures were exact. "
        "Replace them with your own.",
        loading=share(LOADING),
    )


def interval(estimate: RateEstimate) -> str:
    return tr("{first} to {last}", first=amount(estimate.low), last=amount(estimate.high))


def shape_verdict(fit: Fit, separate: bool) -> str:
    """What the test of one claim shape for all members found."""
    if len(fit.members) == 1 or fit.singles == 0:
        return ""
    if (value := fit.common_shape_p) is None:
        return tr("There are too few claims to tell whether the members share one claim shape.")
    p = local("p\u00a0<\u00a00.001" if value < 0.001 else f"p = {value:.2g}")
    if not fit.contradicts_common_shape:
        return tr("The claims do not contradict one shape for all members ({p}).", p=p)
    verdict = tr(
        "The claims contradict one shape for all members ({p}): some members’ claims vary more "
        "than others’.",
        p=p,
    )
    if separate:
        return verdict + " " + tr("A guarantee that rests on one shape may not hold.")
    advice = tr("A guarantee that rests on one shape may not hold, so try separate shapes.")
    return f"{verdict} {advice}"


def swing_verdict(fit: Fit, period: str, is_trend: bool = False) -> str:
    """Whether the number of claims differs between periods by more than chance."""
    swing = fit.swings.get(period)
    if swing is None:
        return tr("These records cannot show whether some periods are worse than others.")
    if not swing:
        return tr("The number of claims differs between periods no more than chance explains.")
    if is_trend:
        return tr(
            "Good and bad periods seem to differ by about {swing}, but the claims go steadily one "
            "way. If the scheme grew or shrank, give its households in each period.",
            swing=share(round(swing, 2)),
        )
    return tr(
        "Good and bad periods differ by more than chance: claim rates swing by about {swing}.",
        swing=share(round(swing, 2)),
    )


def privacy(fit: Fit, family: str, members: int) -> str:
    """What a saved pool will reveal of the claims."""
    if family != "empirical":
        return tr(
            "A saved pool or link holds the names, the fitted model and these warnings, and no "
            "list of claims."
        )
    said = tr(
        "The pool, and any file or link made from it, will list each member’s actual claim "
        "amounts. Share it only with people who may see them."
    )
    longest = fit.claims if members > len(fit.members) else max(m.claims for m in fit.members)
    if longest > (most := values_kept(members)):
        said += " " + tr("Lists of over {most} amounts are shortened, keeping the mean.", most=most)
    return said


def fit_warnings(
    fit: Fit, estimates: Sequence[RateEstimate], family: str, separate: bool
) -> list[str]:
    """All that casts doubt on a fit, which the pool then carries as notes. Claim sizes lead."""
    warnings = [*size_warnings(fit, family, separate), *member_warnings(fit, estimates)]
    if fit.contradicts_common_shape and family != "empirical":
        warnings.append(shape_verdict(fit, separate))
    return warnings


def member_warnings(fit: Fit, estimates: Sequence[RateEstimate]) -> Iterator[str]:
    """Warnings of members with few claims, with none, or with one that dominates."""
    if few := [f"{quote(m.name)} ({m.claims})" for m in fit.members if m.claims < FEW_CLAIMS]:
        yield tr(
            "Few claims: {members}. With under {least}, the claim rate and the mean claim are "
            "rough, and a heavy tail may go unseen.",
            members=some(few),
            least=FEW_CLAIMS,
        )
    dominated = [
        tr(
            "{name} ({amount}, or {share} of their total)",
            name=quote(member.name),
            amount=amount(member.largest),
            share=percent(f"{100 * part:.0f}"),
        )
        for member in fit.members
        # Among few claims, the largest is a big part of the total by chance alone.
        if (part := member.largest / (member.mean * member.claims)) > _DOMINANT
        and member.claims > 2
        and (part > 0.8 or member.claims * (1 - min(part, 1)) ** (member.claims - 1) < 0.05)
    ]
    if dominated:
        yield tr(
            "One claim dominates: {members}. Check that it is right, because the mean claim "
            "rests on it.",
            members=some(dominated),
        )
    if none := [quote(each.name) for each in estimates if not each.claims]:
        yield tr(
            "No claim yet: {members}. Each is given the pool’s mean claim and at most half a "
            "claim over the time observed, since a rate of zero would mean no risk at all.",
            members=some(none),
        )


def size_warnings(fit: Fit, family: str, separate: bool) -> Iterator[str]:
    """Warnings of what this family of claim sizes assumes or misses."""
    if family == "empirical":
        yield tr("With the actual amounts, no future claim is larger than the largest so far.")
    elif fit.has_only_sums:
        yield tr(
            "Totals and averages give the mean claim, but not how claims vary or how large one "
            "can be. The claim sizes are assumed, not fitted: a few large claims would need "
            "more reserve. Fit a list of single claims if you have one."
        )
    elif fit.claims == len(fit.members):
        yield tr("No member has two claims, so the shape of claim sizes is assumed, not fitted.")
    elif fit.families:
        yield from _shape_warnings(fit, family, separate)


def _shape_warnings(fit: Fit, family: str, separate: bool) -> Iterator[str]:
    best = fit.families[0]
    if fit.singles:
        yield tr(
            "A sum of claims hides their sizes, so the shape rests on the {count} rows that "
            "have one claim. The mean claims rest on all rows.",
            count=fit.singles,
        )
    if best.family != fit.suggested and family != best.family:
        yield tr(
            "Pareto fits best, but with a tail so heavy (shape {shape}) that no real reserve "
            "would be enough. To see that cautious case, choose it and then enter the "
            "scheme’s limit per claim.",
            shape=local(f"{best.common:.3g}"),
        )
    if separate and any(member.claims < FEW_CLAIMS for member in fit.members):
        yield tr("Members with under {least} claims keep the common shape.", least=FEW_CLAIMS)
    if excess := fit.tail_excess(family, separate):
        yield _light_tail(*excess) + " " + tr("Compare the result with that of the actual amounts.")
    if family == "pareto" and not fit.correction.ceiling and fit.uncut(family, 1.0)["shape"] <= 2:
        yield tr(
            "The fitted tail is very heavy, so the reserves needed depend on claims larger "
            "than any seen. If the scheme has a limit per claim, enter it with the claim sizes."
        )
    if fit.modal_share > 0.25 and fit.singles is None:
        yield tr(
            "{share} of claims are for their member’s most usual amount, as with a fixed "
            "benefit or a limit. The actual amounts (empirical) may describe them better.",
            share=percent(f"{100 * fit.modal_share:.0f}"),
        )


def _light_tail(size: float, seen: int, expected: float) -> str:
    if expected >= 0.01:
        return tr_plural(
            "The fit may understate the risk of ruin: {count} claim reached {size} times the "
            "member’s mean claim, where it expects {expected}.",
            "The fit may understate the risk of ruin: {count} claims reached {size} times the "
            "member’s mean claim, where it expects {expected}.",
            seen,
            size=amount(size, 2),
            expected=amount(expected, 2),
        )
    return tr_plural(
        "The fit may understate the risk of ruin: {count} claim reached {size} times the "
        "member’s mean claim, where it expects none.",
        "The fit may understate the risk of ruin: {count} claims reached {size} times the "
        "member’s mean claim, where it expects none.",
        seen,
        size=amount(size, 2),
    )
