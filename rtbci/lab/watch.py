"""Looks after the signal of a run: dead electrodes at its start, and samples that go missing."""

import logging
from collections import deque
from collections.abc import Collection

import numpy as np

from rtbci.dsp.gaps import MissingShare
from rtbci.dsp.quality import FAULTS
from rtbci.dsp.survey import survey
from rtbci.dsp.windows import hop_samples
from rtbci.signals.errors import listing
from rtbci.signals.stream import Array, Chunk
from rtbci.signals.stream_time import MOST_FILLED

log = logging.getLogger(__name__)

DEAD = tuple(word for word in FAULTS if word not in ("artefact", "bridged"))
"""The faults that leave no EEG. An artefact passes, and training learns a bridge as one electrode."""
WORTH_A_WARNING = MOST_FILLED / 2
_FIRST_SECONDS = 2.0
_LASTING = 0.5
"""The share of those first seconds for which a fault must last. A blink or a shrug does not."""


def missing_words(share: float) -> str:
    return f"{share:.1%} of the samples are missing. Check the link: decoding stops above {MOST_FILLED:.0%}."


class SignalWatch:
    """Any thread may call `hear`; one calls `look`."""

    def __init__(self) -> None:
        self._chunks: deque[Chunk] = deque()
        self._first: list[Array] | None = []
        self._missing = MissingShare()
        self._warned = 0.0
        self.hear = self._chunks.append

    @property
    def missing(self) -> float:
        """The share of the samples so far."""
        return self._missing.share if self._first is None else 0.0

    def look(self, ignored: Collection[str]) -> str:
        """Take in what has come. Once, early on, this may return which electrodes give no EEG."""
        dead = ""
        while self._chunks:
            chunk = self._chunks.popleft()
            rows = [row for row, name in enumerate(chunk.info.ch_names) if name not in ignored]
            self._missing.add(chunk.data[rows])
            if self._first is not None:
                held = [data for data in self._first if len(data) == len(chunk.data)]
                self._first = [*held, chunk.data]
                if sum(data.shape[1] for data in self._first) >= _FIRST_SECONDS * chunk.info.sfreq:
                    dead, self._first = _dead(chunk, np.hstack(self._first), rows), None
        if self.missing > max(WORTH_A_WARNING, 2 * self._warned):
            self._warned = self.missing
            log.warning("%s", missing_words(self.missing))
        return dead


def _dead(chunk: Chunk, data: Array, rows: list[int]) -> str:
    info = chunk.info
    shares = survey(info, [data[:, data.shape[1] % hop_samples(info.sfreq) :]]).shares
    found = {word: [info.ch_names[row] for row in rows if shares[word][row] > _LASTING] for word in DEAD}
    return "; ".join(f"{FAULTS[word]}: {listing(names, 8)}" for word, names in found.items() if names)
