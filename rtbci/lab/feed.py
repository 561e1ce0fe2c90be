"""What a display has yet to see. Bounded: a display that falls behind loses the oldest."""

import logging
import threading
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from rtbci.live.events import Issued, LoopEvent, Samples
from rtbci.signals.lsl import now
from rtbci.signals.stream import Chunk, Marker

T = TypeVar("T")

_SIGNAL_SECONDS = 10.0
_MOST_EVENTS = 1024
_MOST_NOTICES = 16
_RATE_SECONDS = 10.0
_SILENT_AFTER = 2.5


class Notice(NamedTuple):
    level: int
    """As in `logging`."""
    text: str


@dataclass(frozen=True)
class Batch:
    samples: Samples | None = None
    """The newest unbroken stretch, as one chunk."""
    markers: tuple[Marker, ...] = ()
    commands: tuple[Issued, ...] = ()
    notices: tuple[Notice, ...] = ()


class Feed(logging.Handler):
    """Listens to a session with `hear`, and to the log as a handler. Neither ever waits for the display."""

    def __init__(self) -> None:
        super().__init__(logging.INFO)
        self.lost, self._since = 0, now()
        self._guard = threading.Lock()
        self._samples: deque[Samples] = deque()
        self._arrivals: deque[tuple[float, int]] = deque()
        self._markers: deque[Marker] = deque(maxlen=_MOST_EVENTS)
        self._commands: deque[Issued] = deque(maxlen=_MOST_EVENTS)
        self._notices: deque[Notice] = deque(maxlen=_MOST_NOTICES)

    def emit(self, record: logging.LogRecord) -> None:
        self._notices.append(Notice(record.levelno, record.getMessage()))

    def hear(self, event: LoopEvent) -> None:
        if isinstance(event, Issued):
            self._commands.append(event)
        elif isinstance(event, Marker):
            self._markers.append(event)
        elif isinstance(event, Samples):
            with self._guard:
                self._add(event)

    def forget_source(self) -> None:
        with self._guard:
            self.lost, self._since = 0, now()
            self._samples.clear()
            self._arrivals.clear()

    def rate(self) -> float | None:
        """Samples a second, by their arrival over the last few seconds; None until that can be told."""
        with self._guard:
            if not self._arrivals:
                return 0.0 if now() - self._since > _SILENT_AFTER else None
            (start, first), (end, last) = self._arrivals[0], self._arrivals[-1]
        if now() - end > _SILENT_AFTER:
            return 0.0
        return (last - first) / (end - start) if end - start > 1 else None

    def silence(self) -> float:
        """Seconds since samples last arrived; 0 before the first."""
        with self._guard:
            return now() - self._arrivals[-1][0] if self._arrivals else 0.0

    def take(self) -> Batch:
        with self._guard:
            held, self._samples = self._samples, deque()
        joined = None
        if held:
            data = np.concatenate([samples.chunk.data for samples in held], axis=1)
            times = np.concatenate([samples.chunk.times for samples in held])
            joined = Samples(Chunk(held[0].chunk.info, data, times), held[0].first)
        return Batch(joined, _drain(self._markers), _drain(self._commands), _drain(self._notices))

    def _add(self, samples: Samples) -> None:
        chunk, time = samples.chunk, now()
        self.lost += chunk.lost
        if self._samples and self._samples[-1].chunk.info != chunk.info:
            self._samples.clear()
        self._samples.append(samples)
        while samples.first - self._samples[0].first > _SIGNAL_SECONDS * chunk.info.sfreq:
            self._samples.popleft()
        if self._arrivals and time - self._arrivals[-1][0] > _SILENT_AFTER:
            self._arrivals.clear()
        self._arrivals.append((time, samples.first + len(chunk.times)))
        while time - self._arrivals[0][0] > _RATE_SECONDS:
            self._arrivals.popleft()


def _drain(queue: deque[T]) -> tuple[T, ...]:
    return tuple(queue.popleft() for _ in range(len(queue)))
