"""Markers from LSL, whose streams may come and go while the EEG runs."""

import contextlib
import logging
import threading
from collections import deque
from typing import Any

from rtbci.signals import lsl
from rtbci.signals.markers import MarkerLayout
from rtbci.signals.stream import Marker
from rtbci.signals.text import decode_text
from rtbci.sources.lsl_clock import SenderClock
from rtbci.sources.lsl_description import DURATIONS, PUBLISHED_ID, read_header
from rtbci.sources.lsl_search import is_sampled, text
from rtbci.sources.markers import Echoes, Triggers
from rtbci.sources.stamps import ANOTHER_CLOCK

log = logging.getLogger(__name__)

_POLL = 0.05
_LOOK = 0.25
_MOST_WAITING = 10_000
_MARKER_TYPES = ("markers", "marker", "lsl_marker_strings", "annotations")


class MarkerInlets:
    """Follows marker streams on a thread of its own: the one called `name`, or else all that `eeg` may need.

    Of rtbci's own streams that is only the one published with `eeg`; a bridge would otherwise hear itself.
    """

    def __init__(self, resolver: Any, eeg: Any, name: str | None) -> None:
        self._resolver, self._name = resolver, name
        self._eeg_uid, self._companion = eeg.uid(), text(eeg.source_id) + DURATIONS
        self._inlets: dict[str, _Inlet] = {}
        self._arrived: deque[Marker] = deque(maxlen=_MOST_WAITING)
        self._closing = threading.Event()
        self._subscribe(_LOOK)
        if name and not self._inlets:
            log.warning("There is no LSL stream of markers named %r yet.", name)
        self._thread = threading.Thread(target=self._follow, name="markers", daemon=True)
        self._thread.start()

    def take(self) -> tuple[Marker, ...]:
        """The markers that came since the last call. One may precede its samples: place it by its time."""
        return tuple(self._arrived.popleft() for _ in range(len(self._arrived))) if self._arrived else ()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        self._inlets.clear()
        self._resolver = None

    def _wanted(self, stream: Any) -> bool:
        if self._name:
            return text(stream.name) == self._name and stream.uid() != self._eeg_uid
        source_id = text(stream.source_id)
        if source_id.startswith((lsl.OUTPUT_ID, PUBLISHED_ID)):
            return source_id == self._companion
        return text(stream.type).casefold() in _MARKER_TYPES

    def _subscribe(self, timeout: float) -> None:
        for stream in self._resolver.results():
            if stream.uid() not in self._inlets and stream.channel_count() and self._wanted(stream):
                self._inlets[stream.uid()] = _Inlet(stream, timeout)

    def _follow(self) -> None:
        errors, echoes, looked = lsl.library().util, Echoes(), lsl.now()
        while not self._closing.wait(_POLL if self._inlets else _LOOK):
            if lsl.now() - looked >= _LOOK:
                self._subscribe(0.0)
                looked = lsl.now()
            for uid, inlet in list(self._inlets.items()):
                try:
                    self._arrived.extend(marker for marker in inlet.pull() if echoes.is_new(uid, marker))
                except errors.TimeoutError:
                    continue
                except errors.LostError:
                    del self._inlets[uid]


class _Inlet:
    def __init__(self, stream: Any, timeout: float) -> None:
        pylsl = lsl.library()
        self._inlet = pylsl.StreamInlet(stream, recover=False, as_numpy=True)
        self._clock = SenderClock(stream, self._inlet)
        self._stream = stream
        self._layout: MarkerLayout | None = None
        self._triggers = Triggers() if is_sampled(stream) else None
        with contextlib.suppress(pylsl.util.TimeoutError, pylsl.util.LostError):
            self._inlet.open_stream(timeout)

    def pull(self) -> list[Marker]:
        # Markers wait in the inlet until the clocks have been compared.
        offset = self._clock.offset()
        layout = self._layout = self._layout or self._describe()
        samples, stamps = self._inlet.pull_chunk(0.0)
        if not len(stamps):
            return []
        times, arrival = stamps + offset, lsl.now()
        times[~(abs(times - arrival) < ANOTHER_CLOCK)] = arrival
        if self._triggers:
            return self._triggers(samples[:, layout.line], times)
        return [
            Marker(float(time), label, duration)
            for sample, time in zip(samples, times, strict=True)
            for label, duration in layout.read([_value(value) for value in sample])
        ]

    def _describe(self) -> MarkerLayout:
        kind, count = text(self._stream.type), self._stream.channel_count()
        is_text = self._stream.channel_format() == lsl.library().cf_string
        if kind == DURATIONS and count == 2:
            return MarkerLayout(kind, ("label", "duration"), is_text)
        if count == 1 and is_text:
            return MarkerLayout(kind, ("",), is_text)
        channels = read_header(self._inlet.info(_LOOK)).channels
        return MarkerLayout(kind, [channel.label for channel in channels], is_text)


def _value(value: Any) -> str | float:
    return decode_text(value) if isinstance(value, bytes) else float(value)
