"""Made-up pools to choose among."""

import pool_model as pm
from pool_model.editing.draft import Draft
from pool_model.editing.period import with_period

HEALTH = pm.load_example("health-mutual")
# One row with a fixed benefit, whose histories are easy to draw by other means.
SOCIETY = pm.Scenario(
    title="A society (made up)",
    currency="KES",
    period="year",
    loading=0.2,
    members=[
        pm.Member(
            name="Households",
            count=100,
            claim_rate=0.1,
            severity=pm.Constant(mean=1000),
            reserve=40,
            contribution=110,
        )
    ],
    rules=[pm.Rule(name="Pot", kind="contribution_proportional")],
)


def with_members(pool, rows=None, **changes):
    """The pool with these values for some rows, or for all."""
    members = [
        member.replace(**changes) if rows is None or row in rows else member
        for row, member in enumerate(pool.members)
    ]
    return pool.replace(members=members)


def by_the_month(pool):
    return with_period(Draft(pool), "month", convert=True).scenario


def quoted(pool, above, price):
    return pool.replace(plan=pool.plan.replace(stop_loss={"above": above, "price": price}))


def unlike_in_everything(number):
    """Pools of six members with long names, no two of which have a term in common."""
    n = number + 1
    members = [
        pm.Member(
            name=f"Mutuelle {row} des maraîchers de la vallée du grand fleuve",
            count=100 * n + row,
            claim_rate=0.3 + n / 100 + row / 50,
            severity=pm.Gamma(mean=450_000 + 1000 * (n + row), cv=1.2, limit=9e6 + n + row),
            reserve=10_000 * n + row,
            subsidy=100 * n + row,
        )
        for row in range(6)
    ]
    plan = pm.Plan(
        households=[700 * n, 800 * n],
        grants=[1e6 * n] * 8,
        fixed_costs=[1e5 * n],
        contribution_trend=n / 100,
        levy=n / 100,
        call_limit=5000 * n,
        review_limit=n / 50,
        stop_loss={"above": 1 + n / 10, "price": n / 50},
    )
    return pm.Scenario(
        title=f"{n} " + "Union régionale des mutuelles " * 6,
        currency=["XOF", "KES", "UGX", "TZS"][number],
        period="year",
        horizon=1 + number / 4,
        instalments=n,
        loading=n / 20,
        target_risk=n / 50,
        expenses=n / 100,
        collection_rate=1 - n / 100,
        guess_error=n / 20,
        period_swing=n / 30,
        cost_trend=n / 20,
        plan=plan,
        members=members,
        rules=[pm.Rule(name=f"Rule {n}", kind="mean_proportional", retention=1e5 * n)],
    )
