"""The last seconds of signal, as they came and as they are displayed. The decoder sees none of this."""

import numpy as np
from scipy import signal

from rtbci.live.events import Samples
from rtbci.signals.stream import SAMPLE_TYPE, Array, StreamInfo

SECONDS = 10.0
DEFAULT_BAND = (1.0, 40.0)
_NOTCH_QUALITY = 12
_SEGMENT = 1.0


class Scope:
    def __init__(self, info: StreamInfo, count: int, band: tuple[float, float], notch: float | None) -> None:
        self.info = info
        self.count = count
        """Samples of the session up to the newest."""
        self.version = 0
        """Changes when samples that were displayed before have changed."""
        self._keep = max(2, round(SECONDS * info.sfreq))
        # Twice the room, so that old samples are moved once in a while instead of on every chunk.
        self._data = np.zeros((2, len(info.ch_names), 2 * self._keep), SAMPLE_TYPE)
        self._times = np.zeros(2 * self._keep)
        self._end = 0
        self.set_filters(band, notch)

    @property
    def times(self) -> Array:
        return self._times[self._start : self._end]

    @property
    def shown(self) -> Array:
        """Channels × samples, filtered."""
        return self._data[1, :, self._start : self._end]

    def raw(self, seconds: float) -> Array:
        return self._data[0, :, max(self._start, self._end - round(seconds * self.info.sfreq)) : self._end]

    def set_filters(self, band: tuple[float, float], notch: float | None) -> None:
        """An edge that the sampling rate cannot hold is left out."""
        sfreq = self.info.sfreq
        parts = [signal.butter(2, min(band[0], sfreq / 8), "highpass", fs=sfreq, output="sos")]
        if band[1] < sfreq / 2:
            parts.append(signal.butter(4, band[1], fs=sfreq, output="sos"))
        if notch and notch < sfreq / 2:
            parts.append(np.concatenate(signal.iirnotch(notch, _NOTCH_QUALITY, sfreq))[np.newaxis])
        self._sos = np.vstack(parts)
        self._state: Array | None = None
        self.version += 1
        if self._end:
            self.shown[:] = self._filter(self.raw(SECONDS))

    def add(self, samples: Samples) -> None:
        self.count = samples.first + len(samples.chunk.times)
        data, times = samples.chunk.data[:, -self._keep :], samples.chunk.times[-self._keep :]
        if self._end + len(times) > len(self._times):
            kept = slice(self._end - self._keep, self._end)
            self._data[:, :, : self._keep] = self._data[:, :, kept]
            self._times[: self._keep] = self._times[kept]
            self._end = self._keep
        place = slice(self._end, self._end + len(times))
        self._data[0, :, place], self._data[1, :, place], self._times[place] = data, self._filter(data), times
        self._end = place.stop

    def spectrum(self, seconds: float, rows: list[int] | slice = slice(None)) -> tuple[Array, Array] | None:
        """Frequencies, and channels × µV²/Hz, of the unfiltered signal; None until there is enough."""
        data, length = self.raw(seconds)[rows], max(2, round(_SEGMENT * self.info.sfreq))
        if data.shape[1] < length:
            return None
        found: tuple[Array, Array] = signal.welch(_finite(data), self.info.sfreq, nperseg=length)
        return found

    @property
    def _start(self) -> int:
        return max(0, self._end - self._keep)

    def _filter(self, data: Array) -> Array:
        data = _finite(data).astype(np.float64)
        if self._state is None:
            self._state = signal.sosfilt_zi(self._sos)[:, np.newaxis, :] * data[np.newaxis, :, :1]
        filtered, self._state = signal.sosfilt(self._sos, data, zi=self._state)
        return filtered


def _finite(data: Array) -> Array:
    """One missing or absurd sample would otherwise blank a filtered trace for ever."""
    return np.where(np.abs(data) < 1e9, data, 0)
