"""The list of claims that a table gives, and the form in which the browser keeps it."""

from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np

from pool_model.language.messages import Message
from pool_model.support.arrays import Flags, Floats, Indices
from pool_model.support.errors import InputError
from pool_model.support.limits import MAX_AMOUNT, MAX_MEMBERS, MAX_TEXT
from pool_model.tables.dates import Precision
from pool_model.tables.read import MAX_ROWS

SMALLEST_CLAIM = 1e-6
CLAIMS_LOST = Message(
    "The claims held by this page cannot be used. Open the file again on the Data tab."
)
# The years 1900 to 2199, in days since 1970.
_DAYS = (-25_567, 84_006)
_BY_CLAIM = ("member", "amount", "day", "count", "growth", "reported")


@dataclass(frozen=True)
class Claims:
    """A list of claims, as arrays with an entry for each.

    Attributes:
        names: The members who claimed.
        member: Whose claim it is, as an index into `names`.
        amount: What was paid.
        day: When it arose, in days since 1970, or NaN. None if the table has no dates.
        span: The first day observed, and the day after the last.
        precision: How exact the dates are. A claim known by its month, quarter or year stands on
            the first day of that.
        count: If the table gives sums, how many claims each amount adds up.
        growth: The exposure in the claim's period, as a multiple of the average period's.
        currency: The sign or code that the table gives its amounts, if any.
        reported: When it came in, in days since 1970, or NaN. None if no column tells.
    """

    names: tuple[str, ...]
    member: Indices
    amount: Floats
    day: Floats | None = None
    span: tuple[int, int] | None = None
    precision: Precision = "day"
    count: Indices | None = None
    growth: Floats | None = None
    currency: str = ""
    reported: Floats | None = None

    def only(self, rows: Flags) -> "Claims":  # untranslated: a type
        """The claims in these rows. The names and the span stay as they are."""
        parts = {key: getattr(self, key) for key in _BY_CLAIM}
        return replace(self, **{key: part[rows] for key, part in parts.items() if part is not None})

    @property
    def counts(self) -> Indices:
        """Each member's number of claims."""
        return np.bincount(self.member, self.count, len(self.names)).astype(np.intp)

    @property
    def totals(self) -> Floats:
        """Each member's total amount."""
        return np.asarray(np.bincount(self.member, self.amount, len(self.names)), float)

    def to_dict(self) -> dict[str, Any]:
        rare = {
            "growth": None if self.growth is None else self.growth.round(4).tolist(),
            "reported": _listed_days(self.reported),
        }
        return {
            "names": list(self.names),
            "member": self.member.tolist(),
            "amount": self.amount.tolist(),
            "day": _listed_days(self.day),
            "span": self.span and list(self.span),
            "precision": self.precision,
            "count": None if self.count is None else self.count.clip(min=1).tolist(),
            "currency": self.currency,
        } | {key: values for key, values in rare.items() if values}


def _listed_days(days: Floats | None) -> list[int | None] | None:
    return None if days is None else [int(day) if day == day else None for day in days.tolist()]


def claims_from_dict(data: Any) -> Claims:
    """What `to_dict` made, checked, since it comes back from a browser."""
    try:
        names, size = tuple(data["names"]), len(data["amount"])
        member, amount = _numbers(data["member"], size), _numbers(data["amount"], size)
        day = None if data.get("day") is None else _numbers(data["day"], size)
        span = None
        if day is not None:
            known = day[~np.isnan(day)]
            first, end = _numbers(data.get("span") or [known.min(), known.max() + 1], 2)
            if not _DAYS[0] <= first <= known.min() <= known.max() < end <= _DAYS[1]:
                raise InputError(CLAIMS_LOST())
            span = int(first), int(end)
        precision, currency = data.get("precision", "day"), data.get("currency", "")
        count, growth, reported = (
            None if data.get(key) is None else _numbers(data[key], size)
            for key in ("count", "growth", "reported")
        )
        if (
            0 < len(set(names)) == len(names) <= MAX_MEMBERS
            and all(isinstance(name, str) and len(name) <= MAX_TEXT for name in (*names, currency))
            and np.isin(member, np.arange(len(names))).all()
            and SMALLEST_CLAIM <= amount.min() <= amount.max() <= MAX_AMOUNT
            and precision in get_args(Precision)
            and (count is None or 1 <= count.min() <= count.max() <= MAX_AMOUNT)
            and (growth is None or 0 <= growth.min() <= growth.max() <= MAX_AMOUNT)
            and (reported is None or not ((reported < _DAYS[0]) | (reported > _DAYS[1])).any())
        ):
            counts = None if count is None else count.astype(np.intp)
            index = member.astype(np.intp)
            return Claims(
                names, index, amount, day, span, precision, counts, growth, currency, reported
            )
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
        pass
    raise InputError(CLAIMS_LOST())


def _numbers(values: Any, size: int) -> Floats:
    if not len(values) == size <= 2 * MAX_ROWS:
        raise InputError(CLAIMS_LOST())
    return np.fromiter(values, float, size)
