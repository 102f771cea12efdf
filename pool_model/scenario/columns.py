"""Each column of a table of members, described once for the grid, a paste, a file and a workbook.

docs/maintainers/architecture.md shows how to add one.
"""

from typing import Literal, NamedTuple

from pool_model.language import Message
from pool_model.scenario.model import Member, Scenario


class MemberColumn(NamedTuple):
    """How the values of one key of the scenario file are headed, explained and read."""

    # An amount is for one household, and a rate for one household and one period.
    kind: Literal["text", "number", "amount", "rate"]
    # A file may use any. The workbook writes the first, which is therefore part of the format.
    headings: list[str]
    # Its name on the page. Only a column that has one can be pasted, or chosen for a file.
    label: Message | None = None
    # The help on the grid's heading, and on the workbook's where that differs.
    tip: Message | None = None
    workbook_tip: Message | None = None
    # Whether the grid leaves it out until some member has a value.
    rare: bool = False


_BOUNDED = Message("For uniform and triangular claim sizes.")
COLUMNS = {  # untranslated: the headings are recognised in files
    "name": MemberColumn(
        "text",
        ["Name", "member", "members", "member name", "group", "groups"],
        label=Message("Name"),
        tip=Message("One household, or a group of like households"),
        workbook_tip=Message(
            "One row for each member. Add, remove, rename or sort rows as you like."
        ),
    ),
    "count": MemberColumn(
        "number",
        ["Households", "count", "number of households", "no. of households", "household count"],
        label=Message("Households"),
        tip=Message("Like households in this row. Every amount in the row is for one household."),
        workbook_tip=Message("How many identical households the row stands for. Empty means 1."),
    ),
    "claim_rate": MemberColumn(
        "rate",
        ["Claims per period", "claim rate", "rate", "frequency", "lambda", "λ"],
        label=Message("Claim rate"),
        tip=Message("How many claims a household makes on average (claim rate, λ)"),
        workbook_tip=Message("Claims of one household in a period, on average."),
    ),
    "mean": MemberColumn(
        "number",
        ["Mean claim", "mean", "average claim", "mean claim size", "average claim size"],
        label=Message("Mean claim"),
        tip=Message("The average size of a claim, before any ceiling or deductible"),
        workbook_tip=Message(
            "Before any deductible or limit. Not for uniform, triangular, discrete or mixture."
        ),
    ),
    "family": MemberColumn(
        "text",
        ["Claim sizes", "family", "distribution"],
        label=Message("Claim sizes"),
        tip=Message("How claims vary round their mean (severity, Y). Click to change."),
        workbook_tip=Message(
            "The distribution of claim sizes. It decides which columns to the right are used."
        ),
    ),
    "cv": MemberColumn(
        "number",
        ["Spread", "cv", "coefficient of variation"],
        label=Message("Spread"),
        tip=Message("Standard deviation ÷ mean. For gamma, lognormal and Weibull claim sizes."),
    ),
    "reserve": MemberColumn(
        "amount",
        ["Reserve", "reserves", "starting reserve", "initial reserve", "opening balance"],
        label=Message("Reserve"),
        tip=Message("What a household starts with (initial surplus, κ)"),
        workbook_tip=Message("What one household starts with."),
    ),
    "contribution": MemberColumn(
        "rate",
        ["Contribution", "premium"],
        label=Message("Contribution"),
        tip=Message(
            "What a household is asked to pay (premium). Left empty, it covers "
            "expected claims, the safety loading and any costs, and is shown in grey."
        ),
        workbook_tip=Message(
            "What one household pays in each period. Empty means its expected claims "
            "plus the safety loading."
        ),
    ),
    "limit": MemberColumn(
        "number",
        ["Limit", "benefit limit"],
        label=Message("Ceiling"),
        tip=Message("The most that is paid on one claim (limit). Leave it empty for none."),
        workbook_tip=Message("The most that one claim pays. Empty means no limit."),
    ),
    "deductible": MemberColumn(
        "number",
        ["Deductible"],
        label=Message("Deductible"),
        tip=Message("The part of each loss that is not paid. Empty means none."),
    ),
    "subsidy": MemberColumn(
        "rate",
        ["Subsidy", "subsidies"],
        label=Message("Subsidy"),
        tip=Message("Outside money for one household in each period"),
        workbook_tip=Message("Outside money for one household in each period."),
        rare=True,
    ),
    "shock_exposure": MemberColumn(
        "amount",
        ["Shock exposure"],
        label=Message("Shock exposure"),
        tip=Message("What a household loses in an average common shock (e)"),
        workbook_tip=Message("What one household loses in a common shock, on average."),
    ),
    "claims_seen": MemberColumn(
        "number",
        ["Claims seen"],
        tip=Message("How many past claims the rate and the mean rest on. Empty means a guess."),
    ),
    "shape": MemberColumn(
        "number",
        ["Shape"],
        tip=Message("For Pareto claim sizes. Above 1; the smaller, the heavier the tail."),
    ),
    "low": MemberColumn("number", ["Lowest", "low"], tip=_BOUNDED),
    "mode": MemberColumn(
        "number", ["Likeliest", "mode"], tip=Message("For triangular claim sizes.")
    ),
    "high": MemberColumn("number", ["Highest", "high"], tip=_BOUNDED),
    "list": MemberColumn(
        "text",
        ["List"],
        # Translators: keep the sheets' names, Amounts and Mixtures, in English.
        tip=Message(
            "For discrete claim sizes, a list on the sheet Amounts. For a mixture, one on the "
            "sheet Mixtures."
        ),
    ),
    # The rest are on a workbook's sheets of mixtures, of amounts and of the common shock.
    "weight": MemberColumn("number", ["Weight"]),
    "values": MemberColumn("number", ["Amount"]),
    "probabilities": MemberColumn("number", ["Probability"]),
    "rate": MemberColumn(
        "number",
        ["Shocks per period"],
        tip=Message(
            "Fill in the row below for shocks that strike every household at once. Their sizes "
            "are scaled to a mean of 1; each member's shock exposure gives the amount."
        ),
    ),
}
# In order. A pasted block without headings relies on it, so a new column goes last.
GRID_COLUMNS = (
    *("name", "count", "claim_rate", "mean", "family", "reserve", "contribution"),
    *("shock_exposure", "subsidy", "limit"),
)
# The numbers that describe claim sizes.
PARAMETERS = ("mean", "cv", "deductible", "limit", "shape", "low", "mode", "high")
HEADINGS = {key: column.headings[0] for key, column in COLUMNS.items()}
LABELS = {key: column.label for key, column in COLUMNS.items() if column.label}


def grid_columns(scenario: Scenario) -> list[str]:
    """The keys of the columns that the grid shows for this pool."""

    def is_shown(key: str) -> bool:
        if key == "shock_exposure":
            return scenario.common_shock is not None
        return not COLUMNS[key].rare or any(getattr(member, key) for member in scenario.members)

    return list(filter(is_shown, GRID_COLUMNS))


def member_field(key: str) -> str:
    """The path to a column's value inside a member, such as "reserve" or "severity/mean"."""
    return key if key in Member.model_fields else f"severity/{key}"
