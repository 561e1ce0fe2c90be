"""LabChart begins a block whenever sampling starts, each with its own rate, channels and units."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rtbci.recordings.contents import Contents, FileChannel, damaged, no_rate
from rtbci.signals.errors import listing
from rtbci.signals.recording import Event
from rtbci.signals.stream import Array
from rtbci.signals.units import microvolts_per


@dataclass(frozen=True)
class SamplingBlock:
    sfreq: float
    channels: list[FileChannel]
    data: Array
    events: list[Event]

    @property
    def layout(self) -> tuple[float, tuple[tuple[str, str], ...]]:
        """What blocks must share to be joined."""
        return self.sfreq, tuple(
            (c.name.casefold(), "V" if microvolts_per(c.unit) else c.unit) for c in self.channels
        )


def join_blocks(
    path: Path, what: str, blocks: Sequence[SamplingBlock], notes: Sequence[str] = ()
) -> Contents:
    """The blocks of the layout with the most samples, with joints between them, in the units of the first."""
    if not blocks:
        raise damaged(path, what, "it holds no samples")
    if not all(0 < block.sfreq < np.inf for block in blocks):
        raise no_rate(path)
    lengths: Counter[object] = Counter()
    for block in blocks:
        lengths[block.layout] += block.data.shape[1]
    layout = lengths.most_common(1)[0][0]
    if others := [number for number, block in enumerate(blocks, 1) if block.layout != layout]:
        notes = [*notes, f"Block {listing(others)} has another rate or other channels, and is left out."]
    kept = [block for block in blocks if block.layout == layout]
    starts = np.cumsum([0, *(block.data.shape[1] for block in kept[:-1])]).tolist()
    events = [
        replace(event, onset=event.onset + start / block.sfreq)
        for block, start in zip(kept, starts, strict=True)
        for event in block.events
    ]
    data = np.hstack([block.data * (_scales(block) / _scales(kept[0])) for block in kept])
    return Contents.held(
        what,
        kept[0].sfreq,
        kept[0].channels,
        data,
        events=tuple(events),
        joints=tuple(starts),
        notes=tuple(notes),
    )


def _scales(block: SamplingBlock) -> Array:
    return np.array([[microvolts_per(channel.unit) or 1.0] for channel in block.channels])
