"""What every output provides."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol
from urllib.parse import urlsplit

from rtbci.signals.commands import STOP, VALID_FOR, Command
from rtbci.signals.errors import RtbciError
from rtbci.signals.stream import STALE_AFTER

SILENT = logging.Logger("websockets", logging.CRITICAL + 1)
"""For the websockets library, which would print a traceback for every broken connection."""
_SLOWEST_HOP = 0.625
"""At the lowest speed of a replay, a command is renewed for so long."""


class Gone(Exception):
    """The receiver has left and cannot return, as the reader of a pipe does."""


@dataclass(frozen=True)
class Caveat:
    """From an output that keeps its connection, though all is not well with its receiver."""

    why: str = ""
    """For the operator. Empty while it is too early to worry."""
    holds: bool = True
    """The receiver gets no movement, and once the caveats cease it starts from neutral."""


@dataclass(frozen=True)
class Context:
    """What an output may know of the session. It can stop it, and never arm it."""

    network: bool
    emergency_stop: Callable[[], None]
    sender: str = ""
    simulated: bool = False
    """These two are as in the session's messages."""
    burst: float = STALE_AFTER
    """The source's: how old a decision's newest sample may be."""
    fail: Callable[[Exception], None] = logging.getLogger(__name__).error
    """Hears of a mistake that shows only after the start, and that ends the output."""

    @property
    def max_age(self) -> float:
        """A movement whose `time` is older than this on arrival was held up on the way."""
        return self.burst + VALID_FOR + _SLOWEST_HOP * self.simulated


class Output(Protocol):
    """Made as `cls(target, options, context)`, which raises `RtbciError` for a mistake in the address.

    The methods run on the output's own thread, and may block. After any error the output is
    disconnected, and but for `Gone` and `RtbciError` connected again a little later. One that waits in
    `connect` may have a method `interrupt`, by which another thread says that it is being closed.
    It may also have the attributes that `has_motors` and `claim_of` read.
    """

    moves_hardware: bool
    """Whatever listens may have wheels."""

    def connect(self) -> None: ...

    def send(self, command: Command) -> Caveat | None: ...

    def disconnect(self) -> None: ...


def has_motors(output: Output) -> bool:
    """Whether it is made for nothing but driving motors. Hardware that does not say is taken to be."""
    return getattr(output, "has_motors", output.moves_hardware)


def claim_of(output: Output) -> tuple[str, ...]:
    """The arguments of the `Claim` that keeps other senders from its receiver, or none."""
    return getattr(output, "claim", ())


def withheld(command: Command) -> Command:
    """The stop that takes the place of a movement for a receiver that has yet to see neutral."""
    if command.command == STOP:
        return command
    return replace(command, command=STOP, confidence=0.0, reason="uncertain")


def host_and_port(target: str, example: str) -> tuple[str | None, int]:
    """Split `PORT`, `HOST:PORT` or `//HOST:PORT`. `example` shows the user a good address."""
    place = target.strip().strip("/")
    try:
        parts = urlsplit(f"//{place}" if ":" in place else f"//:{place}")
        if parts.port and not parts.path:
            return parts.hostname, parts.port
    except ValueError:
        pass
    raise RtbciError(f"Expected an output such as {example}, with a port from 1 to 65535; got {target!r}.")
