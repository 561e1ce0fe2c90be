"""What every source provides, and reconnection for those that can be lost."""

import logging
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import Chunk, StreamInfo

log = logging.getLogger(__name__)


class EndOfStream(Exception):
    """A file has been played to its end."""


class Source(Protocol):
    """An open stream of EEG, read from one thread."""

    info: StreamInfo
    waits: bool
    """It can be read as slowly as one likes and loses nothing, as a file can and an amplifier cannot."""

    def read(self, timeout: float) -> Chunk | None:
        """Return as soon as there are samples, or None after `timeout` seconds.

        Raises `OSError` if the connection is lost.
        """

    def close(self) -> None: ...


class Reconnecting:
    """Opens a source again whenever it is lost or stays silent. It may come back with another `info`.

    The first attempt is not retried: a wrong name should be an error, not a wait.
    """

    waits = False

    def __init__(self, connect: Callable[[], Source], patience: float = 5.0, retry: float = 0.25) -> None:
        self._connect, self._patience, self._retry = connect, patience, retry
        self._source: Source | None = connect()
        self.info = self._source.info
        self._since = time.monotonic()
        self._gap = False
        self._complaint = ""

    def read(self, timeout: float) -> Chunk | None:
        if self._source is None:
            self._reopen(timeout)
            return None
        try:
            chunk = self._source.read(timeout)
            if chunk is None and time.monotonic() - self._since > self._patience:
                raise TimeoutError(f"no samples for {self._patience:g} s")
        except OSError as error:
            log.warning("Lost %s (%s). Trying to reconnect.", self.info.name, error)
            self.close()
            return None
        if chunk is None:
            return None
        self.info, self._since = chunk.info, time.monotonic()
        gap, self._gap = self._gap, False
        return replace(chunk, gap=True) if gap else chunk

    def close(self) -> None:
        source, self._source = self._source, None
        if source is not None:
            source.close()

    def _reopen(self, timeout: float) -> None:
        if time.monotonic() - self._since < self._retry:
            time.sleep(timeout)
            return
        try:
            self._source = self._connect()
        except (RtbciError, OSError) as error:
            if str(error) != self._complaint:
                log.warning("%s", error)
            self._complaint = str(error)
        else:
            log.info("Reconnected to %s.", self.info.name)
            self._gap, self._complaint = True, ""
        self._since = time.monotonic()
