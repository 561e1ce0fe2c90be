"""What an operator can do to some sources. A source offers a control by having its parts."""

from collections.abc import Mapping
from typing import Protocol, runtime_checkable

from rtbci.sources.base import Source


@runtime_checkable
class Paced(Protocol):
    """It keeps its own time, so it can run faster or slower."""

    @property
    def speed(self) -> float: ...

    def set_speed(self, speed: float) -> None: ...


@runtime_checkable
class Steerable(Paced, Protocol):
    """A stand-in for a person, who imagines what they are told to."""

    @property
    def intention(self) -> str: ...

    def intend(self, command: str) -> None: ...


@runtime_checkable
class Seekable(Paced, Protocol):
    """A recording that is played. Times are in seconds from its start."""

    duration: float
    paused: bool
    stays_open: bool
    """Pause at the end instead of ending the stream, so that one can go back."""

    @property
    def position(self) -> float: ...

    def pause(self, paused: bool) -> None: ...

    def seek(self, seconds: float) -> None: ...


@runtime_checkable
class Measuring(Protocol):
    """An amplifier that can measure its electrodes' impedances. It delivers no EEG meanwhile."""

    @property
    def impedances(self) -> Mapping[str, float]:
        """The last measurement, in kΩ by channel name. Channels without a reading are left out."""

    @property
    def is_measuring(self) -> bool: ...

    def measure_impedances(self) -> None:
        """Ask for one measurement, from any thread."""


def measuring(source: Source) -> Measuring | None:
    return source if isinstance(source, Measuring) else None


def paced(source: Source) -> Paced | None:
    return source if isinstance(source, Paced) else None


def steerable(source: Source) -> Steerable | None:
    return source if isinstance(source, Steerable) else None


def seekable(source: Source) -> Seekable | None:
    return source if isinstance(source, Seekable) else None
