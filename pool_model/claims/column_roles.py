"""Works out what sort of table it is and what each column holds, from headings and values together.

A role is given to a column only where the table settles it. Otherwise the role is a doubt, with
the columns that might have it, and the user is asked.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from pool_model.claims import amount_columns, cover_columns, side_columns
from pool_model.claims.column_kinds import (
    holds_currencies,
    is_exposure,
    is_members,
    may_be_cover,
    names_groups,
    numbers_claims,
)
from pool_model.claims.column_profile import MONEY, ColumnProfile, profiles
from pool_model.claims.date_columns import choose_date, report_column
from pool_model.claims.row_patterns import MOST_STATES, received
from pool_model.claims.statuses import MAX_STATUSES, meaning_of, tells_rows_apart
from pool_model.claims.table import ClaimsTable
from pool_model.support.limits import MAX_MEMBERS
from pool_model.tables.dates import period_in
from pool_model.tables.headings import naming_rank, read_heading
from pool_model.tables.member_columns import lists_members
from pool_model.tables.sheet import cell_text

_MOST_LINES_IN_A_CLAIM = 12
_NO_PART = ("total", "asked", "mean")


@dataclass
class Layout:
    """Which column holds what. Columns are given by index.

    Attributes:
        columns: The column for each role that is settled, such as "member" or "amount".
        doubts: For each role that is not, the columns that might have it.
        across: Columns that all hold amounts: one for each period, member or kind of cover.
        could_be_across: Columns that the user may choose to read so.
        ranges: A column of bands of claim sizes, which names no members and holds no amounts.
    """

    columns: dict[str, int] = field(default_factory=dict)
    doubts: dict[str, list[int]] = field(default_factory=dict)
    across: tuple[int, ...] = ()
    could_be_across: tuple[int, ...] = ()
    ranges: int | None = None


def find_layout(
    table: ClaimsTable, given: Mapping[str, int | None] | None = None, across: Sequence[int] = ()
) -> Layout:
    """Works out each column's role. What the user has `given` stands; None means no such column."""
    return _Finder(table, given or {}, tuple(across)).find()


def is_of_members(table: ClaimsTable, layout: Layout) -> bool:
    """Whether the table gives each member's figures, and so has no claims to fit."""
    rows = zip(*(cells[:30] for cells in table.columns.values()), strict=True)
    count = layout.columns.get("count")
    counted = count is not None and not read_heading(table.headers[count]).period
    return not counted and lists_members([table.headers, *rows])


class _Finder:
    """Gives out the roles one by one, each among the columns that are still free."""

    def __init__(
        self, table: ClaimsTable, given: Mapping[str, int | None], across: tuple[int, ...]
    ) -> None:
        self.table, self.given, self.all = table, given, profiles(table)
        self.layout = Layout({r: i for r, i in given.items() if i is not None}, across=across)

    @property
    def free(self) -> list[ColumnProfile]:
        taken = {*self.layout.columns.values(), *self.layout.across, self.layout.ranges}
        return [column for column in self.all if column.index not in taken]

    def chosen(self, role: str) -> ColumnProfile | None:
        index = self.layout.columns.get(role)
        return None if index is None else self.all[index]

    def give(
        self, role: str, column: ColumnProfile | None, doubts: Sequence[ColumnProfile] = ()
    ) -> None:
        """Gives a role to a column, or notes the candidates, unless the user has settled it."""
        if role in self.given:
            return
        if column:
            self.layout.columns[role] = column.index
        elif doubts:
            self.layout.doubts[role] = [each.index for each in doubts]

    def find(self) -> Layout:
        self.give("date", *choose_date(self.free, self.table))
        if date := self.chosen("date"):
            self.give("month", *side_columns.month_column(self.free, date))
        self.give("currency", next(filter(holds_currencies, self.free), None))
        self._filters()
        if not self.layout.across and "amount" not in self.given:
            self.layout.across = tuple(column.index for column in self._across())
        if self.layout.across:
            self._member()
            return self.layout
        if ranges := side_columns.ranges_column(self.free):
            self.layout.ranges = ranges.index
        if "amount" not in self.given:
            self._amount()
        self._count()
        self._statement()
        self._cover_dates()
        self._member()
        self._households()
        if "count" not in self.layout.columns:
            self._claim()
        self._version()
        self._joined()
        self._outcome()
        if date := self.chosen("date"):
            unsure = {index for each in self.layout.doubts.values() for index in each}
            self.give(
                "reported", report_column([c for c in self.free if c.index not in unsure], date)
            )
        return self.layout

    def _filters(self) -> None:
        """Up to two columns that tell paid claims from other rows, such as a status and a type."""
        own = (column for column in self.free if column.index not in self.table.added)
        filters = [column for column in own if not is_members(column)]
        filters = [column for column in filters if tells_rows_apart(column) or _has_sides(column)]
        filters.sort(key=lambda column: (not column.has("status"), column.distinct > MAX_STATUSES))
        for role in ("status", "kind"):
            if filters and role not in self.given:
                self.give(role, filters.pop(0))
            elif filters and self.given[role] is None and role == "status":
                filters.pop(0)

    def _across(self) -> Sequence[ColumnProfile]:
        """Columns of amounts for each period, or else for each member beside their total."""
        date = self.chosen("date")
        if date and (stages := side_columns.stage_columns(self.free, date)):
            return stages
        if periods := amount_columns.period_columns(self.free, self.table.headers):
            return periods
        named = "member" in self.given or any(map(is_members, self.free))
        return parts[1] if not named and (parts := amount_columns.parts_of_total(self.free)) else ()

    def _amount(self) -> None:
        # "Claims" beside "Total paid" is no rival amount, if it is the count.
        money = [
            c
            for c in self.free
            if c.has(*MONEY) and amount_columns.rank(c) > amount_columns.UNKNOWN
        ]
        count = (
            money and amount_columns.choose_count(self.free, max(money, key=amount_columns.rank))[0]
        )
        possible = [c for c in self.free if c is not count and not self._is_other_side(c)]
        amount, doubts = amount_columns.choose_amount(possible)
        if amount is None or amount_columns.rank(amount) < amount_columns.APPROVED:
            amount = side_columns.money_out(self.free) or amount
        if self.layout.ranges is not None and not (amount and amount.has(*MONEY[:7])):
            self.layout.doubts["amount"] = []
            return
        date = self.chosen("date")
        # In a table of periods or groups, "Claims" may be their number.
        listed = date and not date.is_numeric
        bare = amount and amount.heading.ideas == {"claims"} and not amount.heading.currency
        if amount and bare and amount.is_whole and not listed:
            doubts, amount = [amount], None
        self.give("amount", amount, doubts)
        if not amount:
            self.layout.doubts.setdefault("amount", [])
            alike = [c for c in doubts if amount_columns.rank(c) >= 0 and not c.has(*_NO_PART)]
            self.layout.could_be_across = tuple(c.index for c in alike) if alike[1:] else ()

    def _count(self) -> None:
        # The only column that might be the amount is not asked about twice.
        unsure = self.layout.doubts.get("amount", [])
        others = [column for column in self.free if [column.index] != unsure]
        count, doubts = amount_columns.choose_count(others, self.chosen("amount"))
        numbers = (c for c in self.free if c is not count and 2 * c.distinct > len(c.whole))
        if count and any(map(numbers_claims, numbers)):
            # Rows with claim numbers are single claims, so it may count a member's other claims.
            doubts, count = [count], None
        if len(self.all) == 2 and self.chosen("amount") and not count:
            # With nobody named, a number of people beside each amount may be how many had it.
            doubts = doubts or [c for c in others if c.is_whole and c.has("households")]
        self.give("count", count, doubts)

    def _is_other_side(self, column: ColumnProfile) -> bool:
        """Whether a column is filled only in a cash book's rows of contributions and the like."""
        marks = next(filter(None, map(self.chosen, ("kind", "status"))), None)
        if marks is None or not (column.is_numeric and column.values.any()):
            return False
        other = np.array([meaning_of(c, marks.heading).kind == "other" for c in marks.sample])
        return bool(other[column.values != 0].all() and not other.all())

    def _statement(self) -> None:
        """Finds what a bank's statement has: a running balance, and lines of charges."""
        if (amount := self.chosen("amount")) is None or self.chosen("count"):
            return
        self.give("balance", side_columns.balance_column(self.free, amount))
        if "kind" not in self.layout.columns:
            self.give("kind", side_columns.charges_column(self.free, amount, self.chosen("date")))

    def _version(self) -> None:
        claim, date, member = map(self.chosen, ("claim", "date", "member"))
        doubts = {role: [self.all[i] for i in each] for role, each in self.layout.doubts.items()}
        amounts = [*filter(None, [self.chosen("amount")]), *doubts.get("amount", ())]
        key = [claim] if claim else [date, *filter(None, [member, self.chosen("month")])]
        found = key[0] and side_columns.version_column(
            self.free, [*filter(None, key)], amounts, bool(claim)
        )
        self.give("version", found or side_columns.replaced_column(self.free))
        if date and not claim and not {"date", "version"} & {*self.given} and not found:
            self._date_is_stage(date, member, amounts)
        # A running total is no amount of a claim, unless its rows are versions of one another.
        running = [
            c for c in amounts if c.heading.hints("running") and c.has("paid", "claims", "claim")
        ]
        if "version" in self.layout.columns and "amount" in doubts and len(running) == 1:
            del self.layout.doubts["amount"]
            self.give("amount", running[0])
        for each in self.layout.doubts.values():
            each[:] = [index for index in each if index != self.layout.columns.get("version")]
        self.layout.doubts = {r: at for r, at in self.layout.doubts.items() if at or r == "amount"}

    def _date_is_stage(
        self, date: ColumnProfile, member: ColumnProfile | None, amounts: list[ColumnProfile]
    ) -> None:
        """In a triangle, the only full dates may be those of its valuations."""
        for years in [c for c in self.free if c.is_years and not date.is_years][:3]:
            if side_columns.version_column(
                [date], [years, *filter(None, [member])], amounts, False
            ):
                self.layout.columns |= {"date": years.index, "version": date.index}
                return

    def _outcome(self) -> None:
        amount = self.chosen("amount")
        if amount and not {"status", "count", "exposure", "household"} & set(self.layout.columns):
            unsure = {index for each in self.layout.doubts.values() for index in each}
            free = [c for c in self.free if c.index not in unsure and not c.is_dates]
            self.give("status", side_columns.outcome_column(free, amount, self.chosen("member")))

    def _cover_dates(self) -> None:
        """In a table of policies, two dates give each one's cover, and none is that of a claim."""
        amount, date = self.chosen("amount"), self.chosen("date")
        if amount is None or {"date", "exposure", "joined"} & set(self.given):
            return
        if (amount.values == 0).mean() < 0.1 or self.chosen("status"):
            return
        if ends := cover_columns.cover_dates([c for c in self.all if c is date or c in self.free]):
            self.layout.doubts.pop("date", None)
            self.layout.columns.pop("date", None)
            self.layout.columns |= {"joined": ends[0].index, "exposure": ends[1].index}

    def _joined(self) -> None:
        member, date = self.chosen("member"), self.chosen("date")
        if member is None or date is None or self.chosen("exposure"):
            return
        if found := cover_columns.joining_column(self.free, member, date):
            is_sure = found.heading.hints("since") and found.is_dates
            self.give("joined", found if is_sure else None, [found])
        if found := cover_columns.leaving_column(self.free, member, date):
            self.give("left", None, [found])

    @property
    def _shows_everyone(self) -> bool:
        """Whether the table has rows for those with no claim, as a list of claims has not."""
        amount, date = self.chosen("amount"), self.chosen("date")
        # A cash book or a list with many rejected claims also has rows of nothing.
        listed = self.chosen("status") or (date and not date.is_numeric)
        empty = bool(amount and not listed and (amount.values == 0).mean() >= 0.5)
        return "count" in self.layout.columns or empty

    @property
    def _has_gaps(self) -> bool:
        """Whether some rows have no amount, in a table that is not a dated list."""
        amount = self.chosen("amount")
        return bool(amount and not self._is_list and (amount.values == 0).sum() >= 2)

    @property
    def _is_list(self) -> bool:
        """Whether each row has its day. Such a table has only those who claimed."""
        date = self.chosen("date")
        return bool(date and not date.is_numeric and len(date.cells) == len(date.sample))

    def _member(self) -> None:
        unsure = self.layout.doubts.get("amount", []) + self.layout.doubts.get("date", [])
        added = [self.all[index] for index in self.table.added]
        groups = [column for column in added if column in self.free and names_groups(column)]
        free = [c for c in self.free if c not in added and c.index not in unsure and c.cells]
        of_policies = self._has_gaps and any(
            is_exposure(c, True) or may_be_cover(c) for c in self.all
        )

        of_policies = of_policies or "exposure" in self.layout.columns

        def score(column: ColumnProfile) -> float:
            rank = 3 if column in groups else naming_rank(column.heading)
            size, distinct = len(column.whole), column.distinct
            # Beside a sheet for each group, a column of people is not the members.
            repeats = distinct < (size / 2 if groups else size)
            idle = distinct == 1 and rank < 4 and not (self._shows_everyone or of_policies)
            return 2 * rank + 3 * repeats - 6 * idle - column.is_numeric

        if named := [*filter(is_members, free), *groups]:
            self.give("member", max(named, key=score))
            return
        texts = [c for c in free if c.is_text and not c.has("id", "invoice", "claim", "status")]
        texts = [column for column in texts if column.distinct > 1] or texts
        if "balance" in self.layout.columns:
            texts = [column for column in texts if not column.has("detail", "kind", "ledger")]
        if self.layout.across and not period_in(self.table.headers[self.layout.across[0]]):
            return
        codes = [c for c in free if c.is_whole and not c.is_serial and not c.heading.ideas]
        codes = [column for column in codes if not column.heading.cues and column.values.all()]
        possible = texts + [c for c in codes if 1 < c.distinct <= MAX_MEMBERS or not texts]
        sole = texts[0] if len(texts) == 1 and not texts[0].has("detail") else None
        self.give("member", sole, sorted(possible, key=lambda c: c.distinct > MAX_MEMBERS))
        # An amount that is in doubt only against the members' numbers leaves nothing to choose.
        if not possible and self.layout.doubts.get("amount") and len(self.all) == 2:
            self.give("member", None, self.free)

    def _households(self) -> None:
        """Finds the columns of exposure and of households, which show who was covered."""
        amount, gaps, everyone = self.chosen("amount"), self._has_gaps, self._shows_everyone
        sizes = [column for column in self.free if is_exposure(column, everyone or gaps)]
        if gaps or everyone:
            unsure = [column for column in self.free if may_be_cover(column)]
        else:
            is_sure = self._is_list or {"member", "amount"} <= set(self.given)
            unsure = [c for c in self.free if is_exposure(c, True) and not is_sure]
        if count := self.chosen("count"):
            unsure = unsure or [c for c in self.free if cover_columns.tracks_claims(c, count)]
        if not self.chosen("exposure"):
            self.give("exposure", max(sizes, key=lambda c: c.has("exposure"), default=None), unsure)
        people = [c for c in self.free if c.has("person", "member") and is_members(c)]
        each = max(people, key=lambda c: c.distinct, default=None)
        if everyone or (gaps and self.chosen("exposure")):
            self.give("household", each)
        elif each and amount and gaps and each.distinct == len(each.whole) and not unsure:
            # A list of claims has amounts of nothing too, but with a status or a claim's number.
            is_explained = self.chosen("status") or any(map(numbers_claims, self.free))
            if not is_explained and (amount.values == 0).mean() > 0.1:
                self.give("household", None, [each])

    def _claim(self) -> None:
        """Finds a claim number that joins some lines, without lumping unlike rows together."""
        member, date = self.chosen("member"), self.chosen("date")
        for column in sorted(filter(numbers_claims, self.free), key=lambda c: not c.has("claim")):
            size = len(column.whole)
            if not size / _MOST_LINES_IN_A_CLAIM <= column.distinct < size:
                continue
            pairs = set(zip(column.whole, member.whole, strict=True)) if member else set()
            shared = sum(all(pair) for pair in pairs) > 1.1 * column.distinct
            if not shared or (date and not date.is_years):
                self.give("claim", column)
                return
        numbers = [c for c in self.free if c.has("id") and c.distinct < len(c.whole)]
        for column in numbers if date and not date.is_numeric else ():
            # Any other number may be a claim's, if its lines all have one member and one day.
            if column.has("other", "detail") or naming_rank(column.heading):
                continue
            cells = [each.whole for each in (column, date, member) if each]
            lines = [line for line in zip(*cells, strict=True) if line[0]]
            if len(set(lines)) == column.distinct < len(lines):
                plain = column.heading.ideas == {"id"} and not column.heading.rest
                sure = plain or column.has("event", "asked")
                self.give("claim", column if sure else None, [column])
                return
        self.give("claim", side_columns.revised_numbers(self.free))


def _has_sides(column: ColumnProfile) -> bool:
    """Whether a column tells money in from money out."""
    if not column.is_text or column.distinct > MOST_STATES or column.has("other"):
        return False
    return bool(received([cell_text(cell) for cell in set(column.cells)]).any())
