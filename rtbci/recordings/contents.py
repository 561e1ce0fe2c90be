"""What a reader finds in a file, before any of it is taken for EEG in µV."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from rtbci.signals.channel_kinds import Kind, channel_kind
from rtbci.signals.errors import RtbciError
from rtbci.signals.provenance import Provenance
from rtbci.signals.recording import Event
from rtbci.signals.stream import STALE_AFTER, Array


@dataclass(frozen=True)
class FileChannel:
    """Name and unit are as the file spells them, and empty where it has none."""

    name: str
    unit: str
    kind: Kind
    rail: float | None = None
    declared: str = ""
    """The type that the header gives it."""

    @classmethod
    def named(cls, name: str, unit: str = "", declared: str = "") -> "FileChannel":
        """A channel whose kind follows from its name and its declared type."""
        return cls(name.strip(), unit.strip(), channel_kind(name, declared), declared=declared)


@dataclass(frozen=True)
class Contents:
    format: str
    sfreq: float
    channels: tuple[FileChannel, ...]
    n_samples: int
    fetch: Callable[[list[int], int, int], Array]
    """Gives the listed channels × samples from a start to a stop index, each in its own unit."""
    events: tuple[Event, ...] = ()
    joints: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()
    burst: float = STALE_AFTER
    mains: float | None = None
    simulated: bool = False
    stamps: Array | None = None
    provenance: Provenance = field(default_factory=Provenance)
    spare_events: tuple[Event, ...] = ()
    """As in `Recording`."""
    trial_starts: tuple[int, ...] = ()
    """Samples at which a new trial begins, even if its label is that of the one before."""
    settled: bool = False
    """What is EEG was decided when it was recorded."""

    @classmethod
    def held(
        cls, format: str, sfreq: float, channels: Sequence[FileChannel], data: Array, **rest: Any
    ) -> "Contents":
        """Contents whose channels × samples are in memory."""
        return cls(format, sfreq, tuple(channels), data.shape[1], lambda rows, a, b: data[rows, a:b], **rest)


CUT_SHORT = "It was cut short, perhaps by a crash. What it holds is used."


def without_padding(contents: Contents, stated: int) -> Contents:
    """The samples that the header counts, where the file goes on with other bytes."""
    if stated >= contents.n_samples:
        return contents
    note = f"Its header counts {stated} samples. The {contents.n_samples - stated} after them are left out."
    return replace(contents, n_samples=stated, notes=(*contents.notes, note))


def damaged(path: Path, what: str, problem: object) -> RtbciError:
    """The error for a file that should have been `what`."""
    detail = " ".join(str(problem).split())[:300].rstrip(".") or "its structure is broken"
    return RtbciError(f"Cannot read {path} as {what}: {detail}. Copy or export the recording again.")


def no_rate(path: Path) -> RtbciError:
    return RtbciError(f"{path} does not give its sampling rate. Supply it, such as with --sfreq 250.")
