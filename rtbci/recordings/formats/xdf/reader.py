"""XDF, as LabRecorder and rtbci write it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rtbci.recordings import xdf_layout
from rtbci.recordings.contents import Contents, FileChannel, no_rate
from rtbci.recordings.formats.xdf.markers import is_markers, marker_events
from rtbci.recordings.formats.xdf.own import continues, is_own, read_own
from rtbci.recordings.formats.xdf.streams import Stream, load_streams, text_of
from rtbci.recordings.hints import Hints
from rtbci.recordings.interpreting import timing
from rtbci.signals.channel_kinds import UNICORN, channel_kind, counts_up, is_electrode
from rtbci.signals.errors import RtbciError, listing, unknown
from rtbci.signals.provenance import Provenance, read_time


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
    signals = _told_apart(signals)
    chosen = _choose(signals, hints.stream)
    parts = [s for s in signals if continues(s, chosen)] if is_own(chosen) else [chosen]
    rivals = [s for s in signals if _rank(s)[0] >= _rank(chosen)[0] and all(s is not p for p in parts)]
    if rivals and not hints.stream:
        notes.append(
            f"The stream {chosen.name} is read, and {listing(stream.name for stream in rivals)} left out. "
            "Choose another with --stream."
        )
    contents = (
        read_own(path, parts, streams, hints)
        if is_own(chosen)
        else _read_foreign(path, chosen, streams, hints)
    )
    return replace(contents, notes=(*notes, *contents.notes))


def _told_apart(signals: Sequence[Stream]) -> list[Stream]:
    """Namesakes are numbered as `amp#1` and `amp#2`, so that each can be asked for."""
    totals, seen, named = Counter(stream.name for stream in signals), Counter[str](), []
    for stream in signals:
        seen[stream.name] += 1
        numbered = replace(stream, name=f"{stream.name}#{seen[stream.name]}")
        named.append(numbered if totals[stream.name] > 1 else stream)
    return named


def _choose(signals: Sequence[Stream], name: str | None) -> Stream:
    wanted = re.compile(".*" if name is None else rf"{re.escape(name)}(#\d+)?", re.IGNORECASE | re.DOTALL)
    named = [stream for stream in signals if wanted.fullmatch(stream.name)]
    if not named:
        raise unknown("stream", name, [stream.name for stream in signals])
    return max(named, key=_rank)


def _rank(stream: Stream) -> tuple[int, bool, int]:
    """How likely this is the EEG: by its type, then by having electrodes, then by size."""
    likelihood = (
        2 if stream.type.lower() in ("eeg", "exg") else channel_kind(stream.name, stream.type) == "eeg"
    )
    return likelihood, any(is_electrode(channel.name) for channel in _channels(stream)), stream.values.size


def _channels(stream: Stream) -> list[FileChannel]:
    return [
        FileChannel.named(
            text_of(element, "label") or text_of(element, "name"),
            text_of(element, "unit"),
            text_of(element, "type"),
        )
        for element in stream.channels
    ]


def _read_foreign(path: Path, stream: Stream, streams: Sequence[Stream], hints: Hints) -> Contents:
    joints = timing.gaps(stream.stamps, hints.sfreq or stream.sfreq)
    measured = timing.measured_rate(stream.stamps, joints)
    sfreq = hints.sfreq or stream.sfreq or measured
    if not sfreq:
        raise no_rate(path)
    data, channels = stream.values.T, _channels(stream)
    if not any(channel.name for channel in channels):
        if len(channels) == len(UNICORN) and counts_up(data[UNICORN.index("Counter")]):
            channels = [FileChannel.named(name, "µV" if is_electrode(name) else "") for name in UNICORN]
        elif len(stream.stamps) > 100:
            channels = [
                replace(channel, kind="counter") if counts_up(row) else channel
                for channel, row in zip(channels, data, strict=True)
            ]
    if (sensor := channel_kind("", stream.type)) != "eeg" and not hints.stream:
        channels = [c if is_electrode(c.name) else replace(c, kind=sensor) for c in channels]
    events = marker_events(streams, timing.smooth(stream.stamps, joints), sfreq)
    notes = tuple(timing.doubts(stream.stamps, joints, sfreq))
    return Contents.held(
        "XDF",
        sfreq,
        channels,
        data,
        events=tuple(events),
        joints=tuple(joints),
        notes=notes,
        stamps=stream.stamps,
        provenance=Provenance(start=read_time(stream.begun)),
    )
