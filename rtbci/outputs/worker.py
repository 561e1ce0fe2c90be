"""A thread for each output, so that a slow or dead one delays nobody else."""

import contextlib
import itertools
import logging
import threading
import time
from collections import deque
from collections.abc import Sequence

from rtbci.outputs import OUTPUTS
from rtbci.outputs.base import Context, Gone, Output, withheld
from rtbci.signals.commands import STOP, VALID_FOR, Command
from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import look_up, split_address

log = logging.getLogger(__name__)

FRESH = VALID_FOR / 2
"""A command that has waited longer is dropped, unless it is the newest and a stop."""
INTERRUPTION = 1.0
"""An output that was blocked for longer counts as connected anew."""
_RETRY = 0.5
_MOST_WAITING = 256


def open_outputs(addresses: Sequence[str], context: Context) -> list["OutputWorker"]:
    """Check every address. Nothing is connected before a worker is started."""
    workers: dict[str, OutputWorker] = {}
    for address in addresses:
        kind, target, options = split_address(address)
        # The options may hold a token, so they are no part of the name.
        name = f"{kind}:{target}" if target else kind
        if name in workers:
            raise RtbciError(f"The output {name} is given twice. Give each output once.")
        workers[name] = OutputWorker(name, look_up(OUTPUTS, kind, "output")(target, options, context))
    return list(workers.values())


class OutputWorker:
    """Connects, sends what is fresh, and reconnects. What queued up while disconnected is never sent."""

    def __init__(self, name: str, output: Output) -> None:
        self.name, self.output = name, output
        self.dropped = 0
        self.connection = 0
        """A new number for each connection, and 0 while there is none."""
        self._connections = itertools.count(1)
        self._state = "connecting"
        self._sending_since: float | None = None
        self._waiting: deque[tuple[float, Command, int]] = deque(maxlen=_MOST_WAITING)
        self._wake, self._closing, self._tried = threading.Event(), threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._work, name=f"output {name}", daemon=True)

    @property
    def state(self) -> str:
        """`connecting`, `connected`, `blocked`, `closed`, or `failed: ` and why."""
        since = self._sending_since
        return "blocked" if since is not None and time.monotonic() - since > VALID_FOR else self._state

    def start(self) -> None:
        """Start, allowing a moment for the first connection so that it gets the first command."""
        self._thread.start()
        self._tried.wait(VALID_FOR)

    def offer(self, command: Command, connection: int | None = None) -> None:
        """Hand over a command. Never blocks. A movement meant for another `connection` becomes a stop."""
        meant_for = self.connection if connection is None else connection
        self._waiting.append((time.monotonic(), command, meant_for))
        self._wake.set()

    def close(self) -> None:
        """Send what is still fresh and disconnect; `join` waits for that."""
        self._closing.set()
        self._wake.set()

    def join(self, timeout: float) -> None:
        if self._thread.is_alive():
            self._thread.join(timeout)

    def _work(self) -> None:
        while not self._closing.is_set():
            try:
                self.output.connect()
                if self._state == "connecting":
                    self._state = "connected"
                self._waiting.clear()
                self.connection = next(self._connections)
                self._tried.set()
                self._pump()
            except Gone:
                self._closing.set()
            except Exception as error:  # whatever an output does wrong, the others and the loop go on
                if not self._state.startswith("failed"):
                    log.warning("The output %s failed (%s). Trying again.", self.name, error)
                self._state = f"failed: {error}"
                self._tried.set()
            self.connection, self._sending_since = 0, None
            with contextlib.suppress(Exception):
                self.output.disconnect()
            self._closing.wait(_RETRY)
        self._state = "closed"

    def _pump(self) -> None:
        while True:
            self._wake.clear()
            closing = self._closing.is_set()
            while self._waiting:
                offered, command, connection = self._waiting.popleft()
                if connection != self.connection:
                    command = withheld(command)
                self._sending_since = time.monotonic()
                if self._sending_since - offered <= FRESH or (command.command == STOP and not self._waiting):
                    self._send(command)
                else:
                    self.dropped += 1
                if time.monotonic() - self._sending_since > INTERRUPTION:
                    self.connection = next(self._connections)
                self._sending_since = None
            if closing:
                return
            self._wake.wait()

    def _send(self, command: Command) -> None:
        self.output.send(command)
        # Only now: an output that connects but cannot send would announce its return twice a second.
        if self._state != "connected":
            self._state = "connected"
            log.info("The output %s is connected.", self.name)
