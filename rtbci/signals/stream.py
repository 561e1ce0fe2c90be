"""A stream of EEG: its description, and the pieces in which it arrives."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rtbci.signals.errors import RtbciError

Array = NDArray[Any]

SAMPLE_TYPE = np.float32
"""Sources and recordings both deliver this, so a recording decodes exactly as the live stream did."""

STALE_AFTER = 0.25
MAX_BURST = 2.0
MAX_CHANNELS = 1024
MAX_SFREQ = 100_000.0
SIMULATED = "The EEG is simulated, and says nothing about accuracy on people."


@dataclass(frozen=True)
class StreamInfo:
    """What a source or recording holds. Only EEG channels, under their standard names, in µV."""

    name: str
    sfreq: float
    ch_names: tuple[str, ...]
    rails: tuple[float, ...] | None = None
    """For each channel, the magnitude in µV at which the amplifier clips."""
    burst: float = STALE_AFTER
    """The longest silence, in seconds, that is normal for this amplifier."""
    mains: float | None = None
    simulated: bool = False
    replayed: bool = False
    """It is a recording that is being played, and no person is in the cap."""
    speed: float = 1.0
    """How many times real time it runs, if it is a replay that another program sends."""
    origin: str = ""
    """Tells apart amplifiers of one name. It outlasts a restart, where the amplifier allows that."""

    @property
    def is_live(self) -> bool:
        """Whether this is real EEG, from somebody who wears the cap now."""
        return not (self.simulated or self.replayed)

    def __post_init__(self) -> None:
        if not 0 < self.sfreq <= MAX_SFREQ:
            raise RtbciError(
                f"{self.name} has a sampling rate of {self.sfreq:g} Hz; expected a regular rate "
                f"of up to {MAX_SFREQ:g} Hz."
            )
        if len(self.ch_names) > MAX_CHANNELS:
            raise RtbciError(f"{self.name} has {len(self.ch_names)} channels; the limit is {MAX_CHANNELS}.")
        if not STALE_AFTER <= self.burst <= MAX_BURST:
            raise RtbciError(
                f"The tolerated burst of {self.name} is {self.burst:g} s; "
                f"expected {STALE_AFTER} to {MAX_BURST:g} s."
            )


@dataclass(frozen=True)
class Marker:
    """An event on a live stream, at a time on the local LSL clock."""

    time: float
    label: str
    duration: float = 0.0


@dataclass(frozen=True)
class Chunk:
    """Consecutive samples from a source. Nobody changes its arrays after it is made."""

    info: StreamInfo
    data: Array
    """Channels × samples in µV, of `SAMPLE_TYPE`, with at least one sample."""
    times: Array
    """Each sample's time on the local LSL clock."""
    markers: tuple[Marker, ...] = ()
    gap: bool = False
    """The first sample does not follow on from the chunk before."""
    lost: int = 0
    """Samples known to be missing before or within this chunk."""
    behind: bool = False
    """The samples are not keeping time, so no evidence is fresh, whatever their stamps say."""
    true_rate: float | None = None
    """The rate at which they come, while it is far from the declared one."""
