"""Markers from LSL, whose streams may come and go while the EEG runs."""

import threading
from collections import deque
from typing import Any

from rtbci.signals import lsl
from rtbci.signals.stream import Marker

_POLL = 0.05
_MOST_WAITING = 10_000
_ANY_MARKERS = "(type='Markers' or type='markers' or type='LSL_Marker_Strings')"


class MarkerInlets:
    """Follows the marker stream called `name`, or all but rtbci's own outputs, on a thread of its own."""

    def __init__(self, name: str | None) -> None:
        self._query = (
            f"name={lsl.xpath_text(name)}"
            if name
            else f"{_ANY_MARKERS} and not(starts-with(source_id, '{lsl.OUTPUT_ID}'))"
        )
        self._arrived: deque[Marker] = deque(maxlen=_MOST_WAITING)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._follow, name="markers", daemon=True)
        self._thread.start()

    def take(self) -> tuple[Marker, ...]:
        """The markers that came since the last call. One may precede its samples: place it by its time."""
        return tuple(self._arrived.popleft() for _ in range(len(self._arrived)))

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _follow(self) -> None:
        pylsl = lsl.library()
        resolver = pylsl.ContinuousResolver(pred=self._query, forget_after=2.0)
        inlets: dict[str, Any] = {}
        while not self._closing.wait(_POLL):
            for stream in resolver.results():
                if stream.uid() not in inlets:
                    inlets[stream.uid()] = pylsl.StreamInlet(stream, recover=False, as_numpy=True)
            for uid, inlet in list(inlets.items()):
                try:
                    inlet.open_stream(0.0)
                    # Markers wait in the inlet until the clocks have been compared.
                    offset = inlet.time_correction(0.0)
                    values, stamps = inlet.pull_chunk(0.0)
                except pylsl.util.TimeoutError:
                    continue
                except pylsl.util.LostError:
                    del inlets[uid]
                    continue
                for value, stamp in zip(values, stamps, strict=True):
                    self._arrived.append(Marker(float(stamp + offset), _label(value[0])))


def _label(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else f"{float(value):.15g}"
