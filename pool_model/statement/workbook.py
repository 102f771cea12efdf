"""The statement as a workbook, with every claim behind it. It holds figures, and no formulas."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal

import numpy as np

from pool_model.claims.time_observed import from_day_number
from pool_model.formats.workbook.book import Book, Page, name_width
from pool_model.language.messages import tr
from pool_model.reporting.terms import UNTITLED
from pool_model.review.expected import Findings
from pool_model.review.settlement import Settlement
from pool_model.statement import notes, words
from pool_model.statement.source import ClaimsSource
from pool_model.support.clock import check_deadline

_WIDE = 16


def statement_workbook(settlement: Settlement, findings: Findings, source: ClaimsSource) -> bytes:
    writer = _StatementWriter(settlement, source)
    writer.statement()
    writer.claims()
    writer.shares()
    writer.review(findings)
    return writer.book.content()


class _StatementWriter:
    """Each public method writes one sheet."""

    def __init__(self, settlement: Settlement, source: ClaimsSource) -> None:
        self.settlement, self.ledger, self.source = settlement, settlement.ledger, source
        self.book, self.names = Book(), [line.name for line in settlement.members]
        self.width = name_width(self.names)
        coins = f"#,##0.{'0' * settlement.decimals}".rstrip(".")
        self._coins = self.book.xlsx.add_format({"num_format": coins})

    def _money(self, page: Page, row: int, first: int, sums: Iterable[Decimal | float]) -> None:
        for column, value in enumerate(sums, first):
            page.sheet.write_number(row, column, float(value), self._coins)

    @staticmethod
    def _heads(page: Page, row: int, heads: Sequence[str], names: int = 1) -> None:
        page.line(row, 0, heads[:names], "head")
        page.line(row, names, heads[names:], "head right")

    def statement(self) -> None:
        settlement, ledger = self.settlement, self.ledger
        page = self.book.page(tr("Statement"), [self.width, self.width, *[_WIDE] * 4])
        page.put(0, 0, words.TITLE(), "title")
        page.put(1, 0, f"{ledger.scenario.title or UNTITLED()} · {words.period(ledger)}", "bold")
        said = words.basis(settlement), *notes.warnings(settlement, self.source)
        row = page.paragraphs(2, 5, [*said, *notes.remarks(settlement)], "wrap") + 1
        heads = words.member_grid(settlement).heads[:3]
        balance = tr("Balance (above zero, it owes)")
        self._heads(page, row, [*heads, tr("Not shared"), tr("Bears"), balance])
        for line in [*settlement.members, settlement.total._replace(name=tr("Total"))]:
            row += 1
            page.put(row, 0, line.name, "name")
            page.put(row, 1, line.claims, "whole")
            self._money(page, row, 2, [line.claimed, line.kept, line.share, line.balance])
        page.put(row + 2, 0, words.headline(settlement), "bold")
        self._heads(page, row + 3, words.transfer_grid(settlement).heads, 2)
        for at, (payer, payee, paid) in enumerate(settlement.transfers, row + 4):
            page.line(at, 0, [self.names[payer], self.names[payee]], "name")
            self._money(page, at, 2, [paid])

    def claims(self) -> None:
        """Every claim of the period, also those that are not settled, by member."""
        ledger, claims = self.ledger, self.ledger.claims
        page = self.book.page(tr("Claims"), [self.width, 12, 12, 8, *[_WIDE] * 4, 40])
        heads = [tr("Member"), tr("Line of the file"), tr("Date"), tr("Claims"), tr("Listed")]
        self._heads(page, 0, [*heads, tr("Paid out"), tr("Not shared"), tr("Shared")])
        page.put(0, 8, tr("Remark"), "head")
        paid, kept, above = np.zeros((3, len(claims.amount)))
        paid[ledger.used], kept[ledger.used] = ledger.amount, self.settlement.kept
        above[ledger.used] = ledger.cover.cut
        remarks = {
            tr("Not settled: no such member"): ledger.strangers,
            tr("Not settled: no date"): ledger.unplaced,
            tr("Above the ceiling"): above > 0,
            tr("No date"): ledger.undated,
        }
        dates = self.book.xlsx.add_format({"num_format": "yyyy-mm-dd"})
        aside = np.flatnonzero(ledger.strangers | ledger.unplaced)
        order = np.concatenate([*(ledger.places[own] for own in ledger.of_member), aside])
        for row, at in enumerate(order.tolist(), 1):
            check_deadline()
            member = ledger.name_rows[name := claims.member[at]]
            page.put(row, 0, claims.names[name] if member < 0 else self.names[member], "name")
            page.put(row, 1, words.line_of(self.source, at))
            if claims.day is not None and not math.isnan(day := claims.day[at]):
                page.sheet.write_datetime(row, 2, from_day_number(day), dates)
            page.put(row, 3, 1 if claims.count is None else int(claims.count[at]))
            self._money(page, row, 4, [claims.amount[at], paid[at], kept[at], paid[at] - kept[at]])
            if said := [text for text, flags in remarks.items() if flags[at]]:
                page.put(row, 8, "; ".join(said))
        page.sheet.autofilter(0, 0, len(order), 8)
        page.sheet.freeze_panes(1, 0)

    def shares(self) -> None:
        """The matrix as applied, and what each member bears of each member's claims."""
        settlement, size = self.settlement, len(self.names)
        page = self.book.page(tr("Who pays what"), [self.width, *[_WIDE] * (size + 3)])
        shared = np.array([float(line.claimed - line.kept) for line in settlement.members])
        heads = [tr("Claims of"), *self.names]
        self._heads(page, 0, [*heads, tr("Its own, not shared"), tr("Rounding"), tr("Bears")])
        self._heads(page, size + 3, heads)
        for row, (line, own) in enumerate(zip(settlement.members, settlement.shares, strict=True)):
            parts = (own * shared).round(settlement.decimals).tolist()
            left = round(float(line.share - line.kept) - math.fsum(parts), settlement.decimals)
            page.put(row + 1, 0, line.name, "name")
            self._money(page, row + 1, 1, [*parts, line.kept, left, line.share])
            page.put(size + 4 + row, 0, line.name, "name")
            page.line(size + 4 + row, 1, own.tolist(), "share")
        page.put(size + 1, 0, tr("Shared"), "bold")
        self._money(page, size + 1, 1, shared)
        page.sheet.freeze_panes(1, 1)

    def review(self, findings: Findings) -> None:
        ledger = self.ledger
        page = self.book.page(tr("What happened"), [self.width, *[_WIDE] * 8, 30])
        said = words.happened(findings, ledger), words.explained(findings, ledger)
        top = page.paragraphs(0, 8, said, "wrap") + 1
        beside = tr("Expected"), tr("Usual from"), tr("Usual up to")
        self._heads(page, top, [tr("Member"), tr("Claims"), *beside, tr("Paid out"), *beside])
        page.put(top, 9, tr("Verdict"), "head")
        rows = zip([*self.names, tr("Whole fund")], [*findings.members, findings.fund], strict=True)
        for row, (name, own) in enumerate(rows, top + 1):
            page.put(row, 0, name, "name")
            page.line(row, 1, [round(number, 1) for number in own.number], "amount")
            self._money(page, row, 5, own.amount)
            page.put(row, 9, words.verdict(own))
