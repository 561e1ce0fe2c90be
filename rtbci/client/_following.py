"""Which sender is obeyed, and from when."""

import logging
import math
from typing import Any

from rtbci.signals.commands import STOP
from rtbci.signals.rest import INTERRUPTION, Rest

log = logging.getLogger("rtbci.client")


class Following:
    """Obeys the first sender at once. After any change or interruption it waits for neutral."""

    def __init__(self) -> None:
        self._sender: tuple[object, bool] | None = None
        self._was_real = self._reconnected = False
        self._heard = math.inf
        self._awaited: Rest | None = None

    def disconnected(self) -> None:
        self._reconnected = self._sender is not None

    def admit(self, message: dict[str, Any], arrival: float) -> dict[str, Any]:
        """The message, or a stop in its place."""
        name, simulated = sender = message["sender"], bool(message["simulated"])
        refused = simulated and self._was_real
        changed = self._sender not in (None, sender) or (self._reconnected and name is None)
        if changed:
            log.warning("%s", _news(name, refused))
        if changed or self._reconnected or arrival - self._heard > INTERRUPTION:
            self._awaited = Rest(reached=False)
        self._sender, self._heard, self._reconnected = sender, arrival, False
        self._was_real |= not simulated
        if refused:
            return message | {"command": STOP, "confidence": 0.0, "reason": "disarmed", "offer": None}
        if self._awaited and self._awaited.hear(message["command"], message["reason"]):
            self._awaited = None
        if self._awaited and message["command"] != STOP:
            return message | {"command": STOP, "confidence": 0.0, "reason": "uncertain"}
        return message


def _news(name: object, refused: bool) -> str:
    if refused:
        return (
            f"The sender has changed to {name!r}, whose EEG is simulated or replayed. After a real sender "
            "it is not obeyed: start this receiver again to follow it."
        )
    change = "may have changed, and gives no name" if name is None else f"has changed to {name!r}"
    return f"The sender {change}. It is obeyed once it has said stop for half a second."
