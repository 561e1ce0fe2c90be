"""A source republished on LSL as a clean, labelled stream in µV, with its markers."""

import math
import threading
import time
import uuid
from collections.abc import Callable
from dataclasses import replace

from rtbci.signals import lsl
from rtbci.signals.stream import Chunk, Marker, StreamInfo
from rtbci.sources.base import EndOfStream, Source
from rtbci.sources.controls import paced
from rtbci.sources.lsl_description import DURATIONS, PUBLISHED_ID, write_header

_READ_TIMEOUT = 0.05
_QUEUE_SECONDS = 30
_FAREWELL = 0.2
"""liblsl drops what it has not sent when an outlet closes."""


class MarkerOutlet:
    """Bare labels on one string channel, as every LSL program expects them."""

    def __init__(self, name: str, source_id: str | None = None) -> None:
        pylsl = lsl.library()
        stream = pylsl.StreamInfo(name, "Markers", 1, 0.0, "string", source_id or uuid.uuid4().hex)
        self._outlet = lsl.outlet(stream)

    def push(self, marker: Marker) -> None:
        if self._outlet is not None:
            self._outlet.push_sample([marker.label], marker.time)

    def close(self) -> None:
        """Take the stream away now. Left to the garbage collector, it would stand beside its successor."""
        self._outlet = None


class _Outlets:
    """The EEG, its markers, and the markers once more with their durations, which LSL has no place for."""

    def __init__(self, name: str, info: StreamInfo, speed: float) -> None:
        pylsl = lsl.library()
        self.info = info
        source_id = PUBLISHED_ID + uuid.uuid4().hex[:8]
        self._markers = MarkerOutlet(f"{name}-markers", f"{source_id}Markers")
        durations = pylsl.StreamInfo(f"{name}-durations", DURATIONS, 2, 0.0, "string", source_id + DURATIONS)
        self._durations = lsl.outlet(durations)
        eeg = pylsl.StreamInfo(name, "EEG", len(info.ch_names), info.sfreq, "float32", source_id)
        write_header(eeg, replace(info, speed=info.speed * speed))
        self._eeg = lsl.outlet(eeg, max_buffered=_QUEUE_SECONDS)

    def push(self, chunk: Chunk) -> None:
        self._eeg.push_chunk(chunk.data.T, chunk.times.tolist())
        for marker in chunk.markers:
            self._markers.push(marker)
            self._durations.push_sample([marker.label, str(marker.duration)], marker.time)


def publish(
    source: Source,
    name: str,
    stop: threading.Event,
    duration: float | None = None,
    watch: Callable[[Chunk], None] | None = None,
) -> None:
    """Send `source` as the LSL stream `name` until it ends, `stop` is set or `duration` has passed.

    `watch` sees each chunk after it was sent.
    """
    speed = pace.speed if (pace := paced(source)) else 1.0
    outlets = _Outlets(name, source.info, speed)
    deadline = lsl.now() + (duration or math.inf)
    try:
        while not stop.is_set() and lsl.now() < deadline:
            chunk = source.read(_READ_TIMEOUT)
            if chunk is None:
                continue
            if chunk.info != outlets.info:
                del outlets
                outlets = _Outlets(name, chunk.info, speed)
            outlets.push(chunk)
            if watch:
                watch(chunk)
    except EndOfStream:
        time.sleep(_FAREWELL)
