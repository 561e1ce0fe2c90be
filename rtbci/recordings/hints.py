"""What the user supplies because a file lacks it or has it wrong."""

from collections.abc import Sequence
from dataclasses import dataclass

from rtbci.signals.errors import RtbciError
from rtbci.signals.settings import require
from rtbci.signals.stream import MAX_SFREQ
from rtbci.signals.units import microvolts_per


@dataclass(frozen=True)
class Hints:
    """Each hint overrides what the file says."""

    sfreq: float | None = None
    channels: tuple[str, ...] | None = None
    """A name for each EEG channel, or for every column with `-` for those to skip, or a choice of names."""
    unit: str | None = None
    """Of the stored values."""
    stream: str | None = None
    """The EEG stream to read, where an XDF file has several."""
    events: str | None = None
    """The path of a list of events, which takes the place of the file's own."""
    keep: tuple[str, ...] = ()
    """Channels to read beside the EEG if they are there, such as those that a model was trained on."""

    def __post_init__(self) -> None:
        if self.sfreq is not None:
            require(0 < self.sfreq <= MAX_SFREQ, "sfreq", f"above 0 and up to {MAX_SFREQ:g} Hz", self.sfreq)
        if self.unit is not None:
            require(microvolts_per(self.unit) is not None, "unit", "V, mV, uV or nV", self.unit)
        if self.channels is not None:
            names = [name.casefold() for name in self.channels if name != "-"]
            distinct = all(names) and 0 < len(names) == len(set(names))
            require(distinct, "channels", "different names such as C3,Cz,C4", ",".join(self.channels))


def events_for(lists: Sequence[str], count: int) -> Sequence[str | None]:
    """The list of events for each of `count` recordings, where each has its own or all share one."""
    if len(lists) not in (0, 1, count):
        raise RtbciError(
            f"Expected one list of events, or one for each of the {count} recordings in their order; "
            f"got {len(lists)}."
        )
    return lists if len(lists) == count else [lists[0] if lists else None] * count
