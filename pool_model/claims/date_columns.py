"""Finds the column of dates: when a claim arose, before when it was reported or paid."""

from collections.abc import Sequence

import numpy as np

from pool_model.claims.column_profile import ColumnProfile
from pool_model.claims.side_columns import REPLACING
from pool_model.claims.table import ClaimsTable
from pool_model.tables.dates import period_in


def choose_date(
    columns: Sequence[ColumnProfile], table: ClaimsTable
) -> tuple[ColumnProfile | None, list[ColumnProfile]]:
    """The column of dates, or else None and those that it might be, likeliest first."""

    def rank(column: ColumnProfile) -> float:
        if column.index in table.added:
            return 0
        arose = column.has("event", "claim") and not column.has("later", "paid")
        known = 2 if arose else 1 if column.heading.ideas <= {"date", "period"} else 0.5
        known = 0.5 if column.heading.rest and not arose else known
        return known + (2 if column.has("date") else 0 if column.is_numeric else 1.5)

    dated = [c for c in columns if c.is_dates and not c.has("joining", "dues", "other")]
    own = [c for c in dated if not c.heading.hints("development", "version", *REPLACING)]
    dated = [c for c in own or dated if not (c.is_numeric and period_in(table.headers[c.index]))]
    if not dated:
        return None, []
    first, *others = sorted(dated, key=rank, reverse=True)

    def is_rival(other: ColumnProfile) -> bool:
        """Whether another column is as likely, and would give quite other claim rates."""
        short, long = sorted(np.ptp(column.days) for column in (first, other))
        unsure = rank(first) == rank(other) or bool(first.heading.rest and rank(other))
        return unsure and bool(long > 1.25 * short + 366)

    rivals = list(filter(is_rival, others))
    return (None, [first, *rivals]) if rivals else (first, [])


def report_column(columns: Sequence[ColumnProfile], date: ColumnProfile) -> ColumnProfile | None:
    """A column that is headed as the day on which a claim came in, and is never before it arose."""
    for column in columns:
        if column.heading.hints("reported") and column.is_dates:
            delays = column.encoded.days() - date.encoded.days()
            if (delays >= 0).mean() >= 0.8 and (delays > 0).any():
                return column
    return None
