"""The discrete wavelet transform, with its levels chosen by frequency so that any sampling rate will do."""

import math

import pywt

from rtbci.signals.errors import RtbciError, unknown
from rtbci.signals.stream import Array

_FEWEST_COEFFICIENTS = 4


def check_wavelet(name: str) -> None:
    """Refuse a name that is none of PyWavelets' discrete wavelets."""
    known = pywt.wavelist(kind="discrete")
    if name.lower() not in known:
        raise unknown("wavelet", name, sorted(known, key=lambda other: not other.startswith("db")))


def detail_level(band: tuple[float, float], sfreq: float, n_samples: int) -> int:
    """The level whose octave, from `sfreq` / 2 ** (level + 1) upwards, is nearest to `band`."""
    low, high = band
    if not 0 < low < min(high, sfreq / 2):
        raise RtbciError(
            f"The band {low:g} to {high:g} Hz must rise, and start above 0 and below {sfreq / 2:g} Hz, "
            "half the sampling rate. Change the recipe's band."
        )
    level = max(1, round(math.log2(sfreq) - (math.log2(low) + math.log2(high) + 1) / 2))
    if n_samples < _FEWEST_COEFFICIENTS * 2**level:
        raise RtbciError(
            f"A window of {n_samples / sfreq:.2g} s is too short for wavelets at {low:g} to {high:g} Hz. "
            "Lengthen the recipe's window, or raise the band."
        )
    return level


def details(window: Array, wavelet: str, depth: int) -> dict[int, Array]:
    """The detail coefficients of (..., samples) by level, from 1 to `depth`."""
    found = {}
    for level in range(1, depth + 1):
        window, found[level] = pywt.dwt(window, wavelet, "symmetric")
    return found
