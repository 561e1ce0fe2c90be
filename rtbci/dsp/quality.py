"""Whether a hop of signal is fit to decode."""

from collections.abc import Sequence

import numpy as np

from rtbci.signals.errors import listing
from rtbci.signals.stream import Array

FLAT = 0.05
"""µV from peak to peak, below the noise of any amplifier."""
ARTEFACT = 1500.0
"""µV from peak to peak, above the largest blink."""
NEAR_RAIL = 0.99
_HOPS = 3
"""About 190 ms: long enough that live EEG is never flat, short enough to stop in time."""


class QualityCheck:
    """Finds non-finite samples, flat or railed channels and movement artefacts in the newest hops."""

    def __init__(self, ch_names: Sequence[str], rails: Sequence[float] | None = None) -> None:
        self._names = np.array(ch_names)
        self._limits = NEAR_RAIL * np.array(rails) if rails else np.full(len(ch_names), np.inf)
        self._extremes = np.empty((_HOPS, 2, len(ch_names)))
        """For each of the newest hops, every channel's highest value and its negated lowest."""
        self._hops = 0

    def reset(self) -> None:
        self._hops = 0

    def __call__(self, hop: Array) -> str:
        """What is wrong with this hop of channels × samples in µV; empty if nothing is."""
        newest = self._extremes[self._hops % _HOPS]
        # A contiguous row for each sample reduces several times as fast as one for each channel.
        samples = np.ascontiguousarray(hop.T)
        np.maximum.reduce(samples, out=newest[0])
        np.maximum.reduce(-samples, out=newest[1])
        if not (newest < self._limits).all():
            self.reset()
            peak = newest.max(axis=0)
            missing = ~np.isfinite(peak)
            if missing.any():
                return self._describe("missing samples", missing)
            return self._describe("railed", peak >= self._limits)
        self._hops += 1
        widest = np.maximum.reduce(self._extremes[: self._hops])
        swing = widest[0] + widest[1]
        if swing.max() > ARTEFACT:
            return self._describe("movement artefact", swing > ARTEFACT)
        if self._hops >= _HOPS and swing.min() < FLAT:
            return self._describe("flat", swing < FLAT)
        return ""

    def _describe(self, problem: str, where: Array) -> str:
        return f"{problem}: {listing(self._names[where], most=4)}"
