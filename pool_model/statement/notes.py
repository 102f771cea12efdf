"""All that a reader must know of the claims behind a statement. Nothing is left out unsaid."""

import math
from collections.abc import Iterator

import numpy as np

from pool_model.claims.time_observed import longest_gap, months_in
from pool_model.language.messages import tr, tr_plural
from pool_model.language.phrases import listed, period_word, periods, quote, share, some
from pool_model.language.units import one_currency, period_named
from pool_model.review.cover import ceiling
from pool_model.review.ledger import Ledger
from pool_model.review.settlement import Settlement
from pool_model.statement.source import ClaimsSource
from pool_model.statement.words import date, line_of, sum_of
from pool_model.support.arrays import Indices
from pool_model.support.limits import HOLDS, NEARLY

# A time observed that is typed within this part of the dates' was only rounded.
_ROUNDED = 0.01
_MOST_LINES = 5


def warnings(settlement: Settlement, source: ClaimsSource) -> list[str]:
    """What someone should check before money moves."""
    ledger = settlement.ledger
    return [
        *_moved_shares(settlement),
        *_strays(ledger, source),
        *_set_aside(ledger, source),
        *_ceilings(settlement, source),
        *_shares(settlement),
        *_time(ledger),
        *_other_currency(ledger),
        *(
            note
            for names, note in source.like_names
            if ledger.terms.members.keys().isdisjoint(names)
        ),
        *source.notes,
    ]


def remarks(settlement: Settlement) -> list[str]:
    """What was taken for granted, or done as the user asked."""
    ledger, said = settlement.ledger, list[str]()
    if ledger.outside.sum() > _MOST_LINES:
        said.append(_outside(ledger))
    if given := [f"{quote(name)} → {quote(to)}" for name, to in ledger.terms.members.items() if to]:
        said.append(tr("Names given to a member: {names}.", names=some(given)))
    ours, theirs = ledger.scenario.currency, ledger.terms.currency or ledger.claims.currency
    if ours and not theirs:
        said.append(
            tr("The list names no currency, so it is taken to be in {currency}.", currency=ours)
        )
    elif theirs and not ours:
        said.append(
            tr("The pool names no currency, so it is taken to be in {currency}.", currency=theirs)
        )
    coins = ledger.amount * 10**settlement.decimals
    if not np.allclose(coins, coins.round(), rtol=1e-12, atol=1e-6):
        coin = sum_of(10.0**-settlement.decimals, ledger)
        said.append(tr("Each member’s total is rounded to the smallest coin, {coin}.", coin=coin))
    if rounded := _columns(settlement, HOLDS, NEARLY):
        said.append(
            tr("The rounded shares in claims from {names} are scaled to 100%.", names=rounded)
        )
    return [*said, *deductibles(ledger)]


def deductibles(ledger: Ledger) -> list[str]:
    """Whether deductibles were taken off, if a member who claimed has one."""
    if not any(ledger.scenario.members[row].severity.deductible for row in np.unique(ledger.row)):
        return []
    if not ledger.terms.are_losses:
        return [tr("Amounts are taken as paid, after any deductible.")]
    taken, total = sum_of(ledger.cover.deducted.sum(), ledger), _listed(ledger)
    return [tr("Deductibles take {sum} off the {total} listed.", sum=taken, total=total)]


def _listed(ledger: Ledger) -> str:
    return sum_of(ledger.total(ledger.used)[1], ledger)


def _with_lines(text: str, source: ClaimsSource, places: Indices) -> str:
    """A sentence about some claims of the list, and then their first lines in the file."""
    if not source.lines:
        return text
    lines = [str(line_of(source, place)) for place in places.tolist()]
    where = tr_plural(
        "See line {lines}.", "See lines {lines}.", len(lines), lines=some(lines, _MOST_LINES)
    )
    return f"{text} {where}"


def _outside(ledger: Ledger) -> str:
    count, money = ledger.total(ledger.outside)
    return tr_plural(
        "{count} claim of {amount} lies outside this period.",
        "{count} claims, of {amount} in all, lie outside this period.",
        count,
        amount=sum_of(money, ledger),
    )


def _moved_shares(settlement: Settlement) -> Iterator[str]:
    """Ready-made shares follow the members' figures, which an update has moved."""
    if settlement.ledger.was_learnt and settlement.rule.matrix is None and settlement.members[1:]:
        yield tr(
            "This pool’s shares follow figures that have learnt from these very claims, so they "
            "are not the shares that were agreed beforehand. Settle with the earlier pool."
        )


def _strays(ledger: Ledger, source: ClaimsSource) -> Iterator[str]:
    """Many claims outside the period are other years', but a few may be mistyped dates."""
    if 0 < ledger.outside.sum() <= _MOST_LINES:
        yield _with_lines(_outside(ledger), source, np.flatnonzero(ledger.outside))


def _set_aside(ledger: Ledger, source: ClaimsSource) -> Iterator[str]:
    if ledger.strangers.any():
        count, money = ledger.total(ledger.strangers)
        text = tr_plural(
            "{count} claim of {amount} is not settled, as the pool has no member {names}.",
            "{count} claims, of {amount} in all, are not settled, as the pool has no member "
            "{names}.",
            count,
            amount=sum_of(money, ledger),
            names=some(list(map(quote, ledger.unknown))),
        )
        yield _with_lines(text, source, np.flatnonzero(ledger.strangers))
    if ledger.unplaced.any():
        count, money = ledger.total(ledger.unplaced)
        text = tr_plural(
            "{count} claim of {amount} is not settled: it has no date, and may be of another "
            "period.",
            "{count} claims, of {amount} in all, are not settled: they have no date, and may be of "
            "another period.",
            count,
            amount=sum_of(money, ledger),
        )
        yield _with_lines(text, source, np.flatnonzero(ledger.unplaced))
    if ledger.undated.any():
        count, money = ledger.total(ledger.undated)
        text = tr_plural(
            "{count} claim of {amount} has no date, and is counted in this period.",
            "{count} claims, of {amount} in all, have no date, and are counted in this period.",
            count,
            amount=sum_of(money, ledger),
        )
        yield _with_lines(text, source, np.flatnonzero(ledger.undated))


def _ceilings(settlement: Settlement, source: ClaimsSource) -> Iterator[str]:
    ledger = settlement.ledger
    if len(above := np.flatnonzero(ledger.cover.cut)):
        excess = sum_of(ledger.cover.cut.sum(), ledger)
        text = tr_plural(
            "{count} amount is above the ceiling, by {sum}. It is counted in full, as paid.",
            "{count} amounts are above the ceiling, by {sum} in all. They are counted in full, as "
            "paid.",
            len(above),
            sum=excess,
        )
        if ledger.terms.capped:
            text = tr_plural(
                "{count} amount is cut to the ceiling, which takes {sum} off the {total} listed.",
                "{count} amounts are cut to the ceiling, which takes {sum} off the {total} listed.",
                len(above),
                sum=excess,
                total=_listed(ledger),
            )
        yield _with_lines(text, source, ledger.places[above])
    summed = [ledger.scenario.members[row] for row in np.unique(ledger.row[ledger.count > 1])]
    if any(math.isfinite(ceiling(member.severity)) for member in summed):
        yield tr("The list gives totals, which hide single claims above the ceiling.")
    if summed and settlement.rule.retention:
        yield tr(
            "The list gives totals, whose claims are taken to be equal. That may share too "
            "little: to settle with a retention, list each claim."
        )


def _columns(settlement: Settlement, least: float, most: float) -> str:
    """The claimants whose shares miss 100% by so much, and who have something to share."""
    gaps = np.abs(settlement.totals - 1).tolist()
    both = zip(settlement.members, gaps, strict=True)
    return listed([m.name for m, gap in both if least < gap <= most and m.claimed > m.kept])


def _shares(settlement: Settlement) -> Iterator[str]:
    short, over, unpaid = list[str](), list[str](), 0.0
    for line, total in zip(settlement.members, settlement.totals.tolist(), strict=True):
        if abs(total - 1) > NEARLY and (shared := float(line.claimed - line.kept)):
            (short if total < 1 else over).append(f"{line.name} ({share(total)})")
            unpaid += max(1 - total, 0) * shared
    if short:
        yield tr(
            "The shares in claims from {names} come to less than 100%. The {amount} that they "
            "leave unpaid stays with whoever paid it out.",
            names=listed(short),
            amount=sum_of(unpaid, settlement.ledger),
        )
    if over:
        yield tr(
            "The shares in claims from {names} come to more than 100%, and are scaled down.",
            names=listed(over),
        )


def _length(months: float) -> str:
    return periods(months, "month", 3) if months < 12 else periods(months / 12, "year", 3)


def _time(ledger: Ledger) -> Iterator[str]:
    months, whole, span = ledger.terms.months, ledger.whole, ledger.span
    if span is None and not months:
        yield tr("No dates tell what time these claims cover, so it is taken to be a year.")
    if months and whole and months < (1 - _ROUNDED) * (dated := months_in(whole)):
        yield tr(
            "The time observed is given as {typed}, but the dates cover {dated}. The dates count.",
            typed=_length(months),
            dated=_length(dated),
        )
    if span and whole and ledger.claims.span and (span[0] < whole[0] or span[1] > whole[1]):
        yield tr(
            "The list runs only from {first} to {last}. Check that no claims are missing.",
            first=date(ledger.claims.span[0]),
            last=date(ledger.claims.span[1] - 1),
        )
    if (
        span
        and ledger.claims.day is not None
        and (gap := longest_gap(ledger.claims.day[ledger.used]))
    ):
        yield tr(
            "There is no claim between {first} and {last}. Check for a mistyped date, which would "
            "stretch the period.",
            first=date(gap[0]),
            last=date(gap[1]),
        )
    if ledger.scenario.period and not period_named(ledger.scenario.period):
        yield tr("One {period} is taken to be a year.", period=period_word(ledger.scenario.period))


def _other_currency(ledger: Ledger) -> Iterator[str]:
    theirs, ours = ledger.claims.currency, ledger.currency
    if theirs and not one_currency([theirs, ours]):
        yield tr(
            "The file has {theirs}. Its amounts are taken as {ours}, and are not converted.",
            theirs=theirs,
            ours=ours,
        )
