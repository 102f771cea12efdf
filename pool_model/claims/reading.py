"""Sorts a table's rows into claims and rows left out, so that each is accounted for.

`RowReader.read` takes the steps in order. Each records what it decided, and may leave rows out.
"""

from dataclasses import replace
from itertools import compress

import numpy as np

from pool_model.claims.amount_units import apply_scale, apply_sign
from pool_model.claims.claim_counts import read_counts
from pool_model.claims.claim_list import CLAIMS_LOST, SMALLEST_CLAIM, Claims
from pool_model.claims.column_structure import part_of_year
from pool_model.claims.column_values import EncodedColumn
from pool_model.claims.conventions import date_order, read_amounts
from pool_model.claims.decisions import LARGE_SHARE, NONE, Choices, Decision
from pool_model.claims.exposure import add_membership
from pool_model.claims.late_members import allow_for_late_members
from pool_model.claims.member_names import member_names
from pool_model.claims.netting import claim_keys, reversed_rows
from pool_model.claims.result import Reading
from pool_model.claims.row_kinds import Unpaid, sort_rows
from pool_model.claims.row_tracker import RowTracker
from pool_model.claims.table import ClaimsTable
from pool_model.claims.time_observed import span_covered
from pool_model.claims.total_rows import HEADER_AGAIN, total_rows
from pool_model.claims.unknown_cells import check_cells
from pool_model.claims.versions import settle_versions
from pool_model.claims.wide_tables import unfolded
from pool_model.language.messages import Message, tr, tr_plural
from pool_model.language.phrases import quote, some
from pool_model.language.units import one_currency
from pool_model.records import refuse
from pool_model.support.arrays import Flags, Floats, Indices
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_AMOUNT
from pool_model.tables.dates import NO_YEAR, ORDERS, ParsedDate, period_text
from pool_model.tables.headings import read_heading
from pool_model.tables.sheet import Cell, cell_text, match_key

_ALSO_THE_AMOUNT = {
    "member": Message("The column {name} cannot be both the member and the amount."),
    "date": Message("The column {name} cannot be both the date and the amount."),
    "count": Message("The column {name} cannot be both the number of claims and the amount."),
}


def read_claims(table: ClaimsTable, choices: Choices) -> Reading:
    """Each row is used, or left out for the first reason that applies to it."""
    check_cells(table, choices.columns, choices.across)
    if "amount" not in choices.columns and not choices.across:
        raise InputError(tr("Choose the column that holds the amount."))
    if not {*choices.columns.values(), *choices.across} <= set(table.columns):
        raise InputError(CLAIMS_LOST())
    made_long = None
    if choices.across:
        table, columns, made_long = unfolded(table, choices.columns, choices.across)
        choices = replace(choices, columns=columns)
    for role, cause in _ALSO_THE_AMOUNT.items():
        if choices.columns.get(role) == choices.columns["amount"]:
            raise InputError(cause(name=quote(table.labels[choices.columns["amount"]])))
    reader = RowReader(table, choices)
    if made_long:
        reader.decide(made_long, reader.used)
    return reader.read()


class RowReader(RowTracker):
    """Reads one table."""

    def __init__(self, table: ClaimsTable, choices: Choices) -> None:
        super().__init__(table, choices)
        self.paid, self.date = self.columns["amount"], self.columns.get("date")

    def read(self) -> Reading:
        reading, paid = self.reading, self.paid
        if "member" not in self.columns:
            self._no_members()
        self.leave_out("header", self.table.marks == HEADER_AGAIN)
        self.amount = read_amounts(self)
        self.date_order = date_order(self) if self.date else None
        self._read_days()
        self._leave_out_totals()
        self.leave_out("overlong", self.table.overlong)
        apply_scale(self)
        self._fill_blocks()
        unpaid = sort_rows(self)
        self.leave_out("no_member", self.member.where(lambda c: not match_key(c).strip("-–—")))
        apply_sign(self)
        self._repeats()
        self.names = member_names(self)
        member = np.zeros(len(self.used), np.intp)
        member[self.used] = self.member.names(self.used, self.names).of_row
        number = self.columns.get("parts") or self.columns.get("claim")
        keys = settle_versions(self, claim_keys(number, member, self.day, self.used), member)
        # A row with no claim, or with a rejected one, still shows who was covered.
        covered = self.used.copy()
        amount = np.where(self.refunds, -np.abs(self.amount), self.amount)
        self._cancel_reversals(amount, member, keys, unpaid)
        for each in unpaid:
            self.leave_out("status", each.rows, each.column.text)
        self.leave_out("unreadable", ~(np.abs(amount) <= MAX_AMOUNT) & ~paid.blank(), paid.text)
        count, amount = read_counts(self, amount, member, keys)
        self.leave_out("no_amount", paid.blank())
        net = np.bincount(keys[self.used], amount[self.used], len(keys)).astype(float)[keys]
        self._leave_out_unpaid(amount, net)
        reading.currencies = self._currencies()
        if self.used.any() and not reading.questions:
            self._make_claims(net, count, keys, covered)
        self.close()
        if reading.questions:
            reading.claims = None
        return reading

    def _make_claims(
        self, net: Floats, count: Floats | None, keys: Indices, covered: Flags
    ) -> None:
        # Each claim stands on the first of its lines.
        reading, used = self.reading, np.flatnonzero(self.used)
        first = np.zeros(len(keys), bool)
        first[used[np.unique(keys[used], return_index=True)[1]]] = True
        if first.sum() < len(used) and "claim" in self.columns:
            self._lines_joined(
                int(first.sum()), self.used & (np.bincount(keys[used], None, len(keys))[keys] > 1)
            )
        names, index = self.member.names(first, self.names)
        counts = None if count is None else count[first].astype(np.intp)
        reading.claims = self._dated(
            Claims(tuple(names), index, net[first], count=counts), first, covered
        )
        if came_in := self.columns.get("reported"):
            # It may be written another way than the claims' own dates, which it must not precede.
            ways = [came_in.days(order) for order in dict.fromkeys([self.date_order, *ORDERS])]
            reported = max(ways, key=lambda days: int((days >= self.day).sum()))
            reading.claims = replace(reading.claims, reported=reported[first])
        shown = self.columns.get("shown_date")
        reading.claim_lines = self.table.lines[first]
        reading.claim_days = (shown.days() if shown else self.day)[first]
        if self.choices.across and reading.claims.day is None:
            reading.claim_days[:] = np.nan
        if shown and not np.isnan(reading.claim_days).all():
            dates, index = shown.dates("dmy")
            seen = {when for when in compress(dates, np.bincount(index[first])) if when}
            reading.shown_span = span_covered(list(seen), len(reading.claim_days))
        add_membership(self, reading.claims, covered, first)
        allow_for_late_members(self, reading.claims, first)

    def _no_members(self) -> None:
        said = tr("No column names the members, so all claims are of one member.")
        ways = {NONE: tr("One member for all")}
        asked = tr("Which column names the members?")
        self.decide(Decision("member", asked, ways, NONE, notes={NONE: said}), self.used)

    def _lines_joined(self, claims: int, rows: Flags) -> None:
        label = self.label("claim")
        said = tr(
            "Lines with the same {column} are one claim, at its net amount: {lines} lines make "
            "{count} claims.",
            column=quote(label),
            lines=int(self.used.sum()),
            count=claims,
        )
        asked = tr("Are lines with the same number in a column parts of one claim?")
        ways = {label: tr("Yes"), NONE: tr("Not joined")}
        self.decide(Decision("claim_column", asked, ways, label, notes={label: said}), rows)

    def _read_days(self) -> None:
        """Reads the dates. A year takes its month or quarter from the column that has them."""
        if self.date is None:
            return
        if months := self.columns.get("month"):
            heading, (years, year) = read_heading(self.label("month")), self.date.dates()
            parts = [part_of_year(cell, heading) for cell in months.distinct]
            pairs = list(zip(year.tolist(), months.codes.tolist(), strict=True))
            texts = {pair: _in_year(years[pair[0]], parts[pair[1]]) for pair in set(pairs)}
            self._periods = EncodedColumn([texts[pair] for pair in pairs])
        else:
            self._periods = self.date
        self.day = self._periods.days(self.date_order)

    def _leave_out_totals(self) -> None:
        if not (rows := total_rows(self.table.marks, self.member, self.amount, self.day)).any():
            return
        decision = Decision(
            "totals",
            tr("Is {cell} on line {line} a total of other rows?", **self.example(self.paid, rows)),
            {"skip": tr("Yes, leave totals out"), "count": tr("No, count them as claims")},
            "skip",
            evidence=tr("It is labelled so, or adds up the rows above."),
        )
        if self.decide(decision, rows) == "skip":
            self.leave_out("total", rows, self.paid.text)

    def _fill_blocks(self) -> None:
        """Where a name or a date is written once for a block of rows, copies it down."""
        rows, within = self.used, self.member.blank()
        nameless = rows & within & ~self.paid.blank()
        if nameless.any() and not within[rows.argmax()] and self._takes_name_above(nameless):
            self.member.fill_down(within, rows)
            if date := self.date:
                within = within & date.blank()
                date.fill_down(within, rows)
                for role in {"claim", "status"} & set(self.columns):
                    self.columns[role].fill_down(within & self.columns[role].blank(), rows)
        for role in {"date", "month"} & set(self.columns):
            if _is_written_once(column := self.columns[role], rows):
                column.fill_down(column.blank(), rows)
        self._read_days()

    def _takes_name_above(self, nameless: Flags) -> bool:
        filled = self.used & ~self.paid.blank()
        is_habit = nameless.sum() >= max(2, LARGE_SHARE * filled.sum())
        in_blocks = is_habit and _is_written_once(self.member, self.used)
        is_guess = is_habit and not in_blocks and self.choices.assume
        said = tr_plural(
            "{count} row with no name takes the name above it.",
            "{count} rows with no name take the name above them.",
            int(nameless.sum()),
        )
        line = self.example(self.member, nameless)["line"]
        decision = Decision(
            "blank_names",
            tr("Many rows have no name, as on line {line}. Whose claims are they?", line=line)
            if is_habit
            else tr("Line {line} has no name. Whose claim is it?", line=line),
            {"skip": tr("Leave them out"), "above": tr("The name above")},
            "above" if in_blocks else "skip" if is_guess or not is_habit else None,
            "guess" if is_guess else "table",
            tr("A name is written only where it changes.") if in_blocks else "",
            notes={"above": said},
        )
        return self.decide(decision, nameless) == "above"

    def _repeats(self) -> None:
        if not (rows := self.used & (self.table.repeat_of > 0)).any():
            return
        asked = tr_plural(
            "{count} row repeats an earlier row exactly.",
            "{count} rows repeat an earlier row exactly.",
            len(self.group(rows).lines),
        )
        decision = Decision(
            "drop_repeats",
            asked,
            {"no": tr("Count them"), "yes": tr("Leave out the repeats")},
            "no",
            evidence=tr("Real claims can, so repeats count unless you say so."),
        )
        if self.decide(decision, rows) == "yes":
            self.leave_out("repeat", rows, self.repeated_line)

    def _cancel_reversals(
        self, amount: Floats, member: Indices, keys: Indices, unpaid: list[Unpaid]
    ) -> None:
        never = np.any([np.zeros(len(keys), bool), *(each.never for each in unpaid)], axis=0)
        if not (rows := reversed_rows(amount, member, keys, self.used, never)).any():
            return
        example = self.example(self.paid, rows & (amount < 0))
        decision = Decision(
            "reversals",
            tr("Does {cell} on line {line} cancel a payment?", **example),
            {"cancel": tr("Yes, leave both out"), "ignore": tr("No, count the payment")},
            "cancel",
            evidence=tr("The same member was paid the same amount."),
        )
        if self.decide(decision, rows) == "cancel":
            self.leave_out("reversed", rows, self.paid.text)

    def _leave_out_unpaid(self, amount: Floats, net: Floats) -> None:
        """Leaves out claims whose `net` amount is nothing, and refunds that belong to no claim."""
        nothing = ~(net >= SMALLEST_CLAIM)
        self.leave_out("unreadable", net > MAX_AMOUNT, self.paid.text)
        self.leave_out("reversed", nothing & (amount >= SMALLEST_CLAIM), self.paid.text)
        self.leave_out("negative", nothing & (amount < 0), self.paid.text)
        self.leave_out("zero", amount < SMALLEST_CLAIM if self.choices.across else nothing)

    def _currencies(self) -> list[str]:
        """The currency of the claims. Raises InputError if they are in more than one."""
        used, label = self.used, self.label("amount")
        marks = self.paid.currencies(used)
        if column := self.columns.get("currency"):
            marks += [name for name in column.names(used).names if cell_text(name).strip("-–—")]
        if not one_currency(marks):
            cause = tr(
                "The amounts in {column} are in more than one currency: {names}. Convert them to "
                "one in your spreadsheet, as Pool Designer knows no exchange rates.",
                column=quote(label),
                names=some(list(dict.fromkeys(marks))),
            )
            raise refuse(cause, "amount")
        return marks or list(filter(None, [read_heading(label).currency]))

    def _dated(self, claims: Claims, first: Flags, covered: Flags) -> Claims:
        """The claims with their days and span. In a table of periods, empty ones count as seen."""
        day, periods = self.day, claims.count is not None or bool(self.choices.across)
        observed = covered & (~self.paid.blank() | (claims.count is not None)) if periods else first
        if self.choices.across:
            observed[np.argmax(covered)] = True
        if not (dated := observed & ~np.isnan(day)).any() or np.isnan(day[first]).all():
            return claims
        dates, index = self._periods.dates(self.date_order or "dmy")
        seen = {when for when in compress(dates, np.bincount(index[dated])) if when}
        span, precision = span_covered(list(seen), int(dated.sum()), periods)
        yearless = any(when.first.year == NO_YEAR for when in seen) and self.choices.across
        # A period that is written as its last day may start before the others' first.
        day = day - (np.nanmin(day[dated]) - span[0]) * (periods and precision != "day")
        days = None if yearless else day[first].clip(min=span[0])
        return replace(claims, day=days, span=span, precision=precision)


def _in_year(year: ParsedDate | None, part: ParsedDate | None) -> Cell:
    """A cell for this month or quarter of this year. With either unknown there is no date."""
    if year is None or part is None:
        return ""
    first = part.first.replace(year=year.first.year)
    return (
        f"{first:%Y-%m}" if part.precision == "month" else period_text(part._replace(first=first))
    )


def _is_written_once(column: EncodedColumn, rows: Flags) -> bool:
    """Whether a column is mostly blank, and is filled only where its value changes."""
    blank, codes = column.blank()[rows], column.codes[rows]
    again = (codes[1:] == codes[:-1]) & ~blank[1:]
    return bool(2 * blank.sum() >= len(blank) > 2 and again.sum() <= 0.1 * (~blank).sum())
