"""Made-up pools with a retention, and their risks by methods that know only the plain claims."""

import numpy as np
from scipy.fft import irfft, rfft

from pool_model.scenario.account import SeverityTable
from pool_model.scenario.pool import Pool
from pool_model.scenario.validation import validate
from pool_model.simulation.sizes import draw_sizes


def random_severity(rng, nested=False):
    mean, cv, width = rng.uniform(0.5, 4), rng.uniform(0.2, 2.5), 10 ** rng.uniform(-2, 0)
    low, high = mean * (1 - width), mean * (1 + width)
    options = [
        {"family": "exponential", "mean": mean},
        {"family": "gamma", "mean": mean, "cv": cv},
        {"family": "lognormal", "mean": mean, "cv": cv},
        {"family": "weibull", "mean": mean, "cv": cv},
        {"family": "pareto", "mean": mean, "shape": 1.5 + cv},
        {"family": "uniform", "low": low, "high": high},
        {"family": "triangular", "low": low, "mode": rng.uniform(low, high), "high": high},
        {"family": "constant", "mean": mean},
        {"family": "discrete", "values": (mean * rng.integers(1, 9, 3) / 3).tolist()},
    ]
    if not nested and rng.random() < 0.15:
        parts = [random_severity(rng, nested=True) for _ in range(2)]
        return {"family": "mixture", "weights": [0.7, 0.3], "components": parts}
    severity = options[rng.integers(len(options))]
    if rng.random() < 0.25:
        severity["deductible"] = mean * rng.uniform(0, 0.3)
    if rng.random() < 0.3:
        severity["limit"] = mean * rng.uniform(0.8, 4)
    return severity


def random_pool(seed, own_share=None, **changes):
    """Two to four rows, a fair rule, and a typed one in which the first has this own share."""
    rng = np.random.default_rng(seed)
    size, retention = rng.integers(2, 5), 10 ** rng.uniform(-0.7, 0.7)
    members = [
        {
            "name": f"Group {row + 1}",
            "count": int(rng.integers(1, 4)),
            "claim_rate": rng.uniform(0.3, 2),
            "severity": random_severity(rng),
            "reserve": rng.uniform(0, 8),
            "shock_exposure": rng.uniform(0, 1),
        }
        for row in range(size)
    ]
    matrix = rng.dirichlet(np.ones(size), size).T
    if own_share is not None:
        matrix[1:, 0] *= (1 - own_share) / matrix[1:, 0].sum()
        matrix[0, 0] = own_share
    rules = [
        {"name": "Fair", "kind": "mean_proportional", "retention": retention},
        {"name": "Typed", "kind": "matrix", "matrix": matrix.tolist(), "retention": retention},
    ]
    data = {"format_version": 3, "loading": rng.uniform(0.1, 0.9), "members": members}
    data |= {"rules": rules, "baseline": "group" if rng.random() < 0.7 else "household"}
    if rng.random() < 0.2:
        data["common_shock"] = {"rate": 0.2, "severity": random_severity(rng)}
    return validate(data | changes)


def _stop_loss(severity, x):
    """E[(Y - x)+] for a whole claim."""
    return SeverityTable([severity]).account(0, np.ones(1), np.ones(1)).stop_loss(x)


def plain_stop_loss(scenario, rule, member, x):
    """A pooled household's expected payments above x in a period, term by term."""
    pool, rule = Pool(scenario), scenario.rules[rule]
    shares, d, x = pool.matrix(rule)[member], rule.retention, x * pool.count[member]
    total = np.zeros(len(x))
    for row, (share, claimant) in enumerate(zip(shares, scenario.members, strict=True)):
        claims, kept = claimant.count * claimant.claim_rate, d * (row == member)
        if share:
            beyond = d + np.maximum(x - kept, 0) / share
            total += claims * share * _stop_loss(claimant.severity, beyond)
        if kept:
            up_to = _stop_loss(claimant.severity, np.append(np.minimum(x, d), d))
            total += claims * (up_to[:-1] - up_to[-1])
    if (shock := scenario.common_shock) and (loss := shares @ (pool.count * pool.exposure)):
        factor = loss / shock.severity.claim_mean
        total += shock.rate * factor * _stop_loss(shock.severity, x / factor)
    return total / pool.count[member]


def plain_risk(scenario, rule, member, end, cells=2**17):
    """Even reserves up to `end`, and the risk ever there, by the trapezoidal rule."""
    reserves = np.linspace(0, end, cells + 1)
    p = plain_stop_loss(scenario, rule, member, reserves) / Pool(scenario).income[member]
    falls = np.append(-np.diff(p), 0)
    weights = (falls + np.append(0, falls[:-1])) / 2
    damping = 1e-12 ** (np.arange(cells + 1) / (4 * cells))
    forcing, kernel = (rfft(each * damping, 4 * cells) for each in (p - p[0] * falls / 2, weights))
    return reserves, irfft(forcing / (1 - kernel))[: cells + 1] / damping


def plain_deepest_falls(scenario, rule, member, horizon, histories, seed=0):
    """By history, how far a pooled household's account falls, with every claim drawn."""
    rng, pool, rule = np.random.default_rng(seed), Pool(scenario), scenario.rules[rule]
    shares, shock = pool.matrix(rule)[member], scenario.common_shock
    rates = np.append(pool.count * pool.claim_rate, pool.shock_rate)
    time, loss, deepest = np.zeros((3, histories))
    while (time <= horizon).any():
        wait = rng.exponential(1 / rates.sum(), histories)
        source, paid = rng.choice(len(rates), histories, p=rates / rates.sum()), np.zeros(histories)
        for row, claimant in enumerate(scenario.members):
            claim = draw_sizes(rng, claimant.severity, int((source == row).sum()))
            above = np.maximum(claim - rule.retention, 0)
            paid[source == row] = shares[row] * above + (claim - above) * (row == member)
        if shock:
            size = draw_sizes(rng, shock.severity, int((source == pool.size).sum()))
            paid[source == pool.size] = size / shock.severity.claim_mean
            paid[source == pool.size] *= shares @ (pool.count * pool.exposure)
        time += wait
        loss += paid / pool.count[member] - pool.income[member] * wait
        deepest = np.where(time <= horizon, np.maximum(deepest, loss), deepest)
    return deepest


def plain_needs(scenario, rule, periods, histories, seed=0):
    """By row and history, the reserve that a pooled household needs, with every claim drawn.

    It follows instalments, the swing and the trend of costs, and no shocks, guesses or plan.
    """
    rng, pool, rule = np.random.default_rng(seed), Pool(scenario), scenario.rules[rule]
    matrix, parts, swing = pool.matrix(rule), scenario.instalments, scenario.period_swing**2
    loss, needs = np.zeros((pool.size, histories)), np.full((pool.size, histories), -np.inf)
    for period in range(periods):
        factor = rng.gamma(1 / swing, swing, histories) if swing else np.ones(histories)
        for _ in range(parts):
            kept, shared = np.empty((2, pool.size, histories))
            for row, member in enumerate(scenario.members):
                counts = rng.poisson(member.count * member.claim_rate / parts * factor)
                history = np.arange(histories).repeat(counts)
                claims = draw_sizes(rng, member.severity, len(history))
                claims *= (1 + scenario.cost_trend) ** period
                kept[row] = np.bincount(history, np.minimum(claims, rule.retention), histories)
                shared[row] = np.bincount(history, claims, histories) - kept[row]
            loss += (kept + matrix @ shared) / pool.count[:, None] - pool.income[:, None] / parts
            needs = np.maximum(needs, loss)
    return needs
