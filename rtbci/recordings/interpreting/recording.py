"""From what a file holds to a recording: EEG in µV, with events, joints and what the user should know."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rtbci.recordings.contents import Contents, FileChannel, no_rate
from rtbci.recordings.event_names import plain
from rtbci.recordings.hints import Hints
from rtbci.recordings.interpreting.channels import settle_channels
from rtbci.recordings.interpreting.codes import counter_jumps, label_events, runs, trigger_events
from rtbci.recordings.interpreting.sidecars import listed_events, with_channel_types
from rtbci.recordings.trials import outside_the_signal
from rtbci.signals.channels import is_known, normalise_all
from rtbci.signals.commands import COMMANDS
from rtbci.signals.errors import RtbciError, listing
from rtbci.signals.markers import tidy_label
from rtbci.signals.recording import Event, Recording
from rtbci.signals.stream import SAMPLE_TYPE, Array, StreamInfo
from rtbci.signals.units import microvolts_per

JOINT = "EDGE boundary"
MISSING = "BAD_ACQ_SKIP"
"""The annotations by which MNE marks a joint, and samples that are only filling."""
_JOINT_LABELS = {JOINT, "BAD boundary", "boundary"}
_MOST_STRANGE = 20
_BLOCK = 100_000
_MOST_CODES = 1000
"""A channel with more different values than this is a measurement, whatever it is called."""


@dataclass(frozen=True)
class FileRecording(Recording):
    """A recording that knows what else its file holds."""

    format: str = ""
    units: tuple[str, ...] = ()
    """In which the file stores each EEG channel; empty where it does not say."""
    others: tuple[FileChannel, ...] = ()
    """The channels that are not EEG."""


def interpret(contents: Contents, path: Path, hints: Hints) -> FileRecording:
    """Apply the hints, keep the EEG, and turn the other channels into events, joints and missing samples."""
    if contents.n_samples < 1:
        raise RtbciError(f"{path} holds no samples. Check that the recording was started and saved.")
    if not 0 < contents.sfreq < np.inf:
        raise no_rate(path)
    contents = with_channel_types(contents, path)
    channels = settle_channels(contents.channels, path, hints, contents.settled)
    rows, notes = _signal_rows(channels)
    kept = [channels[row] for row in rows]
    names = normalise_all(
        [channel.name or f"Ch{place}" for place, channel in enumerate(kept, 1)], [c.name for c in channels]
    )
    strange = [name for name in names if not is_known(name) and name not in hints.keep]
    # On a cap that numbers its holders, a few names are those of electrodes only by chance.
    if 0 < len(strange) < min(len(names), _MOST_STRANGE) and not hints.channels:
        notes.append(
            f"No known electrode, and taken for EEG: {listing(strange)}. "
            "To leave out what is not on the scalp, list the rest with --channels."
        )
    rails = tuple(channel.rail for channel in kept if channel.rail)
    info = StreamInfo(
        path.name,
        hints.sfreq or float(contents.sfreq),
        names,
        rails if rails and len(rails) == len(rows) else None,
        contents.burst,
        contents.mains,
        contents.simulated,
    )
    marks = _split_annotations(contents)
    # Writers fill up their last block, and say so.
    n_samples = min([contents.n_samples, *(a for a, b in marks.missing if a > 0 and b >= contents.n_samples)])
    notes += _read_side_channels(contents, channels, marks)
    if listed := listed_events(path, contents, hints, bool(marks.events)):
        if listed.events and marks.events:
            notes.append(
                f"Its own {len(marks.events)} events give way to the list, unless --labels names them."
            )
        marks = _with_listed(marks, replace(contents, events=listed.events)) if listed.events else marks
        marks.spare.extend(listed.spare)
        notes += listed.notes
    stretch = contents.sfreq / info.sfreq
    if stretch != 1:
        notes.append(f"It states {contents.sfreq:g} Hz, and is read at {info.sfreq:g} Hz as asked.")
    events, spare = (
        tuple(sorted(Event(e.onset * stretch, e.duration * stretch, tidy_label(e.label)) for e in some))
        for some in (_split_at(marks.events, contents), _split_at(marks.spare, contents))
    )
    if len(events) > 1 and not any(0 <= event.onset * info.sfreq < n_samples for event in events):
        notes.append(outside_the_signal(events))
    return FileRecording(
        info,
        n_samples,
        _in_microvolts(
            contents, rows, [microvolts_per(channel.unit) or 1.0 for channel in kept], marks.missing
        ),
        events,
        tuple(sorted({joint for joint in marks.joints if 0 < joint < n_samples})),
        tuple(f"{path.name}: {note}" for note in (*contents.notes, *notes, *_assumptions(kept))),
        stamps=None if contents.stamps is None else contents.stamps[:n_samples],
        provenance=contents.provenance,
        spare_events=spare,
        format=contents.format,
        units=tuple(channel.unit for channel in kept),
        others=tuple(channel for row, channel in enumerate(channels) if row not in set(rows)),
    )


def _signal_rows(channels: Sequence[FileChannel]) -> tuple[list[int], list[str]]:
    if rows := [row for row, channel in enumerate(channels) if channel.kind == "eeg"]:
        return rows, []
    rows = [row for row, c in enumerate(channels) if c.kind == "body" and microvolts_per(c.unit)]
    if rows:
        return rows, [f"It holds no EEG, so {listing(channels[row].name for row in rows)} is read instead."]
    found = listing(f"{c.name} in {c.unit}" if c.unit else c.name or c.kind for c in channels)
    return [], [f"It holds no EEG, only: {found}. If some of that is EEG, give --channels and --unit."]


class _Marks(NamedTuple):
    events: list[Event]
    joints: list[int]
    missing: list[tuple[int, int]]
    """The start and stop of each stretch of missing samples."""
    spare: list[Event]


def _with_listed(own: _Marks, contents: Contents) -> _Marks:
    """Events from a file of their own come first. The recording's still count if they are given a meaning."""
    listed = _split_annotations(contents)
    # Whoever corrects a list of cues does not want the old ones back.
    spare = [event for event in own.events if plain(event.label) not in COMMANDS]
    return _Marks(listed.events, own.joints + listed.joints, own.missing + listed.missing, own.spare + spare)


def _split_at(events: list[Event], contents: Contents) -> list[Event]:
    """A label that is held through several trials is an event in each."""
    starts = sorted(set(contents.trial_starts))
    pieces: list[Event] = []
    for event in events:
        first, last = (round(time * contents.sfreq) for time in (event.onset, event.onset + event.duration))
        inner = starts[bisect_right(starts, first) : bisect_left(starts, last)]
        bounds = pairwise([first, *inner, last])
        cut = (Event(a / contents.sfreq, (b - a) / contents.sfreq, event.label) for a, b in bounds)
        pieces += cut if inner else [event]
    return pieces


def _split_annotations(contents: Contents) -> _Marks:
    events, joints, missing, _ = marks = _Marks([], list(contents.joints), [], list(contents.spare_events))
    for event in contents.events:
        first, last = event.onset * contents.sfreq, (event.onset + event.duration) * contents.sfreq
        if not np.isfinite(first + last):
            continue
        if event.label in _JOINT_LABELS:
            # EEGLAB puts a boundary half-way between two samples.
            joints.append(int(np.floor(first + 0.75)))
        elif event.label == MISSING:
            missing.append((max(0, round(first)), round(last)))
        else:
            # GDF, EEGLAB and others give a bare marker the length of one sample.
            events.append(event if last - first > 1.5 else replace(event, duration=0.0))
    return marks


def _read_side_channels(contents: Contents, channels: list[FileChannel], marks: _Marks) -> list[str]:
    """Add to `marks` what triggers, labels, counters and validity flags say, and return notes."""
    events, joints, missing, spare = marks
    notes: list[str] = []
    rows = [row for row, c in enumerate(channels) if c.kind in ("trigger", "label", "counter", "validity")]
    if not rows:
        return notes
    starts = range(0, contents.n_samples, _BLOCK)
    data = np.hstack([contents.fetch(rows, a, min(a + _BLOCK, contents.n_samples)) for a in starts])
    for channel, values in zip((channels[row] for row in rows), data, strict=True):
        if channel.kind == "counter":
            joints += counter_jumps(values)
        elif channel.kind == "validity":
            missing += [(start, stop) for start, stop, bad in runs(values == 0) if bad]
            if count := np.count_nonzero(values == 0):
                notes.append(f"{count} samples are marked invalid, and are treated as missing.")
        elif (codes := _as_codes(values)) is None:
            notes.append(f"{channel.name} does not hold event codes, and is left out.")
        else:
            found = (label_events if channel.kind == "label" else trigger_events)(codes, contents.sfreq)
            if channel.kind == "trigger" and any(event.duration for event in found):
                spare += [e for e in label_events(codes, contents.sfreq) if e.label == "0" and e.duration]
            known = {(round(event.onset * contents.sfreq), event.label) for event in events}
            events += [
                event
                for event in found
                if all(
                    (round(event.onset * contents.sfreq) + d, event.label) not in known for d in (-1, 0, 1)
                )
            ]
    return notes


def _as_codes(values: Array) -> Array | None:
    """The values, less the error of storing whole numbers in a scaled format; None if they are no codes."""
    values = np.nan_to_num(values.astype(np.float64), nan=0.0, posinf=0.0, neginf=0.0)
    whole = np.round(values)
    codes = whole if whole.any() and np.abs(values - whole).max() < 0.2 else values
    most = _MOST_CODES if codes is values else 2**16
    restless = np.mean(codes[1:] != codes[:-1]) > 0.5 if len(codes) > 100 else False
    return None if restless or len(np.unique(codes)) > most else codes


def _in_microvolts(
    contents: Contents, rows: list[int], scales: list[float], missing: list[tuple[int, int]]
) -> Callable[[int, int], Array]:
    column = np.array(scales)[:, np.newaxis]
    spans = sorted(missing)
    reached = np.maximum.accumulate([stop for _, stop in spans]).tolist() if spans else []

    def fetch(start: int, stop: int) -> Array:
        if not rows:
            return np.empty((0, stop - start), SAMPLE_TYPE)
        with np.errstate(all="ignore"):
            data = (contents.fetch(rows, start, stop) * column).astype(SAMPLE_TYPE)
        for first, last in spans[bisect_left(reached, start) : bisect_left(spans, (stop, 0))]:
            data[:, max(0, first - start) : max(0, last - start)] = np.nan
        return data

    return fetch


def _assumptions(kept: Sequence[FileChannel]) -> list[str]:
    notes = []
    if not all(channel.name for channel in kept):
        notes.append("It does not name its channels, so they are numbered. Name them with --channels.")
    if not all(microvolts_per(channel.unit) for channel in kept):
        notes.append("It gives no unit of voltage, so µV is assumed. If that is wrong, give --unit.")
    return notes
