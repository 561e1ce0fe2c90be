"""A file under the operator's control."""

from rtbci.signals.stream import Chunk
from rtbci.sources.base import EndOfStream, Source
from rtbci.sources.file import FileSource
from rtbci.sources.simulated import SimulatedSource


class Playback:
    """Pauses at the end of the file instead of ending the session, so that one can go back."""

    waits = True

    def __init__(self, file: FileSource) -> None:
        self.file, self.info = file, file.info

    @property
    def at_end(self) -> bool:
        return self.file.position >= self.file.duration

    def pause(self, paused: bool) -> None:
        if not paused and self.at_end:
            self.file.seek(0.0)
        self.file.paused = paused

    def read(self, timeout: float) -> Chunk | None:
        try:
            return self.file.read(timeout)
        except EndOfStream:
            self.file.paused = True
            return None

    def close(self) -> None:
        self.file.close()


def paced_part(source: Source) -> FileSource | SimulatedSource | None:
    """What sets this source's speed, unless an amplifier does."""
    if isinstance(source, Playback):
        return source.file
    return source if isinstance(source, SimulatedSource) else None
