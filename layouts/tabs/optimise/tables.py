"""The tables of the Optimise tab, in either measure: the members' risks, and a rule's shares."""

import math
from collections.abc import Sequence

import numpy as np

from layouts.components.dots import dots, dots_head
from layouts.components.markup import Child, Node, el
from layouts.components.parts import scrolling, stacking, table, table_row
from layouts.tabs.optimise.figures import short
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount, capped_share, money, share
from pool_model.reporting.comparison import UNSORTED, DotScale
from pool_model.reporting.terms import OUT_OF_REACH, with_unit
from pool_model.scenario.model import Scenario
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Flags, Floats

Columns = list[tuple[str, Sequence[Child]]]
# Two named columns of risks: the rings of a dot plot, and its dots.
Plot = Sequence[tuple[str, Floats]]
_MOST_SHARES = 12
# By the sign of the change: its mark, the word for a risk, and the word for a reserve.
_CHANGES = {
    -1: ("▼", Message("Safer"), Message("Needs less")),
    0: ("=", Message("Much the same"), Message("Much the same")),
    1: ("▲", Message("Less safe"), Message("Needs more")),
}


def reserve_head(scenario: Scenario) -> str:
    head = tr("Reserve for {risk} risk", risk=share(scenario.target_risk))
    return with_unit(head, scenario.currency)


def needs(reserves: Floats) -> list[str]:
    never = OUT_OF_REACH()
    return [amount(need, up=True) if need < math.inf else never for need in reserves.tolist()]


def to_mend(risks: Floats, behind: Flags, target: float) -> Columns:
    """A column of what is wrong for each member, or none if all is well."""
    above = el("span", tr("! Above the acceptable {risk}", risk=share(target)), cls="warn")
    worse = el("span", tr("▲ Worse off than alone"), cls="bad")
    notes = [
        worse if is_behind else above if risk > target else None
        for is_behind, risk in zip(behind, risks, strict=True)
    ]
    return [(tr("To mend"), notes)] if any(notes) else []


def verdict(
    change: int,
    risk: float,
    target: float,
    *,
    by_reserve: bool,
    behind: bool,
    harmed: bool,
    may_be_green: bool = True,
) -> Node:
    """How one member fares under the best rule, against the present one."""
    sign, *words = _CHANGES[change]
    text, tone = f"{sign} {words[by_reserve]()}", "good" if change < 0 and may_be_green else None
    if behind or harmed:
        tone, text = "bad", tr("▲ Worse off than alone") if behind else tr("▲ Less safe")
    elif risk > target:
        tone, text = "warn", tr("{change}, still above {risk}", change=text, risk=share(target))
    return el("span", text, cls=tone)


def members(
    scenario: Scenario, plot: Plot, scale: DotScale, harmed: Flags, columns: Columns, caption: str
) -> Node:
    """A row for each member, with a dot plot from one risk to another."""
    (ring, before), (dot, after) = plot
    heads, rows = _cells(scenario, tr("Member"), columns)
    heads.insert(1, dots_head(scale, ring, dot))
    for number, row in enumerate(rows):
        row.insert(3, dots(scale, before[number], after[number], harmed[number]))
    if len(rows) > UNSORTED:
        rows = [rows[number] for number in np.lexsort((-after, ~harmed))]
    return scrolling(caption, stacking(heads, rows, caption))


def shares(pool: Pool, matrix: Floats) -> Node | None:
    if len(matrix) > _MOST_SHARES:
        return None
    scenario = pool.scenario
    columns: Columns = [
        (member.name, list(map(capped_share, column, caps)))
        for member, column, caps in zip(scenario.members, matrix.T, pool.share_caps.T, strict=True)
    ]
    caption = tr("Who pays what, of a claim from…")
    if pool.retention:
        above = money(pool.retention, scenario, 12)
        caption = tr("Who pays what, of the part above {amount} of a claim from…", amount=above)
    return scrolling(caption, table(*_cells(scenario, tr("Paid by"), columns), caption))


def _cells(scenario: Scenario, corner: str, columns: Columns) -> tuple[list[Node], list[Node]]:
    """A table's headings, and a row for each member."""
    heads = [el("th", el("bdi", short(head, 31)), cls="number", title=head) for head, _ in columns]
    rows = [
        table_row(el("bdi", member.name), cells, "number", title=member.name)
        for member, *cells in zip(scenario.members, *(cells for _, cells in columns), strict=True)
    ]
    return [el("th", corner), *heads], rows
