"""Missing samples: filling in a few, and telling when they are too many."""

from dataclasses import dataclass

import numpy as np

from rtbci.signals.stream import Array
from rtbci.signals.stream_time import MOST_FILLED

LONGEST_GAP = 0.05
"""Seconds. Shorter gaps are filled in, which takes in one packet of a wireless amplifier."""
_ABSURD = 1e12
_SMALLEST_CAP = 4
"""With this many channels, one of them may be gone for twice as long: the others carry the evidence."""
# Missing time runs into two leaky buckets: one overflows at once on a heavy loss, the other in time on a
# light one. Chance bunches long gaps more than short ones, so the buckets' size goes by the gaps' length.
_LEAKS = np.array([[2.5], [1.25]]) * MOST_FILLED
_GAPS_HELD = np.array([[3.0], [14.0]])
_SPARE = 0.02
_LASTS = 0.5
"""Seconds for which an overflow stands, so that a steady loss is one fault."""


def is_missing(samples: Array) -> Array:
    return ~(np.abs(samples) < _ABSURD)


@dataclass
class MissingShare:
    """Counts the samples that are NaN or infinite, in all that it is given."""

    missing: int = 0
    total: int = 0

    def add(self, samples: Array) -> None:
        self.missing += int(is_missing(samples).sum())
        self.total += samples.size

    @property
    def share(self) -> float:
        return self.missing / max(1, self.total)


def interpolate(hop: Array, missing: Array, before: Array | None) -> Array:
    """Bridge each gap with a line, and hold the last value where the hop ends in one.

    `before` is each channel's sample before the hop, if there is one.
    """
    rows, places = np.arange(len(hop))[:, np.newaxis], np.arange(hop.shape[1] + 1)
    values = np.where(missing, 0.0, hop)
    if before is None:
        before = values[rows[:, 0], missing.argmin(axis=1)]
    values = np.column_stack((before, values))
    known = np.column_stack((np.ones(len(hop), bool), ~missing))
    left = np.maximum.accumulate(np.where(known, places, 0), axis=1)
    right = np.minimum.accumulate(np.where(known, places, len(places))[:, ::-1], axis=1)[:, ::-1]
    right = np.where(right == len(places), left, right)
    start, end = values[rows, left], values[rows, right]
    return (start + (end - start) * (places - left) / np.maximum(right - left, 1))[:, 1:]


class LossMeter:
    """Follows the gaps of each channel, and of all together, and says which have lost too much."""

    def __init__(self, n_channels: int, sfreq: float) -> None:
        self._sfreq = sfreq
        self._run = np.zeros(n_channels, int)
        # The last column is the mean of the channels. One channel alone gets twice the room, or a large
        # cap would always have one that chance has treated badly.
        self._levels = np.zeros((len(_LEAKS), n_channels + 1))
        self._room = np.r_[np.full(n_channels, 2.0), 1.0]
        self._stands = np.zeros(n_channels)
        self._lost, self._elapsed = np.zeros(n_channels), np.zeros(n_channels)
        self._gap = 0.0
        self.busy = False
        """False while it has no loss in mind, and need not hear of whole hops."""

    def share(self, rows: Array) -> float:
        """The share of their samples that these channels have lost since the trouble began."""
        return float(self._lost[rows].sum() / self._elapsed[rows].sum())

    def update(self, missing: Array) -> tuple[Array, Array]:
        """Take a hop's mask. Give the channels in a gap too long to fill, and all that have lost too much."""
        length, places = missing.shape[1], np.arange(missing.shape[1])
        last_known = np.maximum.accumulate(np.where(missing, -1 - self._run[:, np.newaxis], places), axis=1)
        runs = places - last_known
        self._run, longest = runs[:, -1], runs.max(axis=1) / self._sfreq
        gone = longest >= LONGEST_GAP
        if gone.sum() == 1 and len(gone) >= _SMALLEST_CAP:
            gone = longest >= 2 * LONGEST_GAP
        seconds, lost = length / self._sfreq, missing.sum(axis=1) / self._sfreq
        self._gap = max(min(longest.max(), LONGEST_GAP), self._gap * 0.98)
        # What lies beyond a gap's limit is a fault by itself, and need not be paid for afterwards.
        filled = (missing & (runs < 2 * LONGEST_GAP * self._sfreq)).sum(axis=1) / self._sfreq
        levels = np.maximum(self._levels + np.append(filled, filled.mean()) - _LEAKS * seconds, 0)
        size = (_SPARE + _GAPS_HELD * self._gap) * self._room
        over = (levels > size).any(axis=0)
        self._levels = np.minimum(levels, size) if lost.any() else levels
        too_many = (over[:-1] | over[-1]) & (lost > 0)
        self._stands = np.where(too_many, _LASTS, self._stands - seconds)
        troubled = (self._levels[-1, :-1] > 0) | (self._stands > 0) | (lost > 0)
        self._lost, self._elapsed = (self._lost + lost) * troubled, (self._elapsed + seconds) * troubled
        self.busy = bool(troubled.any())
        return gone, gone | (self._stands > 0)
