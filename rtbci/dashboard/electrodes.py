"""Each electrode's quality, in one word."""

import numpy as np

from rtbci.dashboard.scope import Scope
from rtbci.dsp.quality import ARTEFACT, FLAT, NEAR_RAIL

GOOD, UNKNOWN = "good", ""
ADVICE = {
    "missing": "Check the link.",
    "railed": "Refit, add gel.",
    "flat": "Check the lead.",
    "mains": "Add gel, check the ground.",
    "noisy": "Relax the jaw, refit.",
}
FATAL = ("missing", "railed", "flat")
"""These stop the decoder, if the model uses the electrode."""
HUM = 20.0
"""µV RMS at the mains frequency."""
NOISE = 50.0
"""µV RMS in a typical quarter second, hum apart. A blink does not reach it; a loose electrode does."""
_SECONDS = 2.0


def judge(scope: Scope) -> list[str]:
    """A word for each channel: `GOOD`, a key of `ADVICE`, or `UNKNOWN` until there is enough signal."""
    info, spectrum = scope.info, scope.spectrum(_SECONDS)
    if spectrum is None:
        return [UNKNOWN] * len(info.ch_names)
    frequencies, power = spectrum
    hums = [power[:, np.abs(frequencies - mains) <= 2].sum(axis=1) for mains in (50, 60)]
    hum = np.max(hums, axis=0) * frequencies[1]
    raw, length = scope.raw(_SECONDS).astype(np.float64), max(2, round(info.sfreq / 4))
    missing = ~np.isfinite(raw).all(axis=1)
    raw[missing] = 0
    quarters = raw[:, raw.shape[1] % length :].reshape(len(raw), -1, length)
    swings = np.ptp(quarters, axis=2)
    faults = {
        "missing": missing,
        "railed": np.abs(raw).max(axis=1) >= NEAR_RAIL * np.array(info.rails or np.inf),
        "flat": swings[:, -1] < FLAT,
        "mains": hum > HUM**2,
        "noisy": (np.median(quarters.var(axis=2), axis=1) - hum > NOISE**2) | (swings.max(axis=1) > ARTEFACT),
    }
    return [next((word for word, where in faults.items() if where[row]), GOOD) for row in range(len(raw))]
