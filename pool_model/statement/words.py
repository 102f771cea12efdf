"""The sentences and tables of a review and of a settlement."""

import math
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from babel.dates import format_date

from pool_model.claims.time_observed import day_in_words, from_day_number
from pool_model.language.messages import Message, current_language, tr, tr_plural
from pool_model.language.phrases import amount, listed, local, periods, quote, share
from pool_model.language.retelling import retold_names
from pool_model.outlooks.answer import is_one_pot
from pool_model.reporting.terms import with_unit
from pool_model.review.expected import Experience, Findings, Gap
from pool_model.review.ledger import Ledger
from pool_model.review.settlement import SettledMember, Settlement, coin_decimals
from pool_model.statement.source import ClaimsSource

TITLE = Message("Statement of settlement")
BORNE = Message("What each member bears")
# By whether the pool states a doubt, and whether the gap is unusual.
_EXPLAINED = {
    (False, False): Message("Luck alone can explain that."),
    (True, False): Message("Luck and the doubt about your figures can explain that."),
    (False, True): Message("That is more of a gap than luck explains."),
    (True, True): Message(
        "That is more of a gap than luck and the doubt about your figures explain."
    ),
}
_SIDES = {
    ("number", 1): Message("More claims"),
    ("number", -1): Message("Fewer claims"),
    ("amount", 1): Message("Higher cost"),
    ("amount", -1): Message("Lower cost"),
}


class TextTable(NamedTuple):
    """A table as text. The first cell of a row names it, and the last row may be a `total`."""

    heads: list[str]
    rows: list[list[str]]
    total: list[str] | None = None


def date(day: int) -> str:
    return format_date(from_day_number(day), locale=current_language().locale)


def figure(value: Decimal | float, ledger: Ledger) -> str:
    """An amount, to the smallest coin."""
    return local(f"{value:,.{coin_decimals(ledger.currency)}f}")


def sum_of(value: Decimal | float, ledger: Ledger) -> str:
    """The same with its currency, for a sentence."""
    number = figure(value, ledger)
    if not ledger.currency:
        return number
    return tr("{currency} {amount}", currency=ledger.currency, amount=number)


def period(ledger: Ledger) -> str:
    if ledger.span is None:
        return periods(ledger.periods, ledger.scenario.period or "year", 3)
    return tr("{first} to {last}", first=date(ledger.span[0]), last=date(ledger.span[1] - 1))


def _expected(gap: Gap, digits: int = 3) -> str:
    """With no more digits than its range has, but at least so many."""
    rounded = float(f"{gap.expected:.{digits}g}")
    if gap.step and abs(rounded - gap.expected) > gap.step:
        rounded = round(gap.expected / gap.step) * gap.step
    return amount(rounded, digits)


def happened(findings: Findings, ledger: Ledger) -> str:
    """The fund's claims against those expected."""
    number, cost = findings.fund
    said = tr_plural(
        "{count} claim cost {actual}.",
        "{count} claims cost {actual}.",
        int(number.actual),
        actual=sum_of(cost.actual, ledger),
    )
    expected = tr(
        "The pool expected {number}, costing {amount}.",
        number=_expected(number, 2),
        amount=_expected(cost),
    )
    return f"{said} {expected}"


def explained(findings: Findings, ledger: Ledger) -> str:
    """Whether luck explains the fund's gap, and which members' it does not."""
    said = _EXPLAINED[findings.has_doubts, findings.fund.is_unusual]()
    if len(members := ledger.scenario.members) == 1:
        return said
    names = [m.name for m, own in zip(members, findings.members, strict=True) if own.is_unusual]
    who = tr("No member is beyond the usual range.")
    if names:
        who = tr("Beyond the usual range: {names}.", names=listed(names, 5))
    return f"{said} {who}"


def verdict(experience: Experience) -> str:
    sides = [(key, gap.side) for key, gap in experience._asdict().items() if gap.side]
    marked = (f"{'▲' if side > 0 else '▼'} {_SIDES[key, side]()}" for key, side in sides)
    return " ".join(marked) or tr("Usual")


def experience_grid(findings: Findings, ledger: Ledger) -> TextTable:
    def usual(gap: Gap) -> str:
        return tr("{first} to {last}", first=amount(gap.low, 6), last=amount(gap.high, 6))

    def row(name: str, own: Experience) -> list[str]:
        number, cost = own
        counts = amount(number.actual), _expected(number, 2), usual(number)
        return [
            name,
            *counts,
            figure(cost.actual, ledger),
            _expected(cost),
            usual(cost),
            verdict(own),
        ]

    beside = tr("Expected"), tr("Usual range")
    paid = with_unit(tr("Paid out"), ledger.currency)
    heads = [tr("Member"), tr("Claims"), *beside, paid, *beside, tr("Verdict")]
    names = [member.name for member in ledger.scenario.members]
    rows = list(map(row, names, findings.members)) if len(names) > 1 else []
    return TextTable(heads, rows, row(tr("Whole fund"), findings.fund))


def headline(settlement: Settlement) -> str:
    if not settlement.transfers:
        return tr("Nobody owes anything to another member.")
    return tr_plural(
        "{count} transfer of {amount} settles the claims.",
        "{count} transfers, of {amount} in all, settle the claims.",
        len(settlement.transfers),
        amount=sum_of(sum(each.amount for each in settlement.transfers), settlement.ledger),
    )


def basis(settlement: Settlement) -> str:
    """The rule, its retention, and who is taken to have paid."""
    ledger, rule = settlement.ledger, settlement.rule
    place = ledger.scenario.rules.index(rule)
    said = [tr("The rule is {name}.", name=quote(retold_names(ledger.scenario.rules)[place]))]
    if rule.retention:
        said.append(
            tr(
                "Each member bears the first {amount} of each of its claims. The rest is shared.",
                amount=sum_of(rule.retention, ledger),
            )
        )
    said.append(tr("Each member is taken to have paid out its own claims."))
    if settlement.transfers and is_one_pot(ledger.scenario, place):
        said.append(tr("If they were paid from one common fund, no money need move."))
    return " ".join(said)


def member_grid(settlement: Settlement) -> TextTable:
    ledger, keeps = settlement.ledger, bool(settlement.rule.retention)

    def row(name: str, line: SettledMember, *owed: Decimal) -> list[str]:
        sums = [line.claimed, *[line.kept] * keeps, line.share]
        due = (figure(each, ledger) if each > 0 else "" for each in owed)
        return [name, amount(line.claims), *(figure(each, ledger) for each in sums), *due]

    heads = [tr("Member"), tr("Claims"), with_unit(tr("Paid out"), ledger.currency)]
    heads += [*[tr("Not shared")] * keeps, tr("Bears"), tr("To pay"), tr("To receive")]
    rows = [row(line.name, line, line.balance, -line.balance) for line in settlement.members]
    moved = sum((each.amount for each in settlement.transfers), Decimal())
    return TextTable(heads, rows, row(tr("Total"), settlement.total, moved, moved))


def transfer_grid(settlement: Settlement) -> TextTable:
    ledger, names = settlement.ledger, [line.name for line in settlement.members]
    heads = [tr("Who pays"), tr("To whom"), with_unit(tr("Amount"), ledger.currency)]
    rows = [[names[a], names[b], figure(paid, ledger)] for a, b, paid in settlement.transfers]
    return TextTable(heads, rows)


def line_of(source: ClaimsSource, place: int) -> int | str:
    """The line of the file that a claim of the list stands on, if it is known."""
    return source.lines[place] if place < len(source.lines) else ""


def claims_grid(settlement: Settlement, source: ClaimsSource, member: int, most: int) -> TextTable:
    """A member's own claims, or the `most` largest of them. They add up to what it paid out."""
    ledger, line = settlement.ledger, settlement.members[member]
    own, days = ledger.of_member[member], ledger.claims.day
    shown = np.sort(own[np.argsort(-ledger.amount[own], kind="stable")[:most]])
    columns = [ledger.amount, *[settlement.kept] * bool(settlement.rule.retention)]
    rows = []
    for at, place in zip(shown.tolist(), ledger.places[shown].tolist(), strict=True):
        day = math.nan if days is None else days[place]
        when = (
            "" if math.isnan(day) else day_in_words(from_day_number(day), ledger.claims.precision)
        )
        rows.append([str(line_of(source, place)), when, *(figure(c[at], ledger) for c in columns)])
    if len(rest := np.setdiff1d(own, shown)):
        more = tr_plural("{count} more", "{count} more", len(rest))
        rows.append([more, "", *(figure(math.fsum(c[rest]), ledger) for c in columns)])
    heads = [tr("Line of the file"), tr("Date"), tr("Paid out"), tr("Not shared")]
    total = [tr("Total"), "", figure(line.claimed, ledger), figure(line.kept, ledger)]
    return TextTable(heads[: 2 + len(columns)], rows, total[: 2 + len(columns)])


def shares_grid(settlement: Settlement, member: int) -> TextTable:
    """What a member bears of each member's claims. With any rounding, it adds up to its share."""
    ledger, own = settlement.ledger, settlement.members[member]
    rows, left = [], own.share - own.kept
    if own.kept:
        rows.append([tr("Its own, not shared"), "", "", figure(own.kept, ledger)])
    for line, part in zip(settlement.members, settlement.shares[member].tolist(), strict=True):
        if part and (shared := line.claimed - line.kept):
            borne = round(shared * Decimal(part), settlement.decimals)
            left -= borne
            rows.append([line.name, figure(shared, ledger), share(part, 6), figure(borne, ledger)])
    if left:
        rows.append([tr("Rounding"), "", "", figure(left, ledger)])
    heads = [tr("Claims of"), tr("Shared"), tr("Its share"), tr("Bears")]
    return TextTable(heads, rows, [tr("Total"), "", "", figure(own.share, ledger)])
