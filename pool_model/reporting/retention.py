"""A rule's retention in words: what each member keeps, and how much is left to share."""

from pool_model.language import tr
from pool_model.language.phrases import amount, money, period_word, share
from pool_model.language.units import PERIODS_IN_YEAR, period_named
from pool_model.scenario.pool import Pool

_FEWEST_CLAIMS, _LEAST_PART = 0.01, 0.001


def retention_sentence(pool: Pool) -> str:
    """What the retention of a pool under a rule means. It is empty if there is none."""
    if not pool.retention:
        return ""
    kept = tr(
        "Each member pays their own claims up to {sum} each, and only the part above that is "
        "shared.",
        sum=money(pool.retention, pool.scenario, 12),
    )
    return f"{kept} {shared_figures(pool)}"


def shared_figures(pool: Pool) -> str:
    """The part of the money that is shared, and in how many claims: a year, if that is known."""
    if not pool.shared_losses.any():
        if pool.all_shared.any():
            return tr("No claim is that large, so only common shocks are shared.")
        return tr("No claim is that large, so nothing is shared.")
    scenario, part = pool.scenario, pool.part_shared
    known = period_named(scenario.period)
    claims = pool.claims_shared * (PERIODS_IN_YEAR[known] if known else 1)
    said = tr("under {risk}", risk=share(_LEAST_PART)) if part < _LEAST_PART else share(part, 2)
    if 0.99 < part < 1:
        said = tr("over {risk}", risk=share(0.99))
    places = {"part": said, "period": period_word("year" if known else scenario.period)}
    if claims < _FEWEST_CLAIMS:
        return tr("That is {part} of the money, and hardly any claim is that large.", **places)
    if pool.shock_rate and pool.exposure.any():
        return tr(
            "With common shocks, that is {part} of the money. Claims that large: about {count} a "
            "{period}.",
            count=amount(float(f"{claims:.2g}"), 2),
            **places,
        )
    return tr(
        "That is {part} of the money. Claims that large: about {count} a {period}.",
        count=amount(float(f"{claims:.2g}"), 2),
        **places,
    )
