"""A thread for each output, so that a slow or dead one delays nobody else."""

import contextlib
import itertools
import logging
import threading
import time
from collections.abc import Callable, Sequence

from rtbci.outputs.base import Caveat, Context, Gone, Output, claim_of, withheld
from rtbci.outputs.claims import Claim
from rtbci.outputs.kinds import OUTPUTS
from rtbci.signals.commands import STOP, VALID_FOR, Command
from rtbci.signals.errors import RtbciError
from rtbci.signals.mailbox import Mailbox
from rtbci.signals.rest import INTERRUPTION
from rtbci.signals.settings import look_up, split_address

log = logging.getLogger(__name__)

FRESH = VALID_FOR / 2
"""A movement that has waited longer is dropped."""
_RETRY = 0.5


def open_outputs(addresses: Sequence[str], context: Context) -> list["OutputWorker"]:
    """Check every address, and claim it. Nothing is connected before a worker is started."""
    workers: dict[str, OutputWorker] = {}
    with contextlib.ExitStack() as on_failure:
        for address in addresses:
            kind, target, options = split_address(address)
            # The options may hold a token, so they are no part of the name.
            name = f"{kind}:{target}" if target else kind
            if name in workers:
                raise RtbciError(f"The output {name} is given twice. Give each output once.")
            output = look_up(OUTPUTS, kind, "output")(target, options, context)
            wanted = claim_of(output)
            if wanted and any(wanted == claim_of(other.output) for other in workers.values()):
                raise RtbciError(f"{wanted[0]} is given twice. Give each output once.")
            claim = Claim(*wanted) if wanted else None
            workers[name] = OutputWorker(name, output, claim, context.fail)
            on_failure.callback(workers[name].close)
        on_failure.pop_all()
    return list(workers.values())


class OutputWorker:
    """Connects, sends what is fresh, and reconnects. A movement offered while disconnected is never sent."""

    def __init__(
        self,
        name: str,
        output: Output,
        claim: Claim | None = None,
        fail: Callable[[Exception], None] | None = None,
    ) -> None:
        self.name, self.output = name, output
        self.connection = 0
        """A new number for each connection, also after a long block, and 0 while there is none."""
        self._connections = itertools.count(1)
        self._claim, self._fail = claim, fail
        self._state = "connecting"
        self._sending_since: float | None = None
        self._waiting: Mailbox[tuple[Command, int]] = Mailbox(FRESH)
        self._news = threading.Condition()
        self._closing, self._tried = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._work, name=f"output {name}", daemon=True)

    @property
    def state(self) -> str:
        """`connecting`, `connected`, `blocked`, `closed`; `failed: `, `waiting: `, `unconfirmed: ` + why."""
        since = self._sending_since
        return "blocked" if since is not None and time.monotonic() - since > VALID_FOR else self._state

    def start(self) -> None:
        """Start, allowing a moment for the first connection so that it gets the first command."""
        self._thread.start()
        self._tried.wait(VALID_FOR)

    def offer(self, command: Command, connection: int | None = None) -> None:
        """Hand over a command. Never blocks. A movement meant for another `connection` becomes a stop."""
        meant_for = self.connection if connection is None else connection
        with self._news:
            self._waiting.put((command, meant_for), command.command, command.reason, time.monotonic())
            self._news.notify()

    def close(self) -> None:
        """Send what is still fresh and disconnect; `join` waits for that."""
        self._closing.set()
        if interrupt := getattr(self.output, "interrupt", None):
            interrupt()
        with self._news:
            self._news.notify()
        if not self._thread.is_alive():
            self._release()

    def join(self, timeout: float) -> None:
        if self._thread.is_alive():
            self._thread.join(timeout)
        # An output that is stuck has no movement left to send, and must not keep its name from the next.
        if self._closing.is_set():
            self._release()

    def _release(self) -> None:
        if self._claim:
            self._claim.release()

    def _work(self) -> None:
        last_state = "closed"
        while not self._closing.is_set():
            try:
                self.output.connect()
                self.connection = next(self._connections)
                if self._state == "connecting":
                    self._state = "connected"
                self._tried.set()
                self._pump()
            except Gone:
                self._closing.set()
            except RtbciError as error:
                last_state = f"failed: {error}"
                self._closing.set()
                if self._fail:
                    self._fail(error)
            except Exception as error:  # whatever an output does wrong, the others and the loop go on
                if not self._state.startswith("failed"):
                    log.warning("The output %s failed (%s). Trying again.", self.name, error)
                self._state = f"failed: {error}"
            self.connection, self._sending_since = 0, None
            self._tried.set()
            with contextlib.suppress(Exception):
                self.output.disconnect()
            self._closing.wait(_RETRY)
        self._release()
        self._state = last_state

    def _pump(self) -> None:
        while True:
            with self._news:
                self._news.wait_for(lambda: self._waiting or self._closing.is_set())
                if not self._waiting:
                    return
                began = self._sending_since = time.monotonic()
                offered, (command, connection) = self._waiting.take(began)
            if connection != self.connection or not connection:
                command = withheld(command)
            if command.command == STOP or began - offered <= FRESH:
                self._send(command)
            if self.connection and time.monotonic() - began > INTERRUPTION:
                self.connection = next(self._connections)
            self._sending_since = None

    def _send(self, command: Command) -> None:
        notice = self.output.send(command)
        self.connection = 0 if notice and notice.holds else self.connection or next(self._connections)
        if notice:
            self._report(notice)
        # Only now: an output that connects but cannot send would announce its return twice a second.
        elif self._state != "connected":
            self._state = "connected"
            log.info("The output %s is connected.", self.name)

    def _report(self, notice: Caveat) -> None:
        state = f"{'waiting' if notice.holds else 'unconfirmed'}: {notice.why}"
        if notice.why and state != self._state:
            self._state = state
            log.warning("The output %s is %s.", self.name, state)
        elif not notice.why and self._state == "connected":
            self._state = "connecting"
