"""The page's plain words beside the textbook's terms and the paper's symbols."""

# One term a line keeps the table readable.
# ruff: noqa: E501

import re

from layouts.components.markup import Child, Node, el
from layouts.components.parts import table
from pool_model.language.messages import Message, tr


def _terms() -> list[tuple[str, str, str, str]]:
    """Each entry's word, meaning, textbook term, and symbol with _{sub} and ^{super} scripts."""
    return [
        (tr("Pool"), tr("The members and their rules. A scenario file holds one"), "", ""),
        (tr("Member"), tr("One row of the pool: a household, or a group of like ones"), tr("Participant"), "i, j"),
        (tr("Household"), tr("One account with its own reserve. Every risk is per household"), "", ""),
        (tr("Claims a period"), tr("How often claims come, on average"), tr("Poisson intensity"), "λ_{i}"),
        (tr("Claim sizes"), tr("How large a claim can be, and how likely each size is"), tr("Severity"), "Y_{i}"),
        (tr("Family"), tr("The kind of curve that claim sizes follow, such as gamma"), tr("Family of distributions"), ""),
        (tr("Actual amounts"), tr("Claim sizes taken straight from the past claims. Their family is Discrete"), tr("Empirical distribution"), ""),
        (tr("Mixture"), tr("Claim sizes drawn from one of several families, by chance"), tr("Mixture distribution"), ""),
        (tr("Gap in AIC"), tr("How much worse a family fits past claims than the best one"), tr("Akaike information criterion"), ""),
        (tr("Mean claim"), tr("The average size of one claim"), tr("Mean severity"), "b_{i}"),
        (tr("Spread"), tr("The standard deviation of claims over their mean"), tr("Coefficient of variation"), ""),
        (tr("Deductible"), tr("The first part of a loss, which is not paid"), tr("Deductible"), ""),
        (tr("Limit"), tr("The most that is paid on one claim"), tr("Policy limit"), ""),
        (tr("Expected claims"), tr("What a household claims in an average period"), tr("Pure premium"), "λ_{i}b_{i}"),
        (tr("Contribution"), tr("What a household pays into its account each period"), tr("Premium rate"), "c_{i}"),
        (tr("Running costs"), tr("The part of all income that is spent on running the scheme"), tr("Expense ratio"), ""),
        (tr("Collection rate"), tr("The part of the contributions due that is paid"), "", ""),
        (tr("Subsidy"), tr("Outside money for one household in each period"), "", ""),
        (tr("Net income"), tr("What reaches an account, after collection and running costs"), tr("Net premium"), ""),
        (tr("Safety loading"), tr("How far net income is above expected claims"), tr("Loading"), "η"),
        (tr("Account"), tr("Takes in a household's contributions, and pays its part of claims"), tr("Surplus process"), ""),
        (tr("Reserve"), tr("What an account starts with"), tr("Initial surplus"), "κ_{i}"),
        (tr("Balance"), tr("The reserve, plus contributions, less payments so far"), tr("Surplus"), "V_{i,t}"),
        (tr("Ruin"), tr("The balance falling below zero"), tr("Ruin"), "V_{i,t} < 0"),
        (tr("Shortfall"), tr("How far below zero the claim that ruins leaves the balance"), tr("Deficit at ruin"), ""),
        (tr("In the red"), tr("With a balance below zero. A ruined account runs on, and may recover"), tr("Negative surplus"), ""),
        (tr("Risk of ruin, alone"), tr("Its chance outside the pool: for one household, or in its group's own fund"), tr("Stand-alone ruin probability"), "ψ_{i}(κ_{i})"),
        (tr("Risk of ruin, pooled"), tr("Its chance when claims are shared by a rule"), tr("Ruin probability after pooling"), "ψ_{i}^{pool}(κ_{i})"),
        (tr("Acceptable risk"), tr("The risk of ruin that the members agree to live with"), tr("Target ruin probability"), ""),
        (tr("Start-up money"), tr("What a donor must add to the reserves to meet the acceptable risk"), tr("Capital injection"), ""),
        (tr("Whole fund"), tr("All accounts taken together. No rule changes its risk"), tr("Pooled fund"), "V_{t}, ψ(κ)"),
        (tr("Rule"), tr("Who pays what. A row is a payer, and a column a claimant"), tr("Allocation matrix"), "A"),
        (tr("Share of a claim"), tr("The part that member i pays of a claim from member j"), tr("Transfer ratio"), "a_{i,j}"),
        (tr("Retention"), tr("The amount of each claim that a member keeps. The shares split only what is above it"), tr("Excess-of-loss retention"), "d"),
        (tr("Part shared"), tr("The part of all money claimed that lies above the retention"), tr("Ceded losses"), ""),
        (tr("By expected claims"), tr("Shares in proportion to each member's expected claims"), tr("Mean-proportional rule"), "λ_{i}b_{i} / Σ_{j} λ_{j}b_{j}"),
        (tr("Common pot"), tr("Shares in proportion to each member's net income"), "", "c_{i} / Σ_{j} c_{j}"),
        (tr("Equal shares"), tr("Every household pays the same part of every claim"), tr("Uniform-proportional rule"), "1 / n"),
        (tr("Fully paid"), tr("The shares of each claim add up to 100%"), tr("Full allocation"), "Σ_{i} a_{i,j} = 1"),
        (tr("Fair to contributions"), tr("On average each member pays claims in proportion to their net income"), tr("Solidarity"), ""),
        (tr("Fair to own claims"), tr("On average each member pays what they claim"), tr("Actuarial fairness"), "Σ_{j} a_{i,j}λ_{j}b_{j} = λ_{i}b_{i}"),
        (tr("Within capacity"), tr("No share averages more than the payer's own mean claim"), tr("Capacity constraint"), "a_{i,j}b_{j} ≤ b_{i}"),
        (tr("Ceiling on a share"), tr("The largest share that is within capacity"), "", "b_{i} / b_{j}"),
        (tr("Same claim shape"), tr("Members' claim sizes differ in scale alone"), tr("Common scale family"), tr("{ratio} alike", ratio="Y_{i} / b_{i}")),
        (tr("Admissible"), tr("A rule that is fully paid, fair and within capacity, and keeps shock exposure if it is fair to own claims"), "", ""),
        (tr("The theorem"), tr("With the same claim shape, an admissible rule that is fair to own claims raises nobody's risk of ruin ever"), tr("Proposition 3.8"), "ψ_{i}^{pool} ≤ ψ_{i}"),
        (tr("Large payments"), tr("What is paid above an amount. Less, at every amount, is safer"), tr("Stop-loss order"), ""),
        (tr("Adjustment coefficient"), tr("How fast the risk of ruin falls as the reserve grows"), tr("Lundberg exponent"), ""),
        (tr("Lundberg's upper bound"), tr("A level, set by that coefficient, that the risk of ruin never passes"), tr("Lundberg's inequality"), ""),
        (tr("Efficient"), tr("No other rule is safer for one member and as safe for the rest"), tr("Pareto efficient"), ""),
        (tr("Repair"), tr("The smallest change that makes a rule admissible"), tr("Projection"), ""),
        (tr("Pin"), tr("A share that must stay as it is when a rule is repaired or optimised"), "", ""),
        (tr("Common shock"), tr("An event that strikes every household at once"), tr("Systemic event, and its rate"), "λ^{cs}"),
        (tr("Shock exposure"), tr("What a household loses in an average common shock"), tr("Systemic exposure"), "b_{i}^{cs}"),
        (tr("Period"), tr("The unit of time, such as a year"), "", ""),
        (tr("Ruin ever"), tr("Ruin at any time, however far ahead"), tr("Infinite-time ruin"), ""),
        (tr("Horizon"), tr("The number of periods within which ruin counts"), tr("Finite time"), ""),
        (tr("Outlook"), tr("The risk of running out within a horizon, allowing for doubt about the figures"), tr("Predictive ruin probability"), ""),
        (tr("Theory"), tr("Exact risks and proofs, for a scheme that never changes and knows its figures"), tr("Classical risk model"), ""),
        (tr("Plan"), tr("How the scheme will grow, and what it can do when money runs short"), tr("Management actions"), ""),
        (tr("Levy"), tr("Money collected from every household after claims were paid"), tr("Assessment"), ""),
        (tr("Call"), tr("Money asked of every household when its account runs short"), tr("Supplementary contribution"), ""),
        (tr("Reinsurance"), tr("An insurer repays a period’s claims above an agreed amount"), tr("Stop-loss cover"), ""),
        (tr("Guess error"), tr("How far typed claim rates may be from the true ones"), tr("Parameter uncertainty"), ""),
        (tr("Claims seen"), tr("The past claims that a member's rate and mean claim rest on"), tr("Sample size"), ""),
        (tr("Swing"), tr("How far good and bad periods move everyone's claim rate"), tr("Mixed Poisson variation"), ""),
        (tr("Instalment"), tr("One of the equal parts in which a period's contribution is paid"), "", ""),
        (tr("History"), tr("One run of claims over time, drawn at random"), tr("Sample path"), ""),
        (tr("Seed"), tr("A number that picks the history. The same seed draws the same claims"), "", ""),
    ]  # fmt: skip


_PAPER = Message(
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
        for word, meaning, term, symbol in _terms()
    ]
    heads = tr("Word"), tr("Meaning"), tr("Textbook term"), tr("Symbol")
    return [el("h2", tr("Glossary"), tabindex=-1), el("p", _PAPER()), table(heads, rows)]
