"""What a session tells its listeners: the recorder, the dashboard and the terminal view."""

from collections.abc import Callable
from dataclasses import dataclass, field

from rtbci.decoding.model import Model
from rtbci.signals.commands import Command, Decision
from rtbci.signals.stream import Chunk, Marker


@dataclass(frozen=True)
class Samples:
    """A chunk arrived. `first` counts the samples of the session before it."""

    chunk: Chunk
    first: int


@dataclass(frozen=True)
class Restarted:
    """The decoder's window started empty at this sample of the session, with this model if there is one."""

    sample: int
    model: Model | None


@dataclass(frozen=True)
class Issued:
    """A command went to the outputs. One from the timer or the operator has no decision."""

    command: Command
    decision: Decision | None = None
    processing: float | None = None
    """Seconds from the arrival of the hop's last sample to the command."""
    hardware: dict[str, str] = field(default_factory=dict)
    """The word that each hardware output got, which its gate may have made stop."""


LoopEvent = Samples | Marker | Restarted | Issued

Listener = Callable[[LoopEvent], None]
"""Called on the session's threads, so it must do no more than put the event in a queue."""
