"""Many histories: the answer, one member's figures, and every member's risk."""

from collections.abc import Iterator, Sequence

from layouts.components.markup import Child, Node, el
from layouts.components.parts import captioned_chart, in_currency
from layouts.tabs.over_time import parts
from layouts.tabs.over_time.many_charts import bars, fans
from pool_model.language.phrases import amount, apart, period_word, risk, share, when
from pool_model.reporting import charts
from pool_model.simulation.bounds import MAX_CLAIMS
from pool_model.simulation.estimates import CONFIDENCE, Distribution, Estimate
from pool_model.simulation.many import Figures, Simulation
from pool_model.simulation.tally import ALONE, POOLED, Tally

_BOTH = (ALONE, POOLED)
_TYPICAL, _BAD = 0.5, 0.95


def _chance(found: Estimate) -> tuple[str, str]:
    """A figure and its interval. Seeing none, or nothing else, does not make it 0% or 100%."""
    if not found.value:
        return "none seen", f"under {share(found.high, 2)}"
    if found.value == 1:
        return "all seen", f"over {share(found.low, 2, down=True)}"
    if found.low >= 0.01 and found.high <= 0.999:
        return risk(found.value), f"{risk(found.low)} to {risk(found.high)}"
    digits = 3 if found.high - found.low < 0.2 * found.value else 2
    return share(found.value, digits), f"{share(found.low, digits)} to {share(found.high, digits)}"


def _amount(found: Estimate) -> tuple[str, str]:
    digits = apart(abs(found.low), abs(found.high))
    return amount(
        found.value, digits
    ), f"{amount(found.low, digits)} to {amount(found.high, digits)}"


def _say_chance(found: Estimate) -> str:
    return "{} ({})".format(*_chance(found))


def _say_amount(found: Estimate) -> str:
    return "{} ({})".format(*_amount(found))


def _cell(value: str, interval: str) -> Node:
    return el("span", el("strong", value), " ", el("small", f"({interval})"), cls="pair")


def _quantile(drawn: Distribution, level: float) -> Node:
    if found := drawn.quantile(level):
        return _cell(*_amount(found))
    return el("small", "too few to say" if drawn.size else "none seen")


def _headline(plan: Simulation, tally: Tally) -> str:
    scenario = plan.pool.scenario
    who = "household" if plan.pool.count.max() > 1 else "member"

    def said(side: int) -> str:
        found = plan.anyone(tally, side)
        return _say_chance(found) if 0 < found.value < 1 else _chance(found)[1]

    return (
        f"The chance that at least one {who} is ruined {when(plan.horizon, scenario.period)} is "
        f"{said(ALONE)} alone, and {said(POOLED)} pooled."
    )


def _basis(plan: Simulation, tally: Tally, asked: int) -> str:
    claims = float(f"{tally.histories * plan.claims_per_history:.2g}")
    text = (
        f"Histories drawn: {tally.histories:,}, with about {amount(claims)} claims. Brackets and "
        f"whiskers are {CONFIDENCE:.0%} confidence intervals; more histories narrow them."
    )
    if plan.histories < asked:
        text += (
            f" This pool gets {plan.histories:,} histories, not {asked:,}, because a run is "
            f"limited to the work of {MAX_CLAIMS:,} claims. A shorter horizon allows more."
        )
    return text


def _tables(plan: Simulation, tally: Tally, row: int, sides: Sequence[Figures]) -> list[Node]:
    scenario, name = plan.pool.scenario, plan.pool.scenario.members[row].name
    unit, time = in_currency(scenario), f" ({period_word(scenario.period, 2)})"

    def line(label: str, field: str, level: float) -> list[Child]:
        return [label, *(_quantile(getattr(side, field), level) for side in sides)]

    always: list[list[Child]] = [
        ["Risk of ruin", *(_cell(*_chance(plan.risk(tally, side, row))) for side in _BOTH)],
        ["Part of the time in the red", *(_cell(*_chance(side.share_in_red)) for side in sides)],
        line(
            f"Pays out in a typical {period_word(scenario.period)}{unit}",
            "paid_in_period",
            _TYPICAL,
        ),
        line(f"Pays out in a bad {period_word(scenario.period)}{unit}", "paid_in_period", _BAD),
    ]
    if_ruined = [
        line(f"Typical time to ruin{time}", "time_to_ruin", _TYPICAL),
        line(f"Typical time in the red{time}", "time_in_red", _TYPICAL),
        line(f"Typical balance just before{unit}", "before_ruin", _TYPICAL),
        line(f"Typical shortfall{unit}", "shortfall", _TYPICAL),
        line(f"Bad shortfall{unit}", "shortfall", _BAD),
    ]
    return [
        parts.named_rows(f"{name}: all histories", ("One household", *parts.SIDES), always),
        parts.named_rows(
            f"{name}: histories with ruin", ("If it is ruined", *parts.SIDES), if_ruined
        ),
    ]


def _charts(plan: Simulation, name: str, sides: Sequence[Figures]) -> Iterator[Node]:
    scenario = plan.pool.scenario
    bands = el("small", "middle line; bands hold half, and 9 in 10")
    for word, fan in zip(parts.SIDES, fans(scenario, sides, _say_amount), strict=True):
        title = f"Balance {word.lower()}"
        yield captioned_chart([el("bdi", title), bands], f"{name}: {title}", fan)
    if not any(side.shortfall.size for side in sides):
        return
    for title, axis, field in [
        ("When ruin comes", parts.in_periods("Time to ruin", scenario), "time_to_ruin"),
        ("How long in the red", parts.in_periods("Time in the red", scenario), "time_in_red"),
        (
            "What was there before",
            charts.in_money("Balance just before ruin", scenario),
            "before_ruin",
        ),
        ("How much is missing", charts.in_money("Shortfall at ruin", scenario), "shortfall"),
    ]:
        figure = bars(axis, [getattr(side, field) for side in sides], _say_chance)
        yield captioned_chart([el("bdi", title)], f"{name}: {title}", figure)


def view(plan: Simulation, tally: Tally, asked: int, focus: int) -> list[Node]:
    names = [member.name for member in plan.pool.scenario.members]
    sides = [plan.figures(tally, side, focus) for side in _BOTH]
    pills = [parts.choice(names[row], row == focus, focus=names[row]) for row in plan.watched]
    risks = [
        (el("bdi", name), *(_cell(*_chance(plan.risk(tally, side, row))) for side in _BOTH))
        for row, name in enumerate(names)
    ]
    figures = [
        el("div", *pills, cls="row tight", role="group", aria_label="Member on show"),
        *_tables(plan, tally, focus, sides),
        el(
            "small",
            "Typical: half are higher. Bad: 1 in 20 is higher. "
            "A ruined account runs on in the red, and may recover.",
        ),
        parts.named_rows("Simulated risk of each member", ("Risk of ruin", *parts.SIDES), risks),
    ]
    drawn = el("div", *_charts(plan, names[focus], sides), cls="chart-grid")
    return [
        el("h2", _headline(plan, tally)),
        el("small", _basis(plan, tally, asked)),
        el("div", el("div", *figures, cls="stack"), drawn, cls="time-many"),
    ]
