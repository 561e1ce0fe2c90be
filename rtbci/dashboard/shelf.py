"""The history of the person in the cap, read aside so that the window never waits for a disk."""

from concurrent.futures import Future, ThreadPoolExecutor

from rtbci.lab.history import Entry, history
from rtbci.lab.people import Person
from rtbci.lab.status import Status


class Shelf:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        """A new list whenever it has changed."""
        self._reader = ThreadPoolExecutor(1)
        self._person: Person | None = None
        self._version: object = None
        self._reading: Future[list[Entry]] | None = None

    @property
    def busy(self) -> bool:
        return self._reading is not None

    def refresh(self, status: Status) -> None:
        if status.person != self._person:
            self._person, self.entries, self._reading = status.person, [], None
        # A file that is still being written is listed once it is closed.
        version = status.person, status.outcome, status.jobs_done, status.recording is None
        if version != self._version and status.person and not status.run:
            unclosed = status.recording.path if status.recording else None
            self._reading = self._reader.submit(history, status.person, unclosed)
        self._version = version if not status.run else None
        if self._reading and self._reading.done():
            reading, self._reading = self._reading, None
            if (entries := reading.result()) != self.entries:
                self.entries = entries

    def unfinished(self) -> Entry | None:
        """The newest calibration, if it can be resumed."""
        last = next(
            (entry for entry in reversed(self.entries) if entry.kind in ("calibration", "tasks")), None
        )
        return last if last and last.left and last.counts else None
