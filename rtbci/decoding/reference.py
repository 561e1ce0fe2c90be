"""A sitting's own reference: the mean of its features, learnt as they come and without labels."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from rtbci.signals.stream import Array

_HABITUATION = 120.0
"""Seconds over which a lasting change of the signal, as after refitting the cap, becomes the usual."""
_TRUST = 3.0
"""The reference of the training counts as this many seconds of a new stream."""
_NOVEL = 1.5
"""A window this many times further out than those before it is news, and no part of the sitting so far."""


class Parts:
    """Where each member's features lie, when all stand end to end."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self.sizes, self.starts = np.array(sizes), np.array([0, *accumulate(sizes[:-1])])

    def lengths(self, vector: Array) -> list[float]:
        return np.sqrt(np.add.reduceat(vector * vector, self.starts)).tolist()


class _Acquaintance(NamedTuple):
    heard: float
    """The seconds of signal that a member's mean stands for."""
    typical: float = 0.0
    """The mean distance of windows from it."""

    def after(self, distance: float, hop_seconds: float) -> tuple["_Acquaintance", float]:
        """And the share of the way to this window that the mean goes."""
        if self.heard >= _HABITUATION or distance > _NOVEL * self.typical > 0:
            return self, 1 / round(_HABITUATION / hop_seconds)
        heard = self.heard + hop_seconds
        typical = self.typical + (distance - self.typical) * hop_seconds / (heard - _TRUST)
        return _Acquaintance(heard, typical), hop_seconds / heard


class SittingMean(NamedTuple):
    """Of all members, from the mean of training. It is never changed, so that a fault can be taken back."""

    parts: Parts
    mean: Array
    members: Sequence[_Acquaintance]

    @classmethod
    def start(cls, parts: Parts, align: Sequence[bool]) -> "SittingMean":
        members = [_Acquaintance(_TRUST if quickly else _HABITUATION) for quickly in align]
        return cls(parts, np.zeros(parts.sizes.sum()), members)

    def following(self, vector: Array, hop_seconds: float) -> tuple["SittingMean", list[float]]:
        """The reference after one more window, and each member's distance from it before."""
        away = vector - self.mean
        distances = self.parts.lengths(away)
        steps = [own.after(far, hop_seconds) for own, far in zip(self.members, distances, strict=True)]
        members, shares = zip(*steps, strict=True)
        away *= shares[0] if len(set(shares)) == 1 else np.repeat(shares, self.parts.sizes)
        away += self.mean
        return SittingMean(self.parts, away, members), distances
