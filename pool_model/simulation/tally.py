"""What is kept of many histories: counts whose size is fixed, and which add up across batches."""

from __future__ import annotations

import base64
import zlib
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from pool_model.language.messages import tr
from pool_model.simulation.estimates import BINS, Counts
from pool_model.support.arrays import Floats
from pool_model.support.errors import InputError

ALONE, POOLED = 0, 1
FAN_STEPS = 10


class Measure(IntEnum):
    """The histograms kept for one account. The four about ruin come first."""

    TIME = 0  # of ruin
    SHORTFALL = 1  # the deficit at ruin
    BEFORE = 2  # the balance just before ruin
    IN_RED = 3  # the time spent below zero
    PERIOD = 4  # the payments in one period
    FAN = 5  # the first of FAN_STEPS: the payments until each step of the horizon


@dataclass(frozen=True)
class Tally:
    """The first axis of each array is ALONE or POOLED.

    `anyone`   histories in which some household is ruined, and all histories
    `ruined`   for each row: ruined accounts, and all that were counted
    `red`      for each watched row: sum, sum of squares and number of parts of time in the red
    `counts`   for each watched row and `Measure`: the draws in each bin
    """

    anyone: Counts
    ruined: Counts
    red: Floats
    counts: Counts

    @classmethod
    def empty(cls, rows: int, watched: int) -> Tally:
        return cls(
            np.zeros((2, 2), dtype=np.int64),
            np.zeros((2, rows, 2), dtype=np.int64),
            np.zeros((2, watched, 3)),
            np.zeros((2, watched, Measure.FAN + FAN_STEPS, BINS), dtype=np.int64),
        )

    @property
    def histories(self) -> int:
        return int(self.anyone[POOLED, 1])

    def __add__(self, other: Tally) -> Tally:
        return Tally(
            self.anyone + other.anyone,
            self.ruined + other.ruined,
            self.red + other.red,
            self.counts + other.counts,
        )

    def pack(self) -> str:
        """A short text that the browser holds between two batches."""
        parts = (self.anyone, self.ruined, self.red.view(np.int64), self.counts)
        words = np.concatenate([part.ravel() for part in parts]).astype("<i8")
        # Counts are small, so grouping the bytes by significance gives long runs of zeros.
        planes = words.view(np.uint8).reshape(-1, 8).T.tobytes()
        return base64.b64encode(zlib.compress(planes)).decode()

    @classmethod
    def unpack(cls, text: object, rows: int, watched: int) -> Tally:
        like = cls.empty(rows, watched)
        ends = np.cumsum([like.anyone.size, like.ruined.size, like.red.size, like.counts.size])
        damaged = InputError(tr("The simulation so far cannot be read. Run it again."))
        try:
            planes = zlib.decompressobj().decompress(base64.b64decode(str(text)), 8 * int(ends[-1]))
            columns = np.frombuffer(planes, np.uint8).reshape(8, ends[-1])
        except (ValueError, zlib.error) as error:
            raise damaged from error
        words = columns.T.copy().view("<i8").ravel().astype(np.int64)
        anyone, ruined, red, counts = np.split(words, ends[:-1])
        hits, trials = np.append(anyone, ruined).reshape(-1, 2).T
        sums = red.view(np.float64)
        sound = words.min() >= 0 and np.all((hits <= trials) & (trials > 0)) and np.all(sums < 1e15)
        if not (sound and sums[2::3].all()) or max(trials.max(), counts.max(initial=0)) > 1e15:
            raise damaged
        return cls(
            anyone.reshape(like.anyone.shape),
            ruined.reshape(like.ruined.shape),
            sums.reshape(like.red.shape),
            counts.reshape(like.counts.shape),
        )
