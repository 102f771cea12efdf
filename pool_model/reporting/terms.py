"""The fixed words and short figures that the page, the report and the terminal share."""

from pool_model.evaluation.accounts import AccountResult
from pool_model.language.phrases import amount, risk
from pool_model.scenario.model import Scenario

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


def own_risk(result: AccountResult) -> str:
    return risk(result.at_reserve, result.curve.flat, result.horizon)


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
