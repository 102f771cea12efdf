"""`settle`, and its result: plain data, DataFrames, a page to print and a workbook."""

import datetime
import os
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pool_model.api.arguments import position_of
from pool_model.api.claims_input import reading_pipeline
from pool_model.api.save import write_file
from pool_model.claims.time_observed import from_day_number
from pool_model.formats.scenario_file import Source, load_scenario
from pool_model.language.messages import tr
from pool_model.language.units import PERIODS_IN_YEAR, period_named
from pool_model.pipeline.steps import FitPipeline
from pool_model.records import refuse
from pool_model.reporting import reading_notes
from pool_model.review import settlement as settling
from pool_model.review.expected import Expectation, Findings, review
from pool_model.review.ledger import Ledger, Terms
from pool_model.review.period import calendar_year, parse_day
from pool_model.scenario.model import Rule, Scenario
from pool_model.statement import notes, words
from pool_model.statement.printed import printed
from pool_model.statement.source import ClaimsSource
from pool_model.statement.text import as_text
from pool_model.support.errors import InputError, Problem

if TYPE_CHECKING:
    from pandas import DataFrame

_Day = datetime.date | str | None


def settle(
    scenario: Source,
    claims: "str | os.PathLike[str] | DataFrame",
    rule: str | Rule | None = None,
    *,
    year: int | None = None,
    start: _Day = None,
    end: _Day = None,
    currency: str | None = None,
    **reading: Any,
) -> "Statement":
    """Settle a period's claims: what each member paid out, what it bears, and who pays whom.

    Amounts count as paid. Read the result's `notes`, which point out claims above a ceiling, claims
    with no date, and those that are not settled because their name is no member's.

    Args:
        scenario: A Scenario, or anything that `load_scenario` takes.
        claims: A file or a DataFrame of claims, as for `fit`. Names are matched to the members.
        rule: By default the one that was saved on show, or else the first.
        year: Settle only this calendar year. By default the whole list is settled.
        start, end: Or else the first and the last day, each a date or a text such as "2025-07-01".
        currency: The currency that the amounts are in, whatever the file says. None is converted.
        reading: The options of `fit` that say how the claims are read, such as `member`, `amount`
            and `date`. `join={"Hill herders": "Herders"}` gives a name's claims to a member.
            `periods` counts the pool's own periods, unless `period` is given.

    Raises:
        InputError: If the claims can be read in two ways, are in another currency than the pool's,
            or are all from names that are no member's.

    Example:
        >>> import pandas as pd
        >>> from pool_model import load_example, settle
        >>> claims = pd.DataFrame({"Member": "Goat herders", "Amount": [90, 250]})
        >>> statement = settle(load_example("village"), claims, periods=1)
        >>> round(sum(member["share"] for member in statement.to_dict()["members"]), 2)
        340.0
    """
    pool = load_scenario(scenario)
    chosen = pool.shown_rule if rule is None else position_of(rule, pool.rules, "rule")
    steps = reading_pipeline(claims, reading)
    steps = replace(steps, options=replace(steps.options, against=pool))
    said = Asked(reading.get("period"), year, start, end, currency)
    return statement_of(pool, chosen, steps, said)


class Asked(NamedTuple):
    """The arguments that are not the reader's. `period` is the unit of its `periods`, if given."""

    period: str | None
    year: object
    start: object
    end: object
    currency: object


def statement_of(scenario: Scenario, rule: int, steps: FitPipeline, asked: Asked) -> "Statement":
    """The statement for the claims that the steps read."""
    options, names, reading = steps.options, steps.names, steps.reading
    if reading.claims is None:
        raise InputError(reading_notes.rows_used(reading))
    claims = replace(reading.claims, currency="".join(reading.currencies[:1]))
    with names.blame("year"):
        first, last = _days(asked.year, asked.start, asked.end)
        if options.periods and (first, last) != (None, None):
            raise refuse(tr("cannot be given together with dates"), "periods")
        if not isinstance(currency := asked.currency, str | None):
            raise refuse(tr("must be text"), "currency")
    members = steps.members
    source = ClaimsSource.of(reading)
    months = source.months
    if options.periods:
        unit = options.period if asked.period else period_named(scenario.period) or "year"
        months = options.periods * 12 / PERIODS_IN_YEAR[unit]
    try:
        ledger = Ledger(scenario, claims, Terms(months, first, last, currency or "", members))
    except InputError as error:
        [problem] = error.problems
        if problem.path == ("currency",):
            option = names.usage("currency", scenario.currency)
            advice = tr("If both name the same money, give {option}.", option=option)
        elif problem.path == ("join",):
            advice = tr("Say which member a name is with {option}.", option=names.usage("join"))
        else:
            raise
        raise refuse(f"{problem.cause} {advice}", *problem.path) from None
    return Statement(settling.settle(ledger, scenario.rules[rule]), source)


def _days(year: object, start: object, end: object) -> tuple[int | None, int | None]:
    """The first and the last day, as numbers."""
    if year is None:
        return _day(start, "start"), _day(end, "end")
    if start is not None or end is not None:
        raise InputError(tr("cannot be given together with dates"))
    if not isinstance(year, int | np.integer) or not 1900 <= year < 2200:
        raise InputError(tr("must be a year, such as 2025"))
    first, after = calendar_year(int(year))
    return first, after - 1


def _day(value: object, keyword: str) -> int | None:
    try:
        return None if value is None else parse_day(str(value))
    except InputError as error:
        raise refuse(str(error), keyword) from None


class Statement:
    """What `settle` gives. Amounts are for a whole member row, in whole coins of the currency."""

    def __init__(self, settlement: settling.Settlement, source: ClaimsSource) -> None:
        self._settlement, self._ledger, self._source = settlement, settlement.ledger, source

    @cached_property
    def _findings(self) -> Findings:
        return review(self._ledger)

    @property
    def notes(self) -> list[str]:
        """What to check before money moves, and then what was taken for granted."""
        return [*notes.warnings(self._settlement, self._source), *notes.remarks(self._settlement)]

    def to_dict(self) -> dict[str, Any]:
        """The statement as plain data, which is strict JSON. A `balance` above zero owes."""
        settlement, ledger = self._settlement, self._ledger
        names, span = [line.name for line in settlement.members], ledger.span
        expected = Expectation(ledger.scenario, ledger.periods).amount.tolist()
        aside = np.flatnonzero(ledger.strangers | ledger.unplaced).tolist()
        return {
            "rule": settlement.rule.name,
            "retention": settlement.rule.retention,
            "currency": ledger.currency,
            "start": span and from_day_number(span[0]).isoformat(),
            "end": span and from_day_number(span[1] - 1).isoformat(),
            "periods": ledger.periods,
            "members": [
                {
                    "name": line.name,
                    "claims": line.claims,
                    "claimed": float(line.claimed),
                    "expected": mean,
                    "kept": float(line.kept),
                    "share": float(line.share),
                    "balance": float(line.balance),
                }
                for line, mean in zip(settlement.members, expected, strict=True)
            ],
            "transfers": [
                {"from": names[payer], "to": names[payee], "amount": float(paid)}
                for payer, payee, paid in settlement.transfers
            ],
            "unsettled": [
                {
                    "name": ledger.claims.names[ledger.claims.member[at]],
                    "line": words.line_of(self._source, at),
                    "amount": float(ledger.claims.amount[at]),
                    "reason": "unknown_member" if ledger.strangers[at] else "no_date",
                }
                for at in aside
            ],
            "notes": self.notes,
        }

    def summary(self) -> "DataFrame":
        """One row for each member, with the columns of `to_dict()["members"]`."""
        import pandas as pd

        return pd.DataFrame(self.to_dict()["members"])

    def transfers(self) -> "DataFrame":
        """The payments that clear every balance. There are fewer than there are members."""
        import pandas as pd

        return pd.DataFrame(self.to_dict()["transfers"], columns=["from", "to", "amount"])

    def claims(self) -> "DataFrame":
        """Each settled row of the list: its member, line and date, and what is kept and shared."""
        import pandas as pd

        ledger, kept, days = self._ledger, self._settlement.kept, self._ledger.claims.day
        columns = {
            "name": [self._settlement.members[row].name for row in ledger.row.tolist()],
            "line": [words.line_of(self._source, at) for at in ledger.places.tolist()],
            "date": pd.NaT if days is None else pd.to_datetime(days[ledger.used], unit="D"),
            "claims": ledger.count,
            "amount": ledger.amount,
            "kept": kept,
            "shared": ledger.amount - kept,
            "above_ceiling": ledger.cover.cut,
        }
        return pd.DataFrame(columns)

    def review(self) -> "DataFrame":
        """Actual against expected, for each member and then the fund.

        The `_low` and `_high` columns give the range that luck and the pool's doubts explain, and
        `unusual` says that the number or the amount is beyond it.
        """
        import pandas as pd

        names = [*(line.name for line in self._settlement.members), tr("Whole fund")]
        found = zip(names, [*self._findings.members, self._findings.fund], strict=True)
        rows = [(name, *own.number, *own.amount, own.is_unusual) for name, own in found]
        ends = "", "_expected", "_low", "_high"
        figures = [f"{measure}{end}" for measure in ("claims", "claimed") for end in ends]
        return pd.DataFrame(rows, columns=["name", *figures, "unusual"])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a page to print (.html), or a workbook with every claim (.xlsx).

        Raises InputError for any other ending, or if the file cannot be written.
        """
        ending = Path(path).suffix.lower() if isinstance(path, str | os.PathLike) else None
        if ending not in (".html", ".xlsx"):
            raise InputError(Problem(tr("must be a path that ends in .html or .xlsx"), "path"))
        parts = self._settlement, self._findings, self._source
        if ending == ".html":
            write_file(path, printed(*parts, datetime.date.today()).encode())
        else:
            from pool_model.statement.workbook import statement_workbook

            write_file(path, statement_workbook(*parts))

    def __repr__(self) -> str:
        return as_text(self._settlement, self._findings, self._source)
