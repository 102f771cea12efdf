"""Reads who was covered: rows with no claim, numbers of households, and times of cover."""

import re
from dataclasses import replace

import numpy as np

from pool_model.claims.claim_list import Claims
from pool_model.claims.column_structure import looks_like_cover
from pool_model.claims.conventions import DECIMAL_MARKS
from pool_model.claims.cover_columns import DAYS_IN_YEAR
from pool_model.claims.decisions import KEYWORDS, NONE, Decision
from pool_model.claims.membership import Membership, find_membership
from pool_model.claims.row_tracker import RowTracker
from pool_model.language.messages import Message, tr
from pool_model.language.phrases import amount as amount_in_words
from pool_model.language.phrases import quote
from pool_model.language.units import PERIODS_IN_YEAR, period_named, plain_words
from pool_model.records import refuse
from pool_model.support.arrays import Flags, Floats
from pool_model.tables.headings import read_heading

EXPOSURE_UNITS = {
    "year": Message("Years of cover"),
    "month": Message("Months of cover"),
    "week": Message("Weeks of cover"),
    "day": Message("Days of cover"),
    "households": Message("Households"),
}


def add_membership(tracker: RowTracker, claims: Claims, rows: Flags, first: Flags) -> None:
    """Records in the reading who was covered, as far as the table shows it.

    `rows` marks the rows that show cover, with a claim or not, and `first` each claim's first row.
    """
    reading, columns, day = tracker.reading, tracker.columns, tracker.day
    household, exposure, unit = columns.get("household"), None, None
    empty = 1 - first.sum() / rows.sum()
    between_dates = _years_between_dates(tracker)
    if "exposure" in columns:
        unit = _exposure_unit(tracker, rows) if between_dates is None else 1.0
    # A time of cover, or a row for each household, shows those with no claim however few they are.
    one_each = household is not None and len(household.distinct) >= rows.sum() and empty > 0
    mostly_empty = empty >= 0.5 and "status" not in columns
    policies = (
        unit is not None or one_each or (mostly_empty and (household or "exposure" in columns))
    )
    everyone = not tracker.choices.across and (claims.count is not None or bool(policies))
    beside = [column for role, column in columns.items() if role != "reported"]
    # A remark under the table, with no cell beside it, is no member.
    rows = rows & (first | (np.sum([~each.blank() for each in beside], axis=0) > 1))
    if "exposure" in columns:
        mark = DECIMAL_MARKS.get(tracker.choices.answers.get("decimal") or "")
        exposure = columns["exposure"].numbers(mark, whole=unit is None)
        exposure = exposure if between_dates is None else between_dates
        known = (exposure >= 0) & (exposure < 1e9)
        if everyone and (gaps := first & ~known).any():
            cause = tr(
                "Line {line} has a claim, but no number in {column}. Fill it in, or read the table "
                "without that column.",
                line=tracker.table.line_name(int(tracker.table.lines[gaps.argmax()])),
                column=quote(tracker.label("exposure")),
            )
            raise refuse(cause, "exposure")
        rows = rows & known
    if not rows.any() or (exposure is None and not everyone):
        if household is not None:
            pairs = np.unique(claims.member * len(rows) + household.names(first).of_row)
            reading.households = np.bincount(pairs // len(rows)).tolist()
        return
    names, index = tracker.member.names(rows, tracker.names)
    by_period = everyone and claims.day is not None and claims.precision != "day"
    days, period = np.unique(np.nan_to_num(day[rows]) * by_period, return_inverse=True)
    if exposure is None and household is None:
        # Many rows with no claim in one period can only be policies. Otherwise a row is a member.
        several = rows.sum() >= 5 * len(np.unique(index * len(days) + period))
        several = several and "version" not in columns
        if not (several and empty >= 0.2 and (by_period or claims.day is None)):
            index = np.arange(len(names))
            membership, _ = find_membership(names, index, index * 0, None, None, None, False)
            reading.membership = membership if len(names) > len(claims.names) else None
            return
    months = any(period_named(header) == "month" for header in tracker.table.headers)
    membership, shares = find_membership(
        names,
        index,
        period,
        None if household is None else household.names(rows).of_row,
        None if exposure is None else exposure[rows],
        unit,
        repeated=not everyone or (months and claims.precision == "year"),
    )
    if exposure is not None:
        membership = membership.model_copy(update={"column": tracker.label("exposure")})
    _say_who_was_covered(tracker, membership, unit, rows)
    at = np.searchsorted(days, np.nan_to_num(day[first]) * by_period).clip(max=len(days) - 1)
    reading.claims, reading.membership = replace(claims, growth=shares[at]), membership


def _years_between_dates(tracker: RowTracker) -> Floats | None:
    """Each row's years of cover, where its exposure is the date on which that ends."""
    start, end = map(tracker.columns.get, ("joined", "exposure"))
    if start is None or end is None or np.isnan(end.days()).mean() > 0.5:
        return None
    days = end.days() - start.days() + 1
    return np.where((days == 365) | (days == 366), 1, days / DAYS_IN_YEAR)


def _exposure_unit(tracker: RowTracker, rows: Flags) -> float | None:
    """The years in one unit of the column of exposure, or None if it counts households."""
    label = tracker.label("exposure")
    heading, by_values = (
        read_heading(label),
        looks_like_cover(tracker.columns["exposure"].numbers()[rows]),
    )
    periods = (period_named(word) for word in re.findall(r"\w{3,}", plain_words(label)))
    found = next((period for period in periods if period in EXPOSURE_UNITS), None)
    if heading.has("households", "size") and not heading.has("exposure"):
        found = "households"
    elif found is None:
        found = "year" if heading.has("exposure", "person") else by_values or "households"
    decision = Decision(
        "exposure_unit",
        tr("What does {column} count?", column=quote(label)),
        {way: said() for way, said in EXPOSURE_UNITS.items()},
        found,
        routine=True,
    )
    way = tracker.decide(decision, rows) or found
    return None if way == "households" else heading.scale / PERIODS_IN_YEAR[way]


def _say_who_was_covered(
    tracker: RowTracker, membership: Membership, unit: float | None, rows: Flags
) -> None:
    role = next((role for role in ("exposure", "household") if role in tracker.columns), "count")
    label = tracker.label(role)
    if role != "exposure":
        said = tr("Each row is a household, and those with no claim are counted too.")
    elif unit is None:
        said = tr("The number of households is taken from {column}.", column=quote(label))
    else:
        said = tr(
            "Claim rates rest on {column}, taken as {years} years of cover in all, with those of "
            "households that had no claim.",
            column=quote(label),
            years=amount_in_words(sum(years for _, years in membership.members.values()), 4),
        )
    asked = tr("Does {column} show who was covered?", column=quote(label))
    ways = {label: tr("Yes"), NONE: tr("No")}
    tracker.decide(Decision(KEYWORDS[role], asked, ways, label, notes={label: said}), rows)
