"""Causal band-pass filters that carry their state from block to block."""

import numpy as np
from scipy import signal

from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import Array


def check_band(band: tuple[float, float], sfreq: float) -> None:
    """Refuse a band that this sampling rate cannot hold."""
    if not 0 <= band[0] < band[1] < sfreq / 2:
        raise RtbciError(
            f"The band {band[0]:g} to {band[1]:g} Hz must rise and lie below {sfreq / 2:g} Hz, "
            "half the sampling rate. Change the recipe's band."
        )


class CausalFilter:
    """A Butterworth band-pass, or low-pass if the band starts at 0.

    It starts in the steady state of its first sample, so that an electrode's offset does not ring.
    """

    def __init__(self, band: tuple[float, float], sfreq: float, order: int = 4) -> None:
        check_band(band, sfreq)
        edges, kind = (band, "bandpass") if band[0] > 0 else (band[1], "lowpass")
        self._sos = signal.butter(order, edges, kind, fs=sfreq, output="sos")
        self._steady = signal.sosfilt_zi(self._sos)
        self._state: Array | None = None

    def reset(self) -> None:
        self._state = None

    def __call__(self, block: Array) -> Array:
        """Filter channels × samples."""
        if self._state is None:
            self._state = self._steady[:, np.newaxis, :] * block[np.newaxis, :, :1]
        filtered, self._state = signal.sosfilt(self._sos, block, zi=self._state)
        return filtered
