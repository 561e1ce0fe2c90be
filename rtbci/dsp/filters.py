"""Causal band-pass filters that carry their state from hop to hop."""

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
    """A Butterworth band-pass, or low-pass if the band starts at 0, for hops of `hop` samples.

    It starts in the steady state of its first sample, so that an electrode's offset does not ring.
    Output and next state are linear in input and state, so a hop is one product with a matrix that is
    worked out once; calling `sosfilt` for so few samples takes ten times as long.
    """

    def __init__(self, band: tuple[float, float], sfreq: float, hop: int, order: int = 4) -> None:
        check_band(band, sfreq)
        edges, kind = (band, "bandpass") if band[0] > 0 else (band[1], "lowpass")
        sos = signal.butter(order, edges, kind, fs=sfreq, output="sos")
        self._steady = signal.sosfilt_zi(sos).ravel()
        units = np.eye(hop + len(self._steady))
        states = units[:, hop:].reshape(len(units), -1, 2).swapaxes(0, 1)
        outputs, states = signal.sosfilt(sos, units[:, :hop], zi=states)
        self._matrix = np.hstack([outputs, states.swapaxes(0, 1).reshape(len(units), -1)])
        self._state: Array | None = None

    def reset(self) -> None:
        self._state = None

    def __call__(self, hop: Array) -> Array:
        """Filter channels × samples."""
        state = hop[:, :1] * self._steady if self._state is None else self._state
        both = np.concatenate((hop, state), axis=1) @ self._matrix
        self._state = both[:, hop.shape[1] :]
        return both[:, : hop.shape[1]]
