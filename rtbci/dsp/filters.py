"""Causal band-pass filters that carry their state from hop to hop.

They are designed here, and tested against scipy's, because importing `scipy.signal` would double both the
time that a live run takes to start and its memory.
"""

import numpy as np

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
    Output and next state are linear in input and state, so a hop is a single product with a matrix.
    """

    def __init__(self, band: tuple[float, float], sfreq: float, hop: int, order: int = 4) -> None:
        check_band(band, sfreq)
        step = _butterworth(band, sfreq, order)
        size = len(step) - 1
        self._steady = np.linalg.solve(np.eye(size) - step[1:, 1:].T, step[0, 1:])
        # Each row follows a unit of one input sample, or of one state, through the hop.
        self._matrix = np.eye(hop + size)
        for sample in range(hop):
            columns = [sample, *range(hop, hop + size)]
            self._matrix[:, columns] = self._matrix[:, columns] @ step
        self._state: Array | None = None

    def reset(self) -> None:
        self._state = None

    def __call__(self, hop: Array) -> Array:
        """Filter channels × samples."""
        state = hop[:, :1] * self._steady if self._state is None else self._state
        both = np.concatenate((hop, state), axis=1) @ self._matrix
        self._state = both[:, hop.shape[1] :]
        return both[:, : hop.shape[1]]


def _butterworth(band: tuple[float, float], sfreq: float, order: int) -> Array:
    """The matrix that takes a row of (input, states) to (output, next states)."""
    # The analogue prototype as a ladder of reactances between two unit resistors.
    scale = (2 * np.sin((2 * np.arange(order) + 1) * np.pi / (2 * order))) ** -0.5
    ends = np.eye(order)[[0, -1]]
    dynamics = scale[:, np.newaxis] * (np.eye(order, k=-1) - np.eye(order, k=1) - ends.T @ ends) * scale
    entry, way_out = ends[0] * scale, 2 * ends[1] * scale
    low, high = np.tan(np.pi * np.array(band) / sfreq)
    dynamics, entry = (high - low) * dynamics, (high - low) * entry
    if low:
        resonance, nothing = np.sqrt(low * high) * np.eye(order), np.zeros((order, order))
        dynamics = np.block([[dynamics, resonance], [-resonance, nothing]])
        entry, way_out = np.r_[entry, nothing[0]], np.r_[way_out, nothing[0]]
    # The bilinear transform.
    inverse = np.linalg.inv(np.eye(len(entry)) - dynamics)
    output = np.r_[way_out @ inverse @ entry, way_out @ inverse]
    states = np.vstack([2 * inverse @ entry, (2 * inverse - np.eye(len(entry))).T])
    return np.column_stack([output, states])
