"""What every output provides."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from rtbci.signals.commands import Command


@dataclass(frozen=True)
class Context:
    """What an output may know of the session. It can stop it, and never arm it."""

    network: bool
    emergency_stop: Callable[[], None]


class Output(Protocol):
    """Made as `cls(target, options, context)`, which raises `RtbciError` for a mistake in the address.

    The methods run on the output's own thread, and may block. After an `OSError` the output is
    disconnected, and connected again a little later.
    """

    moves_hardware: bool

    def connect(self) -> None: ...

    def send(self, command: Command) -> None: ...

    def disconnect(self) -> None: ...
