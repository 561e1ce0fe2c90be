"""The controls that only some sources have: speed, pause, position, and measuring impedances."""

from collections.abc import Callable

from rtbci.sources.base import Source
from rtbci.sources.controls import measuring, paced, seekable


class SourceControls:
    """Each does nothing on a source that lacks it."""

    def __init__(self, source: Callable[[], Source]) -> None:
        self._source = source

    def set_speed(self, speed: float) -> None:
        if source := paced(self._source()):
            source.set_speed(speed)

    def pause(self, paused: bool) -> None:
        if file := seekable(self._source()):
            file.pause(paused)

    def seek(self, seconds: float) -> None:
        if file := seekable(self._source()):
            file.seek(seconds)

    def measure_impedances(self) -> None:
        if board := measuring(self._source()):
            board.measure_impedances()
