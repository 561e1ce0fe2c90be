"""A recording played as if it were an amplifier."""

import logging
import threading
import time
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from rtbci.recordings.hints import Hints
from rtbci.recordings.labels import labels_in_address
from rtbci.recordings.leftovers import unmatched_labels
from rtbci.recordings.reading import read_recording
from rtbci.signals.errors import RtbciError
from rtbci.signals.recording import Recording
from rtbci.signals.settings import build
from rtbci.signals.stream import Array, Chunk, Marker
from rtbci.sources.base import EndOfStream
from rtbci.sources.pacing import PacedSource, Pacer

log = logging.getLogger(__name__)

_READ_AHEAD = 4.0


@dataclass(frozen=True)
class FileSettings(Hints):
    speed: float = 1.0
    loop: bool = False
    labels: str | None = None


def open_file(target: str, options: Mapping[str, Any]) -> "FileSource":
    settings = build(FileSettings, options, "the file source")
    hints = Hints(**{field.name: getattr(settings, field.name) for field in fields(Hints)})
    if not target.strip():
        raise RtbciError("Expected the path of a recording after 'file:'.")
    recording = read_recording(target.strip(), labels_in_address(settings.labels), hints)
    for note in (*recording.notes, *unmatched_labels([recording])):
        log.warning("%s", note)
    return FileSource(recording, settings.speed, settings.loop)


class FileSource(PacedSource):
    """Plays samples and events. `pause`, `seek` and `set_speed` may be used from any thread."""

    def __init__(
        self, recording: Recording, speed: float = 1.0, loop: bool = False, pacer: Pacer | None = None
    ) -> None:
        if not recording.n_samples or not recording.ch_names:
            raise RtbciError(f"{recording.info.name} holds no EEG to play.")
        self.info = replace(recording.info, replayed=True, origin=recording.info.name)
        self.duration = recording.duration
        self.paused = self.stays_open = False
        self._recording, self._loop = recording, loop
        self._pacer = pacer or Pacer(recording.sfreq, speed)
        self._ends = [stop for _, stop in recording.segments()]
        self._events = sorted(recording.events)
        self._event_samples = [round(event.onset * recording.sfreq) for event in self._events]
        self._held_from, self._held = 0, recording.read(0, 0)
        self._next, self._gap = 0, False
        self._lock = threading.Lock()
        self._sought: int | None = None

    @property
    def position(self) -> float:
        """Seconds from the start of the file."""
        return (self._next if self._sought is None else self._sought) / self.info.sfreq

    def pause(self, paused: bool) -> None:
        if not paused and self.position >= self.duration:
            self.seek(0.0)
        self.paused = paused

    def seek(self, seconds: float) -> None:
        with self._lock:
            self._sought = min(max(0, round(seconds * self.info.sfreq)), self._recording.n_samples - 1)

    def read(self, timeout: float) -> Chunk | None:
        with self._lock:
            if self._sought is not None:
                self._next, self._gap, self._sought = self._sought, True, None
        if self.paused:
            self._gap = True
            time.sleep(timeout)
            return None
        if self._next >= self._recording.n_samples:
            if self.stays_open and not self._loop:
                self.paused = True
                return None
            if not self._loop:
                raise EndOfStream
            self._next = 0
        start, end = self._next, self._ends[bisect_right(self._ends, self._next)]
        stop = min(start + self._pacer.block_at(start), end)
        data = self._samples(start, stop)
        stamps = self._pacer.wait(stop - start, timeout)
        if stamps is None:
            return None
        found = range(bisect_left(self._event_samples, start), bisect_left(self._event_samples, stop))
        markers = tuple(
            Marker(
                float(stamps[self._event_samples[index] - start]),
                self._events[index].label,
                self._events[index].duration / self.speed,
            )
            for index in found
        )
        chunk = Chunk(self.info, data, stamps, markers, gap=self._gap)
        self._next, self._gap = stop, stop == end
        return chunk

    def close(self) -> None:
        self._held = self._recording.read(0, 0)

    def _samples(self, start: int, stop: int) -> Array:
        if not self._held_from <= start <= stop <= self._held_from + self._held.shape[1]:
            ahead = start + round(_READ_AHEAD * self.info.sfreq)
            self._held_from, self._held = start, self._recording.read(start, max(stop, ahead))
        return self._held[:, start - self._held_from : stop - self._held_from]
