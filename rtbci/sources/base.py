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

    @property
    def connected(self) -> bool:
        """False from the moment that its link is known to be lost."""

    def read(self, timeout: float) -> Chunk | None:
        """Return as soon as there are samples, or None after `timeout` seconds.

        Raises `OSError` if the connection is lost.
        """

    def close(self) -> None: ...


class Reconnecting:
    """Opens a source again whenever it is lost. It may come back with another `info`.

    Only `reopen` is retried, every `retry` seconds: a wrong name should be an error, not a wait.
    """

    waits = False

    def __init__(self, first: Source, reopen: Callable[[], Source], retry: float = 0.25) -> None:
        self._source: Source | None = first
        self.info = first.info
        self._connect, self._retry = reopen, retry
        self._next_attempt = 0.0
        self._gap = False
        self._complaint = ""

    @property
    def connected(self) -> bool:
        return self._source is not None

    def read(self, timeout: float) -> Chunk | None:
        if self._source is None:
            self._reopen(timeout)
            return None
        try:
            chunk = self._source.read(timeout)
        except OSError as error:
            log.warning("Lost %s (%s). Trying to reconnect.", self.info.name, error)
            self.close()
            return None
        if chunk is None or not self._gap:
            return chunk
        self.info, self._gap = chunk.info, False
        return replace(chunk, gap=True)

    def close(self) -> None:
        source, self._source = self._source, None
        self._next_attempt = time.monotonic() + self._retry
        if source is not None:
            source.close()

    def _reopen(self, timeout: float) -> None:
        if (remaining := self._next_attempt - time.monotonic()) > 0:
            time.sleep(min(timeout, remaining))
            return
        try:
            self._source = self._connect()
        except (RtbciError, OSError) as error:
            if str(error) != self._complaint:
                log.warning("%s", error)
            self._complaint, self._next_attempt = str(error), time.monotonic() + self._retry
        else:
            self._announce(self._source.info)
            self._gap, self._complaint = True, ""

    def _announce(self, info: StreamInfo) -> None:
        if info.origin == self.info.origin:
            log.info("Reconnected to %s.", info.name)
        else:
            log.warning(
                "Connected to another amplifier named %s: %s, where it was %s. Check who is wearing it.",
                *(info.name, info.origin, self.info.origin),
            )
