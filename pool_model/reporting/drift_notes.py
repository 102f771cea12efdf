"""What is said of records that drift, and of the answers that correct them."""

from collections.abc import Iterator

from pool_model.fitting.corrections import Correction
from pool_model.fitting.drift import Drift, Trend
from pool_model.language.messages import Message, tr_plural
from pool_model.language.phrases import amount, share

_PRICES_RISE = Message(
    "Amounts rise by about {change} a year, so next year’s claims will cost more than this fit "
    "says. Fit again with the rise in prices (inflation)."
)
_PRICES_FALL = Message(
    "Amounts fall by about {change} a year, and this fit takes their average. If prices fell, fit "
    "again with the change in prices (inflation)."
)
_GROWTH = Message(
    "The number of claims grows with time. This fit takes the average, and counts the growth as "
    "good and bad times. If the scheme grew, fit again with its households in each period "
    "(membership)."
)
_DECLINE = Message(
    "The number of claims falls with time. This fit takes the average, and counts the fall as good "
    "and bad times. If the scheme shrank, fit again with its households in each period "
    "(membership)."
)
_THIN_END = Message(
    "The end of the records has only {share} of the usual number of claims. If some have not come "
    "in yet, the claim rates are too low. Fit again with the dates on which claims came in "
    "(reported), or without the unfinished period."
)
_UNREPORTED = Message(
    "By the dates on which claims came in, about {share} of them are still to come, so the claim "
    "rates are too low. Fit again with that column (reported)."
)
_PILE = Message(
    "{count} claims are for exactly {amount}, which looks like a ceiling. If it is, fit again with "
    "it (ceiling). To type it into this pool would cut those claims twice."
)
SHARED_OUT = Message(
    "The scheme’s households are shared among the members by a guess. Give each member’s true "
    "number."
)
STATED_SWING = Message(
    "The records are too short to show how good and bad times differ, so a swing of {swing} is "
    "assumed."
)
# Fewer claims still to come than this are not worth a note.
_LEAST_UNREPORTED = 1.02


def _whole_percent(part: float) -> str:
    return share(round(abs(part), 2))


def drift_warnings(drift: Drift, correction: Correction) -> dict[str, str]:
    """A warning for each sign of drift that no answer covers, by the keyword of that answer."""
    found, prices, growth = {}, drift.prices, drift.growth
    if prices and prices.is_clear:
        said = _PRICES_RISE if prices.change > 0 else _PRICES_FALL
        found["inflation"] = said(change=_whole_percent(prices.change))
    is_late = (drift.unreported or 1) > _LEAST_UNREPORTED
    if drift.unreported and is_late:
        found["reported"] = _UNREPORTED(share=_whole_percent(1 - 1 / drift.unreported))
    elif drift.thin_end is not None and drift.unreported is None:
        found["reported"] = _THIN_END(share=_whole_percent(drift.thin_end))
    # Missing claims at the end look like a fall, and a scheme that shrank has a thin end.
    if growth and growth.is_clear and (growth.change > 0 or not is_late):
        found["membership"] = _GROWTH() if growth.change > 0 else _DECLINE()
    if "membership" in correction.effects and drift.unreported is None and _shrank(correction):
        found.pop("reported", None)
    if drift.pile:
        found["ceiling"] = _PILE(count=drift.piled, amount=amount(drift.pile, 12))
    return {key: note for key, note in found.items() if key not in correction.effects}


def _shrank(correction: Correction) -> bool:
    *before, last = correction.answers.membership
    return bool(before) and last < 0.8 * before[-1]


def correction_warnings(correction: Correction) -> Iterator[str]:
    """What an answer did that its giver may not expect."""
    if correction.above_ceiling and correction.ceiling:
        yield tr_plural(
            "{count} claim is above the ceiling of {amount}, and counts as paid up to it.",
            "{count} claims are above the ceiling of {amount}, and count as paid up to it.",
            correction.above_ceiling,
            amount=amount(correction.ceiling, 12),
        )


def signed(change: float) -> str:
    """A change as a whole percentage, with its sign."""
    return ("−" if round(change, 2) < 0 else "+") + _whole_percent(change)


def trend_range(trend: Trend) -> dict[str, str]:
    """The `change`, `low` and `high` of a message."""
    return {"change": signed(trend.change), "low": signed(trend.low), "high": signed(trend.high)}
