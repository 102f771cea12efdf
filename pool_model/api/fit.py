"""`fit` and `reconcile`, for a list of past claims."""

import inspect
import os
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from pool_model.api.claims_input import claims_pipeline
from pool_model.claims.time_observed import Period
from pool_model.reporting.reconciliation import Reconciliation
from pool_model.scenario.model import Scenario
from pool_model.scenario.settings import Baseline

if TYPE_CHECKING:
    from pandas import DataFrame


def fit(
    claims: "str | os.PathLike[str] | DataFrame",
    *,
    member: Hashable | None = None,
    amount: Hashable | None = None,
    date: Hashable | None = None,
    periods: float | None = None,
    period: Period = "year",
    family: str | None = None,
    separate_shapes: bool = False,
    status: Hashable | None = None,
    keep: str | int | Iterable[str | int] | None = None,
    drop_repeats: bool = False,
    households: Mapping[Any, int] | None = None,
    household_column: Hashable | None = None,
    no_claims: str | int | Iterable[str | int] | None = None,
    bands: int | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    baseline: Baseline = "household",
    kind: Hashable | None = None,
    count: Hashable | None = None,
    exposure: Hashable | None = None,
    claim_column: Hashable | None = None,
    currency_column: Hashable | None = None,
    across: str | int | Iterable[str | int] | None = None,
    header_row: int | None = None,
    amount_is: str | None = None,
    blank_names: str | None = None,
    sign: str | None = None,
    scale: float | None = None,
    rows: Mapping[Any, str] | None = None,
    join: Mapping[Any, Any] | None = None,
    month_column: Hashable | None = None,
    version_column: Hashable | None = None,
    versions: str | None = None,
    joined_column: Hashable | None = None,
    left_column: Hashable | None = None,
    covered_from: str | None = None,
    balance_column: Hashable | None = None,
    exposure_unit: str | None = None,
    totals: str | None = None,
    reversals: str | None = None,
    inflation: float | str | None = None,
    membership: Iterable[int] | None = None,
    reported: Hashable | None = None,
    ceiling: float | None = None,
    credibility: bool = False,
    update: Scenario | None = None,
) -> Scenario:
    """Fit claim rates and sizes to a list of past claims, and return the pool that they give.

    This is the scenario that `pool-model fit` prints, with a rule and reserves to start from.
    Read its `notes`, which say how the table was read and hold any warnings. Rows that are no
    claims, such as totals, contributions and rejected claims, are left out; `reconcile` shows them.

    Args:
        claims: A CSV, TSV, XLSX, XLS or ODS file, or a DataFrame, of claims or of their totals. A
            DataFrame's named index counts as a column, and messages call its first row line 2.
        member, amount, date: The columns of who claimed, what was paid and when, each by its
            name, its letter or its number from 1. A column that is not named is found from the
            headings and values. The name "none" says that there is no such column.
        periods: How many periods were observed. It overrides the dates.
        period: The unit of time: "year", "quarter" or "month".
        family: Claim sizes: "exponential", "gamma", "lognormal", "weibull", "pareto", "constant"
            or "empirical". The fit chooses if this is not given.
        separate_shapes: Fit each member's own shape, in place of one for all.
        status, keep: Count only the rows whose `status` column has a value in `keep`.
        drop_repeats: Leave out rows that repeat an earlier one.
        households: The number of households of each member who is a group.
        household_column: Count each member's households as the different values of this column.
        no_claims: The names of members to add, who had no claim.
        bands: Join the members into so many bands of expected loss, from 1 to 50.
        sheet, encoding: The sheet of a workbook; the code page of a text file, such as "cp1250".
        decimal: "point" or "comma", where the file does not settle what 1,234 means.
        date_order: "dmy", "mdy" or "ymd", where it does not settle what 03/04/2025 means.
        baseline: What "alone" means: one "household", or each "group" with its own fund.
        kind: A second column like `status`, such as the one that marks a cash book's contributions.
        count, exposure: The columns of each row's number of claims, and of its years of cover or
            its households.
        claim_column, currency_column: The columns of the claim's number and of the currency.
        across: The columns that all hold amounts: one for each period, member or kind of cover.
        header_row: The line of the header in a file, or 0 if there is none.
        amount_is: "total" or "average" of a row's claims, or "single" if each row is one claim.
        blank_names: "above" gives a row with no name the name above it, and "skip" leaves it out.
        sign: Whether the "positive" or the "negative" amounts are the claims.
        scale: What the amounts are multiplied by: 1, 100, 1000, 100000, 1000000 or 0.01.
        rows: For a status, or words of a description, whether its rows are a "claim" or a
            "refund", or are to "skip".
        join: For a name, the member that it is, or "none" to keep it apart from a like spelling.
        month_column: The column of months or quarters, where the dates are years.
        version_column, versions: The column that sets apart the revisions or valuations of a claim,
            and whether to take the "latest" row, their "sum", or each as "separate".
        joined_column, left_column: The columns of the dates from and to which each member was
            covered. The first may hold their years or months of cover instead.
        covered_from: With no such column, whether members whose claims all come late were covered
            from the start of the "records", or from their "first-claim".
        balance_column: A statement's running balance, which tells money in from money out.
        exposure_unit: "year", "month", "week", "day" or "households".
        totals: Whether to "skip" the rows that look like totals, or "count" them.
        reversals: Whether a negative amount is to "cancel" an equal payment, or "ignore" that.
        inflation: The rise in prices in one period, such as 0.08, or as in "8%/year". Amounts go
            to the next period's prices, and the pool's costs and dues go on rising by it.
        membership: The scheme's households in each period of the records, oldest first. The pool
            has the last number.
        reported: The column of dates on which claims came in, to allow for those still to come.
        ceiling: The most that was paid on one claim. It becomes the pool's `limit`.
        credibility: Move each member's rate and mean claim towards the pool's, by how little their
            own claims say.
        update: A pool to add these claims to, in place of making a new one. Its terms stay, and
            days that it has already learnt from are skipped.

    Raises:
        InputError: If the claims or an argument cannot be used, or the table can be read in two
            ways. It names the keyword to give.

    Example:
        >>> import pandas as pd
        >>> claims = pd.DataFrame({"Group": ["Farmers", "Farmers", "Herders"], "Paid": [9, 31, 50]})
        >>> pool = fit(claims, member="Group", amount="Paid", periods=2, households={"Farmers": 40})
        >>> [(each.name, each.count, each.claim_rate) for each in pool.members]
        [('Farmers', 40, 0.025), ('Herders', 1, 0.5)]
    """
    return claims_pipeline(**locals()).scenario


def reconcile(claims: "str | os.PathLike[str] | DataFrame", **options: Any) -> Reconciliation:
    """How `fit` reads a list of claims, to hold against the books. It takes the same arguments.

    Print the result for the file's total, what was left out and why, and the claims counted, by
    year. Its `decisions` give the evidence for each choice, and the keyword that overrides it.

    Raises:
        InputError: As `fit` does, if the table can be read in two ways.
    """
    given = inspect.signature(fit).bind(claims, **options)
    given.apply_defaults()
    return claims_pipeline(**given.arguments).reconciliation
