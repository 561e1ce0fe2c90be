"""XDF, as LabRecorder and rtbci write it."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from rtbci.recordings import xdf_layout
from rtbci.recordings.formats import timing
from rtbci.recordings.formats.contents import Channel, Contents, damaged, no_rate
from rtbci.recordings.formats.xdf_markers import is_markers, marker_events
from rtbci.recordings.formats.xdf_streams import Stream, children, load_streams, text_of
from rtbci.recordings.hints import Hints
from rtbci.signals.channel_kinds import UNICORN, channel_kind, counts_up, is_electrode
from rtbci.signals.errors import RtbciError, listing, unknown
from rtbci.signals.stream import STALE_AFTER


def read_xdf(path: Path, hints: Hints) -> Contents:
    streams, notes = load_streams(path)
    signals = [
        stream
        for stream in streams
        if len(stream.stamps) and stream.channels and not stream.is_text and not is_markers(stream)
        if stream.name != xdf_layout.PROBABILITIES
    ]
    if not signals:
        found = listing(f"{stream.name} ({len(stream.stamps)} samples)" for stream in streams)
        raise RtbciError(
            f"{path} holds no samples of EEG. Its streams: {found}. "
            "Check that the amplifier was streaming, and was chosen in the recorder."
        )
    chosen = _choose(signals, hints.stream)
    own = bool(children(chosen.desc, "rtbci"))
    parts = [s for s in signals if _continues(s, chosen)] if own else [chosen]
    rivals = [s for s in signals if _rank(s)[0] >= _rank(chosen)[0] and all(s is not p for p in parts)]
    if rivals and not hints.stream:
        notes.append(
            f"The stream {chosen.name} is read, and {listing(stream.name for stream in rivals)} left out. "
            "Choose another with --stream."
        )
    contents = _read_own(path, parts, streams) if own else _read_foreign(path, chosen, streams, hints)
    return replace(contents, notes=(*notes, *contents.notes))


def _choose(signals: Sequence[Stream], name: str | None) -> Stream:
    named = [stream for stream in signals if name is None or stream.name.casefold() == name.casefold()]
    if not named:
        raise unknown("stream", name, [stream.name for stream in signals])
    return max(named, key=_rank)


def _rank(stream: Stream) -> tuple[int, bool, int]:
    """How likely this is the EEG: by its type, then by having electrodes, then by size."""
    likelihood = (
        2 if stream.type.lower() in ("eeg", "exg") else channel_kind(stream.name, stream.type) == "eeg"
    )
    return likelihood, any(is_electrode(channel.name) for channel in _channels(stream)), stream.values.size


def _channels(stream: Stream) -> list[Channel]:
    return [
        Channel.named(
            text_of(element, "label") or text_of(element, "name"),
            text_of(element, "unit"),
            text_of(element, "type"),
        )
        for element in stream.channels
    ]


def _read_foreign(path: Path, stream: Stream, streams: Sequence[Stream], hints: Hints) -> Contents:
    joints = timing.gaps(stream.stamps)
    measured = timing.measured_rate(stream.stamps, joints)
    sfreq = hints.sfreq or stream.sfreq or measured
    if not sfreq:
        raise no_rate(path)
    data, channels = stream.values.T, _channels(stream)
    if not any(channel.name for channel in channels):
        if len(channels) == len(UNICORN) and counts_up(data[UNICORN.index("Counter")]):
            channels = [Channel.named(name, "µV" if is_electrode(name) else "") for name in UNICORN]
        elif len(stream.stamps) > 100:
            channels = [
                replace(channel, kind="counter") if counts_up(row) else channel
                for channel, row in zip(channels, data, strict=True)
            ]
    if (sensor := channel_kind("", stream.type)) != "eeg" and not hints.stream:
        channels = [c if is_electrode(c.name) else replace(c, kind=sensor) for c in channels]
    events = marker_events(streams, timing.smooth(stream.stamps, joints), sfreq)
    notes = tuple(timing.rate_doubts(sfreq, measured))
    return Contents.held(
        "XDF", sfreq, channels, data, events=tuple(events), joints=tuple(joints), notes=notes
    )


def _continues(stream: Stream, chosen: Stream) -> bool:
    """Whether the recorder began this stream for the same montage, as it does after a reconnection."""
    return bool(children(stream.desc, "rtbci")) and (stream.sfreq, stream.channels) == (
        chosen.sfreq,
        chosen.channels,
    )


def _read_own(path: Path, parts: Sequence[Stream], streams: Sequence[Stream]) -> Contents:
    """Joints are where the live decoder started afresh, so that the file decodes as the stream did.

    Stamps say nothing of gaps here: a source that was paused or sped up loses no samples.
    """
    first = parts[0]
    if (version := text_of(first.desc, "rtbci", "format")) != str(xdf_layout.FORMAT):
        raise RtbciError(
            f"{path} has format {version!r}; this rtbci reads {xdf_layout.FORMAT}. Upgrade rtbci."
        )
    try:
        log = [json.loads(row[0]) for s in streams if s.name == xdf_layout.SESSION for row in s.values]
        restarts = [int(entry["restart"]) for entry in log if "restart" in entry]
        dropped = sum(int(entry.get("dropped", 0)) for entry in log)
        joints, start = [], 0
        for part in parts:
            origin, length = int(text_of(part.desc, "rtbci", "first_sample")), len(part.stamps)
            joints += [start, *(start + at - origin for at in restarts if 0 < at - origin < length)]
            start += length
        channels = [
            Channel(text_of(element, "label"), "µV", "eeg", float(text_of(element, "rail") or 0))
            for element in first.channels
        ]
        burst = float(text_of(first.desc, "rtbci", "burst") or STALE_AFTER)
        mains = float(text_of(first.desc, "rtbci", "mains") or 0) or None
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError) as error:
        raise damaged(path, "a recording by rtbci", f"its description is broken ({error})") from error
    if not first.sfreq:
        raise no_rate(path)
    return Contents.held(
        "XDF by rtbci",
        first.sfreq,
        channels,
        (first.values if len(parts) == 1 else np.vstack([part.values for part in parts])).T,
        events=tuple(marker_events(streams, np.concatenate([part.stamps for part in parts]), first.sfreq)),
        joints=tuple(joints),
        notes=(f"{dropped} samples were lost while the disk was full or stalled.",) if dropped else (),
        burst=burst,
        mains=mains,
        simulated=bool(text_of(first.desc, "rtbci", "simulated")),
    )
