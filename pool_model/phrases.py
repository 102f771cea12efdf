"""How numbers and verdicts are said. The page and the command line share these."""

import math
from collections.abc import Sequence
from decimal import ROUND_FLOOR, Decimal

from pool_model.limits import RISK_FLOOR
from pool_model.numbers import round_up
from pool_model.results import AccountResult
from pool_model.ruin.finite import HORIZON_RISK_FLOOR
from pool_model.scenario import Scenario

CONDITIONS = {
    "full_allocation": "Fully paid",
    "fairness": "Fair",
    "capacity": "Within capacity",
    "scale_family": "Same claim shape",
    "shock_exposure": "Shock exposure kept",
}
STATUSES = {"holds": "holds", "nearly": "nearly holds", "violated": "does not hold"}
FAIR_TO = {"own_claims": "own claims", "contributions": "contributions"}
BASELINES = {"group": "the group's own fund", "household": "one household alone"}
COMMON_POT = "Common pot"
UNLIKE_SHAPES = (
    "Claim sizes differ in shape between members. That is no fault: it only means that the "
    "theorem cannot prove a gain, so each verdict rests on other checks."
)
UNTITLED = "Untitled pool"
SIZES_AS_GIVEN = (
    "The results take the claim sizes as given. If rare, very large claims can go beyond them, the "
    "risks are higher than shown, and more reserve is needed."
)
NO_PROOF_WITHIN_HORIZON = (
    "Nothing is proved within a horizon, because the theorem is only about ruin ever. In the short "
    "run a member pays into others' claims before having any of their own, so with little reserve "
    "pooling can hurt."
)


def _plain(value: float, digits: int, rounding: str | None = None) -> str:
    """So many significant digits and no exponent, but never fewer digits than the whole part."""
    if not value:
        return "0"
    places = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    rounded = Decimal(f"{value:.12g}").quantize(Decimal(1).scaleb(-places), rounding)
    text = f"{rounded:,f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: float, digits: int = 3, up: bool = False) -> str:
    """An amount of money. `up` is for a need: it never understates, and has no false digits."""
    value = round_up(value, digits) if up else value
    if value >= 1e15 or 0 < value < 1e-6:
        return f"{value:.{digits - 1}e}"
    return _plain(value, digits)


def money(value: float, scenario: Scenario, digits: int = 3, up: bool = False) -> str:
    """An amount with the pool's currency."""
    return f"{scenario.currency} {amount(value, digits, up)}".strip()


def share(value: float, digits: int = 3, down: bool = False) -> str:
    """A share as a percentage that is 0% or 100% only if it is. `down` never overstates it."""
    if 0 < value < 1e-8:
        return f"{100 * value:.0e}%"
    if 1e-9 < abs(1 - value) < 0.5:
        digits = max(digits, int(value > 1) - math.floor(math.log10(abs(1 - value))))
    return _plain(100 * value, digits, ROUND_FLOOR if down else None) + "%"


def fall(part: float, digits: int = 3) -> str:
    """By how much a risk falls, never overstated. No risk that is left falls by 100%."""
    return "99.9%" if part > 0.999 else share(part, digits, down=True)


def apart(first: float, second: float) -> int:
    """How many digits it takes to show that two numbers differ."""
    gap = abs(first - second) / max(first, second, 1e-300)
    return 3 if gap <= 1e-9 else min(max(3, 2 - math.ceil(math.log10(gap))), 11)


def risk(value: float, exact: bool = False, horizon: float | None = None) -> str:
    """A probability. Only an `exact` one can show as 0% or 100%."""
    if exact:
        return f"{value:.0%}"
    if horizon is not None and value < HORIZON_RISK_FLOOR:
        return f"less than {share(HORIZON_RISK_FLOOR)}"
    if value < RISK_FLOOR:
        return "less than 1 in a billion"
    if value < 1e-6:
        return f"1 in {_plain(float(f'{1e-6 / value:.2g}'), 2)} million"
    if value < 1e-4:
        return f"1 in {float(f'{1 / value:.2g}'):,.0f}"
    if value > 0.999:
        return "over 99.9%"
    return f"{value:.1%}" if value >= 0.01 else _plain(100 * value, 2) + "%"


def named_risk(value: float) -> str:
    """A risk of ruin ever, which is exactly 1 only where ruin is certain."""
    return "certain ruin" if value == 1 else risk(value, exact=value == 0)


def two_risks(first: float, second: float) -> tuple[str, str]:
    """Two risks of ruin ever, with more digits if that is what it takes to tell them apart."""
    if (said := named_risk(first)) != named_risk(second) or max(first, second) < RISK_FLOOR:
        return said, named_risk(second)
    digits = apart(first, second)
    return share(first, digits), share(second, digits)


def own_risk(result: AccountResult) -> str:
    return risk(result.at_reserve, result.curve.flat, result.horizon)


def listed(items: Sequence[str], most: int = 3, rest: str = "others") -> str:
    """A list in words: "A, B and C", or "A, B and 4 others" if there are more than `most`."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} {rest}"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def some(items: Sequence[str], shown: int = 5) -> str:
    """Examples for a message, which stays short however many there are."""
    return listed(items, shown + 1, "more")


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def period_word(period: str, count: float = 1) -> str:
    """A scenario's word for a period: "year", or "years" for any other count than one."""
    word = period or "period"
    return word if count == 1 or word.endswith("s") or not word.isascii() else f"{word}s"


def periods(count: float, period: str = "", digits: int = 6) -> str:
    """A length of time, such as "5 years"."""
    number = amount(count, digits)
    return f"{number} {period_word(period, 1 if number == '1' else 2)}"


def when(horizon: float | None, period: str = "") -> str:
    """What follows "risk of ruin": "ever", or "within 5 years"."""
    return "ever" if horizon is None else f"within {periods(horizon, period)}"


def alone_means(scenario: Scenario) -> str:
    """What the pool is compared with, where a row of several households leaves room for doubt."""
    if not scenario.has_groups:
        return ""
    if scenario.baseline == "group":
        return "“Alone” is each group with its own fund."
    return "“Alone” is one household with no sharing, not even inside its group."


def condition(name: str, scenario: Scenario) -> str:
    """A condition's name. Fairness says to what, unless it is the paper's."""
    if name == "fairness" and scenario.fair_to == "contributions":
        return "Fair to contributions"
    return CONDITIONS[name]


def reserve_needed(result: AccountResult) -> str:
    needed = result.reserve_advised
    return "none is enough" if needed is None else amount(needed)
