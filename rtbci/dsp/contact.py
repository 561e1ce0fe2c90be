"""Electrodes that give a signal, but not their own EEG: those that only hum, and those bridged by gel.

Both show in the spectrum of the newest few hops, without the hum. A quiet person's EEG looks like either
for a moment now and then. So they count at once only if they are beyond doubt, or a steep fall from what
the electrodes gave before; otherwise they count when they have lasted.
"""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from rtbci.dsp.mains import harmonics, waves
from rtbci.signals.stream import Array

_BRIDGED = ((1.2, 0.1), (0.6, 0.17))
"""From 6 to 30 Hz two bridged channels differ by under so many µV RMS, and such a share of their own."""
NEARLY = 1.6
"""Channels that typically differ by less than this many times `bridge_limits` may pass for bridged."""
_UNLIKE = 0.3
"""A larger share is no bridge, however steeply it fell."""
_SAME = 0.3
"""µV RMS. A smaller difference leaves less doubt."""
_NO_EEG, _FAINT, _HISS, _LOUDEST = 0.45, 1.2, 2.4, 3.5
"""µV RMS from 2 to 30 Hz that are no EEG: ever; for long; if level like noise; if so on every channel."""
_LOG_LOUDEST = np.log(_LOUDEST**2)
QUIET = 2.0
"""µV RMS in the rhythms' band. A channel that was calibrated with less cannot be told from noise alone."""
_FALL, _STEEP = 8.0, 20.0
"""Factors of power. Halving the gain makes 4."""
_EDGES = (2.0, 6.0, 14.0, 30.0, 100.0)
_FIRST, _LASTED, _LINGERS, _USUAL = 6, 18, 4, 80
"""Hops."""


def differences(covariance: Array) -> Array:
    """The variance of the difference between each two channels."""
    power = covariance.diagonal()
    return power[:, np.newaxis] + power - 2 * covariance


def bridge_limits(power: Array) -> Array:
    """The `differences` under which channels of this variance are bridged. Nothing is, to a dead one."""
    loud, quiet = (np.minimum(most**2, share**2 * power) for most, share in _BRIDGED)
    return np.maximum(loud, quiet) * (power > 0.1)


@lru_cache(maxsize=128)
def _analysis(frequency: float, sfreq: float, length: int) -> tuple[Array, Array, slice]:
    """Cosine transform without drift and hum; from its squares to 4 powers; the part from 6 to 30 Hz."""
    places = (np.arange(length) + 0.5) / length
    first, mu, slow, fast, last = (min(length, round(2 * edge * length / sfreq)) for edge in _EDGES)
    cosines = np.sqrt(2) / length * np.cos(np.pi * np.outer(places, np.arange(first, last)))
    unwanted = np.vstack(
        (
            places ** np.arange(2)[:, np.newaxis],
            waves([frequency], sfreq, length),
            waves(harmonics(frequency, sfreq), sfreq, length, powers=1),
        )
    )
    matrix = cosines - np.linalg.pinv(unwanted, 1e-6) @ (unwanted @ cosines)
    white = (matrix**2).sum(axis=0)
    # Hum that slips, as when a sample is lost, spreads to its sides.
    folded = abs(frequency - sfreq * round(frequency / sfreq))
    counted = np.abs(np.arange(first, last) * sfreq / (2 * length) - folded) > 7
    sums = np.zeros((len(white), 4))
    rhythms = slice(mu - first, fast - first)
    sums[: fast - first, 0] = sums[rhythms, 1] = 1
    for column, band in ((2, slice(slow - first)), (3, slice(fast - first, None))):
        sums[band, column] = counted[band] / (white[band] @ counted[band] + 1e-9)
    return matrix, sums, rhythms


class Contact:
    """Judges a stream hop by hop. Pairs of rows in `excused` may be bridged, and `quiet` rows faint."""

    def __init__(
        self, n_channels: int, sfreq: float, excused: Iterable[tuple[int, int]], quiet: Iterable[int]
    ) -> None:
        self._sfreq = sfreq
        self._lively = ~np.isin(np.arange(n_channels), list(quiet))
        self._watched = np.triu(np.ones((n_channels, n_channels), bool), 1)
        for one, other in excused:
            self._watched[one, other] = self._watched[other, one] = False
        self._hops = 0
        self._lately, self._usual = np.zeros((4, n_channels)), np.zeros((2, n_channels))
        """Running means of the powers' logarithms."""
        self._usually_apart = np.zeros((n_channels, n_channels), np.float32)
        self._close: dict[tuple[int, int], int] = {}
        self.hum_only = np.zeros(n_channels, bool)
        self.bridges: list[tuple[int, int]] = []
        self._apart, self._power = np.zeros((n_channels, n_channels)), np.zeros(n_channels)

    @property
    def nearly_bridged(self) -> Array:
        """Channels × channels, in the newest window."""
        return self._apart < NEARLY * bridge_limits(self._power)

    def update(self, window: Array, frequency: float, hum: Array) -> None:
        """Take the newest channels × samples, and the frequency and µV RMS of their hum."""
        matrix, sums, rhythms = _analysis(frequency, self._sfreq, window.shape[1])
        spectrum = window @ matrix
        self._hops += 1
        levels = np.log(spectrum**2 @ sums + 1e-9).T
        self._lately += (levels - self._lately) / min(self._hops, _LASTED)
        if np.count_nonzero(self.hum_only) or np.count_nonzero(levels[0] < _LOG_LOUDEST):
            self._find_hum(levels, hum**2)
            self._usual += ~self.hum_only * self._towards(levels[:2] - self._usual)
        else:
            self._usual += self._towards(levels[:2] - self._usual)
        self._find_bridges(spectrum[:, rhythms], levels[1])

    def _find_hum(self, levels: Array, hum: Array) -> None:
        """`levels` are from 2 and from 6 to 30 Hz, and for each Hz of the slow and of the fast waves."""
        power = np.exp(levels[0])
        faint = (power < _LOUDEST**2) & (hum > 6 * power + 9)
        if np.count_nonzero(faint) or np.count_nonzero(self.hum_only):
            fall = np.exp((self._usual - levels[:2]).min(axis=0)) * (self._hops > _FIRST)
            fallen = faint & ((power < _NO_EEG**2) | (fall > np.where(power < _FAINT**2, _FALL, _STEEP)))
            np.copyto(self._lately, levels, where=fallen & ~self.hum_only)
            rms, tilt = np.exp(self._lately[0] / 2), self._lately[2] - self._lately[3]
            everywhere = len(rms) > 2 and np.median(rms) < _LOUDEST and -0.6 < tilt.mean() < 0.1
            lasting = self._lively & ((rms < _FAINT) | ((rms < _HISS) & (abs(tilt + 0.3) < 0.6))) | everywhere
            stays = self._lively & ((rms < 1.25 * _FAINT) | ((rms < 1.25 * _HISS) & (abs(tilt + 0.3) < 1)))
            low = self._usual[0] - self._lately[0] > np.log(_FALL)
            stays |= everywhere | (rms < _NO_EEG) | (low & ((rms < _HISS) | (tilt < 0.7)))
            stays &= self.hum_only & (power < (1.5 * _LOUDEST) ** 2) & (hum > power)
            self.hum_only = fallen | stays | (faint & lasting & (self._hops > _LASTED // 2))

    def _find_bridges(self, spectrum: Array, level: Array) -> None:
        """`level` is the logarithm of each channel's power."""
        products, usual = spectrum @ spectrum.T, self._usually_apart
        self._apart, self._power = apart, power = differences(products), products.diagonal()
        step = np.log(np.maximum(apart, 1e-3), dtype=np.float32) - usual
        close = (apart < _BRIDGED[0][0] ** 2) & self._watched
        if self._close or np.count_nonzero(close):
            limits = bridge_limits(power)
            # Where the channels themselves have weakened, so does their difference.
            fall = np.exp(np.minimum(level - self._usual[1], 0) - step) * (self._hops > _FIRST)
            fallen = (fall > _STEEP) & (apart < _UNLIKE**2 * power) & (limits > 0)
            close &= (apart < limits) | fallen
            plain = fall > np.where(apart < _SAME**2, _FALL / 2, 1.5 * _FALL)
            for pair in self.bridges:
                close[pair] = apart[pair] < 2 * limits[pair[1]] or fall[pair] > _FALL
                step[pair] = 0
            self._count(close, plain)
        usual += self._towards(step)

    def _towards(self, step: Array) -> Array:
        """The part of a step that what is usual takes. The end of an artefact must not look like a fall."""
        if self._hops <= _FIRST:
            return step
        part = step / min(self._hops - _FIRST + 1, _USUAL)
        return np.multiply(part, 0.1, out=part, where=step > 1.5)

    def _count(self, close: Array, plain: Array) -> None:
        counts = {pair: count - 2 for pair, count in self._close.items()}
        # One partner names a channel's fault; all pairs of a soaked cap would be tens of thousands.
        columns = np.flatnonzero(close.any(axis=0))
        for pair in zip(close[:, columns].argmax(axis=0).tolist(), columns.tolist(), strict=True):
            most = _LASTED + _LINGERS
            counts[pair] = most if plain[pair] else min(most, self._close.get(pair, 0) + 1)
        self._close = {pair: count for pair, count in counts.items() if count > 0}
        self.bridges = sorted(pair for pair, count in counts.items() if count >= _LASTED)
