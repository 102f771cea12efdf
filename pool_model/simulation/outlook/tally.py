"""What is kept of the outlook's histories. Its size does not grow as batches are added."""

from __future__ import annotations

import base64
import zlib
from dataclasses import dataclass

import numpy as np

from pool_model.support.arrays import Floats

# Significant digits that the browser holds, rounded up. The page shows no more than three.
_FUND_DIGITS, _MEMBER_DIGITS = 5, 3
_SMALLEST, _LARGEST = 1e-30, 1e90


@dataclass(frozen=True)
class OutlookTally:
    """Accounts are the fund, then each member alone, then each member under each rule.

    `ruined`    histories with ruin: for each rung of the ladder, then for each member's account
    `balances`  by level and time, the fund's quantiles in each batch times its histories
    `fund`      the largest reserves needed, net incomes needed, and ratios of claims to money
    `members`   the largest reserves needed and net incomes needed, for each member's account

    The last two are in descending order, and reach as far as the acceptable risk.
    """

    histories: int
    ruined: Floats
    balances: Floats
    fund: Floats
    members: Floats

    def __add__(self, other: OutlookTally) -> OutlookTally:
        def largest(mine: Floats, theirs: Floats) -> Floats:
            both = np.sort(np.concatenate([mine, theirs], axis=-1))
            return both[..., : -mine.shape[-1] - 1 : -1].copy()

        return OutlookTally(
            self.histories + other.histories,
            self.ruined + other.ruined,
            self.balances + other.balances,
            largest(self.fund, other.fund),
            largest(self.members, other.members),
        )

    def pack(self) -> str:
        """A short text that the browser holds between two batches."""
        exact = np.concatenate([[self.histories], self.ruined, self.balances.ravel()])
        codes = [_encode(self.fund, _FUND_DIGITS), _encode(self.members, _MEMBER_DIGITS)]
        # Steps between neighbours are small, so grouping bytes by significance gives long runs.
        planes = np.concatenate(codes).astype("<i4").view(np.uint8).reshape(-1, 4).T
        packed = zlib.compress(exact.astype("<f8").tobytes() + planes.tobytes())
        return base64.b64encode(packed).decode()

    def unpack(self, text: object) -> OutlookTally:
        """The packed tally, which has the shape of this one. Raises ValueError if it is damaged."""
        floats, codes = (
            1 + self.ruined.size + self.balances.size,
            self.fund.size + self.members.size,
        )
        damaged = ValueError("This is not the tally of any histories")
        try:
            raw = zlib.decompressobj().decompress(
                base64.b64decode(str(text)), 8 * floats + 4 * codes
            )
            exact = np.frombuffer(raw, "<f8", floats)
            planes = np.frombuffer(raw, np.uint8, 4 * codes, 8 * floats).reshape(4, -1)
        except (ValueError, zlib.error) as error:
            raise damaged from error
        [histories], ruined, balances = np.split(exact, [1, 1 + self.ruined.size])
        if not (np.isfinite(exact).all() and 0 <= ruined.min() <= ruined.max() <= histories < 1e9):
            raise damaged
        fund, members = np.split(planes.T.copy().view("<i4").ravel(), [self.fund.size])
        return OutlookTally(
            int(histories),
            ruined,
            balances.reshape(self.balances.shape),
            _decode(fund.reshape(self.fund.shape), _FUND_DIGITS),
            _decode(members.reshape(self.members.shape), _MEMBER_DIGITS),
        )


def _encode(values: Floats, digits: int) -> Floats:
    """Numbers of so many digits are counted in order. These are the steps down between them."""
    first = 10 ** (digits - 1)
    scaled = np.clip(values, _SMALLEST, _LARGEST) / _SMALLEST
    exponent = np.floor(np.log10(scaled))
    mantissa = np.ceil(scaled / 10**exponent * first * (1 - 1e-10))
    return np.ravel(-np.diff(9 * first * exponent + mantissa - first, prepend=0))


def _decode(steps: Floats, digits: int) -> Floats:
    first = 10 ** (digits - 1)
    codes = -steps.cumsum(axis=-1)
    exponent, mantissa = np.divmod(codes, 9 * first)
    values = (1 + mantissa / first) * 10.0 ** np.clip(exponent, 0, 120) * _SMALLEST
    return np.asarray(values * (codes > 0))
