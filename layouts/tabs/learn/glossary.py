"""The page's plain words beside the textbook's terms and the paper's symbols."""

# One term a line keeps the table readable.
# ruff: noqa: E501

import re

from layouts.components.markup import Child, Node, el
from layouts.components.parts import table

# The word, its meaning, the textbook's term, and the symbol with _{sub} and ^{super} scripts.
TERMS = (
    ("Pool", "The members and their rules. A scenario file holds one", "", ""),
    ("Member", "One row of the pool: a household, or a group of like ones", "Participant", "i, j"),
    ("Household", "One account with its own reserve. Every risk is per household", "", ""),
    ("Claims a period", "How often claims come, on average", "Poisson intensity", "λ_{i}"),
    ("Claim sizes", "How large a claim can be, and how likely each size is", "Severity", "Y_{i}"),
    ("Family", "The kind of curve that claim sizes follow, such as gamma", "Family of distributions", ""),
    ("Actual amounts", "Claim sizes taken straight from the past claims. Their family is Discrete", "Empirical distribution", ""),
    ("Mixture", "Claim sizes drawn from one of several families, by chance", "Mixture distribution", ""),
    ("Gap in AIC", "How much worse a family fits past claims than the best one", "Akaike information criterion", ""),
    ("Mean claim", "The average size of one claim", "Mean severity", "b_{i}"),
    ("Spread", "The standard deviation of claims over their mean", "Coefficient of variation", ""),
    ("Deductible", "The first part of a loss, which is not paid", "Deductible", ""),
    ("Limit", "The most that is paid on one claim", "Policy limit", ""),
    ("Expected claims", "What a household claims in an average period", "Pure premium", "λ_{i}b_{i}"),
    ("Contribution", "What a household pays into its account each period", "Premium rate", "c_{i}"),
    ("Running costs", "The part of all income that is spent on running the scheme", "Expense ratio", ""),
    ("Collection rate", "The part of the contributions due that is paid", "", ""),
    ("Subsidy", "Outside money for one household in each period", "", ""),
    ("Net income", "What reaches an account, after collection and running costs", "Net premium", ""),
    ("Safety loading", "How far net income is above expected claims", "Loading", "η"),
    ("Account", "Takes in a household's contributions, and pays its part of claims", "Surplus process", ""),
    ("Reserve", "What an account starts with", "Initial surplus", "κ_{i}"),
    ("Balance", "The reserve, plus contributions, less payments so far", "Surplus", "V_{i,t}"),
    ("Ruin", "The balance falling below zero", "Ruin", "V_{i,t} < 0"),
    ("Shortfall", "How far below zero the claim that ruins leaves the balance", "Deficit at ruin", ""),
    ("In the red", "With a balance below zero. A ruined account runs on, and may recover", "Negative surplus", ""),
    ("Risk of ruin, alone", "Its chance outside the pool: for one household, or in its group's own fund", "Stand-alone ruin probability", "ψ_{i}(κ_{i})"),
    ("Risk of ruin, pooled", "Its chance when claims are shared by a rule", "Ruin probability after pooling", "ψ_{i}^{pool}(κ_{i})"),
    ("Acceptable risk", "The risk of ruin that the members agree to live with", "Target ruin probability", ""),
    ("Start-up money", "What a donor must add to the reserves to meet the acceptable risk", "Capital injection", ""),
    ("Whole fund", "All accounts taken together. No rule changes its risk", "Pooled fund", "V_{t}, ψ(κ)"),
    ("Rule", "Who pays what. A row is a payer, and a column a claimant", "Allocation matrix", "A"),
    ("Share", "The part that member i pays of a claim from member j", "Transfer ratio", "a_{i,j}"),
    ("Mean-proportional", "Shares in proportion to each member's expected claims", "Mean-proportional rule", "λ_{i}b_{i} / Σ_{j} λ_{j}b_{j}"),
    ("Common pot", "Shares in proportion to each member's net income", "", "c_{i} / Σ_{j} c_{j}"),
    ("Fully paid", "The shares of each claim add up to 100%", "Full allocation", "Σ_{i} a_{i,j} = 1"),
    ("Fair to contributions", "On average each member pays claims in proportion to their net income", "Solidarity", ""),
    ("Fair to own claims", "On average each member pays what they claim", "Actuarial fairness", "Σ_{j} a_{i,j}λ_{j}b_{j} = λ_{i}b_{i}"),
    ("Within capacity", "No share averages more than the payer's own mean claim", "Capacity constraint", "a_{i,j}b_{j} ≤ b_{i}"),
    ("Ceiling", "The largest share that is within capacity", "", "b_{i} / b_{j}"),
    ("Same claim shape", "Members' claim sizes differ in scale alone", "Common scale family", "Y_{i} / b_{i} alike"),
    ("Admissible", "A rule that is fully paid, fair and within capacity, and keeps shock exposure if it is fair to own claims", "", ""),
    ("The theorem", "With the same claim shape, an admissible rule that is fair to own claims raises nobody's risk of ruin ever", "Proposition 3.8", "ψ_{i}^{pool} ≤ ψ_{i}"),
    ("Large payments", "What is paid above an amount. Less, at every amount, is safer", "Stop-loss order", ""),
    ("Adjustment coefficient", "How fast the risk of ruin falls as the reserve grows", "Lundberg exponent", ""),
    ("Lundberg's upper bound", "A level, set by that coefficient, that the risk of ruin never passes", "Lundberg's inequality", ""),
    ("Efficient", "No other rule is safer for one member and as safe for the rest", "Pareto efficient", ""),
    ("Repair", "The smallest change that makes a rule admissible", "Projection", ""),
    ("Pin", "A share that must stay as it is when a rule is repaired or optimised", "", ""),
    ("Common shock", "An event that strikes every household at once", "Systemic event, and its rate", "λ^{cs}"),
    ("Shock exposure", "What a household loses in an average common shock", "Systemic exposure", "b_{i}^{cs}"),
    ("Period", "The unit of time, such as a year", "", ""),
    ("Ruin ever", "Ruin at any time, however far ahead", "Infinite-time ruin", ""),
    ("Horizon", "The number of periods within which ruin counts", "Finite time", ""),
    ("History", "One run of claims over time, drawn at random", "Sample path", ""),
    ("Seed", "A number that picks the history. The same seed draws the same claims", "", ""),
)  # fmt: skip
_HEADS = ("Word", "Meaning", "Textbook term", "Symbol")
_PAPER = (
    "The symbols are those of Denuit, Flores-Contró and Robert (2026), “Linear Risk Sharing in "
    "Community-Based Insurance: Ruin Reduction in the Compound Poisson Model”."
)


def _symbol(text: str) -> list[Child]:
    scripts = {"_{": "sub", "^{": "sup"}
    pieces = re.split(r"([_^]\{.*?\})", text)
    return [el(scripts[p[:2]], p[2:-1]) if p[:2] in scripts else p for p in pieces]


def glossary() -> list[Node]:
    rows = [
        el(
            "tr",
            el("th", word, scope="row"),
            el("td", meaning),
            el("td", term),
            el("td", *_symbol(symbol), cls="symbol"),
        )
        for word, meaning, term, symbol in TERMS
    ]
    heads = [el("th", text, scope="col") for text in _HEADS]
    return [el("h2", "Glossary", tabindex=-1), el("p", _PAPER), table(heads, rows)]
