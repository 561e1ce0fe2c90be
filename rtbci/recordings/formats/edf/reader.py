"""EDF and BDF, with their + variants."""

import io
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from rtbci.recordings.contents import CUT_SHORT, Contents, FileChannel, damaged, without_padding
from rtbci.recordings.formats.companions import linked
from rtbci.recordings.formats.edf.header import EdfHeader, read_header
from rtbci.recordings.formats.mne_raw import call_mne, contents_of, events_of
from rtbci.recordings.hints import Hints
from rtbci.recordings.interpreting.codes import trigger_events
from rtbci.signals.errors import listing
from rtbci.signals.recording import Event
from rtbci.signals.stream import Array
from rtbci.signals.units import microvolts_per

_BIOSEMI_TRIGGER_BITS = 0xFFFF
"""The bits above tell of the amplifier's battery and speed."""


def read_edf(path: Path, hints: Hints) -> Contents:
    header = read_header(path)
    rates = sorted({signal.per_record for signal in header.signals}, reverse=True)
    groups = [_read_group(path, header, per_record) for per_record in rates]
    main = max(groups, key=lambda group: sum(map(_is_eeg, group.channels)))
    contents = main if len(groups) == 1 else _merge(main, groups)
    padding = round(header.padding * header.record_seconds * contents.sfreq)
    contents = without_padding(contents, contents.n_samples - padding)
    contents = _doubt_triggers(contents, header)
    if header.onsets is not None:
        contents = _close_gaps(path, contents, header, header.onsets)
    events = tuple(replace(event, label=_as_utf8(event.label)) for event in contents.events)
    return replace(contents, events=events, notes=(*contents.notes, *[CUT_SHORT] * header.cut))


def _is_eeg(channel: FileChannel) -> bool:
    return channel.kind == "eeg" and (not channel.unit or microvolts_per(channel.unit) is not None)


def _read_group(path: Path, header: EdfHeader, per_record: int) -> Contents:
    """The channels of one rate. Given several, MNE would resample each piece that is read by itself."""
    import mne

    signals = [signal for signal in header.signals if signal.per_record == per_record]
    is_bdf = header.format == "BDF"
    # MNE goes by the extension, and would read BDF that is called .edf as noise.
    misnamed = path.suffix.lower() != f".{header.format.lower()}"
    raw, _ = call_mne(
        path,
        header.format,
        mne.io.read_raw_bdf if is_bdf else mne.io.read_raw_edf,
        io.BytesIO(path.read_bytes()) if misnamed else path,
        preload=misnamed,
        include=[signal.label for signal in signals] if len(signals) < len(header.signals) else None,
        stim_channel="auto" if is_bdf else None,
        encoding="latin1",
    )
    if len(raw.ch_names) != len(signals):
        raise damaged(path, header.format, "channels of different rates cannot be told apart by name")
    channels = [FileChannel.named(signal.label, signal.unit) for signal in signals]
    contents = contents_of(path, header.format, raw, channels, raw._raw_extras[0]["units"])
    status = [row for row, kind in enumerate(raw.get_channel_types()) if kind == "stim"]

    def fetch(rows: list[int], start: int, stop: int) -> Array:
        data = contents.fetch(rows, start, stop)
        data[np.isin(rows, status)] %= _BIOSEMI_TRIGGER_BITS + 1
        return data

    return replace(contents, fetch=fetch)


def _merge(main: Contents, groups: list[Contents]) -> Contents:
    """Bring all groups to the rate of `main`. Triggers are read at their own, so that no pulse is lost."""
    members = [(group, row) for group in groups for row in range(len(group.channels))]
    channels, events, resampled = [], list(main.events), []
    for group, row in members:
        channel = group.channels[row]
        if group is not main and channel.kind in ("trigger", "label"):
            events += trigger_events(np.round(group.fetch([row], 0, group.n_samples)[0]), group.sfreq)
        if group is not main and channel.kind == "eeg" and group.sfreq < main.sfreq:
            resampled.append(f"{channel.name} ({group.sfreq:g} Hz)")
        elif group is not main:
            channel = replace(channel, kind="other")
        channels.append(channel)

    def fetch(rows: list[int], start: int, stop: int) -> Array:
        data = np.empty((len(rows), stop - start))
        if native := [place for place, row in enumerate(rows) if members[row][0] is main]:
            data[native] = main.fetch([members[rows[place]][1] for place in native], start, stop)
        for place in set(range(len(rows))) - set(native):
            group, row = members[rows[place]]
            wanted = np.arange(start, stop) * group.n_samples / main.n_samples
            known = np.arange(int(wanted[0]), min(int(wanted[-1]) + 2, group.n_samples))
            data[place] = np.interp(wanted, known, group.fetch([row], int(known[0]), int(known[-1]) + 1)[0])
        return data

    notes = (f"Interpolated to {main.sfreq:g} Hz: {listing(resampled)}.",) if resampled else ()
    return replace(main, channels=tuple(channels), fetch=fetch, events=tuple(events), notes=notes)


def _doubt_triggers(contents: Contents, header: EdfHeader) -> Contents:
    """Beside annotations, leave out a trigger channel that breaks its declared range, and so is unsound."""
    if header.format == "BDF" or not contents.events:
        return contents
    limits = {signal.label: signal.limit for signal in header.signals}
    channels, notes = list(contents.channels), list(contents.notes)
    for row, channel in enumerate(channels):
        if channel.kind == "trigger":
            peak = np.abs(contents.fetch([row], 0, contents.n_samples)).max()
            if peak > 2 * limits[channel.name]:
                channels[row] = replace(channel, kind="other")
                notes.append(
                    f"{channel.name} reaches {peak:g}, far beyond its declared range, "
                    "so only the annotations give events."
                )
    return replace(contents, channels=tuple(channels), notes=tuple(notes))


def _close_gaps(path: Path, contents: Contents, header: EdfHeader, onsets: Array) -> Contents:
    """Put joints between records that do not adjoin, and move the annotations to where their samples are."""
    import mne

    seconds = header.record_seconds
    starts = onsets - onsets[0]
    apart = np.flatnonzero(np.abs(np.diff(starts) - seconds) > 0.5 / contents.sfreq) + 1
    if not len(apart):
        return contents
    # MNE's Raw has dropped the annotations that lie later than its samples would last without the gaps.
    with TemporaryDirectory() as folder:
        named = linked(path, Path(folder, "recording.edf"))
        annotations, _ = call_mne(
            path, header.format, lambda name, verbose: mne.read_annotations(name, encoding="latin1"), named
        )
    edges = np.maximum.accumulate(np.column_stack([starts, starts + seconds]).ravel())
    places = seconds * (np.arange(1, len(edges) + 1) // 2)
    events = []
    for event in events_of(annotations):
        onset, end = np.interp([event.onset, event.onset + event.duration], edges, places).tolist()
        events.append(Event(onset, end - onset, event.label))
    return replace(
        contents, events=tuple(events), joints=tuple((apart * round(seconds * contents.sfreq)).tolist())
    )


def _as_utf8(label: str) -> str:
    """Annotations should be UTF-8, but old programs write Latin-1, as which they were read."""
    try:
        return label.encode("latin-1").decode()
    except UnicodeError:
        return label
