"""Whether a hop of signal is fit to decode."""

from collections import deque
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
        self._recent: deque[tuple[Array, Array]] = deque(maxlen=_HOPS)

    def reset(self) -> None:
        self._recent.clear()

    def __call__(self, hop: Array) -> str:
        """What is wrong with this hop of channels × samples in µV; empty if nothing is."""
        low, high = hop.min(axis=1), hop.max(axis=1)
        peak = np.maximum(high, -low)
        if not (peak < self._limits).all():
            self._recent.clear()
            missing = ~np.isfinite(peak)
            if missing.any():
                return self._describe("missing samples", missing)
            return self._describe("railed", peak >= self._limits)
        self._recent.append((low, high))
        for earlier_low, earlier_high in self._recent:
            low, high = np.minimum(low, earlier_low), np.maximum(high, earlier_high)
        swing = high - low
        if swing.max() > ARTEFACT:
            return self._describe("movement artefact", swing > ARTEFACT)
        if len(self._recent) == _HOPS and swing.min() < FLAT:
            return self._describe("flat", swing < FLAT)
        return ""

    def _describe(self, problem: str, where: Array) -> str:
        return f"{problem}: {listing(self._names[where], most=4)}"
