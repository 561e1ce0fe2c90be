"""A stored stretch of EEG with its events."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from rtbci.signals.errors import RtbciError
from rtbci.signals.provenance import Provenance
from rtbci.signals.stream import SAMPLE_TYPE, Array, StreamInfo


@dataclass(frozen=True, order=True)
class Event:
    """Something that happened at `onset` seconds from the first sample. A bare marker has no duration."""

    onset: float
    duration: float
    label: str


@dataclass(frozen=True)
class Recording:
    """EEG that is read on demand, so that a long file need not fit in memory."""

    info: StreamInfo
    n_samples: int
    fetch: Callable[[int, int], Array] = field(repr=False)
    """Gives channels × samples in µV, from a start to a stop index."""
    events: tuple[Event, ...] = ()
    joints: tuple[int, ...] = ()
    """Samples that do not follow on from the one before: after a gap, or where a new block begins."""
    notes: tuple[str, ...] = ()
    """What the reader wants the user to know, such as that the file was cut short."""
    stamps: Array | None = field(default=None, repr=False, compare=False, kw_only=True)
    """Each sample's time as it was recorded, if the file has that."""
    provenance: Provenance = field(default=Provenance(), kw_only=True)
    spare_events: tuple[Event, ...] = field(default=(), repr=False, kw_only=True)
    """These count only if they are given a meaning: the rest of a trigger line, or a second name of a cue."""
    unmatched: tuple[str, ...] = field(default=(), kw_only=True)
    """What its labels name, and it does not have."""

    @classmethod
    def from_array(
        cls, info: StreamInfo, data: Array, events: tuple[Event, ...] = (), joints: tuple[int, ...] = ()
    ) -> "Recording":
        """Wrap channels × samples in µV."""
        held = np.asarray(data, dtype=SAMPLE_TYPE)
        if held.ndim != 2 or len(held) != len(info.ch_names):
            raise RtbciError(f"Expected {len(info.ch_names)} channels × samples, got shape {held.shape}.")
        return cls(info, held.shape[1], lambda start, stop: held[:, start:stop], events, joints)

    @property
    def sfreq(self) -> float:
        return self.info.sfreq

    @property
    def ch_names(self) -> tuple[str, ...]:
        return self.info.ch_names

    @property
    def duration(self) -> float:
        return self.n_samples / self.sfreq

    def read(self, start: int = 0, stop: int | None = None) -> Array:
        """Channels × samples in µV."""
        stop = self.n_samples if stop is None else min(stop, self.n_samples)
        if start >= stop:
            return np.empty((len(self.ch_names), 0), SAMPLE_TYPE)
        return np.asarray(self.fetch(start, stop), dtype=SAMPLE_TYPE)

    def segments(self) -> list[tuple[int, int]]:
        """Start and stop of each continuous stretch."""
        inner = sorted({joint for joint in self.joints if 0 < joint < self.n_samples})
        return list(pairwise([0, *inner, self.n_samples]))

    def blocks(self, start: int, stop: int, seconds: float = 10.0) -> Iterator[Array]:
        """The samples from `start` to `stop`, a few seconds at a time."""
        size = max(1, round(seconds * self.sfreq))
        for first in range(start, stop, size):
            yield self.read(first, min(first + size, stop))

    def crop(self, start: int, stop: int) -> "Recording":
        """The samples from `start` to `stop`, with the events that begin among them."""
        begin, end = start / self.sfreq, stop / self.sfreq
        slack = 0.5 / self.sfreq
        return replace(
            self,
            n_samples=stop - start,
            fetch=lambda first, last: self.fetch(start + first, start + last),
            events=tuple(
                Event(max(0.0, event.onset - begin), min(event.duration, end - event.onset), event.label)
                for event in self.events
                if begin - slack <= event.onset < end - slack
            ),
            joints=tuple(joint - start for joint in self.joints if start < joint < stop),
            stamps=None if self.stamps is None else self.stamps[start:stop],
        )
