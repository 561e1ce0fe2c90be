"""The one judge of signal quality, for the decoder, the window, `info` and training."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rtbci.dsp.contact import Contact
from rtbci.dsp.gaps import LossMeter, interpolate, is_missing
from rtbci.dsp.mains import LONG, NOTICEABLE, Hum
from rtbci.signals.errors import listing
from rtbci.signals.stream import Array

FAULTS = {
    "missing": "missing samples",
    "railed": "railed",
    "flat": "flat",
    "hum": "nothing but hum",
    "artefact": "movement artefact",
    "bridged": "bridged",
}
"""What stops the decoder, in a word and in full. Of several, the first is named."""
FLAT = 0.05
"""µV from peak to peak, below the noise of any amplifier."""
ARTEFACT = 1500.0
"""µV from peak to peak without the hum, above the largest blink."""
NEAR_RAIL = 0.99
FLAT_HOPS = 3
"""About 190 ms: long enough that live EEG is never flat, short enough to stop in time."""


class Checked(NamedTuple):
    data: Array
    """The hop, with its gaps filled in and without its hum."""
    faults: dict[str, Array]
    """For each of `FAULTS` that it has, the channels as a mask."""
    settling: bool
    """Nothing is wrong, but hum that is not yet measured spoils this hop and those before it."""


@dataclass(frozen=True)
class Known:
    """What a model met in its calibration, and is therefore no fault."""

    bridged: Sequence[tuple[str, str]] = ()
    quiet: Sequence[str] = ()
    hum: float = NOTICEABLE
    """µV RMS of hum that is left in the signal."""


class QualityCheck:
    """Mends and judges a stream's hops, of channels × samples in µV, one after another."""

    def __init__(
        self,
        ch_names: Sequence[str],
        sfreq: float,
        rails: Sequence[float] | None = None,
        known: Known | None = None,
    ) -> None:
        known = known or Known()
        self._names, self._sfreq, self._hum_limit = np.array(ch_names), sfreq, known.hum
        self._limits = NEAR_RAIL * np.array(rails) if rails else None
        rows = {name: row for row, name in enumerate(ch_names)}
        self._excused = [(rows[a], rows[b]) for a, b in known.bridged if {a, b} <= rows.keys()]
        self._quiet = [rows[name] for name in known.quiet]
        self._keep = round(LONG * sfreq)
        # Twice the room, so that old samples are moved once in a while instead of on every hop.
        self._past = np.zeros((len(ch_names), 2 * self._keep))
        self.reset()

    def reset(self) -> None:
        n_channels = len(self._names)
        self.hum = Hum(n_channels, self._sfreq, self._hum_limit)
        self.contact = Contact(n_channels, self._sfreq, self._excused, self._quiet)
        self._loss = LossMeter(n_channels, self._sfreq)
        self._lengths: deque[int] = deque(maxlen=FLAT_HOPS)
        self._end, self._share = 0, 0.0
        self._unexamined: Array | None = None

    def prepare(self) -> None:
        """Examine the electrodes' contact up to the last hop. It is the dearest part, so it lags by one."""
        window, self._unexamined = self._unexamined, None
        if window is not None:
            self.contact.update(window, self.hum.frequency, self.hum.levels)

    def __call__(self, hop: Array) -> Checked:
        self.prepare()
        faults: dict[str, Array] = {}
        missing = is_missing(hop)
        if self._loss.busy or np.count_nonzero(missing):
            hop, faults["missing"] = self._fill(hop, missing)
        past, count = self._remember(hop), hop.shape[1]
        recent = past[:, -sum(self._lengths) :]
        low, high = np.minimum.reduce(recent, axis=1), np.maximum.reduce(recent, axis=1)
        swing = high - low
        swings = swing.tolist()
        if self._limits is not None and np.count_nonzero(np.maximum(high, -low) >= self._limits):
            faults["railed"] = np.abs(hop).max(axis=1) >= self._limits
        if len(self._lengths) == FLAT_HOPS and min(swings) < FLAT:
            faults["flat"] = swing < FLAT
        if past.shape[1] < self.hum.length:
            # It is too early to tell hum from an artefact.
            return Checked(hop, _sorted_out(faults), max(swings) > ARTEFACT)
        self.hum.update(past, count)
        self._unexamined = past[:, -self.hum.length :]
        faults["hum"] = self.contact.hum_only
        if max(swings) > ARTEFACT:
            faults["artefact"] = np.ptp(recent - self.hum.newest(recent.shape[1]), axis=1) > ARTEFACT
        if self.contact.bridges:
            faults["bridged"] = np.zeros(len(hop), bool)
            faults["bridged"][[row for pair in self.contact.bridges for row in pair]] = True
        data = hop - self.hum.newest(count) if self.hum.removing else hop
        return Checked(data, _sorted_out(faults), self.hum.jumped)

    def describe(self, faults: dict[str, Array]) -> str:
        """The newest hop's first fault with its channels; empty if it has none."""
        if not faults:
            return ""
        word, where = next(iter(faults.items()))
        who = listing(self._names[where], most=4)
        if word == "missing":
            # A figure that changed with every hop could not be read.
            if abs((share := self._loss.share(where)) - self._share) > 0.2 * share:
                self._share = share
            who += f" ({self._share:.1%} lost)" if share < 0.1 else f" ({self._share:.0%} lost)"
        elif word == "hum" and where.all():
            who += " (all electrodes are off)"
        elif word == "bridged":
            who = listing((" with ".join(self._names[list(pair)]) for pair in self.contact.bridges), most=4)
        return f"{FAULTS[word]}: {who}"

    def _fill(self, hop: Array, missing: Array) -> tuple[Array, Array]:
        """The hop without gaps, and the channels that have lost too much. The hum goes on through a gap."""
        gone, lossy = self._loss.update(missing)
        if not missing.any():
            return hop, lossy
        carried = ~gone[:, np.newaxis]
        hum = self.hum.expected(hop.shape[1]) * carried
        before = self._past[:, [self._end - 1]] - self.hum.newest(1) * carried
        filled = interpolate(hop - hum, missing, before[:, 0] if self._end else None) + hum
        return np.where(missing, filled, hop), lossy

    def _remember(self, hop: Array) -> Array:
        count = hop.shape[1]
        if self._end + count > self._past.shape[1]:
            self._past[:, : self._keep] = self._past[:, self._end - self._keep : self._end]
            self._end = self._keep
        self._past[:, self._end : self._end + count] = hop
        self._end += count
        self._lengths.append(count)
        return self._past[:, max(0, self._end - self._keep) : self._end]


def _sorted_out(faults: dict[str, Array]) -> dict[str, Array]:
    """Each channel under its first fault alone, and no fault without a channel."""
    found: dict[str, Array] = {}
    for word, where in faults.items():
        for earlier in found.values():
            where = where & ~earlier
        if np.count_nonzero(where):
            found[word] = where
    return found
