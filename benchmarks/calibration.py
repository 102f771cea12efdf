"""Calibration: the true risk of the reserve that the outlook advises for 5% in five years.

Made-up records are drawn from a known world and fitted. The fitted pool's contributions and its
advised reserve are then put into the true world, in a plain simulation that shares no code with
the product. Each figure is the mean over many sets of records.
"""

from itertools import islice

import numpy as np

from benchmarks.common import report
from benchmarks.worlds import DRIFTING, HEAVY_TAIL, HORIZON, INSTALMENTS, ONE_YEAR, STEADY, World
from pool_model.api.claims_input import claims_pipeline
from pool_model.outlooks.figures import find_outlook
from pool_model.pipeline.form import FitForm, FitSettings
from pool_model.scenario.pool import Pool

SETS = 300
COLUMNS = {"member": "Member", "amount": "Amount", "date": "Date"}
ALIKE = World("Ten labels", 1, 100, "lognormal", 2, periods=1)


def fits(world, told=True):
    """The steps of `pm.fit`, for each set of records."""
    rng = np.random.default_rng(30)
    for _ in range(SETS):
        known = world.known if told else {}
        yield claims_pipeline(world.records(rng), periods=world.periods, **COLUMNS, **known)


def on_the_page(steps):
    """The pool that the Data tab starts from: with credibility, and cautious where it is blind."""
    fitted, settings = steps.fitted, FitSettings(periods=str(steps.options.periods))
    return FitForm(fitted.fit, fitted.origin, settings).scenario("", fitted.claims)


def reserve_advised(pool, seed):
    return find_outlook(pool, HORIZON, histories=2000, seed=seed).fund.reserve_needed


def true_risk(pool, world, paid, seed):
    """Of the reserve advised for this pool, at its own contributions, which keep up with prices."""
    prices = (1 + world.inflation) ** (np.arange(paid.shape[1]) // INSTALMENTS)
    received = Pool(pool).fund().income * prices.cumsum() / INSTALMENTS
    return (paid > (reserve_advised(pool, seed) + received) * (1 + 1e-9)).any(axis=1).mean()


def mean_risk(pools, world, paid):
    return 100 * np.mean([true_risk(pool, world, paid, seed) for seed, pool in enumerate(pools)])


def as_exact(pool):
    members = [member.replace(claims_seen=None) for member in pool.members]
    return pool.replace(members=members, period_swing=0)


def labels():
    """The same claims in one row, and under ten labels that mean nothing."""
    rng, ratios = np.random.default_rng(40), []
    paid, risks = ALIKE.paid(rng), []
    for seed in range(SETS):
        one = ALIKE.records(rng)
        ten = one.assign(Member=[f"Label {each}" for each in rng.integers(10, size=len(one))])
        pools = [claims_pipeline(each, periods=1, **COLUMNS).scenario for each in (one, ten)]
        ratios.append(reserve_advised(pools[1], seed) / reserve_advised(pools[0], seed))
        risks.append(100 * true_risk(pools[1], ALIKE, paid, seed))
    yield report(
        "Ten labels: median reserve, against one row's",
        100 * np.median(ratios),
        "%",
        at_least=80,
        at_most=120,
    )
    yield report("Ten labels: true risk", np.mean(risks), "%", at_least=2, at_most=8)


def run():
    target = {"at_least": 2, "at_most": 8}
    for world in [*STEADY, *DRIFTING, ONE_YEAR, HEAVY_TAIL]:
        paid, steps = world.paid(np.random.default_rng(0)), list(fits(world))
        pools, name = [each.scenario for each in steps], world.name
        limits = {} if world in (ONE_YEAR, HEAVY_TAIL) else target
        if world in DRIFTING:
            untold = list(islice(fits(world, told=False), 100))
            other = f"not told {mean_risk((each.scenario for each in untold), world, paid):.0f}%"
        else:
            other = f"as exact {mean_risk(map(as_exact, pools[:100]), world, paid):.0f}%"
        yield report(f"{name} ({other})", mean_risk(pools, world, paid), "%", **limits)
        risk = mean_risk(map(on_the_page, steps), world, paid)
        yield report("  on the page", risk, "%", **({} if world is HEAVY_TAIL else target))
        if world in DRIFTING:
            fitted = np.mean([Pool(pool).losses.sum() for pool in pools])
            share = 100 * fitted / paid[:, INSTALMENTS - 1].mean()
            yield report("  next year's claims, as fitted", share, "%", at_least=96, at_most=104)
        is_steady = not any(world.known.values())
        noted = 100 * np.mean(
            [bool(each.proposal.drift_warnings) for each in (steps if is_steady else untold)]
        )
        yield report("  a note about drift", noted, "%", **({"at_most": 10} if is_steady else {}))
    yield from labels()
