"""Filters without delay. They see only the current window, so the decoder stays causal."""

from typing import Literal

import numpy as np
from scipy import signal

from rtbci.dsp.filters import check_band
from rtbci.signals.stream import Array

FilterWindow = Literal["rectangular", "bartlett", "hann", "hamming", "blackman", "gaussian", "kaiser"]

_RIPPLE_DB = 0.1
_STOP_DB = 30.0
_KAISER_BETA = 3.4
"""A stop band 40 dB down."""


class EllipticFilter:
    """An elliptic band-pass, or low-pass if the band starts at 0, run forwards and backwards.

    It equals scipy's `sosfiltfilt`, which spends most of its time on finding the steady state anew.
    """

    def __init__(self, band: tuple[float, float], sfreq: float, order: int) -> None:
        check_band(band, sfreq)
        edges, kind = (band, "bandpass") if band[0] > 0 else (band[1], "lowpass")
        self._sos = signal.ellip(order, _RIPPLE_DB, _STOP_DB, edges, kind, fs=sfreq, output="sos")
        self._steady = signal.sosfilt_zi(self._sos)[:, np.newaxis, :]

    def __call__(self, window: Array) -> Array:
        """Filter channels × samples."""
        margin = window.shape[1] - 1
        data = _extended(window, margin)
        for _ in ("forwards", "backwards"):
            data = signal.sosfilt(self._sos, data, zi=self._steady * data[:, :1])[0][:, ::-1]
        return data[:, margin:-margin]


class FirFilter:
    """A linear-phase band-pass, `seconds` long, designed by the window method and centred on each sample."""

    def __init__(self, band: tuple[float, float], sfreq: float, shape: FilterWindow, seconds: float) -> None:
        check_band(band, sfreq)
        self._margin = max(1, round(seconds * sfreq / 2))
        special = {
            "rectangular": "boxcar",
            "gaussian": ("gaussian", self._margin / 2.5),
            "kaiser": ("kaiser", _KAISER_BETA),
        }
        edges, kind = (band, "bandpass") if band[0] > 0 else (band[1], "lowpass")
        window = special.get(shape, shape)
        self._taps = signal.firwin(2 * self._margin + 1, edges, window=window, pass_zero=kind, fs=sfreq)

    def __call__(self, window: Array) -> Array:
        """Filter channels × samples."""
        return signal.fftconvolve(_extended(window, self._margin), self._taps[np.newaxis], "valid", axes=1)


def _extended(window: Array, margin: int) -> Array:
    """Continue both ends by point reflection, without the offset, which a stop band would only weaken."""
    centred = window - window.mean(axis=1, keepdims=True)
    return np.pad(centred, ((0, 0), (margin, margin)), "reflect", reflect_type="odd")
