"""XDF as rtbci's own recorder writes it: see `xdf_layout`."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rtbci.recordings import xdf_layout
from rtbci.recordings.contents import Contents, FileChannel, damaged, no_rate
from rtbci.recordings.formats.xdf.markers import marker_events
from rtbci.recordings.formats.xdf.streams import Stream, children, text_of
from rtbci.recordings.hints import Hints
from rtbci.recordings.interpreting import timing
from rtbci.signals.errors import RtbciError
from rtbci.signals.provenance import Provenance, read_time
from rtbci.signals.stream import STALE_AFTER
from rtbci.signals.stream_time import RATE_TOLERANCE, rates_differ


def is_own(stream: Stream) -> bool:
    """Whether rtbci recorded it. Another recorder's copy of a stream that rtbci sent has no format."""
    return bool(children(stream.desc, "rtbci", "format"))


def continues(stream: Stream, chosen: Stream) -> bool:
    """Whether the recorder began this stream for the same electrodes, as it does after a reconnection."""
    return (
        is_own(stream) and stream.sfreq == chosen.sfreq and sorted(_names(stream)) == sorted(_names(chosen))
    )


def read_own(path: Path, parts: Sequence[Stream], streams: Sequence[Stream], hints: Hints) -> Contents:
    """Joints are where the live decoder emptied its window, so that the file decodes as the stream did."""
    first = parts[0]
    if (version := text_of(first.desc, "rtbci", "format")) != str(xdf_layout.FORMAT):
        raise RtbciError(
            f"{path} has format {version!r}; this rtbci reads {xdf_layout.FORMAT}. Upgrade rtbci."
        )
    if not first.sfreq:
        raise no_rate(path)
    sfreq, stamps = hints.sfreq or first.sfreq, np.concatenate([part.stamps for part in parts])
    try:
        log = [json.loads(row[0]) for s in streams if s.name == xdf_layout.SESSION for row in s.values]
        joints, notes = _restarts(parts, log), _troubles(log, len(stamps), first.sfreq, sfreq)
        channels = [
            FileChannel(text_of(element, "label"), "µV", "eeg", float(text_of(element, "rail") or 0))
            for element in first.channels
        ]
        burst = float(text_of(first.desc, "rtbci", "burst") or STALE_AFTER)
        mains = float(text_of(first.desc, "rtbci", "mains") or 0) or None
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError) as error:
        raise damaged(path, "a recording by rtbci", f"its description is broken ({error})") from error
    simulated = any(text_of(part.desc, "rtbci", "simulated") for part in parts)
    # A source that was paused or sped up loses no samples, so only an amplifier's stamps tell of gaps.
    if not simulated and not text_of(first.desc, "rtbci", "replayed"):
        gaps = timing.gaps(stamps, sfreq)
        joints += gaps
        notes = [*timing.doubts(stamps, gaps, sfreq), *notes]
    person, sitting, start = (text_of(first.desc, "rtbci", key) for key in ("person", "sitting", "start"))
    order = _names(first)
    values = [
        part.values if _names(part) == order else part.values[:, [_names(part).index(n) for n in order]]
        for part in parts
    ]
    return Contents.held(
        "XDF by rtbci",
        first.sfreq,
        channels,
        (values[0] if len(parts) == 1 else np.vstack(values)).T,
        events=tuple(marker_events(streams, stamps, first.sfreq)),
        joints=tuple(joints),
        notes=tuple(dict.fromkeys(notes)),
        burst=burst,
        mains=mains,
        simulated=simulated,
        stamps=stamps,
        provenance=Provenance(person, sitting, read_time(start)),
        settled=True,
    )


def _names(stream: Stream) -> list[str]:
    return [text_of(element, "label") for element in stream.channels]


def _restarts(parts: Sequence[Stream], log: Sequence[dict[str, Any]]) -> list[int]:
    restarts = [int(entry["restart"]) for entry in log if "restart" in entry]
    joints, start = [], 0
    for part in parts:
        origin, length = int(text_of(part.desc, "rtbci", "first_sample")), len(part.stamps)
        joints += [start, *(start + at - origin for at in restarts if 0 < at - origin < length)]
        start += length
    return joints


def _troubles(log: Sequence[dict[str, Any]], n_samples: int, declared: float, read_at: float) -> list[str]:
    """What the recorder noted as it happened."""
    notes = []
    if dropped := sum(int(entry.get("dropped", 0)) for entry in log):
        notes.append(f"{dropped} samples were lost while the disk was full or stalled.")
    if lost := sum(int(entry.get("lost", 0)) for entry in log):
        share = lost / (lost + n_samples)
        notes.append(
            f"The amplifier lost {lost} samples ({lost / declared:.2f} s, {share:.1%}) on their way."
        )
    rates = [(float(entry["rate"]), int(entry["sample"])) for entry in log if entry.get("rate")]
    if rates := [(rate, at) for rate, at in rates if abs(rate / read_at - 1) > RATE_TOLERANCE]:
        words = rates_differ("The amplifier", declared, float(np.median([rate for rate, _ in rates])))
        notes.append(f"{words} That was first seen at {rates[0][1] / declared:.0f} s.")
    return notes
