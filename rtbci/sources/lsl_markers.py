"""Markers from LSL, whose streams may come and go while the EEG runs."""

import contextlib
import logging
import math
import threading
from collections import deque
from typing import Any

from rtbci.signals import lsl
from rtbci.signals.stream import Marker
from rtbci.signals.text import decode_text
from rtbci.sources.lsl_clock import SenderClock
from rtbci.sources.lsl_description import DURATIONS, PUBLISHED_ID
from rtbci.sources.lsl_search import is_sampled, text
from rtbci.sources.markers import Echoes, Triggers, code_label
from rtbci.sources.stamps import ANOTHER_CLOCK

log = logging.getLogger(__name__)

_POLL = 0.05
_LOOK = 0.25
_MOST_WAITING = 10_000
_MARKER_TYPES = ("markers", "marker", "lsl_marker_strings")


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
        self._has_durations = text(stream.type) == DURATIONS and stream.channel_count() == 2
        self._triggers = Triggers() if is_sampled(stream) else None
        with contextlib.suppress(pylsl.util.TimeoutError, pylsl.util.LostError):
            self._inlet.open_stream(timeout)

    def pull(self) -> list[Marker]:
        # Markers wait in the inlet until the clocks have been compared.
        offset = self._clock.offset()
        samples, stamps = self._inlet.pull_chunk(0.0)
        if not len(stamps):
            return []
        times, arrival = stamps + offset, lsl.now()
        times[~(abs(times - arrival) < ANOTHER_CLOCK)] = arrival
        if self._triggers:
            return self._triggers(samples[:, 0], times)
        markers = (
            Marker(float(time), _label(sample[0]), _seconds(sample[1]) if self._has_durations else 0.0)
            for sample, time in zip(samples, times, strict=True)
        )
        return [marker for marker in markers if marker.label]


def _label(value: Any) -> str:
    return decode_text(value).strip() if isinstance(value, bytes) else code_label(float(value))


def _seconds(value: Any) -> float:
    try:
        seconds = float(value)
    except ValueError:
        return 0.0
    return seconds if 0 < seconds < math.inf else 0.0
