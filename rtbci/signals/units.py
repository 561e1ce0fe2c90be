"""Units of voltage as headers spell them, and the check that amplitudes are those of EEG."""

from collections.abc import Sequence

import numpy as np

from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording
from rtbci.signals.stream import Array

_MICROVOLTS = {
    **dict.fromkeys(("nv", "nanovolt", "-9"), 1e-3),
    **dict.fromkeys(("uv", "μv", "microvolt", "microv", "muv", "-6"), 1.0),
    **dict.fromkeys(("mv", "millivolt", "-3"), 1e3),
    **dict.fromkeys(("v", "volt", "0"), 1e6),
}

PLAUSIBLE = (0.2, 2000.0)
"""Bounds on the typical amplitude in µV. Scalp EEG has 5 to 50, so a factor of 1,000 falls outside."""


def microvolts_per(unit: str) -> float | None:
    """How many µV one `unit` is, or None if it is no known unit of voltage."""
    return _MICROVOLTS.get(unit.strip().casefold().removesuffix("s"))


def typical_amplitude(data: Array, sfreq: float) -> float | None:
    """The median standard deviation over quarter seconds and channels, leaving out flat or missing ones.

    Short stretches keep offsets and drift out of it. `data` is channels × samples.
    """
    length = max(4, round(sfreq / 4))
    whole = data.shape[1] // length * length
    pieces = data[:, :whole].reshape(-1, length).astype(np.float64)
    spread = pieces[np.isfinite(pieces).all(axis=1)].std(axis=1)
    return float(np.median(spread[spread > 0])) if spread.any() else None


def check_amplitude(data: Array, sfreq: float, what: str) -> None:
    """Refuse a signal that is too small or too large to be EEG in µV."""
    amplitude = typical_amplitude(data, sfreq)
    if amplitude is not None and not PLAUSIBLE[0] <= amplitude <= PLAUSIBLE[1]:
        raise RtbciError(
            f"{what} has a typical amplitude of {amplitude:.3g} µV, where EEG has about 5 to 50. "
            "Its unit is probably wrong. Give the true one (V, mV, uV or nV): --unit for a file, "
            "or ',unit=' after a source."
        )


def check_recording(recording: Recording, rows: Sequence[int]) -> None:
    """Check the amplitudes of the channels in `rows`, on a few seconds from all over the recording."""
    length = round(2 * recording.sfreq)
    starts = np.unique(np.linspace(0, max(0, recording.n_samples - length), 8).astype(int))
    pieces = [recording.read(start, start + length)[list(rows)] for start in starts]
    check_amplitude(np.vstack(pieces), recording.sfreq, recording.info.name)
