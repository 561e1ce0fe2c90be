"""A source republished on LSL as a clean, labelled stream in µV, with its markers."""

import threading
import time
import uuid
from typing import Any

from rtbci.signals import lsl
from rtbci.signals.stream import Marker, StreamInfo
from rtbci.sources.base import EndOfStream, Source

_FAREWELL = 0.2
"""liblsl drops what it has not sent when an outlet closes."""


class MarkerOutlet:
    def __init__(self, name: str, source_id: str | None = None) -> None:
        pylsl = lsl.library()
        stream = pylsl.StreamInfo(name, "Markers", 1, 0.0, "string", source_id or uuid.uuid4().hex)
        self._outlet = pylsl.StreamOutlet(stream)

    def push(self, marker: Marker) -> None:
        self._outlet.push_sample([marker.label], marker.time)


def publish(source: Source, name: str, stop: threading.Event) -> None:
    """Send `source` as the streams `name` and `name-markers` until it ends or `stop` is set."""
    info = source.info
    markers, outlet = MarkerOutlet(f"{name}-markers"), _eeg_outlet(name, info)
    try:
        while not stop.is_set():
            chunk = source.read(0.05)
            if chunk is None:
                continue
            if chunk.info != info:
                del outlet
                info, outlet = chunk.info, _eeg_outlet(name, chunk.info)
            outlet.push_chunk(chunk.data.T, chunk.times.tolist())
            for marker in chunk.markers:
                markers.push(marker)
    except EndOfStream:
        time.sleep(_FAREWELL)


def _eeg_outlet(name: str, info: StreamInfo) -> Any:
    pylsl = lsl.library()
    source_id = f"rtbci-{uuid.uuid4().hex[:8]}"
    stream = pylsl.StreamInfo(name, "EEG", len(info.ch_names), info.sfreq, "float32", source_id)
    stream.set_channel_labels(list(info.ch_names))
    stream.set_channel_types("EEG")
    stream.set_channel_units("microvolts")
    return pylsl.StreamOutlet(stream, max_buffered=30)
