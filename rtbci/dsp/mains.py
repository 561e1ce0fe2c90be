"""Measuring mains hum and taking it out, by fitting sinusoids to the newest samples.

A band-pass of low order lets a quarter of the hum through, and a harmonic can fold into the band itself.
The fits are made to the changes from sample to sample, so that offset, drift and slow waves do not count.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from rtbci.signals.stream import Array

SHORT = 0.375
"""Seconds over which the hum itself is fitted: short, to follow it as the person moves."""
LONG = 2.0
"""And its harmonics: long, to take little else from a band that they fold into."""
NOTICEABLE = 10.0
"""µV RMS from which hum is followed."""
STRONG = 65.0
"""µV RMS from which harmonics and sudden changes matter too."""
_OVERWHELMING = 200.0
"""µV RMS. Lesser hum may slip without emptying the window, as it does at each joint of a recorded person."""
_NOMINAL = (50.0, 60.0)
_HARMONICS = (2, 3, 4, 5)
_STEP = 0.02
"""Hz. Frequencies are rounded to this, so that their matrices can be kept."""
_APART = 3.0
"""Hz. A short window cannot tell closer sinusoids apart."""
_STANDS_OUT = 8.0
_JUMP = 15.0
_SETTLED = 16
"""Hops after which hum is no longer new."""
_FADING = 0.9
_LINGER = 80
"""Hops for which removal outlasts the hum, so that it does not come and go."""


def waves(frequencies: Sequence[float], sfreq: float, length: int, ahead: int = 0, powers: int = 2) -> Array:
    """Rows of cosine and sine for each frequency, times each power of a time that runs from -1 to 1."""
    places = np.arange(length + ahead) - (length - 1) / 2
    phases = 2 * np.pi / sfreq * np.multiply.outer(frequencies, places)
    plain = np.stack((np.cos(phases), np.sin(phases)), axis=1)[:, np.newaxis]
    envelopes = (2 * places / length) ** np.arange(powers)[:, np.newaxis, np.newaxis]
    return (plain * envelopes).reshape(-1, len(places))


def harmonics(frequency: float, sfreq: float) -> list[float]:
    """Where the harmonics appear at this rate, without those that fold onto drift, the hum or one another."""
    hum, *folded = (abs(n * frequency - sfreq * round(n * frequency / sfreq)) for n in (1, *_HARMONICS))
    found: list[float] = []
    for each in folded:
        if min(each, abs(each - hum)) > _APART and all(abs(each - other) > 0.1 for other in found):
            found.append(each)
    return found


def _change_gains(frequencies: Sequence[float], sfreq: float) -> Array:
    """How large a sinusoid's changes from sample to sample are, beside itself."""
    return 2 * np.sin(np.pi * np.array(frequencies) / sfreq)


@lru_cache(maxsize=48)
def _fit(frequencies: tuple[float, ...], sfreq: float, length: int, powers: int = 2) -> tuple[Array, Array]:
    """The matrix from samples to the weights of `waves`, and those waves, running on for a hop and more."""
    basis = waves(frequencies, sfreq, length, round(sfreq / 8), powers)
    changes = np.diff(basis[:, :length])
    changes -= changes.mean(axis=1, keepdims=True)
    gram = changes @ changes.T
    solved = np.linalg.solve(gram + (1e-6 * np.diag(np.diag(gram)) + 1e-6 * np.eye(len(gram))), changes)
    return -np.diff(solved, prepend=0, append=0).T, basis


@lru_cache(maxsize=48)
def _overlaps(frequencies: tuple[float, ...], sfreq: float, length: int) -> Array:
    basis = waves(frequencies, sfreq, length)
    return basis @ basis.T


class Hum:
    """Follows the hum of a stream. It is to be taken out once a channel has more than `limit` µV RMS."""

    def __init__(self, n_channels: int, sfreq: float, limit: float) -> None:
        self._sfreq, self._limit = sfreq, limit
        self.length = round(SHORT * sfreq)
        self._search = np.hstack([_fit((nominal,), sfreq, self.length, 1)[0] for nominal in _NOMINAL])
        self._gains = _change_gains(_NOMINAL, sfreq)
        self.frequency = self._exact = _NOMINAL[0]
        self.levels = np.zeros(n_channels)
        """Each channel's hum in µV RMS."""
        self.jumped = False
        """Strong hum has just come, gone or slipped, and some of it is left in the signal."""
        self._wave: Array | None = None
        self._removing = self._strong = self._steady = self._followed = 0
        self._before = 0.0

    @property
    def removing(self) -> bool:
        return self._removing > 0

    def newest(self, count: int) -> Array | float:
        """The hum in the last `count` samples, as far as it is followed."""
        return 0.0 if self._wave is None else self._wave[:, self.length - count : self.length]

    def expected(self, count: int) -> Array | float:
        """And in the next."""
        return 0.0 if self._wave is None else self._wave[:, self.length : self.length + count]

    def update(self, past: Array, count: int) -> None:
        """Take the newest channels × samples, at least `length` of them. The last `count` are new."""
        window = past[:, -self.length :]
        squares = (window @ self._search) ** 2
        powers = squares[:, ::2] + squares[:, 1::2]
        self.levels, peak = np.sqrt(np.maximum(powers[:, 0], powers[:, 1]) / 2), 0.0
        if np.count_nonzero(self.levels > NOTICEABLE):
            # Muscle has power at the mains frequency too, but no more than at any other.
            shares = powers * self._gains**2 / 2 / (np.diff(window).var(axis=1, keepdims=True) + 1e-9)
            real = powers * (shares > np.where(powers > 2 * STRONG**2, 0.5, 0.2))
            peak, nominal = np.sqrt(real.max() / 2), _NOMINAL[int(real.argmax()) % len(_NOMINAL)]
            if peak > NOTICEABLE and abs(self._exact - nominal) > 2:
                self.frequency = self._exact = nominal
        first = peak > STRONG and not self._steady
        self._removing = _LINGER if peak > self._limit else self._removing - 1
        self._strong = _LINGER if peak > STRONG else self._strong - 1
        self._steady += count
        self._followed = self._followed + 1 if self.removing else 0
        self._before = max(peak, self._before * _FADING)
        self._wave, self.jumped = None, first
        if peak > NOTICEABLE or self.removing:
            self._follow(past, window)

    def _follow(self, past: Array, window: Array) -> None:
        if self._tune(window) > 0.1 and self._strong > 0:
            self._tune(window)
        fit, basis = _fit((self.frequency,), self._sfreq, self.length)
        if self._strong <= 0:
            self._wave = window @ fit @ basis
            return
        overtones = self._overtones(past[:, -max(self.length, self._steady) :])
        rest = window - overtones[:, : self.length]
        self._wave = rest @ fit @ basis + overtones
        if self._bends(rest, window - self._wave[:, : self.length]):
            self.jumped |= self._followed < _SETTLED or max(self._before, self.levels.max()) > _OVERWHELMING
            self._steady = 1

    def _bends(self, window: Array, left: Array) -> bool:
        """Whether much of what the fit has `left` on some channel is hum of a less even course."""
        loud = left.var(axis=1) > (_JUMP + 0.02 * self.levels) ** 2
        if not loud.any():
            return False
        fit, basis = _fit((self.frequency,), self._sfreq, self.length, 4)
        left, closer = left[loud], window[loud] - window[loud] @ fit @ basis[:, : self.length]
        large = (left - closer).var(axis=1) > (_JUMP + 0.02 * self.levels[loud]) ** 2
        return bool((large & (np.diff(closer).var(axis=1) < 0.5 * np.diff(left).var(axis=1))).any())

    def _tune(self, window: Array) -> float:
        """Correct the frequency by how the phase turns within the window, and say by how many Hz."""
        others = harmonics(self.frequency, self._sfreq) if self._strong > 0 else ()
        weights = window @ _fit((self.frequency, *others), self._sfreq, self.length)[0][:, :4]
        products = weights.T @ weights
        turn = (products[1, 2] - products[0, 3]) / (products[0, 0] + products[1, 1] + 1e-9)
        error = self.frequency + turn * self._sfreq / (np.pi * self.length) - self._exact
        nominal = min(_NOMINAL, key=lambda each: abs(each - self._exact))
        gain = 1.0 if self._strong > 0 and abs(error) > _STEP else 0.1
        self._exact = min(max(self._exact + gain * error, nominal - 1), nominal + 1)
        if abs(self._exact - self.frequency) > 0.7 * _STEP:
            self.frequency = round(self._exact / _STEP) * _STEP
        return float(abs(error))

    def _overtones(self, past: Array) -> Array:
        """The harmonics that stand out from the EEG around them, over the short window and on."""
        length = past.shape[1]
        frequencies = (self.frequency, *harmonics(self.frequency, self._sfreq))
        fit, basis = _fit(frequencies, self._sfreq, length)
        weights = past @ fit
        changes = np.diff(past[:, -self.length :] - weights @ basis[:, length - self.length : length])
        # The energy that a fit would find by chance, if the changes that remain were white noise.
        chance = 2 * changes.var(axis=1).sum() / _change_gains(frequencies, self._sfreq) ** 2
        products = (weights.T @ weights) * _overlaps(frequencies, self._sfreq, length)
        energies = products.reshape(len(frequencies), 4, -1, 4).sum(axis=(1, 3))
        # Harmonics that fold close together are only known as a sum, so they stand or fall together.
        together = np.abs(np.subtract.outer(frequencies, frequencies)) < _APART
        found = (together @ energies * together).sum(axis=1) > _STANDS_OUT * chance * together.sum(axis=1)
        found[0] = False
        return (weights * np.repeat(found, 4)) @ basis[:, length - self.length :]
