"""A member's verdict in a few words, led by what happens at their own reserve."""

from itertools import pairwise
from typing import Literal

from pool_model.evaluation.accounts import MemberResult
from pool_model.language.phrases import amount
from pool_model.ruin import CERTAIN_LOAD

Tone = Literal["bad", "warn", "plain", "good"]

# The curves may change places where nobody stands: at a reserve this small a part of their own or
# of one payment, or where the risk is this low.
_TRIVIAL_RESERVE, _TRIVIAL_RISK = 0.01, 1e-6
_THROUGHOUT = {
    "guaranteed": "Safer at every reserve, proved",
    "better": "Safer at every reserve checked",
    "unchanged": "The same as alone",
    "worse": "Worse off at every reserve checked",
}
_WITH_NO_RESERVE = {
    "guaranteed": "The same with no reserve; safer with one, proved",
    "better": "The same with no reserve; safer with one",
    "worse": "The same with no reserve; worse off with one",
}


def verdict(member: MemberResult) -> str:
    """The verdict for a table. `all_crossings` has the detail that it leaves out."""
    kind, sign = member.verdict.kind, member.gain_sign
    if member.pooled.curve.method == "certain_ruin":
        both = member.alone.curve.method == "certain_ruin"
        return "Ruin is certain, pooled or not" if both else "Ruin is certain in the pool"
    if member.flattered and sign >= 0 and kind != "worse":
        return "Looks too safe: claims are not fully paid"
    if kind != "mixed":
        no_reserve = not sign and not member.alone.reserve
        return (no_reserve and _WITH_NO_RESERVE.get(kind)) or _THROUGHOUT[kind]
    if not sign:
        return all_crossings(member)
    lead, other = ("Safer", "worse off") if sign > 0 else ("Worse off", "safer")
    elsewhere = _said(_telling_stretches(member))
    return f"{lead} at their own reserve" + (f"; {other} {elsewhere}" if elsewhere else "")


def tone(member: MemberResult) -> Tone:
    """How the verdict should strike a reader."""
    kind, sign = member.verdict.kind, member.gain_sign
    certain = member.pooled.account.load >= CERTAIN_LOAD
    if (certain and not sign) or sign < 0 or kind == "worse":
        return "bad"
    if member.flattered or (kind == "mixed" and (not sign or _telling_stretches(member))):
        return "warn"
    return "plain" if kind == "unchanged" else "good"


def all_crossings(member: MemberResult) -> str:
    """Every range of reserves in which the pool is riskier, for curves that cross."""
    return f"Worse off {_said(_stretches(member, safer=False))}"


_Stretch = tuple[float | None, float | None]


def _stretches(member: MemberResult, safer: bool) -> list[_Stretch]:
    """The ranges of reserves in which the pool is safer, or riskier. None is an open end."""
    found = member.verdict
    return list(pairwise([None, *found.crossings, None]))[safer != found.safer_first :: 2]


def _telling_stretches(member: MemberResult) -> list[_Stretch]:
    """Where the outcome is not that at the member's own reserve, if anyone could stand there."""
    curve, own, is_worse = member.alone.curve, member.alone.reserve, member.gain_sign < 0
    # Nobody who is worse off would hold less reserve in order to gain from the pool.
    least = own if is_worse else _TRIVIAL_RESERVE * max(own, curve.unit)
    return [
        (low, high)
        for low, high in _stretches(member, safer=is_worse)
        if (high is None or high > least) and (low is None or curve.at(low) > _TRIVIAL_RISK)
    ]


def _said(stretches: list[_Stretch]) -> str:
    def one(low: float | None, high: float | None) -> str:
        if low is not None and high is not None:
            return f"from a reserve of {amount(low)} to {amount(high)}"
        return f"{'below' if low is None else 'above'} a reserve of {amount(low or high or 0)}"

    first, *rest = [one(*stretch) for stretch in stretches] or [""]
    return " and ".join([first, *(text.replace("a reserve of ", "") for text in rest)])
