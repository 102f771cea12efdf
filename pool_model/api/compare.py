"""`compare`: several pools side by side, as a DataFrame."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from pool_model.formats.scenario_file import Source, load_scenario
from pool_model.language import tr
from pool_model.options.figures import LETTERS, Weighing, naming_option, weigh
from pool_model.reporting.options.sheet import option_sheet
from pool_model.scenario.horizon import checked_horizon
from pool_model.scenario.model import Scenario
from pool_model.simulation.bounds import checked_histories, checked_seed
from pool_model.support.errors import InputError, Problem

if TYPE_CHECKING:
    from pandas import DataFrame


def compare(
    pools: Iterable[Source],
    horizon: float | None = None,
    histories: int | None = None,
    seed: int = 0,
) -> "DataFrame":
    """Pools side by side: a row for each, from the same histories and over one horizon.

    Each pool is taken under the rule that was saved on show, or else its first. `risk` is the
    outlook's answer under that rule. `safest` marks every pool than which none is safer by more
    than the luck of the draw. `usual_year` and `bad_year` are what the average household pays in
    dues, levies and calls. The frame's `attrs` has the sentences, and the terms that differ.

    Args:
        pools: Up to 26, each a Scenario or anything that `load_scenario` takes.
        horizon: A number of the first pool's periods. By default the longest of the pools' own,
            where a pool without one has the page's five years.
        histories: How many to simulate, from 100 to 1,000,000. By default as many as the page.
        seed: The same seed gives the same figures.

    Raises:
        InputError: If a pool or an argument cannot be used, or the work is past a limit.

    Example:
        >>> from pool_model import Plan, load_example
        >>> pool = load_example("health-mutual")
        >>> options = [pool, pool.replace(plan=Plan(call_limit=2000))]
        >>> compare(options, histories=2000)["safest"].tolist()
        [False, True]
    """
    import pandas as pd

    result = plain_result(weighing_of(pools, horizon, histories, seed))
    frame = pd.DataFrame(result.pop("options"))
    frame = frame.astype(dict.fromkeys(("risk", "risk_low", "risk_high", "reserve_needed"), float))
    frame.attrs = dict(result.items())
    return frame


def weighing_of(
    pools: Iterable[Source], horizon: object, histories: object, seed: object
) -> Weighing:
    """Checks the arguments of `compare`, which may be as typed, and weighs the pools."""
    periods = None if horizon is None else checked_horizon(horizon)
    count, seed = None if histories is None else checked_histories(histories), checked_seed(seed)
    return weigh(_loaded(pools), periods, histories=count, seed=seed)


def _loaded(pools: Iterable[Source]) -> list[Scenario]:
    is_list = isinstance(pools, Iterable) and not isinstance(
        pools, str | bytes | Mapping | Scenario
    )
    sources = list(pools) if is_list else []
    if not 0 < len(sources) <= len(LETTERS):
        cause = tr("must be a list of 1 to {most} pools", most=len(LETTERS))
        raise InputError(Problem(cause, "pools"))
    scenarios = []
    for letter, source in zip(LETTERS, sources, strict=False):
        with naming_option(letter):
            scenarios.append(load_scenario(source))
    return scenarios


def plain_result(weighing: Weighing) -> dict[str, Any]:
    """The whole result as plain data, which is strict JSON."""
    sheet, footing, figures = (
        option_sheet(weighing),
        weighing.footing,
        weighing.options[0].answer.figures,
    )
    rows = []
    for option, given in zip(weighing.options, footing.given, strict=True):
        # Where claims go unpaid, these would flatter the pool.
        risks = {
            "risk": option.risk.value,
            "risk_low": option.risk.low,
            "risk_high": option.risk.high,
            "reserve_needed": option.reserve_needed,
        }
        if option not in weighing.answered:
            risks = dict.fromkeys(risks)
        worst = option.worst_off
        rows.append(
            {
                "option": option.letter,
                "title": given.title,
                "rule": option.scenario.rules[0].name,
                **risks,
                "reserve": option.reserve,
                "is_acceptable": option.answer.is_safe,
                "safest": option in weighing.safest,
                "usual_year": option.years.usual,
                "bad_year": option.years.bad,
                "call_chance": option.years.called,
                "closing_balance": option.years.closing,
                "worst_off": None if worst is None else given.members[worst].name,
                "currency": given.currency,
            }
        )
    return {
        "headline": sheet.headline,
        "findings": sheet.findings,
        "cautions": sheet.cautions,
        "horizon": float(footing.length),
        "unit": footing.unit or "period",
        "histories": figures.histories,
        "seed": figures.seed,
        "same_claims": footing.has_same_claims,
        "options": rows,
        "differences": [
            {"key": row.key, "term": row.label, "values": [cell.text for cell in row.cells]}
            for row in sheet.terms
        ],
    }
