"""Causal band-pass filters that carry their state from hop to hop."""

from collections.abc import Sequence

import numpy as np

from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import Array

_PASS = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)


def check_band(band: tuple[float, float], sfreq: float) -> None:
    """Refuse a band that this sampling rate cannot hold."""
    if not 0 <= band[0] < band[1] < sfreq / 2:
        raise RtbciError(
            f"The band {band[0]:g} to {band[1]:g} Hz must rise and lie below {sfreq / 2:g} Hz, "
            "half the sampling rate. Change the recipe's band."
        )


def butterworth(bands: Sequence[tuple[float, float]], sfreq: float, order: int) -> Array:
    """Bands × `order` second-order sections × 6. A band that starts at 0 is a low-pass.

    Models store these, because importing `scipy.signal` would double a live run's start-up and memory.
    """
    from scipy.signal import butter

    sections = np.tile(_PASS, (len(bands), order, 1))
    for own, (low, high) in zip(sections, bands, strict=True):
        check_band((low, high), sfreq)
        edges, kind = ((low, high), "bandpass") if low else (high, "lowpass")
        designed = butter(order, edges, kind, fs=sfreq, output="sos")
        own[: len(designed)] = designed
    return sections


class FilterBank:
    """Filters hops of `hop` samples with each band's second-order sections.

    It starts in the steady state of its first sample, so that an electrode's offset does not ring.
    Output and next state are linear in input and state, so a hop is a single product with a matrix.
    """

    def __init__(self, sections: Array, hop: int) -> None:
        steps = np.array([_one_sample(band) for band in sections])
        size = steps.shape[-1] - 1
        self._steady = np.linalg.solve(np.eye(size) - steps[:, 1:, 1:].mT, steps[:, :1, 1:].mT).mT
        # Each row follows a unit of one input sample, or of one state, through the hop.
        self._matrix = np.tile(np.eye(hop + size), (len(steps), 1, 1))
        for sample in range(hop):
            columns = [sample, *range(hop, hop + size)]
            self._matrix[..., columns] = self._matrix[..., columns] @ steps
        self._state: Array | None = None

    def reset(self) -> None:
        self._state = None

    def __call__(self, hops: Array) -> Array:
        """From hops × channels × samples to hops × bands × channels × samples."""
        count, n_channels, length = hops.shape
        state = hops[0, :, :1] * self._steady if self._state is None else self._state
        before, after = np.empty((2, count, len(self._matrix), n_channels, self._matrix.shape[-1]))
        before[..., :length] = hops[:, np.newaxis]
        for index in range(count):
            before[index, ..., length:] = state
            state = np.matmul(before[index], self._matrix, out=after[index])[..., length:]
        self._state = state
        return after[..., :length]


def _one_sample(sections: Array) -> Array:
    """The matrix that takes a row of (input, states) to (output, next states), in transposed direct form."""
    unit = np.eye(1 + 2 * len(sections))
    signal, states = unit[0], []
    for (b0, b1, b2, _, a1, a2), first, second in zip(sections, unit[1::2], unit[2::2], strict=True):
        output = b0 * signal + first
        states += [b1 * signal - a1 * output + second, b2 * signal - a2 * output]
        signal = output
    return np.column_stack([signal, *states])
