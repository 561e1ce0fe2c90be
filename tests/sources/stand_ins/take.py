"""The simulated recording that every stand-in plays, and reading a source back."""

from dataclasses import dataclass, field

import numpy as np

from tests.support import wait_for

NAMES = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
SFREQ = 250
STEP = 0.125
"""µV a count."""
COUNTS = np.random.default_rng(0).integers(-400, 400, (5000, len(NAMES)))
MICROVOLTS = COUNTS * STEP
EVENTS = {60: "1", 130: "2", 131: "3", 200: "1"}
CODES = np.zeros(len(COUNTS))
for sample, label in EVENTS.items():
    CODES[sample : sample + 5] = int(label)
CHANNELS = "channels=" + "+".join(NAMES)


@dataclass
class Heard:
    """What a source has delivered so far."""

    source: object
    chunks: list = field(default_factory=list)

    def until(self, condition):
        def read():
            while chunk := self.source.read(0.005):
                self.chunks.append(chunk)
                if condition():
                    return True
            return condition()

        wait_for(read)
        return self

    def samples(self, count):
        return self.until(lambda: self.count >= count)

    @property
    def count(self):
        return sum(len(chunk.times) for chunk in self.chunks)

    @property
    def data(self):
        """Samples × channels, as the stand-ins hold them."""
        return np.hstack([chunk.data for chunk in self.chunks]).T

    @property
    def times(self):
        return np.concatenate([chunk.times for chunk in self.chunks])

    @property
    def markers(self):
        return [marker for chunk in self.chunks for marker in chunk.markers]

    @property
    def events(self):
        times = self.times
        return sorted((int(np.argmin(abs(times - marker.time))), marker.label) for marker in self.markers)

    @property
    def gaps(self):
        starts = np.cumsum([0, *(len(chunk.times) for chunk in self.chunks)])
        return [int(start) for start, chunk in zip(starts, self.chunks, strict=False) if chunk.gap]

    @property
    def lost(self):
        return sum(chunk.lost for chunk in self.chunks)
