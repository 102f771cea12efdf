"""Scenarios for the tests of files: made-up ones, and a strategy that covers every field."""

from hypothesis import strategies as st

from pool_model.evaluation.result import Evaluation
from pool_model.evaluation.summary import AccountSummary, CurveTable, MemberSummary, Samples
from pool_model.scenario.validation import validate
from pool_model.support.checkpoint import Checkpoint

AWKWARD = ["=1+1", "<b>x</b>", "مزارعون"]


class Unsolved(Evaluation):
    """Results that cost nothing, for tests of the sheets that hold the scenario itself."""

    def __init__(self, scenario):
        # The outlook stops after its first histories.
        super().__init__(scenario, checkpoint=Checkpoint(seconds=0))

    def fund_summary(self):
        return AccountSummary("-", 0, None, 1, True, True, "certain", None, 0, 0, 0, 1, 1, 0.05)

    def member_summary(self, rule, member):
        flat = self.fund_summary()._replace(name=self.scenario.members[member].name)
        return MemberSummary(flat, flat, 0, False, "unchanged", "curves", (), False)

    def curve_table(self, member):
        flat = Samples((1, 1), 0, True)
        return CurveTable([0, 1], flat, [] if member is None else [flat] * len(self.matrices))


def three_groups(names=("Herders", "Farmers", "Traders"), **changes):
    """The shares paid by the third member of the others' claims are over their ceilings."""
    sizes = zip(names, (2, 5, 40), (10, 4, 0.5), (10, 10, 3), strict=True)
    matrix = [[0.5, 0.3, 0.2], [0.1, 0.6, 0.3], [0.4, 0.1, 0.5]]
    data = {
        "format_version": 1,
        "title": "Three groups",
        "currency": "KES",
        "period": "year",
        "loading": 0.4,
        "members": [
            {
                "name": name,
                "claim_rate": rate,
                "severity": {"family": "exponential", "mean": mean},
                "reserve": reserve,
            }
            for name, rate, mean, reserve in sizes
        ],
        "rules": [
            {"name": "Mean-proportional", "kind": "mean_proportional"},
            {"name": "Ours", "kind": "matrix", "matrix": matrix, "pinned": [[2, 0]]},
        ],
    }
    return validate(data | changes)


def many_members(size):
    members = [
        {
            "name": f"Ward {index + 1}",
            "count": 1 + index % 7,
            "claim_rate": 0.5 + index % 4,
            "severity": {"family": "exponential", "mean": 900 + 650 * (index % 9) ** 2},
            "reserve": 4000 + 900 * index,
        }
        for index in range(size)
    ]
    rules = [{"name": "Equal", "kind": "uniform"}, {"name": "Fair", "kind": "mean_proportional"}]
    return three_groups(title=f"{size} made-up wards", members=members, rules=rules)


def every_field():
    """A scenario that uses each family and each optional key. The frozen samples hold it."""
    listed = {"family": "discrete", "values": [5, 20, 100], "probabilities": [0.7, 0.25, 0.05]}
    parts = [{"family": "exponential", "mean": 3, "limit": 9}, listed]
    severities = [
        {"family": "gamma", "mean": 10, "cv": 1.5, "limit": 80},
        {"family": "lognormal", "mean": 0.1 + 0.2, "cv": 2, "deductible": 0.05},
        {"family": "weibull", "mean": 7, "cv": 0.5},
        {"family": "pareto", "mean": 4, "shape": 2.5},
        {"family": "uniform", "low": 0, "high": 12},
        {"family": "triangular", "low": 1, "mode": 2, "high": 9},
        {"family": "constant", "mean": 6},
        {"family": "discrete", "values": [3, 3, 8.5]},
        {"family": "mixture", "weights": [0.9, 0.1], "components": parts, "deductible": 1},
    ]
    names = [*AWKWARD, "007", " Pays", "Total", "Fishers", "Weavers", "Potters"]
    members = [
        {"name": name, "count": index + 1, "claim_rate": 2 / 3, "severity": one, "reserve": 10}
        for index, (name, one) in enumerate(zip(names, severities, strict=True))
    ]
    members[0] |= {"contribution": 28, "shock_exposure": 4}
    matrix = [[1 / 9] * 9] * 9
    return three_groups(
        title="Made up: every field",
        target_risk=0.01,
        members=members,
        common_shock={"rate": 0.2, "severity": {"family": "discrete", "values": [1, 2]}},
        rules=[
            {"name": "Mean-proportional", "kind": "mean_proportional"},
            {"name": "Equal: shares?", "kind": "uniform", "pinned": [[1, 1]]},
            {"name": "=Ours", "kind": "matrix", "matrix": matrix, "pinned": [[2, 0], [0, 1]]},
        ],
    )


def every_field_2():
    """`every_field`, with all that format 2 adds."""
    data = every_field().to_dict()
    data["members"][0] |= {"subsidy": 2.5, "claims_seen": 41}
    data["members"][1] |= {"claims_seen": 0}
    data["rules"].append({"name": "Common pot", "kind": "contribution_proportional"})
    money = {"baseline": "group", "fair_to": "contributions", "expenses": 0.12}
    doubts = {"guess_error": 0.15, "period_swing": 1.5, "cost_trend": -0.02, "periods_seen": 2.5}
    notes = ["Made up.", "=1+1", "<b>Two</b>\nlines"]
    return validate(
        data | money | doubts | {"collection_rate": 0.95, "instalments": 4, "notes": notes}
    )


def every_field_3():
    """`every_field_2`, with the horizon and the view of format 3."""
    view = {"rule": "=Ours", "within_horizon": True, "dues_by": "month", "balanced": True}
    return every_field_2().replace(horizon=7.5, view=view)


def every_field_3_planned():
    """`every_field_3`, with the rest of format 3."""
    lists = {"households": [45, 60, 90], "grants": [120.5, 0, 40], "fixed_costs": [30, 35]}
    powers = {"levy": 0.25, "call_limit": 4.5, "review_limit": 1.5}
    cover = {"above": 1.2, "price": 0.06}
    plan = lists | powers | {"contribution_trend": -0.01, "stop_loss": cover}
    return every_field_3().replace(plan=plan, view=every_field_3().view.replace(theory=True))


def every_field_3_retained():
    """`every_field_3_planned`, with records and retentions: one of them past nearly every claim."""
    pool = every_field_3_planned()
    kept = zip(pool.rules, (7.5, 0, 0.1 + 0.2, 1e9), strict=True)
    records = {"covering": "2023-01-01/2024-12-31", "corrected": True}
    return pool.replace(rules=[rule.replace(retention=d) for rule, d in kept], records=records)


_TRAPS = [
    *AWKWARD,
    *("007", "1", "1.0", "1e3", "TRUE", "2025-01-02", "a", "A", " a b ", "a_b", "'x", "#N/A"),
    *("Total", "Pays", "Rule", "Kind", "Name", "Claim paid", "Pins: paid by", "Ceilings"),
    "Retention",
    *("Workbook format", "Share by the rule", "_x0041_", "<r><t>x</t></r>", "a\r\nb", "{=A1}"),
]
texts = st.sampled_from(_TRAPS) | st.text(max_size=12)
names = texts.filter(str.strip)
amounts = st.floats(1e-3, 1e9)
shares = st.floats(0, 1)


def _weights(size):
    drawn = st.lists(st.floats(0.01, 1), min_size=size, max_size=size)
    return drawn.map(lambda weights: [weight / sum(weights) for weight in weights])


@st.composite
def severities(draw, nested=False):
    mean, size = draw(amounts), draw(st.integers(1, 3))
    families = {
        "exponential": lambda: {"mean": mean},
        "constant": lambda: {"mean": mean},
        "gamma": lambda: {"mean": mean, "cv": draw(st.floats(0.1, 5))},
        "lognormal": lambda: {"mean": mean, "cv": draw(st.floats(0.1, 5))},
        "weibull": lambda: {"mean": mean, "cv": draw(st.floats(0.1, 5))},
        "pareto": lambda: {"mean": mean, "shape": draw(st.floats(1.1, 9))},
        "uniform": lambda: {"low": mean / 3, "high": mean},
        "triangular": lambda: {"low": 0, "mode": mean / 3, "high": mean},
        "discrete": lambda: {
            "values": [mean * (index + 1) for index in range(size)],
            "probabilities": draw(st.none() | _weights(size)),
        },
        "mixture": lambda: {
            "weights": draw(_weights(size)),
            "components": [draw(severities(nested=True)) for _ in range(size)],
        },
    }
    family = draw(st.sampled_from(list(families)[: -1 if nested else None]))
    cuts = {"deductible": st.just(mean / 7), "limit": st.just(mean * 1.1)}
    cut = {} if family == "mixture" else draw(st.fixed_dictionaries({}, optional=cuts))
    return {"family": family, **families[family](), **cut}


@st.composite
def scenarios(draw):
    def distinct(most):
        return draw(st.lists(names, min_size=1, max_size=most, unique_by=str.strip))

    money = amounts | st.just(0)
    member = st.fixed_dictionaries(
        {"claim_rate": money, "reserve": money, "severity": severities()},
        optional={
            "count": st.integers(1, 9999),
            "contribution": money,
            "shock_exposure": money,
            "subsidy": money,
            "claims_seen": st.integers(0, 10**6),
        },
    )
    members = [{"name": name, **draw(member)} for name in distinct(4)]
    size, rules = len(members), []
    for name in distinct(3):
        kind = draw(
            st.sampled_from(["matrix", "mean_proportional", "uniform", "contribution_proportional"])
        )
        pins = draw(st.lists(st.tuples(*[st.integers(0, size - 1)] * 2), max_size=3))
        rules.append({"name": name, "kind": kind, "pinned": pins})
        rules[-1] |= draw(st.fixed_dictionaries({}, optional={"retention": amounts}))
        if kind == "matrix":
            rules[-1]["matrix"] = [[draw(shares) for _ in members] for _ in members]
    optional = {
        "title": texts,
        "currency": texts,
        "period": texts,
        "target_risk": st.floats(1e-9, 0.99),
        "baseline": st.sampled_from(["household", "group"]),
        "fair_to": st.sampled_from(["own_claims", "contributions"]),
        "expenses": st.floats(0, 0.99),
        "collection_rate": st.floats(0.01, 1),
        "instalments": st.integers(1, 366),
        "guess_error": st.floats(0, 2),
        "period_swing": st.floats(0, 2),
        "cost_trend": st.floats(-0.9, 1),
        "periods_seen": amounts,
        "horizon": st.floats(1e-3, 20),
        "plan": st.fixed_dictionaries(
            {},
            optional={
                "households": st.lists(st.integers(1, 10**6), max_size=4),
                "grants": st.lists(money, max_size=4),
                "fixed_costs": st.lists(money, max_size=4),
                "contribution_trend": st.floats(-0.9, 1),
                "levy": st.floats(0, 10),
                "call_limit": money,
                "review_limit": st.floats(0, 10),
                "stop_loss": st.fixed_dictionaries({"above": st.floats(0, 5), "price": shares}),
            },
        ),
        "view": st.fixed_dictionaries(
            {},
            optional={
                "rule": st.sampled_from([rule["name"] for rule in rules]),
                "theory": st.booleans(),
                "within_horizon": st.booleans(),
                "dues_by": st.sampled_from(["year", "quarter", "month", "week"]),
                "balanced": st.booleans(),
            },
        ),
        "records": st.fixed_dictionaries(
            {},
            optional={
                "covering": st.sampled_from(["2023-01-01/2024-12-31", "list-00ab12"]),
                "corrected": st.booleans(),
            },
        ),
        "notes": st.lists(names, max_size=2),
        "common_shock": st.fixed_dictionaries({"rate": money, "severity": severities()}),
    }
    settings = draw(st.fixed_dictionaries({"loading": st.floats(0, 50)}, optional=optional))
    return validate({"format_version": 1, "members": members, "rules": rules, **settings})
