"""The difference between a sender's LSL clock and ours."""

import socket
from typing import Any

from rtbci.signals import lsl
from rtbci.sources.lsl_search import text

_REFRESH = 1.0
_SAME_CLOCK = 0.02


class SenderClock:
    """liblsl needs 0.6 s for its first estimate. A sender on this host shares our clock, and need not wait.

    Host names are not unique, so such a sender is measured too, and corrected if it proves far off.
    """

    def __init__(self, stream: Any, inlet: Any) -> None:
        self.is_local = text(stream.hostname) == socket.gethostname()
        self._inlet = inlet
        self._offset = 0.0 if self.is_local else None
        self._due = lsl.now() + _REFRESH if self.is_local else 0.0

    def offset(self, timeout: float = 0.0) -> float:
        """What to add to its stamps. Raises pylsl's `TimeoutError` while that is unknown."""
        if self._offset is None:
            self._offset = float(self._inlet.time_correction(timeout))
        elif (present := lsl.now()) >= self._due:
            self._due = present + _REFRESH
            try:
                measured = float(self._inlet.time_correction(0.0))
            except lsl.library().util.TimeoutError:
                return self._offset
            self._offset = 0.0 if self.is_local and abs(measured) < _SAME_CLOCK else measured
        return self._offset
