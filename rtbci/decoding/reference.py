"""A sitting's own reference: the mean of its features, learnt as they come and without labels."""

import math
from typing import NamedTuple

from rtbci.signals.stream import Array

_HABITUATION = 120.0
"""Seconds over which a lasting change of the signal, as after refitting the cap, becomes the usual."""
_TRUST = 3.0
"""The reference of the training counts as this many seconds of a new stream."""
_NOVEL = 1.5
"""A window this many times further out than those before it is news, and no part of the sitting so far."""


class SittingMean(NamedTuple):
    """It is never changed in place, so that what a fault taught can be taken back."""

    mean: Array
    heard: float = _HABITUATION
    """The seconds of signal that it stands for."""
    typical: float = 0.0
    """The mean distance of windows from it."""

    @classmethod
    def start(cls, centre: Array, align: bool) -> "SittingMean":
        return cls(centre, _TRUST if align else _HABITUATION)

    def following(self, vector: Array, hop_seconds: float) -> tuple["SittingMean", float]:
        """The reference after one more window, and that window's distance from it before."""
        away = vector - self.mean
        distance = math.sqrt(away.dot(away))
        if self.heard >= _HABITUATION or distance > _NOVEL * self.typical > 0:
            heard, typical, share = self.heard, self.typical, 1 / round(_HABITUATION / hop_seconds)
        else:
            heard = self.heard + hop_seconds
            typical = self.typical + (distance - self.typical) * hop_seconds / (heard - _TRUST)
            share = hop_seconds / heard
        away *= share
        away += self.mean
        return SittingMean(away, heard, typical), distance
